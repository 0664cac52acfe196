//! DC cases on the base factors. The equations are linear, so one solve is exact.
//!
//! A step is an injection. An outage is a transfer `t` from the branch's `from` end to its `to` end,
//! just so large that the branch carries all of it: with base flow `f`, and `h` the share of a
//! transfer that the branch takes, `t = f + h t`. A bridge has `h = 1`; there the live end simply
//! keeps the power that it sent.

use super::factors::Factors;
use super::rounding::{self, Stiffness};
use super::scratch::Scratch;
use crate::BASE_MVA;
use crate::algebra::lanes::{LANES, Lanes, Pair, Simd};
use crate::algebra::matrix::Block;
use crate::algebra::voltage::Voltage;
use crate::cases::batch::Batch;
use crate::cases::solver::Case;
use crate::circuit::Circuit;
use crate::flow::dc::Dc;

/// Below this, `1 - h` has too few digits left.
const MIN_DETOUR_SHARE: f64 = 1e-6;

pub(crate) struct DcFactors {
    factors: Factors,
    stiffness: Stiffness,
    /// By link.
    susceptance_pu: Vec<f64>,
    flow_pu: Vec<f64>,
}

impl DcFactors {
    pub(crate) fn new(circuit: &Circuit, voltages: &[Voltage]) -> Option<Self> {
        let dc = Dc::new(circuit);
        let susceptance_pu: Vec<_> = circuit.links.iter().map(|link| dc.susceptance_pu(link)).collect();
        // Only a link to a slack has no entry to cancel its own.
        let mut row_sums = vec![Block::default(); circuit.fixed_node()];
        for (link, &susceptance_pu) in circuit.links.iter().zip(&susceptance_pu) {
            if let Some(sum) =
                row_sums.get_mut(link.first_node()).filter(|_| link.nodes.contains(&circuit.fixed_node()))
            {
                sum.add_scaled(susceptance_pu, Block::IDENTITY);
            }
        }
        Some(Self {
            factors: Factors::new(&dc.matrix(&Default::default()), row_sums)?,
            stiffness: Stiffness::new(circuit, susceptance_pu.iter().map(|susceptance_pu| susceptance_pu.abs())),
            susceptance_pu,
            flow_pu: circuit.links.iter().map(|link| dc.flow_pu(link, voltages)).collect(),
        })
    }

    /// Writes the changes of flow, and says which lanes it solved. The others are left at 0.
    pub(crate) fn solve(
        &self,
        circuit: &Circuit,
        simd: Simd,
        scratch: &mut Scratch,
        cases: &[Case<'_>],
        batch: &mut Batch,
    ) -> [bool; LANES] {
        let x = scratch.lease(circuit.fixed_node() + 1).zeroed(circuit.fixed_node() + 1);
        let mut sources = Vec::new();
        for (lane, case) in cases.iter().enumerate() {
            let mut inject = |bus: usize, power_pu: f64| {
                x[circuit.bus_nodes[bus]].re.0[lane] += power_pu;
                sources.push(circuit.bus_nodes[bus]);
            };
            match *case {
                Case::Step(step) => inject(step.bus, step.power_pu().re),
                Case::Outage(branch) if circuit.branch_links[branch].is_some() => {
                    for (bus, sign) in circuit.ends(branch).into_iter().zip([1.0, -1.0]) {
                        if !circuit.topology.cuts_off(branch, bus) {
                            inject(bus, sign);
                        }
                    }
                }
                Case::Outage(_) | Case::Group(_) => {}
            }
        }
        x[circuit.fixed_node()] = Pair::ZERO;
        let path = self.factors.path(sources.into_iter());
        simd.run(
            #[inline(always)]
            || {
                self.factors.forward(path.iter().copied(), x);
                self.factors.backward(0..circuit.fixed_node(), x);
                let shift_pu = |link: usize| {
                    let [from, to] = circuit.links[link].nodes;
                    (x[from].re - x[to].re) * self.susceptance_pu[link]
                };
                let rounding_pu = self.stiffness.rounding_pu(0..circuit.fixed_node(), x);
                let (mut scale, mut is_solved) = (Lanes::ZERO, [false; LANES]);
                for (lane, case) in cases.iter().enumerate() {
                    let transfer = match *case {
                        Case::Step(_) => Some(1.0),
                        Case::Outage(branch) => circuit.branch_links[branch].map_or(Some(0.0), |link| {
                            let is_bridge = !circuit.topology.cut_off(branch).is_empty();
                            let detour = if is_bridge { 1.0 } else { 1.0 - shift_pu(link).0[lane] };
                            (detour.abs() >= MIN_DETOUR_SHARE).then(|| self.flow_pu[link] / detour)
                        }),
                        Case::Group(_) => None,
                    };
                    let transfer = transfer.filter(|t| t.abs() * rounding_pu.0[lane] <= rounding::limit_pu(case));
                    (scale.0[lane], is_solved[lane]) = (transfer.unwrap_or(0.0), transfer.is_some());
                }
                for (place, link) in circuit.links.iter().enumerate() {
                    let (flow_pu, moved_pu) = (self.flow_pu[place], shift_pu(place) * scale);
                    let (change_mva, ends) = batch.entry(link.branch);
                    *change_mva = ((moved_pu + flow_pu).abs() - flow_pu.abs()) * BASE_MVA;
                    if let Some(ends) = ends {
                        *ends = [[moved_pu * BASE_MVA, Lanes::ZERO], [moved_pu * -BASE_MVA, Lanes::ZERO]];
                    }
                }
                is_solved
            },
        )
    }
}
