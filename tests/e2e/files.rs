//! Other programs' files, and the commands that check and convert them.

use std::collections::HashMap;

use crate::support::*;

fn column(desk: &Desk, file: &str, key: &str, name: &str) -> HashMap<String, f64> {
    read_csv(desk.path(file)).iter().filter_map(|row| Some((row[key].clone(), row[name].parse().ok()?))).collect()
}

/// `HEADROOM_TEST_MATPOWER` is the folder of cases. `HEADROOM_TEST_MATPOWER_BUSES` lifts the bound on their size.
#[test]
fn matpowers_cases_match_its_own_answers() {
    let Some(folder) = installed("HEADROOM_TEST_MATPOWER") else { return };
    let Some(expected) = shared("expected/matpower_8.1_runpf.csv") else { return };
    let most_buses = std::env::var("HEADROOM_TEST_MATPOWER_BUSES").map_or(3_500.0, |count| count.parse().unwrap());
    for case in read_csv(expected) {
        let (desk, figure) = (Desk::new(), |name: &str| case[name].parse::<f64>().unwrap());
        if figure("buses") > most_buses {
            continue;
        }
        desk.ok(&format!("flow '{folder}/{}.m' --out out", case["case"]));
        let losses_mw: f64 = column(&desk, "out/branches.csv", "branch", "loss_mw").values().sum();
        assert!((losses_mw - figure("losses_mw")).abs() <= 1e-4 * figure("losses_mw").abs(), "{case:?}: {losses_mw}");
        let voltages = column(&desk, "out/buses.csv", "bus", "vm_pu");
        for (name, pick) in [("min_vm_pu", f64::min as fn(f64, f64) -> f64), ("max_vm_pu", f64::max)] {
            assert!((voltages.values().copied().reduce(pick).unwrap() - figure(name)).abs() <= 1e-6, "{case:?}");
        }
    }
}

#[test]
fn psse_files_give_their_stored_state_or_pypowsybls() {
    let Some(folder) = shared("formats/psse") else { return };
    let desk = Desk::new();
    let solve = |file: &str| {
        desk.ok(&format!("flow '{folder}/{file}' --out out"));
        column(&desk, "out/buses.csv", "bus", "vm_pu")
    };
    for file in std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().display().to_string()) {
        if !["IEEE_14", "IEEE_24"].iter().any(|start| file.starts_with(start)) {
            continue;
        }
        desk.ok(&format!("convert '{folder}/{file}' --out {}", file.replace('.', "-")));
        let stored = column(&desk, &format!("{}/buses.csv", file.replace('.', "-")), "id", "start_vm_pu");
        // pypowsybl is as far from the 24-bus state: 4.6e-4 pu.
        let within = if file.starts_with("IEEE_24") { 4.7e-4 } else { 1e-4 };
        assert!(solve(&file).iter().all(|(bus, vm_pu)| (vm_pu - stored[bus]).abs() <= within), "{file}");
    }
    for file in [
        "RawCaseWithSpecialCharacters",
        "SwitchedShunt",
        "ThreeMIB_T3W_modified",
        "ThreeMIB_T3W_phase",
        "TransformersWithZeroNomV",
    ] {
        assert!((solve(&format!("{file}.raw"))["5"] - 0.964575).abs() < 1e-6, "{file}");
    }
    // pypowsybl moves each switched shunt to its nearest step, and we hold the MVAr that the file gives.
    let text = std::fs::read_to_string(format!("{folder}/Illinois200.RAW")).unwrap();
    let moves =
        [("30.00, 1,  50", "50.00, 1,  50"), ("80.00, 1, 100", "100.0, 1, 100"), ("50.00, 1,  30", "30.00, 1,  30")];
    desk.write("stepped.raw", moves.iter().fold(text, |text, (from, to)| text.replace(from, to)));
    desk.ok("flow stepped.raw --out out");
    assert!((column(&desk, "out/buses.csv", "bus", "vm_pu")["100"] - 1.038288).abs() < 1e-5);
    assert!(desk.both(&format!("flow '{folder}/twoTerminalDc.raw'")).1.contains("two-terminal DC links"));
    desk.refuses(&format!("flow '{folder}/ExampleVersion32.raw'"), "line 23: to: both ends are at bus \"3\"");
}

#[test]
fn an_operators_half_hours_drive_a_flow() {
    let Some(file) = shared("formats/profiles/brighton_local_33kv_2024Q1.csv") else { return };
    let desk = Desk::new();
    desk.copy("two-circuit", "site");
    desk.write("site/loads.csv", "id,bus,p_mw,q_mvar,profile\nD,2,1,0,brighton_local_33kv_gt1\n");
    let said = desk.both(&format!("flow site --flow dc --profiles '{file}' --out out")).1;
    let own = read_csv(&file).into_iter().filter(|row| row["tx_id"].ends_with("gt1"));
    let peak_mw = own.filter_map(|row| row["active_power_mw"].parse().ok()).fold(0.0, f64::max);
    assert!((column(&desk, "out/branches.csv", "branch", "peak_flow_mva")["L1"] - peak_mw / 2.0).abs() < 1e-9);
    assert!(said.contains("brighton_local_33kv_gt2"), "{said}");
}

#[test]
fn check_lists_every_problem_and_every_doubt() {
    let desk = Desk::new();
    desk.ok("init");
    assert!(desk.ok("check starter").contains("errors: 0, warnings: 0"));
    desk.refuses("init", "starter");
    desk.write("starter/loads.csv", "id,bus,p_mw,q_mvar\nA,TOWN11,17000,4\nB,NOWHERE,1,0\nC,FARM,x,0\n");
    let output = desk.command("check starter").output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let expected = ["line 2: p_mw: is very large", "line 3: bus: unknown bus", "line 4: p_mw"];
    assert!(!output.status.success() && expected.iter().all(|part| said.contains(part)), "{said}");
}

#[test]
fn a_converted_network_has_the_same_charges() {
    let desk = Desk::new();
    let original = desk.ok("price @/examples/ieee30");
    for (out, assets) in [("copy", ""), ("copy.xlsx", ""), ("copy.m", "--assets copy_assets.csv")] {
        desk.ok(&format!("convert @/examples/ieee30 --out {out}"));
        assert_eq!(desk.ok(&format!("price {out} {assets}")), original, "{out}");
    }
}
