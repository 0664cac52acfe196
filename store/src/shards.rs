//! A shard's life: queued, attempted, and stored exactly once.

use std::time::Duration;

use crate::db::{Tx, params};
use crate::{Block, Job, Result, Run, Store, state};

pub(crate) const THIS_SHARD: &str = "run_id = $1 AND stage = $2 AND shard = $3 AND done = 0";

/// All that an attempt at a shard needs.
#[derive(Clone, Debug)]
pub struct ShardWork {
    /// The run.
    pub run: Run,
    /// Its full name.
    pub run_name: String,
    /// The hash of its network.
    pub network_sha256: String,
    /// The hash of its profiles.
    pub profiles_sha256: Option<String>,
    /// The ids of the runs whose charges it reads.
    pub sources: Vec<i64>,
    /// The stage's name.
    pub stage: String,
    /// How many shards the stage has.
    pub shard_count: i64,
    /// For each name that the stage needs, the outputs of that stage's shards, in order.
    pub earlier: Vec<(String, Vec<Vec<u8>>)>,
    /// Which attempt this is, from 1.
    pub attempt: i64,
    /// Why the last one failed, if it said.
    pub last_error: String,
}

/// What a shard produced.
#[derive(Clone, Debug, Default)]
pub struct ShardResult {
    /// For later stages.
    pub output: Vec<u8>,
    /// For the user.
    pub notices: Vec<u8>,
    /// How many cases it solved.
    pub cases: i64,
    /// How many went to Newton.
    pub fallbacks: i64,
    /// Its rows, each block with its table's columns.
    pub blocks: Vec<(Block, Vec<u8>)>,
}

impl Tx {
    /// Queues a stage's shards, or ends the run if it has no such stage. Says whether it ended.
    pub(crate) async fn start_stage(&mut self, run: i64, stage: i64) -> Result<bool> {
        let Some(count) = self
            .integer("SELECT shard_count FROM stages WHERE run_id = $1 AND stage = $2", params![run, stage])
            .await?
        else {
            return self.end_run(run, state::SUCCEEDED, (0, "")).await;
        };
        let sql = format!(
            "WITH RECURSIVE numbers (shard) AS (SELECT CAST(0 AS BIGINT) UNION ALL SELECT shard + 1 FROM numbers WHERE shard + 1 < $3)
             INSERT INTO shards (run_id, stage, shard, due_ms) SELECT $1, $2, shard, {} FROM numbers",
            self.now()
        );
        self.run(&sql, params![run, stage, count]).await?;
        self.notify_consumers().await.map(|()| false)
    }

    /// Copies the outputs of a new run's lasting stages from an earlier run, and returns the stage to start at.
    pub(crate) async fn take_over_stages(&mut self, run: &Run, earlier: i64, is_lasting: &[bool]) -> Result<i64> {
        let sql = "INSERT INTO shards (run_id, stage, shard, done, output)
                   SELECT g.run_id, g.stage, s.shard, 1, s.output
                   FROM stages g JOIN stages h ON h.name = g.name JOIN runs r ON r.id = h.run_id
                   JOIN shards s ON s.run_id = h.run_id AND s.stage = h.stage
                   WHERE g.run_id = $1 AND g.is_lasting = 1 AND r.id = $2 AND r.engine_version = $3 AND s.output IS NOT NULL";
        let copied = self.run(sql, params![run.id, earlier, &run.engine_version]).await?;
        if copied != is_lasting.iter().filter(|&&is_lasting| is_lasting).count() as u64 {
            return self.run("DELETE FROM shards WHERE run_id = $1", params![run.id]).await.map(|_| 0);
        }
        let first = is_lasting.iter().rposition(|&is_lasting| is_lasting).map_or(0, |last| last as i64 + 1);
        let sql = "UPDATE stages SET case_count = 0 WHERE run_id = $1 AND stage < $2";
        self.run(sql, params![run.id, first]).await.map(|_| first)
    }

    /// Takes the row of a run that has not ended, which is now under way.
    async fn lock_active_run(&mut self, id: i64) -> Result<Option<Run>> {
        self.optional("UPDATE runs SET state = 2 WHERE id = $1 AND state IN (1, 2) RETURNING *", params![id]).await
    }
}

