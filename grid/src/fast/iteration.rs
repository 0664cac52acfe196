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
//! The trunk is always iterated. Each part of the elimination tree is one of:
//!
//! - **active**: it holds a case, or its mismatch matters. It is iterated too.
//! - **passive**: it follows its boundary linearly, so it is solved once, at the end. Its mismatch
//!   is then evaluated, and it turns active if that is more than its share of the tolerance.
//! - **still**: its gains times its boundary's movement, which bound the change of each of its flows
//!   to first order, are below the tolerance. It is not solved, and its flows are reported unchanged.

use std::ops::Range;

use super::ac::{AcFactors, Part};
use super::compensation::Source;
use crate::circuit::Circuit;
use crate::lanes::{LANES, Lanes, Pair, Simd};
use crate::solver::{Batch, Case, Kernel};
use crate::state::Solution;
use crate::{BASE_MVA, Complex, magnitude};

/// A tenth of the 1e-6 MVA within which flows tie.
const OUTAGE_TOLERANCE_PU: f64 = 1e-9;
/// Of the step's size: 1e-10 pu for the usual 0.1 MW.
const STEP_TOLERANCE: f64 = 1e-7;
const MAX_ITERATIONS: usize = 100;
/// A lane has stalled if its mismatch has not halved in this many iterations.
const PATIENCE: usize = 6;

/// What an iterate leaves unbalanced.
#[derive(Clone, Copy, Default)]
struct Mismatch {
    power_sum_pu: Lanes,
    voltage_max_pu: Lanes,
}

impl Mismatch {
    fn total_pu(self) -> Lanes {
        self.power_sum_pu + self.voltage_max_pu
    }
}

pub(super) struct Iteration<'a> {
    base: &'a AcFactors,
    circuit: &'a Circuit,
    simd: Simd,
    /// By node, and 0 at the fixed node. A solve turns the right-hand side into `u` in place.
    u: Vec<Pair>,
    /// For solves along a path.
    side: Vec<Pair>,
    /// `N`, in the order of `base.pq` and `base.pv`.
    pq_terms: Vec<Pair>,
    pv_terms: Vec<Pair>,
    /// The active parts, and after them the trunk.
    active: Vec<&'a Part>,
    inactive: Vec<&'a Part>,
    passive: Vec<&'a Part>,
    sources: Vec<Source<'a>>,
    /// The ancestors of the sources' nodes.
    path: Vec<usize>,
    tolerance_pu: f64,
}

impl Kernel for Iteration<'_> {
    fn solve(&mut self, cases: &[Case<'_>], batch: &mut Batch) -> [bool; LANES] {
        self.begin(cases);
        let solved = self.iterate();
        for part in self.active.iter().chain(&self.passive) {
            self.write_flows(part, batch);
        }
        solved
    }

    fn solution(&self, base: &Solution, lane: usize) -> Option<Solution> {
        let Solution::Ac { mut voltage_pu } = base.clone() else { return None };
        // A still part carries what it did, but at voltages that its boundary has moved a little.
        let (mut u, mut is_solved): (Vec<_>, _) =
            (self.u.iter().map(|u| u.lane(lane)).collect(), vec![false; self.u.len()]);
        self.active.iter().chain(&self.passive).for_each(|part| is_solved[part.nodes.clone()].fill(true));
        for part in self.base.parts.iter().filter(|part| !is_solved[part.nodes.start]) {
            u[part.nodes.clone()].fill(Complex::ZERO);
            self.base.factors.backward(part.nodes.clone(), &mut u);
        }
        self.circuit.node_buses.iter().zip(u).for_each(|(&bus, u)| voltage_pu[bus] *= 1.0 + u);
        Some(Solution::Ac { voltage_pu })
    }
}

impl<'a> Iteration<'a> {
    pub(super) fn new(base: &'a AcFactors, circuit: &'a Circuit, simd: Simd) -> Self {
        Self {
            base,
            circuit,
            simd,
            u: vec![Pair::ZERO; circuit.fixed_node() + 1],
            side: Vec::new(),
            pq_terms: vec![Pair::ZERO; base.pq.len()],
            pv_terms: vec![Pair::ZERO; base.pv.len()],
            active: Vec::new(),
            inactive: Vec::new(),
            passive: Vec::new(),
            sources: Vec::new(),
            path: Vec::new(),
            tolerance_pu: 0.0,
        }
    }

