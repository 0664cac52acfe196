//! Stages, shards, and what a method sees while it computes one.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use headroom_grid::{
    Cancelled, Circuit, Controls, FlowModel, LANES, Network, Powers, Progress, Scenario, SolverKind, State,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::operating::model::{Key, Solved};
use crate::questions::Question;
use crate::sweeps::audit::{Coverage, Evidence};
use crate::{Error, Model, Notice, Parameters, Result, Table};

/// Enough to keep a pool busy, and few enough that partial results stay small.
pub(crate) const MAX_SHARDS: usize = 32;
/// Cases × buses in a shard that is worth its trip through the queue.
const FAST_SHARD_WORK: usize = 1 << 22;
const NEWTON_SHARD_WORK: usize = 1 << 15;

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

/// A study's inputs.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) model: &'a Model,
    pub(crate) parameters: &'a Parameters,
    pub(crate) question: Option<&'a Question>,
}

impl<'a> Job<'a> {
    /// A state's powers, with each load's MW and MVAr replaced.
    pub(crate) fn with_loads(self, state: &State, load: impl Fn(usize) -> [f64; 2]) -> Powers {
        Powers { load: Powers::summing(self.circuit(), load, |_| [0.0; 2]).load, ..state.powers().clone() }
    }

    pub(crate) fn circuit(self) -> &'a Circuit {
        self.model.circuit()
    }

    pub(crate) fn network(self) -> &'a Network {
        self.model.network()
    }

    pub(crate) fn solver(self, scenario: Scenario) -> Result<Arc<Solved>> {
        self.solver_for(scenario, None, self.parameters.flow)
    }

    /// `peak` or `offpeak`.
    pub(crate) fn scenario(self, name: &str) -> Scenario {
        if name == Scenario::Peak.name() { Scenario::Peak } else { self.parameters.offpeak() }
    }

    /// With other powers than the scenario's own, or by other equations than the parameters'.
    pub(crate) fn solver_for(self, scenario: Scenario, powers: Option<Powers>, flow: FlowModel) -> Result<Arc<Solved>> {
        let controls =
            Controls { reactive_limits: self.parameters.reactive_limits, tap_changers: self.parameters.tap_control };
        self.model.solved(Key { scenario, powers, flow, solver: self.parameters.solver, controls })
    }

    /// The unit of a column of charges.
    pub(crate) fn charge_unit(self, column: &str) -> &'static str {
        match column {
            "charge_q" => "money/kVAr/year",
            "charge_p" | "charge_peak" | "charge_offpeak" => "money/kW/year",
            _ if self.parameters.is_dc() => "money/kW/year",
            _ => "money/kVA/year",
        }
    }

    /// A stage that solves `cases_each` cases for each of some items.
    pub(crate) fn sweep_stage(self, name: &'static str, items: usize, cases_each: usize) -> Stage {
        let work = match self.parameters.solver {
            SolverKind::Fast => FAST_SHARD_WORK,
            SolverKind::Newton => NEWTON_SHARD_WORK,
        };
        self.stage_of_work(name, items, cases_each, work)
    }

    /// A stage that gives each case a full solve, whatever the solver.
    pub(crate) fn newton_stage(self, name: &'static str, cases: usize) -> Stage {
        self.stage_of_work(name, cases, 1, NEWTON_SHARD_WORK)
    }

    fn stage_of_work(self, name: &'static str, items: usize, cases_each: usize, work: usize) -> Stage {
        let cases = items * cases_each;
        let shards = (cases * self.network().buses.len()).div_ceil(work).min(items.div_ceil(LANES));
        Stage { name, shards: shards.clamp(1, MAX_SHARDS), cases, needs: Vec::new() }
    }
}

/// One shard being computed.
pub(crate) struct Shard<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) id: ShardId<'a>,
    pub(crate) earlier: &'a [(&'a str, Vec<&'a [u8]>)],
    pub(crate) progress: &'a dyn Progress,
    pub(crate) fallbacks: AtomicUsize,
    pub(crate) output: Output,
    /// Its rows of charges, and of terms, for the stage of a question to read.
    pub(crate) charges: Vec<Table>,
    evidence: Mutex<Evidence>,
}

impl<'a> Shard<'a> {
    pub(crate) fn new(
        job: Job<'a>,
        id: ShardId<'a>,
        earlier: &'a [(&'a str, Vec<&'a [u8]>)],
        progress: &'a dyn Progress,
    ) -> Self {
        let (fallbacks, output, charges, evidence) = Default::default();
        Self { job, id, earlier, progress, fallbacks, output, charges, evidence }
    }

