//! Workers that fail, differ, come and go.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures::FutureExt;
use headroom_bridge::Models;
use headroom_pricing::ENGINE_VERSION;
use headroom_proto::v1::worker_service_server::{WorkerService, WorkerServiceServer};
use headroom_proto::v1::{self as pb, RunState};
use headroom_server::{Config, Front, Resolver};
use headroom_worker::{Worker, transport};
use serde_json::json;
use tonic::{Request, Response, Status};

use crate::support::*;

/// A real worker that claims a version, and fails its first shards.
struct Flaky {
    inner: Worker,
    version: &'static str,
    failures: usize,
    calls: Arc<AtomicUsize>,
}

#[tonic::async_trait]
impl WorkerService for Flaky {
    type RunShardStream = <Worker as WorkerService>::RunShardStream;

    async fn describe_worker(
        &self,
        _: Request<pb::DescribeWorkerRequest>,
    ) -> Result<Response<pb::DescribeWorkerResponse>, Status> {
        Ok(Response::new(pb::DescribeWorkerResponse { engine_version: self.version.into(), slot_count: 1 }))
    }

    async fn run_shard(&self, request: Request<pb::RunShardRequest>) -> Result<Response<Self::RunShardStream>, Status> {
        if self.calls.fetch_add(1, Relaxed) < self.failures {
            Err(Status::internal("out of memory"))
        } else {
            self.inner.run_shard(request).await
        }
    }
}

/// Its address, and its count of shards.
async fn flaky(version: &'static str, failures: usize) -> (std::net::SocketAddr, Arc<AtomicUsize>) {
    let (listener, calls) = (tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap(), Arc::default());
    let worker =
        Flaky { inner: Worker::new(1, Models::default()).unwrap(), version, failures, calls: Arc::clone(&calls) };
    let routes = tonic::service::Routes::new(WorkerServiceServer::new(worker))
        .add_service(tonic_health::server::health_reporter().1);
    let address = listener.local_addr().unwrap();
    tokio::spawn(transport::serve(routes, listener, None, Default::default()).unwrap());
    (address, calls)
}

async fn run_flow(client: &Client) -> String {
    client.create(spec(&client.upload("n", read_example("three-bus")).await, "flow", json!({}))).await
}

#[tokio::test(flavor = "multi_thread")]
async fn a_passing_failure_is_retried_and_a_lasting_one_ends_the_run() {
    let (desk, (worker, calls)) = (Desk::new(), flaky(ENGINE_VERSION, 5).await);
    let server = desk.service(&format!("serve --worker {worker} --max-attempts 3"));
    let client = Client::of(&server);
    let error = client.ended(&run_flow(&client).await).await.error.unwrap();
    assert!(error.message.contains("failed 3 times") && error.message.contains("out of memory"), "{error:?}");
    assert_eq!(calls.load(Relaxed), 3);
    assert_eq!(client.ended(&run_flow(&client).await).await.state(), RunState::Succeeded);
    assert!(server.log().contains("attempt=2 delay_s=1"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_shard_that_makes_the_engine_panic_leaves_the_worker_up() {
    let desk = Desk::new();
    let process = desk.service("worker");
    let mut worker = pb::worker_service_client::WorkerServiceClient::new(Client::of(&process).0);
    let content = prost::Message::encode_to_vec(&headroom_bridge::wire::network_out(read_example("three-bus")));
    let mut request = pb::RunShardRequest {
        engine_version: ENGINE_VERSION.into(),
        spec: Some(spec("", "edcm", json!({}))),
        network: Some(pb::Input { sha256: headroom_bridge::sha256_hex(&content), content: content.into() }),
        shard_count: 1,
        // An empty list, where no front would send one.
        earlier: vec![pb::StageOutput { stage: "security".into(), shards: vec![vec![0, 1, 0, 0, 0].into()] }],
        ..Default::default()
    };
    for (stage, code) in [("recovery", Some(tonic::Code::Internal)), ("outages", None)] {
        request.stage = stage.into();
        let messages: Vec<_> =
            futures::StreamExt::collect(worker.run_shard(request.clone()).await.unwrap().into_inner()).await;
        assert_eq!(messages.into_iter().find_map(Result::err).map(|status| status.code()), code);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_run_waits_for_a_worker_of_its_version_and_says_so() {
    let (desk, (other, calls), address) = (Desk::new(), flaky("0.0.1", 0).await, format!("127.0.0.1:{}", free_port()));
    let server = desk.service(&format!("serve --worker {other} --worker {address}"));
    let client = Client::of(&server);
    let name = run_flow(&client).await;
    let reasons = [
        format!("no worker with engine version {ENGINE_VERSION} is up"),
        format!("{other} has version 0.0.1"),
        format!("{address} is down"),
    ];
    let waiting = client
        .until(&name, "it says why it waits", |run| reasons.iter().all(|reason| run.waiting_reason.contains(reason)))
        .await;
    assert_eq!(waiting.state(), RunState::Queued);
    let _worker = desk.service(&format!("worker --listen {address}"));
    let run = client.ended(&name).await;
    assert_eq!((run.state(), run.waiting_reason.as_str(), calls.load(Relaxed)), (RunState::Succeeded, "", 0));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_pool_grows_and_shrinks_with_its_name_during_a_run() {
    let ((first, first_calls), (second, second_calls)) =
        (flaky(ENGINE_VERSION, 0).await, flaky(ENGINE_VERSION, 0).await);
    let (database, addresses) = (Database::sqlite(), Arc::new(Mutex::new(vec![first])));
    let config = Config { resolve_interval: Duration::from_millis(20), ..Config::default() };
    let front = Front::new(headroom_store::Store::open(&database.url()).await.unwrap(), config);
    let known = addresses.clone();
    front.start_workers(
        vec!["pool:1".parse().unwrap()],
        Resolver(Arc::new(move |_, _| std::future::ready(Ok(known.lock().unwrap().clone())).boxed())),
    );
    let client = Client(front.local_channel("test"));
    let name = client
        .create(spec(
            &client.upload("n", headroom_synthetic::region(2, 330)).await,
            "edcm",
            json!({ "solver": "newton" }),
        ))
        .await;
    client.until(&name, "the first worker stores a shard", |run| done_shards(run, "outages") > 0).await;
    addresses.lock().unwrap().push(second);
    eventually("the second worker is used", async || (second_calls.load(Relaxed) > 0).then_some(())).await;
    addresses.lock().unwrap().remove(0);
    assert_eq!(client.ended(&name).await.state(), RunState::Succeeded);
    let before = first_calls.load(Relaxed);
    assert_eq!(client.ended(&run_flow(&client).await).await.state(), RunState::Succeeded);
    assert_eq!(first_calls.load(Relaxed), before);
}
