//! CIM models that other programs wrote, against independent answers and against the states that they store.

use std::collections::HashMap;
use std::io::Read;

use crate::expected::assert_matches;
use crate::support::*;

/// One column of a table, by another.
fn column(desk: &Desk, file: &str, key: &str, name: &str) -> HashMap<String, f64> {
    let rows = read_csv(desk.path(file)).into_iter();
    rows.filter_map(|row| Some((row[key].clone(), row[name].parse().ok()?))).collect()
}

/// By the mRID of its node, each voltage in a model's SV file.
fn stored_kv(path: &str) -> Vec<(String, f64)> {
    let (mut zip, mut text) = (zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap(), String::new());
    (0..zip.len()).for_each(|index| _ = zip.by_index(index).unwrap().read_to_string(&mut text).unwrap());
    let after =
        |text: &str, start: &str| text.split_once(start).unwrap().1.split(['"', '<']).next().unwrap().to_string();
    let state = |text: &str| (after(text, "rdf:resource=\"#_"), after(text, "SvVoltage.v>").parse().unwrap());
    text.split("<cim:SvVoltage ").skip(1).map(state).collect()
}

#[test]
fn south_wales_gives_the_independent_flows_outages_and_charges() {
    let desk = Desk::new();
    for (file, command) in crate::expected::COMMANDS {
        let line = format!("{command} @/tests/cim/south-wales.zip --assets @/tests/cim/south-wales_assets.csv");
        assert_matches(&desk, &line, &in_repository(&format!("tests/expected/south-wales/{file}.csv")));
    }
}

#[test]
fn both_small_grids_give_the_flows_of_pypowsybl() {
    let (Some(folder), desk) = (shared("formats/cgmes"), Desk::new()) else { return };
    for name in ["smallgrid-2.4", "smallgrid-3.0"] {
        desk.ok(&format!("flow '{folder}/{name}.zip' --ids mrid --out out"));
        let expected = read_csv(format!("{folder}/{name}_lines.csv"));
        assert!(expected.len() > 170);
        for flow in ["p_from_mw", "q_from_mvar"] {
            let ours = column(&desk, "out/branches.csv", "branch", flow);
            for row in &expected {
                assert!((ours[&row["mrid"]] - row[flow].parse::<f64>().unwrap()).abs() < 0.01, "{name}: {row:?}");
            }
        }
    }
}

/// `docs/cim.md` gives the cause of each difference above 2e-4 pu.
#[test]
fn every_other_model_solves_near_its_stored_state() {
    let (Some(folder), desk) = (shared("formats/cgmes"), Desk::new()) else { return };
    for (name, slack, controls, within_pu) in [
        ("minigrid-2.4", "", "", 1e-5),
        ("minigrid-3.0", "", "", 1e-6),
        ("belgovia-3.0", "", "--reactive-limits", 2e-4),
        ("svedala-3.0", "--slack HÄLLAN_G1", "--reactive-limits", 1e-5),
        ("microgrid-3.0", "", "", 0.012),
        ("microgrid-be-2.4", "--slack BE-G1", "", 0.013),
    ] {
        let path = format!("{folder}/{name}.zip");
        if !slack.is_empty() {
            desk.refuses(&format!("flow '{path}'"), "give --slack a bus or a machine");
        }
        desk.ok(&format!("convert '{path}' --ids mrid {slack} --out {name}"));
        desk.ok(&format!("flow '{path}' --ids mrid {slack} {controls} --out {name}-out"));
        let kv = column(&desk, &format!("{name}/buses.csv"), "id", "kv");
        let solved_pu = column(&desk, &format!("{name}-out/buses.csv"), "bus", "vm_pu");
        let miss_pu = |(node, stored): (String, f64)| {
            Some((solved_pu.get(&node).filter(|&&pu| pu > 0.0)? - stored / kv[&node]).abs())
        };
        let misses_pu: Vec<_> = stored_kv(&path).into_iter().filter_map(miss_pu).collect();
        assert!(misses_pu.len() > 10 && misses_pu.iter().all(|&pu| pu < within_pu), "{name}: {misses_pu:?}");
    }
}

#[test]
fn a_circuit_goes_out_from_breaker_to_breaker() {
    let style = headroom_synthetic::CimStyle { is_version_3: true, has_breakers: true, has_tp: false };
    let (desk, model) = (Desk::new(), headroom_synthetic::cim(&headroom_synthetic::cim_region(2, 40), style, 2));
    model.files.iter().for_each(|(name, text)| desk.write(&format!("model/{name}"), text));
    desk.ok("contingency model --out out");
    let outages: Vec<_> = read_csv(desk.path("out/outages.csv")).into_iter().map(|row| row["outage"].clone()).collect();
    assert!(model.outage_groups.iter().flatten().all(|branch| !outages.contains(branch)), "{outages:?}");
    let groups = outages.iter().filter(|name| name.ends_with(" circuit") || *name == "S1");
    assert_eq!(groups.count(), model.outage_groups.len(), "{outages:?}");
}
