//! `edcm`: Levi's AC LRIC model, with two scenarios, filters and a recovery cap.
//!
//! For each row and each priced branch:
//!
//! 1. The step is withdrawn at peak and injected off-peak, which gives ΔF in each.
//! 2. `ΔC = V(W + SF ΔF) - V(W)`, or `V(W + ΔF) - V(W)` where the branch is filtered.
//! 3. The scenario with the larger `|ΔC|` drives the branch, peak on a tie. The other counts as 0.
//! 4. `c1 = σ ΔC(peak) / step` and `c2 = -σ ΔC(off-peak) / step`.
//! 5. The branch recovers `Σ c1 × peak size + c2 × off-peak size` over all rows. Where that is more
//!    than its annual cost, its recovery factor `s` brings it down to that. The same can be asked of one that pays out.
//! 6. `charge_1 = Σ s c1`, and for generation `charge_2 = Σ s c2`.
//!
//! Step 6 needs every row's step 5, and the terms are too many to keep, so the rows with customers are swept twice.

mod limbs;

use std::collections::BTreeSet;

use headroom_grid::{Circuit, StraightLimb};
use serde::{Deserialize, Serialize};

use self::limbs::Limbs;
use crate::costs::{
    BranchTable, Horizon, SecurityModel, SecurityRule, Thresholds, ValuedBranch, WorstFlows, overload_notice,
};
use crate::methods::{CHARGES, Method, SUMMARY};
use crate::operating::{Inputs, ProfileUse, Row, Scenarios, TIE_SHARE, When, exceeds};
use crate::results::{Component, Detail, Notice, Result, Side, Sizes};
use crate::stages::{Stage, Staged};
use crate::sweeps::{
    AtRates, BranchSum, BranchSums, ByRow, Effect, OneRow, Remarks, Sheet, StepBatch, Steps, Terms, Work, outages,
};

const COMPONENTS: &[Component] = &[Component::One, Component::OneLocal, Component::OneRemote, Component::Two];
const SECURITY: SecurityModel = SecurityModel::Rule(SecurityRule::Factor);
const RECOVERY: &str = "recovery";
const CAP: &str = "cap";

/// Options of `edcm`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EdcmOptions {
    /// Leave the security factor out where it would distort a charge.
    pub filter: bool,
    /// What is filtered.
    pub thresholds: Thresholds,
    /// Let no branch recover more than its annual cost.
    pub cap: bool,
    /// Let no branch pay out more than its annual cost in credits.
    pub cap_credits: bool,
}

impl Default for EdcmOptions {
    fn default() -> Self {
        Self { filter: true, thresholds: Thresholds::default(), cap: true, cap_credits: false }
    }
}

impl Method for EdcmOptions {
    fn check(&self) -> Result<()> {
        self.thresholds.check()
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        let sweeping = |name, rows: Vec<Row>| Stage::sweeping(name, inputs, rows.len(), 2);
        let own = [
            sweeping(RECOVERY, paying_rows(inputs)),
            Stage::single(CAP).needing(&[RECOVERY]),
            sweeping(CHARGES, inputs.rows()).needing(&[CAP]),
            Stage::single(SUMMARY).needing(&[CAP, CHARGES]),
        ];
        let stages = outages::stages_before(inputs, (SECURITY, 2), own)?;
        inputs.scenarios(self.profile_use()).map(|_| stages)
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, rows) = (work.inputs, work.inputs.rows());
        let (dispatches, notices) = inputs.scenarios(self.profile_use())?;
        let points = Scenarios::try_each(|when| inputs.solve(dispatches[when].clone(), inputs.flow()))?;
        let points = Scenarios::each(|when| &*points[when]);
        if work.id.stage == SUMMARY && work.is_trial() {
            return work.last_stage(SUMMARY, |_| Ok(()));
        }
        let worst = outages::worst_flows_in_both(work, points, SECURITY)?;

        let thresholds = if self.filter { self.thresholds } else { Thresholds::OFF };
        let increments = AtRates::new(work, |inputs| Increments::new(inputs, &worst, thresholds));

