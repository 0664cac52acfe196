//! What can be asked on top of any method: tariffs, an explanation, a sweep, or where to connect.
//!
//! A question adds stages after the method's own, or runs the method many times inside its shards.

pub(crate) mod compare;
mod rates;
mod revenue;
mod site;
mod sweep;
mod tariffs;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::methods::Yield;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{OUTAGES, SECURITY};
use crate::sweeps::steps::Rows;
use crate::sweeps::sums::Ledger;
use crate::{Error, Parameters, Result, Stage, Study, Table};

const EXPLANATION: &str = "explanation";

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Question {
    Tariffs(tariffs::Tariffs),
    Explain(Explain),
    Sweep(sweep::Sweep),
    Site(site::Site),
}

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Explain {
    buses: BTreeSet<String>,
    branch_count: u32,
}

impl Default for Explain {
    fn default() -> Self {
        Self { buses: BTreeSet::new(), branch_count: 20 }
    }
}

/// The default options of `tariffs`, `explain`, `sweep` or `site`.
pub fn question_defaults(name: &str) -> Value {
    serde_json::from_value::<Question>(json!({ name: {} })).map_or(Value::Null, |question| json!(question)[name].take())
}

impl Question {
    pub(crate) fn new(question: Value, has_sources: bool, study: &Study) -> Result<Self> {
        let mut question: Self =
            serde_json::from_value(question).map_err(|error| Error::question("", error.to_string()))?;
        let (name, gives) = (study.about.name, study.about.gives);
        if !matches!(gives, Yield::Charges | Yield::Terms) {
            return Err(Error::Unfit(format!("{name} gives no table of charges to ask about")));
        }
        match &mut question {
            Self::Tariffs(tariffs) => tariffs.check(has_sources)?,
            _ if has_sources => return Err(Error::Unfit("only tariffs can be made from other runs".into())),
            Self::Explain(_) if gives != Yield::Terms => {
                return Err(Error::Unfit(format!(
                    "the charges of {name} are not sums over branches: its own tables show how they arise"
                )));
            }
            Self::Explain(explain) if explain.branch_count == 0 => {
                return Err(Error::question("branch_count", "must be 1 or more"));
            }
            Self::Explain(_) => {}
            Self::Sweep(sweep) => sweep.check(study)?,
            Self::Site(site) => site.check()?,
        }
        Ok(question)
    }

    /// `own` is the method's stages.
    pub(crate) fn plan(&self, job: Job<'_>, mut own: Vec<Stage>) -> Result<Vec<Stage>> {
        // The stages of outages set nothing aside, and their outputs are large.
        let after = |name, own: &[Stage]| Stage {
            needs: own.iter().map(|stage| stage.name).filter(|name| ![OUTAGES, SECURITY].contains(name)).collect(),
            ..Stage::single(name)
        };
        match self {
            Self::Tariffs(tariffs) if tariffs.check_model(job)?.has_sources => {
                own = vec![Stage::single(tariffs::STAGE).needing(&[crate::SOURCES])]
            }
            Self::Tariffs(_) => own.push(after(tariffs::STAGE, &own)),
            Self::Explain(explain) => {
                let live: BTreeSet<_> = job.rows().iter().map(|row| &job.network().buses[row.bus].id).collect();
                if let Some(bus) = explain.buses.iter().find(|bus| !live.contains(bus)) {
                    return Err(Error::question("buses", format!("{bus:?} is not a live bus")));
                }
                own.push(after(EXPLANATION, &own));
            }
            Self::Sweep(sweep) => {
                own.extend(sweep.reruns(own.iter().map(|stage| stage.cases).sum()));
                own.push(after(sweep::STAGE, &own));
            }
            Self::Site(site) => {
                own.push(site.trials(job, own.iter().map(|stage| stage.cases).sum())?);
                own.push(after(site::STAGE, &own));
            }
        }
        Ok(own)
    }

    /// Whether a stage is a question's, rather than the method's.
    pub(crate) fn owns(&self, stage: &str) -> bool {
        [tariffs::STAGE, EXPLANATION, sweep::RERUNS, sweep::STAGE, site::TRIALS, site::STAGE].contains(&stage)
    }

    pub(crate) fn run(&self, study: &Study, shard: &mut Shard<'_>) -> Result<()> {
        match self {
            Self::Tariffs(tariffs) => tariffs.run(shard),
            Self::Explain(_) => shard.emit(joined(shard.set_aside()?.concat(), "terms")?),
            Self::Sweep(sweep) => sweep.run(study, shard),
            Self::Site(site) => site.run(study, shard),
        }
    }
}

/// The pieces that have this name, end to end.
fn joined(pieces: impl IntoIterator<Item = Table>, name: &str) -> Result<Table> {
    let whole = pieces.into_iter().filter(|piece| piece.name == name).reduce(|mut whole, piece| {
        whole.rows.extend(piece.rows);
        whole
    });
    whole.ok_or_else(|| Error::Shard(format!("it was given no table {name}")))
}

/// From each group's folds, by variant, to each variant's, by group.
pub(crate) fn by_variant<T>(groups: Vec<Vec<T>>) -> Vec<Vec<T>> {
    let mut variants = vec![Vec::new()];
    for group in groups {
        variants.resize_with(group.len(), Vec::new);
        variants.iter_mut().zip(group).for_each(|(variant, fold)| variant.push(fold));
    }
    variants
}

impl Job<'_> {
    pub(crate) fn explains(self) -> bool {
        matches!(self.question, Some(Question::Explain(_)))
    }

    /// How many of a bus's largest terms are asked for.
    pub(crate) fn terms_wanted(self, bus: usize) -> usize {
        match self.question {
            Some(Question::Explain(explain))
                if explain.buses.is_empty() || explain.buses.contains(&self.network().buses[bus].id) =>
            {
                explain.branch_count as usize
            }
            _ => 0,
        }
    }

    /// The run's own parameters, and then those of a sweep that shares its flows.
    pub(crate) fn variants(self) -> Vec<Parameters> {
        let swept = match self.question {
            Some(Question::Sweep(sweep)) => sweep.shared_variants(self.parameters),
            _ => Vec::new(),
        };
        std::iter::once(self.parameters.clone()).chain(swept).collect()
    }
}

impl Rows {
    /// Emits the first variant's charges, and sets the others' aside for the sweep.
    pub(crate) fn emit_variants(
        &self,
        shard: &mut Shard<'_>,
        columns: &[&str],
        variants: Vec<Vec<Ledger>>,
        states: &[&headroom_grid::State],
    ) -> Result<()> {
        let mut variants = variants.into_iter();
        self.emit(shard, columns, variants.next().unwrap_or_default(), states)?;
        for (at, ledgers) in variants.enumerate() {
            let table = self.table(shard.job, columns, &Ledger::merge(shard.job, &self.rows, ledgers));
            shard.charges.push(Table { name: at.to_string(), ..table });
        }
        Ok(())
    }
}
