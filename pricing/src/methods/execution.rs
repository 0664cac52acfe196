//! Running a method with its audit: one stage of it, or all of it inside another run.

use headroom_grid::Progress;

use super::Method;
use crate::operating::Inputs;
use crate::results::{Charges, Result};
use crate::stages::{Output, Shard, ShardId, Staged, run_in_turn};
use crate::sweeps::audit::{self, Finding};
use crate::sweeps::{Aside, Request, Work};

/// Takes a shard to its stage, which is the method's own or its audit's.
pub(crate) fn run_stage(method: &dyn Method, work: &mut Work<'_>) -> Staged {
    let inputs = work.inputs;
    if audit::owns(work.id.stage) { audit::run(work, |name| method.point(inputs, name)) } else { method.run(work) }
}

/// What a whole run gave.
pub(crate) struct Rerun {
    pub(crate) output: Output,
    pub(crate) charges: Charges,
    pub(crate) findings: Vec<Finding>,
}

/// Runs a method that gives charges, from start to finish.
pub(crate) fn rerun(
    method: &dyn Method,
    inputs: Inputs<'_>,
    request: Request,
    progress: &dyn Progress,
) -> Result<Rerun> {
    let (mut stages, request) = (method.plan(inputs)?, Request { wants_charges: true, ..request });
    stages.extend(audit::stages(inputs, &stages));
    let (output, history) = run_in_turn(stages, Vec::new(), |id, earlier| {
        Work::run(inputs, &request, Shard::new(id, earlier, progress), |work| run_stage(method, work))
    })?;
    let all = history.of(|_| true);
    let reader = Shard::new(ShardId { stage: "", index: 0, count: 1 }, &all, progress);
    Ok(Rerun { output, charges: Aside::gather(&reader)?.into_charges()?, findings: Finding::of_run(&reader, inputs)? })
}
