//! Tables as people keep them, and what must not be taken for such a habit.

use std::path::PathBuf;

use headroom_formats::{Field, FieldKind, ReadOptions, Reader};
use headroom_grid::Network;
use rust_xlsxwriter::{Format, Workbook};

use crate::support::*;

fn with(table: &str, text: &str) -> Result<Network, headroom_formats::Error> {
    let folder = Folder::new();
    folder.write(&format!("{table}.csv"), text);
    read(folder.path())
}

/// LibreOffice saved these from one workbook.
#[test]
fn a_cell_means_what_it_shows_in_each_format() {
    for format in ["xlsx", "xls", "ods"] {
        let path: PathBuf =
            [env!("CARGO_MANIFEST_DIR"), "tests", "fixtures", &format!("dressed.{format}")].iter().collect();
        let Network { buses, branches, loads, generators, notes } = read(&path).unwrap();
        assert_eq!(
            buses.iter().map(|bus| [&*bus.id, &bus.zone]).collect::<Vec<_>>(),
            [["001", "East"], ["007", "East"]]
        );
        let ([line], load) = (&branches[..], &loads[0]) else { panic!("{format}: {branches:?}") };
        assert_eq!([&line.id, &line.to_bus, &load.bus, &load.customer_class], ["L1", "007", "007", ""], "{format}");
        assert_eq!(
            [
                line.r_pu,
                line.x_pu,
                line.rating_mva.unwrap(),
                line.cost.unwrap(),
                load.p_mw,
                generators[0].v_pu.unwrap()
            ],
            [0.01, 0.25, 45.5, 1_596_700.0, 12.5, 1.02],
            "{format}"
        );
        assert!(notes.len() == 1 && notes[0].contains("A3 (\"Total\")"), "{format}: {notes:?}");

        let field = |name, kind| Field { name, kind, is_required: false };
        let classes = [field("customer_class", FieldKind::Text), field("growth", FieldKind::Number)];
        assert_refused(Reader::default().records(&path, "classes", &classes), "#DIV/0! (cell B2)");
        let profiles = Reader::default().profiles(&path).unwrap();
        assert_eq!(
            (&*profiles.time_of(0), &*profiles.series[0].values),
            ("2024-01-15T23:30:00Z", &[1.0, 2.0, 3.0][..])
        );
    }
}

#[test]
fn a_zero_that_a_script_left_for_a_formula_is_no_result() {
    let (folder, mut workbook) = (Folder::new(), Workbook::new());
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["id", "bus", "p_mw", "q_mvar"]).unwrap().write_row(1, 0, ["D1", "007"]).unwrap();
    sheet.write_formula(1, 2, "=25/2").unwrap().write(1, 3, 1).unwrap();
    std::fs::remove_file(folder.path().join("loads.csv")).unwrap();
    folder.write("loads.xlsx", workbook.save_to_buffer().unwrap());
    assert_refused(read(folder.path()), "p_mw: is a formula with no stored result");
}

#[test]
fn a_customer_with_a_totals_name_is_still_a_customer() {
    let loads =
        with("loads", "id,bus,p_mw,q_mvar\nMill,007,4,1\nTotal,007,6,1\nPeak Forest,007,10,2\n,,20,4\n").unwrap().loads;
    assert_eq!(loads.iter().map(|load| &*load.id).collect::<Vec<_>>(), ["Mill", "Total", "Peak Forest"]);
    assert_eq!(with("buses", "id,kv\n1,132\nTotal,132\n007,132\n").unwrap().buses.len(), 3);
    for (row, expected) in
        [("D2", "line 3"), (",,7,1", "line 3"), ("D2;007;5;1", "line 3"), ("D2,007,5,1,200", "more cells")]
    {
        assert_refused(with("loads", &format!("id,bus,p_mw,q_mvar\nD1,007,5,1\n{row}\n")), expected);
    }
}

