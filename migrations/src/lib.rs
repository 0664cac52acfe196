//! The database schema, as a crate so that the SQL is packaged and compiled in.
//!
//! The two folders hold the same migrations in two dialects. A released migration is never edited.
//!
//! ```
//! let versions = |migrator: &sqlx::migrate::Migrator| migrator.iter().map(|one| one.version).collect::<Vec<_>>();
//! assert_eq!(versions(&headroom_migrations::SQLITE), versions(&headroom_migrations::POSTGRES));
//! ```

use sqlx::migrate::Migrator;

/// The migrations for SQLite.
pub static SQLITE: Migrator = sqlx_macros::migrate!("./sqlite");
/// The migrations for Postgres.
pub static POSTGRES: Migrator = sqlx_macros::migrate!("./postgres");
