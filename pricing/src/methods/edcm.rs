//! `edcm`: Levi's AC LRIC model, with two scenarios, filters and a recovery cap.
//!
//! For each row and each priced branch:
//!
//! 1. The step is withdrawn at peak and injected off-peak, which gives ΔF in each.
//! 2. `ΔC = V(W + SF ΔF) - V(W)`, or `V(W + ΔF) - V(W)` where the branch is filtered.
//! 3. The scenario with the larger `|ΔC|` drives the branch, peak on a tie. The other counts as 0.
//! 4. `c1 = σ ΔC(peak) / step` and `c2 = -σ ΔC(off-peak) / step`.
//! 5. The branch recovers `Σ c1 × peak size + c2 × off-peak size` over all rows. Where that is more
//!    than its annual cost, its recovery factor `s` brings it down to that.
//! 6. `charge_1 = Σ s c1`, and for generation `charge_2 = Σ s c2`.
//!
//! Step 6 needs every row's step 5, and the terms are too many to keep, so the rows are swept twice.

use std::sync::Arc;

use headroom_grid::{Lanes, Scenario, Security};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::costs::security::{Secured, Thresholds};
use crate::costs::value::Horizon;
use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, OUTAGES, SECURITY};
use crate::sweeps::steps::{Kind, Row, Rows, Stepped};
use crate::sweeps::sums::{Detail, Ledger};
use crate::{Notice, Parameters, Result, Stage};

const COLUMNS: [&str; 4] = ["charge_1", "charge_1_local", "charge_1_remote", "charge_2"];
const RECOVERY: &str = "recovery";
const CAP: &str = "cap";
const CHARGES: &str = "charges";

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Edcm {
    filter: bool,
    thresholds: Thresholds,
    cap: bool,
}

impl Default for Edcm {
    fn default() -> Self {
        Self { filter: true, thresholds: Thresholds::default(), cap: true }
    }
}

impl Method for Edcm {
    fn check(&self, _: &Parameters) -> Result<()> {
        self.thresholds.check()
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        job.require_assets()?;
        let rows = job.rows().len();
        let mut stages = outages::stages(job, 2)?;
        job.model.profiles.is_some().then(|| job.timeline()).transpose()?;
        stages.push(job.sweep_stage(RECOVERY, rows, 2).needing(&[SECURITY]));
        stages.push(Stage::single(CAP).needing(&[SECURITY, RECOVERY]));
        stages.push(job.sweep_stage(CHARGES, rows, 2).needing(&[SECURITY, CAP]));
        Ok(stages)
    }

    fn shares_flows(&self) -> bool {
        true
    }

    fn solver(&self, job: Job<'_>, scenario: &str) -> Result<Arc<Solved>> {
        let ([peak, offpeak], _) = scenarios(job)?;
        Ok(if scenario == peak.name { peak } else { offpeak })
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (solvers, notices) = scenarios(shard.job)?;
        match shard.id.stage {
            OUTAGES | SECURITY => outages::run(shard, &[&solvers[0], &solvers[1]]),
            RECOVERY => Terms::new(self, shard, solvers)?.recover(shard),
            CAP => {
                shard.notify(notices);
                Terms::new(self, shard, solvers)?.cap(shard, self.cap)
            }
            CHARGES => Terms::new(self, shard, solvers)?.charge(shard),
            _ => Err(shard.unknown_stage()),
        }
    }
}

/// Peak and off-peak. With profiles they are the periods of most demand, and of least net of generation.
fn scenarios(job: Job<'_>) -> Result<([Arc<Solved>; 2], Vec<Notice>)> {
    let (offpeak, flow) = (job.parameters.offpeak(), job.parameters.flow);
    if job.model.profiles.is_none() {
        return Ok(([job.solver(Scenario::Peak)?, job.solver(offpeak)?], Vec::new()));
    }
    let timeline = job.timeline()?;
    let [highest, lowest] = timeline.extreme_periods();
    let [at_peak, at_offpeak] = [highest, lowest].map(|period| timeline.profiles.time_of(period));
    let notice = Notice::note(
        "scenarios",
        format!("the profiles put the peak scenario at {at_peak}, and the off-peak one at {at_offpeak}"),
    );
    let solvers = [
        job.solver_for(Scenario::Peak, Some(timeline.powers(highest)), flow)?,
        job.solver_for(offpeak, Some(timeline.powers(lowest)), flow)?,
    ];
    Ok((solvers, timeline.notices.into_iter().chain([notice]).collect()))
}

