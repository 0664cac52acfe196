//! Real processes that die, hang or stop in the middle of a run.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use headroom_proto::v1 as pb;
use serde_json::json;

use crate::support::*;

/// Its stages have many shards, and the last streams rows for long enough to be disturbed.
const PRICE: &str = "price region --method lric --security none --solver newton";

fn desk_with_region() -> Desk {
    let desk = Desk::new();
    desk.write_network("region", &headroom_synthetic::region(5, 1_000));
    desk
}

struct Outcome {
    files: BTreeMap<String, String>,
    blocks: Vec<pb::RowBlock>,
}

static UNDISTURBED: LazyLock<Outcome> = LazyLock::new(|| {
    let compute = || {
        let desk = desk_with_region();
        desk.ok(&format!("{PRICE} --out out"));
        let server = desk.service("serve");
        let watched = tokio::runtime::Runtime::new()
            .unwrap()
            .block_on(async { watch(vec![Client::of(&server)], format!("{PARENT}/runs/1")).await });
        Outcome { files: csv_files(desk.path("out")), blocks: watched.1 }
    };
    std::thread::spawn(compute).join().unwrap()
});

/// A run under way, which the command line and a bare watcher both follow.
struct Underway {
    command: Process,
    watcher: tokio::task::JoinHandle<(pb::Run, Vec<pb::RowBlock>)>,
}

impl Underway {
    /// Returns once some rows are stored, and most are not.
    async fn start(desk: &Desk, servers: &[&Process]) -> Self {
        LazyLock::force(&UNDISTURBED);
        let addresses: Vec<_> = servers.iter().map(|server| server.address.as_str()).collect();
        let command = desk.spawn(&format!("{PRICE} --out out --server {}", addresses.join(",")));
        let (clients, name) =
            (servers.iter().map(|server| Client::of(server)).collect::<Vec<_>>(), format!("{PARENT}/runs/1"));
        let watcher = tokio::spawn(watch(clients.clone(), name.clone()));
        let run = clients[clients.len() - 1]
            .until(&name, "some rows are stored", |run| done_shards(run, "charges") >= 3)
            .await;
        assert!(done_shards(&run, "charges") < run.stages[0].shard_count - 8, "the run is too short to disturb");
        Self { command, watcher }
    }

    /// Checks that both got every row exactly once, as the same bytes. Returns what the command said.
    async fn finish(mut self, desk: &Desk) -> String {
        assert!(self.command.exit().await.success());
        assert!(csv_files(desk.path("out")) == UNDISTURBED.files);
        assert!(self.watcher.await.unwrap().1 == UNDISTURBED.blocks);
        self.command.log()
    }
}

async fn with_one_of_two_workers_signalled(database: &Database, signal: &str) -> (Process, String) {
    let desk = desk_with_region();
    let [lost, other] = ["worker"; 2].map(|line| desk.service(line));
    let server = desk.service(&format!(
        "serve --db {} --worker {} --worker {} --worker-silence-s 3",
        database.url(),
        lost.address,
        other.address
    ));
    for worker in [&lost, &other] {
        server.logged(&format!("worker is up worker=\"{}\"", worker.address)).await;
    }
    let underway = Underway::start(&desk, &[&server]).await;
    lost.signal(signal);
    underway.finish(&desk).await;
    (lost, server.log())
}

async fn a_killed_workers_shard_goes_elsewhere(database: &Database) {
    assert!(with_one_of_two_workers_signalled(database, "KILL").await.1.contains("worker is down"));
}

async fn a_hung_worker_is_noticed_by_its_silence(database: &Database) {
    assert!(with_one_of_two_workers_signalled(database, "STOP").await.1.contains("it was silent for 3 s"));
}

on_both_databases!(a_killed_workers_shard_goes_elsewhere, a_hung_worker_is_noticed_by_its_silence);

