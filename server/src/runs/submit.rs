//! From a spec to a run that is ready to store: checked, pinned and planned.

use std::sync::Arc;

use headroom_bridge::tariff_tables::tariffs_alone;
use headroom_bridge::{beside, invalid, prepare};
use headroom_pricing::{Cause, ENGINE_VERSION, Model, TariffTables};
use headroom_proto::v1 as pb;
use headroom_store::{DatasetKind, NewRun, Pins, Revision, RunExtras, Scope, StagePlan};
use prost::Message;
use tonic::{Code, Status};

use crate::Core;
use crate::memory::turns::{network_bytes, profiles_bytes};
use crate::protocol::names::{self, Name};
use crate::protocol::status::{blocking, decode, status};
use crate::runs::sources::laid_over;
use crate::runs::tariff_tables::only_stage;

/// So that a run with its notices fits gRPC's default message size.
const MAX_SPEC_BYTES: usize = 2 << 20;

const MAX_TABLE_NOTES: usize = 200;
const MAX_NOTE_CHARS: usize = 2_000;

fn check_size(spec: &pb::RunSpec) -> Result<(), Status> {
    if spec.table_notes.len() > MAX_TABLE_NOTES {
        return Err(invalid("spec.table_notes", format!("there are more than the limit of {MAX_TABLE_NOTES}")));
    }
    for (place, note) in spec.table_notes.iter().enumerate() {
        names::text(&format!("spec.table_notes[{place}].message"), &note.message, MAX_NOTE_CHARS)?;
    }
    if spec.encoded_len() > MAX_SPEC_BYTES { Err(invalid("spec", "is larger than the limit of 2 MB")) } else { Ok(()) }
}

/// A run that is ready to store.
pub(crate) struct Planned {
    pub(crate) run: NewRun,
    pub(crate) extras: RunExtras,
}

/// The inputs of a later run, of which some take the place of a spec's own.
pub(crate) struct Later {
    /// Its network, profiles, changes and tariff tables. What it lacks is not blended.
    pub(crate) spec: pb::RunSpec,
    pub(crate) taken: Vec<Cause>,
}

/// Whether a spec is of site tariffs from their tables alone.
pub(crate) fn has_no_network(spec: &pb::RunSpec) -> bool {
    spec.network.is_empty() && spec.tariff_tables().is_some()
}

fn by_hash(revision: &Revision) -> pb::Input {
    pb::Input { sha256: revision.sha256.clone(), ..Default::default() }
}

impl Planned {
    fn say(&mut self, notices: Vec<pb::Notice>) {
        self.extras.notices.extend(pb::Run { notices, ..Default::default() }.encode_to_vec());
    }
}

impl Core {
    /// Rewrites a name to that of its revision.
    pub(crate) async fn pin(
        &self,
        scope: &Scope,
        kind: DatasetKind,
        field: &str,
        name: &mut String,
    ) -> Result<Revision, Status> {
        let (id, number) = Name::within(scope, field, name)?.dataset(kind)?;
        let revision = self.store.revision(scope, kind, id, number).await.map_err(status)?;
        *name = scope.name(kind.path(&revision.dataset, Some(revision.number)));
        Ok(revision)
    }

    /// The revisions of a spec's network, and of its profiles if it has any.
    async fn pin_model(&self, scope: &Scope, spec: &mut pb::RunSpec) -> Result<Vec<Revision>, Status> {
        let mut revisions = vec![self.pin(scope, DatasetKind::Network, "spec.network", &mut spec.network).await?];
        if !spec.profiles.is_empty() {
            revisions.push(self.pin(scope, DatasetKind::Profiles, "spec.profiles", &mut spec.profiles).await?);
        }
        Ok(revisions)
    }

