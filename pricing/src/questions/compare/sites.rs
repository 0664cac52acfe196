//! Two runs' site tariffs, side by side.

use std::collections::HashMap;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::percent;
use crate::results::{Column, ColumnKind, Order, Table, sum_of};

const BILLS: [&str; 2] = ["import_gbp", "export_gbp"];

pub(super) fn has_sites(table: &Table) -> bool {
    table.column(BILLS[0]).is_some()
}

/// A site's import and export bills together.
pub(super) fn bill(table: &Table, row: usize) -> Decimal {
    sum_of(BILLS.iter().filter_map(|column| table.amount_at(row, column)))
}

/// The columns of the published charges.
pub(in crate::questions) fn charge_columns(table: &Table) -> impl Iterator<Item = &Column> {
    table.columns.iter().filter(|column| column.unit.starts_with("p/"))
}

/// Each site of either table with its row in both, the biggest movers first. A site that one lacks pays nothing there.
fn paired(tables: [&Table; 2]) -> Vec<(&str, [Option<usize>; 2], Decimal)> {
    let (mut sites, mut places) = (Vec::new(), HashMap::new());
    for (side, table) in tables.into_iter().enumerate() {
        for row in 0..table.rows.len() {
            let name = table.text_at(row, "site");
            let place = *places.entry(name).or_insert(sites.len());
            sites.resize(sites.len().max(place + 1), (name, [None; 2], Decimal::ZERO));
            let (_, rows, change) = &mut sites[place];
            (rows[side], *change) =
                (Some(row), sum_of([*change, if side == 0 { -bill(table, row) } else { bill(table, row) }]));
        }
    }
    sites.order_by(|a, b| b.2.abs().cmp(&a.2.abs()));
    sites
}

pub(super) fn compare(before: &Table, after: &Table) -> Table {
    let (tables, sites) = ([before, after], paired([before, after]));
    let whole = |line: usize, side: usize| sites[line].1[side].map(|row| bill(tables[side], row));
    let status = |line: usize| match sites[line].1 {
        [None, _] => "new",
        [_, None] => "gone",
        _ => "",
    };
    let mut table = Table::new("comparison", sites.len())
        .text("site", |line| sites[line].0)
        .text("status", status)
        .money("before", |line| whole(line, 0))
        .money("after", |line| whole(line, 1))
        .money("change", |line| sites[line].2)
        .number("change_percent", "%", |line| percent(sites[line].2.to_f64(), whole(line, 0)?.to_f64()));
    for column in BILLS {
        for (side, when) in ["before", "after"].into_iter().enumerate() {
            table =
                table.money(&column.replace("gbp", when), |line| tables[side].amount_at(sites[line].1[side]?, column));
        }
    }
    table
}

/// The table `charge_changes`: each published charge that differs between two tables of site tariffs, with the sites in
/// the order of [`compare_charges`](super::compare_charges). `None` for any other tables.
pub fn compare_site_charges(before: &Table, after: &Table) -> Option<Table> {
    let mut lines = Vec::new();
    for (site, rows, _) in has_sites(after).then(|| paired([before, after]))? {
        let [Some(old), Some(new)] = rows else { continue };
        let both = charge_columns(after).filter_map(|column| {
            Some((site, column, before.amount_at(old, &column.name)?, after.amount_at(new, &column.name)?))
        });
        lines.extend(both.filter(|(.., old, new)| old != new));
    }
    let change = |line: usize| lines[line].3 - lines[line].2;
    let table = Table::new("charge_changes", lines.len())
        .text("site", |line| lines[line].0)
        .text("charge", |line| &lines[line].1.name)
        .text("unit", |line| &lines[line].1.unit)
        .with("before", ColumnKind::Decimal, "", |line| lines[line].2)
        .with("after", ColumnKind::Decimal, "", |line| lines[line].3)
        .with("change", ColumnKind::Decimal, "", change)
        .number("change_percent", "%", |line| percent(change(line).to_f64(), lines[line].2.to_f64()));
    Some(table)
}
