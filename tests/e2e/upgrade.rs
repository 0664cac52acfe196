//! Databases that release 0.1.0 wrote: all of each is read back, and its runs are verified.

use serde_json::Value;

use crate::support::*;

const ADVICE: &str = "should be verified";

/// Puts the released database in place of an empty one. Returns what that release read back from it.
async fn restore(database: &Database) -> String {
    let released = |name: &str| in_repository(&format!("tests/released/0.1.0/{name}"));
    let transcript = match database {
        Database::Sqlite(_) => std::fs::copy(released("sqlite.db"), database.url()).map(|_| "sqlite.txt").unwrap(),
        Database::Postgres(_) => {
            let dump = std::fs::read_to_string(released("postgres.sql")).unwrap();
            // A line that starts with a backslash is for `psql` itself.
            let sql: Vec<_> = dump.lines().filter(|line| !line.starts_with('\\')).collect();
            database.execute(sql.join("\n").leak()).await;
            "postgres.txt"
        }
    };
    std::fs::read_to_string(released(transcript)).unwrap()
}

/// A later release may add fields, but not rows.
#[track_caller]
fn assert_holds(now: &Value, then: &Value, path: &str) {
    match (now, then) {
        (_, Value::Object(fields)) => {
            fields.iter().for_each(|(name, then)| assert_holds(&now[name], then, &format!("{path}.{name}")))
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_holds(now, then, path))
        }
        _ => assert_eq!(now, then, "{path}"),
    }
}

async fn all_of_a_released_database_is_read_back(database: &Database) {
    let (desk, transcript, db) = (Desk::new(), restore(database).await, format!("--db {}", database.url()));
    let lines: Vec<_> = transcript.lines().collect();
    assert_eq!(lines.len(), 2 * 18);
    for pair in lines.chunks(2) {
        assert_holds(&desk.json(&format!("{} {db}", pair[0])), &serde_json::from_str(pair[1]).unwrap(), pair[0]);
    }
    // What is downloaded has the hash that it was stored with.
    for (kind, id) in
        [("network", "market-town"), ("network", "starter@1"), ("network", "starter@2"), ("profile", "week")]
    {
        let path = format!("{}{}", id.replace('@', "-"), if kind == "profile" { ".csv" } else { "" });
        desk.ok(&format!("{kind} download {id} --out {path} {db}"));
        let again = desk.json(&format!("{kind} upload {path} --id again {db}"));
        assert_eq!(again["sha256"].as_str().unwrap(), desk.json(&format!("{kind} get {id} {db}"))["sha256"], "{id}");
    }
    desk.refuses(&format!("run delete 5 {db}"), "published");
    let run = desk.json(&format!("price --scenario next-year {db}"));
    assert_eq!(run["run"]["name"], "workspaces/default/runs/7");
    assert!(run["run"]["advisories"].is_null() && run["tables"]["audit"].as_array().unwrap().len() >= 6);
}

async fn a_released_run_is_verified_within_the_tolerances(database: &Database) {
    let (desk, _, db) = (Desk::new(), restore(database).await, format!("--db {}", database.url()));
    for sound in [1, 3, 4, 5] {
        assert!(desk.ok(&format!("run verify {sound} {db}")).contains("gives the same"));
    }
    assert!(desk.json(&format!("run verify 1 {db}"))["tolerated_count"].as_i64() > Some(0));
    assert!(desk.ok(&format!("explain 1 VILLAGE11 {db}")).contains("all other branches"));

    let output = desk.command(&format!("run verify 2 --json {db}")).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    let charges = report["differences"].as_array().unwrap().iter().filter(|one| one["column"] == "charge_1");
    let charges: Vec<_> =
        charges.map(|one| ["stored", "computed"].map(|side| one[side]["number"].as_f64().unwrap())).collect();
    assert!(
        charges.iter().any(|[stored, computed]| (stored - 7.5177).abs() < 1e-4 && (computed - 0.2713).abs() < 1e-4)
    );
    assert!(
        charges
            .iter()
            .map(|[stored, computed]| ((stored - computed).abs() / (1.0 + computed.abs())) as f32)
            .rev()
            .is_sorted()
    );
    desk.refuses(&format!("explain 2 A24 {db}"), "cannot explain them: verify run 2");
}

on_both_databases!(all_of_a_released_database_is_read_back, a_released_run_is_verified_within_the_tolerances);

#[tokio::test]
async fn wherever_a_run_of_the_faulty_solver_is_shown_it_should_be_verified() {
    let database = Database::sqlite();
    let (desk, _, db) = (Desk::new(), restore(&database).await, format!("--db {}", database.url()));
    for command in [
        "run list",
        "run get 1",
        "run watch 1",
        "run results 1",
        "run results 1 --table branches",
        "run results 1 --out out",
        "run publish 1 --year 2028/29",
        "explain 1 VILLAGE11",
        "compare 3 1",
        "report 1 --out own.html",
        "report 3 --baseline 1 --out beside.html",
        "report 1 --out own.xlsx",
        "tariffs 1 --revenue 2000000",
        "run get 5",
        "run get 7",
        "run verify 5",
        "run verify 7",
    ] {
        let (printed, said) = desk.both(&format!("{command} {db}"));
        assert!(said.contains("headroom run verify 1") && !printed.contains(ADVICE), "{command}\n{said}");
    }
    for file in ["own.html", "beside.html", "out/run.json"] {
        assert!(std::fs::read_to_string(desk.path(file)).unwrap().contains(ADVICE), "{file}");
    }
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(desk.path("own.xlsx")).unwrap();
    let notices = calamine::Reader::worksheet_range(&mut workbook, "notices").unwrap();
    assert!(notices[(1, 1)].to_string().contains(ADVICE));

    let run = desk.json(&format!("run get 1 {db}"));
    assert_eq!(run["advisories"][0]["code"], "should_be_verified");
    assert!(!run["notices"].to_string().contains(ADVICE));
    // One was solved by Newton, and the other has no results.
    for sound in [3, 6] {
        assert!(!desk.both(&format!("run get {sound} {db}")).1.contains(ADVICE));
    }
}

#[tokio::test]
async fn within_one_engine_the_last_digit_counts() {
    let database = Database::sqlite();
    let (desk, db) = (Desk::new(), format!("--db {}", database.url()));
    for growth in ["0.01", "0.0100000001"] {
        desk.ok(&format!("price @/examples/starter --growth {growth} {db}"));
    }
    database.execute("UPDATE runs SET spec = (SELECT spec FROM runs WHERE number = 2) WHERE number = 1").await;
    desk.refuses(&format!("run verify 1 {db}"), "differs in");
    database.execute("UPDATE runs SET engine_version = '0.0.9' WHERE number = 1").await;
    assert!(desk.ok(&format!("run verify 1 {db}")).contains("within the tolerances"));
}

#[test]
fn what_moved_out_of_the_worker_is_still_found_there() {
    #[allow(unused_imports)]
    use headroom_worker::{Models, Prepared, build_model, invalid, invalid_fields, options, prepare, sha256_hex, wire};
    assert_eq!(sha256_hex(b"same"), headroom_bridge::sha256_hex(b"same"));
}
