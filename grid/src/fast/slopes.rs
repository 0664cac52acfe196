//! The sensitivities of [`crate::flow::sensitivity`] in a batch of outages at once.
//!
//! An outage changes the Jacobian's numbers and not its pattern. So the Jacobians at a batch's solutions are put together
//! and factorised in lanes, and nothing is left out. In the frame of a solution, a link's `m` is
//! `conj(1 + u[i]) m (1 + u[j])`, and its `g` is `conj(1 + u[i]) (g + Δg)`. Each solve checks its own residual.

use super::factors::{Algebra, eliminate};
use super::readers::Setting;
use crate::Complex;
use crate::algebra::lanes::{LANES, Lanes, Pair};
use crate::algebra::matrix::MAX_BACKWARD_ERROR;
use crate::algebra::voltage::Framed;
use crate::cases::case::Case;
use crate::circuit::Link;
use crate::flow::sensitivity::{by_bus, gradient};

/// A [`Block`](crate::algebra::matrix::Block) for each lane, as its two rows.
#[derive(Clone, Copy, Default)]
struct Blocks([Pair; 2]);

impl Blocks {
    /// The map `u → m × u`, or just its real part.
    #[inline(always)]
    fn times(m: Pair, is_real: bool) -> Self {
        Self([m.conj(), if is_real { Pair::ZERO } else { Pair { re: m.im, im: m.re } }])
    }

    /// The transpose, applied.
    #[inline(always)]
    fn before(&self, x: Pair) -> Pair {
        let [first, second] = self.0;
        Pair { re: first.re.mul_add(x.re, second.re * x.im), im: first.im.mul_add(x.re, second.im * x.im) }
    }
}

impl Algebra for Blocks {
    #[inline(always)]
    fn product(self, right: Self) -> Self {
        Self([right.before(self.0[0]), right.before(self.0[1])])
    }

    #[inline(always)]
    fn subtract(&mut self, other: Self) {
        self.0 = [self.0[0] - other.0[0], self.0[1] - other.0[1]];
    }

    #[inline(always)]
    fn inverted(self) -> Self {
        let [Pair { re: a, im: b }, Pair { re: c, im: d }] = self.0;
        let scale = Lanes::splat(1.0) / (a * d - b * c);
        Self([Pair { re: d, im: -b }.scaled(scale), Pair { re: -c, im: a }.scaled(scale)])
    }
}

/// Working memory, all of which each batch writes afresh.
#[derive(Default)]
pub(crate) struct Jacobians {
    /// By link, 1 in the lanes where it carries power.
    is_live: Vec<Lanes>,
    /// By link and by end, `m`.
    across_pu: Vec<[Pair; 2]>,
    /// By node, the sum of its row.
    row_sums: Vec<Blocks>,
    /// The same, as the elimination leaves them.
    passed_on: Vec<Blocks>,
    lower: Vec<Blocks>,
    upper: Vec<Blocks>,
    inverse_pivots: Vec<Blocks>,
    x: Vec<Pair>,
    /// By node, with the size of what was summed for it.
    residuals: Vec<(Pair, Lanes)>,
}

fn refill<T: Clone>(values: &mut Vec<T>, count: usize, value: T) {
    values.clear();
    values.resize(count, value);
}

impl Jacobians {
    /// `u` is by node, and `outages` has the case in each lane that was solved. None closes a branch.
    pub(crate) fn factorise(
        &mut self,
        setting @ Setting { base, circuit, simd, .. }: Setting<'_>,
        u: &[Pair],
        outages: &[Option<&Case>],
    ) {
        let outages = || outages.iter().enumerate().filter_map(|(lane, &outage)| Some((lane, outage?)));
        refill(&mut self.is_live, base.links.len(), Lanes::splat(1.0));
        for (lane, outage) in outages() {
            outage.each_idled(circuit, |branch| {
                circuit.branch_links[branch].into_iter().for_each(|link| self.is_live[link].0[lane] = 0.0);
            });
        }
        simd.run(
            #[inline(always)]
            || self.assemble(setting, u),
        );
        // A dead bus has the equation `x = b`, which keeps the matrix regular.
        for (lane, outage) in outages() {
            for &bus in outage.dead_buses(circuit) {
                let Blocks([first, second]) = &mut self.row_sums[circuit.bus_nodes[bus]];
                first.set_lane(lane, Complex::ONE);
                second.set_lane(lane, Complex::I);
            }
        }
        self.passed_on.clone_from(&self.row_sums);
        self.inverse_pivots.resize(circuit.fixed_node(), Blocks::default());
        let Self { lower, upper, inverse_pivots, passed_on, .. } = self;
        simd.run(
            #[inline(always)]
            || eliminate(&circuit.fill, [lower, upper, inverse_pivots], Some(passed_on)),
        );
    }

