//! The AC equations at some voltages, to first order.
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
//! voltage has `a = 0` in place of its reactive equation, and a slack has no equations.
//!
//! # Telling a collapsed solution
//!
//! The equations have many solutions. The working one is reached from no load without passing a *nose*,
//! where the Jacobian is singular, and each other lies past one or more. The Jacobian's determinant changes
//! sign at each, so it would miss two collapsed feeders. But it is the product of the determinants of the block
//! pivots, and each pivot stands for one bus with all those eliminated before it, fed from fixed voltages. For a
//! load behind an admittance `m` that is `|m|² - |s|²`, which turns negative just at its nose. So a solution with
//! more negative pivots than the unloaded network has is taken to be collapsed.

use crate::algebra::matrix::{Block, Matrix};
use crate::algebra::voltage::{Framed, Voltage};
use crate::circuit::cut::Cut;
use crate::circuit::{Circuit, Link};
use crate::{Complex, fast};

/// A bus with no load has the false solution `V = 0`, which has no sign to tell it by.
const COLLAPSED_PU: f64 = 0.05;

/// What the network takes from each node at some voltages.
pub(crate) struct Linearisation<'a> {
    /// `Σ M[i][j] u[j]`, without the term in `conj(u)`.
    pub(crate) framed: Matrix<'a>,
    /// `s`, by node.
    pub(crate) power_pu: Vec<Complex>,
    /// The size of the terms that were summed for `s`, which sets its rounding.
    pub(crate) throughput_pu: Vec<f64>,
    /// `Σ |M[i][j]|`, by node.
    pub(crate) scale_pu: Vec<f64>,
    /// `Σ M[i][j]` over the slacks `j`, which have no column.
    to_slacks_pu: Vec<Complex>,
}

impl<'a> Linearisation<'a> {
    pub(crate) fn new(circuit: &'a Circuit, voltages: &[Voltage], cut: &Cut) -> Self {
        let shunt_pu =
            |bus: usize| circuit.shunt_pu(bus) * (voltages[bus].magnitude_pu() * voltages[bus].magnitude_pu());
        Self::summing(circuit, cut, shunt_pu, |link| link.at(voltages))
    }

    fn summing(
        circuit: &'a Circuit,
        cut: &Cut,
        shunt_pu: impl Fn(usize) -> Complex,
        framed: impl Fn(&Link) -> Framed,
    ) -> Self {
        let power_pu: Vec<_> = circuit.node_buses.iter().map(|&bus| shunt_pu(bus)).chain([Complex::ZERO]).collect();
        let scale_pu: Vec<_> = power_pu.iter().map(Complex::l1_norm).collect();
        let (framed_sum, to_slacks_pu) = (Matrix::zero(circuit), vec![Complex::ZERO; power_pu.len()]);
        let mut sum = Self { framed: framed_sum, power_pu, throughput_pu: scale_pu.clone(), scale_pu, to_slacks_pu };
        (0..circuit.fixed_node()).for_each(|node| sum.framed.add(node, node, Block::times(sum.power_pu[node])));
        for link in circuit.links_without(cut) {
            let Framed { admittance_pu, current_pu } = framed(link);
            for (end, row) in link.nodes.into_iter().enumerate() {
                sum.power_pu[row] += current_pu[end];
                sum.throughput_pu[row] += current_pu[end].l1_norm() + link.section.charging_pu();
                for (slot, m) in link.slots[end].into_iter().zip(admittance_pu[end]) {
                    sum.scale_pu[row] += m.l1_norm();
                    match slot {
                        Some(slot) => sum.framed.blocks[slot as usize].add_scaled(1.0, Block::times(m)),
                        None => sum.to_slacks_pu[row] += m,
                    }
                }
            }
        }
        sum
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

    /// The sum of each of the Jacobian's rows, without the rounding of adding up its entries.
    pub(crate) fn row_sums(&self) -> Vec<Block> {
        let sum = |node: usize| {
            let mut sum = Block::times(self.power_pu[node] - self.to_slacks_pu[node]);
            sum.add_scaled(1.0, Block::times_conjugate(self.power_pu[node]));
            if self.framed.circuit.holds_voltage(node) {
                sum.0[1] = [self.scale_pu[node], 0.0];
            }
            sum
        };
        (0..self.framed.circuit.fixed_node()).map(sum).collect()
    }

    /// A pivot that is 0 or not a number counts as negative.
    fn negative_pivots(&self, cut: &Cut) -> usize {
        let circuit = self.framed.circuit;
        let determinants = fast::pivot_determinants(&self.jacobian().pinning_dead(cut));
        let is_positive = |(node, &determinant): (usize, &f64)| {
            // The row `a = 0` comes second, which turns the sign round.
            let is_swapped = circuit.holds_voltage(node) && !cut.is_dead(circuit.node_buses[node]);
            (if is_swapped { -determinant } else { determinant }) > 0.0
        };
        determinants.iter().enumerate().filter(|&pivot| !is_positive(pivot)).count()
    }
}

/// Whether some voltages are past a nose of the network with these branches out.
pub(crate) fn is_collapsed(circuit: &Circuit, voltages: &[Voltage], cut: &Cut) -> bool {
    let negative = Linearisation::new(circuit, voltages, cut).negative_pivots(cut);
    // A series capacitor beside a held voltage has a negative pivot at any load.
    let unloaded = || Linearisation::summing(circuit, cut, |_| Complex::ZERO, |link| link.section.unloaded());
    circuit.node_buses.iter().any(|&bus| voltages[bus].magnitude_pu() < COLLAPSED_PU)
        || (negative > 0 && negative > unloaded().negative_pivots(cut))
}
