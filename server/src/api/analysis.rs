//! `AnalysisService`.

use headroom_bridge::{invalid, wire};
use headroom_proto::v1::analysis_service_server::AnalysisService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::Scope;
use tonic::{Request, Status};

use super::{Api, Reply, Stream};
use crate::access::Caller;
use crate::analysis::differences::key;
use crate::analysis::report::PART_BYTES;
use crate::analysis::{Answer, Finished};
use crate::protocol::names::Name;
use crate::protocol::streaming::Outlet;

/// What makes a message of progress alone, if the request wants those.
macro_rules! progress {
    ($request:expr, $response:ident) => {
        $request.send_progress.then_some(|progress| pb::$response { progress: Some(progress), ..Default::default() })
    };
}

impl Api {
    async fn subject(&self, caller: &Caller, name: &str) -> Result<(Scope, Finished), Status> {
        let (scope, name) = self.named(caller, name, Role::Viewer).await?;
        self.finished(&scope, name.run()?).await.map(|run| (scope, run))
    }

    async fn other_run(&self, scope: &Scope, field: &str, name: &str) -> Result<Finished, Status> {
        self.finished(scope, Name::within(scope, field, name)?.run()?).await
    }

    async fn baseline(&self, scope: &Scope, name: &str) -> Result<Option<Finished>, Status> {
        if name.is_empty() { Ok(None) } else { self.other_run(scope, "baseline", name).await.map(Some) }
    }
}

/// Sends an answer's rows, with its notices in the first message.
async fn send<M>(
    mut answer: Answer,
    out: &Outlet<M>,
    message: fn(Option<pb::RowBlock>, Vec<pb::Notice>) -> M,
) -> Result<(), Status> {
    for rows in answer.tables.into_iter().flat_map(wire::table_out) {
        out.send(message(Some(rows), std::mem::take(&mut answer.notices))).await?;
    }
    Ok(())
}

#[tonic::async_trait]
impl AnalysisService for Api {
    type ExplainChargeStream = Stream<pb::ExplainChargeResponse>;
    type CompareRunsStream = Stream<pb::CompareRunsResponse>;
    type RenderReportStream = Stream<pb::RenderReportResponse>;
    type ExportWorkbookStream = Stream<pb::ExportWorkbookResponse>;

    async fn explain_charge(&self, request: Request<pb::ExplainChargeRequest>) -> Reply<Self::ExplainChargeStream> {
        let (caller, request) = Caller::of(request)?;
        let (scope, run) = self.subject(&caller, &request.name).await?;
        let (core, pb::ExplainChargeRequest { bus, site, branch_count, .. }) = (self.0.clone(), request.clone());
        let branch_count = Some(branch_count).filter(|&count| count > 0);
        if !bus.is_empty() && !site.is_empty() {
            return Err(invalid("site", "give a bus or a site, and not both"));
        }
        self.streamed(progress!(request, ExplainChargeResponse), async move |out| {
            let _room = core.room_for(&scope, &run, None).await?;
            if !site.is_empty() {
                let answer = core.explain_site(&scope, &run, (&site, branch_count), &out.gauge).await?;
                return send(answer, &out, |rows, notices| pb::ExplainChargeResponse { rows, notices, progress: None })
                    .await;
            }
            let charges = core.rows(run.id, "charges").await?.rows;
            if !charges.is_empty() && charges.into_iter().all(|row| key(&row) != bus) {
                return Err(invalid("bus", format!("the run has no charge at {bus:?}")));
            }
            let options = pb::ExplainOptions { buses: vec![bus], skip_other_buses: true, branch_count };
            let (terms, mut row) = (core.explain(&scope, &run, options, &out.gauge).await?, 0);
            while let Some(rows) = core.next_block(terms.id, "terms", &mut row).await? {
                out.send(pb::ExplainChargeResponse { rows: Some(rows), ..Default::default() }).await?;
            }
            Ok(())
        })
        .await
    }

    async fn compare_runs(&self, request: Request<pb::CompareRunsRequest>) -> Reply<Self::CompareRunsStream> {
        let (caller, request) = Caller::of(request)?;
        let (core, is_published) = (self.0.clone(), !request.published.is_empty());
        if is_published && request.name.is_empty() == request.other.is_empty() {
            return Err(invalid("published", "takes the place of one run, so give either `name` or `other`"));
        } else if is_published && request.why {
            return Err(invalid("why", "needs two runs, since published prices come with no inputs"));
        }
        let is_before = is_published && request.name.is_empty();
        let (scope, run) = self.subject(&caller, if is_before { &request.other } else { &request.name }).await?;
        let after =
            if is_published { None } else { self.other_run(&scope, "other", &request.other).await.map(Some)? };
        self.streamed(progress!(request, CompareRunsResponse), async move |out| {
            let _room = core.room_for(&scope, &run, after.as_ref()).await?;
            let answer = match &after {
                Some(after) => core.compare(&scope, [&run, after], request.why.then_some(&out.gauge)).await?,
                None => core.compare_published(&scope, &run, request.published, is_before).await?,
            };
            send(answer, &out, |rows, notices| pb::CompareRunsResponse { rows, notices, progress: None }).await
        })
        .await
    }

    async fn render_report(&self, request: Request<pb::RenderReportRequest>) -> Reply<Self::RenderReportStream> {
        let (caller, request) = Caller::of(request)?;
        let ((scope, run), core) = (self.subject(&caller, &request.name).await?, self.0.clone());
        let baseline = self.baseline(&scope, &request.baseline).await?;
        self.streamed(progress!(request, RenderReportResponse), async move |out| {
            core.page(&scope, run, baseline, &out).await
        })
        .await
    }

    async fn export_workbook(&self, request: Request<pb::ExportWorkbookRequest>) -> Reply<Self::ExportWorkbookStream> {
        let (caller, request) = Caller::of(request)?;
        let ((scope, run), core) = (self.subject(&caller, &request.name).await?, self.0.clone());
        let baseline = self.baseline(&scope, &request.baseline).await?;
        self.streamed(progress!(request, ExportWorkbookResponse), async move |out| {
            let _room = core.room_for(&scope, &run, baseline.as_ref()).await?;
            for part in core.workbook(&scope, &run, baseline.as_ref()).await?.chunks(PART_BYTES) {
                out.send(pb::ExportWorkbookResponse { content: part.to_vec().into(), progress: None }).await?;
            }
            Ok(())
        })
        .await
    }
}
