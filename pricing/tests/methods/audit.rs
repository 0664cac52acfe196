//! What a run checks, and that it fails when its numbers are not Newton's.

use headroom_grid::Network;
use headroom_pricing::{Error, METHODS, Model, Output, ShardId, Study};
use headroom_synthetic::{Shape, region, shaped};
use serde_json::{Value, json};

use crate::support::*;

fn cases(results: &Results, scenario: &str) -> Vec<String> {
    let rows = results.0.table("audit").unwrap().rows.iter().filter(|row| row[1].text() == scenario);
    rows.map(|row| row[0].text().into()).collect()
}

/// The first cell of the row with the largest magnitude in a column, and another cell of it.
fn largest(results: &Results, [table, column, other]: [&str; 3]) -> [String; 2] {
    let table = results.0.table(table).unwrap();
    let size = |row: &usize| table.number_at(*row, column).unwrap().abs();
    let row = (0..table.rows.len()).rev().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap();
    [0, table.column(other).unwrap()].map(|column| table.rows[row][column].text().into())
}

fn with_profiles(network: &Network) -> Model {
    Model::new(network.clone()).unwrap().with_profiles(Some(headroom_synthetic::profiles(1, 2, 3_600)))
}

#[test]
fn it_takes_the_cases_behind_the_largest_figures_in_each_scenario() {
    for network in regions() {
        let results = run(&network, "edcm", json!({}), json!({}));
        for (scenario, prefix, charge) in [("peak", "", "charge_1"), ("offpeak", "offpeak_", "charge_2")] {
            let cases = cases(&results, scenario);
            let [_, outage] =
                largest(&results, ["branches", &format!("{prefix}security_factor"), &format!("{prefix}worst_outage")]);
            assert!(cases.contains(&format!("outage {outage}")) && cases.len() >= 5, "{cases:?}");
            let sizes = [charge, "charge_1_local", "charge_1_remote"]
                .map(|column| largest(&results, ["charges", column, "kind"]));
            assert!(sizes.iter().any(|[bus, kind]| cases.contains(&format!("step {bus} {kind}"))), "{cases:?}");
        }
        assert!(results.notice("audit").contains("Cases solved again by plain Newton: 10."));
    }
}

#[test]
fn it_takes_the_outage_behind_the_largest_term() {
    let (model, mut study) = (Model::new(region(3, 200)).unwrap(), Study::new("lric", json!({}), json!({})).unwrap());
    study.ask(json!({ "explain": { "branch_count": 1 } }), false).unwrap();
    let mut results = Results(study.run(&model).unwrap());
    let terms = results.0.tables.iter_mut().find(|table| table.name == "terms").unwrap();
    let column = terms.column("worst_outage").unwrap();
    terms.rows.retain(|row| !row[column].text().is_empty());
    let [_, outage] = largest(&results, ["terms", "charge", "worst_outage"]);
    assert!(cases(&results, "peak").contains(&format!("outage {outage}")));
}

#[test]
fn it_checks_six_cases_at_least_and_more_as_the_run_grows() {
    let count = |buses: usize| cases(&run(&region(1, buses), "contingency", json!({}), json!({})), "peak").len();
    assert!(count(30) == 6 && count(2_000) > 6);
}

#[test]
fn every_method_passes_on_all_its_cases_and_can_go_without() {
    let mut network = region(2, 30);
    network.buses.iter_mut().skip(15).for_each(|bus| bus.zone = "Z2".into());
    let classes =
        ["domestic", "commercial", "industrial"].map(|name| json!({ "customer_class": name, "elasticity": -0.2 }));
    for (about, flow) in
        METHODS.iter().filter(|about| about.name != "contract-path").flat_map(|about| [(about, "ac"), (about, "dc")])
    {
        let with = |audit: &str| {
            let parameters = json!({ "audit": audit, "flow": flow, "classes": classes });
            try_model(&with_profiles(&network), about.name, json!({}), parameters)
        };
        // A few methods need reactive power.
        let Ok(none) = with("none").inspect_err(|error| assert_eq!(flow, "dc", "{}: {error}", about.name)) else {
            continue;
        };
        assert!(none.0.table("audit").is_none() && !none.notice("no_audit").is_empty(), "{}", about.name);
        let [sample, all] = ["sample", "all"].map(|audit| with(audit).unwrap());
        let [sampled, checked] = [&sample, &all].map(|results| results.column("audit", "flow_error_mva"));
        let has_cases = !["drm", "postage-stamp", "tracing"].contains(&about.name);
        assert!(sampled.len() >= 6 * usize::from(has_cases) && checked.len() >= sampled.len(), "{}", about.name);
        assert!(checked.iter().all(|&error_mva| error_mva < 2e-6), "{}", about.name);
        assert!(none.0.tables.iter().all(|table| all.0.table(&table.name) == Some(table)), "{}", about.name);
    }
}

