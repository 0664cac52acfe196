//! The keys that a company's sign-in publishes, kept through its outages.

use std::sync::{Arc, PoisonError, RwLock};
use std::time::{Duration, Instant};

use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{DecodingKey, Header};
use reqwest::Url;
use serde_json::Value;
use tokio::sync::Mutex;
use tonic::Status;

/// How long a key that the issuer has withdrawn can go on working. The issuer may ask for less.
const KEYS_LIFE: Duration = Duration::from_secs(300);
/// The same, while the issuer cannot be reached.
const OUTAGE_LIFE: Duration = Duration::from_secs(24 * 3_600);
/// Tokens with unknown keys cannot make us ask the issuer more often than this.
const FETCH_SPACING: Duration = Duration::from_secs(1);
/// How long old keys serve, after a fetch has failed, before it is tried again.
const RETRY_SPACING: Duration = Duration::from_secs(10);
const FETCH_WAIT: Duration = Duration::from_secs(10);
/// How long a caller whose key is known waits for fresh ones.
const REFRESH_WAIT: Duration = Duration::from_secs(2);
const MAX_DOCUMENT_BYTES: usize = 1 << 20;

/// What one fetch found.
struct Published {
    fetched: Instant,
    life: Duration,
    keys: Vec<Jwk>,
    /// AD FS puts another name in its access tokens.
    access_token_issuer: Option<String>,
}

/// A key, and the names of the issuer in tokens that it signs.
pub(super) struct Signer {
    pub(super) key: DecodingKey,
    pub(super) issuers: Vec<String>,
}

pub(super) struct Issuer {
    url: String,
    client: reqwest::Client,
    published: RwLock<Option<Arc<Published>>>,
    /// When it was last asked, and whether it answered. Whoever holds this is asking.
    asked: Mutex<Option<(Instant, bool)>>,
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

/// RFC 7517, sections 4.2 and 4.3.
fn is_for_signatures(key: &Value) -> bool {
    (key["use"].is_null() || key["use"] == "sig")
        && key["key_ops"].as_array().is_none_or(|uses| uses.contains(&"verify".into()))
}

impl Published {
    /// AD FS names a key by its certificate's thumbprint alone.
    fn key(&self, header: &Header) -> Option<DecodingKey> {
        let is_named = |key: &&Jwk| match (&header.kid, &header.x5t) {
            (Some(id), _) => key.common.key_id.as_ref() == Some(id),
            (None, Some(print)) if key.common.x509_sha1_fingerprint.is_some() => {
                key.common.x509_sha1_fingerprint.as_ref() == Some(print)
            }
            (None, _) => self.keys.len() == 1 || key.common.key_id.is_none(),
        };
        DecodingKey::from_jwk(self.keys.iter().find(is_named)?).ok()
    }
}

impl Issuer {
    pub(super) fn new(url: &str) -> Result<Arc<Self>, String> {
        // An error only means that the provider is already installed.
        #[allow(deprecated, reason = "ring is what tonic and sqlx use here, and it builds with a C compiler alone")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let mut client = reqwest::Client::builder().timeout(FETCH_WAIT).redirect(reqwest::redirect::Policy::none());
        if is_loopback(&trusted_url(url)?) {
            client = client.no_proxy();
        }
        let client = client.build().map_err(|error| format!("cannot set up OIDC: {error}"))?;
        Ok(Arc::new(Self { url: url.into(), client, published: RwLock::default(), asked: Mutex::default() }))
    }

    fn published(&self) -> Option<Arc<Published>> {
        let published = self.published.read().unwrap_or_else(PoisonError::into_inner).clone();
        published.filter(|published| published.fetched.elapsed() < OUTAGE_LIFE)
    }