#[test]
fn a_power_factor_gives_the_mvar() {
    let text = "Node,Peak (MVA),Peak (MW),PF,Off-peak (MW)\n007,,8,0.8,4\n007,10,,80%,\n1,,8,0.8 lead,\n1,,8,-0.8,\n";
    let loads = with("loads", text).unwrap().loads;
    assert_eq!(loads.iter().map(|load| &*load.id).collect::<Vec<_>>(), ["007", "007#2", "1", "1#2"]);
    assert_close([0, 1, 2, 3].map(|row| loads[row].q_mvar), [6.0, 6.0, -6.0, -6.0]);
    assert_close([loads[1].p_mw, loads[0].offpeak_q_mvar.unwrap()], [8.0, 3.0]);
    assert_refused(with("loads", "bus,p_mw,pf\n1,8,95\n"), "95 is not a power factor");
}

#[test]
fn a_heading_that_could_mean_something_else_is_neither_read_nor_corrected() {
    let clean = read(Folder::new().path()).unwrap();
    for heading in [
        "Tap (%)",
        "Tap position",
        "Cost (£/m)",
        "Cost (£/MVA)",
        "Rating",
        "Summer Rating (MVA)",
        "Bus",
        "Length (miles)",
        "Type",
    ] {
        let network =
            with("branches", &TABLES[1].1.replace("cost\n", &format!("cost,{heading}\n")).replace("700\n", "700,2\n"))
                .unwrap();
        assert!(
            network.notes.len() == 1 && network.notes[0].contains("not read") && !network.notes[0].contains("is it"),
            "{heading}"
        );
        assert_eq!(without_notes(network), clean);
    }
    assert_refused(with("loads", "id,bus,p_mw,q_mvar\nD1,007,12 MVA,1\n"), "is not a number in a unit of this column");
}

#[test]
fn a_status_that_is_about_something_else_gets_a_warning() {
    let text =
        |statuses: [&str; 2]| format!("id,bus,p_mw,q_mvar,Status\nA,1,1,0,{}\nB,1,1,0,{}\n", statuses[0], statuses[1]);
    assert_eq!(with("loads", &text(["Approved", "Draft"])).unwrap().loads.len(), 2);
    assert_eq!(with("loads", &text(["In service", "Disconnected"])).unwrap().loads.len(), 1);
    assert!(with("loads", &text(["Existing", "Planned"])).unwrap().notes[0].contains("line 3 (\"Planned\")"));
    assert_refused(with("loads", &text(["Existing", "Planned"]).replace("Status", "in_service")), "line 3: in_service");
}

#[test]
fn another_table_of_branches_is_read_only_if_it_adds_to_them() {
    let read = |name: &str, id: &str| with(name, &format!("id,from,to,r_pu,x_pu\n{id},1,007,0,0.1\n")).unwrap();
    for (name, id, count, note) in [
        ("cables", "C1", 2, "\"cables.csv\" was read as branches"),
        ("cables", "L1", 1, "line 2 has a branch that was read already"),
        ("planned", "C1", 1, "\"planned.csv\" looks like a table"),
    ] {
        let network = read(name, id);
        assert!(network.branches.len() == count && network.notes.concat().contains(note), "{:?}", network.notes);
    }
}

#[test]
fn other_columns_of_profiles_do_not_decide_their_layout() {
    for (text, ids) in [
        ("timestamp,a,Notes\n2024-01-01 00:00,1,\n2024-01-01 00:30,2,estimated\nAverage,1.5,\n", &["a"][..]),
        ("timestamp,Checked by,a,b (MW)\n2024-01-01 00:00,JS,1,2\n2024-01-01 00:30,AB,2,3\n", &["a", "b (MW)"]),
        ("timestamp,site,region,mw\n2024-01-01 00:00,a,East,1\n2024-01-01 00:00,b,East,2\n", &["a", "b"]),
        ("timestamp,site,mw,Quality\n2024-01-01 00:00,a,1,good\n2024-01-01 00:30,a,2,bad\n", &["a"]),
    ] {
        let profiles = read_profiles(text, ReadOptions::default()).unwrap();
        assert_eq!(profiles.series.iter().map(|series| &*series.id).collect::<Vec<_>>(), ids);
    }
}

