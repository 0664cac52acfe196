//! The operating point.

pub(crate) mod diagnosis;
pub(crate) mod model;
pub(crate) mod parameters;
pub(crate) mod report;
pub(crate) mod timeline;
