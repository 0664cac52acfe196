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

use serde::{Deserialize, Serialize};

use super::by_flows::{ByFlows, Claimed, Rates, methods_by_flows};
use super::{IDLE_MVA, Users, rate};
use crate::costs::Assets;
use crate::operating::{Inputs, When};
use crate::results::{Result, Side, Sides, check_option};
use crate::sweeps::{ByRow, Claims, OwnFlow, Work};

/// Options of `distribution-factors`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DistributionFactorsOptions {
    /// The share of the cost that generation pays.
    pub generation_share: f64,
}

impl Default for DistributionFactorsOptions {
    fn default() -> Self {
        Self { generation_share: 0.5 }
    }
}

methods_by_flows!(DistributionFactorsOptions);

impl ByFlows for DistributionFactorsOptions {
    fn check_options(&self) -> Result<()> {
        check_option("generation_share", self.generation_share, 0.0..=1.0)
    }

    fn users(&self) -> Users<'_> {
        Users::Everyone
    }

    /// `-H L` and `H G`, in the order of [`Side::BOTH`].
    fn claims(&self, OwnFlow { p_mw, is_generation, .. }: OwnFlow) -> Claims<ByRow> {
        [p_mw - p_mw * is_generation, p_mw * is_generation, ByRow::ZERO, ByRow::ZERO]
    }

    fn rates(&self, work: &mut Work<'_>, Claimed { point, users, totals }: &Claimed<'_>) -> Rates {
        let sides_mw = Sides::each(|side| {
            users.iter().filter(|user| user.row.side == side).map(|user| user.power.p_mw).sum::<f64>()
        });
        let shares = Sides { demand: 1.0 - self.generation_share, generation: self.generation_share };
        let mut rates = Rates { by_branch: vec![Claims::default(); totals.len()], ..Rates::default() };
        for (branch, asset) in Assets::new(work.inputs, When::Peak).priced() {
            let flow_mw = point.state().flows()[branch].p_from_mw;
            for (claim, side) in Side::BOTH.into_iter().enumerate().filter(|&(_, side)| sides_mw[side].abs() > IDLE_MVA)
            {
                let per_mw = rate(shares[side] * asset.annual_cost, flow_mw);
                rates.by_branch[branch][claim] = per_mw;
                rates.flat_per_mw[side] += per_mw * (flow_mw - totals[branch][claim]) / sides_mw[side];
            }
        }
        rates
    }
}
