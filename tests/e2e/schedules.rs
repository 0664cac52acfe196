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

on_both_databases!(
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
