//! Tariffs as they are published, the bills that they forecast, and how those meet the revenue.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::charges::{Charge, Tariff};
use super::pools::total;
use super::tables::Figure;
use super::{SIDES, Schedule};
use crate::results::{NO_MONEY, Notice, Result, Table, apportioned, money, published, sum_of};
use crate::tariffs::reconciliation::Reconciliation;

/// One side of one site.
pub(super) struct Bill {
    pub(super) tariff: Tariff,
    /// By [`Charge`], as published.
    pub(super) pence: [Decimal; 4],
    pub(super) gbp: Decimal,
    /// The same, by each of [`Charge::BILLED`].
    by_charge: Vec<Decimal>,
}

/// What one of [`Charge::BILLED`] collects at some rate.
fn collected_gbp(tariff: &Tariff, charge: Charge, pence: f64) -> f64 {
    pence * tariff.quantities[charge as usize] / 100.0
}

impl Bill {
    pub(super) fn new(tariff: Tariff) -> Result<Self> {
        let mut pence = [NO_MONEY; 4];
        for charge in Charge::ALL {
            pence[charge as usize] = published(tariff.pence[charge as usize], charge.decimals())?;
        }
        let amounts =
            Charge::BILLED.map(|charge| collected_gbp(&tariff, charge, pence[charge as usize].to_f64().unwrap_or(0.0)));
        let gbp = money(amounts.iter().sum())?;
        Ok(Self { tariff, pence, gbp, by_charge: apportioned(&amounts, gbp)? })
    }

    /// An export's term in G, which has the fixed charge before it is rounded.
    pub(super) fn export_revenue_gbp(&self) -> f64 {
        let pence = |charge: Charge| match charge {
            Charge::Fixed => self.tariff.pence[charge as usize],
            _ => self.pence[charge as usize].to_f64().unwrap_or(0.0),
        };
        Charge::BILLED.map(|charge| collected_gbp(&self.tariff, charge, pence(charge))).iter().sum()
    }

    /// Each cost that it has with its charge, and then floors and rounding. They add up to it exactly.
    pub(super) fn parts(&self) -> Result<Vec<(&'static str, &'static str, Decimal)>> {
        let costs = self.tariff.parts.iter().map(|part| (part.component, part.charge.name(), part.gbp));
        let exact = costs.chain([("floors", "", self.tariff.floors_gbp)]);
        let mut parts =
            exact.map(|(component, charge, gbp)| Ok((component, charge, money(gbp)?))).collect::<Result<Vec<_>>>()?;
        parts.push(("rounding", "", sum_of([self.gbp, -sum_of(parts.iter().map(|part| part.2))])));
        parts.retain(|part| !part.2.is_zero());
        Ok(parts)
    }
}

impl Schedule<'_> {
    /// The target is worked out from the pools and not from the tariffs, so what is left over is a real check of them.
    pub(super) fn reconciliation(&self) -> Result<(Table, Notice)> {
        let (rates, residual, mut sheet) = (&self.rates, &self.residual, Reconciliation::default());
        let assets_gbp = rates.shared_gbp + rates.import_sole_use_gbp;
        let peak_kw = total(&self.sites, |site| site.import_kva * site.super_red_use * site.loss_factor);
        let exports = self.bills.iter().flat_map(|[_, export]| &export.tariff.parts);
        let lines = [
            ("transmission_exit", "Transmission exit charges", rates.exit_gbp_per_kw * peak_kw),
            (
                "direct_costs",
                "Direct costs, less upkeep that is already paid",
                rates.direct * assets_gbp - residual.prepaid_gbp,
            ),
            ("indirect_costs", "Indirect costs", rates.indirect * assets_gbp),
            ("network_rates", "Network rates", rates.rates * assets_gbp),
            ("charge_1", "Charge 1: the cost of bringing reinforcement forward", residual.charge_1_gbp),
            ("residual", "The residual: the rest of the sites' share of the allowed revenue", residual.gbp),
            ("export", "Export charges, less credits", exports.map(|part| part.gbp).sum()),
        ];
        let amounts = lines.map(|(.., gbp)| gbp);
        for ((item, description, _), amount) in
            lines.into_iter().zip(apportioned(&amounts, money(amounts.iter().sum())?)?)
        {
            sheet.add("target", item, description, amount);
        }
        let target = sheet.close("target", "The revenue target for these sites");

        for (place, side) in SIDES.into_iter().enumerate() {
            for charge in Charge::BILLED {
                let amount = sum_of(self.bills.iter().map(|bills| bills[place].by_charge[charge as usize]));
                let description =
                    format!("{} {} charges", ["Import", "Export"][place], charge.name().replace('_', "-"));
                sheet.add("collected", format!("{side}_{}", charge.name()), description, amount);
            }
        }
        let collected = sheet.close("collected", "Forecast bills at the published charges");

        let floors = money(self.bills.iter().map(|[import, _]| import.tariff.floors_gbp).sum())?;
        sheet.add("left_over", "floors", "From holding import capacity and super-red charges at 0", floors);
        sheet.add("left_over", "rounding", "From rounding the charges and the bills", collected - target - floors);
        sheet.close("left_over", "Collected above the target, or below it if negative");

        let figure = |figure| money(self.tables.operator.figure(figure));
        let (allowed, passed) = (figure(Figure::AllowedRevenue)?, figure(Figure::PassThrough)?);
        sheet.add("allowed_revenue", "sites", "Collected from these sites", collected);
        sheet.add("allowed_revenue", "pass_through", "Pass-through costs, which these sites do not pay", passed);
        sheet.add(
            "allowed_revenue",
            "cdcm",
            "The rest, for the operator's other customers",
            allowed - passed - collected,
        );
        sheet.close("allowed_revenue", "The allowed revenue");
        let message = format!("the sites' bills come to £{collected} a year, and their revenue target is £{target}");
        Ok((sheet.table(), Notice::note("reconciled", message)))
    }
}
