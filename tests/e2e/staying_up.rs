//! A service that is left running: idle, crowded, short of disk, or beside a front that has fallen silent.

use std::time::{Duration, Instant};

use headroom_bridge::options::from_value;
use headroom_proto::v1::{self as pb, RunState};
use serde_json::json;

use crate::support::*;

fn newton(network: &str) -> pb::RunSpec {
    spec(network, "contingency", json!({ "solver": "newton" }))
}

#[tokio::test(flavor = "multi_thread")]
async fn a_front_that_is_silent_inside_a_transaction_holds_up_no_other() {
    let Some(postgres) = Postgres::start() else { return };
    let desk = Desk::new();
    let lost = desk.service(&format!("serve --db {}?application_name=lost", postgres.url()));
    let network = Client::of(&lost).upload("n", headroom_synthetic::region(5, 1_000)).await;
    let long = Client::of(&lost).create(newton(&network)).await;
    let other = desk.service(&format!("serve --db {} --worker 127.0.0.1:{}", postgres.url(), free_port()));
    // Several of its connections queue for the run's row, and the first gets that once it is stopped.
    let (mut holder, mut observer) = (postgres.connect().await, postgres.connect().await);
    sqlx::raw_sql("BEGIN; UPDATE runs SET state = state").execute(&mut holder).await.unwrap();
    for _ in 0..4 {
        let (mut runs, name) = (Client::of(&lost).runs(), long.clone());
        tokio::spawn(async move { runs.cancel_run(pb::CancelRunRequest { name }).await });
    }
    let mut count = async |sql: &'static str| sqlx::query_scalar::<_, i64>(sql).fetch_one(&mut observer).await.unwrap();
    let waiting = "SELECT COUNT(*) FROM pg_stat_activity WHERE application_name = 'lost' AND wait_event_type = 'Lock'";
    eventually("they wait", async || (count(waiting).await >= 4).then_some(())).await;
    lost.signal("STOP");
    sqlx::raw_sql("COMMIT").execute(&mut holder).await.unwrap();
    // This is the time of Postgres's own timers, and not of any work.
    let mut runs = Client::of(&other).runs();
    let cancelling = runs.cancel_run(pb::CancelRunRequest { name: long });
    let cancelled = tokio::time::timeout(Duration::from_secs(15), cancelling).await.expect("the other front goes on");
    assert_eq!(cancelled.unwrap().get_ref().state(), RunState::Cancelled);
    lost.signal("CONT");
    desk.ok(&format!("price @/examples/three-bus --server {}", lost.address));
}

#[tokio::test(flavor = "multi_thread")]
async fn an_idle_server_on_postgres_makes_few_transactions_however_many_workers_it_has() {
    let Some(postgres) = Postgres::start() else { return };
    let desk = Desk::new();
    let workers = ["worker"; 3].map(|line| desk.service(line));
    let addresses = workers.each_ref().map(|worker| worker.address.as_str()).join(",");
    let _server = desk.service(&format!("serve --db {} --worker {addresses}", postgres.url()));
    postgres.transactions_per_s(3).await;
    let rate = postgres.transactions_per_s(10).await;
    assert!(rate < 5.0, "{rate}");
}

#[tokio::test(flavor = "multi_thread")]
async fn an_idle_server_on_sqlite_is_idle() {
    let desk = Desk::new();
    let server = desk.service("serve");
    desk.ok(&format!("price @/examples/three-bus --server {}", server.address));
    let (Some(before_s), started) = (server.cpu_s(), Instant::now()) else { return };
    tokio::time::sleep(Duration::from_secs(10)).await;
    let share = (server.cpu_s().unwrap() - before_s) / started.elapsed().as_secs_f64();
    assert!(share < 0.01, "{share}");
}

