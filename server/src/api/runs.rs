//! `RunService`.

use headroom_bridge::{invalid, sha256_hex};
use headroom_proto::v1::create_run_request::Source;
use headroom_proto::v1::run_service_server::RunService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::{NewRun, RunFilter, Scope};
use prost::Message;
use tonic::{Request, Response, Status};

use super::{Api, Reply, Stream};
use crate::access::Caller;
use crate::analysis::verify::verify;
use crate::protocol::names::{self, MAX_YEAR_CHARS, Name};
use crate::protocol::paging::{self, Pager};
use crate::protocol::status::{decode, status};
use crate::runs::results::{Watch, brief, stands};
use crate::runs::years::check_is_later;

/// The usual size of a page of rows, and the largest.
const ROWS: (i32, i32) = (1_000, 10_000);

/// What tells a retry from a new request.
pub(super) struct Identity {
    request_id: Option<String>,
    sha256: String,
}

impl Identity {
    pub(super) fn of(request: &impl Message, request_id: &str) -> Result<Self, Status> {
        let request_id = Some(names::text("request_id", request_id, 64)?.to_owned()).filter(|id| !id.is_empty());
        Ok(Self { request_id, sha256: sha256_hex(&request.encode_to_vec()) })
    }

    pub(super) fn mark(self, run: NewRun) -> NewRun {
        NewRun { request_id: self.request_id, request_sha256: self.sha256, ..run }
    }
}

impl Api {
    /// A retry must find its run even if its inputs have changed since.
    pub(super) async fn made_before(&self, scope: &Scope, request: &Identity) -> Result<Option<i64>, Status> {
        let Some(id) = &request.request_id else { return Ok(None) };
        Ok(self.store.run_by_request(scope, id, &request.sha256).await.map_err(status)?.map(|run| run.id))
    }

    pub(super) async fn reply_with_run(&self, scope: &Scope, id: i64) -> Reply<pb::Run> {
        Ok(Response::new(self.describe_run(scope, id).await?.0))
    }
}

#[tonic::async_trait]
impl RunService for Api {
    type WatchRunStream = Stream<pb::WatchRunResponse>;
    type VerifyRunWithProgressStream = Stream<pb::VerifyRunWithProgressResponse>;

