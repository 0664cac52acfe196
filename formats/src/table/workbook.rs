//! Sheets of xlsx, xls and ods workbooks.

use std::io::{self, BufReader, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use calamine::{Data, Reader as _, Sheets};
use quick_xml::events::{BytesStart, Event};

use super::header::normalise;
use super::{Content, Record, Source};
use crate::Fault;
use crate::error::quoted;
use crate::text::MAX_FILE_BYTES;

const MAX_INFLATED_BYTES: u64 = 128 << 20;
/// In a sheet, counting the empty cells to the left of a filled one.
const MAX_CELLS: usize = 4_000_000;
const MAX_TEXT_BYTES: usize = 64 << 20;

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(crate) struct Workbook {
    file: String,
    sheets: Sheets<Cursor<Arc<[u8]>>>,
}

/// A damaged workbook can make calamine panic, and that must be an error like any other.
fn guarded<T>(file: &str, read: impl FnOnce() -> Result<T, String>) -> Result<T, Fault> {
    let result = catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(unreadable("it is damaged")));
    result.map_err(|cause| Fault::new(file, None, cause))
}

fn unreadable(error: impl std::fmt::Display) -> String {
    format!("cannot be read as a workbook: {error}")
}

fn too_many_cells() -> String {
    format!("has more than the limit of {MAX_CELLS} cells or 64 MB of text: save it as CSV")
}

impl Workbook {
    pub(crate) fn open(file: String, bytes: Vec<u8>) -> Result<Self, Fault> {
        let sheets = guarded(&file, || {
            if bytes.len() as u64 > MAX_FILE_BYTES {
                return Err("is larger than the limit of 64 MB for a workbook".into());
            }
            if bytes.starts_with(b"PK") {
                check_archive(&bytes)?;
            }
            calamine::open_workbook_auto_from_rs(Cursor::new(Arc::from(bytes))).map_err(unreadable)
        })?;
        Ok(Self { file, sheets })
    }

    /// The sheet of this name, in any letter case.
    pub(crate) fn sheet(&mut self, name: &str) -> Result<Option<Source>, Fault> {
        let found = self
            .sheets
            .sheet_names()
            .into_iter()
            .find(|other| [name, &format!("{name}_csv")].contains(&&*normalise(other)));
        found.map(|name| self.read(&name)).transpose()
    }

    pub(crate) fn missing(&self, name: &str) -> Fault {
        let names: Vec<_> = self.sheets.sheet_names().iter().take(20).map(|name| quoted(name)).collect();
        Fault::new(&self.file, None, format!("has no sheet `{name}`, only {}", names.join(", ")))
    }

    /// The sheet of this name, or else the only one that holds anything.
    pub(super) fn sheet_or_only(&mut self, name: &str) -> Result<Source, Fault> {
        if let Some(source) = self.sheet(name)? {
            return Ok(source);
        }
        let mut only = None;
        for other in self.sheets.sheet_names() {
            let source = self.read(&other)?;
            if matches!(&source.content, Content::Sheet(records) if !records.is_empty())
                && only.replace(source).is_some()
            {
                return Err(self.missing(name));
            }
        }
        only.ok_or_else(|| self.missing(name))
    }

    fn read(&mut self, name: &str) -> Result<Source, Fault> {
        let file = format!("{}, sheet {}", self.file, name.escape_debug());
        let records = guarded(&file, || {
            let mut sheet = Collector::default();
            if let Sheets::Xlsx(xlsx) = &mut self.sheets {
                // A cell at a time, since a range would hold every empty cell between two far ones.
                let mut cells = xlsx.worksheet_cells_reader(name).map_err(unreadable)?;
                while let Some(cell) = cells.next_cell().map_err(unreadable)? {
                    let (row, column) = cell.get_position();
                    sheet.push(row as usize, column as usize, &cell.get_value().clone().into())?;
                }
            } else {
                let range = self.sheets.worksheet_range(name).map_err(unreadable)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, data) in range.used_cells() {
                    sheet.push(top as usize + row, left as usize + column, data)?;
                }
            }
            Ok(sheet.records)
        })?;
        Ok(Source { file, content: Content::Sheet(records) })
    }
}

