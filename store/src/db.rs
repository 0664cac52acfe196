//! One way to run SQL on either database. Every integer is 64 bits, and parameters are `$1`, `$2`, ….

use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, Database, FromRow, PgPool, Pool, Postgres, Sqlite, SqlitePool, Transaction};

use crate::disk::Disk;
use crate::{Error, Result};

/// Starts a transaction on Postgres, which ends it if this process falls silent or stops reading. Otherwise its locks
/// would last until TCP gave up. Waiting for a lock is cut shorter, so that the same process's other connections do not
/// each inherit it in turn. These are set here, and not on connecting, because a pooler refuses or loses those.
macro_rules! guarded {
    ($begin:literal) => {
        concat!(
            $begin,
            "; SET LOCAL idle_in_transaction_session_timeout = '6s'; SET LOCAL tcp_user_timeout = '6s'",
            "; SET LOCAL lock_timeout = '5s'"
        )
    };
}

/// So a live process waits a minute for its first lock.
const LOCK_WAITS: u32 = 12;
const LOCK_NOT_AVAILABLE: &str = "55P03";

#[derive(Clone)]
pub(crate) enum Pools {
    /// The writer is a single connection, so this process's writes queue instead of colliding.
    Sqlite {
        writer: SqlitePool,
        readers: SqlitePool,
    },
    Postgres(PgPool),
}

#[derive(Clone)]
pub(crate) struct Db {
    pub(crate) pools: Pools,
    pub(crate) disk: Disk,
    /// Whether Postgres may keep statements by name, which halves its work. A pooler may give each transaction another
    /// connection, which has other names.
    pub(crate) names_statements: bool,
}

