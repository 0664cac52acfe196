//! How a branch's flow allows for outages, and Levi's filters on that.

use headroom_grid::{Lanes, Security, State};
use serde::{Deserialize, Serialize};

use crate::costs::value::{Horizon, Valuation};
use crate::results::error::check_option;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, Contingency, SECURITY};
use crate::sweeps::sums::Detail;
use crate::{Error, Result, Stage, Table};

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
    Contingency,
    Lookup,
}

impl Allowance {
    /// `more` is the rules that the method takes besides `none`.
    pub(crate) fn check(self, more: &[Rule]) -> Result<()> {
        match self {
            Self::Multiplier(multiplier) => check_option("security", multiplier, 1.0..=100.0),
            Self::Rule(rule) if rule == Rule::None || more.contains(&rule) => Ok(()),
            Self::Rule(_) => {
                let more: String = more.iter().map(|rule| format!(", {rule:?}").to_lowercase()).collect();
                Err(Error::option("security", format!("this method takes only none{more} or a number")))
            }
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

    fn needs_outages(self) -> bool {
        matches!(self, Self::Rule(Rule::Factor | Rule::Contingency))
    }

    /// The stages of outages that it needs in this many scenarios, and then a method's own.
    pub(crate) fn stages(
        self,
        job: Job<'_>,
        scenarios: usize,
        own: impl IntoIterator<Item = Stage>,
    ) -> Result<Vec<Stage>> {
        job.require_assets()?;
        let (first, needs) = if self.needs_outages() {
            (outages::stages(job, scenarios)?, &[SECURITY][..])
        } else {
            (Vec::new(), &[][..])
        };
        Ok(first.into_iter().chain(own.into_iter().map(|stage| stage.needing(needs))).collect())
    }

    /// The security of the scenario that is at this place among the outages' scenarios.
    pub(crate) fn security(self, shard: &Shard<'_>, state: &State, scenario: usize) -> Result<Security> {
        if self.needs_outages() {
            return Ok(shard.read::<Vec<Security>>(SECURITY)?.swap_remove(scenario));
        }
        let multiplier = self.multiplier().unwrap_or(1.0);
        let worst_flow_mva: Vec<_> = state.flow_mva().iter().map(|flow_mva| multiplier * flow_mva).collect();
        Ok(Security {
            worst_outage: vec![None; worst_flow_mva.len()],
            worst_flow_mva,
            uniform_factor: Some(multiplier),
        })
    }
}

impl Detail {
    /// A branch that is judged by W, which a step raises by `rise_mva`.
    pub(crate) fn secured(
        state: &State,
        security: &Security,
        outages: &[Contingency],
        branch: usize,
        rise_mva: f64,
    ) -> Self {
        let worst_mva = security.worst_flow_mva[branch];
        Self {
            state: state.scenario().name().into(),
            outage: security.worst_outage[branch].map(|outage| outages[outage].id.clone()).unwrap_or_default(),
            flow_mva: state.flow_mva()[branch],
            judged_mva: [worst_mva, worst_mva + rise_mva],
            rating_mva: state.scenario().rating_mva(&state.circuit().network().branches[branch]).unwrap_or(0.0),
            ..Self::default()
        }
    }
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

    /// Why a branch is filtered for a row whose step changes its flow by this much, if it is.
    pub(crate) fn reason_for(
        self,
        state: &State,
        security: &Security,
        branch: usize,
        change_mva: f64,
        step_mva: f64,
    ) -> String {
        let large = (change_mva.abs() > self.max_change_mva(step_mva)).then_some("large change");
        self.reason(state.flow_mva()[branch], security.factor(state, branch)).or(large).unwrap_or_default().into()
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
