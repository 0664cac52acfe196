//! Who may call what.

use futures::{StreamExt, TryStreamExt, stream};
use headroom_proto::v1 as pb;
use headroom_worker::Secret;
use prost::Message;
use prost_reflect::{DynamicMessage, MethodDescriptor, Value as Field};

use tonic::service::interceptor::InterceptedService;
use tonic::{Code, Status};

use crate::support::*;

const WORKER_SECRET: &str = "a-secret-for-this-test-alone";

/// Carries any message as its bytes.
#[derive(Debug, Default)]
struct Raw(Vec<u8>);

impl Message for Raw {
    fn encode_raw(&self, buffer: &mut impl prost::bytes::BufMut) {
        buffer.put_slice(&self.0);
    }

    fn merge_field(
        &mut self,
        tag: u32,
        wire: prost::encoding::WireType,
        buffer: &mut impl prost::bytes::Buf,
        context: prost::encoding::DecodeContext,
    ) -> Result<(), prost::DecodeError> {
        prost::encoding::skip_field(wire, tag, buffer, context)
    }

    fn encoded_len(&self) -> usize {
        self.0.len()
    }

    fn clear(&mut self) {}
}

/// Calls a method with a request that names the default workspace and nothing more.
async fn call(server: &Process, method: &MethodDescriptor, token: Option<&str>) -> Status {
    let mut request = DynamicMessage::new(method.input());
    for field in ["name", "parent"] {
        let _ = request.try_set_field_by_name(field, Field::String(PARENT.into()));
    }
    let scenario = headroom_proto::reflect(&pb::Scenario { name: PARENT.into(), ..Default::default() });
    let _ = request.try_set_field_by_name("scenario", Field::Message(scenario));
    let schedule = headroom_proto::reflect(&pb::Schedule { name: PARENT.into(), ..Default::default() });
    let _ = request.try_set_field_by_name("schedule", Field::Message(schedule));
    call_path(
        server,
        &format!("/{}/{}", method.parent_service().full_name(), method.name()),
        request.encode_to_vec(),
        token,
    )
    .await
}

pub(crate) async fn call_path(server: &Process, path: &str, request: Vec<u8>, token: Option<&str>) -> Status {
    let secret = token.map_or_else(Secret::default, |token| Secret::new(token).unwrap());
    let mut client = tonic::client::Grpc::new(InterceptedService::new(Client::of(server).0, secret));
    client.ready().await.unwrap();
    let reply = client
        .server_streaming(
            tonic::Request::new(Raw(request)),
            path.parse().unwrap(),
            tonic_prost::ProstCodec::<Raw, Raw>::default(),
        )
        .await;
    reply.err().unwrap_or_else(|| Status::ok(""))
}

/// 1 to 3 are the roles, and 4 is the operator. An RPC that is not here fails the test.
fn role_needed(method: &str) -> usize {
    let reads = ["Get", "List", "Download", "Watch", "Verify", "Explain", "Compare", "Render", "Export"];
    let writes = ["Upload", "Create", "Update", "Delete", "Cancel", "Pause", "Resume", "Run"];
    match method {
        "CreateWorkspace" | "DeleteWorkspace" => 4,
        "PublishRun" | "SetMember" | "ListMembers" | "CreateToken" | "ListTokens" | "RevokeToken"
        | "ListAuditEvents" => 3,
        _ if writes.iter().any(|verb| method.starts_with(verb)) => 2,
        _ if reads.iter().any(|verb| method.starts_with(verb)) => 1,
        _ => panic!("say which role {method} needs"),
    }
}

