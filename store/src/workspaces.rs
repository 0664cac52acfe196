//! Workspaces, which hold everything else.

use crate::db::params;
use crate::{Error, Page, Result, Scope, Store, now_ms};

/// A workspace.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct Workspace {
    /// Its key.
    pub id: i64,
    /// Its id in names.
    pub name: String,
    /// When it was made.
    pub create_ms: i64,
}

impl Scope {
    /// The full name of something in the workspace.
    pub fn name(&self, path: impl std::fmt::Display) -> String {
        format!("workspaces/{}/{path}", self.workspace.name)
    }
}

impl Store {
    /// The workspace of this name.
    pub async fn workspace(&self, name: &str) -> Result<Option<Workspace>> {
        self.db.read().await?.optional("SELECT * FROM workspaces WHERE name = $1", params![name]).await
    }

    /// All workspaces, oldest first.
    pub async fn workspaces(&self, page: Page) -> Result<Vec<Workspace>> {
        self.db
            .read()
            .await?
            .all("SELECT * FROM workspaces WHERE id > $1 ORDER BY id LIMIT $2", params![page.after, page.size])
            .await
    }

    /// Makes an empty workspace.
    pub async fn create_workspace(&self, name: &str, actor: &str) -> Result<Workspace> {
        let mut tx = self.db.write().await?;
        let sql = "INSERT INTO workspaces (name, create_ms) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING *";
        let workspace = tx
            .optional(sql, params![name, now_ms()])
            .await?
            .ok_or_else(|| Error::Exists(format!("workspaces/{name}")))?;
        let scope = Scope { workspace, actor: actor.into() };
        tx.commit_as(&scope, "create", "", "").await?;
        Ok(scope.workspace)
    }

    /// Deletes a workspace that has no networks, profiles or tariff tables, and so no runs or scenarios either.
    pub async fn delete_workspace(&self, scope: &Scope) -> Result<()> {
        let (mut tx, id) = (self.db.write().await?, scope.workspace.id);
        let sql = "SELECT kind, name FROM datasets d WHERE workspace_id = $1 AND EXISTS (SELECT 1 FROM revisions WHERE dataset_id = d.id) LIMIT 1";
        if let Some((kind, name)) = tx.optional::<(String, String)>(sql, params![id]).await? {
            return Err(Error::Refused(format!("the workspace still holds {}", scope.name(format!("{kind}/{name}")))));
        }
        tx.run("DELETE FROM workspaces WHERE id = $1", params![id]).await?;
        tx.commit_as(scope, "delete", "", &scope.workspace.name).await
    }
}
