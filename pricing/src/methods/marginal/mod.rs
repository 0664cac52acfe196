//! Marginal costs: what a step adds to the flows, at each branch's cost for a unit of flow.

pub(super) mod transport;
pub(super) mod umist;
pub(super) mod unit_costs;
