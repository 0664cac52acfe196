//! The gRPC API of a real server and a real worker, on both databases.

use headroom_bridge::wire;
use headroom_grid::{Profiles, Series};
use headroom_proto::v1 as pb;
use headroom_proto::v1::profile_service_client::ProfileServiceClient;
use prost::Message;
use serde_json::json;
use tonic::{Code, Status};
use tonic_types::StatusExt;

use crate::support::*;

const DEFAULT_MESSAGE_BYTES: usize = 4 << 20;

#[track_caller]
fn assert_invalid<T: std::fmt::Debug>(result: Result<T, Status>, field: &str) {
    let status = result.unwrap_err();
    assert_eq!(status.code(), Code::InvalidArgument, "{status:?}");
    assert_eq!(status.get_details_bad_request().unwrap().field_violations[0].field, field);
}

async fn results_outlast_the_server(database: &Database) {
    let desk = Desk::new();
    let worker = desk.service("worker");
    let serve = format!("serve --db {} --worker {}", database.url(), worker.address);
    let mut server = desk.service(&serve);
    desk.ok(&format!("price @/examples/south-wales --server {} --out first", server.address));
    assert!(worker.log().contains("workspaces/default/runs/1"));
    server.signal("TERM");
    assert!(server.exit().await.success());

    let server = desk.service(&serve);
    desk.ok(&format!("run results 1 --server {} --out again", server.address));
    desk.ok("price @/examples/south-wales --out local");
    assert!(
        csv_files(desk.path("first")) == csv_files(desk.path("again"))
            && csv_files(desk.path("first")) == csv_files(desk.path("local"))
    );
    let (client, run) = (Client::of(&server), format!("{PARENT}/runs/1"));
    let paged = client.rows(&run, "charges", 7).await;
    assert_eq!(paged.len(), 113);
    let (_, blocks) = watch(vec![client], run).await;
    assert_eq!(
        blocks.into_iter().filter(|block| block.table == "charges").flat_map(|block| block.rows).collect::<Vec<_>>(),
        paged
    );
}

async fn a_large_network_goes_up_and_its_results_come_down(database: &Database) {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --db {}", database.url()));
    let client = Client::of(&server);
    let mut network = headroom_synthetic::region(3, 10_000);
    network.buses.iter_mut().for_each(|bus| bus.name = "é".repeat(100));
    network.branches.iter_mut().for_each(|branch| branch.id += &"é".repeat(150));
    let model = wire::network_out(network.clone());
    assert!(model.encoded_len() > DEFAULT_MESSAGE_BYTES);
    let revision = client.upload("large", network.clone()).await;

    let mut stream = client
        .networks()
        .download_network(pb::DownloadNetworkRequest { name: revision.clone() })
        .await
        .unwrap()
        .into_inner();
    let mut downloaded = pb::NetworkModel::default();
    while let Some(message) = stream.message().await.unwrap() {
        downloaded.append(message.model.unwrap());
    }
    assert!(downloaded == model);

    let (run, blocks) = watch(vec![client.clone()], client.create(spec(&revision, "flow", json!({}))).await).await;
    let rows = client.rows(&run.name, "branches", 10_000).await;
    assert_eq!(rows.len(), network.branches.len());
    assert!(rows.iter().map(Message::encoded_len).sum::<usize>() > DEFAULT_MESSAGE_BYTES);
    assert_eq!(blocks.iter().map(|block| block.rows.len()).sum::<usize>(), rows.len() + 10_000);
}

