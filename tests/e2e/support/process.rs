//! The `headroom` binary, as a command and as a service.

use std::io::{BufRead, BufReader, Write};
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
        Process::start(self.command(line))
    }

    /// The same command, after some lines of shell such as `ulimit -d 1000`.
    pub(crate) fn command_after(&self, shell: &str, line: &str) -> Command {
        let (inner, mut command) = (self.command(line), Command::new("/bin/sh"));
        command.args(["-c", &format!("{shell}; exec \"$@\""), "sh"]).arg(inner.get_program()).args(inner.get_args());
        command.current_dir(self.0.path()).env_clear().stdin(Stdio::null());
        command
    }

    /// Starts `serve` or `worker` on a free port, unless the line gives one, and waits until it listens.
    #[track_caller]
    pub(crate) fn service(&self, line: &str) -> Process {
        self.service_after(":", line)
    }

    #[track_caller]
    pub(crate) fn service_after(&self, shell: &str, line: &str) -> Process {
        let listen =
            if line.contains("--listen") { String::new() } else { format!("--listen 127.0.0.1:{}", free_port()) };
        let mut process = Process::start(self.command_after(shell, &format!("{line} {listen} --threads 1")));
        let mut first = String::new();
        BufReader::new(process.child.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
        process.address =
            first.trim().strip_prefix("listening on ").unwrap_or_else(|| panic!("{line}\n{}", process.log())).into();
        process
    }
}

pub(crate) fn signal(name: &str, id: u32) -> bool {
    Command::new("sh").args(["-c", &format!("kill -{name} {id}")]).output().unwrap().status.success()
}

pub(crate) fn http_get(address: &str, path: &str) -> String {
    let mut stream = std::net::TcpStream::connect(address).unwrap();
    write!(stream, "GET {path} HTTP/1.0\r\n\r\n").unwrap();
    std::io::read_to_string(stream).unwrap()
}

/// A process that a test started. It is killed when it is dropped.
pub(crate) struct Process {
    child: Child,
    log: tempfile::NamedTempFile,
    pub(crate) address: String,
}

impl Process {
    pub(crate) fn start(mut command: Command) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        let child = command.stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        Self { child, log, address: String::new() }
    }

    pub(crate) fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    pub(crate) fn signal(&self, name: &str) {
        assert!(signal(name, self.id()));
    }

    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    /// `VmRSS` for now, or `VmHWM` for the peak. `None` without Linux's `/proc`.
    pub(crate) fn megabytes(&self, figure: &str) -> Option<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.id())).ok()?;
        let kilobytes: f64 = status.split(&format!("{figure}:")).nth(1)?.split_whitespace().next()?.parse().ok()?;
        Some(kilobytes / 1024.0)
    }

    /// The processor's time that it has had, to a hundredth of a second.
    pub(crate) fn cpu_s(&self) -> Option<f64> {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.id())).ok()?;
        stat.rsplit(") ")
            .next()?
            .split(' ')
            .skip(11)
            .take(2)
            .map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0))
            .sum()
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
