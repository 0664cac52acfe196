//! The AC cases of one batch, iterated together on the base factors.
//!
//! # The equations
//!
//! Write a case's voltages as `V (1 + u)`, with `V` the base solution and `u = a + jb`. Let
//! `M[i][j] = conj(V[i]) Y[i][j] V[j]`, and let `s` be the conjugate of a bus's base injection. The
//! network is linear in `u`, so the exact power flow is
//!
//! ```text
//! (1 + conj(u)) (s + M u) = s + Δs
//! ```
//!
//! Its linear part is the base Jacobian, `J u = M u + s conj(u)`. Moving the rest across gives
//! `J u = N(u)`, where `N` belongs to each bus alone:
//!
//! ```text
//! fixed power:   N = (Δs + s conj(u)²) / (1 + conj(u))
//! held voltage:  N = Δp - Re(conj(u) M u)   in the real row,   a = -|u|² / 2   in the other
//! no injection:  N = 0
//! ```
//!
//! The iteration is `u ← J⁻¹ N(u)`. It needs no trigonometry and no product with `Y`, and the change
//! of `N` from one iterate to the next is exactly the mismatch that is left. A case is solved when the
//! *sum* of its power mismatches over the network, plus the largest voltage mismatch times its bus's
//! admittance, is within tolerance. Powers add up on their way to the slack, and voltages do not.
//!
//! A branch's end draws `g = Σ m (1 + u)` over its two ends, and carries `|S| = |1 + u| |g|`.
//!
//! # Skipping what a case does not reach
//!
//! The core is always iterated, and so is each limb that is *awake*: one that holds a case, or whose stem has moved too
//! far. A limb that sleeps has an [equivalent](super::equivalent), and the most mismatch that this can leave counts with
//! the rest. An iteration is one [visit](super::visit) to each piece. When the mismatches so far suggest that the next
//! will be the last, it reads the solution instead of preparing another. It checks the mismatch all the same, and if
//! that is too large, the reading is thrown away.
//!
//! An [`Iteration`] lives for one batch. It reads only the base factors, which it cannot change, and memory that it has
//! written itself, so nothing of an earlier batch can reach it.

use super::compensation::Source;
use super::feeds::Feeds;
use super::path::Path;
use super::readers::{Reader, Setting};
use super::rounding;
use super::scratch::Scratch;
use super::visit::{Findings, Visitor};
use crate::Complex;
use crate::algebra::lanes::LANES;
use crate::cases::case::Case;
use crate::flow::start::RESONANT_RISE;

const MAX_ITERATIONS: usize = 100;
/// A lane has stalled if its mismatch has not halved in this many iterations.
const PATIENCE: usize = 6;

/// How one lane's mismatch has gone.
#[derive(Clone, Copy)]
struct Course {
    last_pu: f64,
    /// What it last halved to, and when.
    halved: (f64, usize),
}

pub(crate) struct Iteration<'a> {
    setting: Setting<'a>,
    cases: &'a [Case],
    visitor: Visitor<'a>,
    lanes: Vec<Feeds>,
    path: Path<'a>,
    tolerance_pu: f64,
    is_solved: [bool; LANES],
}

impl<'a> Iteration<'a> {
    /// The cases are all steps, or all outages.
    pub(crate) fn new(setting: Setting<'a>, scratch: &'a mut Scratch, cases: &'a [Case]) -> Self {
        Self::with_room(setting, scratch, cases, false)
    }

