//! `lric`: the long-run incremental cost of a step at peak, after Heng and Gu.
//!
//! `charge = Σ (V(W + SF ΔF) - V(W)) / step` over the priced branches. Demand withdraws the step
//! and generation injects it. `W` and `SF` come from the outages, or are `n F` and `n` for a fixed
//! multiplier `n`. Under `contingency` security (Gu ch. 4) the rise of `W` is the larger of `SF ΔF`
//! and the step's effect under the branch's own worst outage.

use headroom_grid::{Lanes, Scenario, Security, State};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::costs::security::{Allowance, Rule, Secured, Thresholds};
use crate::costs::value::Horizon;
use crate::operating::model::Solved;
use crate::results::notices;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, Contingency, OUTAGES, SECURITY};
use crate::sweeps::own_state::{self, Block, TERMS};
use crate::sweeps::steps::{Row, Rows, Stepped};
use crate::sweeps::sums::{Detail, Ledger};
use crate::{Error, Notice, Parameters, Result, Stage};

const CHARGES: &str = "charges";
const SUMMARY: &str = "summary";
const COLUMNS: [&str; 1] = ["charge"];
/// A distortion is worth a warning once it could move a charge's second decimal.
const NOTABLE_PER_KVA: f64 = 0.005;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Lric {
    security: Allowance,
    filter: bool,
    thresholds: Thresholds,
}

impl Default for Lric {
    fn default() -> Self {
        Self { security: Allowance::Rule(Rule::Factor), filter: false, thresholds: Thresholds::default() }
    }
}

impl Method for Lric {
    fn check(&self, _: &Parameters) -> Result<()> {
        if self.filter && self.security.multiplier().is_some() {
            return Err(Error::option(
                "filter",
                "filters act on each branch's own security factor, which this security does not use",
            ));
        }
        self.security.check(&[Rule::Factor, Rule::Contingency])?;
        self.thresholds.check()
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        let rows = job.rows().len();
        let sweep = if self.is_judged() { own_state::stage(job, rows) } else { job.sweep_stage(CHARGES, rows, 1) };
        let summary = Stage::single(SUMMARY).needing(&[sweep.name]);
        self.security.stages(job, 1, [sweep, summary])
    }

    fn shares_flows(&self) -> bool {
        !self.is_judged()
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let solver = shard.job.solver(Scenario::Peak)?;
        match shard.id.stage {
            OUTAGES | SECURITY => outages::run(shard, &[&solver]),
            CHARGES => {
                let rows = Rows::of(shard);
                let (ledgers, findings) = self.sweep_rows(shard, &solver, &rows)?;
                rows.emit_variants(shard, &COLUMNS, ledgers, &[solver.state()])?;
                shard.keep(&(Ledger::default(), findings))
            }
            TERMS => self.sweep_branches(shard, &solver),
            SUMMARY => self.summarise(shard, &solver),
            _ => Err(shard.unknown_stage()),
        }
    }
}

/// What a shard of rows found, besides their charges.
#[derive(Default, Serialize, Deserialize)]
struct Findings {
    /// A branch, and how much its security factor moved a charge that a filter would have kept it from.
    distortions: Vec<(usize, f64)>,
    /// The branches that some row's large change had filtered.
    large_changes: Vec<usize>,
    unsolved: Vec<usize>,
}

impl Findings {
    fn tidy(&mut self) {
        self.distortions.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        self.distortions.dedup_by_key(|(branch, _)| *branch);
        self.large_changes.sort_unstable();
        self.large_changes.dedup();
    }

    fn merge(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.distortions.extend(part.distortions);
            all.large_changes.extend(part.large_changes);
            all.unsolved.extend(part.unsolved);
        }
        all.tidy();
        all
    }
}

/// The terms of the charges at one set of rates.
struct Terms<'a> {
    job: Job<'a>,
    state: &'a State,
    security: &'a Security,
    outages: &'a [Contingency],
    horizon: Horizon,
    /// Those in force.
    thresholds: Thresholds,
    is_filtering: bool,
    branches: Vec<Option<Secured>>,
    /// By branch, whether it is nearly idle and not filtered.
    is_suspect: Vec<bool>,
}

