//! Slacks, and tables laid over a model.

use headroom_grid::Control;

use super::*;

fn slacks(network: &Network) -> Vec<&str> {
    network.generators.iter().filter(|unit| unit.control == Control::Slack).map(|unit| &*unit.id).collect()
}

#[test]
fn each_island_takes_its_first_priority_or_its_external_injections() {
    let machine = |id, node, priority| format!("SynchronousMachine {id} @{node} referencePriority={priority}\n");
    let island = "ACLineSegment CD @C @D r=0 x=9\n";
    let more = [island.into(), machine("G1", "C", 3), machine("G2", "D", 2), machine("G3", "B", 0)].concat();
    assert_eq!(slacks(&model(&more)), ["G2", "GRID"]);
    // A supply point that has no power of its own can only be a slack.
    assert_eq!(slacks(&model(&machine("G", "B", 1))), ["GRID"]);
    assert_eq!(slacks(&model("ExternalNetworkInjection FIRST @B referencePriority=1 p=-4 q=0")), ["FIRST", "GRID"]);
    let scheduled = model(&format!("{}ExternalNetworkInjection GRID p=-4 q=0", machine("G", "B", 1)));
    assert_eq!(slacks(&scheduled), ["G"]);
    assert_noted(&scheduled, "external injections that are not slacks");
    let named = |names: &[&str]| {
        read_with(&files_with(&more), |options| options.slack = names.iter().map(|&name| name.into()).collect())
    };
    assert_eq!(slacks(&named(&["G1", "B"]).unwrap().network), ["B slack", "G1"]);
    assert_refused(named(&["Z"]), "--slack \"Z\" is no bus or machine");
    let without = document(&BASE.replace("ExternalNetworkInjection", "SynchronousMachine"));
    assert_refused(
        read_with(&[("EQ.xml", without)], |_| {}),
        "give --slack a bus or a machine, such as its largest, \"GRID\"",
    );
}

#[test]
fn a_model_with_no_ssh_says_so_and_takes_its_powers_from_tables() {
    let eq = document(&format!(
        "{BASE}EnergyConsumer FARM @B\nEnergyConsumer MILL @B\nSynchronousMachine SET @B minQ=-2 maxQ=3"
    ));
    assert_noted(
        &read_with(&[("EQ.xml", &eq)], |_| {}).unwrap().network,
        "has no SSH, so every load and generator is at 0 MW",
    );
    let with = |loads: &str| {
        let generators = "id,control,p_mw,v_pu\nSET,voltage,4,1.01\n";
        read_with(&[("EQ.xml", &*eq), ("loads.csv", loads), ("generators.csv", generators)], |_| {})
    };
    let network =
        with("id,bus,p_kw,q_mvar,in_service\nTOWN,,9000,1,yes\nNEW,A,500,0,yes\nMILL,,0,0,no\n").unwrap().network;
    let loads: Vec<_> = network.loads.iter().map(|load| (&*load.id, &*load.bus, load.p_mw)).collect();
    assert_eq!(loads, [("TOWN", "B", 9.0), ("NEW", "A", 0.5), ("FARM", "B", 0.0)]);
    let set = generator(&network, "SET");
    assert_eq!((&*set.bus, set.p_mw, set.q_max_mvar), ("B", Some(4.0), Some(3.0)));
    assert_noted(&network, "no power in SSH or in a table, put at 0 MW: 1 (\"FARM\")");
    assert_refused(with("id,bus,p_mw,q_mvar\nTOWN,B,1,0\nNEW,Z,1,0\n"), "loads.csv, line 3: bus: unknown bus \"Z\"");
    assert_refused(with("id,p_mw,q_mvar\nTWON,1,0\n"), "\"TWON\" is not in the model");
}

#[test]
fn a_table_that_an_option_names_replaces_the_powers_of_ssh() {
    let folder = Folder::new();
    let loads = folder.write("winter.csv", "id,p_mw,power_factor\nTOWN,12,0.8\n");
    let network = read_with(&files_with(""), |options| options.loads = Some(loads)).unwrap().network;
    assert_close([network.loads.len() as f64, network.loads[0].p_mw, network.loads[0].q_mvar], [1.0, 12.0, 9.0]);
}

#[test]
fn a_table_inside_a_zip_is_named_as_not_read() {
    let files = [files_with(""), vec![("loads.csv", "id,p_mw,q_mvar\nTOWN,9,0\n".into())]].concat();
    assert_noted(&read_with(&[("model.zip", zipped(&files))], |_| {}).unwrap().network, "not read: 1 (\"loads.csv\")");
}
