//! nginx and PgBouncer, each of a test's own, and with their own defaults.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::process::Command;

use super::{Desk, Postgres, Process, eventually, free_port};

pub(crate) fn find_program(program: &str) -> Option<PathBuf> {
    let on_path: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    let found =
        on_path.into_iter().chain(["/usr/sbin".into()]).map(|folder| folder.join(program)).find(|path| path.exists());
    found.or_else(|| super::skip("HEADROOM_TEST_NEEDS_PROGRAMS", &format!("{program} is not installed")))
}

pub(crate) struct Proxy {
    _process: Process,
    _desk: Desk,
    pub(crate) address: String,
}

impl Proxy {
    async fn start(command: Command, desk: Desk, port: u16) -> Self {
        let (process, address) = (Process::start(command), format!("127.0.0.1:{port}"));
        eventually("the proxy listens", async || std::net::TcpStream::connect(&address).ok()).await;
        Self { _process: process, _desk: desk, address }
    }

    pub(crate) async fn nginx(server: &str, settings: &str) -> Option<Self> {
        let (mut command, desk, port) = (Command::new(find_program("nginx")?), Desk::new(), free_port());
        let scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|kind| format!("{kind}_temp_path {kind};"))
            .concat();
        let site = format!("listen 127.0.0.1:{port} http2; {settings} location / {{ grpc_pass {server}; }}");
        let main = "daemon off; master_process off; pid pid; error_log stderr; events {}";
        desk.write("nginx.conf", format!("{main} http {{ access_log off; {scratch} server {{ {site} }} }}"));
        command.args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(desk.path(""));
        Some(Self::start(command, desk, port).await)
    }

    pub(crate) async fn pgbouncer(postgres: &Postgres, mode: &str) -> Option<Self> {
        let (mut command, desk, port) = (Command::new(find_program("pgbouncer")?), Desk::new(), free_port());
        let own =
            format!("listen_addr=127.0.0.1\nlisten_port={port}\nunix_socket_dir=\nauth_type=plain\nauth_file=users");
        let database = format!("postgres=host=127.0.0.1 port={}", postgres.port());
        desk.write("ini", format!("[databases]\n{database}\n[pgbouncer]\n{own}\npool_mode={mode}\n"));
        desk.write("users", format!("\"headroom\" \"{}\"\n", Postgres::PASSWORD));
        std::fs::set_permissions(desk.path(""), PermissionsExt::from_mode(0o755)).unwrap();
        // It refuses to run as root.
        let is_root = desk.path("").metadata().unwrap().uid() == 0;
        command.args(if is_root { &["-u", "postgres"][..] } else { &[] }).arg("ini").current_dir(desk.path(""));
        Some(Self::start(command, desk, port).await)
    }
}