#[derive(Default)]
struct Collector {
    records: Vec<Record>,
    cells: usize,
    text_bytes: usize,
}

impl Collector {
    fn push(&mut self, row: usize, column: usize, data: &Data) -> Result<(), String> {
        let text = match data {
            Data::Empty => return Ok(()),
            Data::DateTime(time) => match time.as_datetime() {
                // Spreadsheets keep times as fractions of a day, a hair off the second.
                Some(time) => chrono::SubsecRound::round_subsecs(time, 0).to_string(),
                None => time.to_string(),
            },
            other => other.to_string(),
        };
        if self.records.last().is_none_or(|record| record.line != row + 1) {
            self.records.push(Record { line: row + 1, ..Record::default() });
            // A row costs about as much memory as this many cells.
            self.cells += 8;
        }
        let Some(record) = self.records.last_mut().filter(|record| column >= record.cells.len()) else {
            return Err(unreadable("its cells are out of order"));
        };
        self.cells += column + 1 - record.cells.len();
        self.text_bytes += text.len();
        if self.cells > MAX_CELLS || self.text_bytes > MAX_TEXT_BYTES {
            return Err(too_many_cells());
        }
        (record.cells.len()..column).for_each(|_| record.cells.push_field(""));
        record.cells.push_field(&text);
        record.is_number.resize(column, false);
        record.is_number.push(matches!(data, Data::Float(_) | Data::Int(_)));
        Ok(())
    }
}

/// Inflates the archive to nowhere, since the sizes that it declares may be false.
fn check_archive(bytes: &[u8]) -> Result<(), String> {
    let too_large = || format!("inflates past the limit of {} MB: save it as CSV", MAX_INFLATED_BYTES >> 20);
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_INFLATED_BYTES.into()) {
        return Err(too_large());
    }
    let mut left = MAX_INFLATED_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(unreadable)?;
        let size = io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(unreadable)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    match archive.by_name("content.xml") {
        Ok(content) => check_ods(content),
        Err(_) => Ok(()),
    }
}

/// An ods file can repeat a row or a cell a million times in a few bytes, and calamine makes them all.
fn check_ods(content: impl Read) -> Result<(), String> {
    let count = |tag: &BytesStart<'_>, name: &str| {
        let attribute = tag.try_get_attribute(name).ok().flatten();
        attribute.and_then(|attribute| attribute.value.parse::<u32>().ok()).map_or(1, |count| count as usize)
    };
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    let (mut earlier, mut area, mut width, mut row, mut column) = (0, 0, 0, 0, 0);
    let (mut row_repeats, mut copies, mut text_bytes) = (1, 1usize, 0usize);
    loop {
        let mut add_text = |bytes: usize| text_bytes = text_bytes.saturating_add(bytes.saturating_mul(copies));
        match reader.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Eof => return Ok(()),
            Event::Text(text) => add_text(text.len()),
            Event::Start(tag) | Event::Empty(tag) => match tag.name().as_ref() {
                "text:s" => add_text(count(&tag, "text:c")),
                "table:table" => (earlier, area, width, row) = (earlier + area, 0, 0, 0),
                "table:table-row" => {
                    row_repeats = count(&tag, "table:number-rows-repeated");
                    (row, column) = (row + row_repeats, 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let repeats = count(&tag, "table:number-columns-repeated");
                    column += repeats;
                    if tag.attributes().flatten().any(|attribute| attribute.key.as_ref().starts_with("office:")) {
                        copies = repeats.saturating_mul(row_repeats);
                        width = width.max(column);
                        area = width.saturating_mul(row);
                    }
                }
                _ => {}
            },
            _ => {}
        }
        if area.saturating_add(earlier) > MAX_CELLS || text_bytes > MAX_TEXT_BYTES {
            return Err(too_many_cells());
        }
        buffer.clear();
    }
}