#[test]
fn subtotals_are_left_out_though_they_name_a_bus() {
    let rows = "1,homes,6,2\n1,shops,1,1\n1,Total,7,3\n007,homes,2,1\n007,007 Total,2,1\nAll,Grand total,9,4\n1,Figures are for the winter peak,,\n";
    assert_eq!(with("loads", &format!("bus,class,p_mw,q_mvar\n{rows}")).unwrap().loads.len(), 3);
    assert_eq!(with("buses", "id,kv\n1,132\n007,132\n3,33\nTotal,297\n").unwrap().buses.len(), 3);
}

#[test]
fn a_header_may_have_its_units_above_it_or_below() {
    for header in [",,kW,kVAr\nid,bus,Peak,Peak", "id,bus,p_kw,Peak (kVAr)\n,,kW,kVAr", "id,bus,Peak,\n,,kW,kVAr"] {
        let network = with("loads", &format!("{header}\nD1,007,12500,-750\n")).unwrap();
        assert_eq!(network, read(Folder::new().path()).unwrap(), "{header}");
    }
    let branches = with(
        "branches",
        ",,,,On own rating,On own rating,,£k\nid,from,to,kind,R (%),X (%),rating_mva,Cost\nT,1,007,TX,1,10,50,900\n",
    );
    let branch = branches.unwrap().branches.remove(0);
    assert_close([branch.x_pu, branch.cost.unwrap()], [0.2, 9e5]);
    assert!(
        with("branches", &format!("All costs in £'000\n{}", TABLES[1].1)).unwrap().notes[0].contains("the title says")
    );
    for header in ["timestamp,a\nUTC,MW", "UTC,\ntimestamp,a", "Winter,Winter\ntimestamp_utc,a"] {
        let profiles = read_profiles(&format!("{header}\n2024-07-01 00:00,1\n"), ReadOptions::default()).unwrap();
        assert!(profiles.series[0].id == "a" && profiles.notes.is_empty(), "{header}");
    }
}

#[test]
fn a_formats_scale_and_unit_are_read_or_refused() {
    let read_as = |number: f64, format: &str| {
        let (folder, mut workbook) = (Folder::new(), Workbook::new());
        let sheet = workbook
            .add_worksheet()
            .write_row(0, 0, ["bus", "q_mvar", "p_mw"])
            .unwrap()
            .write_row(1, 0, ["1", "0"])
            .unwrap();
        sheet.write_with_format(1, 2, number, &Format::new().set_num_format(format)).unwrap();
        std::fs::remove_file(folder.path().join("loads.csv")).unwrap();
        folder.write("loads.xlsx", workbook.save_to_buffer().unwrap());
        read(folder.path()).map(|network| network.loads[0].p_mw)
    };
    for (number, format, p_mw) in [(40.0, "0.000,", 0.04), (150.0, "\"kW \"0", 0.15), (2.0, "0\",000\"", 2e3)] {
        assert_eq!(read_as(number, format), Ok(p_mw), "{format}");
    }
    assert_refused(read_as(150.0, "0\" kWp\""), "(cell C2)");
}

#[test]
fn a_profiles_cells_may_show_their_zone_and_their_unit() {
    let (folder, mut workbook) = (Folder::new(), Workbook::new());
    let sheet = workbook.add_worksheet().write_row(0, 0, ["timestamp", "a"]).unwrap();
    for (row, days, value, unit) in [(1, 45_474.5, 900.0, "0\" kW\""), (2, 45_474.75, 2.0, "0\" MW\"")] {
        sheet.write_with_format(row, 0, days, &Format::new().set_num_format("yyyy-mm-dd hh:mm\" UTC\"")).unwrap();
        sheet.write_with_format(row, 1, value, &Format::new().set_num_format(unit)).unwrap();
    }
    let options = ReadOptions { time_zone: Some("Europe/London".into()), ..ReadOptions::default() };
    let profiles = Reader::new(options).profiles(&folder.write("p.xlsx", workbook.save_to_buffer().unwrap())).unwrap();
    assert_eq!((&*profiles.time_of(0), &*profiles.series[0].values), ("2024-07-01T12:00:00Z", &[0.9, 2.0][..]));
}

