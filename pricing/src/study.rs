//! A method with its options, ready to plan and to run.

use headroom_grid::Progress;
use serde_json::Value;

use crate::methods::{About, METHODS, Method};
use crate::questions::Question;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::audit;
use crate::{Error, Model, Output, Parameters, Result, ShardId, Stage, Table};

/// The name under which a shard is given the charges of earlier runs: see [`Study::source`].
pub const SOURCES: &str = "sources";

/// A method with checked options and parameters, and perhaps a question to ask of it.
pub struct Study {
    pub(crate) about: &'static About,
    pub(crate) method: Box<dyn Method>,
    options: Value,
    parameters: Parameters,
    question: Option<Question>,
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
        method.check(&parameters)?;
        Ok(Self { about, method, options, parameters, question: None })
    }

    /// Adds a question: `{"tariffs": {…}}`, `{"explain": {…}}`, `{"sweep": {…}}` or `{"site": {…}}`.
    /// Returns it with its defaults filled in. `has_sources` makes tariffs from earlier runs' charges.
    pub fn ask(&mut self, question: Value, has_sources: bool) -> Result<Value> {
        let question = Question::new(question, has_sources, self)?;
        serde_json::to_value(self.question.insert(question)).map_err(|error| Error::question("", error.to_string()))
    }

    /// An earlier run's table of charges, as a shard is given it under [`SOURCES`].
    pub fn source(charges: Table) -> Vec<u8> {
        postcard::to_stdvec(&(Vec::<u8>::new(), vec![charges])).unwrap_or_default()
    }

    /// The method's options, with defaults filled in.
    pub fn options(&self) -> &Value {
        &self.options
    }

    /// The parameters, with defaults filled in.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The same method with other parameters, and no question.
    pub(crate) fn with_parameters(&self, parameters: &Parameters) -> Result<Self> {
        Self::new(self.about.name, self.options.clone(), serde_json::json!(parameters))
    }

    pub(crate) fn job<'a>(&'a self, model: &'a Model) -> Job<'a> {
        Job { model, parameters: &self.parameters, question: self.question.as_ref() }
    }

    /// Checks that the model has what the method needs, and cuts the work into stages. It solves nothing.
    pub fn plan(&self, model: &Model) -> Result<Vec<Stage>> {
        let job = self.job(model);
        let own = self.method.plan(job)?;
        let mut stages = self.question.as_ref().map_or(Ok(own.clone()), |question| question.plan(job, own))?;
        // Tariffs from other runs' charges solve nothing.
        if stages.iter().all(|stage| !stage.needs.contains(&SOURCES)) {
            stages.extend(audit::stages(job, &stages));
        }
        Ok(stages)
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
        let mut shard = Shard::new(self.job(model), id, earlier, progress);
        match self.question.as_ref().filter(|question| question.owns(id.stage)) {
            Some(question) => question.run(self, &mut shard)?,
            None if audit::owns(id.stage) => audit::run(&*self.method, &mut shard)?,
            None => self.method.run(&mut shard)?,
        }
        shard.finish()
    }

    /// Computes every shard in turn. The results are the same bytes as from a pool of workers.
    pub fn run(&self, model: &Model) -> Result<Output> {
        self.run_with(model, Vec::new(), &())
    }

    /// The same, with the outputs of [`Self::source`], and with progress.
    pub fn run_with(&self, model: &Model, sources: Vec<Vec<u8>>, progress: &dyn Progress) -> Result<Output> {
        let (mut whole, mut kept) = (Output::default(), vec![(SOURCES, sources)]);
        for stage in self.plan(model)? {
            let needed = kept.iter().filter(|(name, _)| stage.needs.contains(name));
            let earlier: Vec<_> =
                needed.map(|(name, outputs)| (*name, outputs.iter().map(Vec::as_slice).collect())).collect();
            let mut outputs = Vec::new();
            for index in 0..stage.shards {
                let output = self.run_shard(
                    model,
                    ShardId { stage: stage.name, index, count: stage.shards },
                    &earlier,
                    progress,
                )?;
                for table in output.tables {
                    match whole.tables.iter_mut().find(|other| other.name == table.name) {
                        Some(other) => other.rows.extend(table.rows),
                        None => whole.tables.push(table),
                    }
                }
                whole.notices.extend(output.notices);
                whole.fallbacks += output.fallbacks;
                outputs.push(output.kept);
            }
            kept.push((stage.name, outputs));
        }
        Ok(whole)
    }
}
