//! Each branch in a state of its own: its worst outage, or its peak period.
//!
//! There the step's effect is the flow's sensitivity times the step (Gu 4.5.2), which is one transposed solve for
//! each branch. These sweeps are therefore sharded by branch, and each shard works through a block of branches at a
//! time, so that no bus × branch matrix is ever held.
//!
//! Where outages tie for a branch's worst, the first counts by definition. That follows the order of the rows, so the
//! run says where it matters, and can be asked for the largest effect instead.

use std::collections::BTreeMap;

use headroom_grid::{LANES, Progress, Sensitivity, Sweep, TIE_MVA};
use rayon::prelude::*;

use super::effects::StepBatch;
use super::steps::Scope;
use super::sums::BatchSums;
use super::{Increment, Steps, TermSums, Terms, Work};
use crate::costs::{Assets, WorstFlows};
use crate::operating::{Inputs, Row, When};
use crate::results::{Error, Order, Result, Sides};
use crate::stages::{Stage, Staged, most_shards};

/// Keeps the [`TermSums`] of all rows, for its share of the branches.
pub(crate) const TERMS: &str = "terms";
/// Keeps the outages that tie with a branch's worst.
const TIES: &str = "ties";
/// Tied outages whose effects differ by more than this share of the step are worth a warning.
const NOTABLE_SPREAD: f64 = 1e-3;
/// 16 MB of effects.
const BLOCK_EFFECTS: usize = 1 << 21;
const MAX_BLOCK_BRANCHES: usize = 512;
/// An outage that is the worst of more branches than this would keep the rest of its batch waiting.
const MOST_BRANCHES_IN_LANES: usize = 12;

fn block_branches(rows: usize) -> usize {
    (BLOCK_EFFECTS / rows.max(1)).clamp(LANES, MAX_BLOCK_BRANCHES)
}

/// Each block solves a state for each branch at most, and sweeps every row.
pub(crate) fn own_state_stage(inputs: Inputs<'_>, rows: usize) -> Stage {
    let branches = Assets::new(inputs, When::Peak).priced().count();
    let blocks = branches.div_ceil(block_branches(rows));
    Stage { shards: blocks.clamp(1, most_shards(inputs)), cases: branches + blocks * rows, ..Stage::single(TERMS) }
}

/// That stage, after the one that finds ties.
pub(crate) fn worst_outage_stages(inputs: Inputs<'_>, rows: usize) -> Result<[Stage; 2]> {
    Ok([Stage::sweeping(TIES, inputs, inputs.outages()?.len(), 1), own_state_stage(inputs, rows).needing(&[TIES])])
}

/// Finds the outages that tie with each branch's worst. A survey keeps only the first, so this solves them all again.
pub(crate) fn with_ties<'a>(work: &mut Work<'_>, worst: WorstFlows<'a>) -> Staged<WorstFlows<'a>> {
    let ties = work.stage(TIES, |work| {
        let (solver, places): (_, Vec<_>) = (worst.point.solver(), work.share(worst.outages().len()).collect());
        let of_batch = |sweep: &mut Sweep<'_>, places: &[usize]| {
            let cuts: Vec<_> = places.iter().map(|&place| &worst.outages()[place].moves[..]).collect();
            let (batch, mut ties) = (sweep.outages(&cuts, &**work)?, Vec::new());
            for (branch, first) in batch.moved().filter_map(|branch| Some((branch, worst.outage_place(branch)?))) {
                let least_mva = (worst.worst_mva(branch) - worst.point.flow_mva(branch) - TIE_MVA).max(TIE_MVA);
                let tied = places
                    .iter()
                    .zip(batch.change_mva(branch).0)
                    .filter(|&(&place, rise_mva)| place != first && rise_mva > least_mva);
                ties.extend(tied.map(|(&place, _)| (branch, place)));
            }
            Ok(ties)
        };
        Ok(places.par_chunks(LANES).map_init(|| solver.sweep(), of_batch).collect::<Result<Vec<_>>>()?.concat())
    })?;
    // Only the stage of terms is given them.
    Ok(if work.id.stage == TERMS { worst.with_ties(ties.all()?.concat()) } else { worst })
}

/// The effect of each row's step on one branch, in the outages that tie for its worst.
struct TiedEffects {
    /// The place of the first of them, and the effects in it.
    first: (Option<usize>, Vec<f64>),
    /// The least and the largest in any, if there are several.
    range: Option<(Vec<f64>, Vec<f64>)>,
}

impl TiedEffects {
    fn add(&mut self, other: Self) {
        let (least, largest) = self.range.get_or_insert_with(|| (self.first.1.clone(), self.first.1.clone()));
        let (lower, higher) =
            other.range.as_ref().map_or((&other.first.1, &other.first.1), |(lower, higher)| (lower, higher));
        least.iter_mut().zip(lower).for_each(|(least, &lower)| *least = least.min(lower));
        largest.iter_mut().zip(higher).for_each(|(largest, &higher)| *largest = largest.max(higher));
        if other.first.0 < self.first.0 {
            self.first = other.first;
        }
    }

    fn spread_mva(&self) -> f64 {
        self.range
            .iter()
            .flat_map(|(least, largest)| largest.iter().zip(least))
            .fold(0.0, |most, (high, low)| most.max(high - low))
    }
}

/// By branch.
type Effects = BTreeMap<usize, TiedEffects>;

fn merged(mut all: Effects, more: impl IntoIterator<Item = (usize, TiedEffects)>) -> Effects {
    for (branch, effects) in more {
        match all.get_mut(&branch) {
            Some(kept) => kept.add(effects),
            None => drop(all.insert(branch, effects)),
        }
    }
    all
}

