//! Solving a power flow with no solved state to start from.

use crate::circuit::{Circuit, Role};
use crate::cut::Cut;
use crate::dc::{self, Dc};
use crate::model::Branch;
use crate::newton::{Divergence, Newton};
use crate::state::{FlowError, Solution};
use crate::{Complex, lu, magnitude, polar};

/// From a poor first guess, Newton's method can stray for a while and still arrive.
const PATIENCE: usize = 10;
/// Vector groups shift by multiples of this. What is left over is a phase shifter's doing.
const CLOCK_HOUR_DEG: f64 = 30.0;

/// Each bus's angle with no load: an island's first slack's, shifted by the vector groups on the way.
fn nominal_angles_deg(circuit: &Circuit) -> Vec<f64> {
    let network = circuit.network();
    let mut angles_deg = vec![None; network.buses.len()];
    for slack in (0..angles_deg.len()).filter(|&bus| matches!(circuit.roles[bus], Role::Slack(_))) {
        let mut front = vec![(slack, network.buses[slack].start_va_deg.unwrap_or(0.0))];
        while let Some((bus, angle_deg)) = front.pop() {
            if angles_deg[bus].is_none() {
                angles_deg[bus] = Some(angle_deg);
                front.extend(circuit.topology.incident(bus).iter().map(|&branch| {
                    let ([from, to], shift_deg) = (circuit.ends(branch), group_shift_deg(&network.branches[branch]));
                    if bus == from { (to, angle_deg - shift_deg) } else { (from, angle_deg + shift_deg) }
                }));
            }
        }
    }
    angles_deg.into_iter().map(Option::unwrap_or_default).collect()
}

fn group_shift_deg(branch: &Branch) -> f64 {
    (branch.shift_deg / CLOCK_HOUR_DEG).round() * CLOCK_HOUR_DEG
}

/// A branch's shift, in whichever turn suits the nominal angles: round a loop, 330° is the same as -30°.
pub(crate) fn unwound_shifts_rad(circuit: &Circuit) -> Vec<f64> {
    let branches = &circuit.network().branches;
    let angles_deg =
        if branches.iter().any(|branch| branch.shift_deg != 0.0) { nominal_angles_deg(circuit) } else { Vec::new() };
    let unwound = |(at, branch): (usize, &Branch)| {
        let [from, to] = circuit.ends(at).map(|bus| angles_deg.get(bus).copied().unwrap_or(0.0));
        (branch.shift_deg + 360.0 * ((from - to - branch.shift_deg) / 360.0).round()).to_radians()
    };
    branches.iter().enumerate().map(unwound).collect()
}

/// The angles that the network gives, in the turn nearest the nominal ones, or else those.
fn given_angles_rad(circuit: &Circuit) -> Vec<f64> {
    let angle = |(bus, nominal_deg): (&crate::Bus, f64)| {
        bus.start_va_deg
            .map_or(nominal_deg, |given_deg| given_deg + 360.0 * ((nominal_deg - given_deg) / 360.0).round())
            .to_radians()
    };
    circuit.network().buses.iter().zip(nominal_angles_deg(circuit)).map(angle).collect()
}

pub(crate) fn solve_dc(circuit: &Circuit, injection_pu: &[Complex]) -> Result<Solution, FlowError> {
    let mut live = circuit.links.iter().map(|link| &circuit.network().branches[link.branch]);
    if let Some(branch) = live.find(|branch| dc::susceptance_pu(branch).abs() > 1e12) {
        return Err(FlowError::NoReactance(branch.id.clone()));
    }
    let mut angle_rad = given_angles_rad(circuit);
    Dc::new(circuit).solve(injection_pu, &Cut::default(), lu::solve, &mut angle_rad).ok_or(FlowError::Singular)?;
    Ok(Solution::Dc { angle_rad })
}

/// Tries each first guess in turn: the file's own, DC angles, and DC angles with no load. The last
/// is a flat start that follows phase shifts.
pub(crate) fn solve_ac(circuit: &Circuit, injection_pu: &[Complex]) -> Result<Solution, Divergence> {
    let (buses, cut) = (&circuit.network().buses, &Cut::default());
    let dc_angles_rad = |injection_pu: &[Complex]| {
        // The impedance's size stands in for the reactance, which may be 0.
        let susceptance = |branch: &Branch| branch.impedance_pu().im.signum() / magnitude(branch.impedance_pu());
        let mut angle_rad = given_angles_rad(circuit);
        Dc { circuit, susceptance }.solve(injection_pu, cut, lu::solve, &mut angle_rad);
        angle_rad
    };
    let attempt = |angle_rad: Vec<f64>, use_given: bool| {
        let start = |(bus, angle_rad): (usize, f64)| match circuit.roles[bus] {
            Role::Pv(v_pu) | Role::Slack(v_pu) => polar(v_pu, angle_rad),
            Role::Pq => polar(buses[bus].start_vm_pu.filter(|_| use_given).unwrap_or(1.0), angle_rad),
        };
        let mut voltage_pu: Vec<_> = angle_rad.into_iter().enumerate().map(start).collect();
        let newton = Newton { circuit, injection_pu, cut, patience: PATIENCE, linear_solve: lu::solve };
        newton.solve(&mut voltage_pu)?;
        // Small differences are taken from this state, so it is polished to rounding.
        newton.solve(&mut voltage_pu)?;
        Ok(Solution::Ac { voltage_pu })
    };
    // Angles that are all 0 are no guess, and across a vector group they are a bad one.
    let has_start = circuit.node_buses.iter().any(|&bus| buses[bus].start_va_deg.is_some_and(|angle| angle != 0.0));
    if has_start && let Ok(solution) = attempt(given_angles_rad(circuit), true) {
        return Ok(solution);
    }
    attempt(dc_angles_rad(injection_pu), false).or_else(|first: Divergence| {
        attempt(dc_angles_rad(&vec![Complex::ZERO; buses.len()]), false).map_err(|_| first)
    })
}
