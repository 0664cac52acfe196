//! Computing a run again, and comparing it with what is stored.

use std::sync::Arc;

use headroom_proto::v1::{self as pb, Difference, VerifyRunResponse};
use headroom_store::Scope;
use headroom_worker::ENGINE_VERSION;
use tonic::Status;

use crate::Core;
use crate::status::status;

const MOST_LISTED: usize = 100;

pub(crate) async fn verify(core: &Arc<Core>, scope: &Scope, number: i64) -> Result<VerifyRunResponse, Status> {
    let (run, id) = core.succeeded(scope, number).await?;
    let spec = run.spec.unwrap_or_default();
    core.check_stored_inputs(scope, &spec).await?;
    let again = core.compute_transient(scope, spec).await?;
    let mut report = VerifyRunResponse { engine_version: ENGINE_VERSION.into(), ..Default::default() };
    // A later engine may add tables and columns, so it is the stored ones that must be found again.
    for table in run.tables {
        compare(&mut report, &table, core.blocks(id, &table.id).await?, core.blocks(again.run.id, &table.id).await?);
    }
    let detail = format!("{} differences with engine {ENGINE_VERSION}", report.difference_count);
    core.store.audit(scope, "verify", &format!("runs/{number}"), &detail).await.map_err(status)?;
    Ok(report)
}

fn compare(report: &mut VerifyRunResponse, table: &pb::Table, stored: Vec<pb::RowBlock>, computed: Vec<pb::RowBlock>) {
    let columns = computed.first().map(|block| block.columns.clone()).unwrap_or_default();
    let [stored, computed] =
        [stored, computed].map(|blocks| blocks.into_iter().flat_map(|block| block.rows).collect::<Vec<_>>());
    report.cell_count += (stored.len() * table.columns.len()) as i64;
    let mut differ = |difference: Difference| {
        report.difference_count += 1;
        if report.differences.len() < MOST_LISTED {
            report.differences.push(Difference { table: table.id.clone(), ..difference });
        }
    };
    if stored.len() != computed.len() {
        let [stored, computed] =
            [&stored, &computed].map(|rows| Some(pb::Value { kind: Some(pb::value::Kind::Number(rows.len() as f64)) }));
        return differ(Difference { key: "the number of rows".into(), stored, computed, ..Default::default() });
    }
    for (place, column) in table.columns.iter().enumerate() {
        let Some(new_place) = columns.iter().position(|other| other.id == column.id) else {
            differ(Difference { key: "the column is gone".into(), column: column.id.clone(), ..Default::default() });
            continue;
        };
        for (row, (old, new)) in (0..).zip(stored.iter().zip(&computed)) {
            let (stored, computed) = (old.values.get(place), new.values.get(new_place));
            if stored != computed {
                let key = match old.values.first().and_then(|first| first.kind.as_ref()) {
                    Some(pb::value::Kind::Text(key)) => key.clone(),
                    _ => String::new(),
                };
                differ(Difference {
                    row: Some(row),
                    key,
                    column: column.id.clone(),
                    stored: stored.cloned(),
                    computed: computed.cloned(),
                    ..Default::default()
                });
            }
        }
    }
}

impl Core {
    /// A cache would hide damage to the stored inputs, so they are read and hashed afresh.
    async fn check_stored_inputs(&self, scope: &Scope, spec: &pb::RunSpec) -> Result<(), Status> {
        use headroom_store::Kind;
        for (kind, name) in [(Kind::Network, &spec.network), (Kind::Profiles, &spec.profiles)]
            .into_iter()
            .filter(|(_, name)| !name.is_empty())
        {
            let revision = self.pin(scope, kind, "spec", &mut name.clone()).await?;
            let content = self.store.content(revision.id).await.map_err(status)?;
            if crate::status::blocking(move || Ok(headroom_worker::sha256_hex(&content))).await? != revision.sha256 {
                return Err(Status::data_loss(format!("{name} no longer has the hash that it was stored with")));
            }
        }
        Ok(())
    }
}