        let recovery = work.stage(RECOVERY, |work| {
            Steps::withdrawn_and_injected(inputs, points, &paying_rows(inputs)).sum_by_branch(work, &increments)
        })?;
        let recovered = work.stage(CAP, |_| BranchSums::total(&recovery))?.only()?;
        let factors = increments.with(&recovered, |increments, recovered| self.cap(increments, recovered));
        let remarks = work.stage(CHARGES, |work| {
            let terms = increments.with(&factors, |increments, factors| CappedTerms { increments, factors });
            let sizes = |_, row| Sizes { offpeak: Some(points.offpeak.size(row)), ..Sizes::of(points.peak.size(row)) };
            let sheet = Sheet::new(&rows, COMPONENTS, inputs.unit(), sizes);
            Ok(Steps::withdrawn_and_injected(inputs, points, &rows).charge(work, &terms, &sheet)?.1)
        })?;
        work.last_stage(SUMMARY, |work| {
            let remarks = Remarks::merge(remarks.all()?);
            work.notify(notices);
            work.offer_worst_flows(|branch| worst.peak.worst_mva(branch));
            increments.own().report(work, (recovered.own(), factors.own()), &remarks)?;
            work.notify(remarks.notices(inputs, &rows));
            Ok(())
        })
    }

    fn idle_options(&self, _: Inputs<'_>) -> Vec<String> {
        self.thresholds.idle(!self.filter, !self.filter)
    }

    fn profile_use(&self) -> ProfileUse {
        ProfileUse::Extremes
    }

    fn lasting_stages(&self) -> &'static [&'static str] {
        &[outages::SECURITY, CAP]
    }

    fn shares_flows(&self) -> bool {
        true
    }
}

/// The others have no size, and so add nothing to step 5.
fn paying_rows(inputs: Inputs<'_>) -> Vec<Row> {
    let rows: BTreeSet<_> = Side::BOTH.into_iter().flat_map(|side| inputs.customers(side)).map(|one| one.row).collect();
    rows.into_iter().collect()
}

impl EdcmOptions {
    /// Step 5's `s`, by branch.
    fn cap(&self, increments: &Increments<'_>, recovered: &[f64]) -> Vec<f64> {
        let factor = |(branch, &amount): (usize, &f64)| match increments.annual_cost(branch) {
            Some(annual_cost) if self.cap && amount > annual_cost => annual_cost / amount,
            Some(annual_cost) if self.cap_credits && -amount > annual_cost => annual_cost / -amount,
            _ => 1.0,
        };
        recovered.iter().enumerate().map(factor).collect()
    }
}

#[derive(Clone, Copy)]
struct EdcmBranch {
    valued: Scenarios<ValuedBranch>,
    /// That of its lower-voltage end.
    kv: f64,
}

/// Steps 2 to 4.
struct Increments<'a> {
    worst: &'a Scenarios<WorstFlows<'a>>,
    thresholds: Thresholds,
    horizon: Horizon,
    circuit: &'a Circuit,
    /// In the order that the solver gives them, so that they are read straight through.
    branches: Vec<Option<EdcmBranch>>,
    limbs: Limbs,
}

/// Step 3: the larger of two changes of cost, with 0 for the other. Peak wins a tie.
#[inline(always)]
fn larger_drives(peak: ByRow, offpeak: ByRow) -> Scenarios<ByRow> {
    let (size, bar) = (offpeak.abs(), peak.abs() * (1.0 + TIE_SHARE));
    Scenarios { peak: size.select_above(bar, ByRow::ZERO, peak), offpeak: size.select_above(bar, offpeak, ByRow::ZERO) }
}

/// Steps 3 and 4, from ΔC in each scenario: `c1` at peak, and `c2` off-peak.
#[inline(always)]
fn per_kva(peak: ByRow, offpeak: ByRow, step: &StepBatch<'_, 2>) -> Scenarios<ByRow> {
    let driving = larger_drives(peak, offpeak);
    Scenarios { peak: driving.peak * step.signed_per_kva, offpeak: -driving.offpeak * step.signed_per_kva }
}

/// What step 5 sums.
#[inline(always)]
fn recovered(Scenarios { peak: c1, offpeak: c2 }: Scenarios<ByRow>, step: &StepBatch<'_, 2>) -> ByRow {
    c1 * step.sizes().peak + c2 * step.sizes().offpeak
}

/// What step 6 sums, by component, for a branch of this voltage and recovery factor.
#[inline(always)]
fn charged(
    Scenarios { peak: c1, offpeak: c2 }: Scenarios<ByRow>,
    kv: f64,
    s: f64,
    step: &StepBatch<'_, 2>,
) -> [ByRow; 4] {
    let remote = (step.kv - kv).abs().select_above(ByRow::ZERO, c1 * s, ByRow::ZERO);
    [c1 * s, c1 * s - remote, remote, c2 * step.is_generation * s]
}

