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
