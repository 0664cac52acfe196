//! How many periods a branch spends at each flow.

use headroom_grid::TIE_MVA;
use serde::{Deserialize, Serialize};

/// A bin of flows is those that share an exponent and 7 bits of mantissa, so its middle is within 0.4%.
const BIN_SHIFT: u32 = 45;

/// Bins are added this many at a time, which is a doubling of the flow.
const GROWTH: usize = 128;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Histogram {
    /// The bin of the first count.
    first: usize,
    counts: Vec<u32>,
}

impl Histogram {
    #[inline(always)]
    pub(super) fn count(&mut self, flow_mva: f64) {
        // Round flows lie just on an edge, and rounding must not choose their side of it.
        let bin = ((flow_mva + TIE_MVA).to_bits() >> BIN_SHIFT) as usize;
        if bin.wrapping_sub(self.first) >= self.counts.len() {
            self.make_room(bin);
        }
        self.counts[bin - self.first] += 1;
    }

    #[cold]
    fn make_room(&mut self, bin: usize) {
        let start = bin - bin % GROWTH;
        if self.counts.is_empty() {
            self.first = start;
        }
        self.counts.splice(..0, std::iter::repeat_n(0, self.first.saturating_sub(start)));
        self.first = self.first.min(start);
        self.counts.resize(self.counts.len().max(start + GROWTH - self.first), 0);
    }

    pub(super) fn add(&mut self, other: &Self) {
        if let Some(last) = other.counts.len().checked_sub(1) {
            self.make_room(other.first);
            self.make_room(other.first + last);
            self.counts[other.first - self.first..]
                .iter_mut()
                .zip(&other.counts)
                .for_each(|(sum, count)| *sum += count);
        }
    }

    /// The middle of the highest bin that this many periods reach. `None` if there are not so many.
    pub(super) fn reached_mva(&self, periods: u32) -> Option<f64> {
        let mut seen = 0;
        let place = self.counts.iter().rposition(|count| {
            seen += count;
            seen >= periods
        })?;
        Some(f64::from_bits((2 * (self.first + place) as u64 + 1) << (BIN_SHIFT - 1)))
    }
}