async fn a_small_run_passes_lengthy_shards_and_a_large_one_says_why_it_waits(database: &Database) {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --db {}", database.url()));
    let (client, on) = (Client::of(&server), format!("--server {}", server.address));
    let huge = client.upload("huge", headroom_synthetic::region(5, 10_000)).await;
    let first = client.create(newton(&huge)).await;
    client.until(&first, "it starts", |run| run.stages[0].done_case_count > 0).await;
    let second = client.create(newton(&huge)).await;
    client.until(&second, "it says why it waits", |run| run.waiting_reason.contains("the workers are busy")).await;
    desk.ok(&format!("workspace create other {on}"));
    for workspace in ["other", "default"] {
        desk.ok(&format!("price @/examples/three-bus --workspace {workspace} {on}"));
    }
    assert_eq!(done_shards(&client.get(&first).await.unwrap(), "outages"), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_workspace_with_one_run_gets_as_much_as_one_with_many() {
    let desk = Desk::new();
    desk.write_network("region", &headroom_synthetic::region(5, 300));
    let on = ["default", "other"].map(|workspace| format!("--workspace {workspace}"));
    desk.ok("workspace create other");
    let address = format!("127.0.0.1:{}", free_port());
    let server = desk.service(&format!("serve --worker {address}"));
    for (workspace, runs) in on.iter().zip([6, 1]) {
        desk.ok(&format!("scenario create s region --method contingency --solver newton --audit all {workspace}"));
        (0..runs).for_each(|_| drop(desk.ok(&format!("run create s {workspace} --server {}", server.address))));
    }
    let (_worker, client) = (desk.service(&format!("worker --listen {address}")), Client::of(&server));
    let done = |run: pb::Run| run.stages.iter().map(|stage| stage.done_shard_count).sum::<i32>();
    let (alone, mut many) = (done(client.ended("workspaces/other/runs/1").await), Vec::new());
    for number in 1..=6 {
        many.push(done(client.get(&format!("{PARENT}/runs/{number}")).await.unwrap()));
    }
    // In its stages of one shard it can use only one of the three slots.
    assert!(many.iter().sum::<i32>() < 3 * alone && many.iter().all(|&shards| shards > 0), "{alone} {many:?}");
}

#[tokio::test(flavor = "multi_thread")]
async fn site_at_every_bus_of_a_region_is_cut_by_its_work_and_more_is_refused() {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --worker 127.0.0.1:{}", free_port()));
    let client = Client::of(&server);
    let site = async |buses: usize| {
        let network = client.upload("n", headroom_synthetic::region(1, buses)).await;
        let question = Some(from_value(&json!({ "site": { "size_mw": 5.0 } })).unwrap());
        client.try_create(pb::RunSpec { question, ..spec(&network, "edcm", json!({})) }, "").await
    };
    let trials = site(2_200).await.unwrap().stages.into_iter().find(|stage| stage.id == "trials").unwrap();
    assert!(trials.shard_count > 2_000 && trials.case_count > 20_000_000, "{trials:?}");
    let refusal = site(9_000).await.unwrap_err();
    assert!(refusal.code() == tonic::Code::ResourceExhausted && refusal.message().contains("the limit is 100000000"));
    desk.refuses("price @/examples/south-wales --max-power-flows 100", "power flows, and the limit is 100");
}

#[tokio::test(flavor = "multi_thread")]
async fn health_names_a_database_that_does_not_answer() {
    let Some(postgres) = Postgres::start() else { return };
    let desk = Desk::new();
    let server = desk.service(&format!("serve --db {}", postgres.url()));
    let client = Client::of(&server);
    for (signal, is_well) in [("STOP", false), ("CONT", true)] {
        postgres.signal(signal);
        let says = async || {
            (client.is_healthy("").await == is_well && client.is_healthy("database").await == is_well).then_some(())
        };
        eventually(signal, says).await;
        assert!(client.is_healthy("disk").await);
    }
}

/// A limit on the size of files stands for the disk.
const SOFT_LIMIT: &str = "trap '' XFSZ";
const FULL: &str = "the database's disk is full";

#[cfg(target_os = "linux")]
#[tokio::test(flavor = "multi_thread")]
async fn a_full_disk_shows_in_the_run_the_log_and_health_until_there_is_room() {
    let (desk, address) = (Desk::new(), format!("127.0.0.1:{}", free_port()));
    let server = desk.service_after(SOFT_LIMIT, &format!("serve --worker {address}"));
    let client = Client::of(&server);
    let network = client.upload("n", headroom_synthetic::region(5, 1_000)).await;
    let name = client.create(spec(&network, "edcm", json!({}))).await;
    let limit = |bytes: &str| {
        let flags = [format!("--pid={}", server.id()), format!("--fsize={bytes}:")];
        assert!(std::process::Command::new("prlimit").args(flags).status().unwrap().success());
    };
    limit(&(desk.path("headroom.db-wal").metadata().unwrap().len() + 150_000).to_string());
    let _worker = desk.service(&format!("worker --listen {address}"));
    client.until(&name, "the run says so", |run| run.waiting_reason.contains(FULL)).await;
    server.logged(FULL).await;
    eventually("health says so", async || {
        (!client.is_healthy("disk").await && !client.is_healthy("").await).then_some(())
    })
    .await;
    assert!(client.is_healthy("database").await);
    limit("unlimited");
    assert_eq!(client.ended(&name).await.state(), RunState::Succeeded);
    eventually("it is healthy again", async || client.is_healthy("").await.then_some(())).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_result_that_finds_no_room_fails_its_run_with_that_cause() {
    let Some(postgres) = Postgres::start() else { return };
    let (desk, database) = (Desk::new(), Database::Postgres(postgres));
    let server = desk.service(&format!("serve --db {} --max-attempts 2", database.url()));
    let sql = "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
               CREATE TRIGGER refuse BEFORE INSERT ON result_blocks EXECUTE FUNCTION refuse()";
    database.execute(sql).await;
    assert!(!desk.refuses(&format!("flow @/examples/three-bus --server {}", server.address), FULL).contains("front"));
    drop(server);
    desk.refuses(&format!("flow @/examples/three-bus --db {}", database.url()), FULL);
}

async fn a_killed_commands_run_waits_to_be_asked_for(database: &Database) {
    let (desk, db) = (Desk::new(), format!("--db {}", database.url()));
    desk.write_network("region", &headroom_synthetic::region(5, 600));
    desk.ok(&format!("run list {db}"));
    let killed = desk.spawn(&format!("contingency region --solver newton --threads 1 {db}"));
    let get = || desk.command(&format!("run get 1 --json {db}")).output().unwrap().stdout;
    let get = || serde_json::from_slice::<serde_json::Value>(&get()).unwrap_or_default();
    eventually("it starts", async || (get()["state"] == "RUN_STATE_RUNNING").then_some(())).await;
    drop(killed);
    let stages = get()["stages"].take();
    desk.ok(&format!("price @/examples/south-wales {db}"));
    assert_eq!(get()["stages"], stages);
    let is_told = async || desk.both(&format!("run list {db}")).1.contains("`headroom run watch 1`").then_some(());
    eventually("lists say so", is_told).await;
    assert_eq!(desk.json(&format!("run watch 1 {db}"))["state"], "RUN_STATE_SUCCEEDED");
}

async fn a_hidden_run_fills_no_quota_and_blocks_no_deletion(database: &Database) {
    let (desk, db) = (Desk::new(), format!("--db {}", database.url()));
    desk.ok(&format!("price @/examples/three-bus {db}"));
    desk.ok(&format!("tariffs 1 {db}"));
    desk.ok(&format!("scenario create s @/examples/starter {db}"));
    let server = desk.service(&format!("serve {db} --max-active-runs 1 --worker 127.0.0.1:{}", free_port()));
    let _verifying = desk.spawn(&format!("run verify 2 --server {}", server.address));
    let store = headroom_store::Store::open(&database.url()).await.unwrap();
    eventually("it is made", async || (store.active_runs().await.unwrap() == 1).then_some(())).await;
    desk.ok(&format!("run create s --server {}", server.address));
    drop(server);
    for line in ["run delete 2", "run delete 1", "network delete three-bus"] {
        desk.ok(&format!("{line} {db}"));
    }
}

on_both_databases!(
    a_small_run_passes_lengthy_shards_and_a_large_one_says_why_it_waits,
    a_killed_commands_run_waits_to_be_asked_for,
    a_hidden_run_fills_no_quota_and_blocks_no_deletion,
);

#[tokio::test(flavor = "multi_thread")]
async fn metrics_start_at_0_and_count_every_run_once() {
    let (database, desk, address) = (Database::sqlite(), Desk::new(), format!("127.0.0.1:{}", free_port()));
    let (db, worker) = (format!("--db {}", database.url()), format!("127.0.0.1:{}", free_port()));
    desk.ok(&format!("scenario create s @/examples/three-bus {db}"));
    desk.ok(&format!("schedule create t --scenario s --cron '0 2 1 12 *' --time-zone UTC {db}"));
    let server = desk.service(&format!("serve {db} --metrics-listen {address} --worker {worker}"));
    let counts = || {
        let page = http_get(&address, "/metrics");
        let names = [
            "created_total",
            r#"ended_total{state="succeeded"}"#,
            r#"ended_total{state="failed"}"#,
            r#"ended_total{state="cancelled"}"#,
        ];
        names.map(|name| {
            page.lines().find_map(|line| line.strip_prefix(&format!("headroom_runs_{name} "))?.parse::<u32>().ok())
        })
    };
    assert_eq!(counts(), [Some(0); 4]);
    let has_all = async |address: &str, process: &str| {
        let docs = std::fs::read_to_string(in_repository("docs/operations.md")).unwrap();
        let listed = docs.lines().find(|line| line.starts_with(&format!("| {process} |"))).unwrap();
        for name in listed.split('`').skip(1).step_by(2) {
            eventually(name, async || {
                http_get(address, "/metrics").contains(&format!("\nheadroom_{name}")).then_some(())
            })
            .await;
        }
    };
    has_all(&address, "Front").await;
    let (client, spec) = (Client::of(&server), spec(&format!("{PARENT}/networks/three-bus"), "flow", json!({})));
    for _ in 0..2 {
        client.try_create(spec.clone(), "retried").await.unwrap();
    }
    desk.ok(&format!("run cancel 1 --server {}", server.address));
    let workers_address = format!("127.0.0.1:{}", free_port());
    let _worker = desk.service(&format!("worker --listen {worker} --metrics-listen {workers_address}"));
    has_all(&workers_address, "Worker").await;
    database.execute("UPDATE schedules SET next_ms = 1000").await;
    client.ended(&format!("{PARENT}/runs/2")).await;
    desk.ok(&format!("run verify 2 --server {}", server.address));
    assert_eq!(counts(), [2, 1, 0, 1].map(Some));
}
