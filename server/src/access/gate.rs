//! What every call from a network passes before any of its messages is read.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::extract::{Request as HttpRequest, State};
use axum::middleware::{self, Next};
use axum::response::Response as HttpResponse;
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use headroom_bridge::sha256_hex;
use headroom_store::now_ms;
use tonic::service::Routes;
use tonic::{Code, Status};
use tracing::Instrument;

use super::oidc::{Oidc, SignedIn};
use super::{Caller, TOKEN_PREFIX};
use crate::Core;
use crate::protocol::status::status;

/// Past this many callers the rate limits start afresh, which bounds their memory.
const MAX_CALLERS: usize = 100_000;
/// Their counters start at 0. All seventeen for each method would be too many.
const WATCHED_CODES: [Code; 4] = [Code::Ok, Code::Internal, Code::Unavailable, Code::ResourceExhausted];

pub(crate) struct Gate {
    core: Arc<Core>,
    oidc: Option<Oidc>,
    /// Whether credentials are known to be needed. It never goes back.
    is_closed: AtomicBool,
    limiters: std::sync::Mutex<std::collections::HashMap<String, DefaultDirectRateLimiter>>,
}

impl Gate {
    pub(crate) fn new(core: Arc<Core>) -> Result<Self, String> {
        for service in headroom_proto::descriptors().services().filter(|service| service.name() != "WorkerService") {
            for (method, code) in service.methods().flat_map(|method| WATCHED_CODES.map(|code| (method.clone(), code)))
            {
                count_rpcs(method.name(), code, 0);
            }
        }
        let oidc = core.config.oidc.clone().map(Oidc::new).transpose()?;
        Ok(Self { is_closed: oidc.is_some().into(), oidc, limiters: Default::default(), core })
    }

    pub(crate) fn guard(self, routes: Routes) -> Routes {
        routes.into_axum_router().layer(middleware::from_fn_with_state(Arc::new(self), pass)).into()
    }

    async fn admit(&self, authorization: Option<&[u8]>) -> Result<Caller, Status> {
        let caller = self.identify(authorization).await?;
        let rate = self.core.config.max_requests_per_s;
        // Tokens in two workspaces may have one name.
        let home = caller.roles.iter().flatten().next().map_or(0, |(workspace, _)| workspace.id);
        let mut limiters = self.limiters.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if limiters.len() > MAX_CALLERS {
            limiters.clear();
        }
        let limiter = limiters.entry(format!("{home} {}", caller.actor));
        match limiter
            .or_insert_with(|| {
                RateLimiter::direct(Quota::per_second(rate).allow_burst(rate.saturating_add(rate.get())))
            })
            .check()
        {
            Ok(()) => Ok(caller),
            Err(_) => Err(Status::resource_exhausted(format!(
                "past the limit of {rate} requests a second: slow down, and try again"
            ))),
        }
    }

    async fn identify(&self, authorization: Option<&[u8]>) -> Result<Caller, Status> {
        let store = &self.core.store;
        let Some(authorization) = authorization else {
            if self.is_closed.load(Ordering::Relaxed) || store.needs_credentials().await.map_err(status)? {
                self.is_closed.store(true, Ordering::Relaxed);
                return Err(Status::unauthenticated(
                    "this server needs a token: set HEADROOM_TOKEN, or send `authorization: Bearer …`",
                ));
            }
            return Ok(Caller::operator("anonymous".into()));
        };
        let unknown = || Status::unauthenticated("the token is not known");
        let (scheme, secret) =
            std::str::from_utf8(authorization).ok().and_then(|text| text.split_once(' ')).ok_or_else(unknown)?;
        if !scheme.eq_ignore_ascii_case("bearer") {
            return Err(unknown());
        }
        if !secret.starts_with(TOKEN_PREFIX) {
            let no_oidc = || {
                Status::unauthenticated(
                    "the token is not known: it is no API token, and this server has no --oidc-issuer",
                )
            };
            let SignedIn { principals, hint, expire_ms } =
                self.oidc.as_ref().ok_or_else(no_oidc)?.sign_in(secret).await?;
            return Ok(Caller {
                roles: Some(store.memberships(&principals).await.map_err(status)?),
                actor: principals[0].clone(),
                hint,
                expire_ms: Some(expire_ms),
            });
        }
        // The secret is 256 random bits, so a plain hash of it cannot be searched.
        let token = store.token_by_hash(&sha256_hex(secret.as_bytes())).await.map_err(status)?.ok_or_else(unknown)?;
        if token.revoke_ms.is_some() {
            return Err(Status::unauthenticated("the token was revoked"));
        } else if token.expire_ms <= now_ms() {
            return Err(Status::unauthenticated("the token has expired"));
        }
        let workspace = store.workspace(&token.workspace).await.map_err(status)?.ok_or_else(unknown)?;
        Ok(Caller {
            actor: format!("token:{}", token.name),
            roles: Some(vec![(workspace, token.role)]),
            hint: None,
            expire_ms: Some(token.expire_ms),
        })
    }
}

async fn pass(State(gate): State<Arc<Gate>>, mut request: HttpRequest, next: Next) -> HttpResponse {
    if request.uri().path().starts_with("/grpc.health.v1.Health/") {
        return next.run(request).await;
    }
    let method = known_method(request.uri().path());
    let span = tracing::info_span!("rpc", method, actor = tracing::field::Empty);
    let authorization = request.headers_mut().remove("authorization");
    let response = match gate.admit(authorization.as_ref().map(|value| value.as_bytes())).await {
        Ok(caller) => {
            span.record("actor", &caller.actor);
            request.extensions_mut().insert(caller);
            next.run(request).instrument(span.clone()).await
        }
        Err(refusal) => refusal.into_http(),
    };
    let code = response.headers().get("grpc-status").map_or(Code::Ok, |code| Code::from_bytes(code.as_bytes()));
    span.in_scope(|| tracing::debug!(code = format!("{code:?}"), "answered"));
    count_rpcs(&method, code, 1);
    response
}

fn count_rpcs(method: &str, code: Code, count: u64) {
    metrics::counter!("headroom_rpcs_total", "method" => method.to_owned(), "code" => format!("{code:?}"))
        .increment(count);
}

/// The name of one of our methods, so that callers cannot invent labels for logs and metrics.
fn known_method(path: &str) -> String {
    let (service, method) = path.trim_start_matches('/').split_once('/').unwrap_or_default();
    let service = headroom_proto::descriptors().get_service_by_name(service);
    if service.is_some_and(|service| service.methods().any(|known| known.name() == method)) {
        method.into()
    } else {
        "other".into()
    }
}
