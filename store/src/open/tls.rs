//! Which certificates of a Postgres server to trust, by the rules of libpq.

use base64::Engine;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

/// A parameter of the URL, by any of its names, or else a variable.
fn setting(url: &Url, names: &[&str], variable: &str) -> Option<String> {
    let given = url.query_pairs().filter(|(name, _)| names.contains(&&**name)).last();
    given.map(|(_, value)| value.into()).or_else(|| std::env::var(variable).ok()).filter(|value| !value.is_empty())
}

fn system_authorities() -> Vec<u8> {
    let pem = |der: &[u8]| {
        let text = base64::engine::general_purpose::STANDARD.encode(der);
        format!("-----BEGIN CERTIFICATE-----\n{text}\n-----END CERTIFICATE-----\n").into_bytes()
    };
    rustls_native_certs::load_native_certs().certs.iter().flat_map(|der| pem(der)).collect()
}

pub(super) fn checked(options: PgConnectOptions, url: &Url) -> Result<PgConnectOptions, String> {
    let mode = setting(url, &["sslmode", "ssl-mode"], "PGSSLMODE").map(|mode| mode.parse::<PgSslMode>());
    let mode = mode.transpose().map_err(|error| error.to_string())?;
    let usual = std::env::home_dir().map(|home| home.join(".postgresql/root.crt")).filter(|file| file.exists());
    let file = setting(url, &["sslrootcert", "ssl-root-cert", "ssl-ca"], "PGSSLROOTCERT");
    let file = file.or(usual.map(|file| file.display().to_string()));
    let (mode, authorities) = match (mode, file.as_deref()) {
        (None | Some(PgSslMode::VerifyFull), Some("system")) | (Some(PgSslMode::VerifyFull), None) => {
            (PgSslMode::VerifyFull, system_authorities())
        }
        (_, Some("system")) => return Err("sslrootcert=system needs sslmode=verify-full".into()),
        (Some(PgSslMode::VerifyCa), None) => return Err("sslmode=verify-ca needs sslrootcert".into()),
        (Some(mode @ (PgSslMode::Require | PgSslMode::VerifyCa | PgSslMode::VerifyFull)), Some(file)) => {
            let pem = match file.trim_start().starts_with("-----BEGIN") {
                true => file.into(),
                false => std::fs::read(file).map_err(|error| format!("sslrootcert {file}: {error}"))?,
            };
            (if matches!(mode, PgSslMode::Require) { PgSslMode::VerifyCa } else { mode }, pem)
        }
        _ => return Ok(options),
    };
    Ok(options.ssl_mode(mode).ssl_root_cert_from_pem(authorities))
}

/// Adds what to do, where a certificate is refused that OpenSSL would take.
pub(super) fn explained(error: String) -> String {
    let advice = [
        ("UnsupportedCertVersion", "is X.509 version 1: issue it again with a subjectAltName, or give sslmode=disable"),
        ("CaUsedAsEndEntity", "is marked as an authority: issue it again with basicConstraints=CA:FALSE"),
        ("not valid for name", "must have the host in its subjectAltName, since its common name is not read"),
    ];
    match advice.iter().find(|(sign, _)| error.contains(sign)) {
        Some((_, advice)) => format!("{error}. The server's certificate {advice}"),
        None => error,
    }
}
