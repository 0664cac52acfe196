//! One solved scenario of a circuit.

use std::sync::Arc;

use crate::circuit::{Circuit, Role};
use crate::dc::{self, Dc};
use crate::model::{Branch, Control, Scenario};
use crate::newton::{Divergence, LinearSolve, Newton};
use crate::{BASE_MVA, Complex, lu, magnitude, polar};

/// From a poor first guess, Newton's method can stray for a while and still arrive.
const BASE_PATIENCE: usize = 10;
/// From the base solution, a case that has a solution closes in steadily. One that has none is not
/// left to wander to a false one.
const CASE_PATIENCE: usize = 4;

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
    /// Newton's method did not converge.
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
    /// A DC flow needs a reactance on every branch.
    #[error("branch {0:?} has no reactance, which a DC flow needs: give it one, or use an AC flow")]
    NoReactance(String),
    /// Reactances cancel, so that the DC equations do not fix the angles.
    #[error("the DC equations are singular: look for reactances that cancel each other")]
    Singular,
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
    /// The larger apparent power of the two ends.
    pub fn mva(&self) -> f64 {
        let from = magnitude(Complex::new(self.p_from_mw, self.q_from_mvar));
        from.max(magnitude(Complex::new(self.p_to_mw, self.q_to_mvar)))
    }
}

/// The unknowns of a power flow, by bus.
#[derive(Clone)]
pub(crate) enum Solution {
    Ac { voltage_pu: Vec<Complex> },
    Dc { angle_rad: Vec<f64> },
}

/// A converged power flow of the intact network.
pub struct State {
    circuit: Arc<Circuit>,
    scenario: Scenario,
    load_mva: Vec<Complex>,
    generation_mva: Vec<Complex>,
    pub(crate) injection_pu: Vec<Complex>,
    pub(crate) solution: Solution,
    flows: Vec<BranchFlow>,
    flow_mva: Vec<f64>,
}

impl State {
    /// Solves a scenario.
    pub fn solve(circuit: Arc<Circuit>, scenario: Scenario, model: FlowModel) -> Result<Self, FlowError> {
        let network = circuit.network();
        let mut load_mva = vec![Complex::ZERO; network.buses.len()];
        let mut generation_mva = load_mva.clone();
        for (load, &bus) in network.loads.iter().zip(&circuit.load_buses) {
            let (p_mw, q_mvar) = scenario.load_mw_mvar(load);
            load_mva[bus] += Complex::new(p_mw, q_mvar);
        }
        for (unit, &bus) in network.generators.iter().zip(&circuit.generator_buses) {
            if unit.control != Control::Slack {
                let (p_mw, q_mvar) = scenario.generation_mw_mvar(unit);
                generation_mva[bus] += Complex::new(p_mw, q_mvar);
            }
        }
        let injection_pu: Vec<_> =
            generation_mva.iter().zip(&load_mva).map(|(made, used)| (made - used) / BASE_MVA).collect();
        let solution = match model {
            FlowModel::Ac => solve_ac(&circuit, &injection_pu).map_err(|closest| FlowError::Diverged {
                scenario: scenario.name(),
                iterations: closest.iterations,
                bus: network.buses[closest.bus].id.clone(),
                mismatch_mva: closest.mismatch_pu * BASE_MVA,
            })?,
            FlowModel::Dc => solve_dc(&circuit, &injection_pu)?,
        };
        let flows = solution.flows(&circuit, None);
        let flow_mva = flows.iter().map(BranchFlow::mva).collect();
        Ok(Self { circuit, scenario, load_mva, generation_mva, injection_pu, solution, flows, flow_mva })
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
        self.circuit.is_live(bus).then(|| match &self.solution {
            Solution::Ac { voltage_pu } => {
                let v = voltage_pu[bus];
                (magnitude(v), libm::atan2(v.im, v.re).to_degrees())
            }
            Solution::Dc { angle_rad } => (1.0, angle_rad[bus].to_degrees()),
        })
    }

    /// The sum of a bus's loads.
    pub fn load_mw_mvar(&self, bus: usize) -> (f64, f64) {
        (self.load_mva[bus].re, self.load_mva[bus].im)
    }

    /// The sum of a bus's generators, slacks aside.
    pub fn generation_mw(&self, bus: usize) -> f64 {
        self.generation_mva[bus].re
    }

