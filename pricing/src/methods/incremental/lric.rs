//! `lric`: the long-run incremental cost of a step at peak, after Heng and Gu.
//!
//! `charge = Σ (V(W + SF ΔF) - V(W)) / step` over the priced branches. Demand withdraws the step
//! and generation injects it. `W` and `SF` come from the outages, or are `n F` and `n` for a fixed
//! multiplier `n`. Under `contingency` security (Gu ch. 4) the rise of `W` is the larger of `SF ΔF`
//! and the step's effect under the branch's own worst outage.

use serde::{Deserialize, Serialize};

use crate::costs::{
    BranchTable, Horizon, SecurityModel, SecurityRule, Thresholds, ValuedBranch, WorstFlows, overload_notice,
};
use crate::methods::{CHARGES, Method, SUMMARY};
use crate::operating::{Inputs, OperatingPoint, Row, When};
use crate::results::{Component, Detail, Error, MOST_NAMED, Notice, Order, Result};
use crate::stages::{Stage, Staged};
use crate::sweeps::{
    AtRates, ByRow, Effect, OneRow, Remarks, Sheet, Steps, TERMS, TermSums, Terms, Work, outages, with_ties,
    worst_outage_stages,
};

/// A distortion is worth a warning once it could move a charge's second decimal.
const NOTABLE_PER_KVA: f64 = 0.005;

/// Options of `lric`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LricOptions {
    /// How flows allow for outages.
    pub security: SecurityModel,
    /// Leave the security factor out where it would distort a charge.
    pub filter: bool,
    /// What is filtered, or warned of.
    pub thresholds: Thresholds,
}

impl Default for LricOptions {
    fn default() -> Self {
        Self { security: SecurityModel::Rule(SecurityRule::Factor), filter: false, thresholds: Thresholds::default() }
    }
}

impl Method for LricOptions {
    fn check(&self) -> Result<()> {
        if self.filter && self.security.multiplier().is_some() {
            let cause = "filters act on each branch's own security factor, which this security does not use";
            return Err(Error::option("filter", cause));
        }
        self.security.check(&[SecurityRule::Factor, SecurityRule::Contingency])?;
        self.thresholds.check()
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        let rows = inputs.rows().len();
        let mut own = match self.has_own_states() {
            true => worst_outage_stages(inputs, rows)?.into(),
            false => vec![Stage::sweeping(CHARGES, inputs, rows, 1)],
        };
        own.push(Stage::single(SUMMARY).needing(&[own[own.len() - 1].name]));
        outages::stages_before(inputs, (self.security, 1), own)
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, rows, peak) = (work.inputs, work.inputs.rows(), work.inputs.point(When::Peak)?);
        let worst = outages::worst_flows(work, &peak, self.security)?;
        let worst = if self.has_own_states() { with_ties(work, worst)? } else { worst };
        let terms = AtRates::new(work, |inputs| LricTerms::new(self, inputs, &worst));
        let (steps, sheet) =
            (Steps::of_each_side(inputs, &peak, &rows), Sheet::sized_at(&peak, &rows, &[Component::Whole]));
        if self.has_own_states() {
            let sums = work.stage(TERMS, |work| steps.sum_in_worst_outages(work, terms.own(), &worst))?;
            work.last_stage(SUMMARY, |work| {
                let remarks = sheet.emit_all(work, sums.all()?)?.remarks;
                terms.own().report(work, &rows, &remarks)
            })
        } else {
            let remarks = work.stage(CHARGES, |work| Ok(steps.charge(work, &terms, &sheet)?.1))?;
            work.last_stage(SUMMARY, |work| terms.own().report(work, &rows, &Remarks::merge(remarks.all()?)))
        }
    }

    fn idle_options(&self, _: Inputs<'_>) -> Vec<String> {
        self.thresholds.idle(!self.security.needs_outages(), !self.filter)
    }

    fn shares_flows(&self) -> bool {
        !self.has_own_states()
    }
}

impl LricOptions {
    fn has_own_states(&self) -> bool {
        self.security == SecurityModel::Rule(SecurityRule::Contingency)
    }
}

/// Some rows' charges under one security factor for every branch, in a stage of one shard.
pub(super) fn charges(work: &Work<'_>, peak: &OperatingPoint, factor: f64, rows: &[Row]) -> Result<TermSums> {
    let (inputs, worst) = (work.inputs, WorstFlows::uniform(work.inputs, peak, factor));
    Steps::of_each_side(inputs, peak, rows).sum_by_row(work, &LricTerms::new(&LricOptions::default(), inputs, &worst))
}

struct LricTerms<'a> {
    worst: &'a WorstFlows<'a>,
    horizon: Horizon,
    is_filtering: bool,
    /// Those in force.
    thresholds: Thresholds,
    branches: Vec<Option<ValuedBranch>>,
    /// By branch, why a filter would catch it for every row. One factor for all branches distorts none.
    idle_reasons: Vec<Option<&'static str>>,
}

