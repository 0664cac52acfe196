//! Computing a run again, and comparing it with what is stored.

use std::sync::Arc;

use headroom_pricing::ENGINE_VERSION;
use headroom_proto::v1::{self as pb, VerifyRunResponse};
use headroom_store::{DatasetKind, Scope};
use tonic::Status;

use crate::Core;
use crate::analysis::Finished;
use crate::analysis::differences::{Rows, Tolerances};
use crate::protocol::status::status;
use crate::protocol::streaming::Gauge;

const MOST_LISTED: usize = 100;

pub(crate) async fn verify(
    core: &Arc<Core>,
    scope: &Scope,
    number: i64,
    gauge: &Gauge,
) -> Result<VerifyRunResponse, Status> {
    let finished = core.finished(scope, number).await?;
    let (_room, Finished { run, id, spec }) = (core.room_for(scope, &finished, None).await?, finished);
    core.check_stored_inputs(scope, &spec).await?;
    let again = core.compute_transient(scope, (spec, None), gauge).await?;
    let mut report = VerifyRunResponse { engine_version: ENGINE_VERSION.into(), ..Default::default() };
    let (tolerances, mut listed) = (Tolerances::new(&run, &core.rows(id, "charges").await?), Vec::new());
    // A later engine may add tables, so it is the stored ones that must be found again. An audit is of its own
    // engine's solver, and another's chooses other cases.
    for table in run.tables.iter().filter(|table| tolerances.is_same_engine || table.id != "audit") {
        let (stored, computed) = (core.rows(id, &table.id).await?, core.rows(again.id, &table.id).await?);
        let found = tolerances.compare(&table.id, &stored, &computed);
        report.cell_count += (stored.rows.len() * table.columns.len()) as i64;
        report.difference_count += found.differences.len() as i64;
        report.tolerated_count += found.tolerated as i64;
        listed.extend(found.differences);
        listed.sort_by(|a, b| b.0.total_cmp(&a.0));
        listed.truncate(MOST_LISTED);
    }
    report.differences = listed.into_iter().map(|(_, difference)| difference).collect();
    if let Some(sources) = crate::runs::advisories::source_numbers(&run) {
        let message =
            format!("this takes the charges of its source runs as they are stored, so verify those too: {sources}");
        report.notices.push(pb::Notice { code: "unverified_sources".into(), warning: false, message });
        report.notices.extend(core.inherited_advisories(scope, &run).await?);
    }
    let detail = format!("{} differences with engine {ENGINE_VERSION}", report.difference_count);
    core.store.audit(scope, "verify", &format!("runs/{number}"), &detail).await.map_err(status)?;
    Ok(report)
}

impl Core {
    pub(crate) async fn rows(&self, run: i64, table: &str) -> Result<Rows, Status> {
        self.blocks(run, table).await.map(Rows::of)
    }

    /// A cache would hide damage to the stored inputs, so they are read and hashed afresh.
    async fn check_stored_inputs(&self, scope: &Scope, spec: &pb::RunSpec) -> Result<(), Status> {
        for (kind, name) in [
            (DatasetKind::Network, &*spec.network),
            (DatasetKind::Profiles, &spec.profiles),
            (DatasetKind::TariffTables, spec.tariff_tables().unwrap_or("")),
        ]
        .into_iter()
        .filter(|(_, name)| !name.is_empty())
        {
            let revision = self.pin(scope, kind, "spec", &mut name.into()).await?;
            let content = self.store.content(revision.id).await.map_err(status)?;
            if crate::protocol::status::blocking(move || Ok(headroom_bridge::sha256_hex(&content))).await?
                != revision.sha256
            {
                return Err(Status::data_loss(format!("{name} no longer has the hash that it was stored with")));
            }
        }
        Ok(())
    }
}
