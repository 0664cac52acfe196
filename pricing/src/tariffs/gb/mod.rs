//! GB site tariffs: from nodal Charge 1 to the eight charges that an operator publishes for each site.
//!
//! The steps and their symbols are those of `docs/gb-tariffs.md`.
//!
//! 1. Each site's capacities and use ([`Usage`]).
//! 2. Its Charge 1, from its nodes (`nodes.rs`).
//! 3. The shared assets that it uses.
//! 4. Each cost as a rate on assets or on load ([`Rates`]).
//! 5. Export tariffs, whose revenue G comes off what is to be raised.
//! 6. The residual Z: the sites' share of the rest of the revenue, less what Charge 1 raises ([`Residual`]).
//! 7. Import tariffs ([`Import`]).

mod bills;
mod category;
mod charges;
mod check;
mod doubts;
mod nodes;
mod pools;
mod results;
mod tables;

use self::bills::Bill;
pub(crate) use self::category::{ByLevel, Level, Levels};
use self::charges::{Band, Import};
pub(crate) use self::check::refusal;
pub(crate) use self::nodes::Node;
use self::nodes::Source;
use self::pools::{Rates, Residual, Usage};
pub(crate) use self::tables::Site;
pub use self::tables::TariffTables;
use crate::results::{Result, Table};
use crate::stages::Output;

const SIDES: [&str; 2] = ["import", "export"];

/// Where a site stands in the network.
pub(crate) struct Placement {
    /// They are a category's.
    pub(crate) levels: Levels,
    pub(crate) use_factors: ByLevel<f64>,
    /// `table`, `network` or `collars`.
    pub(crate) factors_from: &'static str,
}

impl Placement {
    /// With the site's own use factors, and 0 for a blank.
    pub(crate) fn as_given(site: &Site, levels: Levels) -> Self {
        Self { levels, use_factors: site.use_factors().map(|factor| factor.unwrap_or(0.0)), factors_from: "table" }
    }

    fn category(&self) -> &'static str {
        self.levels.category().unwrap_or_default()
    }
}

/// Every site's tariffs, with all that led to them.
struct Schedule<'a> {
    tables: &'a TariffTables,
    nodes: &'a [Node],
    source: Source,
    sites: Vec<Usage<'a>>,
    rates: Rates,
    residual: Residual,
    bands: Vec<Band>,
    ignores_shares: bool,
    /// By site, for each of [`SIDES`].
    bills: Vec<[Bill; 2]>,
}

impl TariffTables {
    /// The tariffs with no network, from the Charge 1 in the table of nodes.
    pub fn tariffs(&self) -> Result<Output> {
        self.check()?;
        if self.nodes.is_empty() {
            return Err(refusal(
                "nodes",
                "a table of nodes is needed, unless runs or a network give the nodal charges",
            ));
        }
        let place = |(row, site): (usize, &Site)| {
            let blank =
                || refusal(format!("sites[{row}].category"), "is blank, and there is no network to take it from");
            Ok(Placement::as_given(site, Levels::of_category(&site.category).ok_or_else(blank)?))
        };
        let placements = self.sites.iter().enumerate().map(place).collect::<Result<Vec<_>>>()?;
        self.output(&self.own_nodes(), Source::Table, &placements)
    }

    /// The tariffs of checked tables, from a network's live buses and each site's place among them.
    pub(crate) fn tariffs_on(&self, mut buses: Vec<Node>, placements: &[Placement]) -> Result<Output> {
        let named = self.nodes.iter().filter(|row| !row.name.is_empty());
        let names: std::collections::HashMap<_, _> = named.map(|row| (&row.node, &row.name)).collect();
        buses.iter_mut().for_each(|bus| names.get(&bus.id).into_iter().for_each(|&name| bus.name.clone_from(name)));
        self.output(&buses, Source::Network, placements)
    }

    fn output(&self, nodes: &[Node], source: Source, placements: &[Placement]) -> Result<Output> {
        let schedule = self.schedule(nodes, source, placements)?;
        let (reconciliation, outcome) = schedule.reconciliation()?;
        let tables = schedule.tables(reconciliation)?;
        tables.iter().try_for_each(Table::check_finite)?;
        Ok(Output { tables, notices: [schedule.notices(), vec![outcome]].concat(), ..Output::default() })
    }

    fn schedule<'a>(&'a self, nodes: &'a [Node], source: Source, placements: &'a [Placement]) -> Result<Schedule<'a>> {
        let connections = self.connections(nodes, source)?.into_iter().enumerate();
        let sites = connections.map(|(row, connection)| Usage::new(self, row, &placements[row], connection));
        let sites = sites.collect::<Result<Vec<_>>>()?;
        let rates = Rates::new(self, &sites)?;
        let exports = sites.iter().map(|site| Bill::new(charges::export(&self.operator, &rates, site)));
        let exports = exports.collect::<Result<Vec<_>>>()?;
        let residual = Residual::new(self, &sites, &rates, exports.iter().map(Bill::export_revenue_gbp).sum())?;
        let import = Import::new(&self.operator, &sites, &rates, &residual)?;
        let bills = sites.iter().zip(exports).map(|(site, export)| Ok([Bill::new(import.tariff(site))?, export]));
        let (bills, Import { bands, ignores_shares, .. }) = (bills.collect::<Result<_>>()?, import);
        Ok(Schedule { tables: self, nodes, source, sites, rates, residual, bands, ignores_shares, bills })
    }
}
