//! The one reader of tables, from CSV files and workbooks as people keep them.
//!
//! A [`Shelf`] finds a table's [`Source`]. [`Reader::read_table`] finds its header by a [`Schema`], leaves out what is
//! no part of the table, and gives each [`Row`] to its caller.

mod cell;
mod delimited;
mod figures;
mod glossary;
mod header;
mod layout;
mod mapping;
mod named;
mod number;
mod quantity;
pub(crate) mod records;
pub(crate) mod row;
mod schema;

mod shelf;
mod survey;
mod units;
mod vocabulary;
pub(crate) mod workbook;

use std::ops::ControlFlow;
use std::path::Path;

use cell::Cell;
pub(crate) use cell::reference;
use csv::StringRecord;
pub(crate) use header::Column;
use header::Header;
use layout::Layout;
pub(crate) use mapping::Mapping;
pub(crate) use named::Named;
pub use number::Decimal;
use row::Findings;
pub(crate) use row::{Row, undefused};
pub(crate) use schema::Schema;
pub(crate) use shelf::{Entry, Shelf};
pub(crate) use units::{Basis, Unit, power_unit};
pub(crate) use vocabulary::{normalise, usual_name};
pub(crate) use workbook::is_workbook;

use crate::error::MAX_FAULTS;
use crate::text::{MAX_FILE_BYTES, label, read_bytes};
use crate::{Error, Fault, Reader};

/// One line of a file, or one row of a sheet.
#[derive(Clone, Default)]
struct Record {
    line: usize,
    cells: StringRecord,
    /// Empty in a CSV file.
    details: Vec<Cell>,
}

impl Record {
    fn text(&self, at: usize) -> &str {
        row::tidy(self.cells.get(at).unwrap_or(""))
    }

    fn cell(&self, at: usize) -> Cell {
        self.details.get(at).copied().unwrap_or_default()
    }

    /// The places of those that are filled, and are not the rest of a merged cell to their left.
    fn own_cells(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&at| !self.text(at).is_empty() && self.cell(at).merged != cell::Merged::Beside)
    }

    /// Adds a cell to the right of those that it has.
    fn put(&mut self, at: usize, text: &str, cell: Cell) {
        (self.cells.len()..at).for_each(|_| self.cells.push_field(""));
        self.cells.push_field(text);
        self.details.resize(at, Cell::default());
        self.details.push(cell);
    }

    /// Empty, or a comment.
    fn is_blank(&self) -> bool {
        let mut filled = (0..self.cells.len()).filter(|&at| !self.text(at).is_empty());
        let is_comment = |text: &str| text.starts_with('#') && !cell::is_error_text(text);
        filled.next().is_none_or(|at| at == 0 && is_comment(self.text(at)) && filled.next().is_none())
    }
}

enum Content {
    Text { text: String, delimiter: u8 },
    Sheet { records: Vec<Record>, is_1904: bool },
}

/// A table, before its header is found.
pub(crate) struct Source {
    /// For messages.
    pub(crate) file: String,
    /// That of its sheet or its file.
    name: String,
    /// The kind of a branch in it that names none.
    pub(crate) kind: Option<&'static str>,
    content: Content,
    notes: Vec<String>,
}

impl Source {
    /// Visits the records that are not blank.
    fn visit(&self, mut visit: impl FnMut(&Record) -> ControlFlow<()>) -> Result<(), Fault> {
        let mut visit = |record: &Record| if record.is_blank() { ControlFlow::Continue(()) } else { visit(record) };
        match &self.content {
            Content::Text { text, delimiter } => delimited::visit(&self.file, text, *delimiter, visit),
            Content::Sheet { records, .. } => {
                let _ = records.iter().try_for_each(&mut visit);
                Ok(())
            }
        }
    }

    fn delimiter(&self) -> u8 {
        if let Content::Text { delimiter, .. } = self.content { delimiter } else { 0 }
    }

    fn split_at(&mut self, chosen: u8) {
        if let Content::Text { delimiter, .. } = &mut self.content {
            *delimiter = chosen;
        }
    }

    pub(crate) fn is_sheet(&self) -> bool {
        self.delimiter() == 0
    }

