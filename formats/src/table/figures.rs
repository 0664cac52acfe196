//! Tables with a row for each figure: its `name`, and its `value`.

use std::path::Path;

use super::header::scaled_title;
use super::records::{MAX_RECORDS, names};
use super::row::undefused;
use super::schema::Meaning;
use super::units::Dimension;
use super::{Column, Row, Schema};
use crate::error::quoted;
use crate::text::MAX_FILE_BYTES;
use crate::{Error, Field, FieldKind, Reader, Records, Value};

/// A name is read as a heading would be, so it can give its value's unit.
fn value(row: &mut Row<'_>, meaning: Meaning<'_>, kind: FieldKind) -> Option<Value> {
    let column = row.filled("value")?;
    if kind == FieldKind::Text {
        return Some(Value::Text(undefused(row.cell(column)).into()));
    }
    let (heading, unit, dimension) = (row.text("name").into(), meaning.unit, Dimension::of(meaning.field).1);
    row.number_in(&Column { heading, unit, dimension, ..column.clone() }, true).map(Value::Number)
}

impl Reader {
    /// Reads such a table in a folder or a workbook, if it has one of this name. It gives one row with a value for each
    /// field, and for each field its line, which is 0 if it has none.
    pub fn figures_beside(&mut self, path: &Path, name: &str, fields: &[Field<'_>]) -> Result<Option<Records>, Error> {
        let Some(source) = self.open_beside(path, name, MAX_FILE_BYTES)? else { return Ok(None) };
        let schema = Schema {
            name,
            required: &["name", "value"],
            optional: &["description"],
            text: &["name", "description"],
            max_rows: MAX_RECORDS,
            ..Schema::EMPTY
        };
        let known = Schema { name: "figures", optional: &names(fields, |_| true), ..Schema::EMPTY };
        let (file, mut lines, mut values) =
            (source.file.clone(), vec![0; fields.len()], vec![Value::Blank; fields.len()]);
        let table = self.find_header(source, &schema)?;
        if let Some(title) = scaled_title(table.source(), table.header_line()) {
            self.note(
                &file,
                format!(
                    "amounts were read as they stand, though the title says {title}: put that unit in each one's name"
                ),
            );
        }
        self.read_rows(&table, |row| {
            let name = row.text("name");
            let found = known
                .meaning(name)
                .and_then(|meaning| Some((meaning, fields.iter().position(|field| field.name == meaning.field)?)));
            match found {
                Some((_, place)) if lines[place] > 0 => {
                    row.fail("name", format!("{} is on line {} too", quoted(name), lines[place]))
                }
                Some((meaning, place)) => {
                    (lines[place], values[place]) =
                        (row.line(), value(row, meaning, fields[place].kind).unwrap_or_default());
                }
                None => {
                    let advice = known.corrected(name).map_or_else(
                        || format!("one of {}", known.optional.join(", ")),
                        |right| format!("known: is it `{right}`?"),
                    );
                    row.fail("name", format!("{} is not {advice}", quoted(name)));
                }
            }
        })?;
        Ok(Some(Records { file, lines, rows: vec![values] }))
    }
}
