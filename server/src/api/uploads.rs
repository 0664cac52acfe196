//! `UploadService`, and putting its parts together.

use headroom_bridge::{invalid, sha256_hex};
use headroom_proto::v1::upload_service_server::UploadService;
use headroom_proto::v1::{self as pb, Role};
use headroom_store::Scope;
use tonic::{Request, Response, Status};

use super::{Api, Reply};
use crate::access::Caller;
use crate::memory::Share;
use crate::memory::weight::Weight;
use crate::protocol::names;
use crate::protocol::status::{blocking, status};

impl Api {
    pub(super) fn too_large(&self) -> Status {
        Status::resource_exhausted(format!(
            "the upload is larger than the limit of {} MB",
            self.config.max_upload_bytes >> 20
        ))
    }

    /// The message that some parts make up.
    pub(super) async fn assemble<M: prost::Name + Default + 'static>(
        &self,
        scope: &Scope,
        staged: pb::StagedUpload,
        share: Share,
    ) -> Result<M, Status> {
        let (id, mut bytes) = (names::id("staged.upload_id", &staged.upload_id)?, Vec::new());
        for index in 0.. {
            let Some(part) = self.store.staged_part(scope, id, index).await.map_err(status)? else { break };
            if bytes.len() + part.len() > self.config.max_upload_bytes {
                return Err(self.too_large());
            }
            share.grow_to(bytes.len() + part.len())?;
            bytes.extend(part);
        }
        blocking(move || {
            if sha256_hex(&bytes) != staged.sha256 {
                return Err(invalid("staged.sha256", "is not that of the parts: one is missing, or they have expired"));
            }
            let mut weight = Weight::default();
            weight.add(&headroom_proto::descriptor_of::<M>(), &bytes)?;
            share.grow_to(weight.decoded_bytes)?;
            M::decode(&bytes[..])
                .map_err(|error| invalid("staged", format!("the parts are not a {}: {error}", M::NAME)))
        })
        .await
    }
}

#[tonic::async_trait]
impl UploadService for Api {
    async fn upload_part(&self, request: Request<pb::UploadPartRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        let scope = self.parent(&caller, &request.parent, Role::Analyst).await?;
        let id = names::id("upload_id", &request.upload_id)?;
        if request.index < 0 {
            return Err(invalid("index", "must be 0 or more"));
        }
        // Room for another try beside one that was abandoned.
        let max_bytes = 3 * self.config.max_upload_bytes as i64;
        self.store
            .stage_part(&scope, id, request.index.into(), &request.content, max_bytes)
            .await
            .map(Response::new)
            .map_err(status)
    }
}
