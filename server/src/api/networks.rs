//! `NetworkService`.

use headroom_bridge::{beside, invalid, invalid_fields, wire};
use headroom_grid::{MAX_BUSES, MAX_ROWS};
use headroom_proto::v1 as pb;
use headroom_proto::v1::network_service_server::NetworkService;
use headroom_store::DatasetKind;
use prost::Message;
use prost_types::Timestamp;
use tonic::{Request, Response, Status, Streaming};

use super::datasets::Dataset;
use super::{Api, Reply, Stream};
use crate::access::Caller;

impl Dataset for pb::Network {
    const KIND: DatasetKind = DatasetKind::Network;
    type Content = pb::NetworkModel;
    type Upload = pb::UploadNetworkRequest;
    type Download = pb::DownloadNetworkResponse;

    fn stored(self, name: String, revision: String, sha256: String, create_time: Option<Timestamp>) -> Self {
        Self { name, revision, sha256, create_time, ..self }
    }

    fn open(upload: Self::Upload) -> (String, Option<Self::Content>, Option<pb::StagedUpload>) {
        (upload.name, upload.model, upload.staged)
    }

    fn append(whole: &mut pb::NetworkModel, part: pb::NetworkModel) -> Result<(), Status> {
        whole.append(part);
        let sizes = [
            ("model.buses", whole.buses.len(), MAX_BUSES),
            ("model.branches", whole.branches.len(), MAX_ROWS),
            ("model.loads", whole.loads.len(), MAX_ROWS),
            ("model.generators", whole.generators.len(), MAX_ROWS),
            ("model.notes", whole.notes.len(), MAX_ROWS),
        ];
        let oversized = sizes.into_iter().find(|(_, rows, limit)| rows > limit);
        oversized.map_or(Ok(()), |(field, _, limit)| {
            Err(invalid(field, format!("there are more than the limit of {limit}")))
        })
    }

    fn profiles(model: &mut pb::NetworkModel) -> Option<&mut String> {
        Some(&mut model.profiles).filter(|name| !name.is_empty())
    }

    fn held_bytes(&self) -> usize {
        crate::memory::turns::network_bytes(self)
    }

    fn messages(model: pb::NetworkModel) -> Vec<Self::Download> {
        model.into_parts().into_iter().map(|part| pb::DownloadNetworkResponse { model: Some(part) }).collect()
    }

    fn check(model: pb::NetworkModel) -> Result<(Self, Vec<u8>), Status> {
        let resource = Self {
            tables: beside::check(&model)?,
            profiles: model.profiles.clone(),
            bus_count: model.buses.len() as i32,
            branch_count: model.branches.len() as i32,
            ..Default::default()
        };
        let encoded = model.encode_to_vec();
        let groups: Vec<_> = model.branches.iter().map(|branch| branch.outage_group.clone()).collect();
        let network = wire::network_in(model, "model")?;
        let problems = [network.problems(), network.outage_group_problems(&groups)].concat();
        if problems.is_empty() {
            return Ok((resource, encoded));
        }
        Err(invalid_fields(problems.into_iter().map(|problem| {
            let cell = problem.cell.map_or(String::new(), |(row, field)| format!("[{row}].{field}"));
            (format!("model.{}{cell}", problem.table.name()), problem.cause)
        })))
    }
}

#[tonic::async_trait]
impl NetworkService for Api {
    type DownloadNetworkStream = Stream<pb::DownloadNetworkResponse>;

    async fn upload_network(&self, request: Request<Streaming<pb::UploadNetworkRequest>>) -> Reply<pb::Network> {
        self.upload(request).await
    }

    async fn get_network(&self, request: Request<pb::GetNetworkRequest>) -> Reply<pb::Network> {
        let (caller, request) = Caller::of(request)?;
        self.get(&caller, &request.name).await
    }

    async fn list_networks(&self, request: Request<pb::ListNetworksRequest>) -> Reply<pb::ListNetworksResponse> {
        let (caller, request) = Caller::of(request)?;
        let (networks, next_page_token) =
            self.list(&caller, &request.parent, request.page_size, &request.page_token).await?;
        Ok(Response::new(pb::ListNetworksResponse { networks, next_page_token }))
    }

    async fn list_network_revisions(
        &self,
        request: Request<pb::ListNetworkRevisionsRequest>,
    ) -> Reply<pb::ListNetworkRevisionsResponse> {
        let (caller, request) = Caller::of(request)?;
        let (networks, next_page_token) =
            self.list_revisions(&caller, &request.name, request.page_size, &request.page_token).await?;
        Ok(Response::new(pb::ListNetworkRevisionsResponse { networks, next_page_token }))
    }

    async fn download_network(
        &self,
        request: Request<pb::DownloadNetworkRequest>,
    ) -> Reply<Self::DownloadNetworkStream> {
        let (caller, request) = Caller::of(request)?;
        self.download::<pb::Network>(&caller, &request.name).await
    }

    async fn delete_network(&self, request: Request<pb::DeleteNetworkRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        self.delete(pb::Network::KIND, &caller, &request.name).await
    }
}
