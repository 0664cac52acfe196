//! The plain solver: one full power flow a case.

use crate::cases::batch::Batch;
use crate::cases::case::Case;
use crate::flow::newton::Effort;
use crate::flow::state::State;

/// Puts the case's changes of flow in a lane, if it has a solution.
pub(crate) fn solve(state: &State, effort: Effort, case: &Case, lane: usize, batch: &mut Batch) -> bool {
    let mut powers = state.powers().clone();
    let changed = match case {
        Case::Outage(branch) => state.opened(powers, &[*branch], effort),
        Case::Switched(switching) => state.switched(powers, switching, effort).map(|(state, left_open)| {
            batch.left_open[lane] = left_open;
            state
        }),
        // A slack takes up its own step, so nothing moves.
        Case::Step(step) if state.circuit().bus_nodes[step.bus] == state.circuit().fixed_node() => return true,
        Case::Step(step) => {
            let [p_mw, q_mvar] = powers.generation[step.bus];
            powers.generation[step.bus] = [p_mw + step.p_mw, q_mvar + step.q_mvar];
            state.opened(powers, &[], effort)
        }
    };
    let Some(changed) = changed else { return false };
    for (branch, (new, old)) in changed.flows().iter().zip(state.flows()).enumerate() {
        let (change_mva, ends) = batch.entry(branch);
        change_mva.0[lane] = changed.flow_mva()[branch] - state.flow_mva()[branch];
        if let Some(ends) = ends {
            for ((change, new), old) in
                ends.as_flattened_mut().iter_mut().zip(new.ends().as_flattened()).zip(old.ends().as_flattened())
            {
                change.0[lane] = new - old;
            }
        }
    }
    true
}