impl Terms<1, 1> for LricTerms<'_> {
    #[inline(always)]
    fn term(&self, effect: &Effect<'_, 1>) -> Option<[ByRow; 1]> {
        let valued = self.branches[effect.branch].as_ref()?;
        Some([self.horizon.change(&valued.valuation, self.rise_mva(valued, effect)) * effect.step.per_kva])
    }

    fn detail(&self, effect: &Effect<'_, 1>, row: OneRow) -> Detail {
        let rise_mva = self.branches[effect.branch].map_or(0.0, |valued| row.of(self.rise_mva(&valued, effect)));
        let filter =
            self.thresholds.reason_for(self.worst, effect.branch, row.of(effect.change_mva()), row.of(effect.step.mva));
        Detail { filter, ..self.worst.detail(effect.branch, rise_mva) }
    }

    /// With filters, how far a change is past theirs. Without, how much a filter would have moved the term.
    #[inline(always)]
    fn mark(&self, effect: &Effect<'_, 1>, &[term]: &[ByRow; 1]) -> Option<ByRow> {
        if self.is_filtering {
            return Some(effect.change_mva().abs() - self.thresholds.max_change_mva(effect.step.mva));
        }
        let valued = self.idle_reasons[effect.branch].and(self.branches[effect.branch].as_ref())?;
        let filtered = self.horizon.change(&valued.valuation, effect.change_mva().max(effect.own_state_mva));
        let distortion = (term - filtered * effect.step.per_kva).abs();
        Some(distortion.select_above(ByRow::splat(NOTABLE_PER_KVA), distortion, ByRow::ZERO))
    }
}

impl<'a> LricTerms<'a> {
    fn new(options: &LricOptions, inputs: Inputs<'_>, worst: &'a WorstFlows<'a>) -> Self {
        let (horizon, thresholds) =
            (Horizon::new(inputs), if options.filter { options.thresholds } else { Thresholds::OFF });
        let branches = ValuedBranch::all(inputs, &horizon, worst, thresholds);
        let idle_reason = |branch: usize| options.thresholds.reason(worst, branch).filter(|_| !worst.is_uniform());
        let idle_reasons = (0..branches.len()).map(idle_reason).collect();
        Self { worst, horizon, is_filtering: options.filter, thresholds, branches, idle_reasons }
    }

    /// The rise of W.
    #[inline(always)]
    fn rise_mva(&self, valued: &ValuedBranch, effect: &Effect<'_, 1>) -> ByRow {
        valued.rise_mva(effect.change_mva(), self.thresholds.max_change_mva(effect.step.mva)).max(effect.own_state_mva)
    }

    fn report(&self, work: &mut Work<'_>, rows: &[Row], remarks: &Remarks) -> Result<()> {
        let (inputs, worst) = (work.inputs, self.worst);
        let filter = |branch: usize| {
            let large = remarks.mark(branch).map(|_| Thresholds::LARGE_CHANGE);
            self.branches[branch].and(self.idle_reasons[branch].or(large)).filter(|_| self.is_filtering)
        };
        work.emit(
            BranchTable::new(inputs)
                .security_and_horizon(worst)
                .text("filter", filter)
                .number("distortion", &inputs.unit().yearly(), |branch| {
                    remarks.mark(branch).filter(|_| !self.is_filtering)
                })
                .costs(),
        )?;
        work.report_priced_base(&[worst.point])?;
        work.notify(overload_notice(inputs, When::Peak, |branch| {
            self.branches[branch].map(|_| worst.worst_mva(branch))
        }));
        if !self.is_filtering {
            work.notify(distortion_notices(inputs, worst, remarks.marks.clone()));
        }
        work.notify(remarks.notices(inputs, rows));
        Ok(())
    }
}

fn distortion_notices(inputs: Inputs<'_>, worst: &WorstFlows<'_>, mut distortions: Vec<(usize, f64)>) -> Vec<Notice> {
    distortions.order_by(|a, b| b.1.total_cmp(&a.1));
    let id = |branch: usize| &inputs.branches()[branch].id;
    let named = distortions.iter().take(MOST_NAMED).map(|&(branch, size)| {
        let message = format!(
            "branch {} is nearly idle ({:.3} MVA, security factor {:.1}), which moves a charge by up to {size:.3}: \
             --filter prevents that",
            id(branch),
            worst.point.flow_mva(branch),
            worst.factor(branch),
        );
        Notice::warning("distorting_branch", message)
    });
    let rest = distortions.iter().skip(MOST_NAMED).map(|&(branch, size)| format!("{} ({size:.3})", id(branch)));
    let what = "more such branches, with their `distortion` in the table of branches";
    named.chain(Notice::listing("distorting_branch", what, rest)).collect()
}
