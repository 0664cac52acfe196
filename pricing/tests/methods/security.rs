//! Gu's methods: `lrmc`, `lric --security contingency`, `interruptible` and `reliability`.

use serde_json::json;

use crate::lric::{assert_gus_row, gu};
use crate::support::*;

#[test]
fn gus_contingency_rows() {
    assert_gus_row(&rule("contingency"), "2", [3019.87, 1918.78, 0.0, 4938.66]);
    assert_gus_row(&rule("contingency"), "3", [1918.78, 2347.17, 460.42, 4726.37]);
}

#[test]
fn gus_interruptible_table() {
    let parameters = json!({ "flow": "dc", "step_mw": 1, "annuity": 0.069 });
    let mut network = example("two-circuit");
    for (p_mw, interruptible, firm, factor) in [
        (10.0, 1.04, 2.48, 8.22),
        (20.0, 49.18, 107.64, 370.88),
        (30.0, 482.54, 1024.64, 3573.5),
        (40.0, 2454.14, 5133.48, 18011.54),
    ] {
        network.loads[0].p_mw = p_mw;
        let results = run(&network, "interruptible", json!({}), parameters.clone());
        assert_near(1e3 * results.demand("2", "charge_interruptible"), interruptible, 0.1);
        assert_near(1e3 * results.demand("2", "charge_firm"), firm, 0.1);
        assert_near(1e3 * run(&network, "lric", json!({}), parameters.clone()).demand("2", "charge"), factor, 0.1);
    }
}

#[test]
fn gus_reliability_figures() {
    let results = run(&example("three-bus"), "reliability", json!({}), json!({ "flow": "dc", "step_mw": 1 }));
    for (branch, years) in [("L1", 47.65), ("L2", 47.65), ("L3", 86.72)] {
        assert_near(results.branch(branch, "years_to_reinforcement"), years, 0.005);
    }
    assert_near(1e3 * results.demand("2", "charge"), 2422.34, 0.1);
    assert_near(1e3 * results.demand("3", "charge"), 2562.98, 0.1);
}

#[test]
fn lric_tends_to_lrmc_as_the_step_shrinks() {
    for (network, flow) in regions().zip(["ac", "dc"].into_iter().cycle()) {
        let limit = run(&network, "lrmc", rule("none"), json!({ "flow": flow })).column("charges", "charge");
        for (step_mw, share) in [(0.1, 0.1), (0.001, 1e-3)] {
            let results = run(&network, "lric", rule("none"), json!({ "flow": flow, "step_mw": step_mw }));
            assert_all_near(&results.column("charges", "charge"), &limit, share);
        }
    }
}

#[test]
fn contingency_is_never_below_factor() {
    for (network, flow) in regions().zip(["ac", "dc"].into_iter().cycle()) {
        let [factor, contingency] = ["factor", "contingency"]
            .map(|word| run(&network, "lric", rule(word), json!({ "flow": flow })).column("charges", "charge"));
        assert!(factor.iter().zip(&contingency).all(|(factor, contingency)| *contingency >= factor - 1e-6));
        assert!(factor.iter().zip(&contingency).any(|(factor, contingency)| *contingency > factor + 1e-3));
    }
}

/// Beside a generator, more shedding can turn a flow round and make it larger.
#[test]
fn more_tolerance_never_shortens_a_horizon_where_there_is_only_demand() {
    for (mut network, flow) in regions().zip(["ac", "dc"].into_iter().cycle()) {
        network.generators.retain(|unit| unit.control == headroom_grid::Control::Slack);
        let horizons = |network: &_| {
            run(network, "reliability", json!({}), json!({ "flow": flow })).column("branches", "years_to_reinforcement")
        };
        let before = horizons(&network);
        network
            .loads
            .iter_mut()
            .for_each(|load| load.tolerable_eens_mwh = load.tolerable_eens_mwh.map(|mwh| 1.5 * mwh));
        let after = horizons(&network);
        assert!(before.iter().zip(&after).all(|(before, after)| *after >= before - 1e-6), "{flow}");
        assert!(after.iter().sum::<f64>() > before.iter().sum());
    }
}

