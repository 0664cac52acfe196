//! The AC power flow, by Newton's method in polar form. [`crate::flow::jacobian`] has the notation.
//!
//! Each iteration solves for the `u` that cancels the mismatch and sets `V ← V (1 + a) exp(jb)`. The mismatch
//! is exact to the last digits of the flows (see [`crate::algebra::voltage`]), so the iterations also remove the
//! rounding of the linear solves.
//!
//! A step is *damped*: shortened until no voltage, and no angle across a branch, moves further than the
//! linear model can be believed. Where that fails, [`Newton::continue_from`] follows the solution from voltages
//! that are known to be on the working side of every nose. Those are a solution for the powers `s₀` that they
//! themselves draw, so it solves for `s₀ + λ (s - s₀)` as `λ` goes from 0 to 1, in strides that halve where Newton's
//! method fails. If they shrink to nothing it has met a nose, and there is no solution.

use crate::algebra::lu;
use crate::algebra::matrix::{Block, Matrix};
use crate::algebra::voltage::Voltage;
use crate::circuit::Circuit;
use crate::circuit::cut::Cut;
use crate::flow::jacobian::Linearisation;
use crate::{Complex, fast};

const MAX_ITERATIONS: usize = 50;
/// What rounding leaves at a bus, for each unit of the flows through it.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// A mismatch this small is accepted once it has stopped falling.
const STALLED_PU: f64 = 1e-11;
const DIVERGED_PU: f64 = 1e12;
/// The most that one iteration moves a voltage, as a share of itself, and the angle across a branch.
const MAX_MOVE: f64 = 0.25;
const MAX_TURN_RAD: f64 = 0.5;
/// Where the first step is short and each later one is under a quarter of the last, the solution is the only
/// one near the start (Kantorovich), so no nose lies between them.
const STEADY_FIRST_STEP: f64 = 0.1;
const STEADY_CONTRACTION: f64 = 0.25;
const NEGLIGIBLE_STEP: f64 = 1e-12;
/// From a nearby solution, a case that has one closes in at every iteration.
const STRIDE_PATIENCE: usize = 2;
const MIN_STRIDE: f64 = 1.0 / 1024.0;
/// A stride this small a share of both the way behind and the way ahead has met a nose.
const MIN_STRIDE_SHARE: f64 = 1.0 / 16.0;

/// Evidence that a power flow did not converge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divergence {
    pub(crate) iterations: usize,
    /// The worst mismatch of the closest iterate, and its bus.
    pub(crate) mismatch_pu: f64,
    pub(crate) bus: usize,
}

/// Solves `matrix × x = right`, unless the matrix is singular.
pub(crate) type LinearSolve = fn(&Matrix<'_>, &[Complex]) -> Option<Vec<Complex>>;

/// How a full solve is done.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) linear_solve: LinearSolve,
    /// For the mismatch beyond rounding, summed over the network.
    pub(crate) tolerance_pu: f64,
}

impl Effort {
    /// To rounding, on pivoting factors that share nothing with the fast solver's.
    pub(crate) const PLAIN: Self = Self { linear_solve: lu::solve, tolerance_pu: 1e-15 };
    /// To rounding, on block factors where they prove accurate. The answer is as good, since it is the mismatch that
    /// decides it, and a poor linear solve could only slow the way there.
    pub(crate) const EXACT: Self = Self { linear_solve: fast::solve_once, ..Self::PLAIN };
    /// For holding the fast solver against, which stops at a thousand times this.
    pub(crate) const CHECK: Self = Self { tolerance_pu: 1e-12, ..Self::EXACT };
    /// For whole states in the fast solver, such as periods.
    pub(crate) const FAST: Self = Self { tolerance_pu: 1e-10, ..Self::EXACT };
}

/// The mismatch that rounding does not account for, summed over the nodes. It is not a number if any is not.
pub(crate) fn excess_pu(mismatch: &[Complex], throughput_pu: &[f64]) -> f64 {
    let each =
        mismatch.iter().zip(throughput_pu).map(|(mismatch, through_pu)| mismatch.l1_norm() - ROUNDING * through_pu);
    each.map(|excess_pu| if excess_pu < 0.0 { 0.0 } else { excess_pu }).sum()
}

/// Where the voltages come from that a solve starts at.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    /// A guess, which may be anywhere.
    Guess,
    /// The working solution of the same branches, for other powers.
    Working,
}

/// The power flows of a circuit with some branches out.
pub(crate) struct Newton<'a> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) cut: &'a Cut,
    pub(crate) effort: Effort,
}

