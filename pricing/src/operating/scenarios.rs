//! From the inputs to the dispatch and the operating point of a scenario.

use std::sync::Arc;

use headroom_grid::{Control, Controls, FlowModel, Generator, Load, Network, Scenario};

use super::point::Recipe;
use super::{Dispatch, Inputs, OperatingPoint, Parameters, Power, When};
use crate::results::{Result, Side, Sides};

impl Inputs<'_> {
    pub(super) fn scenario(self, when: When) -> Scenario {
        let Parameters { offpeak_load: load_scale, offpeak_generation: generation_scale, .. } = *self.parameters;
        if when == When::Peak { Scenario::Peak } else { Scenario::OffPeak { load_scale, generation_scale } }
    }

    /// The network's own powers in a scenario.
    pub(crate) fn dispatch(self, when: When) -> Dispatch {
        self.dispatch_for(when, self.flow())
    }

    /// The same, for a method that chooses its own equations.
    pub(crate) fn dispatch_for(self, when: When, flow: FlowModel) -> Dispatch {
        let (network, scenario) = (self.model.network(), self.scenario(when));
        if when == When::Offpeak {
            self.note_offpeak(flow == FlowModel::Ac);
        }
        let demand = network.loads.iter().map(|load| scenario.load_mw_mvar(load).into()).collect();
        // The MVAr that hold a voltage are found, and not given.
        let given = |unit: &Generator| match (unit.control, Power::from(scenario.generation_mw_mvar(unit))) {
            (Control::Voltage, power) => Power { q_mvar: 0.0, ..power },
            (_, power) => power,
        };
        let generation = network.generators.iter().map(given).collect();
        Dispatch { when, powers: Sides { demand, generation } }
    }

    /// The shares of the peak count only where a column is blank.
    fn note_offpeak(self, uses_mvar: bool) {
        self.note(&["loads.offpeak_p_mw", "generators.offpeak_p_mw"]);
        if uses_mvar {
            self.note(&["loads.offpeak_q_mvar", "generators.offpeak_q_mvar"]);
        }
        let Network { loads, generators, .. } = self.model.network();
        let load_is_scaled = |load: &Load| load.offpeak_p_mw.is_none() || (uses_mvar && load.offpeak_q_mvar.is_none());
        let unit_is_scaled = |unit: &Generator| {
            unit.offpeak_p_mw.is_none()
                || (uses_mvar && unit.offpeak_q_mvar.is_none() && unit.q_mvar.is_some_and(|q_mvar| q_mvar != 0.0))
        };
        if self.customers(Side::Demand).any(|load| load_is_scaled(&loads[load.place])) {
            self.note(&["offpeak_load"]);
        }
        if self.customers(Side::Generation).any(|unit| unit_is_scaled(&generators[unit.place])) {
            self.note(&["offpeak_generation"]);
        }
    }

    /// The live load at peak.
    pub(crate) fn system_peak_mw(self) -> f64 {
        let dispatch = self.dispatch(When::Peak);
        self.customers(Side::Demand).map(|load| dispatch[Side::Demand][load.place].p_mw).sum()
    }

    /// A scenario of the network's own powers.
    pub(crate) fn point(self, when: When) -> Result<Arc<OperatingPoint>> {
        self.solve(self.dispatch(when), self.flow())
    }

    /// Whether taps or reactive limits can act.
    pub(crate) fn has_controls(self) -> bool {
        self.parameters.reactive_limits || self.parameters.tap_control
    }

    /// Any dispatch, by any equations, with the controls that the parameters turn on.
    pub(crate) fn solve(self, dispatch: Dispatch, flow: FlowModel) -> Result<Arc<OperatingPoint>> {
        let Parameters { reactive_limits, tap_control: tap_changers, solver, .. } = *self.parameters;
        let (scenario, controls) = (self.scenario(dispatch.when), Controls { reactive_limits, tap_changers });
        for (is_on, columns) in [
            (reactive_limits, &["generators.q_min_mvar", "generators.q_max_mvar"][..]),
            (tap_changers, &["branches.tap_v_pu"]),
        ] {
            self.note(if is_on && flow == FlowModel::Ac { columns } else { &[] });
        }
        self.model.solved(Recipe { dispatch, scenario, flow, solver, controls })
    }
}
