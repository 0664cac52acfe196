//! A worker's answers, with their rows left encoded. The front only stores those, and opening every cell would cost
//! about as much as solving for it.

use headroom_proto::v1 as pb;
use headroom_store::Block;
use headroom_worker::MAX_SHARD_MESSAGE_BYTES;
use prost::Message;
use prost::bytes::Bytes;
use tonic::codegen::http::uri::PathAndQuery;

use tonic::{Request, Status, Streaming};

use super::pool::Wire;

/// [`pb::RunShardResponse`] on the wire.
#[derive(Clone, Message)]
pub(super) struct Answer {
    #[prost(int64, optional, tag = "1")]
    pub(super) done_case_count: Option<i64>,
    #[prost(message, optional, tag = "2")]
    pub(super) rows: Option<Rows>,
    #[prost(message, optional, tag = "3")]
    pub(super) summary: Option<pb::ShardSummary>,
}

/// [`pb::RowBlock`] on the wire.
#[derive(Clone, Message)]
pub(super) struct Rows {
    #[prost(string, tag = "1")]
    table: String,
    #[prost(message, repeated, tag = "2")]
    columns: Vec<pb::Column>,
    #[prost(int64, tag = "3")]
    first_row: i64,
    #[prost(bytes = "bytes", repeated, tag = "4")]
    rows: Vec<Bytes>,
}

impl Rows {
    /// With its table's columns.
    pub(super) fn into_stored(self) -> (Block, Vec<u8>) {
        let (content, row_count) = (self.encode_to_vec(), self.rows.len() as i64);
        let block = Block { sequence: 0, table_name: self.table, first_row: self.first_row, row_count, content };
        (block, pb::Table { columns: self.columns, ..Default::default() }.encode_to_vec())
    }
}

pub(super) async fn run_shard(wire: Wire, request: pb::RunShardRequest) -> Result<Streaming<Answer>, Status> {
    let mut client = tonic::client::Grpc::new(wire).max_decoding_message_size(MAX_SHARD_MESSAGE_BYTES);
    client.ready().await.map_err(|error| Status::from_error(Box::new(error)))?;
    let path = PathAndQuery::from_static("/headroom.v1.WorkerService/RunShard");
    Ok(client.server_streaming(Request::new(request), path, tonic_prost::ProstCodec::default()).await?.into_inner())
}

#[cfg(test)]
mod tests {
    use headroom_proto::v1::run_shard_response::News;

    use super::*;

    #[test]
    fn a_block_is_stored_as_the_bytes_that_it_came_in() {
        let row =
            pb::Row { values: vec![pb::Value { kind: Some(pb::value::Kind::Number(1.5)) }, pb::Value::default()] };
        let rows = vec![row, pb::Row::default()];
        let block = pb::RowBlock { table: "t".into(), columns: vec![pb::Column::default()], first_row: 7, rows };
        let sent = pb::RunShardResponse { news: Some(News::Rows(block.clone())) }.encode_to_vec();
        let (stored, _) = Answer::decode(&sent[..]).unwrap().rows.unwrap().into_stored();
        assert_eq!((stored.content, stored.first_row, stored.row_count), (block.encode_to_vec(), 7, 2));
        // A field that was added to a block would be dropped here.
        assert_eq!(headroom_proto::descriptor_of::<pb::RowBlock>().fields().len(), 4);
    }
}
