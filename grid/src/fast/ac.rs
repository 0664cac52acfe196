//! What the AC iteration needs of a base state, worked out once. [`super::iteration`] has the notation.
//!
//! A visit to a piece needs the values at its own nodes and at those of the pieces above it. They stand on a stack,
//! where each node has a *slot*, and pieces side by side use the same ones. The fixed node has slot 0.

use std::ops::Range;

use super::equivalent::Equivalent;
use super::factors::Factors;
use super::rounding::Stiffness;
use crate::algebra::lanes::{Lanes, Pair};
use crate::algebra::voltage::{Framed, Voltage};
use crate::circuit::Circuit;
use crate::flow::jacobian::Linearisation;
use crate::{Complex, magnitude};

/// A bus that takes or gives a fixed power, or one that holds its voltage.
pub(super) struct Injection {
    pub(super) node: u32,
    pub(super) slot: u32,
    /// `s`.
    pub(super) power_pu: Complex,
}

/// One end of a link, at a bus that holds its voltage.
pub(super) struct HeldEnd {
    /// Its own, and the other end's.
    pub(super) slots: [u32; 2],
    pub(super) across_pu: Complex,
}

/// A link in the frame of the base voltages.
#[derive(Clone, Copy)]
pub(super) struct FramedLink {
    pub(super) branch: u32,
    pub(super) nodes: [u32; 2],
    pub(super) slots: [u32; 2],
    /// By end, the `m` that joins it to the other.
    pub(super) across_pu: [Complex; 2],
    /// `g` in the base state.
    pub(super) current_pu: [Complex; 2],
    /// F.
    pub(super) flow_pu: f64,
}

impl FramedLink {
    /// The change of `g` at one end. Taking the difference of the two `u` first keeps a switch's digits.
    pub(super) fn current_change(&self, end: usize, u: [Complex; 2]) -> Complex {
        self.current_pu[end] * u[end] + self.across_pu[end] * (u[1 - end] - u[end])
    }

    /// The same in lanes.
    #[inline(always)]
    pub(super) fn current_changes(&self, end: usize, u: &[Pair; 2]) -> Pair {
        (u[1 - end] - u[end]).times_plus(self.across_pu[end], u[end].times(self.current_pu[end]))
    }

    /// F².
    #[inline(always)]
    pub(super) fn flow_squared(&self, u: &[Pair; 2]) -> Lanes {
        self.power_squared(0, u).max(self.power_squared(1, u))
    }

    #[inline(always)]
    fn power_squared(&self, end: usize, u: &[Pair; 2]) -> Lanes {
        let own = u[end].times_plus(self.current_pu[end], self.current_pu[end]);
        (u[1 - end] - u[end]).times_plus(self.across_pu[end], own).norm_sqr() * u[end].plus_one().norm_sqr()
    }
}

/// What a piece has of each list. The pieces are those of the circuit.
pub(super) struct Shares {
    /// That of its first node.
    pub(super) slot: usize,
    pub(super) links: Range<usize>,
    pub(super) pq: Range<usize>,
    pub(super) pv: Range<usize>,
    pub(super) held_ends: Range<usize>,
    /// What stands for it while it sleeps, if it is a limb.
    pub(super) equivalent: Option<Equivalent>,
}

pub(crate) struct AcFactors {
    pub(super) factors: Factors,
    /// By node.
    pub(super) slots: Vec<u32>,
    /// The slot of each node in the factors' reach.
    pub(super) reach_slots: Vec<u32>,
    pub(super) slot_count: usize,
    /// The buses with loads or generators of fixed power.
    pub(super) pq: Vec<Injection>,
    pub(super) pv: Vec<Injection>,
    /// What the voltage row of each of `pv` is multiplied by.
    pub(super) pv_scales_pu: Vec<f64>,
    /// In the order of their links.
    pub(super) held_ends: Vec<HeldEnd>,
    /// In the order of the circuit's links.
    pub(super) links: Vec<FramedLink>,
    pub(super) shares: Vec<Shares>,
    pub(super) stiffness: Stiffness,
    /// `s`, by node.
    pub(super) power_pu: Vec<Complex>,
}

