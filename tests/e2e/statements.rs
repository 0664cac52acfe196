//! Development statements through the binary: guesses and corrections, and real tables against published prices.

use std::collections::{BTreeMap, HashMap};

use crate::support::{Desk, csv_files, read_csv, shared};

type Row = HashMap<String, String>;

const CIRCUITS: &str = "GSP,S/S or Busbar Name Node 1,S/S or Busbar Name Node 2,Operating Voltage (kV),\
Positive Sequence Impedance R % on (100 MVA Base),Positive Sequence Impedance X (% on 100 MVA Base),\
Susceptance B (% on 100 MVA Base),Rating Information (MVA),Circuit Length (km),Licence Area
Ash,Ash SGT1,Elm T1,33,2,3,0,30,3,Hills
Ash,Ash SGT2,Elm T2,33,2,3.1,0,30,3,Hills
Birch,Birch SGT1,Elm T2,33,4,6,0,30,6,Hills
Fir,Fir SGT1,Oak T1,33,4,6,0,30,6,Dales
";
const TRANSFORMERS: &str = "S/S Group,S/S or Busbar Name Node,Primary Voltage (kV),Secondary Voltage (kV),\
Positive Sequence Impedance R (% on 100 MVA Base),Positive Sequence Impedance X (% on 100 MVA Base),Minimum Tap %,\
Maximum Tap %,Transformer Rating (MVA),Licence Area,Transformer Substation
ASH,Elm T1,33,11.5,4,80,-15,5,24,Hills,Elm
ASH,Elm T2,33,11.5,4,81,-15,5,24,Hills,Elm
FIR,Oak T1,33,11,4,81,-15,5,24,Dales,Oak
";

