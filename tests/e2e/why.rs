//! Comparing runs: their bills, the causes of each movement, and published prices.

use rand::{Rng, SeedableRng};
use serde_json::Value;

use crate::site_tariffs::{edit, pennies};
use crate::support::*;

const CAUSES: [&str; 5] = ["demand", "generation", "network", "costs", "parameters"];

fn rows<'a>(answer: &'a Value, table: &str) -> &'a Vec<Value> {
    answer[table].as_array().unwrap()
}

/// Checks that each site's parts are its change, and gives the causes that have any part.
fn causes_with_parts(answer: &Value) -> Vec<&'static str> {
    assert_eq!(rows(answer, "causes").len(), rows(answer, "comparison").len());
    for row in rows(answer, "causes") {
        let compared = rows(answer, "comparison").iter().find(|other| other["site"] == row["site"]).unwrap();
        assert_eq!(CAUSES.map(|cause| pennies(&row[cause])).iter().sum::<i64>(), pennies(&compared["change"]), "{row}");
        assert_eq!((&row["change"], pennies(&row["other"])), (&compared["change"], 0));
    }
    for row in rows(answer, "charge_causes") {
        let sum: f64 = CAUSES.map(|cause| row[cause].as_f64().unwrap()).iter().sum();
        assert!((sum - row["change"].as_f64().unwrap()).abs() < 1e-7, "{row}");
    }
    CAUSES.into_iter().filter(|cause| rows(answer, "causes").iter().any(|row| pennies(&row[cause]) != 0)).collect()
}

#[test]
fn each_sites_movement_is_split_among_just_the_causes_that_changed() {
    let edits: [&[(&str, &str, &str)]; 5] = [
        &[("sites", "45000", "52000"), ("levels", "792000", "700000"), ("sites", "Airport,", "Air base,")],
        &[("sites", "24000", "30000"), ("sites", "3900000", "2000000"), ("sites", "Gas engines,", "Turbines,")],
        &[("nodes", "1.84", "4.5"), ("sites", "Quarry,HAW5,0111", "Quarry,DAM5,0011"), ("levels", "1.016", "1.05")],
        &[("operator", "118000000", "20000000"), ("sites", "950000", "50000"), ("levels", "82000000", "99000000")],
        &[("operator", "banded", "split"), ("operator", "261", "200"), ("levels", "2.25", "1.1")],
    ];
    let (desk, mut rng) = (Desk::new(), rand_chacha::ChaCha8Rng::seed_from_u64(17));
    desk.ok("gb-tariffs @/examples/gb-sites");
    for (run, set) in (2..).zip([1, 2, 4, 8, 16, 31, 7, 26, 13]) {
        desk.copy("gb-sites", "t");
        let changed: Vec<_> = (0..5).filter(|cause| set >> cause & 1 == 1).collect();
        for &cause in &changed {
            let skipped = rng.random_range(0..3);
            let chosen = edits[cause].iter().enumerate().filter(|(place, _)| *place != skipped);
            chosen.for_each(|(_, (file, old, new))| edit(&desk, &format!("t/{file}.csv"), old, new));
        }
        desk.ok("gb-tariffs t");
        let answer = desk.json(&format!("compare 1 {run} --why"));
        assert_eq!(causes_with_parts(&answer), Vec::from_iter(changed.iter().map(|&cause| CAUSES[cause])));
        assert!(rows(&answer, "comparison").is_sorted_by_key(|row| -pennies(&row["change"]).abs()));
        let effect = |cause: &str| rows(&answer, "causes").iter().map(|row| pennies(&row[cause]).abs()).sum::<i64>();
        assert!(
            rows(&answer, "input_groups")
                .is_sorted_by_key(|group| group["cause"].as_str().map_or(1, |cause| -effect(cause)))
        );
    }
}

#[test]
fn a_rolling_mean_moves_by_the_causes_of_each_of_its_years() {
    let desk = Desk::new();
    desk.ok("price @/examples/market-town");
    desk.ok("price market-town --change 'scale cost=1.2'");
    desk.ok("price market-town --change 'scale cost=1.2' --change 'scale zone=South load=1.1'");
    for line in [
        "gb-tariffs @/examples/market-town-tariffs 1 2",
        "gb-tariffs market-town-tariffs 2 3",
        "gb-tariffs market-town-tariffs 1 2 3",
    ] {
        desk.ok(line);
    }
    assert_eq!(causes_with_parts(&desk.json("compare 4 5 --why")), ["demand", "costs"]);
    let longer = desk.json("compare 5 6 --why");
    assert_eq!(causes_with_parts(&longer), ["demand", "costs"]);
    let is_listed = |group: &Value| group["cause"] == "costs" && group["input"] == "branch (runs 2 and 1)";
    assert!(rows(&longer, "input_groups").iter().any(is_listed));
    assert_eq!(desk.json("run list").as_array().unwrap().len(), 6);

    // Charges are in proportion to costs, so the mean of the two orders gives costs a fifth of the mean of both demands' charges.
    let answer = desk.json("compare 1 3 --why");
    let (row, compared) = (&answer["causes"][0], &answer["comparison"][0]);
    let [before, after] = ["before", "after"].map(|when| compared[when].as_f64().unwrap());
    assert!((row["costs"].as_f64().unwrap() - 0.2 * (before + after / 1.2) / 2.0).abs() < 1e-9, "{row}");

    desk.ok("tariffs 1 --revenue 2000000");
    desk.ok("tariffs 1 --revenue 3000000");
    let row = desk.json("compare 7 8 --why")["causes"][0].take();
    assert!(row["costs"] == row["change"] && row["change"].as_f64() > Some(1.0), "{row}");

    for runs in ["1", "1 2", "2 1"] {
        desk.ok(&format!("gb-tariffs market-town-tariffs {runs}"));
    }
    for later in [10, 11] {
        assert_eq!(causes_with_parts(&desk.json(&format!("compare 9 {later} --why"))), ["costs"]);
    }
}

