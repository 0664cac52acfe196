//! The reconciliation of tariffs by bus: their revenue, their bills, and what their price sheet would collect.

use rust_decimal::Decimal;

use super::bills::{Bill, Bills};
use super::reconciliation::Reconciliation;
use super::{Target, TariffOptions, rates};
use crate::results::{Notice, Result, Side, Table, apportioned, money, sum_of};

/// What a tariff is made of.
const PARTS: [&str; 3] = ["charges", "adjustment", "floors"];

fn capitalised(side: Side) -> &'static str {
    if side == Side::Demand { "Demand" } else { "Generation" }
}

struct Accounts<'a> {
    options: &'a TariffOptions,
    bills: &'a Bills<'a>,
    /// The price sheet. Its first rows are the bills'.
    rates: &'a Table,
    sheet: Reconciliation,
}

/// The table, and what to say of it.
pub(super) fn reconcile(options: &TariffOptions, bills: &Bills<'_>, rates: &Table) -> Result<(Table, Option<Notice>)> {
    let mut accounts = Accounts { options, bills, rates, sheet: Reconciliation::default() };
    let target = accounts.target(&options.targets()?);
    let billed = accounts.billed()?;
    let collected = accounts.collected()?;
    accounts.sheet.add("left_over", "bills", "The bills above the target", billed - target);
    accounts.sheet.add("left_over", "rounding", "From rounding the rates of the price sheet", collected - billed);
    accounts.sheet.close("left_over", "Collected above the target, or below it if negative");
    let notice = rates.column("gb_capacity").map(|_| accounts.gb_rates()).transpose()?;
    Ok((accounts.sheet.table(), notice.filter(|_| options.revenue.is_some())))
}

impl Accounts<'_> {
    fn of_side(&self, side: Side) -> impl Iterator<Item = (usize, &Bill<'_>)> {
        self.bills.rows.iter().enumerate().filter(move |(_, bill)| bill.row.side == side)
    }

    fn bills_of(&self, side: Side) -> Decimal {
        sum_of(self.of_side(side).map(|(_, bill)| Decimal::new(bill.pennies, 2)))
    }

    /// What a column of the price sheet collects from a side, on some quantity of each bill.
    fn at_rates(&self, side: Side, column: &str, quantity: impl Fn(&Bill<'_>) -> f64) -> f64 {
        self.of_side(side)
            .filter_map(|(row, bill)| Some(self.rates.number_at(row, column)? * quantity(bill) / 100.0))
            .sum()
    }

    fn target(&mut self, targets: &[Target]) -> Decimal {
        for target in targets {
            let (item, description) = match target.side {
                Some(side) => (side.name(), format!("{}'s part of the revenue", capitalised(side))),
                None => ("revenue", "The revenue that was asked for".into()),
            };
            self.sheet.add("target", item, description, Decimal::new(target.pennies, 2));
        }
        if targets.is_empty() {
            let raised = Side::BOTH.map(|side| self.bills_of(side) + self.bills.sole_use_of(side));
            self.sheet.add(
                "target",
                "charges",
                "No revenue was given, so this is what the charges raise",
                sum_of(raised),
            );
        }
        self.sheet.close("target", "The revenue target")
    }

    fn billed(&mut self) -> Result<Decimal> {
        let rule = format!("{:?}", self.options.reconcile).to_lowercase().replace("ramsey", "Ramsey adder");
        for side in Side::BOTH.into_iter().filter(|&side| self.bills.has(side)) {
            let mut lines = Vec::new();
            for (place, basis) in self.bills.charges.bases().into_iter().enumerate() {
                for (part, name) in PARTS.into_iter().enumerate() {
                    let amount: f64 = self.of_side(side).map(|(_, bill)| bill.items[place].parts()[part]).sum();
                    let what = [
                        "the method's own charges".into(),
                        format!("the {rule} that meets the revenue"),
                        "holding tariffs at 0".into(),
                    ];
                    let (prefix, payer) = (rates::prefix(basis), capitalised(side));
                    let description = format!("{payer}'s {}tariffs: {}", prefix.replace('_', " "), what[part]);
                    let is_shown = amount != 0.0 || part == 0 || (name == "floors" && self.options.floor);
                    lines.extend(is_shown.then(|| (format!("{}_{prefix}{name}", side.name()), description, amount)));
                }
            }
            let amounts = apportioned(&Vec::from_iter(lines.iter().map(|line| line.2)), self.bills_of(side))?;
            lines
                .into_iter()
                .zip(amounts)
                .for_each(|((item, description, _), amount)| self.sheet.add("billed", item, description, amount));
        }
        if !self.bills.sole_use.is_empty() {
            self.sheet.add(
                "billed",
                "sole_use",
                "Sole-use assets",
                sum_of(Side::BOTH.map(|side| self.bills.sole_use_of(side))),
            );
        }
        Ok(self.sheet.close("billed", "The bills at the exact tariffs"))
    }

    fn collected(&mut self) -> Result<Decimal> {
        let days = self.options.days;
        for side in Side::BOTH.into_iter().filter(|&side| self.bills.has(side)) {
            for (place, basis) in self.bills.charges.bases().into_iter().enumerate() {
                let column = format!("{}capacity", rates::prefix(basis));
                let amount = money(self.at_rates(side, &column, |bill| bill.items[place].quantity * days))?;
                let description = format!("{}'s {} rates", capitalised(side), column.replace('_', " "));
                self.sheet.add("collected", format!("{}_{column}", side.name()), description, amount);
            }
        }
        if !self.bills.sole_use.is_empty() {
            let pence: f64 = (0..self.rates.rows.len()).filter_map(|row| self.rates.number_at(row, "sole_use")).sum();
            self.sheet.add("collected", "sole_use", "Sole-use rates", money(pence * days / 100.0)?);
        }
        Ok(self.sheet.close("collected", "What the rounded rates of the price sheet collect"))
    }

    /// The `gb_*` rates are Charge 1 alone, so they do not meet a revenue.
    fn gb_rates(&mut self) -> Result<Notice> {
        let (days, hours) = (self.options.days, self.options.super_red_hours);
        let mut raised = money(self.at_rates(Side::Demand, "gb_capacity", |bill| bill.items[0].quantity * days))?;
        self.sheet.add("gb_rates", "gb_capacity", "What the gb_capacity rates collect from demand", raised);
        if let Some(hours) = hours {
            let kwh = |bill: &Bill<'_>| 1e3 * bill.power.p_mw.max(0.0) * hours;
            let amount = money(self.at_rates(Side::Demand, "gb_super_red_import", kwh))?;
            let description =
                "What the gb_super_red_import rates collect, if demand is at its peak in every super-red hour";
            self.sheet.add("gb_rates", "gb_super_red_import", description, amount);
            raised += amount;
        }
        let lacks = if hours.is_some() { "" } else { ", and with no --super-red-hours the remote part of Charge 1" };
        let description = format!("The gb_* rates leave out the adder, or whatever else meets the revenue{lacks}");
        self.sheet.add("gb_rates", "left_out", description, self.bills_of(Side::Demand) - raised);
        let billed = self.sheet.close("gb_rates", "Demand's bills at the exact tariffs, without sole-use assets");
        let message = format!(
            "the gb_* rates leave out the adder, or whatever else meets the revenue{lacks}: they collect {raised} where demand's \
             tariffs collect {billed}. `headroom gb-tariffs` makes GB tariffs with every cost in them"
        );
        Ok(Notice::warning("gb_rates_without_adder", message))
    }
}
