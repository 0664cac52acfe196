//! How a branch's flow allows for outages, and Levi's filters on that.

use headroom_grid::{Lanes, Security, State};
use serde::{Deserialize, Serialize};

use crate::error::check_option;
use crate::shard::Job;
use crate::value::{Horizon, Valuation};
use crate::{Result, Table};

/// The `security` option.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Allowance {
    Rule(Rule),
    Multiplier(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    None,
    Factor,
}

impl Allowance {
    pub(crate) fn check(self) -> Result<()> {
        match self {
            Self::Multiplier(multiplier) => check_option("security", multiplier, 1.0..=100.0),
            Self::Rule(_) => Ok(()),
        }
    }

    /// The factor, if it is the same for every branch.
    pub(crate) fn multiplier(self) -> Option<f64> {
        match self {
            Self::Rule(Rule::None) => Some(1.0),
            Self::Multiplier(multiplier) => Some(multiplier),
            Self::Rule(_) => None,
        }
    }
}

/// The security of a network whose every flow is raised by one factor.
pub(crate) fn uniform(state: &State, multiplier: f64) -> Security {
    let worst_flow_mva: Vec<_> = state.flow_mva().iter().map(|flow_mva| multiplier * flow_mva).collect();
    Security { worst_outage: vec![None; worst_flow_mva.len()], worst_flow_mva, uniform_factor: Some(multiplier) }
}

/// Levi gives no values for his three filters: these defaults are ours.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Thresholds {
    min_flow_mva: f64,
    max_security_factor: f64,
    max_change_steps: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { min_flow_mva: 0.5, max_security_factor: 10.0, max_change_steps: 1.5 }
    }
}

impl Thresholds {
    /// Filters nothing.
    pub(crate) const OFF: Self = Self { min_flow_mva: 0.0, max_security_factor: f64::MAX, max_change_steps: f64::MAX };

    pub(crate) fn check(self) -> Result<()> {
        check_option("thresholds.min_flow_mva", self.min_flow_mva, 0.0..=1e6)?;
        check_option("thresholds.max_security_factor", self.max_security_factor, 1.0..=1e12)?;
        check_option("thresholds.max_change_steps", self.max_change_steps, 0.0..=1e6)
    }

    /// Why a branch is filtered for every row, if it is.
    pub(crate) fn reason(self, flow_mva: f64, security_factor: f64) -> Option<&'static str> {
        if flow_mva < self.min_flow_mva {
            Some("low flow")
        } else {
            (security_factor > self.max_security_factor).then_some("high security factor")
        }
    }

    /// The change of flow past which a branch is filtered for a row.
    pub(crate) fn max_change_mva(self, step_mva: f64) -> f64 {
        self.max_change_steps * step_mva
    }
}

/// A priced branch, judged by its worst flow.
#[derive(Clone, Copy)]
pub(crate) struct Secured {
    /// V about W.
    pub(crate) valuation: Valuation,
    /// SF, or 1 if the branch is filtered for every row.
    pub(crate) factor: f64,
}

impl Secured {
    /// By branch.
    pub(crate) fn all(
        job: Job<'_>,
        horizon: &Horizon,
        state: &State,
        security: &Security,
        thresholds: Thresholds,
    ) -> Vec<Option<Self>> {
        let secured = |(at, asset): (usize, Option<_>)| {
            let factor = security.factor(state, at);
            let is_filtered = thresholds.reason(state.flow_mva()[at], factor).is_some();
            Some(Self {
                valuation: horizon.at(asset?, security.worst_flow_mva[at]),
                factor: if is_filtered { 1.0 } else { factor },
            })
        };
        job.assets(state.scenario()).into_iter().enumerate().map(secured).collect()
    }

    /// SF × ΔF, or ΔF where the branch is filtered.
    #[inline(always)]
    pub(crate) fn worst_change_mva(&self, change_mva: Lanes, max_change_mva: Lanes) -> Lanes {
        change_mva.abs().select_above(max_change_mva, change_mva, change_mva * self.factor)
    }
}

impl Table {
    /// Adds R and the years until W reaches it to the table of branches.
    pub(crate) fn horizon(self, prefix: &str, job: Job<'_>, state: &State, security: &Security) -> Self {
        let horizon = Horizon::new(job.parameters);
        let rating_mva = |at: usize| state.scenario().rating_mva(&job.network().branches[at]);
        self.number(&format!("{prefix}rating_mva"), "MVA", rating_mva).number(
            &format!("{prefix}years_to_reinforcement"),
            "years",
            |at| horizon.years(security.worst_flow_mva[at], rating_mva(at)?),
        )
    }

    /// Adds A × cost, and why a branch is not priced, to the table of branches.
    pub(crate) fn costs(self, job: Job<'_>) -> Self {
        let assets = job.assets(headroom_grid::Scenario::Peak);
        self.number("annual_cost", "money/year", |at| assets[at].map(|asset| asset.annual_cost))
            .text("not_priced", |at| job.why_not_priced(at))
    }
}
