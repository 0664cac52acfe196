//! Each rule and each refusal, on small tables.

use headroom_formats::{Error, Inventory, ModelOptions, Overlays, Reader};
use headroom_grid::{Branch, BranchKind, Control};

use super::THIRD;
use crate::support::{Folder, assert_close, assert_refused};

const LINES: &str = "ltds-appendix-3.csv";
const UNITS: &str = "ltds-appendix-4.csv";
const DEMAND: &str = "PeakDemand-BV.csv";
const TABLES: [(&str, &str); 3] = [
    (
        LINES,
        "GSP,S/S or Busbar Name Node 1,S/S or Busbar Name Node 2,Operating Voltage (kV),Positive Sequence Impedance R % on \
(100 MVA Base),Positive Sequence Impedance X (% on 100 MVA Base),Susceptance B (% on 100 MVA Base),Rating Information \
(MVA),Circuit Length (km),Licence Area
Ash,Ash 132kV,Birch GT1,132,0.5,2,0,120,9,Hills
Ash,Ash 132kV,Cedar GT1,132,0.5,2,0,120,9,Hills
Ash,Birch 33kV,Elm T1,33,2,3,0,30,3,Hills
Ash,Birch 33kV,Elm T2,33,2,3.1,0,30,3,Hills
Ash,Cedar 33kV,Elm T2,33,4,6,0,30,6,Hills
",
    ),
    (
        UNITS,
        "S/S Group,S/S or Busbar Name Node,Primary Voltage (kV),Secondary Voltage (kV),Positive Sequence Impedance R (% on \
100 MVA Base),Positive Sequence Impedance X (% on 100 MVA Base),Minimum Tap %,Maximum Tap %,Transformer Rating (MVA),\
Licence Area,Transformer Substation
ASH,Birch GT1,132,33,1,24,-20,10,90,Hills,Birch
ASH,Cedar GT1,132,33,1.2,26,-20,10,60,Hills,Cedar
ASH,Elm T1,33,11.5,4,80,-15,5,24,Hills,Elm
ASH,Elm T2,33,11.5,4,81,-15,5,24,Hills,Elm
",
    ),
    (DEMAND, "Primary,2022,2030,Licence area\nELM,10,14,Hills\n"),
];
const TIE: &str = "Cedar 33kV - Elm T2 33kV";

#[derive(Default)]
struct Case {
    files: Vec<(&'static str, String)>,
    options: ModelOptions,
}

impl Case {
    fn new() -> Self {
        Self { files: TABLES.map(|(name, text)| (name, text.into())).into(), ..Self::default() }
    }

    fn add(mut self, file: &'static str, rows: &str) -> Self {
        match self.files.iter_mut().find(|(name, _)| *name == file) {
            Some((_, text)) => *text += &format!("{rows}\n"),
            None => self.files.push((file, format!("{rows}\n"))),
        }
        self
    }

    fn edit(mut self, old: &str, new: &str) -> Self {
        assert!(self.files.iter().any(|(_, text)| text.contains(old)), "{old}");
        self.files.iter_mut().for_each(|(_, text)| *text = text.replace(old, new));
        self
    }

    fn correct(self, rows: &str) -> Self {
        self.add("corrections.csv", &format!("kind,name,value\n{rows}"))
    }

    fn area(mut self, area: &str) -> Self {
        self.options.area = Some(area.into());
        self
    }

    fn read(mut self) -> Result<Inventory, Error> {
        let (folder, mut reader) = (tempfile::tempdir().unwrap(), Reader::default());
        self.files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        [self.options.layout, self.options.corrections] =
            ["own.toml", "given.csv"].map(|name| Some(folder.path().join(name)).filter(|path| path.exists()));
        reader.choose_model(self.options);
        reader.inventory(folder.path(), Overlays::default())
    }
}

#[track_caller]
fn branch<'a>(read: &'a Inventory, id: &str) -> &'a Branch {
    read.network.branches.iter().find(|branch| branch.id == id).unwrap()
}

fn open(read: &Inventory) -> Vec<&str> {
    read.network.branches.iter().filter(|branch| branch.out_of_service).map(|branch| branch.id.as_str()).collect()
}

