//! `interruptible`: charges for load that may be cut in an outage, and for load that may not (Gu ch. 5).
//!
//! `U` is a branch's worst flow with every load's interruptible share removed, and its base flow is
//! `max(F, U)`. An interruptible step adds the intact `ΔF` to that. A firm step makes it the larger of
//! `F + ΔF` and `U` plus the step's effect in `U`'s own state.

use std::sync::Arc;

use headroom_grid::Security;
use serde::{Deserialize, Serialize};

use crate::costs::{
    Assets, BranchTable, Horizon, SecurityModel, SecurityRule, Valuation, WorstFlows, interruptible_sizes,
    overload_notice,
};
use crate::methods::{CHARGES, Method};
use crate::operating::{Inputs, OperatingPoint, When};
use crate::results::{Component, Detail, Error, Result};
use crate::stages::{Stage, Staged};
use crate::sweeps::{ByRow, Effect, OneRow, Sheet, Steps, TERMS, Terms, Work, outages, with_ties, worst_outage_stages};

const COMPONENTS: &[Component] = &[Component::Interruptible, Component::Firm];
/// The peak, with every load's interruptible share removed.
const FIRM: &str = "firm";

/// Options of `interruptible`, which has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct InterruptibleOptions {}

impl Method for InterruptibleOptions {
    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        let own = worst_outage_stages(inputs, inputs.demand_rows().len())?
            .into_iter()
            .chain([Stage::single(CHARGES).needing(&[TERMS])]);
        let stages = outages::stages_before(inputs, (SecurityModel::Rule(SecurityRule::Contingency), 1), own)?;
        if inputs.interruptible_shares().iter().all(Option::is_none) {
            return Err(Error::Unfit("interruptible needs the column `interruptible_share` of loads".into()));
        }
        Ok(stages)
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, rows) = (work.inputs, work.inputs.demand_rows());
        let (whole, firm) = (inputs.point(When::Peak)?, self.point(inputs, FIRM)?);
        let found = outages::run(work, &[&firm])?.only()?.swap_remove(0);
        let larger =
            found.worst_flow_mva.iter().zip(whole.state().flow_mva()).map(|(firm_mva, &mva)| firm_mva.max(mva));
        let base =
            WorstFlows::surveyed(inputs, &whole, Security { worst_flow_mva: larger.collect(), ..found.clone() })?;
        let firmly = with_ties(work, WorstFlows::surveyed(inputs, &firm, found)?)?;

        let horizon = Horizon::new(inputs);
        let values = Assets::new(inputs, When::Peak).map(|branch, asset| horizon.about(asset, base.worst_mva(branch)));
        let terms = InterruptibleTerms { base: &base, firmly: &firmly, horizon, values };
        let steps = Steps::of_each_side(inputs, &whole, &rows);
        let sums = work.stage(TERMS, |work| steps.sum_in_worst_outages(work, &terms, &firmly))?;
        work.last_stage(CHARGES, |work| {
            let sizes = interruptible_sizes(inputs, &whole.outputs(inputs), whole.unit());
            let remarks =
                Sheet::new(&rows, COMPONENTS, whole.unit(), |_, row| sizes(row)).emit_all(work, sums.all()?)?.remarks;
            work.report_priced_base(&[&whole])?;
            work.notify(overload_notice(inputs, When::Peak, |branch| Some(terms.values[branch]?.flow_mva)));
            work.notify(remarks.notices(inputs, &rows));
            let table = BranchTable::new(inputs).security_and_horizon(&base);
            work.emit(table.number("firm_worst_flow_mva", "MVA", |branch| firmly.worst_mva(branch)).costs())
        })
    }

    fn point(&self, inputs: Inputs<'_>, name: &str) -> Result<Arc<OperatingPoint>> {
        let (whole, shares) = (inputs.point(When::Peak)?, inputs.interruptible_shares());
        if name != FIRM {
            return Ok(whole);
        }
        Ok(Arc::new(whole.with_loads(|load, power| power * (1.0 - shares[load].unwrap_or(0.0)))?.named(FIRM)))
    }
}

struct InterruptibleTerms<'a> {
    /// F, and `max(F, U)`.
    base: &'a WorstFlows<'a>,
    /// U.
    firmly: &'a WorstFlows<'a>,
    horizon: Horizon,
    /// V about the base.
    values: Vec<Option<Valuation>>,
}

impl InterruptibleTerms<'_> {
    #[inline(always)]
    fn firm_rise_mva(&self, effect: &Effect<'_, 1>) -> ByRow {
        let (branch, base_mva) = (effect.branch, self.base.worst_mva(effect.branch));
        let intact_mva = effect.change_mva() + (self.base.point.flow_mva(branch) - base_mva);
        intact_mva.max(effect.own_state_mva + (self.firmly.worst_mva(branch) - base_mva))
    }
}

impl Terms<1, 2> for InterruptibleTerms<'_> {
    #[inline(always)]
    fn term(&self, effect: &Effect<'_, 1>) -> Option<[ByRow; 2]> {
        let value = self.values[effect.branch].as_ref()?;
        let interruptible = self.horizon.change(value, effect.change_mva());
        let firm = self.horizon.change(value, self.firm_rise_mva(effect));
        Some([interruptible * effect.step.per_kva, firm * effect.step.per_kva])
    }

    fn detail(&self, effect: &Effect<'_, 1>, row: OneRow) -> Detail {
        self.base.detail(effect.branch, row.of(self.firm_rise_mva(effect)))
    }
}
