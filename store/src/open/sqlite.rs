//! Reaching a SQLite file.

use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, SqlitePool};

use super::{Reached, cannot_open};
use crate::Result;
use crate::db::{Db, Pools};

const WAIT: Duration = Duration::from_secs(60);

pub(super) async fn reach(path: &str) -> Result<Reached> {
    if path.is_empty() || path.contains(":memory:") {
        return Err(cannot_open(path, "SQLite needs a file"));
    }
    let options = SqliteConnectOptions::new().filename(path).busy_timeout(WAIT).disable_statement_logging();
    let writing = options
        .clone()
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full);
    let pool = |size| SqlitePoolOptions::new().max_connections(size).acquire_timeout(WAIT).test_before_acquire(false);
    let mut tries = 0;
    let writer = loop {
        match pool(1).connect_with(writing.clone()).await {
            // Two processes that both turn a new file to WAL do not wait for each other.
            Err(error) if tries < 200 && error.to_string().contains("database is locked") => tries += 1,
            result => break result.map_err(|error| cannot_open(path, crate::error::cause(&error)))?,
        }
        tokio::time::sleep(Duration::from_millis(10)).await;
    };
    Ok(Reached {
        name: path.into(),
        db: Db::new(Pools::Sqlite { writer, readers: pool(4).connect_lazy_with(options) }),
    })
}

/// SQLite's migrator takes no lock of its own, so one transaction goes round all of it.
pub(super) async fn migrate(writer: &SqlitePool) -> Result<()> {
    let mut tx = writer.begin_with("BEGIN IMMEDIATE").await?;
    headroom_migrations::SQLITE.run_direct(None, &mut *tx, false).await.map_err(crate::error::of_migration)?;
    Ok(tx.commit().await?)
}