    fn begin(&mut self, cases: &[Case<'_>]) {
        let base = self.base;
        // A part that stays still must read as 0 to the trunk.
        for part in std::mem::take(&mut self.active) {
            self.u[part.nodes.clone()].fill(Pair::ZERO);
        }
        self.sources = cases.iter().map(|&case| Source::new(base, self.circuit, case)).collect();
        let tolerance_pu = |case: &Case<'_>| match case {
            Case::Step(step) => STEP_TOLERANCE * magnitude(step.power_pu()),
            Case::Outage(_) | Case::Group(_) => OUTAGE_TOLERANCE_PU,
        };
        self.tolerance_pu = cases.iter().map(tolerance_pu).fold(OUTAGE_TOLERANCE_PU, f64::min);
        let nodes: Vec<_> = self.sources.iter().flat_map(|source| source.nodes).collect();
        self.path = base.factors.path(nodes.iter().copied());
        (self.active, self.inactive) =
            base.parts.iter().partition(|part| nodes.iter().any(|node| part.nodes.contains(node)));
        self.active.push(&base.trunk);
        for at in 0..self.active.len() {
            self.clear_terms(self.active[at]);
        }
        if self.has_outages() {
            self.side.resize(self.u.len(), Pair::ZERO);
            self.prepare_outages();
        }
    }

    fn has_outages(&self) -> bool {
        self.sources.iter().any(Source::is_outage)
    }

    /// Iterates until every lane has converged or stalled, and says which converged.
    fn iterate(&mut self) -> [bool; LANES] {
        let mut solved = [true; LANES];
        let mut halved = [(f64::INFINITY, 0); LANES];
        for iteration in 0.. {
            let mismatch_pu = self.advance(iteration == 0).total_pu();
            let mut settled = true;
            for lane in 0..self.sources.len() {
                let source = &mut self.sources[lane];
                let mismatch_pu = mismatch_pu.0[lane] + source.update(source.read(lane, &self.u));
                // The other half of the tolerance is shared among the passive parts.
                if mismatch_pu <= self.tolerance_pu / 2.0 {
                    halved[lane] = (f64::INFINITY, iteration);
                    continue;
                }
                settled = false;
                if mismatch_pu < halved[lane].0 / 2.0 {
                    halved[lane] = (mismatch_pu, iteration);
                }
                if !mismatch_pu.is_finite() || iteration >= MAX_ITERATIONS.min(halved[lane].1 + PATIENCE) {
                    solved[lane] = false;
                    self.abandon(lane);
                }
            }
            if settled && self.solve_passive() {
                break;
            }
        }
        solved
    }

    /// Empties a lane, so that the next solve leaves it at 0.
    fn abandon(&mut self, lane: usize) {
        self.sources[lane] = Source::nothing(self.circuit);
        self.pq_terms.iter_mut().chain(&mut self.pv_terms).for_each(|term| term.set_lane(lane, Complex::ZERO));
    }

    /// `u ← J⁻¹ N` and then `N ← N(u)`, on the trunk and the active parts. Each part has all its work
    /// in a sweep done at once, while it is in the cache.
    fn advance(&mut self, is_first: bool) -> Mismatch {
        let (base, parts) = (self.base, self.active.len() - 1);
        if is_first {
            // `u` and `N` are 0, so only the sources' path has anything to sweep.
            self.add_sources(0..self.circuit.fixed_node());
            forward(base, self.simd, self.path.iter().copied(), &mut self.u);
        } else {
            self.load(&base.trunk);
            for at in 0..parts {
                self.load(self.active[at]);
                forward(base, self.simd, self.active[at].nodes.clone(), &mut self.u);
            }
            forward(base, self.simd, base.trunk.nodes.clone(), &mut self.u);
        }
        if self.has_outages() {
            self.correct_outages();
        }
        backward(base, self.simd, base.trunk.nodes.clone(), &mut self.u);
        self.activate_likely();
        let mut mismatch = Mismatch::default();
        for at in (0..self.active.len() - 1).rev() {
            backward(base, self.simd, self.active[at].nodes.clone(), &mut self.u);
            self.update_terms(self.active[at], &mut mismatch);
        }
        self.update_terms(&base.trunk, &mut mismatch);
        mismatch
    }

    /// Puts a part's right-hand side in place of its `u`.
    fn load(&mut self, part: &Part) {
        let (base, u, pq_terms, pv_terms) = (self.base, &mut self.u[..], &self.pq_terms[..], &self.pv_terms[..]);
        self.simd.run(
            #[inline(always)]
            || {
                for &node in &base.idle_nodes[part.idle.clone()] {
                    u[node] = Pair::ZERO;
                }
                for at in part.pq.clone() {
                    u[base.pq[at].node] = pq_terms[at];
                }
                for at in part.pv.clone() {
                    u[base.pv[at].node] = pv_terms[at];
                }
            },
        );
        self.add_sources(part.nodes.clone());
    }

