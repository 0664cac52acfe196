//! The table of methods.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Method;
use super::options::*;

macro_rules! methods {
    ($($name:literal: $options:ty, $gives:ident, $needs:literal;)*) => {
        /// Every study. The API's `Study` message has a field of the same name for each, with `_` for `-`.
        pub const METHODS: &[About] = &[$(about::<$options>($name, Yield::$gives, $needs)),*];

        $(impl MethodOptions for $options {
            const METHOD: &str = $name;
        })*
    };
}

methods! {
    "flow": FlowOptions, Flows, "";
    "contingency": ContingencyOptions, Flows, "";
    "edcm": EdcmOptions, Terms, "ratings and costs";
    "lric": LricOptions, Terms, "ratings and costs";
    "lrmc": LrmcOptions, Terms, "ratings and costs";
    "interruptible": InterruptibleOptions, Terms, "ratings, costs, and loads' interruptible_share";
    "reliability": ReliabilityOptions, Terms, "ratings, costs, failures_per_year, repair_hours, and loads' tolerable_eens_mwh";
    "coincident": CoincidentOptions, Terms, "ratings, costs and profiles";
    "demand-response": DemandResponseOptions, Terms, "ratings, costs, profiles, and classes with an elasticity";
    "icrp": IcrpOptions, Terms, "ratings and costs";
    "lrmc-ac": LrmcAcOptions, Terms, "ratings and costs";
    "lrmc-util": LrmcUtilOptions, Terms, "ratings and costs";
    "transport": TransportOptions, Charges, "branches' length_km, and a p_mw for the slack";
    "drm": DrmOptions, Charges, "costs, or a table of levels";
    "umist": UmistOptions, Terms, "ratings and costs";
    "fcp": FcpOptions, Charges, "ratings and costs";
    "postage-stamp": PostageStampOptions, Shares, "ratings and costs";
    "contract-path": ContractPathOptions, Shares, "ratings, costs, and transactions with a path";
    "boundary-flow": BoundaryFlowOptions, Shares, "ratings, costs, and buses' zone";
    "mw-mile": MwMileOptions, Shares, "ratings and costs";
    "distribution-factors": DistributionFactorsOptions, Shares, "ratings and costs";
    "mva-mile": MvaMileOptions, Shares, "ratings and costs";
    "mw-mvar-mile": MwMvarMileOptions, Shares, "ratings and costs";
    "tracing": TracingOptions, Shares, "ratings and costs";
}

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
