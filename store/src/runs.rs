//! Runs: making them, reading how they stand, ending and deleting them.

use std::time::Duration;

use crate::db::{Tx, params};
use crate::{ChargingYear, Error, Page, Result, Scope, Store, TableHead, now_ms};

/// The values of [`Run::state`], which are those of the API's `RunState`.
pub mod state {
    /// No worker has started on it.
    pub const QUEUED: i64 = 1;
    /// Under way.
    pub const RUNNING: i64 = 2;
    /// Ended with results.
    pub const SUCCEEDED: i64 = 3;
    /// Ended with an error.
    pub const FAILED: i64 = 4;
    /// Stopped.
    pub const CANCELLED: i64 = 5;
}

/// The revisions that a run or a scenario uses.
#[derive(Clone, Copy, Debug, sqlx_macros::FromRow)]
pub struct Pins {
    /// The network's, or with no network the tariff tables'.
    pub network_revision_id: i64,
    /// The profiles'.
    pub profiles_revision_id: Option<i64>,
}

/// One stage of a new run.
#[derive(Clone, Debug)]
pub struct StagePlan {
    /// Unique in the run, with no spaces.
    pub name: String,
    /// At least 1.
    pub shard_count: i64,
    /// For showing progress.
    pub case_count: i64,
    /// The stages whose outputs it reads.
    pub needs: Vec<String>,
}

/// A run to make.
#[derive(Clone, Debug)]
pub struct NewRun {
    /// The caller's id for the request.
    pub request_id: Option<String>,
    /// The hash of the request, to tell a retry from another use of its id.
    pub request_sha256: String,
    /// What it computes.
    pub spec: Vec<u8>,
    /// From what.
    pub pins: Pins,
    /// The ids of the runs whose charges it reads.
    pub sources: Vec<i64>,
    /// The scenario that it came from, or nothing.
    pub scenario: String,
    /// Which workers may take it.
    pub engine_version: String,
    /// Made to answer one question: not listed, and not audited.
    pub transient: bool,
    /// At least one.
    pub stages: Vec<StagePlan>,
    /// The most runs that the workspace may have waiting or under way.
    pub max_active: i64,
}

/// What else a new run may have.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunExtras {
    /// By stage, whether a shard may take more than about a second.
    pub is_lengthy: Vec<bool>,
    /// By stage, whether its output is kept once the run has succeeded.
    pub is_lasting: Vec<bool>,
    /// A run that succeeded, whose lasting stages this one would only repeat. If that has kept them all and is of the same
    /// engine, this starts after the last of them.
    pub resumes: Option<i64>,
    /// They go before those of its shards.
    pub notices: Vec<u8>,
    /// A transient run is dropped after this long, unless [`Store::keep_run`] is called meanwhile.
    pub wanted_for: Option<Duration>,
    /// The revision of the tariff tables that it uses.
    pub tariff_tables_revision_id: Option<i64>,
    /// What its shards need besides its spec and its [`Pins`]. [`Store::other_inputs`] gives it back.
    pub other_inputs: Vec<u8>,
}

/// A run's own row.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct Run {
    /// Its key.
    pub id: i64,
    /// Its id in names.
    pub number: i64,
    /// See [`NewRun`].
    pub request_sha256: String,
    /// What it computes.
    pub spec: Vec<u8>,
    /// From what.
    #[sqlx(flatten)]
    pub pins: Pins,
    /// The scenario that it came from, or nothing.
    pub scenario: String,
    /// Which workers may take it.
    pub engine_version: String,
    /// See [`state`].
    pub state: i64,
    /// A gRPC code, if it failed.
    pub error_code: i64,
    /// Why it failed.
    pub error_message: String,
    /// The sequence number of its latest block of rows.
    pub last_block: i64,
    /// Who made it.
    pub creator: String,
    /// When.
    pub create_ms: i64,
    /// When it ended.
    pub end_ms: Option<i64>,
    /// The year that it was published for.
    pub charging_year: Option<String>,
    /// When it was published.
    pub publish_ms: Option<i64>,
}

