//! Outages and steps about a solved state, in batches. The fast way to solve them is in [`crate::fast`].

pub(crate) mod batch;
pub(crate) mod case;
pub(crate) mod contingency;
pub(crate) mod joint;
pub(crate) mod outage_slopes;
pub(crate) mod plain;
pub(crate) mod solver;
