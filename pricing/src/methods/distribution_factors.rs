//! `distribution-factors`: each branch's cost, by generalised generation and load distribution factors.
//!
//! With `H` a branch's DC sensitivity to an injection and `F` its signed flow,
//!
//! ```text
//! GGDF = H + (F - Σ H G) / Σ G        GLDF = (F + Σ H L) / Σ L - H
//! ```
//!
//! so that `Σ GGDF G = Σ GLDF L = F`, whichever bus is the reference. A generator's share of the branch
//! is `GGDF G / F`: its own flow `H G`, and a flat part for each of its MW. A load's is the like.

use headroom_grid::{FlowModel, Lanes, Scenario, State};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::results::error::check_option;
use crate::sharing::{CLAIMS, IDLE_MVA, Party, Rates, Sharing, User, rate, shares_by_flows};
use crate::stages::shard::{Job, Shard};

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct DistributionFactors {
    generation_share: f64,
}

impl Default for DistributionFactors {
    fn default() -> Self {
        Self { generation_share: 0.5 }
    }
}

shares_by_flows!(DistributionFactors, |options: &Self| check_option(
    "generation_share",
    options.generation_share,
    0.0..=1.0
));

impl Sharing for DistributionFactors {
    fn flow(&self, _: Job<'_>) -> FlowModel {
        FlowModel::Dc
    }

    fn users<'a>(&'a self, job: Job<'a>, state: Option<&State>) -> Result<Vec<User<'a>>> {
        Ok(job.users_at_buses(state))
    }

    /// `-H L`, and `H G`.
    fn claims(&self, [own_mw, _]: [Lanes; 2], is_generation: Lanes) -> [Lanes; CLAIMS] {
        [own_mw - own_mw * is_generation, own_mw * is_generation, Lanes::ZERO, Lanes::ZERO]
    }

    fn rates(&self, shard: &mut Shard<'_>, state: &State, users: &[User<'_>], totals: &[[f64; CLAIMS]]) -> Rates {
        let sides_mw = [Party::Demand, Party::Generation]
            .map(|party| users.iter().filter(|user| user.party == party).map(|user| user.power[0]).sum::<f64>());
        let mut rates = Rates { by_branch: vec![[0.0; CLAIMS]; totals.len()], ..Rates::default() };
        for (at, asset) in
            shard.job.assets(Scenario::Peak).into_iter().enumerate().filter_map(|(at, asset)| Some((at, asset?)))
        {
            let flow_mw = state.flows()[at].p_from_mw;
            for (side, share) in [1.0 - self.generation_share, self.generation_share]
                .into_iter()
                .enumerate()
                .filter(|&(side, _)| sides_mw[side].abs() > IDLE_MVA)
            {
                rates.by_branch[at][side] = rate(share * asset.annual_cost, flow_mw);
                rates.flat_per_mw[side] += rates.by_branch[at][side] * (flow_mw - totals[at][side]) / sides_mw[side];
            }
        }
        rates
    }
}
