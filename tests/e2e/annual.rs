//! A year's job: the newest inputs, the mean with earlier years, and what stands once it is published.

use headroom_proto::v1 as pb;
use serde_json::{Value, json};

use crate::support::*;

struct Office {
    desk: Desk,
    db: String,
}

impl Office {
    fn new(database: &Database) -> Self {
        let office = Self { desk: Desk::new(), db: database.url() };
        office.desk.copy("three-bus", "n");
        office
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        self.desk.json(&format!("{line} --db {}", self.db))
    }

    #[track_caller]
    fn refuses(&self, line: &str, expected: &str) {
        self.desk.refuses(&format!("{line} --db {}", self.db), expected);
    }

    /// Uploads the network's next revision.
    fn revise(&self, p_mw: f64) {
        self.desk
            .write("n/loads.csv", format!("id,bus,p_mw,q_mvar,class,profile\nD2,2,{p_mw},0,home,\nD3,3,20,0,home,\n"));
        self.json("network upload n");
    }

    fn spec_of(&self, line: &str) -> Value {
        self.json(line)["spec"].take()
    }
}

fn said(run: &Value, code: &str) -> Option<String> {
    let found = run["notices"].as_array()?.iter().find(|notice| notice["code"] == code)?;
    Some(found["message"].as_str()?.into())
}

fn column(result: &Value, table: &str, column: &str) -> Vec<f64> {
    result["tables"][table].as_array().unwrap().iter().map(|row| row[column].as_f64().unwrap()).collect()
}

async fn a_run_takes_the_newest_revision_or_says_that_it_does_not(database: &Database) {
    let office = Office::new(database);
    office.revise(10.0);
    office.json("scenario create pinned n");
    assert_eq!(said(&office.json("run create pinned"), "newer_revision"), None);
    office.revise(15.0);
    let stale = office.json("run create pinned");
    assert!(said(&stale, "newer_revision").unwrap().contains("n@1, which is no longer the newest: that is n@2"));

    office.json("scenario create moving n --follow-latest");
    office.json("scenario update moving --growth 0.02");
    office.json("schedule create t --scenario pinned --cron '0 2 1 12 *' --time-zone UTC --follow-latest");
    office.revise(18.0);
    let fresh = office.json("price n --growth 0.02");
    for line in ["price --scenario moving", "price --scenario moving --audit none"] {
        let followed = office.json(line);
        assert_eq!(followed["tables"]["charges"], fresh["tables"]["charges"], "{line}");
        assert_eq!(said(&followed["run"], "newer_revision"), None);
    }
    assert_eq!(office.spec_of("schedule run-now t")["network"], fresh["run"]["spec"]["network"]);
    assert_eq!(office.spec_of("run create pinned")["network"], stale["spec"]["network"]);
    office.refuses("scenario update moving n@1", "cannot follow the latest");
    office.json("scenario update moving --no-follow-latest");
    office.revise(19.0);
    assert_eq!(office.spec_of("run create moving")["network"], fresh["run"]["spec"]["network"]);
}

#[test]
fn the_tables_and_profiles_beside_a_network_follow_it_and_a_scenarios_own_stay() {
    let database = Database::sqlite();
    let office = Office::new(&database);
    let lay = |year: f64, outage: &str| {
        office.desk.write("n/classes.csv", format!("class,elasticity\nhome,-0.{year}\n"));
        office.desk.write("n/contingencies.csv", format!("contingency,branch\nC,{outage}\n"));
        office.desk.write("n/profiles.csv", format!("time,shape\n2027-01-01T00:00Z,0.{year}\n2027-01-01T00:30Z,1\n"));
        office
            .desk
            .write("n/loads.csv", "id,bus,p_mw,q_mvar,class,profile\nD2,2,10,0,home,shape\nD3,3,20,0,home,shape\n");
        office.json("network upload n");
    };
    lay(1.0, "L1");
    office.desk.write("own.csv", "class,elasticity\nhome,-0.9\n");
    office.json("scenario create beside n --contingencies --profiles --follow-latest");
    office.json("scenario create own n --classes own.csv --follow-latest");
    lay(2.0, "L2");
    let fresh = office.json("price n --contingencies --profiles")["run"]["spec"].take();
    assert_eq!(fresh["parameters"]["classes"][0]["elasticity"], -0.2);
    assert_eq!(office.spec_of("run create beside"), fresh);
    let own = office.spec_of("run create own");
    assert_eq!((&own["network"], &own["parameters"]["classes"][0]["elasticity"]), (&fresh["network"], &json!(-0.9)));
    std::fs::remove_file(office.desk.path("n/contingencies.csv")).unwrap();
    office.json("network upload n");
    office.refuses("run create beside", "has no contingencies, which the scenario took");
    office.json("scenario create classed n --follow-latest");
    std::fs::remove_file(office.desk.path("n/classes.csv")).unwrap();
    office.json("network upload n");
    office.refuses("run create classed", "has no classes");
}

