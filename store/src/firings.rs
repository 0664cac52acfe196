//! What schedules do when their time comes, and the record of it.

use crate::db::{Tx, params};
use crate::schedules::path;
use crate::{NewRun, Page, Result, Run, RunExtras, Schedule, Scope, Store, now_ms, state};

/// The values of [`PastFiring::outcome`] that are not a run's state.
const NO_RUN: i64 = 6;
const HELD_UP: i64 = 7;
/// A firing that is later than this is worth an event of its own.
const LATE_MS: i64 = 300_000;

/// What one firing does.
pub struct Firing {
    /// The run, or why the scenario gives none.
    pub run: std::result::Result<NewRun, String>,
    /// The firing after it.
    pub next_ms: Option<i64>,
}

/// One entry of a schedule's history.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
#[non_exhaustive]
pub struct PastFiring {
    /// Its key in the list.
    pub id: i64,
    /// When it was due, unless somebody asked for it.
    pub due_ms: Option<i64>,
    /// When it happened.
    pub time_ms: i64,
    /// Who made it.
    pub actor: String,
    /// As the API's `FiringOutcome` has it. A run that has not ended counts as under way.
    pub outcome: i64,
    /// The run that it made.
    pub run_number: Option<i64>,
    /// Why it gave no results.
    pub error: String,
}

impl Tx {
    /// `made` is the run, or the outcome and its cause.
    async fn record_firing(
        &mut self,
        scope: &Scope,
        (schedule, due_ms): (&Schedule, Option<i64>),
        made: std::result::Result<&Run, (i64, &str)>,
    ) -> Result<()> {
        let (run, (outcome, error)) = (made.ok(), made.err().unwrap_or((state::RUNNING, "")));
        let sql = "INSERT INTO firings (schedule_id, due_ms, time_ms, actor, outcome, run_id, run_number, error)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8)";
        let (id, number, error) = (run.map(|run| run.id), run.map(|run| run.number), error.replace('\0', ""));
        self.run(sql, params![schedule.id, due_ms, now_ms(), &scope.actor, outcome, id, number, &error]).await?;
        let sql = "UPDATE schedules SET last_run_number = COALESCE($2, last_run_number) WHERE id = $1";
        self.run(sql, params![schedule.id, number]).await?;
        let late_ms = due_ms.map_or(0, |due_ms| now_ms() - due_ms);
        let (action, detail) = match run {
            Some(run) if late_ms > LATE_MS => {
                ("delay", format!("{} was made {} minutes late", run.path(), late_ms / 60_000))
            }
            Some(_) => return Ok(()),
            None => (if outcome == HELD_UP { "delay" } else { "misfire" }, error),
        };
        self.audit(scope, action, &path(&schedule.name), &detail).await
    }

    pub(crate) async fn drop_firing(&mut self, scope: &Scope, schedule: &Schedule, due_ms: i64) -> Result<()> {
        let cause =
            "a firing was due, and was dropped when the schedule was paused: `headroom schedule run-now` makes its run";
        self.record_firing(scope, (schedule, Some(due_ms)), Err((NO_RUN, cause))).await
    }

    /// Writes how a run ended into the firing that made it, if one did.
    pub(crate) async fn end_firing(&mut self, run: &Run) -> Result<()> {
        let error = match run.state {
            state::SUCCEEDED => String::new(),
            state::FAILED => format!("run {} failed: {}", run.number, run.error_message),
            _ => format!("run {} was cancelled", run.number),
        };
        let sql = "UPDATE firings SET outcome = $2, error = $3 WHERE run_id = $1";
        if self.run(sql, params![run.id, run.state, &error]).await? > 0 && run.state == state::FAILED {
            let sql = "INSERT INTO audit_events (workspace_id, time_ms, actor, action, resource, detail)
                       SELECT s.workspace_id, $2, f.actor, 'misfire', 'schedules/' || s.name, f.error
                       FROM firings f JOIN schedules s ON s.id = f.schedule_id WHERE f.run_id = $1";
            self.run(sql, params![run.id, now_ms()]).await?;
        }
        Ok(())
    }

    /// Takes a schedule's row and gives it a next firing, unless another front has moved it on since it was read.
    async fn move_on(&mut self, schedule: &Schedule, next_ms: Option<i64>) -> Result<bool> {
        let sql = "UPDATE schedules SET next_ms = $3 WHERE id = $1 AND next_ms = $2";
        Ok(self.run(sql, params![schedule.id, schedule.next_ms, next_ms]).await? > 0)
    }
}

impl Store {
    /// Makes a firing's run and moves the schedule on, in one transaction, unless another front has
    /// moved it on since it was read.
    pub async fn fire(&self, scope: &Scope, schedule: &Schedule, firing: Firing) -> Result<Option<Run>> {
        self.fire_with(scope, schedule, firing, &RunExtras::default()).await
    }

    /// The same, for a run with more to it.
    pub async fn fire_with(
        &self,
        scope: &Scope,
        schedule: &Schedule,
        firing: Firing,
        extras: &RunExtras,
    ) -> Result<Option<Run>> {
        let mut tx = self.db.write().await?;
        if !tx.move_on(schedule, firing.next_ms).await? {
            return Ok(None);
        }
        let made = match &firing.run {
            Ok(new) => Ok(tx.create_run(scope, new, extras).await?),
            Err(cause) => Err((NO_RUN, cause.as_str())),
        };
        tx.record_firing(scope, (schedule, schedule.next_ms), made.as_ref().map_err(|&cause| cause)).await?;
        tx.commit().await?;
        self.wake_consumers();
        Ok(made.ok())
    }

    /// Records why a firing is held up, once for each cause. It stays due.
    pub async fn hold_up_firing(&self, scope: &Scope, schedule: &Schedule, cause: &str) -> Result<()> {
        let mut tx = self.db.write().await?;
        let sql = "SELECT id FROM firings WHERE schedule_id = $1 AND due_ms = $2 AND error = $3";
        if tx.move_on(schedule, schedule.next_ms).await?
            && tx.integer(sql, params![schedule.id, schedule.next_ms, cause]).await?.is_none()
        {
            tx.record_firing(scope, (schedule, schedule.next_ms), Err((HELD_UP, cause))).await?;
        }
        tx.commit().await
    }

    /// Makes a run as a schedule's, and leaves its next firing as it is.
    pub async fn fire_now(&self, scope: &Scope, schedule: &Schedule, new: &NewRun, extras: &RunExtras) -> Result<Run> {
        let mut tx = self.db.write().await?;
        tx.lock_schedule(scope, &schedule.name).await?;
        let run = tx.create_run(scope, new, extras).await?;
        // A repeated request has its firing already.
        if tx.integer("SELECT id FROM firings WHERE run_id = $1", params![run.id]).await?.is_none() {
            tx.record_firing(scope, (schedule, None), Ok(&run)).await?;
            tx.audit(scope, "run", &path(&schedule.name), &run.path()).await?;
        }
        tx.commit().await?;
        self.adopt_run(run.id);
        Ok(run)
    }

    /// A schedule's history, newest first.
    pub async fn firings(&self, schedule: &Schedule, page: Page) -> Result<Vec<PastFiring>> {
        let sql = "SELECT * FROM firings WHERE schedule_id = $1 AND id < $2 ORDER BY id DESC LIMIT $3";
        let before = if page.after == 0 { i64::MAX } else { page.after };
        self.db.read().await?.all(sql, params![schedule.id, before, page.size]).await
    }
}