impl Run {
    /// Whether it will change no more.
    pub fn has_ended(&self) -> bool {
        self.state > state::RUNNING
    }

    /// Its path in its workspace.
    pub fn path(&self) -> String {
        format!("runs/{}", self.number)
    }
}

/// How far one stage has come.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct StageProgress {
    /// Its name.
    pub name: String,
    /// How many shards it has.
    pub shard_count: i64,
    /// How many cases.
    pub case_count: i64,
    /// How many shards are stored.
    pub done_shards: i64,
    /// How many cases are solved.
    pub done_cases: i64,
    /// How many went to Newton.
    pub fallbacks: i64,
}

/// All about a run but its rows, at one moment.
#[derive(Clone, Debug)]
pub struct RunStatus {
    /// Its own row.
    pub run: Run,
    /// In order.
    pub stages: Vec<StageProgress>,
    /// By name.
    pub tables: Vec<TableHead>,
    /// Its own, and then those of each shard that has any, in shard order.
    pub notices: Vec<Vec<u8>>,
    /// Whether it has not ended and no worker could take it.
    pub lacks_workers: bool,
}

/// Which runs to list.
#[derive(Clone, Debug, Default)]
pub struct RunFilter {
    /// Only published ones.
    pub published: bool,
    /// Only those published for this year, however it is spelt.
    pub charging_year: Option<String>,
}

