//! Tables that belong together, in a folder or a workbook, and which file or sheet holds each.

use std::io::Read;

use std::path::{Path, PathBuf};

use super::cell::Held;
use super::header::{self, MAX_HEADER_DEPTH};
use super::vocabulary::{SHEETS, normalise};
use super::workbook::Workbook;
use super::{Schema, Source, is_workbook};
use crate::error::quoted;
use crate::text::{MAX_FILE_BYTES, label, read_bytes};
use crate::{Fault, Reader};

const EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"];
/// How many other files or sheets are looked at, and how much of each file, to see if they hold a table.
const MOST_LOOKED_AT: usize = 200;
const START_BYTES: u64 = 16 << 10;

enum Holder {
    Folder(PathBuf),
    Workbook(Box<Workbook>),
}

pub(crate) struct Shelf {
    holder: Holder,
    /// Of its files or its sheets.
    names: Vec<String>,
}

/// A file or a sheet that holds a table, or some of one.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) kind: Option<&'static str>,
    /// Whether it has our own name for the table, or `--columns` chose it.
    pub(crate) is_certain: bool,
}

/// What a user may call a file or a sheet: a file goes by its stem too.
pub(super) fn names(name: &str, is_sheet: bool) -> [&str; 2] {
    [name, name.rsplit_once('.').filter(|_| !is_sheet).map_or(name, |(stem, _)| stem)]
}