    /// Each case also changes the injection at any buses, from `before_pu` to its own. Those are by bus.
    pub(crate) fn redispatching(
        setting @ Setting { base, circuit, .. }: Setting<'a>,
        scratch: &'a mut Scratch,
        cases: &'a [Case],
        (before_pu, after_pu): (&[Complex], &[Vec<Complex>]),
    ) -> Self {
        let mut iteration = Self::with_room(setting, scratch, cases, true);
        (0..circuit.pieces.len()).for_each(|piece| iteration.visitor.wake(piece));
        for (lane, after_pu) in after_pu.iter().enumerate() {
            let mut unplaced = circuit.node_buses.iter().filter(|&&bus| after_pu[bus] != before_pu[bus]).count();
            for (injection, change) in base.pq.iter().chain(&base.pv).zip(&mut *iteration.visitor.changes) {
                let bus = circuit.node_buses[injection.node as usize];
                change.set_lane(lane, (after_pu[bus] - before_pu[bus]).conj());
                unplaced -= usize::from(after_pu[bus] != before_pu[bus]);
            }
            // Power at a bus with no customer has no term to go in.
            if unplaced > 0 || !iteration.is_solved[lane] {
                iteration.abandon(lane);
            }
        }
        iteration
    }

    fn with_room(setting: Setting<'a>, scratch: &'a mut Scratch, cases: &'a [Case], has_changes: bool) -> Self {
        let (Setting { base, circuit, .. }, tolerance_pu) = (setting, super::batch_tolerance_pu(cases));
        let is_solved =
            std::array::from_fn(|lane| cases.get(lane).is_some_and(|case| case.suits_base_factors(circuit)));
        let feeds = |(case, suits)| if suits { Feeds::new(setting, case) } else { Feeds::default() };
        let lanes: Vec<_> = cases.iter().zip(is_solved).map(feeds).collect();
        let sources = || lanes.iter().flat_map(|feeds| &feeds.sources);
        let nodes = base.factors.path(sources().flat_map(|source| source.nodes));
        let rounds = lanes.iter().map(|feeds| feeds.sources.len()).max().unwrap_or(0);
        let (mut memory, places) =
            scratch.lease_with_places(Visitor::room(base) + Path::room(&nodes, rounds), circuit.fixed_node() + 1);
        let mut visitor = Visitor::new((base, circuit), &mut memory, tolerance_pu, has_changes);
        sources().flat_map(|source| source.pieces).for_each(|piece| visitor.wake(piece));
        let path = Path::new(setting, (nodes, rounds), places, &mut memory);
        Self { setting, cases, visitor, lanes, path, tolerance_pu, is_solved }
    }

    /// Iterates until every case has converged or been given up, and says which it solved. The reader is left with
    /// their solutions, and with the base state in the other lanes.
    pub(crate) fn solve(mut self, reader: &mut dyn Reader) -> [bool; LANES] {
        let has_outages = self.lanes.iter().any(Feeds::is_outage);
        if has_outages {
            self.prepare_outages();
        } else {
            self.path.add_terms(&self.lanes, self.visitor.swept);
        }
        let course = |feeds: &Feeds| Course { last_pu: feeds.size_pu(), halved: (f64::INFINITY, 0) };
        let (mut courses, mut may_be_last): (Vec<_>, _) = (self.lanes.iter().map(course).collect(), false);
        for iteration in 0.. {
            if has_outages {
                self.correct_outages();
            }
            if may_be_last && self.read(reader) {
                break;
            }
            let (visitor, lanes) = (&mut self.visitor, &mut self.lanes);
            let found = self.setting.simd.run(
                #[inline(always)]
                || visitor.visit::<true>(lanes, None),
            );
            may_be_last = true;
            for (lane, (course, mismatch_pu)) in courses.iter_mut().zip(found.mismatch_pu().0).enumerate() {
                let foreseen_pu = mismatch_pu * (mismatch_pu / std::mem::replace(&mut course.last_pu, mismatch_pu));
                if mismatch_pu <= self.tolerance_pu {
                    course.halved = (f64::INFINITY, iteration);
                    continue;
                }
                if mismatch_pu < course.halved.0 / 2.0 {
                    course.halved = (mismatch_pu, iteration);
                }
                if !mismatch_pu.is_finite() || iteration >= MAX_ITERATIONS.min(course.halved.1 + PATIENCE) {
                    self.abandon(lane);
                } else {
                    may_be_last &= foreseen_pu <= self.tolerance_pu;
                }
            }
        }
        for (lane, feeds) in self.lanes.iter().enumerate() {
            let closed = feeds.sources.iter().filter_map(Source::closed);
            closed.for_each(|(branch, flow_pu, _)| reader.closed(lane, branch, flow_pu));
        }
        self.is_solved
    }