impl Tx {
    /// Stores a run and queues its first stage. A repeated request gives the run that it first made.
    pub(crate) async fn create_run(&mut self, scope: &Scope, new: &NewRun, extras: &RunExtras) -> Result<Run> {
        let workspace = scope.workspace.id;
        self.lock_workspace(scope).await?;
        if let Some(run) = self.run_by_request(scope, new.request_id.as_deref(), &new.request_sha256).await? {
            return Ok(run);
        }
        let sql = "SELECT COUNT(*) FROM runs WHERE state IN (1, 2) AND workspace_id = $1 AND transient = 0";
        if !new.transient && self.integer(sql, params![workspace]).await? >= Some(new.max_active) {
            return Err(Error::Exhausted(format!(
                "the workspace has its limit of {} runs queued or running: wait, or cancel some",
                new.max_active
            )));
        }
        // A transient run counts down from 0, so that the runs that people see have no gaps.
        let sql = if new.transient {
            "SELECT COALESCE(MIN(number), 0) - 1 FROM runs WHERE workspace_id = $1 AND number < 0"
        } else {
            "UPDATE workspaces SET last_run_number = last_run_number + 1 WHERE id = $1 RETURNING last_run_number"
        };
        let (number,): (i64,) = self.one(sql, params![workspace]).await?;
        let sql = format!(
            "INSERT INTO runs (workspace_id, number, request_id, request_sha256, spec, network_revision_id,
                 profiles_revision_id, scenario, engine_version, transient, creator, create_ms, notices, wanted_until_ms,
                 tariff_tables_revision_id, other_inputs)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, {} + $14, $15, $16) RETURNING *",
            self.now()
        );
        let values = params![
            workspace,
            number,
            new.request_id.as_deref(),
            &new.request_sha256,
            &new.spec[..],
            new.pins.network_revision_id,
            new.pins.profiles_revision_id,
            &new.scenario,
            &new.engine_version,
            i64::from(new.transient),
            &scope.actor,
            now_ms(),
            &extras.notices[..],
            extras.wanted_for.map(|life| life.as_millis() as i64),
            extras.tariff_tables_revision_id,
            &extras.other_inputs[..]
        ];
        let run: Run = self.one(&sql, values).await?;
        for (position, &source) in (0..).zip(&new.sources) {
            self.run(
                "INSERT INTO run_sources (run_id, position, source_id) VALUES ($1, $2, $3)",
                params![run.id, position, source],
            )
            .await?;
        }
        for (index, stage) in (0..).zip(&new.stages) {
            let sql = "INSERT INTO stages (run_id, stage, name, shard_count, case_count, needs, is_lengthy, is_lasting)
                       VALUES ($1, $2, $3, $4, $5, $6, $7, $8)";
            let [is_lengthy, is_lasting] = [&extras.is_lengthy, &extras.is_lasting]
                .map(|flags| i64::from(flags.get(index as usize) == Some(&true)));
            let needs = stage.needs.join(" ");
            self.run(
                sql,
                params![
                    run.id,
                    index,
                    &stage.name,
                    stage.shard_count,
                    stage.case_count,
                    &needs,
                    is_lengthy,
                    is_lasting
                ],
            )
            .await?;
        }
        let first = match extras.resumes {
            Some(earlier) => self.take_over_stages(&run, earlier, &extras.is_lasting).await?,
            None => 0,
        };
        self.start_stage(run.id, first).await?;
        if !new.transient {
            self.counters.push(created_counter());
            self.audit(scope, "create", &run.path(), &new.scenario).await?;
        }
        Ok(run)
    }

    async fn run_by_request(&mut self, scope: &Scope, request_id: Option<&str>, sha256: &str) -> Result<Option<Run>> {
        let sql = "SELECT * FROM runs WHERE workspace_id = $1 AND request_id = $2";
        match self.optional::<Run>(sql, params![scope.workspace.id, request_id]).await? {
            Some(run) if run.request_sha256 != sha256 => {
                Err(Error::Exists(format!("{}, made by another request with this request_id,", scope.name(run.path()))))
            }
            found => Ok(found),
        }
    }

    /// A write that changes nothing takes the row's lock on either database.
    pub(crate) async fn lock_workspace(&mut self, scope: &Scope) -> Result<()> {
        let sql = "UPDATE workspaces SET last_run_number = last_run_number WHERE id = $1";
        self.run(sql, params![scope.workspace.id]).await.map(drop)
    }

    /// Takes a run's row for this transaction alone.
    pub(crate) async fn lock_run(&mut self, scope: &Scope, number: i64) -> Result<Run> {
        let sql = "UPDATE runs SET state = state WHERE workspace_id = $1 AND number = $2 RETURNING *";
        self.optional(sql, params![scope.workspace.id, number]).await?.ok_or_else(|| not_found(scope, number))
    }

    /// Ends a run that has not ended, and says whether it did. Only success keeps the results.
    pub(crate) async fn end_run(&mut self, id: i64, state: i64, error: (i64, &str)) -> Result<bool> {
        let sql = "UPDATE runs SET state = $2, error_code = $3, error_message = $4, end_ms = $5
                   WHERE id = $1 AND state IN (1, 2) RETURNING *";
        let message = error.1.replace('\0', "");
        let Some(run) = self.optional::<Run>(sql, params![id, state, error.0, &message, now_ms()]).await? else {
            return Ok(false);
        };
        // A transient run has a number below 0.
        self.counters.extend((run.number > 0).then(|| ended_counter(state)));
        self.end_firing(&run).await?;
        let sql = "UPDATE shards SET output = NULL WHERE run_id = $1
                   AND stage NOT IN (SELECT stage FROM stages WHERE run_id = $1 AND is_lasting = 1 AND $2 = 1)";
        self.run(sql, params![id, i64::from(state == state::SUCCEEDED)]).await?;
        if state != state::SUCCEEDED {
            self.run("DELETE FROM result_blocks WHERE run_id = $1", params![id]).await?;
            self.run("DELETE FROM result_tables WHERE run_id = $1", params![id]).await?;
        }
        Ok(true)
    }
}

fn created_counter() -> metrics::Counter {
    metrics::counter!("headroom_runs_created_total")
}

