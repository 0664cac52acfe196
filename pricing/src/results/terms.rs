//! What an explanation says of one branch's term in a charge.

use serde::{Deserialize, Serialize};

/// How a branch stands in one row's charge.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Detail {
    /// The scenario or the period that it is priced in.
    pub(crate) state: String,
    pub(crate) outage: String,
    pub(crate) flow_mva: f64,
    /// The flow that is held against the rating, before the step.
    pub(crate) before_mva: f64,
    /// The same, after it.
    pub(crate) after_mva: f64,
    pub(crate) rating_mva: f64,
    pub(crate) filter: String,
    pub(crate) recovery_factor: Option<f64>,
}
