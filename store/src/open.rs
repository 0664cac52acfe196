//! Opening a database, and bringing its schema up to date.

use std::str::FromStr;
use std::time::Duration;

use sqlx::migrate::MigrateError;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, PgConnection};

use crate::db::{Db, Pools, params};
use crate::{Error, Result, Store};

const RELEASE: &str = env!("CARGO_PKG_VERSION");
const SQLITE_WAIT: Duration = Duration::from_secs(60);
const POSTGRES_WAIT: Duration = Duration::from_secs(10);
const POSTGRES_CONNECTIONS: u32 = 10;

impl Store {
    /// Opens a SQLite file (a path, or `sqlite://path`) or a `postgres://` database, and migrates it.
    /// A SQLite file is made if it is missing.
    pub async fn open(url: &str) -> Result<Self> {
        let (name, db, migrated) = match url.split_once("://") {
            Some(("postgres" | "postgresql", _)) => open_postgres(url).await?,
            Some(("sqlite", path)) => open_sqlite(path).await?,
            None if !url.contains("password=") => open_sqlite(url.strip_prefix("sqlite:").unwrap_or(url)).await?,
            _ => return Err(cannot_open("that was given", "it must be a file's path, sqlite://PATH or postgres://…")),
        };
        match migrated {
            Ok(()) => note_release(&db).await?,
            Err(MigrateError::VersionMissing(version)) => return Err(cannot_open(&name, too_new(&db, version).await?)),
            Err(error) => return Err(cannot_open(&name, error)),
        }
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

type Opened = (String, Db, std::result::Result<(), MigrateError>);

fn cannot_open(name: &str, cause: impl ToString) -> Error {
    Error::Open { name: name.into(), cause: cause.to_string() }
}

async fn open_sqlite(path: &str) -> Result<Opened> {
    if path.is_empty() || path.contains(":memory:") {
        return Err(cannot_open(path, "SQLite needs a file"));
    }
    let options = SqliteConnectOptions::new().filename(path).busy_timeout(SQLITE_WAIT).disable_statement_logging();
    let writing = options
        .clone()
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full);
    let pool =
        |size| SqlitePoolOptions::new().max_connections(size).acquire_timeout(SQLITE_WAIT).test_before_acquire(false);
    let mut tries = 0;
    let writer = loop {
        match pool(1).connect_with(writing.clone()).await {
            // Two processes that both turn a new file to WAL do not wait for each other.
            Err(error) if tries < 200 && error.to_string().contains("database is locked") => tries += 1,
            result => break result.map_err(|error| cannot_open(path, error))?,
        }
        tokio::time::sleep(Duration::from_millis(10)).await;
    };
    // SQLite's migrator takes no lock of its own, so one transaction goes round all of it.
    let mut tx = writer.begin_with("BEGIN IMMEDIATE").await.map_err(|error| cannot_open(path, error))?;
    let migrated = headroom_migrations::SQLITE.run_direct(None, &mut *tx, false).await;
    if migrated.is_ok() {
        tx.commit().await?
    } else {
        tx.rollback().await?
    }
    Ok((path.into(), Db::new(Pools::Sqlite { writer, readers: pool(4).connect_lazy_with(options) }), migrated))
}

async fn open_postgres(url: &str) -> Result<Opened> {
    // The parser's own message may quote the URL, password and all.
    let options = PgConnectOptions::from_str(url)
        .map_err(|_| cannot_open("that was given", "its postgres:// URL is not valid"))?;
    let options = options.disable_statement_logging().options([("client_min_messages", "warning")]);
    let name = format!(
        "{} on {}:{}",
        options.get_database().unwrap_or(options.get_username()),
        options.get_host(),
        options.get_port()
    );
    // A connection of its own, since closing it is what frees the migrator's lock after a failure.
    let connecting = tokio::time::timeout(POSTGRES_WAIT, PgConnection::connect_with(&options)).await;
    let mut connection =
        connecting.map_err(|_| cannot_open(&name, "it did not answer"))?.map_err(|error| cannot_open(&name, error))?;
    let migrated = headroom_migrations::POSTGRES.run_direct(None, &mut connection, false).await;
    connection.close().await?;
    let pool = PgPoolOptions::new()
        .max_connections(POSTGRES_CONNECTIONS)
        .acquire_timeout(POSTGRES_WAIT)
        .connect_lazy_with(options);
    Ok((name, Db::new(Pools::Postgres(pool)), migrated))
}

/// Leaves this release's name for an older one to quote.
async fn note_release(db: &Db) -> Result<()> {
    let mut tx = db.write().await?;
    let sql = "INSERT INTO settings (name, value) VALUES ('release', $1)
               ON CONFLICT (name) DO UPDATE SET value = $1 WHERE settings.value <> $1";
    tx.run(sql, params![RELEASE]).await?;
    tx.commit().await
}

async fn too_new(db: &Db, migration: i64) -> Result<String> {
    let release: Option<(String,)> =
        db.read().await?.optional("SELECT value FROM settings WHERE name = 'release'", &[]).await?;
    let release = release.map_or("a newer release".into(), |(release,)| format!("Headroom {release}"));
    Ok(format!(
        "it was last opened by {release} and has migration {migration}, which this release ({RELEASE}) does not know: upgrade Headroom"
    ))
}
