//! Tariff tables as files. Each table has a column for each field of its message.

use std::path::Path;

use anyhow::{Result, ensure};
use headroom_bridge::options::{from_value, to_value, words};
use headroom_formats::{Field, FieldKind, Reader, Records, Sheet, Value, holds_network};
use headroom_proto::{descriptor_of, v1 as pb};
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use serde_json::json;

use crate::bundle::Origin;

/// The columns that no row may leave blank.
const REQUIRED: [&str; 5] = ["site", "node", "indirect_share", "level", "loss_factor"];
/// Each table as the readers know it, with headings that no table of results has.
const TELLING: [(&str, &[&str]); 4] = [
    ("operator", &["name", "value"]),
    ("levels", &["level", "loss_factor"]),
    ("sites", &["site", "node", "indirect_share"]),
    ("tariff_nodes", &["node", "linked_node"]),
];
const CATEGORY_DIGITS: usize = 4;
const MOST_SHOWN: usize = 20;

fn is_money(field: &FieldDescriptor) -> bool {
    field.name().ends_with("_gbp")
}

pub(crate) fn column(field: &FieldDescriptor) -> Field<'_> {
    let is_number = is_money(field) || matches!(field.kind(), Kind::Double | Kind::Uint32);
    let kind = if is_number { FieldKind::Number } else { FieldKind::Text };
    Field { name: field.name(), kind, is_required: REQUIRED.contains(&field.name()) }
}

/// A cell as a plain value of its field.
fn plain(field: &FieldDescriptor, cell: Value) -> Result<serde_json::Value, String> {
    let squeezed = |text: &str| text.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    Ok(match (cell, field.kind()) {
        (Value::Number(amount), Kind::String) => amount.to_string().into(),
        (Value::Number(count), Kind::Uint32) if count.fract() == 0.0 && (0.0..=1e9).contains(&count) => {
            (count as u32).into()
        }
        (Value::Number(count), Kind::Uint32) => return Err(format!("{count} is not a whole number from 0")),
        (Value::Number(number), _) => number.into(),
        (Value::Text(text), Kind::Enum(values)) => {
            let known: Vec<_> = words(&values).into_iter().map(|(word, _)| word).collect();
            let found = known.iter().find(|word| squeezed(word) == squeezed(&text));
            found
                .ok_or_else(|| format!("{:?} is not one of {}", format!("{text:.60}"), known.join(", ")))?
                .as_str()
                .into()
        }
        // A spreadsheet takes a category for a number, and drops the zeros in front.
        (Value::Text(digits), _) if field.name() == "category" && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!("{digits:0>CATEGORY_DIGITS$}").into()
        }
        (Value::Text(text), _) => text.into(),
        _ => serde_json::Value::Null,
    })
}

/// Tables that have been read.
pub(crate) struct Files {
    pub(crate) tables: pb::TariffTables,
    /// The operator's lines are by field, and the others' by row.
    origins: Vec<Origin>,
    path: String,
}

/// Some faults, of which only the first few are shown.
fn refuse(mut faults: Vec<String>) -> Result<()> {
    let more = faults.split_off(faults.len().min(MOST_SHOWN)).len();
    faults.extend((more > 0).then(|| format!("and {more} more")));
    ensure!(faults.is_empty(), faults.join("\n"));
    Ok(())
}

impl Files {
    /// Reads the tables of a folder or a workbook, and refuses what is wrong with them whatever the network.
    pub(crate) fn read(reader: &mut Reader, path: &Path) -> Result<Self> {
        ensure!(
            !holds_network(path),
            "{} holds a network, whose `levels` is that of drm: keep the tariff tables in a folder or a workbook of their own",
            path.display()
        );
        ensure!(
            path.is_dir() || !crate::saving::is_file_of(path, "csv"),
            "{} is one table: give the folder or the workbook that has operator, levels, sites and perhaps nodes",
            path.display()
        );
        let mut files = Self { tables: Default::default(), origins: Vec::new(), path: path.display().to_string() };
        let (mut whole, mut faults) = (json!({}), Vec::new());
        for table in descriptor_of::<pb::TariffTables>().fields() {
            let Kind::Message(message) = table.kind() else { continue };
            match files.read_table(reader, path, &table, &message, &mut faults) {
                Ok(rows) => whole[table.name()] = rows,
                Err(error) => faults.extend(error.to_string().lines().map(String::from)),
            }
        }
        faults.dedup();
        refuse(faults)?;
        files.tables = from_value(&whole)?;
        let problems = headroom_bridge::tariff_tables::tables_in(&files.tables)?.problems();
        refuse(problems.iter().map(|(field, cause)| files.locate(field, cause)).collect())?;
        reader.note_others_beside(path, &TELLING)?;
        files.tables.notes = reader.take_notes();
        Ok(files)
    }

