//! Solves along the *path* of a batch: the nodes of its cases, and all their ancestors in the elimination tree.
//!
//! What a case adds to the right-hand side reaches only its path in the forward sweep, and the `u` at its nodes needs only
//! that of the backward sweep (see [`super::factors`]). An outage adds four numbers at every iteration. So their four unit
//! vectors are swept forward once, and each later addition is a sum of those.

use super::compensation::{Source, flatten};
use super::readers::Setting;
use super::scratch::Lease;
use crate::Complex;
use crate::algebra::lanes::{LANES, Lanes, Pair};

/// By lane, something at each of its case's two nodes.
pub(super) type AtEnds = [[Complex; 2]; LANES];

pub(super) struct Path<'a> {
    setting: Setting<'a>,
    /// In rising order.
    nodes: Vec<usize>,
    /// By node, its place in the lists below, if it is on the path. The fixed node has the last.
    places: &'a [u32],
    side: &'a mut [Pair],
    /// The unit vectors after their forward sweep, and then after their backward sweep too.
    swept_units: &'a mut [[Pair; 4]],
    solved_units: &'a mut [[Pair; 4]],
}

impl<'a> Path<'a> {
    /// How much memory it leases.
    pub(super) fn room(nodes: &[usize]) -> usize {
        9 * (nodes.len() + 1)
    }

    /// `places` is by node, and may hold anything.
    pub(super) fn new(setting: Setting<'a>, nodes: Vec<usize>, places: &'a mut [u32], memory: &mut Lease<'a>) -> Self {
        nodes.iter().chain([&setting.circuit.fixed_node()]).zip(0..).for_each(|(&node, place)| places[node] = place);
        let [swept_units, solved_units] = [(); 2].map(|()| memory.stale(4 * (nodes.len() + 1)).as_chunks_mut().0);
        Self { setting, side: memory.zeroed(nodes.len() + 1), nodes, places, swept_units, solved_units }
    }

    fn ends(&self, source: &Source<'_>) -> [usize; 2] {
        [self.places[source.nodes[0]] as usize, self.places[source.nodes[1]] as usize]
    }

    /// Adds the sources' own terms to a right-hand side that has had its forward sweep. It is for once in a batch.
    pub(super) fn add_terms(&mut self, sources: &[Source<'_>], swept: &mut [Pair]) {
        for (lane, source) in sources.iter().enumerate() {
            source.write(lane, source.terms(), self.ends(source), self.side);
        }
        let Self { setting: Setting { base, simd, .. }, nodes, places, side, .. } = self;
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

    /// Sweeps the unit vectors, and returns the columns of each lane's `Z`.
    pub(super) fn responses(&mut self, sources: &[Source<'_>]) -> [[[Complex; 2]; 4]; LANES] {
        self.swept_units.fill([Pair::ZERO; 4]);
        for (lane, source) in sources.iter().enumerate() {
            for (end, place) in self.ends(source).into_iter().enumerate() {
                for (part, unit) in [Complex::ONE, Complex::I].into_iter().enumerate() {
                    self.swept_units[place][2 * end + part].set_lane(lane, source.taking_part(end, unit));
                }
            }
        }
        let Self { setting: Setting { base, simd, .. }, nodes, places, swept_units, solved_units, .. } = self;
        simd.run(
            #[inline(always)]
            || {
                base.factors.forward_at(nodes.iter().copied(), swept_units, |node| places[node] as usize);
                solved_units.copy_from_slice(swept_units);
                base.factors.backward_at(nodes.iter().copied(), solved_units, |node| places[node] as usize);
            },
        );
        let mut responses = [[[Complex::ZERO; 2]; 4]; LANES];
        for ((lane, source), columns) in sources.iter().enumerate().zip(&mut responses) {
            let [from, to] = self.ends(source).map(|place| &self.solved_units[place]);
            *columns = std::array::from_fn(|column| [from[column].lane(lane), to[column].lane(lane)]);
        }
        responses
    }

    /// The `u` that a backward sweep would give the sources' nodes.
    pub(super) fn look_ahead(&mut self, sources: &[Source<'_>], swept: &[Pair]) -> AtEnds {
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
        let mut u = AtEnds::default();
        for ((lane, source), u) in sources.iter().enumerate().zip(&mut u) {
            let [from, to] = self.ends(source);
            *u = [self.side[from].lane(lane), self.side[to].lane(lane)];
        }
        u
    }

    /// Adds to a right-hand side that has had its forward sweep, once [`Self::responses`] has been called.
    pub(super) fn add(&self, values: &AtEnds, swept: &mut [Pair]) {
        let parts = values.map(flatten);
        let sizes: [_; 4] = std::array::from_fn(|column| Lanes(std::array::from_fn(|lane| parts[lane][column])));
        self.setting.simd.run(
            #[inline(always)]
            || {
                for (&node, units) in self.nodes.iter().zip(&*self.swept_units) {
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
