//! Working memory that is used again by each batch, but carries nothing from one to the next.
//!
//! Allocating afresh would cost each batch the whole network's pages, where it may need only a few of them.

use crate::algebra::lanes::Pair;

#[derive(Default)]
pub(crate) struct Scratch {
    values: Vec<Pair>,
    places: Vec<u32>,
}

impl Scratch {
    /// Room for this many values in all.
    pub(super) fn lease(&mut self, count: usize) -> Lease<'_> {
        self.lease_with_places(count, 0).0
    }

    /// The same with some indices, which are as an earlier batch left them.
    pub(super) fn lease_with_places(&mut self, count: usize, places: usize) -> (Lease<'_>, &mut [u32]) {
        if self.values.is_empty() {
            // So that a longer path need not move it all.
            self.values.reserve(2 * count);
        }
        self.values.resize(count.max(self.values.len()), Pair::ZERO);
        self.places.resize(places, 0);
        (Lease(&mut self.values[..count]), &mut self.places)
    }
}

/// The room that a batch has not yet taken.
pub(super) struct Lease<'a>(&'a mut [Pair]);

impl<'a> Lease<'a> {
    pub(super) fn zeroed(&mut self, count: usize) -> &'a mut [Pair] {
        let taken = self.stale(count);
        taken.fill(Pair::ZERO);
        taken
    }

    /// With what an earlier batch left. Each value must be written before it is read.
    pub(super) fn stale(&mut self, count: usize) -> &'a mut [Pair] {
        let (taken, rest) = std::mem::take(&mut self.0).split_at_mut(count);
        self.0 = rest;
        taken
    }
}
