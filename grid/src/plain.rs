//! The plain solver: one full power flow a case.

use crate::newton::LinearSolve;
use crate::solver::{Batch, Case};
use crate::state::State;

/// Puts the case's changes of flow in a lane, if it has a solution.
pub(crate) fn solve(state: &State, linear_solve: LinearSolve, case: Case, lane: usize, batch: &mut Batch) -> bool {
    let flows = match case {
        Case::Outage(branch) => state.solve_case(&state.injection_pu, Some(branch), linear_solve),
        // A slack takes up its own step, so nothing moves.
        Case::Step(step) if state.circuit().bus_nodes[step.bus] == state.circuit().fixed_node() => return true,
        Case::Step(step) => {
            let mut injection_pu = state.injection_pu.clone();
            injection_pu[step.bus] += step.power_pu();
            state.solve_case(&injection_pu, None, linear_solve)
        }
    };
    for (branch, flow) in flows.iter().flatten().enumerate() {
        batch.change_mut(branch).0[lane] = flow.mva() - state.flow_mva()[branch];
    }
    flows.is_some()
}
