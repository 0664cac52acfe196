//! The connection that a command works through: to a server, or to one started for the command.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use headroom_server::{Config, Front, Limits};
use headroom_store::Store;
use headroom_worker::{Secret, transport};
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Uri};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_client::HealthClient;

use crate::proxy::ViaProxy;

/// Long enough to delete a hidden run.
const CLOSING_WAIT: Duration = Duration::from_millis(500);
const ANSWER_WAIT: Duration = Duration::from_secs(10);

pub(crate) type Wire = InterceptedService<ViaProxy, Secret>;

#[derive(clap::Args)]
#[command(next_help_heading = "Connection")]
pub(crate) struct Connection {
    /// Use this server, such as https://host:50051. Repeat it for others on the same database
    #[arg(long, global = true, value_name = "URL", env = "HEADROOM_SERVER", value_delimiter = ',')]
    server: Vec<String>,
    /// With no --server, the database: a SQLite file or a postgres:// URL
    #[arg(
        long,
        global = true,
        value_name = "URL",
        env = "HEADROOM_DB",
        hide_env_values = true,
        default_value = "headroom.db"
    )]
    db: String,
    /// With no --server, how many threads solve: 0 is one for each core
    #[arg(long, global = true, value_name = "N", env = "HEADROOM_THREADS", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// With no --server, the most power flows that a run may plan
    #[arg(long, global = true, value_name = "N", env = "HEADROOM_MAX_POWER_FLOWS", default_value_t = Limits::default().max_power_flows)]
    max_power_flows: u64,
    /// The workspace to work in
    #[arg(long, global = true, value_name = "ID", env = "HEADROOM_WORKSPACE", default_value = "default")]
    workspace: String,
    /// An API token or an OIDC token. The variable keeps it out of the list of processes
    #[arg(long, global = true, value_name = "SECRET", env = "HEADROOM_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// Trust this PEM certificate authority, in place of the system's
    #[arg(long, global = true, value_name = "FILE", env = "HEADROOM_CA_CERT")]
    ca_cert: Option<PathBuf>,
    /// Print JSON in place of tables
    #[arg(long, global = true)]
    json: bool,
}

/// Whether a command needs shards computed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Work {
    Solves,
    Reads,
}

pub(crate) struct Session {
    /// The first is in use.
    channels: std::sync::Mutex<Vec<Channel>>,
    token: Secret,
    /// `workspaces/{workspace}`.
    pub(crate) parent: String,
    pub(crate) json: bool,
    /// The database, if there is no server.
    pub(crate) local_store: Option<Store>,
}

pub(crate) fn client_tls(authority: Option<&std::path::Path>) -> Result<ClientTlsConfig> {
    Ok(match authority {
        Some(path) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(read_pem(path)?)),
        None => ClientTlsConfig::new().with_native_roots(),
    })
}

pub(crate) fn read_pem(path: &std::path::Path) -> Result<String> {
    let text = headroom_formats::read_text(path, 1 << 20)?;
    if text.contains("-----BEGIN") { Ok(text) } else { bail!("{} is not a PEM file", path.display()) }
}

/// A service or a container may have none of the variables.
fn local_user() -> String {
    let named = ["USER", "USERNAME", "LOGNAME"]
        .iter()
        .find_map(|name| std::env::var(name).ok().filter(|user| !user.is_empty()));
    named.or_else(|| whoami::username().ok()).unwrap_or_default()
}

impl Connection {
    /// Runs a command's body, and then leaves the database sound.
    pub(crate) async fn with<T>(&self, work: Work, body: impl AsyncFnOnce(&Session) -> Result<T>) -> Result<T> {
        crate::observe::log_for_client();
        let token = self
            .token
            .as_deref()
            .filter(|token| !token.is_empty())
            .map(Secret::new)
            .transpose()
            .map_err(|cause| anyhow!(cause))?;
        let session = |channels: Vec<Channel>, local_store| Session {
            channels: channels.into(),
            token: token.clone().unwrap_or_default(),
            parent: format!("workspaces/{}", self.workspace),
            json: self.json,
            local_store,
        };
        if !self.server.is_empty() {
            return body(&session(self.connect().await?, None)).await;
        }
        let store = Store::open(&self.db).await?;
        let mut limits = Limits::default();
        limits.max_power_flows = self.max_power_flows;
        let front = Front::with_limits(store.clone(), Config::default(), limits);
        if work == Work::Solves {
            store.keep_to_own_runs();
            front.start_own_worker(self.threads.into()).map_err(|cause| anyhow!(cause))?;
        }
        let result = body(&session(vec![front.local_channel(&local_user())], Some(store.clone()))).await;
        if tokio::time::timeout(CLOSING_WAIT, front.drain()).await.is_ok() {
            store.close().await;
        }
        result
    }

    /// A channel to each server, with one that answers first.
    async fn connect(&self) -> Result<Vec<Channel>> {
        let mut channels = self.server.iter().map(|url| self.channel(url)).collect::<Result<Vec<_>>>()?;
        let mut causes = Vec::new();
        for url in &self.server {
            let mut health = HealthClient::new(ViaProxy(channels[0].clone()));
            match tokio::time::timeout(ANSWER_WAIT, health.check(HealthCheckRequest::default())).await {
                Ok(Ok(_)) => return Ok(channels),
                Ok(Err(status)) => causes.push(format!("cannot reach {url}: {}", transport::describe(&status))),
                Err(_) => causes.push(format!("cannot reach {url}: it does not answer")),
            }
            channels.rotate_left(1);
        }
        bail!(causes.join("\n"))
    }

    fn channel(&self, url: &str) -> Result<Channel> {
        let url = if url.contains("://") { url.into() } else { format!("http://{url}") };
        let uri = url
            .parse::<Uri>()
            .ok()
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")) && !url.contains('@'));
        let uri = uri.context("--server must be http://HOST:PORT or https://HOST:PORT; a database goes in --db")?;
        let tls = (uri.scheme_str() == Some("https")).then(|| client_tls(self.ca_cert.as_deref())).transpose()?;
        Ok(transport::channel(url, tls)?)
    }
}

impl Session {
    pub(crate) fn is_local(&self) -> bool {
        self.local_store.is_some()
    }

    /// The transport for any of the API's clients.
    pub(crate) fn wire(&self) -> Wire {
        let channel = self.channels().first().cloned().expect("a session has a channel");
        InterceptedService::new(ViaProxy(channel), self.token.clone())
    }

    /// Moves on to the next server, if there are several.
    pub(crate) fn fail_over(&self) {
        self.channels().rotate_left(1);
    }

    fn channels(&self) -> std::sync::MutexGuard<'_, Vec<Channel>> {
        self.channels.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    /// A full name, from one that is full already, from `id`, or from `id@revision`.
    pub(crate) fn name(&self, collection: &str, id: &str) -> String {
        if id.starts_with("workspaces/") {
            return id.into();
        }
        let id = id.strip_prefix(&format!("{collection}/")).unwrap_or(id);
        format!("{}/{collection}/{}", self.parent, id.replace('@', "/revisions/"))
    }
}

/// Every item of a list, page by page: `all_pages!(client.method(Request { … }), field)`.
macro_rules! all_pages {
    ($client:ident.$method:ident($request:expr), $items:ident) => {{
        let (mut request, mut items) = ($request, Vec::new());
        request.page_size = 1_000;
        loop {
            let page = $client.$method(request.clone()).await?.into_inner();
            items.extend(page.$items);
            request.page_token = page.next_page_token;
            if request.page_token.is_empty() {
                break items;
            }
        }
    }};
}
pub(crate) use all_pages;
