//! What each row pays in a year.

use std::collections::HashMap;

use rust_decimal::Decimal;

use super::revenue::{self, Payer, Weights};
use super::{Target, TariffOptions, rates, sole_use};
use crate::operating::{Dispatch, Inputs, Power, Row};
use crate::results::{Charge, Charges, ColumnKind, Error, Result, Table};

/// One row of charges, on its way to a tariff.
pub(super) struct Bill<'a> {
    pub(super) charge: &'a Charge,
    pub(super) row: Row,
    /// At the peak that its size is from.
    pub(super) power: Power,
    /// Its charge for each unit of its capacity, and its tariff.
    rate: Option<f64>,
    pub(super) tariff: Option<f64>,
    pennies: i64,
    /// The annual cost of its sole-use assets.
    pub(super) sole_use: f64,
}

fn to_pennies(amount: f64) -> i64 {
    (100.0 * amount).round() as i64
}

pub(super) struct Bills<'a> {
    pub(super) charges: &'a Charges,
    pub(super) rows: Vec<Bill<'a>>,
}

impl<'a> Bills<'a> {
    /// With the charges as they are, but for a floor.
    pub(super) fn new(inputs: Inputs<'_>, charges: &'a Charges, peak: &Dispatch, has_floor: bool) -> Result<Self> {
        let places: HashMap<_, _> = inputs.buses().iter().map(|bus| &bus.id).zip(0..).collect();
        let powers = peak.by_bus(inputs.circuit());
        let bill = |charge: &'a Charge| {
            let unknown = || Error::Unfit(format!("the charges have a bus {:?} that the network lacks", charge.bus));
            let (row, rate) = (
                Row { bus: *places.get(&charge.bus).ok_or_else(unknown)?, side: charge.side },
                charges.capacity_rate(charge),
            );
            let tariff = rate.map(|rate| if has_floor { rate.max(0.0) } else { rate });
            let pennies = (100.0 * tariff.unwrap_or(0.0) * charge.capacity()).round() as i64;
            Ok(Bill { charge, row, power: powers[row.side][row.bus], rate, tariff, pennies, sole_use: 0.0 })
        };
        let mut rows = charges.rows.iter().map(bill).collect::<Result<Vec<_>>>()?;
        sole_use::assign(inputs, &mut rows);
        Ok(Self { charges, rows })
    }

    /// Sets the tariffs of a target's rows so that they and their sole-use assets raise it. Returns λ.
    pub(super) fn meet(&mut self, target: Target, options: &TariffOptions, weights: &Weights) -> Result<f64> {
        let mut bills: Vec<_> =
            self.rows.iter_mut().filter(|bill| target.side.is_none_or(|side| side == bill.row.side)).collect();
        let left = target.pennies - bills.iter().map(|bill| to_pennies(bill.sole_use)).sum::<i64>();
        let cannot =
            |why: String| Error::Unfit(format!("the revenue of {} cannot be met: {why}", Decimal::new(left, 2)));
        if let Some(bill) = bills.iter().find(|bill| bill.rate.is_none() && bill.charge.capacity() > 0.0) {
            return Err(cannot(format!("bus {:?} has no charge, since its step had no solution", bill.charge.bus)));
        }
        bills.retain(|bill| bill.rate.is_some());
        let payer = |bill: &&mut Bill<'_>| Payer {
            charge: bill.rate.unwrap_or(0.0),
            size: bill.charge.capacity(),
            weight: weights.of(bill.row),
        };
        let payers: Vec<_> = bills.iter().map(payer).collect();
        let (lambda, tariffs) =
            revenue::meet(options.reconcile, options.floor, &payers, left as f64 / 100.0).map_err(cannot)?;
        let amounts: Vec<_> = payers.iter().zip(&tariffs).map(|(payer, tariff)| payer.size * tariff).collect();
        let pennies = revenue::pennies(&amounts, left)
            .ok_or_else(|| cannot("the amounts are too large to settle to the penny".into()))?;
        for ((bill, tariff), pennies) in bills.into_iter().zip(tariffs).zip(pennies) {
            (bill.tariff, bill.pennies) = (Some(tariff), pennies);
        }
        Ok(lambda)
    }

    /// A row for each bill, and then one for each that has sole-use assets.
    pub(super) fn table(&self) -> Table {
        let sole_use = self.rows.iter().filter(|bill| to_pennies(bill.sole_use) != 0);
        let (all, unit): (Vec<_>, _) = (self.rows.iter().chain(sole_use).collect(), self.charges.unit);
        let own = |row: usize| self.rows.get(row);
        Table::new("tariffs", all.len())
            .text("bus", |row| &all[row].charge.bus)
            .text("kind", |row| own(row).map_or("sole_use", |bill| bill.row.side.name()))
            .number("size", unit.name(), |row| own(row).map(|bill| bill.charge.capacity()))
            .with("tariff", ColumnKind::Decimal, &unit.yearly(), |row| rates::rounded(own(row)?.tariff?, 9))
            .with("annual_amount", ColumnKind::Decimal, "money/year", |row| {
                Decimal::new(own(row).map_or_else(|| to_pennies(all[row].sole_use), |bill| bill.pennies), 2)
            })
            .number("charge", &unit.yearly(), |row| own(row)?.rate)
    }
}
