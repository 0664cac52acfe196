//! Working memory that is used again by each batch, but carries nothing from one to the next.
//!
//! The only way into it is [`Lease::zeroed`]. Allocating afresh would be as safe, but the allocator may
//! give large blocks back to the system, and then every batch would pay for their pages again.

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
        let (taken, rest) = std::mem::take(&mut self.0).split_at_mut(count);
        self.0 = rest;
        taken.fill(Pair::ZERO);
        taken
    }
}
