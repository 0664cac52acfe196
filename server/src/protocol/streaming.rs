//! Answers that take long to make, or that are large.
//!
//! Each is made by a task of its own, one message ahead of its reader. The task ends, and frees what it holds, if the
//! reader goes away or stalls.

use std::time::Duration;

use futures::stream::{self, BoxStream, StreamExt};
use headroom_proto::v1 as pb;
use tokio::sync::{mpsc, watch};
use tokio::time::{sleep, timeout};
use tokio_util::task::AbortOnDropHandle;
use tonic::{Response, Status};
use tracing::Instrument;

use crate::Core;

const PROGRESS_INTERVAL: Duration = Duration::from_secs(1);

/// Where work says how far it has come.
pub(crate) type Gauge = watch::Sender<pb::Progress>;

/// Where an answer's messages go.
pub(crate) struct Outlet<M> {
    sender: mpsc::Sender<M>,
    stall: Duration,
    pub(crate) gauge: Gauge,
}

impl<M> Outlet<M> {
    pub(crate) async fn send(&self, message: M) -> Result<(), Status> {
        let stalled =
            |_| Status::deadline_exceeded(format!("the answer was not read for {} s", self.stall.as_secs_f64()));
        timeout(self.stall, self.sender.send(message))
            .await
            .map_err(stalled)?
            .map_err(|_| Status::cancelled("nobody is reading"))
    }
}

impl Core {
    /// `progress` makes a message of how far it has come, if the caller wants those. An error before any message
    /// refuses the call itself.
    pub(crate) async fn streamed<M: Send + 'static, F: Future<Output = Result<(), Status>> + Send + 'static>(
        &self,
        progress: Option<fn(pb::Progress) -> M>,
        produce: impl FnOnce(Outlet<M>) -> F,
    ) -> Result<Response<BoxStream<'static, Result<M, Status>>>, Status> {
        let ((sender, receiver), gauge) = (mpsc::channel(1), Gauge::default());
        let producing = produce(Outlet { sender, stall: self.limits.stall, gauge: gauge.clone() });
        let task = AbortOnDropHandle::new(tokio::spawn(producing.in_current_span()));
        let mut messages = stream::try_unfold((receiver, task, gauge), move |(mut receiver, task, gauge)| async move {
            let message = tokio::select! {
                biased;
                message = receiver.recv() => message,
                () = sleep(PROGRESS_INTERVAL), if progress.is_some() => progress.map(|message| message(*gauge.borrow())),
            };
            match message {
                Some(message) => Ok(Some((message, (receiver, task, gauge)))),
                None => task.await.map_err(|error| Status::internal(error.to_string()))?.map(|()| None),
            }
        })
        .boxed()
        .fuse();
        let first = messages.next().await.transpose()?;
        Ok(Response::new(stream::iter(first.map(Ok)).chain(messages).boxed()))
    }
}
