//! Outage groups, switching after a fault, and `restore`.

use std::collections::BTreeSet;

use headroom_grid::{Branch, Circuit, Control, Network};
use headroom_pricing::{Model, Study};
use headroom_synthetic::{Shape, shaped};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::*;

/// Each row is an id, a branch and an action.
fn listing(rows: &[[&str; 3]]) -> Value {
    rows.iter().map(|[id, branch, action]| json!({ "id": id, "branch": branch, "action": action })).collect()
}

fn grouped(network: &Network, groups: &[(&str, &str)]) -> Model {
    let group = |branch: &Branch| groups.iter().find(|(id, _)| *id == branch.id).map_or("", |(_, group)| group).into();
    Model::new(network.clone()).unwrap().with_outage_groups(network.branches.iter().map(group).collect()).unwrap()
}

fn outages(model: &Model, parameters: Value) -> Results {
    try_model(model, "contingency", json!({}), parameters).unwrap()
}

fn texts(results: &Results, column: &str) -> Vec<String> {
    let table = results.0.table("outages").unwrap();
    table.rows.iter().map(|row| table.column(column).map_or("", |at| row[at].text()).to_owned()).collect()
}

/// Lines of 0.1 pu, of which the last few are open.
fn lines(ends: &[(usize, usize)], open: usize, loads: &[(usize, f64)]) -> Network {
    let mut network = network(&Vec::from_iter(ends.iter().map(|&(from, to)| (from, to, 0.1, 50.0, 1e6))), loads);
    network.branches.iter_mut().rev().take(open).for_each(|branch| branch.out_of_service = true);
    network
}

#[test]
fn switching_gives_the_county_its_check_figures() {
    let county = grouped(&example("county"), &[]);
    let rows = [
        ["backfeed", "TD1", "open"],
        ["backfeed", "LINK", "close"],
        ["assist", "TC1", ""],
        ["assist", "LINK", "Close"],
    ];
    let (plain, switched) = (outages(&county, json!({})), outages(&county, json!({ "contingencies": listing(&rows) })));
    assert_near(plain.branch("TC2", "worst_flow_mva"), 17.0048, 5e-5);
    assert_near(switched.branch("TC2", "worst_flow_mva"), 15.8621, 5e-5);
    assert_near(switched.branch("LINK", "worst_flow_mva"), 6.4188, 5e-5);
    assert!(!texts(&switched, "outage").iter().any(|id| id == "TD1" || id == "TC1"));
    assert_eq!(switched.number("outages", &["backfeed"], "lost_load_mw"), 0.0);
    assert_eq!(switched.0.fallbacks, 0);
    let priced = try_model(&county, "lric", json!({}), json!({ "contingencies": listing(&rows) })).unwrap();
    assert_eq!(priced.cell("branches", &["LINK"], "not_priced").text(), "out of service");
}

#[test]
fn a_group_goes_out_together_in_place_of_its_branches() {
    // Bus 2 is a tee on the way to 3 and 4, each of which has a line of its own too.
    let teed = lines(&[(1, 2), (2, 3), (2, 4), (1, 3), (1, 4)], 0, &[(3, 30.0), (4, 10.0)]);
    let results = outages(&grouped(&teed, &[("L1", "tee"), ("L2", "tee"), ("L3", "tee")]), dc());
    assert_eq!(texts(&results, "outage"), ["tee", "L4", "L5"]);
    assert_eq!(results.cell("outages", &["tee"], "opened").text(), "L1; L2; L3");
    assert_eq!(results.number("outages", &["tee"], "dead_buses"), 1.0);
    assert_same(results.branch("L4", "worst_flow_mva"), 30.0);
    // With L4 out, buses 1, 2 and 4 make a triangle.
    assert_same(results.branch("L5", "worst_flow_mva"), 30.0 / 3.0 + 10.0 * 2.0 / 3.0);
    assert_eq!(results.cell("branches", &["L5"], "worst_outage").text(), "L4");
    assert!(results.notice("scattered_groups").is_empty() && results.0.fallbacks == 0);
    assert!(outages(&grouped(&teed, &[("L2", "0"), ("L5", "0")]), dc()).notice("scattered_groups").ends_with('0'));
}

