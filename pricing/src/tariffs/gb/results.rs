//! A schedule as tables.

use super::charges::Charge;
use super::pools::Usage;
use super::{Level, SIDES, Schedule};
use crate::results::{ColumnKind, Result, Table, apportioned, money, published};

const PER_KVA: &str = "money/kVA/year";

impl Schedule<'_> {
    pub(super) fn tables(&self, reconciliation: Table) -> Result<Vec<Table>> {
        let mut tables = vec![self.site_tariffs(), reconciliation, self.bill_parts()?];
        tables.extend([self.nodal_prices(), self.site_nodes(), self.site_workings(), self.summary()]);
        tables.extend((!self.bands.is_empty()).then(|| self.residual_bands()).transpose()?);
        Ok(tables)
    }

    fn by_site(&self, name: &str) -> Table {
        Table::new(name, self.sites.len()).text("site", |row| &self.sites[row].site.site)
    }

    fn site_tariffs(&self) -> Table {
        let mut table = self.by_site("site_tariffs").number("band", "", |row| self.sites[row].site.band as usize);
        for (place, side) in SIDES.into_iter().enumerate() {
            for charge in Charge::ALL {
                let name = format!("{side}_{}_{}", charge.name(), charge.ending());
                table = table.with(&name, ColumnKind::Decimal, charge.unit(), |row| {
                    self.bills[row][place].pence[charge as usize]
                });
            }
        }
        table.money("import_gbp", |row| self.bills[row][0].gbp).money("export_gbp", |row| self.bills[row][1].gbp)
    }

    fn bill_parts(&self) -> Result<Table> {
        let mut lines = Vec::new();
        for (usage, bills) in self.sites.iter().zip(&self.bills) {
            for (side, bill) in SIDES.into_iter().zip(bills) {
                lines.extend(bill.parts()?.into_iter().map(|part| (&usage.site.site, side, part)));
            }
        }
        Ok(Table::new("bill_parts", lines.len())
            .text("site", |row| lines[row].0)
            .text("side", |row| lines[row].1)
            .text("component", |row| lines[row].2.0)
            .text("charge", |row| lines[row].2.1)
            .money("amount", |row| lines[row].2.2))
    }

    fn nodal_prices(&self) -> Table {
        let nodes = self.nodes;
        Table::new("nodal_prices", nodes.len())
            .text("node", |row| &nodes[row].id)
            .text("name", |row| &nodes[row].name)
            .number("charge_1_local", PER_KVA, |row| Some(nodes[row].charges?[0]))
            .number("charge_1_remote", PER_KVA, |row| Some(nodes[row].charges?[1]))
            .number("peak_kw", "kW", |row| nodes[row].peak_kw)
            .number("peak_kvar", "kVAr", |row| nodes[row].peak_kvar)
    }

    /// Each node of each site, with the kVA on which the site pays or earns that node's Charge 1.
    fn site_nodes(&self) -> Table {
        let lines: Vec<_> = (self.sites.iter())
            .flat_map(|usage| {
                usage.connection.nodes.iter().map(move |&(place, weight)| (usage, &self.nodes[place], weight))
            })
            .collect();
        let weighted = |of: fn(&Usage<'_>, f64) -> f64| {
            let (lines, hours) = (&lines, self.tables.operator.hours());
            move |row: usize| lines[row].2 * of(lines[row].0, hours)
        };
        Table::new("site_nodes", lines.len())
            .text("site", |row| &lines[row].0.site.site)
            .text("node", |row| &lines[row].1.id)
            .number("weight", "", |row| lines[row].2)
            .number("charge_1_local", PER_KVA, |row| Some(lines[row].1.charges?[0]))
            .number("charge_1_remote", PER_KVA, |row| Some(lines[row].1.charges?[1]))
            .number("local_kva", "kVA", weighted(|usage, _| usage.firm_share * usage.import_kva))
            .number(
                "remote_kva",
                "kVA",
                weighted(|usage, _| {
                    usage.firm_share * usage.import_kva * usage.super_red_use * usage.connection.kva_per_kw
                }),
            )
            .number(
                "credited_kva",
                "kVA",
                weighted(|usage, hours| usage.credited_share() * usage.site.super_red_export_kwh / hours),
            )
    }

    fn site_workings(&self) -> Table {
        let site = |row: usize| &self.sites[row];
        let table = (self.by_site("site_workings"))
            .text("node", |row| &site(row).site.node)
            .text("category", |row| site(row).placement.category())
            .text("category_from", |row| if site(row).site.category.is_empty() { "network" } else { "table" })
            .text("use_factors_from", |row| site(row).placement.factors_from);
        let table = Level::ALL.into_iter().fold(table, |table, level| {
            let factor = |row: usize| Some(site(row).placement.use_factors[level as usize]);
            table.number(&format!("nuf_{}", level.name()), "", |row| {
                factor(row).filter(|_| site(row).placement.levels.has(level))
            })
        });
        table
            .number("connected_share", "", |row| site(row).presence)
            .number("super_red_kw_per_kva", "kW/kVA", |row| site(row).super_red_use)
            .number("charge_1_local", PER_KVA, |row| site(row).connection.local)
            .number("charge_1_remote", PER_KVA, |row| site(row).connection.remote)
            .number("kva_per_kw", "kVA/kW", |row| site(row).connection.kva_per_kw)
            .number("shared_assets", "money/kVA", |row| site(row).assets)
            .number("bounded_shared_assets", "money/kVA", |row| site(row).bounded_assets)
            .number("import_sole_use", "money", |row| site(row).import_sole_use_gbp)
            .number("export_sole_use", "money", |row| site(row).export_sole_use_gbp)
    }

    fn residual_bands(&self) -> Result<Table> {
        let bands = &self.bands;
        let parts: Vec<_> = bands.iter().map(|band| band.residual_gbp).collect();
        let parts = apportioned(&parts, money(self.residual.gbp)?)?;
        let charges = |per_gbp: f64| {
            bands.iter().map(|band| published(per_gbp * band.charge_gbp(), 2)).collect::<Result<Vec<_>>>()
        };
        let (yearly, daily) = (charges(1.0)?, charges(100.0 / self.tables.operator.days())?);
        Ok(Table::new("residual_bands", bands.len())
            .number("band", "", |row| row + 1)
            .number("site_count", "", |row| bands[row].site_count)
            .number("weighted_sites", "", |row| bands[row].weighted_sites)
            .number("weighted_kwh", "kWh", |row| bands[row].weighted_kwh)
            .money("residual", |row| parts[row])
            .money("charge", |row| yearly[row])
            .with("charge_p_per_day", ColumnKind::Decimal, "p/day", |row| daily[row]))
    }

    fn summary(&self) -> Table {
        let (rates, residual) = (&self.rates, &self.residual);
        let bands = ["band_1_charge", "band_2_charge", "band_3_charge", "band_4_charge"].into_iter().zip(&self.bands);
        let figures = [
            ("shared_assets", rates.shared_gbp, "money"),
            ("import_sole_use_assets", rates.import_sole_use_gbp, "money"),
            ("export_sole_use_assets", rates.export_sole_use_gbp, "money"),
            ("direct_cost_rate", rates.direct, "1/year"),
            ("indirect_cost_rate", rates.indirect, "1/year"),
            ("network_rates_rate", rates.rates, "1/year"),
            ("exit_rate", rates.exit_gbp_per_kw, "money/kW/year"),
            ("export_capacity_rate", rates.upkeep_gbp_per_kva + rates.incentive_gbp_per_kva, PER_KVA),
            ("export_revenue", residual.export_revenue_gbp, "money/year"),
            ("other_revenue_rate", residual.other, "1/year"),
            ("charge_1_revenue", residual.charge_1_gbp, "money/year"),
            ("residual", residual.gbp, "money/year"),
        ];
        Table::summary(&Vec::from_iter(
            figures.into_iter().chain(bands.map(|(name, band)| (name, band.charge_gbp(), "money/year"))),
        ))
    }
}
