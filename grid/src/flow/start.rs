//! Finding the working solution: the first guesses, and what is tried when Newton's method fails from one.

use crate::algebra::matrix::{Block, Matrix};
use crate::algebra::voltage::Voltage;
use crate::circuit::angles;
use crate::circuit::cut::Cut;
use crate::circuit::{Circuit, Link, Role};
use crate::flow::dc::Dc;
use crate::flow::jacobian::Linearisation;
use crate::flow::newton::{Divergence, Effort, Newton, Start};
use crate::network::model::Branch;
use crate::{Complex, magnitude};

/// From a poor first guess, Newton's method can stray for a while and still arrive.
const GUESS_PATIENCE: usize = 10;
const CASE_PATIENCE: usize = 4;
/// An outage that leaves much cable on a weak feed can resonate, and solve only at 2 or 3 pu. No network runs there, and
/// its flows would swamp every charge. So it has no solution if a bus ends above this, and this many times where it was.
const RESONANT_PU: f64 = 1.5;
pub(crate) const RESONANT_RISE: f64 = 1.3;

fn is_resonant(now: &[Voltage], before: &[Voltage]) -> bool {
    let has_risen = |(now, before): (&Voltage, &Voltage)| {
        now.magnitude_pu() > RESONANT_PU.max(RESONANT_RISE * before.magnitude_pu())
    };
    now.iter().zip(before).any(has_risen)
}

/// 1 pu, or the voltage that a bus holds, at its nominal angle.
fn nominal(circuit: &Circuit) -> Vec<Voltage> {
    let voltage =
        |(bus, role): (usize, &Role)| Voltage::new(role.held_pu().unwrap_or(1.0), circuit.angles().nominal_rad(bus));
    circuit.roles.iter().enumerate().map(voltage).collect()
}

pub(crate) fn solve_dc(circuit: &Circuit, injection_pu: &[Complex]) -> Option<Vec<Voltage>> {
    let flat = |bus: usize| Voltage::new(1.0, circuit.angles().nominal_rad(bus));
    Dc::new(circuit).solve(injection_pu, &Cut::default(), Effort::EXACT, (0..circuit.roles.len()).map(flat).collect())
}

