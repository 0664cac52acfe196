//! From typed charges to tariffs that meet a revenue, with their bills and a price sheet. Nothing is solved here.

mod accounts;
mod bills;
pub(crate) mod gb;
mod mean;
mod rates;
mod reconciliation;
mod revenue;
mod sole_use;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use self::bills::Bills;
pub(crate) use self::bills::complete_sizes;
pub(crate) use self::mean::RollingMean;
use self::revenue::{Reconcile, Weights};
use crate::operating::{Dispatch, Inputs, When, unused_flags};
use crate::results::{Charges, Component, Error, Notice, Result, Side, Table, named_if, out_of_range};

const MAX_PENNIES: i64 = 100_000_000_000_000;

/// How charges become tariffs. The API's message of this name describes each.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TariffOptions {
    revenue: Option<String>,
    reconcile: Reconcile,
    generation_revenue: Option<String>,
    floor: bool,
    generation_elasticity: Option<f64>,
    days: f64,
    super_red_hours: Option<f64>,
    export_share: f64,
}

impl Default for TariffOptions {
    fn default() -> Self {
        Self {
            revenue: None,
            reconcile: Reconcile::Adder,
            generation_revenue: None,
            floor: false,
            generation_elasticity: None,
            days: 365.0,
            super_red_hours: None,
            export_share: 1.0,
        }
    }
}

/// An amount that some rows must raise together.
#[derive(Clone, Copy)]
struct Target {
    /// `None` for both sides.
    side: Option<Side>,
    pennies: i64,
}

fn in_pennies(field: &str, text: &Option<String>) -> Result<Option<i64>> {
    let parse = |text: &String| {
        let pennies = Decimal::from_str_exact(text.trim())
            .ok()
            .and_then(|amount| amount.checked_mul(Decimal::ONE_HUNDRED))
            .filter(Decimal::is_integer);
        let pennies =
            pennies.and_then(|pennies| i64::try_from(pennies).ok()).filter(|pennies| pennies.abs() <= MAX_PENNIES);
        pennies.ok_or_else(|| {
            Error::question(
                field,
                format!("{text:?} must be an amount to the penny, such as 12500000.00, of up to a million million"),
            )
        })
    };
    text.as_ref().map(parse).transpose()
}

impl TariffOptions {
    pub(crate) fn check(&self) -> Result<()> {
        if self.targets()?.is_empty() && (self.generation_revenue.is_some() || self.reconcile != Reconcile::Adder) {
            return Err(Error::question("revenue", "is needed, to have something to meet"));
        }
        let ranges = [
            ("generation_elasticity", self.generation_elasticity, -100.0..=-1e-6),
            ("days", Some(self.days), 1.0..=366.0),
            ("super_red_hours", self.super_red_hours, 1.0..=8_784.0),
            ("export_share", Some(self.export_share), 0.0..=1.0),
        ];
        ranges
            .into_iter()
            .find_map(|(field, value, range)| Some(Error::question(field, out_of_range(value?, range)?)))
            .map_or(Ok(()), Err)
    }

    /// Checks that the inputs have what the rule needs.
    pub(crate) fn check_inputs(&self, inputs: Inputs<'_>) -> Result<()> {
        self.weights(inputs, &inputs.dispatch(When::Peak)).map(drop)
    }

    fn targets(&self) -> Result<Vec<Target>> {
        Ok(match (in_pennies("revenue", &self.revenue)?, in_pennies("generation_revenue", &self.generation_revenue)?) {
            (None, _) => Vec::new(),
            (Some(pennies), None) => vec![Target { side: None, pennies }],
            (Some(total), Some(pennies)) => vec![
                Target { side: Some(Side::Demand), pennies: total - pennies },
                Target { side: Some(Side::Generation), pennies },
            ],
        })
    }

    fn weights(&self, inputs: Inputs<'_>, peak: &Dispatch) -> Result<Weights> {
        match self.reconcile {
            Reconcile::Ramsey => Weights::by_elasticity(inputs, peak, self.generation_elasticity),
            _ => Ok(Weights::equal(inputs)),
        }
    }

    fn idle_flags(&self, charges: &Charges) -> Vec<String> {
        let has_super_red = charges.has(Component::OneLocal) && self.super_red_hours.is_some();
        named_if([
            ("--generation-elasticity", self.generation_elasticity.is_some() && self.reconcile != Reconcile::Ramsey),
            ("--super-red-hours", self.super_red_hours.is_some() && !has_super_red),
            ("--export-share", self.export_share != Self::default().export_share && !has_super_red),
        ])
    }

    /// The tables `rates`, `tariffs` and `reconciliation`, and what to say of them. `peak` has the powers behind the charges' sizes.
    pub(crate) fn apply(
        &self,
        inputs: Inputs<'_>,
        charges: &Charges,
        peak: &Dispatch,
    ) -> Result<(Vec<Table>, Vec<Notice>)> {
        let (mut bills, mut notices) = (Bills::new(inputs, charges, peak, self.floor)?, Vec::new());
        let (weights, rule) = (self.weights(inputs, peak)?, format!("{:?}", self.reconcile).to_lowercase());
        for target in self.targets()? {
            let lambda = bills.meet(target, self, &weights)?;
            let side = target.side.map_or(String::new(), |side| format!("{} ", side.name()));
            notices.push(Notice::note("reconciled", format!("the {side}{rule} that meets the revenue is {lambda:.6}")));
        }
        notices.append(&mut bills.notices);
        notices.extend(unused_flags("tariffs", &self.idle_flags(charges)));
        let mut tables = vec![rates::table(inputs, self, &bills), bills.table(inputs)];
        match accounts::reconcile(self, &bills, &tables[0]) {
            Ok((table, notice)) => {
                tables.push(table);
                notices.extend(notice);
            }
            // A branch that is far past its rating has charges that are still worth seeing.
            Err(cause) => {
                notices.push(Notice::warning("no_reconciliation", format!("there is no reconciliation, since {cause}")))
            }
        }
        Ok((tables, notices))
    }
}
