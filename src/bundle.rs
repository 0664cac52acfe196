//! A network with all that lies beside it: read from files, stored and fetched.

use std::path::Path;

use anyhow::Result;
use headroom_bridge::{beside, wire};
use headroom_formats::{Field, FieldKind, Inventory, Overlays, Reader, Records, Value};
use headroom_grid::Profiles;
use headroom_proto::v1::value::Kind;
use headroom_proto::v1::{self as pb, NetworkModel};
use prost_reflect::FieldDescriptor;
use tonic::Status;
use tonic_types::{FieldViolation, StatusExt};

use crate::commands::datasets::{download_network, download_profiles};
use crate::output::plain;
use crate::review;
use crate::session::Session;
use crate::upload::{upload_network, upload_profiles};

/// With every text at its limit, a block still fits gRPC's default message size.
const BLOCK_ROWS: usize = 500;
/// Of the tables beside a network, or of one that a flag names. All together they fit the server's limits.
pub(crate) const MOST_NOTES: usize = 50;
const MOST_NOTE_CHARS: usize = 1_000;
/// Stands for a bundle's profiles until they are stored.
pub(crate) const OWN_PROFILES: &str = "its own";

/// Where a table's rows came from.
pub(crate) struct Origin {
    pub(crate) table: String,
    pub(crate) file: String,
    pub(crate) lines: Vec<usize>,
}

/// The first field that a refusal names, with its cause.
pub(crate) fn first_fault(status: &Status) -> Option<FieldViolation> {
    status.get_details_bad_request()?.field_violations.into_iter().next()
}

/// Turns a refusal of a table's row into one of its file's line.
pub(crate) fn locate(origins: &[Origin], status: &Status) -> Option<String> {
    let fault = first_fault(status)?;
    let (path, rest) = fault.field.split_once('[')?;
    let (row, column) = rest.split_once(']')?;
    let Origin { file, lines, .. } = origins.iter().find(|origin| path.rsplit('.').next() == Some(&origin.table))?;
    let line = lines.get(row.parse::<usize>().ok()?)?;
    Some(format!("{file}, line {line}: {}: {}", column.trim_start_matches('.'), fault.description))
}

#[derive(Default)]
pub(crate) struct Bundle {
    pub(crate) model: NetworkModel,
    /// Those that are not stored yet.
    pub(crate) profiles: Option<Profiles>,
    pub(crate) origins: Vec<Origin>,
    /// What is wrong with each table beside the network that is at fault. Its last notes say the same in brief.
    pub(crate) faults: Vec<String>,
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
        let (mut model, mut origins) = (model_of(reader.inventory(path, overlays)?), Vec::new());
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
        let (refused, unfit) = review::beside_faults(&model, profiles.as_ref(), &origins);
        let unread = model.unread_tables.iter().map(|table| (&*table.id, table.cause.clone()));
        let (ids, faults): (Vec<_>, Vec<_>) = unread.chain(refused).unzip();
        let in_brief = |(id, fault): (&str, &String)| {
            let first = fault.lines().next().unwrap_or_default();
            // Notes are the same wherever the network is read from.
            let first =
                path.parent().and_then(|folder| Path::new(first).strip_prefix(folder).ok()?.to_str()).unwrap_or(first);
            format!("a run that takes the network's {id} will be refused: {first}")
        };
        let notes: Vec<_> = unfit.into_iter().chain(ids.into_iter().zip(&faults).map(in_brief)).collect();
        model.notes.extend(notes.iter().map(|note| plain(note).chars().take(MOST_NOTE_CHARS).collect()));
        Ok(Self { model, profiles, origins, faults })
    }

    /// What was skipped or assumed in the network and in its profiles.
    pub(crate) fn notes(&self) -> impl Iterator<Item = &String> {
        self.model.notes.iter().chain(self.profiles.iter().flat_map(|profiles| &profiles.notes))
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
            model_of(reader.overlay_inventory(inventory_of(stored.clone())?, overlays)?);
        Ok(Self { model: NetworkModel { branches, notes, ..stored }, ..Self::default() })
    }

    pub(crate) async fn download(session: &Session, name: &str) -> Result<Self> {
        let model = download_network(session, name).await?;
        let profiles = if model.profiles.is_empty() {
            None
        } else {
            Some(download_profiles(session, model.profiles.clone()).await?)
        };
        Ok(Self { model, profiles, ..Self::default() })
    }

    /// Its profiles go in a set of their own, where they replace none that a user stored.
    pub(crate) async fn upload(mut self, session: &Session, id: &str) -> Result<pb::Network> {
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

pub(crate) fn model_of(Inventory { network, cables, mut outage_groups, .. }: Inventory) -> NetworkModel {
    let mut model = wire::network_out(network);
    for branch in &mut model.branches {
        branch.cable = cables.contains(&branch.id);
        branch.outage_group = outage_groups.remove(&branch.id).unwrap_or_default();
    }
    model
}

pub(crate) fn inventory_of(model: NetworkModel) -> Result<Inventory> {
    let is_cable = |branch: &&pb::Branch| branch.cable && branch.kind() == pb::BranchKind::Line;
    let cables = model.branches.iter().filter(is_cable).map(|branch| branch.id.clone()).collect();
    let grouped = model.branches.iter().filter(|branch| !branch.outage_group.is_empty());
    let outage_groups = grouped.map(|branch| (branch.id.clone(), branch.outage_group.clone())).collect();
    let mut inventory = Inventory::from(wire::network_in(model, "model")?);
    (inventory.cables, inventory.outage_groups) = (cables, outage_groups);
    Ok(inventory)
}
