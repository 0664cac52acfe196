//! The stateless worker, and the bridge between the API's messages and the engine.
//!
//! - [`Worker`] is the gRPC service: a shard in, a stream of progress and rows out.
//! - [`prepare`] checks a run's spec and fills in its defaults.
//! - [`Models`] prepares networks, and keeps them by content hash.
//! - [`wire`] and [`options`] convert messages, and [`transport`] carries them.

mod changes;
mod invalid;
mod models;
pub mod options;
mod secret;
mod service;
mod spec;
pub mod transport;
pub mod wire;

pub use headroom_pricing::ENGINE_VERSION;
pub use invalid::{invalid, invalid_fields};
pub use models::{Models, build_model, sha256_hex};
pub use secret::Secret;
pub use service::{MAX_SHARD_MESSAGE_BYTES, Worker};
pub use spec::{Prepared, prepare};
