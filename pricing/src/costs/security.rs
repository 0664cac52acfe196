//! How a branch's flow allows for outages.

use std::sync::Arc;

use headroom_grid::{BranchFlow, Security};
use serde::{Deserialize, Serialize};

use super::Asset;
use crate::operating::{Contingency, Inputs, OperatingPoint, exceeds};
use crate::results::{Detail, Error, Order, Result, check_option};

/// Wang's table 6.1: the security of a branch whose `|S| / R` is above each figure.
const LOOKUP: [(f64, f64); 8] = [
    (0.84, 1.0),
    (0.823, 8.0 / 7.0),
    (0.8, 7.0 / 6.0),
    (0.768, 6.0 / 5.0),
    (0.72, 5.0 / 4.0),
    (0.64, 4.0 / 3.0),
    (0.48, 1.5),
    (f64::MIN, 2.0),
];

/// How flows are raised to allow for outages.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SecurityModel {
    /// By a rule.
    Rule(SecurityRule),
    /// By one factor for every branch, 1 or more.
    Multiplier(f64),
}

/// A rule for security. Each method takes only some.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SecurityRule {
    /// The intact flow.
    None,
    /// Each branch's own security factor, from its worst outage.
    Factor,
    /// That, or the step's effect in the worst outage if it is more.
    Contingency,
    /// Wang's table, by each branch's utilisation.
    Lookup,
}

impl Default for SecurityModel {
    fn default() -> Self {
        Self::Rule(SecurityRule::None)
    }
}

impl SecurityModel {
    /// `more` is the rules that the method takes besides `none`.
    pub(crate) fn check(self, more: &[SecurityRule]) -> Result<()> {
        match self {
            Self::Multiplier(multiplier) => check_option("security", multiplier, 1.0..=100.0),
            Self::Rule(rule) if rule == SecurityRule::None || more.contains(&rule) => Ok(()),
            Self::Rule(_) => {
                let more: String = more.iter().map(|rule| format!(", {rule:?}").to_lowercase()).collect();
                Err(Error::option("security", format!("this method takes only none{more} or a number")))
            }
        }
    }

    /// The factor, if it is the same for every branch.
    pub(crate) fn multiplier(self) -> Option<f64> {
        match self {
            Self::Rule(SecurityRule::None) => Some(1.0),
            Self::Multiplier(multiplier) => Some(multiplier),
            Self::Rule(_) => None,
        }
    }

    pub(crate) fn needs_outages(self) -> bool {
        matches!(self, Self::Rule(SecurityRule::Factor | SecurityRule::Contingency))
    }

    /// A branch's security in the marginal methods, which alone take the table.
    pub(crate) fn factor(self, worst: &WorstFlows<'_>, branch: usize, asset: Asset) -> f64 {
        let used = MeanFlow::of(&worst.point.state().flows()[branch]).s_mva / asset.rating_mva;
        let looked_up = LOOKUP.into_iter().find(|&(above, _)| exceeds(used, above));
        looked_up
            .filter(|_| self == Self::Rule(SecurityRule::Lookup))
            .map_or_else(|| worst.factor(branch), |(_, factor)| factor)
    }
}

/// Wang's measure of a flow: `|P|` and `|Q|` are each the mean of the two ends' magnitudes.
#[derive(Clone, Copy)]
pub(crate) struct MeanFlow {
    pub(crate) p_mw: f64,
    pub(crate) q_mvar: f64,
    /// `√(|P|² + |Q|²)`.
    pub(crate) s_mva: f64,
}

impl MeanFlow {
    pub(crate) fn of(flow: &BranchFlow) -> Self {
        let p_mw = (flow.p_from_mw.abs() + flow.p_to_mw.abs()) / 2.0;
        let q_mvar = (flow.q_from_mvar.abs() + flow.q_to_mvar.abs()) / 2.0;
        Self { p_mw, q_mvar, s_mva: (p_mw * p_mw + q_mvar * q_mvar).sqrt() }
    }
}

/// Each branch's F, W and SF at one operating point.
pub(crate) struct WorstFlows<'a> {
    pub(crate) point: &'a OperatingPoint,
    security: Security,
    /// Empty if no outage was solved.
    outages: Arc<[Contingency]>,
    /// Pairs of a branch and an outage that ties with its worst, in order. Only sweeps of own states look for them.
    ties: Vec<(usize, usize)>,
    ratings_mva: Vec<Option<f64>>,
}

impl<'a> WorstFlows<'a> {
    /// From the outages of the inputs.
    pub(crate) fn surveyed(inputs: Inputs<'_>, point: &'a OperatingPoint, security: Security) -> Result<Self> {
        Ok(Self {
            point,
            security,
            outages: inputs.outages()?,
            ties: Vec::new(),
            ratings_mva: inputs.ratings_mva(point.when()),
        })
    }

    /// With one security factor for every branch.
    pub(crate) fn uniform(inputs: Inputs<'_>, point: &'a OperatingPoint, factor: f64) -> Self {
        let worst_flow_mva: Vec<_> = point.state().flow_mva().iter().map(|flow_mva| factor * flow_mva).collect();
        let security =
            Security { worst_outage: vec![None; worst_flow_mva.len()], worst_flow_mva, uniform_factor: Some(factor) };
        Self {
            point,
            security,
            outages: Arc::default(),
            ties: Vec::new(),
            ratings_mva: inputs.ratings_mva(point.when()),
        }
    }

    pub(crate) fn with_ties(self, mut ties: Vec<(usize, usize)>) -> Self {
        ties.order();
        Self { ties, ..self }
    }

    pub(crate) fn outages(&self) -> &[Contingency] {
        &self.outages
    }

    /// The places of the outages that give W, or `None` alone for the intact network.
    pub(crate) fn own_states(&self, branch: usize) -> impl Iterator<Item = Option<usize>> {
        let tied = self.ties[self.ties.partition_point(|&(other, _)| other < branch)..]
            .iter()
            .take_while(move |&&(other, _)| other == branch);
        std::iter::once(self.outage_place(branch)).chain(tied.map(|&(_, outage)| Some(outage)))
    }

    pub(crate) fn is_uniform(&self) -> bool {
        self.security.uniform_factor.is_some()
    }

    /// W.
    pub(crate) fn worst_mva(&self, branch: usize) -> f64 {
        self.security.worst_flow_mva[branch]
    }

    /// SF.
    pub(crate) fn factor(&self, branch: usize) -> f64 {
        self.security.factor(self.point.state(), branch)
    }

    /// R.
    pub(crate) fn rating_mva(&self, branch: usize) -> Option<f64> {
        self.ratings_mva[branch]
    }

    /// The place among the outages of the one that gives W. `None` for the intact network.
    pub(crate) fn outage_place(&self, branch: usize) -> Option<usize> {
        self.security.worst_outage[branch]
    }

    pub(crate) fn outage(&self, branch: usize) -> Option<&Contingency> {
        self.outage_place(branch).map(|place| &self.outages[place])
    }

    /// A branch whose W a step raises by `rise_mva`.
    pub(crate) fn detail(&self, branch: usize, rise_mva: f64) -> Detail {
        Detail {
            state: self.point.when().name().into(),
            outage: self.outage(branch).map(|outage| outage.id.clone()).unwrap_or_default(),
            flow_mva: self.point.flow_mva(branch),
            before_mva: self.worst_mva(branch),
            after_mva: self.worst_mva(branch) + rise_mva,
            rating_mva: self.rating_mva(branch).unwrap_or(0.0),
            ..Detail::default()
        }
    }
}
