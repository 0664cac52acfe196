//! `umist`: DC marginal costs in two scenarios (Sharma 2.3.2).
//!
//! Each branch belongs to the scenario with its larger flow, peak on a tie. A bus's charge in a scenario
//! is `Σ u Δ|P|` over that scenario's branches. A row's size is the larger of its two.

use std::sync::Arc;

use headroom_grid::{FlowModel, TIE_MVA};
use serde::{Deserialize, Serialize};

use crate::costs::{Assets, BranchTable, SecurityModel, SecurityRule, WorstFlows};
use crate::methods::{CHARGES, Method, SUMMARY};
use crate::operating::{Inputs, OperatingPoint, Power, Scenarios, When};
use crate::results::{Component, Detail, Result, Sizes, Unit};
use crate::stages::{Stage, Staged};
use crate::sweeps::{AtRates, ByRow, Effect, OneRow, Sheet, Steps, Terms, Work, outages};

/// Options of `umist`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct UmistOptions {
    /// How flows allow for outages.
    pub security: SecurityModel,
}

impl Method for UmistOptions {
    fn check(&self) -> Result<()> {
        self.security.check(&[SecurityRule::Factor, SecurityRule::Lookup])
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        let own = [Stage::sweeping(CHARGES, inputs, inputs.rows().len(), 2), Stage::single(SUMMARY)];
        outages::stages_before(inputs, (self.security, 2), own)
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, rows) = (work.inputs, work.inputs.rows());
        let points = Scenarios::try_each(|when| self.point(inputs, when.name()))?;
        let points @ Scenarios { peak, offpeak } = Scenarios::each(|when| &*points[when]);
        let worst = outages::worst_flows_in_both(work, points, self.security)?;
        let terms = AtRates::new(work, |inputs| UmistTerms::new(inputs, &worst, self.security));

        work.last_stage(CHARGES, |work| {
            let steps = Steps::injecting(Power { p_mw: -inputs.step_mw(), q_mvar: 0.0 }, [peak, offpeak], &rows);
            let sizes = |_, row| Sizes::of(peak.size(row).max(offpeak.size(row)));
            steps
                .charge(work, &terms, &Sheet::new(&rows, &[Component::Peak, Component::Offpeak], Unit::Kw, sizes))
                .map(drop)
        })?;
        work.last_stage(SUMMARY, |work| {
            let branches = &terms.own().branches;
            work.report_priced_base(&[peak, offpeak])?;
            work.emit(
                BranchTable::new(inputs)
                    .number("flow_mva", "MVA", |branch| peak.flow_mva(branch))
                    .number("offpeak_flow_mva", "MVA", |branch| offpeak.flow_mva(branch))
                    .text("scenario", |branch| branches[branch].map(|priced| priced.when.name()))
                    .number("unit_cost", "money/MVA/year", |branch| branches[branch].map(|priced| priced.unit_cost))
                    .costs(),
            )
        })
    }

    fn point(&self, inputs: Inputs<'_>, name: &str) -> Result<Arc<OperatingPoint>> {
        inputs.solve(inputs.dispatch_for(When::named(name), FlowModel::Dc), FlowModel::Dc)
    }
}

#[derive(Clone, Copy)]
struct UmistBranch {
    /// The scenario that it belongs to.
    when: When,
    factor: f64,
    /// u.
    unit_cost: f64,
}

struct UmistTerms<'a> {
    worst: &'a Scenarios<WorstFlows<'a>>,
    branches: Vec<Option<UmistBranch>>,
}

impl<'a> UmistTerms<'a> {
    fn new(inputs: Inputs<'_>, worst: &'a Scenarios<WorstFlows<'a>>, security: SecurityModel) -> Self {
        let assets = Scenarios::each(|when| Assets::new(inputs, when));
        let priced = |branch: usize| {
            let flow_mw = Scenarios::each(|when| worst[when].point.flow_mva(branch));
            let when = if flow_mw.offpeak > flow_mw.peak + TIE_MVA { When::Offpeak } else { When::Peak };
            let asset = assets[when].get(branch)?;
            let factor = security.factor(&worst[when], branch, asset);
            Some(UmistBranch { when, factor, unit_cost: asset.annual_cost * factor / asset.rating_mva })
        };
        Self { worst, branches: (0..inputs.branches().len()).map(priced).collect() }
    }
}

impl Terms<2, 2> for UmistTerms<'_> {
    #[inline(always)]
    fn term(&self, effect: &Effect<'_, 2>) -> Option<[ByRow; 2]> {
        let UmistBranch { when, unit_cost, .. } = self.branches[effect.branch]?;
        let term = effect.changes_mva()[when] * (effect.step.per_kva * effect.step.sign) * unit_cost;
        Some(if when == When::Peak { [term, ByRow::ZERO] } else { [ByRow::ZERO, term] })
    }

    fn detail(&self, effect: &Effect<'_, 2>, row: OneRow) -> Detail {
        let Some(UmistBranch { when, factor, .. }) = self.branches[effect.branch] else { return Detail::default() };
        let detail = self.worst[when].detail(effect.branch, 0.0);
        let after_mva = factor * (detail.flow_mva + row.of(effect.changes_mva()[when]));
        Detail { before_mva: factor * detail.flow_mva, after_mva, ..detail }
    }
}
