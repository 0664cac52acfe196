//! A service that is left running: what it costs when idle, how it shares, and what it survives.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use headroom_proto::v1::RunState;
use rand::{Rng, SeedableRng};
use serde_json::json;
use tokio::time::sleep;

use crate::support::*;

/// The seconds until a three-bus run is under way, and until it has ended.
async fn small_run(client: &Client, network: &str) -> (f64, f64) {
    let started = Instant::now();
    let name = client.create(spec(network, "edcm", json!({}))).await;
    client.until(&name, "it starts", |run| run.state() != RunState::Queued).await;
    let start_s = started.elapsed().as_secs_f64();
    assert_eq!(client.ended(&name).await.state(), RunState::Succeeded);
    (start_s, started.elapsed().as_secs_f64())
}

#[tokio::main]
pub(crate) async fn idle(desk: &Desk) {
    const SECONDS: u64 = 30;
    for database in [Some(Database::sqlite()), Postgres::start().map(Database::Postgres)].into_iter().flatten() {
        let server = desk.service(&format!("serve --db {}", database.url()));
        let (client, small) = (Client::of(&server), read_example("three-bus"));
        let network = client.upload("small", small).await;
        sleep(Duration::from_secs(12)).await;
        let before_s = server.cpu_s().unwrap();
        match &database {
            Database::Sqlite(_) => {
                sleep(Duration::from_secs(SECONDS)).await;
                print!("SQLite:");
            }
            Database::Postgres(postgres) => {
                print!("Postgres: {:.1} transactions a second,", postgres.transactions_per_s(SECONDS).await)
            }
        }
        let percent = 100.0 * (server.cpu_s().unwrap() - before_s) / SECONDS as f64;
        println!(" {percent:.2}% of a core; a run then starts in {:.3} s", small_run(&client, &network).await.0);
    }
}

#[tokio::main]
pub(crate) async fn crowded(desk: &Desk) {
    let (server, region) = (desk.service("serve"), crate::chosen(desk, "HEADROOM_BENCH_REGION", 2_200));
    let (client, on) = (Client::of(&server), format!("--server {}", server.address));
    desk.ok(&format!("workspace create other {on}"));
    let _site = desk.spawn(&format!("site {region} --size-mw 5 --workspace other {on}"));
    let is_at_trials = |run: &headroom_proto::v1::Run| done_shards(run, "trials") > 0;
    let site = client.until("workspaces/other/runs/1", "it tries a bus", is_at_trials).await;
    let (network, mut worst) = (client.upload("small", read_example("three-bus")).await, (0.0_f64, 0.0_f64));
    for _ in 0..20 {
        let (start_s, end_s) = small_run(&client, &network).await;
        worst = (worst.0.max(start_s), worst.1.max(end_s));
        sleep(Duration::from_millis(700)).await;
    }
    let cases: i64 = site.stages.iter().map(|stage| stage.case_count).sum();
    let shards: i32 = site.stages.iter().map(|stage| stage.shard_count).sum();
    println!("beside `site` of {cases} power flows in {shards} shards, on one thread,");
    println!("the slowest of 20 three-bus runs starts in {:.3} s, and ends in {:.3} s", worst.0, worst.1);
}

/// Makes one run after another until told to stop, and checks each against the first. Returns how many.
async fn run_all_along(
    fronts: Vec<Client>,
    network: String,
    expected: Vec<headroom_proto::v1::RowBlock>,
    stop: Arc<AtomicBool>,
) -> usize {
    let mut runs = 0;
    while !stop.load(Ordering::Relaxed) {
        let (request_id, mut turns) = (ulid::Ulid::generate().to_string(), 0..);
        let name = loop {
            let front = &fronts[turns.next().unwrap() % fronts.len()];
            match front.try_create(spec(&network, "edcm", json!({})), &request_id).await {
                Ok(run) => break run.name,
                Err(_) => sleep(Duration::from_millis(50)).await,
            }
        };
        let (run, blocks) = watch(fronts.clone(), name).await;
        assert!(run.state() == RunState::Succeeded && blocks == expected, "{} differs: {:?}", run.name, run.error);
        runs += 1;
    }
    runs
}

#[tokio::main]
pub(crate) async fn soak(desk: &Desk) {
    const FAULTS: usize = 200;
    let Some(postgres) = Postgres::start() else { return };
    let addresses = [(); 4].map(|()| format!("127.0.0.1:{}", free_port()));
    let serve = format!("serve --db {} --worker {},{}", postgres.url(), addresses[2], addresses[3]);
    let start =
        |at: usize| desk.service(&format!("{} --listen {}", if at < 2 { &serve } else { "worker" }, addresses[at]));
    // The first front is stopped but never killed, so that its memory has the whole history.
    let mut processes = [0, 1, 2, 3].map(start);
    let fronts = [0, 1].map(|at| Client::of(&processes[at]));
    let network = fronts[0].upload("region", headroom_synthetic::region(1, 2_200)).await;
    let mut expected = Vec::new();
    for _ in 0..5 {
        expected = watch(vec![fronts[0].clone()], fronts[0].create(spec(&network, "edcm", json!({}))).await).await.1;
    }
    let (stop, start_mb) = (Arc::<AtomicBool>::default(), processes[0].megabytes("VmRSS").unwrap());
    let clients = [[0, 1], [1, 0]].map(|order| {
        tokio::spawn(run_all_along(
            order.map(|at| fronts[at].clone()).into(),
            network.clone(),
            expected.clone(),
            stop.clone(),
        ))
    });
    let (mut random, mut counts) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), [[0; 2]; 3]);
    for fault in 1..=FAULTS {
        sleep(Duration::from_millis(random.random_range(200..2_000))).await;
        let at = random.random_range(0..5);
        let kills = random.random_bool(if at == 1 { 0.8 } else { 0.5 }) && at > 0;
        // One stop in five outlasts every lease and time-out.
        let pause =
            Duration::from_millis(if random.random_bool(0.2) { 11_000 } else { random.random_range(100..1_500) });
        counts[at / 2][usize::from(kills)] += 1;
        let signal = |name| processes.get(at).map_or_else(|| postgres.signal(name), |process| process.signal(name));
        if !kills {
            signal("STOP");
            sleep(pause).await;
            signal("CONT");
        } else if let Some(process) = processes.get_mut(at) {
            process.signal("KILL");
            process.exit().await;
            *process = start(at);
        } else {
            postgres.crash_and_restart();
        }
        if fault % 50 == 0 {
            println!("after {fault} faults the front has {:.0} MB", processes[0].megabytes("VmRSS").unwrap());
        }
    }
    stop.store(true, Ordering::Relaxed);
    let runs: usize = futures::future::join_all(clients).await.into_iter().map(Result::unwrap).sum();
    for (name, [stops, kills]) in ["fronts", "workers", "Postgres"].into_iter().zip(counts) {
        println!("{name}: {kills} kills and {stops} stops");
    }
    let end_mb = processes[0].megabytes("VmRSS").unwrap();
    println!(
        "{runs} runs, all with the same bytes; the front had {start_mb:.0} MB at the start, and {end_mb:.0} MB at the end"
    );
}
