//! The stateless worker.
//!
//! - [`Worker`] is the gRPC service: a shard in, a stream of progress and rows out.
//! - [`transport`] carries messages, and a [`Secret`] guards them.
//!
//! The rest is re-exported from [`headroom_bridge`], for programs that take it from here.

mod secret;
mod service;
pub mod transport;

pub use headroom_bridge::{Models, Prepared, build_model, invalid, invalid_fields, options, prepare, sha256_hex, wire};
pub use headroom_pricing::ENGINE_VERSION;
pub use secret::Secret;
pub use service::{MAX_SHARD_MESSAGE_BYTES, Worker};
