//! What every call from a network passes before any of its messages is read.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use axum::extract::{Request as HttpRequest, State};
use axum::http::HeaderValue;
use axum::middleware::{self, Next};
use axum::response::Response as HttpResponse;
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use headroom_bridge::sha256_hex;
use headroom_proto::v1::Role;
use headroom_store::now_ms;
use prost_reflect::MethodDescriptor;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tonic::service::Routes;
use tonic::{Code, Status};
use tracing::Instrument;

use super::lapse::Lapse;
use super::oidc::{Oidc, SignedIn};
use super::{Caller, TOKEN_PREFIX};
use crate::Core;
use crate::memory::Share;
use crate::memory::intake::Intake;
use crate::protocol::status::status;

/// Past this many callers the rate limits start afresh, which bounds their memory.
const MAX_CALLERS: usize = 100_000;
/// Of one caller. Each may hold a block of rows that it has not read.
const MAX_LONG_CALLS: usize = 1_000;
/// Their counters start at 0. All seventeen for each method would be too many.
const WATCHED_CODES: [Code; 4] = [Code::Ok, Code::Internal, Code::Unavailable, Code::ResourceExhausted];

/// What one caller may still do.
struct Allowance {
    requests: DefaultDirectRateLimiter,
    long_calls: Arc<Semaphore>,
}

pub(crate) struct Gate {
    core: Arc<Core>,
    oidc: Option<Oidc>,
    /// Whether credentials are known to be needed. It never goes back.
    is_closed: AtomicBool,
    allowances: Mutex<HashMap<String, Allowance>>,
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
        Ok(Self { is_closed: oidc.is_some().into(), oidc, allowances: Default::default(), core })
    }

    pub(crate) fn guard(self, routes: Routes) -> Routes {
        routes.into_axum_router().layer(middleware::from_fn_with_state(Arc::new(self), pass)).into()
    }

    /// Counts a call against its caller's limits. A long one is counted for as long as the permit is held.
    fn admit(&self, caller: &Caller, is_long: bool) -> Result<OwnedSemaphorePermit, Status> {
        let rate = self.core.config.max_requests_per_s;
        // Tokens in two workspaces may have one name.
        let home = caller.roles.iter().flatten().next().map_or(0, |(workspace, _)| workspace.id);
        let mut allowances = self.allowances.lock().unwrap_or_else(PoisonError::into_inner);
        if allowances.len() > MAX_CALLERS {
            allowances.clear();
        }
        let allowance = allowances.entry(format!("{home} {}", caller.actor)).or_insert_with(|| Allowance {
            requests: RateLimiter::direct(Quota::per_second(rate).allow_burst(rate.saturating_add(rate.get()))),
            long_calls: Arc::new(Semaphore::new(MAX_LONG_CALLS)),
        });
        let past = |limit: String| Status::resource_exhausted(format!("past the limit of {limit}, and try again"));
        allowance.requests.check().map_err(|_| past(format!("{rate} requests a second: slow down")))?;
        let permit = allowance.long_calls.clone().try_acquire_many_owned(is_long.into());
        permit.map_err(|_| past(format!("{MAX_LONG_CALLS} open streams: close some")))
    }

    fn metered(
        &self,
        request: HttpRequest,
        method: Option<MethodDescriptor>,
        if_large: Option<Status>,
        share: Share,
    ) -> HttpRequest {
        request.map(|body| Intake { method, if_large, share, stall: self.core.limits.stall }.guard(body))
    }

    async fn answer(
        self: Arc<Self>,
        mut request: HttpRequest,
        method: Option<MethodDescriptor>,
        next: Next,
    ) -> Result<HttpResponse, Status> {
        let authorization = request.headers_mut().remove("authorization");
        let caller = self.identify(authorization.as_ref()).await?;
        tracing::Span::current().record("actor", &caller.actor);
        let is_long = method.as_ref().is_some_and(|method| {
            method.is_client_streaming() || method.is_server_streaming() || method.name() == "VerifyRun"
        });
        let permit = self.admit(&caller, is_long)?;
        let may_write =
            caller.roles.as_ref().is_none_or(|roles| roles.iter().any(|(_, role)| *role >= Role::Analyst as i64));
        let if_large = (!may_write).then(|| caller.lacks("analyst, since it is larger than 64 kB"));
        // It outlasts the body, as what is decoded from that does.
        let share = self.core.intake.share();
        let mut request = self.metered(request, method, if_large, share.clone());
        request.extensions_mut().insert(caller.clone());
        if !is_long {
            return Ok(next.run(request).await);
        }
        let mut lapse = Lapse::watch(self, authorization, caller);
        let response = tokio::select! {
            response = next.run(request) => response,
            refusal = lapse.refusal() => return Err(refusal),
        };
        // A refusal is all in its headers.
        Ok(if response.headers().contains_key("grpc-status") {
            response
        } else {
            response.map(|body| lapse.cut(body, permit))
        })
    }

    pub(super) async fn identify(&self, authorization: Option<&HeaderValue>) -> Result<Caller, Status> {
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
        let (scheme, secret) = authorization.to_str().ok().and_then(|text| text.split_once(' ')).ok_or_else(unknown)?;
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

async fn pass(State(gate): State<Arc<Gate>>, request: HttpRequest, next: Next) -> HttpResponse {
    if request.uri().path().starts_with("/grpc.health.v1.Health/") {
        return next.run(gate.metered(request, None, None, gate.core.intake.share())).await;
    }
    let method = known_method(request.uri().path());
    // Callers cannot invent labels for logs and metrics.
    let name = method.as_ref().map_or("other", |method| method.name()).to_owned();
    let span = tracing::info_span!("rpc", method = name, actor = tracing::field::Empty);
    let response = gate.answer(request, method, next).instrument(span.clone()).await.unwrap_or_else(Status::into_http);
    let code = response.headers().get("grpc-status").map_or(Code::Ok, |code| Code::from_bytes(code.as_bytes()));
    span.in_scope(|| tracing::debug!(code = format!("{code:?}"), "answered"));
    count_rpcs(&name, code, 1);
    response
}

fn count_rpcs(method: &str, code: Code, count: u64) {
    metrics::counter!("headroom_rpcs_total", "method" => method.to_owned(), "code" => format!("{code:?}"))
        .increment(count);
}

fn known_method(path: &str) -> Option<MethodDescriptor> {
    let (service, method) = path.trim_start_matches('/').split_once('/')?;
    headroom_proto::descriptors().get_service_by_name(service)?.methods().find(|known| known.name() == method)
}
