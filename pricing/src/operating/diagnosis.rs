//! What to tell a user whose scenario has no solution.

use headroom_grid::FlowError;

use super::report::tap_control_hint;
use super::{Inputs, ProfileUse, When};
use crate::results::Error;

/// An error with its likely cause, in the terms of the parameters. One that needs nothing more comes back as it is.
pub(crate) fn diagnose(inputs: Inputs<'_>, profiles: ProfileUse, error: Error) -> Error {
    let Error::Flow(FlowError::Diverged { scenario, bus, mismatch_mva, .. }) = &error else { return error };
    let taps = tap_control_hint(inputs);
    let evidence = format!("At the closest, the mismatch is worst at bus {bus:?}, with {mismatch_mva:.3} MVA");
    let cause = match (When::named(scenario), profiles == ProfileUse::Extremes && inputs.has_profiles()) {
        (When::Peak, false) if taps.is_empty() => return error,
        (When::Peak, false) => return Error::Unfit(format!("{error}{taps}")),
        (When::Peak, true) => "It is the period of the profiles with most demand: check their units".into(),
        (When::Offpeak, true) => {
            "It is the period of the profiles with least demand net of generation: check their units".into()
        }
        (When::Offpeak, false) => offpeak_cause(inputs),
    };
    Error::Unfit(format!("the {scenario} scenario did not converge. {cause}{taps}. {evidence}"))
}

fn offpeak_cause(inputs: Inputs<'_>) -> String {
    let (network, powers) = (inputs.model.network(), inputs.dispatch(When::Offpeak).by_bus(inputs.circuit()));
    let surplus_mw: f64 = inputs.live_buses().map(|bus| powers.generation[bus].p_mw - powers.demand[bus].p_mw).sum();
    let balance = if surplus_mw > 0.0 {
        format!("sends {} MW to the slack", figure(surplus_mw))
    } else {
        format!("draws {} MW from the slack", figure(surplus_mw.abs()))
    };
    let has_own = network.loads.iter().any(|load| load.offpeak_p_mw.or(load.offpeak_q_mvar).is_some())
        || network.generators.iter().any(|unit| unit.offpeak_p_mw.or(unit.offpeak_q_mvar).is_some());
    format!(
        "It is made from {}{}% of the load and {}% of the generation, which {balance}. {}\
         Set those shares with --offpeak-load and --offpeak-generation",
        if has_own { "the off-peak columns, and where they are blank " } else { "" },
        figure(100.0 * inputs.parameters.offpeak_load),
        figure(100.0 * inputs.parameters.offpeak_generation),
        if inputs.point(When::Peak).is_ok() { "The peak solves. " } else { "The peak does not solve either. " },
    )
}

/// To two decimals at most.
fn figure(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}
