//! Reading a request's messages off the wire, and judging each before it is decoded.

use std::time::Duration;

use axum::body::{Body, BodyDataStream};
use futures::StreamExt;
use prost::bytes::{Bytes, BytesMut};
use prost_reflect::MethodDescriptor;
use tokio::time::{Instant, timeout_at};
use tonic::Status;

use super::Share;
use super::weight::Weight;

/// One message of an upload. A larger network or set of profiles comes in several.
pub(crate) const MAX_UPLOAD_MESSAGE_BYTES: usize = 32 << 20;
const MAX_MESSAGE_BYTES: usize = 4 << 20;
/// No request that only reads is larger.
const SMALL_BYTES: usize = 64 << 10;
/// A request has stalled if it brings neither a whole message nor this much in the time allowed.
const HEADWAY_BYTES: usize = 16 << 10;
/// A flag, and the message's length.
const PREFIX_BYTES: usize = 5;

/// What one request is held to.
pub(crate) struct Intake {
    /// `None` for health and reflection.
    pub(crate) method: Option<MethodDescriptor>,
    /// If the caller may not send much, the answer to one that does.
    pub(crate) if_large: Option<Status>,
    pub(crate) share: Share,
    pub(crate) stall: Duration,
}

struct Reader {
    rules: Intake,
    body: BodyDataStream,
    buffer: BytesMut,
    weight: Weight,
}

impl Intake {
    /// The same body, which ends in an error at the first message that is refused.
    pub(crate) fn guard(self, body: Body) -> Body {
        let reader =
            Reader { rules: self, body: body.into_data_stream(), buffer: BytesMut::new(), weight: Weight::default() };
        Body::from_stream(futures::stream::try_unfold(reader, async |mut reader| {
            Ok::<_, Status>(reader.next_message().await?.map(|message| (message, reader)))
        }))
    }
}

impl Reader {
    /// Says whether that much came before the end.
    async fn fill(&mut self, bytes: usize) -> Result<bool, Status> {
        // Reflection may be asked again after any pause.
        let may_rest = self.rules.method.is_none() && self.buffer.is_empty();
        let (mut since, mut had) = (Instant::now(), self.buffer.len());
        while self.buffer.len() < bytes {
            let next = if may_rest {
                Ok(self.body.next().await)
            } else {
                timeout_at(since + self.rules.stall, self.body.next()).await
            };
            match next {
                Ok(Some(Ok(data))) => self.buffer.extend_from_slice(&data),
                Ok(None) => return Ok(false),
                // Not CANCELLED, which tonic takes for the end of an upload.
                Ok(Some(Err(error))) => return Err(Status::aborted(format!("the request was cut short: {error}"))),
                Err(_) => {
                    let seconds = self.rules.stall.as_secs_f64();
                    return Err(Status::deadline_exceeded(format!(
                        "the request stalled for {seconds} s, and nothing of it is stored"
                    )));
                }
            }
            if self.buffer.len() >= had + HEADWAY_BYTES {
                (since, had) = (Instant::now(), self.buffer.len());
            }
        }
        Ok(true)
    }

    fn check_length(&self, length: usize) -> Result<(), Status> {
        if let Some(refusal) = self.rules.if_large.as_ref().filter(|_| self.weight.encoded_bytes + length > SMALL_BYTES)
        {
            return Err(refusal.clone());
        }
        let limit = match &self.rules.method {
            Some(method) if method.is_client_streaming() => MAX_UPLOAD_MESSAGE_BYTES,
            Some(_) => MAX_MESSAGE_BYTES,
            None => SMALL_BYTES,
        };
        if length > limit {
            return Err(Status::out_of_range(format!("a message has {length} bytes, and the limit is {limit}")));
        }
        // The decoder keeps a copy.
        self.rules.share.grow_to(self.weight.decoded_bytes + 2 * length)
    }

    /// With its prefix.
    async fn next_message(&mut self) -> Result<Option<Bytes>, Status> {
        let cut_short = || Status::aborted("the request ended inside a message");
        if !self.fill(PREFIX_BYTES).await? {
            return if self.buffer.is_empty() { Ok(None) } else { Err(cut_short()) };
        }
        let length = u32::from_be_bytes([1, 2, 3, 4].map(|at| self.buffer[at])) as usize;
        self.check_length(length)?;
        if !self.fill(PREFIX_BYTES + length).await? {
            return Err(cut_short());
        }
        let message = self.buffer.split_to(PREFIX_BYTES + length).freeze();
        if let Some(method) = &self.rules.method {
            self.weight.add(&method.input(), &message[PREFIX_BYTES..])?;
            self.rules.share.grow_to(self.weight.decoded_bytes + 2 * length)?;
        }
        Ok(Some(message))
    }
}
