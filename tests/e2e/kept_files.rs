//! Workbooks and case files as people keep them: the inputs in `tests/faults`, and the flags that go with such files.

use crate::support::faulty::*;
use crate::support::*;

#[track_caller]
fn assert_says(said: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| said.contains(part)), "should say: {parts:?}\nsaid: {said}");
}

/// Checks a bus's charge, and that the run's notices have all that it must say.
#[track_caller]
fn assert_pays(desk: &Desk, arguments: &str, bus: &str, charge: f64, parts: &[&str]) {
    assert_says(&desk.both(&format!("price {arguments} --out out")).1, parts);
    let column = if arguments.contains("--method") { "charge" } else { "charge_1" };
    assert_cell(desk, ["charges", bus, column], charge, 5e-5);
    let record: serde_json::Value = serde_json::from_slice(&std::fs::read(desk.path("out/run.json")).unwrap()).unwrap();
    let notices = record["notices"].as_array().unwrap().iter().map(|notice| notice["message"].as_str().unwrap());
    assert_says(&notices.collect::<String>(), parts);
}

#[test]
fn each_habit_gives_the_right_charge_and_says_what_was_left_out() {
    const EAST: &str = "--change 'scale zone=East load=1.1'";
    for (input, arguments, charge, parts) in [
        ("formula-no-value", "model.xlsx", 5.9970, &["sheet branches", "I4", "recalculate"][..]),
        ("ignored-sheet", "model.xlsx", 8.0610, &["the sheet \"Cables\" was read"]),
        ("levels-total", "net --method drm --levels levels.csv", 7.3122, &["levels.csv", "line 4 (\"Total\")"]),
        ("merged-cells", &format!("model.xlsx {EAST}"), 8.7640, &[]),
        ("own-headings", "model.xlsx", 8.0610, &[]),
        ("percent-cells", "model.xlsx", 8.0610, &[]),
        ("price-hides-check", "net", 0.0081, &["line 2: cost", "is it in thousands or millions?"]),
        ("profile-notes", "net --method coincident --profiles shapes.csv", 2.0964, &["left out: \"Notes\""]),
        ("side-note", "model.xlsx", 8.0610, &["sheet loads", "H2"]),
        ("totals-row", "model.xlsx", 8.0610, &["sheet loads", "A4 (\"Total\")"]),
        ("unit-in-heading", "net --assets assets.csv", 9.2994, &[]),
        ("zone-case", &format!("net {EAST}"), 8.7640, &["\"east\"", "\"East\""]),
    ] {
        assert_pays(&desk_with(input), arguments, "3", charge, parts);
    }
    assert_pays(&desk_with("padded-ids"), "model.xlsx", "003", 8.0610, &[]);
}

#[test]
fn an_error_comes_with_its_cause() {
    let desk = desk_with("cause-hidden");
    desk.ok("network upload net --id kept");
    for command in ["price net", "price kept", "price net --classes nowhere.csv", "scenario create s net"] {
        assert_says(&desk.refuses(command, "error: "), &["warning: branches.csv", "Winter Rating (MVA)"]);
    }
    desk.write("net/loads.csv", "id,bus,p_mw,Reactive\nMill,2,12,3\n");
    for command in ["price net", "convert net --out copy", "network upload net"] {
        assert_says(&desk.refuses(command, "`q_mvar` is missing"), &["\"Reactive\" is not known"]);
    }
    let command = "price net --method coincident --profiles shapes.csv";
    desk_with("profile-bad-cell").refuses(command, "line 2: works: \"about 0.9\"");
    let said = desk_with("xlsx-error-in-text").refuses("convert network.xlsx --out o", "#REF! (cell C3)");
    assert_says(&said, &["#N/A (cell E2)"]);
}