fn loads(read: &Inventory) -> Vec<(&str, f64)> {
    read.network.loads.iter().map(|load| (load.bus.as_str(), load.p_mw)).collect()
}

#[track_caller]
fn assert_noted(read: &Inventory, expected: &str) {
    assert!(read.network.notes.iter().any(|note| note.contains(expected)), "{expected}: {:#?}", read.network.notes);
}

#[test]
fn a_winding_above_its_bus_scales_taps_and_impedance() {
    let (read, ratio) = (Case::new().read().unwrap(), 11.0 / 11.5);
    let unit = branch(&read, "Elm T1 (33/11.5kV)");
    assert_close([unit.x_pu, unit.tap.unwrap(), unit.tap_min.unwrap()], [0.8 / ratio / ratio, ratio, 0.85 * ratio]);
    assert_eq!(unit.to_bus, "ELM 11kV");
    assert_noted(&read, "--guesses FILE");
}

#[test]
fn an_open_point_follows_impedance_then_groups_then_the_user() {
    let both = ["Birch 33kV - Elm T1 33kV", "Birch 33kV - Elm T2 33kV"];
    assert_eq!(open(&Case::new().read().unwrap()), [TIE]);
    assert_eq!(open(&Case::new().edit("ASH,Birch", "OTHER,Birch").read().unwrap()), both);
    assert_eq!(open(&Case::new().correct(&format!("open,{TIE},no")).read().unwrap()), [""; 0]);
    // The guess makes way, so that no bus is cut off.
    assert_eq!(
        open(&Case::new().correct(&format!("open,{},yes\nopen,{},yes", both[0], both[1])).read().unwrap()),
        both
    );
    let later =
        Case::new().correct(&format!("open,{TIE},no")).add("given.csv", &format!("kind,name,value\nopen,{TIE},yes"));
    assert_eq!(open(&later.read().unwrap()), [TIE]);
}

#[test]
fn wrong_and_missing_grid_transformers_take_the_median() {
    let case = || {
        let case = Case::new().add(UNITS, "ASH,Cedar GT2,132,33,3,77,-20,10,120,Hills,Cedar");
        case.add(LINES, "Ash,Ash,Fir GT1,132,1,2,0,99,4,Hills\nAsh,Fir GT1,Fir,33,0,0,0,Busbar,Busbar,Hills")
    };
    let (read, ids) = (case().read().unwrap(), ["Cedar GT2 (132/33kV)", "FIR GT1 (132/33kV)"]);
    let figures = |read, id| [branch(read, id).r_pu, branch(read, id).x_pu, branch(read, id).rating_mva.unwrap()];
    assert_close(figures(&read, ids[0]), [0.012, 0.26, 120.0]);
    assert_close(figures(&read, ids[1]), [0.012, 0.26, 90.0]);
    let rows = format!("x_percent,{0},20\nr_percent,{0},1\nrating_mva,{0},100\nkeep,{1},no", ids[0], ids[1]);
    let corrected = case().correct(&rows).read().unwrap();
    assert_close(figures(&corrected, ids[0]), [0.01, 0.2, 100.0]);
    assert_eq!(corrected.network.branches.len() + 1, read.network.branches.len());
}

#[test]
fn demand_finds_its_board_or_is_reported() {
    let case =
        || Case::new().add(DEMAND, "CEDAR 33/11KV,3,3,Hills\nNOWHERE,2.5,3,Hills\nDirect,,,Hills\nELM,10,14,Hills");
    let read = case().read().unwrap();
    assert_eq!(loads(&read), [("CEDAR 33kV", 3.0), ("ELM 11kV", 10.0)]);
    assert_noted(&read, "with their 2.5 MW (1): \"NOWHERE\"");
    assert_noted(&read, "no figure, which were left out (1): \"Direct\"");
    assert_noted(&read, "counted once (1): \"ELM\"");
    let corrected = case().correct("load,nowhere,ELM 11kV; BIRCH 33kV\nload,CEDAR 33/11KV,none\nyear,demand,2030");
    assert_eq!(loads(&corrected.read().unwrap()), [("ELM 11kV", 14.0), ("BIRCH 33kV", 1.5), ("ELM 11kV", 1.5)]);
}

