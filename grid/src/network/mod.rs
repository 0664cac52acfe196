//! The network and its profiles as users describe them, and the checks that they must pass.

pub(crate) mod check;
pub(crate) mod model;
pub(crate) mod profiles;
