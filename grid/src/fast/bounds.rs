//! Bounds on all that is left out by letting a part sleep. [`super::iteration`] has the notation.
//!
//! A sleeping part has `N = 0`. The factors already hold its linear response, so its `u` is then a linear
//! function of its boundary's, the trunk nodes that it touches. Write the boundary's movement as `a + jb` at
//! its first node, shared by all of them, plus differences of at most `d` in `|re| + |im|`. For any linear
//! function `f` of that movement, the triangle inequality gives
//!
//! ```text
//! |f| ≤ |a| |f(1)| + |b| |f(j)| + d Σ max(|f(1 at node k)|, |f(j at node k)|)
//! ```
//!
//! The three factors are `f`'s *gains*, found once by moving the boundary in each way. They are kept apart
//! because turning a whole part moves none of its flows. Taking each gain at its largest over the part gives
//! `r ≥ |u|` at all its nodes and its boundary, and `e ≥ |Δg + conj(u) g|` at all its branches' ends.
//!
//! # Its mismatch
//!
//! The mismatch that the part leaves is exactly its `N(u)`, with no term of first order. With `y` for a bus's
//! `Σ |M[i][j]|`:
//!
//! ```text
//! fixed power:   |N| = |s| |u|² / |1 + conj(u)|       ≤ |s| r² / (1 - r)
//! held voltage:  |N| ≤ |u| |M u| + y |u|² / 2         ≤ 1.5 y r²
//! ```
//!
//! A trunk bus that holds its voltage reads a sleeping neighbour's `u` as 0, and so leaves `|u| |m| |u'| ≤
//! |m| r²` out of its own `N` for each branch between them. The part wakes unless the sum of all these is within
//! its share of the tolerance. So a solved case meets the tolerance over the whole network, asleep or awake.
//!
//! # Its flows
//!
//! At a branch's end `conj(S) = (1 + conj(u)) (g + Δg)`, and `|Δg| ≤ e + r |g|`. So, exactly,
//!
//! ```text
//! |ΔS| = |Δg + conj(u) g + conj(u) Δg| ≤ e + r (e + r |g|)
//! ```
//!
//! Where that is within the tolerance, the part's flows are reported unchanged. Otherwise one backward sweep
//! at the end gives its `u`, and its flows follow from that in full.

use super::ac::{AcFactors, Part};
use crate::algebra::lanes::{LANES, Lanes, Pair};
use crate::circuit::Circuit;
use crate::{Complex, magnitude};

/// For each unit of `|a|`, of `|b|` and of `d`.
type Gains = [f64; 3];

#[derive(Default)]
pub(super) struct Bounds {
    boundary: Vec<usize>,
    /// Those of `r`.
    voltage_gains: Gains,
    /// Those of `e`.
    flow_gains_pu: Gains,
    /// `Σ |s|`.
    power_pu: f64,
    /// What multiplies `r²` for the buses that hold their voltage.
    held_pu: f64,
    /// The largest `|g|`.
    largest_flow_pu: f64,
    /// See [`super::rounding`].
    unit_rounding_pu: f64,
}

impl Bounds {
    /// `u` is working memory, which is 0 before and after.
    pub(super) fn new(base: &AcFactors, circuit: &Circuit, part: &Part, u: &mut [Pair]) -> Self {
        let reached = part.nodes.clone().flat_map(|node| base.factors.reach.get(node)).map(|&node| node as usize);
        let mut boundary: Vec<_> = reached.filter(|node| !part.nodes.contains(node)).collect();
        boundary.sort_unstable();
        boundary.dedup();
        let (voltage_gains, flow_gains_pu) = gains(base, part, &boundary, u);
        let links = &base.links[part.links.clone()];
        let unread =
            links.iter().flat_map(|link| [0, 1].map(|end| (link.nodes[end] as usize, link.framed[end][1 - end])));
        let unread = unread.filter(|(node, _)| boundary.binary_search(node).is_ok() && circuit.holds_voltage(*node));
        let own = base.pv[part.pv.clone()].iter().map(|pv| 1.5 * pv.scale_pu);
        Self {
            voltage_gains,
            flow_gains_pu,
            power_pu: base.pq[part.pq.clone()].iter().map(|pq| magnitude(pq.power_pu)).sum(),
            held_pu: unread.map(|(_, m)| magnitude(m)).chain(own).sum(),
            largest_flow_pu: links.iter().fold(0.0, |largest, link| link.flow_pu.max(largest)),
            unit_rounding_pu: base.stiffness.largest_pu(part.nodes.clone()),
            boundary,
        }
    }