fn desk_with_statement() -> Desk {
    let desk = Desk::new();
    desk.write("ltds/ltds-appendix-3.csv", CIRCUITS);
    desk.write("ltds/ltds-appendix-4.csv", TRANSFORMERS);
    desk.write("ltds/PeakDemand-BV.csv", "Primary,2022,Licence area\nELM,15,Hills\nOAK,9,Dales\n");
    desk.write("costs.csv", "kind,kv,cost_per_km,cost\nline,33,380000,\ntransformer,33,,715000\n");
    desk
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn is_open(branch: &&Row) -> bool {
    branch.get("in_service").is_some_and(|word| word == "no")
}

#[test]
fn guesses_are_written_corrected_and_taken_back() {
    let (desk, tie) = (desk_with_statement(), "open,Birch SGT1 - Elm T2 33kV");
    desk.refuses("check ltds", "errors: 1");
    desk.refuses("flow ltds", "choose one with --area: \"Dales\", \"Hills\"");
    let (_, said) = desk.both("convert ltds --area Hills --out first --guesses guesses.csv");
    assert!(said.contains("--guesses FILE") && !said.contains("is not used"), "{said}");
    let guesses = std::fs::read_to_string(desk.path("guesses.csv")).unwrap();
    assert!(guesses.starts_with("kind,name,value,reason,area\n") && guesses.contains(&format!("{tie},yes,")));
    desk.ok("convert ltds --area Hills --out second --corrections guesses.csv");
    assert_eq!(csv_files(desk.path("first")), csv_files(desk.path("second")));

    let edited = guesses.replace(&format!("{tie},yes"), &format!("{tie},no")) + "open,Gone,yes,,\n";
    desk.write("guesses.csv", &edited);
    let (_, said) = desk.both("convert ltds --area Hills --out third --corrections guesses.csv --guesses guesses.csv");
    assert!(said.contains(&format!("were not used (1): line {} (\"Gone\")", edited.lines().count())), "{said}");
    let open = |folder: &str| read_csv(desk.path(folder).join("branches.csv")).iter().filter(is_open).count();
    assert_eq!([open("first"), open("third")], [1, 0]);
    assert_eq!(std::fs::read_to_string(desk.path("guesses.backup-1.csv")).unwrap(), edited);
    assert!(std::fs::read_to_string(desk.path("guesses.csv")).unwrap().contains(&format!("{tie},no,was given")));

    let (_, said) = desk.both("check @/examples/three-bus --guesses none.csv --area Hills");
    assert!(said.contains("--guesses is not used") && said.contains("--area is not used"), "{said}");
    assert!(!desk.path("none.csv").exists());
}

#[test]
fn each_area_is_priced_and_stored_as_a_network_of_its_own() {
    let desk = desk_with_statement();
    let (_, said) = desk.both("price ltds --area Hills --unit-costs costs.csv --tap-control --out hills");
    assert!(said.contains("guesses"), "{said}");
    let outages = read_csv(desk.path("hills/outages.csv"));
    assert!(outages.iter().any(|outage| outage["outage"] == "Ash SGT1 - Elm T1 33kV circuit"), "{outages:?}");
    desk.ok("network upload ltds --area dales");
    let listed = desk.ok("network list");
    assert!(listed.contains("ltds-hills") && listed.contains("ltds-dales"), "{listed}");
}

/// Buses, branches, open ones and slacks; then MW placed, losses and the lowest pu, and those two with tap control.
#[track_caller]
fn assert_solves(network: &str, counts: [usize; 4], figures: [&str; 5]) -> Desk {
    let desk = Desk::new();
    desk.ok(&format!("convert {network} --out net --guesses guesses.csv"));
    desk.ok(&format!("convert {network} --out again --corrections guesses.csv"));
    assert!(csv_files(desk.path("net")) == csv_files(desk.path("again")));
    let table = |name: &str| read_csv(desk.path(&format!("{name}.csv")));
    let slacks = table("net/generators").iter().filter(|unit| unit["control"] == "slack").count();
    let branches = table("net/branches");
    assert_eq!([table("net/buses").len(), branches.len(), branches.iter().filter(is_open).count(), slacks], counts);
    let sum = |name: &str, column: &str| table(name).iter().map(|row| number(row, column)).sum::<f64>();
    let mut ours = vec![format!("{:.1}", sum("net/loads", "p_mw"))];
    for taps in ["", "--tap-control"] {
        desk.ok(&format!("flow {network} {taps} --out flow"));
        let lowest_pu = table("flow/buses").iter().map(|bus| number(bus, "vm_pu")).fold(f64::MAX, f64::min);
        ours.extend([format!("{:.3}", sum("flow/branches", "loss_mw")), format!("{lowest_pu:.4}")]);
    }
    assert_eq!(ours, figures);
    desk
}

#[test]
fn real_tables_give_the_known_counts_and_losses() {
    let Some(folder) = shared("formats/ltds") else { return };
    let area = |area: &str| format!("'{folder}/northern-powergrid' --area {area}");
    assert_solves(&area("Northeast"), [516, 917, 41, 19], ["2409.9", "26.824", "0.9089", "26.273", "0.9622"]);
    assert_solves(&area("Yorkshire"), [1050, 1831, 93, 22], ["3878.7", "57.828", "0.8403", "54.467", "0.9014"]);
    let extract = format!("'{folder}/nged-east-midlands'");
    let desk = assert_solves(&extract, [52, 58, 0, 1], ["47.5", "0.975", "0.9383", "0.953", "0.9649"]);
    let units = read_csv(desk.path("net/generators.csv"));
    let export_mw: f64 = units.iter().filter_map(|unit| unit["offpeak_p_mw"].parse::<f64>().ok()).sum();
    assert_eq!(format!("{export_mw:.1}"), "192.9");
    let said = desk.ok(&format!("check {extract}"));
    let listed = read_csv(desk.path("guesses.csv")).into_iter().filter(|row| row["kind"] == "warning");
    assert!(listed.filter(|row| row["reason"].contains("their 8.7 MW")).count() > 0);
    assert!(said.contains("their 30.8 MW") && said.contains("their 8.7 MW"), "{said}");
}

fn median(mut numbers: Vec<f64>) -> f64 {
    numbers.sort_by(f64::total_cmp);
    (numbers[numbers.len() / 2] + numbers[(numbers.len() - 1) / 2]) / 2.0
}

/// Spearman's, with equals given their mean rank.
fn rank_correlation(one: &[f64], other: &[f64]) -> f64 {
    let ranks = |numbers: &[f64]| {
        let lead = |own: &f64| numbers.iter().map(|number| f64::from(own.total_cmp(number) as i8)).sum::<f64>();
        Vec::from_iter(numbers.iter().map(lead))
    };
    let dot = |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
    let (one, other) = (ranks(one), ranks(other));
    dot(&one, &other) / (dot(&one, &one) * dot(&other, &other)).sqrt()
}

/// One area of Northern Powergrid, and its sites that have a published price.
struct Area {
    desk: Desk,
    network: String,
    sites: Vec<Row>,
}

/// Each site's local and remote charge.
type Charges = Vec<[f64; 2]>;

impl Area {
    fn new(folder: &str, area: &str) -> Self {
        let network = format!("'{folder}/northern-powergrid' --area {area} --unit-costs '{folder}/unit-costs.csv'");
        let (desk, mut sites) = (Desk::new(), read_csv(format!("{folder}/northern-powergrid/compared.csv")));
        sites.retain(|site| site["licence_area"] == area);
        desk.ok(&format!("convert {network} --out net --guesses guesses.csv"));
        let grouped = read_csv(desk.path("guesses.csv")).into_iter().filter(|guess| guess["kind"] == "group");
        let singly = String::from_iter(grouped.map(|guess| format!("group,\"{}\",none\n", guess["name"])));
        desk.write("singly.csv", format!("kind,name,value\n{singly}"));
        Self { desk, network, sites }
    }

    fn table(&self, name: &str) -> Vec<Row> {
        read_csv(self.desk.path(&format!("{name}.csv")))
    }

    /// The mean over each site's boards.
    fn charges(&self, flags: &str) -> Charges {
        self.desk.ok(&format!("price {} --tap-control {flags} --out run", self.network));
        let boards = self.table("net/buses").into_iter().filter(|bus| number(bus, "kv") < 33.0);
        let boards: BTreeMap<_, _> = boards.map(|bus| (bus["id"].clone(), bus["name"].replace(' ', ""))).collect();
        let charges = self.table("run/charges");
        let mean = |site: &Row| {
            let is_own = |row: &&Row| row["kind"] == "demand" && boards.get(&row["bus"]) == Some(&site["site"]);
            let own = Vec::from_iter(charges.iter().filter(is_own));
            ["charge_1_local", "charge_1_remote"]
                .map(|part| own.iter().map(|row| number(row, part)).sum::<f64>() / own.len() as f64)
        };
        self.sites.iter().map(mean).collect()
    }

    fn listed(&self, whose: &str) -> Charges {
        self.sites.iter().map(|site| ["local", "remote"].map(|part| number(site, &format!("{whose}_{part}")))).collect()
    }

    /// Our median, its ratio to theirs, and the rank correlations of total, local and remote charges.
    fn figures(&self, ours: &Charges) -> [f64; 5] {
        let parts: [fn(&[f64; 2]) -> f64; 3] = [|[local, remote]| local + remote, |both| both[0], |both| both[1]];
        let [ours, theirs] =
            [ours, &self.listed("published")].map(|all| parts.map(|part| Vec::from_iter(all.iter().map(part))));
        let [total, local, remote] = [0, 1, 2].map(|part| rank_correlation(&ours[part], &theirs[part]));
        [median(ours[0].clone()), median(ours[0].clone()) / median(theirs[0].clone()), total, local, remote]
    }

    /// Prices each line that has an overhead line's reactance at a fifth of a cable.
    fn write_overhead_costs(&self) {
        let kv: BTreeMap<_, _> =
            self.table("net/buses").iter().map(|bus| (bus["id"].clone(), number(bus, "kv"))).collect();
        let ohms_per_km =
            |line: &Row| number(line, "x_pu") * kv[&line["from"]].powi(2) / 100.0 / number(line, "length_km");
        let lines =
            self.table("net/branches").into_iter().filter(|line| line["kind"] == "line" && ohms_per_km(line) > 0.25);
        let costs =
            String::from_iter(lines.map(|line| format!("\"{}\",{}\n", line["id"], number(&line, "cost") / 5.0)));
        self.desk.write("overhead.csv", format!("branch,cost\n{costs}"));
    }
}

#[test]
fn northern_powergrid_sites_rank_as_their_published_prices_do() {
    let Some(folder) = shared("formats/ltds") else { return };
    for (name, count, least) in [("Northeast", 159, [53.0, 74.0, 56.0]), ("Yorkshire", 332, [64.0, 76.0, 68.0])] {
        let area = Area::new(&folder, name);
        assert_eq!(area.sites.len(), count);
        // These came from a reader that shares no code with ours, and are given to four decimals.
        let (singly, known) = (area.charges("--corrections singly.csv"), area.listed("headroom"));
        for (ours, known) in singly.as_flattened().iter().zip(known.as_flattened()) {
            assert!((ours - known).abs() <= 1e-4 + 1e-4 * known.abs(), "{name}: {ours} is not {known}");
        }
        let [_, _, correlations @ ..] = area.figures(&area.charges(""));
        assert!(
            correlations.iter().zip(least).all(|(ours, least)| (100.0 * ours).round() >= least),
            "{correlations:?}"
        );
    }
}

/// Each change was fixed before its effect was seen. `docs/validation.md` has the reasons, and must have these rows.
#[test]
fn the_study_of_the_price_level_is_as_the_manual_gives_it() {
    let Some(folder) = shared("formats/ltds") else { return };
    let (diverse, overhead) = ("--change 'scale load=0.815'", "--assets overhead.csv");
    let mut rows = BTreeMap::<_, String>::new();
    for name in ["Northeast", "Yorkshire"] {
        let area = Area::new(&folder, name);
        area.write_overhead_costs();
        for (outages, grouping) in [("groups", ""), ("singly", "--corrections singly.csv")] {
            let charges = |flags: &str| area.charges(&format!("{grouping} {flags}"));
            let (plain, less) = (charges(""), charges(diverse));
            let remote_only = plain.iter().zip(&less).map(|(plain, less)| [plain[0], less[1]]).collect();
            let variants = [
                ("None", plain),
                ("Load × 0.943", charges("--change 'scale load=0.943'")),
                ("Load × 0.815", less),
                ("The same, in remote charges only", remote_only),
                ("Overhead lines", charges(overhead)),
                ("Restoration", charges("--restore")),
                ("Load × 0.815, overhead lines and restoration", charges(&format!("{diverse} {overhead} --restore"))),
            ];
            for (place, (change, ours)) in variants.into_iter().enumerate() {
                let [level, ratio, total, local, remote] = area.figures(&ours);
                let row = rows.entry((outages, place)).or_insert(format!("| {change} |"));
                *row += &format!(" {level:.2} | {ratio:.1} | {total:.2}, {local:.2}, {remote:.2} |");
            }
        }
    }
    rows.iter().for_each(|((outages, _), row)| println!("{outages}: {row}"));
    let manual = std::fs::read_to_string(crate::support::in_repository("docs/validation.md")).unwrap();
    assert!(rows.values().all(|row| manual.contains(row)));
}
