//! Networks, profile sets and tariff tables: named series of revisions that never change.

use crate::db::{Tx, params};
use crate::{Error, Page, Result, Scope, Store, now_ms};

const PART_BYTES: usize = 4 << 20;
const REVISIONS: &str = "SELECT r.*, d.name AS dataset FROM revisions r JOIN datasets d ON d.id = r.dataset_id";
const IS_LATEST: &str = "r.number = (SELECT MAX(number) FROM revisions WHERE dataset_id = d.id)";

/// What a dataset holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DatasetKind {
    /// A network.
    Network,
    /// Load and generation profiles.
    Profiles,
    /// What GB site tariffs are made from.
    TariffTables,
}

impl DatasetKind {
    /// Its collection in names.
    pub fn collection(self) -> &'static str {
        match self {
            Self::Network => "networks",
            Self::Profiles => "profiles",
            Self::TariffTables => "tariffTables",
        }
    }

    /// The path of a dataset, or of one revision, in its workspace.
    pub fn path(self, name: &str, number: Option<i64>) -> String {
        format!("{}/{name}{}", self.collection(), number.map_or(String::new(), |number| format!("/revisions/{number}")))
    }
}

/// The first two of [`DatasetKind`]. It serves wherever that does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A network.
    Network,
    /// Load and generation profiles.
    Profiles,
}

impl From<Kind> for DatasetKind {
    fn from(kind: Kind) -> Self {
        if kind == Kind::Network { Self::Network } else { Self::Profiles }
    }
}

impl Kind {
    /// As [`DatasetKind::collection`].
    pub fn collection(self) -> &'static str {
        DatasetKind::from(self).collection()
    }

    /// As [`DatasetKind::path`].
    pub fn path(self, name: &str, number: Option<i64>) -> String {
        DatasetKind::from(self).path(name, number)
    }
}

/// A revision, without its content.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct Revision {
    /// Its key.
    pub id: i64,
    /// Its dataset's key.
    pub dataset_id: i64,
    /// Its dataset's id in names.
    pub dataset: String,
    /// From 1.
    pub number: i64,
    /// The hash of its content.
    pub sha256: String,
    /// What lists say of it.
    pub summary: Vec<u8>,
    /// When it was stored.
    pub create_ms: i64,
}

/// A revision to store.
pub struct NewRevision<'a> {
    /// The hash of `content`.
    pub sha256: &'a str,
    /// What lists will say of it.
    pub summary: &'a [u8],
    /// The whole of it.
    pub content: &'a [u8],
}

impl Tx {
    async fn revision(
        &mut self,
        scope: &Scope,
        kind: DatasetKind,
        name: &str,
        number: Option<i64>,
    ) -> Result<Option<Revision>> {
        let sql = format!(
            "{REVISIONS} WHERE d.workspace_id = $1 AND d.kind = $2 AND d.name = $3 AND r.number = COALESCE($4, r.number)
             ORDER BY r.number DESC LIMIT 1"
        );
        self.optional(&sql, params![scope.workspace.id, kind.collection(), name, number]).await
    }
}

impl Store {
    /// Adds a revision, unless the latest has the same content, which is then returned.
    pub async fn add_revision(
        &self,
        scope: &Scope,
        kind: impl Into<DatasetKind>,
        name: &str,
        new: NewRevision<'_>,
    ) -> Result<Revision> {
        let kind = kind.into();
        let mut tx = self.db.write().await?;
        let sql = "INSERT INTO datasets (workspace_id, kind, name, last_number) VALUES ($1, $2, $3, 1)
                   ON CONFLICT (workspace_id, kind, name) DO UPDATE SET last_number = datasets.last_number + 1
                   RETURNING id, last_number";
        let (dataset_id, number): (i64, i64) =
            tx.one(sql, params![scope.workspace.id, kind.collection(), name]).await?;
        if let Some(latest) = tx.revision(scope, kind, name, None).await?.filter(|latest| latest.sha256 == new.sha256) {
            return Ok(latest);
        }
        let (sql, create_ms) = (
            "INSERT INTO revisions (dataset_id, number, sha256, summary, create_ms) VALUES ($1, $2, $3, $4, $5) RETURNING id",
            now_ms(),
        );
        let (id,): (i64,) = tx.one(sql, params![dataset_id, number, new.sha256, new.summary, create_ms]).await?;
        for (part, content) in (0..).zip(new.content.chunks(PART_BYTES)) {
            tx.run(
                "INSERT INTO revision_parts (revision_id, part, content) VALUES ($1, $2, $3)",
                params![id, part, content],
            )
            .await?;
        }
        tx.commit_as(scope, "upload", &kind.path(name, Some(number)), new.sha256).await?;
        Ok(Revision {
            id,
            dataset_id,
            dataset: name.into(),
            number,
            sha256: new.sha256.into(),
            summary: new.summary.into(),
            create_ms,
        })
    }

