//! Tariffs, explanations, sweeps and siting.

use headroom_grid::Network;
use headroom_pricing::{Cell, Error, METHODS, Model, Study, Table, Yield};
use rand::{Rng, SeedableRng};
use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::support::*;

fn elastic() -> Value {
    let class = |(name, elasticity)| json!({ "customer_class": name, "elasticity": elasticity });
    json!({ "classes": ([("domestic", -0.2), ("commercial", -0.4), ("industrial", -0.8)].map(class)) })
}

fn try_ask(
    network: &Network,
    method: &str,
    parameters: Value,
    question: Value,
    sources: &[Table],
) -> Result<Results, Error> {
    let needs_profiles = ["coincident", "demand-response"].contains(&method);
    let profiles = needs_profiles.then(|| headroom_synthetic::profiles(1, 1, 3_600));
    let mut study = Study::new(method, json!({}), parameters)?;
    study.ask(question, !sources.is_empty())?;
    let sources = sources.iter().cloned().map(Study::source).collect();
    study.run_with(&Model::new(network.clone()).unwrap().with_profiles(profiles), sources, &()).map(Results)
}

fn ask(network: &Network, method: &str, parameters: Value, question: Value) -> Results {
    try_ask(network, method, parameters, question, &[]).unwrap()
}

fn decimal(cell: &Cell) -> Decimal {
    if let Cell::Decimal(amount) = cell { *amount } else { Decimal::ZERO }
}

#[test]
fn every_rule_meets_the_revenue_to_the_penny() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(8);
    for network in regions().filter(|network| network.generators.len() > 1) {
        let charges = [run(&network, "edcm", json!({}), json!({})).0.table("charges").unwrap().clone()];
        for (reconcile, floor, is_apart) in ["adder", "multiplier", "ramsey"]
            .into_iter()
            .flat_map(|rule| [0, 1, 2, 3].map(|bits| (rule, bits & 1 > 0, bits > 1)))
        {
            let revenue = Decimal::new(rng.random_range(100_000_000..9_000_000_000), 2);
            let own = Some(Decimal::new(rng.random_range(1_000..1_000_000), 2))
                .filter(|_| is_apart && reconcile != "multiplier");
            let options = json!({
                "revenue": revenue.to_string(), "generation_revenue": own.map(|own| own.to_string()),
                "reconcile": reconcile, "floor": floor, "generation_elasticity": -0.5,
            });
            let results = try_ask(&network, "edcm", elastic(), json!({ "tariffs": options }), &charges).unwrap();
            let table = results.0.table("tariffs").unwrap();
            let paid = |kind: &str| {
                table
                    .rows
                    .iter()
                    .filter(|row| row[1].text().starts_with(kind))
                    .map(|row| decimal(&row[4]))
                    .sum::<Decimal>()
            };
            assert_eq!(paid(""), revenue, "{options}");
            assert!(own.is_none_or(|own| paid("generation") == own), "{options}");
            for row in table.rows.iter().filter(|row| ["demand", "generation"].contains(&row[1].text())) {
                let [size, tariff, amount] = [2, 3, 4].map(|at| row[at].number().unwrap());
                assert_near(size * tariff, amount, 0.011);
                assert!(!floor || tariff >= 0.0);
            }
        }
    }
}

