//! Bearer tokens from a company's own sign-in, in the shapes that the usual providers give them.

use std::sync::Arc;

use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::{Algorithm, Validation};
use serde_json::Value;
use tonic::Status;

use super::issuer::Issuer;
use crate::protocol::names;

const MAX_GROUPS: usize = 5_000;
const MAX_ID_CHARS: usize = 250;
const CLOCK_LEEWAY_S: u64 = 30;
/// The claims in which providers say whether an address is verified, in lower case and without `_`.
const VERIFIED_CLAIMS: [&str; 3] = ["emailverified", "verifiedemail", "xmsedov"];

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
    issuer: Arc<Issuer>,
}

/// Whom a valid token stands for.
pub(crate) struct SignedIn {
    /// The user, and then their groups.
    pub(crate) principals: Vec<String>,
    /// Why they may seem to be in no group.
    pub(crate) hint: Option<String>,
    pub(crate) expire_ms: i64,
}

fn refuse(why: &str) -> Status {
    Status::unauthenticated(format!("the token is not valid: {why}"))
}

/// A claim of this name, or else one inside others, as Keycloak's `realm_access.roles` is. Names may have dots too.
fn claim<'a>(claims: &'a Value, name: &str) -> &'a Value {
    let inner = |(at, _): (usize, &str)| Some(claim(claims.get(&name[..at])?, &name[at + 1..]));
    claims.get(name).or_else(|| name.match_indices('.').find_map(inner)).unwrap_or(&Value::Null)
}

/// A claim with one value may give it without a list.
fn texts(claim: &Value) -> impl Iterator<Item = &str> {
    claim.as_array().map_or(std::slice::from_ref(claim), Vec::as_slice).iter().filter_map(Value::as_str)
}

fn is_id(text: &&str) -> bool {
    !text.is_empty() && names::text("", text, MAX_ID_CHARS).is_ok()
}

/// Anything but a plain yes counts as no. Entra says nothing.
fn is_marked_unverified(claims: &Value) -> bool {
    claims.as_object().into_iter().flatten().any(|(name, value)| {
        let answer = value.as_str().map_or_else(|| value.to_string(), |text| text.trim().to_lowercase());
        VERIFIED_CLAIMS.contains(&&*name.to_lowercase().replace(['_', '-'], ""))
            && !value.is_null()
            && !["true", "1"].contains(&&*answer)
    })
}

impl Oidc {
    pub(crate) fn new(config: OidcConfig) -> Result<Self, String> {
        super::signatures::install();
        Ok(Self { issuer: Issuer::new(&config.issuer)?, config })
    }

    async fn claims(&self, token: &str) -> Result<Value, Status> {
        let header = jsonwebtoken::decode_header(token).map_err(|_| refuse("it is neither an API token nor a JWT"))?;
        // With these a public key would serve as the secret.
        if matches!(header.alg, Algorithm::HS256 | Algorithm::HS384 | Algorithm::HS512) {
            return Err(refuse("it is not signed with a public key"));
        }
        let signer = self.issuer.signer(&header).await?.ok_or_else(|| refuse("the issuer does not publish its key"))?;
        let mut validation = Validation::new(header.alg);
        validation.set_required_spec_claims(&["exp"]);
        (validation.validate_nbf, validation.validate_aud, validation.leeway) = (true, false, CLOCK_LEEWAY_S);
        let claims = jsonwebtoken::decode::<Value>(token, &signer.key, &validation)
            .map_err(|error| match error.kind() {
                ErrorKind::ExpiredSignature => refuse("it has expired"),
                ErrorKind::ImmatureSignature => refuse("it is not valid yet, by the server's clock"),
                _ => refuse(&error.to_string()),
            })?
            .claims;
        // Cognito's access tokens have no audience, and name their client.
        let is_cognitos = claims["aud"].is_null() && claims["token_use"] == "access";
        if signer.issuers.iter().all(|issuer| claims["iss"] != *issuer) {
            Err(refuse(&format!(
                "its issuer is {:.200}, and not the server's --oidc-issuer",
                claims["iss"].to_string()
            )))
        } else if texts(&claims[if is_cognitos { "client_id" } else { "aud" }]).all(|one| one != self.config.audience) {
            Err(refuse(&format!(
                "its audience is {:.200}, and lacks the server's --oidc-audience",
                claims["aud"].to_string()
            )))
        } else {
            Ok(claims)
        }
    }

    pub(crate) async fn sign_in(&self, token: &str) -> Result<SignedIn, Status> {
        let (claims, OidcConfig { user_claim, groups_claim, .. }) = (self.claims(token).await?, &self.config);
        let user = claim(&claims, user_claim).as_str().filter(is_id);
        let user = user.ok_or_else(|| {
            refuse(&format!("it has no claim {user_claim:?}, which is the server's --oidc-user-claim"))
        })?;
        let mut principals = vec![format!("user:{user}")];
        if user_claim.to_lowercase().contains("mail") && is_marked_unverified(&claims) {
            return Err(refuse("its email address is not verified"));
        } else if user.contains('@') && user_claim != "sub" {
            // Directories keep the capitals that an address was first typed with.
            principals.push(format!("user:{}", user.to_ascii_lowercase()));
        }
        let groups = claim(&claims, groups_claim);
        if texts(groups).count() > MAX_GROUPS {
            return Err(refuse(&format!("it has more than the limit of {MAX_GROUPS} groups")));
        }
        principals.extend(texts(groups).filter(is_id).map(|group| format!("group:{group}")));
        let is_overage = !claims["_claim_names"][groups_claim].is_null() || !claims["hasgroups"].is_null();
        let hint = groups.is_null().then(|| match is_overage {
            true => "the user is in too many groups for the token to list them (an overage): grant the role to the user, or \
                     have the sign-in send only this application's groups".into(),
            false => format!("the token has no claim {groups_claim:?}, which is the server's --oidc-groups-claim"),
        });
        Ok(SignedIn { principals, hint, expire_ms: (claims["exp"].as_f64().unwrap_or(0.0) * 1e3) as i64 })
    }
}