    fn read_table(
        &mut self,
        reader: &mut Reader,
        path: &Path,
        table: &FieldDescriptor,
        message: &MessageDescriptor,
        faults: &mut Vec<String>,
    ) -> Result<serde_json::Value> {
        let (name, descriptors): (_, Vec<_>) = (table.name(), message.fields().collect());
        let fields: Vec<_> = descriptors.iter().map(column).collect();
        let found = match name {
            "operator" => reader.figures_beside(path, name, &fields)?,
            // The readers know a network's buses as its nodes.
            "nodes" => reader.records_beside(path, "tariff_nodes", &fields)?,
            _ => reader.records_beside(path, name, &fields)?,
        };
        let Some(Records { file, lines, rows }) = found else {
            ensure!(name == "nodes", "{} has no table `{name}`", self.path);
            return Ok(json!([]));
        };
        let mut objects = Vec::new();
        for (row, cells) in rows.into_iter().enumerate() {
            let mut object = json!({});
            for (place, (field, cell)) in
                descriptors.iter().zip(cells).enumerate().filter(|(_, (_, cell))| *cell != Value::Blank)
            {
                let line = lines[if table.is_list() { row } else { place }];
                match plain(field, cell) {
                    Ok(value) => object[field.name()] = value,
                    Err(cause) => faults.push(format!("{file}, line {line}: {}: {cause}", field.name())),
                }
            }
            objects.push(object);
        }
        self.origins.push(Origin { table: name.into(), file, lines });
        Ok(if table.is_list() { objects.into() } else { objects.pop().into() })
    }

    /// A refusal of a field such as `sites[3].node`, with its file and line.
    pub(crate) fn locate(&self, field: &str, cause: &str) -> String {
        let (start, column) = field.split_once('.').unwrap_or((field, ""));
        let (table, row) = start.trim_end_matches(']').split_once('[').unwrap_or((start, ""));
        let Some(Origin { file, lines, .. }) = self.origins.iter().find(|origin| origin.table == table) else {
            return format!("{}: {cause}", self.path);
        };
        let figure = || descriptor_of::<pb::GbOperator>().fields().position(|field| field.name() == column);
        let line = row.parse().ok().or_else(figure).and_then(|place| lines.get(place)).filter(|&&line| line > 0);
        let place = line.map_or(file.clone(), |line| format!("{file}, line {line}"));
        if column.is_empty() { format!("{place}: {cause}") } else { format!("{place}: {column}: {cause}") }
    }
}

/// The tables as [`Files::read`] takes them.
pub(crate) fn sheets(tables: &pb::TariffTables) -> Result<Vec<Sheet>> {
    let (whole, mut sheets) = (to_value(tables, "tables")?, Vec::new());
    let cell = |field: &FieldDescriptor, row: &serde_json::Value| match &row[field.name()] {
        serde_json::Value::String(digits) if is_money(field) => Value::Decimal(digits.clone()),
        serde_json::Value::String(text) => Value::Text(text.clone()),
        other => other.as_f64().map_or(Value::Blank, Value::Number),
    };
    for table in descriptor_of::<pb::TariffTables>().fields() {
        let (Kind::Message(message), content) = (table.kind(), &whole[table.name()]) else { continue };
        let (headings, rows) = match content.as_array() {
            Some(rows) => (
                message.fields().map(|field| field.name().into()).collect(),
                rows.iter().map(|row| message.fields().map(|field| cell(&field, row)).collect()).collect(),
            ),
            None if table.is_list() => continue,
            None => (
                vec!["name".into(), "value".into()],
                message.fields().map(|field| vec![Value::Text(field.name().into()), cell(&field, content)]).collect(),
            ),
        };
        sheets.push(Sheet { name: table.name().into(), headings, rows });
    }
    Ok(sheets)
}
