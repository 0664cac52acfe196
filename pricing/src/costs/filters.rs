//! Levi's filters, which leave the security factor out where it would distort a charge.

use headroom_grid::Lanes;
use serde::{Deserialize, Serialize};

use super::{Assets, Horizon, Valuation, WorstFlows};
use crate::operating::{Inputs, TIE_SHARE, exceeds};
use crate::results::{Result, check_option, named_if};

/// What is filtered. Levi gives no values for the three, so the defaults are ours.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Thresholds {
    /// A branch whose flow is below this.
    pub min_flow_mva: f64,
    /// A branch whose security factor is above this.
    pub max_security_factor: f64,
    /// A branch whose flow changes by more than this many times the step.
    pub max_change_steps: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { min_flow_mva: 0.5, max_security_factor: 10.0, max_change_steps: 1.5 }
    }
}

impl Thresholds {
    /// Filters nothing.
    pub(crate) const OFF: Self = Self { min_flow_mva: 0.0, max_security_factor: f64::MAX, max_change_steps: f64::MAX };
    /// The third reason, which holds for some rows only.
    pub(crate) const LARGE_CHANGE: &str = "large change";

    pub(crate) fn check(self) -> Result<()> {
        check_option("thresholds.min_flow_mva", self.min_flow_mva, 0.0..=1e6)?;
        check_option("thresholds.max_security_factor", self.max_security_factor, 1.0..=1e12)?;
        check_option("thresholds.max_change_steps", self.max_change_steps, 0.0..=1e6)
    }

    /// The flags of those that are not the defaults, if they are unused. `for_every_row` is of the first two.
    pub(crate) fn idle(self, for_every_row: bool, for_some_rows: bool) -> Vec<String> {
        let defaults = Self::default();
        let flags = [
            ("--min-flow-mva", for_every_row && self.min_flow_mva != defaults.min_flow_mva),
            ("--max-security-factor", for_every_row && self.max_security_factor != defaults.max_security_factor),
            ("--max-change-steps", for_some_rows && self.max_change_steps != defaults.max_change_steps),
        ];
        named_if(flags)
    }

    /// Why a branch is filtered for every row, if it is.
    pub(crate) fn reason(self, worst: &WorstFlows<'_>, branch: usize) -> Option<&'static str> {
        if exceeds(self.min_flow_mva, worst.point.flow_mva(branch)) {
            Some("low flow")
        } else {
            exceeds(worst.factor(branch), self.max_security_factor).then_some("high security factor")
        }
    }

    /// Why a branch is filtered for a row whose step changes its flow by this much. Empty if it is not.
    pub(crate) fn reason_for(self, worst: &WorstFlows<'_>, branch: usize, change_mva: f64, step_mva: f64) -> String {
        let large = exceeds(change_mva.abs(), self.max_change_steps * step_mva).then_some(Self::LARGE_CHANGE);
        self.reason(worst, branch).or(large).unwrap_or_default().into()
    }

    /// The change of flow past which a branch is filtered for a row.
    #[inline(always)]
    pub(crate) fn max_change_mva(self, step_mva: Lanes) -> Lanes {
        step_mva * (1.0 + TIE_SHARE) * self.max_change_steps
    }
}

/// A priced branch, valued at its worst flow.
#[derive(Clone, Copy)]
pub(crate) struct ValuedBranch {
    /// V about W.
    pub(crate) valuation: Valuation,
    /// SF, or 1 if the branch is filtered for every row.
    pub(crate) factor: f64,
}

impl ValuedBranch {
    /// By branch.
    pub(crate) fn all(
        inputs: Inputs<'_>,
        horizon: &Horizon,
        worst: &WorstFlows<'_>,
        thresholds: Thresholds,
    ) -> Vec<Option<Self>> {
        Assets::new(inputs, worst.point.when()).map(|branch, asset| Self {
            valuation: horizon.about(asset, worst.worst_mva(branch)),
            factor: if thresholds.reason(worst, branch).is_some() { 1.0 } else { worst.factor(branch) },
        })
    }

    /// The rise of W: SF × ΔF, or ΔF where the branch is filtered.
    #[inline(always)]
    pub(crate) fn rise_mva(&self, change_mva: Lanes, max_change_mva: Lanes) -> Lanes {
        change_mva.abs().select_above(max_change_mva, change_mva, change_mva * self.factor)
    }
}
