//! The API's messages to and from the engine's types, for the front, the workers and the command line alike.
//!
//! - [`prepare`] checks a run's spec and fills in its defaults.
//! - [`Models`] prepares networks, and keeps them by content hash.
//! - [`wire`] converts networks, profiles and results, and [`options`] converts options.
//! - [`beside`] gives a run the tables that its network is stored with.
//! - [`tariff_tables`] converts and checks the tables of GB site tariffs.
//! - [`invalid`] refuses a request by its field.
//!
//! ```
//! use headroom_proto::v1::{LricOptions, RunSpec, Study, study};
//!
//! let study = Study { kind: Some(study::Kind::Lric(LricOptions::default())) };
//! let mut spec = RunSpec { study: Some(study), ..Default::default() };
//! let prepared = headroom_bridge::prepare(&mut spec)?;
//!
//! assert_eq!(prepared.study.parameters().growth, 0.01);
//! assert_eq!(spec.parameters.and_then(|parameters| parameters.growth), Some(0.01));
//! # Ok::<(), tonic::Status>(())
//! ```

pub mod beside;
mod changes;
mod invalid;
mod models;
pub mod options;
mod spec;
pub mod tariff_tables;
pub mod wire;

pub use invalid::{invalid, invalid_fields};
pub use models::{Models, build_model, sha256_hex, tariff_tables_of};
pub use spec::{Prepared, prepare};