async fn revisions_never_change_and_runs_pin_them(database: &Database) {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --db {}", database.url()));
    let (client, name) = (Client::of(&server), format!("{PARENT}/networks/n"));
    let first = client.upload("n", read_example("three-bus")).await;
    assert_eq!(client.upload("n", read_example("three-bus")).await, first);
    let run = client.try_create(spec(&name, "edcm", json!({})), "once").await.unwrap();
    assert_eq!(client.upload("n", read_example("ieee30")).await, format!("{name}/revisions/2"));
    assert_eq!(run.spec.as_ref().unwrap().network, first);
    assert_eq!(client.try_create(spec(&name, "edcm", json!({})), "once").await.unwrap().name, run.name);
    assert_eq!(
        client.try_create(spec(&name, "lric", json!({})), "once").await.unwrap_err().code(),
        Code::AlreadyExists
    );

    client.networks().delete_network(pb::DeleteNetworkRequest { name: format!("{name}/revisions/2") }).await.unwrap();
    assert_eq!(client.upload("n", read_example("five-bus")).await, format!("{name}/revisions/3"));
    let second = client.create(spec(&name, "contingency", json!({}))).await;
    let mut request = pb::ListRunsRequest { parent: PARENT.into(), page_size: 1, ..Default::default() };
    for (expected, is_last) in [(second, false), (run.name, true)] {
        let page = client.runs().list_runs(request.clone()).await.unwrap().into_inner();
        assert_eq!((&page.runs[0].name, page.next_page_token.is_empty()), (&expected, is_last));
        request.page_token = page.next_page_token;
    }
}

async fn bad_requests_get_the_right_code_and_field(database: &Database) {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --db {}", database.url()));
    let client = Client::of(&server);
    let spoilt = async |spoil: fn(&mut pb::NetworkModel)| {
        let mut model = wire::network_out(read_example("three-bus"));
        spoil(&mut model);
        client.try_upload("bad", model).await
    };
    assert_invalid(spoilt(|model| model.branches[1].to_bus = "9".into()).await, "model.branches[1].to_bus");
    assert_invalid(spoilt(|model| model.buses[2].id = "2".into()).await, "model.buses[2].id");
    assert_invalid(spoilt(|model| model.loads[0].p_mw = f64::NAN).await, "model.loads[0].p_mw");
    assert_invalid(spoilt(|model| model.branches[0].kind = 0).await, "model.branches[0].kind");
    assert_invalid(spoilt(|model| model.generators.clear()).await, "model.generators");
    assert_invalid(client.try_upload("No Good", Default::default()).await, "name");
    let missing = client.try_create(spec(&format!("{PARENT}/networks/bad"), "edcm", json!({})), "").await;
    assert_eq!(missing.unwrap_err().code(), Code::NotFound);

    let costless = spoilt(|model| model.branches.iter_mut().for_each(|branch| branch.cost = None)).await.unwrap().name;
    assert_eq!(
        client.try_create(spec(&costless, "edcm", json!({})), "").await.unwrap_err().code(),
        Code::FailedPrecondition
    );
    assert_invalid(
        client.try_create(spec(&costless, "flow", json!({ "growth": 0 })), "").await,
        "spec.parameters.growth",
    );
    let parameters = Some(pb::Parameters { step_mw: Some(f64::NAN), ..Default::default() });
    assert_invalid(
        client.try_create(pb::RunSpec { parameters, ..spec(&costless, "flow", json!({})) }, "").await,
        "spec.parameters.step_mw",
    );
    assert_invalid(
        client.try_create(pb::RunSpec { study: None, ..spec(&costless, "flow", json!({})) }, "").await,
        "spec.study",
    );
    assert_invalid(client.try_create(spec(&costless, "flow", json!({})), "nul\0").await, "request_id");
    let listed = client.runs().list_runs(pb::ListRunsRequest { parent: PARENT.into(), ..Default::default() }).await;
    assert!(listed.unwrap().into_inner().runs.is_empty());
}

