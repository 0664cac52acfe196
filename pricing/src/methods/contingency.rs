//! `contingency`: each branch's worst flow over the intact network and every outage.

use headroom_grid::Scenario;
use serde::{Deserialize, Serialize};

use super::Method;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, OUTAGES};
use crate::{Result, Stage};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Contingency {
    offpeak: bool,
}

impl Method for Contingency {
    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        outages::stages(job, 1)
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let job = shard.job;
        let scenario = if self.offpeak { job.parameters.offpeak() } else { Scenario::Peak };
        let solver = job.solver(scenario)?;
        if shard.id.stage == OUTAGES {
            return outages::run(shard, &[&solver]);
        }
        shard.report_base(&[&solver])?;
        let security = outages::gather(shard, &[&solver])?.remove(0);
        let rating_mva = |at: usize| scenario.rating_mva(&job.network().branches[at]);
        shard.notify(job.overload_notice(scenario, |at| Some(security.worst_flow_mva[at])));
        shard.emit(
            outages::branch_table(job)
                .security("", job, solver.state(), &security)
                .number("rating_mva", "MVA", rating_mva)
                .number("worst_loading", "", |at| Some(security.worst_flow_mva[at] / rating_mva(at)?)),
        )
    }
}
