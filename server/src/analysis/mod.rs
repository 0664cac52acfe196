//! Explaining one run's charges, and comparing two runs.

pub(crate) mod differences;
pub(crate) mod report;
pub(crate) mod verify;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use headroom_bridge::options::to_value;
use headroom_bridge::wire;
use headroom_pricing::{Cell, Column, ColumnKind, ENGINE_VERSION, Table, compare_charges};
use headroom_proto::v1 as pb;
use headroom_store::Scope;
use serde_json::Value;
use tokio::sync::OwnedSemaphorePermit;
use tonic::Status;

use crate::Core;
use crate::analysis::differences::{Tolerances, key};
use crate::protocol::status::warning;
use crate::protocol::streaming::Gauge;
use crate::runs::transient::Transient;

/// About what a question holds for each cell of its runs' results, with their networks.
const CELL_BYTES: usize = 100;
/// This also limits how many hidden runs a workspace has at once.
const LEAST_BYTES: usize = 8 << 20;

pub(crate) fn cell_count(table: &pb::Table) -> usize {
    table.row_count as usize * table.columns.len()
}

/// A run that succeeded.
pub(crate) struct Finished {
    pub(crate) run: pb::Run,
    pub(crate) id: i64,
    pub(crate) spec: pb::RunSpec,
}

/// Every setting of a spec by its path, such as `parameters.growth`. Its changes show in its network.
pub(crate) fn settings(spec: &pb::RunSpec) -> Result<BTreeMap<String, String>, Status> {
    let mut flat = BTreeMap::new();
    let mut whole = to_value(&pb::RunSpec { changes: Vec::new(), ..spec.clone() }, "spec")?;
    if let Some((method, options)) = whole["study"].take().as_object().and_then(|study| study.iter().next()) {
        (whole["method"], whole["options"]) = (method.replace('_', "-").into(), options.clone());
    }
    flatten(String::new(), &whole, &mut flat);
    Ok(flat)
}

fn flatten(path: String, value: &Value, flat: &mut BTreeMap<String, String>) {
    let within = |name: &str| if path.is_empty() { name.into() } else { format!("{path}.{name}") };
    match value {
        Value::Null => {}
        Value::Object(fields) => fields.iter().for_each(|(name, value)| flatten(within(name), value, flat)),
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(at, item)| flatten(format!("{path}[{at}]"), item, flat))
        }
        Value::String(text) => drop(flat.insert(path, text.clone())),
        other => drop(flat.insert(path, other.to_string())),
    }
}

/// A row's fields as text, by name.
type Fields = BTreeMap<String, String>;

fn rows_by_id<M: prost::Name + PartialEq>(
    rows: &[M],
    other: &[M],
    id: fn(&M) -> &String,
) -> Result<BTreeMap<String, Fields>, Status> {
    let same: BTreeMap<_, _> = other.iter().map(|row| (id(row), row)).collect();
    let fields = |row: &M| {
        let mut flat = Fields::new();
        flatten(String::new(), &to_value(row, "network")?, &mut flat);
        Ok((id(row).clone(), flat))
    };
    rows.iter().filter(|row| same.get(id(row)) != Some(row)).map(fields).collect()
}

fn field_differences(what: &str, [before, after]: [&Fields; 2], rows: &mut Vec<Vec<Cell>>) {
    for name in before
        .keys()
        .chain(after.keys())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .filter(|&name| before.get(name) != after.get(name))
    {
        rows.push(vec![what.into(), name.into(), before.get(name).into(), after.get(name).into()]);
    }
}

fn table_differences<M: prost::Name + PartialEq>(
    before: &[M],
    after: &[M],
    id: fn(&M) -> &String,
    rows: &mut Vec<Vec<Cell>>,
) -> Result<(), Status> {
    let (before, after) = (rows_by_id(before, after, id)?, rows_by_id(after, before, id)?);
    for key in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
        let what = format!("{} {key}", M::NAME.to_lowercase());
        match (before.get(key), after.get(key)) {
            (Some(old), Some(new)) => field_differences(&what, [old, new], rows),
            (old, new) => rows.push(
                [what.into(), Cell::Blank]
                    .into_iter()
                    .chain([old, new].map(|row| if row.is_some() { "present" } else { "absent" }.into()))
                    .collect(),
            ),
        }
    }
    Ok(())
}

impl Core {
    pub(crate) async fn finished(&self, scope: &Scope, number: i64) -> Result<Finished, Status> {
        let (run, id) = self.succeeded(scope, number).await?;
        Ok(Finished { spec: run.spec.clone().unwrap_or_default(), run, id })
    }

