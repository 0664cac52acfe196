//! Parts of uploads that come in many calls, perhaps to different fronts.

use crate::db::{Tx, params};
use crate::{Error, Result, Scope, Store, now_ms};

/// An upload that has had no part for this long is dropped.
const ABANDONED_MS: i64 = 600_000;
const THIS_UPLOAD: &str = "workspace_id = $1 AND actor = $2 AND upload_id = $3";

impl Tx {
    pub(crate) async fn drop_abandoned_uploads(&mut self) -> Result<()> {
        let sql =
            "DELETE FROM upload_parts WHERE (workspace_id, actor, upload_id) IN (SELECT workspace_id, actor, upload_id
                       FROM upload_parts GROUP BY workspace_id, actor, upload_id HAVING MAX(create_ms) < $1)";
        self.run(sql, params![now_ms() - ABANDONED_MS]).await.map(drop)
    }
}

impl Store {
    /// Keeps a part, in place of any with its number, unless its sender's parts would pass `max_bytes` in all.
    pub async fn stage_part(
        &self,
        scope: &Scope,
        upload_id: &str,
        part: i64,
        content: &[u8],
        max_bytes: i64,
    ) -> Result<()> {
        let mut tx = self.db.write().await?;
        let sql = "INSERT INTO upload_parts (workspace_id, actor, upload_id, part, create_ms, content) VALUES ($1, $2, $3, $4, $5, $6)
                   ON CONFLICT (workspace_id, actor, upload_id, part) DO UPDATE SET create_ms = $5, content = $6";
        tx.run(sql, params![scope.workspace.id, &scope.actor, upload_id, part, now_ms(), content]).await?;
        // Counting each part too keeps empty ones from piling up.
        let sql = "SELECT CAST(SUM(length(content) + 1000) AS BIGINT) FROM upload_parts WHERE workspace_id = $1 AND actor = $2";
        if tx.integer(sql, params![scope.workspace.id, &scope.actor]).await? > Some(max_bytes) {
            return Err(Error::Exhausted(format!(
                "the caller's unfinished uploads pass the limit of {} MB",
                max_bytes >> 20
            )));
        }
        tx.commit().await
    }

    /// One part of an upload, if it is there.
    pub async fn staged_part(&self, scope: &Scope, upload_id: &str, part: i64) -> Result<Option<Vec<u8>>> {
        let sql = format!("SELECT content FROM upload_parts WHERE {THIS_UPLOAD} AND part = $4");
        let found =
            self.db.read().await?.optional(&sql, params![scope.workspace.id, &scope.actor, upload_id, part]).await?;
        Ok(found.map(|(content,)| content))
    }

    /// Drops an upload's parts.
    pub async fn drop_staged(&self, scope: &Scope, upload_id: &str) -> Result<()> {
        let mut tx = self.db.write().await?;
        tx.run(
            &format!("DELETE FROM upload_parts WHERE {THIS_UPLOAD}"),
            params![scope.workspace.id, &scope.actor, upload_id],
        )
        .await?;
        tx.commit().await
    }
}
