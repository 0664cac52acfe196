//! Step 2 in the limbs that are far from a row, where nearly all of a large network's terms are.
//!
//! There the solver gives one small move `x` for the whole limb in each scenario, and a slope `α` for each branch, with
//! `ΔF = α x` to its tolerance. So `ΔC` is a [parabola](crate::costs::Horizon::parabola) in `x`, whose coefficients are
//! worked out once. A limb is priced in this way only while `x` is within the reach of every parabola, and too small for
//! any `ΔF` to be filtered. The other steps are the same as for any branch.

use std::sync::OnceLock;

use headroom_grid::{Circuit, StraightLimb};

use super::{Increments, per_kva};
use crate::operating::{Scenarios, When};
use crate::sweeps::{ByRow, StepBatch};

/// Each limb's lines, once they have been asked for.
pub(super) struct Limbs {
    lines: Vec<OnceLock<Lines>>,
    /// No row has a change of this size filtered.
    unfiltered_mva: f64,
}

impl Limbs {
    pub(super) fn new(circuit: &Circuit, unfiltered_mva: f64) -> Self {
        Self { lines: (0..circuit.limb_places()).map(|_| OnceLock::new()).collect(), unfiltered_mva }
    }
}

pub(super) struct Lines {
    pub(super) priced: Vec<Line>,
    /// The largest `|x|` that they are for.
    reach: f64,
}

impl Lines {
    pub(super) fn reaches(&self, limb: &StraightLimb<'_, 2>) -> bool {
        !limb.moves[0].abs().max(limb.moves[1].abs()).any_above(self.reach)
    }
}

pub(super) struct Line {
    pub(super) branch: usize,
    pub(super) kv: f64,
    /// `α`, by scenario.
    pub(super) slopes_mva: [f64; 2],
    /// By scenario, those of `x` and `x²`.
    coefficients: [[f64; 2]; 2],
}

impl Line {
    /// `c1` and `c2`.
    #[inline(always)]
    pub(super) fn of(&self, limb: &StraightLimb<'_, 2>, step: &StepBatch<'_, 2>) -> Scenarios<ByRow> {
        let ([peak, offpeak], [peak_x, offpeak_x]) = (self.coefficients, limb.moves);
        per_kva(peak_x.mul_add(peak[1], peak[0]) * peak_x, offpeak_x.mul_add(offpeak[1], offpeak[0]) * offpeak_x, step)
    }
}

impl Increments<'_> {
    pub(super) fn lines(&self, limb: &StraightLimb<'_, 2>) -> &Lines {
        self.limbs.lines[limb.place].get_or_init(|| {
            let mut lines = Lines { priced: Vec::new(), reach: f64::INFINITY };
            for (branch, slopes_mva) in limb.slopes_mva() {
                let Some(priced) = self.priced(branch) else { continue };
                let coefficients = When::BOTH.map(|when| {
                    let (valued, slope_mva) = (&priced.valued[when], slopes_mva[when as usize]);
                    let (coefficients, reach) = self.horizon.parabola(&valued.valuation, valued.factor * slope_mva);
                    lines.reach = lines.reach.min(reach).min(self.limbs.unfiltered_mva / slope_mva.abs());
                    coefficients
                });
                lines.priced.push(Line { branch, kv: priced.kv, slopes_mva, coefficients });
            }
            lines
        })
    }
}
