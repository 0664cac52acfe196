//! Times the whole `headroom` process on generated networks.
//!
//! `cargo bench` runs every part, and `cargo bench -- scale pool` runs those named.
//! `HEADROOM_BENCH_REGION` and `HEADROOM_BENCH_LARGE` put a network of your own, with its flags, in
//! place of the generated ones of 2,200 and 9,000 buses. `HEADROOM_BENCH_BASELINE` is the path of another
//! release's binary, which the parts `speed` and `site` time in turn with this one.

#[allow(dead_code, unused_imports, unused_macros)]
#[path = "../tests/e2e/support/mod.rs"]
mod support;

mod cim;
mod service;
mod speed;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use support::*;

/// The seconds and the peak MB of one command, by this binary or by another.
fn once(desk: &Desk, line: &str, (binary, db): (Option<&str>, &std::path::Path)) -> (f64, f64) {
    let scratch = Desk::new();
    let mut command = desk.command(&format!("{line} --out '{}'", scratch.path("out").display()));
    if let Some(binary) = binary {
        let own = std::mem::replace(&mut command, Command::new(binary));
        command.args(own.get_args()).current_dir(desk.path("")).env_clear();
    }
    let started = Instant::now();
    let mut child = command.env("HEADROOM_DB", db).stderr(Stdio::null()).spawn().unwrap();
    let status = format!("/proc/{}/status", child.id());
    let peak_kb = move || {
        std::fs::read_to_string(&status).ok()?.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse::<f64>().ok()
    };
    let watcher = std::thread::spawn(move || {
        std::iter::from_fn(peak_kb).inspect(|_| std::thread::sleep(Duration::from_millis(5))).last()
    });
    assert!(child.wait().unwrap().success(), "{line}");
    (started.elapsed().as_secs_f64(), watcher.join().unwrap().unwrap_or(0.0) / 1024.0)
}

/// Those of a command on a new database, by each of some binaries in turn. A short one is the median of five.
fn measure_each(desk: &Desk, line: &str, binaries: &[Option<&str>]) -> Vec<(f64, f64)> {
    let round =
        || binaries.iter().map(|&binary| once(desk, line, (binary, &Desk::new().path("db")))).collect::<Vec<_>>();
    let mut rounds = vec![round()];
    if rounds[0][0].0 < 1.5 {
        rounds.extend((0..4).map(|_| round()));
    }
    let median = |binary: usize| {
        let mut runs: Vec<_> = rounds.iter().map(|round| round[binary]).collect();
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        runs[runs.len() / 2]
    };
    (0..binaries.len()).map(median).collect()
}

/// Prints a measurement, beside an earlier one if there is one.
fn show(desk: &Desk, line: &str, beside: Option<(f64, f64)>) -> (f64, f64) {
    let (seconds, megabytes) = measure_each(desk, line, &[None])[0];
    let ratios = beside.map(|base| format!("{:7.2}x time {:5.1}x memory", seconds / base.0, megabytes / base.1));
    println!("{seconds:8.3} s {megabytes:5.0} MB {:26}  {line}", ratios.unwrap_or_default());
    (seconds, megabytes)
}

fn generated(desk: &Desk, buses: usize) -> String {
    desk.write_network(&format!("region-{buses}"), &headroom_synthetic::region(1, buses));
    format!("region-{buses}")
}

fn chosen(desk: &Desk, variable: &str, buses: usize) -> String {
    std::env::var(variable).unwrap_or_else(|_| generated(desk, buses))
}

fn solvers(desk: &Desk) {
    show(desk, "price @/examples/south-wales", None);
    let line = format!("price {} --threads 1", generated(desk, 500));
    show(desk, &format!("{line} --solver newton"), Some(show(desk, &line, None)));
}

fn scale(desk: &Desk) {
    let small = show(desk, &format!("price {} --threads 1", generated(desk, 2_200)), None);
    show(desk, &format!("price {} --threads 1", generated(desk, 22_000)), Some(small));
}

fn threads(desk: &Desk) {
    let line = format!("price {}", chosen(desk, "HEADROOM_BENCH_LARGE", 9_000));
    show(desk, &format!("{line} --threads 1"), Some(show(desk, &format!("{line} --threads 2"), None)));
}

fn pool(desk: &Desk) {
    let (network, workers) = (chosen(desk, "HEADROOM_BENCH_LARGE", 9_000), [0; 2].map(|_| desk.service("worker")));
    [2, 1].into_iter().fold(None, |beside, count| {
        let flags: String =
            workers[..count].iter().map(|worker| format!(" --worker http://{}", worker.address)).collect();
        let server = desk.service(&format!("serve --db pool-{count}.db{flags}"));
        println!("one-thread workers: {count}");
        Some(show(desk, &format!("price {network} --server {}", server.address), beside))
    });
}