    /// `r` and `e`.
    #[inline(always)]
    fn movement(&self, u: &[Pair]) -> (Lanes, Lanes) {
        let Some((&first, others)) = self.boundary.split_first() else { return Default::default() };
        let apart = others.iter().fold(Lanes::ZERO, |apart, &node| apart.max((u[node] - u[first]).size()));
        let (along, turned) = (u[first].re.abs(), u[first].im.abs());
        let ([v_a, v_b, v_d], [f_a, f_b, f_d]) = (self.voltage_gains, self.flow_gains_pu);
        (along * v_a + turned * v_b + apart * v_d, along * f_a + turned * f_b + apart * f_d)
    }

    /// `r`.
    #[inline(always)]
    pub(super) fn voltage_change(&self, u: &[Pair]) -> Lanes {
        self.movement(u).0
    }

    /// The most mismatch that the part leaves by sleeping.
    #[inline(always)]
    pub(super) fn mismatch_pu(&self, u: &[Pair]) -> Lanes {
        let (r, _) = self.movement(u);
        let headroom = (-r + 1.0).max(Lanes::splat(f64::MIN_POSITIVE));
        r * r * (Lanes::splat(self.power_pu) / headroom + self.held_pu)
    }

    /// The most that any of its flows moves while it sleeps.
    pub(super) fn flow_change_pu(&self, u: &[Pair]) -> Lanes {
        let (r, e) = self.movement(u);
        e + r * (e + r * self.largest_flow_pu)
    }

    /// The most rounding in any of its flows.
    pub(super) fn rounding_pu(&self, u: &[Pair]) -> Lanes {
        if self.unit_rounding_pu > 0.0 { self.movement(u).0 * self.unit_rounding_pu } else { Lanes::ZERO }
    }
}

/// The gains of `r` and of `e`. Each way of moving the boundary takes two lanes, for 1 and for `j`.
fn gains(base: &AcFactors, part: &Part, boundary: &[usize], u: &mut [Pair]) -> (Gains, Gains) {
    let links = &base.links[part.links.clone()];
    let (mut of_nodes, mut of_ends) =
        (vec![Gains::default(); part.nodes.len()], vec![[Gains::default(); 2]; links.len()]);
    // The first node differs from itself by nothing.
    let singly = boundary.chunks(1).skip(1).map(|node| (node, false));
    let ways: Vec<_> = [(boundary, true)].into_iter().chain(singly).collect();
    for ways in ways.chunks(LANES / 2) {
        for (way, &(nodes, _)) in ways.iter().enumerate() {
            for &node in nodes {
                u[node].set_lane(2 * way, Complex::ONE);
                u[node].set_lane(2 * way + 1, Complex::I);
            }
        }
        base.factors.backward(part.nodes.clone(), u);
        let add = |gains: &mut Gains, response: Pair| {
            for (size, &(_, is_shared)) in response.norm_sqr().sqrt().0.chunks(2).zip(ways) {
                *gains = if is_shared {
                    [size[0], size[1], 0.0]
                } else {
                    [gains[0], gains[1], gains[2] + size[0].max(size[1])]
                };
            }
        };
        of_nodes.iter_mut().zip(&u[part.nodes.clone()]).for_each(|(gains, &u)| add(gains, u));
        for (link, gains) in links.iter().zip(&mut of_ends) {
            let ends = link.nodes.map(|node| u[node as usize]);
            for (end, gains) in gains.iter_mut().enumerate() {
                let conjugate = Pair { im: -ends[end].im, ..ends[end] };
                add(gains, link.current_change(end, &ends) + conjugate.times(link.current_pu[end]));
            }
        }
        part.nodes.clone().chain(boundary.iter().copied()).for_each(|node| u[node] = Pair::ZERO);
    }
    let largest = |all: &[Gains], least: f64| {
        std::array::from_fn(|way| all.iter().fold(least, |most, gains| gains[way].max(most)))
    };
    // The boundary's own gains are 1.
    (largest(&of_nodes, 1.0), largest(of_ends.as_flattened(), 0.0))
}
