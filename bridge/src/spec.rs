//! A run's spec as a study of the engine.

use headroom_pricing::{Error, Study};
use headroom_proto::v1 as pb;
use serde_json::json;
use tonic::Status;

use crate::invalid;
use crate::options::{from_value, to_value};

/// A checked study.
pub struct Prepared {
    /// The engine's form of it.
    pub study: Study,
    /// Its field in the `Study` message.
    field: String,
    /// The field of its question, if it has one.
    question: String,
}

/// Checks a spec's study and parameters, and fills in their defaults.
pub fn prepare(spec: &mut pb::RunSpec) -> Result<Prepared, Status> {
    let parameters = to_value(&spec.parameters.take().unwrap_or_default(), "spec.parameters")?;
    let chosen = to_value(&spec.study.take().unwrap_or_default(), "spec.study")?;
    let (field, options) = chosen
        .as_object()
        .and_then(|chosen| chosen.iter().next())
        .ok_or_else(|| invalid("spec.study", "choose a study"))?;
    let mut study =
        Study::new(&field.replace('_', "-"), options.clone(), parameters).map_err(|error| status(field, "", error))?;
    spec.parameters = Some(from_value(&json!(study.parameters()))?);
    spec.study = Some(from_value(&json!({ field: study.options() }))?);
    let asked = to_value(&spec.question.take().unwrap_or_default(), "spec.question")?;
    let question = asked.as_object().and_then(|asked| asked.keys().next()).cloned().unwrap_or_default();
    if !question.is_empty() {
        let filled = study.ask(asked, !spec.source_runs.is_empty()).map_err(|error| status(field, &question, error))?;
        spec.question = Some(from_value(&filled)?);
    } else if !spec.source_runs.is_empty() {
        return Err(invalid("spec.question", "must be tariffs or gb_tariffs, when there are source runs"));
    }
    Ok(Prepared { study, field: field.clone(), question })
}

impl Prepared {
    /// One of this study's errors, with the right code and field.
    pub fn status(&self, error: Error) -> Status {
        status(&self.field, &self.question, error)
    }
}

pub(crate) fn status(study: &str, question: &str, error: Error) -> Status {
    match error {
        Error::Parameter { field, cause } => invalid(format!("spec.parameters.{field}").trim_end_matches('.'), cause),
        Error::Option { field, cause } => invalid(format!("spec.study.{study}.{field}").trim_end_matches('.'), cause),
        Error::Question { field, cause } => {
            invalid(format!("spec.question.{question}.{field}").trim_end_matches('.'), cause)
        }
        Error::Unfit(_) | Error::Flow(_) => Status::failed_precondition(error.to_string()),
        Error::Shard(_) => Status::invalid_argument(error.to_string()),
        Error::Cancelled(_) => Status::cancelled(error.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use headroom_pricing::METHODS;
    use prost_reflect::Kind;

    use super::*;

    /// The messages and the engine's options meet by name, so the compiler cannot check this.
    #[test]
    fn every_method_has_a_message_with_exactly_its_options() {
        let studies = headroom_proto::descriptor_of::<pb::Study>();
        assert_eq!(studies.fields().len(), METHODS.len());
        for about in METHODS {
            let name = about.name.replace('-', "_");
            let Kind::Message(message) = studies.get_field_by_name(&name).unwrap().kind() else { panic!("{name}") };
            let defaults = about.defaults();
            let mut options: Vec<_> = defaults.as_object().unwrap().keys().cloned().collect();
            let mut fields: Vec<_> = message.fields().map(|field| field.name().to_owned()).collect();
            options.sort();
            fields.sort();
            assert_eq!(options, fields, "{name}");
            from_value::<pb::Study>(&json!({ name: defaults })).unwrap();
        }
    }

    #[test]
    fn a_prepared_spec_has_its_defaults_and_is_prepared_to_itself() {
        let mut spec = pb::RunSpec { study: Some(from_value(&json!({ "lric": {} })).unwrap()), ..Default::default() };
        prepare(&mut spec).unwrap();
        let parameters = spec.parameters.clone().unwrap();
        assert_eq!((parameters.growth, parameters.solver()), (Some(0.01), pb::Solver::Fast));
        assert_eq!(
            to_value(spec.study.as_ref().unwrap(), "").unwrap()["lric"]["security"],
            json!({ "rule": "factor" })
        );
        let mut again = spec.clone();
        prepare(&mut again).unwrap();
        assert_eq!(again, spec);
    }
}
