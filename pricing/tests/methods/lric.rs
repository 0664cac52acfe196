//! `lric`, against Gu's worked examples.

use headroom_grid::Network;
use serde_json::{Value, json};

use crate::support::*;

/// Gu's settings for his three-bus network.
pub(crate) fn gu() -> Value {
    json!({ "flow": "dc", "step_mw": 1, "annuity": 0.0741 })
}

/// Checks a row of his tables, in £/MW/yr: L1, L2, L3, and their total.
pub(crate) fn assert_gus_row(options: &Value, bus: &str, printed: [f64; 4]) {
    for (column, printed) in printed.into_iter().enumerate() {
        let mut network: Network = example("three-bus");
        network.branches.iter_mut().enumerate().for_each(|(at, branch)| branch.sole_use = column < 3 && at != column);
        assert_near(1e3 * run(&network, "lric", options.clone(), gu()).demand(bus, "charge"), printed, 0.1);
    }
}

#[test]
fn gus_security_factor_rows() {
    assert_gus_row(&json!({}), "2", [3019.87, 1108.01, -260.69, 3867.19]);
    assert_gus_row(&json!({}), "3", [1405.06, 2347.17, 460.42, 4212.65]);
    let results = run(&example("three-bus"), "lric", json!({}), gu());
    for (column, printed) in [
        ("flow_mva", [13.33, 16.67, 3.33]),
        ("worst_flow_mva", [30.0, 30.0, 20.0]),
        ("security_factor", [2.25, 1.8, 6.0]),
        ("years_to_reinforcement", [40.75, 40.75, 81.50]),
    ] {
        results
            .column("branches", column)
            .into_iter()
            .zip(printed)
            .for_each(|(ours, printed)| assert_near(ours, printed, 0.005));
    }
}

#[test]
fn a_number_multiplies_every_flow() {
    let network = network(&[(1, 2, 0.1, 60.0, 1e6)], &[(2, 20.0)]);
    let results = run(&network, "lric", json!({ "security": { "multiplier": 2 } }), dc());
    assert_same(results.demand("2", "charge"), (value(1e6, 40.2, 60.0) - value(1e6, 40.0, 60.0)) / 100.0);
}

/// L3 joins two nearly equal loads, so it carries 0.1 MW and its security factor is 203.
#[test]
fn a_nearly_idle_branch_is_warned_of_or_filtered() {
    let network =
        network(&[(1, 2, 0.1, 45.0, 0.0), (1, 3, 0.1, 45.0, 0.0), (2, 3, 0.1, 25.0, 1e6)], &[(2, 20.0), (3, 20.3)]);
    let charge = |change: f64| (value(1e6, 20.3 + change, 25.0) - value(1e6, 20.3, 25.0)) / 100.0;
    let warned = run(&network, "lric", json!({}), dc());
    assert_same(warned.demand("3", "charge"), charge(203.0 * 0.1 / 3.0));
    assert!(warned.notice("distorting_branch").starts_with("branch L3 is nearly idle"));
    let filtered = run(&network, "lric", json!({ "filter": true }), dc());
    assert_same(filtered.demand("3", "charge"), charge(0.1 / 3.0));
    assert_eq!(filtered.notice("distorting_branch"), "");
    assert_eq!(filtered.cell("branches", &["L3"], "filter").text(), "low flow");
}

#[test]
fn parameters_out_of_range_are_refused_by_name() {
    for (name, bad) in [
        ("growth", 0.0),
        ("growth", -0.01),
        ("growth", 1.0),
        ("discount", 6.9),
        ("step_mw", 0.0),
        ("power_factor", 1.1),
        ("life_years", 0.0),
    ] {
        let error = try_run(&example("three-bus"), "lric", json!({}), json!({ name: bad })).unwrap_err().to_string();
        assert!(error.starts_with(name) && error.contains("out of range"), "{error}");
    }
}

#[test]
fn typed_options_give_the_study_that_plain_values_do() {
    use headroom_pricing::options::{LricOptions, SecurityModel};
    use headroom_pricing::{Model, Parameters, Study};
    let (network, mut options, mut parameters) = (example("three-bus"), LricOptions::default(), Parameters::default());
    (options.security, parameters.growth) = (SecurityModel::Multiplier(2.0), 0.016);
    let typed = Study::of(&options, &parameters).unwrap().run(&Model::new(network.clone()).unwrap()).unwrap();
    assert_eq!(
        typed,
        run(&network, "lric", json!({ "security": { "multiplier": 2.0 } }), json!({ "growth": 0.016 })).0
    );
    for annuity in [f64::NAN, 3.0] {
        parameters.annuity = Some(annuity);
        assert!(Study::of(&options, &parameters).is_err());
    }
}
