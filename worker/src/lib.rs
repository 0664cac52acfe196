//! The stateless worker.
//!
//! - [`Worker`] is the gRPC service: a shard in, a stream of progress and rows out.
//! - [`transport`] carries messages, and a [`Secret`] guards them.
//!
//! The rest is re-exported from [`headroom_bridge`], for programs that take it from here.
//!
//! ```
//! use headroom_proto::v1::DescribeWorkerRequest;
//! use headroom_proto::v1::worker_service_client::WorkerServiceClient;
//! use headroom_worker::{ENGINE_VERSION, Models, Secret, Worker, transport};
//!
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! let worker = Worker::new(1, Models::default())?;
//! let mut client = WorkerServiceClient::new(transport::in_process(worker.routes(Secret::default())));
//!
//! let about = client.describe_worker(DescribeWorkerRequest {}).await?.into_inner();
//! assert_eq!(about.engine_version, ENGINE_VERSION);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! # }).unwrap();
//! ```

mod secret;
mod service;
pub mod transport;

pub use headroom_bridge::{Models, Prepared, build_model, invalid, invalid_fields, options, prepare, sha256_hex, wire};
pub use headroom_pricing::ENGINE_VERSION;
pub use secret::Secret;
pub use service::{MAX_SHARD_MESSAGE_BYTES, Worker};