fn slopes(inputs: Inputs<'_>, sensitivity: &Sensitivity<'_>, branch: usize) -> Result<Vec<[f64; 2]>> {
    let id = &inputs.branches()[branch].id;
    let singular = || Error::Unfit(format!("branch {id:?} is priced in a state at the very limit of voltage collapse"));
    sensitivity.of([(branch, 1.0)]).ok_or_else(singular)
}

/// Of each row's step, on a flow with these slopes by bus.
fn effects_mva(slopes: &[[f64; 2]], (increment, rows): (Increment, &[Row])) -> Vec<f64> {
    let steps = Sides::each(|side| increment.injected(side));
    let effect_mva = |row: &Row| {
        let ([by_mw, by_mvar], step) = (slopes[row.bus], steps[row.side]);
        by_mw * step.p_mw + by_mvar * step.q_mvar
    };
    rows.iter().map(effect_mva).collect()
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
        let slopes = slopes(inputs, sensitivity, branch)?;
        self.0.push((branch, effects_mva(&slopes, (increment, rows))));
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
        adding.close(into, |branch, _, row| {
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
        branches.order_by_key(|&branch| worst.outage_place(branch));
        let (solver, takes_worst, mut sums) = (worst.point.solver(), work.inputs.worst_of_ties(), TermSums::default());
        for branches in branches[work.share(branches.len())].chunks(block_branches(self.rows.len())) {
            let mut pairs: Vec<_> = branches
                .iter()
                .flat_map(|&branch| worst.own_states(branch).map(move |state| (state, branch)))
                .collect();
            pairs.order();
            let mut groups: Vec<_> = pairs.chunk_by(|a, b| a.0 == b.0).collect();
            // A batch takes as many solves as its largest group has branches.
            groups.order_by_key(|group| group.len());
            let parts = groups
                .par_chunks(LANES)
                .map_init(|| solver.sweep(), |sweep, groups| self.effects(work, sweep, worst, groups));
            let effects = parts.try_reduce(Effects::new, |all, more| Ok(merged(all, more)))?;
            let is_decided = |(_, effects): &(&usize, &TiedEffects)| {
                !takes_worst && effects.spread_mva() > NOTABLE_SPREAD * work.inputs.step_mw()
            };
            sums.remarks.tied.extend(effects.iter().filter(is_decided).map(|(&branch, _)| branch));
            let chosen =
                |TiedEffects { first, range }| range.filter(|_| takes_worst).map_or(first.1, |(_, largest)| largest);
            let block = Block(effects.into_iter().map(|(branch, effects)| (branch, chosen(effects))).collect());
            let (parts, remarks) = self.fold(
                work,
                Scope { is_wanted: &|row| work.request.wants_bus(row.bus), ..Scope::of(0..self.rows.len()) },
                TermSums::default,
                #[inline(always)]
                |sums, batch| block.add_terms(work, terms, batch, sums),
            )?;
            sums = TermSums::merge(work, self.rows, std::iter::once(sums).chain(parts)).with_remarks(remarks);
        }
        Ok(sums)
    }

    /// Each group is an own state, paired with each of the branches that have it.
    fn effects(
        &self,
        work: &Work<'_>,
        sweep: &mut Sweep<'_>,
        worst: &WorstFlows<'_>,
        groups: &[&[(Option<usize>, usize)]],
    ) -> Result<Effects> {
        let cut = |group: &[(Option<usize>, usize)]| group[0].0.map_or(&[][..], |place| &worst.outages()[place].moves);
        let mut effects = Effects::new();
        let mut add = |(state, branch): (Option<usize>, usize), slopes: &[[f64; 2]]| {
            let own = TiedEffects { first: (state, effects_mva(slopes, (self.increment, self.rows))), range: None };
            effects = merged(std::mem::take(&mut effects), [(branch, own)]);
            work.advance(usize::from(state == worst.outage_place(branch)))
        };
        let (few, many): (Vec<_>, Vec<_>) =
            groups.iter().copied().partition(|group| group.len() <= MOST_BRANCHES_IN_LANES);
        let (mut in_lanes, mut left) =
            (sweep.outage_slopes(&few.iter().copied().map(cut).collect::<Vec<_>>()), many.concat());
        for round in 0..few.iter().map(|group| group.len()).max().unwrap_or(0) {
            let pair = |lane: usize| few.get(lane)?.get(round).copied();
            for (lane, slopes) in in_lanes.of(|lane| Some(pair(lane)?.1)).into_iter().enumerate() {
                match pair(lane).map(|pair| (pair, slopes)) {
                    Some((pair, Some(slopes))) => add(pair, &slopes)?,
                    unsolved => left.extend(unsolved.map(|(pair, _)| pair)),
                }
            }
        }
        left.order();
        for group in left.chunk_by(|a, b| a.0 == b.0) {
            let mut solve = |place: usize| {
                sweep.outage_states(&[cut(group)], &())?.pop().flatten().ok_or_else(|| lost(&worst.outages()[place].id))
            };
            let own = group[0].0.map(&mut solve).transpose()?;
            let sensitivity = own.as_ref().unwrap_or(worst.point.state()).sensitivity();
            for &pair in group {
                add(pair, &slopes(work.inputs, &sensitivity, pair.1)?)?;
            }
        }
        Ok(effects)
    }
}

fn lost(outage: &str) -> Error {
    Error::Unfit(format!("the outage {outage:?} is so near voltage collapse that it did not solve a second time"))
}
