//! The queue of shards. All that knows of apalis is here.
//!
//! A job only says which shard is due. The run's own tables say whether it still is, so a job that
//! comes twice does no harm.

use std::sync::Arc;
use std::time::Duration;

use apalis::layers::WorkerBuilderExt;
use apalis::prelude::{BackendExt, TaskBuilder, WorkerBuilder, WorkerError};
use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use futures::future::BoxFuture;
use futures::stream::BoxStream;
use futures::{FutureExt, StreamExt};
use serde::{Deserialize, Serialize};
use sqlx::migrate::Migrator;
use sqlx::postgres::PgListener;
use tokio::sync::Mutex;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use crate::db::{Db, Tx, params};
use crate::{Error, Result, Store, now_ms};

const HEARTBEAT: Duration = Duration::from_secs(1);
/// A consumer's job goes to another after this many heartbeats are missed.
const MISSED_HEARTBEATS: usize = 4;
/// Notifications only speed this up.
const POLL: Duration = Duration::from_millis(250);
const RESTART_PAUSE: Duration = Duration::from_millis(500);
/// Each shard of a stage is due this long after the one before. So the first shards of a new run
/// go ahead of the later shards of a long one, which still cannot be put off for ever.
const SHARD_SPACING_S: i64 = 60;
/// The start of 2026. Priorities count down from it, and last 68 years.
const PRIORITY_EPOCH_S: i64 = 1_767_225_600;

/// A shard that is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Job {
    /// The run's id.
    pub run: i64,
    /// The stage's index.
    pub stage: i64,
    /// The shard's index.
    pub shard: i64,
}

/// What does a job.
pub type Handler = Arc<dyn Fn(Job) -> BoxFuture<'static, Result<()>> + Send + Sync>;

/// Each engine version has a queue of its own, so that a run meets only workers of its version.
fn queue_name(engine_version: &str) -> String {
    format!("shards/{engine_version}")
}

pub(crate) fn sqlite_migrator() -> Migrator {
    let mut migrator = SqliteStorage::migrations();
    migrator.dangerous_set_table_name("_apalis_migrations");
    migrator
}

pub(crate) fn postgres_migrator() -> Migrator {
    PostgresStorage::migrations()
}

impl Tx {
    /// Call [`Store::wake_consumers`] once this is committed.
    pub(crate) async fn enqueue(&mut self, engine_version: &str, jobs: &[Job], delay: Duration) -> Result<()> {
        let failed = |error: &dyn std::error::Error| Error::Database(error.to_string());
        let now_s = now_ms() / 1000;
        let task = |job: &Job| {
            let due_s = (now_s - PRIORITY_EPOCH_S + SHARD_SPACING_S * job.shard).clamp(0, i32::MAX.into());
            let task = TaskBuilder::new(serde_json::to_vec(job).map_err(|error| failed(&error))?)
                .priority((i64::from(i32::MAX) - due_s) as usize)
                // Attempts are counted with the shard, which knows how to give up.
                .max_attempts(i32::MAX as usize)
                // The database's clock may be behind this one.
                .run_at_timestamp(if delay.is_zero() { 0 } else { now_s as u64 + delay.as_secs() });
            Ok(task.build())
        };
        let (queue, tasks) = (queue_name(engine_version), jobs.iter().map(task).collect::<Result<Vec<_>>>()?);
        match self {
            Self::Sqlite(tx) => {
                apalis_sqlite::queries::push_tasks(&mut **tx, &queue, &tasks).await.map_err(|error| failed(&error))
            }
            Self::Postgres(tx) => {
                apalis_postgres::queries::push_tasks(&mut **tx, &queue, tasks).await.map_err(|error| failed(&error))
            }
        }
    }

    /// Whether any process has lately been taking this version's jobs.
    pub(crate) async fn has_consumers(&mut self, engine_version: &str) -> Result<bool> {
        let sql = match self {
            Self::Sqlite(_) => "SELECT COUNT(*) FROM Workers WHERE worker_type = $1 AND last_seen >= unixepoch() - $2",
            Self::Postgres(_) => {
                "SELECT COUNT(*) FROM apalis.workers WHERE worker_type = $1 AND last_seen >= now() - $2 * interval '1 s'"
            }
        };
        Ok(self.integer(sql, params![&queue_name(engine_version), MISSED_HEARTBEATS as i64]).await? > Some(0))
    }

