//! Long-run incremental costs: how much sooner a step makes each branch need reinforcing.

pub(super) mod coincident;
pub(super) mod demand_response;
pub(super) mod edcm;
pub(super) mod interruptible;
pub(super) mod lric;
pub(super) mod lrmc;
mod own_peaks;
pub(super) mod reliability;
