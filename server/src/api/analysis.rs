//! `AnalysisService`.

use headroom_bridge::{invalid, wire};
use headroom_proto::v1::analysis_service_server::AnalysisService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::Scope;
use tonic::{Request, Status};

use super::{Api, Reply, Stream};
use crate::access::Caller;
use crate::analysis::Finished;
use crate::analysis::differences::key;
use crate::analysis::report::PART_BYTES;
use crate::protocol::names::Name;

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
        let (core, pb::ExplainChargeRequest { bus, branch_count, .. }) = (self.0.clone(), request.clone());
        self.streamed(progress!(request, ExplainChargeResponse), async move |out| {
            let _room = core.room_for(&scope, [&run]).await?;
            let charges = core.rows(run.id, "charges").await?.rows;
            if !charges.is_empty() && charges.into_iter().all(|row| key(&row) != bus) {
                return Err(invalid("bus", format!("the run has no charge at {bus:?}")));
            }
            let options = pb::ExplainOptions {
                buses: vec![bus],
                skip_other_buses: true,
                branch_count: Some(branch_count).filter(|&count| count > 0),
            };
            let (terms, mut row) = (core.explain(&scope, &run, options, &out.gauge).await?, 0);
            while let Some(rows) = core.next_block(terms.id, "terms", &mut row).await? {
                out.send(pb::ExplainChargeResponse { rows: Some(rows), progress: None }).await?;
            }
            Ok(())
        })
        .await
    }

    async fn compare_runs(&self, request: Request<pb::CompareRunsRequest>) -> Reply<Self::CompareRunsStream> {
        let (caller, request) = Caller::of(request)?;
        let ((scope, before), core) = (self.subject(&caller, &request.name).await?, self.0.clone());
        let after = self.finished(&scope, Name::within(&scope, "other", &request.other)?.run()?).await?;
        self.streamed(progress!(request, CompareRunsResponse), async move |out| {
            let _room = core.room_for(&scope, [&before, &after]).await?;
            let (tables, mut notices) = core.compare(&scope, [&before, &after]).await?;
            for rows in tables.into_iter().flat_map(wire::table_out) {
                let notices = std::mem::take(&mut notices);
                out.send(pb::CompareRunsResponse { rows: Some(rows), notices, progress: None }).await?;
            }
            Ok(())
        })
        .await
    }

    async fn render_report(&self, request: Request<pb::RenderReportRequest>) -> Reply<Self::RenderReportStream> {
        let (caller, request) = Caller::of(request)?;
        let ((scope, run), mut baseline) = (self.subject(&caller, &request.name).await?, None);
        if !request.baseline.is_empty() {
            baseline = Some(self.finished(&scope, Name::within(&scope, "baseline", &request.baseline)?.run()?).await?);
        }
        let core = self.0.clone();
        self.streamed(progress!(request, RenderReportResponse), async move |out| {
            core.page(&scope, run, baseline, &out).await
        })
        .await
    }

    async fn export_workbook(&self, request: Request<pb::ExportWorkbookRequest>) -> Reply<Self::ExportWorkbookStream> {
        let (caller, request) = Caller::of(request)?;
        let ((scope, run), core) = (self.subject(&caller, &request.name).await?, self.0.clone());
        self.streamed(progress!(request, ExportWorkbookResponse), async move |out| {
            let _room = core.room_for(&scope, [&run]).await?;
            for part in core.workbook(&run).await?.chunks(PART_BYTES) {
                out.send(pb::ExportWorkbookResponse { content: part.to_vec().into(), progress: None }).await?;
            }
            Ok(())
        })
        .await
    }
}
