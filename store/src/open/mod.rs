//! Opening a database, and bringing its schema up to date.

mod postgres;
mod sqlite;
mod tls;

use sqlx::migrate::Migrator;

use crate::db::{Db, Pools, params};
use crate::{Error, Result, Store};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A database that answers, whatever its schema.
struct Reached {
    /// The file, or the server and database.
    name: String,
    db: Db,
}

fn cannot_open(name: &str, cause: impl ToString) -> Error {
    Error::Open { name: name.into(), cause: cause.to_string() }
}

impl Store {
    /// Opens a SQLite file (a path, or `sqlite://path`) or a `postgres://` database, and migrates it.
    /// A SQLite file is made if it is missing. A schema that is up to date is only read.
    pub async fn open(url: &str) -> Result<Self> {
        let Reached { name, db } = match url.split_once("://") {
            Some(("postgres" | "postgresql", _)) => postgres::reach(url).await?,
            Some(("sqlite", path)) => sqlite::reach(path).await?,
            None if !url.contains("password=") => sqlite::reach(url.strip_prefix("sqlite:").unwrap_or(url)).await?,
            _ => return Err(cannot_open("that was given", "it must be a file's path, sqlite://PATH or postgres://…")),
        };
        update(&db).await.map_err(|error| match error {
            Error::Database(cause) => cannot_open(&name, cause),
            other => cannot_open(&name, other),
        })?;
        crate::runs::start_counters();
        Ok(Self { db, consumers: Default::default(), changed: tokio::sync::broadcast::Sender::new(1024) })
    }

    /// Closes every connection. The last to close a SQLite file folds its log back into it.
    pub async fn close(&self) {
        match &self.db.pools {
            Pools::Sqlite { writer, readers } => {
                readers.close().await;
                writer.close().await;
            }
            Pools::Postgres(pool) => pool.close().await,
        }
    }
}

/// The migrations that a database has had, each with its checksum, and the release that last opened it.
async fn history(db: &Db) -> Result<(Vec<(i64, Vec<u8>)>, Option<String>)> {
    let mut tx = db.read().await?;
    let sql = match tx.is_postgres() {
        true => "SELECT COUNT(to_regclass($1))",
        false => "SELECT COUNT(*) FROM sqlite_schema WHERE name = $1",
    };
    let (mut applied, mut release) = (Vec::new(), None);
    if tx.integer(sql, params!["_sqlx_migrations"]).await? > Some(0) {
        applied = tx.all("SELECT version, checksum FROM _sqlx_migrations WHERE success ORDER BY version", &[]).await?;
    }
    if !applied.is_empty() {
        release = tx.optional("SELECT value FROM settings WHERE name = 'release'", &[]).await?.map(|(name,)| name);
    }
    Ok((applied, release))
}

async fn update(db: &Db) -> Result<()> {
    let known: &Migrator = match db.pools {
        Pools::Sqlite { .. } => &headroom_migrations::SQLITE,
        Pools::Postgres(_) => &headroom_migrations::POSTGRES,
    };
    let (applied, release) = history(db).await?;
    if let Some((migration, _)) = applied.iter().find(|(version, _)| !known.version_exists(*version)) {
        let release = release.map_or("a newer release".into(), |release| format!("Headroom {release}"));
        return Err(Error::Refused(format!(
            "it was last opened by {release} and has migration {migration}, which this release ({RELEASE}) does not know: upgrade Headroom"
        )));
    }
    if !known.iter().map(|one| (one.version, one.checksum.to_vec())).eq(applied) {
        match &db.pools {
            Pools::Sqlite { writer, .. } => sqlite::migrate(writer).await?,
            Pools::Postgres(pool) => postgres::migrate(pool).await?,
        }
    }
    if release.as_deref() == Some(RELEASE) {
        return Ok(());
    }
    // For an older release to quote.
    let mut tx = db.write().await?;
    let sql = "INSERT INTO settings (name, value) VALUES ('release', $1) ON CONFLICT (name) DO UPDATE SET value = $1";
    tx.run(sql, params![RELEASE]).await?;
    tx.commit().await
}