#[test]
fn a_revenue_that_cannot_be_met_is_refused_with_the_reason() {
    for (options, reason) in [
        (json!({ "revenue": "-5.00", "floor": true }), "floor"),
        (json!({ "revenue": "5.00", "generation_revenue": "1.00" }), "generation"),
        (json!({ "revenue": "5.001" }), "to the penny"),
        (json!({ "revenue": "5.00", "reconcile": "ramsey" }), "class"),
    ] {
        let error = try_ask(&example("three-bus"), "edcm", dc(), json!({ "tariffs": options }), &[]).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn ngeds_super_red_rates() {
    let (network, rows) = (example("two-circuit"), published("nged_south_west_super_red.csv"));
    let mut charges = run(&network, "edcm", json!({}), json!({})).0.table("charges").unwrap().clone();
    assert_eq!(rows.len(), 102);
    for row in rows {
        let number = |column: &str| row[column].parse().unwrap_or(0.0);
        let (local, remote) = (number("local_gbp_kva_yr"), number("remote_gbp_kva_yr"));
        charges.rows[1][2..5].clone_from_slice(&[local + remote, local, remote].map(Cell::Number));
        let question = json!({ "tariffs": { "super_red_hours": number("super_red_hours") } });
        let results = try_ask(&network, "edcm", json!({}), question, &[charges.clone()]).unwrap();
        for (ours, printed) in
            [("gb_super_red_import", "published_import_p_kwh"), ("gb_super_red_export", "published_export_p_kwh")]
        {
            assert_eq!(
                decimal(results.cell("rates", &["2"], ours)),
                row[printed].parse().unwrap_or_default(),
                "{row:?}"
            );
        }
        assert_near(results.number("rates", &["2"], "gb_capacity"), 100.0 * local.max(0.0) / 365.0, 0.005);
    }
}

#[test]
fn a_rolling_mean_uses_the_years_that_have_the_bus() {
    let lines = [(1, 2, 0.1, 45.0, 1e6), (2, 3, 0.1, 45.0, 1e6)];
    let (old, new) = (network(&lines[..1], &[(2, 30.0)]), network(&lines, &[(2, 30.0), (3, 10.0)]));
    let years = [&old, &new].map(|network| run(network, "lric", json!({}), dc()));
    let sources = [0, 1].map(|at| years[at].0.table("charges").unwrap().clone());
    let mean = try_ask(&new, "lric", dc(), json!({ "tariffs": {} }), &sources).unwrap();
    assert_same(mean.demand("2", "charge"), (years[0].demand("2", "charge") + years[1].demand("2", "charge")) / 2.0);
    assert_same(mean.demand("3", "charge"), years[1].demand("3", "charge"));
    assert_eq!(mean.column("charges", "run_count"), [2.0, 2.0, 1.0]);
}

/// The last row of each is summed from the terms that are not listed, and not taken as the remainder.
#[test]
fn an_explanation_adds_up_to_its_charge() {
    for network in regions().take(3) {
        for method in METHODS.iter().filter(|method| method.gives == Yield::Terms).map(|method| method.name) {
            let charges =
                ask(&network, method, elastic(), json!({ "tariffs": {} })).0.table("charges").unwrap().clone();
            let [few, all] = [3, network.branches.len()]
                .map(|count| ask(&network, method, elastic(), json!({ "explain": { "branch_count": count } })));
            for (place, row) in charges.rows.iter().enumerate() {
                for column in charges.charge_columns() {
                    let [few, all] = [&few, &all].map(|results| {
                        let terms = results.0.table("terms").unwrap();
                        let own = (0..terms.rows.len()).filter(|&term| terms.rows[term][..2] == row[..2]);
                        own.map(|term| terms.number_at(term, &column.name).unwrap()).collect::<Vec<_>>()
                    });
                    let (charge, listed) = (charges.number_at(place, &column.name).unwrap(), few.len() - 1);
                    assert_eq!((all.last(), &all[..listed]), (Some(&0.0), &few[..listed]), "{method} {row:?}");
                    assert_near(all.iter().sum(), charge, 1e-8);
                    assert_near(few[listed], all[listed..].iter().sum(), 1e-8);
                }
            }
        }
    }
}

#[test]
fn each_term_follows_from_the_horizons_beside_it() {
    let (network, (annuity, _)) = (headroom_synthetic::region(1, 60), annuity_and_exponent());
    for method in ["lric", "reliability", "edcm"] {
        let results = ask(&network, method, dc(), json!({ "explain": { "branch_count": 2 } }));
        let (terms, mut checked) = (results.0.table("terms").unwrap(), 0);
        for (term, row) in terms.rows.iter().enumerate().filter(|(_, row)| row[1].text() == "demand") {
            let figure = |column: &str| terms.number_at(term, column);
            let (Some(before), Some(after)) = (figure("years_before"), figure("years_after")) else { continue };
            let cost = network.branches.iter().find(|branch| branch.id == row[2].text()).unwrap().cost.unwrap();
            let expected = annuity * cost * (1.069f64.powf(-after) - 1.069f64.powf(-before)) / 100.0;
            let ours = figure("charge").or(figure("charge_1")).unwrap() / figure("recovery_factor").unwrap_or(1.0);
            assert_near(ours, expected, 1e-9 + 1e-6 * expected.abs());
            checked += 1;
        }
        assert!(checked > 60, "{method}");
    }
}

#[test]
fn an_explanation_gives_gus_terms_and_horizons() {
    let explain = || json!({ "explain": { "buses": ["2"] } });
    let results = ask(&example("three-bus"), "lric", crate::lric::gu(), explain());
    assert_all_near(&results.column("terms", "charge")[..3], &[3.01987, 1.10801, -0.26069], 1e-4);
    assert_eq!(results.cell("terms", &["2"], "worst_outage").text(), "L2");
    let results = ask(&example("three-bus"), "reliability", json!({ "flow": "dc", "step_mw": 1 }), explain());
    assert_near(results.number("terms", &["2"], "years_before"), 47.65, 0.005);
    assert_near(results.number("terms", &["2"], "years_after"), 44.36, 0.005);
}

#[test]
fn a_sweep_equals_separate_runs_and_flags_a_perverse_charge() {
    let network = headroom_synthetic::region(2, 60);
    for (method, column) in [("edcm", "charge_1"), ("lric", "charge"), ("lrmc", "charge")] {
        for over in ["growth", "discount"] {
            let swept = ask(&network, method, json!({}), json!({ "sweep": { "over": over, "values": [0.02, 0.05] } }));
            let last: Vec<_> = swept.column("sweep", column).into_iter().skip(1).step_by(2).collect();
            assert_all_near(
                &last,
                &run(&network, method, json!({}), json!({ over: 0.05 })).column("charges", column),
                1e-9,
            );
        }
    }
    // Near its rating a branch's charge is about k / R, and k falls as growth rises.
    for (load, flag) in [(44.0, true), (10.0, false)] {
        let network = crate::support::network(&[(1, 2, 0.1, 45.0, 1e6)], &[(2, load)]);
        let swept = ask(&network, "lric", dc(), json!({ "sweep": { "values": [0.01, 0.02] } }));
        assert_eq!(swept.0.notices.iter().any(|notice| notice.message.contains("falls as growth rises")), flag);
    }
}

#[test]
fn a_site_has_its_charge_when_connected_and_its_room_under_an_outage() {
    let results = ask(&example("three-bus"), "lric", dc(), json!({ "site": { "size_mw": 5 } }));
    let mut connected = example("three-bus");
    connected.loads[0].p_mw += 5.0;
    assert_same(
        results.number("sites", &["2"], "charge"),
        run(&connected, "lric", json!({}), dc()).demand("2", "charge"),
    );
    // With L2 out, L1 carries all 30 MW of its 45.
    assert_near(results.number("sites", &["2"], "capacity_mw"), 15.0, 0.05);
}

#[test]
fn charges_that_were_stored_without_their_quantities_are_billed_as_new_ones_are() {
    let mut network = example("market-town");
    network.loads[0].p_mw = -4.0;
    for (method, added) in [("lrmc-ac", 2), ("icrp", 1), ("interruptible", 1)] {
        let new = ask(&network, method, json!({}), json!({ "tariffs": {} }));
        let mut old = new.0.table("charges").unwrap().clone();
        old.columns.truncate(old.columns.len() - added);
        old.rows.iter_mut().for_each(|row| row.truncate(old.columns.len()));
        let again = try_ask(&network, method, json!({}), json!({ "tariffs": {} }), &[old]).unwrap();
        assert_eq!(again.0.table("tariffs"), new.0.table("tariffs"), "{method}");
        assert!(!again.notice("assumed_sizes").is_empty());
    }
}
