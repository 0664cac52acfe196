//! Removing old runs.

use crate::db::params;
use crate::{Error, Result, Scope, Store, Workspace};

const AT_ONCE: i64 = 100;

impl Store {
    /// Deletes the runs that ended before a time, but for those that are published or that another run uses. Returns
    /// how many.
    pub async fn delete_runs_before(&self, end_ms: i64) -> Result<usize> {
        let sql = "SELECT w.id, w.name, w.create_ms, r.number FROM runs r JOIN workspaces w ON w.id = r.workspace_id
                   WHERE r.end_ms < $1 AND r.charging_year IS NULL AND r.transient = 0
                       AND NOT EXISTS (SELECT 1 FROM run_sources WHERE source_id = r.id) LIMIT $2";
        let mut deleted = 0;
        // Deleting a run may free its sources.
        loop {
            let (old, before) = (self.db.read().await?.all(sql, params![end_ms, AT_ONCE]).await?, deleted);
            for (id, name, create_ms, number) in old {
                let scope = Scope { workspace: Workspace { id, name, create_ms }, actor: "retention".into() };
                match self.delete_run(&scope, number).await {
                    Ok(()) => deleted += 1,
                    // It was published, used or deleted meanwhile.
                    Err(Error::Refused(_) | Error::NotFound(_)) => {}
                    Err(error) => return Err(error),
                }
            }
            if deleted == before {
                return Ok(deleted);
            }
        }
    }
}
