//! A network with all that lies beside it: read from files, stored, fetched, and written back.

use std::path::Path;

use anyhow::Result;
use headroom_bridge::{beside, wire};
use headroom_formats::{Field, FieldKind, Overlays, Reader, Records, Value, write_profiles};
use headroom_grid::Profiles;
use headroom_proto::v1::value::Kind;
use headroom_proto::v1::{self as pb, NetworkModel};
use prost_reflect::FieldDescriptor;

use crate::commands::datasets::{download_network, download_profiles, upload_network, upload_profiles};
use crate::commands::models::write_network;
use crate::output::{plain, remark, write_file};
use crate::session::Session;

/// With every text at its limit, a block still fits gRPC's default message size.
const BLOCK_ROWS: usize = 500;
/// With the network's own, these fit its limit.
const MOST_NOTES: usize = 50;
/// Stands for a bundle's profiles until they are stored.
pub(crate) const OWN_PROFILES: &str = "its own";

/// Where a table's rows came from.
pub(crate) struct Origin {
    pub(crate) table: String,
    pub(crate) file: String,
    pub(crate) lines: Vec<usize>,
}

pub(crate) struct Bundle {
    pub(crate) model: NetworkModel,
    /// Those that are not stored yet.
    pub(crate) profiles: Option<Profiles>,
    pub(crate) origins: Vec<Origin>,
}

/// The column for a field of a message. One with no `optional` is required.
pub(crate) fn column(field: &FieldDescriptor) -> Field<'_> {
    let kind = if field.kind() == prost_reflect::Kind::Double { FieldKind::Number } else { FieldKind::Text };
    Field { name: field.name(), kind, is_required: !field.supports_presence() }
}

/// A table with no rows still gives a block.
fn blocks(id: &str, fields: &[Field<'_>], rows: &[Vec<Value>]) -> Vec<pb::RowBlock> {
    let column = |field: &Field<'_>| {
        let kind = if field.kind == FieldKind::Text { pb::ColumnType::Text } else { pb::ColumnType::Number };
        pb::Column { id: field.name.into(), r#type: kind.into(), unit: String::new() }
    };
    let cell = |cell: &Value| match cell {
        Value::Text(text) => Some(Kind::Text(text.clone())),
        Value::Number(number) => Some(Kind::Number(*number)),
        _ => None,
    };
    let row = |cells: &Vec<Value>| pb::Row { values: cells.iter().map(cell).map(|kind| pb::Value { kind }).collect() };
    let block = |first: usize| pb::RowBlock {
        table: id.into(),
        columns: fields.iter().map(column).collect(),
        first_row: first as i64,
        rows: rows[first..].iter().take(BLOCK_ROWS).map(row).collect(),
    };
    (0..rows.len().max(1)).step_by(BLOCK_ROWS).map(block).collect()
}

impl Bundle {
    /// A table that cannot be read stops only the runs that would take it, so its faults are kept in its place.
    pub(crate) fn read(reader: &mut Reader, path: &Path, overlays: Overlays<'_>) -> Result<Self> {
        let (mut model, mut origins) = (wire::network_out(reader.network(path, overlays)?), Vec::new());
        let profiles = reader.profiles_beside(path).unwrap_or_else(|error| {
            model.unread_tables.push(beside::unread("profiles", &error.to_string()));
            None
        });
        model.profiles = profiles.as_ref().map_or("", |_| OWN_PROFILES).into();
        for (id, message) in beside::tables() {
            let descriptors: Vec<_> = message.fields().collect();
            let fields: Vec<_> = descriptors.iter().map(column).collect();
            match reader.records_beside(path, id, &fields) {
                Ok(None) => {}
                Ok(Some(Records { file, lines, rows })) => {
                    model.tables.extend(blocks(id, &fields, &rows));
                    origins.push(Origin { table: id.into(), file, lines });
                }
                Err(error) => model.unread_tables.push(beside::unread(id, &error.to_string())),
            }
        }
        // Every run repeats these, as it does the network's own.
        model.notes.extend(reader.take_notes().into_iter().take(MOST_NOTES));
        Ok(Self { model, profiles, origins })
    }

    /// A stored network with tables laid over it. What lies beside it stays.
    pub(crate) async fn overlaid(
        session: &Session,
        name: &str,
        reader: &mut Reader,
        overlays: Overlays<'_>,
    ) -> Result<Self> {
        let stored = download_network(session, name).await?;
        let NetworkModel { branches, notes, .. } =
            wire::network_out(reader.overlay(wire::network_in(stored.clone(), "model")?, overlays)?);
        Ok(Self { model: NetworkModel { branches, notes, ..stored }, profiles: None, origins: Vec::new() })
    }

    /// Its profiles go in a set of their own, where they replace none that a user stored.
    pub(crate) async fn upload(mut self, session: &Session, id: &str) -> Result<pb::Network> {
        warn_of_unread(&self.model, "is stored");
        if let Some(profiles) = self.profiles {
            self.model.profiles = upload_profiles(session, &own_profiles_id(id), profiles).await?.revision;
        }
        upload_network(session, id, self.model).await
    }
}

/// The id of the set that holds the profiles beside a network.
pub(crate) fn own_profiles_id(network: &str) -> String {
    headroom_server::id_from(&format!("beside-{network}"))
}

fn warn_of_unread(model: &NetworkModel, done: &str) {
    for pb::UnreadTable { id, cause } in &model.unread_tables {
        remark(format!("warning: the network {done} without its {id}, which could not be read: {}", plain(cause)));
    }
}

/// Writes a stored network, with its tables and its profiles.
pub(crate) async fn download(session: &Session, name: &str, path: &Path) -> Result<()> {
    let model = download_network(session, name).await?;
    warn_of_unread(&model, "is written");
    let table = |(id, _)| wire::table_in(model.tables.iter().filter(|block| block.table == id).cloned());
    let tables: Vec<_> =
        beside::tables().into_iter().filter_map(table).map(|table| headroom_server::sheet(&table)).collect();
    let has =
        |id: &str| tables.iter().any(|table| table.name == id) || (id == "profiles" && !model.profiles.is_empty());
    for id in beside::tables().map(|(id, _)| id).into_iter().chain(["profiles"]).filter(|id| !has(id)) {
        let file = path.join(format!("{id}.csv"));
        if file.exists() {
            remark(format!("warning: {} is not this network's, and runs of the folder will take it", file.display()));
        }
    }
    let profiles =
        if model.profiles.is_empty() { None } else { Some(download_profiles(session, model.profiles.clone()).await?) };
    write_network(&wire::network_in(model, "model")?, tables, path)?;
    let Some(profiles) = profiles else { return Ok(()) };
    let file =
        if path.is_dir() { path.join("profiles.csv") } else { crate::commands::models::file_beside(path, "profiles") };
    write_file(&file, |out| write_profiles(&profiles, out))
}
