//! How a study is cut up: into stages that follow each other, and shards of a stage that can run at once.
//!
//! This layer knows no method and no question. It carries what they leave for later stages as bytes.

mod shard;

use headroom_grid::{FlowModel, LANES, SolverKind};
pub(crate) use shard::{Earlier, Envelope, Kept, Shard, Staged, Stop, Uncounted, decode, encode};

use crate::operating::Inputs;
use crate::results::{Notice, Result, Table};

/// The name under which a shard is given the charges of earlier runs: see [`Study::source`](crate::Study::source).
pub const SOURCES: &str = "sources";
/// Where each shard leaves something for every branch, more than this many would leave too much on a large network.
pub(crate) const FEW_SHARDS: usize = 32;
/// Shards × buses, up to which a smaller network can have more.
const KEPT_BUSES: usize = 1 << 19;
/// Cases × the buses that each solves, in a shard that is worth its trip through the queue.
const FAST_SHARD_WORK: usize = 1 << 23;
const NEWTON_SHARD_WORK: usize = 1 << 15;
/// The flows of this many sleeping buses cost about as much as one that is solved.
const SLEEPING_BUSES: usize = 32;
/// What solving base cases, gathering or auditing is worth, in cases of the fast solver.
const FIXED_CASES: usize = 2_048;

/// How many cases are worth a shard.
pub(crate) fn cases_in_shard(inputs: Inputs<'_>) -> usize {
    let (buses, solved) = (inputs.buses().len(), inputs.circuit().buses_in_case());
    match inputs.solver_kind() {
        SolverKind::Fast => (FAST_SHARD_WORK / (solved + buses / SLEEPING_BUSES).max(1)).max(1),
        SolverKind::Newton => newton_cases_in_shard(inputs),
    }
}

/// The same, for cases that move the power at every bus.
fn redispatches_in_shard(inputs: Inputs<'_>) -> usize {
    // These are in lanes only in AC.
    let is_in_lanes = inputs.solver_kind() == SolverKind::Fast && inputs.flow() == FlowModel::Ac;
    if is_in_lanes { (FAST_SHARD_WORK / inputs.buses().len().max(1)).max(1) } else { 8 * newton_cases_in_shard(inputs) }
}

fn newton_cases_in_shard(inputs: Inputs<'_>) -> usize {
    (NEWTON_SHARD_WORK / inputs.buses().len().max(1)).max(1)
}

/// The most shards of a stage that leaves something for every branch or row.
pub(crate) fn most_shards(inputs: Inputs<'_>) -> usize {
    FEW_SHARDS.max(KEPT_BUSES / inputs.buses().len().max(1))
}

/// A step of a study. Its shards can run at once, when the stage before is done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    /// Unique in the study.
    pub name: &'static str,
    /// How many pieces it is cut into. It depends on the inputs alone.
    pub shards: usize,
    /// How many power flows it solves.
    pub cases: usize,
    /// The earlier stages whose outputs it reads.
    pub needs: Vec<&'static str>,
}

impl Stage {
    /// A stage of one shard, which gathers what earlier ones found.
    pub(crate) fn single(name: &'static str) -> Self {
        Self { name, shards: 1, cases: 0, needs: Vec::new() }
    }

    /// A stage that solves `cases_each` cases for each of some items.
    pub(crate) fn sweeping(name: &'static str, inputs: Inputs<'_>, items: usize, cases_each: usize) -> Self {
        Self::of_work(name, inputs, items, cases_each, cases_in_shard(inputs))
    }

    /// A stage that gives each case a full solve, whatever the solver.
    pub(crate) fn by_newton(name: &'static str, inputs: Inputs<'_>, cases: usize) -> Self {
        Self::of_work(name, inputs, cases, 1, newton_cases_in_shard(inputs))
    }

    /// A stage whose cases move the power at every bus.
    pub(crate) fn redispatching(name: &'static str, inputs: Inputs<'_>, items: usize, cases_each: usize) -> Self {
        Self::of_work(name, inputs, items, cases_each, redispatches_in_shard(inputs))
    }

    fn of_work(name: &'static str, inputs: Inputs<'_>, items: usize, cases_each: usize, in_shard: usize) -> Self {
        let cases = items * cases_each;
        let shards = cases.div_ceil(in_shard).min(items.div_ceil(LANES));
        Self { name, shards: shards.clamp(1, most_shards(inputs)), cases, needs: Vec::new() }
    }

    /// Whether its shards may be larger than they are meant to be. One with many may have reached a limit on their number.
    pub(crate) fn is_lengthy(&self, inputs: Inputs<'_>) -> bool {
        self.shards >= FEW_SHARDS
            || self.cases / self.shards.max(1) > 2 * cases_in_shard(inputs)
            || FIXED_CASES * inputs.buses().len() > 2 * FAST_SHARD_WORK
    }

    pub(crate) fn needing(mut self, stages: &[&'static str]) -> Self {
        self.needs.extend(stages);
        self
    }
}

/// Which shard of a study.
#[derive(Clone, Copy, Debug)]
pub struct ShardId<'a> {
    /// The stage's name.
    pub stage: &'a str,
    /// From 0.
    pub index: usize,
    /// How many shards the stage has.
    pub count: usize,
}

/// What a shard, or a whole study, produced.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Output {
    /// Rows for the user.
    pub tables: Vec<Table>,
    /// Notices for the user.
    pub notices: Vec<Notice>,
    /// For later stages.
    pub kept: Vec<u8>,
    /// How many cases the fast solver handed to Newton.
    pub fallbacks: usize,
}

impl Output {
    /// The table of this name.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name == name)
    }
}

/// What each shard of each stage has kept, in order.
pub(crate) struct History(Vec<(&'static str, Vec<Vec<u8>>)>);

impl History {
    /// That of the stages that pass a test, as a shard is given it.
    pub(crate) fn of(&self, is_wanted: impl Fn(&'static str) -> bool) -> Vec<(&str, Vec<&[u8]>)> {
        let wanted = self.0.iter().filter(|(name, _)| is_wanted(name));
        wanted.map(|(name, shards)| (*name, shards.iter().map(Vec::as_slice).collect())).collect()
    }
}

/// Computes every shard in turn, as a pool of workers would, and puts their outputs together.
pub(crate) fn run_in_turn(
    stages: Vec<Stage>,
    sources: Vec<Vec<u8>>,
    run_shard: impl Fn(ShardId<'_>, Earlier<'_>) -> Result<Output>,
) -> Result<(Output, History)> {
    let (mut whole, mut history) = (Output::default(), History(vec![(SOURCES, sources)]));
    for stage in stages {
        let (earlier, mut kept) = (history.of(|name| stage.needs.contains(&name)), Vec::new());
        for index in 0..stage.shards {
            let output = run_shard(ShardId { stage: stage.name, index, count: stage.shards }, &earlier)?;
            for table in output.tables {
                match whole.tables.iter_mut().find(|other| other.name == table.name) {
                    Some(other) => other.rows.extend(table.rows),
                    None => whole.tables.push(table),
                }
            }
            whole.notices.extend(output.notices);
            whole.fallbacks += output.fallbacks;
            kept.push(output.kept);
        }
        history.0.push((stage.name, kept));
    }
    Ok((whole, history))
}
