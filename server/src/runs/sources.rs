//! Runs that take their charges from earlier runs.
//!
//! Such a run solves nothing, so its inputs are those of its last source. Only the elasticities of classes can be new.

use std::collections::BTreeSet;

use headroom_bridge::options::to_value;
use headroom_bridge::{invalid, prepare, tariff_tables};
use headroom_proto::v1 as pb;
use headroom_store::Scope;
use serde_json::Value;
use tonic::Status;

use crate::Core;
use crate::protocol::names::Name;
use crate::protocol::status::{decode, status, warning};

pub(super) const MAX_SOURCES: usize = 10;
/// Of one source, so that a chain of runs cannot outgrow a message.
const MOST_CARRIED: usize = 50;

/// A column of classes that is part of the charges, and so cannot change.
type ClassColumn = (&'static str, fn(&mut pb::CustomerClass) -> &mut Option<f64>);
const PRICED_COLUMNS: [ClassColumn; 3] = [
    ("growth", |class| &mut class.growth),
    ("coincidence_factor", |class| &mut class.coincidence_factor),
    ("kwh_per_kw", |class| &mut class.kwh_per_kw),
];

/// The names of the runs whose charges a spec reads, oldest first.
pub(crate) fn read_by(spec: &pb::RunSpec) -> impl Iterator<Item = &String> {
    spec.source_runs.iter().chain(spec.mean.iter().flat_map(|mean| &mean.years).map(|year| &year.run))
}

pub(super) fn method_of(spec: &pb::RunSpec) -> Result<Option<String>, Status> {
    let study = to_value(&spec.study.clone().unwrap_or_default(), "spec.study")?;
    Ok(study.as_object().and_then(|study| study.keys().next()).map(|field| field.replace('_', "-")))
}

/// Whether a warning is of a run's mean with earlier years, and so not of the charges that others take from it.
fn is_of_mean(notice: &pb::Notice) -> bool {
    let carried_from = notice.message.strip_prefix("run ").and_then(|rest| rest.split_once(": "));
    carried_from.is_some_and(|(number, _)| number.parse::<u64>().is_ok())
        || ["missing_years", "fewer_years", "different_methods", "more_warnings"].contains(&&*notice.code)
}

/// The path of the first thing that is set in `given` and is otherwise in `own`.
fn conflict(path: String, given: &Value, own: &Value) -> Option<String> {
    match given.as_object().filter(|_| own.is_object()) {
        Some(fields) => fields.iter().find_map(|(name, given)| conflict(format!("{path}.{name}"), given, &own[name])),
        None => (given != own).then_some(path),
    }
}

fn cannot_apply(field: String) -> Status {
    invalid(
        field,
        "differs from that of the last source run, whose charges are taken as they are: price the network again to change it",
    )
}

/// The source's classes, with what is given laid over them.
fn merged_classes(
    mut own: Vec<pb::CustomerClass>,
    given: Vec<pb::CustomerClass>,
) -> Result<Vec<pb::CustomerClass>, Status> {
    let known = own.len();
    for (row, mut class) in given.into_iter().enumerate() {
        let Some(old) = own[..known].iter_mut().find(|old| old.customer_class == class.customer_class) else {
            own.push(class);
            continue;
        };
        old.elasticity = class.elasticity.or(old.elasticity);
        for (name, cell) in PRICED_COLUMNS {
            if let Some(new) = *cell(&mut class)
                && *cell(old).get_or_insert(new) != new
            {
                return Err(cannot_apply(format!("spec.parameters.classes[{row}].{name}")));
            }
        }
    }
    Ok(own)
}

/// The last source's spec with a request's question, unless the request sets something that could have no effect.
pub(super) fn laid_over(mut last: pb::RunSpec, mut given: pb::RunSpec) -> Result<pb::RunSpec, Status> {
    (last.question, last.source_runs, last.mean) = Default::default();
    // An earlier release's spec lacks the later options.
    prepare(&mut last)?;
    let classes =
        given.parameters.as_mut().map(|parameters| std::mem::take(&mut parameters.classes)).unwrap_or_default();
    let names =
        |given: &str, own: &str| given.is_empty() || own == given || own.starts_with(&format!("{given}/revisions/"));
    let others = [
        ("spec.network", names(&given.network, &last.network)),
        ("spec.profiles", names(&given.profiles, &last.profiles)),
        ("spec.changes", given.changes.is_empty() || given.changes == last.changes),
    ];
    let settings = |spec: &pb::RunSpec| {
        let (parameters, study) = (spec.parameters.clone(), spec.study.clone());
        to_value(&pb::RunSpec { parameters, study, stored_tables: spec.stored_tables, ..Default::default() }, "spec")
    };
    let differs = others.into_iter().find(|(_, is_same)| !is_same).map(|(field, _)| field.into());
    if let Some(field) = differs.or(conflict("spec".into(), &settings(&given)?, &settings(&last)?)) {
        return Err(cannot_apply(field));
    }
    let parameters = last.parameters.get_or_insert_default();
    parameters.classes = merged_classes(std::mem::take(&mut parameters.classes), classes)?;
    Ok(pb::RunSpec { question: given.question, source_runs: given.source_runs, table_notes: given.table_notes, ..last })
}

/// The columns of classes in which a run differs from its source, and which its tariffs do not read.
fn idle_class_columns(spec: &pb::RunSpec, source: &pb::RunSpec) -> Vec<&'static str> {
    let filled = |spec: &pb::RunSpec, cell: fn(&mut pb::CustomerClass) -> &mut Option<f64>| {
        let classes = spec.parameters.iter().flat_map(|parameters| parameters.classes.clone());
        classes.filter_map(|mut class| *cell(&mut class)).collect::<Vec<_>>()
    };
    let is_ramsey = matches!(
        spec.question.as_ref().and_then(|question| question.kind.as_ref()),
        Some(pb::question::Kind::Tariffs(options)) if options.reconcile() == pb::Reconcile::Ramsey
    );
    let elasticity: ClassColumn = ("elasticity", |class| &mut class.elasticity);
    let columns = PRICED_COLUMNS.into_iter().chain((!is_ramsey).then_some(elasticity));
    columns.filter(|&(_, cell)| filled(spec, cell) != filled(source, cell)).map(|(name, _)| name).collect()
}

