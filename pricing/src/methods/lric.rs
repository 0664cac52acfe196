//! `lric`: the long-run incremental cost of a step at peak, after Heng and Gu.
//!
//! `charge = Σ (V(W + SF ΔF) - V(W)) / step` over the priced branches. Demand withdraws the step
//! and generation injects it. `W` and `SF` come from the outages, or are `n F` and `n` for a fixed
//! multiplier `n`.

use headroom_grid::{Lanes, Scenario, Security, State};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::outages::{self, OUTAGES, SECURITY};
use crate::rows::{Row, Rows};
use crate::security::{self, Allowance, Rule, Secured, Thresholds};
use crate::shard::{Job, Shard};
use crate::value::Horizon;
use crate::{Error, Notice, Parameters, Result, Stage, notices};

const CHARGES: &str = "charges";
const SUMMARY: &str = "summary";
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
        self.security.check()?;
        self.thresholds.check()
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        job.require_assets()?;
        let (mut stages, needs) = match self.security.multiplier() {
            Some(_) => (Vec::new(), &[][..]),
            None => (outages::stages(job, 1), &[SECURITY][..]),
        };
        stages.push(job.sweep_stage(CHARGES, job.rows().len(), 1).needing(needs));
        stages.push(Stage::single(SUMMARY).needing(needs).needing(&[CHARGES]));
        Ok(stages)
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        match shard.id.stage {
            OUTAGES | SECURITY => outages::run(shard, &[Scenario::Peak]),
            CHARGES => self.charge(shard),
            SUMMARY => self.summarise(shard),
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

impl Lric {
    fn security(&self, shard: &Shard<'_>, state: &State) -> Result<Security> {
        match self.security.multiplier() {
            Some(multiplier) => Ok(security::uniform(state, multiplier)),
            None => Ok(shard.read::<Vec<Security>>(SECURITY)?.remove(0)),
        }
    }

    /// Why a filter catches a branch for every row. One factor for all branches distorts none.
    fn idle_reason(&self, state: &State, security: &Security, at: usize) -> Option<&'static str> {
        self.thresholds
            .reason(state.flow_mva()[at], security.factor(state, at))
            .filter(|_| security.uniform_factor.is_none())
    }

    fn charge(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, parameters, rows) = (shard.job, shard.job.parameters, Rows::of(shard));
        let solver = job.solver(Scenario::Peak)?;
        let (state, horizon) = (solver.state(), Horizon::new(parameters));
        let security = self.security(shard, state)?;
        let thresholds = if self.filter { self.thresholds } else { Thresholds::OFF };
        let branches = Secured::all(job, &horizon, state, &security, thresholds);
        let is_suspect: Vec<_> =
            (0..branches.len()).map(|at| !self.filter && self.idle_reason(state, &security, at).is_some()).collect();
        let (groups, unsolved) = rows.sweep(
            shard,
            [&solver],
            |_, row: Row| row.withdrawal(parameters, row.sign()),
            <(Vec<_>, Findings)>::default,
            #[inline(always)]
            |(charges, findings), stepped| {
                let per_kva = stepped.lanes(|row| 1e-3 / row.step_mva(parameters));
                let max_change_mva = stepped.lanes(|row| thresholds.max_change_mva(row.step_mva(parameters)));
                let mut cost = Lanes::ZERO;
                for at in stepped.batches[0].moved() {
                    let Some(branch) = &branches[at] else { continue };
                    let change_mva = stepped.batches[0].change_mva(at);
                    let term = horizon.change(&branch.valuation, branch.worst_change_mva(change_mva, max_change_mva));
                    cost += term;
                    if is_suspect[at] {
                        let distortion = ((term - horizon.change(&branch.valuation, change_mva)) * per_kva).abs();
                        findings.distortions.extend(
                            distortion.0.into_iter().filter(|&size| size > NOTABLE_PER_KVA).map(|size| (at, size)),
                        );
                    } else if self.filter && (change_mva.abs() - max_change_mva).any_above(0.0) {
                        findings.large_changes.push(at);
                    }
                }
                findings.tidy();
                charges.extend(stepped.unpack([cost * per_kva]));
            },
        )?;
        let (charges, findings): (Vec<_>, Vec<_>) = groups.into_iter().unzip();
        shard.emit(rows.with_sizes(rows.table(job, ["charge"], charges.concat()), "size", job, state))?;
        shard.keep(&Findings { unsolved, ..Findings::merge(findings) })
    }

    fn summarise(&self, shard: &mut Shard<'_>) -> Result<()> {
        let job = shard.job;
        let solver = job.solver(Scenario::Peak)?;
        let state = solver.state();
        let security = self.security(shard, state)?;
        let findings = Findings::merge(shard.gather(CHARGES)?);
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
                .security("", state, &security)
                .horizon("", job, state, &security)
                .text("filter", filter)
                .number("distortion", job.parameters.charge_unit(), distortion)
                .costs(job),
        )?;
        shard.notify(notices::about_network(state));
        shard.notify(job.unpriced_notice());
        shard.notify(job.overload_notice(Scenario::Peak, |at| is_priced(at).then(|| security.worst_flow_mva[at])));
        shard.notify(findings.distortions.iter().take(notices::MOST_NAMED).map(|&(at, size)| {
            let message = format!(
                "branch {} is nearly idle ({:.3} MVA, security factor {:.1}), which moves a charge by up to {size:.3}: \
                 --filter prevents that",
                job.network().branches[at].id,
                state.flow_mva()[at],
                security.factor(state, at),
            );
            Notice::warning("distorting_branch", message)
        }));
        let rest = findings.distortions.iter().skip(notices::MOST_NAMED).map(|&(at, _)| &job.network().branches[at].id);
        shard.notify(Notice::listing(
            "distorting_branch",
            "more such branches, with their `distortion` in the table of branches",
            rest,
        ));
        shard.notify(job.unsolved_notice(findings.unsolved));
        Ok(())
    }
}