#[test]
fn a_slip_in_a_name_is_warned_of() {
    let groups =
        [("L3", "Dene"), ("TC1", "Dene"), ("L4", "dene\u{a0}"), ("TC2", "dene\u{a0}"), ("L5", "Den"), ("TD1", "TD1")];
    let rows = [["feed", "TD1", "open"], ["fed", "LINK", "close"]];
    let results = outages(&grouped(&example("county"), &groups), json!({ "contingencies": listing(&rows) }));
    assert!(results.notice("split_groups").ends_with("(3): Den, Dene, dene\u{a0}"));
    assert!(results.notice("opens_nothing").ends_with("(1): fed"));
}

#[test]
fn a_contingency_replaces_only_the_outage_that_opens_the_same_branches() {
    let model =
        grouped(&lines(&[(1, 2), (2, 3), (1, 4), (3, 4)], 1, &[(3, 5.0)]), &[("L1", "feeder"), ("L2", "feeder")]);
    let with = |rows: &[[&str; 3]]| outages(&model, json!({ "contingencies": listing(rows) }));
    let whole = with(&[["feeder", "L2", ""], ["feeder", "L4", "close"], ["feeder", "L1", ""]]);
    assert_eq!(texts(&whole, "outage"), ["L3", "feeder"]);
    let part = with(&[["part", "L2", ""], ["part", "L4", "close"]]);
    assert_eq!(texts(&part, "outage"), ["feeder", "L3", "part"]);
    assert!(part.notice("part_of_group").ends_with("part"));
    assert_eq!(texts(&with(&[["spare", "L3", ""]]), "outage"), ["feeder", "L3", "spare"]);
    for (rows, cause) in [
        (&[["a", "L3", "close"]][..], "is in service"),
        (&[["a", "L4", "shut"]], "is not open or close"),
        (&[["a", "L4", "open"], ["a", "L4", "close"]], "is repeated"),
        (&[["feeder", "L3", "open"], ["feeder", "L4", "close"]], "no outage group"),
    ] {
        let study = Study::new("contingency", json!({}), json!({ "contingencies": listing(rows) })).unwrap();
        let error = study.run(&model).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn restoring_takes_the_shortest_way_and_never_the_faulted_circuit() {
    let closed = |model: &Model, id: &str| {
        outages(model, json!({ "restore": true })).cell("outages", &[id], "closed").text().to_owned()
    };
    // Bus 2 has open points to 4, which is two lines from the slack, and to 3, which is one.
    let two_ways = lines(&[(1, 2), (1, 3), (3, 4), (2, 4), (2, 3)], 2, &[(2, 5.0)]);
    assert_eq!(closed(&grouped(&two_ways, &[]), "L1"), "L5");
    assert_eq!(closed(&grouped(&two_ways, &[]), "L3"), "");
    assert_eq!(closed(&grouped(&two_ways, &[("L1", "own"), ("L5", "own")]), "own"), "L4");
    // Bus 2 is a tee, which is all that joins the open points from the slack and from bus 3.
    let teed = grouped(&lines(&[(1, 2), (2, 3), (1, 2), (2, 3)], 2, &[(3, 5.0)]), &[("L1", "tee"), ("L2", "tee")]);
    assert_eq!(closed(&teed, "tee"), "");
    // A cable that is open at both ends, and then one with a customer that is not in the study.
    let cable = |loads: &[(usize, f64)]| grouped(&lines(&[(1, 2), (3, 4), (1, 3), (2, 4)], 2, loads), &[]);
    assert_eq!(closed(&cable(&[(2, 5.0)]), "L1"), "L3; L4");
    let results = outages(&cable(&[(2, 5.0)]), json!({ "restore": true, "flow": "dc" }));
    assert_same(results.branch("L2", "worst_flow_mva"), 5.0);
    assert!(!outages(&cable(&[(2, 5.0), (4, 1.0)]), json!({ "restore": true })).notice("nothing_restored").is_empty());
}

#[test]
fn a_back_feed_that_collapses_is_left_open_and_named() {
    let mut network = lines(&[(1, 2), (1, 3), (2, 3)], 1, &[(2, 60.0)]);
    network.branches[2].x_pu = 2.0;
    for solver in ["fast", "newton"] {
        let results = outages(&grouped(&network, &[]), json!({ "restore": true, "solver": solver, "audit": "all" }));
        assert!(results.notice("unsolved_switching").ends_with("L3 after L1"));
        assert_eq!(results.number("outages", &["L1"], "lost_load_mw"), 60.0);
        assert_eq!(results.cell("outages", &["L1"], "closed").text(), "");
        assert_eq!(results.branch("L3", "worst_flow_mva"), 0.0);
    }
}

#[test]
fn a_back_feed_that_collapses_does_not_undo_a_sound_one() {
    let mut network = lines(&[(1, 2), (1, 3), (1, 4), (3, 4), (2, 4)], 2, &[(2, 10.0), (3, 30.0)]);
    network.branches[3].x_pu = 5.0;
    let results =
        outages(&grouped(&network, &[("L1", "both"), ("L2", "both")]), json!({ "restore": true, "audit": "all" }));
    assert_eq!(results.number("outages", &["both"], "lost_load_mw"), 30.0);
    assert_eq!(results.cell("outages", &["both"], "closed").text(), "L5");
    assert_near(results.branch("L3", "worst_flow_mva"), 10.0, 0.01);
}

#[test]
fn every_method_with_outages_warns_of_doubtful_switching() {
    let mut county = example("county");
    (county.branches[16].rating_mva, county.branches[14].shift_deg) = (Some(3.0), 30.0);
    let rows = [["loop", "TC1", ""], ["loop", "LINK", "close"], ["idle", "TD1", ""], ["idle", "LINK", ""]];
    let (model, parameters) =
        (grouped(&county, &[("L1", "0"), ("TE1", "0")]), json!({ "restore": true, "contingencies": listing(&rows) }));
    for method in ["contingency", "edcm", "lric", "lrmc", "fcp"] {
        let results = try_model(&model, method, json!({}), parameters.clone()).unwrap();
        for (code, named) in [
            ("overloaded_back_feeds", "LINK ("),
            ("out_of_phase", "(1): loop"),
            ("open_already", "(1): idle"),
            ("scattered_groups", "(1): 0"),
        ] {
            assert!(results.notice(code).contains(named), "{method}: {code}");
        }
    }
}

#[test]
fn a_sweep_names_a_back_feed_that_collapses_and_a_run_one_that_nearly_does() {
    let mut county = example("county");
    county.branches[16].x_pu = 5.85;
    let mut study = Study::new("edcm", json!({}), json!({ "restore": true })).unwrap();
    study.ask(json!({ "sweep": { "over": "load", "values": [1, 1.2] } }), false).unwrap();
    let results = Results(study.run(&grouped(&county, &[])).unwrap());
    assert!(results.notice("unsolved_switching").starts_with("at load 1.2"));
    county.branches.remove(12);
    (county.loads[2].p_mw, county.loads[2].q_mvar) = (8.0, 2.0);
    assert!(outages(&grouped(&county, &[]), json!({ "restore": true })).notice("extreme_outages").contains("L5 (0.7"));
}

#[test]
fn a_newcomer_is_back_fed_and_has_no_room_past_the_collapse_of_that() {
    let mut network = lines(&[(1, 2), (1, 3), (2, 3)], 1, &[(3, 1.0)]);
    network.branches[2].rating_mva = Some(8.0);
    let capacity_mw = |network: &Network, flow: &str| {
        let mut study =
            Study::new("lric", json!({}), json!({ "restore": true, "flow": flow, "power_factor": 1 })).unwrap();
        study.ask(json!({ "site": { "size_mw": 2, "buses": ["2"] } }), false).unwrap();
        Results(study.run(&grouped(network, &[])).unwrap()).number("sites", &["2"], "capacity_mw")
    };
    assert_near(capacity_mw(&network, "dc"), 8.0, 0.02);
    // Behind 2.1 pu, the nose is at 1 / 4.2 pu.
    (network.branches[2].rating_mva, network.branches[2].x_pu) = (None, 2.0);
    assert_near(capacity_mw(&network, "ac"), 100.0 / 4.2, 0.5);
}

#[test]
fn the_hours_that_a_protected_group_is_out_add_up() {
    let tolerable_mva = |failures: [f64; 2], groups: &[(&str, &str)]| {
        let mut network = lines(&[(1, 2), (2, 3), (1, 3)], 0, &[(3, 30.0)]);
        for (branch, failures) in network.branches.iter_mut().zip(failures) {
            (branch.failures_per_year, branch.repair_hours) = (Some(failures), Some(10.0));
        }
        network.loads[0].tolerable_eens_mwh = Some(20.0);
        try_model(&grouped(&network, groups), "reliability", json!({}), dc()).unwrap().branch("L3", "tolerable_mva")
    };
    assert_same(tolerable_mva([0.1, 0.4], &[]), 5.0);
    assert_same(tolerable_mva([0.1, 0.4], &[("L1", "both"), ("L2", "both")]), 4.0);
}

/// With open points, groups of branches that meet, and the columns of `reliability`.
fn switchable(seed: u64) -> (Network, Vec<String>) {
    let (mut network, rng) =
        (shaped(Shape::ALL[seed as usize % Shape::ALL.len()], seed, 40), &mut ChaCha8Rng::seed_from_u64(seed));
    for number in 0..14 {
        let from = network.buses.choose(rng).unwrap();
        let alike: Vec<_> = network.buses.iter().filter(|bus| bus.kv == from.kv && bus.id != from.id).collect();
        let Some(to) = alike.choose(rng) else { continue };
        let (id, from_bus, to_bus) = (format!("open {number}"), from.id.clone(), to.id.clone());
        let x_pu = rng.random_range(0.02..0.2);
        network.branches.push(Branch { id, from_bus, to_bus, x_pu, out_of_service: true, ..Branch::default() });
    }
    let tees: Vec<_> = network.buses.choose_multiple(rng, 6).map(|bus| bus.id.clone()).collect();
    let group = |branch: &Branch| {
        let tee = tees.iter().find(|&tee| [&branch.from_bus, &branch.to_bus].contains(&tee) && !branch.out_of_service);
        tee.map_or(String::new(), |tee| format!("tee {tee}"))
    };
    let groups = network.branches.iter().map(group).collect();
    for branch in &mut network.branches {
        (branch.failures_per_year, branch.repair_hours) = (Some(0.5), Some(8.0));
    }
    network.loads.iter_mut().for_each(|load| load.tolerable_eens_mwh = Some(0.3 * load.p_mw.abs()));
    (network, groups)
}

/// The buses with load that are live once some branches are switched.
fn supplied(network: &Network, is_open: impl Fn(&Branch) -> bool) -> BTreeSet<String> {
    let mut network = network.clone();
    network.branches.iter_mut().for_each(|branch| branch.out_of_service = is_open(branch));
    let circuit = Circuit::new(network).unwrap();
    let loads = circuit.network().loads.iter().zip(circuit.load_buses());
    loads.filter(|&(load, &bus)| load.p_mw > 0.0 && circuit.is_live(bus)).map(|(load, _)| load.bus.clone()).collect()
}

#[test]
fn restoring_brings_back_all_the_load_that_can_be_with_no_closing_to_spare() {
    let mut closings = 0;
    for (network, groups) in (0..30).map(switchable) {
        let intact = supplied(&network, |branch| branch.out_of_service);
        if intact != supplied(&network, |_| false) {
            continue;
        }
        let model = Model::new(network.clone()).unwrap().with_outage_groups(groups.clone()).unwrap();
        let results = outages(&model, json!({ "restore": true, "flow": "dc" }));
        for (id, closed) in texts(&results, "outage").iter().zip(texts(&results, "closed")) {
            let members =
                network.branches.iter().zip(&groups).filter(|&(branch, group)| [&branch.id, group].contains(&id));
            let opened: Vec<_> = members.map(|(branch, _)| &branch.id).collect();
            let closed: Vec<_> = closed.split("; ").filter(|id| !id.is_empty()).collect();
            let without = |spared: &str| {
                let is_closed = |id: &str| closed.contains(&id) && id != spared;
                supplied(&network, |branch| {
                    opened.contains(&&branch.id) || branch.out_of_service && !is_closed(&branch.id)
                })
            };
            let is_faulted = |bus: &String| {
                let mut own = network
                    .branches
                    .iter()
                    .filter(|own| !own.out_of_service && [&own.from_bus, &own.to_bus].contains(&bus));
                let is_slack = network.generators.iter().any(|unit| unit.bus == *bus && unit.control == Control::Slack);
                !is_slack
                    && !intact.contains(bus)
                    && own.clone().count() > 0
                    && own.all(|own| opened.contains(&&own.id))
            };
            let is_barred = |branch: &Branch| {
                opened.contains(&&branch.id) || is_faulted(&branch.from_bus) || is_faulted(&branch.to_bus)
            };
            assert_eq!(without(""), supplied(&network, is_barred), "{id}");
            assert!(closed.iter().all(|spared| without(spared) != without("")), "{id}");
            closings += closed.len();
        }
    }
    assert!(closings > 200, "{closings}");
}

#[test]
fn groups_and_restoring_price_as_the_list_that_says_the_same_by_either_solver() {
    for seed in 0..16 {
        let (network, groups) = switchable(seed);
        let model = Model::new(network.clone()).unwrap().with_outage_groups(groups.clone()).unwrap();
        let (flow, shown) =
            (["ac", "ac", "dc"][seed as usize % 3], outages(&model, json!({ "restore": true, "flow": "dc" })));
        let mut rows = Vec::new();
        for (id, closed) in texts(&shown, "outage").iter().zip(texts(&shown, "closed")) {
            let members =
                network.branches.iter().zip(&groups).filter(|&(branch, group)| [&branch.id, group].contains(&id));
            rows.extend(members.map(|(branch, _)| json!({ "id": id, "branch": branch.id })));
            let closed = closed.split("; ").filter(|id| !id.is_empty());
            rows.extend(closed.map(|branch| json!({ "id": id, "branch": branch, "action": "close" })));
        }
        let automatic = json!({ "restore": true, "flow": flow, "audit": "all", "worst_of_ties": true });
        let mut by_newton = automatic.clone();
        by_newton["solver"] = "newton".into();
        let listed = json!({ "contingencies": rows, "single_outages": false, "flow": flow, "worst_of_ties": true });
        for (method, options, column) in [
            ("edcm", json!({}), "charge_1"),
            ("lric", rule("contingency"), "charge"),
            ("reliability", json!({}), "charge"),
        ] {
            let charges = |model: &Model, parameters: &Value| {
                try_model(model, method, options.clone(), parameters.clone()).unwrap().column("charges", column)
            };
            let ours = charges(&model, &automatic);
            assert_all_near(&ours, &charges(&model, &by_newton), 1e-4);
            // A listed group is out for its worst branch's hours, and not for their sum.
            if method != "reliability" {
                assert_all_near(&ours, &charges(&grouped(&network, &[]), &listed), 1e-9);
            }
        }
    }
}