async fn one_scenario_gives_charges_their_mean_with_published_years_and_tariffs(database: &Database) {
    let (office, mut own_charges) = (Office::new(database), Vec::new());
    office.revise(10.0);
    office.json("scenario create year n --follow-latest --earlier-years 2 --revenue 500000");
    let mut price = |p_mw: f64, line: &str| {
        office.revise(p_mw);
        let result = office.json(line);
        own_charges.push(column(&result, "charges", "charge_1"));
        result
    };
    let first = price(10.0, "price --scenario year");
    assert!(said(&first["run"], "missing_years").unwrap().contains("2 earlier years were asked for, and 0 are"));
    office.json("run publish 1 --year 2026/27");
    price(99.0, "price n");
    office.json("run publish 2 --year 2027/28");
    // The year is priced again by hand, and what stands for it is already a mean.
    price(14.0, "price n");
    office.json("tariffs 1 3 --revenue 500000");
    office.json("run publish 4 --year 2027-28 --supersede");
    let third = price(17.0, "price --scenario year");
    assert!(said(&third["run"], "earlier_years").unwrap().contains("2026/27 (run 1), 2027-28 (run 3)"));
    office.json("run publish 5 --year 2028/29");
    let fourth = price(21.0, "price --scenario year");

    for (result, years) in [(&third, [0, 2, 3]), (&fourth, [2, 3, 4])] {
        for (row, mean) in column(result, "mean_charges", "charge_1").into_iter().enumerate() {
            let expected = years.iter().map(|&year| own_charges[year][row]).sum::<f64>() / 3.0;
            assert!((mean - expected).abs() < 1e-12, "{mean} is not {expected}");
        }
    }
    let by_hand = office.json("tariffs 3 5 6 --revenue 500000");
    assert_eq!(
        (&by_hand["tables"]["tariffs"], &by_hand["tables"]["rates"]),
        (&fourth["tables"]["tariffs"], &fourth["tables"]["rates"])
    );
    assert!(said(&by_hand["run"], "mean_not_taken").is_some());
    assert!(office.json("run verify 6")["difference_count"].is_null());
    office.json("explain 6 2");
    office.refuses("run delete 3", "is used by run");
    office.refuses("run publish 6 --year 2028/29 --supersede", "--before-year 2028/29");
    let again = office.json("price --scenario year --before-year 2028/29");
    assert!(said(&again["run"], "earlier_years").unwrap().ends_with("2026/27 (run 1), 2027-28 (run 3)"));
    let gap = office.json("price --scenario year --before-year 2031/32");
    assert!(said(&gap["run"], "missing_years").unwrap().contains("starts in 2029"));
    office.refuses("scenario create other n --method lric --earlier-years 1", "by edcm, and this run is by lric");
    assert!(!fourth["run"]["notices"].to_string().contains("earlier years were asked for"));
    office.json("run publish 2 --year 2027/28 --supersede");
    let advice = office.json("run publish 6 --year 2031/32")["advisories"].to_string();
    assert!(
        advice.contains("run 3 for 2027-28, and that is not what stands") && advice.contains("stops at 2028/29"),
        "{advice}"
    );
    office.refuses("price n --earlier-years 10", "--earlier-years: must be from 1 to 9");
    assert!(office.json("sweep --scenario year")["run"]["spec"]["mean"].is_null());
}

