//! The AC power flow, by Newton's method in polar form.
//!
//! Write `M[i][j] = conj(V[i]) Y[i][j] V[j]`, so that `s[i] = Σ M[i][j]` is the conjugate of the
//! power that bus `i` gives the network. Move each voltage by the relative amount `u = a + jb`,
//! where `a = Δ|V| / |V|` and `b = Δθ`. To first order
//!
//! ```text
//! Δs[i] = Σ M[i][j] u[j] + s[i] conj(u[i])
//! ```
//!
//! which is the Jacobian, as one real 2 × 2 block for each pair of buses. A bus that holds its
//! voltage has `a = 0` in place of its reactive equation, and a slack has no equations. Each
//! iteration solves for the `u` that cancels the mismatch and sets `V ← V (1 + a) exp(jb)`.

use crate::circuit::Circuit;
use crate::cut::Cut;
use crate::matrix::{Block, Matrix};
use crate::{Complex, magnitude, polar};

const MAX_ITERATIONS: usize = 30;
const TOLERANCE_PU: f64 = 1e-10;
/// Beside a very low impedance, rounding alone leaves more than the tolerance: this much for each
/// unit of the terms that were summed.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A bus with no load has the false solution `V = 0`, which a wandering iteration can find.
const COLLAPSED_PU: f64 = 0.05;
const DIVERGED_PU: f64 = 1e12;

/// Evidence that a power flow did not converge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divergence {
    pub(crate) iterations: usize,
    /// The worst mismatch of the closest iterate, and its bus.
    pub(crate) mismatch_pu: f64,
    pub(crate) bus: usize,
}

/// What the network takes from each node at some voltages.
pub(crate) struct Linearisation<'a> {
    /// `Σ M[i][j] u[j]`, without the term in `conj(u)`.
    pub(crate) framed: Matrix<'a>,
    /// `s`, by node.
    pub(crate) power_pu: Vec<Complex>,
    /// `Σ |M[i][j]|`, by node.
    pub(crate) scale_pu: Vec<f64>,
}

impl<'a> Linearisation<'a> {
    pub(crate) fn new(circuit: &'a Circuit, voltage_pu: &[Complex], cut: &Cut) -> Self {
        let nodes = circuit.fixed_node();
        let mut framed = Matrix::zero(circuit);
        let mut power_pu = vec![Complex::ZERO; nodes + 1];
        let mut scale_pu = vec![0.0; nodes + 1];
        let mut add = |row: usize, column: usize, m: Complex| {
            framed.add(row, column, Block::times(m));
            power_pu[row] += m;
            scale_pu[row] += m.re.abs() + m.im.abs();
        };
        for (node, &bus) in circuit.node_buses.iter().enumerate() {
            add(node, node, circuit.shunt_pu(bus) * voltage_pu[bus].norm_sqr());
        }
        for link in circuit.links_without(cut) {
            for (row, terms) in link.nodes.into_iter().zip(link.framed(voltage_pu)) {
                link.nodes.into_iter().zip(terms).for_each(|(column, m)| add(row, column, m));
            }
        }
        Self { framed, power_pu, scale_pu }
    }

    /// The Jacobian. The second row of a bus that holds its voltage is `a × scale_pu`.
    pub(crate) fn jacobian(&self) -> Matrix<'a> {
        let circuit = self.framed.circuit;
        let mut jacobian = Matrix { circuit, blocks: self.framed.blocks.clone() };
        for node in 0..circuit.fixed_node() {
            jacobian.add(node, node, Block::times_conjugate(self.power_pu[node]));
            if circuit.holds_voltage(node) {
                circuit.pattern.range(node).for_each(|slot| jacobian.blocks[slot].0[1] = [0.0; 2]);
                jacobian.add(node, node, Block([[0.0; 2], [self.scale_pu[node], 0.0]]));
            }
        }
        jacobian
    }
}

