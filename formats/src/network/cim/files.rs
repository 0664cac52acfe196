//! Finding a model's documents in a file, a folder or zips within zips, under one budget.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

use zip::ZipArchive;

use crate::Fault;
use crate::text::label;

/// Of one document, or of one zip inside another, since each is held whole.
const MAX_DOCUMENT_BYTES: u64 = 512 << 20;
/// Of all that is read or inflated.
const MAX_TOTAL_BYTES: u64 = 1 << 30;
const MAX_ENTRIES: usize = 10_000;
const MAX_ZIP_DEPTH: usize = 4;
const MAX_FOLDER_DEPTH: usize = 2;
/// A document declares its namespaces within this, after any comment.
const HEAD_BYTES: u64 = 64 << 10;
const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// Only an xlsx or an ods file has one of these.
const WORKBOOK_PARTS: [&str; 4] = ["[Content_Types].xml", "xl/workbook.xml", "mimetype", "content.xml"];

/// Takes a document's label and bytes.
type Visit<'a> = &'a mut dyn FnMut(&str, Vec<u8>) -> Result<(), Fault>;

pub(super) struct Search<'a> {
    visit: Visit<'a>,
    bytes_left: u64,
    entries_left: usize,
    /// Whether any document was CIM.
    pub(super) has_found: bool,
    /// Whether any zip was a workbook.
    pub(super) has_workbook: bool,
    /// The labels of XML files that are not CIM, and of tables inside zips.
    pub(super) others: Vec<String>,
}

fn unreadable(file: &str, error: impl std::fmt::Display) -> Fault {
    Fault::new(file, None, format!("cannot be read: {error}"))
}

/// macOS and Office leave files of their own beside the real ones.
fn is_hidden(name: &str) -> bool {
    super::file_name(name).starts_with(['.', '~'])
}

fn is_of_type(name: &str, extensions: &[&str]) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    !is_hidden(name) && extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
}

fn may_hold_cim(name: &str) -> bool {
    is_of_type(name, &["xml", "rdf", "zip"])
}

pub(super) fn is_table(name: &str) -> bool {
    is_of_type(name, &["csv", "tsv", "xlsx", "xlsm", "xls", "ods"])
}

/// Whether it starts as XML that names the namespaces of RDF and of CIM, in UTF-8 or UTF-16.
fn is_cim(head: &[u8]) -> bool {
    let letters: String = head.iter().filter(|&&byte| (1..128).contains(&byte)).map(|&byte| char::from(byte)).collect();
    letters.trim_start().starts_with('<')
        && letters.contains("rdf-syntax-ns")
        && ["iec.ch/TC57", "ucaiug.io"].iter().any(|namespace| letters.contains(namespace))
}

fn is_workbook(archive: &ZipArchive<impl Read + Seek>) -> bool {
    WORKBOOK_PARTS.iter().any(|part| archive.index_for_name(part).is_some())
}

/// Whether a file looks like CIM, or like a zip of it. Such a file has no tables in it, and may be larger than any that has.
pub(crate) fn is_cim_file(path: &Path) -> bool {
    let look = || {
        let (mut file, mut head) = (File::open(Some(path).filter(|path| path.is_file())?).ok()?, Vec::new());
        file.by_ref().take(HEAD_BYTES).read_to_end(&mut head).ok()?;
        if !head.starts_with(ZIP_MARK) {
            return Some(is_cim(&head));
        }
        let archive = ZipArchive::new(BufReader::new(file)).ok()?;
        Some(!is_workbook(&archive) && archive.file_names().flatten().any(|name| may_hold_cim(&name)))
    };
    look() == Some(true)
}

impl<'a> Search<'a> {
    pub(super) fn new(visit: Visit<'a>) -> Self {
        Self {
            visit,
            bytes_left: MAX_TOTAL_BYTES,
            entries_left: MAX_ENTRIES,
            has_found: false,
            has_workbook: false,
            others: Vec::new(),
        }
    }

