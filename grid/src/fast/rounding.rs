//! When rounding is too much for a case.
//!
//! The fast methods hold `u` in plain doubles, and a branch's flow is its admittance `m` times a difference of
//! two of them. So each flow is uncertain by a few times `ε |m| |u|`. That is nothing on a line, and 1e-8 MVA on
//! a closed switch, but across an impedance of 1e-10 pu it can reach 1e-4 MVA. A case in which it passes a few
//! tolerances on any branch goes to Newton, whose voltages have twice the digits. [`super::factors`] says why
//! these errors do not add up from one branch to the next.

use std::ops::Range;

use crate::algebra::lanes::{Lanes, Pair};
use crate::cases::case::Case;
use crate::circuit::Circuit;

/// Each end's `u` is rounded in the sweep and again in the product.
pub(super) const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// A smaller admittance never reaches the limit.
const STIFF_PU: f64 = 1e4;
const TOLERANCES_ALLOWED: f64 = 3.0;

/// The most rounding with which a case is kept.
pub(super) fn limit_pu(case: &Case) -> f64 {
    TOLERANCES_ALLOWED * super::tolerance_pu(case)
}

/// The ends of the stiff links, as nodes in rising order, each with the rounding for a unit of its `u`.
pub(super) struct Stiffness(Vec<(usize, f64)>);

impl Stiffness {
    /// From each link's `|m|`.
    pub(super) fn new(circuit: &Circuit, admittance_pu: impl Iterator<Item = f64>) -> Self {
        let stiff = circuit.links.iter().zip(admittance_pu).filter(|&(_, admittance_pu)| admittance_pu > STIFF_PU);
        let mut ends: Vec<_> =
            stiff.flat_map(|(link, admittance_pu)| link.nodes.map(|node| (node, ROUNDING * admittance_pu))).collect();
        ends.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        ends.dedup_by_key(|&mut (node, _)| node);
        Self(ends)
    }

    fn within(&self, nodes: Range<usize>) -> &[(usize, f64)] {
        let [start, end] = [nodes.start, nodes.end].map(|bound| self.0.partition_point(|&(node, _)| node < bound));
        &self.0[start..end]
    }

    /// The most rounding at some nodes, for a unit of `u`.
    pub(super) fn largest_pu(&self, nodes: Range<usize>) -> f64 {
        self.within(nodes).iter().fold(0.0, |most, &(_, unit_pu)| unit_pu.max(most))
    }

    /// The most rounding at some nodes, whose `u` start with the first's.
    #[inline(always)]
    pub(super) fn rounding_pu(&self, nodes: Range<usize>, u: &[Pair]) -> Lanes {
        let mut most = Lanes::ZERO;
        for &(node, unit_pu) in self.within(nodes.clone()) {
            most = most.max(u[node - nodes.start].size() * unit_pu);
        }
        most
    }
}
