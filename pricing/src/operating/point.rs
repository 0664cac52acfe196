//! A dispatch once it is solved, with its taps and reactive limits where they settled.

use std::sync::{Arc, OnceLock};

use headroom_grid::{
    Circuit, Control, Controls, FlowError, FlowModel, Powers, Scenario, Settings, Simd, Solver, SolverKind, State,
};

use super::{Dispatch, Power, Row, When};
use crate::results::{Side, Sides, Unit};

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
}

impl OperatingPoint {
    /// Solves a dispatch with the controls acting.
    pub(super) fn settle(original: &Arc<Circuit>, recipe: Recipe) -> Result<Self, FlowError> {
        let Recipe { dispatch, scenario, flow, solver, controls } = recipe;
        // Each round of the controls has a circuit of its own, which holds the MVAr of a generator at a limit.
        let solve_still = |circuit: Arc<Circuit>| {
            let q_mvar =
                |circuit: &Circuit, unit: usize| scenario.generation_mw_mvar(&circuit.network().generators[unit])[1];
            let round = dispatch.clone().changed(Side::Generation, |unit, power| {
                match original.network().generators[unit].control {
                    Control::Voltage => {
                        Power { q_mvar: q_mvar(&circuit, unit) + (power.q_mvar - q_mvar(original, unit)), ..power }
                    }
                    _ => power,
                }
            });
            let powers = round.summed(&circuit);
            State::solve_for(circuit, scenario, powers, flow)
        };
        let (state, settings) = State::solve_controlled(original.clone(), controls, solve_still)?;
        Ok(Self { name: dispatch.when.name().into(), dispatch, state, kind: solver, solver: OnceLock::new(), settings })
    }

    fn derived(&self, dispatch: Dispatch, state: State) -> Self {
        let (solver, settings) = Default::default();
        Self { name: self.name.clone(), dispatch, state, kind: self.kind, solver, settings }
    }

    /// Another dispatch, with the controls left where they are here.
    pub(crate) fn redispatched(&self, dispatch: Dispatch) -> Result<Self, FlowError> {
        self.redispatched_by(dispatch, self.kind)
    }

    /// The same, by either solver.
    pub(crate) fn redispatched_by(&self, dispatch: Dispatch, kind: SolverKind) -> Result<Self, FlowError> {
        let state = self.state.with_powers(dispatch.summed(self.state.circuit()), kind)?;
        Ok(self.derived(dispatch, state))
    }

    /// With each load changed by a function of its place and its power.
    pub(crate) fn with_loads(&self, change: impl Fn(usize, Power) -> Power) -> Result<Self, FlowError> {
        let dispatch = self.dispatch.clone().changed(Side::Demand, change);
        let state = self.state.with_powers(self.powers_with(&dispatch), self.kind)?;
        Ok(self.derived(dispatch, state))
    }

    /// The same in one of this point's outages, from that outage's own state. `None` if it has no solution.
    pub(crate) fn outage_with_loads(
        &self,
        (outage, state): (&[usize], &State),
        change: impl Fn(usize, Power) -> Power,
    ) -> Option<State> {
        state.changed(self.powers_with(&self.dispatch.clone().changed(Side::Demand, change)), outage, self.kind)
    }

    fn powers_with(&self, loads: &Dispatch) -> Powers {
        Powers { load: loads.summed(self.state.circuit()).load, ..self.state.powers().clone() }
    }

    /// With more power on one row. `None` if it has no solution.
    pub(crate) fn with_more(&self, row: Row, power: Power) -> Option<Self> {
        let mut powers = self.state.powers().clone();
        let sum = &mut if row.side == Side::Demand { &mut powers.load } else { &mut powers.generation }[row.bus];
        *sum = (Power::from(*sum) + power).into();
        Some(self.derived(self.dispatch.clone(), self.state.changed(powers, &[], self.kind)?))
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

    /// The sum of a row's loads, or of its generators but for slacks.
    pub(crate) fn power(&self, row: Row) -> Power {
        let Powers { load, generation } = self.state.powers();
        if row.side == Side::Demand { load[row.bus] } else { generation[row.bus] }.into()
    }

    /// What a row is charged on, in [`Self::unit`].
    pub(crate) fn size(&self, row: Row) -> f64 {
        self.power(row).size(row.side, self.unit())
    }

    /// What each load takes and each generator gives. The slacks at a bus give equal parts of its balance.
    pub(crate) fn outputs(&self) -> Sides<Vec<Power>> {
        let (circuit, balancing) = (self.state.circuit(), self.state.balancing_mw_mvar());
        let units = circuit.network().generators.iter().zip(circuit.generator_buses()).enumerate();
        let slacks: Vec<_> = units.filter(|(_, (unit, _))| unit.control == Control::Slack).collect();
        let (mut outputs, mut counts) = (self.dispatch.powers.clone(), vec![0.0; balancing.len()]);
        slacks.iter().for_each(|&(_, (_, &bus))| counts[bus] += 1.0);
        for (unit, (_, &bus)) in slacks {
            outputs.generation[unit] = balancing[bus].map(|part| part / counts[bus]).into();
        }
        outputs
    }
}
