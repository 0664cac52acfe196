//! The gRPC front: it validates, stores, cuts runs into shards, dispatches them and streams results.
//!
//! [`Front`] is the whole of it. Any number of fronts can share one Postgres database, since all
//! that they know is in the store.
//!
//! ```
//! use headroom_proto::v1::ListNetworksRequest;
//! use headroom_proto::v1::network_service_client::NetworkServiceClient;
//! use headroom_server::{Config, Front};
//!
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! let folder = tempfile::tempdir()?;
//! let store = headroom_store::Store::open(&folder.path().join("headroom.db").to_string_lossy()).await?;
//! let front = Front::new(store, Config::default());
//! front.start_own_worker(1)?;
//!
//! let request = ListNetworksRequest { parent: "workspaces/default".into(), ..Default::default() };
//! let page = NetworkServiceClient::new(front.local_channel("operator")).list_networks(request).await?;
//! assert!(page.get_ref().networks.is_empty());
//! front.drain().await;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! # }).unwrap();
//! ```

mod access;
mod analysis;
mod api;
mod memory;
mod protocol;
mod runs;
mod upkeep;

use std::sync::Arc;
use std::time::Duration;

pub use access::oidc::OidcConfig;
pub use analysis::report::{answer_workbook, sheet};
use headroom_bridge::Models;
use headroom_store::Store;
use headroom_worker::{Secret, Worker, transport};
pub use protocol::names::id_from;
pub use runs::pool::{Resolver, WorkerAddress};
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use tonic::service::Routes;
use tonic::transport::{Channel, ClientTlsConfig};
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;

use crate::memory::turns::Turns;

/// Enough for the largest network.
const INTAKE_BYTES: usize = 512 << 20;
const WATCH_READS: usize = 3;

/// A front's settings.
#[derive(Clone)]
pub struct Config {
    /// How often a shard is tried before its run fails.
    pub max_attempts: u32,
    /// How long a worker may say nothing before its shard goes elsewhere.
    pub worker_silence: Duration,
    /// How often workers' names are looked up.
    pub resolve_interval: Duration,
    /// What workers ask for.
    pub worker_secret: Secret,
    /// How to trust a worker at an `https://` address.
    pub worker_tls: ClientTlsConfig,
    /// The company's sign-in.
    pub oidc: Option<OidcConfig>,
    /// For each workspace.
    pub max_active_runs: u32,
    /// For each caller, who may send twice as many in a burst.
    pub max_requests_per_s: std::num::NonZeroU32,
    /// For one network or set of profiles.
    pub max_upload_bytes: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            max_attempts: 8,
            worker_silence: Duration::from_secs(10),
            resolve_interval: Duration::from_secs(10),
            worker_secret: Secret::default(),
            worker_tls: ClientTlsConfig::new(),
            oidc: None,
            max_active_runs: 1_000,
            max_requests_per_s: const { std::num::NonZeroU32::new(1_000).unwrap() },
            max_upload_bytes: 400 << 20,
        }
    }
}

/// More of a front's settings. Start from the default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most that a run may plan.
    pub max_power_flows: u64,
    /// How long a run that is not published is kept after it ends. `None` is for ever.
    pub run_life: Option<Duration>,
    /// How long a caller may send nothing of a request, or read nothing of a download or a report.
    pub stall: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_power_flows: 100_000_000, run_life: None, stall: Duration::from_secs(60) }
    }
}

/// What every part of a front shares.
struct Core {
    store: Store,
    config: Config,
    limits: Limits,
    /// For requests that are being received or handled.
    intake: memory::Budget,
    /// For networks and profiles that are being sent.
    downloads: Turns,
    /// For verifications, explanations, comparisons and reports.
    analyses: Turns,
    /// For reading a stored network, to plan a run on it.
    preparations: Turns,
    /// Watches read the store a few at a time, which leaves connections for other calls.
    watch_reads: Semaphore,
    models: Models,
    workers: runs::pool::Roster,
    /// Set when the front begins to stop.
    stopping: CancellationToken,
    /// What a front waits for as it stops.
    tasks: TaskTracker,
}

