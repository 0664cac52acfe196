//! What to tell a user whose scenario has no solution.

use headroom_grid::{FlowError, Powers, Scenario};

use crate::stages::shard::Job;
use crate::{Error, Model, Study};

impl Study {
    /// An error of this study on this model, with its likely cause in the terms of the study's own
    /// parameters. An error that needs nothing more comes back as it is.
    pub fn diagnose(&self, model: &Model, error: Error) -> Error {
        let Error::Flow(FlowError::Diverged { scenario, bus, mismatch_mva, .. }) = &error else { return error };
        let job = self.job(model);
        let taps = job.tap_control_hint();
        let evidence = format!("At the closest, the mismatch is worst at bus {bus:?}, with {mismatch_mva:.3} MVA");
        let cause = match (*scenario == Scenario::Peak.name(), self.about.name == "edcm" && model.profiles.is_some()) {
            (true, false) if taps.is_empty() => return error,
            (true, false) => return Error::Unfit(format!("{error}{taps}")),
            (true, true) => "It is the period of the profiles with most demand: check their units".into(),
            (false, true) => {
                "It is the period of the profiles with least demand net of generation: check their units".into()
            }
            (false, false) => offpeak_cause(job),
        };
        Error::Unfit(format!("the {scenario} scenario did not converge. {cause}{taps}. {evidence}"))
    }
}

fn offpeak_cause(job: Job<'_>) -> String {
    let (network, parameters, powers) =
        (job.network(), job.parameters, Powers::of(job.circuit(), job.parameters.offpeak()));
    let live = (0..network.buses.len()).filter(|&bus| job.circuit().is_live(bus));
    let surplus_mw: f64 = live.map(|bus| powers.generation[bus][0] - powers.load[bus][0]).sum();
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
        figure(100.0 * parameters.offpeak_load),
        figure(100.0 * parameters.offpeak_generation),
        if job.solver(Scenario::Peak).is_ok() { "The peak solves. " } else { "The peak does not solve either. " },
    )
}

/// To two decimals at most.
fn figure(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}
