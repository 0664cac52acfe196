//! Studies that price nothing.

pub(super) mod contingency;
pub(super) mod flow;