async fn every_rpc_is_refused_without_the_right_token(database: &Database) {
    let (desk, db) = (Desk::new(), format!("--db {}", database.url()));
    desk.ok(&format!("workspace create other {db}"));
    let token = |line: &str| desk.ok(&format!("token create {line} {db}")).trim().to_owned();
    let by_role = ["viewer", "analyst", "admin"].map(|role| token(&format!("{role} --role {role}")));
    let [expired, revoked, foreign] =
        ["expired", "revoked", "foreign --workspace other"].map(|id| token(&format!("{id} --role admin")));
    database.execute("UPDATE tokens SET expire_ms = 1 WHERE name = 'expired'").await;
    desk.ok(&format!("token revoke revoked {db}"));
    let worker = desk.service(&format!("worker --worker-secret {WORKER_SECRET} --log trace"));
    let server =
        desk.service(&format!("serve {db} --worker {} --worker-secret {WORKER_SECRET} --log trace", worker.address));

    let mut said = String::new();
    let mut code = async |process: &Process, method: &MethodDescriptor, token: Option<&str>| {
        let status = call(process, method, token).await;
        said += status.message();
        status.code()
    };
    let methods: Vec<_> =
        headroom_proto::descriptors().services().flat_map(|service| service.methods().collect::<Vec<_>>()).collect();
    for method in &methods {
        let (name, is_workers) = (method.name(), method.parent_service().name() == "WorkerService");
        let process = if is_workers { &worker } else { &server };
        for token in [None, Some(&*expired), Some(&revoked), Some("hrt_0000"), Some("junk")] {
            assert_eq!(code(process, method, token).await, Code::Unauthenticated, "{name}");
        }
        for (role, token) in (1..).zip(&by_role).chain([(0, &foreign)]) {
            let found = code(process, method, Some(token)).await;
            match name {
                _ if is_workers => assert_eq!(found, Code::Unauthenticated, "{name}"),
                // It names no workspace. What it shows is checked below.
                "ListWorkspaces" => assert_eq!(found, Code::Ok),
                _ if role < role_needed(name) => assert_eq!(found, Code::PermissionDenied, "{name} as {role}"),
                _ => assert!(matches!(found, Code::Ok | Code::InvalidArgument), "{name} as {role}: {found}"),
            }
        }
    }
    assert_eq!(
        call_path(&server, "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo", Vec::new(), None).await.code(),
        Code::Unauthenticated
    );

    let on = |token: &str| format!("--server {} --token {token}", server.address);
    assert_eq!(desk.json(&format!("workspace list {}", on(&foreign))).as_array().unwrap().len(), 1);
    let [real, unreal] = ["default", "unreal"].map(|id| {
        desk.refuses(&format!("run list --workspace {id} {}", on(&foreign)), "needs the role").replace(id, "")
    });
    assert_eq!(real, unreal);
    desk.ok(&format!("price @/examples/three-bus {}", on(&by_role[1])));
    desk.refuses(
        &format!("price workspaces/default/networks/three-bus --workspace other {}", on(&foreign)),
        "must be in the same workspace",
    );
    assert_eq!(desk.json(&format!("run get 1 {}", on(&by_role[0])))["creator"], "token:analyst");

    said += &(server.log()
        + &worker.log()
        + &desk.ok(&format!("token list --json {db}"))
        + &desk.ok(&format!("workspace audit {db}")));
    for secret in
        by_role.iter().map(String::as_str).chain([&*expired, &revoked, &foreign, WORKER_SECRET, Postgres::PASSWORD])
    {
        assert!(!said.contains(secret));
    }
}

on_both_databases!(
    every_rpc_is_refused_without_the_right_token,
    a_token_that_is_revoked_or_expires_ends_its_streams,
    a_database_that_has_had_members_is_closed_without_the_oidc_flags
);

#[test]
fn a_database_password_is_in_no_error() {
    let (desk, port) = (Desk::new(), free_port());
    for url in [
        format!("postgres://u:hunter2@127.0.0.1:{port}/d"),
        "postgres://u:hunter2@127.0.0.1:port/d".into(),
        "mysql://u:hunter2@127.0.0.1/d".into(),
    ] {
        for command in ["serve", "run list"] {
            assert!(!desk.refuses(&format!("{command} --db {url}"), "cannot open the database").contains("hunter2"));
        }
        assert!(!desk.refuses(&format!("run list --server {url}"), "a database goes in --db").contains("hunter2"));
        desk.write("bad.toml", format!("db = \"{url}"));
        assert!(!desk.refuses("run list --config bad.toml", "bad.toml, line 1").contains("hunter2"));
        assert!(
            !String::from_utf8(desk.command("serve --help").env("HEADROOM_DB", &url).output().unwrap().stdout)
                .unwrap()
                .contains("hunter2")
        );
    }
}