/// What a branch gets from some rows.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Recovered {
    amount: f64,
    /// In each scenario, how many of the rows changed its flow enough to be filtered.
    large_changes: [u32; 2],
}

impl Recovered {
    fn add(&mut self, other: Self) {
        self.amount += other.amount;
        self.large_changes = [0, 1].map(|at| self.large_changes[at] + other.large_changes[at]);
    }
}

/// The branches' values at one set of rates. Each pair is peak, then off-peak.
struct Variant {
    horizon: Horizon,
    branches: Vec<Option<[Secured; 2]>>,
}

/// Steps 1 to 4.
struct Terms<'a> {
    job: Job<'a>,
    thresholds: Thresholds,
    solvers: [Arc<Solved>; 2],
    securities: Vec<Security>,
    /// The run's own rates, and then those of a sweep.
    variants: Vec<Variant>,
}

impl<'a> Terms<'a> {
    fn new(options: &Edcm, shard: &Shard<'a>, solvers: [Arc<Solved>; 2]) -> Result<Self> {
        let job = shard.job;
        let thresholds = if options.filter { options.thresholds } else { Thresholds::OFF };
        let securities: Vec<Security> = shard.read(SECURITY)?;
        let variant = |parameters: &Parameters| {
            let horizon = Horizon::new(parameters);
            let [peak, offpeak] = [0, 1].map(|at| {
                Secured::all(Job { parameters, ..job }, &horizon, solvers[at].state(), &securities[at], thresholds)
            });
            Variant {
                horizon,
                branches: peak.into_iter().zip(offpeak).map(|(peak, offpeak)| Some([peak?, offpeak?])).collect(),
            }
        };
        Ok(Self { variants: job.variants().iter().map(variant).collect(), job, thresholds, solvers, securities })
    }

    fn sweep<T: Send>(
        &self,
        shard: &Shard<'_>,
        rows: &Rows,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, usize, &Stepped<'_, 2>) + Sync,
    ) -> Result<(Vec<Vec<T>>, Vec<usize>)> {
        let (groups, unsolved) = rows.sweep(
            shard,
            [&self.solvers[0], &self.solvers[1]],
            |scenario, _, row: Row| row.withdrawal(self.job.parameters, [1.0, -1.0][scenario]),
            || self.variants.iter().map(|_| start()).collect::<Vec<_>>(),
            #[inline(always)]
            |folds, stepped| {
                for (variant, fold) in folds.iter_mut().enumerate() {
                    visit(fold, variant, stepped);
                }
            },
        )?;
        Ok((crate::questions::by_variant(groups), unsolved))
    }

    #[inline(always)]
    fn max_change_mva(&self, stepped: &Stepped<'_, 2>) -> Lanes {
        stepped.lanes(|row| self.thresholds.max_change_mva(row.step_mva(self.job.parameters)))
    }

    /// Gives `visit` each priced branch that moved, with its `c1` and `c2` for each row.
    #[inline(always)]
    fn each(&self, variant: usize, stepped: &Stepped<'_, 2>, mut visit: impl FnMut(usize, [Lanes; 2])) {
        let Variant { horizon, branches } = &self.variants[variant];
        let per_kva = stepped.lanes(|row| row.sign() / (1e3 * row.step_mva(self.job.parameters)));
        let max_change_mva = self.max_change_mva(stepped);
        let [peak_batch, offpeak_batch] = stepped.batches;
        for branch in peak_batch.moved_with(offpeak_batch) {
            let Some([at_peak, at_offpeak]) = &branches[branch] else { continue };
            let peak = horizon
                .change(&at_peak.valuation, at_peak.worst_change_mva(peak_batch.change_mva(branch), max_change_mva));
            let offpeak = horizon.change(
                &at_offpeak.valuation,
                at_offpeak.worst_change_mva(offpeak_batch.change_mva(branch), max_change_mva),
            );
            let c1 = offpeak.abs().select_above(peak.abs(), Lanes::ZERO, peak) * per_kva;
            let c2 = offpeak.abs().select_above(peak.abs(), -offpeak, Lanes::ZERO) * per_kva;
            visit(branch, [c1, c2]);
        }
    }

