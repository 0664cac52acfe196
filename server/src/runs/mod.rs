//! The life of a run: it is submitted or scheduled, dispatched to a pool of workers, and read back.

pub(crate) mod advisories;
pub(crate) mod dispatch;
pub(crate) mod pool;
pub(crate) mod results;
pub(crate) mod revisions;
pub(crate) mod scheduler;
pub(crate) mod sources;
pub(crate) mod submit;
pub(crate) mod tariff_tables;
pub(crate) mod transient;
mod unopened;
pub(crate) mod waiting;
pub(crate) mod years;
