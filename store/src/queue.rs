//! The queue of shards, which is the table of shards itself.
//!
//! A consumer takes a lease on a shard, and renews it while it works. A shard whose lease runs out is taken by another,
//! so one may be computed twice, and is still stored once. Times are the database's, since fronts' clocks may differ.
//!
//! The next shard is from the workspace that has the fewest in hand, and within it from the run that has. Ties go to
//! whichever has waited longest for a turn.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use futures::future::BoxFuture;
use serde::{Deserialize, Serialize};
use sqlx::postgres::PgListener;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use crate::db::{Pools, Tx, params};
use crate::shards::THIS_SHARD;
use crate::{Result, Run, Store};

const LEASE_MS: i64 = 5_000;
const RENEWAL: Duration = Duration::from_secs(1);
/// Notifications only speed this up.
const POLL: Duration = Duration::from_secs(1);
/// How often a process says that it has workers.
const PRESENCE: Duration = Duration::from_secs(3);
/// A run that has had no shard in hand for this long is worth a reason.
const STALL_MS: i64 = 1_000;
const CHANNEL: &str = "headroom_shards";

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

/// Which shards a consumer takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Slot {
    /// All.
    Any,
    /// None that is lengthy, so that it is always soon free.
    Brief,
}

/// How a run stands that has not ended, and has no shard in hand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wait {
    /// Whether a server has lately had a worker of its version.
    pub has_consumers: bool,
    /// Whether it has been so for more than a moment.
    pub is_stalled: bool,
    /// Why a shard is to be tried again, if one is.
    pub last_error: String,
    /// How many runs of its version do have shards in hand.
    pub served_runs: i64,
}

type Lookout = Arc<tokio::sync::Mutex<()>>;

/// What the consumers of one process share.
#[derive(Default)]
pub(crate) struct Consumers {
    /// Wakes them when a shard is queued.
    queued: watch::Sender<()>,
    /// Of those that want the same shards, one looks while the rest wait, so an idle pool costs what one consumer does.
    lookouts: Mutex<HashMap<(String, Slot), Lookout>>,
    /// When each version was last said to have workers.
    said: Mutex<HashMap<String, Instant>>,
    /// If set, the only runs whose shards they take.
    own_runs: Mutex<Option<BTreeSet<i64>>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The shards of the run `r` that someone holds.
fn held(now: &str) -> String {
    format!("FROM shards s WHERE s.run_id = r.id AND s.done = 0 AND s.due_ms > {now} AND s.holder IS NOT NULL")
}

/// A column of the next shard of the run `r`, if that is due and suits the slot.
fn next_due(column: &str, now: &str, slot: Slot) -> String {
    let suits = if slot == Slot::Brief { "AND g.is_lengthy = 0" } else { "" };
    format!(
        "(SELECT {column} FROM stages g WHERE g.run_id = r.id {suits} AND g.stage =
             (SELECT stage FROM shards WHERE run_id = r.id AND done = 0 AND due_ms <= {now} LIMIT 1))"
    )
}

impl Tx {
    /// Tells other processes, on commit, that shards are due. Call [`Store::wake_consumers`] for this one.
    pub(crate) async fn notify_consumers(&mut self) -> Result<()> {
        if self.is_postgres() { self.run(&format!("NOTIFY {CHANNEL}"), &[]).await.map(drop) } else { Ok(()) }
    }

    /// Whether any server has lately been taking this version's shards.
    pub(crate) async fn has_consumers(&mut self, engine_version: &str) -> Result<bool> {
        let sql = format!("SELECT COUNT(*) FROM queues WHERE engine_version = $1 AND seen_ms > {} - $2", self.now());
        Ok(self.integer(&sql, params![engine_version, 2 * PRESENCE.as_millis() as i64]).await? > Some(0))
    }
}

impl Store {
    pub(crate) fn wake_consumers(&self) {
        self.consumers.queued.send_replace(());
    }

    /// From now on this process's consumers take only the runs that it makes or [adopts](Self::adopt_run).
    pub fn keep_to_own_runs(&self) {
        locked(&self.consumers.own_runs).get_or_insert_default();
    }

    /// Counts a run as this process's own.
    pub fn adopt_run(&self, id: i64) {
        locked(&self.consumers.own_runs).iter_mut().for_each(|own| _ = own.insert(id));
        self.wake_consumers();
    }

