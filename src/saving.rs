//! Writing files whole or not at all, and never over someone's work.

use std::fs::{self, File};
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use headroom_formats::{Sheet, holds_network, holds_tariff_tables, is_results_workbook, network_files};

use crate::output::remark;

/// Enough of a file to know it by.
const START_BYTES: u64 = 8 << 10;
const REPORT_TITLE: &str = "<title>Headroom report</title>";

/// A file that has been written beside its place, and is removed unless it is put there.
pub(crate) struct Staged {
    partial: PathBuf,
    path: PathBuf,
}

impl Drop for Staged {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.partial);
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

impl Staged {
    pub(crate) fn new(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Self> {
        let old = path.metadata().ok();
        ensure!(old.as_ref().is_none_or(fs::Metadata::is_file), "{}: it is not a file", cannot_write(path));
        let mut partial = path.as_os_str().to_owned();
        partial.push(format!(".{}.partial", std::process::id()));
        let staged = Self { partial: partial.into(), path: path.into() };
        let written = || {
            path.parent().map(fs::create_dir_all).transpose()?;
            let mut out = io::BufWriter::new(File::create(&staged.partial)?);
            write(&mut out)?;
            let file = out.into_inner()?;
            // Whoever could not read the old file cannot read this one.
            old.map(|old| file.set_permissions(old.permissions())).transpose()
        };
        written().with_context(|| cannot_write(path))?;
        Ok(staged)
    }

    /// A sheet as a CSV file in a folder.
    pub(crate) fn in_folder(folder: &Path, sheet: &Sheet) -> Result<Self> {
        Self::new(&table_file(folder, &sheet.name), |out| sheet.write_csv(out))
    }

    fn is_there(&self) -> bool {
        let size = |path: &Path| path.metadata().map(|file| file.len()).ok();
        size(&self.path) == size(&self.partial) && fs::read(&self.path).ok() == fs::read(&self.partial).ok()
    }

    fn replaces_another(&self) -> bool {
        self.path.exists() && !self.is_there()
    }

    /// Over whatever is there.
    pub(crate) fn put(self) -> Result<()> {
        fs::rename(&self.partial, &self.path).with_context(|| cannot_write(&self.path))
    }

    /// A different file that is there is moved to a numbered backup first.
    pub(crate) fn put_with_backup(self) -> Result<()> {
        if self.replaces_another() {
            let backup = numbered(|number| {
                let mut ending = std::ffi::OsString::from(format!("backup-{number}"));
                self.path.extension().into_iter().for_each(|own| ending.extend([".".as_ref(), own]));
                self.path.with_extension(ending)
            });
            // A link leaves the old file in its place until the new one takes over.
            let kept = fs::hard_link(&self.path, &backup).or_else(|error| match error.kind() {
                io::ErrorKind::AlreadyExists => Err(error),
                _ => fs::rename(&self.path, &backup),
            });
            kept.with_context(|| cannot_write(&backup))?;
            remark(format!("note: what was in {} is now in the backup {}", self.path.display(), backup.display()));
        }
        self.put()
    }

    /// A report replaces only another, and a workbook of results only another that nobody has worked in.
    pub(crate) fn put_results(self) -> Result<()> {
        let mut start = Vec::new();
        let _ = File::open(&self.path).and_then(|file| file.take(START_BYTES).read_to_end(&mut start));
        if String::from_utf8_lossy(&start).contains(REPORT_TITLE) || is_results_workbook(&self.path) {
            self.put()
        } else {
            self.put_with_backup()
        }
    }
}

/// A table's name comes from the server, and must not be able to name a file elsewhere.
pub(crate) fn table_file(folder: &Path, table: &str) -> PathBuf {
    folder.join(format!("{}.csv", headroom_server::id_from(table)))
}

fn numbered(name: impl Fn(usize) -> PathBuf) -> PathBuf {
    (1..).map(name).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

/// Whether a path has this extension, and no folder has its name.
pub(crate) fn is_file_of(path: &Path, extension: &str) -> bool {
    let ends_in_slash = path.to_string_lossy().ends_with(std::path::is_separator);
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)) && !path.is_dir() && !ends_in_slash
}

/// Whether both paths lead to one file or folder that is there.
pub(crate) fn is_same_place(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// Puts files in a folder, once some that are there have been moved to a numbered folder inside it.
fn put_all(folder: &Path, files: Vec<Staged>, moved: &[PathBuf]) -> Result<()> {
    if !moved.is_empty() {
        let backup = numbered(|number| folder.join(format!("backup-{number}")));
        let names: Vec<_> = moved.iter().filter_map(|file| file.file_name()).collect();
        let all_moved = fs::create_dir(&backup)
            .and_then(|()| names.iter().try_for_each(|name| fs::rename(folder.join(name), backup.join(name))));
        all_moved.with_context(|| cannot_write(&backup))?;
        let names: Vec<_> = names.iter().map(|name| name.to_string_lossy()).collect();
        remark(format!(
            "note: what was in {} is now in the backup {}: {}",
            folder.display(),
            backup.display(),
            names.join(", ")
        ));
    }
    files.into_iter().try_for_each(Staged::put)
}

/// The first four files are the network's own tables. Another network goes to a backup with all that lay beside it.
pub(crate) fn put_network(folder: &Path, files: Vec<Staged>) -> Result<()> {
    ensure!(
        holds_network(folder) || !holds_tariff_tables(folder),
        "{} holds tariff tables, which need a folder of their own",
        folder.display()
    );
    let old = network_files(folder);
    let is_other = holds_network(folder) && !files.iter().take(4).all(Staged::is_there);
    let new = |path: &PathBuf| files.iter().find(|file| file.path == *path);
    let (moved, kept): (Vec<_>, Vec<_>) =
        old.into_iter().partition(|path| is_other || new(path).is_some_and(Staged::replaces_another));
    for path in kept.iter().filter(|path| new(path).is_none()) {
        remark(format!("warning: {} is not this network's, and runs of the folder will take it", path.display()));
    }
    put_all(folder, files, &moved)
}

/// `earlier` has the files of the run that was here before, each with its header. Any other file is someone's own,
/// unless it has the first two columns of the one that replaces it.
pub(crate) fn put_results(folder: &Path, files: Vec<Staged>, earlier: &[(PathBuf, String)]) -> Result<()> {
    let header = |path: &Path| io::BufReader::new(File::open(path).ok()?.take(START_BYTES)).lines().next()?.ok();
    let start = |path: &Path| {
        // Each study starts its table of branches with a flow of its own.
        let header = ["p_from_mw", "peak_flow_mva"]
            .iter()
            .fold(header(path)?, |header, flow| header.replacen(flow, "flow_mva", 1));
        Some(header.split(',').take(2).map(String::from).collect::<Vec<_>>()).filter(|start| start.len() == 2)
    };
    let is_own = |file: &&Staged| match earlier.iter().find(|(path, _)| *path == file.path) {
        Some((path, written)) => header(path).as_ref() != Some(written),
        None => start(&file.path).is_none() || start(&file.path) != start(&file.partial),
    };
    let moved: Vec<_> =
        files.iter().filter(is_own).filter(|file| file.replaces_another()).map(|file| file.path.clone()).collect();
    put_all(folder, files, &moved)
}
