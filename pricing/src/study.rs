//! A method with its options, ready to plan and to run.

use headroom_grid::Progress;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::methods::options::MethodOptions;
use crate::methods::{About, METHODS, Method, run_stage};
use crate::operating::{Inputs, Model, Parameters, Usage, diagnose};
use crate::questions::{self, Question};
use crate::results::{Error, Result, Table};
use crate::stages::{Output, Shard, ShardId, Stage, run_in_turn};
use crate::sweeps::outages::all_but_outages;
use crate::sweeps::{Work, audit};
use crate::tariffs::gb::TariffTables;

/// The last stage says what the run did not use. This is that stage where there is no audit.
const REVIEW: &str = "review";

/// A method with checked options and parameters, and perhaps a question to ask of it.
pub struct Study {
    about: &'static About,
    method: Box<dyn Method>,
    options: Value,
    parameters: Parameters,
    question: Option<Question>,
}

/// `None` if it has a number that is not finite, which a plain value would take for one that was left out.
fn plain<T: Serialize + DeserializeOwned + PartialEq>(typed: &T) -> Option<Value> {
    serde_json::to_value(typed).ok().filter(|value| T::deserialize(value).is_ok_and(|back| back == *typed))
}

impl Study {
    /// `options` and `parameters` are objects with the fields of the API's messages. Whatever they
    /// leave out takes its default.
    pub fn new(method: &str, options: Value, parameters: Value) -> Result<Self> {
        let about = METHODS.iter().find(|about| about.name == method);
        let about = about.ok_or_else(|| Error::option("", format!("there is no method {method:?}")))?;
        let parameters: Parameters =
            serde_json::from_value(parameters).map_err(|error| Error::parameter("", error.to_string()))?;
        parameters.check()?;
        let (method, options) = (about.build)(options).map_err(|error| Error::option("", error.to_string()))?;
        method.check()?;
        Ok(Self { about, method, options, parameters, question: None })
    }

    /// The same from typed options, each of whose types belongs to one method.
    pub fn of<M: MethodOptions>(options: &M, parameters: &Parameters) -> Result<Self> {
        const CAUSE: &str = "every number must be finite";
        let options = plain(options).ok_or_else(|| Error::option("", CAUSE))?;
        Self::new(M::METHOD, options, plain(parameters).ok_or_else(|| Error::parameter("", CAUSE))?)
    }

    /// Adds a question: `{"tariffs": {…}}`, or the same for `gb_tariffs`, `explain`, `sweep` or `site`.
    /// Returns it with its defaults filled in. `has_sources` makes tariffs from earlier runs' charges alone. Without it,
    /// any that a shard is given are averaged with the study's own.
    pub fn ask(&mut self, question: Value, has_sources: bool) -> Result<Value> {
        Ok(self.question.insert(Question::new(question, has_sources, self.about)?).options())
    }

    /// An earlier run's table of charges, as a shard is given it under [`SOURCES`](crate::SOURCES).
    pub fn source(charges: Table) -> Vec<u8> {
        questions::source(&charges, None).unwrap_or_default()
    }

    /// The same with its table of branches, which `gb_tariffs` needs of the last run.
    pub fn source_with_branches(charges: Table, branches: Option<Table>) -> Vec<u8> {
        questions::source(&charges, branches.as_ref()).unwrap_or_default()
    }

    /// Gives the question `gb_tariffs` its tables. Without them a plan does not check them, and the question's own
    /// stage fails.
    pub fn give_tariff_tables(&mut self, tables: TariffTables) {
        if let Some(question) = &mut self.question {
            question.give_tariff_tables(tables.into());
        }
    }

    /// The method's options, with defaults filled in.
    pub fn options(&self) -> &Value {
        &self.options
    }

    /// The parameters, with defaults filled in.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// Checks that the model has what the method needs, and cuts the work into stages. It solves nothing.
    pub fn plan(&self, model: &Model) -> Result<Vec<Stage>> {
        let usage = Usage::default();
        let (inputs, method) = (Inputs::new(model, &self.parameters, &usage), &*self.method);
        let mut stages =
            self.question.as_ref().map_or_else(|| method.plan(inputs), |question| question.plan(method, inputs))?;
        // Tariffs from other runs' charges solve nothing.
        if self.question.as_ref().is_none_or(|question| !question.has_sources) {
            let audit = audit::stages(inputs, &stages);
            let review = audit.is_empty().then(|| Stage::single(REVIEW).needing(&all_but_outages(&stages)));
            stages.extend(audit.into_iter().chain(review));
        }
        Ok(stages)
    }

    /// Whether a shard of one of its stages may take more than about a second.
    pub fn is_lengthy(&self, model: &Model, stage: &Stage) -> bool {
        stage.is_lengthy(Inputs::new(model, &self.parameters, &Usage::default()))
    }

    /// Whether a stage's output is worth keeping with a finished run. An explanation of the run that is given all such
    /// outputs can start after the last of them.
    pub fn is_lasting(&self, stage: &Stage) -> bool {
        self.method.lasting_stages().contains(&stage.name)
    }

    /// Computes one shard, on the current rayon pool. `earlier` has, for each stage that the shard's
    /// stage needs, what its shards kept.
    pub fn run_shard(
        &self,
        model: &Model,
        id: ShardId<'_>,
        earlier: &[(&str, Vec<&[u8]>)],
        progress: &dyn Progress,
    ) -> Result<Output> {
        if id.index >= id.count {
            return Err(Error::Shard(format!("there is no shard {} of {}", id.index, id.count)));
        }
        let usage = Usage::default();
        let (inputs, method) = (Inputs::new(model, &self.parameters, &usage), &*self.method);
        let request = self.question.as_ref().map(|question| question.request(method, inputs)).unwrap_or_default();
        Work::run(inputs, &request, Shard::new(id, earlier, progress), |work| {
            if [audit::AUDIT, REVIEW].contains(&id.stage) {
                work.notify(inputs.review(
                    self.about.name,
                    method.idle_options(inputs),
                    self.question.as_ref().and_then(Question::swept),
                ));
            }
            work.last_stage(REVIEW, |_| Ok(()))?;
            self.question.iter().try_for_each(|question| question.run(method, work))?;
            run_stage(method, work)
        })
    }

    /// Computes every shard in turn. The results are the same bytes as from a pool of workers.
    pub fn run(&self, model: &Model) -> Result<Output> {
        self.run_with(model, Vec::new(), &())
    }

    /// The same, with the outputs of [`Self::source`], and with progress.
    pub fn run_with(&self, model: &Model, sources: Vec<Vec<u8>>, progress: &dyn Progress) -> Result<Output> {
        Ok(run_in_turn(self.plan(model)?, sources, |id, earlier| self.run_shard(model, id, earlier, progress))?.0)
    }

    /// An error of this study on this model, with its likely cause in the terms of the study's own
    /// parameters. An error that needs nothing more comes back as it is.
    pub fn diagnose(&self, model: &Model, error: Error) -> Error {
        diagnose(Inputs::new(model, &self.parameters, &Usage::default()), self.method.profile_use(), error)
    }
}