    fn add_sources(&mut self, nodes: Range<usize>) {
        for (lane, source) in self.sources.iter().enumerate() {
            if source.nodes.iter().any(|node| nodes.contains(node)) {
                let terms = source.terms();
                let within =
                    [0, 1].map(|end| if nodes.contains(&source.nodes[end]) { terms[end] } else { Complex::ZERO });
                source.write(lane, within, &mut self.u);
            }
        }
    }

    /// Finds each lane's `Z`, one column at a time.
    fn prepare_outages(&mut self) {
        let mut responses = [[[Complex::ZERO; 2]; 4]; LANES];
        for (column, unit) in [[Complex::ONE, Complex::ZERO], [Complex::I, Complex::ZERO]]
            .into_iter()
            .chain([[Complex::ZERO, Complex::ONE], [Complex::ZERO, Complex::I]])
            .enumerate()
        {
            self.forward_side(&[unit; LANES]);
            backward(self.base, self.simd, self.path.iter().copied(), &mut self.side);
            for (lane, source) in self.sources.iter().enumerate() {
                responses[lane][column] = source.read(lane, &self.side);
            }
        }
        self.sources.iter_mut().zip(responses).for_each(|(source, responses)| source.prepare(responses));
    }

    /// Between the sweeps, looks ahead to `ũ` and adds the effect of `δz`.
    fn correct_outages(&mut self) {
        self.path.iter().for_each(|&node| self.side[node] = self.u[node]);
        backward(self.base, self.simd, self.path.iter().copied(), &mut self.side);
        let mut changes = [[Complex::ZERO; 2]; LANES];
        for (lane, source) in self.sources.iter_mut().enumerate() {
            changes[lane] = source.correct(source.read(lane, &self.side));
        }
        self.forward_side(&changes);
        self.path.iter().for_each(|&node| self.u[node] = self.u[node] + self.side[node]);
    }

    fn forward_side(&mut self, values: &[[Complex; 2]; LANES]) {
        self.path.iter().for_each(|&node| self.side[node] = Pair::ZERO);
        for (lane, source) in self.sources.iter().enumerate() {
            source.write(lane, values[lane], &mut self.side);
        }
        forward(self.base, self.simd, self.path.iter().copied(), &mut self.side);
    }

    /// How far a part's boundary has moved, unless the part is still.
    fn movement(&self, part: &Part) -> Option<f64> {
        let common = self.u[*part.boundary.first()?];
        let apart = part.boundary.iter().fold(Lanes::ZERO, |apart, &node| apart.max((self.u[node] - common).size()));
        let [along, turned, across] = part.gains_pu;
        let bound_pu = common.re.abs() * along + common.im.abs() * turned + apart * across;
        let largest = (common.size() + apart).0.into_iter().fold(0.0, f64::max);
        // A trunk bus that holds its voltage reads a still part as 0, so there any movement counts in full.
        let bound_pu =
            if part.curvature_pu.is_finite() { bound_pu } else { Lanes::splat(largest * (along + turned + across)) };
        bound_pu.any_above(self.tolerance_pu).then_some(largest)
    }

    fn part_tolerance_pu(&self) -> f64 {
        self.tolerance_pu / (2 * self.base.parts.len()) as f64
    }

    /// Activates the parts that [`Self::solve_passive`] would probably reject. This only saves time.
    fn activate_likely(&mut self) {
        let mut inactive = std::mem::take(&mut self.inactive);
        inactive.retain(|&part| {
            let likely = self.movement(part).is_some_and(|u| part.curvature_pu * u * u > self.part_tolerance_pu());
            if likely {
                self.u[part.nodes.clone()].fill(Pair::ZERO);
                self.clear_terms(part);
                self.active.insert(self.active.len() - 1, part);
            }
            !likely
        });
        self.inactive = inactive;
    }

