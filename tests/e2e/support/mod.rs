//! What the tests share. Nothing here sends traffic beyond loopback.

mod client;
pub(crate) mod faulty;
mod postgres;
mod process;
mod proxies;

use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub(crate) use client::*;
pub(crate) use postgres::Postgres;
pub(crate) use process::*;
pub(crate) use proxies::{Proxy, find_program};

/// Only a hung test waits this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) fn in_repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn example(name: &str) -> String {
    in_repository(&format!("examples/{name}"))
}

/// Says that a test was skipped, past the harness's capture. CI sets the variable, which makes it a failure.
pub(crate) fn skip<T>(required_by: &str, why: &str) -> Option<T> {
    assert!(std::env::var_os(required_by).is_none(), "{why}, and {required_by} is set");
    let _ = writeln!(std::io::stderr(), "SKIPPED {}: {why}", std::thread::current().name().unwrap_or("a test"));
    None
}

/// Other people's data, which is kept beside the checkout.
pub(crate) fn shared(path: &str) -> Option<String> {
    let path = in_repository(&format!("../shared/{path}"));
    if Path::new(&path).exists() { Some(path) } else { skip("HEADROOM_TEST_NEEDS_SHARED", "there is no ../shared") }
}

/// Where other people's data or programs are installed, which CI says in a variable.
pub(crate) fn installed(variable: &str) -> Option<String> {
    std::env::var(variable).ok().or_else(|| skip("HEADROOM_TEST_NEEDS_SHARED", &format!("{variable} is not set")))
}

/// A database for one test.
pub(crate) enum Database {
    Sqlite(tempfile::TempDir),
    Postgres(Postgres),
}

impl Database {
    pub(crate) fn sqlite() -> Self {
        Self::Sqlite(tempfile::tempdir().unwrap())
    }

    pub(crate) fn url(&self) -> String {
        match self {
            Self::Sqlite(folder) => folder.path().join("test.db").display().to_string(),
            Self::Postgres(cluster) => cluster.url(),
        }
    }

    /// Runs SQL behind the product's back.
    pub(crate) async fn execute(&self, sql: &'static str) {
        use sqlx::Connection;
        match self {
            Self::Sqlite(_) => drop(
                sqlx::raw_sql(sql)
                    .execute(&mut sqlx::SqliteConnection::connect(&self.url()).await.unwrap())
                    .await
                    .unwrap(),
            ),
            Self::Postgres(_) => drop(
                sqlx::raw_sql(sql).execute(&mut sqlx::PgConnection::connect(&self.url()).await.unwrap()).await.unwrap(),
            ),
        }
    }
}

/// Makes a test on SQLite and a test on Postgres of each `async fn(&Database)`.
macro_rules! on_both_databases {
    ($($test:ident),* $(,)?) => {
        mod sqlite {$(
            #[tokio::test(flavor = "multi_thread")]
            async fn $test() {
                super::$test(&crate::support::Database::sqlite()).await;
            }
        )*}

        mod postgres {$(
            #[tokio::test(flavor = "multi_thread")]
            async fn $test() {
                let Some(cluster) = crate::support::Postgres::start() else { return };
                super::$test(&crate::support::Database::Postgres(cluster)).await;
            }
        )*}
    };
}
pub(crate) use on_both_databases;

/// Asks until the answer is there.
pub(crate) async fn eventually<T>(what: &str, mut ask: impl AsyncFnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(answer) = ask().await {
            return answer;
        }
        assert!(started.elapsed() < PATIENCE, "it never happened: {what}");
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

pub(crate) fn read_csv(path: impl AsRef<Path>) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path.as_ref())
        .unwrap_or_else(|error| panic!("{:?}: {error}", path.as_ref()))
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

/// The text of each CSV file in a folder.
pub(crate) fn csv_files(folder: impl AsRef<Path>) -> BTreeMap<String, String> {
    let paths = folder.as_ref().read_dir().unwrap().map(|entry| entry.unwrap().path());
    let file =
        |path: PathBuf| (path.file_name().unwrap().display().to_string(), std::fs::read_to_string(path).unwrap());
    let files: BTreeMap<_, _> =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "csv")).map(file).collect();
    assert!(!files.is_empty());
    files
}