    /// Shows the reader the present iterate, and says whether that is the solution. It gives up the cases that rounding
    /// could have spoilt, or that may be resonant.
    fn read(&mut self, reader: &mut dyn Reader) -> bool {
        loop {
            reader.restart();
            let (visitor, lanes) = (&mut self.visitor, &mut self.lanes);
            let found @ Findings { rounding_pu, largest_rise_squared, .. } = self.setting.simd.run(
                #[inline(always)]
                || visitor.visit::<false>(lanes, Some(&mut *reader)),
            );
            if !found.mismatch_pu().0.iter().all(|&mismatch_pu| mismatch_pu <= self.tolerance_pu) {
                return false;
            }
            let is_spoilt = |&lane: &usize| {
                let is_resonant = self.lanes[lane].is_outage() && largest_rise_squared.0[lane].sqrt() > RESONANT_RISE;
                let closed = self.lanes[lane].sources.iter().filter_map(Source::closed);
                let rounding_pu = closed.fold(rounding_pu.0[lane], |most_pu, (.., own_pu)| most_pu.max(own_pu));
                self.is_solved[lane] && (is_resonant || rounding_pu > rounding::limit_pu(&self.cases[lane]))
            };
            let spoilt: Vec<_> = (0..self.cases.len()).filter(is_spoilt).collect();
            if spoilt.is_empty() {
                return true;
            }
            spoilt.into_iter().for_each(|lane| self.abandon(lane));
        }
    }

    /// Empties a lane, so that the next visit finds it at 0.
    pub(crate) fn abandon(&mut self, lane: usize) {
        (self.lanes[lane], self.is_solved[lane]) = (Feeds::default(), false);
        self.visitor.empty(lane);
    }

    /// For each outage, `F |u|²` at its ends in the linear solution, which is about the first mismatch.
    pub(crate) fn first_mismatches_pu(mut self) -> [f64; LANES] {
        self.prepare_outages();
        self.correct_outages();
        self.path.look_ahead(self.visitor.swept);
        let mut mismatches_pu = [0.0; LANES];
        for (lane, feeds) in self.lanes.iter().enumerate() {
            for source in &feeds.sources {
                let u = self.path.ahead(lane, source);
                let [from, to] = [0, 1].map(|end| if source.is_live(end) { u[end].norm_sqr() } else { 0.0 });
                mismatches_pu[lane] += source.size_pu() * from.max(to);
            }
        }
        mismatches_pu
    }

    fn prepare_outages(&mut self) {
        self.path.respond(&mut self.lanes);
        for lane in 0..self.lanes.len() {
            if !self.lanes[lane].factorise() {
                self.abandon(lane);
            }
        }
    }

    /// Between the sweeps, looks ahead to `ũ` and adds the effect of `δz`.
    fn correct_outages(&mut self) {
        let Self { path, lanes, visitor, .. } = self;
        path.look_ahead(visitor.swept);
        lanes.iter_mut().enumerate().for_each(|(lane, feeds)| feeds.correct(|source| path.ahead(lane, source)));
        path.add_corrections(lanes, visitor.swept);
        if self.cases.iter().any(Case::closes) {
            path.look_ahead(visitor.swept);
            for (lane, feeds) in lanes.iter_mut().enumerate() {
                for source in feeds.sources.iter_mut().filter(|source| source.foreseen.is_some()) {
                    source.foreseen = Some(path.ahead(lane, source));
                }
            }
        }
    }
}
