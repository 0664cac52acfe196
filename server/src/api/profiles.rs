//! `ProfileService`.

use headroom_bridge::{invalid, wire};
use headroom_grid::MAX_PROFILE_VALUES;
use headroom_proto::v1 as pb;
use headroom_proto::v1::profile_service_server::ProfileService;
use headroom_store::DatasetKind;
use prost::Message;
use prost_types::Timestamp;
use tonic::{Request, Response, Status, Streaming};

use super::datasets::Dataset;
use super::{Api, Reply, Stream};
use crate::access::Caller;

impl Dataset for pb::ProfileSet {
    const KIND: DatasetKind = DatasetKind::Profiles;
    type Content = pb::ProfileData;
    type Upload = pb::UploadProfileSetRequest;
    type Download = pb::DownloadProfileSetResponse;

    fn stored(self, name: String, revision: String, sha256: String, create_time: Option<Timestamp>) -> Self {
        Self { name, revision, sha256, create_time, ..self }
    }

    fn open(upload: Self::Upload) -> (String, Option<Self::Content>, Option<pb::StagedUpload>) {
        (upload.name, upload.data, upload.staged)
    }

    fn append(whole: &mut pb::ProfileData, part: pb::ProfileData) -> Result<(), Status> {
        if part.start_time.is_some_and(|start| Some(start) != whole.start_time)
            || ![0, whole.period_s].contains(&part.period_s)
        {
            return Err(invalid("data", "the timeline is set by the first message"));
        }
        whole.append(part);
        let periods = whole.series.first().map_or(0, |series| series.values.len());
        // A series or a note costs memory even when it is empty.
        if (whole.series.len() + whole.notes.len()) * periods.max(1_000) > MAX_PROFILE_VALUES {
            return Err(invalid(
                "data.series",
                format!("there are more than the limit of {MAX_PROFILE_VALUES} values"),
            ));
        }
        Ok(())
    }

    fn held_bytes(&self) -> usize {
        crate::memory::turns::profiles_bytes(self)
    }

    fn messages(data: pb::ProfileData) -> Vec<Self::Download> {
        data.into_parts().map(|part| pb::DownloadProfileSetResponse { data: Some(part) }).collect()
    }

    fn check(data: pb::ProfileData) -> Result<(Self, Vec<u8>), Status> {
        let (start_time, period_s) = (data.start_time, data.period_s);
        let profiles = wire::profiles_in(data, "data")?;
        let (series_count, period_count) = (profiles.series.len() as i32, profiles.periods() as i32);
        Ok((
            Self { series_count, period_count, start_time, period_s, ..Default::default() },
            wire::profiles_out(profiles).encode_to_vec(),
        ))
    }
}

#[tonic::async_trait]
impl ProfileService for Api {
    type DownloadProfileSetStream = Stream<pb::DownloadProfileSetResponse>;

    async fn upload_profile_set(
        &self,
        request: Request<Streaming<pb::UploadProfileSetRequest>>,
    ) -> Reply<pb::ProfileSet> {
        self.upload(request).await
    }

    async fn get_profile_set(&self, request: Request<pb::GetProfileSetRequest>) -> Reply<pb::ProfileSet> {
        let (caller, request) = Caller::of(request)?;
        self.get(&caller, &request.name).await
    }

    async fn list_profile_sets(
        &self,
        request: Request<pb::ListProfileSetsRequest>,
    ) -> Reply<pb::ListProfileSetsResponse> {
        let (caller, request) = Caller::of(request)?;
        let (profile_sets, next_page_token) =
            self.list(&caller, &request.parent, request.page_size, &request.page_token).await?;
        Ok(Response::new(pb::ListProfileSetsResponse { profile_sets, next_page_token }))
    }

    async fn list_profile_set_revisions(
        &self,
        request: Request<pb::ListProfileSetRevisionsRequest>,
    ) -> Reply<pb::ListProfileSetRevisionsResponse> {
        let (caller, request) = Caller::of(request)?;
        let (profile_sets, next_page_token) =
            self.list_revisions(&caller, &request.name, request.page_size, &request.page_token).await?;
        Ok(Response::new(pb::ListProfileSetRevisionsResponse { profile_sets, next_page_token }))
    }

    async fn download_profile_set(
        &self,
        request: Request<pb::DownloadProfileSetRequest>,
    ) -> Reply<Self::DownloadProfileSetStream> {
        let (caller, request) = Caller::of(request)?;
        self.download::<pb::ProfileSet>(&caller, &request.name).await
    }

    async fn delete_profile_set(&self, request: Request<pb::DeleteProfileSetRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        self.delete(pb::ProfileSet::KIND, &caller, &request.name).await
    }
}