impl Newton<'_> {
    /// The working solution for some generation less load, by bus. It gives up after `patience` iterations
    /// that come no closer.
    pub(crate) fn solve(
        &self,
        injection_pu: &[Complex],
        mut voltages: Vec<Voltage>,
        start: Start,
        patience: usize,
    ) -> Result<Vec<Voltage>, Divergence> {
        let mut closest = Divergence { iterations: 0, mismatch_pu: DIVERGED_PU, bus: 0 };
        let (mut closest_at, mut last_excess_pu) = (0, f64::INFINITY);
        let (mut is_steady, mut steady_step) = (start == Start::Working, STEADY_FIRST_STEP);
        for iterations in 0.. {
            closest.iterations = iterations;
            let linear = Linearisation::new(self.circuit, &voltages, self.cut);
            let mismatch = self.mismatch(injection_pu, &linear);
            let excess_pu = excess_pu(&mismatch, &linear.throughput_pu);
            if excess_pu <= self.effort.tolerance_pu || (last_excess_pu / 2.0..=STALLED_PU).contains(&excess_pu) {
                if is_steady || !linear.is_collapsed(&voltages, self.cut) {
                    return Ok(voltages);
                }
                break;
            }
            last_excess_pu = excess_pu;
            let squares = mismatch.iter().map(Complex::norm_sqr).zip(&self.circuit.node_buses);
            let Some((square, &bus)) = squares.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let worst_pu = square.sqrt();
            // The first guess says little about where the trouble is.
            if worst_pu < closest.mismatch_pu || (iterations <= 1 && worst_pu.is_finite()) {
                (closest.mismatch_pu, closest.bus, closest_at) = (worst_pu, bus, iterations);
            }
            if !(0.0..DIVERGED_PU).contains(&worst_pu) || iterations >= MAX_ITERATIONS.min(closest_at + patience) {
                break;
            }
            let Some(step) = (self.effort.linear_solve)(&self.jacobian(&linear), &mismatch) else { break };
            let length = self.take(&step, &mut voltages);
            is_steady &= length <= steady_step.max(NEGLIGIBLE_STEP);
            steady_step = STEADY_CONTRACTION * length;
        }
        Err(closest)
    }

    /// Follows the solution from voltages that are not collapsed. `None` if it meets a nose.
    pub(crate) fn continue_from(&self, injection_pu: &[Complex], mut voltages: Vec<Voltage>) -> Option<Vec<Voltage>> {
        let drawn_pu = Linearisation::new(self.circuit, &voltages, self.cut).power_pu;
        let (mut done, mut stride, mut has_failed) = (0.0, 0.5, false);
        while done < 1.0 {
            let (share, mut partial_pu) = (f64::min(done + stride, 1.0), injection_pu.to_vec());
            for (&bus, drawn_pu) in self.circuit.node_buses.iter().zip(&drawn_pu) {
                partial_pu[bus] = injection_pu[bus] * share + drawn_pu.conj() * (1.0 - share);
            }
            let effort = if share < 1.0 { Effort { tolerance_pu: 1e-6, ..self.effort } } else { self.effort };
            match (Self { effort, ..*self }).solve(&partial_pu, voltages.clone(), Start::Working, STRIDE_PATIENCE) {
                Ok(further) => {
                    (voltages, done) = (further, share);
                    stride *= if std::mem::take(&mut has_failed) { 1.0 } else { 2.0 };
                }
                Err(_) => (stride, has_failed) = ((share - done) / 2.0, true),
            }
            if done < 1.0 && stride < MIN_STRIDE.max(MIN_STRIDE_SHARE * done.min(1.0 - done)) {
                return None;
            }
        }
        Some(voltages)
    }

    /// Takes a damped step, and returns how far the whole one would move a voltage or turn a branch.
    fn take(&self, step: &[Complex], voltages: &mut [Voltage]) -> f64 {
        let turn_rad = |node: usize| step.get(node).map_or(0.0, |u| u.im);
        let turns = self.circuit.links_without(self.cut).map(|link| turn_rad(link.nodes[0]) - turn_rad(link.nodes[1]));
        let larger = |most: f64, value: f64| if value.abs() > most { value.abs() } else { most };
        let (turn_rad, moved) = (turns.fold(0.0, larger), step.iter().map(|u| u.re).fold(0.0, larger));
        let share = (MAX_MOVE / moved).min(MAX_TURN_RAD / turn_rad).min(1.0);
        for (&bus, u) in self.circuit.node_buses.iter().zip(step) {
            voltages[bus].shift(share * u.re, share * u.im);
        }
        moved.max(turn_rad)
    }

    fn mismatch(&self, injection_pu: &[Complex], linear: &Linearisation<'_>) -> Vec<Complex> {
        let circuit = self.circuit;
        let each = circuit.node_buses.iter().zip(&linear.power_pu);
        let mut mismatch: Vec<_> = each.map(|(&bus, power_pu)| injection_pu[bus].conj() - power_pu).collect();
        circuit.held_nodes().for_each(|node| mismatch[node].im = 0.0);
        self.cut.dead_buses.iter().for_each(|&bus| mismatch[circuit.bus_nodes[bus]] = Complex::ZERO);
        mismatch
    }

    fn jacobian<'a>(&self, linear: &Linearisation<'a>) -> Matrix<'a> {
        let (mut jacobian, pattern) = (linear.jacobian(), &self.circuit.pattern);
        // Where `a` is 0 its column can go, which saves fill and keeps it exactly 0.
        for node in self.circuit.held_nodes() {
            for &row in pattern.get(node) {
                let Block([first, second]) = &mut jacobian.blocks[pattern.slot(row as usize, node)];
                (first[0], second[0]) = (0.0, f64::from(row as usize == node));
            }
        }
        jacobian.pinning_dead(self.cut)
    }
}