    /// Solves the passive parts. Returns false if any had to turn active.
    fn solve_passive(&mut self) -> bool {
        let active_before = self.active.len();
        self.passive.clear();
        let mut inactive = std::mem::take(&mut self.inactive);
        inactive.retain(|&part| {
            if self.movement(part).is_none() {
                return true;
            }
            self.u[part.nodes.clone()].fill(Pair::ZERO);
            self.clear_terms(part);
            backward(self.base, self.simd, part.nodes.clone(), &mut self.u);
            let limit_pu = self.part_tolerance_pu();
            let mut mismatch = Mismatch::default();
            self.update_terms(part, &mut mismatch);
            let is_passive = mismatch.total_pu().0.iter().all(|&mismatch_pu| mismatch_pu <= limit_pu);
            if is_passive {
                self.passive.push(part);
            } else {
                self.active.insert(self.active.len() - 1, part);
            }
            is_passive
        });
        self.inactive = inactive;
        self.active.len() == active_before
    }

    fn clear_terms(&mut self, part: &Part) {
        self.pq_terms[part.pq.clone()].fill(Pair::ZERO);
        self.pv_terms[part.pv.clone()].fill(Pair::ZERO);
    }

    /// `N ← N(u)` on a part.
    fn update_terms(&mut self, part: &Part, mismatch: &mut Mismatch) {
        let (base, u) = (self.base, &self.u[..]);
        let (pq_terms, pv_terms) = (&mut self.pq_terms[part.pq.clone()], &mut self.pv_terms[part.pv.clone()]);
        self.simd.run(
            #[inline(always)]
            || {
                let Mismatch { mut power_sum_pu, mut voltage_max_pu } = *mismatch;
                for (pq, old) in base.pq[part.pq.clone()].iter().zip(pq_terms) {
                    let Pair { re: a, im: b } = u[pq.node];
                    // conj(u)² / (1 + conj(u)) = conj(u)² (1 + u) / |1 + u|²
                    let (c, bb) = (a + 1.0, b * b);
                    let (square_re, square_im) = (a * a - bb, a * b * -2.0);
                    let scale = Lanes::splat(1.0) / (c * c + bb);
                    let ratio = Pair {
                        re: (square_re * c - square_im * b) * scale,
                        im: (square_re * b + square_im * c) * scale,
                    };
                    let new = ratio.times(pq.power_pu);
                    power_sum_pu += (new - *old).size();
                    *old = new;
                }
                for (pv, old) in base.pv[part.pv.clone()].iter().zip(pv_terms) {
                    let own = u[pv.node];
                    let mut current = Pair::ZERO;
                    for &(node, m) in &base.pv_rows[pv.row.clone()] {
                        current = current + u[node].times(m);
                    }
                    let new = Pair {
                        re: -(own.re * current.re + own.im * current.im),
                        im: own.norm_sqr() * (-0.5 * pv.scale_pu),
                    };
                    power_sum_pu += (new.re - old.re).abs();
                    voltage_max_pu = voltage_max_pu.max((new.im - old.im).abs());
                    *old = new;
                }
                *mismatch = Mismatch { power_sum_pu, voltage_max_pu };
            },
        );
    }

    fn write_flows(&self, part: &Part, batch: &mut Batch) {
        let u = &self.u[..];
        self.simd.run(
            #[inline(always)]
            || {
                for link in &self.base.links[part.links.clone()] {
                    let ends = [u[link.nodes[0] as usize], u[link.nodes[1] as usize]];
                    let from = link.current_change(0, &ends).plus(link.current_pu[0]).norm_sqr()
                        * ends[0].plus_one().norm_sqr();
                    let to = link.current_change(1, &ends).plus(link.current_pu[1]).norm_sqr()
                        * ends[1].plus_one().norm_sqr();
                    *batch.change_mut(link.branch as usize) = (from.max(to).sqrt() - link.flow_pu) * BASE_MVA;
                    if let Some(changes) = batch.ends_mut(link.branch as usize) {
                        for (end, change) in changes.iter_mut().enumerate() {
                            // ΔS = conj(Δg) + u conj(g)
                            let (u, moved) = (ends[end], link.current_change(end, &ends));
                            let g = moved.plus(link.current_pu[end]);
                            *change = [
                                (moved.re + u.re * g.re + u.im * g.im) * BASE_MVA,
                                (u.im * g.re - u.re * g.im - moved.im) * BASE_MVA,
                            ];
                        }
                    }
                }
            },
        );
    }
}

fn forward(base: &AcFactors, simd: Simd, nodes: impl Iterator<Item = usize>, x: &mut [Pair]) {
    simd.run(
        #[inline(always)]
        || base.factors.forward(nodes, x),
    );
}

fn backward(base: &AcFactors, simd: Simd, nodes: impl DoubleEndedIterator<Item = usize>, x: &mut [Pair]) {
    simd.run(
        #[inline(always)]
        || base.factors.backward(nodes, x),
    );
}
