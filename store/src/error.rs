//! Why the store refused or failed.

/// Why the store refused or failed. No message holds a password.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Names what is not there.
    #[error("{0} was not found")]
    NotFound(String),
    /// Names what is already there.
    #[error("{0} already exists")]
    Exists(String),
    /// The state of things does not allow it.
    #[error("{0}")]
    Refused(String),
    /// Someone else changed it first.
    #[error("{0} has changed since it was read: get it again, and repeat the change with its new etag")]
    Stale(String),
    /// A limit was reached, or the disk is full.
    #[error("{0}")]
    Exhausted(String),
    /// The database could not be opened or brought up to date.
    #[error("cannot open the database {name}: {cause}")]
    Open {
        /// The file, or the server and database.
        name: String,
        /// Why.
        cause: String,
    },
    /// The database failed. Trying again may work.
    #[error("the database failed: {0}")]
    Database(String),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        match error.as_database_error() {
            // The checks that give a better message cannot see a change made at the same moment.
            Some(error) if error.is_foreign_key_violation() => {
                Self::Refused("something that this depends on, or that depends on it, changed meanwhile".into())
            }
            _ if lacks_room(&error) => Self::Exhausted(cause(&error)),
            _ => Self::Database(cause(&error)),
        }
    }
}

/// Postgres's `disk_full`, and SQLite's `FULL`. SQLite reports a quota, and a full disk under its index of the log, as
/// `IOERR_WRITE` and `IOERR_SHMSIZE`.
fn lacks_room(error: &sqlx::Error) -> bool {
    let code = error.as_database_error().and_then(|error| error.code());
    code.is_some_and(|code| ["53100", "13", "778", "4874"].contains(&&*code))
}

/// What went wrong, for people.
pub(crate) fn cause(error: &sqlx::Error) -> String {
    match error.as_database_error().filter(|_| lacks_room(error)) {
        Some(error) => format!("the database's disk is full, or refuses writes ({}): free some space", error.message()),
        None if error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code == "42501") => {
            format!("{error} (the role needs SELECT, INSERT, UPDATE and DELETE on all of Headroom's tables)")
        }
        None => error.to_string(),
    }
}

pub(crate) fn of_migration(error: sqlx::migrate::MigrateError) -> Error {
    use sqlx::migrate::MigrateError;
    match error {
        MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) => Error::Database(cause(&error)),
        other => Error::Refused(other.to_string()),
    }
}
