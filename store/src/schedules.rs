//! Schedules. The caller supplies every time, so that they can be tested on any clock.

use crate::db::params;
use crate::{Error, NewRun, Page, Result, Run, Scope, Store, now_ms};

const SCHEDULES: &str = "SELECT s.*, c.name AS scenario, w.name AS workspace FROM schedules s
                         JOIN scenarios c ON c.id = s.scenario_id JOIN workspaces w ON w.id = s.workspace_id";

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
#[derive(Clone, Debug, sqlx::FromRow)]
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
    /// Why its last firing made no run, if it made none.
    pub last_error: String,
    /// When it was made.
    pub create_ms: i64,
}

/// What one firing does.
pub struct Firing {
    /// The run, or why the scenario gives none.
    pub run: std::result::Result<NewRun, String>,
    /// The firing after it.
    pub next_ms: Option<i64>,
}

fn path(name: &str) -> String {
    format!("schedules/{name}")
}

impl Store {
    /// Makes a schedule.
    pub async fn create_schedule(&self, scope: &Scope, new: NewSchedule<'_>) -> Result<Schedule> {
        let mut tx = self.db.write().await?;
        let sql = "INSERT INTO schedules (workspace_id, name, cron, time_zone, scenario_id, next_ms, create_ms)
                   VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING RETURNING id";
        let id = tx
            .integer(
                sql,
                params![scope.workspace.id, new.name, new.cron, new.time_zone, new.scenario_id, new.next_ms, now_ms()],
            )
            .await?;
        let schedule = tx.optional(&format!("{SCHEDULES} WHERE s.id = $1"), params![id]).await?;
        let schedule = schedule.ok_or_else(|| Error::Exists(scope.name(path(new.name))))?;
        tx.commit_as(scope, "create", &path(new.name), &format!("{} {}", new.cron, new.time_zone)).await?;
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

    /// Makes a firing's run and moves the schedule on, in one transaction, unless another front has
    /// moved it on since it was read.
    pub async fn fire(&self, scope: &Scope, schedule: &Schedule, firing: Firing) -> Result<Option<Run>> {
        let mut tx = self.db.write().await?;
        let sql = "UPDATE schedules SET next_ms = $3, last_error = $4 WHERE id = $1 AND next_ms = $2";
        let error = firing.run.as_ref().err().map_or("", String::as_str);
        if tx.run(sql, params![schedule.id, schedule.next_ms, firing.next_ms, error]).await? == 0 {
            return Ok(None);
        }
        let Ok(new) = &firing.run else {
            return tx.commit_as(scope, "misfire", &path(&schedule.name), error).await.map(|()| None);
        };
        let run = tx.create_run(scope, new, &Default::default()).await?;
        tx.run("UPDATE schedules SET last_run_number = $2 WHERE id = $1", params![schedule.id, run.number]).await?;
        tx.commit().await?;
        self.wake_consumers();
        Ok(Some(run))
    }
}
