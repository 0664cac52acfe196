//! The one reader of tables, from CSV files and workbooks as people save them.

mod delimited;
mod header;
mod number;
pub(crate) mod records;
pub(crate) mod row;
mod workbook;

use std::ops::ControlFlow;
use std::path::Path;

use csv::StringRecord;
pub(crate) use header::{Column, Schema, Unit, normalise, usual_name};
pub use number::Decimal;
pub(crate) use row::{Row, undefused};
pub(crate) use workbook::{Workbook, is_workbook};

use crate::error::MAX_FAULTS;
use crate::text::{MAX_FILE_BYTES, label, read_bytes};
use crate::{Error, Fault, Reader};

/// One line of a file, or one row of a sheet.
#[derive(Clone, Default)]
pub(crate) struct Record {
    pub(crate) line: usize,
    pub(crate) cells: StringRecord,
    /// Which cells a workbook holds as numbers. Their text is then in Rust's form.
    is_number: Vec<bool>,
}

impl Record {
    /// Empty, or a comment.
    fn is_blank(&self) -> bool {
        let mut filled = self.cells.iter().enumerate().filter(|(_, cell)| !row::tidy(cell).is_empty());
        match filled.next() {
            None => true,
            Some((at, cell)) => at == 0 && cell.trim_start().starts_with('#') && filled.next().is_none(),
        }
    }
}

enum Content {
    Text { text: String, delimiter: u8 },
    Sheet(Vec<Record>),
}

/// A table, before its header is found.
pub(crate) struct Source {
    pub(crate) file: String,
    content: Content,
}

impl Source {
    /// Visits the records that are not blank.
    fn visit(&self, mut visit: impl FnMut(&Record) -> ControlFlow<()>) -> Result<(), Fault> {
        let mut visit = |record: &Record| if record.is_blank() { ControlFlow::Continue(()) } else { visit(record) };
        match &self.content {
            Content::Text { text, delimiter } => delimited::visit(&self.file, text, *delimiter, visit),
            Content::Sheet(records) => {
                let _ = records.iter().try_for_each(&mut visit);
                Ok(())
            }
        }
    }

    fn delimiter(&self) -> u8 {
        if let Content::Text { delimiter, .. } = self.content { delimiter } else { 0 }
    }
}

impl Reader {
    /// A CSV file, or a workbook's sheet of this name (or its only one).
    pub(crate) fn open_table(&mut self, path: &Path, sheet: &str) -> Result<Source, Fault> {
        self.open_table_up_to(path, sheet, MAX_FILE_BYTES)
    }

    pub(crate) fn open_table_up_to(&mut self, path: &Path, sheet: &str, max_bytes: u64) -> Result<Source, Fault> {
        let (file, bytes) = (label(path), read_bytes(path, max_bytes)?);
        if is_workbook(&bytes) {
            return Workbook::open(file, bytes)?.sheet_or_only(sheet);
        }
        let text = self.decode(&file, bytes)?;
        delimited::check_lines(&file, &text)?;
        Ok(Source { file, content: Content::Text { text, delimiter: b',' } })
    }

    /// Finds the header, and gives `visit` each row below it. Returns the columns, or every fault.
    pub(crate) fn read_table(
        &mut self,
        mut source: Source,
        schema: &Schema<'_>,
        mut visit: impl FnMut(&mut Row<'_>),
    ) -> Result<Vec<Column>, Error> {
        let header = header::find(self, &mut source, schema)?;
        let decimal = self.survey(&source, &header, schema)?;
        let (mut faults, mut short_lines) = (Vec::new(), Vec::new());
        let last_named = header.columns.iter().map(|column| column.index).max().unwrap_or(0);
        source.visit(|record| {
            if record.line > header.line {
                let mut row =
                    Row { file: &source.file, record, columns: &header.columns, decimal, faults: &mut faults };
                if record.cells.iter().skip(header.width).any(|cell| !row::tidy(cell).is_empty()) {
                    row.fail("", "has more cells than the header: quote any text or number that holds the separator");
                } else {
                    visit(&mut row);
                }
                if source.delimiter() != 0 && record.cells.len() <= last_named {
                    short_lines.push(record.line);
                }
            }
            if faults.len() < MAX_FAULTS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        if let Some(first) = short_lines.first() {
            let count = short_lines.len();
            self.note(
                &source.file,
                format!(
                    "rows shorter than the header, whose last cells were read as blank: {count}, first on line {first}"
                ),
            );
        }
        Error::unless_empty(faults).map(|()| header.columns)
    }

    /// Counts the rows before any is stored, and finds the decimal mark.
    fn survey(
        &mut self,
        source: &Source,
        header: &header::Header,
        schema: &Schema<'_>,
    ) -> Result<number::Marks, Fault> {
        let (mut rows, mut shown) = (0, None);
        source.visit(|record| {
            if record.line > header.line {
                rows += 1;
                let numbers = header.columns.iter().filter(|column| !schema.text.contains(&column.name.as_str()));
                let typed = numbers.filter(|column| record.is_number.get(column.index) != Some(&true));
                shown = shown.or_else(|| {
                    typed.filter_map(|column| record.cells.get(column.index)).find_map(number::shown_decimal)
                });
            }
            if rows > schema.max_rows { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if rows > schema.max_rows {
            return Err(Fault::new(&source.file, None, format!("has more than the limit of {} rows", schema.max_rows)));
        }
        let delimiter = source.delimiter();
        // Files that were saved together were saved alike.
        let sibling = self.seen_decimal.filter(|&(other, _)| other == delimiter).map(|(_, decimal)| decimal);
        self.seen_decimal = shown.map(|decimal| (delimiter, decimal)).or(self.seen_decimal);
        Ok(number::Marks { decimal: self.options.decimal.or(shown).or(sibling), point_is_usual: delimiter == b',' })
    }
}