fn ended_counter(state: i64) -> metrics::Counter {
    let name = match state {
        state::SUCCEEDED => "succeeded",
        state::FAILED => "failed",
        _ => "cancelled",
    };
    metrics::counter!("headroom_runs_ended_total", "state" => name)
}

/// A counter that first appears at 1 shows no increase.
pub(crate) fn start_counters() {
    created_counter().increment(0);
    (state::SUCCEEDED..=state::CANCELLED).for_each(|state| ended_counter(state).increment(0));
}

fn not_found(scope: &Scope, number: i64) -> Error {
    Error::NotFound(scope.name(format!("runs/{number}")))
}

impl Store {
    /// Stores a run and queues its first stage, in one transaction.
    pub async fn create_run(&self, scope: &Scope, new: &NewRun) -> Result<Run> {
        self.create_run_with(scope, new, &RunExtras::default()).await
    }

    /// The same, for a run with more to it.
    pub async fn create_run_with(&self, scope: &Scope, new: &NewRun, extras: &RunExtras) -> Result<Run> {
        let mut tx = self.db.write().await?;
        let run = tx.create_run(scope, new, extras).await?;
        tx.commit().await?;
        self.adopt_run(run.id);
        Ok(run)
    }

    /// The run that this request has already made, if it has.
    pub async fn run_by_request(&self, scope: &Scope, request_id: &str, sha256: &str) -> Result<Option<Run>> {
        self.db.read().await?.run_by_request(scope, Some(request_id), sha256).await
    }

    /// A run's own row.
    pub async fn run(&self, scope: &Scope, number: i64) -> Result<Run> {
        let sql = "SELECT * FROM runs WHERE workspace_id = $1 AND number = $2";
        self.db
            .read()
            .await?
            .optional(sql, params![scope.workspace.id, number])
            .await?
            .ok_or_else(|| not_found(scope, number))
    }

    /// A run's [`RunExtras::other_inputs`].
    pub async fn other_inputs(&self, id: i64) -> Result<Vec<u8>> {
        let sql = "SELECT other_inputs FROM runs WHERE id = $1 AND other_inputs IS NOT NULL";
        Ok(self.db.read().await?.optional::<(Vec<u8>,)>(sql, params![id]).await?.unwrap_or_default().0)
    }