fn methods(desk: &Desk) {
    let (own, given) = (generated(desk, 2_200), chosen(desk, "HEADROOM_BENCH_REGION", 2_200));
    let sensitive =
        ["lric", "lric --security contingency", "lrmc", "icrp", "lrmc-ac", "lrmc-util", "drm", "umist", "fcp"];
    let shared = [
        "postage-stamp",
        "mw-mile",
        "distribution-factors",
        "mva-mile",
        "mw-mvar-mile",
        "tracing",
        "tracing --rule kirschen",
    ];
    let first = &headroom_synthetic::region(1, 2_200).branches[0];
    desk.write("trades.csv", format!("id,from,to,p_mw,path\nA,{},{},5,{}\n", first.from_bus, first.to_bus, first.id));
    // These need columns that only the generated network is sure to have.
    let needy =
        ["interruptible", "reliability", "transport", "boundary-flow", "contract-path --transactions trades.csv"];
    for (network, methods) in [(&given, &[&sensitive[..], &shared].concat()[..]), (&own, &needy)] {
        let edcm = Some(show(desk, &format!("price {network} --threads 1"), None));
        methods
            .iter()
            .for_each(|method| _ = show(desk, &format!("price {network} --threads 1 --method {method}"), edcm));
    }
    let edcm = Some(show(desk, &format!("price {given} --threads 1"), None));
    let rates = "0.005,0.01,0.015,0.02,0.025,0.03,0.035,0.04,0.045,0.05";
    show(desk, &format!("sweep {given} --threads 1 --values {rates}"), edcm);
    let large = chosen(desk, "HEADROOM_BENCH_LARGE", 9_000);
    let flow = Some(show(desk, &format!("flow {large} --threads 1"), None));
    show(desk, &format!("price {large} --threads 1 --method lrmc --security none"), flow);
}

fn write_year(desk: &Desk) {
    let file = std::fs::File::create(desk.path("year.csv")).unwrap();
    headroom_formats::write_profiles(&headroom_synthetic::profiles(1, 365, 1_800), file).unwrap();
}

fn year(desk: &Desk) {
    write_year(desk);
    let mut wales = read_example("south-wales");
    let shapes = ["domestic", "commercial", "industrial"].into_iter().cycle();
    wales.loads.iter_mut().zip(shapes).for_each(|(load, shape)| load.profile = shape.into());
    desk.write_network("wales", &wales);
    for network in ["wales".into(), generated(desk, 2_200)] {
        show(desk, &format!("flow {network} --profiles year.csv"), None);
        show(desk, &format!("price {network} --profiles year.csv --method coincident"), None);
    }
}

#[tokio::main]
async fn clients(desk: &Desk) {
    const CLIENTS: usize = 20;
    const RUNS: usize = 1_000;
    let databases = [("SQLite", Some(Database::sqlite())), ("Postgres", Postgres::start().map(Database::Postgres))];
    for (name, database) in databases.iter().filter_map(|(name, database)| Some((name, database.as_ref()?))) {
        let server = desk.service(&format!("serve --db {}", database.url()));
        let network = Client::of(&server).upload("small", read_example("three-bus")).await;
        let (started, spec) = (Instant::now(), spec(&network, "edcm", serde_json::json!({})));
        let one = async |client: Client| {
            let mut shards = 0;
            for _ in 0..RUNS / CLIENTS {
                let (run, blocks) = watch(vec![client.clone()], client.create(spec.clone()).await).await;
                assert!(
                    run.state() == headroom_proto::v1::RunState::Succeeded
                        && blocks.iter().any(|block| block.table == "charges")
                );
                shards += run.stages.iter().map(|stage| stage.done_shard_count).sum::<i32>();
            }
            shards
        };
        let shards: i32 =
            futures::future::join_all((0..CLIENTS).map(|_| one(Client::of(&server)))).await.into_iter().sum();
        let seconds = started.elapsed().as_secs_f64();
        println!(
            "{name}: {RUNS} runs in {seconds:.1} s: {:.0} runs and {:.0} shards a second",
            RUNS as f64 / seconds,
            f64::from(shards) / seconds
        );
    }
}

fn main() {
    let named: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let parts = [
        ("speed", speed::speed as fn(&Desk)),
        ("site", speed::site),
        ("cim", cim::cim),
        ("solvers", solvers),
        ("methods", methods),
        ("year", year),
        ("clients", clients),
        ("scale", scale),
        ("threads", threads),
        ("pool", pool),
        ("idle", service::idle),
        ("crowded", service::crowded),
        ("soak", service::soak),
    ];
    for (name, part) in parts {
        if named.is_empty() || named.iter().any(|one| one == name) {
            println!("\n{name}");
            part(&Desk::new());
        }
    }
}
