//! The pool of workers: finding them, checking their health, and feeding each from the queue.

use std::collections::{BTreeMap, HashMap};
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use futures::future::{BoxFuture, FutureExt, join_all};
use headroom_proto::v1::worker_service_client::WorkerServiceClient;
use headroom_proto::v1::{DescribeWorkerRequest, DescribeWorkerResponse};
use headroom_store::Slot;
use headroom_worker::{Secret, transport};
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::Status;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, Uri};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::Core;
use crate::runs::dispatch::Dispatcher;

/// For a worker that is down.
const PROBE_INTERVAL: Duration = Duration::from_millis(500);
/// For one that is up, where a shard that fails tells sooner.
const WATCH_INTERVAL: Duration = Duration::from_secs(3);
/// The name of a worker in this process, which cannot go down by itself.
pub(crate) const OWN_WORKER: &str = "in-process";
const MAX_SLOTS: i32 = 64;

pub(crate) type Wire = InterceptedService<Channel, Secret>;

/// Where to find one worker or many: `host:port`, with `http://` or `https://` in front or not.
#[derive(Clone, Debug)]
pub struct WorkerAddress {
    host: String,
    port: u16,
    uses_tls: bool,
}

impl std::str::FromStr for WorkerAddress {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const SHAPE: &str = "it must be HOST:PORT, or https://HOST:PORT for TLS";
        let uri: Uri = text.parse().map_err(|_| SHAPE)?;
        match (uri.scheme_str(), uri.host(), uri.port_u16()) {
            (scheme @ (None | Some("http" | "https")), Some(host), Some(port)) => {
                Ok(Self { host: host.trim_matches(['[', ']']).into(), port, uses_tls: scheme == Some("https") })
            }
            _ => Err(SHAPE),
        }
    }
}

type Lookup = BoxFuture<'static, std::io::Result<Vec<SocketAddr>>>;

/// Turns a host and a port into addresses. The default asks the system.
#[derive(Clone)]
pub struct Resolver(pub Arc<dyn Fn(String, u16) -> Lookup + Send + Sync>);

impl Default for Resolver {
    fn default() -> Self {
        Self(Arc::new(|host, port| async move { Ok(tokio::net::lookup_host((host, port)).await?.collect()) }.boxed()))
    }
}

/// How each worker that this front knows of stands.
#[derive(Default)]
pub(crate) struct Roster(Mutex<BTreeMap<String, Result<String, String>>>);

impl Roster {
    /// `standing` is the worker's engine version, or why it is down. `None` forgets it.
    fn set(&self, worker: &str, standing: Option<Result<String, String>>) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match &standing {
            _ if all.get(worker) == standing.as_ref() => {}
            Some(Ok(engine_version)) => tracing::info!(worker, engine_version, "worker is up"),
            Some(Err(cause)) => tracing::warn!(worker, cause, "worker is down"),
            None => {}
        }
        match standing {
            Some(standing) => all.insert(worker.into(), standing),
            None => all.remove(worker),
        };
        metrics::gauge!("headroom_workers_up").set(all.values().flatten().count() as f64);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).is_empty()
    }

    /// Why a run that no consumer has lately been there for is waiting, unless one has just come.
    pub(crate) fn waiting_reason(&self, engine_version: &str) -> Option<String> {
        let all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let describe = |(worker, standing): (&String, &Result<String, String>)| match standing {
            Ok(version) => format!("; {worker} has version {version}"),
            Err(cause) => format!("; {worker} is down ({cause})"),
        };
        let known: String = all.iter().take(5).map(describe).collect();
        let is_up = all.values().flatten().any(|version| version == engine_version);
        (!is_up).then(|| format!("no worker with engine version {engine_version} is up{known}"))
    }
}

