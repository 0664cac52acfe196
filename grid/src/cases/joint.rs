//! Steps at several states of one network, with the flows of far limbs left as straight lines.
//!
//! Most of a large network hardly feels a step, and writing each of its flows would cost many times the solving. A limb
//! is *straight* where all its flows are within the tolerance of `α η` (see [`crate::fast`]). A caller that can price a
//! whole limb from its `η` is given that in place of the flows.
//!
//! Where a limb is alike in two states, opposite steps move its flows by the same amount to first order. Which is the
//! larger then rests on just what a line leaves out, so such a limb's flows come from its whole series.

use crate::BASE_MVA;
use crate::algebra::lanes::{LANES, Lanes};
use crate::cases::batch::Batch;
use crate::cases::case::Case;
use crate::cases::solver::{Cancelled, Progress, Reading, Step, Sweep};
use crate::fast::{Flows, Sleeper, Slope, batch_tolerance_pu};

/// Slopes that are within this share of each other are alike. A line leaves out far less.
const ALIKE_SHARE: f64 = 1e-3;

/// A limb in which each flow changes by its slope times the limb's move, at each of `N` states.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct StraightLimb<'a, const N: usize> {
    /// Which limb it is. This is under [`Circuit::limb_places`](crate::Circuit::limb_places).
    pub place: usize,
    /// By state, in each case. It is about the rise of the voltage that feeds the limb, as a share of that.
    pub moves: [Lanes; N],
    slopes: [&'a [Slope]; N],
}

impl<const N: usize> StraightLimb<'_, N> {
    /// Each of its branches, with its slope in each state.
    pub fn slopes_mva(&self) -> impl Iterator<Item = (usize, [f64; N])> {
        let of_link = |(link, first): (usize, &Slope)| {
            (first.branch as usize, self.slopes.map(|slopes| slopes[link].rise_pu * BASE_MVA))
        };
        self.slopes[0].iter().enumerate().map(of_link)
    }
}

/// One thread's use of the solvers of `N` states.
pub struct JointSweep<'a, const N: usize> {
    sweeps: [Sweep<'a>; N],
    has_same_limbs: bool,
    limbs: Vec<StraightLimb<'a, N>>,
}

impl<'a, const N: usize> JointSweep<'a, N> {
    /// There must be at least one.
    pub fn new(sweeps: [Sweep<'a>; N]) -> Self {
        let circuits = sweeps.each_ref().map(|sweep| sweep.solver.state().circuit());
        let has_same_limbs = circuits.iter().all(|circuit| circuit.is_ordered_as(circuits[0]));
        Self { sweeps, has_same_limbs, limbs: Vec::new() }
    }

    /// Solves up to [`LANES`] steps at each state. The limbs that are straight in all, and that the caller
    /// `takes`, are listed, and their branches are in none of the batches.
    pub fn steps(
        &mut self,
        steps: [&[Step]; N],
        takes: &dyn Fn(&StraightLimb<'a, N>) -> bool,
        progress: &dyn Progress,
    ) -> Result<([&Batch; N], &[StraightLimb<'a, N>]), Cancelled> {
        let cases = steps.map(|steps| steps.iter().copied().map(Case::Step).collect::<Vec<_>>());
        let tolerances_pu = cases.each_ref().map(|cases| batch_tolerance_pu(cases));
        for (sweep, cases) in self.sweeps.iter_mut().zip(cases) {
            sweep.solve(&cases, Reading::Awake, progress)?;
        }
        // Newton writes every branch.
        let fell_back = |sweep: &Sweep<'_>| (0..LANES).any(|lane| sweep.batch.outcome(lane).fell_back);
        let may_list = self.has_same_limbs && !self.sweeps.iter().any(fell_back);
        let settings = self.sweeps.each_ref().map(|sweep| sweep.solver.setting().filter(|_| self.has_same_limbs));
        let is_alike = |piece: usize| {
            let totals_pu = settings.map(|setting| setting.map_or(f64::NAN, |setting| setting.total_rise_pu(piece)));
            totals_pu[1..].iter().any(|total_pu| (total_pu - totals_pu[0]).abs() <= ALIKE_SHARE * totals_pu[0])
        };
        let sleepers = self.sweeps[0].batch.sleepers.iter().filter(|sleeper| may_list && !is_alike(sleeper.piece));
        let (listed, declined): (Vec<_>, Vec<_>) =
            sleepers.filter_map(|sleeper| straight(&self.sweeps, sleeper.piece)).partition(takes);
        let is_among =
            |limbs: &[StraightLimb<'_, N>], piece| limbs.binary_search_by_key(&piece, |limb| limb.place).is_ok();
        // One that is declined has the same flows as if it had been taken, even in a state where it is still.
        let is_written = |&Sleeper { piece, is_still, .. }: &Sleeper| {
            if is_still { is_among(&declined, piece) } else { !is_among(&listed, piece) }
        };
        for (sweep, tolerance_pu) in self.sweeps.iter_mut().zip(tolerances_pu) {
            let Some(setting) = sweep.solver.setting() else { continue };
            Flows { setting, batch: &mut sweep.batch, tolerance_pu: 0.0 }
                .write_sleepers(|sleeper| !sleeper.is_still && is_alike(sleeper.piece));
            Flows { setting, batch: &mut sweep.batch, tolerance_pu }.write_sleepers(is_written);
        }
        self.limbs = listed;
        Ok((self.sweeps.each_ref().map(|sweep| &sweep.batch), &self.limbs))
    }
}

/// `None` unless it is straight in every state, and moves in some.
fn straight<'a, const N: usize>(sweeps: &[Sweep<'a>; N], piece: usize) -> Option<StraightLimb<'a, N>> {
    let (mut limb, mut is_still) = (StraightLimb { place: piece, moves: [Lanes::ZERO; N], slopes: [&[]; N] }, true);
    for (state, sweep) in sweeps.iter().enumerate() {
        let sleepers = &sweep.batch.sleepers;
        let sleeper = &sleepers[sleepers.binary_search_by_key(&piece, |sleeper| sleeper.piece).ok()?];
        limb.moves[state] = sleeper.is_straight.then_some(sleeper.eta)?;
        limb.slopes[state] = sweep.solver.setting()?.slopes(piece);
        is_still &= sleeper.is_still;
    }
    (!is_still).then_some(limb)
}
