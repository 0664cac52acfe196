//! What commands print.

use std::io::Write;

use anyhow::Result;
use headroom_pricing::{Cell, Table};
use headroom_proto::v1 as pb;
use prost_reflect::SerializeOptions;
use serde_json::json;

use crate::layout::{self, aligned};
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
    let width = layout::width(terminal_size::terminal_size_of(std::io::stderr()));
    let _ = writeln!(std::io::stderr().lock(), "{}", layout::paragraph(&text.to_string(), width, 2));
}

pub(crate) fn warn(warnings: impl IntoIterator<Item: AsRef<str>>) {
    warnings.into_iter().for_each(|warning| remark(format!("warning: {}", plain(warning.as_ref()))));
}

pub(crate) fn notices(notices: &[pb::Notice]) {
    notices.iter().for_each(|notice| {
        remark(format!("{}: {}", if notice.warning { "warning" } else { "note" }, plain(&notice.message)))
    });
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
            serde_json::Value::Null | serde_json::Value::Bool(false) => String::new(),
            serde_json::Value::Bool(true) => "yes".into(),
            other => other.to_string(),
        };
        let header = fields.iter().map(|field| field.rsplit('.').next().unwrap_or(field).to_string()).collect();
        let rows = items.iter().map(|item| fields.iter().map(|field| cell(item, field)).collect());
        say(aligned(&Vec::from_iter(std::iter::once(header).chain(rows)), 1, |_| false))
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
            (_, "state" | "role" | "outcome") => text.rsplit('_').next().unwrap_or(text).to_lowercase(),
            _ if field.ends_with("time") => format!("{}Z", text.get(..19).unwrap_or(text)),
            _ => text.into(),
        }
    }
}
