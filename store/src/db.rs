//! One way to run SQL on either database. Every integer is 64 bits, and parameters are `$1`, `$2`, ….

use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, FromRow, PgPool, Postgres, Sqlite, SqlitePool, Transaction};

use crate::Result;

#[derive(Clone)]
pub(crate) enum Db {
    /// The writer is a single connection, so this process's writes queue instead of colliding.
    Sqlite {
        writer: SqlitePool,
        readers: SqlitePool,
    },
    Postgres(PgPool),
}

pub(crate) enum Tx {
    Sqlite(Transaction<'static, Sqlite>),
    Postgres(Transaction<'static, Postgres>),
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

/// The same code, compiled once for each database.
macro_rules! on_either {
    ($tx:expr, $query:expr, $params:expr, |$bound:ident, $connection:ident| $run:expr) => {
        match $tx {
            Tx::Sqlite(tx) => on_either!(@ tx, $query, $params, $bound, $connection, $run),
            Tx::Postgres(tx) => on_either!(@ tx, $query, $params, $bound, $connection, $run),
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

impl Db {
    /// A transaction that sees one moment.
    pub(crate) async fn read(&self) -> Result<Tx> {
        Ok(match self {
            Self::Sqlite { readers, .. } => Tx::Sqlite(readers.begin().await?),
            Self::Postgres(pool) => {
                Tx::Postgres(pool.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?)
            }
        })
    }

    /// On Postgres writers run side by side, so one that must be alone first updates the row that it guards.
    pub(crate) async fn write(&self) -> Result<Tx> {
        Ok(match self {
            Self::Sqlite { writer, .. } => Tx::Sqlite(writer.begin_with("BEGIN IMMEDIATE").await?),
            Self::Postgres(pool) => Tx::Postgres(pool.begin().await?),
        })
    }
}

/// `sql` is always made of this crate's own constants. Users' text goes in `params`.
impl Tx {
    pub(crate) fn is_postgres(&self) -> bool {
        matches!(self, Self::Postgres(_))
    }

    /// The database's clock in milliseconds since 1970, as SQL. It stands still during a statement.
    pub(crate) fn now(&self) -> &'static str {
        if self.is_postgres() {
            "CAST(extract(epoch FROM statement_timestamp()) * 1000 AS BIGINT)"
        } else {
            "CAST(unixepoch('subsec') * 1000 AS INTEGER)"
        }
    }

    /// Returns how many rows it changed.
    pub(crate) async fn run(&mut self, sql: &str, params: &[Param<'_>]) -> Result<u64> {
        Ok(on_either!(self, sqlx::query(AssertSqlSafe(sql)), params, |query, connection| {
            query.execute(connection).await?.rows_affected()
        }))
    }

    pub(crate) async fn all<T: Record>(&mut self, sql: &str, params: &[Param<'_>]) -> Result<Vec<T>> {
        Ok(on_either!(self, sqlx::query_as(AssertSqlSafe(sql)), params, |query, connection| query
            .fetch_all(connection)
            .await?))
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
        match self {
            Self::Sqlite(tx) => Ok(tx.commit().await?),
            Self::Postgres(tx) => Ok(tx.commit().await?),
        }
    }
}