/// A front. It does nothing in the background until it is asked to.
pub struct Front {
    core: Arc<Core>,
    health: HealthReporter,
}

impl Front {
    /// A front on this store.
    pub fn new(store: Store, config: Config) -> Self {
        Self::with_limits(store, config, Limits::default())
    }

    /// The same, with other limits than the default.
    pub fn with_limits(store: Store, config: Config, limits: Limits) -> Self {
        runs::dispatch::start_metrics();
        let intake = memory::Budget::new(INTAKE_BYTES.max(config.max_upload_bytes + INTAKE_BYTES / 4));
        let ([downloads, analyses, preparations], watch_reads) = (Default::default(), Semaphore::new(WATCH_READS));
        let (models, workers, stopping, tasks) = Default::default();
        Self {
            core: Arc::new(Core {
                store,
                config,
                limits,
                intake,
                downloads,
                analyses,
                preparations,
                watch_reads,
                models,
                workers,
                stopping,
                tasks,
            }),
            health: HealthReporter::new(),
        }
    }

    /// Sends shards to a worker in this process. `threads` of 0 means one for each core.
    pub fn start_own_worker(&self, threads: usize) -> Result<(), String> {
        let worker = Worker::new(threads, self.core.models.clone()).map_err(|error| error.to_string())?;
        let channel = transport::in_process(worker.routes(Secret::default()));
        self.core.tasks.spawn(runs::pool::supervise(
            self.core.clone(),
            runs::pool::OWN_WORKER.into(),
            channel,
            self.core.stopping.child_token(),
        ));
        self.start_queue_upkeep();
        Ok(())
    }

    /// Sends shards to every worker that these names resolve to, as they come and go.
    pub fn start_workers(&self, addresses: Vec<WorkerAddress>, resolver: Resolver) {
        self.core.tasks.spawn(runs::pool::follow(self.core.clone(), addresses, resolver));
        self.start_queue_upkeep();
    }

    fn start_queue_upkeep(&self) {
        let store = self.core.store.clone();
        self.until_stopping(async move {
            tokio::join!(store.relay_notifications(), upkeep::keep_tidy(&store));
        });
    }

    /// Fires schedules by the clock, and keeps health and metrics current, as a long-lived server must.
    pub fn start_clock(&self) {
        self.until_stopping(runs::scheduler::keep_time(self.core.clone()));
        self.until_stopping(upkeep::keep_health(self.core.store.clone(), self.health.clone()));
        if let Some(life) = self.core.limits.run_life {
            self.until_stopping(upkeep::keep_runs_for(self.core.store.clone(), life));
        }
    }

    /// Fires the schedules that are due at this time, and returns how many runs that made.
    pub async fn fire_schedules(&self, now_ms: i64) -> Result<usize, headroom_store::Error> {
        runs::scheduler::fire_due(&self.core, now_ms).await
    }

    fn until_stopping(&self, work: impl Future<Output = ()> + Send + 'static) {
        self.core.tasks.spawn(self.core.stopping.clone().run_until_cancelled_owned(work));
    }

    /// The API for callers on a network, who need credentials once there are any.
    pub fn routes(&self) -> Result<Routes, String> {
        let gate = access::gate::Gate::new(self.core.clone())?;
        Ok(gate.guard(transport::with_reflection(api::routes(&self.core, &self.health), &api::service_names())))
    }

    /// The API for this process alone, as the operator.
    pub fn local_channel(&self, user: &str) -> Channel {
        transport::in_process(access::as_operator(api::routes(&self.core, &self.health), user))
    }

    /// Takes no more shards, and ends every watch. Resolves when the shards in hand are stored.
    pub async fn drain(&self) {
        self.core.stopping.cancel();
        self.health.set_service_status("", ServingStatus::NotServing).await;
        self.core.tasks.close();
        self.core.tasks.wait().await;
    }
}