    /// Pins a spec's inputs, and prepares them.
    pub(crate) async fn model(&self, scope: &Scope, spec: &mut pb::RunSpec) -> Result<(Arc<Model>, Pins), Status> {
        let revisions = self.pin_model(scope, spec).await?;
        let pins = Pins {
            network_revision_id: revisions[0].id,
            profiles_revision_id: revisions.get(1).map(|revision| revision.id),
        };
        let get = |inputs: Vec<pb::Input>| {
            let (models, changes) = (self.models.clone(), spec.changes.clone());
            blocking(move || models.get(&inputs[0], inputs.get(1), &changes))
        };
        let mut inputs: Vec<_> = revisions.iter().map(by_hash).collect();
        let if_kept = |found: Result<_, Status>| match found {
            Err(missing) if missing.code() == Code::NotFound => Ok(None),
            found => found.map(Some),
        };
        if let Some(model) = if_kept(get(inputs.clone()).await)? {
            return Ok((model, pins));
        }
        let profiles = revisions.get(1).map(|revision| decode(&revision.summary)).transpose()?.unwrap_or_default();
        let _turn = self
            .preparations
            .take(scope, network_bytes(&decode(&revisions[0].summary)?) + profiles_bytes(&profiles))
            .await?;
        // Whoever had the turn before may have prepared the same.
        if let Some(model) = if_kept(get(inputs.clone()).await)? {
            return Ok((model, pins));
        }
        for (input, revision) in inputs.iter_mut().zip(&revisions) {
            input.content = self.store.content(revision.id).await.map_err(status)?.into();
        }
        Ok((get(inputs).await?, pins))
    }

    /// Refuses whatever can be refused without solving anything.
    pub(crate) async fn plan(&self, scope: &Scope, mut spec: pb::RunSpec) -> Result<Planned, Status> {
        check_size(&spec)?;
        let mut notices = self.pin_years(scope, &mut spec).await?;
        let (sources, last) = self.sources(scope, &spec).await?;
        let spec = match last {
            Some(last) => laid_over(last, spec)?,
            None => {
                let spec = if has_no_network(&spec) { spec } else { self.with_stored_tables(scope, spec).await? };
                notices.extend(self.outdated(scope, &spec).await?);
                spec
            }
        };
        check_size(&spec)?;
        let mut planned = self.plan_as_it_is(scope, spec, sources, None).await?;
        planned.say(notices);
        self.check_power_flows(planned.run.stages.iter().map(|stage| stage.case_count as u64).sum())?;
        Ok(planned)
    }

    pub(crate) fn check_power_flows(&self, planned: u64) -> Result<(), Status> {
        let limit = self.limits.max_power_flows;
        if planned <= limit {
            return Ok(());
        }
        Err(Status::resource_exhausted(format!(
            "the run plans {planned} power flows, and the limit is {limit}: ask for less, as with --buses or --kv for \
             `site`, or raise --max-power-flows where the runs are computed"
        )))
    }

    /// A spec with what it takes from beside its network.
    pub(super) async fn with_stored_tables(&self, scope: &Scope, mut spec: pb::RunSpec) -> Result<pb::RunSpec, Status> {
        let revision = self.pin(scope, DatasetKind::Network, "spec.network", &mut spec.network).await?;
        let network = self.beside(scope, &revision).await?;
        blocking(move || beside::fill(&mut spec, &network).map(|()| spec)).await
    }

    /// A blend as a shard is given it, with its inputs named by hash.
    async fn blend(&self, scope: &Scope, later: &mut Later) -> Result<pb::Blend, Status> {
        let revisions =
            if later.spec.network.is_empty() { Vec::new() } else { self.pin_model(scope, &mut later.spec).await? };
        Ok(pb::Blend {
            causes: later.taken.iter().map(|cause| cause.name().into()).collect(),
            network: revisions.first().map(by_hash),
            profiles: revisions.get(1).map(by_hash),
            changes: later.spec.changes.clone(),
            tariff_tables: self.pin_tariff_tables(scope, &mut later.spec).await?.as_ref().map(by_hash),
        })
    }

