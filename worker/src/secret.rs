//! A credential that cannot be printed by accident.

use sha2::{Digest, Sha256};
use tonic::metadata::{AsciiMetadataValue, MetadataMap};
use tonic::service::Interceptor;
use tonic::{Request, Status};

/// A bearer credential, or none. As an interceptor it adds itself to each request.
#[derive(Clone, Default)]
pub struct Secret(Option<AsciiMetadataValue>);

impl Secret {
    /// Fails unless the text can go in a header.
    pub fn new(text: &str) -> Result<Self, &'static str> {
        let value = format!("Bearer {}", text.trim()).parse().ok().filter(|_| text.is_ascii());
        let mut value: AsciiMetadataValue = value.ok_or("a secret or a token must be printable ASCII")?;
        value.set_sensitive(true);
        Ok(Self(Some(value)))
    }

    /// Whether there is one.
    pub fn is_set(&self) -> bool {
        self.0.is_some()
    }

    /// Passes a request that carries it. Hashes are compared, so that timing says nothing of it.
    pub(crate) fn check(&self, metadata: &MetadataMap) -> Result<(), Status> {
        let hash = |value: &AsciiMetadataValue| Sha256::digest(value.as_bytes());
        match &self.0 {
            Some(own) if metadata.get("authorization").map(hash) != Some(hash(own)) => {
                Err(Status::unauthenticated("this worker needs its shared secret: give the front --worker-secret"))
            }
            _ => Ok(()),
        }
    }
}

impl Interceptor for Secret {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(value) = &self.0 {
            request.metadata_mut().insert("authorization", value.clone());
        }
        Ok(request)
    }
}