    /// Each branch's flow in a changed network, by one full solve from this state.
    pub(crate) fn solve_case(
        &self,
        injection_pu: &[Complex],
        outage: Option<usize>,
        linear_solve: LinearSolve,
    ) -> Option<Vec<BranchFlow>> {
        let circuit = self.circuit();
        let mut solution = self.solution.clone();
        match &mut solution {
            Solution::Ac { voltage_pu } => {
                Newton { circuit, injection_pu, outage, patience: CASE_PATIENCE, linear_solve }
                    .solve(voltage_pu)
                    .ok()?;
            }
            Solution::Dc { angle_rad } => Dc::new(circuit).solve(injection_pu, outage, angle_rad)?,
        }
        Some(solution.flows(circuit, outage))
    }
}

impl Solution {
    fn flows(&self, circuit: &Circuit, outage: Option<usize>) -> Vec<BranchFlow> {
        let mut flows = vec![BranchFlow::default(); circuit.network().branches.len()];
        for link in circuit.links_without(outage) {
            let [from, to] = match self {
                Self::Ac { voltage_pu } => link.framed(voltage_pu).map(|terms| (terms[0] + terms[1]).conj()),
                Self::Dc { angle_rad } => {
                    let flow_pu = Dc::new(circuit).flow_pu(link, angle_rad);
                    [flow_pu.into(), (-flow_pu).into()]
                }
            }
            .map(|power_pu| power_pu * BASE_MVA);
            flows[link.branch] =
                BranchFlow { p_from_mw: from.re, q_from_mvar: from.im, p_to_mw: to.re, q_to_mvar: to.im };
        }
        flows
    }
}

fn given_angles_rad(circuit: &Circuit) -> Vec<f64> {
    circuit.network().buses.iter().map(|bus| bus.start_va_deg.unwrap_or(0.0).to_radians()).collect()
}

fn solve_dc(circuit: &Circuit, injection_pu: &[Complex]) -> Result<Solution, FlowError> {
    let mut live = circuit.links.iter().map(|link| &circuit.network().branches[link.branch]);
    if let Some(branch) = live.find(|branch| dc::susceptance_pu(branch).abs() > 1e12) {
        return Err(FlowError::NoReactance(branch.id.clone()));
    }
    let mut angle_rad = given_angles_rad(circuit);
    Dc::new(circuit).solve(injection_pu, None, &mut angle_rad).ok_or(FlowError::Singular)?;
    Ok(Solution::Dc { angle_rad })
}

/// Tries each first guess in turn: the file's own, DC angles, and DC angles with no load. The last
/// is a flat start that follows phase shifts.
fn solve_ac(circuit: &Circuit, injection_pu: &[Complex]) -> Result<Solution, Divergence> {
    let buses = &circuit.network().buses;
    let dc_angles_rad = |injection_pu: &[Complex]| {
        // The impedance's size stands in for the reactance, which may be 0.
        let susceptance = |branch: &Branch| branch.x_pu.signum() / magnitude(Complex::new(branch.r_pu, branch.x_pu));
        let mut angle_rad = given_angles_rad(circuit);
        Dc { circuit, susceptance }.solve(injection_pu, None, &mut angle_rad);
        angle_rad
    };
    let attempt = |angle_rad: Vec<f64>, use_given: bool| {
        let start = |(bus, angle_rad): (usize, f64)| match circuit.roles[bus] {
            Role::Pv(v_pu) | Role::Slack(v_pu) => polar(v_pu, angle_rad),
            Role::Pq => polar(buses[bus].start_vm_pu.filter(|_| use_given).unwrap_or(1.0), angle_rad),
        };
        let mut voltage_pu: Vec<_> = angle_rad.into_iter().enumerate().map(start).collect();
        let newton = Newton { circuit, injection_pu, outage: None, patience: BASE_PATIENCE, linear_solve: lu::solve };
        newton.solve(&mut voltage_pu)?;
        // Small differences are taken from this state, so it is polished to rounding.
        newton.solve(&mut voltage_pu)?;
        Ok(Solution::Ac { voltage_pu })
    };
    let has_start = circuit.node_buses.iter().any(|&bus| buses[bus].start_va_deg.is_some());
    if has_start && let Ok(solution) = attempt(given_angles_rad(circuit), true) {
        return Ok(solution);
    }
    attempt(dc_angles_rad(injection_pu), false).or_else(|first: Divergence| {
        attempt(dc_angles_rad(&vec![Complex::ZERO; buses.len()]), false).map_err(|_| first)
    })
}
