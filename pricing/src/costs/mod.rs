//! What branches cost.

pub(crate) mod assets;
pub(crate) mod security;
pub(crate) mod value;
