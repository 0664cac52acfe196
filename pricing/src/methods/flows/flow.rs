//! `flow`: one scenario's voltages and flows, and with profiles each branch's peak and duration curve.

use serde::{Deserialize, Serialize};

use crate::costs::{BranchTable, overload_notice};
use crate::methods::Method;
use crate::operating::{Inputs, OperatingPoint, ProfileUse, When};
use crate::results::{Notice, Result, Table};
use crate::stages::{Stage, Staged};
use crate::sweeps::Work;
use crate::sweeps::periods::{self, PERIODS, Peaks, Periods};

const FLOW: &str = "flow";

/// Options of `flow`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FlowOptions {
    /// Solve the off-peak scenario instead of the peak.
    pub offpeak: bool,
}

impl Method for FlowOptions {
    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        if !inputs.has_profiles() {
            return Ok(vec![Stage::single(FLOW)]);
        }
        Ok(vec![periods::stage(inputs, &inputs.timeline()?, 1), Stage::single(FLOW).needing(&[PERIODS])])
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, when) = (work.inputs, if self.offpeak { When::Offpeak } else { When::Peak });
        if !inputs.has_profiles() {
            return work.last_stage(FLOW, |work| report(work, &*inputs.point(when)?, |_, branches| Ok(branches)));
        }
        let (timeline, base) = (inputs.timeline()?, inputs.point(When::Peak)?);
        let periods = Periods { name: "profiles", base: &base, timeline: &timeline };
        let surveys = work.stage(PERIODS, |work| Peaks::survey(work, periods, true))?;
        work.last_stage(FLOW, |work| {
            report(work, &*inputs.point(when)?, |work, branches| {
                work.notify(timeline.notices.clone());
                let peaks = Peaks::gather(work, periods, surveys.each()?)?;
                work.notify([peaks.count_notice(&timeline)]);
                work.emit(peaks.durations(inputs))?;
                Ok(branches
                    .number("peak_flow_mva", "MVA", |branch| peaks.highest[branch].value)
                    .text("peak_time", |branch| timeline.time_of(peaks.highest[branch].period)))
            })
        })
    }

    fn profile_use(&self) -> ProfileUse {
        ProfileUse::Periods
    }
}

/// `add_periods` reports on the profiles, if there are any.
fn report<'a>(
    work: &mut Work<'a>,
    point: &OperatingPoint,
    add_periods: impl FnOnce(&mut Work<'a>, BranchTable<'a>) -> Result<BranchTable<'a>>,
) -> Result<()> {
    let (inputs, state, flows) = (work.inputs, point.state(), point.state().flows());
    let (loss_mw, ratings_mva) =
        (|branch: usize| flows[branch].p_from_mw + flows[branch].p_to_mw, inputs.ratings_mva(point.when()));
    work.emit(
        Table::new("buses", inputs.buses().len())
            .text("bus", |bus| &inputs.buses()[bus].id)
            .number("vm_pu", "pu", |bus| state.voltage_pu_deg(bus).map(|(vm_pu, _)| vm_pu))
            .number("va_deg", "degrees", |bus| state.voltage_pu_deg(bus).map(|(_, va_deg)| va_deg)),
    )?;
    let branches = BranchTable::new(inputs)
        .number("p_from_mw", "MW", |branch| flows[branch].p_from_mw)
        .number("q_from_mvar", "MVAr", |branch| flows[branch].q_from_mvar)
        .number("p_to_mw", "MW", |branch| flows[branch].p_to_mw)
        .number("q_to_mvar", "MVAr", |branch| flows[branch].q_to_mvar)
        .number("flow_mva", "MVA", |branch| point.flow_mva(branch))
        .number("loss_mw", "MW", loss_mw)
        .number("loading", "", |branch| Some(point.flow_mva(branch) / ratings_mva[branch]?));
    work.report_base(&[point])?;
    let branches = add_periods(work, branches)?;
    let total_mw = (0..flows.len()).fold(0.0, |sum, branch| sum + loss_mw(branch));
    work.notify([Notice::note("losses", format!("the branches lose {total_mw:.4} MW"))]);
    work.notify(overload_notice(inputs, point.when(), |branch| Some(point.flow_mva(branch))));
    work.emit(branches)
}