    /// Wakes this process's consumers when another process queues a job. It never returns.
    pub async fn relay_notifications(&self) {
        let Pools::Postgres(pool) = &self.db.pools else { return std::future::pending().await };
        loop {
            if let Ok(mut listener) = PgListener::connect_with(pool).await
                && listener.listen(CHANNEL).await.is_ok()
            {
                while listener.recv().await.is_ok() {
                    self.wake_consumers();
                }
            }
            sleep(POLL).await;
        }
    }

    /// Gives `handle` one job at a time until `stop`, and then lets the job in hand finish. A job whose
    /// handler fails, or whose process dies, comes again.
    pub async fn consume(&self, engine_version: &str, stop: &CancellationToken, handle: Handler) {
        self.consume_in(Slot::Any, engine_version, stop, |job, _| handle(job)).await
    }

    /// The same for the jobs that suit a slot. `handle` is also told whether each is lengthy.
    pub async fn consume_in<F: Future<Output = Result<()>>>(
        &self,
        slot: Slot,
        engine_version: &str,
        stop: &CancellationToken,
        handle: impl Fn(Job, bool) -> F,
    ) {
        let holder = ulid::Ulid::generate().to_string();
        while let Some((job, is_lengthy)) = self.next_job(slot, engine_version, &holder, stop).await {
            let renewing = async {
                loop {
                    sleep(RENEWAL).await;
                    // If the database is away the work goes on, in the hope that it is back in time.
                    let _ = self.renew(job, &holder).await;
                    let _ = self.say_present(engine_version).await;
                }
            };
            let handled = tokio::select! {
                handled = handle(job, is_lengthy) => handled,
                never = renewing => never,
            };
            if let Err(error) = handled {
                tracing::warn!(%error, "a shard will be tried again when its lease ends");
            }
        }
    }

    /// `None` once it is told to stop.
    async fn next_job(
        &self,
        slot: Slot,
        engine_version: &str,
        holder: &str,
        stop: &CancellationToken,
    ) -> Option<(Job, bool)> {
        let [lookout, for_any] = [slot, Slot::Any]
            .map(|slot| locked(&self.consumers.lookouts).entry((engine_version.into(), slot)).or_default().clone());
        let _looking = stop.run_until_cancelled(lookout.lock()).await?;
        let (mut queued, mut has_failed) = (self.consumers.queued.subscribe(), false);
        while !stop.is_cancelled() {
            // A database that cannot be written to fails the claim too, if there is one to make.
            let _ = self.say_present(engine_version).await;
            match self.claim(slot, engine_version, holder).await {
                Ok(Some(claimed)) => return Some(claimed),
                Ok(None) => has_failed = false,
                Err(_) if has_failed => {}
                Err(error) => {
                    has_failed = true;
                    tracing::warn!(%error, "the queue could not be read, and will be tried again");
                }
            }
            let news = async {
                // One that takes any shard polls for both kinds, while it is free.
                while timeout(POLL, queued.changed()).await.is_err()
                    && slot == Slot::Brief
                    && for_any.try_lock().is_err()
                {}
            };
            stop.run_until_cancelled(news).await;
        }
        None
    }

