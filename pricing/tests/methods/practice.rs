//! GB practice: `transport`, `drm`, `umist` and `fcp`.

use headroom_grid::Network;
use serde_json::json;

use crate::support::*;

fn with_lengths(mut network: Network, lengths_km: &[f64], slack_mw: f64) -> Network {
    network.branches.iter_mut().zip(lengths_km).for_each(|(branch, &km)| branch.length_km = Some(km));
    network.generators[0].p_mw = Some(slack_mw);
    network
}

#[test]
fn the_three_node_transport_model() {
    let lines = [(1, 2, 0.02, 1e3, 1.0), (1, 3, 0.01, 1e3, 1.0), (2, 3, 0.01, 1e3, 1.0)];
    let mut network = with_lengths(network(&lines, &[(1, 100.0), (2, 50.0), (3, 1000.0)]), &[6.0, 10.0, 26.0], 650.0);
    network.generators.push(generator(2, 845.0, 0.0));
    let results = run(&network, "transport", json!({ "allowed_revenue": 1e6 }), json!({}));
    assert_all_near(&results.column("branches", "p_from_mw"), &[-50.0, 450.0, 550.0], 1e-9);
    assert_same(results.number("summary", &["total_mwkm"], "value"), 19_100.0);
    assert_same(results.demand("3", "marginal_km"), -12.5);
    let paid = |rows: &[(&str, f64)], kind| {
        rows.iter().map(|(bus, mw)| 1e3 * mw * results.number("charges", &[bus, kind], "charge")).sum()
    };
    assert_same(paid(&[("1", 500.0), ("2", 650.0)], "generation"), 0.27e6);
    assert_same(paid(&[("1", 100.0), ("2", 50.0), ("3", 1000.0)], "demand"), 0.73e6);
}

/// A radial network that has his zones' km, with the share and the revenue that give his constant and residual.
#[test]
fn wangs_zonal_tariffs() {
    let lines = [(1, 2, 0.01, 1e3, 1.0), (1, 3, 0.01, 1e3, 1.0)];
    let mut network = with_lengths(network(&lines, &[(3, 100.0)]), &[1127.81, 287.99], 0.0);
    network.generators.push(generator(2, 100.0, 0.0));
    let share = (1127.81 - 239.60) / (1127.81 + 287.99);
    let options =
        json!({ "generation_share": share, "allowed_revenue": 1e5 * (0.01764 * (1127.81 + 287.99) + 3.35 / share) });
    let results = run(&network, "transport", options, json!({}));
    assert_near(results.number("summary", &["constant_km"], "value"), -239.60, 1e-6);
    assert_near(results.number("charges", &["2", "generation"], "locational"), 15.67, 0.005);
    assert_near(results.number("charges", &["2", "generation"], "charge"), 19.02, 0.005);
    assert_near(results.demand("3", "locational"), 9.31, 0.005);
}

#[test]
fn wangs_yardsticks() {
    let level = |id, kv, cost, losses| json!({ "id": id, "kv": kv, "cost": cost, "losses": losses });
    let levels =
        [level("132", 132, 31_646e3, 0.01), level("132/33", 33, 4_129e3, 0.02), level("33", 33, 31_666e3, 0.02)];
    let options = json!({ "levels": levels, "exit_charge": 15, "system_peak_mw": 500 });
    let results = run(&example("starter"), "drm", options, json!({ "annuity": 1 }));
    assert_all_near(&results.column("levels", "yardstick"), &[74.60, 82.55, 143.49], 0.005 / 143.49);
    assert_near(results.demand("BSP132", "charge"), 74.60, 0.005);

    let options = json!({ "levels": [level("all", 132, 14_270.0, 0.0)], "diversity": 1, "system_peak_mw": 1 });
    let class = json!({ "customer_class": "domestic", "coincidence_factor": 0.911, "kwh_per_kw": 3662 });
    let results = run(&example("three-bus"), "drm", options, json!({ "annuity": 1, "classes": [class] }));
    assert_near(results.number("classes", &["domestic"], "p_per_kwh"), 0.355, 5e-4);
}

#[test]
fn umist_puts_each_branch_in_the_scenario_of_its_larger_flow() {
    let mut network = network(&[(1, 2, 0.1, 50.0, 1e6), (2, 3, 0.1, 50.0, 2e6)], &[(2, 40.0), (3, 10.0)]);
    network.generators.push(generator(3, 20.0, 0.0));
    // L1 carries 30 and then 0 MW. L2 exports 10 and then 16 MW, which more demand relieves.
    let results = run(&network, "umist", json!({}), json!({ "annuity": 1 }));
    assert_same(results.demand("3", "charge_peak"), 20.0);
    assert_same(results.demand("3", "charge_offpeak"), -40.0);
    assert_same(results.number("charges", &["3", "generation"], "charge_offpeak"), 40.0);
}

#[test]
fn fcp_spreads_a_reinforcement_over_the_demand_of_the_horizon() {
    let mut network = network(&[(1, 2, 0.1, 45.0, 1e6), (1, 2, 0.1, 90.0, 1e6)], &[(2, 40.0)]);
    network.buses[1].zone = "Town".into();
    // 40 MW × 1.03⁴ is the first to pass 45.
    let results = run(&network, "fcp", json!({}), json!({ "flow": "dc", "growth": 0.03 }));
    assert_same(results.branch("L1", "reinforcement_year"), 4.0);
    assert_eq!(results.cell("branches", &["L2"], "reinforcement_year").number(), None);
    let demand_kw: f64 = (1..=10).map(|year| 40e3 * (1.03f64 / 1.069).powi(year)).sum();
    assert_same(results.demand("2", "charge"), 1e6 / 1.069f64.powi(4) / demand_kw);
}

#[test]
fn fcp_charges_generation_for_what_a_test_generator_overloads() {
    for (rating_mva, overloaded) in [(30.0, 1.0), (45.0, 0.0)] {
        let mut network = network(&[(1, 2, 0.1, rating_mva, 1e6)], &[]);
        network.generators.push(generator(2, 20.0, 0.0));
        let results = run(&network, "fcp", json!({}), json!({ "flow": "dc", "annuity": 0.08 }));
        assert_same(results.number("charges", &["2", "generation"], "charge"), overloaded * 80e3 / 40e3);
    }
}
