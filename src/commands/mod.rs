//! One module for each command, or family of them.

pub(crate) mod access;
pub(crate) mod analysis;
pub(crate) mod datasets;
pub(crate) mod gb_tariffs;
pub(crate) mod methods;
pub(crate) mod models;
pub(crate) mod runs;
pub(crate) mod scenarios;
pub(crate) mod schedules;
pub(crate) mod serve;
pub(crate) mod study;
