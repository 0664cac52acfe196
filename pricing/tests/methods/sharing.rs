//! Sharing the existing cost among users.

use headroom_grid::{Control, Network};
use serde_json::{Value, json};

use crate::support::*;

fn amount(results: &Results, user: &str) -> f64 {
    results.number("shares", &[user], "annual_amount")
}

fn trade(id: &str, from_bus: &str, to_bus: &str, p_mw: f64, path: &str) -> Value {
    json!({ "id": id, "from_bus": from_bus, "to_bus": to_bus, "p_mw": p_mw, "path": path })
}

#[test]
fn each_counterflow_rule() {
    let mut network = network(&[(1, 2, 0.1, 200.0, 120.0)], &[(2, 110.0)]);
    network.generators.push(generator(2, 10.0, 0.0));
    for (counterflow, along, against) in
        [("absolute", 110.0, 10.0), ("zero", 120.0, 0.0), ("net", 132.0, -12.0), ("dominant", 115.0, 5.0)]
    {
        let results = run(&network, "mw-mile", json!({ "counterflow": counterflow }), json!({ "annuity": 1 }));
        assert_all_near(&[amount(&results, "D1"), amount(&results, "G2")], &[along, against], 1e-9);
    }
}

#[test]
fn a_generator_on_wangs_one_circuit() {
    for (q_mvar, printed) in [(-20.0, [0.0, 94_038.0, 89_434.0]), (20.0, [0.0, 94_038.0, 0.0])] {
        let mut network = network(&[(1, 2, 1e-4, 100.0, 236_760.0)], &[(2, 29.66)]);
        network.loads[0].q_mvar = 31.03;
        network.generators.push(generator(2, 20.0, q_mvar));
        let methods =
            [("mw-mile", json!({ "counterflow": "zero" })), ("mva-mile", json!({})), ("mw-mvar-mile", json!({}))];
        for ((method, options), printed) in methods.into_iter().zip(printed) {
            let ours = amount(&run(&network, method, options, json!({ "annuity": 1 })), "G2");
            println!("{method} at {q_mvar} MVAr: {ours:.0}");
            assert_near(ours, printed, 0.005 * printed);
        }
    }
}

#[test]
fn bialeks_rule_on_the_five_bus_network() {
    let results = run(&example("five-bus"), "tracing", json!({ "generation_share": 1 }), json!({ "annuity": 1 }));
    for (user, printed) in [("G1", 355.49), ("G4", 286.74)] {
        println!("tracing {user}: {:.2}", amount(&results, user));
        assert_near(amount(&results, user), printed, 0.005 * printed);
    }
}

#[test]
fn the_rolled_in_methods_follow_their_formulas() {
    let mut network = network(&[(1, 2, 0.1, 100.0, 300.0), (2, 3, 0.1, 50.0, 100.0)], &[(2, 50.0), (3, 30.0)]);
    network.buses.iter_mut().zip(["A", "A", "B"]).for_each(|(bus, zone)| bus.zone = zone.into());
    let options =
        json!({ "transactions": [trade("FAR", "1", "3", 10.0, "L1 L2"), trade("NEAR", "1", "2", 10.0, "L1")] });
    for (method, far, near) in
        [("postage-stamp", 50.0, 50.0), ("contract-path", 80.0, 30.0), ("boundary-flow", 25.0, 0.0)]
    {
        let results = run(&network, method, options.clone(), json!({ "annuity": 1 }));
        assert_all_near(&[amount(&results, "FAR"), amount(&results, "NEAR")], &[far, near], 1e-9);
    }
}

#[test]
fn shares_add_up_to_the_annual_cost_or_to_what_is_left_over() {
    let miles = ["net", "absolute", "zero"]
        .into_iter()
        .flat_map(|rule| [false, true].map(|pooled| ("mw-mile", json!({ "counterflow": rule, "pooled": pooled }))));
    let plain = ["postage-stamp", "boundary-flow", "distribution-factors", "mva-mile", "mw-mvar-mile", "tracing"];
    let methods: Vec<_> = plain
        .map(|method| (method, json!({})))
        .into_iter()
        .chain(miles)
        .chain([("mw-mile", json!({ "counterflow": "dominant" })), ("tracing", json!({ "rule": "kirschen" }))])
        .collect();
    for mut network in regions() {
        network.buses.iter_mut().for_each(|bus| bus.zone = bus.kv.to_string());
        let priced = network.branches.iter().filter(|branch| !branch.sole_use && branch.rating_mva.is_some());
        let annual_cost = annuity_and_exponent().0 * priced.filter_map(|branch| branch.cost).sum::<f64>();
        for (method, options) in &methods {
            let results = run(&network, method, options.clone(), json!({}));
            let left_over = results.number("summary", &["left_over"], "value");
            assert_same(results.column("shares", "annual_amount").iter().sum::<f64>() + left_over, annual_cost);
            assert!(
                *method == "boundary-flow" || (-1e-3..0.2 * annual_cost).contains(&left_over),
                "{method} {options}: {left_over}"
            );
        }
    }
}

/// A phase shifter drives power round the ring.
fn circulating() -> Network {
    let mut network =
        network(&[(1, 2, 0.1, 500.0, 1e6), (2, 3, 0.1, 500.0, 1e6), (3, 1, 0.1, 500.0, 1e6)], &[(2, 10.0), (3, 15.0)]);
    network.generators.push(generator(3, 5.0, 0.0));
    network.branches[0].shift_deg = -10.0;
    network
}

#[test]
fn traced_flows_add_up_to_each_branchs_flow() {
    assert!(run(&circulating(), "flow", json!({}), dc()).column("branches", "p_from_mw").iter().all(|&mw| mw > 10.0));
    for network in regions().chain([circulating()]) {
        for rule in ["bialek", "kirschen"] {
            let results = run(&network, "tracing", json!({ "rule": rule, "traced_flows": true }), dc());
            let table = results.0.table("traced_flows").unwrap();
            let [branch, kind] = ["branch", "side"].map(|name| table.column(name).unwrap());
            for (id, side) in
                network.branches.iter().flat_map(|branch| [(&branch.id, "upstream"), (&branch.id, "downstream")])
            {
                let own = table.rows.iter().filter(|row| row[branch].text() == id && row[kind].text() == side);
                let traced_mw: f64 = own.filter_map(|row| row.last()?.number()).sum();
                assert_near(traced_mw, results.branch(id, "flow_mva"), 1e-5);
            }
        }
    }
}

#[test]
fn distribution_factors_do_not_depend_on_the_reference_bus() {
    for mut network in regions().filter(|network| network.generators.len() > 1) {
        let before = run(&network, "distribution-factors", json!({}), dc());
        let others_mw: f64 = network.generators[1..].iter().filter_map(|unit| unit.p_mw).sum();
        let [old, .., new] = &mut network.generators[..] else { unreachable!() };
        (old.control, old.v_pu, old.q_mvar) = (Control::Fixed, None, Some(0.0));
        old.p_mw = Some(network.loads.iter().map(|load| load.p_mw).sum::<f64>() - others_mw);
        (new.control, new.v_pu) = (Control::Slack, Some(1.0));
        let after = run(&network, "distribution-factors", json!({}), dc());
        assert_all_near(&after.column("shares", "annual_amount"), &before.column("shares", "annual_amount"), 1e-7);
    }
}
