//! Schedules. The caller supplies every time, so that they can be tested on any clock.

use crate::db::{Tx, params};
use crate::{Error, Page, Result, Scope, Store, now_ms};

/// The column `last_error` is that of a firing from before there was a history.
const SCHEDULES: &str = "SELECT s.id, s.name, s.cron, s.time_zone, s.next_ms, s.last_run_number, s.create_ms,
                             COALESCE((SELECT error FROM firings WHERE schedule_id = s.id ORDER BY id DESC LIMIT 1),
                                      s.last_error) AS last_error, c.name AS scenario, w.name AS workspace
                         FROM schedules s JOIN scenarios c ON c.id = s.scenario_id JOIN workspaces w ON w.id = s.workspace_id";

/// A schedule to make.
pub struct NewSchedule<'a> {
    /// Its id in names.
    pub name: &'a str,
    /// When it fires.
    pub cron: &'a str,
    /// On which clock.
    pub time_zone: &'a str,
    /// What it runs.
    pub scenario_id: i64,
    /// Its first firing.
    pub next_ms: i64,
}

/// A stored schedule.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct Schedule {
    /// Its key.
    pub id: i64,
    /// Its workspace's id in names.
    pub workspace: String,
    /// Its id in names.
    pub name: String,
    /// When it fires.
    pub cron: String,
    /// On which clock.
    pub time_zone: String,
    /// Its scenario's id in names.
    pub scenario: String,
    /// Its next firing.
    pub next_ms: Option<i64>,
    /// The run that it last made.
    pub last_run_number: Option<i64>,
    /// Why its last firing is held up, or made no run, or made one that gave no results.
    pub last_error: String,
    /// When it was made.
    pub create_ms: i64,
}

/// What is on and off in a schedule.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ScheduleSwitches {
    /// It does not fire by the clock.
    pub paused: bool,
    /// Its runs take the newest revisions.
    pub follow_latest: bool,
}

/// All of a schedule that can be changed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScheduleChange {
    /// When it fires.
    pub cron: String,
    /// On which clock.
    pub time_zone: String,
    /// What it runs.
    pub scenario_id: i64,
    /// Its next firing.
    pub next_ms: Option<i64>,
    /// What is on and off.
    pub switches: ScheduleSwitches,
}

fn switches(paused: i64, follow_latest: i64) -> ScheduleSwitches {
    ScheduleSwitches { paused: paused == 1, follow_latest: follow_latest == 1 }
}

fn timetable(cron: &str, time_zone: &str, switches: ScheduleSwitches) -> String {
    let on = [(switches.follow_latest, ", following the latest"), (switches.paused, ", paused")];
    on.iter().filter(|(is_on, _)| *is_on).fold(format!("{cron} {time_zone}"), |text, (_, more)| text + more)
}

impl Tx {
    /// Takes a schedule's row for this transaction alone.
    pub(crate) async fn lock_schedule(&mut self, scope: &Scope, name: &str) -> Result<(i64, ScheduleChange)> {
        let sql = "UPDATE schedules SET cron = cron WHERE workspace_id = $1 AND name = $2
                   RETURNING id, cron, time_zone, scenario_id, next_ms, paused, follow_latest";
        let found = self.optional(sql, params![scope.workspace.id, name]).await?;
        let (id, cron, time_zone, scenario_id, next_ms, paused, follows) =
            found.ok_or_else(|| Error::NotFound(scope.name(path(name))))?;
        Ok((id, ScheduleChange { cron, time_zone, scenario_id, next_ms, switches: switches(paused, follows) }))
    }
}

pub(crate) fn path(name: &str) -> String {
    format!("schedules/{name}")
}

impl Store {
    /// Makes a schedule.
    pub async fn create_schedule(&self, scope: &Scope, new: NewSchedule<'_>) -> Result<Schedule> {
        self.create_schedule_with(scope, new, ScheduleSwitches::default()).await
    }

