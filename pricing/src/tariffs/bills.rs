//! What each row pays in a year.

use std::collections::{BTreeMap, HashMap};

use rust_decimal::Decimal;

use super::revenue::{self, Payer, Weights};
use super::sole_use::{self, Customer};
use super::{Target, TariffOptions, rates};
use crate::costs::{interruptible_sizes, net_sizes};
use crate::operating::{Dispatch, Inputs, Power, Row};
use crate::results::{Basis, Charge, Charges, ColumnKind, Component, Error, Notice, Result, Side, Table, sum_of};

/// One quantity on a bill.
#[derive(Clone, Copy)]
pub(super) struct Item {
    basis: Basis,
    pub(super) quantity: f64,
    charge: Option<f64>,
    /// The tariff as it would be with no floor, at the same λ.
    unfloored: Option<f64>,
    pub(super) tariff: Option<f64>,
}

impl Item {
    /// What its charge raises, what meeting the revenue adds, and what the floor adds.
    pub(super) fn parts(&self) -> [f64; 3] {
        let [charge, unfloored, tariff] = [self.charge, self.unfloored, self.tariff].map(|rate| rate.unwrap_or(0.0));
        let floor = if tariff == 0.0 { -unfloored } else { 0.0 };
        [charge, tariff - charge - floor, floor].map(|rate| rate * self.quantity)
    }
}

/// One row of charges, on its way to a tariff.
pub(super) struct Bill<'a> {
    pub(super) charge: &'a Charge,
    pub(super) row: Row,
    /// At the peak that its size is from.
    pub(super) power: Power,
    /// One for each of [`Charges::bases`].
    pub(super) items: Vec<Item>,
    pub(super) pennies: i64,
}

impl Bill<'_> {
    fn amount(&self) -> f64 {
        self.items.iter().filter_map(|item| Some(item.tariff? * item.quantity)).sum()
    }
}

fn to_pennies(amount: f64) -> i64 {
    (100.0 * amount).round() as i64
}

/// The row of each charge.
fn rows_of(inputs: Inputs<'_>, charges: &Charges) -> Result<Vec<Row>> {
    let places: HashMap<_, _> = inputs.buses().iter().map(|bus| &bus.id).zip(0..).collect();
    let row = |Charge { bus, side, .. }: &Charge| {
        let unknown = || Error::Unfit(format!("the charges have a bus {bus:?} that the network lacks"));
        Ok(Row { bus: *places.get(bus).ok_or_else(unknown)?, side: *side })
    };
    charges.rows.iter().map(row).collect()
}

/// Release 0.1.0 stored a row's size alone. This works out its other quantities, and says so if it had to.
pub(crate) fn complete_sizes(inputs: Inputs<'_>, charges: &mut Charges, peak: &Dispatch) -> Result<Option<Notice>> {
    let Some(stored) = charges.rows.first().map(|charge| charge.sizes) else { return Ok(None) };
    let sizes: Vec<_> = if charges.has(Component::Real) && stored.net_kw.is_none() {
        let (powers, has_reactive) = (peak.by_bus(inputs.circuit()), charges.has(Component::Reactive));
        rows_of(inputs, charges)?.into_iter().map(|row| net_sizes(powers[row.side][row.bus], has_reactive)).collect()
    } else if charges.has(Component::Interruptible) && stored.interruptible.is_none() {
        rows_of(inputs, charges)?.into_iter().map(interruptible_sizes(inputs, peak, charges.unit)).collect()
    } else {
        return Ok(None);
    };
    charges.rows.iter_mut().zip(sizes).for_each(|(charge, sizes)| charge.sizes = sizes);
    let message = "the run was stored without all the quantities that it is billed on, so they are the network's own at \
                   peak, with no MVAr for a generator that holds a voltage";
    Ok(Some(Notice::warning("assumed_sizes", message.into())))
}

pub(super) struct Bills<'a> {
    pub(super) charges: &'a Charges,
    pub(super) rows: Vec<Bill<'a>>,
    /// The annual cost of each row's sole-use assets. A row may have some and no charge.
    pub(super) sole_use: BTreeMap<Row, f64>,
    pub(super) notices: Vec<Notice>,
}

impl<'a> Bills<'a> {
    /// With the charges as they are, but for a floor.
    pub(super) fn new(inputs: Inputs<'_>, charges: &'a Charges, peak: &Dispatch, has_floor: bool) -> Result<Self> {
        let (powers, bases) = (peak.by_bus(inputs.circuit()), charges.bases());
        let bill = |(charge, row): (&'a Charge, Row)| {
            let item = |&basis: &Basis| {
                let rate = charges.rate_on(charge, basis);
                let tariff = rate.map(|rate| if has_floor { rate.max(0.0) } else { rate });
                Item { basis, quantity: charge.quantity(basis), charge: rate, unfloored: rate, tariff }
            };
            let items = bases.iter().map(item).collect();
            let bill = Bill { charge, row, power: powers[row.side][row.bus], items, pennies: 0 };
            Bill { pennies: to_pennies(bill.amount()), ..bill }
        };
        let mut rows: Vec<_> = charges.rows.iter().zip(rows_of(inputs, charges)?).map(bill).collect();
        // A method that bills net power has said what its charges raise, so its bills come to that to the penny.
        if rows.iter().any(|bill| bill.charge.sizes.net_kw.is_some()) {
            let amounts: Vec<_> = rows.iter().map(Bill::amount).collect();
            let pennies = revenue::pennies(&amounts, to_pennies(amounts.iter().sum())).unwrap_or_default();
            rows.iter_mut().zip(pennies).for_each(|(bill, pennies)| bill.pennies = pennies);
        }

        let size = |row: Row| (row, powers[row.side][row.bus].size(row.side, charges.unit));
        let mut sizes: BTreeMap<_, _> =
            inputs.connections().filter(|one| !one.is_slack).map(|one| size(one.row)).collect();
        for bill in &rows {
            sizes.entry(bill.row).and_modify(|size| *size = bill.charge.magnitude());
        }
        let customers: Vec<_> = sizes.into_iter().map(|(row, size)| Customer { row, size }).collect();
        let (amounts, mut notices) = sole_use::amounts(inputs, &customers);
        let sole_use =
            customers.iter().map(|customer| customer.row).zip(amounts).filter(|&(_, amount)| to_pennies(amount) != 0);

        let reversed = rows.iter().filter(|bill| bill.power.p_mw < 0.0 && bill.charge.sizes.net_kw.is_none());
        let named =
            reversed.map(|bill| (-bill.power.p_mw, format!("{} ({:.3} MW)", bill.charge.name(), bill.power.p_mw)));
        notices.extend(Notice::worst_first(
            "billed_on_magnitude",
            "rows whose power is negative, and is billed on its magnitude",
            named,
        ));
        Ok(Self { charges, rows, sole_use: sole_use.collect(), notices })
    }

