//! Tables whose columns the caller names, such as those of a method's options.

use std::path::Path;

use crate::table::{Schema, Shelf, Source};
use crate::text::MAX_FILE_BYTES;
use crate::{Error, Reader, Value};

pub(super) const MAX_RECORDS: usize = 50_000;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldKind {
    /// Text.
    Text,
    /// Numbers.
    Number,
}

/// A column to read.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    /// Its heading.
    pub name: &'a str,
    /// What it holds.
    pub kind: FieldKind,
    /// Whether it must be there, and filled in every row.
    pub is_required: bool,
}

/// A table that has been read.
#[derive(Clone, Debug)]
pub struct Records {
    /// Where from.
    pub file: String,
    /// The line of each row.
    pub lines: Vec<usize>,
    /// Each has a value for each field.
    pub rows: Vec<Vec<Value>>,
}

pub(super) fn names<'a>(fields: &[Field<'a>], keep: fn(&Field<'_>) -> bool) -> Vec<&'a str> {
    fields.iter().filter(|field| keep(field)).map(|field| field.name).collect()
}

impl Reader {
    /// Reads a table from a CSV file, or from a workbook's sheet of this name or its only one.
    pub fn records(&mut self, path: &Path, name: &str, fields: &[Field<'_>]) -> Result<Records, Error> {
        let source = self.open_table(path, name)?;
        self.read_records(source, name, fields)
    }

    /// Reads the table of this name in a folder or a workbook, such as a network's, if it has one.
    pub fn records_beside(
        &mut self,
        network: &Path,
        name: &str,
        fields: &[Field<'_>],
    ) -> Result<Option<Records>, Error> {
        self.open_beside(network, name, MAX_FILE_BYTES)?
            .map(|source| self.read_records(source, name, fields))
            .transpose()
    }

    /// Notes each sheet of figures that is none of some tables, and each file that has the headings of one and not its name.
    /// Each table comes with the headings that tell it.
    pub fn note_others_beside(&mut self, path: &Path, tables: &[(&str, &[&str])]) -> Result<(), Error> {
        let Some(mut shelf) = Shelf::open(path)? else { return Ok(()) };
        let (mut known, mut schemas) = (Vec::new(), Vec::new());
        for &(name, required) in tables {
            known.extend(shelf.entries(self, name)?.into_iter().map(|entry| entry.name));
            schemas.push(Schema { name, required, ..Schema::EMPTY });
        }
        shelf.note_other_tables(self, &known, &schemas);
        Ok(())
    }

    pub(crate) fn open_beside(&mut self, network: &Path, name: &str, max_bytes: u64) -> Result<Option<Source>, Error> {
        Ok(Shelf::open(network)?.map(|mut shelf| shelf.find(self, name, max_bytes)).transpose()?.flatten())
    }

    fn read_records(&mut self, source: Source, name: &str, fields: &[Field<'_>]) -> Result<Records, Error> {
        let names = |keep| names(fields, keep);
        let schema = Schema {
            name,
            required: &names(|field| field.is_required),
            optional: &names(|field| !field.is_required),
            text: &names(|field| field.kind == FieldKind::Text),
            max_rows: MAX_RECORDS,
            ..Schema::EMPTY
        };
        let mut records = Records { file: source.file.clone(), lines: Vec::new(), rows: Vec::new() };
        self.read_table(source, &schema, |row| {
            records.lines.push(row.line());
            let cell = |field: &Field<'_>| {
                let value = match field.kind {
                    FieldKind::Text => {
                        Some(row.text(field.name)).filter(|text| !text.is_empty()).map(|text| Value::Text(text.into()))
                    }
                    FieldKind::Number => row.number(field.name).map(Value::Number),
                };
                if field.is_required { row.require(field.name, value) } else { value.unwrap_or_default() }
            };
            records.rows.push(fields.iter().map(cell).collect());
        })?;
        Ok(records)
    }
}