    /// Step 5's sums, over this shard's rows.
    fn recover(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (variants, unsolved) = self.sweep(
            shard,
            &Rows::of(shard),
            || vec![Recovered::default(); self.job.network().branches.len()],
            #[inline(always)]
            |recovered, variant, stepped| {
                let size_kva = [0, 1].map(|at| stepped.lanes(|row| row.size_kva(self.solvers[at].state())));
                let (max_change_mva, is_row) = (self.max_change_mva(stepped), stepped.lanes(|_| 1.0));
                self.each(
                    variant,
                    stepped,
                    #[inline(always)]
                    |branch, [c1, c2]| {
                        recovered[branch].amount += (c1 * size_kva[0] + c2 * size_kva[1]).sum();
                        if variant == 0 {
                            for (count, batch) in recovered[branch].large_changes.iter_mut().zip(stepped.batches) {
                                *count += batch
                                    .change_mva(branch)
                                    .abs()
                                    .select_above(max_change_mva, is_row, Lanes::ZERO)
                                    .sum() as u32;
                            }
                        }
                    },
                );
            },
        )?;
        shard.keep(&(variants.into_iter().map(|groups| self.total(groups)).collect::<Vec<_>>(), unsolved))
    }

    fn total(&self, parts: Vec<Vec<Recovered>>) -> Vec<Recovered> {
        let mut total = vec![Recovered::default(); self.job.network().branches.len()];
        parts.into_iter().for_each(|part| total.iter_mut().zip(part).for_each(|(total, part)| total.add(part)));
        total
    }

    /// Step 5's factors.
    fn cap(&self, shard: &mut Shard<'_>, is_on: bool) -> Result<()> {
        let (parts, unsolved): (Vec<_>, Vec<Vec<usize>>) = shard.gather(RECOVERY)?.into_iter().unzip();
        let recovered: Vec<_> =
            crate::questions::by_variant(parts).into_iter().map(|parts| self.total(parts)).collect();
        let factor = |(branch, recovered): (&Option<[Secured; 2]>, &Recovered)| {
            let annual_cost = branch.map_or(f64::INFINITY, |[peak, _]| peak.valuation.asset.annual_cost);
            if is_on && recovered.amount > annual_cost { annual_cost / recovered.amount } else { 1.0 }
        };
        let factors: Vec<Vec<_>> = self
            .variants
            .iter()
            .zip(&recovered)
            .map(|(variant, all)| variant.branches.iter().zip(all).map(factor).collect())
            .collect();
        self.report(shard, &recovered[0], &factors[0])?;
        shard.notify(self.job.unsolved_notice(&self.job.rows(), unsolved.concat()));
        shard.keep(&factors)
    }