async fn a_year_of_half_hours_for_2000_loads_goes_up_and_comes_down(database: &Database) {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --db {}", database.url()));
    let (mut client, name) = (ProfileServiceClient::new(Client::of(&server).0), format!("{PARENT}/profiles/year"));
    let series = |load: usize| Series {
        id: format!("D{load}"),
        is_mw: true,
        values: vec![load as f64; 17_520],
        gaps: vec![load as u32],
    };
    let profiles = Profiles {
        start_unix_s: 1_735_689_600,
        period_s: 1_800,
        series: (0..2_000).map(series).collect(),
        notes: Vec::new(),
    };
    let data = wire::profiles_out(profiles);
    let messages: Vec<_> = data
        .clone()
        .into_parts()
        .map(|part| pb::UploadProfileSetRequest { name: name.clone(), data: Some(part), staged: None })
        .collect();
    let stored = client.upload_profile_set(futures::stream::iter(messages)).await.unwrap().into_inner();
    assert_eq!((stored.series_count, stored.period_count), (2_000, 17_520));
    let mut stream = client.download_profile_set(pb::DownloadProfileSetRequest { name }).await.unwrap().into_inner();
    for part in data.into_parts() {
        assert!(stream.message().await.unwrap().unwrap().data == Some(part));
    }
}

on_both_databases!(
    results_outlast_the_server,
    a_large_network_goes_up_and_its_results_come_down,
    revisions_never_change_and_runs_pin_them,
    bad_requests_get_the_right_code_and_field,
    a_year_of_half_hours_for_2000_loads_goes_up_and_comes_down,
);

#[tokio::test(flavor = "multi_thread")]
async fn each_limit_gives_a_clear_refusal() {
    let desk = Desk::new();
    let server =
        desk.service(&format!("serve --max-upload-mb 2 --max-active-runs 2 --worker 127.0.0.1:{}", free_port()));
    let client = Client::of(&server);
    let exhausted = |status: Status, text: &str| {
        assert!(status.code() == Code::ResourceExhausted && status.message().contains(text), "{status:?}")
    };
    let buses = |count, name: &str| pb::NetworkModel {
        buses: vec![pb::Bus { name: name.into(), ..Default::default() }; count],
        ..Default::default()
    };
    exhausted(client.try_upload("heavy", buses(20_000, &"x".repeat(200))).await.unwrap_err(), "limit of 2 MB");
    assert_invalid(client.try_upload("many", buses(200_001, "")).await, "model.buses");
    assert_invalid(
        client
            .runs()
            .list_runs(pb::ListRunsRequest { parent: PARENT.into(), page_size: 1_001, ..Default::default() })
            .await,
        "page_size",
    );
    let flow = spec(&client.upload("n", read_example("three-bus")).await, "flow", json!({}));
    for _ in 0..2 {
        client.create(flow.clone()).await;
    }
    exhausted(client.try_create(flow, "").await.unwrap_err(), "limit of 2 runs");

    let server = desk.service("serve --db other.db --max-requests-per-s 1");
    let client = Client::of(&server);
    let calls = (0..100).map(async |_| {
        client.runs().list_runs(pb::ListRunsRequest { parent: PARENT.into(), ..Default::default() }).await
    });
    exhausted(futures::future::join_all(calls).await.into_iter().find_map(Result::err).unwrap(), "1 requests a second");
}

#[tokio::test(flavor = "multi_thread")]
async fn health_and_reflection_are_served() {
    use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
    use tonic_reflection::pb::v1::{ServerReflectionRequest, server_reflection_request};
    let desk = Desk::new();
    for (command, service) in [("serve", "headroom.v1.RunService"), ("worker", "headroom.v1.WorkerService")] {
        let process = desk.service(command);
        let channel = Client::of(&process).0;
        let health = tonic_health::pb::health_client::HealthClient::new(channel.clone())
            .check(tonic_health::pb::HealthCheckRequest::default())
            .await;
        assert_eq!(
            health.unwrap().into_inner().status(),
            tonic_health::pb::health_check_response::ServingStatus::Serving
        );
        let request = ServerReflectionRequest {
            message_request: Some(server_reflection_request::MessageRequest::ListServices(String::new())),
            ..Default::default()
        };
        let mut answers = ServerReflectionClient::new(channel)
            .server_reflection_info(futures::stream::iter([request]))
            .await
            .unwrap()
            .into_inner();
        assert!(format!("{:?}", answers.message().await.unwrap()).contains(service));
    }
}
