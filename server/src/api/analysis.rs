//! `AnalysisService`.

use futures::{StreamExt, stream};
use headroom_bridge::wire;
use headroom_pricing::Table;
use headroom_proto::v1::analysis_service_server::AnalysisService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::Scope;
use prost::bytes::Bytes;
use tonic::{Request, Response, Status};

use super::{Api, Reply, Stream};
use crate::access::Caller;
use crate::analysis::Finished;
use crate::protocol::names::Name;

const PART_BYTES: usize = 1 << 20;

fn rows<M: Send + 'static>(
    tables: Vec<Table>,
    message: impl FnMut(Option<pb::RowBlock>) -> M + Send + 'static,
) -> Reply<Stream<M>> {
    Ok(Response::new(stream::iter(tables.into_iter().flat_map(wire::table_out)).map(Some).map(message).map(Ok).boxed()))
}

fn file<M: Send + 'static>(content: Vec<u8>, message: fn(Bytes) -> M) -> Reply<Stream<M>> {
    let parts: Vec<_> = content.chunks(PART_BYTES).map(Bytes::copy_from_slice).collect();
    Ok(Response::new(stream::iter(parts).map(message).map(Ok).boxed()))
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
        if self
            .table(run.id, "charges")
            .await?
            .is_some_and(|charges| charges.rows.iter().all(|row| row[0].text() != request.bus))
        {
            return Err(headroom_bridge::invalid("bus", format!("the run has no charge at {:?}", request.bus)));
        }
        let options = pb::ExplainOptions {
            buses: vec![request.bus],
            branch_count: Some(request.branch_count).filter(|&count| count > 0),
        };
        rows(vec![self.explain(&scope, &run, options).await?], |rows| pb::ExplainChargeResponse { rows })
    }

    async fn compare_runs(&self, request: Request<pb::CompareRunsRequest>) -> Reply<Self::CompareRunsStream> {
        let (caller, request) = Caller::of(request)?;
        let (scope, before) = self.subject(&caller, &request.name).await?;
        let after = self.finished(&scope, Name::within(&scope, "other", &request.other)?.run()?).await?;
        let (tables, mut notices) = self.compare(&scope, [&before, &after]).await?;
        rows(tables.into(), move |rows| pb::CompareRunsResponse { rows, notices: std::mem::take(&mut notices) })
    }

    async fn render_report(&self, request: Request<pb::RenderReportRequest>) -> Reply<Self::RenderReportStream> {
        let (caller, request) = Caller::of(request)?;
        let ((scope, run), mut baseline) = (self.subject(&caller, &request.name).await?, None);
        if !request.baseline.is_empty() {
            baseline = Some(self.finished(&scope, Name::within(&scope, "baseline", &request.baseline)?.run()?).await?);
        }
        file(self.page(&scope, run, baseline).await?.into(), |content| pb::RenderReportResponse { content })
    }

    async fn export_workbook(&self, request: Request<pb::ExportWorkbookRequest>) -> Reply<Self::ExportWorkbookStream> {
        let (caller, request) = Caller::of(request)?;
        file(self.workbook(&self.subject(&caller, &request.name).await?.1).await?, |content| {
            pb::ExportWorkbookResponse { content }
        })
    }
}