#[test]
fn a_converted_cell_is_what_it_showed() {
    let converted = |input: &str| {
        let desk = desk_with(input);
        let said = desk.both("convert network.xlsx --out o").1;
        (read_csv(desk.path("o/branches.csv")), said)
    };
    assert_eq!(converted("xlsx-percent-cells").0[0]["x_pu"], "0.25");
    let merged = converted("xlsx-merged-cells").0;
    assert_eq!(merged.iter().map(|row| &*row["in_service"]).collect::<Vec<_>>(), ["", "no", "no"]);
    assert_says(&converted("xlsx-formula-without-value").1, &["J2", "K2", "recalculate"]);
}

#[test]
fn profiles_start_when_their_files_say() {
    for (input, arguments, start, [series, periods]) in [
        ("profile-first-row-na", "profiles.csv", "2024-01-15T17:00:00Z", [2, 3]),
        ("profile-utc-heading", "profiles.csv --time-zone Europe/London", "2024-07-15T17:00:00Z", [1, 2]),
        ("time-zone-data", "profiles.csv --time-zone America/Vancouver", "2026-12-02T00:00:00Z", [1, 2]),
        ("time-zone-data", "march.csv --time-zone America/Vancouver", "2027-03-14T08:30:00Z", [1, 2]),
        ("xlsx-time-cells", "1900.xlsx", "2024-01-15T17:00:00Z", [1, 4]),
        ("xlsx-time-cells", "1904.xlsx", "2024-01-15T17:00:00Z", [1, 4]),
        ("xlsx-time-cells", "libreoffice.ods", "2024-01-15T17:00:00Z", [1, 4]),
        ("xlsx-time-cells", "elapsed.xlsx", "2024-01-15T22:30:00Z", [1, 4]),
    ] {
        let set = desk_with(input).json(&format!("profile upload {arguments} --id p"));
        let is_whole = set["series_count"] == series && set["period_count"] == periods && set["period_s"] == 1_800;
        assert!(is_whole && set["start_time"] == start, "{arguments}: {set}");
    }
}

#[test]
fn case_files_solve_as_their_own_programs_have_them() {
    for (input, arguments, bus, vm_pu, part) in [
        ("mat-file-message", "feeder.mat", "2", 0.983584, ""),
        ("matpower-mixed-cells", "feeder.m", "2", 0.983584, "mpc.sites is not modelled"),
        ("matpower-reference-off", "ring.m", "3", 1.009775, "the first PV bus, 2, is the slack"),
        ("raw-apostrophe", "names.raw", "2", 0.983584, ""),
        ("raw-no-switch-section", "grid34.raw", "2", 0.999682, "sections that the file leaves out"),
        ("raw-revision-29", "capacitor.raw", "2", 0.982514, ""),
        ("raw-zero-ratio", "shifter.raw", "2", 0.992752, ""),
    ] {
        let desk = desk_with(input);
        assert_says(&desk.both(&format!("flow {arguments} --out out")).1, &[part]);
        assert_cell(&desk, ["buses", bus, "vm_pu"], vm_pu, 1e-6);
    }
    let desk = desk_with("raw-apostrophe");
    desk.ok("convert names.raw --out o");
    assert_eq!(read_csv(desk.path("o/buses.csv"))[1]["name"], "ST MARY'S");
    let desk = desk_with("raw-header-messages");
    desk.refuses("flow change.raw", "IC, the first field");
    desk.refuses("flow no_revision.raw", "revision 30 was assumed");
}

#[test]
fn machines_and_tap_changers_follow_the_raw_format() {
    let desk = desk_with("raw-machine-at-load-bus");
    assert_says(&desk.both("flow case.raw --out out").1, &["machines at load buses"]);
    assert_cell(&desk, ["branches", "L1-2-1", "p_to_mw"], -40.0, 1e-6);
    let desk = desk_with("raw-wind-power-factor");
    desk.ok("flow case.raw --reactive-limits --out out");
    assert_cell(&desk, ["branches", "L1-2-1", "q_to_mvar"], -10.0 - 9.86, 1e-3);
    let desk = desk_with("raw-tap-defaults");
    let [plain, spelt_out, compensated] =
        ["case", "spelt-out", "compensated"].map(|name| desk.both(&format!("flow {name}.raw --tap-control")));
    assert!(plain.0 == spelt_out.0 && plain.0.contains("0.9980") && !plain.1.contains("load-drop"));
    assert_says(&compensated.1, &["load-drop compensation"]);
}

