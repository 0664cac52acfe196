//! Two runs' tariffs, charges or shares, side by side.

use std::collections::HashMap;

use super::{Key, percent};
use crate::results::{Basis, Charges, Column, Order, Table};

/// What one run has in one row.
#[derive(Clone, Copy, Default)]
pub(super) struct Figures {
    /// A tariff, the charge that one would start from, or a share.
    pub(super) main: Option<f64>,
    /// Of a tariff: its bill, and that for its sole-use assets.
    amount: Option<f64>,
    sole_use: Option<f64>,
    /// The tariff on its second quantity, if it has one.
    second: Option<f64>,
}

/// Each row of a stored table, and the unit of its main figure.
pub(super) fn read(table: &Table) -> (Vec<(Key, Figures)>, String) {
    let is_tariffs = table.column("tariff").is_some();
    if !is_tariffs && let Ok(charges) = Charges::from_table(table) {
        let rows = charges.rows.iter().map(|charge| {
            let main = charges.rate_on(charge, Basis::Capacity);
            ((charge.bus.clone(), charge.side.name().into()), Figures { main, ..Figures::default() })
        });
        return (rows.collect(), charges.unit.yearly());
    }
    let (main, mut rows, mut places) =
        (if is_tariffs { "tariff" } else { "annual_amount" }, Vec::<(Key, Figures)>::new(), HashMap::new());
    let second_column = second_tariff(table);
    for (row, cells) in table.rows.iter().enumerate() {
        let text = |name| table.text_at(row, name);
        let (id, kind, amount) =
            (cells[0].text(), text("kind"), table.number_at(row, "annual_amount").filter(|_| is_tariffs));
        // Tariffs from before the column `payer` have a blank for it, which finds the first row of the bus.
        let place = *places.entry((id, text("payer"))).or_insert(rows.len());
        if kind != "sole_use" {
            let second = second_column.and_then(|column| table.number_at(row, &column.name));
            rows.push((
                (id.into(), kind.into()),
                Figures { main: table.number_at(row, main), amount, sole_use: None, second },
            ));
            continue;
        }
        if place == rows.len() {
            let payer = Some(text("payer")).filter(|payer| !payer.is_empty()).unwrap_or(kind);
            rows.push(((id.into(), payer.into()), Figures::default()));
        }
        *rows[place].1.sole_use.get_or_insert(0.0) += amount.unwrap_or(0.0);
    }
    (rows, table.column(main).map_or(String::new(), |column| table.columns[column].unit.clone()))
}

fn second_tariff(table: &Table) -> Option<&Column> {
    table.columns.iter().find(|column| column.name.ends_with("_tariff"))
}

struct Line {
    key: Key,
    before: Figures,
    after: Figures,
}

impl Line {
    fn change(&self) -> Option<f64> {
        Some(self.after.main? - self.before.main?)
    }
}

/// Rows that only one table has come last.
pub(super) fn compare(before: &Table, after: &Table) -> Table {
    let ((earlier, earlier_unit), (later, unit)) = (read(before), read(after));
    let places: HashMap<_, usize> = earlier.iter().map(|(key, _)| key.clone()).zip(0..).collect();
    let mut lines: Vec<_> =
        earlier.into_iter().map(|(key, before)| Line { key, before, after: Figures::default() }).collect();
    for (key, after) in later {
        match places.get(&key) {
            Some(&place) => lines[place].after = after,
            None => lines.push(Line { key, before: Figures::default(), after }),
        }
    }
    lines.order_by(|a, b| b.change().map_or(-1.0, f64::abs).total_cmp(&a.change().map_or(-1.0, f64::abs)));
    let table = Table::new("comparison", lines.len())
        .text(&after.columns[0].name, |row| &lines[row].key.0)
        .text("kind", |row| &lines[row].key.1)
        .number("before", &earlier_unit, |row| lines[row].before.main)
        .number("after", &unit, |row| lines[row].after.main)
        .number("change", &unit, |row| lines[row].change())
        .number("change_percent", "%", |row| percent(lines[row].change(), lines[row].before.main));
    if after.column("tariff").is_none() {
        return table;
    }
    let table = table
        .number("amount_before", "money/year", |row| lines[row].before.amount)
        .number("amount_after", "money/year", |row| lines[row].after.amount)
        .number("sole_use_before", "money/year", |row| lines[row].before.sole_use)
        .number("sole_use_after", "money/year", |row| lines[row].after.sole_use);
    let Some(Column { name, unit, .. }) = second_tariff(after).filter(|&column| second_tariff(before) == Some(column))
    else {
        return table;
    };
    table.number(&format!("{name}_before"), unit, |row| lines[row].before.second).number(
        &format!("{name}_after"),
        unit,
        |row| lines[row].after.second,
    )
}
