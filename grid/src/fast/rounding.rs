//! When the rounding of the factors is too much for a case.
//!
//! The fast methods never multiply by the matrix, so they cannot see an error in its factors. A row's
//! entries are each rounded by up to `ε/2` of their size, which acts like a stray shunt at that bus. A case
//! that moves each bus by `u` is therefore out of balance by about
//!
//! ```text
//! ε/2 Σ |u[i]| Σ |M[i][j]|
//! ```
//!
//! That is nothing on lines, but beside an impedance of 1e-9 pu it passes 1e-5 MVA. A case where it is well
//! above the tolerance goes to Newton, which checks its answer against the branches themselves.

use std::ops::Range;

use crate::lanes::{Lanes, Pair};
use crate::solver::Case;

/// Buses with less admittance than this are too few to matter, even in the largest network allowed.
const STIFF_PU: f64 = 1e3;
/// The estimate has every error at its largest and of one sign, and real ones are far smaller.
const TOLERANCES_ALLOWED: f64 = 10.0;

/// The largest estimate at which a case is kept.
pub(super) fn limit_pu(case: &Case<'_>) -> f64 {
    TOLERANCES_ALLOWED * super::tolerance_pu(case)
}

/// The stiff nodes in rising order, each with its stray shunt.
pub(super) struct Stiffness(Vec<(usize, f64)>);

impl Stiffness {
    /// From `Σ |M[i][j]|` by node.
    pub(super) fn new(scale_pu: &[f64]) -> Self {
        let stiff = scale_pu.iter().enumerate().filter(|&(_, &scale_pu)| scale_pu > STIFF_PU);
        Self(stiff.map(|(node, scale_pu)| (node, scale_pu * f64::EPSILON / 2.0)).collect())
    }

    fn within(&self, nodes: Range<usize>) -> &[(usize, f64)] {
        let [start, end] = [nodes.start, nodes.end].map(|bound| self.0.partition_point(|&(node, _)| node < bound));
        &self.0[start..end]
    }

    /// The sum of some nodes' stray shunts.
    pub(super) fn stray_pu(&self, nodes: Range<usize>) -> f64 {
        self.within(nodes).iter().map(|(_, stray_pu)| stray_pu).sum()
    }

    /// The estimate, over some nodes.
    #[inline(always)]
    pub(super) fn rounding_pu(&self, nodes: Range<usize>, u: &[Pair]) -> Lanes {
        self.within(nodes).iter().fold(Lanes::ZERO, |sum, &(node, stray_pu)| sum + u[node].size() * stray_pu)
    }
}
