//! Branches that are out together, and the buses that this leaves dead.

use crate::circuit::{Circuit, Link};

/// The default is the intact network.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cut {
    out: Vec<usize>,
    /// In rising order.
    pub(crate) dead_buses: Vec<usize>,
}

impl Cut {
    pub(crate) fn new(circuit: &Circuit, out: &[usize]) -> Self {
        let mut dead_buses = circuit.cut_off(out).concat();
        dead_buses.sort_unstable();
        Self { out: out.to_vec(), dead_buses }
    }

    pub(crate) fn is_intact(&self) -> bool {
        self.out.is_empty()
    }

    #[inline(always)]
    pub(crate) fn is_dead(&self, bus: usize) -> bool {
        self.dead_buses.binary_search(&bus).is_ok()
    }

    /// Whether a link still carries power.
    #[inline(always)]
    pub(crate) fn spares(&self, link: &Link) -> bool {
        self.out.iter().all(|&out| out != link.branch) && !self.is_dead(link.buses[0])
    }
}