    /// The run whose turn it is.
    async fn fairest_run(&self, slot: Slot, engine_version: &str) -> Result<Option<i64>> {
        let own = locked(&self.consumers.own_runs).as_ref().map_or(String::new(), |own| {
            format!("AND r.id IN (0{})", own.iter().map(|id| format!(", {id}")).collect::<String>())
        });
        let mut tx = self.db.read().await?;
        let now = tx.now();
        let sql = format!(
            "WITH active AS (SELECT id, workspace_id, engine_version, turn_ms, wanted_until_ms,
                                 (SELECT COUNT(*) {held}) AS held FROM runs r WHERE state IN (1, 2)),
                  ranked AS (SELECT *, SUM(held) OVER w AS all_held, MAX(turn_ms) OVER w AS last_turn_ms
                             FROM active WINDOW w AS (PARTITION BY workspace_id))
             SELECT id FROM ranked r
             WHERE engine_version = $1 AND COALESCE(wanted_until_ms, {now}) >= {now} AND {due} IS NOT NULL {own}
             ORDER BY all_held, last_turn_ms, held, turn_ms, id LIMIT 1",
            held = held(now),
            due = next_due("g.stage", now, slot),
        );
        tx.integer(&sql, params![engine_version]).await
    }

    async fn claim(&self, slot: Slot, engine_version: &str, holder: &str) -> Result<Option<(Job, bool)>> {
        while let Some(run) = self.fairest_run(slot, engine_version).await? {
            let mut tx = self.db.write().await?;
            let now = tx.now();
            // This takes the run's row, so what is read next cannot be taken by another.
            let sql = format!("UPDATE runs SET turn_ms = {now} WHERE id = $1 AND state IN (1, 2)");
            if tx.run(&sql, params![run]).await? == 0 {
                continue;
            }
            let sql = format!(
                "SELECT s.stage, s.shard, {lengthy} FROM runs r JOIN shards s ON s.run_id = r.id
                 WHERE r.id = $1 AND s.done = 0 AND s.due_ms <= {now} ORDER BY s.due_ms, s.shard LIMIT 1",
                lengthy = next_due("g.is_lengthy", now, slot)
            );
            let Some((stage, shard, Some(lengthy))) = tx.optional::<(_, _, Option<i64>)>(&sql, params![run]).await?
            else {
                continue;
            };
            let sql = format!("UPDATE shards SET holder = $4, due_ms = {now} + $5 WHERE {THIS_SHARD}");
            tx.run(&sql, params![run, stage, shard, holder, LEASE_MS]).await?;
            tx.commit().await?;
            return Ok(Some((Job { run, stage, shard }, lengthy == 1)));
        }
        Ok(None)
    }

    async fn renew(&self, job: Job, holder: &str) -> Result<()> {
        let mut tx = self.db.write().await?;
        let sql = format!("UPDATE shards SET due_ms = {} + $5 WHERE {THIS_SHARD} AND holder = $4", tx.now());
        tx.run(&sql, params![job.run, job.stage, job.shard, holder, LEASE_MS]).await?;
        tx.commit().await
    }

    /// A process that keeps to its own runs is of no use to others, and says nothing.
    async fn say_present(&self, engine_version: &str) -> Result<()> {
        {
            let mut said = locked(&self.consumers.said);
            let is_recent = said.get(engine_version).is_some_and(|said| said.elapsed() < PRESENCE);
            if is_recent || locked(&self.consumers.own_runs).is_some() {
                return Ok(());
            }
            said.insert(engine_version.into(), Instant::now());
        }
        let mut tx = self.db.write().await?;
        let sql = format!(
            "INSERT INTO queues (engine_version, seen_ms) VALUES ($1, {})
             ON CONFLICT (engine_version) DO UPDATE SET seen_ms = excluded.seen_ms",
            tx.now()
        );
        tx.run(&sql, params![engine_version]).await?;
        tx.commit().await
    }

    /// `None` if the run has ended, or has a shard in hand.
    pub async fn run_wait(&self, run: &Run) -> Result<Option<Wait>> {
        if run.has_ended() {
            return Ok(None);
        }
        let mut tx = self.db.read().await?;
        let now = tx.now();
        let sql = format!(
            "SELECT {now} - turn_ms, (SELECT {now} - MAX(due_ms) {to_do}), (SELECT MAX(last_error) {to_do}),
                 (SELECT COUNT(*) FROM runs r WHERE state IN (1, 2) AND engine_version = $2 AND EXISTS (SELECT 1 {held}))
             FROM runs r WHERE id = $1 AND state IN (1, 2) AND NOT EXISTS (SELECT 1 {held})",
            to_do = "FROM shards WHERE run_id = r.id AND done = 0",
            held = held(now),
        );
        let found = tx.optional::<(i64, Option<i64>, Option<_>, _)>(&sql, params![run.id, &run.engine_version]).await?;
        let Some((since_turn_ms, since_due_ms, last_error, served_runs)) = found else { return Ok(None) };
        Ok(Some(Wait {
            has_consumers: tx.has_consumers(&run.engine_version).await?,
            is_stalled: since_turn_ms.min(since_due_ms.unwrap_or(0)) > STALL_MS,
            last_error: last_error.unwrap_or_default(),
            served_runs,
        }))
    }
}