impl Newton<'_> {
    /// Tries the file's own voltages, and then [`Self::solve_afresh`].
    pub(crate) fn solve_base(&self, injection_pu: &[Complex]) -> Result<Vec<Voltage>, Divergence> {
        let (circuit, buses) = (self.circuit, &self.circuit.network().buses);
        // Angles that are all 0 are no guess, and across a vector group they are a bad one.
        if circuit.node_buses.iter().any(|&bus| buses[bus].start_va_deg.is_some_and(|angle| angle != 0.0)) {
            let is_whole = |&bus: &usize| buses[bus].start_vm_pu.is_some() && buses[bus].start_va_deg.is_some();
            let mut given = if circuit.node_buses.iter().all(is_whole) { nominal(circuit) } else { self.unloaded() };
            for &bus in &circuit.node_buses {
                let (magnitude_pu, angle_deg) = (given[bus].magnitude_pu(), given[bus].angle_rad().to_degrees());
                given[bus] = Voltage::new(
                    circuit.roles[bus].held_pu().or(buses[bus].start_vm_pu).unwrap_or(magnitude_pu),
                    angles::within_turn(buses[bus].start_va_deg.unwrap_or(angle_deg), angle_deg).to_radians(),
                );
            }
            let solved = self.solve(injection_pu, given.clone(), Start::Guess, GUESS_PATIENCE).ok();
            if let Some(voltages) = solved.or_else(|| self.solve_by_currents(injection_pu, given, GUESS_PATIENCE)) {
                return Ok(voltages);
            }
        }
        self.solve_afresh(injection_pu)
    }

    /// From the working solution of the intact network, or of this one, for any powers.
    pub(crate) fn solve_near(&self, injection_pu: &[Complex], near: &[Voltage], start: Start) -> Option<Vec<Voltage>> {
        let solved = self.solve(injection_pu, near.into(), start, CASE_PATIENCE).ok().or_else(|| {
            if start == Start::Working {
                return self.continue_from(injection_pu, near.into());
            }
            self.solve_by_currents(injection_pu, near.into(), CASE_PATIENCE).or_else(|| {
                let clear = self.clear_of_noses(injection_pu, near.into());
                clear.map_or_else(
                    || self.solve_afresh(injection_pu).ok(),
                    |clear| self.continue_from(injection_pu, clear),
                )
            })
        })?;
        (start == Start::Working || !is_resonant(&solved, near)).then_some(solved)
    }

    /// From the solution of a network with other branches in service, which may be far from this one's.
    pub(crate) fn solve_switched(&self, injection_pu: &[Complex], before: &[Voltage]) -> Option<Vec<Voltage>> {
        self.solve_near(injection_pu, before, Start::Guess)
            .or_else(|| self.solve_afresh(injection_pu).ok().filter(|solved| !is_resonant(solved, before)))
    }

    /// Tries the unloaded voltages turned to DC angles, then as they are, and then continuation from them.
    fn solve_afresh(&self, injection_pu: &[Complex]) -> Result<Vec<Voltage>, Divergence> {
        let (magnitudes, no_load) = (self.following_taps(), vec![Complex::ZERO; injection_pu.len()]);
        let loaded = self.turned(injection_pu, magnitudes.clone());
        self.solve(injection_pu, loaded.clone(), Start::Guess, GUESS_PATIENCE).or_else(|first| {
            let unloaded = self.turned(&no_load, magnitudes);
            (self.solve(injection_pu, unloaded.clone(), Start::Guess, GUESS_PATIENCE).ok())
                .or_else(|| self.solve_by_currents(injection_pu, loaded, GUESS_PATIENCE))
                .or_else(|| self.continue_from(injection_pu, self.clear_of_noses(&no_load, unloaded)?))
                .ok_or(first)
        })
    }

    fn solve_by_currents(
        &self,
        injection_pu: &[Complex],
        guess: Vec<Voltage>,
        patience: usize,
    ) -> Option<Vec<Voltage>> {
        self.solve(injection_pu, self.balancing_currents(injection_pu, guess)?, Start::Guess, patience).ok()
    }

    /// Somewhere for continuation to start.
    fn clear_of_noses(&self, injection_pu: &[Complex], voltages: Vec<Voltage>) -> Option<Vec<Voltage>> {
        let clear = |voltages: Vec<Voltage>| {
            (!Linearisation::new(self.circuit, &voltages, self.cut).is_collapsed(&voltages, self.cut))
                .then_some(voltages)
        };
        clear(voltages.clone()).or_else(|| clear(self.balancing_currents(injection_pu, voltages)?))
    }

    /// Where capacitors lift a bus far above its guess, the guess is past a nose, and Newton's method slides to a
    /// collapse. In currents the network is linear and has no such root. So this keeps the held voltages, and moves
    /// the others until each bus draws the current that its power would at the guess: `M u = conj(S) - s`.
    fn balancing_currents(&self, injection_pu: &[Complex], mut voltages: Vec<Voltage>) -> Option<Vec<Voltage>> {
        let circuit = self.circuit;
        let linear = Linearisation::new(circuit, &voltages, self.cut);
        let mut matrix = linear.framed();
        let is_free = |bus: usize| circuit.roles[bus] == Role::Pq && !self.cut.is_dead(bus);
        let mut right = vec![Complex::ZERO; circuit.fixed_node()];
        for (node, &bus) in circuit.node_buses.iter().enumerate() {
            if is_free(bus) {
                right[node] = injection_pu[bus].conj() - linear.power_pu[node];
            } else {
                circuit.pattern.range(node).for_each(|slot| matrix.blocks[slot] = Block::default());
                matrix.add(node, node, Block::IDENTITY);
            }
        }
        let changes = circuit.node_buses.iter().zip((self.effort.linear_solve)(&matrix, &right)?);
        changes.filter(|&(&bus, _)| is_free(bus)).for_each(|(&bus, u)| voltages[bus].scale(u));
        Some(voltages)
    }

    fn unloaded(&self) -> Vec<Voltage> {
        self.turned(&vec![Complex::ZERO; self.circuit.roles.len()], self.following_taps())
    }

    /// Gives some voltages the angles of a DC flow, if it has any.
    fn turned(&self, injection_pu: &[Complex], voltages: Vec<Voltage>) -> Vec<Voltage> {
        // The impedance's size stands in for the reactance, which may be 0.
        let susceptance = |branch: &Branch| branch.impedance_pu().im.signum() / magnitude(branch.impedance_pu());
        let dc = Dc { circuit: self.circuit, susceptance };
        let rough = Effort { tolerance_pu: 1e-4, ..Effort::FAST };
        dc.solve(injection_pu, self.cut, rough, voltages.clone()).unwrap_or(voltages)
    }

    /// The magnitudes that leave the least across the impedances: with `w = ln |V|`, those that minimise
    /// `Σ (w[from] - ln tap - w[to])² / |z|`. On a tree that is each tap's ratio exactly. In a loop, or between
    /// held voltages, what does not fit falls on the largest impedances.
    fn following_taps(&self) -> Vec<Voltage> {
        let (circuit, mut voltages) = (self.circuit, nominal(self.circuit));
        let is_free = |node: usize| node < circuit.fixed_node() && !circuit.holds_voltage(node);
        let (mut matrix, mut right) = (Matrix::zero(circuit), vec![Complex::ZERO; circuit.fixed_node()]);
        for Link { branch, buses, nodes, .. } in circuit.links_without(self.cut) {
            let branch = &circuit.network().branches[*branch];
            let [from_pu, to_pu] = buses.map(|bus| voltages[bus].magnitude_pu());
            let (weight, across) =
                (1.0 / magnitude(branch.impedance_pu()), libm::log(from_pu / branch.tap.unwrap_or(1.0) / to_pu));
            for (own, other, sign) in [(nodes[0], nodes[1], -1.0), (nodes[1], nodes[0], 1.0)] {
                if is_free(own) {
                    right[own] += sign * weight * across;
                    matrix.add(own, own, Block::times(weight.into()));
                    matrix.add(own, other, Block::times((-weight).into()));
                }
            }
        }
        (0..circuit.fixed_node())
            .filter(|&node| !is_free(node))
            .for_each(|node| matrix.add(node, node, Block::IDENTITY));
        let changes = (Effort::FAST.linear_solve)(&matrix.pinning_dead(self.cut), &right).unwrap_or_default();
        for (node, change) in changes.into_iter().enumerate().filter(|&(node, _)| is_free(node)) {
            voltages[circuit.node_buses[node]].shift(libm::expm1(change.re), 0.0);
        }
        voltages
    }
}
