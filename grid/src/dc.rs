//! The DC power flow.
//!
//! A branch carries `P = b (θ[from] - θ[to] - shift)` with `b = 1 / (x × tap)`, and a shunt takes
//! its MW at 1 pu. Balancing each bus gives one linear system in the angles. It uses the AC
//! solver's block matrices, with the angle as the real part.

use crate::Complex;
use crate::circuit::{Circuit, Link};
use crate::cut::Cut;
use crate::matrix::{Block, Matrix};
use crate::model::Branch;
use crate::newton::LinearSolve;

/// A rule for a branch's susceptance, in per unit.
pub(crate) type Susceptance = fn(&Branch) -> f64;

pub(crate) fn susceptance_pu(branch: &Branch) -> f64 {
    1.0 / (branch.impedance_pu().im * branch.tap.unwrap_or(1.0))
}

/// A DC model of a circuit.
#[derive(Clone, Copy)]
pub(crate) struct Dc<'a> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) susceptance: Susceptance,
}

impl<'a> Dc<'a> {
    pub(crate) fn new(circuit: &'a Circuit) -> Self {
        Self { circuit, susceptance: susceptance_pu }
    }

    pub(crate) fn susceptance_pu(self, link: &Link) -> f64 {
        (self.susceptance)(&self.circuit.network().branches[link.branch])
    }

    /// The power into a link's `from` end.
    pub(crate) fn flow_pu(self, link: &Link, angle_rad: &[f64]) -> f64 {
        let shift_rad = self.circuit.shifts_rad()[link.branch];
        self.susceptance_pu(link) * (angle_rad[link.buses[0]] - angle_rad[link.buses[1]] - shift_rad)
    }

    pub(crate) fn matrix(self, cut: &Cut) -> Matrix<'a> {
        let mut matrix = Matrix::zero(self.circuit);
        for link in self.circuit.links_without(cut) {
            let b = self.susceptance_pu(link);
            let [from, to] = link.nodes;
            for (row, column, entry) in [(from, from, b), (to, to, b), (from, to, -b), (to, from, -b)] {
                matrix.add(row, column, Block::times(entry.into()));
            }
        }
        matrix.pinning_dead(cut)
    }

    /// Moves the angles of all but the slacks to the solution. `None` if there is none.
    pub(crate) fn solve(
        self,
        injection_pu: &[Complex],
        cut: &Cut,
        linear_solve: LinearSolve,
        angle_rad: &mut [f64],
    ) -> Option<()> {
        let circuit = self.circuit;
        let net = |&bus: &usize| Complex::from(injection_pu[bus].re - circuit.shunt_pu(bus).re);
        let mut mismatch: Vec<_> = circuit.node_buses.iter().map(net).chain([Complex::ZERO]).collect();
        for link in circuit.links_without(cut) {
            let flow_pu = self.flow_pu(link, angle_rad);
            mismatch[link.nodes[0]] -= flow_pu;
            mismatch[link.nodes[1]] += flow_pu;
        }
        let change = linear_solve(&self.matrix(cut), &mismatch[..circuit.fixed_node()])?;
        circuit.node_buses.iter().zip(change).for_each(|(&bus, change)| angle_rad[bus] += change.re);
        Some(())
    }
}