impl AcFactors {
    /// `None` where the Jacobian cannot be factorised accurately.
    pub(crate) fn new(circuit: &Circuit, voltages: &[Voltage], injection_pu: &[Complex]) -> Option<Self> {
        let linear = Linearisation::new(circuit, voltages, &Default::default());
        let factors = Factors::new(&linear.jacobian(), linear.row_sums())?;
        let (mut slots, mut first_slots) = (vec![0; circuit.fixed_node() + 1], Vec::new());
        for piece in &circuit.pieces {
            let first = first_slots.get(piece.above).map_or(1, |first| first + circuit.pieces[piece.above].nodes.len());
            piece.nodes.clone().zip(first as u32..).for_each(|(node, slot)| slots[node] = slot);
            first_slots.push(first);
        }
        // A bus whose customers have no power in the base state may have some in a period.
        let mut injects: Vec<_> = injection_pu.iter().map(|&power_pu| power_pu != Complex::ZERO).collect();
        circuit.load_buses.iter().chain(&circuit.generator_buses).for_each(|&bus| injects[bus] = true);
        let is_held = |node: usize| node < circuit.fixed_node() && circuit.holds_voltage(node);
        let injection =
            |node: usize| Injection { node: node as u32, slot: slots[node], power_pu: linear.power_pu[node] };
        let injecting = (0..circuit.fixed_node()).filter(|&node| injects[circuit.node_buses[node]]);
        let (pv, pq): (Vec<_>, Vec<_>) = injecting.map(injection).partition(|bus| is_held(bus.node as usize));

        let (mut links, mut held_ends, mut held_starts) = (Vec::new(), Vec::new(), vec![0]);
        circuit.each_link_at(voltages, |link, Framed { admittance_pu: [[_, there], [back, _]], current_pu }| {
            let (slots, across_pu) = (link.nodes.map(|node| slots[node]), [there, back]);
            let held = [0, 1].into_iter().filter(|&end| is_held(link.nodes[end]));
            held_ends
                .extend(held.map(|end| HeldEnd { slots: [slots[end], slots[1 - end]], across_pu: across_pu[end] }));
            held_starts.push(held_ends.len());
            // Rounded as in lanes, so that a flow which nothing moves changes by exactly 0.
            let [from_pu, to_pu] = current_pu.map(|g| g.re.mul_add(g.re, g.im * g.im).sqrt());
            let (branch, nodes) = (link.branch as u32, link.nodes.map(|node| node as u32));
            links.push(FramedLink { branch, nodes, slots, across_pu, current_pu, flow_pu: from_pu.max(to_pu) });
        });

        let shares = circuit.pieces.iter().zip(&first_slots).map(|(piece, &slot)| {
            let among = |list: &[Injection]| {
                let before = |node: usize| list.partition_point(|bus| (bus.node as usize) < node);
                before(piece.nodes.start)..before(piece.nodes.end)
            };
            let links = circuit.links_of(piece.nodes.clone());
            let held_ends = held_starts[links.start]..held_starts[links.end];
            Shares { slot, links, pq: among(&pq), pv: among(&pv), held_ends, equivalent: None }
        });
        let mut base = Self {
            shares: shares.collect(),
            reach_slots: factors.reach.items.iter().map(|&node| slots[node as usize]).collect(),
            slot_count: 1 + slots.iter().copied().max().unwrap_or(0) as usize,
            pv_scales_pu: pv.iter().map(|bus| linear.scale_pu[bus.node as usize]).collect(),
            stiffness: Stiffness::new(circuit, links.iter().map(|link| magnitude(link.across_pu[0]))),
            power_pu: linear.power_pu,
            factors,
            slots,
            pq,
            pv,
            held_ends,
            links,
        };
        let mut x = vec![Complex::ZERO; circuit.fixed_node() + 1];
        for (place, piece) in circuit.pieces.iter().enumerate() {
            base.shares[place].equivalent = Equivalent::new(&base, circuit, piece, &linear.scale_pu, &mut x);
        }
        Some(base)
    }
}
