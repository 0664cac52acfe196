//! A method with its options, ready to plan and to run.

use std::sync::atomic::AtomicUsize;

use headroom_grid::Progress;
use serde_json::Value;

use crate::methods::{METHODS, Method};
use crate::shard::{Job, Shard};
use crate::{Error, Model, Output, Parameters, Result, ShardId, Stage};

/// A method with checked options and parameters.
pub struct Study {
    method: Box<dyn Method>,
    options: Value,
    parameters: Parameters,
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
        Ok(Self { method, options, parameters })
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
        self.method.plan(Job { model, parameters: &self.parameters })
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
        let job = Job { model, parameters: &self.parameters };
        let mut shard = Shard { job, id, earlier, progress, fallbacks: AtomicUsize::new(0), output: Output::default() };
        self.method.run(&mut shard)?;
        Ok(Output { fallbacks: shard.fallbacks.into_inner(), ..shard.output })
    }

    /// Computes every shard in turn. The results are the same bytes as from a pool of workers.
    pub fn run(&self, model: &Model) -> Result<Output> {
        let mut whole = Output::default();
        let mut kept: Vec<(&str, Vec<Vec<u8>>)> = Vec::new();
        for stage in self.plan(model)? {
            let needed = kept.iter().filter(|(name, _)| stage.needs.contains(name));
            let earlier: Vec<_> =
                needed.map(|(name, outputs)| (*name, outputs.iter().map(Vec::as_slice).collect())).collect();
            let mut outputs = Vec::new();
            for index in 0..stage.shards {
                let output =
                    self.run_shard(model, ShardId { stage: stage.name, index, count: stage.shards }, &earlier, &())?;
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