#[test]
fn runs_inside_a_sweep_or_a_search_for_sites_are_audited() {
    let model = Model::new(region(2, 30)).unwrap();
    for (question, scenario) in [
        (json!({ "sweep": { "over": "load", "values": [0.8] } }), "offpeak at load 0.8"),
        (json!({ "site": { "size_mw": 2.0, "buses": ["B5"] } }), "peak with the newcomer at B5"),
    ] {
        let mut study = Study::new("edcm", json!({}), json!({})).unwrap();
        study.ask(question, false).unwrap();
        assert!(!cases(&Results(study.run(&model).unwrap()), scenario).is_empty(), "{scenario}");
    }
}

/// Runs one stage on a network with a little more load, as a solver with a fault might.
fn with_a_wrong_stage(network: &Network, (method, options): (&str, Value), wrong: &str) -> Result<Output, Error> {
    let mut heavier = network.clone();
    heavier.loads.iter_mut().for_each(|load| load.p_mw *= 1.05);
    let (models, study) = ([network, &heavier].map(with_profiles), Study::new(method, options, json!({}))?);
    let (mut kept, mut last) = (Vec::<(&str, Vec<Vec<u8>>)>::new(), Output::default());
    for stage in study.plan(&models[0])? {
        let needed = kept.iter().filter(|(name, _)| stage.needs.contains(name));
        let earlier: Vec<_> =
            needed.map(|(name, shards)| (*name, shards.iter().map(Vec::as_slice).collect())).collect();
        assert_eq!(stage.shards, 1);
        let id = ShardId { stage: stage.name, index: 0, count: 1 };
        last = study.run_shard(&models[usize::from(stage.name == wrong)], id, &earlier, &())?;
        kept.push((stage.name, vec![last.kept.clone()]));
    }
    Ok(last)
}

#[test]
fn a_run_whose_numbers_are_not_newtons_fails_and_names_the_case() {
    for (method, stage, case) in [
        ("contingency", "outages", "outage"),
        ("edcm", "outages", "outage"),
        ("edcm", "recovery", "step"),
        ("edcm", "charges", "step"),
        ("interruptible", "terms", "step"),
        ("fcp", "outages", "outage"),
        ("mva-mile", "usage", "step"),
        ("flow", "periods", "period"),
    ] {
        let network = region(4, 60);
        assert!(with_a_wrong_stage(&network, (method, json!({})), "none").unwrap().table("audit").is_some());
        let error = with_a_wrong_stage(&network, (method, json!({})), stage).err().map(|error| error.to_string());
        let is_named =
            |error: &String| error.contains(&format!("at the case \"{case} ")) && error.contains("--solver newton");
        assert!(error.as_ref().is_some_and(is_named), "{method} {stage}: {error:?}");
    }
}

#[test]
fn both_solvers_give_the_same_charges_on_every_shape_with_the_same_bytes_on_any_threads() {
    for (seed, shape) in (500..).zip(Shape::ALL) {
        let network = shaped(shape, seed, 90);
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| run(&network, "edcm", json!({}), json!({})))
        });
        assert!(one.0 == two.0 && one.0 == five.0, "{shape:?}");
        let newton = run(&network, "edcm", json!({}), json!({ "solver": "newton", "audit": "none" }));
        for column in ["charge_1", "charge_2"] {
            for (fast, newton) in one.column("charges", column).into_iter().zip(newton.column("charges", column)) {
                assert_near(fast, newton, 1e-5 + 1e-5 * newton.abs());
            }
        }
    }
}
