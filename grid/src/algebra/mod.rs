//! Numbers and matrices: lanes, extra digits, and sparse factors.

pub(crate) mod lanes;
pub(crate) mod lu;
pub(crate) mod matrix;
pub(crate) mod precise;
pub(crate) mod voltage;