    /// One revision, or with no number the latest.
    pub async fn revision(
        &self,
        scope: &Scope,
        kind: impl Into<DatasetKind>,
        name: &str,
        number: Option<i64>,
    ) -> Result<Revision> {
        let kind = kind.into();
        let found = self.db.read().await?.revision(scope, kind, name, number).await?;
        found.ok_or_else(|| Error::NotFound(scope.name(kind.path(name, number))))
    }

    /// A revision's content.
    pub async fn content(&self, revision_id: i64) -> Result<Vec<u8>> {
        let (mut tx, mut content) = (self.db.read().await?, Vec::new());
        for part in 0.. {
            let sql = "SELECT content FROM revision_parts WHERE revision_id = $1 AND part = $2";
            let Some((bytes,)) = tx.optional::<(Vec<u8>,)>(sql, params![revision_id, part]).await? else { break };
            content.extend(bytes);
        }
        if content.is_empty() { Err(Error::NotFound("the revision's content".into())) } else { Ok(content) }
    }

    /// The content that has this hash.
    pub async fn content_by_hash(&self, sha256: &str) -> Result<Vec<u8>> {
        let id = self
            .db
            .read()
            .await?
            .integer("SELECT id FROM revisions WHERE sha256 = $1 LIMIT 1", params![sha256])
            .await?;
        self.content(id.ok_or_else(|| Error::NotFound("the revision's content".into()))?).await
    }

    /// The latest revision of each dataset, by `dataset_id`.
    pub async fn datasets(&self, scope: &Scope, kind: impl Into<DatasetKind>, page: Page) -> Result<Vec<Revision>> {
        let kind = kind.into();
        let sql = format!(
            "{REVISIONS} WHERE d.workspace_id = $1 AND d.kind = $2 AND d.id > $3 AND {IS_LATEST} ORDER BY d.id LIMIT $4"
        );
        self.db.read().await?.all(&sql, params![scope.workspace.id, kind.collection(), page.after, page.size]).await
    }

    /// A dataset's revisions, by `number`.
    pub async fn revisions(
        &self,
        scope: &Scope,
        kind: impl Into<DatasetKind>,
        name: &str,
        page: Page,
    ) -> Result<Vec<Revision>> {
        let kind = kind.into();
        let latest = self.revision(scope, kind, name, None).await?;
        let sql = format!("{REVISIONS} WHERE d.id = $1 AND r.number > $2 ORDER BY r.number LIMIT $3");
        self.db.read().await?.all(&sql, params![latest.dataset_id, page.after, page.size]).await
    }

    /// Every revision of every dataset of a kind, oldest first.
    pub async fn all_revisions(&self, scope: &Scope, kind: impl Into<DatasetKind>) -> Result<Vec<Revision>> {
        let kind = kind.into();
        let sql = format!("{REVISIONS} WHERE d.workspace_id = $1 AND d.kind = $2 ORDER BY r.id");
        self.db.read().await?.all(&sql, params![scope.workspace.id, kind.collection()]).await
    }

    /// Deletes one revision, or with no number all, unless a run or a scenario uses any.
    pub async fn delete_revisions(
        &self,
        scope: &Scope,
        kind: impl Into<DatasetKind>,
        name: &str,
        number: Option<i64>,
    ) -> Result<()> {
        let kind = kind.into();
        let (mut tx, path) = (self.db.write().await?, kind.path(name, number));
        let found = tx.revision(scope, kind, name, number).await?.ok_or_else(|| Error::NotFound(scope.name(&path)))?;
        let (chosen, params) = ("dataset_id = $1 AND number = COALESCE($2, number)", params![found.dataset_id, number]);
        let column = match kind {
            DatasetKind::Network => "network_revision_id",
            DatasetKind::Profiles => "profiles_revision_id",
            DatasetKind::TariffTables => "tariff_tables_revision_id",
        };
        let pins = format!("{column} IN (SELECT id FROM revisions WHERE {chosen})");
        // Nobody can see such a run to delete it.
        tx.run(&format!("DELETE FROM runs WHERE transient = 1 AND {pins}"), params).await?;
        for (table, id) in [("runs", "number"), ("scenarios", "name")] {
            let sql = format!("SELECT CAST(u.{id} AS TEXT) FROM {table} u WHERE {pins} LIMIT 1");
            if let Some((user,)) = tx.optional::<(String,)>(&sql, params).await? {
                return Err(Error::Refused(format!(
                    "{} is used by {}",
                    scope.name(&path),
                    scope.name(format!("{table}/{user}"))
                )));
            }
        }
        tx.run(&format!("DELETE FROM revisions WHERE {chosen}"), params).await?;
        tx.commit_as(scope, "delete", &path, "").await
    }
}
