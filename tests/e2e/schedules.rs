//! Schedules, on a clock that the tests hold.

use chrono::DateTime;
use headroom_server::{Config, Front};
use headroom_store::Store;

use crate::support::*;

/// Years from now, so that the real clock plays no part. British clocks change on 27 March and 30 October.
const YEAR: &str = "2050";

struct Bench<'a> {
    desk: Desk,
    database: &'a Database,
}

impl<'a> Bench<'a> {
    fn new(database: &'a Database, cron: &str) -> Self {
        let bench = Self { desk: Desk::new(), database };
        bench.json("scenario create s @/examples/three-bus");
        bench.json(&format!("schedule create t --scenario s --cron '{cron}' --time-zone Europe/London"));
        bench
    }

    fn json(&self, line: &str) -> serde_json::Value {
        self.desk.json(&format!("{line} --db {}", self.database.url()))
    }

    fn list(&self, line: &str, field: &str) -> Vec<String> {
        self.json(line).as_array().unwrap().iter().map(|item| item[field].as_str().unwrap().into()).collect()
    }

    /// Starts two fronts afresh, shows both this time at once, and says how many runs they made.
    async fn fire_at(&self, time: &str) -> usize {
        let now_ms = DateTime::parse_from_rfc3339(&format!("{YEAR}-{time}:00Z")).unwrap().timestamp_millis();
        let fire = async || {
            let store = Store::open(&self.database.url()).await.unwrap();
            let runs = Front::new(store.clone(), Config::default()).fire_schedules(now_ms).await.unwrap();
            store.close().await;
            runs
        };
        let (one, other) = tokio::join!(fire(), fire());
        one + other
    }

    async fn assert_firings(&self, firings: &[(&str, usize)]) {
        for &(time, runs) in firings {
            assert_eq!(self.fire_at(time).await, runs, "at {time}");
        }
        assert_eq!(
            self.json("run list").as_array().unwrap().len(),
            firings.iter().map(|(_, runs)| runs).sum::<usize>()
        );
    }
}

async fn each_firing_makes_one_run_and_missed_ones_make_one_between_them(database: &Database) {
    let bench = Bench::new(database, "0 2 * * *");
    // The last two are a clock that is set back, and comes to the same firing again.
    let firings = [
        ("01-10T12:00", 1),
        ("01-11T01:59", 0),
        ("01-11T02:00", 1),
        ("01-11T02:01", 0),
        ("01-20T09:00", 1),
        ("01-20T01:00", 0),
        ("01-20T02:00", 0),
    ];
    bench.assert_firings(&firings).await;
    let (schedule, run) = (bench.json("schedule get t"), bench.json("run watch 3"));
    assert_eq!(
        (&schedule["next_time"], &schedule["last_run"]),
        (&format!("{YEAR}-01-21T02:00:00Z").into(), &run["name"])
    );
    assert_eq!((&run["creator"], &run["state"]), (&"schedule:t".into(), &"RUN_STATE_SUCCEEDED".into()));
    bench.desk.refuses(&format!("scenario delete s --db {}", database.url()), "is used by the schedule t");
}

async fn a_time_that_the_clocks_skip_or_repeat_fires_once(database: &Database) {
    let spring = [
        ("03-26T12:00", 1),
        ("03-27T00:45", 0),
        ("03-27T01:00", 1),
        ("03-27T01:30", 0),
        ("03-28T00:29", 0),
        ("03-28T00:30", 1),
    ];
    let autumn = [
        ("10-29T12:00", 1),
        ("10-30T00:30", 1),
        ("10-30T01:10", 0),
        ("10-30T01:30", 0),
        ("10-31T00:30", 0),
        ("10-31T01:30", 1),
    ];
    Bench::new(database, "30 1 * * *").assert_firings(&[spring, autumn].concat()).await;
}

async fn a_firing_made_late_in_the_repeated_hour_is_not_made_again(database: &Database) {
    Bench::new(database, "30 1 * * *")
        .assert_firings(&[("10-29T12:00", 1), ("10-30T01:10", 1), ("10-30T01:30", 0), ("10-31T01:30", 1)])
        .await;
}

async fn a_schedule_is_changed_paused_and_run_by_hand(database: &Database) {
    let bench = Bench::new(database, "0 2 * * *");
    let paused = bench.json("schedule pause t");
    assert!(paused["paused"] == true && paused["next_time"].is_null());
    assert!(bench.json("schedule update t --cron '0 3 * * *'")["next_time"].is_null());
    assert_eq!(bench.fire_at("01-10T12:00").await, 0);
    assert_eq!(bench.json("schedule run-now t")["state"], "RUN_STATE_SUCCEEDED");
    bench.json("schedule resume t");
    assert_eq!(bench.fire_at("01-10T12:00").await, 1);
    bench.json("scenario create other --from s");
    let changed = bench.json("schedule update t --scenario other");
    assert_eq!(
        (&changed["next_time"], &changed["cron"]),
        (&format!("{YEAR}-01-11T03:00:00Z").into(), &"0 3 * * *".into())
    );
    assert_eq!(changed["scenario"], format!("{PARENT}/scenarios/other"));
    bench.desk.refuses(&format!("schedule update t --time-zone Wales --db {}", database.url()), "IANA");
    bench.json("run cancel 2");
    assert_eq!(bench.json("schedule get t")["last_error"], "run 2 was cancelled");
    assert_eq!(bench.list("schedule history t", "outcome"), ["FIRING_OUTCOME_CANCELLED", "FIRING_OUTCOME_SUCCEEDED"]);
    let actions = bench.list("workspace audit", "action");
    assert!(["pause", "update", "run", "resume"].iter().all(|action| actions.contains(&action.to_string())));
}