#[test]
fn a_list_of_contingencies_adds_to_single_outages_or_replaces_them() {
    let network = network(&[(1, 2, 0.1, 45.0, 1e6); 3], &[(2, 30.0)]);
    let both = json!([{ "id": "TOWER", "branch": "L1" }, { "id": "TOWER", "branch": "L2" }]);
    for (single_outages, worst_mva) in [(true, [15.0, 15.0, 30.0]), (false, [10.0, 10.0, 30.0])] {
        for method in ["contingency", "edcm", "lric", "lrmc"] {
            let parameters = json!({ "flow": "dc", "contingencies": both, "single_outages": single_outages });
            let results = run(&network, method, json!({}), parameters);
            assert_all_near(&results.column("branches", "worst_flow_mva"), &worst_mva, 1e-9);
            assert_eq!(results.cell("branches", &["L3"], "worst_outage").text(), "TOWER");
        }
    }
}

#[test]
fn a_missing_input_is_named_by_the_plan() {
    let model = headroom_pricing::Model::new(network(&[(1, 2, 0.1, 45.0, 1e6)], &[(2, 30.0)])).unwrap();
    for (method, missing) in [
        ("interruptible", "interruptible_share"),
        ("reliability", "tolerable_eens_mwh"),
        ("coincident", "profiles"),
        ("demand-response", "profiles"),
        ("transport", "length_km"),
        ("contract-path", "path"),
        ("boundary-flow", "zone"),
    ] {
        let study = headroom_pricing::Study::new(method, json!({}), gu());
        let error = study.and_then(|study| study.plan(&model)).err().unwrap().to_string();
        assert!(error.contains(missing), "{method}: {error}");
    }
    assert!(headroom_pricing::Study::new("lrmc", rule("contingency"), gu()).is_err());
}

/// Twin lines to a bus with a generator, and a load that may be shed whole.
fn shedding_beside(x_pu: f64, load_mw: f64, generation_mw: f64) -> headroom_grid::Network {
    let mut network = network(&[(1, 2, x_pu, 45.0, 1e6); 2], &[(2, load_mw)]);
    network.branches.iter_mut().for_each(|line| (line.failures_per_year, line.repair_hours) = (Some(1.0), Some(1.0)));
    network.loads[0].tolerable_eens_mwh = Some(load_mw);
    network.generators.push(generator(2, generation_mw, 0.0));
    network
}

#[test]
fn shedding_that_turns_a_flow_round_relieves_only_by_what_it_makes_it_smaller() {
    for (generation_mw, relief_mw) in [(0.0, 40.0), (10.0, 20.0), (30.0, 0.0)] {
        let mut network = shedding_beside(0.1, 40.0, generation_mw);
        // Then the outage gives the shortest horizon, however much is shed.
        network.branches[0].x_pu = 10.0;
        assert_same(run(&network, "reliability", json!({}), dc()).branch("L1", "tolerable_mva"), relief_mw);
    }
}

#[test]
fn shedding_with_no_solution_is_reported() {
    let results = run(&shedding_beside(1.0, 100.0, 80.0), "reliability", json!({}), json!({}));
    assert!(results.notice("unsolved_shedding").contains("(2): L1, L2"), "{:?}", results.0.notices);
}

#[test]
fn outages_that_tie_are_warned_of_or_charge_mirror_image_buses_alike() {
    // Two ways from bus 1 to a load at bus 4, through the empty buses 2 and 3, and a direct line.
    let lines = [(1, 2), (2, 4), (1, 3), (3, 4), (1, 4)].map(|(from, to)| (from, to, 0.1, 30.0, 1e6));
    let mut network = network(&lines, &[(4, 36.0)]);
    network.branches.iter_mut().for_each(|line| (line.failures_per_year, line.repair_hours) = (Some(1.0), Some(1.0)));
    (network.loads[0].interruptible_share, network.loads[0].tolerable_eens_mwh) = (Some(0.1), Some(1.0));
    for (method, options, column) in [
        ("lric", rule("contingency"), "charge"),
        ("interruptible", json!({}), "charge_firm"),
        ("reliability", json!({}), "charge"),
    ] {
        assert!(!run(&network, method, options.clone(), dc()).notice("tied_outages").is_empty(), "{method}");
        let parameters = json!({ "flow": "dc", "worst_of_ties": true });
        let results = run(&network, method, options.clone(), parameters.clone());
        assert_eq!(results.notice("tied_outages"), "");
        assert_same(results.demand("2", column), results.demand("3", column));
        network.branches.reverse();
        assert_same(run(&network, method, options, parameters).demand("2", column), results.demand("2", column));
    }
}
