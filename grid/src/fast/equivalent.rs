//! What stands for a limb while it sleeps, with bounds on all that this leaves out. [`super::iteration`] has the
//! notation.
//!
//! # One number moves a limb
//!
//! Let the stem move by `u`, and write the limb's voltages as `V (1 + u) (1 + v)`. Turning them all changes nothing, and
//! raising them all is the same as lowering the loads. So with `η = (1 - 1 / |1 + u|²) / 2` and `v = 0` at the stem, the
//! limb's equations are exactly
//!
//! ```text
//! fixed power:    (1 + conj(v)) (s + M v) = s (1 - 2η)
//! held voltage:   the real part of that, and  |1 + v|² = 1 - 2η
//! ```
//!
//! They are quadratic, so each term of the series `v = Σ ε[k] η^k` follows from those before it, by one solve on the
//! limb's own factors:
//!
//! ```text
//! J ε[1] = -2s,                      and  Re ε[1] = -1                             where the voltage is held
//! J ε[k] = -Σ conj(ε[i]) M ε[k - i],  and  Re ε[k] = -Σ Re(conj(ε[i]) ε[k - i]) / 2
//! ```
//!
//! The limb then draws `(1 + u) (g + c(η))` from its stem, where `c = Σ m v` over the stem's links into it. The factors
//! already hold the linear part of that, so the stem's `N` gains `c[1] a - (1 + u) c(η)`.
//!
//! # Its mismatch
//!
//! The series stops at the order `K`. What it leaves at a bus is exactly the products that were left out:
//!
//! ```text
//! |1 + u|² Σ conj(ε[i]) M ε[j] η^(i + j)   over i + j > K
//! ```
//!
//! and likewise in a voltage's row. While `|η|` is within a *reach*, their sizes sum over the limb to at most
//! `R |η|^(K + 1)`. That counts in the case's mismatch. The limb wakes if it is more than the limb's share of half the
//! tolerance, or if `η` is out of reach. So a solved case meets the tolerance over the whole network, asleep or awake.
//!
//! # Its flows
//!
//! The series gives both ends of a branch, and so its flow. Most moves are so small that a straight line does as well.
//! At one end, `conj(S) = (1 + conj(v)) (g + Σ m v) / (1 - 2η)` is a polynomial over `1 - 2η`. Its coefficients give `T` and
//! `ρ` with `|conj(S) - g - T η| ≤ ρ η²` within reach. With `α = Re(T conj(g)) / |g|`,
//!
//! ```text
//! 0 ≤ |g + T η| - |g| - α η ≤ min(2 |T η|, |T η|² / 2|g|)
//! ```
//!
//! An end that carries `d` less than the other overtakes it by at most `min(|Δα η|, (Δα η)² / 4d)`. So
//! `|ΔF - α η| ≤ γ |η| + β η²`, and the line is used only where that is within the tolerance.

use std::ops::Range;

use super::ac::{AcFactors, FramedLink};
use crate::algebra::lanes::{Lanes, Pair};
use crate::circuit::Circuit;
use crate::circuit::ordering::Piece;
use crate::{Complex, magnitude};

/// `K`.
const ORDER: usize = 4;
const MAX_REACH: f64 = 0.03;
/// Within reach, no term of `v` is larger than this to the power of its order. So no sleeping bus is near resonance.
const MAX_TERM: f64 = 0.05;
/// Each `min` above takes the form that is the smaller here.
const USUAL_ETA: f64 = 1e-5;

/// The coefficients of `η`, `η²` and so on.
type Series = [Complex; ORDER];

/// How one branch's flow follows `η`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slope {
    pub(crate) branch: u32,
    /// `α`.
    pub(crate) rise_pu: f64,
    /// `γ` and `β`.
    error_pu: [f64; 2],
}

impl Slope {
    /// The most that `α η` is out by, at this `|η|`.
    #[inline(always)]
    pub(super) fn error_pu(&self, size: f64) -> f64 {
        size * (self.error_pu[0] + size * self.error_pu[1])
    }