#[test]
fn a_board_with_one_transformer_joins_the_largest_unless_it_is_kept_apart() {
    let case = || Case::new().add(UNITS, "ASH,Elm T3,33,11,4,82,-15,5,24,Hills,Elm 3").add(DEMAND, "ELM 3,2,2,Hills");
    assert_eq!(loads(&case().read().unwrap()), [("ELM 11kV", 10.0), ("ELM 11kV", 2.0)]);
    assert_eq!(loads(&case().correct("board,Elm 3,Elm 3").read().unwrap()), [("ELM 11kV", 10.0), ("ELM 3 11kV", 2.0)]);
}

#[test]
fn aliases_sections_and_supplies_are_corrected() {
    let misspelt = || Case::new().edit("Birch 33kV,Elm T1", "Birch 33kV,Elme T1");
    assert_noted(&misspelt().read().unwrap(), "or misspelt (1): \"ELME 33kV\"");
    assert_eq!(misspelt().correct("alias,Elme,Elmm\nalias,Elmm,Elm").read().unwrap().network.buses.len(), 7);
    assert_refused(misspelt().correct("alias,Elme,Elmm\nalias,Elmm,Elme").read(), "go round in a loop");

    let split = Case::new().correct("section,Elm T1 33kV,A").read().unwrap();
    assert_eq!(branch(&split, "Elm T1 (33/11.5kV)").from_bus, "ELM A 33kV");
    assert_eq!(branch(&split, "Birch 33kV - Elm T1 33kV").to_bus, "ELM A 33kV");

    let moved = Case::new().correct("supply,Birch,132\nsupply,ASH 132kV,no").read().unwrap();
    let slacks = moved.network.generators.iter().filter(|unit| unit.control == Control::Slack);
    assert_eq!(Vec::from_iter(slacks.map(|unit| &unit.bus)), ["BIRCH 132kV"]);
    assert_refused(Case::new().correct("supply,Birch,yes").read(), "line 2: value: the site has several buses");
    assert_refused(Case::new().edit("\nAsh,", "\nUnknown,").read(), "shows no supply point");
}

#[test]
fn no_group_holds_both_circuits_of_a_twin_supply() {
    let teed = |[one, other]: [&str; 2], links: &str| {
        let leg = |tee: &str, unit: u8| {
            format!(
                "Ash,Birch,{tee},33,1,2.{unit},0,30,2,Hills\nAsh,{tee},Oak T{unit},33,1,1.{unit},0,30,1,Hills\n\
                 Ash,{tee},Pine T{unit},33,1,3.{unit},0,30,1,Hills"
            )
        };
        let case = Case::new().add(LINES, &leg(one, 1)).add(LINES, &leg(other, 2)).add(LINES, links);
        case.add(UNITS, "ASH,Oak T1,33,11,4,80,-15,5,24,Hills,Oak\nASH,Oak T2,33,11,4,81,-15,5,24,Hills,Oak")
            .read()
            .unwrap()
    };
    // Both tees are at one site, whose sections are one bus.
    let links = "Ash,Oak tee 1,Yew T1,33,0,0,0,Busbar,Busbar,Hills\nAsh,Oak tee 2,Yew T2,33,0,0,0,Busbar,Busbar,Hills";
    let merged = teed(["Oak tee 1", "Oak tee 2"], links);
    for unit in 1..=2 {
        let ids = [format!("Birch - Oak tee {unit} 33kV"), format!("Oak T{unit} (33/11kV)")];
        assert_eq!(branch(&merged, &ids[0]).to_bus, "YEW 33kV");
        assert!(ids.iter().all(|id| merged.outage_groups[id] == format!("OAK TEE {unit} circuit")));
    }
    assert!(teed(["Oak tee", "Oak tee"], "").outage_groups.keys().all(|id| !id.contains("Oak")));
}

