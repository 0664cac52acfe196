//! What commands print and write.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use headroom_formats::Sheet;
use headroom_pricing::{Cell, ColumnKind, Table};
use headroom_proto::v1 as pb;
use prost_reflect::SerializeOptions;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::session::Session;

/// Text that cannot steer a terminal.
pub(crate) fn plain(text: &str) -> String {
    text.chars()
        .flat_map(|letter| if letter.is_control() { letter.escape_default().collect() } else { vec![letter] })
        .collect()
}

/// A line on standard output.
pub(crate) fn say(text: impl std::fmt::Display) -> Result<()> {
    Ok(writeln!(std::io::stdout().lock(), "{text}")?)
}

/// A line on standard error, where a failure has nowhere to be told.
pub(crate) fn remark(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

pub(crate) fn notices(notices: &[pb::Notice]) {
    notices.iter().for_each(|notice| {
        remark(format!("{}: {}", if notice.warning { "warning" } else { "note" }, plain(&notice.message)))
    });
}

/// Columns, with numbers to the right.
pub(crate) fn aligned(rows: Vec<Vec<String>>, is_number: impl Fn(usize) -> bool) -> String {
    let rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(|cell| plain(cell)).collect()).collect();
    let width = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.width())).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            if is_number(column) { padding + cell } else { format!("{cell}{padding}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// A table for people, to four decimals.
pub(crate) fn readable(table: &Table) -> String {
    let is_whole =
        |column: usize| table.rows.iter().all(|row| row[column].number().is_none_or(|number| number.fract() == 0.0));
    let decimals: Vec<_> = (0..table.columns.len())
        .map(|at| if table.columns[at].unit.is_empty() && is_whole(at) { 0 } else { 4 })
        .collect();
    let show = |(cell, &decimals): (&Cell, &usize)| match cell {
        Cell::Number(number) if number.abs() < 5e-5 => format!("{:.decimals$}", 0.0),
        Cell::Number(number) => format!("{number:.decimals$}"),
        Cell::Decimal(amount) => amount.to_string(),
        other => other.text().into(),
    };
    let mut rows = vec![table.columns.iter().map(|column| column.name.clone()).collect()];
    if table.columns.iter().any(|column| !column.unit.is_empty()) {
        rows.push(
            table.columns.iter().map(|column| column.unit.replace("money", "").replace("/year", "/yr")).collect(),
        );
    }
    rows.extend(table.rows.iter().map(|row| row.iter().zip(&decimals).map(show).collect()));
    aligned(rows, |column| table.columns[column].kind != ColumnKind::Text)
}

/// Each table as a list of objects.
pub(crate) fn tables_json<'a>(tables: impl IntoIterator<Item = &'a Table>) -> serde_json::Value {
    let value = |cell: &Cell| match cell {
        Cell::Blank => json!(null),
        Cell::Text(text) => json!(text),
        Cell::Number(number) => json!(number),
        Cell::Decimal(amount) => json!(amount.to_string()),
    };
    let rows = |table: &Table| -> serde_json::Value {
        let object = |row: &Vec<Cell>| {
            table
                .columns
                .iter()
                .map(|column| column.name.as_str())
                .zip(row.iter().map(value))
                .collect::<serde_json::Value>()
        };
        table.rows.iter().map(object).collect()
    };
    tables.into_iter().map(|table| (table.name.as_str(), rows(table))).collect()
}

/// Protobuf's JSON for a message, with the fields' own names.
pub(crate) fn message_json<M: prost::Name>(message: &M) -> Result<serde_json::Value> {
    let options = SerializeOptions::new().use_proto_field_name(true).stringify_64_bit_integers(false);
    Ok(headroom_proto::reflect(message).serialize_with_options(serde_json::value::Serializer, &options)?)
}

/// Writes a file whole or not at all.
pub(crate) fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.partial", std::process::id()));
    let written = std::fs::File::create(&partial).and_then(|file| {
        let mut out = std::io::BufWriter::new(file);
        write(&mut out)?;
        out.flush()?;
        std::fs::rename(&partial, path)
    });
    if written.is_err() {
        let _ = std::fs::remove_file(&partial);
    }
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// Writes each sheet as a CSV file in a folder.
pub(crate) fn write_sheets(folder: &Path, sheets: impl IntoIterator<Item = Sheet>) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    // A table's name comes from the server, and must not be able to name a file elsewhere.
    let write = |sheet: Sheet| {
        write_file(&folder.join(format!("{}.csv", headroom_server::id_from(&sheet.name))), |out| sheet.write_csv(out))
    };
    sheets.into_iter().try_for_each(write)
}

impl Session {
    /// Prints resources as JSON, or as a table of some of their fields. `a.b` is a field inside another.
    pub(crate) fn list<M: prost::Name>(&self, items: &[M], fields: &[&str]) -> Result<()> {
        let items = items.iter().map(message_json).collect::<Result<Vec<_>>>()?;
        if self.json {
            return say(format!("{:#}", json!(items)));
        }
        let cell = |item: &serde_json::Value, field: &str| match field.split('.').fold(item, |value, name| &value[name])
        {
            serde_json::Value::String(text) => self.shorten(field, text),
            serde_json::Value::Object(choice) => {
                choice.keys().next().map(|key| key.replace('_', "-")).unwrap_or_default()
            }
            serde_json::Value::Null => String::new(),
            other => other.to_string(),
        };
        let header = fields.iter().map(|field| field.rsplit('.').next().unwrap_or(field).to_string()).collect();
        let rows = items.iter().map(|item| fields.iter().map(|field| cell(item, field)).collect());
        say(aligned(std::iter::once(header).chain(rows).collect(), |_| false))
    }

    /// Prints one resource as JSON, or as a table of one row.
    pub(crate) fn show<M: prost::Name>(&self, item: &M, fields: &[&str]) -> Result<()> {
        if self.json {
            say(format!("{:#}", message_json(item)?))
        } else {
            self.list(std::slice::from_ref(item), fields)
        }
    }

    /// Names as commands take them, enums as their words, and times to the second.
    pub(crate) fn shorten(&self, field: &str, text: &str) -> String {
        match (text.strip_prefix(&format!("{}/", self.parent)), field) {
            (Some(path), "resource") => path.into(),
            (Some(path), _) => path.split_once('/').map_or(path, |(_, id)| id).replace("/revisions/", "@"),
            (_, "state" | "role") => text.rsplit('_').next().unwrap_or(text).to_lowercase(),
            _ if field.ends_with("time") => format!("{}Z", text.get(..19).unwrap_or(text)),
            _ => text.into(),
        }
    }
}
