//! What the AC iteration needs of a base state, worked out once. [`super::iteration`] has the notation.

use std::ops::Range;

use super::factors::Factors;
use super::iteration::Iteration;
use crate::circuit::Circuit;
use crate::lanes::{LANES, Lanes, Pair, Simd};
use crate::newton::Linearisation;
use crate::solver::Kernel;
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
    /// The trunk nodes that it depends on.
    pub(super) boundary: Vec<usize>,
    /// To first order, the most that any flow in it moves for each unit of: `a` and `b` at the first
    /// boundary node, shared by all of them, and the furthest that any other's `u` is from that.
    pub(super) gains_pu: [f64; 3],
    /// Its mismatch is roughly this times the square of the boundary's largest `u`.
    pub(super) curvature_pu: f64,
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
}

impl AcFactors {
    /// `None` where the Jacobian cannot be factorised accurately.
    pub(crate) fn new(circuit: &Circuit, voltage_pu: &[Complex], injection_pu: &[Complex]) -> Option<Self> {
        let linear = Linearisation::new(circuit, voltage_pu, &Default::default());
        let factors = Factors::new(&linear.jacobian())?;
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
            let framed = link.framed(voltage_pu);
            let current_pu = framed.map(|terms| terms[0] + terms[1]);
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
            let reached = nodes.clone().flat_map(|node| factors.reach.get(node)).map(|&node| node as usize);
            let mut boundary: Vec<_> = reached.filter(|node| !nodes.contains(node)).collect();
            boundary.sort_unstable();
            boundary.dedup();
            Part {
                links: run(&|node| circuit.links.partition_point(|link| link.first_node() < node)),
                pq: run(&|node| pq.partition_point(|pq| pq.node < node)),
                pv: run(&|node| pv.partition_point(|pv| pv.node < node)),
                idle: run(&|node| idle_nodes.partition_point(|&idle| idle < node)),
                nodes,
                boundary,
                gains_pu: [0.0; 3],
                curvature_pu: 0.0,
            }
        };
        let parts = circuit.parts.iter().cloned().map(part).collect();
        let trunk = part(circuit.parts.last().map_or(0, |last| last.end)..circuit.fixed_node());
        let mut base = Self { factors, pq, pv, idle_nodes, pv_rows, links: links.collect(), parts, trunk };

        let mut scratch = vec![Pair::ZERO; circuit.fixed_node() + 1];
        for at in 0..base.parts.len() {
            base.parts[at].gains_pu = base.gains_pu(&base.parts[at], &mut scratch);
            base.parts[at].curvature_pu = base.curvature_pu(&base.parts[at], circuit);
        }
        Some(base)
    }

    pub(crate) fn kernel<'a>(&'a self, circuit: &'a Circuit, simd: Simd) -> Box<dyn Kernel + 'a> {
        Box::new(Iteration::new(self, circuit, simd))
    }

    /// Moves the boundary in each way by 1, a way in each lane, and sees what that does to each flow:
    /// `conj(ΔS) = Δg + conj(u) g`. Turning a whole part moves none, which is why that is kept apart.
    fn gains_pu(&self, part: &Part, u: &mut [Pair]) -> [f64; 3] {
        let mut gains = vec![[[0.0; 3]; 2]; part.links.len()];
        let singly = part.boundary.chunks(1).map(|node| (node, false));
        let ways: Vec<_> = [(&part.boundary[..], true)].into_iter().chain(singly).collect();
        for ways in ways.chunks(LANES / 2) {
            for (at, node) in
                ways.iter().enumerate().flat_map(|(at, (nodes, _))| nodes.iter().map(move |&node| (at, node)))
            {
                u[node].set_lane(2 * at, Complex::ONE);
                u[node].set_lane(2 * at + 1, Complex::I);
            }
            self.factors.backward(part.nodes.clone(), u);
            for (link, gains) in self.links[part.links.clone()].iter().zip(&mut gains) {
                let ends = link.nodes.map(|node| u[node as usize]);
                for (end, gains) in gains.iter_mut().enumerate() {
                    let conjugate = Pair { im: -ends[end].im, ..ends[end] };
                    let change: Lanes =
                        (link.current_change(end, &ends) + conjugate.times(link.current_pu[end])).size();
                    for (pair, &(_, is_common)) in change.0.chunks(2).zip(ways) {
                        *gains = if is_common {
                            [pair[0], pair[1], 0.0]
                        } else {
                            [gains[0], gains[1], gains[2] + pair[0].max(pair[1])]
                        };
                    }
                }
            }
            part.nodes.clone().chain(part.boundary.iter().copied()).for_each(|node| u[node] = Pair::ZERO);
        }
        std::array::from_fn(|way| gains.as_flattened().iter().fold(0.0, |most: f64, gains| most.max(gains[way])))
    }

    fn curvature_pu(&self, part: &Part, circuit: &Circuit) -> f64 {
        // A trunk bus that holds its voltage reads its neighbours in every iteration, so a part that
        // has one of them must join in as soon as it moves at all.
        if part.boundary.iter().any(|&node| circuit.holds_voltage(node)) {
            return f64::INFINITY;
        }
        let loads = self.pq[part.pq.clone()].iter().map(|pq| pq.power_pu.l1_norm());
        loads.chain(self.pv[part.pv.clone()].iter().map(|pv| pv.scale_pu)).sum()
    }
}
