//! Methods that judge each branch in a state of its own: its worst outage, or its peak period.
//!
//! There the step's effect is the flow's sensitivity times the step (Gu 4.5.2), which is one
//! transposed solve for each branch. These methods are therefore sharded by branch, and each shard
//! works through a block of branches at a time, so that no bus × branch matrix is ever held.

use headroom_grid::{LANES, Lanes, Progress, State};
use rayon::prelude::*;

use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::steps::{Row, Rows, Stepped};
use crate::sweeps::sums::Ledger;
use crate::{Error, Result, Stage};

/// Keeps a [`Ledger`] of all rows, for its share of the branches.
pub(crate) const TERMS: &str = "terms";
/// 16 MB of effects.
const BLOCK_EFFECTS: usize = 1 << 21;
const MAX_BLOCK_BRANCHES: usize = 512;

fn block_branches(rows: usize) -> usize {
    (BLOCK_EFFECTS / rows.max(1)).clamp(LANES, MAX_BLOCK_BRANCHES)
}

pub(crate) fn priced_branches(job: Job<'_>) -> Vec<usize> {
    (0..job.network().branches.len()).filter(|&at| job.why_not_priced(at).is_none()).collect()
}

/// Each block solves a state for each branch at most, and sweeps every row.
pub(crate) fn stage(job: Job<'_>, rows: usize) -> Stage {
    let branches = priced_branches(job).len();
    let blocks = branches.div_ceil(block_branches(rows));
    Stage {
        shards: blocks.clamp(1, crate::stages::shard::MAX_SHARDS),
        cases: branches + blocks * rows,
        ..Stage::single(TERMS)
    }
}

/// The effect of each row's step on one branch's flow.
pub(crate) fn effects_mva(
    job: Job<'_>,
    sensitivity: &headroom_grid::Sensitivity<'_>,
    branch: usize,
    rows: &[Row],
) -> Result<Vec<f64>> {
    let singular = || {
        Error::Unfit(format!(
            "branch {:?} is judged in a state at the very limit of voltage collapse",
            job.network().branches[branch].id
        ))
    };
    let slopes = sensitivity.of([(branch, 1.0)]).ok_or_else(singular)?;
    let effect = |row: &Row| {
        let step = row.withdrawal(job.parameters, row.sign());
        slopes[row.bus][0] * step.p_mw + slopes[row.bus][1] * step.q_mvar
    };
    Ok(rows.iter().map(effect).collect())
}

/// Some branches, with the effects on them.
pub(crate) struct Block(Vec<(usize, Vec<f64>)>);

impl Block {
    /// Each branch, with the effect on it of each of these rows' steps.
    #[inline(always)]
    pub(crate) fn each(&self, stepped: &Stepped<'_, 1>) -> impl Iterator<Item = (usize, Lanes)> {
        self.0
            .iter()
            .map(|(branch, effects)| (*branch, Lanes(stepped.rows.map(|row| row.map_or(0.0, |(at, _)| effects[at])))))
    }

    pub(crate) fn effect_mva(&self, branch: usize, row: Option<(usize, Row)>) -> f64 {
        self.0.iter().find(|(other, _)| *other == branch).zip(row).map_or(0.0, |((_, effects), (at, _))| effects[at])
    }
}

/// Runs a shard of [`TERMS`]. Each branch is judged under `outage_of` it, taken from `judge`'s state.
/// `visit` folds the rows' steps on `intact`. Returns the ledger, the other folds and the unsolved rows.
pub(crate) fn sweep<T: Default + Send>(
    shard: &Shard<'_>,
    rows: &Rows,
    [intact, judge]: [&Solved; 2],
    outage_of: &[Option<usize>],
    visit: impl Fn(&mut Ledger, &mut T, &Stepped<'_, 1>, &Block) + Sync,
) -> Result<(Ledger, Vec<T>, Vec<usize>)> {
    let (job, outages) = (shard.job, shard.job.outages());
    let mut branches = priced_branches(job);
    branches.sort_by_key(|&branch| outage_of[branch]);
    let (mut ledger, mut folds, mut unsolved) = (Ledger::default(), Vec::new(), Vec::new());
    for branches in branches[shard.share(branches.len())].chunks(block_branches(rows.rows.len())) {
        let groups: Vec<_> = branches.chunk_by(|&a, &b| outage_of[a] == outage_of[b]).collect();
        let effects = |sweep: &mut headroom_grid::Sweep<'_>, groups: &[&[usize]]| {
            let cuts: Vec<_> =
                groups.iter().filter_map(|group| Some(&outages[outage_of[group[0]]?].branches[..])).collect();
            let mut states = sweep.outage_states(&cuts, &())?.into_iter();
            let mut effects = Vec::new();
            for &group in groups {
                let own = outage_of[group[0]]
                    .map(|outage| states.next().flatten().ok_or_else(|| lost(&outages[outage].id)))
                    .transpose()?;
                let state: &State = own.as_ref().unwrap_or(judge.state());
                let sensitivity = state.sensitivity();
                for &branch in group {
                    effects.push((branch, effects_mva(job, &sensitivity, branch, &rows.rows)?));
                }
                shard.advance(group.len())?;
            }
            Ok(effects)
        };
        let block = Block(
            groups
                .par_chunks(LANES)
                .map_init(|| judge.sweep(), effects)
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .collect(),
        );
        let (groups, failed) = rows.sweep(
            shard,
            [intact],
            |_, _, row| row.withdrawal(job.parameters, row.sign()),
            <(Ledger, T)>::default,
            #[inline(always)]
            |(ledger, fold), stepped| visit(ledger, fold, stepped, &block),
        )?;
        let (ledgers, others): (Vec<_>, Vec<_>) = groups.into_iter().unzip();
        ledger = Ledger::merge(job, &rows.rows, std::iter::once(ledger).chain(ledgers));
        folds.extend(others);
        unsolved = failed;
    }
    Ok((ledger, folds, unsolved))
}

fn lost(outage: &str) -> Error {
    Error::Unfit(format!("the outage {outage:?} is so near voltage collapse that it did not solve a second time"))
}
