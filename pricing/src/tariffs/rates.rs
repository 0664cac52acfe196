//! Tariffs as a price sheet gives them: Levi's site tariff, and today's GB form of charge 1.

use std::collections::BTreeSet;

use rust_decimal::{Decimal, RoundingStrategy};

use super::TariffOptions;
use super::bills::{Bill, Bills};
use crate::operating::Inputs;
use crate::results::{Basis, ColumnKind, Component, Side, Table, Unit};

/// Halves round away from zero, as in a spreadsheet.
pub(super) fn rounded(value: f64, decimals: u32) -> Option<Decimal> {
    let mut amount =
        Decimal::try_from(value).ok()?.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero);
    amount.rescale(decimals);
    amount.set_sign_negative(amount.is_sign_negative() && !amount.is_zero());
    Some(amount)
}

/// What starts the names of the columns for one quantity.
pub(super) fn prefix(basis: Basis) -> &'static str {
    match basis {
        Basis::Capacity => "",
        Basis::Reactive => "reactive_",
        Basis::Interruptible => "interruptible_",
    }
}

pub(super) fn table(
    inputs: Inputs<'_>,
    options: &TariffOptions,
    Bills { charges, rows: bills, sole_use, .. }: &Bills<'_>,
) -> Table {
    let billed: BTreeSet<_> = bills.iter().map(|bill| bill.row).collect();
    let rows: Vec<_> =
        bills.iter().map(|bill| bill.row).chain(sole_use.keys().copied().filter(|row| !billed.contains(row))).collect();
    let daily = |per_year: f64| rounded(100.0 * per_year / options.days, 2);
    let add = |table: Table, name: &str, unit: &str, rate: &dyn Fn(&Bill<'_>) -> Option<Decimal>| {
        table.with(name, ColumnKind::Decimal, unit, |row| rate(bills.get(row)?))
    };
    let mut table = Table::new("rates", rows.len())
        .text("bus", |row| &inputs.buses()[rows[row].bus].id)
        .text("kind", |row| rows[row].side.name())
        .with("sole_use", ColumnKind::Decimal, "p/day", |row| daily(sole_use.get(&rows[row]).copied().unwrap_or(0.0)));

    for (place, basis) in charges.bases().into_iter().enumerate() {
        let (name, unit) = (format!("{}capacity", prefix(basis)), basis.unit(charges.unit).daily());
        table = add(table, &name, &unit, &|bill| daily(bill.items[place].tariff?));
    }
    if !charges.has(Component::OneLocal) {
        return table;
    }
    let on = |side: Side, bill: &Bill<'_>| (bill.row.side == side).then_some(());
    // A generator's charge 1 is the credit for what demand there would cost, so its sign is turned back.
    let part =
        |bill: &Bill<'_>, component| Some((charges.rate(bill.charge, component)? * bill.row.side.sign()).max(0.0));
    let (local, remote) =
        (|bill: &Bill<'_>| part(bill, Component::OneLocal), |bill: &Bill<'_>| part(bill, Component::OneRemote));
    table = add(table, "gb_capacity", &charges.unit.daily(), &|bill| on(Side::Demand, bill).and(daily(local(bill)?)));
    let Some(hours) = options.super_red_hours else { return table };
    let hourly = |per_year: f64| rounded(100.0 * per_year / hours, 3);
    table = add(table, "generation_credit", "p/kWh", &|bill| {
        on(Side::Generation, bill).and(hourly(charges.rate(bill.charge, Component::One)?))
    });
    let per_kw = |bill: &Bill<'_>| if charges.unit == Unit::Kva { bill.power.kva_per_kw().max(1.0) } else { 1.0 };
    table = add(table, "gb_super_red_import", "p/kWh", &|bill| {
        on(Side::Demand, bill).and(hourly(remote(bill)? * per_kw(bill)))
    });
    add(table, "gb_super_red_export", "p/kWh", &|bill| hourly(-(local(bill)? + remote(bill)?) * options.export_share))
}
