//! Seeded workbooks of the examples, kept with random habits. Each gives the clean charges, or names a cell at fault.
//!
//! `HEADROOM_TEST_HABIT_SEEDS` makes the run longer.

mod book;
mod side_tables;

use book::{Book, Cell, Tab};
use headroom_formats::{Overlays, Reader};
use headroom_grid::Network;
use headroom_pricing::{Model, Study};
use rand::seq::{IndexedMutRandom, IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use crate::support::*;

type Random = ChaCha8Rng;

/// A heading, what the numbers under it are multiplied by, and their format.
type Dress = (&'static str, f64, &'static str);

const HEADINGS: &[(&str, &[Dress])] = &[
    ("kv", &[("Voltage (kV)", 1.0, "0.0"), ("Nominal voltage (V)", 1e3, "#,##0"), ("kV", 1.0, "0\" kV\"")]),
    ("from", &[("From Node", 1.0, ""), ("FROM BUS", 1.0, "")]),
    ("to", &[("To Node", 1.0, ""), ("To bus", 1.0, "")]),
    ("bus", &[("Node", 1.0, ""), ("Bus ID", 1.0, "")]),
    ("kind", &[("Type", 1.0, "")]),
    ("r_pu", &[("R (%)", 1.0, "0.00%"), ("R (%)", 100.0, "0.00"), ("Resistance (p.u.)", 1.0, "0.0000")]),
    (
        "x_pu",
        &[
            ("X (%)", 1.0, "0%"),
            ("X (% on 100 MVA)", 100.0, "0.0\"%\""),
            ("x_pu", 1.0, "0.0%"),
            ("X (pu on 10 MVA)", 0.1, ""),
        ],
    ),
    ("rating_mva", &[("Rating (kVA)", 1e3, "#,##0"), ("Rating (MVA)", 1.0, "0.0\" MVA\"")]),
    (
        "cost",
        &[
            ("Cost (£k)", 1e-3, "#,##0"),
            ("Cost (£'000)", 1.0, "#,##0,"),
            ("Cost (£m)", 1e-6, "£0.00"),
            ("Cost", 1.0, "£0.0,,\"m\""),
            ("Cost (£)", 1e-3, "£0\"k\""),
            ("Cost (GBP)", 1.0, "_-£* #,##0_-;-£* #,##0_-;_-£* \"-\"_-"),
        ],
    ),
    ("p_mw", &[("Peak (MW)", 1.0, "0.0"), ("P (kW)", 1e3, ""), ("p_mw", 1e3, "0\" kW\"")]),
    ("q_mvar", &[("Peak (MVAr)", 1.0, "0.00;(0.00)"), ("Q (kVAr)", 1e3, "")]),
    ("offpeak_p_mw", &[("Off-peak (MW)", 1.0, "")]),
];
const PADDED: &str = "00000";
const IDS: [(&str, &[&str]); 3] =
    [("buses", &["Node ID", "Node", "Bus"]), ("branches", &["Circuit ID", "Branch"]), ("loads", &["Load ID", "Name"])];

fn pad_bus_ids(book: &mut Book, rng: &mut Random) {
    for tab in &mut book.tabs {
        // A sheet that refers to buses may not have been formatted.
        let format = if tab.name == "buses" || rng.random_bool(0.7) { PADDED } else { "" };
        for name in if tab.name == "buses" { &["id"][..] } else { &["from", "to", "bus"] } {
            tab.edit(name, |cell| cell.text().parse().map_or(cell.clone(), |id| Cell::Number(id, format)));
        }
    }
}

fn use_power_factors(loads: &mut Tab) {
    let [p_mw, q_mvar] = ["p_mw", "q_mvar"].map(|name| loads.numbers(name));
    let mut factors = p_mw.iter().zip(&q_mvar).map(|(p, q)| p.abs() / p.hypot(*q) * (p * q).signum());
    if factors.clone().all(|factor| factor.abs() > 0.05) {
        loads.edit("q_mvar", |_| Cell::Number(factors.next().unwrap(), "0.00"));
        loads.rename("q_mvar", "Power factor");
    }
}

fn add_status(tab: &mut Tab, rng: &mut Random) {
    let words = [["Closed", "Open"], ["In service", "Out of service"], ["Y", "N"]].choose(rng).unwrap();
    let mut spare = tab.rows[0].clone();
    spare[0] = "SPARE".into();
    tab.headings.push("Status".into());
    tab.rows.iter_mut().for_each(|row| row.push(words[0].into()));
    tab.rows.push([spare, vec![words[1].into()]].concat());
}

fn split_transformers(book: &mut Book, rng: &mut Random) {
    let mut other = Tab { name: "Transformers".into(), ..book.tabs[1].clone() };
    other.rows.retain(|row| row[3].text() == "transformer");
    book.tabs[1].rows.retain(|row| row[3].text() != "transformer");
    if rng.random() {
        other.headings.remove(3);
        other.rows.iter_mut().for_each(|row| drop(row.remove(3)));
    }
    book.tabs.push(other);
}

fn rename(tab: &mut Tab, rng: &mut Random) {
    for (name, others) in HEADINGS {
        if let Some(&(heading, times, format)) = others.choose(rng).filter(|_| rng.random()) {
            tab.edit(name, |cell| match *cell {
                Cell::Number(number, own) => Cell::Number(number * times, if format.is_empty() { own } else { format }),
                _ => cell.clone(),
            });
            tab.rename(name, heading);
        }
    }
    if let Some((_, others)) = IDS.iter().find(|(table, _)| *table == tab.name && rng.random()) {
        tab.rename("id", others.choose(rng).unwrap());
    }
    let others: &[_] = match &*tab.name {
        "buses" => &["Nodes", "BUSES", "Node data"],
        "branches" => &["Circuits", "Branches"],
        "loads" => &["Demand", "Loads"],
        _ => &[],
    };
    tab.name = others.choose(rng).map_or(tab.name.clone(), |name| name.to_string());
}

fn decorate(tab: &mut Tab, rng: &mut Random) {
    if rng.random_bool(0.4) && !tab.rows.is_empty() {
        let sum = |at: usize| tab.rows.iter().filter_map(|row| row[at].number()).reduce(|sum, one| sum + one);
        let is_summed = |heading: &str| ["ost", "MW", "mw", "kW"].iter().any(|part| heading.contains(part));
        let is_stored = rng.random();
        let total = |(at, heading): (usize, &String)| match sum(at).filter(|_| is_summed(heading)) {
            Some(sum) => Cell::Formula(Some(sum).filter(|_| is_stored)),
            None => Cell::Blank,
        };
        let mut row: Vec<_> = tab.headings.iter().enumerate().map(total).collect();
        row[0] = (*["Total", "TOTAL:", "Grand total", "Total for the area"].choose(rng).unwrap()).into();
        tab.rows.push(row);
    }
    if rng.random_bool(0.3) {
        let mut order: Vec<_> = (0..tab.headings.len()).collect();
        order.shuffle(rng);
        tab.headings = order.iter().map(|&at| tab.headings[at].clone()).collect();
        tab.rows.iter_mut().for_each(|row| *row = order.iter().map(|&at| row[at].clone()).collect());
    }
    (tab.top, tab.left) = (*[0, 0, 2, 5].choose(rng).unwrap(), rng.random_range(0..3));
    [tab.has_units_row, tab.merges_repeats, tab.has_side_note, tab.has_footnote] = [0; 4].map(|_| rng.random_bool(0.3));
}

fn kept(network: &Network, rng: &mut Random) -> Book {
    let mut book = Book::of(network);
    if rng.random() {
        pad_bus_ids(&mut book, rng);
    }
    if rng.random() {
        use_power_factors(&mut book.tabs[2]);
    }
    for place in 1..4 {
        rng.random_bool(0.3).then(|| add_status(&mut book.tabs[place], rng));
    }
    if rng.random() {
        split_transformers(&mut book, rng);
    }
    book.tabs[0].edit("zone", |cell| {
        if rng.random_bool(0.2) { cell.text().to_uppercase().as_str().into() } else { cell.clone() }
    });
    for tab in &mut book.tabs {
        rename(tab, rng);
        decorate(tab, rng);
    }
    book
}

/// Puts an error, words or a formula with no result in place of a number, and gives that cell's sheet and name.
fn spoil(book: &mut Book, rng: &mut Random) -> Option<[String; 2]> {
    let tab = book.tabs.choose_mut(rng)?;
    let (row, column) = (
        rng.random_range(0..tab.rows.len().checked_sub(1).filter(|&rows| rows > 0)?),
        rng.random_range(0..tab.headings.len()),
    );
    (!tab.rows[row].contains(&"SPARE".into())).then_some(())?;
    // Words would be as good an id as any.
    let Cell::Number(_, format) = tab.rows[row][column] else { return None };
    tab.rows[row][column] = [Cell::Error, Cell::Formula(None), "see note".into()]
        [..if format == PADDED { 2 } else { 3 }]
        .choose(rng)?
        .clone();
    Some([format!("sheet {}", tab.name), tab.reference(row, column)])
}

/// Each row's bus, side and charges.
fn charges(network: Network) -> Vec<(String, Vec<f64>)> {
    let study = Study::new("edcm", json!({}), json!({ "audit": "none" })).unwrap();
    let tables = study.run(&Model::new(network).unwrap()).unwrap().tables;
    let rows = tables.into_iter().filter(|table| table.name == "charges").flat_map(|table| table.rows);
    let key = |row: &[headroom_pricing::Cell]| format!("{} {}", row[0].text().trim_start_matches('0'), row[1].text());
    rows.map(|row| (key(&row), row.iter().filter_map(|cell| cell.number()).collect())).collect()
}

#[test]
fn any_habits_give_the_clean_charges_or_name_the_cell() {
    let seeds = std::env::var("HEADROOM_TEST_HABIT_SEEDS").map_or(40, |count| count.parse().unwrap());
    let (desk, mut spoilt) = (Desk::new(), 0);
    for name in ["three-bus", "two-circuit", "starter", "market-town", "ieee30", "south-wales"] {
        let network = Reader::default().network(example(name).as_ref(), Overlays::default()).unwrap();
        let clean = charges(network.clone());
        for seed in 0..if network.buses.len() > 20 { seeds / 4 } else { seeds } {
            let mut rng = Random::seed_from_u64(seed + 1_000 * network.buses.len() as u64);
            let mut book = kept(&network, &mut rng);
            let cell = rng.random_bool(0.4).then(|| spoil(&mut book, &mut rng)).flatten();
            desk.write("model.xlsx", book.xlsx());
            let read = Reader::default().network(&desk.path("model.xlsx"), Overlays::default());
            if let Some(cell) = cell {
                let said =
                    read.map_or_else(|error| error.0.iter().map(ToString::to_string).collect(), |read| read.notes);
                assert!(
                    said.iter().any(|line| cell.iter().all(|part| line.contains(part))),
                    "{name} {seed} {cell:?}: {said:?}"
                );
                spoilt += 1;
                continue;
            }
            let ours = charges(read.unwrap_or_else(|error| panic!("{name} {seed}: {error}")));
            assert_eq!(ours.len(), clean.len(), "{name} {seed}");
            for ((key, ours), (clean_key, clean)) in ours.iter().zip(&clean) {
                let is_same =
                    ours.iter().zip(clean).all(|(ours, clean)| (ours - clean).abs() <= 1e-6 * (1.0 + clean.abs()));
                assert!(key == clean_key && is_same, "{name} {seed} {key}: {ours:?} is not {clean:?}");
            }
        }
    }
    assert!(spoilt >= seeds / 4);
}
