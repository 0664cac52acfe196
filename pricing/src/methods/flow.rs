//! `flow`: one scenario's voltages and flows.

use headroom_grid::Scenario;
use serde::{Deserialize, Serialize};

use super::Method;
use crate::outages::branch_table;
use crate::shard::{Job, Shard};
use crate::{Notice, Result, Stage, Table, notices};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Flow {
    offpeak: bool,
}

impl Method for Flow {
    fn plan(&self, _: Job<'_>) -> Result<Vec<Stage>> {
        Ok(vec![Stage::single("flow")])
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, network) = (shard.job, shard.job.network());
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
        shard.emit(
            branch_table(job)
                .number("p_from_mw", "MW", |at| flows[at].p_from_mw)
                .number("q_from_mvar", "MVAr", |at| flows[at].q_from_mvar)
                .number("p_to_mw", "MW", |at| flows[at].p_to_mw)
                .number("q_to_mvar", "MVAr", |at| flows[at].q_to_mvar)
                .number("flow_mva", "MVA", |at| state.flow_mva()[at])
                .number("loss_mw", "MW", loss_mw)
                .number("loading", "", |at| Some(state.flow_mva()[at] / rating_mva(at)?)),
        )?;
        let total_mw = (0..flows.len()).fold(0.0, |sum, at| sum + loss_mw(at));
        shard.notify(notices::about_network(state));
        shard.notify([Notice::note("losses", format!("the branches lose {total_mw:.4} MW"))]);
        shard.notify(job.overload_notice(scenario, |at| Some(state.flow_mva()[at])));
        Ok(())
    }
}
