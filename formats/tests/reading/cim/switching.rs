//! Switches, open ends, boundaries and outage groups.

use headroom_grid::BranchKind;

use super::equipment::TRANSFORMER;
use super::*;

fn groups(objects: &str) -> (Vec<String>, Network) {
    let read = try_model(objects).unwrap();
    (read.outage_groups.iter().map(|(id, group)| format!("{id}: {group}")).collect(), read.network)
}

fn nodes(names: &str) -> String {
    names.split(' ').map(|name| format!("ConnectivityNode {name} ConnectivityNodeContainer=#HV\n")).collect()
}

#[test]
fn closed_switches_merge_and_open_ones_can_be_closed_unless_out_of_service() {
    let with = |state: &str| model(&format!("Breaker K @B @C {state}\nACLineSegment AC @A @C r=0 x=9"));
    for closed in ["", "Switch.retained=true", "Switch.normalOpen=true Switch.open=false"] {
        assert_eq!(bus_ids(&with(closed)), ["A", "B"]);
    }
    let open = with("Switch.normalOpen=true");
    assert!(branch(&open, "K").out_of_service && branch(&open, "K").kind == BranchKind::Switch);
    let withdrawn = with("Equipment.inService=false");
    assert_eq!((withdrawn.buses.len(), withdrawn.branches.len()), (3, 2));
    assert_noted(&withdrawn, "not in service, which was left out: 1 (\"K\")");
}

#[test]
fn tp_joins_nodes_only_where_there_is_no_switch() {
    let tp = "TopologicalNode BAR\nConnectivityNode B TopologicalNode=#BAR\nConnectivityNode C TopologicalNode=#BAR
        ACLineSegment AC @A @C r=0 x=9\n";
    assert_eq!(bus_ids(&model(tp)), ["A", "BAR"]);
    let split = model(&format!("{tp}Breaker K @B @C Switch.open=true"));
    assert_eq!(split.buses.len(), 3);
    assert_noted(&split, "nodes of TP that the switches' states split");
}

#[test]
fn a_line_that_is_open_at_one_end_keeps_its_charging() {
    let network = model("ACLineSegment SPARE @A @B! r=0 x=100 bch=1e-3");
    assert!(branch(&network, "SPARE").out_of_service);
    assert_close([bus(&network, "A").shunt_mvar], [8.712 * (1.0 + 1.0 / 0.95)]);
}

#[test]
fn open_bays_leave_no_dead_buses_but_a_load_keeps_its_own() {
    let network = model(&format!(
        "{}Disconnector D1 @B @F Switch.open=true
        Breaker K1 @F @G Switch.open=true
        LinearShuntCompensator BANK @G bPerSection=1e-4 ShuntCompensator.normalSections=1
        Breaker K2 @B @H Switch.open=true
        Breaker K3 @B @C Switch.open=true
        EnergyConsumer WORKS @C p=3 q=0",
        nodes("F G H")
    ));
    assert_eq!((bus_ids(&network), network.branches.len()), (vec!["A", "B", "C"], 2));
    assert_noted(&network, "on an island with no slack, which are dead unless --slack names one: 1 (\"WORKS\")");
}

#[test]
fn a_zone_runs_from_breaker_to_breaker() {
    let tee = |switch: &str| {
        let circuit = "Breaker K1 @A @C\nACLineSegment MAIN @C @D r=0 x=9\nACLineSegment SPUR @D @F r=0 x=9\n";
        groups(&format!("{}{circuit}{switch} S @D @G\n{}", nodes("F G"), TRANSFORMER.replace("@B", "@G"))).0
    };
    assert_eq!(tee("Disconnector"), ["MAIN: MAIN circuit", "SPUR: MAIN circuit", "T: MAIN circuit"]);
    assert_eq!(tee("Fuse"), ["MAIN: MAIN circuit", "SPUR: MAIN circuit"]);
}

#[test]
fn a_few_breakers_do_not_make_one_group_of_a_network() {
    let chain: String = (0..60).map(|at| format!("ACLineSegment L{at} @N{at} @N{} r=0 x=1\n", at + 1)).collect();
    let ring = "Breaker K @B @C\nACLineSegment CD @C @D r=0 x=9\nACLineSegment DF @D @F r=0 x=9\nACLineSegment FC @F @C r=0 x=9";
    let at_the_supply = "Breaker K @C @D\nACLineSegment BC @B @C r=0 x=9";
    for lacking in [&format!("{chain}{}Breaker K @B @N0", nodes("N0")), ring, at_the_supply] {
        let (groups, network) = groups(lacking);
        assert!(groups.is_empty(), "{groups:?}");
        assert_noted(&network, "zones that seem to lack breakers");
    }
    assert!(groups(TRANSFORMER).0.is_empty());
}

#[test]
fn lines_that_meet_at_a_boundary_are_one_circuit_and_its_equivalents_go() {
    let mut files = files_with("ACLineSegment OURS @B @C r=0 x=9\nEquivalentInjection THEM @C p=5 q=0");
    files.push(("BD.xml", document("BoundaryPoint X ConnectivityNode=#C")));
    assert_eq!(read_with(&files, |_| {}).unwrap().network.loads.len(), 2);
    files.push(("EQ2.xml", document("ACLineSegment THEIRS @C @D r=0 x=9\nEquivalentInjection US @C p=-5 q=0")));
    let joined = read_with(&files, |_| {}).unwrap();
    assert_eq!((joined.network.loads.len(), joined.network.generators.len()), (1, 1));
    assert_eq!(joined.outage_groups.values().collect::<Vec<_>>(), ["OURS circuit"; 2]);
}

#[test]
fn switches_to_earth_join_nothing() {
    let network =
        model("Ground EARTH @D\nDisconnector E1 @A @D Switch.open=true\nDisconnector E2 @B @D Switch.open=true");
    assert_eq!(network.branches.len(), 1);
}