#[test]
fn a_mapping_guesses_no_unit_and_says_which_rows_found_nothing() {
    let mapped = |heading: &str, rule: &str| {
        let (folder, mut reader) = (Folder::new(), Reader::default());
        folder.write("branches.csv", TABLES[1].1.replace("cost", heading));
        reader.map_columns(&folder.write("map.txt", format!("table,heading,column,unit\nbranches,{rule}\n"))).unwrap();
        reader.network(folder.path(), Default::default())
    };
    for heading in ["Cost (£k 2023/24)", "£k at 2024 prices"] {
        assert_refused(mapped(heading, &format!("{heading},cost,")), "unit: is blank");
    }
    for (heading, cost) in [("MEAV (£)", 1_596_700.0), ("MEAV £k", 1_596_700e3), ("MEAV", 1_596_700.0)] {
        assert_eq!(mapped(heading, &format!("{heading},cost,")).unwrap().branches[0].cost, Some(cost));
    }
    assert!(mapped("Cost", "Csot,cost,£k").unwrap().notes[0].contains("was not found: 2"));
}

#[test]
fn what_only_looks_like_a_habit_is_read_as_it_stands() {
    let clean = read(Folder::new().path()).unwrap();
    for (table, title) in [(1, "Programme total,,,,,,,1150,£k"), (2, "Scenario:,,Off-peak,")] {
        let (name, text) = TABLES[table];
        assert_eq!(without_notes(with(name, &format!("{title}\n{text}")).unwrap()), clean, "{title}");
    }
    for rows in ["Total GT1,1,2,1\nTotal GT2,1,2,1", "Shell,1,2,1\nTotal,007,2,1"] {
        assert_eq!(with("loads", &format!("id,bus,p_mw,q_mvar\n{rows}\n")).unwrap().loads.len(), 2, "{rows}");
    }
    for rows in ["C1,1,007,0,0.1\nC2,007,1,0,0.1", "GT,132,33,0,0.1"] {
        assert_eq!(without_notes(with("lines", &format!("id,from,to,r_pu,x_pu\n{rows}\n")).unwrap()), clean, "{rows}");
    }
    for cost in ["R 1596700", "K1596700", "1596700 Ft", "k€ 1596.7"] {
        assert_eq!(with("branches", &TABLES[1].1.replace("1596700", cost)).as_ref(), Ok(&clean), "{cost}");
    }
    let profiles = read_profiles("timestamp,A (kW)\n2024-07-01 00:00,5\n", ReadOptions::default()).unwrap();
    assert_eq!(profiles.series[0].values, [5.0]);
}

#[test]
fn only_money_has_a_currency() {
    for cell in ["2 ft", "K12", "m2", "R 2", "NaN"] {
        let text = TABLES[1].1.replace("cost\n", "length_km\n").replace("1596700", cell);
        assert_refused(with("branches", &text), &format!("length_km: {cell:?} is not a number"));
    }
}

#[test]
fn a_further_sheet_of_branches_finds_padded_buses_by_their_numbers() {
    let (folder, mut workbook) = (Folder::new(), Workbook::new());
    let padded = Format::new().set_num_format("000");
    let buses = workbook.add_worksheet().set_name("buses").unwrap().write_row(0, 0, ["id", "kv"]).unwrap();
    buses.write_column_with_format(1, 0, [1, 2], &padded).unwrap().write_column(1, 1, [33, 33]).unwrap();
    for (name, id) in [("branches", "L1"), ("Cables", "C1")] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_row(0, 0, ["id", "kind", "from", "to", "r_pu", "x_pu"]).unwrap();
        sheet.write_row(1, 0, [id, "line"]).unwrap().write_row(1, 2, [1.0, 2.0, 0.0, 0.1]).unwrap();
    }
    workbook.add_worksheet().set_name("loads").unwrap().write_row(0, 0, ["bus", "p_mw", "q_mvar"]).unwrap();
    let generators = workbook.add_worksheet().set_name("generators").unwrap();
    generators.write_row_matrix(0, 0, [["bus", "control", "v_pu"], ["001", "slack", "1"]]).unwrap();
    let network = read(&folder.write("model.xlsx", workbook.save_to_buffer().unwrap())).unwrap();
    assert_eq!(network.branches.iter().map(|branch| &*branch.to_bus).collect::<Vec<_>>(), ["002", "002"]);
}
