//! A dispatch once it is solved, with its taps and reactive limits where they settled.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use headroom_grid::{
    Circuit, Control, Controls, FlowError, FlowModel, Powers, Scenario, Settings, Simd, Solver, SolverKind, State,
};

use super::{Dispatch, Inputs, Power, Row, When};
use crate::results::{Side, Unit};

/// All that an operating point depends on, besides the network.
#[derive(Clone, PartialEq)]
pub(super) struct Recipe {
    pub(super) dispatch: Dispatch,
    pub(super) scenario: Scenario,
    pub(super) flow: FlowModel,
    pub(super) solver: SolverKind,
    pub(super) controls: Controls,
}

/// One scenario or period of a run: each load's and generator's power, and the solved state.
pub(crate) struct OperatingPoint {
    /// What results call it.
    pub(crate) name: String,
    dispatch: Dispatch,
    state: State,
    kind: SolverKind,
    /// Made when it is first asked for, since most periods need none.
    solver: OnceLock<Solver>,
    pub(super) settings: Settings,
    /// The generators that stopped at a limit, each with its MVAr.
    limited: Arc<[(usize, f64)]>,
}

impl OperatingPoint {
    /// Solves a dispatch with the controls acting.
    pub(super) fn settle(original: &Arc<Circuit>, recipe: Recipe) -> Result<Self, FlowError> {
        let Recipe { dispatch, scenario, flow, solver, controls } = recipe;
        // Each round of the controls has a circuit of its own, with the MVAr of the generators that hold a voltage.
        let in_round = |circuit: &Circuit| {
            dispatch.clone().changed(Side::Generation, |unit, power| {
                match original.network().generators[unit].control {
                    Control::Voltage => {
                        Power { q_mvar: scenario.generation_mw_mvar(&circuit.network().generators[unit])[1], ..power }
                    }
                    _ => power,
                }
            })
        };
        let solve_still = |circuit: Arc<Circuit>| {
            let powers = in_round(&circuit).summed(&circuit);
            State::solve_for(circuit, scenario, powers, flow)
        };
        let (state, settings) = State::solve_controlled(original.clone(), controls, solve_still)?;
        let limited = settings.generators.iter().filter(|setting| setting.status != "regulating");
        let limited = limited.map(|setting| (setting.index, setting.value)).collect();
        let (name, dispatch) = (dispatch.when.name().into(), in_round(state.circuit()));
        Ok(Self { name, dispatch, state, kind: solver, solver: OnceLock::new(), settings, limited })
    }

    fn derived(&self, dispatch: Dispatch, state: State) -> Self {
        let (solver, settings) = Default::default();
        Self {
            name: self.name.clone(),
            dispatch,
            state,
            kind: self.kind,
            solver,
            settings,
            limited: self.limited.clone(),
        }
    }

    /// Another dispatch, with the controls left where they are here.
    pub(crate) fn redispatched(&self, dispatch: Dispatch) -> Result<Self, FlowError> {
        self.redispatched_by(dispatch, self.kind)
    }

    /// The same, by either solver.
    pub(crate) fn redispatched_by(&self, dispatch: Dispatch, kind: SolverKind) -> Result<Self, FlowError> {
        let dispatch = self.within_limits(dispatch);
        let state = self.state.with_powers(dispatch.summed(self.state.circuit()), kind)?;
        Ok(self.derived(dispatch, state))
    }

    fn within_limits(&self, mut dispatch: Dispatch) -> Dispatch {
        self.limited.iter().for_each(|&(unit, q_mvar)| dispatch[Side::Generation][unit].q_mvar = q_mvar);
        dispatch
    }

    /// What [`Self::redispatched`] would solve for.
    pub(crate) fn powers_of(&self, dispatch: Dispatch) -> Powers {
        self.within_limits(dispatch).summed(self.state.circuit())
    }