async fn a_firing_that_is_held_up_or_fails_says_so(database: &Database) {
    let bench = Bench::new(database, "0 2 1 12 *");
    bench.json("scenario update s --change 'scale load=100'");
    let serve = format!("serve --db {} --max-active-runs 1", database.url());
    let idle = bench.desk.service(&format!("{serve} --worker 127.0.0.1:{}", free_port()));
    bench.desk.ok(&format!("run create s --server {}", idle.address));
    database.execute("UPDATE schedules SET next_ms = 1000").await;
    let says = async |text: &str| {
        eventually(text, async || bench.json("schedule get t")["last_error"].as_str()?.contains(text).then_some(()))
            .await;
    };
    says("its limit of 1 runs").await;
    assert_eq!(bench.json("schedule update t --time-zone UTC")["next_time"], "1970-01-01T00:00:01Z");
    bench.json("run cancel 1");
    says("run 2 is waiting, because no worker").await;
    drop(idle);
    let _server = bench.desk.service(&serve);
    says("run 2 failed: ").await;
    assert_eq!(bench.list("schedule history t", "outcome"), ["FIRING_OUTCOME_FAILED", "FIRING_OUTCOME_DELAYED"]);
    assert!(
        bench
            .list("workspace audit", "action")
            .ends_with(&["delay", "update", "cancel", "create", "delay", "misfire"].map(String::from))
    );

    bench.json("scenario update s --clear-changes --follow-latest --change 'remove branch L3'");
    bench.json("network upload @/examples/two-circuit --id three-bus");
    database.execute("UPDATE schedules SET next_ms = 2000").await;
    says("L3").await;
    assert_eq!(bench.list("schedule history t", "outcome")[0], "FIRING_OUTCOME_REFUSED");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_list_or_a_range_of_times_that_the_clocks_skip_fires_once() {
    for cron in ["0,30 1 27 3 *", "10-20 1 27 3 *", "30 1,5 27 3 *"] {
        let database = Database::sqlite();
        let firings = [("01-01T00:00", 1), ("03-27T00:59", 0), ("03-27T01:00", 1), ("03-27T01:30", 0)];
        Bench::new(&database, cron).assert_firings(&firings).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_firing_that_is_paused_while_due_is_recorded_and_one_that_an_older_release_skipped_is_found() {
    let database = Database::sqlite();
    let bench = Bench::new(&database, "0,30 1 28 3 *");
    let next_time = bench.json("schedule get t")["next_time"].take();
    database.execute("UPDATE schedules SET next_ms = 1000").await;
    assert!(bench.json("schedule pause t")["last_error"].as_str().unwrap().contains("was dropped"));
    bench.json("schedule resume t");
    database.execute("UPDATE schedules SET next_ms = next_ms + 31622400000").await;
    let _server = bench.desk.service(&format!("serve --db {}", database.url()));
    eventually("it is put right", async || (bench.json("schedule get t")["next_time"] == next_time).then_some(()))
        .await;
}

on_both_databases!(
    a_schedule_is_changed_paused_and_run_by_hand,
    a_firing_that_is_held_up_or_fails_says_so,
    each_firing_makes_one_run_and_missed_ones_make_one_between_them,
    a_time_that_the_clocks_skip_or_repeat_fires_once,
    a_firing_made_late_in_the_repeated_hour_is_not_made_again,
);

#[tokio::test(flavor = "multi_thread")]
async fn a_server_fires_what_it_missed_and_bad_schedules_are_refused() {
    let database = Database::sqlite();
    let bench = Bench::new(&database, "0 2 1 12 *");
    database.execute("UPDATE schedules SET next_ms = 1000").await;
    let server = bench.desk.service(&format!("serve --db {}", database.url()));
    assert_eq!(Client::of(&server).ended(&format!("{PARENT}/runs/1")).await.creator, "schedule:t");
    for (flags, expected) in [
        ("'* *' --time-zone UTC", "five fields"),
        ("'0 0 30 2 *' --time-zone UTC", "never fires"),
        ("'0 0 * * *' --time-zone Wales", "IANA"),
    ] {
        bench
            .desk
            .refuses(&format!("schedule create u --scenario s --server {} --cron {flags}", server.address), expected);
    }
}
