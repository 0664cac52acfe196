//! Errors, warnings and times, as the API gives them.

use headroom_store::Error;
use prost::Message;
use prost_types::Timestamp;
use tonic::Status;

pub(crate) fn status(error: Error) -> Status {
    match error {
        Error::NotFound(_) => Status::not_found(error.to_string()),
        Error::Exists(_) => Status::already_exists(error.to_string()),
        Error::Refused(_) => Status::failed_precondition(error.to_string()),
        Error::Stale(_) => Status::aborted(error.to_string()),
        Error::Exhausted(_) => Status::resource_exhausted(error.to_string()),
        Error::Open { .. } | Error::Database(_) => {
            tracing::warn!(%error, "a call failed");
            Status::unavailable(error.to_string())
        }
    }
}

/// A stored message.
pub(crate) fn decode<M: Message + Default>(bytes: &[u8]) -> Result<M, Status> {
    M::decode(bytes).map_err(|error| Status::data_loss(format!("what is stored is damaged: {error}")))
}

pub(crate) fn timestamp(unix_ms: impl Into<Option<i64>>) -> Option<Timestamp> {
    unix_ms.into().map(|ms| Timestamp { seconds: ms.div_euclid(1000), nanos: ms.rem_euclid(1000) as i32 * 1_000_000 })
}

/// Work too long for an async thread, whose heartbeats it would hold up.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Status> + Send + 'static,
) -> Result<T, Status> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Status::internal(error.to_string()))?
}

pub(crate) fn warning(code: &str, message: String) -> headroom_proto::v1::Notice {
    headroom_proto::v1::Notice { code: code.into(), warning: true, message }
}

pub(crate) fn note(code: &str, message: String) -> headroom_proto::v1::Notice {
    headroom_proto::v1::Notice { warning: false, ..warning(code, message) }
}
