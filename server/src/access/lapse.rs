//! Ending a long call when its caller's right to it ends.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::http::HeaderValue;
use futures::StreamExt;
use headroom_store::now_ms;
use http_body::Frame;
use http_body_util::{BodyStream, StreamBody};
use tokio_util::task::AbortOnDropHandle;
use tonic::{Code, Status};

use super::Caller;
use super::gate::Gate;

const RECHECK: Duration = Duration::from_secs(1);

/// Resolves with the refusal. It is a task, so that it goes on while a slow reader holds the call up.
pub(super) struct Lapse(AbortOnDropHandle<Status>);

fn has_lost_a_role(before: &Caller, now: &Caller) -> bool {
    let kept = now.roles.as_deref().unwrap_or_default();
    before
        .roles
        .iter()
        .flatten()
        .any(|(workspace, role)| !kept.iter().any(|(other, own)| other.id == workspace.id && own >= role))
}

impl Lapse {
    pub(super) fn watch(gate: Arc<Gate>, authorization: Option<HeaderValue>, caller: Caller) -> Self {
        // One that was let in on the leeway for clocks keeps that.
        let expire_ms = caller.expire_ms.filter(|&expire_ms| expire_ms > now_ms());
        Self(AbortOnDropHandle::new(tokio::spawn(async move {
            loop {
                tokio::time::sleep(RECHECK).await;
                if expire_ms.is_some_and(|expire_ms| expire_ms <= now_ms()) {
                    return Status::unauthenticated("the token has expired");
                }
                match gate.identify(authorization.as_ref()).await {
                    Err(refusal) if refusal.code() == Code::Unauthenticated => return refusal,
                    Ok(now) if has_lost_a_role(&caller, &now) => {
                        return Status::permission_denied("one of the caller's roles was taken away");
                    }
                    // If the database is away, nothing can be read from it either.
                    _ => {}
                }
            }
        })))
    }

    pub(super) async fn refusal(&mut self) -> Status {
        (&mut self.0).await.unwrap_or_else(|_| Status::unavailable("this server is stopping"))
    }

    /// A response that ends in the refusal, if that comes first. `held` lasts as long as it does.
    pub(super) fn cut(self, body: Body, held: impl Send + 'static) -> Body {
        let frames = futures::stream::unfold(Some((self, BodyStream::new(body), held)), |open| async move {
            let (mut lapse, mut frames, held) = open?;
            tokio::select! {
                biased;
                refusal = lapse.refusal() => {
                    let mut trailers = refusal.into_http::<()>().into_parts().0.headers;
                    trailers.remove("content-type");
                    Some((Ok(Frame::trailers(trailers)), None))
                }
                frame = frames.next() => Some((frame?, Some((lapse, frames, held)))),
            }
        });
        Body::new(StreamBody::new(frames))
    }
}
