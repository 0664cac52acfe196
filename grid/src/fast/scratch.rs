//! Working memory that is used again by each batch, but carries nothing from one to the next.
//!
//! Allocating afresh would cost each batch the whole network's pages, where it may need only a few of them.

use crate::algebra::lanes::Pair;

#[derive(Default)]
pub(crate) struct Scratch(Vec<Pair>);

impl Scratch {
    /// Room for this many values in all.
    pub(super) fn lease(&mut self, count: usize) -> Lease<'_> {
        self.0.resize(count.max(self.0.len()), Pair::ZERO);
        Lease(&mut self.0[..count])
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