/// Both refuse before they bind anything.
#[test]
fn neither_service_listens_beyond_loopback_without_credentials() {
    let desk = Desk::new();
    desk.refuses("serve --listen 0.0.0.0:0", "headroom token create");
    desk.refuses("worker --listen 0.0.0.0:0", "HEADROOM_WORKER_SECRET");
    desk.ok("token create first --role admin");
    desk.refuses("serve --listen 0.0.0.0:0", "--tls-cert");
}

#[test]
fn tls_protects_clients_and_workers() {
    let desk = Desk::new();
    for name in ["own", "other"] {
        let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        desk.write(&format!("{name}.pem"), made.cert.pem());
        desk.write(&format!("{name}.key"), made.signing_key.serialize_pem());
    }
    let secure = format!("--tls-cert own.pem --tls-key own.key --worker-secret {WORKER_SECRET}");
    let worker = desk.service(&format!("worker {secure}"));
    let server = desk.service(&format!("serve {secure} --worker https://{} --worker-ca-cert own.pem", worker.address));
    assert!(
        desk.ok(&format!("price @/examples/three-bus --server https://{} --ca-cert own.pem", server.address))
            .contains("charge_1")
    );
    desk.refuses(&format!("run list --server https://{} --ca-cert other.pem", server.address), "certificate");
    desk.refuses(&format!("run list --server http://{}", server.address), "cannot reach");
}

async fn a_token_that_is_revoked_or_expires_ends_its_streams(database: &Database) {
    let (desk, db) = (Desk::new(), format!("--db {}", database.url()));
    let tokens = ["revoked", "expired", "kept"].map(|id| desk.ok(&format!("token create {id} --role analyst {db}")));
    desk.ok(&format!("scenario create s @/examples/three-bus {db}"));
    let server = desk.service(&format!("serve {db} --worker 127.0.0.1:{}", free_port()));
    desk.ok(&format!("run create s --server {} --token {}", server.address, tokens[2]));
    let mut watches = Vec::new();
    for token in &tokens {
        watches.push(end_of_watch(&server, token).await);
    }
    let first = pb::UploadNetworkRequest { name: format!("{PARENT}/networks/n"), ..Default::default() };
    let (request, mut networks) =
        (bearing(&tokens[0], stream::iter([first]).chain(stream::pending())), Client::of(&server).networks());
    let upload = tokio::spawn(async move { networks.upload_network(request).await });
    desk.ok(&format!("token revoke revoked {db}"));
    database.execute("UPDATE tokens SET expire_ms = 1 WHERE name = 'expired'").await;
    for cause in ["the token was revoked", "the token has expired"] {
        assert_eq!(watches.remove(0).await.unwrap().unwrap_err().message(), cause);
    }
    assert_eq!(upload.await.unwrap().unwrap_err().code(), Code::Unauthenticated);
    desk.ok(&format!("run cancel 1 {db}"));
    watches.remove(0).await.unwrap().unwrap();
}

/// Opens a watch of run 1, and gives how it ends.
pub(crate) async fn end_of_watch(server: &Process, token: &str) -> tokio::task::JoinHandle<Result<(), Status>> {
    let request = bearing(token, pb::WatchRunRequest { name: format!("{PARENT}/runs/1"), ..Default::default() });
    let stream = Client::of(server).runs().watch_run(request).await.unwrap().into_inner();
    let read = stream.try_for_each(|_| std::future::ready(Ok(())));
    tokio::spawn(async { tokio::time::timeout(PATIENCE / 4, read).await.expect("the stream ends") })
}

async fn a_database_that_has_had_members_is_closed_without_the_oidc_flags(database: &Database) {
    let (desk, db) = (Desk::new(), format!("--db {}", database.url()));
    desk.ok(&format!("workspace grant group:pricing --role analyst {db}"));
    let server = desk.service(&format!("serve {db}"));
    desk.refuses(&format!("run list --server {}", server.address), "needs a token");
    server.logged("none of them can sign in").await;
}