    /// Sets the tariffs of a target's rows so that they and their sole-use assets raise it. Returns λ.
    pub(super) fn meet(&mut self, target: Target, options: &TariffOptions, weights: &Weights) -> Result<f64> {
        let is_in = |row: Row| target.side.is_none_or(|side| side == row.side);
        let mut bills: Vec<_> = self.rows.iter_mut().filter(|bill| is_in(bill.row)).collect();
        let sole_use = self.sole_use.iter().filter(|&(&row, _)| is_in(row)).map(|(_, &amount)| to_pennies(amount));
        let left = target.pennies - sole_use.sum::<i64>();
        let cannot =
            |why: String| Error::Unfit(format!("the revenue of {} cannot be met: {why}", Decimal::new(left, 2)));
        let is_owed = |bill: &Bill<'_>| bill.items.iter().any(|item| item.quantity != 0.0);
        if let Some(bill) = bills.iter().find(|bill| bill.charge.rates.is_none() && is_owed(bill)) {
            return Err(cannot(format!("bus {:?} has no charge, since its step had no solution", bill.charge.bus)));
        }
        bills.retain(|bill| bill.charge.rates.is_some());
        // An adder is for each kVA or kW, so kVAr take none of it.
        let payer = |row: Row, item: &Item| Payer {
            charge: item.charge.unwrap_or(0.0),
            size: item.quantity,
            weight: if item.basis == Basis::Reactive { 0.0 } else { weights.of(row) },
        };
        let payers: Vec<_> =
            bills.iter().flat_map(|bill| bill.items.iter().map(|item| payer(bill.row, item))).collect();
        let (lambda, tariffs) =
            revenue::meet(options.reconcile, options.floor, &payers, left as f64 / 100.0).map_err(cannot)?;
        for ((item, tariff), payer) in bills.iter_mut().flat_map(|bill| &mut bill.items).zip(tariffs).zip(&payers) {
            (item.tariff, item.unfloored) = (Some(tariff), Some(options.reconcile.moved(payer, lambda)));
        }
        let pennies = revenue::pennies(&bills.iter().map(|bill| bill.amount()).collect::<Vec<_>>(), left);
        let pennies = pennies.ok_or_else(|| cannot("the amounts are too large to settle to the penny".into()))?;
        bills.into_iter().zip(pennies).for_each(|(bill, pennies)| bill.pennies = pennies);
        Ok(lambda)
    }

    /// Whether a side has any bill.
    pub(super) fn has(&self, side: Side) -> bool {
        self.rows.iter().any(|bill| bill.row.side == side)
    }

    /// What a side pays for sole-use assets.
    pub(super) fn sole_use_of(&self, side: Side) -> Decimal {
        let own = self.sole_use.iter().filter(|(row, _)| row.side == side);
        sum_of(own.map(|(_, &amount)| Decimal::new(to_pennies(amount), 2)))
    }

    /// A row for each bill, and then one for each row that has sole-use assets.
    pub(super) fn table(&self, inputs: Inputs<'_>) -> Table {
        let sole_use = self.sole_use.iter().map(|(&row, &amount)| (row, to_pennies(amount)));
        let (payers, pennies): (Vec<Row>, Vec<_>) =
            self.rows.iter().map(|bill| (bill.row, bill.pennies)).chain(sole_use).unzip();
        let own = |row: usize| self.rows.get(row);
        let mut table = Table::new("tariffs", payers.len())
            .text("bus", |row| &inputs.buses()[payers[row].bus].id)
            .text("kind", |row| own(row).map_or("sole_use", |bill| bill.row.side.name()));
        for (place, basis) in self.charges.bases().into_iter().enumerate() {
            let (item, unit) = (|row: usize| own(row).map(|bill| bill.items[place]), basis.unit(self.charges.unit));
            let name = |column: &str| format!("{}{column}", rates::prefix(basis));
            table = table.number(&name("size"), unit.name(), |row| item(row).map(|item| item.quantity)).with(
                &name("tariff"),
                ColumnKind::Decimal,
                &unit.yearly(),
                |row| rates::rounded(item(row)?.tariff?, 9),
            );
            if basis == Basis::Capacity {
                table =
                    table.with("annual_amount", ColumnKind::Decimal, "money/year", |row| Decimal::new(pennies[row], 2));
            }
            table = table.number(&name("charge"), &unit.yearly(), |row| item(row)?.charge);
        }
        table.text("payer", |row| payers[row].side.name())
    }
}
