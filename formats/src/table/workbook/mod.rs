//! Sheets of xlsx, xls and ods workbooks.
//!
//! calamine gives each cell's value. The modules for each format add what the cell shows.

mod archive;
mod collector;
mod look;
mod ods;
mod xls;
mod xlsx;

use std::collections::HashMap;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use calamine::{Data, Dimensions, Reader as _, Sheets};
use collector::Collector;
use look::Look;

use super::{Content, Source};
use crate::Fault;
use crate::text::MAX_FILE_BYTES;

/// In a sheet, counting the empty cells to the left of a filled one.
pub(crate) const MAX_CELLS: usize = 4_000_000;
const MAX_TEXT_BYTES: usize = 64 << 20;

/// A row and a column, from 0.
type Position = (u32, u32);

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// What calamine does not give of a sheet.
#[derive(Default)]
struct Dress {
    looks: HashMap<Position, Look>,
    merges: Vec<Dimensions>,
}

pub(crate) struct Workbook {
    pub(super) file: String,
    sheets: Sheets<Cursor<Arc<[u8]>>>,
    /// For each sheet of an xls or ods file, in order.
    dresses: Vec<Dress>,
    /// Whether it asks to be calculated when it is opened, as one that a script wrote does.
    is_stale: bool,
}

/// A damaged file can make a library panic, and that must be an error like any other.
pub(crate) fn guarded<T>(file: &str, read: impl FnOnce() -> Result<T, String>) -> Result<T, Fault> {
    let result = catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err("cannot be read: it is damaged".into()));
    result.map_err(|cause| Fault::new(file, None, cause))
}

fn unreadable(error: impl std::fmt::Display) -> String {
    format!("cannot be read as a workbook: {error}")
}

fn too_many_cells() -> String {
    format!("has more than the limit of {MAX_CELLS} cells or 64 MB of text: save it as CSV")
}

/// Whether these are the bytes of a workbook from [`write_xlsx`](crate::write_xlsx) that nobody has saved since.
pub(crate) fn is_as_written(bytes: &[u8]) -> bool {
    let stamp = format!(">{}-01-01T00:00:00Z</dcterms:modified>", crate::sheets::xlsx::STAMP_YEAR);
    // LibreOffice keeps the stamp when it only converts a file.
    archive::mentions(bytes, "docProps/core.xml", &[&stamp])
        && !archive::mentions(bytes, "docProps/app.xml", &["LibreOffice"])
}

impl Workbook {
    pub(crate) fn open(file: String, bytes: Vec<u8>) -> Result<Self, Fault> {
        guarded(&file.clone(), || {
            if bytes.len() as u64 > MAX_FILE_BYTES {
                return Err("is larger than the limit of 64 MB for a workbook".into());
            }
            let mut dresses = Vec::new();
            if bytes.starts_with(b"PK") {
                let mut archive = archive::open(&bytes)?;
                dresses = archive.by_name("content.xml").map_or(Ok(Vec::new()), ods::dresses)?;
            }
            let is_stale =
                archive::mentions(&bytes, "xl/workbook.xml", &["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""]);
            let bytes = Arc::<[u8]>::from(bytes);
            let mut sheets = calamine::open_workbook_auto_from_rs(Cursor::new(bytes.clone())).map_err(unreadable)?;
            if let Sheets::Xls(xls) = &mut sheets {
                dresses = xls::dresses(xls, &bytes)?;
            }
            Ok(Self { file, sheets, dresses, is_stale })
        })
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.sheets.sheet_names()
    }

    /// A sheet, down to some row.
    pub(super) fn read(&mut self, name: &str, rows: u32) -> Result<Source, Fault> {
        let (file, mut sheet) = (format!("{}, sheet {}", self.file, name.escape_debug()), Collector::default());
        guarded(&file, || match &mut self.sheets {
            Sheets::Xlsx(xlsx) => xlsx::read(xlsx, name, rows, self.is_stale, &mut sheet),
            _ => self.read_range(name, rows, &mut sheet),
        })?;
        let is_1904 = match &self.sheets {
            Sheets::Xlsx(xlsx) => xlsx.has_1904_epoch(),
            Sheets::Xls(xls) => xls.has_1904_epoch(),
            _ => false,
        };
        let content = Content::Sheet { records: sheet.records, is_1904 };
        Ok(Source { file, name: name.into(), kind: None, content, notes: sheet.notes })
    }

    fn read_range(&mut self, name: &str, rows: u32, sheet: &mut Collector) -> Result<(), String> {
        let (place, plain) = (self.names().iter().position(|other| other == name), Dress::default());
        let dress = place.and_then(|place| self.dresses.get(place)).unwrap_or(&plain);
        if matches!(self.sheets, Sheets::Xlsb(_)) {
            sheet.notes.push("its number formats and merged cells were not read: save it as xlsx".into());
        }
        let range = self.sheets.worksheet_range(name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        let stored = range.used_cells().map(|(row, column, data)| ((top + row as u32, left + column as u32), data));
        let unstored = dress.looks.iter().filter(|(_, look)| matches!(look, Look::Uncalculated));
        let mut cells: Vec<_> = stored.chain(unstored.map(|(&at, _)| (at, &Data::Empty))).collect();
        cells.sort_by_key(|&(at, _)| at);
        cells.dedup_by_key(|&mut (at, _)| at);
        for (at, data) in cells.into_iter().take_while(|&((row, _), _)| row < rows) {
            sheet.push(at, look::read(data, dress.looks.get(&at)))?;
        }
        sheet.merge(&dress.merges)
    }
}
