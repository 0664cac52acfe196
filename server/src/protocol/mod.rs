//! What every request has in common: names, pages and errors.

pub(crate) mod names;
pub(crate) mod paging;
pub(crate) mod status;
pub(crate) mod streaming;