    /// Whether any record passes a test, or cannot be read.
    fn any(&self, mut test: impl FnMut(&Record) -> bool) -> bool {
        let mut is_found = false;
        let visited = self.visit(|record| {
            is_found = test(record);
            if is_found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        is_found || visited.is_err()
    }

    fn is_empty(&self) -> bool {
        !self.any(|_| true)
    }

    /// Whether any row has several cells.
    pub(crate) fn has_columns(&self) -> bool {
        self.any(|record| {
            record.own_cells().count() > 1 || !self.is_sheet() && record.text(0).contains([';', '\t', '|'])
        })
    }

    fn names(&self) -> [&str; 2] {
        shelf::names(&self.name, self.is_sheet())
    }
}

/// A table whose header has been found.
pub(crate) struct Opened<'a> {
    source: Source,
    schema: Schema<'a>,
    header: Header,
    marks: number::Marks,
}

impl Opened<'_> {
    pub(crate) fn columns(&self) -> &[Column] {
        &self.header.columns
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn header_line(&self) -> usize {
        self.header.line
    }

    /// Visits the rows, and keeps nothing that they say.
    pub(crate) fn peek(&self, visit: impl FnMut(&mut Row<'_>)) {
        let _ = self.visit(&mut Findings::default(), visit);
    }

    /// Returns the lines that are shorter than the header.
    fn visit(&self, findings: &mut Findings, mut visit: impl FnMut(&mut Row<'_>)) -> Result<Vec<usize>, Fault> {
        let (Self { source, schema, header, marks }, mut short_lines) = (self, Vec::new());
        let (mut layout, columns) = (Layout::new(schema, header), &header.columns);
        let last_named = columns.last().map_or(0, |column| column.index);
        source.visit(|record| {
            let mut row = Row { source, record, columns, decimal: *marks, findings, failed: Vec::new() };
            if record.line > header.line && layout.admits(&mut row) {
                // Only its reader knows which columns of an open table are read.
                columns.iter().filter(|column| !schema.is_open || column.is_text).for_each(|column| row.vet(column));
                visit(&mut row);
                short_lines.extend((!source.is_sheet() && record.cells.len() <= last_named).then_some(record.line));
            }
            if findings.faults.len() < MAX_FAULTS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(short_lines)
    }
}

impl Reader {
    /// A CSV file, or a workbook's sheet for this table (or its only one).
    pub(crate) fn open_table(&mut self, path: &Path, table: &str) -> Result<Source, Fault> {
        self.open_table_up_to(path, table, MAX_FILE_BYTES)
    }

    pub(crate) fn open_table_up_to(&mut self, path: &Path, table: &str, max_bytes: u64) -> Result<Source, Fault> {
        let bytes = read_bytes(path, max_bytes)?;
        if is_workbook(&bytes) {
            return Shelf::workbook(label(path), bytes)?.find_or_only(self, table);
        }
        self.text_source(path, bytes)
    }

    fn text_source(&mut self, path: &Path, bytes: Vec<u8>) -> Result<Source, Fault> {
        let (file, name) = (label(path), path.file_name().unwrap_or_default().to_string_lossy().into());
        let text = self.decode(&file, bytes)?;
        delimited::check_lines(&file, &text)?;
        Ok(Source { file, name, kind: None, content: Content::Text { text, delimiter: b',' }, notes: Vec::new() })
    }

    pub(crate) fn find_header<'a>(&mut self, source: Source, schema: &Schema<'a>) -> Result<Opened<'a>, Error> {
        self.find_header_of_part(source, schema).inspect(|_| self.note_idle_rules(schema.name))
    }

    /// For a table that may be on several sheets, whose reader notes the idle rules once it has seen them all.
    pub(crate) fn find_header_of_part<'a>(
        &mut self,
        mut source: Source,
        schema: &Schema<'a>,
    ) -> Result<Opened<'a>, Error> {
        std::mem::take(&mut source.notes).iter().for_each(|note| self.note(&source.file, note));
        let mut header = header::find(self, &mut source, schema)?;
        let marks = self.survey(&source, &mut header, schema)?;
        Ok(Opened { source, schema: *schema, header, marks })
    }

    /// Gives `visit` each row below the header. Returns every fault.
    pub(crate) fn read_rows(&mut self, table: &Opened<'_>, visit: impl FnMut(&mut Row<'_>)) -> Result<(), Error> {
        let mut findings = Findings::default();
        let short_lines = table.visit(&mut findings, visit)?;
        let short = short_lines.first().map(|first| {
            let count = short_lines.len();
            format!("rows shorter than the header, whose last cells were read as blank: {count}, first on line {first}")
        });
        findings.notes().chain(short).for_each(|note| self.note(&table.source.file, note));
        Error::unless_empty(findings.faults)
    }

    pub(crate) fn read_table(
        &mut self,
        source: Source,
        schema: &Schema<'_>,
        visit: impl FnMut(&mut Row<'_>),
    ) -> Result<(), Error> {
        let table = self.find_header(source, schema)?;
        self.read_rows(&table, visit)
    }
}