impl Shelf {
    /// `None` for a file that is no workbook.
    pub(crate) fn open(path: &Path) -> Result<Option<Self>, Fault> {
        if crate::network::cim::is_cim_file(path) {
            return Ok(None);
        } else if !path.is_dir() {
            let bytes = read_bytes(path, MAX_FILE_BYTES)?;
            return is_workbook(&bytes).then(|| Self::workbook(label(path), bytes)).transpose();
        }
        let entries =
            path.read_dir().map_err(|error| Fault::new(&label(path), None, format!("cannot be read: {error}")))?;
        // Office and macOS leave files of their own beside the real ones.
        let is_table = |name: &String| {
            let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
            !name.starts_with(['~', '.']) && EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
        };
        let mut names: Vec<_> =
            entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).filter(is_table).collect();
        names.sort();
        Ok(Some(Self { holder: Holder::Folder(path.into()), names }))
    }

    pub(crate) fn workbook(file: String, bytes: Vec<u8>) -> Result<Self, Fault> {
        let workbook = Workbook::open(file, bytes)?;
        Ok(Self { names: workbook.names(), holder: Holder::Workbook(Box::new(workbook)) })
    }

    pub(crate) fn label(&self) -> String {
        match &self.holder {
            Holder::Folder(folder) => label(folder),
            Holder::Workbook(workbook) => workbook.file.clone(),
        }
    }

    /// Of its files or its sheets.
    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    fn is_workbook(&self) -> bool {
        matches!(self.holder, Holder::Workbook(_))
    }

    /// "the sheet X" or "the file X".
    pub(crate) fn describe(&self, name: &str) -> String {
        format!("the {} {}", if self.is_workbook() { "sheet" } else { "file" }, quoted(name))
    }

    /// How well a file or a sheet has one of these names, if it does. Lower is better.
    fn rank(&self, name: &str, known: &str) -> Option<usize> {
        let name = normalise(names(name, self.is_workbook())[1]);
        let name = name.strip_suffix("_csv").unwrap_or(&name);
        let bare = ["_data", "_table", "_list"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name);
        known.split(' ').position(|known| known == bare).map(|place| 2 * place + usize::from(bare != name))
    }

    fn mapped(&self, reader: &Reader, name: &str) -> Vec<(&'static str, Option<&'static str>)> {
        reader.mapping.tables_of(names(name, self.is_workbook())).collect()
    }

    /// What holds a table. Branches may be in several, and so may any table that `--columns` maps.
    pub(crate) fn entries(&self, reader: &Reader, table: &str) -> Result<Vec<Entry>, Fault> {
        let mapped = |name: &String| {
            let kinds: Vec<_> = self.mapped(reader, name).into_iter().filter(|&(of, _)| of == table).collect();
            let usual = || SHEETS.iter().find(|&&(of, _, known)| of == table && self.rank(name, known).is_some())?.1;
            let kind = kinds.iter().find_map(|&(_, kind)| kind).or_else(usual);
            (!kinds.is_empty()).then(|| Entry { name: name.clone(), kind, is_certain: true })
        };
        let mut entries: Vec<_> = self.names.iter().filter_map(mapped).collect();
        if !entries.is_empty() && table != "branches" {
            return Ok(entries);
        }
        let own = [(table, None, table)];
        let groups = if SHEETS.iter().any(|&(of, ..)| of == table) { SHEETS } else { &own };
        for &(_, kind, known) in groups.iter().filter(|&&(of, ..)| of == table) {
            let free = self.names.iter().filter(|name| self.mapped(reader, name).is_empty());
            let mut found: Vec<_> = free.filter_map(|name| Some((self.rank(name, known)?, name))).collect();
            found.sort();
            match found[..] {
                [(rank, first), (other, second), ..] if rank == other => {
                    let cause = format!("has both {} and {}: remove one", quoted(first), quoted(second));
                    return Err(Fault::new(&self.label(), None, cause));
                }
                [(rank, name), ..] => {
                    entries.push(Entry { name: name.clone(), kind, is_certain: rank == 0 && kind.is_none() })
                }
                [] => {}
            }
        }
        entries.sort_by_key(|entry| (!entry.is_certain, self.names.iter().position(|name| *name == entry.name)));
        Ok(entries)
    }

    pub(crate) fn read(
        &mut self,
        reader: &mut Reader,
        entry: &Entry,
        table: &str,
        max_bytes: u64,
    ) -> Result<Source, Fault> {
        let source = match &mut self.holder {
            Holder::Workbook(workbook) => workbook.read(&entry.name, u32::MAX),
            Holder::Folder(folder) => reader.open_table_up_to(&folder.join(&entry.name), table, max_bytes),
        };
        Ok(Source { kind: entry.kind, ..source? })
    }

    /// A table that is in one piece, if it is here.
    pub(crate) fn find(&mut self, reader: &mut Reader, table: &str, max_bytes: u64) -> Result<Option<Source>, Fault> {
        match &self.entries(reader, table)?[..] {
            [first, second, ..] => {
                let cause = format!("has {table} in both {} and {}", quoted(&first.name), quoted(&second.name));
                Err(Fault::new(&self.label(), None, cause))
            }
            entries => entries.first().map(|entry| self.read(reader, entry, table, max_bytes)).transpose(),
        }
    }

    /// The same, or else the only sheet that holds anything, or the only one with a table.
    pub(super) fn find_or_only(&mut self, reader: &mut Reader, table: &str) -> Result<Source, Fault> {
        if let Some(source) = self.find(reader, table, MAX_FILE_BYTES)? {
            return Ok(source);
        }
        let mut starts: Vec<_> = self.names.clone().into_iter().filter_map(|name| self.start(&name)).collect();
        starts.retain(|start| !start.is_empty());
        for is_table in [Source::has_columns, has_figures] {
            let is_chosen = starts.len() == 1;
            starts.retain(|start| is_chosen || is_table(start));
        }
        let [only] = &starts[..] else { return Err(self.missing(table)) };
        self.read(reader, &Entry { name: only.name.clone(), kind: None, is_certain: true }, table, MAX_FILE_BYTES)
    }

    pub(crate) fn missing(&self, table: &str) -> Fault {
        let names: Vec<_> = self.names.iter().take(20).map(|name| quoted(name)).collect();
        let cause = match self.holder {
            Holder::Folder(_) => format!("has no {table}.csv"),
            Holder::Workbook(_) => {
                format!("has no sheet `{table}`, only {}; --columns can name another", names.join(", "))
            }
        };
        Fault::new(&self.label(), None, cause)
    }

    /// Enough of a sheet or a text file to hold its header.
    fn start(&mut self, name: &str) -> Option<Source> {
        match &mut self.holder {
            Holder::Workbook(workbook) => workbook.read(name, 20 * MAX_HEADER_DEPTH as u32).ok(),
            Holder::Folder(folder) => {
                let (path, mut bytes) = (Some(folder.join(name)).filter(|path| path.is_file())?, Vec::new());
                std::fs::File::open(&path).ok()?.take(START_BYTES).read_to_end(&mut bytes).ok()?;
                Reader::default().text_source(&path, bytes).ok()
            }
        }
    }

    /// Notes those that look like a table, of the ones that are not named here and that `--columns` says nothing of.
    ///
    /// A folder also holds results and the files for flags, so there it takes the headings of one of these.
    pub(crate) fn note_other_tables(&mut self, reader: &mut Reader, known: &[String], schemas: &[Schema<'_>]) {
        let is_other = |name: &&String| !known.contains(name) && self.mapped(reader, name).is_empty();
        let mut others: Vec<_> = self.names.iter().filter(is_other).take(MOST_LOOKED_AT).cloned().collect();
        let named = self.named_as(&["buses", "loads", "generators"]);
        others.retain(|name| {
            self.start(name).is_some_and(|mut start| {
                (start.is_sheet() || named.contains(name)) && has_figures(&start)
                    || schemas.iter().any(|schema| header::fits(&mut start, schema))
            })
        });
        for name in others {
            let advice = "--columns can say what it holds, or to ignore it";
            reader.note(
                &self.label(),
                format!("{} looks like a table, and was not read; {advice}", self.describe(&name)),
            );
        }
    }

    /// Every file or sheet whose name is that of one of these tables.
    pub(crate) fn named_as(&self, tables: &[&str]) -> Vec<String> {
        let is_named = |name: &&String| {
            SHEETS.iter().any(|(table, _, known)| tables.contains(table) && self.rank(name, known).is_some())
        };
        self.names.iter().filter(is_named).cloned().collect()
    }
}

/// Whether a row of several headings has a row below it with several cells and a number.
fn has_figures(source: &Source) -> bool {
    let mut has_header = false;
    source.any(|record| {
        let is_figure = |at: usize| record.cell(at).held != Held::Text || record.text(at).parse::<f64>().is_ok();
        let (is_wide, has_figure) = (record.own_cells().count() > 1, record.own_cells().any(is_figure));
        has_header |= is_wide && !has_figure;
        has_header && is_wide && has_figure
    })
}