async fn the_last_run_to_be_published_for_a_year_stands(database: &Database) {
    let office = Office::new(database);
    (0..3).for_each(|_| drop(office.json("price n")));
    let first = office.json("run publish 1 --year 2028/29");
    office.refuses("run publish 2 --year 2028-29", "run 1 is already published for 2028/29");
    office.json("run publish 2 --year 2028-29 --supersede");
    office.json("run publish 3 --year 2029/30");
    let standing = || {
        let listed = office.json("run list --year 2028/2029");
        listed.as_array().unwrap().iter().map(|run| run["standing"] == true).collect::<Vec<_>>()
    };
    assert_eq!(standing(), [true, false]);
    office.refuses("run publish 1 --year 2028/29", "run 2 is already published");
    let again = office.json("run publish 1 --year 2028/29 --supersede");
    assert_eq!(standing(), [false, true]);
    assert_ne!(again["publish_time"], first["publish_time"]);
    assert_eq!(office.json("run publish 1 --year 2028-29"), again);
    let audit = office.json("workspace audit");
    assert_eq!(audit.as_array().unwrap().last().unwrap()["detail"], "2028/29, in place of run 2");
}

#[test]
fn the_audit_log_names_the_local_user() {
    let desk = Desk::new();
    desk.ok("network upload @/examples/three-bus");
    assert!(desk.command("network delete three-bus").env("USER", "Siân").status().unwrap().success());
    let actors: Vec<_> =
        desk.json("workspace audit").as_array().unwrap().iter().map(|event| event["actor"].clone()).collect();
    assert_eq!(actors, [json!(format!("local:{}", whoami::username().unwrap())), json!("local:Siân")]);
}

async fn retention_removes_old_runs_but_for_those_that_a_kept_one_needs(database: &Database) {
    let office = Office::new(database);
    for line in ["price n", "tariffs 1", "run publish 2 --year 2027/28", "price n", "tariffs 3", "price n", "tariffs 5"]
    {
        office.json(line);
    }
    database.execute("UPDATE runs SET end_ms = 1000 WHERE number < 6").await;
    let count = || office.json("run list").as_array().unwrap().len();
    let server = office.desk.service(&format!("serve --db {}", office.db));
    assert!(server.log().contains("listening") && count() == 6);
    office.desk.service(&format!("serve --db {} --retention-days 30", office.db)).logged("old runs were deleted").await;
    let left: Vec<_> = office.json("run list").as_array().unwrap().iter().map(|run| run["name"].clone()).collect();
    assert_eq!(left, [6, 5, 2, 1].map(|number| json!(format!("{PARENT}/runs/{number}"))));
    assert_eq!(office.json("workspace audit").as_array().unwrap().last().unwrap()["actor"], "retention");
    assert_eq!(office.json("network list").as_array().unwrap().len(), 1);
}

#[test]
fn a_table_that_does_not_follow_its_network_is_warned_of() {
    let database = Database::sqlite();
    let office = Office::new(&database);
    office.desk.copy("market-town", "g");
    office.desk.write("last-year.csv", std::fs::read(office.desk.path("g/profiles.csv")).unwrap());
    office.json("scenario create s g --method coincident --profiles last-year.csv --follow-latest");
    assert!(
        said(&office.json("run create s"), "unfollowed_table").unwrap().contains("the scenario's profiles are its own")
    );
    office.json("scenario update s g --profiles");
    assert_eq!(said(&office.json("run create s"), "unfollowed_table"), None);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_update_that_does_not_know_of_the_mean_keeps_it() {
    let desk = Desk::new();
    desk.ok("scenario create s @/examples/three-bus --earlier-years 2 --follow-latest");
    let server = desk.service("serve");
    let mut client = pb::scenario_service_client::ScenarioServiceClient::new(Client::of(&server).0);
    let read = client
        .get_scenario(pb::GetScenarioRequest { name: format!("{PARENT}/scenarios/s") })
        .await
        .unwrap()
        .into_inner();
    let spec = read.spec.clone().map(|spec| pb::RunSpec { mean: None, ..spec });
    let scenario = Some(pb::Scenario { spec, follow_latest: None, ..read.clone() });
    let saved = client.update_scenario(pb::UpdateScenarioRequest { scenario }).await.unwrap().into_inner();
    assert_eq!((saved.spec, saved.follow_latest), (read.spec, Some(true)));
    assert!(desk.json("scenario update s --earlier-years 0")["spec"]["mean"].is_null());
}

on_both_databases!(
    a_run_takes_the_newest_revision_or_says_that_it_does_not,
    one_scenario_gives_charges_their_mean_with_published_years_and_tariffs,
    the_last_run_to_be_published_for_a_year_stands,
    retention_removes_old_runs_but_for_those_that_a_kept_one_needs,
);