    /// Drops finished jobs, and the records of consumers that are long gone.
    pub(crate) async fn tidy_queue(&mut self) -> Result<()> {
        let (jobs, workers, long_ago) = match self {
            Self::Sqlite(_) => ("Jobs", "Workers", "unixepoch() - 3600"),
            Self::Postgres(_) => ("apalis.jobs", "apalis.workers", "now() - interval '1 hour'"),
        };
        self.run(&format!("DELETE FROM {jobs} WHERE status = 'Done'"), &[]).await?;
        let unused = format!("id NOT IN (SELECT lock_by FROM {jobs} WHERE lock_by IS NOT NULL)");
        self.run(&format!("DELETE FROM {workers} WHERE last_seen < {long_ago} AND {unused}"), &[]).await.map(drop)
    }
}

impl Store {
    pub(crate) fn wake_consumers(&self) {
        self.queued.send_replace(());
    }

    /// Wakes this process's consumers when another process queues a job. It never returns.
    pub async fn relay_notifications(&self) {
        let Db::Postgres(pool) = &self.db else { return std::future::pending().await };
        loop {
            if let Ok(mut listener) = PgListener::connect_with(pool).await
                && listener.listen("apalis::job::insert").await.is_ok()
            {
                while listener.recv().await.is_ok() {
                    self.wake_consumers();
                }
            }
            sleep(HEARTBEAT).await;
        }
    }

    /// Gives `handle` one job at a time until `stop`, and then lets the job in hand finish. A job whose
    /// handler fails, or whose process dies, comes again.
    pub async fn consume(&self, engine_version: &str, stop: &CancellationToken, handle: Handler) {
        // Any database error ends an apalis worker.
        while !stop.is_cancelled() {
            if let Err(error) = self.consume_until_error(engine_version, stop, handle.clone()).await {
                tracing::warn!(%error, "a consumer of the queue stopped, and will start again");
                stop.run_until_cancelled(sleep(RESTART_PAUSE)).await;
            }
        }
    }

    fn consume_until_error(
        &self,
        engine_version: &str,
        stop: &CancellationToken,
        handle: Handler,
    ) -> BoxFuture<'static, std::result::Result<(), WorkerError>> {
        // A stopping worker sends no heartbeats, so it is told to stop only between jobs.
        let busy = Arc::new(Mutex::new(()));
        let between_jobs = {
            let (stop, busy) = (stop.clone(), busy.clone());
            async move {
                stop.cancelled().await;
                drop(busy.lock().await);
                Ok::<_, WorkerError>(())
            }
        };
        let handler = move |job: Job| {
            let (busy, handling) = (busy.clone(), handle(job));
            async move {
                let _busy = busy.lock().await;
                let result = handling.await;
                if result.is_err() {
                    // apalis would offer the job again at once.
                    sleep(RESTART_PAUSE).await;
                }
                result
            }
        };
        // A new name each time, so that the jobs of the last one count as orphans.
        let name = ulid::Ulid::generate().to_string();
        macro_rules! run {
            ($storage:expr, $config:ty) => {{
                let config = <$config>::default()
                    .queue(queue_name(engine_version))
                    .batch_size(1)
                    .heartbeat_interval(HEARTBEAT)
                    .missed_heartbeats(MISSED_HEARTBEATS);
                let backend = $storage.with_config(config).poll_with_stream(self.wakings());
                WorkerBuilder::new(name.as_str())
                    .backend(backend)
                    .concurrency(1)
                    .build(handler)
                    .run_until(between_jobs)
                    .boxed()
            }};
        }
        match &self.db {
            Db::Sqlite { writer, .. } => run!(SqliteStorage::<Job>::new(writer), apalis_sqlite::Config),
            Db::Postgres(pool) => run!(PostgresStorage::<Job>::new(pool), apalis_postgres::Config),
        }
    }

    /// Yields when a job may be waiting. A notification that lands in the middle of a fetch is lost on
    /// it, so each is followed by polls that start fast and slow down.
    fn wakings(&self) -> BoxStream<'static, ()> {
        const SOON: Duration = Duration::from_millis(4);
        let next = |(mut queued, wait): (tokio::sync::watch::Receiver<()>, Duration)| async move {
            let is_news = matches!(timeout(wait, queued.changed()).await, Ok(Ok(())));
            Some(((), (queued, if is_news { SOON } else { POLL.min(wait * 4) })))
        };
        futures::stream::unfold((self.queued.subscribe(), SOON), next).boxed()
    }
}
