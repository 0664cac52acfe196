//! Switches, vector groups, reactive limits and tap changers.

use headroom_grid::{BranchKind, Control, Generator};
use serde_json::json;

use crate::support::*;

#[test]
fn a_closed_switch_joins_its_buses_and_an_open_one_parts_them() {
    let joined = network(&[(1, 2, 0.1, 45.0, 1e6)], &[(2, 30.0)]);
    let mut network = network(&[(1, 2, 0.1, 45.0, 1e6), (2, 3, 0.0, 45.0, 0.0), (1, 3, 0.0, 45.0, 0.0)], &[(3, 30.0)]);
    network.branches[1..].iter_mut().for_each(|branch| (branch.kind, branch.cost) = (BranchKind::Switch, None));
    network.branches[2].out_of_service = true;
    for solver in ["fast", "newton"] {
        let [split, whole] =
            [&network, &joined].map(|network| run(network, "edcm", json!({}), json!({ "solver": solver })));
        assert_near(split.demand("3", "charge_1"), whole.demand("2", "charge_1"), 1e-4);
        assert_near(split.branch("L2", "flow_mva"), 30.0, 1e-4);
    }
}

#[test]
fn vector_groups_turn_the_angles_and_leave_the_charges() {
    let plain = run(&example("starter"), "edcm", json!({}), json!({}));
    for shift_deg in [30.0, 150.0, -150.0] {
        let mut network = example("starter");
        network
            .branches
            .iter_mut()
            .filter(|branch| branch.kind == BranchKind::Transformer)
            .for_each(|branch| branch.shift_deg = shift_deg);
        let shifted = run(&network, "edcm", json!({}), json!({}));
        assert_all_near(&shifted.column("charges", "charge_1"), &plain.column("charges", "charge_1"), 1e-6);
    }
}

#[test]
fn a_generator_stops_at_its_reactive_limit() {
    let mut network = network(&[(1, 2, 0.2, 45.0, 1e6)], &[(2, 30.0)]);
    network.loads[0].q_mvar = 20.0;
    let mut fixed = network.clone();
    fixed.generators.push(generator(2, 5.0, 8.0));
    network.generators.push(Generator {
        control: Control::Voltage,
        v_pu: Some(1.0),
        q_max_mvar: Some(8.0),
        ..generator(2, 5.0, 0.0)
    });
    assert_same(run(&network, "flow", json!({}), json!({})).number("buses", &["2"], "vm_pu"), 1.0);
    let limited = run(&network, "lric", json!({}), json!({ "reactive_limits": true }));
    assert_near(limited.demand("2", "charge"), run(&fixed, "lric", json!({}), json!({})).demand("2", "charge"), 1e-6);
    assert_eq!(limited.column("generators", "q_mvar"), [8.0]);
}

#[test]
fn tap_changers_bring_their_buses_into_band_on_whole_steps() {
    let mut network = example("starter");
    network.generators[0].v_pu = Some(0.95);
    let results = run(&network, "flow", json!({}), json!({ "tap_control": true }));
    for (bus, target_pu) in [("BSP33", 1.02), ("TOWN11", 1.01)] {
        assert_near(results.number("buses", &[bus], "vm_pu"), target_pu, 0.0125);
    }
    for branch in ["T1", "T2", "T3", "T4"] {
        let tap = results.number("taps", &[branch], "tap");
        let steps = (tap - 0.85) / 0.0125;
        assert_near(steps, steps.round(), 1e-9);
        network.branches.iter_mut().find(|one| one.id == branch).unwrap().tap = Some(tap);
    }
    let held = run(&network, "flow", json!({}), json!({}));
    assert_all_near(&held.column("buses", "vm_pu"), &results.column("buses", "vm_pu"), 1e-8);
}
