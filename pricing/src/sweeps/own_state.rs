//! Each branch in a state of its own: its worst outage, or its peak period.
//!
//! There the step's effect is the flow's sensitivity times the step (Gu 4.5.2), which is one
//! transposed solve for each branch. These sweeps are therefore sharded by branch, and each shard
//! works through a block of branches at a time, so that no bus × branch matrix is ever held.

use headroom_grid::{LANES, Progress, Sensitivity, Sweep};
use rayon::prelude::*;

use super::steps::StepBatch;
use super::sums::BatchSums;
use super::{Increment, Steps, TermSums, Terms, Work};
use crate::costs::{Assets, WorstFlows};
use crate::operating::{Inputs, Row, When};
use crate::results::{Error, Result};
use crate::stages::{MAX_SHARDS, Stage};

/// Keeps the [`TermSums`] of all rows, for its share of the branches.
pub(crate) const TERMS: &str = "terms";
/// 16 MB of effects.
const BLOCK_EFFECTS: usize = 1 << 21;
const MAX_BLOCK_BRANCHES: usize = 512;

fn block_branches(rows: usize) -> usize {
    (BLOCK_EFFECTS / rows.max(1)).clamp(LANES, MAX_BLOCK_BRANCHES)
}

/// Each block solves a state for each branch at most, and sweeps every row.
pub(crate) fn own_state_stage(inputs: Inputs<'_>, rows: usize) -> Stage {
    let branches = Assets::new(inputs, When::Peak).priced().count();
    let blocks = branches.div_ceil(block_branches(rows));
    Stage { shards: blocks.clamp(1, MAX_SHARDS), cases: branches + blocks * rows, ..Stage::single(TERMS) }
}

/// Some branches, each with the effect on its flow of each row's step.
#[derive(Default)]
pub(crate) struct Block(Vec<(usize, Vec<f64>)>);

impl Block {
    /// Adds a branch, in the state that a sensitivity is of. Returns the effects on it, and its slopes by bus.
    pub(crate) fn add(
        &mut self,
        inputs: Inputs<'_>,
        (sensitivity, branch): (&Sensitivity<'_>, usize),
        (increment, rows): (Increment, &[Row]),
    ) -> Result<(&[f64], Vec<[f64; 2]>)> {
        let id = &inputs.branches()[branch].id;
        let singular =
            || Error::Unfit(format!("branch {id:?} is priced in a state at the very limit of voltage collapse"));
        let slopes = sensitivity.of([(branch, 1.0)]).ok_or_else(singular)?;
        let effect_mva = |row: &Row| {
            let ([by_mw, by_mvar], step) = (slopes[row.bus], increment.injected(row.side));
            by_mw * step.p_mw + by_mvar * step.q_mvar
        };
        self.0.push((branch, rows.iter().map(effect_mva).collect()));
        Ok((&self.0[self.0.len() - 1].1, slopes))
    }

    /// Adds its branches' terms for one batch of rows.
    #[inline(always)]
    fn add_terms<const N: usize, const C: usize>(
        &self,
        work: &Work<'_>,
        terms: &impl Terms<N, C>,
        batch: &StepBatch<'_, N>,
        into: &mut TermSums,
    ) {
        let mut adding = BatchSums::new(work.request, batch);
        for (branch, effects_mva) in &self.0 {
            adding.add(terms, &batch.on(*branch, batch.each(|place, _| effects_mva[place])));
        }
        adding.close(into, |branch, row| {
            let own = self.0.iter().find(|(other, _)| *other == branch);
            terms.detail(
                &batch.on(branch, batch.each(|place, _| own.map_or(0.0, |(_, effects_mva)| effects_mva[place]))),
                row,
            )
        });
    }

    /// Sums terms that need no step to be solved.
    pub(crate) fn sum_by_row<const C: usize>(
        &self,
        work: &Work<'_>,
        (increment, rows): (Increment, &[Row]),
        terms: &impl Terms<0, C>,
    ) -> TermSums {
        let mut sums = TermSums::default();
        for first in (0..rows.len()).step_by(LANES) {
            let lanes = std::array::from_fn(|lane| Some((first + lane, *rows.get(first + lane)?)));
            self.add_terms(work, terms, &StepBatch::new(work.inputs, increment, lanes, ([], [])), &mut sums);
        }
        sums
    }
}

impl Steps<'_, 1> {
    /// Every row's terms, summed over this shard's share of the priced branches. A branch's own state is the outage that
    /// `worst` blames for it, at that operating point.
    pub(crate) fn sum_in_worst_outages<const C: usize>(
        &self,
        work: &Work<'_>,
        terms: &impl Terms<1, C>,
        worst: &WorstFlows<'_>,
    ) -> Result<TermSums> {
        let mut branches: Vec<_> = Assets::new(work.inputs, When::Peak).priced().map(|(branch, _)| branch).collect();
        branches.sort_by_key(|&branch| worst.outage_place(branch));
        let (solver, mut sums) = (worst.point.solver(), TermSums::default());
        for branches in branches[work.share(branches.len())].chunks(block_branches(self.rows.len())) {
            let groups: Vec<_> = branches.chunk_by(|&a, &b| worst.outage_place(a) == worst.outage_place(b)).collect();
            let parts = groups
                .par_chunks(LANES)
                .map_init(|| solver.sweep(), |sweep, groups| self.effects(work, sweep, worst, groups));
            let block = Block(parts.collect::<Result<Vec<_>>>()?.into_iter().flat_map(|part| part.0).collect());
            let (parts, remarks) = self.fold(
                work,
                0..self.rows.len(),
                TermSums::default,
                #[inline(always)]
                |sums, batch| block.add_terms(work, terms, batch, sums),
            )?;
            sums = TermSums::merge(work, self.rows, std::iter::once(sums).chain(parts)).with_remarks(remarks);
        }
        Ok(sums)
    }

    /// Each group is the branches that have one worst outage.
    fn effects(
        &self,
        work: &Work<'_>,
        sweep: &mut Sweep<'_>,
        worst: &WorstFlows<'_>,
        groups: &[&[usize]],
    ) -> Result<Block> {
        let cuts: Vec<_> = groups.iter().filter_map(|group| Some(&worst.outage(group[0])?.branches[..])).collect();
        let (mut states, mut block) = (sweep.outage_states(&cuts, &())?.into_iter(), Block::default());
        for &group in groups {
            let own = worst
                .outage(group[0])
                .map(|outage| states.next().flatten().ok_or_else(|| lost(&outage.id)))
                .transpose()?;
            let sensitivity = own.as_ref().unwrap_or(worst.point.state()).sensitivity();
            for &branch in group {
                block.add(work.inputs, (&sensitivity, branch), (self.increment, self.rows))?;
            }
            work.advance(group.len())?;
        }
        Ok(block)
    }
}

fn lost(outage: &str) -> Error {
    Error::Unfit(format!("the outage {outage:?} is so near voltage collapse that it did not solve a second time"))
}
