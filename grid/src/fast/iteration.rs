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
//! The trunk is always iterated, and so is each part of the elimination tree that is *awake*: one that
//! holds a case, or whose boundary has moved too far. [`super::bounds`] says how far that is. Half of the
//! tolerance is for the mismatch of what is iterated, and the sleeping parts share the other half.
//!
//! An [`Iteration`] lives for one batch. It reads only the base factors, which it cannot change, and
//! memory that is zeroed as it is lent, so nothing of an earlier batch can reach it.

use std::ops::Range;

use super::ac::{AcFactors, Part};
use super::compensation::Source;
use super::rounding;
use super::scratch::{Lease, Scratch};
use crate::algebra::lanes::{LANES, Lanes, Pair, Simd};
use crate::algebra::voltage::Voltage;
use crate::cases::batch::Batch;
use crate::cases::solver::Case;
use crate::circuit::Circuit;
use crate::flow::start::RESONANT_RISE;
use crate::{BASE_MVA, Complex};

const MAX_ITERATIONS: usize = 100;
/// A lane has stalled if its mismatch has not halved in this many iterations.
const PATIENCE: usize = 6;
/// Its place among the awake parts.
const TRUNK: usize = 0;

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

/// A part that is iterated, with `N` at its buses of fixed power and of held voltage.
struct Awake<'a> {
    part: &'a Part,
    pq_terms: &'a mut [Pair],
    pv_terms: &'a mut [Pair],
}

impl<'a> Awake<'a> {
    fn new(part: &'a Part, memory: &mut Lease<'a>) -> Self {
        Self { part, pq_terms: memory.zeroed(part.pq.len()), pv_terms: memory.zeroed(part.pv.len()) }
    }
}

pub(crate) struct Iteration<'a> {
    base: &'a AcFactors,
    circuit: &'a Circuit,
    simd: Simd,
    memory: Lease<'a>,
    /// By node, and 0 at the fixed node and in sleeping parts. A solve turns the right-hand side into `u`.
    u: &'a mut [Pair],
    /// For solves along the path. Empty in a batch with no outage.
    side: &'a mut [Pair],
    /// The trunk, and then the parts in the order that they woke.
    awake: Vec<Awake<'a>>,
    asleep: Vec<&'a Part>,
    sources: Vec<Source<'a>>,
    /// The ancestors of the sources' nodes.
    path: Vec<usize>,
    tolerance_pu: f64,
    is_solved: [bool; LANES],
}

