//! `TariffTableService`.

use headroom_bridge::{invalid, tariff_tables};
use headroom_pricing::TariffTables;
use headroom_proto::v1 as pb;
use headroom_proto::v1::tariff_table_service_server::TariffTableService;
use headroom_store::DatasetKind;
use prost::Message;
use prost_types::Timestamp;
use tonic::{Request, Response, Status, Streaming};

use super::datasets::Dataset;
use super::{Api, Reply, Stream};
use crate::access::Caller;

/// More levels or notes than this are refused as they come. The check of the whole is stricter.
const MOST_OTHER_ROWS: usize = 1_000;

impl Dataset for pb::TariffTableSet {
    const KIND: DatasetKind = DatasetKind::TariffTables;
    type Content = pb::TariffTables;
    type Upload = pb::UploadTariffTableSetRequest;
    type Download = pb::DownloadTariffTableSetResponse;

    fn stored(self, name: String, revision: String, sha256: String, create_time: Option<Timestamp>) -> Self {
        Self { name, revision, sha256, create_time, ..self }
    }

    fn open(upload: Self::Upload) -> (String, Option<Self::Content>, Option<pb::StagedUpload>) {
        (upload.name, upload.tables, upload.staged)
    }

    fn append(whole: &mut pb::TariffTables, part: pb::TariffTables) -> Result<(), Status> {
        if whole.operator.is_some() && part.operator.is_some() && part.operator != whole.operator {
            return Err(invalid("tables.operator", "is set by an earlier message"));
        }
        whole.append(part);
        let counts = [
            ("sites", whole.sites.len(), TariffTables::MAX_SITES),
            ("nodes", whole.nodes.len(), TariffTables::MAX_NODES),
            ("levels", whole.levels.len(), MOST_OTHER_ROWS),
            ("notes", whole.notes.len(), MOST_OTHER_ROWS),
        ];
        counts.into_iter().find(|(_, count, most)| count > most).map_or(Ok(()), |(table, _, most)| {
            Err(invalid(format!("tables.{table}"), format!("there are more than the limit of {most} rows")))
        })
    }

    fn held_bytes(&self) -> usize {
        crate::memory::turns::tariff_tables_bytes(self)
    }

    fn messages(tables: pb::TariffTables) -> Vec<Self::Download> {
        tables.into_parts().into_iter().map(|part| pb::DownloadTariffTableSetResponse { tables: Some(part) }).collect()
    }

    fn check(tables: pb::TariffTables) -> Result<(Self, Vec<u8>), Status> {
        tariff_tables::check(&tables)?;
        let resource = Self {
            site_count: tables.sites.len() as i32,
            node_count: tables.nodes.len() as i32,
            charging_year: tables.operator.as_ref().map_or("", |operator| operator.charging_year()).into(),
            ..Default::default()
        };
        Ok((resource, tables.encode_to_vec()))
    }
}

#[tonic::async_trait]
impl TariffTableService for Api {
    type DownloadTariffTableSetStream = Stream<pb::DownloadTariffTableSetResponse>;

    async fn upload_tariff_table_set(
        &self,
        request: Request<Streaming<pb::UploadTariffTableSetRequest>>,
    ) -> Reply<pb::TariffTableSet> {
        self.upload(request).await
    }

    async fn get_tariff_table_set(&self, request: Request<pb::GetTariffTableSetRequest>) -> Reply<pb::TariffTableSet> {
        let (caller, request) = Caller::of(request)?;
        self.get(&caller, &request.name).await
    }

    async fn list_tariff_table_sets(
        &self,
        request: Request<pb::ListTariffTableSetsRequest>,
    ) -> Reply<pb::ListTariffTableSetsResponse> {
        let (caller, request) = Caller::of(request)?;
        let (tariff_table_sets, next_page_token) =
            self.list(&caller, &request.parent, request.page_size, &request.page_token).await?;
        Ok(Response::new(pb::ListTariffTableSetsResponse { tariff_table_sets, next_page_token }))
    }

    async fn list_tariff_table_set_revisions(
        &self,
        request: Request<pb::ListTariffTableSetRevisionsRequest>,
    ) -> Reply<pb::ListTariffTableSetRevisionsResponse> {
        let (caller, request) = Caller::of(request)?;
        let (tariff_table_sets, next_page_token) =
            self.list_revisions(&caller, &request.name, request.page_size, &request.page_token).await?;
        Ok(Response::new(pb::ListTariffTableSetRevisionsResponse { tariff_table_sets, next_page_token }))
    }

    async fn download_tariff_table_set(
        &self,
        request: Request<pb::DownloadTariffTableSetRequest>,
    ) -> Reply<Self::DownloadTariffTableSetStream> {
        let (caller, request) = Caller::of(request)?;
        self.download::<pb::TariffTableSet>(&caller, &request.name).await
    }

    async fn delete_tariff_table_set(&self, request: Request<pb::DeleteTariffTableSetRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        self.delete(pb::TariffTableSet::KIND, &caller, &request.name).await
    }
}
