//! The DC power flow.
//!
//! A branch carries `P = b (θ[from] - θ[to] - shift)` with `b = 1 / (x × tap)`, and a shunt takes
//! its MW at 1 pu. A branch with no reactance is taken as a closed switch. Balancing each bus gives one
//! linear system in the angles. It uses the AC solver's block matrices, with the angle as the real part,
//! and is solved again for what rounding leaves.

use crate::Complex;
use crate::algebra::matrix::{Block, Matrix};
use crate::algebra::voltage::Voltage;
use crate::circuit::cut::Cut;
use crate::circuit::{Circuit, Link};
use crate::flow::newton::{Effort, excess_pu};
use crate::network::model::Branch;

/// Each gains several digits, unless the equations are as good as singular.
const MAX_SOLVES: usize = 12;

/// A rule for a branch's susceptance, in per unit.
pub(crate) type Susceptance = fn(&Branch) -> f64;

fn susceptance_pu(branch: &Branch) -> f64 {
    let x_pu = if branch.lacks_reactance() { Branch::CLOSED_X_PU } else { branch.x_pu };
    1.0 / (x_pu * branch.tap.unwrap_or(1.0))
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
    pub(crate) fn flow_pu(self, link: &Link, voltages: &[Voltage]) -> f64 {
        self.if_closed_pu(link.branch, voltages).1
    }

    /// A branch's susceptance, and the power that it would carry if it were closed at these voltages.
    pub(crate) fn if_closed_pu(self, branch: usize, voltages: &[Voltage]) -> (f64, f64) {
        let susceptance_pu = (self.susceptance)(&self.circuit.network().branches[branch]);
        let [from, to] = self.circuit.ends(branch).map(|bus| voltages[bus]);
        (susceptance_pu, susceptance_pu * from.lead_rad(to, self.circuit.angles().shifts_rad[branch]).rounded())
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

    /// Turns all but the slacks' voltages to the solution. `None` if there is none.
    pub(crate) fn solve(
        self,
        injection_pu: &[Complex],
        cut: &Cut,
        effort: Effort,
        mut voltages: Vec<Voltage>,
    ) -> Option<Vec<Voltage>> {
        let (circuit, matrix) = (self.circuit, self.matrix(cut));
        let net = |&bus: &usize| if cut.is_dead(bus) { 0.0 } else { injection_pu[bus].re - circuit.shunt_pu(bus).re };
        for _ in 0..=MAX_SOLVES {
            let mut mismatch: Vec<_> = circuit.node_buses.iter().map(net).chain([0.0]).map(Complex::from).collect();
            let mut throughput_pu = vec![0.0; mismatch.len()];
            for link in circuit.links_without(cut) {
                let flow_pu = self.flow_pu(link, &voltages);
                for (node, sign) in link.nodes.into_iter().zip([-1.0, 1.0]) {
                    mismatch[node] += sign * flow_pu;
                    throughput_pu[node] += flow_pu.abs();
                }
            }
            mismatch.pop();
            if excess_pu(&mismatch, &throughput_pu) <= effort.tolerance_pu {
                return Some(voltages);
            }
            let changes = (effort.linear_solve)(&matrix, &mismatch)?;
            circuit.node_buses.iter().zip(changes).for_each(|(&bus, change)| voltages[bus].shift(0.0, change.re));
        }
        None
    }
}
