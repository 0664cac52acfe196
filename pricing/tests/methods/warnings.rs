//! Warnings name the worst first, with the figure.

use serde_json::json;

use crate::support::*;

#[test]
fn overloads_and_far_voltages_come_worst_first() {
    let lines = [(1, 2, 1.0, 25.0, 1e6), (1, 3, 1.0, 20.0, 1e6), (1, 4, 1.0, 100.0, 1e6)];
    let network = network(&lines, &[(2, 40.0), (3, 48.0), (4, 10.0)]);
    // On a pure reactance, V² = (1 + √(1 - 4 x² P²)) / 2, and the sending end carries P / V.
    let results = run(&network, "flow", json!({}), json!({}));
    assert!(results.notice("far_voltages").ends_with("peak scenario (2): 3 (0.800 pu), 2 (0.894 pu)"));
    assert!(results.notice("overloaded_branches").ends_with("(2): L2 (300.0%), L1 (178.9%)"));
    assert_eq!(run(&network, "flow", json!({}), dc()).notice("far_voltages"), "");
}

#[test]
fn a_voltage_that_is_far_only_in_some_period_is_named() {
    let mut network = network(&[(1, 2, 1.0, 100.0, 1e6)], &[(2, 10.0)]);
    let mut profiles = headroom_synthetic::profiles(1, 1, 3_600);
    profiles.series.truncate(1);
    profiles.series[0].is_mw = true;
    profiles.series[0].values.fill(10.0);
    profiles.series[0].values[5] = 48.0;
    network.loads[0].profile = profiles.series[0].id.clone();
    let model = headroom_pricing::Model::new(network).unwrap().with_profiles(Some(profiles));
    let notice = try_model(&model, "flow", json!({}), json!({})).unwrap().notice("far_voltages");
    assert!(notice.ends_with("in some period of the profiles (1): 2 (0.800 pu)"), "{notice}");
}

#[test]
fn a_dc_flow_takes_a_branch_with_no_reactance_as_a_closed_switch() {
    let mut network = network(&[(1, 2, 0.1, 50.0, 1e6), (1, 3, 0.3, 50.0, 1e6), (2, 3, 0.0, 50.0, 1e6)], &[(3, 40.0)]);
    network.branches[2].r_pu = 0.02;
    for solver in ["fast", "newton"] {
        let results = run(&network, "contingency", json!({}), json!({ "flow": "dc", "solver": solver }));
        assert_near(results.branch("L3", "flow_mva"), 30.0, 1e-4);
        assert_near(results.branch("L3", "worst_flow_mva"), 40.0, 1e-7);
        assert!(results.notice("no_reactance").ends_with("(1): L3 (r_pu 0.02)"));
    }
}

#[test]
fn an_outage_that_solves_only_at_an_extreme_voltage_is_named() {
    // Behind 1 pu of reactance alone, a capacitor of 0.25 pu lifts its bus to 1 / (1 - 0.25).
    let mut network = network(&[(1, 2, 1.0, 50.0, 1e6), (1, 2, 0.05, 50.0, 1e6)], &[]);
    network.buses[1].shunt_mvar = 25.0;
    for solver in ["fast", "newton"] {
        let notice = run(&network, "contingency", json!({}), json!({ "solver": solver })).notice("extreme_outages");
        assert!(notice.ends_with("(1): L2 (1.333 pu at 2)"), "{notice}");
    }
}
