//! One solved scenario of a circuit.

use std::sync::Arc;

use crate::algebra::voltage::Voltage;
use crate::cases::solver::SolverKind;
use crate::circuit::angles;
use crate::circuit::cut::Cut;
use crate::circuit::switching::Switching;
use crate::circuit::{Circuit, Link};
use crate::flow::dc::Dc;
use crate::flow::newton::{Effort, Newton, Start};
use crate::flow::start;
use crate::network::model::{Control, Scenario};
use crate::{BASE_MVA, Complex, magnitude};

/// Each closing that is tried alone takes a full solve, so an outage with more is left with none.
const MOST_CLOSED_IN_TURN: usize = 100;

/// Which power-flow equations to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FlowModel {
    /// The full equations.
    Ac,
    /// Real power only, without losses, at 1 pu.
    Dc,
}

/// Why a scenario has no solution.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FlowError {
    /// Neither Newton's method nor continuation found a solution, other than a collapsed one.
    #[error(
        "the {scenario} scenario did not converge after {iterations} iterations: the mismatch is worst at bus \
         {bus:?}, {mismatch_mva:.3} MVA at the closest. Check the loads and impedances near it, and their units"
    )]
    Diverged {
        /// The scenario's name.
        scenario: &'static str,
        /// How many were taken.
        iterations: usize,
        /// The id of the bus with the worst mismatch.
        bus: String,
        /// That mismatch, in the iterate that came closest.
        mismatch_mva: f64,
    },
    /// Never returned: a DC flow takes a branch with no reactance as a closed switch.
    #[error("branch {0:?} has no reactance, which a DC flow needs: give it one, or use an AC flow")]
    NoReactance(String),
    /// Reactances cancel, so that the DC equations do not fix the angles.
    #[error("the DC equations are singular: look for reactances that cancel each other")]
    Singular,
    /// Taps and reactive limits went on moving in the scenario of this name.
    #[error("the tap changers and reactive limits of the {0} scenario do not settle")]
    Unsettled(&'static str),
}

/// The power into a branch at each end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BranchFlow {
    /// Real power into the `from` end.
    pub p_from_mw: f64,
    /// Reactive power into the `from` end.
    pub q_from_mvar: f64,
    /// Real power into the `to` end.
    pub p_to_mw: f64,
    /// Reactive power into the `to` end.
    pub q_to_mvar: f64,
}

impl BranchFlow {
    /// MW and MVAr into the `from` end, and into the `to` end.
    pub fn ends(&self) -> [[f64; 2]; 2] {
        [[self.p_from_mw, self.q_from_mvar], [self.p_to_mw, self.q_to_mvar]]
    }

    /// The larger apparent power of the two ends.
    pub fn mva(&self) -> f64 {
        let from = magnitude(Complex::new(self.p_from_mw, self.q_from_mvar));
        from.max(magnitude(Complex::new(self.p_to_mw, self.q_to_mvar)))
    }
}

/// What each bus takes and gives, in MW and MVAr.
#[derive(Clone, Debug, PartialEq)]
pub struct Powers {
    /// The sum of each bus's loads.
    pub load: Vec<[f64; 2]>,
    /// The sum of each bus's generators, slacks aside.
    pub generation: Vec<[f64; 2]>,
}

impl Powers {
    /// Those of a scenario.
    pub fn of(circuit: &Circuit, scenario: Scenario) -> Self {
        let network = circuit.network();
        Self::summing(
            circuit,
            |load| scenario.load_mw_mvar(&network.loads[load]),
            |unit| scenario.generation_mw_mvar(&network.generators[unit]),
        )
    }

    /// From the power of each load and of each generator, by index.
    pub fn summing(
        circuit: &Circuit,
        load: impl Fn(usize) -> [f64; 2],
        generation: impl Fn(usize) -> [f64; 2],
    ) -> Self {
        let mut powers =
            Self { load: vec![[0.0; 2]; circuit.roles.len()], generation: vec![[0.0; 2]; circuit.roles.len()] };
        let add = |sum: &mut [f64; 2], [p_mw, q_mvar]: [f64; 2]| *sum = [sum[0] + p_mw, sum[1] + q_mvar];
        circuit.load_buses.iter().enumerate().for_each(|(place, &bus)| add(&mut powers.load[bus], load(place)));
        for (unit, &bus) in circuit.generator_buses.iter().enumerate() {
            if circuit.network().generators[unit].control != Control::Slack {
                add(&mut powers.generation[bus], generation(unit));
            }
        }
        powers
    }

    pub(crate) fn injection_pu(&self) -> Vec<Complex> {
        self.generation
            .iter()
            .zip(&self.load)
            .map(|(made, used)| Complex::new(made[0] - used[0], made[1] - used[1]) / BASE_MVA)
            .collect()
    }
}