    #[inline(always)]
    fn assemble(&mut self, Setting { base, circuit, .. }: Setting<'_>, u: &[Pair]) {
        let fixed = circuit.fixed_node();
        refill(&mut self.lower, circuit.fill.items.len(), Blocks::default());
        refill(&mut self.upper, circuit.fill.items.len(), Blocks::default());
        // Until the end, each row's place holds its `s`, and its `Σ m` over the slacks.
        self.row_sums.clear();
        for (u, &power_pu) in u.iter().zip(&base.power_pu) {
            self.row_sums.push(Blocks([Pair::splat(power_pu).scaled(u.plus_one().norm_sqr()), Pair::ZERO]));
        }
        self.across_pu.clear();
        for ((link, &is_live), Link { slots, .. }) in base.links.iter().zip(&self.is_live).zip(&circuit.links) {
            let (nodes, mut across_pu) = ([link.nodes[0] as usize, link.nodes[1] as usize], [Pair::ZERO; 2]);
            let ends = [u[nodes[0]], u[nodes[1]]];
            for end in 0..2 {
                let (own, other, frame) = (nodes[end], nodes[1 - end], ends[end].plus_one().conj().scaled(is_live));
                let before = Pair::splat(link.current_pu[end]);
                across_pu[end] = frame.times(link.across_pu[end]).times(ends[1 - end].plus_one());
                self.row_sums[own].0[0] += frame.times(link.current_changes(end, &ends) + before)
                    - before.scaled(ends[end].plus_one().norm_sqr());
                if other == fixed {
                    self.row_sums[own].0[1] += across_pu[end];
                } else if let Some(slot) = slots[end][1 - end] {
                    let triangle = if own < other { &mut self.upper } else { &mut self.lower };
                    triangle[circuit.fill_slots[slot as usize] as usize]
                        .subtract(Blocks::times(Pair::ZERO - across_pu[end], circuit.holds_voltage(own)));
                }
            }
            self.across_pu.push(across_pu);
        }
        for sum in &mut self.row_sums {
            let [power, to_slacks] = sum.0;
            let Blocks([first, second]) = Blocks::times(power - to_slacks, false);
            *sum = Blocks([first + power, second + Pair { re: power.im, im: -power.re }]);
        }
        for (bus, &scale_pu) in base.pv.iter().zip(&base.pv_scales_pu) {
            self.row_sums[bus.node as usize].0[1] = Pair::splat(scale_pu.into());
        }
    }

    /// By lane, the slopes of its branch's flow by bus, unless it has no branch or its solve is not accurate.
    pub(crate) fn slopes(
        &mut self,
        setting @ Setting { base, circuit, simd, .. }: Setting<'_>,
        u: &[Pair],
        branches: [Option<usize>; LANES],
    ) -> [Option<Vec<[f64; 2]>>; LANES] {
        refill(&mut self.x, circuit.fixed_node() + 1, Pair::ZERO);
        for (lane, &branch) in branches.iter().enumerate() {
            let Some(place) = branch.and_then(|branch| circuit.branch_links[branch]) else { continue };
            let (link, is_live) = (&base.links[place], self.is_live[place].0[lane]);
            let ends = link.nodes.map(|node| u[node as usize].lane(lane));
            let current_pu = [0, 1].map(|end| {
                (1.0 + ends[end].conj()) * (link.current_pu[end] + link.current_change(end, ends)) * is_live
            });
            let [there, back] = self.across_pu[place].map(|across_pu| across_pu.lane(lane));
            let admittance_pu = [[current_pu[0] - there, there], [back, current_pu[1] - back]];
            for (node, weight) in link.nodes.into_iter().zip(gradient(Framed { admittance_pu, current_pu })) {
                self.x[node as usize].add_to_lane(lane, weight);
            }
        }
        self.x[circuit.fixed_node()] = Pair::ZERO;
        let is_poor = simd.run(
            #[inline(always)]
            || self.solve(setting),
        );
        std::array::from_fn(|lane| {
            let is_sound = branches[lane].is_some() && is_poor.0[lane] == 0.0;
            is_sound.then(|| by_bus(circuit, self.x.iter().map(|x| x.lane(lane))))
        })
    }

    /// `x ← J⁻ᵀ x`. Returns 0 in the lanes where that is accurate.
    #[inline(always)]
    fn solve(&mut self, Setting { base, circuit, .. }: Setting<'_>) -> Lanes {
        let (reach, x, mut floor) = (&*circuit.fill, &mut self.x[..], Lanes::ZERO);
        self.residuals.clear();
        for &right in x.iter() {
            self.residuals.push((right, right.size()));
            floor = floor.max(right.size());
        }
        for node in 0..reach.len() {
            let value = x[node];
            for slot in reach.range(node) {
                let row = reach.items[slot] as usize;
                x[row] = x[row] - self.upper[slot].before(value);
            }
            x[node] = self.inverse_pivots[node].before(value);
        }
        for node in (0..reach.len()).rev() {
            for slot in reach.range(node) {
                x[node] = x[node] - self.lower[slot].before(x[reach.items[slot] as usize]);
            }
        }

        // A row's own entry is its sum less its others.
        for (link, across_pu) in base.links.iter().zip(&self.across_pu) {
            let nodes = [link.nodes[0] as usize, link.nodes[1] as usize];
            for end in 0..if nodes.contains(&reach.len()) { 0 } else { 2 } {
                let (own, other) = (nodes[end], nodes[1 - end]);
                let passed = Blocks::times(across_pu[end], circuit.holds_voltage(own)).before(x[own]);
                for (node, passed) in [(other, Pair::ZERO - passed), (own, passed)] {
                    self.residuals[node] = (self.residuals[node].0 + passed, self.residuals[node].1 + passed.size());
                }
            }
        }
        let mut is_poor = Lanes::ZERO;
        for ((&(residual, scale), sum), &x) in self.residuals.iter().zip(&self.row_sums).zip(&x[..reach.len()]) {
            let own = sum.before(x);
            let limit = (scale + own.size()).max(floor) * MAX_BACKWARD_ERROR + f64::MIN_POSITIVE;
            is_poor = limit.select_above((residual - own).size(), is_poor, Lanes::splat(1.0));
        }
        is_poor
    }
}