#[tokio::test(flavor = "multi_thread")]
async fn a_worker_drains_on_sigterm() {
    let (mut worker, _) = with_one_of_two_workers_signalled(&Database::sqlite(), "TERM").await;
    assert!(worker.exit().await.success());
    assert!(worker.log().contains("draining") && !worker.log().contains("Cancelled"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_server_on_sqlite_carries_on_after_it_is_killed_or_drained() {
    for signal in ["KILL", "TERM"] {
        let desk = desk_with_region();
        let mut server = desk.service("serve");
        let underway = Underway::start(&desk, &[&server]).await;
        server.signal(signal);
        assert_eq!(server.exit().await.success(), signal == "TERM");
        assert!(!server.log().contains("work in hand"));
        let _again = desk.service(&format!("serve --listen {}", server.address));
        assert!(underway.finish(&desk).await.contains("trying again"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_other_server_on_postgres_finishes_a_killed_ones_run() {
    let Some(postgres) = Postgres::start() else { return };
    let desk = desk_with_region();
    let serve = format!("serve --db {}", postgres.url());
    let [killed, other] = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| desk.service(&serve))).map(|thread| thread.join().unwrap())
    });
    let underway = Underway::start(&desk, &[&killed, &other]).await;
    killed.signal("KILL");
    assert!(underway.finish(&desk).await.contains("trying again"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_run_outlasts_a_restart_of_postgres() {
    let Some(postgres) = Postgres::start() else { return };
    let desk = desk_with_region();
    let server = desk.service(&format!("serve --db {} --log trace", postgres.url()));
    let underway = Underway::start(&desk, &[&server]).await;
    postgres.crash_and_restart();
    let said = underway.finish(&desk).await;
    assert!(!said.contains(Postgres::PASSWORD) && !server.log().contains(Postgres::PASSWORD));
}

#[tokio::test(flavor = "multi_thread")]
async fn cancelling_frees_the_worker_and_a_short_run_overtakes_a_long_one() {
    let desk = Desk::new();
    let metrics = format!("127.0.0.1:{}", free_port());
    let worker = desk.service(&format!("worker --log-format json --metrics-listen {metrics}"));
    let server = desk.service(&format!("serve --worker {} --log-format json", worker.address));
    let client = Client::of(&server);
    let newton = json!({ "solver": "newton" });
    let long = client
        .create(spec(&client.upload("long", headroom_synthetic::region(5, 1_000)).await, "edcm", newton.clone()))
        .await;
    client.until(&long, "it starts", |run| run.stages[0].done_case_count > 0).await;
    let short = client.create(spec(&client.upload("short", read_example("three-bus")).await, "flow", json!({}))).await;
    assert_eq!(client.ended(&short).await.state(), pb::RunState::Succeeded);
    assert!(done_shards(&client.get(&long).await.unwrap(), "outages") < 16);
    client.runs().cancel_run(pb::CancelRunRequest { name: long }).await.unwrap();

    // Its shards take many seconds each, so only cancelling can end one early.
    let huge = client
        .create(spec(&client.upload("huge", headroom_synthetic::region(5, 10_000)).await, "contingency", newton))
        .await;
    client.until(&huge, "progress shows within a shard", |run| run.stages[0].done_case_count > 0).await;
    let cancelled = client.runs().cancel_run(pb::CancelRunRequest { name: huge.clone() }).await.unwrap().into_inner();
    assert_eq!((cancelled.state(), done_shards(&cancelled, "outages")), (pb::RunState::Cancelled, 0));
    eventually("the worker is idle", async || {
        http_get(&metrics, "/metrics").contains("headroom_worker_busy_shards 0").then_some(())
    })
    .await;
    let events = |process: &Process| {
        process.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<serde_json::Value>>()
    };
    let outcomes: Vec<_> = events(&worker)
        .into_iter()
        .filter(|event| event["span"]["run"] == huge)
        .map(|event| event["outcome"].clone())
        .collect();
    assert!(outcomes.contains(&json!("Cancelled")) && !outcomes.contains(&json!("Ok")), "{outcomes:?}");
    assert!(events(&server).iter().any(|event| event["run"] == huge));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_watcher_that_does_not_read_holds_nothing_up() {
    let desk = Desk::new();
    let server = desk.service("serve");
    let client = Client::of(&server);
    let name =
        client.create(spec(&client.upload("n", headroom_synthetic::region(5, 1_000)).await, "edcm", json!({}))).await;
    // With so small a window the server can send almost nothing until this watcher reads.
    let narrow = tonic::transport::Endpoint::from_shared(format!("http://{}", server.address))
        .unwrap()
        .initial_stream_window_size(1_024);
    let request = pb::WatchRunRequest { name: name.clone(), ..Default::default() };
    let mut stalled = Client(narrow.connect_lazy()).runs().watch_run(request).await.unwrap().into_inner();
    let run = client.ended(&name).await;
    let mut rows = 0;
    while let Some(message) = stalled.message().await.unwrap() {
        if let Some(pb::watch_run_response::News::Rows(block)) = message.news {
            rows += block.rows.len() as i64;
        }
    }
    assert_eq!(rows, run.tables.iter().map(|table| table.row_count).sum::<i64>());
}
