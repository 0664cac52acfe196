//! Logs and metrics.

use std::io::IsTerminal;

use anyhow::{Context, Result};
use metrics_exporter_prometheus::PrometheusBuilder;
use tracing_subscriber::EnvFilter;

const SHARD_SECONDS: [f64; 9] = [0.005, 0.02, 0.1, 0.25, 1.0, 2.5, 10.0, 60.0, 300.0];

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Logs and metrics")]
pub(crate) struct Observe {
    /// What to log: error, warn, info, debug, or a filter such as headroom_server=debug
    #[arg(long, value_name = "FILTER", env = "HEADROOM_LOG", default_value = "info")]
    log: String,
    /// The form of the logs, which go to standard error
    #[arg(long, value_name = "FORMAT", env = "HEADROOM_LOG_FORMAT", default_value = "text")]
    log_format: LogFormat,
    /// Serve Prometheus metrics at /metrics on this address, such as 127.0.0.1:9090
    #[arg(long, value_name = "ADDRESS", env = "HEADROOM_METRICS_LISTEN")]
    metrics_listen: Option<String>,
}

/// The libraries below can log headers and connection settings, so they say little at any level.
fn filter(chosen: &str) -> Result<EnvFilter> {
    let quiet = "h2=warn,hyper=warn,hyper_util=warn,reqwest=warn,rustls=warn,sqlx=error,sqlx_postgres=error";
    EnvFilter::try_new(format!("{chosen},{quiet}")).context("--log")
}

/// A command logs only when it is asked to, since it has its own way of saying things.
pub(crate) fn log_for_client() {
    if let Some(filter) = std::env::var("HEADROOM_LOG").ok().and_then(|chosen| filter(&chosen).ok()) {
        let _ =
            tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).with_ansi(false).try_init();
    }
}

impl Observe {
    pub(crate) async fn start(&self) -> Result<()> {
        let logs = tracing_subscriber::fmt().with_env_filter(filter(&self.log)?).with_writer(std::io::stderr);
        match self.log_format {
            LogFormat::Text => logs.with_ansi(std::io::stderr().is_terminal()).init(),
            LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).init(),
        }
        let Some(address) = &self.metrics_listen else { return Ok(()) };
        let listener =
            tokio::net::TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"))?;
        tracing::info!(address = %listener.local_addr()?, "serving metrics");
        let metrics = PrometheusBuilder::new().set_buckets(&SHARD_SECONDS)?.install_recorder()?;
        let upkeep = metrics.clone();
        let page = axum::routing::get(move || std::future::ready(metrics.render()));
        tokio::spawn(axum::serve(listener, axum::Router::new().route("/metrics", page)).into_future());
        tokio::spawn(async move {
            // Without this, samples pile up for as long as nobody asks for them.
            loop {
                tokio::time::sleep(std::time::Duration::from_secs(5)).await;
                upkeep.run_upkeep();
            }
        });
        Ok(())
    }
}