#[test]
fn columns_maps_sheets_headings_and_units() {
    let desk = desk_with("cause-hidden");
    std::fs::remove_file(desk.path("net/branches.csv")).unwrap();
    let rows = "L1,1,2,5,15,524.864,900\nL2,1,2,5,15,524.864,900\nL3,2,3,8,20,262.432,500\n";
    desk.write("net/feeders.csv", format!("Ref,A,B,R,X,Winter (A),Replacement\n{rows}"));
    desk.refuses("price net", "has no branches.csv");
    let map = "table,sheet,heading,column,unit\nlines,Feeders,,,\nbranches,,ref,id,\nbranches,,A,from,\nbranches,,B,to,\n\
               branches,,R,r_pu,%\nbranches,,X,x_pct,\nbranches,,Winter (A),rating_mva,\nbranches,,Replacement,cost,£k\n";
    desk.write("map.csv", map);
    assert_pays(&desk, "net --columns map.csv", "3", 8.0610, &[]);
    desk.write("map.csv", map.replace("£k", "kW"));
    desk.refuses("price net --columns map.csv", "map.csv, line 9: unit: \"kW\" is not a unit of `cost`");
    desk.write("map.csv", map.replace("rating_mva", "length_km"));
    desk.refuses("price net --columns map.csv", "map.csv, line 8: unit: is blank");
}

#[test]
fn price_says_all_that_check_says_of_the_tables_beside_a_network() {
    for (table, text, fault) in [
        ("classes", "class,growth\ndomestic,1.6\n", "classes.csv, line 2: growth"),
        ("contingencies", "id,branch\nBOTH,L1\nBOTH,NONE\n", "contingencies.csv, line 3: branch"),
        ("transactions", "id,from,to,p_mw\nT,GSP,NOWHERE,1\n", "transactions.csv, line 2: to"),
        ("levels", "id,kv,cost\nHV,11,lots\n", "levels.csv, line 2: cost"),
        ("profiles", "timestamp,a\nnoon,1\n", "profiles.csv, line 2"),
    ] {
        let desk = Desk::new();
        desk.ok("init net");
        desk.write(&format!("net/{table}.csv"), text);
        let output = desk.command("check net").output().unwrap();
        assert!(!output.status.success(), "{table}");
        assert_says(&String::from_utf8(output.stdout).unwrap(), &[&format!("error: net/{fault}")]);
        let priced = desk.command("price net").output().unwrap();
        assert_eq!(priced.status.success(), table != "classes");
        assert_says(&String::from_utf8(priced.stderr).unwrap(), &[fault]);
    }
}

#[test]
fn check_and_price_know_real_mistakes() {
    let desk = Desk::new();
    desk.ok("init net");
    let edit = |file: &str, old: &str, new: &str| {
        desk.write(file, std::fs::read_to_string(desk.path(file)).unwrap().replace(old, new));
    };
    edit("net/branches.csv", "0.03,0.6,", "0.007,0.138,");
    edit("net/generators.csv", "WIND,FARM,fixed,4,0,,", "WIND,FARM,slack,,,1.02,");
    let checked = desk.ok("check net");
    assert_says(
        &checked,
        &["line 8: x_pu: is a reactance of 3.17% on its own rating", "a tie between the supply points"],
    );
    let said = desk.both("price net").1;
    assert_says(&said, &checked.lines().filter(|line| line.starts_with("warning: ")).collect::<Vec<_>>());
    // What an overlay puts right is no longer in doubt.
    desk.write("assets.csv", "branch,X (% on rating)\nT3,13.8\nT4,13.8\n");
    let said = desk.both("price net@1 --assets assets.csv").1;
    assert!(!said.contains("on its own rating") && said.contains("a tie between"), "{said}");
}

