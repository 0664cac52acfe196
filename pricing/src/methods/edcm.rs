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

use headroom_grid::{Lanes, Scenario, Security, Solver};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::outages::{self, OUTAGES, SECURITY};
use crate::rows::{Kind, Row, Rows, Stepped};
use crate::security::{Secured, Thresholds};
use crate::shard::{Job, Shard};
use crate::value::Horizon;
use crate::{Notice, Parameters, Result, Stage, notices};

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
        let mut stages = outages::stages(job, 2);
        stages.push(job.sweep_stage(RECOVERY, rows, 2).needing(&[SECURITY]));
        stages.push(Stage::single(CAP).needing(&[SECURITY, RECOVERY]));
        stages.push(job.sweep_stage(CHARGES, rows, 2).needing(&[SECURITY, CAP]));
        Ok(stages)
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let scenarios = [Scenario::Peak, shard.job.parameters.offpeak()];
        match shard.id.stage {
            OUTAGES | SECURITY => outages::run(shard, &scenarios),
            RECOVERY => Terms::new(self, shard, scenarios)?.recover(shard),
            CAP => Terms::new(self, shard, scenarios)?.cap(shard, self.cap),
            CHARGES => Terms::new(self, shard, scenarios)?.charge(shard),
            _ => Err(shard.unknown_stage()),
        }
    }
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

/// Steps 1 to 4. Each pair is peak, then off-peak.
struct Terms<'a> {
    job: Job<'a>,
    horizon: Horizon,
    thresholds: Thresholds,
    solvers: [Arc<Solver>; 2],
    securities: Vec<Security>,
    branches: Vec<Option<[Secured; 2]>>,
}

impl<'a> Terms<'a> {
    fn new(options: &Edcm, shard: &Shard<'a>, scenarios: [Scenario; 2]) -> Result<Self> {
        let job = shard.job;
        let horizon = Horizon::new(job.parameters);
        let thresholds = if options.filter { options.thresholds } else { Thresholds::OFF };
        let solvers = [job.solver(scenarios[0])?, job.solver(scenarios[1])?];
        let securities: Vec<Security> = shard.read(SECURITY)?;
        let [peak, offpeak] =
            [0, 1].map(|at| Secured::all(job, &horizon, solvers[at].state(), &securities[at], thresholds));
        let branches = peak.into_iter().zip(offpeak).map(|(peak, offpeak)| Some([peak?, offpeak?])).collect();
        Ok(Self { job, horizon, thresholds, solvers, securities, branches })
    }

    fn sweep<T: Send>(
        &self,
        shard: &Shard<'_>,
        rows: &Rows,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, &Stepped<'_, 2>) + Sync,
    ) -> Result<(Vec<T>, Vec<usize>)> {
        let step = |scenario: usize, row: Row| row.withdrawal(self.job.parameters, [1.0, -1.0][scenario]);
        rows.sweep(shard, [&self.solvers[0], &self.solvers[1]], step, start, visit)
    }

    #[inline(always)]
    fn max_change_mva(&self, stepped: &Stepped<'_, 2>) -> Lanes {
        stepped.lanes(|row| self.thresholds.max_change_mva(row.step_mva(self.job.parameters)))
    }

    /// Gives `visit` each priced branch that moved, with its `c1` and `c2` for each row.
    #[inline(always)]
    fn each(&self, stepped: &Stepped<'_, 2>, mut visit: impl FnMut(usize, [Lanes; 2])) {
        let per_kva = stepped.lanes(|row| row.sign() / (1e3 * row.step_mva(self.job.parameters)));
        let max_change_mva = self.max_change_mva(stepped);
        let [peak_batch, offpeak_batch] = stepped.batches;
        for branch in peak_batch.moved_with(offpeak_batch) {
            let Some([at_peak, at_offpeak]) = &self.branches[branch] else { continue };
            let peak_mva = at_peak.worst_change_mva(peak_batch.change_mva(branch), max_change_mva);
            let offpeak_mva = at_offpeak.worst_change_mva(offpeak_batch.change_mva(branch), max_change_mva);
            let peak = self.horizon.change(&at_peak.valuation, peak_mva);
            let offpeak = self.horizon.change(&at_offpeak.valuation, offpeak_mva);
            let c1 = offpeak.abs().select_above(peak.abs(), Lanes::ZERO, peak) * per_kva;
            let c2 = offpeak.abs().select_above(peak.abs(), -offpeak, Lanes::ZERO) * per_kva;
            visit(branch, [c1, c2]);
        }
    }

    /// Step 5's sums, over this shard's rows.
    fn recover(&self, shard: &mut Shard<'_>) -> Result<()> {
        let start = || vec![Recovered::default(); self.branches.len()];
        let (groups, unsolved) = self.sweep(
            shard,
            &Rows::of(shard),
            start,
            #[inline(always)]
            |recovered, stepped| {
                let size_kva =
                    [0, 1].map(|at| stepped.lanes(|row| row.size_kva(self.job.parameters, self.solvers[at].state())));
                let (max_change_mva, is_row) = (self.max_change_mva(stepped), stepped.lanes(|_| 1.0));
                self.each(
                    stepped,
                    #[inline(always)]
                    |branch, [c1, c2]| {
                        recovered[branch].amount += (c1 * size_kva[0] + c2 * size_kva[1]).sum();
                        for (count, batch) in recovered[branch].large_changes.iter_mut().zip(stepped.batches) {
                            *count +=
                                batch.change_mva(branch).abs().select_above(max_change_mva, is_row, Lanes::ZERO).sum()
                                    as u32;
                        }
                    },
                );
            },
        )?;
        shard.keep(&(self.total(groups), unsolved))
    }

