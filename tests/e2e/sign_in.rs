//! Tokens from a company's own sign-in.

use std::sync::{Arc, Mutex};

use axum::http::StatusCode;
use axum::routing::get;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value, json};

use crate::access::end_of_watch;
use crate::support::*;

const AD_FS: &str = "http://fs.example/adfs/services/trust";

struct Key(&'static str, rcgen::KeyPair);

impl Key {
    fn new(id: &'static str) -> Self {
        Self(id, rcgen::KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256).unwrap())
    }

    fn published(&self) -> Value {
        let (x, y) = self.1.public_key_raw()[1..].split_at(32);
        json!({ "kty": "EC", "crv": "P-256", "kid": self.0, "x": URL_SAFE_NO_PAD.encode(x), "y": URL_SAFE_NO_PAD.encode(y) })
    }

    fn sign(&self, claims: &Value) -> String {
        let mut header = jsonwebtoken::Header::new(jsonwebtoken::Algorithm::ES256);
        header.kid = Some(self.0.into());
        self.sign_with(&header, claims)
    }

    fn sign_with(&self, header: &jsonwebtoken::Header, claims: &Value) -> String {
        jsonwebtoken::encode(header, claims, &jsonwebtoken::EncodingKey::from_ec_der(&self.1.serialize_der())).unwrap()
    }
}

/// An issuer, and a server that trusts it. `u1` is a viewer, and the group `pricing` are analysts.
struct Company {
    issuer: String,
    /// `None` while it is down.
    keys: Arc<Mutex<Option<Vec<Value>>>>,
    key: Key,
    desk: Desk,
    server: Process,
}

impl Company {
    async fn new(flags: &str) -> Self {
        let (listener, key) = (tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap(), Key::new("old"));
        let (issuer, keys) =
            (format!("http://{}", listener.local_addr().unwrap()), Arc::new(Mutex::new(Some(vec![key.published()]))));
        let discovery = json!({ "issuer": issuer, "access_token_issuer": AD_FS, "jwks_uri": format!("{issuer}/keys") });
        let published = keys.clone();
        let page = move || {
            let keys = published.lock().unwrap().clone().ok_or(StatusCode::SERVICE_UNAVAILABLE);
            std::future::ready(keys.map(|keys| ([("cache-control", "max-age=2")], json!({ "keys": keys }).to_string())))
        };
        let routes = axum::Router::new()
            .route("/.well-known/openid-configuration", get(move || std::future::ready(discovery.to_string())))
            .route("/keys", get(page));
        tokio::spawn(axum::serve(listener, routes).into_future());
        let desk = Desk::new();
        for grant in ["user:u1 --role viewer", "user:ann@example.com --role viewer", "group:pricing --role analyst"] {
            desk.ok(&format!("workspace grant {grant}"));
        }
        let server = desk.service(&format!("serve --oidc-issuer {issuer} --oidc-audience headroom {flags}"));
        Self { issuer, keys, key, desk, server }
    }

    /// A null takes a claim away.
    fn claims(&self, changes: Value) -> Value {
        let mut claims = json!({ "iss": self.issuer, "aud": "headroom", "sub": "u1", "exp": now_s() + 600 });
        changes.as_object().unwrap().iter().for_each(|(name, value)| claims[name] = value.clone());
        claims.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        claims
    }

    fn token(&self, changes: Value) -> String {
        self.key.sign(&self.claims(changes))
    }

    fn with(&self, line: &str, token: &str) -> String {
        format!("{line} --server {} --token {token}", self.server.address)
    }

    #[track_caller]
    fn accepts(&self, token: &str) {
        self.desk.ok(&self.with("run list", token));
    }

    #[track_caller]
    fn refuses(&self, token: &str, expected: &str) {
        assert!(!self.desk.refuses(&self.with("run list", token), expected).contains(token));
    }
}

fn now_s() -> i64 {
    headroom_store::now_ms() / 1_000
}