enum Open {
    Sqlite(Transaction<'static, Sqlite>),
    Postgres(Transaction<'static, Postgres>),
}

pub(crate) struct Tx {
    open: Open,
    /// How often it may yet start again. It can only until a statement has succeeded.
    restarts: u32,
    names_statements: bool,
    disk: Disk,
    /// Each goes up by one if it commits.
    pub(crate) counters: Vec<metrics::Counter>,
}

#[derive(Clone, Copy)]
pub(crate) enum Param<'a> {
    Integer(Option<i64>),
    Text(Option<&'a str>),
    Bytes(&'a [u8]),
}

macro_rules! param_from {
    ($($type:ty => $make:expr),*) => {$(
        impl<'a> From<$type> for Param<'a> {
            fn from(value: $type) -> Self {
                $make(value)
            }
        }
    )*};
}

param_from! {
    i64 => |value| Param::Integer(Some(value)),
    Option<i64> => Param::Integer,
    &'a str => |value| Param::Text(Some(value)),
    &'a String => |value: &'a String| Param::Text(Some(value)),
    Option<&'a str> => Param::Text,
    &'a [u8] => Param::Bytes
}

/// The parameters of a statement.
macro_rules! params {
    ($($value:expr),* $(,)?) => { &[$(crate::db::Param::from($value)),*] };
}
pub(crate) use params;

/// The same code, compiled once for each database, and run again while it is only waiting for its first lock.
macro_rules! on_either {
    ($tx:expr, $query:expr, $params:expr, |$bound:ident, $connection:ident| $run:expr) => {
        loop {
            let result = match &mut $tx.open {
                Open::Sqlite(tx) => on_either!(@ tx, $query, $params, $bound, $connection, $run),
                Open::Postgres(tx) => on_either!(@ tx, $query.persistent($tx.names_statements), $params, $bound, $connection, $run),
            };
            match result {
                Ok(value) => {
                    $tx.restarts = 0;
                    break Ok(value);
                }
                Err(error) => $tx.restart_after(error).await?,
            }
        }
    };
    (@ $tx:ident, $query:expr, $params:expr, $bound:ident, $connection:ident, $run:expr) => {{
        let $bound = $params.iter().fold($query, |query, param| match *param {
            Param::Integer(value) => query.bind(value),
            Param::Text(value) => query.bind(value),
            Param::Bytes(value) => query.bind(value),
        });
        let $connection = &mut **$tx;
        $run
    }};
}

pub(crate) trait Record: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin {}
impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Record for T {}

/// In a task of its own, since a caller that gave up half-way would leave the connection inside a transaction.
async fn begin<D: Database>(pool: &Pool<D>, statement: &'static str) -> Result<Transaction<'static, D>> {
    let pool = pool.clone();
    let begun = tokio::spawn(async move { pool.begin_with(statement).await }).await;
    Ok(begun.map_err(|error| Error::Database(error.to_string()))??)
}

impl Db {
    pub(crate) fn new(pools: Pools) -> Self {
        Self { pools, disk: Disk::default(), names_statements: true }
    }

    /// A transaction that sees one moment.
    pub(crate) async fn read(&self) -> Result<Tx> {
        let open = match &self.pools {
            Pools::Sqlite { readers, .. } => Open::Sqlite(begin(readers, "BEGIN").await?),
            Pools::Postgres(pool) => {
                Open::Postgres(begin(pool, guarded!("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")).await?)
            }
        };
        Ok(self.transaction(open))
    }

    /// On Postgres writers run side by side, so one that must be alone first updates the row that it guards.
    pub(crate) async fn write(&self) -> Result<Tx> {
        let open = match &self.pools {
            Pools::Sqlite { writer, .. } => Open::Sqlite(begin(writer, "BEGIN IMMEDIATE").await?),
            Pools::Postgres(pool) => {
                Open::Postgres(begin(pool, guarded!("BEGIN ISOLATION LEVEL READ COMMITTED")).await?)
            }
        };
        Ok(self.transaction(open))
    }

    fn transaction(&self, open: Open) -> Tx {
        Tx {
            open,
            restarts: LOCK_WAITS,
            names_statements: self.names_statements,
            disk: self.disk.clone(),
            counters: Vec::new(),
        }
    }
}

/// `sql` is always made of this crate's own constants. Users' text goes in `params`.
impl Tx {
    pub(crate) fn is_postgres(&self) -> bool {
        matches!(self.open, Open::Postgres(_))
    }

    /// The database's clock in milliseconds since 1970, as SQL. It stands still during a statement.
    pub(crate) fn now(&self) -> &'static str {
        if self.is_postgres() {
            "CAST(extract(epoch FROM statement_timestamp()) * 1000 AS BIGINT)"
        } else {
            "CAST(unixepoch('subsec') * 1000 AS INTEGER)"
        }
    }

    async fn restart_after(&mut self, error: sqlx::Error) -> Result<()> {
        let was_waiting =
            error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code == LOCK_NOT_AVAILABLE);
        match &mut self.open {
            Open::Postgres(tx) if was_waiting && self.restarts > 0 => {
                self.restarts -= 1;
                Ok(sqlx::raw_sql(guarded!("ROLLBACK AND CHAIN")).execute(&mut **tx).await.map(drop)?)
            }
            _ => Err(self.disk.note(error)),
        }
    }

    /// Returns how many rows it changed.
    pub(crate) async fn run(&mut self, sql: &str, params: &[Param<'_>]) -> Result<u64> {
        on_either!(self, sqlx::query(AssertSqlSafe(sql)), params, |query, connection| {
            query.execute(connection).await.map(|done| done.rows_affected())
        })
    }

    pub(crate) async fn all<T: Record>(&mut self, sql: &str, params: &[Param<'_>]) -> Result<Vec<T>> {
        on_either!(self, sqlx::query_as(AssertSqlSafe(sql)), params, |query, connection| {
            query.fetch_all(connection).await
        })
    }

    pub(crate) async fn optional<T: Record>(&mut self, sql: &str, params: &[Param<'_>]) -> Result<Option<T>> {
        Ok(self.all(sql, params).await?.into_iter().next())
    }

    pub(crate) async fn one<T: Record>(&mut self, sql: &str, params: &[Param<'_>]) -> Result<T> {
        self.optional(sql, params).await?.ok_or(sqlx::Error::RowNotFound.into())
    }

    pub(crate) async fn integer(&mut self, sql: &str, params: &[Param<'_>]) -> Result<Option<i64>> {
        Ok(self.optional(sql, params).await?.map(|(integer,)| integer))
    }

    pub(crate) async fn commit(self) -> Result<()> {
        let committed = match self.open {
            Open::Sqlite(tx) => tx.commit().await,
            Open::Postgres(tx) => tx.commit().await,
        };
        committed.map_err(|error| self.disk.note(error))?;
        self.counters.iter().for_each(|counter| counter.increment(1));
        Ok(())
    }
}
