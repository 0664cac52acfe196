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
    circuit: &'a Circuit,
    /// `M`, one for each item of the pattern.
    framed_pu: Vec<Complex>,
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
        let squares = circuit.node_buses.iter().map(|&bus| voltages[bus].magnitude_pu() * voltages[bus].magnitude_pu());
        let shunts_pu = circuit.node_shunts_pu.iter().zip(squares).map(|(shunt_pu, square)| shunt_pu * square);
        let mut sum = Self::of_shunts(circuit, shunts_pu);
        circuit.each_link_at(
            voltages,
            #[inline(always)]
            |link, framed| {
                if cut.spares(link) {
                    sum.add(link, framed);
                }
            },
        );
        sum
    }

    /// With no shunts, and 1 pu on both sides of every impedance.
    fn unloaded(circuit: &'a Circuit, cut: &Cut) -> Self {
        let mut sum = Self::of_shunts(circuit, std::iter::repeat_n(Complex::ZERO, circuit.fixed_node()));
        circuit.links_without(cut).for_each(|link| sum.add(link, link.section.unloaded()));
        sum
    }

    fn of_shunts(circuit: &'a Circuit, shunts_pu: impl Iterator<Item = Complex>) -> Self {
        let mut framed_pu = vec![Complex::ZERO; circuit.pattern.items.len()];
        let mut power_pu = vec![Complex::ZERO; circuit.fixed_node() + 1];
        for ((power_pu, &slot), shunt_pu) in power_pu.iter_mut().zip(&circuit.diagonal_slots).zip(shunts_pu) {
            (*power_pu, framed_pu[slot as usize]) = (shunt_pu, shunt_pu);
        }
        let scale_pu: Vec<_> = power_pu.iter().map(Complex::l1_norm).collect();
        let to_slacks_pu = vec![Complex::ZERO; power_pu.len()];
        Self { circuit, framed_pu, power_pu, throughput_pu: scale_pu.clone(), scale_pu, to_slacks_pu }
    }

    #[inline(always)]
    fn add(&mut self, link: &Link, Framed { admittance_pu, current_pu }: Framed) {
        for end in 0..2 {
            let (row, admittance_pu) = (link.nodes[end], admittance_pu[end]);
            self.power_pu[row] += current_pu[end];
            self.throughput_pu[row] += current_pu[end].l1_norm() + link.section.charging_pu();
            self.scale_pu[row] += admittance_pu[0].l1_norm() + admittance_pu[1].l1_norm();
            for (slot, m) in link.slots[end].iter().zip(&admittance_pu) {
                match *slot {
                    Some(slot) => self.framed_pu[slot as usize] += m,
                    None => self.to_slacks_pu[row] += m,
                }
            }
        }
    }

    /// `Σ M[i][j] u[j]`, without the term in `conj(u)`.
    pub(crate) fn framed(&self) -> Matrix<'a> {
        Matrix { circuit: self.circuit, blocks: self.framed_pu.iter().map(|&m| Block::times(m)).collect() }
    }

    /// The Jacobian. The second row of a bus that holds its voltage is `a × scale_pu`.
    pub(crate) fn jacobian(&self) -> Matrix<'a> {
        let (circuit, mut jacobian) = (self.circuit, self.framed());
        for (&slot, &power_pu) in circuit.diagonal_slots.iter().zip(&self.power_pu) {
            jacobian.blocks[slot as usize].add_scaled(1.0, Block::times_conjugate(power_pu));
        }
        for node in circuit.held_nodes() {
            circuit.pattern.range(node).for_each(|slot| jacobian.blocks[slot].0[1] = [0.0; 2]);
            jacobian.blocks[circuit.diagonal_slots[node] as usize].0[1][0] = self.scale_pu[node];
        }
        jacobian
    }

    /// The sum of each of the Jacobian's rows, without the rounding of adding up its entries.
    pub(crate) fn row_sums(&self) -> Vec<Block> {
        let sum = |node: usize| {
            let mut sum = Block::times(self.power_pu[node] - self.to_slacks_pu[node]);
            sum.add_scaled(1.0, Block::times_conjugate(self.power_pu[node]));
            if self.circuit.holds_voltage(node) {
                sum.0[1] = [self.scale_pu[node], 0.0];
            }
            sum
        };
        (0..self.circuit.fixed_node()).map(sum).collect()
    }

    /// A pivot that is 0 or not a number counts as negative.
    fn negative_pivots(&self, cut: &Cut) -> usize {
        let circuit = self.circuit;
        let determinants = fast::pivot_determinants(&self.jacobian().pinning_dead(cut));
        let is_positive = |(node, &determinant): (usize, &f64)| {
            // The row `a = 0` comes second, which turns the sign round.
            let is_swapped = circuit.holds_voltage(node) && !cut.is_dead(circuit.node_buses[node]);
            (if is_swapped { -determinant } else { determinant }) > 0.0
        };
        determinants.iter().enumerate().filter(|&pivot| !is_positive(pivot)).count()
    }

    /// Whether the voltages that it was made from are past a nose.
    pub(crate) fn is_collapsed(&self, voltages: &[Voltage], cut: &Cut) -> bool {
        let negative = self.negative_pivots(cut);
        self.circuit.node_buses.iter().any(|&bus| voltages[bus].magnitude_pu() < COLLAPSED_PU)
            // A series capacitor beside a held voltage has a negative pivot at any load.
            || (negative > 0 && negative > Self::unloaded(self.circuit, cut).negative_pivots(cut))
    }
}
