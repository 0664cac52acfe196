//! How flows answer to a little more power at every bus, in each of a batch of outages.

use crate::algebra::lanes::{LANES, Pair};
use crate::fast::{Jacobians, Setting};

/// What [`State::sensitivity`](crate::State::sensitivity) gives, for the outages in a batch that the fast solver can
/// solve in lanes.
pub struct OutageSlopes<'a> {
    pub(super) setting: Option<Setting<'a>>,
    pub(super) is_solved: [bool; LANES],
    pub(super) u: &'a [Pair],
    pub(super) jacobians: &'a mut Jacobians,
}

impl OutageSlopes<'_> {
    /// For a branch in each lane, the change of its flow for each MW and for each MVAr injected, by bus. A lane that has
    /// `None` must be asked of its own state.
    pub fn of(&mut self, branch_in: impl Fn(usize) -> Option<usize>) -> [Option<Vec<[f64; 2]>>; LANES] {
        let branches = std::array::from_fn(|lane| self.is_solved[lane].then(|| branch_in(lane))?);
        let setting = self.setting.filter(|_| branches.iter().any(Option::is_some));
        setting.map_or_else(Default::default, |setting| self.jacobians.slopes(setting, self.u, branches))
    }
}
