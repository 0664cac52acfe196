//! Calls that would make a front hold too much. Each front here is aborted if it passes 1 GB.

use futures::{StreamExt, stream};
use headroom_bridge::{sha256_hex, wire};
use headroom_proto::v1 as pb;
use headroom_proto::v1::profile_service_client::ProfileServiceClient;
use headroom_proto::v1::upload_service_client::UploadServiceClient;
use prost::Message;
use tonic::Code;

use crate::access::call_path;
use crate::support::*;

const CAP: &str = "ulimit -d 1048576";
const UPLOAD: &str = "/headroom.v1.NetworkService/UploadNetwork";

#[track_caller]
fn assert_peak_under(server: &Process, megabytes: f64) {
    let peak = server.megabytes("VmHWM");
    assert!(peak.is_none_or(|peak| peak < megabytes), "{peak:?} MB");
}

/// A field that holds these bytes.
fn field(number: u32, content: Vec<u8>) -> Vec<u8> {
    let mut bytes = Vec::new();
    prost::encoding::bytes::encode(number, &content, &mut bytes);
    bytes
}

fn empty_rows(number: u32, count: usize) -> Vec<u8> {
    field(number, Vec::new()).repeat(count)
}

#[tokio::test(flavor = "multi_thread")]
async fn empty_rows_are_refused_before_they_are_decoded_whoever_sends_them() {
    let desk = Desk::new();
    let tokens = ["viewer", "analyst", "admin"].map(|role| desk.ok(&format!("token create {role} --role {role}")));
    let server = desk.service_after(CAP, "serve");
    let named = |name: &str, rest: Vec<u8>| [field(1, format!("{PARENT}{name}").into()), field(2, rest)].concat();
    let requests = [
        (UPLOAD, named("/networks/n", empty_rows(2, 2_000_000))),
        (UPLOAD, named("/networks/n", empty_rows(2, 15_000_000))),
        (UPLOAD, named("/networks/n", (1..=4).flat_map(|table| empty_rows(table, 199_000)).collect())),
        (UPLOAD, named("/networks/n", empty_rows(6, 2_000_000))),
        ("/headroom.v1.ProfileService/UploadProfileSet", named("/profiles/p", empty_rows(3, 2_000_000))),
        ("/headroom.v1.RunService/CreateRun", named("", empty_rows(5, 2_000_000))),
    ];
    for (path, request) in requests {
        for (token, code) in
            tokens.iter().zip([Code::PermissionDenied, Code::ResourceExhausted, Code::ResourceExhausted])
        {
            assert_eq!(call_path(&server, path, request.clone(), Some(token)).await.code(), code, "{path}");
        }
    }
    // As many as are let through.
    let request = named("/networks/n", empty_rows(2, 110_000));
    assert_eq!(call_path(&server, UPLOAD, request, Some(&tokens[1])).await.code(), Code::InvalidArgument);
    assert_peak_under(&server, 250.0);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_upload_that_stalls_or_is_dropped_stores_nothing() {
    let desk = Desk::new();
    let server = desk.service("serve --stall-s 1");
    let model = Some(wire::network_out(read_example("three-bus")));
    let first = pb::UploadNetworkRequest { name: format!("{PARENT}/networks/n"), model, staged: None };
    let unfinished = || stream::iter([first.clone()]).chain(stream::pending());
    let mut client = Client::of(&server).networks();
    let _ = tokio::time::timeout(std::time::Duration::from_millis(500), client.upload_network(unfinished())).await;
    let refusal = tokio::time::timeout(PATIENCE / 4, client.upload_network(unfinished())).await.unwrap().unwrap_err();
    assert!(refusal.code() == Code::DeadlineExceeded && refusal.message().contains("stalled for 1 s"), "{refusal}");
    assert_eq!(desk.json("network list"), serde_json::json!([]));
}

async fn parts_make_the_same_revision_as_a_stream_and_a_missing_one_makes_none(database: &Database) {
    let desk = Desk::new();
    let servers = [(); 2].map(|()| desk.service_after(CAP, &format!("serve --db {}", database.url())));
    let staged = async |bytes: &[u8], order: &[usize]| {
        for (&index, server) in order.iter().zip(servers.iter().cycle()) {
            let content = bytes.chunks(bytes.len().div_ceil(3)).nth(index).unwrap().to_vec().into();
            let part =
                pb::UploadPartRequest { parent: PARENT.into(), upload_id: "u".into(), index: index as i32, content };
            UploadServiceClient::new(Client::of(server).0).upload_part(part).await.unwrap();
        }
        let staged = Some(pb::StagedUpload { upload_id: "u".into(), sha256: sha256_hex(bytes) });
        let last = pb::UploadNetworkRequest { name: format!("{PARENT}/networks/n"), model: None, staged };
        Client::of(&servers[0]).networks().upload_network(stream::iter([last])).await
    };
    let model = wire::network_out(read_example("south-wales"));
    let (bytes, streamed) = (model.encode_to_vec(), Client::of(&servers[0]).try_upload("s", model).await.unwrap());
    assert_eq!(staged(&bytes, &[2, 0, 1, 0]).await.unwrap().get_ref().sha256, streamed.sha256);
    assert!(staged(&bytes, &[0, 2]).await.unwrap_err().message().contains("one is missing"));
    assert!(staged(&empty_rows(2, 2_000_000), &[0, 1, 2]).await.unwrap_err().message().contains("empty rows"));
    assert_peak_under(&servers[0], 250.0);
}

on_both_databases!(parts_make_the_same_revision_as_a_stream_and_a_missing_one_makes_none);

#[tokio::test(flavor = "multi_thread")]
async fn large_downloads_that_nobody_reads_hold_up_no_small_one_and_are_ended() {
    let desk = Desk::new();
    let server = desk.service_after(CAP, "serve --stall-s 3600");
    let (client, name) = (Client::of(&server), format!("{PARENT}/profiles/wide"));
    let series = (0..1_000).map(|id| pb::Series { id: id.to_string(), values: vec![1.0; 9_000], ..Default::default() });
    let data = pb::ProfileData {
        start_time: Some(Default::default()),
        period_s: 1_800,
        series: series.collect(),
        notes: Vec::new(),
    };
    let parts: Vec<_> = data
        .into_parts()
        .map(|data| pb::UploadProfileSetRequest { name: name.clone(), data: Some(data), staged: None })
        .collect();
    ProfileServiceClient::new(client.0.clone()).upload_profile_set(stream::iter(parts)).await.unwrap();
    let download = |server: &Process| {
        let (mut client, name) = (ProfileServiceClient::new(Client::of(server).0), name.clone());
        async move { client.download_profile_set(pb::DownloadProfileSetRequest { name }).await.unwrap().into_inner() }
    };
    let _unread = download(&server).await;
    let waiting: Vec<_> = (0..20).map(|_| tokio::spawn(download(&server))).collect();
    desk.ok("network upload @/examples/three-bus");
    desk.ok(&format!("network download three-bus --out copy --server {}", server.address));
    assert!(waiting.iter().all(|download| !download.is_finished()));
    waiting.iter().for_each(|download| download.abort());

    let impatient = desk.service_after(CAP, "serve --stall-s 1");
    let (stalled, _next) = (download(&impatient).await, download(&impatient).await);
    let last = stalled.collect::<Vec<_>>().await.into_iter().find_map(Result::err);
    assert_eq!(last.unwrap().code(), Code::DeadlineExceeded);
}

#[tokio::test(flavor = "multi_thread")]
async fn many_runs_at_once_on_a_large_network_prepare_it_once() {
    let desk = Desk::new();
    let server = desk.service_after(CAP, &format!("serve --worker 127.0.0.1:{}", free_port()));
    let client = Client::of(&server);
    let network = client.upload("large", islands(600, 100)).await;
    futures::future::join_all((0..16).map(|_| client.create(spec(&network, "flow", serde_json::json!({}))))).await;
    assert_peak_under(&server, 400.0);
}

/// Many small regions that are not joined, so that a step moves little and the test is short.
fn islands(count: usize, buses_each: usize) -> headroom_grid::Network {
    let mut whole = headroom_grid::Network::default();
    for island in 0..count {
        let mut part = headroom_synthetic::region(island as u64, buses_each);
        let buses = part.buses.iter_mut().map(|bus| &mut bus.id);
        let branches = part
            .branches
            .iter_mut()
            .flat_map(|one| [&mut one.id, &mut one.from_bus, &mut one.to_bus, &mut one.tap_bus]);
        let loads = part.loads.iter_mut().flat_map(|load| [&mut load.id, &mut load.bus]);
        let units = part.generators.iter_mut().flat_map(|unit| [&mut unit.id, &mut unit.bus]);
        buses
            .chain(branches)
            .chain(loads)
            .chain(units)
            .filter(|id| !id.is_empty())
            .for_each(|id| *id += &format!("-{island}"));
        // Laying them out takes a minute unoptimised.
        (0..).zip(&mut part.buses).for_each(|(at, bus)| (bus.x, bus.y) = (Some(island as f64), Some(f64::from(at))));
        whole.buses.extend(part.buses);
        whole.branches.extend(part.branches);
        whole.loads.extend(part.loads);
        whole.generators.extend(part.generators);
    }
    whole
}

#[tokio::test(flavor = "multi_thread")]
async fn a_viewer_gets_the_report_of_35_000_buses() {
    let desk = Desk::new();
    desk.write_network("region", &islands(350, 100));
    desk.ok("price region --method lric --security none --audit none --out out");
    let token = desk.ok("token create viewer --role viewer");
    let server = desk.service_after(CAP, "serve");
    desk.ok(&format!("report 1 --server {} --token {token}", server.address));
    let page = std::fs::read_to_string(desk.path("report.html")).unwrap();
    let data = page.split(r#"id="data">"#).nth(1).unwrap().split("</script>").next().unwrap();
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    let charges = data["tables"].as_array().unwrap().iter().find(|table| table["name"] == "charges").unwrap();
    let count = read_csv(desk.path("out/charges.csv")).len();
    assert_eq!(charges["rows"].as_array().unwrap().len(), count);
    assert!(data["terms"]["rows"].as_array().unwrap().len() > count);
}