impl<'a> Iteration<'a> {
    /// Iterates until every case has converged or been given up.
    pub(crate) fn run(
        base: &'a AcFactors,
        circuit: &'a Circuit,
        simd: Simd,
        scratch: &'a mut Scratch,
        cases: &[Case<'_>],
    ) -> Self {
        let sources: Vec<_> = cases.iter().map(|&case| Source::new(base, circuit, case)).collect();
        let nodes: Vec<_> = sources.iter().flat_map(|source| source.nodes).collect();
        let (holding, asleep): (Vec<_>, _) =
            base.parts.iter().partition(|part| nodes.iter().any(|node| part.nodes.contains(node)));
        let size = circuit.fixed_node() + 1;
        let side_size = if sources.iter().any(Source::is_outage) { size } else { 0 };
        let mut memory = scratch.lease(size + side_size + base.pq.len() + base.pv.len());
        let mut iteration = Self {
            base,
            circuit,
            simd,
            u: memory.zeroed(size),
            side: memory.zeroed(side_size),
            awake: [&base.trunk].into_iter().chain(holding).map(|part| Awake::new(part, &mut memory)).collect(),
            memory,
            asleep,
            sources,
            path: base.factors.path(nodes.into_iter()),
            tolerance_pu: cases.iter().map(super::tolerance_pu).fold(f64::INFINITY, f64::min),
            is_solved: std::array::from_fn(|lane| matches!(cases.get(lane), Some(Case::Step(_) | Case::Outage(_)))),
        };
        if iteration.has_outages() {
            iteration.prepare_outages();
        }
        iteration.iterate(cases);
        iteration
    }

    /// Writes the changes of flow, and says which lanes it solved. The others are left at 0, and the
    /// branches that an outage idles are the caller's to set.
    pub(crate) fn write(mut self, batch: &mut Batch) -> [bool; LANES] {
        self.awake.iter().for_each(|awake| self.write_flows(awake.part, batch));
        for part in std::mem::take(&mut self.asleep) {
            if part.bounds.flow_change_pu(self.u).any_above(self.tolerance_pu) {
                backward(self.base, self.simd, part.nodes.clone(), self.u);
                self.write_flows(part, batch);
            }
        }
        self.is_solved
    }

    /// A lane's voltages, if it was solved.
    pub(crate) fn solution(&self, base: &[Voltage], lane: usize) -> Option<Vec<Voltage>> {
        let mut voltages = self.is_solved[lane].then(|| base.to_vec())?;
        let mut u: Vec<_> = self.u.iter().map(|u| u.lane(lane)).collect();
        self.asleep.iter().for_each(|part| self.base.factors.backward(part.nodes.clone(), &mut u));
        self.circuit.node_buses.iter().zip(u).for_each(|(&bus, u)| voltages[bus].scale(u));
        Some(voltages)
    }

    fn has_outages(&self) -> bool {
        self.sources.iter().any(Source::is_outage)
    }

    fn iterate(&mut self, cases: &[Case<'_>]) {
        let mut halved = [(f64::INFINITY, 0); LANES];
        for iteration in 0.. {
            let mismatch_pu = self.advance(iteration == 0).total_pu();
            let mut is_settled = true;
            for (lane, halved) in halved.iter_mut().enumerate().take(cases.len()) {
                let source = &mut self.sources[lane];
                let mismatch_pu = mismatch_pu.0[lane] + source.update(source.read(lane, self.u));
                if mismatch_pu <= self.tolerance_pu / 2.0 {
                    *halved = (f64::INFINITY, iteration);
                    continue;
                }
                is_settled = false;
                if mismatch_pu < halved.0 / 2.0 {
                    *halved = (mismatch_pu, iteration);
                }
                if !mismatch_pu.is_finite() || iteration >= MAX_ITERATIONS.min(halved.1 + PATIENCE) {
                    self.abandon(lane);
                }
            }
            if is_settled && !self.abandon_doubtful(cases) {
                break;
            }
        }
    }

    /// Gives up the cases that rounding could have spoilt or that may be resonant, and says whether there were any.
    fn abandon_doubtful(&mut self, cases: &[Case<'_>]) -> bool {
        let awake = self.awake.iter().map(|awake| self.base.stiffness.rounding_pu(awake.part.nodes.clone(), self.u));
        let asleep = self.asleep.iter().map(|part| part.bounds.rounding_pu(self.u));
        let rounding_pu = awake.chain(asleep).fold(Lanes::ZERO, Lanes::max);
        let rise = self.largest_rise();
        let is_spoilt = |&lane: &usize| {
            self.is_solved[lane]
                && (rounding_pu.0[lane] > rounding::limit_pu(&cases[lane]) || rise.0[lane] > RESONANT_RISE)
        };
        let spoilt: Vec<_> = (0..cases.len()).filter(is_spoilt).collect();
        spoilt.iter().for_each(|&lane| self.abandon(lane));
        !spoilt.is_empty()
    }

    /// The most that an outage multiplies any voltage by.
    fn largest_rise(&self) -> Lanes {
        if !self.has_outages() {
            return Lanes::ZERO;
        }
        self.simd.run(
            #[inline(always)]
            || {
                let mut most = Lanes::ZERO;
                for awake in &self.awake {
                    for u in &self.u[awake.part.nodes.clone()] {
                        most = most.max(u.plus_one().norm_sqr());
                    }
                }
                self.asleep.iter().fold(most.sqrt(), |most, part| most.max(part.bounds.voltage_change(self.u) + 1.0))
            },
        )
    }

    /// Empties a lane, so that the next solve leaves it at 0.
    fn abandon(&mut self, lane: usize) {
        (self.sources[lane], self.is_solved[lane]) = (Source::nothing(self.circuit), false);
        let terms = self.awake.iter_mut().flat_map(|awake| awake.pq_terms.iter_mut().chain(&mut *awake.pv_terms));
        terms.for_each(|term| term.set_lane(lane, Complex::ZERO));
    }

    /// `u ← J⁻¹ N` and then `N ← N(u)`, on all that is awake. Each part has all its work in a sweep done
    /// at once, while it is in the cache.
    fn advance(&mut self, is_first: bool) -> Mismatch {
        let base = self.base;
        if is_first {
            // `u` and `N` are 0, so only the sources' path has anything to sweep.
            self.add_sources(0..self.circuit.fixed_node());
            forward(base, self.simd, self.path.iter().copied(), self.u);
        } else {
            self.load(TRUNK);
            for place in TRUNK + 1..self.awake.len() {
                self.load(place);
                forward(base, self.simd, self.awake[place].part.nodes.clone(), self.u);
            }
            forward(base, self.simd, base.trunk.nodes.clone(), self.u);
        }
        if self.has_outages() {
            self.correct_outages();
        }
        backward(base, self.simd, base.trunk.nodes.clone(), self.u);
        self.wake();
        let mut mismatch = Mismatch::default();
        for place in (TRUNK + 1..self.awake.len()).rev() {
            backward(base, self.simd, self.awake[place].part.nodes.clone(), self.u);
            self.update_terms(place, &mut mismatch);
        }
        self.update_terms(TRUNK, &mut mismatch);
        mismatch
    }

    /// Wakes each part whose mismatch could be more than its share of the tolerance.
    fn wake(&mut self) {
        let share_pu = self.tolerance_pu / (2 * self.base.parts.len()) as f64;
        let Self { asleep, awake, memory, u, simd, .. } = self;
        asleep.retain(|&part| {
            let wakes = simd.run(
                #[inline(always)]
                || part.bounds.mismatch_pu(u).any_above(share_pu),
            );
            awake.extend(wakes.then(|| Awake::new(part, memory)));
            !wakes
        });
    }

    /// Puts an awake part's right-hand side in place of its `u`.
    fn load(&mut self, place: usize) {
        let (base, u, Awake { part, pq_terms, pv_terms }) = (self.base, &mut *self.u, &self.awake[place]);
        self.simd.run(
            #[inline(always)]
            || {
                for &node in &base.idle_nodes[part.idle.clone()] {
                    u[node] = Pair::ZERO;
                }
                for (pq, term) in base.pq[part.pq.clone()].iter().zip(pq_terms.iter()) {
                    u[pq.node] = *term;
                }
                for (pv, term) in base.pv[part.pv.clone()].iter().zip(pv_terms.iter()) {
                    u[pv.node] = *term;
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
                source.write(lane, within, self.u);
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
            backward(self.base, self.simd, self.path.iter().copied(), self.side);
            for (lane, source) in self.sources.iter().enumerate() {
                responses[lane][column] = source.read(lane, self.side);
            }
        }
        for (lane, responses) in responses.into_iter().enumerate().take(self.sources.len()) {
            if !self.sources[lane].prepare(responses) {
                self.abandon(lane);
            }
        }
    }

    /// Between the sweeps, looks ahead to `ũ` and adds the effect of `δz`.
    fn correct_outages(&mut self) {
        self.path.iter().for_each(|&node| self.side[node] = self.u[node]);
        backward(self.base, self.simd, self.path.iter().copied(), self.side);
        let mut changes = [[Complex::ZERO; 2]; LANES];
        for (lane, source) in self.sources.iter_mut().enumerate() {
            changes[lane] = source.correct(source.read(lane, self.side));
        }
        self.forward_side(&changes);
        self.path.iter().for_each(|&node| self.u[node] = self.u[node] + self.side[node]);
    }

    fn forward_side(&mut self, values: &[[Complex; 2]; LANES]) {
        self.path.iter().for_each(|&node| self.side[node] = Pair::ZERO);
        for (lane, source) in self.sources.iter().enumerate() {
            source.write(lane, values[lane], self.side);
        }
        forward(self.base, self.simd, self.path.iter().copied(), self.side);
    }

    /// `N ← N(u)` on an awake part.
    fn update_terms(&mut self, place: usize, mismatch: &mut Mismatch) {
        let (base, u) = (self.base, &self.u[..]);
        let Awake { part, pq_terms, pv_terms } = &mut self.awake[place];
        self.simd.run(
            #[inline(always)]
            || {
                let Mismatch { mut power_sum_pu, mut voltage_max_pu } = *mismatch;
                for (pq, old) in base.pq[part.pq.clone()].iter().zip(pq_terms.iter_mut()) {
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
                for (pv, old) in base.pv[part.pv.clone()].iter().zip(pv_terms.iter_mut()) {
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
                    let (change_mva, end_changes) = batch.entry(link.branch as usize);
                    *change_mva = (from.max(to).sqrt() - link.flow_pu) * BASE_MVA;
                    if let Some(changes) = end_changes {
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
