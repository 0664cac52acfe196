//! `edcm`, on DC cases small enough to work from the formulas. The step is 100 kW.

use headroom_grid::Network;
use headroom_pricing::Cell;
use serde_json::json;

use crate::support::*;

const COST: f64 = 1e6;

/// L1 is the only priced branch. Its charge at bus 2 has ΔF alone if filtered, and SF × ΔF if not.
fn assert_filtered(
    network: &Network,
    reason: &str,
    [worst, factor, change, rating]: [f64; 4],
    relaxed: serde_json::Value,
) {
    let charge = |change: f64| (value(COST, worst + change, rating) - value(COST, worst, rating)) / 100.0;
    let filtered = run(network, "edcm", json!({ "cap": false }), dc());
    assert_same(filtered.branch("L1", "worst_flow_mva"), worst);
    assert_same(filtered.branch("L1", "security_factor"), factor);
    assert_eq!(filtered.cell("branches", &["L1"], "filter").text(), reason);
    assert_same(filtered.demand("2", "charge_1"), charge(change));
    // Relaxing this filter alone is enough to undo it, so no other applies.
    for options in [json!({ "cap": false, "filter": false }), json!({ "cap": false, "thresholds": relaxed })] {
        let plain = run(network, "edcm", options, dc());
        assert_eq!(plain.cell("branches", &["L1"], "filter"), &Cell::Blank);
        assert_same(plain.demand("2", "charge_1"), charge(factor * change));
    }
}

#[test]
fn a_low_flow_is_filtered() {
    let network = network(&[(1, 2, 0.1, 1.0, COST), (1, 2, 0.1, 1.0, 0.0)], &[(2, 0.6)]);
    assert_filtered(&network, "low flow", [0.6, 2.0, 0.05, 1.0], json!({ "min_flow_mva": 0.1 }));
}

#[test]
fn a_high_security_factor_is_filtered() {
    let network = network(&[(1, 2, 1.9, 40.0, COST), (1, 2, 0.1, 40.0, 0.0)], &[(2, 20.0)]);
    assert_filtered(&network, "high security factor", [20.0, 20.0, 0.005, 40.0], json!({ "max_security_factor": 21 }));
}

/// Susceptances of 10, -7 and 1 in parallel give L1 2.5 times any load, and 10/3 times with L3 out.
#[test]
fn a_large_change_of_flow_is_filtered() {
    let network =
        network(&[(1, 2, 0.1, 60.0, COST), (1, 2, -1.0 / 7.0, 60.0, 0.0), (1, 2, 1.0, 60.0, 0.0)], &[(2, 12.0)]);
    assert_filtered(&network, "large change", [40.0, 4.0 / 3.0, 0.25, 60.0], json!({ "max_change_steps": 3 }));
}

#[test]
fn a_branch_recovers_no_more_than_its_annual_cost() {
    let network = network(&[(1, 2, 0.1, 45.0, COST)], &[(2, 40.0)]);
    let annual_cost = annuity_and_exponent().0 * COST;
    let uncapped = (value(COST, 40.1, 45.0) - value(COST, 40.0, 45.0)) / 100.0;
    assert!(uncapped * 40e3 > 3.0 * annual_cost);
    assert_same(run(&network, "edcm", json!({ "cap": false }), dc()).demand("2", "charge_1"), uncapped);
    let capped = run(&network, "edcm", json!({}), dc());
    assert_same(capped.demand("2", "charge_1"), annual_cost / 40e3);
    assert_same(capped.branch("L1", "recovery_factor"), annual_cost / (uncapped * 40e3));
    assert_same(capped.branch("L1", "years_to_reinforcement"), (45.0f64 / 40.0).ln() / 1.01f64.ln());
}

