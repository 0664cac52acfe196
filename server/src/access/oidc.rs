//! Bearer tokens from a company's own sign-in, checked against the keys that it publishes.

use std::sync::{Arc, PoisonError, RwLock};
use std::time::{Duration, Instant};

use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use reqwest::Url;
use serde_json::Value;
use tokio::sync::Mutex;
use tonic::Status;

/// How long a key that the issuer has withdrawn can go on working.
const KEYS_LIFE: Duration = Duration::from_secs(300);
/// Tokens with unknown keys cannot make us ask the issuer more often than this.
const FETCH_SPACING: Duration = Duration::from_secs(1);
const FETCH_WAIT: Duration = Duration::from_secs(10);
const MAX_DOCUMENT_BYTES: usize = 1 << 20;
const MAX_GROUPS: usize = 500;
const CLOCK_LEEWAY_S: u64 = 30;

/// Which sign-in to trust.
#[derive(Clone, Debug)]
pub struct OidcConfig {
    /// The issuer's URL, exactly as its tokens give it.
    pub issuer: String,
    /// What a token's `aud` must include.
    pub audience: String,
    /// The claim that names the user.
    pub user_claim: String,
    /// The claim that lists the user's groups.
    pub groups_claim: String,
}

pub(crate) struct Oidc {
    config: OidcConfig,
    client: reqwest::Client,
    keys: RwLock<Option<(Instant, Arc<Vec<Jwk>>)>>,
    /// When the issuer was last asked. Whoever holds it is asking.
    asked: Mutex<Option<Instant>>,
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or("").trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|address: std::net::IpAddr| address.is_loopback())
}

/// Keys that came over plain HTTP could be anyone's.
fn trusted_url(text: &str) -> Result<Url, String> {
    let url =
        Url::parse(text).ok().filter(|url| url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url)));
    url.ok_or_else(|| format!("the OIDC address {text:?} must be an https:// URL"))
}

impl Oidc {
    pub(crate) fn new(config: OidcConfig) -> Result<Self, String> {
        // An error only means that the provider is already installed.
        #[allow(deprecated, reason = "ring is what tonic and sqlx use here, and it builds with a C compiler alone")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let mut client = reqwest::Client::builder().timeout(FETCH_WAIT).redirect(reqwest::redirect::Policy::none());
        if is_loopback(&trusted_url(&config.issuer)?) {
            client = client.no_proxy();
        }
        let client = client.build().map_err(|error| format!("cannot set up OIDC: {error}"))?;
        Ok(Self { config, client, keys: RwLock::default(), asked: Mutex::default() })
    }

    /// The user of a valid token, and then their groups.
    pub(crate) async fn principals(&self, token: &str) -> Result<Vec<String>, Status> {
        let refuse = |why: &str| Status::unauthenticated(format!("the token is not valid: {why}"));
        let header = jsonwebtoken::decode_header(token).map_err(|_| refuse("it is neither an API token nor a JWT"))?;
        // With these a public key would serve as the secret.
        if matches!(header.alg, Algorithm::HS256 | Algorithm::HS384 | Algorithm::HS512) {
            return Err(refuse("it is not signed with a public key"));
        }
        let key =
            self.key(header.kid.as_deref()).await?.ok_or_else(|| refuse("the issuer does not publish its key"))?;
        let mut validation = Validation::new(header.alg);
        validation.set_issuer(&[&self.config.issuer]);
        validation.set_audience(&[&self.config.audience]);
        validation.set_required_spec_claims(&["exp", "iss", "aud"]);
        (validation.validate_nbf, validation.leeway) = (true, CLOCK_LEEWAY_S);
        let claims =
            jsonwebtoken::decode::<Value>(token, &key, &validation).map_err(|error| refuse(&error.to_string()))?.claims;
        if self.config.user_claim == "email" && claims["email_verified"] == false {
            return Err(refuse("its email address is not verified"));
        }
        let plain = |claim: &Value| {
            claim
                .as_str()
                .filter(|id| crate::protocol::names::text("", id, 250).is_ok() && !id.is_empty())
                .map(String::from)
        };
        let user = plain(&claims[&self.config.user_claim])
            .ok_or_else(|| refuse(&format!("it has no claim {:?}", self.config.user_claim)))?;
        let groups =
            claims[&self.config.groups_claim].as_array().into_iter().flatten().filter_map(plain).take(MAX_GROUPS);
        Ok(std::iter::once(format!("user:{user}")).chain(groups.map(|group| format!("group:{group}"))).collect())
    }

    fn cached_key(&self, id: Option<&str>) -> Option<DecodingKey> {
        let (_, keys) = self
            .keys
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
            .filter(|(fetched, _)| fetched.elapsed() < KEYS_LIFE)?;
        let key = keys.iter().find(|key| key.common.key_id.as_deref() == id || (id.is_none() && keys.len() == 1))?;
        DecodingKey::from_jwk(key).ok()
    }

    /// A key that is not known may be new, so the issuer is asked again.
    async fn key(&self, id: Option<&str>) -> Result<Option<DecodingKey>, Status> {
        if let Some(key) = self.cached_key(id) {
            return Ok(Some(key));
        }
        let arrived = Instant::now();
        let mut asked = self.asked.lock().await;
        if asked.is_none_or(|asked| asked < arrived) {
            tokio::time::sleep(asked.map_or(Duration::ZERO, |asked| FETCH_SPACING.saturating_sub(asked.elapsed())))
                .await;
            *asked = Some(Instant::now());
            match self.fetch_keys().await {
                Ok(keys) => {
                    *self.keys.write().unwrap_or_else(PoisonError::into_inner) = Some((Instant::now(), Arc::new(keys)))
                }
                Err(cause) => tracing::warn!(cause, "the OIDC issuer's keys could not be fetched"),
            }
        }
        if self
            .keys
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .as_ref()
            .is_none_or(|(fetched, _)| fetched.elapsed() >= KEYS_LIFE)
        {
            return Err(Status::unavailable("the sign-in's keys could not be fetched: the server's log says why"));
        }
        Ok(self.cached_key(id))
    }

    async fn fetch_keys(&self) -> Result<Vec<Jwk>, String> {
        let discovery = self
            .fetch(&format!("{}/.well-known/openid-configuration", self.config.issuer.trim_end_matches('/')))
            .await?;
        if discovery["issuer"] != self.config.issuer {
            return Err(format!("the issuer calls itself {}", discovery["issuer"]));
        }
        let set = self.fetch(discovery["jwks_uri"].as_str().ok_or("the issuer gives no jwks_uri")?).await?;
        // One key of a kind that we cannot read must not spoil the rest.
        Ok(set["keys"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|key| serde_json::from_value(key.clone()).ok())
            .collect())
    }

    async fn fetch(&self, url: &str) -> Result<Value, String> {
        let failed = |error: reqwest::Error| format!("{error:?}");
        let mut response = self
            .client
            .get(trusted_url(url)?)
            .send()
            .await
            .and_then(reqwest::Response::error_for_status)
            .map_err(failed)?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(failed)? {
            body.extend(chunk);
            if body.len() > MAX_DOCUMENT_BYTES {
                return Err(format!("{url} is larger than 1 MB"));
            }
        }
        serde_json::from_slice(&body).map_err(|error| format!("{url}: {error}"))
    }
}