    fn allow_for(&mut self, [linear, quadratic]: [f64; 2]) {
        self.error_pu = [self.error_pu[0].max(linear), self.error_pu[1].max(quadratic)];
    }
}

pub(crate) struct Equivalent {
    /// The slot of its stem.
    pub(super) slot: usize,
    pub(super) stem: usize,
    is_stem_held: bool,
    /// `c`.
    current_pu: Series,
    /// `R`.
    residual_pu: f64,
    /// Not a number if the series is not.
    reach: f64,
    /// Its share of the nodes.
    share: f64,
    /// See [`super::rounding`].
    unit_rounding_pu: f64,
    /// The most that any `|v|` is, for each unit of `|η|`.
    voltage_gain: f64,
    /// Those of the limb, with the limbs inside it.
    pub(super) nodes: Range<usize>,
    pub(super) links: Range<usize>,
    /// `ε`, by node. Empty where the stem cannot move in size.
    series: Vec<Series>,
    /// By link. Empty likewise.
    pub(super) slopes: Vec<Slope>,
    /// No flow moves by more than its error, which takes in `α`.
    pub(super) steepest: Slope,
    /// No flow is further from its line than this one's error.
    pub(super) most_curved: Slope,
    /// `Σ |α|`.
    pub(super) total_rise_pu: f64,
}

#[inline(always)]
fn at(series: &Series, eta: Lanes) -> Pair {
    let mut sum = Pair::splat(series[ORDER - 1]);
    for term in series[..ORDER - 1].iter().rev() {
        sum = Pair { re: sum.re.mul_add(eta, term.re), im: sum.im.mul_add(eta, term.im) };
    }
    sum.scaled(eta)
}

/// `Σ a[i] b[j] reach^(i + j - least)` over `i + j ≥ least`, where each list starts at order 0.
fn tail(a: &[f64; ORDER + 1], b: &[f64; ORDER + 1], least: usize, reach: f64) -> f64 {
    let of_order = |order: usize| (order.saturating_sub(ORDER)..=order.min(ORDER)).map(|i| a[i] * b[order - i]).sum();
    (least..=2 * ORDER).rev().map(of_order).fold(0.0, |higher, own: f64| own + reach * higher)
}

/// At least the size of each coefficient, from order 0.
fn sizes(constant: f64, series: &Series) -> [f64; ORDER + 1] {
    std::array::from_fn(|order| if order == 0 { constant } else { series[order - 1].l1_norm() })
}

/// `min(linear |η|, quadratic η²)`, as one or the other.
fn lesser(linear: f64, quadratic: f64) -> [f64; 2] {
    if quadratic * USUAL_ETA < linear { [0.0, quadratic] } else { [linear, 0.0] }
}

impl Equivalent {
    /// `None` for a piece that is not a limb's trunk. `x` is working memory, by node, which is 0 before and after.
    pub(super) fn new(
        base: &AcFactors,
        circuit: &Circuit,
        piece: &Piece,
        scales_pu: &[f64],
        x: &mut [Complex],
    ) -> Option<Self> {
        let (stem, nodes) = (piece.stem?, piece.first_below..piece.nodes.end);
        let mut limb = Self {
            slot: base.slots[stem] as usize,
            stem,
            is_stem_held: stem == circuit.fixed_node() || circuit.holds_voltage(stem),
            current_pu: Series::default(),
            residual_pu: 0.0,
            reach: MAX_REACH,
            share: nodes.len() as f64 / circuit.fixed_node() as f64,
            unit_rounding_pu: base.stiffness.largest_pu(nodes.clone()),
            voltage_gain: 0.0,
            links: circuit.links_of(nodes.clone()),
            nodes,
            series: Vec::new(),
            slopes: Vec::new(),
            steepest: Slope::default(),
            most_curved: Slope::default(),
            total_rise_pu: 0.0,
        };
        if stem != circuit.fixed_node() {
            let currents_pu = limb.expand(base, circuit, scales_pu, x);
            if limb.is_stem_held {
                limb.series = Vec::new();
            } else {
                limb.bound(base, circuit, scales_pu, &currents_pu);
            }
        }
        Some(limb)
    }

