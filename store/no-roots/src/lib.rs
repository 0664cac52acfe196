//! Takes the place of the public certificate authorities, which sqlx trusts besides any that it is given.
//!
//! With those, anyone who has a public certificate for any name would pass `sslmode=verify-ca`. The store hands sqlx
//! the system's authorities when those are what is wanted.

/// None.
pub const TLS_SERVER_ROOTS: &[rustls_pki_types::TrustAnchor<'static>] = &[];