impl<'a> Terms<'a> {
    fn new(
        options: &Lric,
        job: Job<'a>,
        parameters: &Parameters,
        state: &'a State,
        security: &'a Security,
        outages: &'a [Contingency],
    ) -> Self {
        let (horizon, thresholds) =
            (Horizon::new(parameters), if options.filter { options.thresholds } else { Thresholds::OFF });
        let branches = Secured::all(Job { parameters, ..job }, &horizon, state, security, thresholds);
        let is_suspect = (0..branches.len())
            .map(|at| !options.filter && options.idle_reason(state, security, at).is_some())
            .collect();
        Self { job, state, security, outages, horizon, thresholds, is_filtering: options.filter, branches, is_suspect }
    }

    /// Adds the terms of a block's branches, or with none of every branch that moved.
    #[inline(always)]
    fn add(&self, ledger: &mut Ledger, findings: &mut Findings, stepped: &Stepped<'_, 1>, block: Option<&Block>) {
        let (batch, step_mva) = (stepped.batches[0], stepped.lanes(|row| row.step_mva(self.job.parameters)));
        let per_kva = stepped.lanes(|row| 1e-3 / row.step_mva(self.job.parameters));
        let max_change_mva = stepped.lanes(|row| self.thresholds.max_change_mva(row.step_mva(self.job.parameters)));
        let mut tally = stepped.tally(self.job);
        let moved = block.is_none().then(|| batch.moved().map(|at| (at, Lanes::splat(f64::MIN))));
        for (at, effect_mva) in
            moved.into_iter().flatten().chain(block.into_iter().flat_map(|block| block.each(stepped)))
        {
            let Some(branch) = &self.branches[at] else { continue };
            let change_mva = batch.change_mva(at);
            let term = self
                .horizon
                .change(&branch.valuation, branch.worst_change_mva(change_mva, max_change_mva).max(effect_mva))
                * per_kva;
            tally.add(at, [term]);
            if self.is_suspect[at] {
                let distortion =
                    (term - self.horizon.change(&branch.valuation, change_mva.max(effect_mva)) * per_kva).abs();
                findings
                    .distortions
                    .extend(distortion.0.into_iter().filter(|&size| size > NOTABLE_PER_KVA).map(|size| (at, size)));
            } else if self.is_filtering && (change_mva.abs() - max_change_mva).any_above(0.0) {
                findings.large_changes.push(at);
            }
        }
        findings.tidy();
        tally.close(&stepped.rows, ledger, |at, lane| {
            let change_mva = batch.change_mva(at);
            let rise_mva =
                self.branches[at].map_or(0.0, |branch| branch.worst_change_mva(change_mva, max_change_mva).0[lane]);
            let rise_mva = block.map_or(rise_mva, |block| rise_mva.max(block.effect_mva(at, stepped.rows[lane])));
            let filter =
                self.thresholds.reason_for(self.state, self.security, at, change_mva.0[lane], step_mva.0[lane]);
            Detail { filter, ..Detail::secured(self.state, self.security, self.outages, at, rise_mva) }
        });
    }
}

/// Every row's charge under a security that needs no outages.
pub(super) fn charges(shard: &Shard<'_>, security: Allowance, rows: &Rows) -> Result<Ledger> {
    let solver = shard.job.solver(Scenario::Peak)?;
    let (mut ledgers, _) = Lric { security, ..Lric::default() }.sweep_rows(shard, &solver, rows)?;
    Ok(Ledger::merge(shard.job, &rows.rows, ledgers.swap_remove(0)))
}

impl Lric {
    fn is_judged(&self) -> bool {
        self.security == Allowance::Rule(Rule::Contingency)
    }

