//! The tariff tables that a run takes.

use headroom_pricing::{SOURCES, TariffTables};
use headroom_proto::v1 as pb;
use headroom_store::{ChargingYear, DatasetKind, Revision, Scope, StagePlan};
use tonic::Status;

use crate::Core;
use crate::memory::turns::tariff_tables_bytes;
use crate::protocol::status::{blocking, decode, status};

pub(crate) const FIELD: &str = "spec.question.gb_tariffs.tables";

/// All that a run with no network has to do. The stage that needs the sources is the one that is sent the tables.
pub(super) fn only_stage() -> StagePlan {
    StagePlan { name: "gb-tariffs".into(), shard_count: 1, case_count: 0, needs: vec![SOURCES.into()] }
}

impl Core {
    /// Rewrites the name of a spec's tables, if it has any, to that of their revision.
    pub(crate) async fn pin_tariff_tables(
        &self,
        scope: &Scope,
        spec: &mut pb::RunSpec,
    ) -> Result<Option<Revision>, Status> {
        let Some(mut name) = spec.tariff_tables().map(String::from) else { return Ok(None) };
        let revision = self.pin(scope, DatasetKind::TariffTables, FIELD, &mut name).await?;
        spec.set_tariff_tables(name);
        Ok(Some(revision))
    }

    /// Those of a stored spec, if it has any.
    pub(crate) async fn tariff_tables(
        &self,
        scope: &Scope,
        spec: &pb::RunSpec,
    ) -> Result<Option<pb::TariffTables>, Status> {
        let Some(revision) = self.pin_tariff_tables(scope, &mut spec.clone()).await? else { return Ok(None) };
        let content = self.store.content(revision.id).await.map_err(status)?;
        blocking(move || decode(&content).map(Some)).await
    }

    /// Those that a shard with these inputs will have. `revision` is the run's own.
    pub(super) async fn tables_to_plan(
        &self,
        scope: &Scope,
        revision: &Revision,
        mut inputs: pb::RunShardRequest,
    ) -> Result<Option<TariffTables>, Status> {
        let _turn = self.preparations.take(scope, tariff_tables_bytes(&decode(&revision.summary)?)).await?;
        self.fill_tariff_tables(&mut inputs).await?;
        blocking(move || headroom_bridge::tariff_tables_of(&inputs)).await
    }

    /// Gives a shard the content of the tables that it names.
    pub(super) async fn fill_tariff_tables(&self, request: &mut pb::RunShardRequest) -> Result<(), Status> {
        let later = request.blend.as_mut().and_then(|blend| blend.tariff_tables.as_mut());
        for input in [request.tariff_tables.as_mut(), later].into_iter().flatten() {
            input.content = self.store.content_by_hash(&input.sha256).await.map_err(status)?.into();
        }
        Ok(())
    }

    /// The year that a spec's tables are for, or nothing.
    pub(super) async fn tables_year(&self, scope: &Scope, spec: &pb::RunSpec) -> Result<String, Status> {
        let Some(revision) = self.pin_tariff_tables(scope, &mut spec.clone()).await? else { return Ok(String::new()) };
        Ok(decode::<pb::TariffTableSet>(&revision.summary)?.charging_year)
    }

    /// Refuses to publish site tariffs for another year than their tables are for.
    pub(crate) async fn check_tables_year(&self, scope: &Scope, spec: &pb::RunSpec, year: &str) -> Result<(), Status> {
        let own = self.tables_year(scope, spec).await?;
        if own.is_empty() || ChargingYear::new(&own) == ChargingYear::new(year) {
            return Ok(());
        }
        Err(Status::failed_precondition(format!(
            "its operator's figures are for {own}, and not for {year}: make the tariffs again from that year's tables"
        )))
    }
}
