//! What a batch of cases did to each flow.

use crate::algebra::lanes::{LANES, Lanes};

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
    /// By branch. All 0 unless the branch is in `moved`.
    change_mva: Vec<Lanes>,
    /// The same, or empty if they are not wanted.
    end_changes: Vec<[[Lanes; 2]; 2]>,
    /// By bus. Empty unless the cases were redispatches.
    pub(super) voltages_pu: Vec<Lanes>,
    moved: Vec<u32>,
    is_moved: Vec<bool>,
}

impl Batch {
    pub(crate) fn new(branches: usize) -> Self {
        Self {
            outcomes: Default::default(),
            change_mva: vec![Lanes::ZERO; branches],
            end_changes: Vec::new(),
            voltages_pu: Vec::new(),
            moved: Vec::new(),
            is_moved: vec![false; branches],
        }
    }

    /// What became of the case in a lane.
    pub fn outcome(&self, lane: usize) -> Outcome {
        self.outcomes[lane]
    }

    /// The branches whose flow may have changed, each once.
    #[inline(always)]
    pub fn moved(&self) -> impl Iterator<Item = usize> {
        self.moved.iter().map(|&branch| branch as usize)
    }

    /// The branches that moved in either of two batches, each once.
    #[inline(always)]
    pub fn moved_with(&self, other: &Self) -> impl Iterator<Item = usize> {
        self.moved().chain(other.moved().filter(|&branch| !self.is_moved[branch]))
    }

    /// The change of a branch's flow, ΔF, in each case.
    #[inline(always)]
    pub fn change_mva(&self, branch: usize) -> Lanes {
        self.change_mva[branch]
    }

    /// The change of the MW and of the MVAr into a branch's `from` end, and into its `to` end. Only a
    /// sweep of steps that was made [`crate::Sweep::with_ends`] has them.
    #[inline(always)]
    pub fn end_changes(&self, branch: usize) -> &[[Lanes; 2]; 2] {
        &self.end_changes[branch]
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
        if !std::mem::replace(&mut self.is_moved[branch], true) {
            self.moved.push(branch as u32);
        }
        (&mut self.change_mva[branch], self.end_changes.get_mut(branch))
    }

    pub(crate) fn clear(&mut self) {
        for branch in self.moved.drain(..) {
            self.change_mva[branch as usize] = Lanes::ZERO;
            self.is_moved[branch as usize] = false;
            self.end_changes.get_mut(branch as usize).into_iter().for_each(|ends| *ends = Default::default());
        }
        self.voltages_pu.clear();
        self.outcomes = Default::default();
    }
}
