//! The tables that lie beside a network, and when a run takes them.

use headroom_pricing::METHODS;
use headroom_proto::descriptor_of;
use headroom_proto::v1::value::Kind;
use headroom_proto::v1::{self as pb, NetworkModel};
use prost_reflect::{Kind as FieldKind, MessageDescriptor};
use serde_json::{Map, Value};
use tonic::Status;

use crate::invalid;
use crate::options::{from_value, to_value};

const MAX_ROWS: usize = 50_000;
const MAX_CAUSE_BYTES: usize = 4_000;
const PROFILES: &str = "profiles";

/// Each table's id, which is that of the field of a spec that it fills, with the message of its rows.
pub fn tables() -> [(&'static str, MessageDescriptor); 4] {
    [
        ("classes", descriptor_of::<pb::CustomerClass>()),
        ("contingencies", descriptor_of::<pb::ContingencyMember>()),
        ("transactions", descriptor_of::<pb::Transaction>()),
        ("levels", descriptor_of::<pb::Level>()),
    ]
}

/// A block's rows as plain values. `path` is its place in the request.
fn rows(block: &pb::RowBlock, message: &MessageDescriptor, path: &str) -> Result<Vec<Value>, Status> {
    let field = |(place, column): (usize, &pb::Column)| {
        let field = message
            .get_field_by_name(&column.id)
            .filter(|_| block.columns[..place].iter().all(|other| other.id != column.id));
        field.ok_or_else(|| {
            invalid(
                format!("{path}.columns[{place}].id"),
                format!("is repeated, or is not a field of {}", message.name()),
            )
        })
    };
    let fields = block.columns.iter().enumerate().map(field).collect::<Result<Vec<_>, _>>()?;
    let row = |(row, cells): (usize, &pb::Row)| {
        let (refuse, mut object) = (|cause: String| invalid(format!("{path}.rows[{row}]"), cause), Map::new());
        if cells.values.len() != fields.len() {
            return Err(refuse("must have a value for each column".into()));
        }
        for (field, cell) in fields.iter().zip(&cells.values) {
            let value = match (&cell.kind, field.kind()) {
                (None, _) if field.supports_presence() => continue,
                (Some(Kind::Text(text)), FieldKind::String) => text.as_str().into(),
                (Some(Kind::Number(number)), FieldKind::Double) if number.is_finite() => (*number).into(),
                (_, FieldKind::String) => return Err(refuse(format!("{} must be text", field.name()))),
                _ => return Err(refuse(format!("{} must be a finite number", field.name()))),
            };
            object.insert(field.name().into(), value);
        }
        match message.fields().find(|field| !field.supports_presence() && !object.contains_key(field.name())) {
            Some(missing) => Err(refuse(format!("{} is needed", missing.name()))),
            None => Ok(object.into()),
        }
    };
    block.rows.iter().enumerate().map(row).collect()
}

/// One table's rows, if the network has it.
fn table(network: &NetworkModel, id: &str, message: &MessageDescriptor) -> Result<Option<Vec<Value>>, Status> {
    let mut all = None::<Vec<_>>;
    for (place, block) in network.tables.iter().enumerate().filter(|(_, block)| block.table == id) {
        let (path, all) = (format!("model.tables[{place}]"), all.get_or_insert_default());
        if all.len() + block.rows.len() > MAX_ROWS {
            return Err(invalid(path, format!("there are more than the limit of {MAX_ROWS} rows")));
        }
        all.extend(rows(block, message, &path)?);
    }
    Ok(all)
}

/// Checks the form of what lies beside a network, and lists the tables' ids. A run checks the values that it takes.
pub fn check(network: &NetworkModel) -> Result<Vec<String>, Status> {
    let (is_known, mut ids) = (|id: &str| tables().iter().any(|(known, _)| *known == id), Vec::new());
    if let Some(place) = network.tables.iter().position(|block| !is_known(&block.table)) {
        return Err(invalid(
            format!("model.tables[{place}].table"),
            "must be classes, contingencies, transactions or levels",
        ));
    }
    for (id, message) in tables() {
        ids.extend(table(network, id, &message)?.map(|_| id.to_owned()));
    }
    for (place, unread) in network.unread_tables.iter().enumerate() {
        if !(is_known(&unread.id) || unread.id == PROFILES)
            || ids.contains(&unread.id)
            || unread.cause.len() > MAX_CAUSE_BYTES
        {
            let cause =
                format!("must name a table that is not here already, with a cause of up to {MAX_CAUSE_BYTES} bytes");
            return Err(invalid(format!("model.unread_tables[{place}]"), cause));
        }
        ids.push(unread.id.clone());
    }
    Ok(ids)
}

/// A table that could not be read, to store with a network.
pub fn unread(id: &str, cause: &str) -> pb::UnreadTable {
    pb::UnreadTable { id: id.into(), cause: cause[..cause.floor_char_boundary(MAX_CAUSE_BYTES)].into() }
}

/// The tables that a spec has, profiles among them, each with whether it is the one beside this network.
pub fn held(spec: &pb::RunSpec, network: &NetworkModel) -> Result<Vec<(&'static str, bool)>, Status> {
    let parameters = to_value(&spec.parameters.clone().unwrap_or_default(), "spec.parameters")?;
    let study = to_value(&spec.study.clone().unwrap_or_default(), "spec.study")?;
    let mut held = Vec::from_iter((!spec.profiles.is_empty()).then_some((PROFILES, spec.profiles == network.profiles)));
    for (id, message) in tables() {
        let mut holders = study.as_object().into_iter().flat_map(Map::values).chain([&parameters]);
        let Some(own) = holders.find_map(|holder| holder.get(id)) else { continue };
        // A message leaves out a field that is 0, and a stored row does not.
        let is_same = |(own, stored): (&Value, &Value)| {
            message.fields().all(|field| {
                own[field.name()] == stored[field.name()]
                    || (own[field.name()].is_null() && stored[field.name()] == 0.0)
            })
        };
        let (own, stored) =
            (own.as_array().map_or(&[][..], Vec::as_slice), table(network, id, &message)?.unwrap_or_default());
        held.push((id, own.len() == stored.len() && own.iter().zip(&stored).all(is_same)));
    }
    Ok(held)
}

/// Writes into a spec what it takes from beside its network, by the rules of [`pb::StoredTables`].
pub fn fill(spec: &mut pb::RunSpec, network: &NetworkModel) -> Result<(), Status> {
    let mut choices = to_value(&spec.stored_tables.unwrap_or_default(), "spec.stored_tables")?;
    let mut parameters = to_value(&spec.parameters.take().unwrap_or_default(), "spec.parameters")?;
    let mut study = to_value(&spec.study.take().unwrap_or_default(), "spec.study")?;
    let method = study.as_object().and_then(|study| study.keys().next().cloned()).unwrap_or_default();
    let options =
        descriptor_of::<pb::Study>().get_field_by_name(&method).and_then(|field| field.kind().as_message().cloned());
    // Says whether to take a table, given whether it would be by default and whether there is one.
    let takes = |id: &str, by_default: bool, is_there: bool| {
        let (is_asked, is_wanted) = (choices[id] == true, choices[id].as_bool().unwrap_or(by_default));
        match network.unread_tables.iter().find(|unread| unread.id == id) {
            Some(unread) if is_wanted => Err(Status::failed_precondition(&unread.cause)),
            None if is_asked && !is_there && [PROFILES, "contingencies"].contains(&id) => {
                Err(Status::failed_precondition(format!("the network has no {id}.csv beside it: give --{id} a file")))
            }
            _ => Ok(is_wanted && is_there),
        }
    };
    for (id, message) in tables() {
        let holder = match &options {
            _ if descriptor_of::<pb::Parameters>().get_field_by_name(id).is_some() => &mut parameters,
            Some(options) if options.get_field_by_name(id).is_some() => &mut study[&method],
            _ => continue,
        };
        let is_there = network.tables.iter().any(|block| block.table == id);
        if takes(id, id != "contingencies" && holder[id].is_null(), is_there)? {
            holder[id] = table(network, id, &message)?.into();
        }
    }
    let needs_profiles =
        METHODS.iter().any(|about| about.name == method.replace('_', "-") && about.needs.contains(PROFILES));
    if takes(PROFILES, needs_profiles && spec.profiles.is_empty(), !network.profiles.is_empty())? {
        spec.profiles = network.profiles.clone();
    }
    // Only a refusal needs to last, so that the run is the same when its spec is used again.
    choices.as_object_mut().into_iter().for_each(|choices| choices.retain(|_, choice| *choice == false));
    spec.stored_tables = Some(from_value(&choices)?).filter(|choices| *choices != pb::StoredTables::default());
    (spec.parameters, spec.study) = (Some(from_value(&parameters)?), Some(from_value(&study)?));
    Ok(())
}