    /// All that the run has to say of its branches.
    fn report(&self, shard: &mut Shard<'_>, recovered: &[Recovered], factors: &[f64]) -> Result<()> {
        let (job, branches) = (self.job, &self.variants[0].branches);
        shard.report_priced_base(&[&self.solvers[0], &self.solvers[1]])?;
        let mut table = outages::branch_table(job);
        for (scenario, prefix) in ["", "offpeak_"].into_iter().enumerate() {
            let (state, security) = (self.solvers[scenario].state(), &self.securities[scenario]);
            let filter = |at: usize| {
                let large = (recovered[at].large_changes[scenario] > 0).then_some("large change");
                branches[at].and(self.thresholds.reason(state.flow_mva()[at], security.factor(state, at)).or(large))
            };
            table = table
                .security(prefix, job, state, security)
                .horizon(prefix, job, state, security)
                .text(&format!("{prefix}filter"), filter)
                .number(&format!("{prefix}large_change_rows"), "", |at| {
                    branches[at].map(|_| recovered[at].large_changes[scenario] as usize)
                });
            shard.notify(job.overload_notice(state.scenario(), |at| Some(branches[at]?[scenario].valuation.flow_mva)));
        }
        let capped = factors.iter().filter(|&&factor| factor < 1.0).count();
        let message = format!("branches capped so as to recover no more than their annual cost: {capped}");
        shard.notify((capped > 0).then(|| Notice::note("capped_branches", message)));
        let unknown_kv = job.network().buses.iter().filter(|bus| bus.kv == 0.0).map(|bus| &bus.id);
        shard.notify(Notice::listing(
            "unknown_kv",
            "buses with no kV, so that local and remote charges cannot be told apart",
            unknown_kv,
        ));
        shard.emit(
            table
                .number("recovery", "money/year", |at| branches[at].map(|_| recovered[at].amount))
                .number("recovery_factor", "", |at| branches[at].map(|_| factors[at]))
                .costs(job),
        )
    }

    /// Step 6, for this shard's rows.
    fn charge(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, rows, outages) = (self.job, Rows::of(shard), self.job.outages());
        let factors: Vec<Vec<f64>> = shard.read(CAP)?;
        let kv = |bus: usize| job.network().buses[bus].kv;
        let lower_kv: Vec<_> =
            (0..factors[0].len()).map(|at| job.circuit().ends(at).map(kv)).map(|[from, to]| from.min(to)).collect();
        let (ledgers, _) = self.sweep(
            shard,
            &rows,
            Ledger::default,
            #[inline(always)]
            |ledger, variant, stepped| {
                let (row_kv, is_generation) =
                    (stepped.lanes(|row| kv(row.bus)), stepped.lanes(|row| f64::from(row.kind == Kind::Generation)));
                let (mut tally, factors) = (stepped.tally(job), &factors[variant]);
                self.each(
                    variant,
                    stepped,
                    #[inline(always)]
                    |branch, [c1, c2]| {
                        let c1 = c1 * factors[branch];
                        let remote = (row_kv - lower_kv[branch]).abs().select_above(Lanes::ZERO, c1, Lanes::ZERO);
                        tally.add(branch, [c1, c1 - remote, remote, c2 * is_generation * factors[branch]]);
                    },
                );
                let detail = |branch, lane| Detail {
                    recovery_factor: Some(factors[branch]),
                    ..self.detail(&outages, stepped, branch, lane)
                };
                tally.close(&stepped.rows, ledger, detail);
            },
        )?;
        rows.emit_variants(shard, &COLUMNS, ledgers, &[self.solvers[0].state(), self.solvers[1].state()])
    }

    /// A branch in the scenario that drives it for one row.
    fn detail(&self, outages: &[outages::Contingency], stepped: &Stepped<'_, 2>, branch: usize, lane: usize) -> Detail {
        let Variant { horizon, branches } = &self.variants[0];
        let (Some(secured), Some((_, row))) = (branches[branch], stepped.rows[lane]) else { return Detail::default() };
        let rises = [0, 1].map(|at| {
            secured[at].worst_change_mva(stepped.batches[at].change_mva(branch), self.max_change_mva(stepped))
        });
        let [peak, offpeak] = [0, 1].map(|at| horizon.change(&secured[at].valuation, rises[at]).0[lane].abs());
        let at = usize::from(offpeak > peak);
        let (state, security, change_mva) =
            (self.solvers[at].state(), &self.securities[at], stepped.batches[at].change_mva(branch).0[lane]);
        let filter = self.thresholds.reason_for(state, security, branch, change_mva, row.step_mva(self.job.parameters));
        Detail { filter, ..Detail::secured(state, security, outages, branch, rises[at].0[lane]) }
    }
}
