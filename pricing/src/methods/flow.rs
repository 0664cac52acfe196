//! `flow`: one scenario's voltages and flows, and with profiles each branch's peak and duration curve.

use headroom_grid::Scenario;
use serde::{Deserialize, Serialize};

use super::Method;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::branch_table;
use crate::sweeps::periods::{self, PERIODS, Peaks};
use crate::{Notice, Result, Stage, Table};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Flow {
    offpeak: bool,
}

impl Method for Flow {
    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        if job.model.profiles.is_none() {
            return Ok(vec![Stage::single("flow")]);
        }
        Ok(vec![periods::stage(job, &job.timeline()?, 1), Stage::single("flow").needing(&[PERIODS])])
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, network) = (shard.job, shard.job.network());
        let timeline = job.model.profiles.is_some().then(|| job.timeline()).transpose()?;
        if let Some(timeline) = timeline.as_ref().filter(|_| shard.id.stage == PERIODS) {
            return shard.keep(&Peaks::survey(shard, timeline, true)?);
        }
        let scenario = if self.offpeak { job.parameters.offpeak() } else { Scenario::Peak };
        let solver = job.solver(scenario)?;
        let (state, flows) = (solver.state(), solver.state().flows());
        let loss_mw = |at: usize| flows[at].p_from_mw + flows[at].p_to_mw;
        let rating_mva = |at: usize| scenario.rating_mva(&network.branches[at]);
        shard.emit(
            Table::new("buses", network.buses.len())
                .text("bus", |at| &network.buses[at].id)
                .number("vm_pu", "pu", |at| state.voltage_pu_deg(at).map(|(vm_pu, _)| vm_pu))
                .number("va_deg", "degrees", |at| state.voltage_pu_deg(at).map(|(_, va_deg)| va_deg)),
        )?;
        let mut branches = branch_table(job)
            .number("p_from_mw", "MW", |at| flows[at].p_from_mw)
            .number("q_from_mvar", "MVAr", |at| flows[at].q_from_mvar)
            .number("p_to_mw", "MW", |at| flows[at].p_to_mw)
            .number("q_to_mvar", "MVAr", |at| flows[at].q_to_mvar)
            .number("flow_mva", "MVA", |at| state.flow_mva()[at])
            .number("loss_mw", "MW", loss_mw)
            .number("loading", "", |at| Some(state.flow_mva()[at] / rating_mva(at)?));
        shard.report_base(&[&solver])?;
        if let Some(timeline) = &timeline {
            shard.notify(timeline.notices.clone());
            let peaks = Peaks::gather(shard, ("profiles", timeline), shard.each(PERIODS)?)?;
            branches = branches.peaks(timeline, &peaks.highest);
            shard.emit(peaks.durations(job))?;
        }
        shard.emit(branches)?;
        let total_mw = (0..flows.len()).fold(0.0, |sum, at| sum + loss_mw(at));
        shard.notify([Notice::note("losses", format!("the branches lose {total_mw:.4} MW"))]);
        shard.notify(job.overload_notice(scenario, |at| Some(state.flow_mva()[at])));
        Ok(())
    }
}