    /// Finds `ε` and `c`, and returns `M ε`.
    fn expand(&mut self, base: &AcFactors, circuit: &Circuit, scales_pu: &[f64], x: &mut [Complex]) -> Vec<Series> {
        let (nodes, first) = (self.nodes.clone(), self.nodes.start);
        self.series = vec![Series::default(); nodes.len()];
        let mut currents_pu = self.series.clone();
        for order in 0..if self.is_stem_held { 1 } else { ORDER } {
            for (node, (own, current_pu)) in nodes.clone().zip(self.series.iter().zip(&currents_pu)) {
                let products =
                    |other: &Series| (0..order).map(|i| own[i].conj() * other[order - 1 - i]).sum::<Complex>();
                x[node] = if order == 0 { -2.0 * base.power_pu[node] } else { -products(current_pu) };
                if circuit.holds_voltage(node) {
                    x[node].im = -scales_pu[node] * if order == 0 { 1.0 } else { products(own).re / 2.0 };
                }
            }
            base.factors.forward(nodes.clone(), x);
            x[self.stem] = Complex::ZERO;
            base.factors.backward(nodes.clone(), x);
            for node in nodes.clone() {
                self.series[node - first][order] = x[node];
                currents_pu[node - first][order] = base.power_pu[node] * x[node];
            }
            for link in &base.links[self.links.clone()] {
                let ends = link.nodes.map(|node| node as usize);
                for (end, node) in ends.into_iter().enumerate() {
                    let sum = if node == self.stem { &mut self.current_pu } else { &mut currents_pu[node - first] };
                    sum[order] += link.across_pu[end] * (x[ends[1 - end]] - x[node]);
                }
            }
        }
        x[nodes].fill(Complex::ZERO);
        currents_pu
    }

    /// Finds the reach, `R` and the slopes.
    fn bound(&mut self, base: &AcFactors, circuit: &Circuit, scales_pu: &[f64], currents_pu: &[Series]) {
        let mut largest = [0.0; ORDER + 1];
        for own in &self.series {
            largest.iter_mut().zip(sizes(0.0, own)).for_each(|(most, size): (&mut f64, _)| *most = most.max(size));
        }
        let root = |order: usize| libm::pow(largest[order], 1.0 / order as f64);
        let reach = (1..=ORDER).map(|order| MAX_TERM / root(order)).fold(MAX_REACH, f64::min);
        let residual_pu = |(node, (own, current_pu)): (usize, (&Series, &Series))| {
            let left_out = |other: &Series| tail(&sizes(0.0, own), &sizes(0.0, other), ORDER + 1, reach);
            // The mismatch is measured by `|re| + |im|`, whose product rule is that of a norm.
            left_out(current_pu) + if circuit.holds_voltage(node) { scales_pu[node] * left_out(own) / 2.0 } else { 0.0 }
        };
        let each = self.nodes.clone().zip(self.series.iter().zip(currents_pu)).map(residual_pu);
        self.residual_pu = each.sum::<f64>() / (1.0 - 2.0 * reach);
        self.reach = if self.residual_pu.is_finite() { reach } else { f64::NAN };
        self.voltage_gain = largest[1..].iter().rev().fold(0.0, |higher, size| size + reach * higher);
        self.slopes = base.links[self.links.clone()].iter().map(|link| self.slope(link)).collect();
        for Slope { rise_pu, error_pu: [linear, quadratic], .. } in &self.slopes {
            self.steepest.allow_for([rise_pu.abs() + linear, *quadratic]);
            self.most_curved.allow_for([*linear, *quadratic]);
            self.total_rise_pu += rise_pu.abs();
        }
    }