impl<'a> Increments<'a> {
    fn new(inputs: Inputs<'_>, worst: &'a Scenarios<WorstFlows<'a>>, thresholds: Thresholds) -> Self {
        let horizon = Horizon::new(inputs);
        let valued = Scenarios::each(|when| ValuedBranch::all(inputs, &horizon, &worst[when], thresholds));
        let priced = |branch: usize| {
            let [from_kv, to_kv] = inputs.circuit().ends(branch).map(|bus| inputs.buses()[bus].kv);
            let valued = Scenarios { peak: valued.peak[branch]?, offpeak: valued.offpeak[branch]? };
            Some(EdcmBranch { valued, kv: from_kv.min(to_kv) })
        };
        let circuit = worst.peak.point.state().circuit();
        let mut branches = vec![None; inputs.branches().len()];
        for branch in 0..branches.len() {
            circuit.branch_locality(branch).into_iter().for_each(|place| branches[place] = priced(branch));
        }
        let limbs = Limbs::new(circuit, thresholds.max_change_steps * inputs.step_mw());
        Self { worst, thresholds, horizon, circuit, branches, limbs }
    }

    #[inline(always)]
    fn priced(&self, branch: usize) -> Option<&EdcmBranch> {
        self.branches[self.circuit.branch_locality(branch)?].as_ref()
    }

    fn annual_cost(&self, branch: usize) -> Option<f64> {
        self.priced(branch).map(|priced| priced.valued.peak.valuation.asset.annual_cost)
    }

    /// The rise of W in one scenario.
    #[inline(always)]
    fn rise_mva(&self, priced: &EdcmBranch, effect: &Effect<'_, 2>, when: When) -> ByRow {
        priced.valued[when].rise_mva(effect.changes_mva()[when], self.thresholds.max_change_mva(effect.step.mva))
    }

    /// ΔC in one scenario.
    #[inline(always)]
    fn cost_change(&self, priced: &EdcmBranch, effect: &Effect<'_, 2>, when: When) -> ByRow {
        self.horizon.change(&priced.valued[when].valuation, self.rise_mva(priced, effect, when))
    }

    /// `c1` and `c2`.
    #[inline(always)]
    fn of(&self, priced: &EdcmBranch, effect: &Effect<'_, 2>) -> Scenarios<ByRow> {
        let peak = self.cost_change(priced, effect, When::Peak);
        per_kva(peak, self.cost_change(priced, effect, When::Offpeak), effect.step)
    }

    /// All that the run has to say of its branches.
    fn report(&self, work: &mut Work<'_>, (recovered, factors): (&[f64], &[f64]), remarks: &Remarks) -> Result<()> {
        let (inputs, priced) = (work.inputs, |branch: usize| self.priced(branch));
        work.report_priced_base(&[self.worst.peak.point, self.worst.offpeak.point])?;
        let mut table = BranchTable::new(inputs);
        for when in When::BOTH {
            let (worst, large_changes) = (&self.worst[when], |branch: usize| remarks.count(branch, when as usize));
            let filter = |branch: usize| {
                let large = (large_changes(branch) > 0.0).then_some(Thresholds::LARGE_CHANGE);
                priced(branch).and(self.thresholds.reason(worst, branch).or(large))
            };
            table = table.in_scenario(when, |table| {
                let counts = |branch: usize| priced(branch).map(|_| large_changes(branch));
                table.security_and_horizon(worst).text("filter", filter).number("large_change_rows", "", counts)
            });
            work.notify(overload_notice(inputs, when, |branch| priced(branch).map(|_| worst.worst_mva(branch))));
        }
        let capped = factors.iter().filter(|&&factor| factor < 1.0).count();
        let message = format!("branches capped at their annual cost: {capped}");
        work.notify((capped > 0).then(|| Notice::note("capped_branches", message)));
        let credit = |branch: usize| {
            let (paid_out, annual_cost) =
                (-recovered[branch], self.annual_cost(branch).filter(|_| factors[branch] == 1.0)?);
            let id = &inputs.branches()[branch].id;
            (paid_out > annual_cost)
                .then(|| (paid_out, format!("{id} (pays out {paid_out:.0} a year, and costs {annual_cost:.0})")))
        };
        let what = "branches whose credits come to more than their annual cost (--cap-credits holds them to it)";
        work.notify(Notice::worst_first("uncapped_credits", what, (0..factors.len()).filter_map(credit)));
        let unknown_kv = inputs.buses().iter().filter(|bus| bus.kv == 0.0).map(|bus| &bus.id);
        let what = "buses with no kV, so that local and remote charges cannot be told apart";
        work.notify(Notice::listing("unknown_kv", what, unknown_kv));
        work.emit(
            table
                .number("recovery", "money/year", |branch| priced(branch).map(|_| recovered[branch]))
                .number("recovery_factor", "", |branch| priced(branch).map(|_| factors[branch]))
                .costs(),
        )
    }
}

