//! What a batch of cases did to each flow.

use crate::algebra::lanes::{LANES, Lanes};
use crate::fast::Sleeper;

/// What became of a case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// Whether it has a solution. If not, its changes of flow are 0.
    pub solved: bool,
    /// Whether the fast solver handed it to Newton.
    pub fell_back: bool,
}

/// The results of up to [`LANES`] cases, one in each lane.
pub struct Batch {
    outcomes: [Outcome; LANES],
    pub(super) left_open: [Vec<usize>; LANES],
    /// By branch, its place in the next two lists. The first place is all 0, and stands for those that did not move.
    places: Vec<u32>,
    /// In the order that they were written, so that a batch costs only what it moves, and is read straight through.
    change_mva: Vec<Lanes>,
    /// The same, or empty if they are not wanted.
    end_changes: Vec<[[Lanes; 2]; 2]>,
    /// The branch of each place after the first.
    moved: Vec<u32>,
    /// The limbs that moved in their sleep, and whose flows are not written. In the order of their pieces.
    pub(crate) sleepers: Vec<Sleeper>,
    /// By bus. Empty unless the cases were redispatches.
    pub(super) voltages_pu: Vec<Lanes>,
}

impl Batch {
    pub(crate) fn new(branches: usize) -> Self {
        Self {
            outcomes: Default::default(),
            left_open: Default::default(),
            places: vec![0; branches],
            change_mva: vec![Lanes::ZERO],
            end_changes: Vec::new(),
            moved: Vec::new(),
            sleepers: Vec::new(),
            voltages_pu: Vec::new(),
        }
    }

    /// What became of the case in a lane.
    pub fn outcome(&self, lane: usize) -> Outcome {
        self.outcomes[lane]
    }

    /// The branches that the outage in a lane would close, and that were left open since it then has no solution.
    pub fn left_open(&self, lane: usize) -> &[usize] {
        &self.left_open[lane]
    }

    /// The branches whose flow may have changed, each once.
    #[inline(always)]
    pub fn moved(&self) -> impl Iterator<Item = usize> {
        self.moved.iter().map(|&branch| branch as usize)
    }

    /// The branches that moved in either of two batches, each once.
    #[inline(always)]
    pub fn moved_with(&self, other: &Self) -> impl Iterator<Item = usize> {
        self.moved().chain(other.moved().filter(|&branch| self.places[branch] == 0))
    }

    /// The change of a branch's flow, ΔF, in each case.
    #[inline(always)]
    pub fn change_mva(&self, branch: usize) -> Lanes {
        self.change_mva[self.places[branch] as usize]
    }

    /// `Σ |ΔF|` over all the branches.
    #[inline(always)]
    pub fn total_change_mva(&self) -> Lanes {
        let mut total_mva = Lanes::ZERO;
        for change_mva in &self.change_mva {
            total_mva += change_mva.abs();
        }
        for sleeper in &self.sleepers {
            total_mva += sleeper.eta.abs() * sleeper.total_rise_mva;
        }
        total_mva
    }

    /// The change of the MW and of the MVAr into a branch's `from` end, and into its `to` end. Only a
    /// sweep of steps that was made [`crate::Sweep::with_ends`] has them.
    #[inline(always)]
    pub fn end_changes(&self, branch: usize) -> &[[Lanes; 2]; 2] {
        &self.end_changes[self.places[branch] as usize]
    }

    /// The size of each live bus's voltage in each case, after [`crate::Sweep::try_redispatches`].
    pub fn voltages_pu(&self) -> &[Lanes] {
        &self.voltages_pu
    }

    pub(crate) fn keep_ends(&mut self) {
        self.end_changes.resize(self.change_mva.len(), Default::default());
    }

    pub(crate) fn has_ends(&self) -> bool {
        !self.end_changes.is_empty()
    }

    pub(crate) fn set_outcome(&mut self, lane: usize, outcome: Outcome) {
        self.outcomes[lane] = outcome;
    }

    /// The only way to write to a branch, so [`Self::clear`] knows of all that was written.
    #[inline(always)]
    pub(crate) fn entry(&mut self, branch: usize) -> (&mut Lanes, Option<&mut [[Lanes; 2]; 2]>) {
        let place = &mut self.places[branch];
        if *place == 0 {
            *place = self.change_mva.len() as u32;
            self.moved.push(branch as u32);
            self.change_mva.push(Lanes::ZERO);
            if !self.end_changes.is_empty() {
                self.end_changes.push(Default::default());
            }
        }
        (&mut self.change_mva[*place as usize], self.end_changes.get_mut(*place as usize))
    }

    pub(crate) fn clear(&mut self) {
        self.moved.drain(..).for_each(|branch| self.places[branch as usize] = 0);
        self.change_mva.truncate(1);
        self.end_changes.truncate(1);
        self.sleepers.clear();
        self.voltages_pu.clear();
        (self.outcomes, self.left_open) = Default::default();
    }
}