    fn total(&self, parts: Vec<Vec<Recovered>>) -> Vec<Recovered> {
        let mut total = vec![Recovered::default(); self.branches.len()];
        parts.into_iter().for_each(|part| total.iter_mut().zip(part).for_each(|(total, part)| total.add(part)));
        total
    }

    /// Step 5's factors, and all that the run has to say of its branches.
    fn cap(&self, shard: &mut Shard<'_>, is_on: bool) -> Result<()> {
        let job = self.job;
        let (parts, unsolved): (Vec<_>, Vec<Vec<usize>>) = shard.gather(RECOVERY)?.into_iter().unzip();
        let recovered = self.total(parts);
        let factor = |at: usize| {
            let annual_cost = self.branches[at]?[0].valuation.asset.annual_cost;
            Some(if is_on && recovered[at].amount > annual_cost { annual_cost / recovered[at].amount } else { 1.0 })
        };
        let factors: Vec<_> = (0..recovered.len()).map(factor).collect();

        shard.notify(notices::about_network(self.solvers[0].state()));
        shard.notify(job.unpriced_notice());
        let mut table = outages::branch_table(job);
        for (scenario, prefix) in ["", "offpeak_"].into_iter().enumerate() {
            let (state, security) = (self.solvers[scenario].state(), &self.securities[scenario]);
            let filter = |at: usize| {
                let large = (recovered[at].large_changes[scenario] > 0).then_some("large change");
                self.branches[at]
                    .and(self.thresholds.reason(state.flow_mva()[at], security.factor(state, at)).or(large))
            };
            table = table
                .security(prefix, state, security)
                .horizon(prefix, job, state, security)
                .text(&format!("{prefix}filter"), filter)
                .number(&format!("{prefix}large_change_rows"), "", |at| {
                    self.branches[at].map(|_| recovered[at].large_changes[scenario] as usize)
                });
            shard.notify(
                job.overload_notice(state.scenario(), |at| Some(self.branches[at]?[scenario].valuation.flow_mva)),
            );
        }
        shard.emit(
            table
                .number("recovery", "money/year", |at| self.branches[at].map(|_| recovered[at].amount))
                .number("recovery_factor", "", |at| factors[at])
                .costs(job),
        )?;
        let capped = factors.iter().flatten().filter(|&&factor| factor < 1.0).count();
        let message = format!("branches capped so as to recover no more than their annual cost: {capped}");
        shard.notify((capped > 0).then(|| Notice::note("capped_branches", message)));
        shard.notify(job.unsolved_notice(unsolved.concat()));
        let unknown_kv = job.network().buses.iter().filter(|bus| bus.kv == 0.0).map(|bus| &bus.id);
        shard.notify(Notice::listing(
            "unknown_kv",
            "buses with no kV, so that local and remote charges cannot be told apart",
            unknown_kv,
        ));
        shard.keep(&factors.into_iter().map(|factor| factor.unwrap_or(1.0)).collect::<Vec<_>>())
    }

    /// Step 6, for this shard's rows.
    fn charge(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, rows) = (self.job, Rows::of(shard));
        let factors: Vec<f64> = shard.read(CAP)?;
        let kv = |bus: usize| job.network().buses[bus].kv;
        let lower_kv: Vec<_> =
            (0..factors.len()).map(|at| job.circuit().ends(at).map(kv)).map(|[from, to]| from.min(to)).collect();
        let (charges, _) = self.sweep(
            shard,
            &rows,
            Vec::new,
            #[inline(always)]
            |charges, stepped| {
                let row_kv = stepped.lanes(|row| kv(row.bus));
                let [mut local, mut remote, mut offpeak] = [Lanes::ZERO; 3];
                self.each(
                    stepped,
                    #[inline(always)]
                    |branch, [c1, c2]| {
                        let (kv_apart, c1) = ((row_kv - lower_kv[branch]).abs(), c1 * factors[branch]);
                        local += kv_apart.select_above(Lanes::ZERO, Lanes::ZERO, c1);
                        remote += kv_apart.select_above(Lanes::ZERO, c1, Lanes::ZERO);
                        offpeak += c2 * factors[branch];
                    },
                );
                let is_generation = stepped.lanes(|row| f64::from(row.kind == Kind::Generation));
                charges.extend(stepped.unpack([local + remote, local, remote, offpeak * is_generation]));
            },
        )?;
        let table = rows.table(job, ["charge_1", "charge_1_local", "charge_1_remote", "charge_2"], charges.concat());
        let table = rows.with_sizes(table, "size", job, self.solvers[0].state());
        shard.emit(rows.with_sizes(table, "offpeak_size", job, self.solvers[1].state()))
    }
}
