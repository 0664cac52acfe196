//! Reading a network in any format, and tracing its problems back to their lines.

pub(crate) mod export;
pub(crate) mod folder;
pub(crate) mod matpower;
pub(crate) mod psse;
pub(crate) mod suspicions;
pub(crate) mod unit_costs;

use std::collections::HashMap;
use std::path::Path;

use headroom_grid::{Network, Problem, Table};

use crate::network::folder::Tables;
use crate::table::{is_workbook, usual_name};
use crate::text::{MAX_FILE_BYTES, label, read_bytes};
use crate::{Error, Fault, Reader};

/// A network that has been read but not yet checked, and where each row came from.
#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) network: Network,
    /// Each table's file, and each row's line.
    pub(crate) origins: HashMap<Table, (String, Vec<usize>)>,
    /// The file and line of each branch field that another file replaced.
    pub(crate) overlaid: HashMap<(usize, &'static str), (std::rc::Rc<str>, usize)>,
    pub(crate) faults: Vec<Fault>,
    /// Whether any value depended on the side of a transformer.
    pub(crate) needed_side: bool,
}

impl Draft {
    /// Notes the line of the row that was just added to a table.
    pub(crate) fn came_from(&mut self, table: Table, file: &str, line: usize) {
        self.origins.entry(table).or_insert_with(|| (file.into(), Vec::new())).1.push(line);
    }

    pub(crate) fn locate(&self, whole: &str, problem: Problem) -> Fault {
        let origin = self.origins.get(&problem.table);
        let file = origin.map_or(whole, |(file, _)| file);
        let Some((row, field)) = problem.cell else { return Fault::new(file, None, problem.cause) };
        let cause = format!("{}: {}", usual_name(field), problem.cause);
        match self.overlaid.get(&(row, field)).filter(|_| problem.table == Table::Branches) {
            Some((file, line)) => Fault::new(file, *line, cause),
            None => Fault::new(file, origin.and_then(|(_, lines)| lines.get(row).copied()), cause),
        }
    }
}

/// Tables to lay over a network.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overlays<'a> {
    /// Columns for named branches.
    pub assets: Option<&'a Path>,
    /// Costs by kind and voltage, for the branches that still have none.
    pub unit_costs: Option<&'a Path>,
}

impl Overlays<'_> {
    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.assets.is_none() && self.unit_costs.is_none()
    }
}

impl Reader {
    /// Reads and checks a network: a folder of tables, a workbook, a MATPOWER case or a PSS/E RAW file.
    pub fn network(&mut self, path: &Path, overlays: Overlays<'_>) -> Result<Network, Error> {
        let draft = self.draft(path)?;
        Ok(self.finish(draft, &label(path), overlays)?.network)
    }

    /// The same, with the values that are allowed but look like mistakes.
    pub fn examine(&mut self, path: &Path, overlays: Overlays<'_>) -> (Result<Network, Error>, Vec<Fault>) {
        let (file, mut doubts) = (label(path), Vec::new());
        let read = self.draft(path).and_then(|draft| {
            doubts = crate::network::suspicions::of(&draft.network)
                .into_iter()
                .map(|doubt| draft.locate(&file, doubt))
                .collect();
            self.finish(draft, &file, overlays)
        });
        (read.map(|draft| draft.network), doubts)
    }

    /// Lays tables over a network that was read before.
    pub fn overlay(&mut self, mut network: Network, overlays: Overlays<'_>) -> Result<Network, Error> {
        self.notes.splice(0..0, network.notes.drain(..));
        self.finish(Draft { network, ..Draft::default() }, "the stored network", overlays).map(|draft| draft.network)
    }

    fn draft(&mut self, path: &Path) -> Result<Draft, Error> {
        if path.is_dir() {
            return self.read_tables(Tables::Folder(path));
        }
        let (file, bytes) = (label(path), read_bytes(path, MAX_FILE_BYTES)?);
        if is_workbook(&bytes) {
            return self.read_tables(Tables::workbook(file, bytes)?);
        }
        let text = self.decode(&file, bytes)?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if extension == "m" || text.contains("mpc.bus") {
            return self.read_matpower(&file, &text);
        }
        if extension == "raw" {
            return self.read_psse(&file, &text);
        }
        let cause =
            "is not a network: give a folder of CSV files, a workbook, a MATPOWER case (.m) or a PSS/E file (.raw)";
        Err(Fault::new(&file, None, cause).into())
    }

    fn finish(&mut self, mut draft: Draft, whole: &str, overlays: Overlays<'_>) -> Result<Draft, Error> {
        if let Some(assets) = overlays.assets {
            self.overlay_assets(&mut draft, assets)?;
        }
        if let Some(unit_costs) = overlays.unit_costs {
            self.overlay_unit_costs(&mut draft, unit_costs)?;
        }
        self.needed.extend(draft.needed_side.then_some("transformer_side"));
        draft.network.notes = self.take_notes();
        let problems: Vec<_> =
            draft.network.problems().into_iter().map(|problem| draft.locate(whole, problem)).collect();
        // A cell that could not be read has been reported, and its stand-in need not be.
        let column = |fault: &Fault| (fault.file.clone(), fault.line, fault.cause.split(':').next().map(String::from));
        let reported: std::collections::HashSet<_> = draft.faults.iter().map(column).collect();
        draft.faults.extend(problems.into_iter().filter(|problem| !reported.contains(&column(problem))));
        Error::unless_empty(std::mem::take(&mut draft.faults)).map(|()| draft)
    }
}
