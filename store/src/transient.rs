//! Runs that are made to answer one question, and clearing away what was left behind.

use std::time::Duration;

use crate::db::{Tx, params};
use crate::{Result, Store};

/// A transient run that is still here after this long was left by a process that died.
const TRANSIENT_LIFE_MS: i64 = 24 * 3_600_000;

/// One that is no longer wanted stays this long, in case it was the database that was away.
const TRANSIENT_GRACE_MS: i64 = 600_000;

impl Tx {
    /// Deletes the transient runs that read a run's charges.
    pub(crate) async fn discard_readers(&mut self, id: i64) -> Result<()> {
        let sql =
            "DELETE FROM runs WHERE transient = 1 AND id IN (SELECT run_id FROM run_sources WHERE source_id = $1)";
        self.run(sql, params![id]).await.map(drop)
    }
}

impl Store {
    /// Says that a transient run is still wanted, for this long from now.
    pub async fn keep_run(&self, id: i64, life: Duration) -> Result<()> {
        let mut tx = self.db.write().await?;
        let sql = format!("UPDATE runs SET wanted_until_ms = {} + $2 WHERE id = $1 AND transient = 1", tx.now());
        tx.run(&sql, params![id, life.as_millis() as i64]).await?;
        tx.commit().await
    }

    /// Deletes a transient run, in whatever state.
    pub async fn discard_run(&self, id: i64) -> Result<()> {
        let mut tx = self.db.write().await?;
        tx.discard_readers(id).await?;
        tx.run("DELETE FROM runs WHERE id = $1 AND transient = 1", params![id]).await?;
        tx.commit().await?;
        self.announce(id);
        Ok(())
    }

    /// Drops transient runs and uploads that were left behind.
    pub async fn tidy(&self) -> Result<()> {
        let mut tx = self.db.write().await?;

        tx.drop_abandoned_uploads().await?;
        let sql = format!(
            "DELETE FROM runs WHERE transient = 1 AND COALESCE(wanted_until_ms + $1, create_ms + $2) < {}",
            tx.now()
        );
        tx.run(&sql, params![TRANSIENT_GRACE_MS, TRANSIENT_LIFE_MS]).await?;
        tx.commit().await
    }
}
