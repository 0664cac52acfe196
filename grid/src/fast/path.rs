//! Solves along the *path* of a batch: the nodes of its cases, and all their ancestors in the elimination tree.
//!
//! What a case adds to the right-hand side reaches only its path in the forward sweep, and the `u` at its nodes needs only
//! that of the backward sweep (see [`super::factors`]). A branch that moves adds four numbers at every iteration. So their
//! four unit vectors are swept forward once, and each later addition is a sum of those. The lanes' first branches share one
//! *round* of these, their second branches the next, and so on.

use super::compensation::Source;
use super::feeds::Feeds;
use super::readers::Setting;
use super::scratch::Lease;
use crate::Complex;
use crate::algebra::lanes::{Lanes, Pair};

pub(super) struct Path<'a> {
    setting: Setting<'a>,
    /// In rising order.
    nodes: Vec<usize>,
    /// By node, its place in the lists below, if it is on the path. The fixed node has the last.
    places: &'a [u32],
    side: &'a mut [Pair],
    /// Each round's unit vectors after their forward sweep, and one round's after their backward sweep too.
    swept_units: &'a mut [[Pair; 4]],
    solved_units: &'a mut [[Pair; 4]],
}

impl<'a> Path<'a> {
    /// How much memory it leases.
    pub(super) fn room(nodes: &[usize], rounds: usize) -> usize {
        (5 + 4 * rounds) * (nodes.len() + 1)
    }

    /// `places` is by node, and may hold anything.
    pub(super) fn new(
        setting: Setting<'a>,
        (nodes, rounds): (Vec<usize>, usize),
        places: &'a mut [u32],
        memory: &mut Lease<'a>,
    ) -> Self {
        nodes.iter().chain([&setting.circuit.fixed_node()]).zip(0..).for_each(|(&node, place)| places[node] = place);
        let [swept_units, solved_units] =
            [rounds, 1].map(|rounds| memory.stale(4 * rounds * (nodes.len() + 1)).as_chunks_mut().0);
        Self { setting, side: memory.zeroed(nodes.len() + 1), nodes, places, swept_units, solved_units }
    }

    /// Adds the sources' own terms to a right-hand side that has had its forward sweep. It is for once in a batch.
    pub(super) fn add_terms(&mut self, lanes: &[Feeds], swept: &mut [Pair]) {
        let Self { setting: Setting { base, simd, .. }, nodes, places, side, .. } = self;
        for (lane, source) in of_round(lanes, 0) {
            for (end, place) in ends(places, source).into_iter().enumerate().filter(|&(end, _)| source.is_live(end)) {
                side[place].add_to_lane(lane, source.term(end));
            }
        }
        simd.run(
            #[inline(always)]
            || {
                base.factors.forward_at(nodes.iter().copied(), side, |node| places[node] as usize);
                for (&node, &value) in nodes.iter().zip(&**side) {
                    swept[node] += value;
                }
            },
        );
    }

    /// Sweeps the unit vectors, and gives each lane the columns of its `Z`.
    pub(super) fn respond(&mut self, lanes: &mut [Feeds]) {
        let Self { setting: Setting { base, simd, .. }, nodes, places, swept_units, solved_units, .. } = self;
        for (round, swept_units) in swept_units.chunks_mut(nodes.len() + 1).enumerate() {
            swept_units.fill([Pair::ZERO; 4]);
            for (lane, source) in of_round(lanes, round) {
                for (end, place) in ends(places, source).into_iter().enumerate() {
                    for (part, unit) in [Complex::ONE, Complex::I].into_iter().enumerate() {
                        swept_units[place][2 * end + part].set_lane(lane, source.taking_part(end, unit));
                    }
                }
            }
            simd.run(
                #[inline(always)]
                || {
                    base.factors.forward_at(nodes.iter().copied(), swept_units, |node| places[node] as usize);
                    solved_units.copy_from_slice(swept_units);
                    base.factors.backward_at(nodes.iter().copied(), solved_units, |node| places[node] as usize);
                },
            );
            for (lane, feeds) in lanes.iter_mut().enumerate() {
                feeds.take_responses(round, |source| {
                    let [from, to] = ends(places, source).map(|place| &solved_units[place]);
                    std::array::from_fn(|column| [from[column].lane(lane), to[column].lane(lane)])
                });
            }
        }
    }

    /// Finds the `u` that a backward sweep would give the path, for [`Self::ahead`].
    pub(super) fn look_ahead(&mut self, swept: &[Pair]) {
        let Self { setting: Setting { base, simd, .. }, nodes, places, side, .. } = self;
        simd.run(
            #[inline(always)]
            || {
                for (value, &node) in side.iter_mut().zip(&*nodes) {
                    *value = swept[node];
                }
                base.factors.backward_at(nodes.iter().copied(), side, |node| places[node] as usize);
            },
        );
    }

    pub(super) fn ahead(&self, lane: usize, source: &Source) -> [Complex; 2] {
        let [from, to] = ends(self.places, source);
        [self.side[from].lane(lane), self.side[to].lane(lane)]
    }

    /// Adds the sources' corrections to a right-hand side that has had its forward sweep, after [`Self::respond`].
    pub(super) fn add_corrections(&self, lanes: &[Feeds], swept: &mut [Pair]) {
        for (round, swept_units) in self.swept_units.chunks(self.nodes.len() + 1).enumerate() {
            let mut sizes = [Lanes::ZERO; 4];
            for (lane, source) in of_round(lanes, round) {
                sizes.iter_mut().zip(source.correction).for_each(|(size, part)| size.0[lane] = part);
            }
            self.setting.simd.run(
                #[inline(always)]
                || {
                    for (&node, units) in self.nodes.iter().zip(swept_units) {
                        let mut sum = swept[node];
                        for (unit, &size) in units.iter().zip(&sizes) {
                            sum = Pair { re: unit.re.mul_add(size, sum.re), im: unit.im.mul_add(size, sum.im) };
                        }
                        swept[node] = sum;
                    }
                },
            );
        }
    }
}

fn ends(places: &[u32], source: &Source) -> [usize; 2] {
    [places[source.nodes[0]] as usize, places[source.nodes[1]] as usize]
}

/// Each with its lane.
fn of_round(lanes: &[Feeds], round: usize) -> impl Iterator<Item = (usize, &Source)> {
    lanes.iter().enumerate().filter_map(move |(lane, feeds)| Some((lane, feeds.sources.get(round)?)))
}