    fn series_at(&self, node: u32) -> Option<&Series> {
        self.series.get((node as usize).wrapping_sub(self.nodes.start))
    }

    fn slope(&self, link: &FramedLink) -> Slope {
        let v = link.nodes.map(|node| self.series_at(node).copied().unwrap_or_default());
        let [from, to] = [0, 1].map(|end| {
            let (g, own) = (link.current_pu[end], &v[end]);
            let drawn: Series = std::array::from_fn(|order| link.current_change(end, [v[0][order], v[1][order]]));
            let first = drawn[0] + own[0].conj() * g + 2.0 * g;
            let second = drawn[1] + own[0].conj() * drawn[0] + own[1].conj() * g + 2.0 * first;
            let higher = tail(&sizes(1.0, own), &sizes(g.l1_norm(), &drawn), 3, self.reach);
            let rho = (second.l1_norm() + self.reach * higher) / (1.0 - 2.0 * self.reach);
            let flow_pu = magnitude(g);
            let [linear, quadratic] = lesser(2.0 * magnitude(first), first.norm_sqr() / (2.0 * flow_pu));
            (flow_pu, if flow_pu > 0.0 { (first * g.conj()).re / flow_pu } else { 0.0 }, [linear, quadratic + rho])
        });
        let apart_pu = (from.1 - to.1).abs();
        let overtaking = lesser(apart_pu, apart_pu * apart_pu / (4.0 * (from.0 - to.0).abs()));
        Slope {
            branch: link.branch,
            rise_pu: if to.0 > from.0 { to.1 } else { from.1 },
            error_pu: [0, 1].map(|form| from.2[form].max(to.2[form]) + overtaking[form]),
        }
    }

    /// `η`, from the stem's `u`. It is 0 where the stem holds its voltage, whose own row counts what is left.
    #[inline(always)]
    pub(super) fn eta(&self, u: Pair) -> Lanes {
        if self.is_stem_held {
            return Lanes::ZERO;
        }
        let rise = u.norm_sqr().mul_add(0.5, u.re);
        rise / rise.mul_add(2.0, 1.0)
    }

    /// The most mismatch that it leaves by sleeping, or `None` if it must wake.
    #[inline(always)]
    pub(super) fn mismatch_pu(&self, eta: Lanes, tolerance_pu: f64) -> Option<Lanes> {
        let size = eta.abs();
        let mismatch_pu = (0..ORDER).fold(size * self.residual_pu, |product, _| product * size);
        let wakes = size.any_above(self.reach) | mismatch_pu.any_above(self.share * tolerance_pu / 2.0);
        (!wakes && !self.reach.is_nan()).then_some(mismatch_pu)
    }

    /// What it adds to its stem's `N`.
    #[inline(always)]
    pub(super) fn term(&self, u: Pair, eta: Lanes) -> Pair {
        let linear = Pair::splat(self.current_pu[0]).scaled(u.re);
        if self.is_stem_held {
            return Pair { im: Lanes::ZERO, ..linear };
        }
        linear - at(&self.current_pu, eta).times(u.plus_one())
    }

    /// The `u` of one of its nodes, or of its stem.
    #[inline(always)]
    pub(super) fn voltage(&self, node: u32, stem: Pair, eta: Lanes) -> Pair {
        match self.series_at(node) {
            Some(series) => at(series, eta).times_plus(stem.plus_one(), stem),
            None => stem,
        }
    }

    /// Those of both ends of one of its links.
    #[inline(always)]
    pub(super) fn ends(&self, link: &FramedLink, stem: Pair, eta: Lanes) -> [Pair; 2] {
        [self.voltage(link.nodes[0], stem, eta), self.voltage(link.nodes[1], stem, eta)]
    }

    /// The most rounding in any of its flows.
    #[inline(always)]
    pub(super) fn rounding_pu(&self, stem: Pair, eta: Lanes) -> Lanes {
        eta.abs().mul_add(self.voltage_gain, stem.size()) * self.unit_rounding_pu
    }
}