    async fn create_run(&self, request: Request<pb::CreateRunRequest>) -> Reply<pb::Run> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Analyst).await?;
        let identity = Identity::of(&request, &request.request_id)?;
        if let Some(id) = self.made_before(&scope, &identity).await? {
            return self.reply_with_run(&scope, id).await;
        }
        let planned = match request.source.ok_or_else(|| invalid("spec", "give a spec or a scenario"))? {
            Source::Spec(spec) => self.plan(&scope, spec).await?,
            Source::Scenario(name) => {
                self.plan_scenario(&scope, Name::within(&scope, "scenario", &name)?.child("scenarios")?, false).await?
            }
        };

        let run =
            self.store.create_run_with(&scope, &identity.mark(planned.run), &planned.extras).await.map_err(status)?;
        tracing::info!(run = scope.name(run.path()), "run accepted");

        self.reply_with_run(&scope, run.id).await
    }

    async fn get_run(&self, request: Request<pb::GetRunRequest>) -> Reply<pb::Run> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Viewer).await?;
        self.reply_with_run(&scope, self.store.run(&scope, name.run()?).await.map_err(status)?.id).await
    }

    async fn list_runs(&self, request: Request<pb::ListRunsRequest>) -> Reply<pb::ListRunsResponse> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Viewer).await?;
        let mut pager = Pager::new(request.page_size, &request.page_token)?;
        let year = names::text("charging_year", &request.charging_year, MAX_YEAR_CHARS)?;
        let filter = RunFilter { published: request.published, charging_year: (!year.is_empty()).then(|| year.into()) };
        let found =
            pager.gather(|page| self.store.runs(&scope, &filter, page), |run| (run.number, run.spec.len())).await?;
        let (publications, mut listed) = (self.store.publications(&scope).await.map_err(status)?, Vec::new());
        for run in found {
            let (waiting_reason, standing) = (self.waiting_reason(&run).await?, stands(&publications, &run));
            listed.push((run, waiting_reason, standing));
        }
        let message = |(run, waiting_reason, standing)| Ok(pb::Run { waiting_reason, standing, ..brief(&scope, run)? });
        let (runs, next_page_token) = pager.cut(listed, |(run, ..)| run.number, message)?;
        Ok(Response::new(pb::ListRunsResponse { runs, next_page_token }))
    }

    async fn cancel_run(&self, request: Request<pb::CancelRunRequest>) -> Reply<pb::Run> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Analyst).await?;
        self.reply_with_run(&scope, self.store.cancel_run(&scope, name.run()?).await.map_err(status)?).await
    }

    async fn watch_run(&self, request: Request<pb::WatchRunRequest>) -> Reply<Self::WatchRunStream> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Viewer).await?;
        let run = self.store.run(&scope, name.run()?).await.map_err(status)?;
        let cursor = paging::position("cursor", &request.cursor)?;
        if cursor > run.last_block {
            return Err(invalid("cursor", "is not one of this run's"));
        }
        self.store.adopt_run(run.id);
        Ok(Response::new(
            Watch { core: self.0.clone(), scope, run: run.id, cursor, wants_rows: !request.progress_only }
                .into_stream(),
        ))
    }

    async fn list_rows(&self, request: Request<pb::ListRowsRequest>) -> Reply<pb::ListRowsResponse> {
        let (caller, request) = Caller::of(request)?;
        let name = Name::parse("parent", &request.parent)?;
        let scope = caller.enter(&self.store, name, Role::Viewer).await?;
        let page = paging::sized(request.page_size, &request.page_token, ROWS)?;
        let (run, id) = self.succeeded(&scope, name.run()?).await?;
        let ids: Vec<_> = run.tables.iter().map(|table| table.id.as_str()).collect();
        let missing = Status::not_found(format!("the run has no such table, only {}", ids.join(", ")));
        let table = run.tables.into_iter().find(|table| table.id == request.table).ok_or(missing)?;
        self.page_of_rows(id, table, page).await.map(Response::new)
    }

    async fn publish_run(&self, request: Request<pb::PublishRunRequest>) -> Reply<pb::Run> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Admin).await?;
        let year = names::text("charging_year", request.charging_year.trim(), MAX_YEAR_CHARS)?;
        if year.is_empty() {
            return Err(invalid("charging_year", "is needed, such as 2027/28"));
        }
        let spec = decode(&self.store.run(&scope, name.run()?).await.map_err(status)?.spec)?;
        check_is_later(&spec, year)?;
        self.check_tables_year(&scope, &spec, year).await?;
        self.reply_with_run(
            &scope,
            self.store.publish_run(&scope, name.run()?, year, request.supersede).await.map_err(status)?,
        )
        .await
    }

    async fn verify_run(&self, request: Request<pb::VerifyRunRequest>) -> Reply<pb::VerifyRunResponse> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Viewer).await?;
        verify(self, &scope, name.run()?, &Default::default()).await.map(Response::new)
    }

    async fn verify_run_with_progress(
        &self,
        request: Request<pb::VerifyRunWithProgressRequest>,
    ) -> Reply<Self::VerifyRunWithProgressStream> {
        use pb::verify_run_with_progress_response::News;
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Viewer).await?;
        let (core, number) = (self.0.clone(), name.run()?);
        let progress = |progress| pb::VerifyRunWithProgressResponse { news: Some(News::Progress(progress)) };
        self.streamed(Some(progress), async move |out| {
            let report = verify(&core, &scope, number, &out.gauge).await?;
            out.send(pb::VerifyRunWithProgressResponse { news: Some(News::Report(report)) }).await
        })
        .await
    }

    async fn delete_run(&self, request: Request<pb::DeleteRunRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        let (scope, name) = self.named(&caller, &request.name, Role::Analyst).await?;
        self.store.delete_run(&scope, name.run()?).await.map(Response::new).map_err(status)
    }
}