    /// The same, with some switches on.
    pub async fn create_schedule_with(
        &self,
        scope: &Scope,
        new: NewSchedule<'_>,
        on: ScheduleSwitches,
    ) -> Result<Schedule> {
        let mut tx = self.db.write().await?;
        let sql = "INSERT INTO schedules (workspace_id, name, cron, time_zone, scenario_id, next_ms, create_ms, paused, follow_latest)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT DO NOTHING RETURNING id";
        let (next_ms, [paused, follows]) =
            ((!on.paused).then_some(new.next_ms), [on.paused, on.follow_latest].map(i64::from));
        let values = params![
            scope.workspace.id,
            new.name,
            new.cron,
            new.time_zone,
            new.scenario_id,
            next_ms,
            now_ms(),
            paused,
            follows
        ];
        let id = tx.integer(sql, values).await?;
        let schedule = tx.optional(&format!("{SCHEDULES} WHERE s.id = $1"), params![id]).await?;
        let schedule = schedule.ok_or_else(|| Error::Exists(scope.name(path(new.name))))?;
        tx.commit_as(scope, "create", &path(new.name), &timetable(new.cron, new.time_zone, on)).await?;
        Ok(schedule)
    }

    /// The schedule of this name.
    pub async fn schedule(&self, scope: &Scope, name: &str) -> Result<Schedule> {
        let sql = format!("{SCHEDULES} WHERE w.id = $1 AND s.name = $2");
        let found = self.db.read().await?.optional(&sql, params![scope.workspace.id, name]).await?;
        found.ok_or_else(|| Error::NotFound(scope.name(path(name))))
    }

    /// A workspace's schedules, oldest first.
    pub async fn schedules(&self, scope: &Scope, page: Page) -> Result<Vec<Schedule>> {
        let sql = format!("{SCHEDULES} WHERE w.id = $1 AND s.id > $2 ORDER BY s.id LIMIT $3");
        self.db.read().await?.all(&sql, params![scope.workspace.id, page.after, page.size]).await
    }

    /// Deletes a schedule.
    pub async fn delete_schedule(&self, scope: &Scope, name: &str) -> Result<()> {
        let mut tx = self.db.write().await?;
        if tx
            .run("DELETE FROM schedules WHERE workspace_id = $1 AND name = $2", params![scope.workspace.id, name])
            .await?
            == 0
        {
            return Err(Error::NotFound(scope.name(path(name))));
        }
        tx.commit_as(scope, "delete", &path(name), "").await
    }

    /// The schedules of all workspaces whose time has come.
    pub async fn due_schedules(&self, now_ms: i64) -> Result<Vec<Schedule>> {
        self.db
            .read()
            .await?
            .all(&format!("{SCHEDULES} WHERE s.next_ms <= $1 ORDER BY s.next_ms"), params![now_ms])
            .await
    }

    /// What is on and off in a schedule.
    pub async fn schedule_switches(&self, schedule: &Schedule) -> Result<ScheduleSwitches> {
        let sql = "SELECT paused, follow_latest FROM schedules WHERE id = $1";
        let found = self.db.read().await?.optional(sql, params![schedule.id]).await?;
        Ok(found.map(|(paused, follows)| switches(paused, follows)).unwrap_or_default())
    }

    /// Changes a schedule, unless `edit` refuses. No firing and no other change comes between. `action` is for the audit log.
    pub async fn change_schedule<E>(
        &self,
        scope: &Scope,
        name: &str,
        action: &str,
        edit: impl FnOnce(&mut ScheduleChange) -> std::result::Result<(), E>,
    ) -> Result<std::result::Result<Schedule, E>> {
        let mut tx = self.db.write().await?;
        let (id, mut new) = tx.lock_schedule(scope, name).await?;
        let due_ms = new.next_ms.filter(|&next_ms| next_ms <= now_ms());
        if let Err(refusal) = edit(&mut new) {
            return Ok(Err(refusal));
        }
        let sql = "UPDATE schedules SET cron = $2, time_zone = $3, scenario_id = $4, next_ms = $5, paused = $6, follow_latest = $7
                   WHERE id = $1";
        let [paused, follows] = [new.switches.paused, new.switches.follow_latest].map(i64::from);
        let next_ms = new.next_ms.filter(|_| !new.switches.paused);
        tx.run(sql, params![id, &new.cron, &new.time_zone, new.scenario_id, next_ms, paused, follows]).await?;
        let sql = format!("{SCHEDULES} WHERE s.id = $1");
        if let Some(due_ms) = due_ms.filter(|_| next_ms.is_none()) {
            let paused = tx.one(&sql, params![id]).await?;
            tx.drop_firing(scope, &paused, due_ms).await?;
        }
        let schedule: Schedule = tx.one(&sql, params![id]).await?;
        let detail = format!("{} at {}", schedule.scenario, timetable(&new.cron, &new.time_zone, new.switches));
        tx.commit_as(scope, action, &path(name), &detail).await?;
        Ok(Ok(schedule))
    }
}
