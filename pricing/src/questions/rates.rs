//! Tariffs as a price sheet gives them: Levi's site tariff, and today's GB form of charge 1.

use rust_decimal::{Decimal, RoundingStrategy};

use super::tariffs::{Line, Tariffs};
use crate::{ColumnKind, Table};

/// Halves round away from zero, as in a spreadsheet.
pub(super) fn rounded(value: f64, decimals: u32) -> Option<Decimal> {
    let mut amount =
        Decimal::try_from(value).ok()?.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero);
    amount.rescale(decimals);
    amount.set_sign_negative(amount.is_sign_negative() && !amount.is_zero());
    Some(amount)
}

pub(super) fn table(options: &Tariffs, charges: &Table, lines: &[Line]) -> Table {
    let daily = |per_year: f64| rounded(100.0 * per_year / options.days, 2);
    let rate = |table: Table, name: &str, unit: &str, rate: &dyn Fn(usize) -> Option<Decimal>| {
        table.with(name, ColumnKind::Decimal, unit, rate)
    };
    let mut table = Table::new("rates", lines.len())
        .text("bus", |at| charges.rows[at][0].text())
        .text("kind", |at| charges.rows[at][1].text());
    table = rate(table, "sole_use", "p/day", &|at| daily(lines[at].sole_use));
    table = rate(
        table,
        "capacity",
        if charges.columns[2].unit.contains("/kW/") { "p/kW/day" } else { "p/kVA/day" },
        &|at| daily(lines[at].tariff?),
    );
    if charges.column("charge_1_local").is_none() {
        return table;
    }
    // A generator's charge 1 is the credit for what demand there would cost, so its sign is turned back.
    let part = |at: usize, column: &str| {
        Some((charges.number_at(at, column)? * if lines[at].is_demand { 1.0 } else { -1.0 }).max(0.0))
    };
    let (local, remote) = (|at| part(at, "charge_1_local"), |at| part(at, "charge_1_remote"));
    table = rate(table, "gb_capacity", "p/kVA/day", &|at| daily(local(at).filter(|_| lines[at].is_demand)?));
    let Some(hours) = options.super_red_hours else { return table };
    let hourly = |per_year: f64| rounded(100.0 * per_year / hours, 3);
    table = rate(table, "generation_credit", "p/kWh", &|at| {
        hourly(charges.number_at(at, "charge_1").filter(|_| !lines[at].is_demand)?)
    });
    table = rate(table, "gb_super_red_import", "p/kWh", &|at| {
        hourly(remote(at).filter(|_| lines[at].is_demand)? * lines[at].kva_per_kw.max(1.0))
    });
    rate(table, "gb_super_red_export", "p/kWh", &|at| hourly(-(local(at)? + remote(at)?) * options.export_share))
}