    /// The stages of a spec that has a network.
    async fn plan_study(
        &self,
        scope: &Scope,
        spec: &mut pb::RunSpec,
        tables: Option<TariffTables>,
        later: Option<Later>,
    ) -> Result<(Vec<StagePlan>, RunExtras, Pins), Status> {
        let mut prepared = prepare(spec)?;
        tables.into_iter().for_each(|tables| prepared.study.give_tariff_tables(tables));
        let (mut model, pins) = self.model(scope, spec).await?;
        if let Some(Later { mut spec, taken }) = later.filter(|later| !later.spec.network.is_empty()) {
            let (other, _) = self.model(scope, &mut spec).await?;
            let blended =
                move || model.blended(&other, &taken).map_err(|error| Status::failed_precondition(error.to_string()));
            model = blocking(blended).await?.into();
        }
        blocking(move || {
            let (stages, mut extras) =
                (prepared.study.plan(&model).map_err(|error| prepared.status(error))?, RunExtras::default());
            extras.is_lengthy = stages.iter().map(|stage| prepared.study.is_lengthy(&model, stage)).collect();
            extras.is_lasting = stages.iter().map(|stage| prepared.study.is_lasting(stage)).collect();
            let stages = stages.into_iter().map(|stage| StagePlan {
                name: stage.name.into(),
                shard_count: stage.shards as i64,
                case_count: stage.cases as i64,
                needs: stage.needs.into_iter().map(String::from).collect(),
            });
            Ok((stages.collect(), extras, pins))
        })
        .await
    }

    /// For a spec that is whole already, as a stored run's is.
    pub(crate) async fn plan_as_it_is(
        &self,
        scope: &Scope,
        mut spec: pb::RunSpec,
        sources: Vec<i64>,
        mut later: Option<Later>,
    ) -> Result<Planned, Status> {
        let revision = self.pin_tariff_tables(scope, &mut spec).await?;
        let mut inputs = pb::RunShardRequest { tariff_tables: revision.as_ref().map(by_hash), ..Default::default() };
        if let Some(later) = &mut later {
            inputs.blend = Some(self.blend(scope, later).await?);
        }
        let tables = match &revision {
            Some(revision) => self.tables_to_plan(scope, revision, inputs.clone()).await?,
            None => None,
        };
        let (stages, mut extras, pins) = match (&revision, tables) {
            (Some(revision), Some(tables)) if has_no_network(&spec) => {
                let tried = spec.clone();
                blocking(move || tariffs_alone(&tried, &tables).map(drop)).await?;
                (
                    vec![only_stage()],
                    RunExtras::default(),
                    Pins { network_revision_id: revision.id, profiles_revision_id: None },
                )
            }
            (_, tables) => self.plan_study(scope, &mut spec, tables, later).await?,
        };
        (extras.tariff_tables_revision_id, extras.other_inputs) =
            (revision.map(|revision| revision.id), inputs.encode_to_vec());
        let run = NewRun {
            request_id: None,
            request_sha256: String::new(),
            spec: spec.encode_to_vec(),
            pins,
            sources,
            scenario: String::new(),
            engine_version: ENGINE_VERSION.into(),
            transient: false,
            stages,
            max_active: self.config.max_active_runs.into(),
        };
        Ok(Planned { run, extras })
    }

    /// `follow_latest` takes the newest revisions even if the scenario does not.
    pub(crate) async fn plan_scenario(&self, scope: &Scope, id: &str, follow_latest: bool) -> Result<Planned, Status> {
        let scenario = self.store.scenario(scope, id).await.map_err(status)?;
        let saved: pb::RunSpec = decode(&scenario.content.spec)?;
        let (mut spec, mut notices) = (saved.clone(), Vec::new());
        if follow_latest || self.store.follows_latest(&scenario).await.map_err(status)? {
            spec = self.on_latest(scope, spec).await?;
            notices = self.followed(scope, &saved, &spec).await?;
        }
        let mut planned = self.plan(scope, spec).await?;
        planned.say(notices);
        planned.run.scenario = scope.name(format!("scenarios/{id}"));
        Ok(planned)
    }

    /// Waits, unless the front is stopping, which sends the caller to another.
    pub(crate) async fn unless_stopping(&self, wait: impl Future<Output = ()>) -> Result<(), Status> {
        self.stopping.run_until_cancelled(wait).await.ok_or_else(|| Status::unavailable("this server is stopping"))
    }
}
