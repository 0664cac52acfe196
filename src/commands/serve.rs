//! `serve`, `worker` and `migrate`.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use headroom_bridge::Models;
use headroom_proto::v1::worker_service_server;
use headroom_server::{Config, Front, Limits, OidcConfig, Resolver, WorkerAddress};
use headroom_store::Store;
use headroom_worker::{Secret, Worker, transport};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;
use tonic::transport::{Identity, ServerTlsConfig};

use crate::follow::interruption;
use crate::observe::Observe;
use crate::output::say;
use crate::session::{client_tls, read_pem};

const MIN_SECRET_CHARS: usize = 16;

/// What `serve` and `worker` share.
#[derive(clap::Args)]
struct Service {
    /// How many threads solve: 0 is one for each core
    #[arg(long, value_name = "N", env = "HEADROOM_THREADS", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// After SIGTERM, how long to wait for work in hand, in seconds
    #[arg(long, value_name = "SECONDS", env = "HEADROOM_DRAIN_S", default_value = "30", value_parser = seconds)]
    drain_s: Duration,
    /// The secret that fronts and workers share: 16 characters or more
    #[arg(long, value_name = "SECRET", env = "HEADROOM_WORKER_SECRET", hide_env_values = true)]
    worker_secret: Option<String>,
    /// Serve TLS with this PEM certificate chain
    #[arg(long, value_name = "FILE", env = "HEADROOM_TLS_CERT")]
    tls_cert: Option<PathBuf>,
    /// Its PEM private key
    #[arg(long, value_name = "FILE", env = "HEADROOM_TLS_KEY")]
    tls_key: Option<PathBuf>,
    /// Listen beyond loopback without TLS, where a proxy or a private network protects the traffic
    #[arg(long, env = "HEADROOM_ALLOW_PLAINTEXT")]
    allow_plaintext: bool,
    #[command(flatten)]
    observe: Observe,
}

#[derive(clap::Args)]
pub(crate) struct WorkerArgs {
    /// Where to listen
    #[arg(long, value_name = "ADDRESS", env = "HEADROOM_LISTEN", default_value = "127.0.0.1:50052")]
    listen: String,
    #[command(flatten)]
    service: Service,
}

#[derive(clap::Args)]
pub(crate) struct Database {
    /// The database: a SQLite file or a postgres:// URL
    #[arg(long, value_name = "URL", env = "HEADROOM_DB", hide_env_values = true, default_value = "headroom.db")]
    db: String,
}

