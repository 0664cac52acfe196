//! Every method, under random combinations of options, gives the same results however its network is written.

mod case;
mod variations;

use std::collections::BTreeMap;

use case::Case;
use headroom_pricing::{About, ColumnKind, METHODS, Output};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// A flow is solved to about 1e-8 MVA, and a security factor may divide by one of 1e-3.
const ROUNDING: f64 = 1e-5;

type Variation = fn(&mut Case, &mut ChaCha8Rng);

/// Each with the share of a column's largest figure that it may move any by. A closed switch has some reactance,
/// so it moves them a little. The others only round differently.
const VARIATIONS: [(&str, Variation, f64); 6] = [
    ("the order of rows", variations::reorder, ROUNDING),
    ("the names of ids", variations::rename, 0.0),
    ("the direction of lines", variations::turn_lines_round, ROUNDING),
    ("loads split in two", variations::split_loads, ROUNDING),
    ("buses split by switches", variations::split_bus, 1e-4),
    ("a dead addition", variations::add_dead, ROUNDING),
];
/// The tables that are compared, with how many of their first columns name a row.
const TABLES: [(&str, usize); 8] = [
    ("charges", 2),
    ("tariffs", 2),
    ("shares", 1),
    ("summary", 1),
    ("classes", 2),
    ("offers", 2),
    ("branches", 1),
    ("buses", 1),
];
/// These have a line's direction in them, or are ratios to a flow that may be mere rounding.
const NOT_COMPARED: [&str; 7] =
    ["_from_m", "_to_m", "security_factor", "years_to_", "unit_cost", "distortion", "large_change"];

/// A table, a column and a row.
type Key = (&'static str, String, Vec<String>);

/// Each number by its row's original ids. What is billed to the parts of a load or of a bus is added up.
fn figures(output: &Output) -> BTreeMap<Key, f64> {
    let mut figures = BTreeMap::new();
    for (name, table, ids) in TABLES.into_iter().filter_map(|(name, ids)| Some((name, output.table(name)?, ids))) {
        let is_compared = |name: &str| !NOT_COMPARED.iter().any(|part| name.contains(part));
        for (place, column) in table
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.kind != ColumnKind::Text && is_compared(&column.name))
        {
            let adds_up = ["size", "net_k", "amount", "p_mw"].iter().any(|part| column.name.contains(part));
            // Of the two halves of a bus, the one with the customers speaks for both.
            let mut rows: Vec<_> = (0..table.rows.len()).collect();
            rows.sort_by_key(|&row| table.number_at(row, "size").is_some_and(|size| size != 0.0));
            for cells in rows.into_iter().map(|row| &table.rows[row]) {
                let Some(number) = cells[place].number() else { continue };
                let row = cells[..ids].iter().map(|cell| variations::original(cell.text())).collect();
                let figure = figures.entry((name, column.name.clone(), row)).or_insert(0.0);
                *figure = number + if adds_up { *figure } else { 0.0 };
            }
        }
    }
    figures
}

/// The first figure of one run that another does not have.
fn difference(one: &Output, other: &Output, share: f64) -> Option<String> {
    let (one, other, mut largest) = (figures(one), figures(other), BTreeMap::new());
    for ((table, column, _), figure) in &one {
        let largest = largest.entry((table, column)).or_insert(1.0);
        *largest = figure.abs().max(*largest);
    }
    one.iter().find_map(|(key @ (table, column, _), &figure)| {
        // The pennies that are left over go by the order of the rows, and each half of a bus rounds its own.
        let within = share * largest[&(table, column)]
            + if column == "annual_amount" && *table == "tariffs" { 0.021 } else { 0.0 };
        let is_same = other.get(key).is_some_and(|other| (figure - other).abs() <= within);
        (!is_same).then(|| format!("{key:?} is {figure}, and then {:?}", other.get(key)))
    })
}

/// Holds the bills against whatever the run says that they raise.
fn unbalanced(case: &Case, output: &Output) -> Option<String> {
    let figures = figures(output);
    let sum = |table: &str, counts: &dyn Fn(&[String]) -> bool| {
        let amounts = figures
            .iter()
            .filter(|((name, column, row), _)| *name == table && column == "annual_amount" && counts(row));
        // Whole pennies add up exactly, however large.
        amounts
            .map(|(_, amount)| if table == "tariffs" { (100.0 * amount).round() } else { 100.0 * amount })
            .sum::<f64>()
            / 100.0
    };
    let said = |figure: &str| figures.get(&("summary", "value".into(), vec![figure.into()])).copied();
    let (on_charges, rounding) = (sum("tariffs", &|row| row[1] != "sole_use"), 0.0051);
    let (billed, expected, within) = match (case.tariffs["revenue"].as_str(), said("recovered_real")) {
        _ if output.table("shares").is_some() => {
            (sum("shares", &|_| true), said("annual_cost")? - said("left_over")?, 1e-4)
        }
        (Some(revenue), _) if output.table("tariffs").is_some() => {
            (sum("tariffs", &|_| true), revenue.parse().unwrap(), 1e-4)
        }
        (_, Some(real)) => (on_charges, real + said("recovered_reactive")?, rounding),
        _ => (on_charges, case.options["allowed_revenue"].as_f64()?, rounding),
    };
    ((billed - expected).abs() > within).then(|| format!("the bills come to {billed}, and not {expected}"))
}

/// Returns what went wrong, and whether the case had results and a plain network to compare.
fn try_case(method: &'static About, seed: u64) -> (Vec<String>, bool) {
    let case = Case::new(method, seed);
    let Ok(output) = case.run() else { return (Vec::new(), false) };
    let mut others = Vec::from(VARIATIONS.map(|(name, vary, share)| {
        let mut other = case.clone();
        vary(&mut other, &mut ChaCha8Rng::seed_from_u64(seed));
        (name, other, share)
    }));
    others.extend(variations::plain(&case, &output).map(|plain| ("the plain network", plain, ROUNDING)));
    let differences = others.iter().filter_map(|(name, other, share)| {
        let fault =
            other.run().map_or_else(|error| Some(error.to_string()), |other| difference(&output, &other, *share));
        Some(format!("{name}: {}", fault?))
    });
    let faults = differences.chain(unbalanced(&case, &output));
    let named =
        |fault| format!("{} {seed} {} {}: {fault}", method.name, case.parameters["flow"], case.options["security"]);
    (faults.map(named).collect(), others.len() > VARIATIONS.len())
}

#[test]
fn no_way_of_writing_a_network_changes_a_result() {
    let count: u64 = std::env::var("HEADROOM_TEST_SEEDS").map_or(20, |count| count.parse().unwrap());
    let mut faults = Vec::new();
    for (method, first) in METHODS.iter().zip((0..).step_by(1_000)) {
        let (found, whole): (Vec<_>, Vec<_>) = (first..first + count).map(|seed| try_case(method, seed)).unzip();
        let whole = whole.into_iter().filter(|&is_whole| is_whole).count();
        faults.extend(
            found
                .concat()
                .into_iter()
                .chain((3 * whole < count as usize).then(|| format!("{} compared {whole}", method.name))),
        );
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn a_nearly_idle_branch_takes_the_outage_that_sheds_least() {
    let method = METHODS.iter().find(|method| method.name == "reliability").unwrap();
    for seed in [6_061, 6_071] {
        assert_eq!(try_case(method, seed), (Vec::new(), true));
    }
}