/// A converged power flow.
#[derive(Clone)]
pub struct State {
    circuit: Arc<Circuit>,
    scenario: Scenario,
    powers: Powers,
    pub(crate) cut: Cut,
    model: FlowModel,
    /// By bus. In DC only the angles count.
    pub(crate) voltages: Vec<Voltage>,
    flows: Vec<BranchFlow>,
    flow_mva: Vec<f64>,
}

impl State {
    /// Solves a scenario of the intact network.
    pub fn solve(circuit: Arc<Circuit>, scenario: Scenario, model: FlowModel) -> Result<Self, FlowError> {
        let powers = Powers::of(&circuit, scenario);
        Self::solve_for(circuit, scenario, powers, model)
    }

    /// The same, with other powers than the scenario's own.
    pub fn solve_for(
        circuit: Arc<Circuit>,
        scenario: Scenario,
        powers: Powers,
        model: FlowModel,
    ) -> Result<Self, FlowError> {
        let (injection_pu, cut) = (powers.injection_pu(), Cut::default());
        let voltages = match model {
            FlowModel::Ac => Newton { circuit: &circuit, cut: &cut, effort: Effort::EXACT }
                .solve_base(&injection_pu)
                .map_err(|closest| FlowError::Diverged {
                scenario: scenario.name(),
                iterations: closest.iterations,
                bus: circuit.network().buses[closest.bus].id.clone(),
                mismatch_mva: closest.mismatch_pu * BASE_MVA,
            })?,
            FlowModel::Dc => start::solve_dc(&circuit, &injection_pu).ok_or(FlowError::Singular)?,
        };
        Ok(Self::new(circuit, scenario, powers, cut, model, voltages))
    }

    fn new(
        circuit: Arc<Circuit>,
        scenario: Scenario,
        powers: Powers,
        cut: Cut,
        model: FlowModel,
        voltages: Vec<Voltage>,
    ) -> Self {
        let flows = flows(&circuit, &cut, model, &voltages);
        let flow_mva = flows.iter().map(BranchFlow::mva).collect();
        Self { circuit, scenario, powers, cut, model, voltages, flows, flow_mva }
    }

    pub(crate) fn with_solution(&self, powers: Powers, cut: Cut, voltages: Vec<Voltage>) -> Self {
        Self::new(self.circuit.clone(), self.scenario, powers, cut, self.model, voltages)
    }

    /// The same circuit with other powers and an outage's [moves](Circuit::closing), by a full solve from this state.
    /// `None` if it has no solution.
    pub fn changed(&self, powers: Powers, outage: &[usize], kind: SolverKind) -> Option<Self> {
        let effort = if kind == SolverKind::Fast { Effort::FAST } else { Effort::PLAIN };
        Some(self.switched(powers, &Switching::new(self.circuit(), outage), effort)?.0)
    }

    /// The same, with the branches that had to be left open. If the closings have no solution together, they are made one
    /// at a time, so that a back-feed which collapses does not undo a sound one. They go by id, and so by no order of rows.
    pub(crate) fn switched(&self, powers: Powers, switching: &Switching, effort: Effort) -> Option<(Self, Vec<usize>)> {
        if let Some(state) = self.all_closed(&powers, switching, effort) {
            return Some((state, Vec::new()));
        }
        let (mut waiting, mut made, mut state) = (switching.closed.clone(), Vec::new(), None);
        if waiting.len() > MOST_CLOSED_IN_TURN {
            waiting.clear();
        }
        waiting.sort_by_key(|&branch| &self.circuit.network().branches[branch].id);
        // A closing that reaches no slack yet waits for the one that feeds it.
        let next = |made: &[usize], waiting: &[usize]| {
            let with = |branch| switching.closing_only(&self.circuit, made.iter().copied().chain([branch]));
            waiting.iter().map(|&branch| with(branch)).enumerate().find(|(_, trial)| trial.closed.len() > made.len())
        };
        while let Some((place, trial)) =
            next(&made, &waiting).filter(|(_, trial)| trial.closed.len() < switching.closed.len())
        {
            waiting.remove(place);
            if let Some(solved) = self.all_closed(&powers, &trial, effort) {
                (made, state) = (trial.closed, Some(solved));
            }
        }
        let left_open = switching.closed.iter().copied().filter(|branch| !made.contains(branch)).collect();
        Some((state.or_else(|| self.opened(powers, &switching.opened, effort))?, left_open))
    }

