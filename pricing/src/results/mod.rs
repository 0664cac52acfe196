//! What a study gives back.

pub(crate) mod error;
pub(crate) mod notices;
pub(crate) mod table;
