//! From a spec to a run that is ready to store: checked, pinned and planned.

use std::sync::Arc;

use headroom_bridge::{beside, invalid, prepare};
use headroom_pricing::{ENGINE_VERSION, Model};
use headroom_proto::v1 as pb;
use headroom_store::{Kind, NewRun, Pins, Revision, RunExtras, Scope, StagePlan};
use prost::Message;
use tonic::{Code, Status};

use crate::Core;
use crate::memory::turns::{network_bytes, profiles_bytes};
use crate::protocol::names::{self, Name};
use crate::protocol::status::{blocking, decode, status};

use crate::runs::sources::laid_over;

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
        kind: Kind,
        field: &str,
        name: &mut String,
    ) -> Result<Revision, Status> {
        let (id, number) = Name::within(scope, field, name)?.dataset(kind)?;
        let revision = self.store.revision(scope, kind, id, number).await.map_err(status)?;
        *name = scope.name(kind.path(&revision.dataset, Some(revision.number)));
        Ok(revision)
    }

    /// Pins a spec's inputs, and prepares them.
    pub(crate) async fn model(&self, scope: &Scope, spec: &mut pb::RunSpec) -> Result<(Arc<Model>, Pins), Status> {
        let mut revisions = vec![self.pin(scope, Kind::Network, "spec.network", &mut spec.network).await?];
        if !spec.profiles.is_empty() {
            revisions.push(self.pin(scope, Kind::Profiles, "spec.profiles", &mut spec.profiles).await?);
        }
        let pins = Pins {
            network_revision_id: revisions[0].id,
            profiles_revision_id: revisions.get(1).map(|revision| revision.id),
        };
        let get = |inputs: Vec<pb::Input>| {
            let (models, changes) = (self.models.clone(), spec.changes.clone());
            blocking(move || models.get(&inputs[0], inputs.get(1), &changes))
        };
        let mut inputs: Vec<_> = revisions
            .iter()
            .map(|revision| pb::Input { sha256: revision.sha256.clone(), ..Default::default() })
            .collect();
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
                let spec = self.with_stored_tables(scope, spec).await?;
                notices.extend(self.outdated(scope, &spec).await?);
                spec
            }
        };
        check_size(&spec)?;
        let mut planned = self.plan_as_it_is(scope, spec, sources).await?;
        planned.say(notices);
        self.check_power_flows(&planned.run)?;
        Ok(planned)
    }

    fn check_power_flows(&self, run: &NewRun) -> Result<(), Status> {
        let (planned, limit) =
            (run.stages.iter().map(|stage| stage.case_count as u64).sum::<u64>(), self.limits.max_power_flows);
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
        let revision = self.pin(scope, Kind::Network, "spec.network", &mut spec.network).await?;
        let network = self.beside(scope, &revision).await?;
        blocking(move || beside::fill(&mut spec, &network).map(|()| spec)).await
    }

    /// For a spec that is whole already, as a stored run's is.
    pub(super) async fn plan_as_it_is(
        &self,
        scope: &Scope,
        mut spec: pb::RunSpec,
        sources: Vec<i64>,
    ) -> Result<Planned, Status> {
        let prepared = prepare(&mut spec)?;
        let (model, pins) = self.model(scope, &mut spec).await?;
        let (stages, extras) = blocking(move || {
            let (stages, mut extras) =
                (prepared.study.plan(&model).map_err(|error| prepared.status(error))?, RunExtras::default());
            extras.is_lengthy = stages.iter().map(|stage| prepared.study.is_lengthy(&model, stage)).collect();
            extras.is_lasting = stages.iter().map(|stage| prepared.study.is_lasting(stage)).collect();
            Ok((stages, extras))
        })
        .await?;
        let stages = stages.into_iter().map(|stage| StagePlan {
            name: stage.name.into(),
            shard_count: stage.shards as i64,
            case_count: stage.cases as i64,
            needs: stage.needs.into_iter().map(String::from).collect(),
        });
        let run = NewRun {
            request_id: None,
            request_sha256: String::new(),
            spec: spec.encode_to_vec(),
            pins,
            sources,
            scenario: String::new(),
            engine_version: ENGINE_VERSION.into(),
            transient: false,
            stages: stages.collect(),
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