    /// A state of another circuit, in which the moves are made. `None` if they close nothing, or it has no solution.
    fn all_closed(&self, powers: &Powers, switching: &Switching, effort: Effort) -> Option<Self> {
        let circuit = (!switching.closed.is_empty()).then(|| Arc::new(self.circuit.switched(switching)))?;
        let (injection_pu, cut, mut start) = (powers.injection_pu(), Cut::default(), self.voltages.clone());
        // A bus may now be fed through other vector groups.
        for (bus, voltage) in start.iter_mut().enumerate() {
            voltage.shift(0.0, circuit.angles().nominal_rad(bus) - self.circuit.angles().nominal_rad(bus));
        }
        let voltages = match self.model {
            FlowModel::Ac => Newton { circuit: &circuit, cut: &cut, effort }.solve_switched(&injection_pu, &start),
            FlowModel::Dc => Dc::new(&circuit).solve(&injection_pu, &cut, effort, start),
        }?;
        Some(Self::new(circuit, self.scenario, powers.clone(), cut, self.model, voltages))
    }

    pub(crate) fn opened(&self, powers: Powers, outage: &[usize], effort: Effort) -> Option<Self> {
        let (circuit, injection_pu, cut) = (self.circuit(), powers.injection_pu(), Cut::new(self.circuit(), outage));
        let start = if cut == self.cut { Start::Working } else { Start::Guess };
        let voltages = match self.model {
            FlowModel::Ac => Newton { circuit, cut: &cut, effort }.solve_near(&injection_pu, &self.voltages, start),
            FlowModel::Dc => Dc::new(circuit).solve(&injection_pu, &cut, effort, self.voltages.clone()),
        }?;
        Some(self.with_solution(powers, cut, voltages))
    }

    /// The intact circuit with other powers, which may be far from these.
    pub fn with_powers(&self, powers: Powers, kind: SolverKind) -> Result<Self, FlowError> {
        self.changed(powers.clone(), &[], kind)
            .map_or_else(|| Self::solve_for(self.circuit.clone(), self.scenario, powers, self.model()), Ok)
    }

    /// Which equations were solved.
    pub fn model(&self) -> FlowModel {
        self.model
    }

    /// The circuit that was solved.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// The scenario that was solved.
    pub fn scenario(&self) -> Scenario {
        self.scenario
    }

    /// Each branch's power at both ends.
    pub fn flows(&self) -> &[BranchFlow] {
        &self.flows
    }

    /// Each branch's flow, F: see [`BranchFlow::mva`].
    pub fn flow_mva(&self) -> &[f64] {
        &self.flow_mva
    }

    /// A bus's voltage magnitude and angle. A dead bus has none.
    pub fn voltage_pu_deg(&self, bus: usize) -> Option<(f64, f64)> {
        let (vm_pu, va_deg) = (self.voltages[bus].magnitude_pu(), self.voltages[bus].angle_rad().to_degrees());
        let va_deg = if self.model == FlowModel::Ac { angles::within_turn(va_deg, 0.0) } else { va_deg };
        self.circuit.is_live(bus).then_some((vm_pu, va_deg))
    }

    /// What it was solved for.
    pub fn powers(&self) -> &Powers {
        &self.powers
    }

    /// By bus, what is given beyond [`Self::powers`]: a slack's power, and the MVAr that holds a voltage.
    pub fn balancing_mw_mvar(&self) -> Vec<[f64; 2]> {
        let of_bus = |(bus, injection_pu): (usize, Complex)| {
            let vm_pu = self.voltage_pu_deg(bus).map_or(0.0, |(vm_pu, _)| vm_pu);
            let power_mva = (self.circuit.shunt_pu(bus).conj() * vm_pu * vm_pu - injection_pu) * BASE_MVA;
            [power_mva.re, power_mva.im]
        };
        let mut balancing: Vec<_> = self.powers.injection_pu().into_iter().enumerate().map(of_bus).collect();
        for (branch, flow) in self.flows.iter().enumerate() {
            for (bus, [p_mw, q_mvar]) in self.circuit.ends(branch).into_iter().zip(flow.ends()) {
                balancing[bus] = [balancing[bus][0] + p_mw, balancing[bus][1] + q_mvar];
            }
        }
        balancing
    }
}

fn flows(circuit: &Circuit, cut: &Cut, model: FlowModel, voltages: &[Voltage]) -> Vec<BranchFlow> {
    let mut flows = vec![BranchFlow::default(); circuit.network().branches.len()];
    let mut set = |link: &Link, powers_pu: [Complex; 2]| {
        let [from, to] =
            if cut.spares(link) { powers_pu.map(|power_pu| power_pu * BASE_MVA) } else { Default::default() };
        flows[link.branch] = BranchFlow { p_from_mw: from.re, q_from_mvar: from.im, p_to_mw: to.re, q_to_mvar: to.im };
    };
    match model {
        FlowModel::Ac => circuit.each_link_at(voltages, |link, at| set(link, at.current_pu.map(|g| g.conj()))),
        FlowModel::Dc => circuit.links.iter().for_each(|link| {
            let flow_pu = Dc::new(circuit).flow_pu(link, voltages);
            set(link, [flow_pu.into(), (-flow_pu).into()]);
        }),
    }
    flows
}
