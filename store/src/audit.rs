//! Who did what, and when. An event is written in the transaction of its change.

use crate::db::{Tx, params};
use crate::{Page, Result, Scope, Store, now_ms};

/// One change.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct AuditEvent {
    /// Its key in the list.
    pub id: i64,
    /// When.
    pub time_ms: i64,
    /// Who.
    pub actor: String,
    /// What they did, such as `publish`.
    pub action: String,
    /// To what, by its path in the workspace.
    pub resource: String,
    /// Anything more.
    pub detail: String,
}

impl Tx {
    pub(crate) async fn audit(&mut self, scope: &Scope, action: &str, resource: &str, detail: &str) -> Result<()> {
        let sql = "INSERT INTO audit_events (workspace_id, time_ms, actor, action, resource, detail) VALUES ($1, $2, $3, $4, $5, $6)";
        self.run(sql, params![scope.workspace.id, now_ms(), &scope.actor, action, resource, detail]).await.map(drop)
    }

    /// Records a change, and commits it.
    pub(crate) async fn commit_as(mut self, scope: &Scope, action: &str, resource: &str, detail: &str) -> Result<()> {
        self.audit(scope, action, resource, detail).await?;
        self.commit().await
    }
}

impl Store {
    /// A workspace's events, oldest first.
    pub async fn audit_events(&self, scope: &Scope, page: Page) -> Result<Vec<AuditEvent>> {
        let sql = "SELECT * FROM audit_events WHERE workspace_id = $1 AND id > $2 ORDER BY id LIMIT $3";
        self.db.read().await?.all(sql, params![scope.workspace.id, page.after, page.size]).await
    }

    /// Records something that changed nothing else.
    pub async fn audit(&self, scope: &Scope, action: &str, resource: &str, detail: &str) -> Result<()> {
        self.db.write().await?.commit_as(scope, action, resource, detail).await
    }
}
