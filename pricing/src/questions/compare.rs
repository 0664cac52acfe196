//! Two runs' charges or shares, side by side.

use std::collections::HashMap;

use crate::results::{Cell, Table};

/// Each row of either table, with its headline figure in both, the biggest movers first. Rows that only
/// one has come last.
pub fn compare_charges(before: &Table, after: &Table) -> Table {
    // Shares are by user, and charges by bus.
    let key = |table: &Table, row: &[Cell]| {
        (row[0].text().to_owned(), table.column("kind").map_or("", |line| row[line].text()).to_owned())
    };
    let figure = |table: &Table, line: usize| table.headline(line).or(table.number_at(line, "annual_amount"));
    let (mut rows, mut places) = (Vec::new(), HashMap::new());
    for (side, table) in [before, after].into_iter().enumerate() {
        for (line, row) in table.rows.iter().enumerate() {
            let place = *places.entry(key(table, row)).or_insert(rows.len());
            rows.resize(rows.len().max(place + 1), (key(table, row), [None; 2]));
            rows[place].1[side] = figure(table, line);
        }
    }
    let change = |[before, after]: [Option<f64>; 2]| Some(after? - before?);
    rows.sort_by(|a, b| change(b.1).map_or(-1.0, f64::abs).total_cmp(&change(a.1).map_or(-1.0, f64::abs)));
    let unit = |table: &Table| {
        table
            .columns
            .iter()
            .find(|column| column.unit.starts_with("money"))
            .map_or(String::new(), |column| column.unit.clone())
    };
    Table::new("comparison", rows.len())
        .text(&after.columns[0].name, |line| &rows[line].0.0)
        .text("kind", |line| &rows[line].0.1)
        .number("before", &unit(before), |line| rows[line].1[0])
        .number("after", &unit(after), |line| rows[line].1[1])
        .number("change", &unit(after), |line| change(rows[line].1))
        .number("change_percent", "%", |line| {
            Some(100.0 * change(rows[line].1)? / rows[line].1[0].filter(|before| before.abs() > 1e-9)?.abs())
        })
}