    /// `None` if the issuer does not publish the token's key.
    pub(super) async fn signer(self: &Arc<Self>, header: &Header) -> Result<Option<Signer>, Status> {
        let mut is_current = true;
        match self.published().filter(|published| published.key(header).is_some()) {
            // A key that is not known may be new.
            None => is_current = self.clone().refresh().await,
            Some(old) if old.fetched.elapsed() >= old.life && self.is_worth_asking() => {
                let _ = tokio::time::timeout(REFRESH_WAIT, tokio::spawn(self.clone().refresh())).await;
            }
            Some(_) => {}
        }
        let signer = self.published().and_then(|published| {
            let issuers = std::iter::once(self.url.clone()).chain(published.access_token_issuer.clone()).collect();
            Some(Signer { key: published.key(header)?, issuers })
        });
        if signer.is_none() && !is_current {
            return Err(Status::unavailable("the sign-in's keys could not be fetched: the server's log says why"));
        }
        Ok(signer)
    }

    /// Not while someone else is asking, nor just after it has failed to answer.
    fn is_worth_asking(&self) -> bool {
        let is_due = |(when, has_answered): (Instant, bool)| has_answered || when.elapsed() >= RETRY_SPACING;
        self.asked.try_lock().is_ok_and(|asked| asked.is_none_or(is_due))
    }

    /// Asks the issuer, unless someone else has since this was called. Says whether it answered.
    async fn refresh(self: Arc<Self>) -> bool {
        let arrived = Instant::now();
        let mut asked = self.asked.lock().await;
        match *asked {
            Some((when, has_answered)) if when >= arrived => return has_answered,
            Some((when, _)) => tokio::time::sleep(FETCH_SPACING.saturating_sub(when.elapsed())).await,
            None => {}
        }
        let (_, has_answered) = asked.insert((Instant::now(), false));
        match self.fetch_keys().await {
            Ok(published) => {
                *self.published.write().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(published));
                *has_answered = true;
            }
            Err(cause) => tracing::warn!(cause, "the OIDC issuer's keys could not be fetched"),
        }
        *has_answered
    }

    async fn fetch_keys(&self) -> Result<Published, String> {
        let (discovery, _) =
            self.fetch(&format!("{}/.well-known/openid-configuration", self.url.trim_end_matches('/'))).await?;
        if discovery["issuer"] != self.url {
            return Err(format!("the issuer calls itself {}", discovery["issuer"]));
        }
        let (set, max_age) = self.fetch(discovery["jwks_uri"].as_str().ok_or("the issuer gives no jwks_uri")?).await?;
        let keys = set["keys"]
            .as_array()
            .ok_or("the issuer gives no list of keys")?
            .iter()
            .filter(|key| is_for_signatures(key));
        Ok(Published {
            fetched: Instant::now(),
            life: max_age.unwrap_or(KEYS_LIFE).clamp(2 * FETCH_SPACING, KEYS_LIFE),
            // One key of a kind that we cannot read must not spoil the rest.
            keys: keys.filter_map(|key| serde_json::from_value(key.clone()).ok()).collect(),
            access_token_issuer: discovery["access_token_issuer"].as_str().map(String::from),
        })
    }

    /// A document, and how long it may be kept.
    async fn fetch(&self, url: &str) -> Result<(Value, Option<Duration>), String> {
        let failed = |error: reqwest::Error| format!("{error:?}");
        let mut response = self
            .client
            .get(trusted_url(url)?)
            .send()
            .await
            .and_then(reqwest::Response::error_for_status)
            .map_err(failed)?;
        let caching = response.headers().get("cache-control").and_then(|value| value.to_str().ok()).unwrap_or_default();
        let max_age = caching.split(',').find_map(|part| part.trim().strip_prefix("max-age=")?.parse().ok());
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(failed)? {
            body.extend(chunk);
            if body.len() > MAX_DOCUMENT_BYTES {
                return Err(format!("{url} is larger than 1 MB"));
            }
        }
        Ok((
            serde_json::from_slice(&body).map_err(|error| format!("{url}: {error}"))?,
            max_age.map(Duration::from_secs),
        ))
    }
}
