//! The inputs in `tests/faults`. Each right figure is from a separate Newton solve.

use crate::support::faulty::*;
use crate::support::*;

#[test]
fn a_batch_does_not_see_the_one_before() {
    let desk = Desk::new();
    run(&desk, "price --threads 1", "stale-batch");
    assert_cell(&desk, ["charges", "A24", "charge_1"], 0.2713, 5e-5);
    run(&desk, "contingency --threads 1", "fast-stale-part");
    (1..=8).for_each(|at| assert_cell(&desk, ["branches", &format!("CB{at}"), "worst_flow_mva"], 0.0, 1e-9));
    assert_cell(&desk, ["branches", "L1", "worst_flow_mva"], 2.06194, 5e-6);
    assert_cell(&desk, ["branches", "L100", "worst_flow_mva"], 0.020616, 5e-7);
    run(&desk, "price --threads 1", "fast-stale-part");
    assert_cell(&desk, ["charges", "X2", "charge_1"], 0.0000234, 5e-8);
}

#[test]
fn loads_behind_breakers_reach_the_trunk_in_full() {
    let desk = Desk::new();
    run(&desk, "contingency", "fast-still-parts");
    assert_cell(&desk, ["branches", "T1", "worst_flow_mva"], 21.8318, 5e-5);
    run(&desk, "price --method lric", "fast-still-parts");
    assert_cell(&desk, ["charges", "BAR", "charge"], 16.837, 5e-4);
}

#[test]
fn every_case_of_those_passes_the_audit_with_the_same_bytes_on_any_threads() {
    let desk = Desk::new();
    for input in ["stale-batch", "fast-stale-part", "fast-still-parts"] {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            assert!(run(&desk, &format!("price --audit all --threads {threads}"), input).contains("the audit passed"));
            csv_files(desk.path("out"))
        });
        assert!(one == two && one == five, "{input}");
        let rows = |table: &str| read_csv(desk.path(&format!("out/{table}.csv"))).len();
        assert_eq!(rows("audit"), rows("outages") + 2 * rows("charges"));
        assert!(one["audit.csv"].starts_with("case,scenario,flow_error_mva"));
    }
}

#[test]
fn a_tap_on_a_small_impedance_gives_the_working_solution() {
    let desk = Desk::new();
    run(&desk, "flow", "tap-start-false-solution");
    assert_cell(&desk, ["buses", "LV1", "vm_pu"], 1.034519, 5e-7);
    assert_cell(&desk, ["buses", "HV", "vm_pu"], 0.971765, 5e-7);
    run(&desk, "flow", "tap-start-zero-leg/three_winding.raw");
    assert_cell(&desk, ["buses", "3", "vm_pu"], 0.993184, 1e-6);
    assert_cell(&desk, ["buses", "4", "vm_pu"], 0.999950, 1e-6);
}

#[test]
fn taps_act_where_their_own_positions_have_no_solution() {
    let desk = Desk::new();
    desk.refuses("flow @/tests/faults/tap-control-first-solve", "--tap-control");
    let said = run(&desk, "flow --tap-control", "tap-control-first-solve");
    assert_cell(&desk, ["taps", "GT", "tap"], 0.8625, 1e-12);
    assert_cell(&desk, ["buses", "BSP", "vm_pu"], 0.989497, 5e-7);
    assert_cell(&desk, ["buses", "TOWN", "vm_pu"], 0.886511, 5e-7);
    assert!(said.contains("TOWN (0.887 pu)") && !said.contains("--tap-control"), "{said}");
    let said = run(&desk, "flow --change 'edit branch GT tap=0.9'", "tap-control-first-solve");
    assert!(said.contains("(1): TOWN (0.7") && said.contains("--tap-control"), "{said}");
}

#[test]
fn a_slack_with_no_angle_is_at_zero_in_any_order() {
    let desk = Desk::new();
    let mut files = csv_files(in_repository("tests/faults/slack-angle-by-row-order"));
    for buses in [files["buses.csv"].clone(), "id,kv,start_va_deg\n1,33,\n2,33,\n3,33,2\n".into()] {
        files.insert("buses.csv".into(), buses);
        files.iter().for_each(|(name, text)| desk.write(&format!("net/{name}"), text));
        let said = desk.both("price net --method lric --security none --out out").1;
        assert_cell(&desk, ["charges", "2", "charge"], 0.9162, 5e-5);
        assert!(said.contains("blank `start_va_deg`") && said.contains("(1): 1 (0 degrees)"), "{said}");
    }
}

#[test]
fn a_voltage_far_from_nominal_is_named() {
    let desk = Desk::new();
    assert!(desk.ok("check @/tests/faults/no-voltage-warning").contains("B (0.677 pu)"));
    for command in ["flow", "contingency", "price"] {
        assert!(run(&desk, command, "no-voltage-warning").contains("peak scenario (1): B (0.677 pu)"), "{command}");
    }
}

#[test]
fn an_offpeak_scenario_with_no_solution_says_what_it_is_made_of() {
    let desk = Desk::new();
    let cause = "40% of the load and 100% of the generation, which sends 230 MW to the slack";
    for command in ["price", "flow --offpeak", "sweep --over load --values 1", "price --method fcp"] {
        let said = desk.refuses(&format!("{command} @/tests/faults/offpeak-message"), cause);
        assert!(said.contains("--offpeak-load and --offpeak-generation") && !said.contains("units"), "{said}");
    }
    assert!(desk.ok("check @/tests/faults/offpeak-message").contains(cause));
    run(&desk, "price --offpeak-generation 0.4", "offpeak-message");
}
