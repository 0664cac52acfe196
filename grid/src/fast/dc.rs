//! DC cases on the base factors. The equations are linear, so one solve is exact.
//!
//! A step is an injection. An outage is a transfer `t` from the branch's `from` end to its `to` end,
//! just so large that the branch carries all of it: with base flow `f`, and `h` the share of a
//! transfer that the branch takes, `t = f + h t`. A bridge has `h = 1`; there the live end simply
//! keeps the power that it sent.

use super::factors::Factors;
use crate::BASE_MVA;
use crate::circuit::Circuit;
use crate::dc::Dc;
use crate::lanes::{LANES, Lanes, Pair, Simd};
use crate::solver::{Batch, Case, Kernel};

/// Below this, `1 - h` has too few digits left.
const MIN_DETOUR_SHARE: f64 = 1e-6;

pub(crate) struct DcFactors {
    factors: Factors,
    /// By link.
    susceptance_pu: Vec<f64>,
    flow_pu: Vec<f64>,
}

impl DcFactors {
    pub(crate) fn new(circuit: &Circuit, angle_rad: &[f64]) -> Option<Self> {
        let dc = Dc::new(circuit);
        Some(Self {
            factors: Factors::new(&dc.matrix(&Default::default()))?,
            susceptance_pu: circuit.links.iter().map(|link| dc.susceptance_pu(link)).collect(),
            flow_pu: circuit.links.iter().map(|link| dc.flow_pu(link, angle_rad)).collect(),
        })
    }

    pub(crate) fn kernel<'a>(&'a self, circuit: &'a Circuit, simd: Simd) -> Box<dyn Kernel + 'a> {
        Box::new(DcKernel { base: self, circuit, simd, angle_rad: vec![Pair::ZERO; circuit.fixed_node() + 1] })
    }
}

struct DcKernel<'a> {
    base: &'a DcFactors,
    circuit: &'a Circuit,
    simd: Simd,
    angle_rad: Vec<Pair>,
}

impl Kernel for DcKernel<'_> {
    fn solve(&mut self, cases: &[Case<'_>], batch: &mut Batch) -> [bool; LANES] {
        let (base, circuit, x) = (self.base, self.circuit, &mut self.angle_rad[..]);
        x.fill(Pair::ZERO);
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
        let path = base.factors.path(sources.into_iter());
        self.simd.run(
            #[inline(always)]
            || {
                base.factors.forward(path.iter().copied(), x);
                base.factors.backward(0..circuit.fixed_node(), x);
                let shift_pu = |link: usize| {
                    let [from, to] = circuit.links[link].nodes;
                    (x[from].re - x[to].re) * base.susceptance_pu[link]
                };
                let (mut scale, mut solved) = (Lanes::splat(1.0), [true; LANES]);
                for (lane, case) in cases.iter().enumerate() {
                    if let Case::Outage(branch) = *case
                        && let Some(link) = circuit.branch_links[branch]
                    {
                        let is_bridge = !circuit.topology.cut_off(branch).is_empty();
                        let detour = if is_bridge { 1.0 } else { 1.0 - shift_pu(link).0[lane] };
                        solved[lane] = detour.abs() >= MIN_DETOUR_SHARE;
                        scale.0[lane] = if solved[lane] { base.flow_pu[link] / detour } else { 0.0 };
                    }
                }
                for (at, link) in circuit.links.iter().enumerate() {
                    let flow_pu = base.flow_pu[at];
                    if let Some(ends) = batch.ends_mut(link.branch) {
                        *ends = [[shift_pu(at) * BASE_MVA, Lanes::ZERO], [shift_pu(at) * -BASE_MVA, Lanes::ZERO]];
                    }
                    *batch.change_mut(link.branch) =
                        ((shift_pu(at) * scale + flow_pu).abs() - flow_pu.abs()) * BASE_MVA;
                }
                solved
            },
        )
    }
}
