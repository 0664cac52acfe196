//! What a proxy says in HTTP, when the server behind it was asked in gRPC.

use std::task::{Context, Poll};

use axum::http::{Request, Response, StatusCode};
use futures::future::{MapOk, TryFutureExt};
use tonic::body::Body;
use tonic::codegen::Service;
use tonic::transport::Channel;
use tonic::{Code, Status};

/// A channel that turns an HTTP error into a status which says what it is. tonic would read the error's page as messages.
#[derive(Clone)]
pub(crate) struct ViaProxy(pub(crate) Channel);

fn reword(response: Response<Body>) -> Response<Body> {
    let http = response.status();
    if http == StatusCode::OK || response.headers().contains_key("grpc-status") {
        return response;
    }
    let (code, meaning) = match http.as_u16() {
        413 => {
            (Code::ResourceExhausted, "the request is larger than it allows, which in nginx is client_max_body_size")
        }
        400 | 431 => {
            (Code::InvalidArgument, "it refused the request, perhaps for a token that is longer than it allows")
        }
        401 => (Code::Unauthenticated, "it wants credentials of its own"),
        403 => (Code::PermissionDenied, "it refused the request"),
        429 => (Code::Unavailable, "it has had too many requests"),
        502 | 503 => (Code::Unavailable, "it cannot reach the server"),
        408 | 504 => (Code::Unavailable, "it gave up waiting, which in nginx is grpc_read_timeout"),
        _ => (Code::FailedPrecondition, "it does not pass gRPC on to Headroom"),
    };
    // Headroom itself answers in HTTP only to headers that are too long.
    let who = if http == 431 { "the server, or a proxy before it," } else { "a proxy or a web server" };
    Status::new(code, format!("{who} answered HTTP {http}: {meaning}")).into_http()
}

impl Service<Request<Body>> for ViaProxy {
    type Response = Response<Body>;
    type Error = tonic::transport::Error;
    type Future = MapOk<<Channel as Service<Request<Body>>>::Future, fn(Response<Body>) -> Response<Body>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request<Body>) -> Self::Future {
        self.0.call(request).map_ok(reword)
    }
}