#[tokio::test(flavor = "multi_thread")]
async fn tokens_are_checked_against_the_issuers_keys_as_they_rotate() {
    let (company, new, forged) = (Company::new("").await, Key::new("new"), Key::new("old"));
    let (desk, plain, claims) = (&company.desk, company.token(json!({})), company.claims(json!({})));
    company.accepts(&plain);
    desk.refuses(&company.with("flow @/examples/three-bus", &plain), "needs the role analyst");
    let member = company.token(json!({ "sub": "u2", "groups": ["pricing"] }));
    assert_eq!(desk.json(&company.with("flow @/examples/three-bus", &member))["run"]["creator"], "user:u2");
    company.refuses(&company.token(json!({ "sub": "u3" })), "needs the role viewer");
    desk.refuses(&format!("run list --server {}", company.server.address), "needs a token");

    let faults = [
        json!({ "exp": now_s() - 600 }),
        json!({ "exp": null }),
        json!({ "nbf": now_s() + 600 }),
        json!({ "aud": "other" }),
        json!({ "aud": null }),
        json!({ "aud": [] }),
        json!({ "iss": "other" }),
        json!({ "iss": null }),
    ];
    let secret = jsonwebtoken::EncodingKey::from_secret(b"guess").unwrap();
    let symmetric = jsonwebtoken::encode(&Default::default(), &claims, &secret).unwrap();
    for token in
        faults.map(|fault| company.token(fault)).into_iter().chain([forged.sign(&claims), new.sign(&claims), symmetric])
    {
        company.refuses(&token, "the token is not valid");
    }
    *company.keys.lock().unwrap() = Some(vec![new.published()]);
    company.accepts(&new.sign(&claims));
    company.refuses(&plain, "does not publish its key");
    assert!(!company.server.log().contains(&plain));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_tokens_of_entra_ad_fs_keycloak_and_cognito_are_taken() {
    let company = Company::new("").await;
    let many: Vec<_> = (0..900).map(|group| format!("{group:036}")).chain(["pricing".into()]).collect();
    for groups in [json!("pricing"), json!(many)] {
        company.accepts(&company.token(json!({ "sub": "u2", "groups": groups })));
    }
    company.accepts(&company.token(json!({ "iss": AD_FS, "aud": ["other", "headroom"] })));
    company.refuses(&company.token(json!({ "sub": "u2", "_claim_names": { "groups": "src1" } })), "an overage");
    let cognito = |changes: Value| {
        company.token(json!({ "aud": changes["aud"], "token_use": "access", "client_id": changes["client"] }))
    };
    company.accepts(&cognito(json!({ "client": "headroom" })));
    for other in [json!({ "client": "other" }), json!({ "client": "headroom", "aud": "other" })] {
        company.refuses(&cognito(other), "--oidc-audience");
    }
    let mut by_thumbprint = jsonwebtoken::Header::new(jsonwebtoken::Algorithm::ES256);
    by_thumbprint.x5t = Some("print".into());
    let (signing, encrypting) = (Key::new("signing"), Key::new("encrypting"));
    let mut keys = vec![signing.published(), encrypting.published(), company.key.published()];
    (keys[0]["x5t"], keys[1]["use"]) = ("print".into(), "enc".into());
    *company.keys.lock().unwrap() = Some(keys);
    company.refuses(&encrypting.sign(&company.claims(json!({}))), "does not publish its key");
    company.accepts(&signing.sign_with(&by_thumbprint, &company.claims(json!({}))));

    for (claim, groups) in [
        ("realm_access.roles", json!({ "realm_access": { "roles": ["pricing"] } })),
        (
            "resource_access.api.example.roles",
            json!({ "resource_access": { "api.example": { "roles": ["pricing"] } } }),
        ),
        ("cognito:groups", json!({ "cognito:groups": ["pricing"] })),
    ] {
        let company = Company::new(&format!("--oidc-groups-claim {claim}")).await;
        company.desk.ok(&company.with("network upload @/examples/three-bus", &company.token(groups)));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_address_is_refused_if_it_is_marked_unverified_in_any_spelling() {
    let company = Company::new("--oidc-user-claim email").await;
    let token = |claim: &str, verified: Value| company.token(json!({ "email": "Ann@Example.com", claim: verified }));
    for verified in [json!(false), json!("false"), json!("False"), json!(0), json!("no"), json!("")] {
        for claim in ["email_verified", "emailVerified", "verified_email", "xms_edov"] {
            company.refuses(&token(claim, verified.clone()), "is not verified");
        }
    }
    [json!(true), json!("True"), json!(null)]
        .into_iter()
        .for_each(|verified| company.accepts(&token("email_verified", verified)));
}

#[tokio::test(flavor = "multi_thread")]
async fn known_keys_serve_while_the_issuer_is_down_and_no_longer_than_it_publishes_them() {
    let company = Company::new("").await;
    let token = company.token(json!({}));
    company.accepts(&token);
    *company.keys.lock().unwrap() = None;
    eventually("it finds the issuer down", async || {
        company.accepts(&token);
        company.server.log().contains("keys could not be fetched").then_some(())
    })
    .await;
    company.accepts(&token);
    company.refuses(&Key::new("new").sign(&company.claims(json!({}))), "keys could not be fetched");
    *company.keys.lock().unwrap() = Some(Vec::new());
    let is_refused = async || {
        (!company.desk.command(&company.with("run list", &token)).output().unwrap().status.success()).then_some(())
    };
    eventually("the key is withdrawn", is_refused).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stream_ends_with_its_token_or_its_role() {
    let company = Company::new(&format!("--worker 127.0.0.1:{}", free_port())).await;
    let analyst = json!({ "sub": "u2", "groups": "pricing" });
    company.desk.ok("scenario create s @/examples/three-bus");
    company.desk.ok(&company.with("run create s", &company.token(analyst.clone())));
    let demoted = end_of_watch(&company.server, &company.token(analyst)).await;
    let brief = end_of_watch(&company.server, &company.token(json!({ "exp": now_s() + 4 }))).await;
    company.desk.ok("workspace grant group:pricing --role viewer");
    assert_eq!(demoted.await.unwrap().unwrap_err().code(), tonic::Code::PermissionDenied);
    assert_eq!(brief.await.unwrap().unwrap_err().message(), "the token has expired");
}

#[tokio::test(flavor = "multi_thread")]
async fn every_public_key_algorithm_is_accepted_and_no_altered_token() {
    use jsonwebtoken::Algorithm::*;
    use jsonwebtoken::jwk::Jwk;
    use jsonwebtoken::{EncodingKey, Header};

    let generated = |kind| rcgen::KeyPair::generate_for(kind).unwrap();
    let (p384, edwards) = (generated(&rcgen::PKCS_ECDSA_P384_SHA384), generated(&rcgen::PKCS_ED25519));
    let rsa = EncodingKey::from_rsa_der(include_bytes!("throwaway_rsa_key.der"));
    let (p384, x) = (EncodingKey::from_ec_der(&p384.serialize_der()), URL_SAFE_NO_PAD.encode(edwards.public_key_raw()));
    let published = |key, algorithm| json!(Jwk::from_encoding_key(key, algorithm).unwrap());
    let mut keys = vec![
        (ES384, published(&p384, ES384), p384.clone()),
        (EdDSA, json!({ "kty": "OKP", "crv": "Ed25519", "x": x }), EncodingKey::from_ed_der(&edwards.serialize_der())),
    ];
    keys.extend([RS256, RS384, RS512, PS256, PS384, PS512].map(|each| (each, published(&rsa, each), rsa.clone())));
    keys.iter_mut().for_each(|(algorithm, public, _)| public["kid"] = format!("{algorithm:?}").into());
    let company = Company::new("").await;
    *company.keys.lock().unwrap() = Some(keys.iter().map(|(_, public, _)| public.clone()).collect());
    let other_claims = URL_SAFE_NO_PAD.encode(company.claims(json!({ "groups": ["pricing"] })).to_string());
    for (algorithm, _, key) in keys {
        let mut header = Header::new(algorithm);
        header.kid = Some(format!("{algorithm:?}"));
        let token = jsonwebtoken::encode(&header, &company.claims(json!({})), &key).unwrap();
        company.accepts(&token);
        company.refuses(&token.replace(token.split('.').nth(1).unwrap(), &other_claims), "the token is not valid");
    }
}
