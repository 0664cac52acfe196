//! The fast solver: factorise once a scenario, and solve a batch of cases in SIMD lanes.
//!
//! [`iteration`] has the derivation.

mod ac;
mod compensation;
mod dc;
mod factors;
mod iteration;

pub(crate) use ac::AcFactors;
pub(crate) use dc::DcFactors;
pub(crate) use factors::{Factored, solve_once};
