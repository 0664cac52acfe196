//! Many power flows about an operating point.

pub(crate) mod audit;
pub(crate) mod outages;
pub(crate) mod own_state;
pub(crate) mod periods;
pub(crate) mod steps;
pub(crate) mod sums;
