//! `flow` and `contingency`, at their edges.

use headroom_grid::{Control, Generator};
use headroom_pricing::Cell;
use serde_json::json;

use crate::support::*;

#[test]
fn ties_go_to_the_intact_network_and_then_to_the_first_outage() {
    let network = network(
        &[(1, 2, 0.1, 50.0, 1.0), (1, 2, 0.1, 50.0, 1.0), (1, 2, 0.1, 50.0, 1.0), (2, 3, 0.1, 50.0, 1.0)],
        &[(3, 30.0)],
    );
    for solver in ["fast", "newton"] {
        let results = run(&network, "contingency", json!({}), json!({ "flow": "dc", "solver": solver }));
        let worst = ["L1", "L2", "L3", "L4"].map(|id| results.cell("branches", &[id], "worst_outage").text());
        assert_eq!(worst, ["L2", "L1", "L1", ""]);
        assert_eq!(results.branch("L4", "security_factor"), 1.0);
        assert_eq!(results.cell("outages", &["L4"], "status").text(), "islanded");
        assert_eq!(results.number("outages", &["L4"], "lost_load_mw"), 30.0);
    }
}

/// One circuit of 0.5 pu can carry 100 MW at most.
#[test]
fn an_outage_with_no_solution_is_reported_and_left_out() {
    let network = network(&[(1, 2, 0.5, 200.0, 1.0), (1, 2, 0.5, 200.0, 1.0)], &[(2, 120.0)]);
    let results = run(&network, "contingency", json!({}), json!({}));
    assert_eq!(results.cell("outages", &["L1"], "status").text(), "unsolved");
    assert_eq!(results.branch("L2", "security_factor"), 1.0);
    assert!(results.notice("unsolved_outages").ends_with("L1, L2"));
    assert_eq!(results.0.fallbacks, 2);
}

#[test]
fn each_island_has_its_own_slack_or_is_dead() {
    let mut network = network(
        &[(1, 2, 0.1, 50.0, 1.0), (3, 4, 0.1, 50.0, 1.0), (5, 6, 0.1, 50.0, 1.0)],
        &[(2, 10.0), (4, 20.0), (6, 7.0)],
    );
    network.generators.push(Generator { control: Control::Slack, v_pu: Some(1.05), ..generator(3, 0.0, 0.0) });
    let results = run(&network, "flow", json!({}), json!({}));
    assert_same(results.branch("L2", "p_from_mw"), 20.0);
    assert_eq!(results.cell("buses", &["6"], "vm_pu"), &Cell::Blank);
    assert!(results.notice("dead_buses").contains("7.000 MW of load (2): 6 (7.000 MW), 5"));
    assert_eq!(run(&network, "edcm", json!({}), json!({})).column("charges", "charge_1").len(), 4);
}

#[test]
fn a_line_between_two_slacks_cuts_nothing_off() {
    let mut network = network(&[(1, 2, 0.1, 50.0, 1.0), (2, 3, 0.3, 50.0, 1.0)], &[(2, 20.0)]);
    network.generators.push(Generator { control: Control::Slack, v_pu: Some(1.0), ..generator(3, 0.0, 0.0) });
    let results = run(&network, "contingency", json!({}), dc());
    assert_same(results.branch("L2", "flow_mva"), 5.0);
    assert_same(results.branch("L2", "worst_flow_mva"), 20.0);
    assert_eq!(results.cell("outages", &["L1"], "status").text(), "solved");
}

#[test]
fn dc_follows_taps_shifts_and_shunts() {
    let mut network = network(&[(1, 2, 0.1, 50.0, 1.0), (1, 2, 0.1, 50.0, 1.0)], &[(2, 20.0)]);
    (network.branches[1].tap, network.branches[1].shift_deg, network.buses[1].shunt_mw) = (Some(1.25), 2.0, 7.0);
    let angle_rad = (0.27 + 8.0 * 2f64.to_radians()) / 18.0;
    assert_same(run(&network, "flow", json!({}), dc()).branch("L1", "p_from_mw"), 1_000.0 * angle_rad);
}

#[test]
fn a_base_case_with_no_solution_gives_its_evidence() {
    let mut network = network(&[(1, 2, 0.01, 500.0, 1.0), (2, 3, 0.5, 200.0, 1.0)], &[(3, 20.0)]);
    network.loads[0].offpeak_p_mw = Some(300.0);
    let error = try_run(&network, "edcm", json!({}), json!({})).unwrap_err().to_string();
    assert!(
        error.starts_with("the offpeak scenario did not converge after")
            && error.contains("iterations")
            && error.contains("bus \"3\""),
        "{error}"
    );
}
