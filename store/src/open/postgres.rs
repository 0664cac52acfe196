//! Reaching a Postgres database, perhaps through a pooler, and perhaps as a role that owns nothing.

use std::time::Duration;

use sqlx::migrate::Migrator;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgConnection, PgPool};

use super::{Reached, cannot_open};
use crate::db::{Db, Pools};
use crate::{Error, Result};

const WAIT: Duration = Duration::from_secs(10);
const CONNECTIONS: u32 = 10;
/// The pool uses its connections in turn, so none ever looks idle. This gives back those that a busy spell opened.
const CONNECTION_LIFE: Duration = Duration::from_secs(20);

/// Whether a setting that is sent on connecting reaches Postgres. A pooler drops one that it does not know, or refuses it.
async fn is_direct(options: &PgConnectOptions) -> sqlx::Result<bool> {
    let mut connection = match PgConnection::connect_with(&options.clone().options([("headroom.direct", "on")])).await {
        // A wrong password is not tried twice.
        Err(sqlx::Error::Database(refusal)) if refusal.code().is_none_or(|code| !code.starts_with("28")) => {
            PgConnection::connect_with(options).await?
        }
        connection => connection?,
    };
    let found = sqlx::raw_sql("SELECT 1 WHERE current_setting('headroom.direct', true) = 'on'")
        .fetch_all(&mut connection)
        .await?;
    connection.close().await.map(|()| !found.is_empty())
}

pub(super) async fn reach(url: &str) -> Result<Reached> {
    // The parser's own message may quote the URL, password and all.
    let parsed = url.parse().ok().and_then(|url| Some((PgConnectOptions::from_url(&url).ok()?, url)));
    let (options, url) = parsed.ok_or_else(|| cannot_open("that was given", "its postgres:// URL is not valid"))?;
    let database = options.get_database().unwrap_or(options.get_username());
    let name = format!("{database} on {}:{}", options.get_host(), options.get_port());
    let options = super::tls::checked(options, &url).map_err(|cause| cannot_open(&name, cause))?;
    // PgBouncer refuses a setting that it does not know.
    let options = options.disable_statement_logging().extra_float_digits(None);
    // A pool would hide the cause behind its own time-out.
    let answer = tokio::time::timeout(WAIT, is_direct(&options)).await;
    let answer = answer.map_err(|_| cannot_open(&name, "it did not answer, or its pooler has no connection free"))?;
    let names_statements = answer.map_err(|error| cannot_open(&name, super::tls::explained(error.to_string())))?;
    let pool = PgPoolOptions::new()
        .max_connections(CONNECTIONS)
        .acquire_timeout(WAIT)
        .max_lifetime(CONNECTION_LIFE)
        .connect_lazy_with(options);
    Ok(Reached { name, db: Db { names_statements, ..Db::new(Pools::Postgres(pool)) } })
}

/// All in one transaction, since a pooler keeps a lock or a named statement no longer than that.
pub(super) async fn migrate(pool: &PgPool) -> Result<()> {
    let mut connection = pool.acquire().await?.detach();
    let begin = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL client_min_messages = warning;
                 SET LOCAL idle_in_transaction_session_timeout = '6s';
                 SELECT pg_advisory_xact_lock(hashtext('headroom migrations')); DEALLOCATE ALL";
    let mut tx = connection.begin_with(begin).await?;
    let mut migrator = Migrator::with_migrations(headroom_migrations::POSTGRES.iter().cloned().collect());
    migrator.set_locking(false).run_direct(None, &mut *tx, false).await.map_err(|error| {
        match crate::error::of_migration(error) {
            Error::Database(cause) => Error::Database(format!(
                "its schema must be made or brought up to date, and that failed: {cause}. If this role may not do it, run \
                 `headroom migrate` once as one that may"
            )),
            other => other,
        }
    })?;
    tx.commit().await?;
    Ok(connection.close().await?)
}
