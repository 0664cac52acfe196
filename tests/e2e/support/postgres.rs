//! A Postgres cluster of a test's own.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::process::Command;

pub(crate) struct Postgres {
    programs: PathBuf,
    folder: tempfile::TempDir,
    port: u16,
}

impl Postgres {
    pub(crate) const PASSWORD: &str = "test-only-password";

    /// `None`, with a word of it, where Postgres is not installed.
    pub(crate) fn start() -> Option<Self> {
        let debian = std::fs::read_dir("/usr/lib/postgresql")
            .into_iter()
            .flatten()
            .flatten()
            .map(|version| version.path().join("bin"));
        let on_path: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
        let Some(programs) =
            debian.chain(on_path).find(|folder| folder.join("initdb").exists() && folder.join("postgres").exists())
        else {
            return super::skip("HEADROOM_TEST_NEEDS_POSTGRES", "PostgreSQL is not installed");
        };
        let cluster = Self { programs, folder: tempfile::tempdir().unwrap(), port: super::free_port() };
        std::fs::set_permissions(cluster.folder.path(), PermissionsExt::from_mode(0o777)).unwrap();
        std::fs::write(cluster.folder.path().join("password"), Self::PASSWORD).unwrap();
        assert!(cluster.run(
            "initdb",
            &[
                "--no-sync",
                "--username=headroom",
                "--auth=password",
                "--pwfile=password",
                "--encoding=UTF8",
                "--no-locale"
            ]
        ));
        cluster.control("start");
        Some(cluster)
    }

    pub(crate) fn url(&self) -> String {
        format!("postgres://headroom:{}@127.0.0.1:{}/postgres", Self::PASSWORD, self.port)
    }

    /// Runs one of its client programs, such as `pg_dump`.
    pub(crate) fn client(&self, program: &str, args: &[&str]) {
        let output = Command::new(self.programs.join(program)).args(args).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }

    pub(crate) fn port(&self) -> u16 {
        self.port
    }

    pub(crate) async fn connect(&self) -> sqlx::PgConnection {
        <sqlx::PgConnection as sqlx::Connection>::connect(&self.url()).await.unwrap()
    }

    /// How many transactions a second it has over some seconds. It counts each up to a second late.
    pub(crate) async fn transactions_per_s(&self, seconds: u64) -> f64 {
        let sql = "SELECT CAST(xact_commit + xact_rollback AS BIGINT) FROM pg_stat_database WHERE datname = 'postgres'";
        let (mut connection, started) = (self.connect().await, std::time::Instant::now());
        let before: i64 = sqlx::query_scalar(sql).fetch_one(&mut connection).await.unwrap();
        tokio::time::sleep(std::time::Duration::from_secs(seconds)).await;
        let after: i64 = sqlx::query_scalar(sql).fetch_one(&mut connection).await.unwrap();
        (after - before) as f64 / started.elapsed().as_secs_f64()
    }

    /// Serves TLS with this certificate from now on.
    pub(crate) fn use_tls(&self, certificate: &str, key: &str) {
        let data = self.folder.path().join("data");
        for (name, text) in [("server.crt", certificate), ("server.key", key), ("postgresql.auto.conf", "ssl = on\n")] {
            std::fs::write(data.join(name), text).unwrap();
            std::fs::set_permissions(data.join(name), PermissionsExt::from_mode(0o600)).unwrap();
            std::os::unix::fs::chown(data.join(name), Some(data.metadata().unwrap().uid()), None).unwrap();
        }
        self.crash_and_restart();
    }

    /// Signals each of its processes.
    pub(crate) fn signal(&self, name: &str) {
        let file = std::fs::read_to_string(self.folder.path().join("data/postmaster.pid")).unwrap();
        let first = file.lines().next().unwrap();
        super::signal(name, first.parse().unwrap());
        let children = Command::new("pgrep").args(["-P", first]).output().unwrap().stdout;
        String::from_utf8(children).unwrap().lines().for_each(|id| _ = super::signal(name, id.parse().unwrap()));
    }

    /// Stops it as a crash would, and starts it again.
    pub(crate) fn crash_and_restart(&self) {
        self.control("restart");
    }

    fn control(&self, action: &str) {
        let settings =
            format!("-p {} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off", self.port);
        assert!(
            self.run("pg_ctl", &[action, "--wait", "--mode=immediate", "--log=log", "-o", &settings]),
            "{:?}",
            std::fs::read_to_string(self.folder.path().join("log"))
        );
    }

    fn run(&self, program: &str, args: &[&str]) -> bool {
        // Postgres refuses to run as root.
        let is_root = self.folder.path().metadata().unwrap().uid() == 0;
        let mut command = Command::new(if is_root { "runuser" } else { "env" });
        command.args(if is_root { &["-u", "postgres", "--"][..] } else { &[] }).arg(self.programs.join(program));
        command.args(["-D", "data"]).args(args).current_dir(self.folder.path()).output().unwrap().status.success()
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.run("pg_ctl", &["stop", "--mode=immediate"]);
    }
}
