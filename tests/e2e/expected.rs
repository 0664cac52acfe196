//! Results against answers that were computed independently, and against printed flows.

use crate::support::*;

/// How many of the expected rows miss. Flows must agree within `within`; charges within 1e-4 of their size more.
fn misses(ours: &std::path::Path, expected: &str, within: f64) -> (usize, usize) {
    let (ours, expected) = (read_csv(ours), read_csv(expected));
    let keys = ["bus", "kind", "branch"];
    let key = |row: &std::collections::HashMap<String, String>| keys.map(|key| row.get(key).cloned());
    let by_key: std::collections::HashMap<_, _> = ours.iter().map(|row| (key(row), row)).collect();
    let missed = expected.iter().filter(|row| {
        row.iter().filter(|(column, _)| !keys.contains(&column.as_str())).any(|(column, value)| {
            let (value, ours): (f64, f64) = (value.parse().unwrap(), by_key[&key(row)][column].parse().unwrap());
            (ours - value).abs() > within + if column.starts_with("charge") { 1e-4 * value.abs() } else { 0.0 }
        })
    });
    (missed.count(), expected.len())
}

/// Each file of answers, with the command that should give it.
pub(crate) const COMMANDS: [(&str, &str); 7] = [
    ("flow", "flow"),
    ("contingency", "contingency"),
    ("edcm", "price"),
    ("lric", "price --method lric"),
    ("lric-none", "price --method lric --security none"),
    ("lric-contingency", "price --method lric --security contingency"),
    ("lrmc", "price --method lrmc"),
];

#[track_caller]
pub(crate) fn assert_matches(desk: &Desk, command: &str, expected: &str) {
    desk.ok(&format!("{command} --out out"));
    let table = desk.path(if command.starts_with("price") { "out/charges.csv" } else { "out/branches.csv" });
    assert_eq!(misses(&table, expected, 1e-4), (0, read_csv(&table).len()), "{command}");
}

#[test]
fn both_solvers_match_the_independent_answers() {
    let desk = Desk::new();
    for (network, solver) in
        [("south-wales", "fast"), ("south-wales", "newton"), ("ieee30", "fast"), ("ieee30", "newton")]
    {
        for (file, command) in COMMANDS {
            let expected = in_repository(&format!("tests/expected/{network}/{file}.csv"));
            assert_matches(&desk, &format!("{command} @/examples/{network} --solver {solver}"), &expected);
        }
    }
}

#[test]
fn flows_match_those_that_wang_printed() {
    let desk = Desk::new();
    for (network, file) in [("south-wales", "south_wales_transformer_flows"), ("ieee30", "ieee30_flows")] {
        for solver in ["fast", "newton"] {
            desk.ok(&format!("flow @/examples/{network} --solver {solver} --out out"));
            assert_eq!(
                misses(&desk.path("out/branches.csv"), &in_repository(&format!("tests/published/{file}.csv")), 0.03).0,
                0
            );
        }
    }
}

#[test]
fn the_fast_solver_matches_on_large_networks_at_any_number_of_threads() {
    let Some(shared) = shared("") else { return };
    let pegase = format!(
        "'{shared}networks/matpower/case1354pegase.m' --assets '{shared}networks/matpower/case1354pegase_assets.csv'"
    );
    let desk = Desk::new();
    for (name, network, unsolved) in
        [("region-2200", format!("'{shared}networks/region-2200'"), ""), ("case1354pegase", pegase, "76 1755")]
    {
        assert_matches(&desk, &format!("contingency {network}"), &format!("{shared}expected/{name}/contingency.csv"));
        let outages = read_csv(desk.path("out/outages.csv"));
        let found: Vec<_> =
            outages.iter().filter(|row| row["status"] == "unsolved").map(|row| row["outage"].as_str()).collect();
        assert_eq!(found.join(" "), unsolved);
        let price = format!("price {network} --offpeak-load 0.7 --offpeak-generation 0.7");
        assert_matches(&desk, &format!("{price} --threads 1"), &format!("{shared}expected/{name}/edcm.csv"));
        desk.ok(&format!("{price} --threads 3 --out again"));
        assert!(csv_files(desk.path("out")) == csv_files(desk.path("again")));
    }
}