    /// With each load changed by a function of its place and its power.
    pub(crate) fn with_loads(&self, change: impl Fn(usize, Power) -> Power) -> Result<Self, FlowError> {
        self.redispatched(self.dispatch.clone().changed(Side::Demand, change))
    }

    /// What that would solve for.
    pub(crate) fn powers_with_loads(&self, change: impl Fn(usize, Power) -> Power) -> Powers {
        self.powers_of(self.dispatch.clone().changed(Side::Demand, change))
    }

    /// One of its outages with other powers, by a full solve from that outage's own state. `None` if it has no solution.
    pub(crate) fn outage_with_powers(&self, outage: &[usize], powers: Powers) -> Option<State> {
        self.state.changed(self.state.powers().clone(), outage, self.kind)?.changed(powers, outage, self.kind)
    }

    pub(crate) fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn when(&self) -> When {
        self.dispatch.when
    }

    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    /// What solves outages and steps about it.
    pub(crate) fn solver(&self) -> &Solver {
        self.solver.get_or_init(|| Solver::new(self.state.clone(), self.kind, Simd::detect()))
    }

    pub(crate) fn is_dc(&self) -> bool {
        self.state.model() == FlowModel::Dc
    }

    /// F.
    pub(crate) fn flow_mva(&self, branch: usize) -> f64 {
        self.state.flow_mva()[branch]
    }

    /// That of a step in it: kVA, or kW in DC.
    pub(crate) fn unit(&self) -> Unit {
        if self.is_dc() { Unit::Kw } else { Unit::Kva }
    }

    /// The sum of a row's loads, or of its generators but for slacks. The MVAr that hold a voltage are in
    /// [`Self::outputs`] alone.
    pub(crate) fn power(&self, row: Row) -> Power {
        let Powers { load, generation } = self.state.powers();
        if row.side == Side::Demand { load[row.bus] } else { generation[row.bus] }.into()
    }

    /// What a row is charged on, in [`Self::unit`].
    pub(crate) fn size(&self, row: Row) -> f64 {
        self.power(row).size(row.side, self.unit())
    }

    /// What each load takes and each generator gives. The slacks at a bus give equal parts of its balance, and so do
    /// the generators that hold the voltage of a busbar.
    pub(crate) fn outputs(&self, inputs: Inputs<'_>) -> Dispatch {
        let (circuit, balancing) = (self.state.circuit(), self.state.balancing_mw_mvar());
        let (units, buses, busbars) = (&circuit.network().generators, circuit.generator_buses(), inputs.busbars());
        // Beside a slack, a generator that would hold the voltage has nothing to do.
        let balances = |unit: usize| {
            units[unit].control == if circuit.is_slack(buses[unit]) { Control::Slack } else { Control::Voltage }
        };
        let team = |bus: usize| if circuit.is_slack(bus) { (bus, true) } else { (busbars[bus], false) };
        let (mut teams, mut counted) = (BTreeMap::<_, (Power, f64)>::new(), BTreeSet::new());
        for unit in (0..units.len()).filter(|&unit| units[unit].control != Control::Fixed) {
            let (needed, count) = teams.entry(team(buses[unit])).or_default();
            *count += f64::from(balances(unit));
            if counted.insert(buses[unit]) {
                *needed = *needed + balancing[buses[unit]].into();
            }
            if units[unit].control == Control::Voltage {
                needed.q_mvar += self.dispatch[Side::Generation][unit].q_mvar;
            }
        }
        self.dispatch.clone().changed(Side::Generation, |unit, power| {
            let (Power { p_mw, q_mvar }, count) = teams.get(&team(buses[unit])).copied().unwrap_or_default();
            match units[unit].control {
                Control::Slack => Power { p_mw: p_mw / count, q_mvar: q_mvar / count },
                Control::Voltage => {
                    Power { q_mvar: if balances(unit) && !self.is_dc() { q_mvar / count } else { 0.0 }, ..power }
                }
                Control::Fixed => power,
            }
        })
    }
}