#[test]
fn groups_and_links_are_corrected() {
    let (line, unit) = ("Birch 33kV - Elm T1 33kV", "Elm T1 (33/11.5kV)");
    let read = Case::new().read().unwrap();
    assert_eq!(read.outage_groups[line], read.outage_groups[unit]);
    assert!(!read.outage_groups.contains_key("Elm T2 (33/11.5kV)"), "two circuits at a terminal have breakers");
    let read = Case::new().correct(&format!("group,{line},none\ngroup,{unit},Mine")).read().unwrap();
    assert_eq!((read.outage_groups.get(line), read.outage_groups[unit].as_str()), (None, "Mine"));
    assert_refused(Case::new().correct(&format!("group,{unit},{TIE}")).read(), "is a branch outside this group");

    let linked = || Case::new().add(LINES, "Ash,Birch,Cedar,33,0,0.001,0,Busbar,Busbar,Hills");
    assert_eq!(linked().read().unwrap().network.buses.len(), 6);
    let parted = linked().correct("open,Birch - Cedar 33kV,yes").read().unwrap();
    let link = branch(&parted, "Birch - Cedar 33kV");
    assert_eq!((link.kind, link.out_of_service), (BranchKind::Switch, true));
}

#[test]
fn rows_that_are_added_leave_the_other_ids_as_they_were() {
    let added = Case::new().add(LINES, "Ash,Birch,Acer T1,33,1,2,0,30,2,Hills\nAsh,Birch,Acer T1,33,1,2,0,30,2,Hills");
    let (before, after) = (Case::new().read().unwrap(), added.read().unwrap());
    assert!(before.network.branches.iter().all(|branch| after.network.branches.contains(branch)));
    assert_eq!(before.outage_groups, after.outage_groups);
    assert_noted(&after, "twin in parallel (1): \"Birch - Acer T1 33kV #2\"");
}

#[test]
fn areas_are_chosen_and_keep_their_own_corrections() {
    let two = || Case::new().add(LINES, "Far,Far,Wide T1,33,1,2,0,30,2,Dales");
    assert_refused(two().read(), "choose one with --area: \"Dales\", \"Hills\"");
    assert_refused(two().area("Fens").read(), "has no area \"Fens\", only \"Dales\", \"Hills\"");
    assert_refused(two().area("Hills").add(DEMAND, "OAK,1,1,").read(), "line 3: Licence area: is blank");
    let read = two().area("hills").correct("supply,Wide,33\nalias,Nobody,Elm\nopen,No such line,yes").read().unwrap();
    assert_noted(
        &read,
        "corrections.csv: corrections that match nothing, and were not used (2): line 3 (\"Nobody\"), line 4",
    );
    assert_noted(&Case::new().add(DEMAND, "OAK,1,1,Hils").read().unwrap(), "licence areas (1): \"Hils\"");
}

#[test]
fn bad_tables_are_refused_with_their_place() {
    for (case, expected) in [
        (
            Case::new().edit(",2,3.1,", ",2,tbc,"),
            "3.csv, line 5: Positive Sequence Impedance X (% on 100 MVA Base): \"tbc\"",
        ),
        (Case::new().edit(",2,3.1,", ",2,,"), "line 5: Positive Sequence Impedance X (% on 100 MVA Base): is blank"),
        (Case::new().edit("0,30,6", "0,-30,6"), "line 6: Rating Information (MVA): -30.0 is out of range"),
        (Case::new().edit("Cedar 33kV,Elm T2", ",Elm T2"), "line 6: S/S or Busbar Name Node 1: names no node"),
        (Case::new().edit("80,-15,5", "80,85,105"), "line 4: Minimum Tap %: 85 is a ratio of 1.850"),
        (Case::new().edit("80,-15,5", "80,5,-15"), "is above the highest tap"),
        (Case::new().edit("T1,33,11.5", "T1,11,33"), "line 4: Secondary Voltage (kV): must be below"),
        (Case::new().edit("Circuit Length (km)", "Length"), "line 1: the column \"Circuit Length (km)\" is missing"),
        (Case::new().edit("2022,2030", "2022,2022"), "the column \"2022\" is repeated"),
        (Case::new().add(DEMAND, "ELM,6,7,Hills"), "\"ELM\" has another demand on line"),
        (Case::new().add("old appendix 3.csv", ""), "has circuits in both"),
        (Case::new().correct("year,demand,2040"), "the column \"2040\" is missing"),
        (Case::new().correct("shut,Elm,yes"), "corrections.csv, line 2: kind: \"shut\" is not one of alias"),
        (Case::new().correct("load,ELM,ELM 12kV"), "line 2: value: there is no bus \"ELM 12kV\""),
        (Case::new().correct("open,A,yes\nopen,a,no"), "line 3: value: line 2 gives \"a\" another"),
        (Case { files: Case::new().files[..2].into(), ..Case::new() }, "has no table of demand"),
    ] {
        assert_refused(case.read(), expected);
    }
    assert_noted(&Case::new().edit("0,30,6", "0,Blank,6").read().unwrap(), "branches with no rating (1)");
    assert_noted(&Case::new().add("ltds-appendix-5.csv", "").read().unwrap(), "not read (1): \"ltds-appendix-5.csv\"");
}

