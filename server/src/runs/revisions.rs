//! Revisions that are newer than those which a spec names.

use headroom_bridge::beside;
use headroom_bridge::options::{from_value, to_value};
use headroom_proto::v1 as pb;
use headroom_store::{DatasetKind, Revision, Scope};
use serde_json::Value;
use tonic::Status;

use crate::Core;
use crate::memory::turns::network_bytes;
use crate::protocol::names::{Name, short_name};
use crate::protocol::status::{blocking, decode, note, status, warning};
use crate::runs::advisories::number;
use crate::runs::tariff_tables;

/// The ids of the tables beside a network, with its profiles.
fn table_ids(network: &pb::NetworkModel) -> Vec<String> {
    let unread = network.unread_tables.iter().map(|table| table.id.clone());
    let read = network.tables.iter().map(|block| block.table.clone());
    read.chain(unread).chain((!network.profiles.is_empty()).then(|| "profiles".into())).collect()
}

/// Makes a spec take from the newest revision whatever it took from an earlier one. Its own tables stay.
fn forget_tables(spec: &mut pb::RunSpec, earlier: &pb::NetworkModel, newest: &pb::NetworkModel) -> Result<(), Status> {
    let mut whole = to_value(spec, "spec")?;
    for (id, is_networks) in beside::held(spec, earlier)? {
        if !is_networks || whole["stored_tables"][id] == false {
            continue;
        }
        if !table_ids(newest).iter().any(|other| other == id) {
            return Err(Status::failed_precondition(format!(
                "the network's newest revision has no {id}, which the scenario took from an earlier one: upload it with \
                 them, or create the scenario anew"
            )));
        }
        whole["stored_tables"][id] = true.into();
        whole["parameters"].as_object_mut().and_then(|parameters| parameters.remove(id));
        let options = whole["study"].as_object_mut().into_iter().flat_map(|study| study.values_mut());
        options.filter_map(Value::as_object_mut).for_each(|options| drop(options.remove(id)));
    }
    from_value(&whole).map(|forgetful| *spec = forgetful)
}

impl Core {
    /// The newest revision of a dataset, if the name is that of an older one.
    async fn newer(&self, scope: &Scope, kind: DatasetKind, name: &str) -> Result<Option<Revision>, Status> {
        if name.is_empty() {
            return Ok(None);
        }
        let field = match kind {
            DatasetKind::Network => "spec.network",
            DatasetKind::Profiles => "spec.profiles",
            _ => tariff_tables::FIELD,
        };
        let (id, number) = Name::within(scope, field, name)?.dataset(kind)?;
        let newest = self.store.revision(scope, kind, id, None).await.map_err(status)?;
        Ok(number.is_some_and(|number| number < newest.number).then_some(newest))
    }

    /// What lies beside a revision: its tables, and the name of its profiles.
    pub(super) async fn beside(&self, scope: &Scope, revision: &Revision) -> Result<pb::NetworkModel, Status> {
        let summary: pb::Network = decode(&revision.summary)?;
        let mut beside = pb::NetworkModel { profiles: summary.profiles.clone(), ..Default::default() };
        if !summary.tables.is_empty() {
            let _turn = self.preparations.take(scope, network_bytes(&summary)).await?;
            let content = self.store.content(revision.id).await.map_err(status)?;
            let tables = move || decode(&content).map(|whole: pb::NetworkModel| (whole.tables, whole.unread_tables));
            (beside.tables, beside.unread_tables) = blocking(tables).await?;
        }
        Ok(beside)
    }

    /// A stored spec, moved on to the newest revisions.
    pub(crate) async fn on_latest(&self, scope: &Scope, mut spec: pb::RunSpec) -> Result<pb::RunSpec, Status> {
        let name =
            |kind: DatasetKind, revision: Revision| scope.name(kind.path(&revision.dataset, Some(revision.number)));
        if let Some(newest) = self.newer(scope, DatasetKind::Network, &spec.network).await? {
            let earlier = self.pin(scope, DatasetKind::Network, "spec.network", &mut spec.network).await?;
            forget_tables(&mut spec, &self.beside(scope, &earlier).await?, &self.beside(scope, &newest).await?)?;
            spec.network = name(DatasetKind::Network, newest);
            spec = self.with_stored_tables(scope, spec).await?;
        }
        if let Some(newest) = self.newer(scope, DatasetKind::Profiles, &spec.profiles).await? {
            spec.profiles = name(DatasetKind::Profiles, newest);
        }
        if let Some(newest) = self.newer(scope, DatasetKind::TariffTables, spec.tariff_tables().unwrap_or("")).await? {
            spec.set_tariff_tables(name(DatasetKind::TariffTables, newest));
        }
        Ok(spec)
    }

    /// What a run that follows the latest should say: where that led, and which tables did not follow.
    pub(super) async fn followed(
        &self,
        scope: &Scope,
        saved: &pb::RunSpec,
        spec: &pb::RunSpec,
    ) -> Result<Vec<pb::Notice>, Status> {
        let tables = [saved, spec].map(|spec| spec.tariff_tables().unwrap_or(""));
        let moved = [[&*saved.network, &*spec.network], tables].into_iter().filter(|[then, now]| then != now);
        let mut notices = Vec::from_iter(moved.map(|names| {
            let [then, now] = names.map(short_name);
            note(
                "followed_revision",
                format!("this run takes {now}, the newest revision. Its scenario was saved with {then}"),
            )
        }));
        if spec.network.is_empty() {
            return Ok(notices);
        }
        let revision = self.pin(scope, DatasetKind::Network, "spec.network", &mut spec.network.clone()).await?;
        let (network, choices) =
            (self.beside(scope, &revision).await?, to_value(&spec.stored_tables.unwrap_or_default(), "spec")?);
        let (id, now) = (&revision.dataset, revision.number);
        for (table, is_same) in beside::held(spec, &network)? {
            if !is_same && choices[table] != false && table_ids(&network).iter().any(|other| other == table) {
                let flag = if ["profiles", "contingencies"].contains(&table) {
                    format!(" and --{table}")
                } else {
                    String::new()
                };
                let message = format!(
                    "the scenario's {table} are its own, and do not follow those beside {id}@{now}. To take those, run \
                     `headroom scenario update` with the network's files{flag}"
                );
                notices.push(warning("unfollowed_table", message));
            }
        }
        Ok(notices)
    }

    /// A warning for each of a spec's inputs that has a newer revision.
    pub(super) async fn outdated(&self, scope: &Scope, spec: &pb::RunSpec) -> Result<Vec<pb::Notice>, Status> {
        let mut warnings = Vec::new();
        for (kind, what, name) in [
            (DatasetKind::Network, "network", &*spec.network),
            (DatasetKind::Profiles, "profiles", &spec.profiles),
            (DatasetKind::TariffTables, "tariff tables", spec.tariff_tables().unwrap_or("")),
        ] {
            if let Some(Revision { dataset, number: newest, .. }) = self.newer(scope, kind, name).await? {
                let used = number(name);
                let message = format!(
                    "this run is on the {what} {dataset}@{used}, which is no longer the newest: that is {dataset}@{newest}. \
                     A scenario or a schedule takes the newest with --follow-latest"
                );
                warnings.push(warning("newer_revision", message));
            }
        }
        Ok(warnings)
    }
}
