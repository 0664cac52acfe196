//! API tokens, and the members of workspaces. A role is 1 for a viewer, 2 for an analyst, 3 for an admin.

use crate::db::params;
use crate::{Error, Page, Result, Scope, Store, Workspace, now_ms};

const TOKENS: &str = "SELECT t.*, w.name AS workspace FROM tokens t JOIN workspaces w ON w.id = t.workspace_id";

/// An API token, without its secret.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct Token {
    /// Its key in the list.
    pub id: i64,
    /// The only workspace that it opens.
    pub workspace: String,
    /// Its id in names.
    pub name: String,
    /// What it may do.
    pub role: i64,
    /// When it was made.
    pub create_ms: i64,
    /// When it stops working.
    pub expire_ms: i64,
    /// When it was revoked, if it was.
    pub revoke_ms: Option<i64>,
}

/// A user or a group of the company's own sign-in.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct Member {
    /// Its key in the list.
    pub id: i64,
    /// `user:…` or `group:…`.
    pub principal: String,
    /// What they may do.
    pub role: i64,
}

fn role_name(role: i64) -> &'static str {
    ["viewer", "analyst", "admin"].get((role as usize).wrapping_sub(1)).unwrap_or(&"none")
}

impl Store {
    /// Whether a token was ever made.
    pub async fn has_had_tokens(&self) -> Result<bool> {
        Ok(self.db.read().await?.integer("SELECT COUNT(*) FROM settings WHERE name = 'first_token'", &[]).await?
            > Some(0))
    }

    /// Whether a token or a member was ever made. From then on every caller needs credentials.
    pub async fn needs_credentials(&self) -> Result<bool> {
        let sql = "SELECT COUNT(*) FROM settings WHERE name IN ('first_token', 'first_member')";
        Ok(self.db.read().await?.integer(sql, &[]).await? > Some(0))
    }

    /// Stores a token by the hash of its secret.
    pub async fn create_token(
        &self,
        scope: &Scope,
        name: &str,
        sha256: &str,
        role: i64,
        expire_ms: i64,
    ) -> Result<Token> {
        let (mut tx, path) = (self.db.write().await?, format!("tokens/{name}"));
        let sql = "INSERT INTO tokens (workspace_id, name, sha256, role, create_ms, expire_ms) VALUES ($1, $2, $3, $4, $5, $6)
                   ON CONFLICT DO NOTHING RETURNING id";
        let id = tx.integer(sql, params![scope.workspace.id, name, sha256, role, now_ms(), expire_ms]).await?;
        let token = tx
            .optional(&format!("{TOKENS} WHERE t.id = $1"), params![id])
            .await?
            .ok_or_else(|| Error::Exists(scope.name(&path)))?;
        tx.run(
            "INSERT INTO settings (name, value) VALUES ('first_token', $1) ON CONFLICT DO NOTHING",
            params![&scope.name(&path)],
        )
        .await?;
        tx.commit_as(scope, "create", &path, role_name(role)).await?;
        Ok(token)
    }

    /// The token whose secret has this hash, expired and revoked ones too.
    pub async fn token_by_hash(&self, sha256: &str) -> Result<Option<Token>> {
        self.db.read().await?.optional(&format!("{TOKENS} WHERE t.sha256 = $1"), params![sha256]).await
    }

    /// A workspace's tokens, oldest first.
    pub async fn tokens(&self, scope: &Scope, page: Page) -> Result<Vec<Token>> {
        let sql = format!("{TOKENS} WHERE w.id = $1 AND t.id > $2 ORDER BY t.id LIMIT $3");
        self.db.read().await?.all(&sql, params![scope.workspace.id, page.after, page.size]).await
    }

    /// Stops a token from working. It stays listed, so that its name in the audit log means one thing.
    pub async fn revoke_token(&self, scope: &Scope, name: &str) -> Result<Token> {
        let (mut tx, path) = (self.db.write().await?, format!("tokens/{name}"));
        let sql =
            "UPDATE tokens SET revoke_ms = COALESCE(revoke_ms, $3) WHERE workspace_id = $1 AND name = $2 RETURNING id";
        let id = tx.integer(sql, params![scope.workspace.id, name, now_ms()]).await?;
        let token = tx
            .optional(&format!("{TOKENS} WHERE t.id = $1"), params![id])
            .await?
            .ok_or_else(|| Error::NotFound(scope.name(&path)))?;
        tx.commit_as(scope, "revoke", &path, "").await?;
        Ok(token)
    }

    /// Gives a principal a role, or with `None` takes it away.
    pub async fn set_member(&self, scope: &Scope, principal: &str, role: Option<i64>) -> Result<()> {
        let mut tx = self.db.write().await?;
        let changed = match role {
            Some(role) => {
                let sql = "INSERT INTO members (workspace_id, principal, role) VALUES ($1, $2, $3)
                           ON CONFLICT (principal, workspace_id) DO UPDATE SET role = $3";
                tx.run(sql, params![scope.workspace.id, principal, role]).await?
            }
            None => {
                tx.run(
                    "DELETE FROM members WHERE workspace_id = $1 AND principal = $2",
                    params![scope.workspace.id, principal],
                )
                .await?
            }
        };
        if changed == 0 {
            return Err(Error::NotFound(format!("the member {principal:?}")));
        }
        let sql = "INSERT INTO settings (name, value) VALUES ('first_member', $1) ON CONFLICT DO NOTHING";
        tx.run(sql, params![principal]).await?;
        tx.commit_as(scope, "set_member", "", &format!("{principal}: {}", role_name(role.unwrap_or(0)))).await
    }

    /// A workspace's members, oldest first.
    pub async fn members(&self, scope: &Scope, page: Page) -> Result<Vec<Member>> {
        let sql = "SELECT * FROM members WHERE workspace_id = $1 AND id > $2 ORDER BY id LIMIT $3";
        self.db.read().await?.all(sql, params![scope.workspace.id, page.after, page.size]).await
    }

    /// Each role that any of these principals has, with its workspace.
    pub async fn memberships(&self, principals: &[String]) -> Result<Vec<(Workspace, i64)>> {
        let (mut tx, mut found) = (self.db.read().await?, Vec::new());
        let places: Vec<_> = (1..=principals.len()).map(|place| format!("${place}")).collect();
        let sql = format!(
            "SELECT w.id, w.name, w.create_ms, m.role FROM members m JOIN workspaces w ON w.id = m.workspace_id WHERE m.principal IN ({})",
            places.join(", ")
        );
        for (id, name, create_ms, role) in tx.all(&sql, &principals.iter().map(Into::into).collect::<Vec<_>>()).await? {
            found.push((Workspace { id, name, create_ms }, role));
        }
        Ok(found)
    }
}