    /// Why a filter catches a branch for every row. One factor for all branches distorts none.
    fn idle_reason(&self, state: &State, security: &Security, at: usize) -> Option<&'static str> {
        self.thresholds
            .reason(state.flow_mva()[at], security.factor(state, at))
            .filter(|_| security.uniform_factor.is_none())
    }

    /// Returns the ledgers of each variant.
    fn sweep_rows(&self, shard: &Shard<'_>, solver: &Solved, rows: &Rows) -> Result<(Vec<Vec<Ledger>>, Findings)> {
        let (job, outages, security) =
            (shard.job, shard.job.outages(), self.security.security(shard, solver.state(), 0)?);
        let variants: Vec<_> = job
            .variants()
            .iter()
            .map(|rates| Terms::new(self, job, rates, solver.state(), &security, &outages))
            .collect();
        let (groups, unsolved) = rows.sweep(
            shard,
            [solver],
            |_, _, row: Row| row.withdrawal(job.parameters, row.sign()),
            || variants.iter().map(|_| <(Ledger, Findings)>::default()).collect::<Vec<_>>(),
            #[inline(always)]
            |folds, stepped| {
                for ((ledger, findings), terms) in folds.iter_mut().zip(&variants) {
                    terms.add(ledger, findings, stepped, None);
                }
            },
        )?;
        let (ledgers, mut findings): (Vec<_>, Vec<Vec<_>>) =
            crate::questions::by_variant(groups).into_iter().map(|folds| folds.into_iter().unzip()).unzip();
        Ok((ledgers, Findings { unsolved, ..Findings::merge(findings.swap_remove(0)) }))
    }

    fn sweep_branches(&self, shard: &mut Shard<'_>, solver: &Solved) -> Result<()> {
        let (job, outages, security) =
            (shard.job, shard.job.outages(), self.security.security(shard, solver.state(), 0)?);
        let terms = Terms::new(self, job, job.parameters, solver.state(), &security, &outages);
        let (ledger, findings, unsolved) = own_state::sweep(
            shard,
            &Rows::all(job.rows()),
            [solver, solver],
            &security.worst_outage,
            #[inline(always)]
            |ledger, findings, stepped, block| terms.add(ledger, findings, stepped, Some(block)),
        )?;
        shard.keep(&(ledger, Findings { unsolved, ..Findings::merge(findings) }))
    }

    fn summarise(&self, shard: &mut Shard<'_>, solver: &Solved) -> Result<()> {
        let (job, state) = (shard.job, solver.state());
        let security = self.security.security(shard, state, 0)?;
        let (ledgers, findings): (Vec<Ledger>, Vec<_>) =
            shard.gather(if self.is_judged() { TERMS } else { CHARGES })?.into_iter().unzip();
        if self.is_judged() {
            Rows::all(job.rows()).emit(shard, &COLUMNS, ledgers, &[state])?;
        }
        let findings = Findings::merge(findings);
        let is_priced = |at: usize| job.why_not_priced(at).is_none();
        let filter = |at: usize| {
            let large = findings.large_changes.binary_search(&at).ok().map(|_| "large change");
            self.idle_reason(state, &security, at).or(large).filter(|_| self.filter && is_priced(at))
        };
        let distortion = |at: usize| {
            findings
                .distortions
                .binary_search_by_key(&at, |&(branch, _)| branch)
                .ok()
                .map(|found| findings.distortions[found].1)
        };
        shard.emit(
            outages::branch_table(job)
                .security("", job, state, &security)
                .horizon("", job, state, &security)
                .text("filter", filter)
                .number("distortion", job.charge_unit("charge"), distortion)
                .costs(job),
        )?;
        shard.report_priced_base(&[solver])?;
        shard.notify(job.overload_notice(Scenario::Peak, |at| is_priced(at).then(|| security.worst_flow_mva[at])));
        let mut distortions = findings.distortions.clone();
        distortions.sort_by(|a, b| b.1.total_cmp(&a.1));
        shard.notify(distortions.iter().take(notices::MOST_NAMED).map(|&(at, size)| {
            let message = format!(
                "branch {} is nearly idle ({:.3} MVA, security factor {:.1}), which moves a charge by up to {size:.3}: \
                 --filter prevents that",
                job.network().branches[at].id,
                state.flow_mva()[at],
                security.factor(state, at),
            );
            Notice::warning("distorting_branch", message)
        }));
        let rest = distortions.iter().skip(notices::MOST_NAMED);
        let rest = rest.map(|&(at, size)| format!("{} ({size:.3})", job.network().branches[at].id));
        shard.notify(Notice::listing(
            "distorting_branch",
            "more such branches, with their `distortion` in the table of branches",
            rest,
        ));
        shard.notify(job.unsolved_notice(&job.rows(), findings.unsolved));
        Ok(())
    }
}
