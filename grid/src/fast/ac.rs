//! What the AC iteration needs of a base state, worked out once. [`super::iteration`] has the notation.

use std::ops::Range;

use super::bounds::Bounds;
use super::factors::Factors;
use super::rounding::Stiffness;
use crate::algebra::lanes::Pair;
use crate::algebra::voltage::{Framed, Voltage};
use crate::circuit::Circuit;
use crate::flow::jacobian::Linearisation;
use crate::{Complex, magnitude};

/// A bus that takes or gives a fixed power.
pub(super) struct PqNode {
    pub(super) node: usize,
    /// `s`.
    pub(super) power_pu: Complex,
}

/// A bus that holds its voltage.
pub(super) struct PvNode {
    pub(super) node: usize,
    /// What its voltage row is multiplied by.
    pub(super) scale_pu: f64,
    /// Its row of `M`, in [`AcFactors::pv_rows`].
    pub(super) row: Range<usize>,
}

/// A link in the frame of the base voltages.
pub(super) struct FramedLink {
    pub(super) branch: u32,
    pub(super) nodes: [u32; 2],
    /// `m`.
    pub(super) framed: [[Complex; 2]; 2],
    /// `g` in the base state.
    pub(super) current_pu: [Complex; 2],
    /// F.
    pub(super) flow_pu: f64,
}

impl FramedLink {
    /// The first-order change of `g` at one end.
    #[inline(always)]
    pub(super) fn current_change(&self, end: usize, u: &[Pair; 2]) -> Pair {
        u[0].times(self.framed[end][0]) + u[1].times(self.framed[end][1])
    }
}

/// A part of the elimination tree, or the trunk.
pub(super) struct Part {
    pub(super) nodes: Range<usize>,
    pub(super) links: Range<usize>,
    pub(super) pq: Range<usize>,
    pub(super) pv: Range<usize>,
    pub(super) idle: Range<usize>,
    pub(super) bounds: Bounds,
}

pub(crate) struct AcFactors {
    pub(super) factors: Factors,
    pub(super) pq: Vec<PqNode>,
    pub(super) pv: Vec<PvNode>,
    /// The nodes with no injection.
    pub(super) idle_nodes: Vec<usize>,
    pub(super) pv_rows: Vec<(usize, Complex)>,
    /// In the order of the circuit's links.
    pub(super) links: Vec<FramedLink>,
    pub(super) parts: Vec<Part>,
    pub(super) trunk: Part,
    pub(super) stiffness: Stiffness,
}

impl AcFactors {
    /// `None` where the Jacobian cannot be factorised accurately.
    pub(crate) fn new(circuit: &Circuit, voltages: &[Voltage], injection_pu: &[Complex]) -> Option<Self> {
        let linear = Linearisation::new(circuit, voltages, &Default::default());
        let factors = Factors::new(&linear.jacobian(), linear.row_sums())?;
        let (mut pq, mut pv, mut idle_nodes, mut pv_rows) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (node, &bus) in circuit.node_buses.iter().enumerate() {
            if circuit.holds_voltage(node) {
                let start = pv_rows.len();
                pv_rows.extend(linear.framed.row(node).map(|(column, block)| (column, block.apply(Complex::ONE))));
                pv.push(PvNode { node, scale_pu: linear.scale_pu[node], row: start..pv_rows.len() });
            } else if injection_pu[bus] != Complex::ZERO {
                pq.push(PqNode { node, power_pu: linear.power_pu[node] });
            } else {
                idle_nodes.push(node);
            }
        }
        let links = circuit.links.iter().map(|link| {
            let Framed { admittance_pu: framed, current_pu } = link.at(voltages);
            FramedLink {
                branch: link.branch as u32,
                nodes: link.nodes.map(|node| node as u32),
                framed,
                current_pu,
                flow_pu: magnitude(current_pu[0]).max(magnitude(current_pu[1])),
            }
        });

        let part = |nodes: Range<usize>| {
            let run = |count_before: &dyn Fn(usize) -> usize| count_before(nodes.start)..count_before(nodes.end);
            Part {
                links: run(&|node| circuit.links.partition_point(|link| link.first_node() < node)),
                pq: run(&|node| pq.partition_point(|pq| pq.node < node)),
                pv: run(&|node| pv.partition_point(|pv| pv.node < node)),
                idle: run(&|node| idle_nodes.partition_point(|&idle| idle < node)),
                nodes,
                bounds: Bounds::default(),
            }
        };
        let parts = circuit.parts.iter().cloned().map(part).collect();
        let trunk = part(circuit.parts.last().map_or(0, |last| last.end)..circuit.fixed_node());
        let links: Vec<_> = links.collect();
        let stiffness = Stiffness::new(circuit, links.iter().map(|link| magnitude(link.framed[0][1])));
        let mut base = Self { factors, pq, pv, idle_nodes, pv_rows, links, parts, trunk, stiffness };

        let mut u = vec![Pair::ZERO; circuit.fixed_node() + 1];
        for place in 0..base.parts.len() {
            base.parts[place].bounds = Bounds::new(&base, circuit, &base.parts[place], &mut u);
        }
        Some(base)
    }
}
