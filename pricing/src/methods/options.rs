//! Each method's options. `headroom methods` and `docs/methods.md` say what the methods are for.

pub use super::average::drm::{DrmOptions, Level};
pub use super::flows::contingency::ContingencyOptions;
pub use super::flows::flow::FlowOptions;
pub use super::incremental::coincident::{CoincidenceLevel, CoincidentOptions};
pub use super::incremental::demand_response::DemandResponseOptions;
pub use super::incremental::edcm::EdcmOptions;
pub use super::incremental::interruptible::InterruptibleOptions;
pub use super::incremental::lric::LricOptions;
pub use super::incremental::lrmc::LrmcOptions;
pub use super::incremental::reliability::ReliabilityOptions;
pub use super::marginal::transport::TransportOptions;
pub use super::marginal::umist::UmistOptions;
pub use super::marginal::unit_costs::{IcrpOptions, LrmcAcOptions, LrmcUtilOptions, Split, Utilisation};
pub use super::planning::fcp::FcpOptions;
pub use super::sharing::Transaction;
pub use super::sharing::distribution_factors::DistributionFactorsOptions;
pub use super::sharing::miles::{Counterflow, MvaMileOptions, MwMileOptions, MwMvarMileOptions};
pub use super::sharing::rolled_in::{BoundaryFlowOptions, ContractPathOptions, PostageStampOptions};
pub use super::sharing::tracing::{TracingOptions, TracingRule};
pub use crate::costs::{SecurityModel, SecurityRule, Thresholds};
pub use crate::operating::{AuditCoverage, ContingencyMember, CustomerClass};

/// The options of one method.
pub trait MethodOptions: serde::Serialize + serde::de::DeserializeOwned + PartialEq {
    /// The method's name in [`METHODS`](super::METHODS).
    const METHOD: &str;
}
