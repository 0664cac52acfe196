//! Sending a network, a set of profiles or tariff tables, in calls that are small enough for a proxy.

use anyhow::Result;
use headroom_bridge::{sha256_hex, wire};
use headroom_grid::Profiles;
use headroom_proto::v1 as pb;
use headroom_proto::v1::network_service_client::NetworkServiceClient;
use headroom_proto::v1::profile_service_client::ProfileServiceClient;
use headroom_proto::v1::tariff_table_service_client::TariffTableServiceClient;
use headroom_proto::v1::upload_service_client::UploadServiceClient;
use prost::Message;
use prost::bytes::Bytes;
use tonic::Code;

use crate::session::Session;

/// nginx refuses a call of more than 1 MB, unless it is told otherwise.
const PART_BYTES: usize = 900_000;

/// Sends a large message in parts. `None` if it should be streamed: it is small, or the server is older than that.
async fn stage(session: &Session, whole: &impl Message) -> Result<Option<pb::StagedUpload>> {
    if session.is_local() || whole.encoded_len() <= PART_BYTES {
        return Ok(None);
    }
    let (bytes, upload_id) = (Bytes::from(whole.encode_to_vec()), ulid::Ulid::generate().to_string().to_lowercase());
    for (index, part) in (0..).zip(bytes.chunks(PART_BYTES)) {
        let (parent, upload_id, content) = (session.parent.clone(), upload_id.clone(), bytes.slice_ref(part));
        match UploadServiceClient::new(session.wire())
            .upload_part(pb::UploadPartRequest { parent, upload_id, index, content })
            .await
        {
            Err(status) if status.code() == Code::Unimplemented => return Ok(None),
            sent => sent?,
        };
    }
    Ok(Some(pb::StagedUpload { upload_id, sha256: sha256_hex(&bytes) }))
}

pub(crate) async fn upload_network(session: &Session, id: &str, model: pb::NetworkModel) -> Result<pb::Network> {
    let (mut name, staged) = (session.name("networks", id), stage(session, &model).await?);
    let parts = if staged.is_some() { vec![None] } else { model.into_parts().into_iter().map(Some).collect() };
    let message =
        move |model| pb::UploadNetworkRequest { name: std::mem::take(&mut name), model, staged: staged.clone() };
    let messages = futures::stream::iter(parts.into_iter().map(message));
    Ok(NetworkServiceClient::new(session.wire()).upload_network(messages).await?.into_inner())
}

pub(crate) async fn upload_profiles(session: &Session, id: &str, profiles: Profiles) -> Result<pb::ProfileSet> {
    let data = wire::profiles_out(profiles);
    let (mut name, staged) = (session.name("profiles", id), stage(session, &data).await?);
    let parts = if staged.is_some() { vec![None] } else { data.into_parts().map(Some).collect() };
    let message =
        move |data| pb::UploadProfileSetRequest { name: std::mem::take(&mut name), data, staged: staged.clone() };
    let messages = futures::stream::iter(parts.into_iter().map(message));
    Ok(ProfileServiceClient::new(session.wire()).upload_profile_set(messages).await?.into_inner())
}

pub(crate) async fn upload_tariff_tables(
    session: &Session,
    id: &str,
    tables: pb::TariffTables,
) -> Result<pb::TariffTableSet> {
    let (mut name, staged) = (session.name(crate::tariff_tables::COLLECTION, id), stage(session, &tables).await?);
    let parts = if staged.is_some() { vec![None] } else { tables.into_parts().into_iter().map(Some).collect() };
    let message = move |tables| pb::UploadTariffTableSetRequest {
        name: std::mem::take(&mut name),
        tables,
        staged: staged.clone(),
    };
    let messages = futures::stream::iter(parts.into_iter().map(message));
    Ok(TariffTableServiceClient::new(session.wire()).upload_tariff_table_set(messages).await?.into_inner())
}