/// The branch exports 10 MW at peak and 22 MW off-peak, against an off-peak rating of 50.
#[test]
fn the_scenario_with_the_larger_cost_drives_a_branch() {
    let mut network = network(&[(1, 2, 0.1, 60.0, COST)], &[(2, 20.0)]);
    network.generators.push(generator(2, 30.0, 0.0));
    network.branches[0].offpeak_rating_mva = Some(50.0);
    let results = run(&network, "edcm", json!({}), dc());
    let generation = |column| results.number("charges", &["2", "generation"], column);
    assert_same(generation("charge_2"), (value(COST, 22.1, 50.0) - value(COST, 22.0, 50.0)) / 100.0);
    assert_eq!([generation("charge_1"), results.demand("2", "charge_1"), results.demand("2", "charge_2")], [0.0; 3]);
    // Demand's credit off-peak is not paid, but counts against what the branch recovers.
    assert_same(results.branch("L1", "recovery"), generation("charge_2") * (30e3 - 8e3));
}

#[test]
fn local_charges_come_from_branches_whose_lower_end_has_the_buss_voltage() {
    let mut network = network(&[(1, 2, 0.1, 40.0, COST), (2, 3, 0.1, 30.0, COST)], &[(3, 10.0)]);
    network.buses[2].kv = 33.0;
    let results = run(&network, "edcm", json!({}), dc());
    let term = |rating| (value(COST, 10.1, rating) - value(COST, 10.0, rating)) / 100.0;
    assert_same(results.demand("3", "charge_1_local"), term(30.0));
    assert_same(results.demand("3", "charge_1_remote"), term(40.0));
    assert_eq!(results.demand("2", "charge_1_remote"), 0.0);
}

#[test]
fn what_is_not_priced_says_why() {
    let mut network = network(&[(1, 2, 0.1, 40.0, COST); 5], &[(2, 10.0)]);
    network.branches[1].cost = None;
    network.branches[2].rating_mva = None;
    network.branches[3].sole_use = true;
    network.branches[4].out_of_service = true;
    let results = run(&network, "edcm", json!({}), json!({}));
    let reasons = ["L1", "L2", "L3", "L4", "L5"].map(|id| results.cell("branches", &[id], "not_priced").text());
    assert_eq!(reasons, ["", "no cost", "no rating", "sole use", "out of service"]);
    assert!(results.notice("unpriced_branches").starts_with("4 of 5"));
    network.branches[0].cost = Some(0.0);
    assert!(try_run(&network, "edcm", json!({}), json!({})).unwrap_err().to_string().starts_with("nothing to price"));
}

#[test]
fn a_step_with_no_solution_leaves_its_row_blank_and_says_so() {
    let network = network(&[(1, 2, 0.01, 900.0, COST), (2, 3, 1.0, 40.0, COST)], &[(3, 10.0)]);
    let results = run(&network, "edcm", json!({}), json!({ "step_mw": 60 }));
    assert_eq!(results.cell("charges", &["3", "demand"], "charge_1"), &Cell::Blank);
    assert!(results.demand("2", "charge_1") > 0.0);
    assert!(results.notice("unsolved_steps").ends_with("3 demand"));
}

#[test]
fn a_charge_too_large_to_compute_is_an_error() {
    let network = network(&[(1, 2, 0.1, 1.0, COST)], &[(2, 40.0)]);
    let error = try_run(&network, "edcm", json!({}), json!({ "growth": 1e-5 })).unwrap_err();
    assert!(error.to_string().contains("too large to compute"), "{error}");
}

#[test]
fn a_flow_that_is_at_a_threshold_is_not_past_it_however_its_loads_round() {
    let charge = |loads_mw: &[f64]| {
        let loads: Vec<_> = loads_mw.iter().map(|&p_mw| (2, p_mw)).collect();
        run(&network(&[(1, 2, 0.1, 1.2, 1e6); 2], &loads), "edcm", json!({ "cap": false }), dc())
            .demand("2", "charge_1")
    };
    // Each line carries 0.5 MW, which is the filter's own figure.
    for loads_mw in [&[1.0][..], &[0.7, 0.2, 0.1], &[0.1; 10]] {
        assert_same(charge(loads_mw), 2.0 * (value(1e6, 1.1, 1.2) - value(1e6, 1.0, 1.2)) / 100.0);
    }
}