impl Core {
    /// Checks the runs that a spec takes its charges from. Returns their ids, and the last one's spec unless it
    /// prices a network itself.
    pub(crate) async fn sources(
        &self,
        scope: &Scope,
        spec: &pb::RunSpec,
    ) -> Result<(Vec<i64>, Option<pb::RunSpec>), Status> {
        let field = if spec.mean.is_some() { "spec.mean.years" } else { "spec.source_runs" };
        if read_by(spec).count() > MAX_SOURCES {
            return Err(invalid(field, format!("there are more than the limit of {MAX_SOURCES}")));
        }
        let (mut ids, mut last) = (Vec::new(), None);
        for name in read_by(spec) {
            let (run, id) = self.succeeded(scope, Name::within(scope, field, name)?.run()?).await?;
            if spec.tariff_tables().is_some() {
                tariff_tables::check_source(&run)?;
            }
            if ids.contains(&id) {
                return Err(invalid(field, format!("{name} is repeated")));
            }
            if run.tables.iter().all(|table| table.id != "charges") {
                return Err(invalid(field, format!("{name} has no charges by bus")));
            }
            ids.push(id);
            last = run.spec;
        }
        Ok((ids, last.filter(|_| spec.mean.is_none())))
    }

    /// The warnings of a run's sources, and any that come of taking them together.
    pub(crate) async fn carried_warnings(
        &self,
        spec: &pb::RunSpec,
        sources: &[i64],
    ) -> Result<Vec<pb::Notice>, Status> {
        let (mut warnings, mut methods, mut last) = (Vec::new(), BTreeSet::from_iter(method_of(spec)?), None);
        for &id in sources {
            let found = self.store.run_status(id).await.map_err(status)?;
            let (number, notices) = (found.run.number, decode::<pb::Run>(&found.notices.concat())?.notices);
            let source: &pb::RunSpec = last.insert(decode(&found.run.spec)?);
            let mut own =
                notices.into_iter().filter(|notice| notice.warning && (source.mean.is_none() || !is_of_mean(notice)));
            let carried = own.by_ref().take(MOST_CARRIED);
            warnings.extend(
                carried.map(|notice| pb::Notice { message: format!("run {number}: {}", notice.message), ..notice }),
            );
            if let more @ 1.. = own.count() {
                warnings.push(warning("more_warnings", format!("run {number} has {more} more warnings")));
            }
            methods.extend(method_of(source)?);
            if spec.mean.is_none() && source.mean.as_ref().is_some_and(|mean| !mean.years.is_empty()) {
                let message =
                    format!("this takes the charges of run {number}'s own year, and not its mean with earlier years");
                warnings.push(warning("mean_not_taken", message));
            }
        }
        let last = last.filter(|_| spec.mean.is_none());
        if methods.len() > 1 {
            let methods = Vec::from_iter(methods).join(", ");
            warnings
                .push(warning("different_methods", format!("this is a mean of runs of different methods: {methods}")));
        }
        if let columns @ [_, ..] = &last.map_or(Vec::new(), |last| idle_class_columns(spec, &last))[..] {
            let message = format!("this run of tariffs does not use `{}` of classes", columns.join("`, `"));
            warnings.push(warning("unused_columns", message));
        }
        Ok(warnings)
    }
}