impl Store {
    /// Counts an attempt at a shard. `None` if the shard is stored or its run has ended.
    pub async fn begin_shard(&self, job: Job) -> Result<Option<ShardWork>> {
        let mut tx = self.db.write().await?;
        let Some(run) = tx.lock_active_run(job.run).await? else { return Ok(None) };
        let sql = format!(
            "UPDATE shards SET attempts = attempts + 1, done_cases = 0 WHERE {THIS_SHARD} RETURNING attempts, last_error"
        );
        let Some((attempt, last_error)) = tx.optional(&sql, params![job.run, job.stage, job.shard]).await? else {
            return Ok(None);
        };
        tx.commit().await?;

        let mut tx = self.db.read().await?;
        let sql = "SELECT w.name, n.sha256, p.sha256, g.name, g.shard_count, g.needs
                   FROM runs r JOIN workspaces w ON w.id = r.workspace_id JOIN stages g ON g.run_id = r.id
                   JOIN revisions n ON n.id = r.network_revision_id LEFT JOIN revisions p ON p.id = r.profiles_revision_id
                   WHERE r.id = $1 AND g.stage = $2 AND r.state = 2";
        let found = tx.optional::<(String, _, _, _, _, String)>(sql, params![job.run, job.stage]).await?;
        let Some((workspace, network_sha256, profiles_sha256, stage, shard_count, needs)) = found else {
            return Ok(None);
        };
        let mut earlier = Vec::new();
        for name in needs.split_whitespace() {
            let sql = "SELECT s.output FROM shards s JOIN stages g ON g.run_id = s.run_id AND g.stage = s.stage
                       WHERE s.run_id = $1 AND g.name = $2 ORDER BY s.shard";
            earlier.push((
                name.into(),
                tx.all(sql, params![job.run, name]).await?.into_iter().map(|(output,)| output).collect(),
            ));
        }
        let sources =
            tx.all("SELECT source_id FROM run_sources WHERE run_id = $1 ORDER BY position", params![job.run]).await?;
        let sources = sources.into_iter().map(|(id,)| id).collect();
        let run_name = format!("workspaces/{workspace}/{}", run.path());
        Ok(Some(ShardWork {
            run,
            run_name,
            network_sha256,
            profiles_sha256,
            sources,
            stage,
            shard_count,
            earlier,
            attempt,
            last_error,
        }))
    }

    /// Notes how far a shard has come, and says whether it is still wanted.
    pub async fn report_progress(&self, job: Job, done_cases: i64) -> Result<bool> {
        let mut tx = self.db.write().await?;
        let sql = format!(
            "UPDATE shards SET done_cases = $4 WHERE {THIS_SHARD} AND EXISTS (SELECT 1 FROM runs WHERE id = $1 AND state = 2)"
        );
        let is_wanted = tx.run(&sql, params![job.run, job.stage, job.shard, done_cases]).await? > 0;
        tx.commit().await?;
        Ok(is_wanted)
    }

    /// Queues a shard again, after a delay.
    pub async fn retry_shard(&self, job: Job, cause: &str, delay: Duration) -> Result<()> {
        let mut tx = self.db.write().await?;
        let Some(_) = tx.lock_active_run(job.run).await? else { return Ok(()) };
        let sql = format!(
            "UPDATE shards SET last_error = $4, done_cases = 0, holder = NULL, due_ms = {} + $5 WHERE {THIS_SHARD}",
            tx.now()
        );
        let delay_ms = delay.as_millis() as i64;
        tx.run(&sql, params![job.run, job.stage, job.shard, &cause.replace('\0', ""), delay_ms]).await?;
        tx.notify_consumers().await?;
        tx.commit().await?;
        self.wake_consumers();
        Ok(())
    }

    /// Stores a shard's result, and starts the next stage after a stage's last. A repeat changes
    /// nothing. Says whether this ended the run.
    pub async fn finish_shard(&self, job: Job, result: &ShardResult) -> Result<bool> {
        let mut tx = self.db.write().await?;
        let Some(run) = tx.lock_active_run(job.run).await? else { return Ok(false) };
        let sql = format!(
            "UPDATE shards SET done = 1, output = $4, notices = $5, done_cases = $6, fallbacks = $7 WHERE {THIS_SHARD}"
        );
        let values = params![
            job.run,
            job.stage,
            job.shard,
            &result.output[..],
            &result.notices[..],
            result.cases,
            result.fallbacks
        ];
        if tx.run(&sql, values).await? == 0 {
            return Ok(false);
        }
        tx.add_blocks(&run, &result.blocks).await?;
        let left = tx
            .integer(
                "SELECT COUNT(*) FROM shards WHERE run_id = $1 AND stage = $2 AND done = 0",
                params![job.run, job.stage],
            )
            .await?;
        let has_ended = left == Some(0) && tx.start_stage(job.run, job.stage + 1).await?;
        tx.commit().await?;
        if left == Some(0) && !has_ended {
            self.wake_consumers();
        }
        self.announce(job.run);
        Ok(has_ended)
    }
}
