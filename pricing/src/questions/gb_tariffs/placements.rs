//! Each site's category and use factors: its own, or else the network's.

use std::collections::HashMap;

use headroom_grid::Progress;

use super::supply::Supply;
use super::use_factors::{AssetUse, Loads, levels_with_means};
use crate::operating::{Dispatch, Inputs};
use crate::results::{Error, Notice, Result};
use crate::tariffs::gb::{Level, Levels, Placement, Site, TariffTables, refusal};

const FROM_NETWORK: &str = "network";

/// Sites whose categories are known, and whose use factors may not be yet.
pub(super) struct Placements<'a> {
    sites: &'a [Site],
    supply: Supply<'a>,
    loads: Loads,
    /// By site.
    buses: Vec<usize>,
    placements: Vec<Placement>,
}

fn category(supply: &Supply<'_>, row: usize, bus: usize) -> Result<Levels> {
    let refuse =
        |why: String| refusal(format!("sites[{row}].category"), format!("is blank, and the network gives none: {why}"));
    let levels = supply.walk(bus, &supply.shares(bus)?).map_err(refuse)?;
    let names = || levels.each().map(Level::name).collect::<Vec<_>>().join(", ");
    levels
        .category()
        .map(|_| levels)
        .ok_or_else(|| refuse(format!("no category has just its levels, which are {}", names())))
}

fn no_mean(row: usize, level: Level) -> Error {
    let cause = format!(
        "is blank, and the network gives none: no bus whose load is mostly the CDCM's uses a priced branch at the level {}",
        level.name()
    );
    refusal(format!("sites[{row}].nuf_{}", level.name()), cause)
}

impl<'a> Placements<'a> {
    pub(super) fn new(inputs: Inputs<'a>, tables: &'a TariffTables, peak: &Dispatch) -> Result<Self> {
        let live: HashMap<_, _> = inputs.live_buses().map(|bus| (&inputs.buses()[bus].id, bus)).collect();
        let (supply, mut sites_kw) = (Supply::new(inputs), vec![0.0; inputs.buses().len()]);
        let (mut buses, mut placements) = (Vec::new(), Vec::new());
        for (row, site) in tables.sites.iter().enumerate() {
            let unknown =
                || refusal(format!("sites[{row}].node"), format!("{:?} is not a live bus of the network", site.node));
            let bus = *live.get(&site.node).ok_or_else(unknown)?;
            let levels = Levels::of_category(&site.category).map_or_else(|| category(&supply, row, bus), Ok)?;
            let given = Placement::as_given(site, levels);
            placements.push(match site.use_factors() == [None; 5] {
                true if site.export_kva() > site.import_kva => {
                    Placement { use_factors: tables.collars(), factors_from: "collars", ..given }
                }
                true if site.import_kva > 0.0 => Placement { factors_from: FROM_NETWORK, ..given },
                _ => given,
            });
            sites_kw[bus] += site.import_kva * site.super_red_kw_per_kva;
            buses.push(bus);
        }
        Ok(Self { sites: &tables.sites, loads: Loads::new(&supply, peak, &sites_kw), supply, buses, placements })
    }

    /// The sites that take some use factor from the network.
    fn waiting(&self) -> Vec<usize> {
        let waits = |one: &Placement| one.factors_from == FROM_NETWORK && one.levels != Levels::default();
        (0..self.placements.len()).filter(|&row| waits(&self.placements[row])).collect()
    }

    /// With 1 for each of the network's use factors, once it is clear that the network can give them.
    pub(super) fn on_trial(mut self) -> Result<Vec<Placement>> {
        let rows = self.waiting();
        let wanted =
            rows.iter().flat_map(|&row| self.placements[row].levels.each()).fold(Levels::default(), Levels::with);
        let found = levels_with_means(&self.supply, &self.loads, wanted)?;
        for row in rows {
            self.placements[row]
                .levels
                .each()
                .find(|&level| !found.has(level))
                .map_or(Ok(()), |level| Err(no_mean(row, level)))?;
            self.placements[row].use_factors = [1.0; 5];
        }
        Ok(self.placements)
    }

    /// With the network's use factors, from each branch's W.
    pub(super) fn completed(
        mut self,
        worst_mva: &[f64],
        progress: &dyn Progress,
    ) -> Result<(Vec<Placement>, Vec<Notice>)> {
        let rows = self.waiting();
        let asset_use =
            (!rows.is_empty()).then(|| AssetUse::new(&self.supply, &self.loads, worst_mva, progress)).transpose()?;
        for (asset_use, &row) in asset_use.iter().cycle().zip(&rows) {
            progress.advance(0)?;
            let own = asset_use.by_level(&self.supply, &self.supply.shares(self.buses[row])?);
            for level in self.placements[row].levels.each() {
                let mean = Some(asset_use.means_gbp_per_kw[level as usize]).filter(|&mean| mean > 0.0);
                self.placements[row].use_factors[level as usize] =
                    own[level as usize] / mean.ok_or_else(|| no_mean(row, level))?;
            }
        }
        let unloaded = rows.iter().filter(|&&row| self.loads.load_kw[self.buses[row]] == 0.0);
        let what = "sites whose bus has no load in the network, so that their use factors leave out their own load";
        let count = |from: &str| self.placements.iter().filter(|one| one.factors_from == from).count();
        let categories = self.sites.iter().filter(|site| site.category.is_empty()).count();
        let (factors, collars) = (count(FROM_NETWORK), count("collars"));
        let filled = format!(
            "by Headroom's own rules, sites with their category from the network: {categories}; with their use factors from \
             it: {factors}; with the collars as their use factors, since they mainly export: {collars}"
        );
        let notices = [
            (categories + factors + collars > 0).then(|| Notice::note("filled_from_network", filled)),
            Notice::listing("unloaded_sites", what, unloaded.map(|&row| &self.sites[row].site)),
        ];
        Ok((self.placements, notices.into_iter().flatten().collect()))
    }
}