#[test]
fn customers_come_and_go_with_their_own_spurs() {
    let desk = Desk::new();
    let spur = |bus: &str, from: &str| {
        format!(
            "--change 'add bus {bus} kv=33' --change 'add branch {bus} from={from} to={bus} kind=line x_pu=0.1 rating_mva=9 cost=5e5'"
        )
    };
    let load = |bus: &str| format!("--change 'add load {bus} bus={bus} p_mw=3'");
    for (site, changes) in [
        ("Old works,OLD", format!("{} {}", spur("OLD", "NORTH33"), load("OLD"))),
        ("Creamery,NEW", format!("{} {} {}", spur("MID", "SOUTH33"), spur("NEW", "MID"), load("NEW"))),
        ("Creamery,BARE", format!("{} --growth 0.02", spur("BARE", "SOUTH33"))),
    ] {
        desk.copy("market-town-tariffs", "t");
        edit(&desk, "t/sites.csv", "Dairy,VILLAGE11", site);
        desk.ok(&format!("price @/examples/market-town --gb-tariffs t {changes}"));
    }
    assert_eq!(causes_with_parts(&desk.json("compare 1 2 --why")), ["demand"]);
    assert_eq!(causes_with_parts(&desk.json("compare 1 3 --why")), ["demand", "network", "parameters"]);
}

#[test]
fn an_order_that_cannot_be_priced_is_left_out_with_a_warning() {
    let desk = Desk::new();
    desk.copy("gb-sites", "t");
    desk.ok("gb-tariffs t");
    // The level's own rate goes with costs, and it has no other until demand gives it a peak.
    edit(&desk, "t/levels.csv", "132kv_hv,0,0,1.019,0.07,0.32,1.45,88", "132kv_hv,50000,9000000,1.019,0.07,0.32,1.45,");
    desk.ok("gb-tariffs t");
    let (printed, said) = desk.both("compare 1 2 --why --json");
    assert!(said.contains("cannot be priced: 1") && said.contains("the later costs alone"), "{said}");
    assert_eq!(causes_with_parts(&serde_json::from_str(&printed).unwrap()), ["costs"]);
}

#[test]
fn published_prices_stand_in_the_place_of_either_run() {
    let desk = Desk::new();
    desk.ok("gb-tariffs @/examples/gb-sites --out schedule.xlsx");
    let own = desk.json("compare schedule.xlsx 1");
    assert_eq!(rows(&own, "agreement").len(), 11);
    assert!(
        rows(&own, "agreement")
            .iter()
            .all(|row| row["equal_count"] == row["matched_count"] && row["run_only_count"] == 0.0)
    );

    let prices = "Node/Zone ID,Local charge 1 £/kVA,Remote charge 1 £/kVA\nash-1,1.84,9\nBIR3,0.5,3.47\nDAM5,1,7\nGUM5,0.1,0\nElsewhere,1,1\n";
    desk.write("prices.csv", prices);
    let [forward, back] = ["compare 1 prices.csv", "compare prices.csv 1"].map(|line| desk.json(line));
    // The run ranks them 3, 2, 4, 1, and the table 4, 2, 3, 1.
    let figures = ["matched_count", "equal_count", "rank_correlation", "published_only_count", "run_only_count"];
    assert_eq!(figures.map(|figure| forward["agreement"][0][figure].as_f64().unwrap()), [4.0, 1.0, 0.8, 1.0, 9.0]);
    assert_eq!([&forward, &back].map(|answer| answer["comparison"][0]["change"].as_f64().unwrap()), [-1.15, 1.15]);
    assert_eq!(forward["unmatched"][0]["id"], "Elsewhere");
    desk.write("prices.csv", format!("{prices}BIR3,0.6,3.47\n"));
    assert!(desk.both("compare 1 prices.csv").1.contains("which are not compared (1): BIR3"));
    desk.write("prices.csv", format!("{prices}IVY3,1e13,0\n"));
    desk.refuses("compare 1 prices.csv", "prices.csv, line 7: its value must be");
    desk.refuses("compare 1 prices.csv --why", "needs two runs");
}