/// Step 5's sum.
impl BranchSum<2> for Increments<'_> {
    #[inline(always)]
    fn amount(&self, effect: &Effect<'_, 2>) -> Option<ByRow> {
        Some(recovered(self.of(self.priced(effect.branch)?, effect), effect.step))
    }

    fn takes(&self, limb: &StraightLimb<'_, 2>) -> bool {
        self.lines(limb).reaches(limb)
    }

    #[inline(always)]
    fn add_limb(&self, limb: &StraightLimb<'_, 2>, step: &StepBatch<'_, 2>, totals: &mut [f64]) {
        for line in &self.lines(limb).priced {
            totals[line.branch] += recovered(line.of(limb, step), step).sum();
        }
    }
}

/// Step 6.
struct CappedTerms<'a> {
    increments: &'a Increments<'a>,
    factors: &'a [f64],
}

impl Terms<2, 4> for CappedTerms<'_> {
    #[inline(always)]
    fn term(&self, effect: &Effect<'_, 2>) -> Option<[ByRow; 4]> {
        let priced = self.increments.priced(effect.branch)?;
        Some(charged(self.increments.of(priced, effect), priced.kv, self.factors[effect.branch], effect.step))
    }

    fn takes(&self, limb: &StraightLimb<'_, 2>) -> bool {
        self.increments.takes(limb)
    }

    #[inline(always)]
    fn each_in_limb(
        &self,
        limb: &StraightLimb<'_, 2>,
        step: &StepBatch<'_, 2>,
        mut visit: impl FnMut(usize, [ByRow; 2], [ByRow; 4]),
    ) {
        for line in &self.increments.lines(limb).priced {
            let changes_mva = [limb.moves[0] * line.slopes_mva[0], limb.moves[1] * line.slopes_mva[1]];
            visit(line.branch, changes_mva, charged(line.of(limb, step), line.kv, self.factors[line.branch], step));
        }
    }

    /// The rows that change its flow enough to be filtered.
    #[inline(always)]
    fn counted(&self, effect: &Effect<'_, 2>) -> Option<[ByRow; 2]> {
        let (change_mva, most_mva) = (effect.changes_mva(), self.increments.thresholds.max_change_mva(effect.step.mva));
        let (peak_mva, offpeak_mva, one) = (change_mva.peak.abs(), change_mva.offpeak.abs(), effect.step.sign.abs());
        if !((peak_mva.max(offpeak_mva) - most_mva) * one).any_above(0.0) {
            return None;
        }
        Some([peak_mva.select_above(most_mva, one, ByRow::ZERO), offpeak_mva.select_above(most_mva, one, ByRow::ZERO)])
    }

    /// The branch in the scenario that drives it.
    fn detail(&self, effect: &Effect<'_, 2>, row: OneRow) -> Detail {
        let (increments, branch) = (self.increments, effect.branch);
        let Some(priced) = increments.priced(branch) else { return Detail::default() };
        let moved = Scenarios::each(|when| row.of(increments.cost_change(priced, effect, when)).abs());
        let when = if exceeds(moved.offpeak, moved.peak) { When::Offpeak } else { When::Peak };
        let (worst, change_mva) = (&increments.worst[when], row.of(effect.changes_mva()[when]));
        Detail {
            filter: increments.thresholds.reason_for(worst, branch, change_mva, row.of(effect.step.mva)),
            recovery_factor: Some(self.factors[branch]),
            ..worst.detail(branch, row.of(increments.rise_mva(priced, effect, when)))
        }
    }
}
