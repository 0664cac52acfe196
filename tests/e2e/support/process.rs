//! The `headroom` binary, as a command and as a service.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicU16, Ordering};

/// A port below those that the system hands out by itself, so that it stays free across a restart.
pub(crate) fn free_port() -> u16 {
    static NEXT: AtomicU16 = AtomicU16::new(0);
    let candidates = std::iter::repeat_with(|| {
        10_000 + (std::process::id() % 200) as u16 * 100 + NEXT.fetch_add(1, Ordering::Relaxed)
    });
    candidates.take(1_000).find(|&port| std::net::TcpListener::bind(("127.0.0.1", port)).is_ok()).unwrap()
}

/// An empty folder to run commands in.
pub(crate) struct Desk(tempfile::TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn write_network(&self, folder: &str, network: &headroom_grid::Network) {
        for sheet in headroom_formats::network_sheets(network) {
            let mut bytes = Vec::new();
            sheet.write_csv(&mut bytes).unwrap();
            self.write(&format!("{folder}/{}.csv", sheet.name), bytes);
        }
    }

    /// Puts an example in a folder here.
    pub(crate) fn copy(&self, example: &str, folder: &str) {
        super::csv_files(super::example(example))
            .iter()
            .for_each(|(name, text)| self.write(&format!("{folder}/{name}"), text));
    }

    /// `line` is split as a shell would split it, and `@/` stands for the repository.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_headroom"));
        let args = shlex::split(line)
            .unwrap()
            .into_iter()
            .map(|arg| arg.strip_prefix("@/").map_or(arg.clone(), super::in_repository));
        command.args(args).current_dir(self.0.path()).env_clear().stdin(Stdio::null());
        command
    }

    /// What a command that succeeds prints, and what it says on standard error.
    #[track_caller]
    pub(crate) fn both(&self, line: &str) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{line}\n{said}");
        (printed, said)
    }

    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> String {
        self.both(line).0
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// Checks that a command fails, without a panic, and says this. Returns all that it said.
    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, expected: &str) -> String {
        let output = self.command(line).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && said.contains(expected),
            "{line}\nshould say: {expected}\nsaid: {said}"
        );
        said
    }

    /// Starts a command, with its standard error going to a file.
    pub(crate) fn spawn(&self, line: &str) -> Process {
        let log = tempfile::NamedTempFile::new().unwrap();
        let child = self.command(line).stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        Process { child, log, address: String::new() }
    }

    /// Starts `serve` or `worker` on a free port, unless the line gives one, and waits until it listens.
    #[track_caller]
    pub(crate) fn service(&self, line: &str) -> Process {
        let listen =
            if line.contains("--listen") { String::new() } else { format!("--listen 127.0.0.1:{}", free_port()) };
        let mut process = self.spawn(&format!("{line} {listen} --threads 1"));
        let mut first = String::new();
        BufReader::new(process.child.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
        process.address =
            first.trim().strip_prefix("listening on ").unwrap_or_else(|| panic!("{line}\n{}", process.log())).into();
        process
    }
}

/// A process that a test started. It is killed when it is dropped.
pub(crate) struct Process {
    child: Child,
    log: tempfile::NamedTempFile,
    pub(crate) address: String,
}

impl Process {
    pub(crate) fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    pub(crate) fn signal(&self, name: &str) {
        assert!(
            Command::new("sh").args(["-c", &format!("kill -{name} {}", self.child.id())]).status().unwrap().success()
        );
    }

    pub(crate) async fn exit(&mut self) -> ExitStatus {
        super::eventually("the process exits", async || self.child.try_wait().unwrap()).await
    }

    pub(crate) async fn logged(&self, text: &str) {
        super::eventually(text, async || self.log().contains(text).then_some(())).await;
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the log of {}:\n{}", self.address, self.log());
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