    /// What it leaves for the audit. Add to it in an order that does not depend on the threads.
    pub(crate) fn evidence(&self) -> MutexGuard<'_, Evidence> {
        self.evidence.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// That of all the stages that this one needs.
    pub(crate) fn earlier_evidence(&self) -> Result<Evidence> {
        let mut all = Evidence::default();
        for bytes in self.earlier.iter().flat_map(|(_, outputs)| outputs) {
            let (_, _, evidence): (&[u8], Vec<Table>, _) = postcard::from_bytes(bytes).map_err(unfit_output)?;
            all.merge(evidence);
        }
        Ok(all)
    }

    /// This shard's share of some items.
    pub(crate) fn share(&self, items: usize) -> Range<usize> {
        items * self.id.index / self.id.count..items * (self.id.index + 1) / self.id.count
    }

    /// What each shard of an earlier stage kept, in shard order, each decoded as it is reached.
    pub(crate) fn each<T: DeserializeOwned>(
        &self,
        stage: &str,
    ) -> Result<impl Iterator<Item = Result<T>> + use<'a, T>> {
        let found = self.earlier.iter().find(|(name, _)| *name == stage);
        let (_, outputs) = found.ok_or_else(|| Error::Shard(format!("it lacks the output of the stage {stage}")))?;
        Ok(outputs.iter().map(move |bytes| {
            postcard::from_bytes(postcard::from_bytes(bytes).map_err(unfit_output)?).map_err(unfit_output)
        }))
    }

    /// The same, all at once.
    pub(crate) fn gather<T: DeserializeOwned>(&self, stage: &str) -> Result<Vec<T>> {
        self.each(stage)?.collect()
    }

    /// The tables that each shard of each stage that this one needs has set aside for it.
    pub(crate) fn set_aside(&self) -> Result<Vec<Vec<Table>>> {
        let outputs = self.earlier.iter().flat_map(|(_, outputs)| outputs);
        outputs.map(|bytes| Ok(postcard::from_bytes::<(&[u8], _)>(bytes).map_err(unfit_output)?.1)).collect()
    }

    pub(crate) fn finish(self) -> Result<Output> {
        let evidence = std::mem::take(&mut *self.evidence());
        let evidence = if self.job.parameters.audit == Coverage::None { Evidence::default() } else { evidence };
        let kept = postcard::to_stdvec(&(&self.output.kept, &self.charges, evidence)).map_err(unfit_output)?;
        Ok(Output { fallbacks: self.fallbacks.into_inner(), kept, ..self.output })
    }

    /// What an earlier stage of one shard kept.
    pub(crate) fn read<T: DeserializeOwned>(&self, stage: &str) -> Result<T> {
        self.gather(stage)?.pop().ok_or_else(|| Error::Shard(format!("the stage {stage} has no output")))
    }

    /// Leaves a value for later stages.
    pub(crate) fn keep(&mut self, value: &impl Serialize) -> Result<()> {
        self.output.kept = postcard::to_stdvec(value).map_err(unfit_output)?;
        Ok(())
    }

    pub(crate) fn emit(&mut self, table: Table) -> Result<()> {
        table.check_finite()?;
        if table.name == "charges" && self.job.question.is_some() {
            self.charges.push(table.clone());
        }
        self.output.tables.push(table);
        Ok(())
    }

    pub(crate) fn notify(&mut self, notices: impl IntoIterator<Item = Notice>) {
        self.output.notices.extend(notices);
    }

    pub(crate) fn count_fallbacks(&self, cases: usize) {
        self.fallbacks.fetch_add(cases, Ordering::Relaxed);
    }

    pub(crate) fn unknown_stage(&self) -> Error {
        Error::Shard(format!("there is no stage {:?}", self.id.stage))
    }
}

fn unfit_output(error: postcard::Error) -> Error {
    Error::Shard(error.to_string())
}

/// Lets work be cancelled without counting its cases.
pub(crate) struct Uncounted<'a>(pub(crate) &'a dyn Progress);

impl Progress for Uncounted<'_> {
    fn advance(&self, _: usize) -> std::result::Result<(), Cancelled> {
        self.0.advance(0)
    }
}

impl Progress for Shard<'_> {
    fn advance(&self, cases: usize) -> std::result::Result<(), Cancelled> {
        self.progress.advance(cases)
    }
}