    /// Waits until there is memory for a question about these runs, and holds that.
    pub(crate) async fn room_for<'a>(
        &self,
        scope: &Scope,
        runs: impl IntoIterator<Item = &'a Finished>,
    ) -> Result<OwnedSemaphorePermit, Status> {
        let cells: usize = runs.into_iter().flat_map(|run| &run.run.tables).map(cell_count).sum();
        self.analyses.take(scope, LEAST_BYTES + CELL_BYTES * cells).await
    }

    /// A run with the table `terms`, of some buses' charges, or with none of all.
    pub(crate) async fn explain(
        self: &Arc<Self>,
        scope: &Scope,
        run: &Finished,
        options: pb::ExplainOptions,
        gauge: &Gauge,
    ) -> Result<Transient, Status> {
        let mut run = run;
        let source;
        // Tariffs from one run have that run's charges.
        if let [only] = &run.spec.source_runs[..] {
            source = self.finished(scope, crate::protocol::names::Name::parse("name", only)?.run()?).await?;
            run = &source;
        }
        if !run.spec.source_runs.is_empty() {
            return Err(Status::failed_precondition(format!(
                "its charges come from other runs, which can be explained: {}",
                run.spec.source_runs.join(", ")
            )));
        }
        let buses = options.buses.clone();
        let mut spec = pb::RunSpec {
            question: Some(pb::Question { kind: Some(pb::question::Kind::Explain(options)) }),
            mean: None,
            ..run.spec.clone()
        };
        // Its charges are held against the stored ones instead.
        spec.parameters.get_or_insert_default().set_audit(pb::AuditCoverage::None);
        let again = self.compute_transient(scope, (spec, Some(run.id)), gauge).await?;
        let (mut stored, mut computed) = (self.rows(run.id, "charges").await?, self.rows(again.id, "charges").await?);
        let tolerances = Tolerances::new(&run.run, &stored);
        for charges in [&mut stored, &mut computed] {
            charges.rows.retain(|row| buses.is_empty() || buses.iter().any(|bus| bus == key(row)));
        }
        if !tolerances.compare("charges", &stored, &computed).differences.is_empty() {
            let cause = format!(
                "engine {ENGINE_VERSION} does not give the charges that engine {} stored, so it cannot explain them: verify run {}",
                run.run.engine_version,
                crate::runs::advisories::number(&run.run.name)
            );
            return Err(Status::failed_precondition(cause));
        }
        Ok(again)
    }

    /// The tables `inputs` and `comparison`, and what to bear in mind of them.
    pub(crate) async fn compare(
        &self,
        scope: &Scope,
        runs: [&Finished; 2],
    ) -> Result<([Table; 2], Vec<pb::Notice>), Status> {
        let (mut results, mut networks, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        let have = |name: &str| runs.iter().filter(|run| run.run.tables.iter().any(|table| table.id == name)).count();
        let shared = ["tariffs", "charges", "shares"].into_iter().find(|name| have(name) == runs.len());
        let shared =
            shared.ok_or_else(|| Status::failed_precondition("both runs must have charges, or both shares"))?;
        for run in runs {
            results.extend(self.table(run.id, shared).await?);
            networks.push(wire::network_out(self.model(scope, &mut run.spec.clone()).await?.0.network().clone()));
        }
        let engine = |run: &Finished| {
            Ok::<_, Status>(
                settings(&run.spec)?
                    .into_iter()
                    .chain([("engine_version".into(), run.run.engine_version.clone())])
                    .collect(),
            )
        };
        field_differences("run", [&engine(runs[0])?, &engine(runs[1])?], &mut rows);
        let (before, after) = (&networks[0], &networks[1]);
        table_differences(&before.buses, &after.buses, |bus| &bus.id, &mut rows)?;
        table_differences(&before.branches, &after.branches, |branch| &branch.id, &mut rows)?;
        table_differences(&before.loads, &after.loads, |load| &load.id, &mut rows)?;
        table_differences(&before.generators, &after.generators, |unit| &unit.id, &mut rows)?;
        let comparison = compare_charges(&results[0], &results[1]);
        let unit = |name: &str| comparison.column(name).map_or("", |column| &comparison.columns[column].unit);
        let (before, after) = (unit("before"), unit("after"));
        let units = format!("the first run is in {before} and the second in {after}, so their figures are not alike");
        let notices = [
            (before != after).then(|| warning("different_units", units)),
            (have("tariffs") == 1).then(|| {
                warning("charges_compared", "only one run has tariffs, so this compares their charges".into())
            }),
        ];
        let inputs = text_table("inputs", &["input", "field", "before", "after"], rows);
        Ok(([inputs, comparison], notices.into_iter().flatten().collect()))
    }
}

pub(crate) fn text_table(name: &str, headings: &[&str], rows: Vec<Vec<Cell>>) -> Table {
    let columns = headings
        .iter()
        .map(|&name| Column { name: name.into(), kind: ColumnKind::Text, unit: String::new() })
        .collect();
    Table { name: name.into(), columns, first_row: 0, rows }
}
