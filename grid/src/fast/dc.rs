//! DC cases on the base factors. The equations are linear, so one solve is exact.
//!
//! A step is an injection. An outage is a transfer `t` from the branch's `from` end to its `to` end,
//! just so large that the branch carries all of it: with base flow `f`, and `h` the share of a
//! transfer that the branch takes, `t = f + h t`. A bridge has `h = 1`; there the live end simply
//! keeps the power that it sent.
//!
//! Where a case moves several branches, `t = f + H t` has a row for each, and is solved first, along their path alone. A
//! branch that closes is the outage of one with the opposite susceptance. The full solve then checks every row.

use super::factors::Factors;
use super::rounding::{self, Stiffness};
use super::scratch::Scratch;
use crate::BASE_MVA;
use crate::algebra::lanes::{LANES, Lanes, Pair, Simd};
use crate::algebra::matrix::Block;
use crate::algebra::voltage::Voltage;
use crate::cases::batch::Batch;
use crate::cases::case::Case;
use crate::circuit::Circuit;
use crate::circuit::switching::Switching;
use crate::flow::dc::Dc;
use crate::flow::state::State;

/// Below this, `1 - h` has too few digits left.
const MIN_DETOUR_SHARE: f64 = 1e-6;

/// One of the branches that a case moves.
struct Transfer {
    nodes: [usize; 2],
    /// What a unit of it gives each end. A dead end has none.
    signs: [f64; 2],
    susceptance_pu: f64,
    /// `f`.
    flow_pu: f64,
    /// `t`.
    size_pu: f64,
}

impl Transfer {
    fn inject(&self, size_pu: f64, lane: usize, x: &mut [Pair]) {
        self.nodes.into_iter().zip(self.signs).for_each(|(node, sign)| x[node].re.0[lane] += sign * size_pu);
    }

    /// The change of its branch's flow.
    fn moved_pu(&self, lane: usize, x: &[Pair]) -> f64 {
        (x[self.nodes[0]].re.0[lane] - x[self.nodes[1]].re.0[lane]) * self.susceptance_pu
    }
}

/// Solves rows that end with their right-hand sides, into those. Each pivot is what one more move leaves of a detour.
fn eliminate(rows: &mut [Vec<f64>]) {
    for pivot in 0..rows.len() {
        let unit: Vec<_> = rows[pivot].iter().map(|entry| entry / rows[pivot][pivot]).collect();
        for row in rows.iter_mut() {
            let factor = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(entry, unit)| *entry -= factor * unit);
        }
        rows[pivot] = unit;
    }
}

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

    /// Those that close come first.
    fn transfers(&self, state: &State, switching: &Switching) -> Vec<Transfer> {
        let circuit = state.circuit();
        let transfer = |branch: usize, susceptance_pu: f64, flow_pu: f64| {
            let [from, to] = circuit.ends(branch);
            let signs = [f64::from(!switching.is_dead(from)), -f64::from(!switching.is_dead(to))];
            let nodes = [from, to].map(|bus| circuit.bus_nodes[bus]);
            Transfer { nodes, signs, susceptance_pu, flow_pu, size_pu: 0.0 }
        };
        let closing = |&branch: &usize| {
            let (susceptance_pu, flow_pu) = Dc::new(circuit).if_closed_pu(branch, &state.voltages);
            // The angle across the only way to some buses just turns them all.
            transfer(branch, -susceptance_pu, if switching.is_radial { 0.0 } else { -flow_pu })
        };
        let opening = |link: usize| transfer(circuit.links[link].branch, self.susceptance_pu[link], self.flow_pu[link]);
        switching.closed.iter().map(closing).chain(switching.opened_links(circuit).map(opening)).collect()
    }

    /// Finds the size of each lane's transfers. `x` is 0 before and after.
    fn size(&self, lanes: &mut [Vec<Transfer>], x: &mut [Pair]) {
        let path = self.factors.path(lanes.iter().flatten().flat_map(|transfer| transfer.nodes));
        let mut systems: Vec<_> = lanes.iter().map(|own| vec![Vec::new(); own.len()]).collect();
        for column in 0..lanes.iter().map(Vec::len).max().unwrap_or(0) {
            let fed = || lanes.iter().enumerate().filter(|(_, own)| column < own.len());
            fed().for_each(|(lane, own)| own[column].inject(1.0, lane, x));
            x[x.len() - 1] = Pair::ZERO;
            self.factors.forward(path.iter().copied(), x);
            self.factors.backward(path.iter().copied(), x);
            for (lane, own) in fed() {
                for (row, transfer) in own.iter().enumerate() {
                    systems[lane][row].push(f64::from(row == column) - transfer.moved_pu(lane, x));
                }
            }
            path.iter().for_each(|&node| x[node] = Pair::ZERO);
        }
        for (own, mut rows) in lanes.iter_mut().zip(systems) {
            rows.iter_mut().zip(&*own).for_each(|(row, transfer)| row.push(transfer.flow_pu));
            eliminate(&mut rows);
            own.iter_mut().zip(rows).for_each(|(transfer, row)| transfer.size_pu = row[row.len() - 1]);
        }
    }

    /// Writes the changes of flow, and says which lanes it solved. The others are left at 0.
    pub(crate) fn solve(
        &self,
        state: &State,
        simd: Simd,
        scratch: &mut Scratch,
        cases: &[Case],
        batch: &mut Batch,
    ) -> [bool; LANES] {
        let circuit = state.circuit();
        let x = scratch.lease(circuit.fixed_node() + 1).zeroed(circuit.fixed_node() + 1);
        let of_case = |case: &Case| match case {
            Case::Switched(switching) if switching.suits_base_factors(circuit) => self.transfers(state, switching),
            _ => Vec::new(),
        };
        let mut transfers: Vec<_> = cases.iter().map(of_case).collect();
        self.size(&mut transfers, x);
        let mut sources = Vec::from_iter(transfers.iter().flatten().flat_map(|transfer| transfer.nodes));
        for (lane, own) in transfers.iter().enumerate() {
            // One that is not a number fails its check below, and must not reach the lane's flows.
            let sound = own.iter().filter(|transfer| transfer.size_pu.is_finite());
            sound.for_each(|transfer| transfer.inject(transfer.size_pu, lane, x));
        }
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
                Case::Outage(_) | Case::Switched(_) => {}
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
                        Case::Switched(_) => {
                            let unfed_pu = |own: &Transfer| (own.flow_pu + own.moved_pu(lane, x) - own.size_pu).abs();
                            let is_met = transfers[lane].iter().map(unfed_pu).sum::<f64>() <= super::tolerance_pu(case);
                            (is_met && case.suits_base_factors(circuit)).then_some(1.0)
                        }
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
                for (lane, case) in cases.iter().enumerate().filter(|&(lane, _)| is_solved[lane]) {
                    let Case::Switched(switching) = case else { continue };
                    for (&branch, transfer) in switching.closed.iter().zip(&transfers[lane]) {
                        batch.entry(branch).0.0[lane] = transfer.size_pu.abs() * BASE_MVA;
                    }
                }
                is_solved
            },
        )
    }
}