#[test]
fn cables_have_their_own_unit_costs_wherever_the_network_is_kept() {
    let desk = desk_with("cause-hidden");
    let rows = "L1,1,2,line,0.05,0.15,30,9\nL2,1,2,OHL,0.05,0.15,30,9\nL3,2,3,cable,0.08,0.2,15,2\n";
    desk.write("net/branches.csv", format!("id,from,to,kind,r_pu,x_pu,rating_mva,length_km\n{rows}"));
    desk.write("costs.csv", "Type,Voltage (kV),Cost (£k/km)\nOverhead line,33,100\nCable,33,250\n");
    desk.ok("network upload net --id kept");
    desk.ok("network download kept --out copy.xlsx");
    desk.ok("convert net --out copy.m");
    for network in ["net", "kept", "copy.xlsx", "copy.m --assets copy_assets.csv"] {
        assert_pays(&desk, &format!("{network} --unit-costs costs.csv"), "3", 8.0610, &[]);
    }
    desk.write("costs.csv", "kind,kv,cost_per_km\nline,33,100000\n");
    assert_says(&desk.both("price net --unit-costs costs.csv").1, &["to: cable at 33 kV"]);
}

#[test]
fn changes_index_costs_and_take_the_names_that_files_do() {
    let desk = desk_with("levels-total");
    assert_pays(&desk, "net --change 'scale cost=1.04'", "3", 1.04 * 8.06104, &[]);
    assert_pays(&desk, "net --method drm --levels levels.csv --change 'scale cost=0.5'", "3", 7.3122 / 2.0, &[]);
    let priced = |changes: &[&str]| {
        desk.ok(&format!(
            "price net {}",
            changes.iter().map(|change| format!("--change '{change}' ")).collect::<String>()
        ))
    };
    for (one, other) in [
        (&["scale zone=east cost=2"][..], &["scale cost=2"][..]),
        (&["edit branch L3 cost_k=800 kind=cable"], &["edit branch L3 cost=800000"]),
        (&["edit branch L3 x_ohm=3.267 rating_a=349.9093"], &["edit branch L3 x_pu=0.3 rating_mva=20"]),
        (&["edit load Town p_kw=8000 power_factor=0.8"], &["edit load Town p_mw=8 q_mvar=6"]),
        (&["edit load Town in_service=no"], &["remove load Town"]),
        (&["edit branch L1 status=open"], &["edit branch L1 out_of_service=yes"]),
        (
            &["add generator G bus=3 control=pq p_mw=1 q_mvar=0", "scale class=HOMES load=1.1"],
            &["add generator G bus=3 p_mw=1 q_mvar=0", "edit load Town p_mw=11 q_mvar=2.2"],
        ),
    ] {
        assert_eq!(priced(one), priced(other), "{one:?}");
    }
    desk.refuses("price net --change 'edit load Town p_mw=1,250'", "--decimal");
    desk.refuses("price net --change 'edit load Town p_mw=1 p_kw=5'", "are one field");
    assert_eq!(
        desk.ok("price net@1 --decimal comma --change 'edit load Town p_mw=1,250 q_mvar=1.250'"),
        priced(&["edit load Town p_mw=1.25 q_mvar=1.25"])
    );
    assert_pays(&desk, "net --change 'edit branch L3 kind=cable'", "3", 8.0610, &["must give its own `cost` for: L3"]);
    desk.refuses("price net --change 'edit load Town size=3'", "is not one of bus, p_mw, q_mvar, offpeak_p_mw");
}

#[test]
fn a_class_in_another_case_takes_its_row() {
    let desk = Desk::new();
    desk.copy("market-town", "net");
    let clean = desk.ok("price net --method coincident");
    desk.write(
        "net/classes.csv",
        std::fs::read_to_string(desk.path("net/classes.csv")).unwrap().replace("domestic", "Domestic"),
    );
    let (printed, said) = desk.both("price net --method coincident");
    assert!(printed == clean && said.contains("\"domestic\" as \"Domestic\""), "{said}");
}