#[derive(clap::Args)]
pub(crate) struct ServeArgs {
    /// Where to listen
    #[arg(long, value_name = "ADDRESS", env = "HEADROOM_LISTEN", default_value = "127.0.0.1:50051")]
    listen: String,
    #[command(flatten)]
    database: Database,
    /// Workers: HOST:PORT, or https://HOST:PORT. It can be repeated, and a name may have many addresses [default: one in this process]
    #[arg(long, value_name = "ADDRESS", env = "HEADROOM_WORKER", value_delimiter = ',')]
    worker: Vec<WorkerAddress>,
    /// Trust this PEM certificate authority for workers, in place of the system's
    #[arg(long, value_name = "FILE", env = "HEADROOM_WORKER_CA_CERT")]
    worker_ca_cert: Option<PathBuf>,
    /// How long a worker may be silent before its shard goes elsewhere, in seconds
    #[arg(long, value_name = "SECONDS", env = "HEADROOM_WORKER_SILENCE_S", default_value = "10", value_parser = seconds)]
    worker_silence_s: Duration,
    /// How often workers' names are looked up, in seconds
    #[arg(long, value_name = "SECONDS", env = "HEADROOM_RESOLVE_S", default_value = "10", value_parser = seconds)]
    resolve_s: Duration,
    /// How often a shard is tried before its run fails
    #[arg(long, value_name = "N", env = "HEADROOM_MAX_ATTEMPTS", default_value = "8")]
    max_attempts: NonZeroU32,
    /// The most runs that a workspace may have queued or running
    #[arg(long, value_name = "N", env = "HEADROOM_MAX_ACTIVE_RUNS", default_value = "1000")]
    max_active_runs: NonZeroU32,
    /// The most power flows that a run may plan
    #[arg(long, value_name = "N", env = "HEADROOM_MAX_POWER_FLOWS", default_value_t = Limits::default().max_power_flows)]
    max_power_flows: u64,
    /// The most requests a second from one caller, who may send twice as many in a burst
    #[arg(long, value_name = "N", env = "HEADROOM_MAX_REQUESTS_PER_S", default_value = "1000")]
    max_requests_per_s: NonZeroU32,
    /// The largest upload of a network or a set of profiles, in MB
    #[arg(long, value_name = "MB", env = "HEADROOM_MAX_UPLOAD_MB", default_value_t = 400, value_parser = clap::value_parser!(u16).range(1..=500))]
    max_upload_mb: u16,
    /// How long a caller may send nothing of an upload, or read nothing of a download or a report, in seconds
    #[arg(long, value_name = "SECONDS", env = "HEADROOM_STALL_S", default_value = "60", value_parser = seconds)]
    stall_s: Duration,
    /// Delete runs this many days after they end, unless they are published or a kept run uses them [default: keep all]
    #[arg(long, value_name = "DAYS", env = "HEADROOM_RETENTION_DAYS", value_parser = clap::value_parser!(u16).range(1..))]
    retention_days: Option<u16>,
    /// Accept bearer tokens from this OIDC issuer
    #[arg(long, value_name = "URL", env = "HEADROOM_OIDC_ISSUER")]
    oidc_issuer: Option<String>,
    /// The audience that those tokens must have
    #[arg(long, value_name = "TEXT", env = "HEADROOM_OIDC_AUDIENCE")]
    oidc_audience: Option<String>,
    /// The claim that names the user
    #[arg(long, value_name = "CLAIM", env = "HEADROOM_OIDC_USER_CLAIM", default_value = "sub")]
    oidc_user_claim: String,
    /// The claim that lists the user's groups, such as cognito:groups or realm_access.roles
    #[arg(long, value_name = "CLAIM", env = "HEADROOM_OIDC_GROUPS_CLAIM", default_value = "groups")]
    oidc_groups_claim: String,
    #[command(flatten)]
    service: Service,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (0.1..=86_400.0).contains(seconds))
        .map(Duration::from_secs_f64)
        .ok_or("it must be from 0.1 to 86400")
}

impl Service {
    fn secret(&self) -> Result<Secret> {
        match self.worker_secret.as_deref().map(str::trim) {
            None | Some("") => Ok(Secret::default()),
            Some(text) if text.len() < MIN_SECRET_CHARS => {
                bail!("--worker-secret must have {MIN_SECRET_CHARS} characters or more")
            }
            Some(text) => Secret::new(text).map_err(|cause| anyhow!(cause)),
        }
    }

    fn tls(&self) -> Result<Option<ServerTlsConfig>> {
        match (&self.tls_cert, &self.tls_key) {
            (Some(chain), Some(key)) => {
                Ok(Some(ServerTlsConfig::new().identity(Identity::from_pem(read_pem(chain)?, read_pem(key)?))))
            }
            (None, None) => Ok(None),
            _ => bail!("--tls-cert and --tls-key go together"),
        }
    }

    /// Binds an address. `lacking` says how to set up credentials, if there are none.
    async fn bind(&self, address: &str, lacking: Option<&str>) -> Result<TcpListener> {
        let cannot = || format!("cannot listen on {address}");
        let addresses: Vec<_> = tokio::net::lookup_host(address).await.with_context(cannot)?.collect();
        if !addresses.iter().all(|address| address.ip().is_loopback()) {
            if let Some(how) = lacking {
                bail!("{address} can be reached from other machines, and no credentials are set up: {how}");
            } else if self.tls()?.is_none() && !self.allow_plaintext {
                bail!(
                    "{address} can be reached from other machines, and credentials would cross in the clear: give --tls-cert and --tls-key, or --allow-plaintext if a proxy or a private network protects them"
                );
            }
        }
        TcpListener::bind(&addresses[..]).await.with_context(cannot)
    }

