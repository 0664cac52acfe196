//! Wang's marginal costs.

use headroom_grid::BranchKind;
use serde_json::json;

use crate::support::*;

#[test]
fn wangs_price_tables_and_shares_recovered() {
    for (name, file, annual_cost, shares) in [
        ("south-wales", "south_wales_prices.csv", 11_080e3, [0.545, 0.604]),
        ("ieee30", "ieee30_prices.csv", 13_385e3, [0.406, 0.455]),
    ] {
        let (mut network, twice) = (example(name), json!({ "security": { "multiplier": 2 } }));
        let [icrp, ac] =
            ["icrp", "lrmc-ac"].map(|method| run(&network, method, twice.clone(), json!({ "step_mw": 0.001 })));
        for branch in &mut network.branches {
            branch.cost = branch.cost.map(|cost| cost * if branch.kind == BranchKind::Line { 1.5 } else { 0.5 });
        }
        let util = run(&network, "lrmc-util", rule("lookup"), json!({ "step_mw": 0.001, "growth": 0.016 }));
        for (printed, results, column, within) in [
            ("lrmc_dc_p", &icrp, "charge_p", 0.015),
            ("lrmc_ac_p", &ac, "charge_p", 0.015),
            ("lrmc_ac_q", &ac, "charge_q", 0.015),
            ("lrmc_util_p", &util, "charge_p", 0.07),
            ("lrmc_util_q", &util, "charge_q", 0.07),
        ] {
            let rows = published(file);
            let misses = rows
                .iter()
                .map(|row| (results.demand(&row["bus"], column) - row[printed].parse::<f64>().unwrap()).abs());
            let worst = misses.fold(0.0, f64::max);
            println!("{name} {printed}: {} prices, within {worst:.4}", rows.len());
            assert!(worst <= within && !rows.is_empty(), "{name} {printed}: {worst}");
        }
        for (results, share) in [&icrp, &ac].into_iter().zip(shares) {
            assert_near(results.number("summary", &["annual_cost"], "value"), annual_cost, 500.0);
            assert_near(results.number("summary", &["share_recovered"], "value"), share, 5e-4);
        }
    }
}

/// Wang's figures are the branch's cost divided between P and Q. Scaling the flow up divides it the same way.
#[test]
fn a_flow_divides_its_cost_by_arc_or_by_perpendicular() {
    for (power_factor, split, printed) in [
        (0.98, "arc", [100.0, 2.0]),
        (0.95, "arc", [100.0, 5.0]),
        (0.98, "perpendicular", [98.0, 4.0]),
        (0.95, "perpendicular", [95.0, 10.0]),
    ] {
        let mut network = network(&[(1, 2, 1e-4, 20.0, 200e3)], &[(2, 10.0)]);
        let tangent = f64::acos(power_factor).tan();
        network.loads[0].q_mvar = 10.0 * tangent;
        let results = run(&network, "lrmc-ac", json!({ "split": split }), json!({ "annuity": 1, "step_mw": 0.001 }));
        let [p, q] = ["charge_p", "charge_q"].map(|column| results.demand("2", column));
        // The arc's reactive price is that of |S| - |P| for a step of 1 + j1, which is sin θ + cos θ - 1 of the unit cost.
        let reactive = match split {
            "arc" => q / (power_factor * (1.0 + tangent) - 1.0) * (10.0 / power_factor - 10.0),
            _ => q * 10.0 * tangent,
        };
        assert_near(10.0 * p, printed[0], 0.5);
        assert_near(reactive, printed[1], 0.5);
    }
}

#[test]
fn the_look_up_table_goes_by_utilisation() {
    for (p_mw, factor) in [
        (40.0, 2.0),
        (50.0, 1.5),
        (70.0, 4.0 / 3.0),
        (75.0, 1.25),
        (79.0, 1.2),
        (81.0, 7.0 / 6.0),
        (83.0, 8.0 / 7.0),
        (90.0, 1.0),
    ] {
        let results = run(&network(&[(1, 2, 0.1, 100.0, 1e6)], &[(2, p_mw)]), "icrp", rule("lookup"), dc());
        assert_same(results.demand("2", "charge_p"), annuity_and_exponent().0 * 10.0 * factor);
    }
}

#[test]
fn real_utilisation_prices_the_change_of_value() {
    let mut network = network(&[(1, 2, 1e-6, 45.0, 1e6)], &[(2, 30.0)]);
    network.loads[0].q_mvar = 10.0;
    let results = run(&network, "lrmc-util", json!({ "utilisation": "real" }), json!({}));
    let worth = |flow: f64| value(1e6, flow, 45.0) / 100.0;
    let real = worth(30.1) - worth(30.0);
    assert_near(results.demand("2", "charge_p"), real, 1e-4);
    assert_near(results.demand("2", "charge_q"), worth(30.1f64.hypot(10.1)) - worth(30f64.hypot(10.0)) - real, 1e-4);
}

#[test]
fn generators_that_hold_one_busbar_share_its_mvar_across_a_switch() {
    use headroom_grid::{Control, Generator};
    let mut network = network(&[(1, 2, 0.1, 45.0, 1e6), (2, 3, 0.0, 45.0, 0.0)], &[(2, 30.0)]);
    network.loads[0].q_mvar = 12.0;
    network.generators.extend([2, 3].map(|bus| Generator {
        control: Control::Voltage,
        v_pu: Some(1.0),
        ..generator(bus, 5.0, 0.0)
    }));
    let results = run(&network, "lrmc-ac", json!({}), json!({}));
    let [near, far] = ["2", "3"].map(|bus| results.number("charges", &[bus, "generation"], "net_kvar"));
    assert_same(near, far);
    // The line carries 20 MW between equal voltages, and takes half of its 0.4 MVAr from each end.
    assert_near(near + far, 12_200.0, 1.0);
}
