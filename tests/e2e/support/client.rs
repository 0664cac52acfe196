//! A gRPC client with default settings, as another program's would have.

use headroom_bridge::options::from_value;
use headroom_bridge::wire;
use headroom_grid::Network;
use headroom_proto::v1::network_service_client::NetworkServiceClient;
use headroom_proto::v1::run_service_client::RunServiceClient;
use headroom_proto::v1::watch_run_response::News;
use headroom_proto::v1::{self as pb, create_run_request};
use headroom_worker::transport;
use serde_json::{Value, json};
use tonic::Status;
use tonic::transport::Channel;

pub(crate) const PARENT: &str = "workspaces/default";

pub(crate) fn read_example(name: &str) -> Network {
    headroom_formats::Reader::default().network(super::example(name).as_ref(), Default::default()).unwrap()
}

pub(crate) fn spec(network: &str, method: &str, parameters: Value) -> pb::RunSpec {
    let (study, parameters) = (from_value(&json!({ method: {} })).unwrap(), from_value(&parameters).unwrap());
    pb::RunSpec { network: network.into(), study: Some(study), parameters: Some(parameters), ..Default::default() }
}

/// A request with a token.
pub(crate) fn bearing<M>(token: &str, message: M) -> tonic::Request<M> {
    let mut request = tonic::Request::new(message);
    request.metadata_mut().insert("authorization", format!("Bearer {}", token.trim()).parse().unwrap());
    request
}

#[derive(Clone)]
pub(crate) struct Client(pub(crate) Channel);

impl Client {
    pub(crate) fn of(server: &super::Process) -> Self {
        Self(transport::channel(format!("http://{}", server.address), None).unwrap())
    }

    pub(crate) fn networks(&self) -> NetworkServiceClient<Channel> {
        NetworkServiceClient::new(self.0.clone())
    }

    pub(crate) fn runs(&self) -> RunServiceClient<Channel> {
        RunServiceClient::new(self.0.clone())
    }

    pub(crate) async fn is_healthy(&self, service: &str) -> bool {
        let request = tonic_health::pb::HealthCheckRequest { service: service.into() };
        let answer = tonic_health::pb::health_client::HealthClient::new(self.0.clone()).check(request).await;
        answer.unwrap().get_ref().status() == tonic_health::pb::health_check_response::ServingStatus::Serving
    }

    pub(crate) async fn try_upload(&self, id: &str, model: pb::NetworkModel) -> Result<pb::Network, Status> {
        let name = format!("{PARENT}/networks/{id}");
        let messages = model.into_parts().into_iter().map(move |part| pb::UploadNetworkRequest {
            name: name.clone(),
            model: Some(part),
            staged: None,
        });
        Ok(self.networks().upload_network(futures::stream::iter(messages)).await?.into_inner())
    }

    /// Returns the revision's name.
    pub(crate) async fn upload(&self, id: &str, network: Network) -> String {
        self.try_upload(id, wire::network_out(network)).await.unwrap().revision
    }

    pub(crate) async fn try_create(&self, spec: pb::RunSpec, request_id: &str) -> Result<pb::Run, Status> {
        let request = pb::CreateRunRequest {
            parent: PARENT.into(),
            source: Some(create_run_request::Source::Spec(spec)),
            request_id: request_id.into(),
        };
        Ok(self.runs().create_run(request).await?.into_inner())
    }

    /// Returns the run's name.
    pub(crate) async fn create(&self, spec: pb::RunSpec) -> String {
        self.try_create(spec, "").await.unwrap().name
    }

    pub(crate) async fn get(&self, name: &str) -> Option<pb::Run> {
        Some(self.runs().get_run(pb::GetRunRequest { name: name.into() }).await.ok()?.into_inner())
    }

    pub(crate) async fn until(&self, name: &str, what: &str, is_so: impl Fn(&pb::Run) -> bool) -> pb::Run {
        super::eventually(what, async || self.get(name).await.filter(&is_so)).await
    }

    pub(crate) async fn ended(&self, name: &str) -> pb::Run {
        self.until(name, "the run ends", |run| run.state().has_ended()).await
    }

    /// A table's rows, page by page.
    pub(crate) async fn rows(&self, run: &str, table: &str, page_size: i32) -> Vec<pb::Row> {
        let mut request =
            pb::ListRowsRequest { parent: run.into(), table: table.into(), page_size, page_token: String::new() };
        let mut rows = Vec::new();
        loop {
            let page = self.runs().list_rows(request.clone()).await.unwrap().into_inner();
            rows.extend(page.rows);
            request.page_token = page.next_page_token;
            if request.page_token.is_empty() {
                return rows;
            }
        }
    }
}

/// Watches a run to its end, on each server in turn as connections fail. Returns every block that
/// came, repeats and all, in table order.
pub(crate) async fn watch(servers: Vec<Client>, name: String) -> (pb::Run, Vec<pb::RowBlock>) {
    let (mut cursor, mut blocks) = (String::new(), Vec::new());
    for server in servers.iter().cycle().take(10_000) {
        let request = pb::WatchRunRequest { name: name.clone(), cursor: cursor.clone(), progress_only: false };
        if let Ok(mut stream) = server.runs().watch_run(request).await.map(tonic::Response::into_inner) {
            while let Ok(Some(message)) = stream.message().await {
                cursor = message.cursor;
                match message.news.unwrap() {
                    News::Rows(block) => blocks.push(block),
                    News::Run(run) if run.state().has_ended() => {
                        blocks.sort_by_key(|block| (block.table.clone(), block.first_row));
                        return (run, blocks);
                    }
                    News::Run(_) => {}
                }
            }
        }
        tokio::time::sleep(std::time::Duration::from_millis(20)).await;
    }
    panic!("{name} was never seen to end");
}

pub(crate) fn done_shards(run: &pb::Run, stage: &str) -> i32 {
    run.stages.iter().find(|found| found.id == stage).unwrap().done_shard_count
}
