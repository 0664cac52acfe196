//! The studies and charging methods, one module each.

mod coincident;
mod contingency;
mod demand_response;
mod distribution_factors;
mod drm;
mod edcm;
mod fcp;
mod flow;
mod interruptible;
mod lric;
mod lrmc;
mod marginal;
mod miles;
mod reliability;
mod rolled_in;
mod tracing;
mod transport;
mod umist;

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use self::Yield::{Charges, Flows, Shares, Terms};
use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard};
use crate::{Parameters, Result, Stage};

/// Every study. The API's `Study` message has a field of the same name for each, with `_` for `-`.
#[rustfmt::skip]
pub const METHODS: &[About] = &[
    about::<flow::Flow>("flow", Flows, ""),
    about::<contingency::Contingency>("contingency", Flows, ""),
    about::<edcm::Edcm>("edcm", Terms, "ratings and costs"),
    about::<lric::Lric>("lric", Terms, "ratings and costs"),
    about::<lrmc::Lrmc>("lrmc", Terms, "ratings and costs"),
    about::<interruptible::Interruptible>("interruptible", Terms, "ratings, costs, and loads' interruptible_share"),
    about::<reliability::Reliability>("reliability", Terms, "ratings, costs, failures_per_year, repair_hours, and loads' tolerable_eens_mwh"),
    about::<coincident::Coincident>("coincident", Terms, "ratings, costs and profiles"),
    about::<demand_response::DemandResponse>("demand-response", Terms, "ratings, costs, profiles, and classes with an elasticity"),
    about::<marginal::Icrp>("icrp", Terms, "ratings and costs"),
    about::<marginal::LrmcAc>("lrmc-ac", Terms, "ratings and costs"),
    about::<marginal::LrmcUtil>("lrmc-util", Terms, "ratings and costs"),
    about::<transport::Transport>("transport", Charges, "branches' length_km, and a p_mw for the slack"),
    about::<drm::Drm>("drm", Charges, "costs, or a table of levels"),
    about::<umist::Umist>("umist", Terms, "ratings and costs"),
    about::<fcp::Fcp>("fcp", Charges, "ratings and costs"),
    about::<rolled_in::PostageStamp>("postage-stamp", Shares, "ratings and costs"),
    about::<rolled_in::ContractPath>("contract-path", Shares, "ratings, costs, and transactions with a path"),
    about::<rolled_in::BoundaryFlow>("boundary-flow", Shares, "ratings, costs, and buses' zone"),
    about::<miles::MwMile>("mw-mile", Shares, "ratings and costs"),
    about::<distribution_factors::DistributionFactors>("distribution-factors", Shares, "ratings and costs"),
    about::<miles::MvaMile>("mva-mile", Shares, "ratings and costs"),
    about::<miles::MwMvarMile>("mw-mvar-mile", Shares, "ratings and costs"),
    about::<tracing::Tracing>("tracing", Shares, "ratings and costs"),
];

/// What a study gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    /// No prices.
    Flows,
    /// A table of charges.
    Charges,
    /// A table of charges, each a sum over branches that can be explained.
    Terms,
    /// A table of users' shares of the existing cost.
    Shares,
}

/// A method, as its options. They mirror the method's message in the API, which describes them.
pub(crate) trait Method: Send + Sync {
    /// Checks the options, with no network at hand.
    fn check(&self, _: &Parameters) -> Result<()> {
        Ok(())
    }

    /// Checks that the inputs have what the method needs, and lists its stages.
    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>>;

    /// Whether it prices each of [`Job::variants`] from one set of flows.
    fn shares_flows(&self) -> bool {
        false
    }

    /// The solver of one of the scenarios whose outages or steps it solves, by its [`Solved::name`].
    fn solver(&self, job: Job<'_>, scenario: &str) -> Result<Arc<Solved>> {
        job.solver(job.scenario(scenario))
    }

    /// Computes one shard.
    fn run(&self, shard: &mut Shard<'_>) -> Result<()>;
}

type Built = serde_json::Result<(Box<dyn Method>, Value)>;

/// One line of [`METHODS`].
pub struct About {
    /// What the command line calls it.
    pub name: &'static str,
    /// What it gives.
    pub gives: Yield,
    /// The inputs that it needs beyond a network that solves.
    pub needs: &'static str,
    pub(crate) build: fn(Value) -> Built,
}

const fn about<M: Method + Serialize + DeserializeOwned + 'static>(
    name: &'static str,
    gives: Yield,
    needs: &'static str,
) -> About {
    let build = |options| {
        let method: M = serde_json::from_value(options)?;
        let filled = serde_json::to_value(&method)?;
        Ok((Box::new(method) as Box<dyn Method>, filled))
    };
    About { name, gives, needs, build }
}

impl About {
    /// The method's default options.
    pub fn defaults(&self) -> Value {
        (self.build)(Value::Object(Default::default())).map(|(_, filled)| filled).unwrap_or_default()
    }
}
