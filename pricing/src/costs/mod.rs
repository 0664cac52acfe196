//! What branches cost, as functions of an operating point: which are priced, V(F), security and filters.

mod assets;
mod branch_table;
mod filters;
mod quantities;
mod security;
mod value;

pub(crate) use assets::{Asset, Assets, overload_notice};
pub(crate) use branch_table::BranchTable;
pub use filters::Thresholds;
pub(crate) use filters::ValuedBranch;
pub(crate) use quantities::{interruptible_sizes, net_sizes};
pub(crate) use security::{MeanFlow, WorstFlows};
pub use security::{SecurityModel, SecurityRule};
pub(crate) use value::{Horizon, Valuation};
