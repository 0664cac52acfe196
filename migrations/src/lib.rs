//! The database schema, as a crate so that the SQL is packaged and compiled in.
//!
//! The two folders hold the same migrations in two dialects. A released migration is never edited.

use sqlx::migrate::Migrator;

/// The migrations for SQLite.
pub static SQLITE: Migrator = sqlx::migrate!("./sqlite");
/// The migrations for Postgres.
pub static POSTGRES: Migrator = sqlx::migrate!("./postgres");
