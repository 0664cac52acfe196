//! The fast solver: factorise once a scenario, and solve a batch of cases in SIMD lanes.
//!
//! [`iteration`] has the derivation, [`equivalent`] says what may be skipped, and [`rounding`] when
//! doubles are too coarse for a case.

mod ac;
mod compensation;
mod dc;
mod equivalent;
mod factors;
mod feeds;
mod iteration;
mod path;
mod readers;
mod rounding;
mod scratch;
mod screen;
mod slopes;
mod visit;

pub(crate) use ac::AcFactors;
pub(crate) use dc::DcFactors;
pub(crate) use equivalent::Slope;
pub(crate) use factors::{Factored, pivot_determinants, solve_once};
pub(crate) use iteration::Iteration;
pub(crate) use readers::{Flows, Setting, Sleeper, Voltages};
pub(crate) use scratch::Scratch;
pub(crate) use screen::{PutOff, Screen, Tally};
pub(crate) use slopes::Jacobians;

use crate::cases::case::Case;
use crate::magnitude;

/// A tenth of the 1e-6 MVA within which flows tie.
const OUTAGE_TOLERANCE_PU: f64 = 1e-9;
/// Of the step's size: 1e-10 pu for the usual 0.1 MW.
const STEP_TOLERANCE: f64 = 1e-7;
/// Near collapse a mismatch moves a flow by several times itself, and steps have less room for that than outages.
const STEP_MARGIN: f64 = 0.5;

/// What a batch is iterated to, which its most exacting case sets.
pub(crate) fn batch_tolerance_pu(cases: &[Case]) -> f64 {
    let aim_pu = |case: &Case| tolerance_pu(case) * if matches!(case, Case::Step(_)) { STEP_MARGIN } else { 1.0 };
    cases.iter().map(aim_pu).fold(OUTAGE_TOLERANCE_PU, f64::min)
}

/// The mismatch that a case may be left with, summed over the network.
fn tolerance_pu(case: &Case) -> f64 {
    match case {
        // A step of nothing leaves no mismatch, and must not hold the rest of its batch to none.
        Case::Step(step) if step.power_pu() != crate::Complex::ZERO => {
            OUTAGE_TOLERANCE_PU.min(STEP_TOLERANCE * magnitude(step.power_pu()))
        }
        _ => OUTAGE_TOLERANCE_PU,
    }
}
