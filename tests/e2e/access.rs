//! Who may call what.

use std::sync::{Arc, Mutex};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use headroom_proto::v1 as pb;
use headroom_worker::Secret;
use prost::Message;
use prost_reflect::{DynamicMessage, MethodDescriptor, Value as Field};
use serde_json::{Value, json};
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

async fn call_path(server: &Process, path: &str, request: Vec<u8>, token: Option<&str>) -> Status {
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

on_both_databases!(every_rpc_is_refused_without_the_right_token);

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

struct Key(&'static str, rcgen::KeyPair);

impl Key {
    fn published(&self) -> Value {
        let (x, y) = self.1.public_key_raw()[1..].split_at(32);
        json!({ "kty": "EC", "crv": "P-256", "kid": self.0, "x": URL_SAFE_NO_PAD.encode(x), "y": URL_SAFE_NO_PAD.encode(y) })
    }

    fn sign(&self, claims: &Value) -> String {
        let mut header = jsonwebtoken::Header::new(jsonwebtoken::Algorithm::ES256);
        header.kid = Some(self.0.into());
        jsonwebtoken::encode(&header, claims, &jsonwebtoken::EncodingKey::from_ec_der(&self.1.serialize_der())).unwrap()
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn oidc_tokens_are_checked_against_the_issuers_keys_as_they_rotate() {
    let [old, new, forged] =
        ["old", "new", "old"].map(|id| Key(id, rcgen::KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap()));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (issuer, published) =
        (format!("http://{}", listener.local_addr().unwrap()), Arc::new(Mutex::new(old.published())));
    let (discovery, keys) =
        (json!({ "issuer": issuer, "jwks_uri": format!("{issuer}/keys") }).to_string(), published.clone());
    let routes = axum::Router::new()
        .route("/.well-known/openid-configuration", axum::routing::get(move || std::future::ready(discovery.clone())))
        .route(
            "/keys",
            axum::routing::get(move || std::future::ready(json!({ "keys": [*keys.lock().unwrap()] }).to_string())),
        );
    tokio::spawn(axum::serve(listener, routes).into_future());

    let desk = Desk::new();
    desk.ok("workspace grant user:u1 --role viewer");
    desk.ok("workspace grant group:pricing --role analyst");
    let server = desk.service(&format!("serve --oidc-issuer {issuer} --oidc-audience headroom"));
    let now_s = headroom_store::now_ms() / 1_000;
    let claims = |changes: Value| {
        let mut claims = json!({ "iss": issuer, "aud": "headroom", "sub": "u1", "exp": now_s + 600 });
        changes.as_object().unwrap().iter().for_each(|(name, value)| claims[name] = value.clone());
        claims
    };
    let with = |line: &str, token: &str| format!("{line} --server {} --token {token}", server.address);
    let plain = old.sign(&claims(json!({})));
    desk.ok(&with("run list", &plain));
    desk.refuses(&with("flow @/examples/three-bus", &plain), "needs the role analyst");
    let member = old.sign(&claims(json!({ "sub": "u2", "groups": ["pricing"] })));
    assert_eq!(desk.json(&with("flow @/examples/three-bus", &member))["run"]["creator"], "user:u2");
    desk.refuses(&with("run list", &old.sign(&claims(json!({ "sub": "u3" })))), "needs the role viewer");
    desk.refuses(&format!("run list --server {}", server.address), "needs a token");

    let faults = [
        json!({ "exp": now_s - 600 }),
        json!({ "exp": null }),
        json!({ "nbf": now_s + 600 }),
        json!({ "aud": "other" }),
        json!({ "iss": "other" }),
    ];
    let symmetric = jsonwebtoken::encode(
        &Default::default(),
        &claims(json!({})),
        &jsonwebtoken::EncodingKey::from_secret(b"guess").unwrap(),
    )
    .unwrap();
    for token in faults.map(|fault| old.sign(&claims(fault))).into_iter().chain([
        forged.sign(&claims(json!({}))),
        new.sign(&claims(json!({}))),
        symmetric,
    ]) {
        assert!(!desk.refuses(&with("run list", &token), "the token is not valid").contains(&token));
    }
    *published.lock().unwrap() = new.published();
    desk.ok(&with("run list", &new.sign(&claims(json!({})))));
    desk.refuses(&with("run list", &plain), "does not publish its key");
    assert!(!server.log().contains(&plain));
}
