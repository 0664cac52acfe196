//! The levels of shared network that supply each bus.
//!
//! s is the change of a branch's DC flow for each MW of load at a bus, in the intact network. A walk from that bus to a
//! slack follows the branch with the largest s into each bus that it reaches, and the levels that it passes are the bus's.

use headroom_grid::{DcTransfers, FlowError};

use crate::operating::{Inputs, exceeds};
use crate::results::Result;
use crate::tariffs::gb::{Level, Levels};

/// A smaller s is what rounding leaves of none.
const LEAST_SHARE: f64 = 1e-6;
const TOP_KV: f64 = 132.0;
const LEAST_EHV_KV: f64 = 22.0;

pub(super) struct Supply<'a> {
    pub(super) inputs: Inputs<'a>,
    transfers: DcTransfers<'a>,
    /// By branch.
    pub(super) levels: Vec<Option<Level>>,
    /// By bus, its branches in order.
    incident: Vec<Vec<usize>>,
}

/// That of a branch between two voltages.
fn level_between(ends_kv: [f64; 2]) -> Option<Level> {
    enum Tier {
        Above,
        Top,
        Ehv,
        Hv,
    }
    let tier = |kv: f64| match kv {
        _ if exceeds(kv, TOP_KV) => Tier::Above,
        _ if !exceeds(TOP_KV, kv) => Tier::Top,
        _ if !exceeds(LEAST_EHV_KV, kv) => Tier::Ehv,
        _ => Tier::Hv,
    };
    match (tier(ends_kv[0].max(ends_kv[1])), tier(ends_kv[0].min(ends_kv[1]))) {
        (Tier::Top, Tier::Top) => Some(Level::Kv132),
        (Tier::Top, Tier::Ehv) => Some(Level::Kv132Ehv),
        (Tier::Top, Tier::Hv) => Some(Level::Kv132Hv),
        (Tier::Ehv, Tier::Ehv) => Some(Level::Ehv),
        (Tier::Ehv, Tier::Hv) => Some(Level::EhvHv),
        _ => None,
    }
}

impl<'a> Supply<'a> {
    pub(super) fn new(inputs: Inputs<'a>) -> Self {
        let (circuit, sole_use, costs) = (inputs.circuit(), inputs.sole_use(), inputs.costs());
        let level = |branch: usize| {
            // Whether a busbar is written as one bus or several must move no charge.
            let is_busbar = inputs.is_switch(branch) && costs[branch].unwrap_or(0.0) == 0.0;
            level_between(circuit.ends(branch).map(|bus| inputs.buses()[bus].kv))
                .filter(|_| !sole_use[branch] && !is_busbar)
        };
        let mut incident = vec![Vec::new(); inputs.buses().len()];
        (0..costs.len()).for_each(|branch| circuit.ends(branch).into_iter().for_each(|bus| incident[bus].push(branch)));
        Self { inputs, transfers: DcTransfers::new(circuit), levels: (0..costs.len()).map(level).collect(), incident }
    }

    /// By branch, its DC flow from its `from` end when each bus takes this.
    pub(super) fn flows_mw(&self, load_mw: impl Fn(usize) -> f64) -> Result<Vec<f64>> {
        Ok(self.transfers.flows_mw(load_mw).ok_or(FlowError::Singular)?)
    }

    /// s, by branch.
    pub(super) fn shares(&self, bus: usize) -> Result<Vec<f64>> {
        let mut shares = self.flows_mw(|other| f64::from(other == bus))?;
        shares.iter_mut().filter(|share| share.abs() < LEAST_SHARE).for_each(|share| *share = 0.0);
        Ok(shares)
    }

    /// The levels between a live bus and a slack, or why they cannot be told.
    pub(super) fn walk(&self, mut bus: usize, shares: &[f64]) -> std::result::Result<Levels, String> {
        let (circuit, mut levels) = (self.inputs.circuit(), Levels::default());
        // Negative reactances can send a flow round a loop.
        let mut passed = std::collections::HashSet::from([bus]);
        while !circuit.is_slack(bus) {
            let inflow = |&branch: &usize| {
                let [from, to] = circuit.ends(branch);
                let (share, other) = if to == bus { (shares[branch], from) } else { (-shares[branch], to) };
                (share > 0.0 && !passed.contains(&other)).then_some((share, branch, other))
            };
            let inflows = self.incident[bus].iter().filter_map(inflow);
            let largest = inflows.reduce(|best, next| if exceeds(next.0, best.0) { next } else { best });
            let id = |bus: usize| &self.inputs.buses()[bus].id;
            let (_, branch, next) =
                largest.ok_or_else(|| format!("its supply cannot be followed past bus {:?}", id(bus)))?;
            if let Some(unknown) = [bus, next].into_iter().find(|&end| self.inputs.buses()[end].kv == 0.0) {
                return Err(format!("bus {:?} on the way to it has no kV", id(unknown)));
            }
            levels = self.levels[branch].map_or(levels, |level| levels.with(level));
            passed.insert(next);
            bus = next;
        }
        Ok(levels)
    }
}