    /// Serves until a signal, and then drains.
    async fn serve(&self, routes: Routes, listener: TcpListener, drain: impl Future<Output = ()>) -> Result<()> {
        let (signalled, stop, address) = (interruption()?, CancellationToken::new(), listener.local_addr()?);
        let mut serving = std::pin::pin!(transport::serve(routes, listener, self.tls()?, stop.clone())?);
        tracing::info!(%address, version = headroom_pricing::ENGINE_VERSION, "listening");
        say(format!("listening on {address}"))?;
        if let Some(ended) = signalled.run_until_cancelled(&mut serving).await {
            return Ok(ended?);
        }
        tracing::info!("draining");
        stop.cancel();
        match tokio::time::timeout(self.drain_s, async { tokio::join!(drain, serving).1 }).await {
            Ok(ended) => ended?,
            Err(_) => tracing::warn!("stopping with work in hand, which will be done again elsewhere"),
        }
        Ok(())
    }
}

pub(crate) async fn worker(WorkerArgs { listen, service }: WorkerArgs) -> Result<()> {
    service.observe.start().await?;
    let secret = service.secret()?;
    let how = "set HEADROOM_WORKER_SECRET to the same random text here and on each server";
    let listener = service.bind(&listen, (!secret.is_set()).then_some(how)).await?;
    let worker = Worker::new(service.threads.into(), Models::default())?;
    let routes = transport::with_reflection(worker.routes(secret), &[worker_service_server::SERVICE_NAME.into()]);
    service.serve(routes, listener, worker.drain()).await
}

pub(crate) async fn serve(args: ServeArgs) -> Result<()> {
    let service = &args.service;
    service.observe.start().await?;
    let oidc = match (args.oidc_issuer, args.oidc_audience) {
        (Some(issuer), Some(audience)) => Some(OidcConfig {
            issuer,
            audience,
            user_claim: args.oidc_user_claim,
            groups_claim: args.oidc_groups_claim,
        }),
        (None, None) => None,
        _ => bail!("--oidc-issuer and --oidc-audience go together"),
    };
    let store = Store::open(&args.database.db).await?;
    let has_no_way_in = oidc.is_none() && !store.has_had_tokens().await?;
    if has_no_way_in && store.needs_credentials().await? {
        tracing::warn!("the database has members, so it is closed, and with no --oidc-issuer none of them can sign in");
    }
    let how =
        "run `headroom token create ID --role admin` with the same --db, or give --oidc-issuer and --oidc-audience";
    let listener = service.bind(&args.listen, has_no_way_in.then_some(how)).await?;
    let config = Config {
        max_attempts: args.max_attempts.get(),
        worker_silence: args.worker_silence_s,
        resolve_interval: args.resolve_s,
        worker_secret: service.secret()?,
        worker_tls: client_tls(args.worker_ca_cert.as_deref())?,
        oidc,
        max_active_runs: args.max_active_runs.get(),
        max_requests_per_s: args.max_requests_per_s,
        max_upload_bytes: usize::from(args.max_upload_mb) << 20,
    };
    let mut limits = Limits::default();
    limits.max_power_flows = args.max_power_flows;
    limits.stall = args.stall_s;
    limits.run_life = args.retention_days.map(|days| Duration::from_secs(u64::from(days) * 86_400));
    let front = Front::with_limits(store.clone(), config, limits);
    let routes = front.routes().map_err(|cause| anyhow!(cause))?;
    if args.worker.is_empty() {
        front.start_own_worker(service.threads.into()).map_err(|cause| anyhow!(cause))?;
    } else {
        front.start_workers(args.worker, Resolver::default());
    }
    front.start_clock();
    service.serve(routes, listener, front.drain()).await?;
    let _ = tokio::time::timeout(Duration::from_secs(1), store.close()).await;
    Ok(())
}

pub(crate) async fn migrate(Database { db }: Database) -> Result<()> {
    Store::open(&db).await?.close().await;
    say(format!("the database is up to date for Headroom {}", env!("CARGO_PKG_VERSION")))
}
