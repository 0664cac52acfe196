//! Small networks, and reading results by name.

use std::path::PathBuf;

use headroom_formats::{Overlays, Reader};
use headroom_grid::{Branch, Bus, Control, Generator, Load, Network};
use headroom_pricing::{Cell, Error, Model, Output, Study};
use serde_json::{Value, json};

/// The default annuity factor, and the exponent k at the default rates.
pub(crate) fn annuity_and_exponent() -> (f64, f64) {
    (0.069 / (1.0 - 1.069f64.powi(-40)), 1.069f64.ln() / 1.01f64.ln())
}

/// V, at the default rates.
pub(crate) fn value(cost: f64, flow: f64, rating: f64) -> f64 {
    let (annuity, exponent) = annuity_and_exponent();
    annuity * cost * (flow / rating).powf(exponent)
}

pub(crate) fn example_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "..", "examples", name].iter().collect()
}

pub(crate) fn example(name: &str) -> Network {
    Reader::default().network(&example_path(name), Overlays::default()).unwrap()
}

/// Buses `1` to `n` at 132 kV with a slack at `1`, lines `(from, to, x_pu, rating_mva, cost)` named
/// `L1`, `L2`, …, and loads `(bus, p_mw)`.
pub(crate) fn network(lines: &[(usize, usize, f64, f64, f64)], loads: &[(usize, f64)]) -> Network {
    let buses = lines.iter().map(|line| line.0.max(line.1)).max().unwrap();
    let line = |(at, &(from, to, x_pu, rating_mva, cost)): (usize, &(usize, usize, f64, f64, f64))| Branch {
        id: format!("L{}", at + 1),
        from_bus: from.to_string(),
        to_bus: to.to_string(),
        x_pu,
        rating_mva: Some(rating_mva),
        cost: Some(cost),
        ..Branch::default()
    };
    let load = |(at, &(bus, p_mw)): (usize, &(usize, f64))| Load {
        id: format!("D{}", at + 1),
        bus: bus.to_string(),
        p_mw,
        ..Load::default()
    };
    Network {
        buses: (1..=buses).map(|bus| Bus { id: bus.to_string(), kv: 132.0, ..Bus::default() }).collect(),
        branches: lines.iter().enumerate().map(line).collect(),
        loads: loads.iter().enumerate().map(load).collect(),
        generators: vec![Generator {
            id: "GRID".into(),
            bus: "1".into(),
            control: Control::Slack,
            v_pu: Some(1.0),
            ..Generator::default()
        }],
        notes: Vec::new(),
    }
}

pub(crate) fn generator(bus: usize, p_mw: f64, q_mvar: f64) -> Generator {
    Generator {
        id: format!("G{bus}"),
        bus: bus.to_string(),
        p_mw: Some(p_mw),
        q_mvar: Some(q_mvar),
        ..Generator::default()
    }
}

pub(crate) fn dc() -> Value {
    json!({ "flow": "dc" })
}

pub(crate) fn try_model(model: &Model, method: &str, options: Value, parameters: Value) -> Result<Results, Error> {
    Study::new(method, options, parameters)?.run(model).map(Results)
}

pub(crate) fn try_run(network: &Network, method: &str, options: Value, parameters: Value) -> Result<Results, Error> {
    try_model(&Model::new(network.clone()).unwrap(), method, options, parameters)
}

pub(crate) fn run(network: &Network, method: &str, options: Value, parameters: Value) -> Results {
    try_run(network, method, options, parameters).unwrap()
}

pub(crate) fn rule(word: &str) -> Value {
    json!({ "security": { "rule": word } })
}

#[derive(Debug)]
pub(crate) struct Results(pub(crate) Output);

impl Results {
    /// A cell of the first row that starts with these texts.
    #[track_caller]
    pub(crate) fn cell(&self, table: &str, key: &[&str], column: &str) -> &Cell {
        let table = self.0.table(table).unwrap_or_else(|| panic!("no table {table}"));
        let row = table.rows.iter().find(|row| row.iter().zip(key).all(|(cell, key)| cell.text() == *key));
        &row.unwrap_or_else(|| panic!("no row {key:?}"))
            [table.column(column).unwrap_or_else(|| panic!("no column {column}"))]
    }

    #[track_caller]
    pub(crate) fn number(&self, table: &str, key: &[&str], column: &str) -> f64 {
        self.cell(table, key, column).number().unwrap()
    }

    #[track_caller]
    pub(crate) fn branch(&self, id: &str, column: &str) -> f64 {
        self.number("branches", &[id], column)
    }

    /// A demand row's charge, per kVA.
    #[track_caller]
    pub(crate) fn demand(&self, bus: &str, column: &str) -> f64 {
        self.number("charges", &[bus, "demand"], column)
    }

    #[track_caller]
    pub(crate) fn column(&self, table: &str, column: &str) -> Vec<f64> {
        let table = self.0.table(table).unwrap();
        let at = table.column(column).unwrap();
        table.rows.iter().filter_map(|row| row[at].number()).collect()
    }

    /// The messages with this code, joined.
    pub(crate) fn notice(&self, code: &str) -> String {
        self.0.notices.iter().filter(|notice| notice.code == code).map(|notice| notice.message.as_str()).collect()
    }
}

#[track_caller]
pub(crate) fn assert_near(ours: f64, expected: f64, within: f64) {
    assert!((ours - expected).abs() <= within, "{ours} is not within {within} of {expected}");
}

/// For a figure worked from the formulas.
#[track_caller]
pub(crate) fn assert_same(ours: f64, expected: f64) {
    assert_near(ours, expected, 1e-8 * expected.abs() + 1e-12);
}

/// Seeded distribution networks with rings, parallel branches, spurs and farms.
pub(crate) fn regions() -> impl Iterator<Item = Network> {
    (0..6).map(|seed| headroom_synthetic::region(seed, 40 + 25 * seed as usize))
}

pub(crate) fn published(name: &str) -> Vec<std::collections::HashMap<String, String>> {
    let path: PathBuf = [env!("CARGO_MANIFEST_DIR"), "..", "tests", "published", name].iter().collect();
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[track_caller]
pub(crate) fn assert_all_near(ours: &[f64], expected: &[f64], share: f64) {
    assert!(ours.len() == expected.len() && !ours.is_empty());
    let largest = expected.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    ours.iter().zip(expected).for_each(|(&ours, &expected)| assert_near(ours, expected, share * largest));
}
