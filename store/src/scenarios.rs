//! Scenarios: named run specs that people edit, guarded by etags.

use crate::db::{Tx, params};
use crate::{Error, Page, Pins, Result, Scope, Store, now_ms};

/// What people edit in a scenario.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct ScenarioContent {
    /// For people.
    pub description: String,
    /// What a run of it computes.
    pub spec: Vec<u8>,
    /// From what.
    #[sqlx(flatten)]
    pub pins: Pins,
}

/// What else a scenario may have.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ScenarioExtras {
    /// Whether its runs take the newest revisions. `None` leaves that as it is.
    pub follow_latest: Option<bool>,
    /// The revision of the tariff tables that it uses.
    pub tariff_tables_revision_id: Option<i64>,
}

/// A stored scenario.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct Scenario {
    /// Its key.
    pub id: i64,
    /// Its id in names.
    pub name: String,
    /// What people edit.
    #[sqlx(flatten)]
    pub content: ScenarioContent,
    /// New with every change.
    pub etag: String,
    /// When it was made.
    pub create_ms: i64,
    /// When it last changed.
    pub update_ms: i64,
}

fn path(name: &str) -> String {
    format!("scenarios/{name}")
}

impl Tx {
    /// Takes a scenario's row, if it still has this etag.
    async fn lock_scenario(&mut self, scope: &Scope, name: &str, etag: Option<&str>) -> Result<Scenario> {
        let sql = "UPDATE scenarios SET etag = etag WHERE workspace_id = $1 AND name = $2 RETURNING *";
        match self.optional::<Scenario>(sql, params![scope.workspace.id, name]).await? {
            Some(scenario) if etag.is_some_and(|etag| etag != scenario.etag) => {
                Err(Error::Stale(scope.name(path(name))))
            }
            found => found.ok_or_else(|| Error::NotFound(scope.name(path(name)))),
        }
    }
}

impl Store {
    /// Makes a scenario, or with `etag` replaces the one that has it.
    pub async fn save_scenario(
        &self,
        scope: &Scope,
        name: &str,
        etag: Option<&str>,
        content: &ScenarioContent,
    ) -> Result<Scenario> {
        self.save_scenario_with(scope, name, etag, content, ScenarioExtras::default()).await
    }

    /// The same, for a scenario with more to it.
    pub async fn save_scenario_with(
        &self,
        scope: &Scope,
        name: &str,
        etag: Option<&str>,
        content: &ScenarioContent,
        extras: ScenarioExtras,
    ) -> Result<Scenario> {
        let mut tx = self.db.write().await?;
        let (action, sql) = if etag.is_some() {
            tx.lock_scenario(scope, name, etag).await?;
            let sql = "UPDATE scenarios SET description = $3, spec = $4, network_revision_id = $5, profiles_revision_id = $6, etag = $7, update_ms = $8,
                           follow_latest = COALESCE($9, follow_latest), tariff_tables_revision_id = $10
                       WHERE workspace_id = $1 AND name = $2 RETURNING *";
            ("update", sql)
        } else {
            let sql = "INSERT INTO scenarios (workspace_id, name, description, spec, network_revision_id, profiles_revision_id, etag, create_ms, update_ms, follow_latest,
                           tariff_tables_revision_id)
                       VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $8, COALESCE($9, 0), $10) ON CONFLICT DO NOTHING RETURNING *";
            ("create", sql)
        };
        let (new_etag, pins) = (ulid::Ulid::generate().to_string(), content.pins);
        let values = params![
            scope.workspace.id,
            name,
            &content.description,
            &content.spec[..],
            pins.network_revision_id,
            pins.profiles_revision_id,
            &new_etag,
            now_ms(),
            extras.follow_latest.map(i64::from),
            extras.tariff_tables_revision_id
        ];
        let scenario = tx.optional(sql, values).await?.ok_or_else(|| Error::Exists(scope.name(path(name))))?;
        tx.commit_as(scope, action, &path(name), &new_etag).await?;
        Ok(scenario)
    }

    /// The scenario of this name.
    pub async fn scenario(&self, scope: &Scope, name: &str) -> Result<Scenario> {
        let sql = "SELECT * FROM scenarios WHERE workspace_id = $1 AND name = $2";
        let found = self.db.read().await?.optional(sql, params![scope.workspace.id, name]).await?;
        found.ok_or_else(|| Error::NotFound(scope.name(path(name))))
    }

    /// Whether a scenario's runs take the newest revisions.
    pub async fn follows_latest(&self, scenario: &Scenario) -> Result<bool> {
        let sql = "SELECT follow_latest FROM scenarios WHERE id = $1";
        Ok(self.db.read().await?.integer(sql, params![scenario.id]).await? == Some(1))
    }

    /// Scenarios, oldest first.
    pub async fn scenarios(&self, scope: &Scope, page: Page) -> Result<Vec<Scenario>> {
        let sql = "SELECT * FROM scenarios WHERE workspace_id = $1 AND id > $2 ORDER BY id LIMIT $3";
        self.db.read().await?.all(sql, params![scope.workspace.id, page.after, page.size]).await
    }

    /// Deletes a scenario that no schedule uses. Its runs keep their own copy of it.
    pub async fn delete_scenario(&self, scope: &Scope, name: &str, etag: Option<&str>) -> Result<()> {
        let mut tx = self.db.write().await?;
        let id = tx.lock_scenario(scope, name, etag).await?.id;
        if let Some((schedule,)) =
            tx.optional::<(String,)>("SELECT name FROM schedules WHERE scenario_id = $1 LIMIT 1", params![id]).await?
        {
            return Err(Error::Refused(format!("{} is used by the schedule {schedule}", scope.name(path(name)))));
        }
        tx.run("DELETE FROM scenarios WHERE id = $1", params![id]).await?;
        tx.commit_as(scope, "delete", &path(name), "").await
    }
}