    /// Goes on past a file that cannot be read, so that the caller learns whether the folder holds CIM at all.
    /// A folder that has tables is searched below its top only if that has CIM.
    pub(super) fn folder(&mut self, folder: &Path, depth: usize, has_tables: bool) -> Result<(), Fault> {
        let entries = folder.read_dir().map_err(|error| unreadable(&label(folder), error))?;
        let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        paths.sort_by_cached_key(|path| (path.is_dir(), path.clone()));
        let mut outcome = Ok(());
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if outcome.is_err() && (self.has_found || self.entries_left == 0) {
                break;
            } else if path.is_file() && may_hold_cim(&name) {
                outcome = outcome.and(self.count_entries(&label(folder), 1).and_then(|()| self.file(&path)));
            } else if path.is_dir() && !is_hidden(&name) && depth < MAX_FOLDER_DEPTH && (self.has_found || !has_tables)
            {
                let counted = self.count_entries(&label(folder), 1);
                outcome = outcome.and(counted.and_then(|()| self.folder(&path, depth + 1, false)));
            }
        }
        outcome
    }

    pub(super) fn file(&mut self, path: &Path) -> Result<(), Fault> {
        let name = label(path);
        let mut file = File::open(path).map_err(|error| unreadable(&name, error))?;
        let size = file.metadata().map_err(|error| unreadable(&name, error))?.len();
        let head = self.head(&name, &mut file)?;
        if head.starts_with(ZIP_MARK) {
            return self.zip(&name, BufReader::new(file), 1);
        }
        self.document(&name, head, file, size)
    }

    fn zip(&mut self, name: &str, source: impl Read + Seek, depth: usize) -> Result<(), Fault> {
        if depth > MAX_ZIP_DEPTH {
            return Err(Fault::new(
                name,
                None,
                format!("is past the limit of {MAX_ZIP_DEPTH} zips, one inside another"),
            ));
        }
        let mut archive = ZipArchive::new(source).map_err(|error| unreadable(name, error))?;
        if is_workbook(&archive) {
            self.has_workbook = true;
            return Ok(());
        }
        self.count_entries(name, archive.len())?;
        let own_name = |index| Some((archive.name_for_index(index)?.ok()?.to_string(), index));
        let mut entries: Vec<_> = (0..archive.len()).filter_map(own_name).collect();
        entries.sort();
        for (own, index) in entries {
            let inner = format!("{name}/{}", label(own.as_ref()));
            if !may_hold_cim(&own) {
                self.others.extend(is_table(&own).then_some(inner));
                continue;
            }
            let mut entry = archive.by_index(index).map_err(|error| unreadable(&inner, error))?;
            let (size, head) = (entry.size(), self.head(&inner, &mut entry)?);
            if head.starts_with(ZIP_MARK) {
                let bytes = self.whole(&inner, head, entry, size)?;
                self.zip(&inner, Cursor::new(bytes), depth + 1)?;
            } else {
                self.document(&inner, head, entry, size)?;
            }
        }
        Ok(())
    }

    fn document(&mut self, name: &str, head: Vec<u8>, rest: impl Read, size: u64) -> Result<(), Fault> {
        if !is_cim(&head) {
            self.others.push(name.into());
            return Ok(());
        }
        self.has_found = true;
        let bytes = self.whole(name, head, rest, size)?;
        (self.visit)(name, bytes)
    }

    fn count_entries(&mut self, name: &str, count: usize) -> Result<(), Fault> {
        let left = self.entries_left.checked_sub(count);
        self.entries_left = left.unwrap_or(0);
        left.map(drop).ok_or_else(|| Fault::new(name, None, format!("is past the limit of {MAX_ENTRIES} files")))
    }

    fn head(&mut self, name: &str, source: &mut impl Read) -> Result<Vec<u8>, Fault> {
        let mut head = Vec::new();
        source.take(HEAD_BYTES).read_to_end(&mut head).map_err(|error| unreadable(name, error))?;
        Ok(head)
    }

    /// `size` is what the file declares, which may be false.
    fn whole(&mut self, name: &str, mut bytes: Vec<u8>, rest: impl Read, size: u64) -> Result<Vec<u8>, Fault> {
        let most = self.bytes_left.min(MAX_DOCUMENT_BYTES);
        let too_large = || {
            let (one, all) = (MAX_DOCUMENT_BYTES >> 20, MAX_TOTAL_BYTES >> 20);
            Fault::new(name, None, format!("is past the limit of {one} MB a file and {all} MB in all, once inflated"))
        };
        if size > most {
            return Err(too_large());
        }
        bytes.reserve_exact((size as usize).saturating_sub(bytes.len()));
        rest.take(most + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, error))?;
        if bytes.len() as u64 > most {
            return Err(too_large());
        }
        self.bytes_left -= bytes.len() as u64;
        Ok(bytes)
    }
}