    /// All about a run but its rows.
    pub async fn run_status(&self, id: i64) -> Result<RunStatus> {
        let mut tx = self.db.read().await?;
        let run: Run = tx
            .optional("SELECT * FROM runs WHERE id = $1", params![id])
            .await?
            .ok_or_else(|| Error::NotFound("the run".into()))?;
        let sql = "SELECT g.name, g.shard_count, g.case_count,
                       CAST(COALESCE(SUM(s.done), 0) AS BIGINT) AS done_shards,
                       CAST(COALESCE(SUM(s.done_cases), 0) AS BIGINT) AS done_cases,
                       CAST(COALESCE(SUM(s.fallbacks), 0) AS BIGINT) AS fallbacks
                   FROM stages g LEFT JOIN shards s ON s.run_id = g.run_id AND s.stage = g.stage
                   WHERE g.run_id = $1 GROUP BY g.stage, g.name, g.shard_count, g.case_count ORDER BY g.stage";
        let stages = tx.all(sql, params![id]).await?;
        let tables = tx.all("SELECT * FROM result_tables WHERE run_id = $1 ORDER BY name", params![id]).await?;
        let sql = "SELECT notices FROM (SELECT notices, -1 AS stage, 0 AS shard FROM runs WHERE id = $1
                       UNION ALL SELECT notices, stage, shard FROM shards WHERE run_id = $1) n
                   WHERE length(notices) > 0 ORDER BY stage, shard";
        let notices = tx.all::<(Vec<u8>,)>(sql, params![id]).await?.into_iter().map(|(notices,)| notices).collect();
        let lacks_workers = !run.has_ended() && !tx.has_consumers(&run.engine_version).await?;
        Ok(RunStatus { run, stages, tables, notices, lacks_workers })
    }

    /// Runs, newest first, by `number`.
    pub async fn runs(&self, scope: &Scope, filter: &RunFilter, page: Page) -> Result<Vec<Run>> {
        let (mut tx, year) = (self.db.read().await?, filter.charging_year.as_deref().map(ChargingYear::new));
        let mut chosen = String::new();
        if filter.published || year.is_some() {
            let published = tx.publications(scope).await?.into_iter();
            let of_year = published.filter(|one| year.as_ref().is_none_or(|year| one.year == *year));
            chosen = format!("AND number IN (0{})", of_year.map(|one| format!(", {}", one.number)).collect::<String>());
        }
        let sql = format!(
            "SELECT * FROM runs WHERE workspace_id = $1 AND transient = 0 AND number < $2 {chosen} ORDER BY number DESC LIMIT $3"
        );
        let before = if page.after == 0 { i64::MAX } else { page.after };
        tx.all(&sql, params![scope.workspace.id, before, page.size]).await
    }

    /// How many runs are waiting or under way, in all workspaces.
    pub async fn active_runs(&self) -> Result<i64> {
        Ok(self.db.read().await?.integer("SELECT COUNT(*) FROM runs WHERE state IN (1, 2)", &[]).await?.unwrap_or(0))
    }

    /// Stops a run, unless it has ended. Returns its id.
    pub async fn cancel_run(&self, scope: &Scope, number: i64) -> Result<i64> {
        let mut tx = self.db.write().await?;
        let run = tx.lock_run(scope, number).await?;
        if tx.end_run(run.id, state::CANCELLED, (0, "")).await? {
            tx.commit_as(scope, "cancel", &run.path(), "").await?;
            self.announce(run.id);
        }
        Ok(run.id)
    }

    /// Ends a run with an error, unless it has ended. Says whether it did.
    pub async fn fail_run(&self, id: i64, code: i64, message: &str) -> Result<bool> {
        let mut tx = self.db.write().await?;
        let has_failed = tx.end_run(id, state::FAILED, (code, message)).await?;
        tx.commit().await?;
        self.announce(id);
        Ok(has_failed)
    }

    /// Deletes a run that has ended, is not published, and is no other's source.
    pub async fn delete_run(&self, scope: &Scope, number: i64) -> Result<()> {
        let mut tx = self.db.write().await?;
        let run = tx.lock_run(scope, number).await?;
        tx.discard_readers(run.id).await?;
        let sql = "SELECT r.number FROM run_sources s JOIN runs r ON r.id = s.run_id WHERE s.source_id = $1 LIMIT 1";
        let obstacle = match (&run.charging_year, tx.integer(sql, params![run.id]).await?) {
            (Some(year), _) => format!("is published for {year}, and so is kept for good"),
            (_, Some(other)) => format!("is used by run {other}"),
            _ if !run.has_ended() => "has not ended: cancel it first".into(),
            _ => {
                tx.run("DELETE FROM runs WHERE id = $1", params![run.id]).await?;
                return tx.commit_as(scope, "delete", &run.path(), "").await;
            }
        };
        Err(Error::Refused(format!("{} {obstacle}", scope.name(run.path()))))
    }

    pub(crate) fn announce(&self, run: i64) {
        // An error only means that nobody is listening.
        let _ = self.changed.send(run);
    }

    /// Resolves when this process changes the run after this call, or else after `poll`, since other
    /// processes change runs too.
    pub fn run_changed(&self, id: i64, poll: Duration) -> impl Future<Output = ()> + use<> {
        let mut changes = self.changed.subscribe();
        async move {
            let changed =
                async { while !matches!(changes.recv().await, Ok(run) if run == id) && !changes.is_closed() {} };
            let _ = tokio::time::timeout(poll, changed).await;
        }
    }
}