/// Solves `matrix × x = right`, unless the matrix is singular.
pub(crate) type LinearSolve = fn(&Matrix<'_>, &[Complex]) -> Option<Vec<Complex>>;

/// One power flow to solve.
pub(crate) struct Newton<'a> {
    pub(crate) circuit: &'a Circuit,
    /// Generation less load, by bus.
    pub(crate) injection_pu: &'a [Complex],
    pub(crate) cut: &'a Cut,
    /// It gives up after this many iterations that come no closer.
    pub(crate) patience: usize,
    pub(crate) linear_solve: LinearSolve,
}

impl Newton<'_> {
    /// Moves the voltages to the solution, and returns the number of iterations. It always takes
    /// one, so solving a solution again polishes it to rounding.
    pub(crate) fn solve(&self, voltage_pu: &mut [Complex]) -> Result<usize, Divergence> {
        let circuit = self.circuit;
        let mut closest = Divergence { iterations: 0, mismatch_pu: DIVERGED_PU, bus: 0 };
        let mut closest_at = 0;
        for iterations in 0.. {
            closest.iterations = iterations;
            let linear = Linearisation::new(circuit, voltage_pu, self.cut);
            let mismatch = self.mismatch(&linear);
            let within = |node: usize| magnitude(mismatch[node]) <= TOLERANCE_PU + ROUNDING * linear.scale_pu[node];
            if iterations > 0 && (0..mismatch.len()).all(within) {
                let collapsed = |&bus: &usize| magnitude(voltage_pu[bus]) < COLLAPSED_PU;
                if circuit.node_buses.iter().any(collapsed) {
                    break;
                }
                return Ok(iterations);
            }
            let sizes = mismatch.iter().map(|&value| magnitude(value)).zip(&circuit.node_buses);
            if let Some((worst_pu, &bus)) = sizes.max_by(|a, b| a.0.total_cmp(&b.0)) {
                // The first guess says little about where the trouble is.
                if worst_pu < closest.mismatch_pu || (iterations <= 1 && worst_pu.is_finite()) {
                    (closest.mismatch_pu, closest.bus, closest_at) = (worst_pu, bus, iterations);
                }
                if !(0.0..DIVERGED_PU).contains(&worst_pu) {
                    break;
                }
            }
            if iterations >= MAX_ITERATIONS.min(closest_at + self.patience) {
                break;
            }
            let Some(correction) = (self.linear_solve)(&self.jacobian(&linear), &mismatch) else { break };
            for (&bus, u) in circuit.node_buses.iter().zip(correction) {
                voltage_pu[bus] *= polar(1.0 + u.re, u.im);
            }
        }
        Err(closest)
    }

    fn mismatch(&self, linear: &Linearisation<'_>) -> Vec<Complex> {
        let circuit = self.circuit;
        let at = |(node, &bus): (usize, &usize)| {
            let mismatch = self.injection_pu[bus].conj() - linear.power_pu[node];
            if self.cut.is_dead(bus) {
                Complex::ZERO
            } else if circuit.holds_voltage(node) {
                Complex::new(mismatch.re, 0.0)
            } else {
                mismatch
            }
        };
        circuit.node_buses.iter().enumerate().map(at).collect()
    }

    fn jacobian<'a>(&self, linear: &Linearisation<'a>) -> Matrix<'a> {
        let mut jacobian = linear.jacobian();
        // Where `a` is 0 its column can go, which saves fill and keeps it exactly 0.
        for (block, &column) in jacobian.blocks.iter_mut().zip(&self.circuit.pattern.items) {
            if self.circuit.holds_voltage(column as usize) {
                (block.0[0][0], block.0[1][0]) = (0.0, 0.0);
            }
        }
        for node in (0..self.circuit.fixed_node()).filter(|&node| self.circuit.holds_voltage(node)) {
            jacobian.add(node, node, Block([[0.0; 2], [1.0, 0.0]]));
        }
        jacobian.pinning_dead(self.cut)
    }
}
