//! Network use factors: the shared assets that a site's bus uses at each level, over what the CDCM's load uses.
//!
//! 1. A branch's used value is cost × W/rating. Where the generators alone cause a DC flow on it at least twice that of
//!    the loads alone, it is multiplied by |loads' flow / net flow|.
//! 2. A bus's £/kW of a branch is that value × its |s|, over Σ |s| × kW of all the buses.
//! 3. A level's mean is that of the £/kW of the CDCM buses that it supplies, weighted by their load.
//! 4. A site's factor is its bus's £/kW over that mean.
//!
//! A branch has one level, so step 3's sum is Σ over branches of the value × the CDCM buses' part of step 2's divisor.
//! One solve for each loaded bus gives both.

use headroom_grid::Progress;
use rayon::prelude::*;

use super::supply::Supply;
use crate::operating::{Dispatch, When, exceeds};
use crate::results::{Result, Side};
use crate::tariffs::gb::{ByLevel, Level, Levels};

/// How many buses are solved at once.
const AT_ONCE: usize = 32;
/// A smaller DC flow is none.
const IDLE_MW: f64 = headroom_grid::TIE_MVA;

/// The peak's loads.
pub(super) struct Loads {
    /// By bus. A load that exports counts as generation.
    pub(super) load_kw: Vec<f64>,
    generation_kw: Vec<f64>,
    /// The buses whose load is over twice what their sites take in the super-red hours.
    is_cdcm: Vec<bool>,
}

impl Loads {
    /// `sites_kw` is by bus.
    pub(super) fn new(supply: &Supply<'_>, peak: &Dispatch, sites_kw: &[f64]) -> Self {
        let (circuit, powers) = (supply.inputs.circuit(), peak.by_bus(supply.inputs.circuit()));
        let kw = |side: Side, bus: usize| if circuit.is_live(bus) { 1e3 * powers[side][bus].p_mw } else { 0.0 };
        let buses = 0..sites_kw.len();
        let load_kw: Vec<_> = buses.clone().map(|bus| kw(Side::Demand, bus).max(0.0)).collect();
        Self {
            generation_kw: buses
                .clone()
                .map(|bus| kw(Side::Generation, bus) - kw(Side::Demand, bus).min(0.0))
                .collect(),
            is_cdcm: buses.map(|bus| exceeds(load_kw[bus], 2.0 * sites_kw[bus])).collect(),
            load_kw,
        }
    }
}

/// Step 1, by branch, from its W. A branch with no level has none.
fn used_values_gbp(supply: &Supply<'_>, loads: &Loads, worst_mva: &dyn Fn(usize) -> f64) -> Result<Vec<f64>> {
    let (costs, ratings_mva) = (supply.inputs.costs(), supply.inputs.ratings_mva(When::Peak));
    let of_loads = supply.flows_mw(|bus| loads.load_kw[bus] / 1e3)?;
    let of_generators = supply.flows_mw(|bus| -loads.generation_kw[bus] / 1e3)?;
    let value = |branch: usize| {
        let whole = supply.levels[branch].and(costs[branch])? * worst_mva(branch) / ratings_mva[branch]?;
        let [load_mw, generation_mw] = [of_loads[branch], of_generators[branch]]
            .map(|flow_mw| if flow_mw.abs() > IDLE_MW { flow_mw } else { 0.0 });
        let is_generators = generation_mw != 0.0 && !exceeds(2.0 * load_mw.abs(), generation_mw.abs());
        Some(if is_generators { whole * (load_mw / (load_mw + generation_mw)).abs() } else { whole })
    };
    Ok((0..costs.len()).map(|branch| value(branch).unwrap_or(0.0)).collect())
}

/// Whether each of some levels has a mean above 0, as far as that can be told without the worst flows. It stops as soon
/// as it knows, which is after a few solves in most networks.
pub(super) fn levels_with_means(supply: &Supply<'_>, loads: &Loads, wanted: Levels) -> Result<Levels> {
    let (values_gbp, mut found) = (used_values_gbp(supply, loads, &|_| 1.0)?, Levels::default());
    for bus in (0..loads.is_cdcm.len()).filter(|&bus| loads.is_cdcm[bus]) {
        if wanted.each().all(|level| found.has(level)) {
            break;
        }
        let shares = supply.shares(bus)?;
        let own = supply.walk(bus, &shares).unwrap_or_default();
        let used = (0..shares.len()).filter(|&branch| shares[branch] * values_gbp[branch] != 0.0);
        found =
            used.filter_map(|branch| supply.levels[branch]).filter(|&level| own.has(level)).fold(found, Levels::with);
    }
    Ok(found)
}

/// Steps 1 to 3.
pub(super) struct AssetUse {
    /// By branch, its used value over Σ |s| × kW.
    gbp_per_kw: Vec<f64>,
    pub(super) means_gbp_per_kw: ByLevel<f64>,
}

impl AssetUse {
    /// `worst_mva` is W by branch.
    pub(super) fn new(supply: &Supply<'_>, loads: &Loads, worst_mva: &[f64], progress: &dyn Progress) -> Result<Self> {
        let values_gbp = used_values_gbp(supply, loads, &|branch| worst_mva[branch])?;
        let (mut all_kw, mut cdcm_kw, mut supplied_kw) =
            (vec![0.0; values_gbp.len()], vec![0.0; values_gbp.len()], [0.0; 5]);
        let loaded: Vec<_> = (0..loads.load_kw.len()).filter(|&bus| loads.load_kw[bus] > 0.0).collect();
        for buses in loaded.chunks(AT_ONCE) {
            progress.advance(0)?;
            let solved: Vec<_> = buses.par_iter().map(|&bus| supply.shares(bus)).collect();
            for (&bus, shares) in buses.iter().zip(solved) {
                let (shares, load_kw) = (shares?, loads.load_kw[bus]);
                let own =
                    if loads.is_cdcm[bus] { supply.walk(bus, &shares).unwrap_or_default() } else { Levels::default() };
                own.each().for_each(|level| supplied_kw[level as usize] += load_kw);
                for (branch, share) in shares.into_iter().enumerate().filter(|&(_, share)| share != 0.0) {
                    all_kw[branch] += share.abs() * load_kw;
                    if supply.levels[branch].is_some_and(|level| own.has(level)) {
                        cdcm_kw[branch] += share.abs() * load_kw;
                    }
                }
            }
        }
        let over = |value: f64, kw: f64| if kw > 0.0 { value / kw } else { 0.0 };
        let gbp_per_kw = values_gbp.iter().zip(all_kw).map(|(&value, kw)| over(value, kw)).collect();
        let mut asset_use = Self { gbp_per_kw, means_gbp_per_kw: [0.0; 5] };
        let cdcm_gbp = asset_use.by_level(supply, &cdcm_kw);
        asset_use.means_gbp_per_kw =
            Level::ALL.map(|level| over(cdcm_gbp[level as usize], supplied_kw[level as usize]));
        Ok(asset_use)
    }

    /// The assets that some use of each branch comes to. For a bus's s, that is its £/kW.
    pub(super) fn by_level(&self, supply: &Supply<'_>, uses: &[f64]) -> ByLevel<f64> {
        let mut sums = [0.0; 5];
        for (branch, level) in supply.levels.iter().enumerate() {
            level.iter().for_each(|&level| sums[level as usize] += uses[branch].abs() * self.gbp_per_kw[branch]);
        }
        sums
    }
}