/// Looks the names up from time to time, and keeps one supervisor for each address that they give.
pub(crate) async fn follow(core: Arc<Core>, names: Vec<WorkerAddress>, resolver: Resolver) {
    let mut resolved = vec![Vec::new(); names.len()];
    let mut supervised: HashMap<SocketAddr, CancellationToken> = HashMap::new();
    let following = async {
        loop {
            for (name, addresses) in names.iter().zip(&mut resolved) {
                let label = format!("the name {}", name.host);
                // A failed look-up keeps the addresses from before.
                match resolver.0(name.host.clone(), name.port).await {
                    Ok(found) => {
                        *addresses = found;
                        core.workers.set(&label, None);
                    }
                    Err(error) => core.workers.set(&label, Some(Err(error.to_string()))),
                }
                for &address in addresses.iter() {
                    supervised.entry(address).or_insert_with(|| start_supervisor(&core, name, address));
                }
            }
            let gone = supervised.extract_if(|address, _| !resolved.iter().flatten().any(|other| other == address));
            gone.for_each(|(_, stop)| stop.cancel());
            sleep(core.config.resolve_interval).await;
        }
    };
    core.stopping.run_until_cancelled(following).await;
}

fn start_supervisor(core: &Arc<Core>, name: &WorkerAddress, address: SocketAddr) -> CancellationToken {
    let stop = core.stopping.child_token();
    let tls = name.uses_tls.then(|| core.config.worker_tls.clone().domain_name(&name.host));
    match transport::channel(format!("{}://{address}", if name.uses_tls { "https" } else { "http" }), tls) {
        Ok(channel) => drop(core.tasks.spawn(supervise(core.clone(), address.to_string(), channel, stop.clone()))),
        Err(error) => core.workers.set(&address.to_string(), Some(Err(format!("{error:?}")))),
    }
    stop
}

/// Feeds one worker for as long as it is healthy, and waits for it when it is not.
pub(crate) async fn supervise(core: Arc<Core>, worker: String, channel: Channel, stop: CancellationToken) {
    let wire = Wire::new(channel.clone(), core.config.worker_secret.clone());
    while !stop.is_cancelled() {
        let dispatcher =
            Dispatcher { core: core.clone(), wire: wire.clone(), worker: worker.clone(), down: stop.child_token() };
        if let Some(Some(about)) = stop.run_until_cancelled(probe(&dispatcher, &channel)).await {
            feed(&dispatcher, &channel, &about).await;
        }
        stop.run_until_cancelled(sleep(PROBE_INTERVAL)).await;
    }
    core.workers.set(&worker, None);
}

/// Runs a consumer for each of a worker's slots, until it is down and the shards in hand have ended. One more takes
/// only brief shards, so that lengthy ones can never keep a small run waiting.
async fn feed(dispatcher: &Dispatcher, channel: &Channel, about: &DescribeWorkerResponse) {
    let slots = std::iter::repeat_n(Slot::Any, about.slot_count.clamp(1, MAX_SLOTS) as usize).chain([Slot::Brief]);
    let handle = |job, is_lengthy| dispatcher.handle(job, is_lengthy).boxed();
    let consume =
        |slot| dispatcher.core.store.consume_in(slot, &about.engine_version, &dispatcher.down, handle).boxed();
    let consumers: Vec<_> = slots.map(consume).collect();
    let watch = async {
        if dispatcher.worker == OWN_WORKER {
            return std::future::pending().await;
        }
        sleep(WATCH_INTERVAL).await;
        while probe(dispatcher, channel).await.as_ref() == Some(about) {
            sleep(WATCH_INTERVAL).await;
        }
        dispatcher.down.cancel();
    };
    tokio::join!(join_all(consumers), dispatcher.down.run_until_cancelled(watch));
}

/// What a worker can take, if it is up.
async fn probe(dispatcher: &Dispatcher, channel: &Channel) -> Option<DescribeWorkerResponse> {
    let asked =
        timeout(dispatcher.core.config.worker_silence, ask(channel.clone(), dispatcher.wire.clone()).boxed()).await;
    let about = match asked {
        Ok(Ok(about)) => Ok(about),
        Ok(Err(status)) => Err(transport::describe(&status)),
        Err(_) => Err("it does not answer".into()),
    };
    dispatcher.core.workers.set(&dispatcher.worker, Some(about.clone().map(|about| about.engine_version)));
    about.ok()
}

async fn ask(channel: Channel, wire: Wire) -> Result<DescribeWorkerResponse, Status> {
    if HealthClient::new(channel).check(HealthCheckRequest::default()).await?.into_inner().status()
        != ServingStatus::Serving
    {
        return Err(Status::unavailable("it is draining"));
    }
    Ok(WorkerServiceClient::new(wire).describe_worker(DescribeWorkerRequest {}).await?.into_inner())
}