#[test]
fn bad_layouts_are_refused() {
    for (old, new, expected) in [
        ("tap_steps", "tapsteps", "own.toml, line 5: unknown field `tapsteps`"),
        ("\"amps\"", "\"kA\"", "unknown variant `kA`"),
        ("b = [", "bb = [", "[circuits]: the column \"bb\" is not one of"),
        ("to = [\"lv_node\"]", "", "needs `to`"),
        ("\"percent_of_nominal\"", "\"steps\"", "goes with a `tap_step_percent`"),
        ("\"junctions\"", "\"breakers\"", "`breakers` in `[circuits]`"),
        ("name", "name", "has no table of circuits: no file has \"circuit data\" in its name"),
    ] {
        assert_refused(Case::new().add("own.toml", &THIRD.replace(old, new)).read(), expected);
    }
}

#[test]
fn our_own_tables_are_read_as_before_beside_a_statement() {
    let (folder, mut reader) = (Folder::new(), Reader::default());
    TABLES.iter().for_each(|(name, text)| drop(folder.write(name, text)));
    assert_eq!(reader.network(folder.path(), Overlays::default()).unwrap().buses.len(), 2);
    assert!(reader.guesses().is_none());
}

#[test]
fn a_circuit_in_an_area_of_its_own_is_doubted() {
    let notes = |case: Case| case.area("Hills").read().unwrap().network.notes.join("\n");
    let misspelt = || Case::new().edit("3.1,0,30,3,Hills", "3.1,0,30,3,Hils");
    assert!(notes(misspelt()).contains("may be misspelt (1): \"Hils\""));
    assert!(!notes(misspelt().add(UNITS, "FIR,Oak T1,33,11,4,81,-15,5,24,Hils,Oak")).contains("may be misspelt"));
}

#[test]
fn boards_that_are_joined_either_way_are_one_bus() {
    let apart = || {
        Case::new()
            .edit("80,-15,5,24,Hills,Elm", "80,-15,5,24,Hills,Elm A")
            .edit("81,-15,5,24,Hills,Elm", "81,-15,5,24,Hills,Elm B")
    };
    for (rows, count) in
        [("board,Elm A,Elm B", 1), ("board,Elm A,Elm B\nboard,Elm B,Elm A", 1), ("board,Elm B,Elm B", 2)]
    {
        let buses = apart().correct(rows).read().unwrap().network.buses;
        assert_eq!(buses.iter().filter(|bus| bus.kv == 11.0).count(), count, "{rows}");
    }
}

#[test]
fn a_correction_fills_a_blank_impedance() {
    let blank = || Case::new().edit("Elm T1,33,2,3,", "Elm T1,33,2,,");
    let error = blank().read().unwrap_err().to_string();
    assert!(error.contains("line 4") && error.contains("`x_percent` for \"Birch 33kV - Elm T1 33kV\""), "{error}");
    let filled = blank().correct("x_percent,Birch 33kV - Elm T1 33kV,3").read().unwrap();
    assert_eq!(filled.network.branches, Case::new().read().unwrap().network.branches);
}

#[test]
fn an_open_link_that_parts_nothing_and_a_transformer_with_no_reactance_are_named() {
    let links = "Ash,Fir 33kV,Birch 33kV,33,0,0,0,Busbar,0,Hills\nAsh,Birch 33kV,Fir Main,33,0,0,0,Busbar,0,Hills";
    let case = Case::new().add(LINES, links).edit("4,80,-15", "4,0,-15").correct("open,Fir 33kV - Birch 33kV,yes");
    let notes = case.read().unwrap().network.notes.join("\n");
    assert!(notes.contains("other links still join (1)") && notes.contains("no reactance (1)"), "{notes}");
}
