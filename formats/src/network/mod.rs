//! Reading a network in any format.

pub(crate) mod choices;
pub(crate) mod cim;
mod conversions;
mod draft;
pub(crate) mod export;
pub(crate) mod matpower;
mod psse;
pub(crate) mod ratings;
mod rows;
mod schemas;
mod sets;
mod settings;
mod spellings;
pub(crate) mod statement;
mod suspicions;
mod tables;
mod ties;
mod unit_costs;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use draft::{Draft, Place};
use headroom_grid::{Branch, Bus, Network};

use crate::table::{Shelf, is_workbook, workbook};
use crate::text::{MAX_FILE_BYTES, label, read_bytes};
use crate::{Error, Fault, Reader};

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

/// A network, with what its files say of its assets that no power flow needs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Inventory {
    /// The network.
    pub network: Network,
    /// The ids of the lines that are cables.
    pub cables: BTreeSet<String>,
    /// By branch id, the group that it goes out with, if it has one.
    pub outage_groups: BTreeMap<String, String>,
}

impl From<Network> for Inventory {
    fn from(network: Network) -> Self {
        Self { network, ..Self::default() }
    }
}

fn kv_by_bus(buses: &[Bus]) -> HashMap<String, f64> {
    buses.iter().map(|bus| (bus.id.clone(), bus.kv)).collect()
}

/// The files in a folder that would be read as a network's tables, or as those that lie beside one.
pub fn network_files(folder: &Path) -> Vec<PathBuf> {
    let tables: Vec<_> = schemas::TABLES.iter().map(|table| table.name()).chain(tables::BESIDE).collect();
    let shelf = folder.is_dir().then(|| Shelf::open(folder).ok()?).flatten();
    shelf.iter().flat_map(|shelf| shelf.named_as(&tables)).map(|name| folder.join(name)).collect()
}

/// Whether a folder or a workbook has tables of loads and of generators, which no results have both of.
pub fn holds_network(path: &Path) -> bool {
    holds_all(path, &["loads", "generators"])
}

/// Whether it has the tables that site tariffs are made from.
pub fn holds_tariff_tables(path: &Path) -> bool {
    holds_all(path, &["operator", "sites"])
}

fn holds_all(path: &Path, tables: &[&str]) -> bool {
    let shelf = Shelf::open(path).ok().flatten();
    shelf.is_some_and(|shelf| tables.iter().all(|table| !shelf.named_as(&[table]).is_empty()))
}

/// Whether a file is a workbook of results from [`write_xlsx`](crate::write_xlsx) that nobody has saved since.
pub fn is_results_workbook(path: &Path) -> bool {
    std::fs::read(path).is_ok_and(|bytes| workbook::is_as_written(&bytes))
        && !holds_network(path)
        && !holds_tariff_tables(path)
}

impl Reader {
    /// Reads and checks a network: a folder of tables, a workbook, a MATPOWER case, a PSS/E RAW file, a CIM model or a
    /// development statement.
    ///
    /// Its notes include the values that are allowed but look like mistakes. After an error, [`Self::take_notes`] has them.
    pub fn network(&mut self, path: &Path, overlays: Overlays<'_>) -> Result<Network, Error> {
        self.inventory(path, overlays).map(|inventory| inventory.network)
    }

    /// The same, with which lines are cables.
    pub fn inventory(&mut self, path: &Path, overlays: Overlays<'_>) -> Result<Inventory, Error> {
        let draft = self.draft(path, overlays)?;
        self.finish(draft, &label(path), overlays, None)
    }

    /// The same as [`Self::network`], with each value that looks like a mistake apart from the notes.
    pub fn examine(&mut self, path: &Path, overlays: Overlays<'_>) -> (Result<Network, Error>, Vec<Fault>) {
        let mut doubts = Vec::new();
        let read =
            self.draft(path, overlays).and_then(|draft| self.finish(draft, &label(path), overlays, Some(&mut doubts)));
        (read.map(|inventory| inventory.network), doubts)
    }

    /// Lays tables over a network that was read before.
    pub fn overlay(&mut self, network: Network, overlays: Overlays<'_>) -> Result<Network, Error> {
        self.overlay_inventory(network.into(), overlays).map(|inventory| inventory.network)
    }

    /// The same, with which lines are cables.
    pub fn overlay_inventory(&mut self, inventory: Inventory, overlays: Overlays<'_>) -> Result<Inventory, Error> {
        let Inventory { mut network, cables, outage_groups } = inventory;
        // The tables may settle a doubt, and those that are left are found again.
        self.notes.splice(0..0, network.notes.drain(..).filter(|note| !suspicions::is_doubt(note)));
        self.finish(Draft { network, cables, outage_groups, ..Draft::default() }, "the stored network", overlays, None)
    }

    fn draft(&mut self, path: &Path, overlays: Overlays<'_>) -> Result<Draft, Error> {
        if let Some(draft) = self.read_cim(path)? {
            return Ok(draft);
        } else if let Some(draft) = self.read_statement(path)? {
            return Ok(draft);
        } else if let Some(shelf) = path.is_dir().then(|| Shelf::open(path)).transpose()?.flatten() {
            return self.read_tables(shelf, path, overlays);
        }
        let (file, bytes) = (label(path), read_bytes(path, MAX_FILE_BYTES)?);
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if is_workbook(&bytes) {
            return self.read_tables(Shelf::workbook(file, bytes)?, path, overlays);
        } else if bytes.starts_with(b"MATLAB ") || extension == "mat" {
            return self.read_mat(&file, &bytes);
        }
        let text = self.decode(&file, bytes)?;
        if extension == "m" || text.contains("mpc.bus") {
            return self.read_matpower(&file, &text);
        } else if extension == "raw" {
            return self.read_psse(&file, &text);
        }
        let cause = "is not a network: give a folder of CSV files, a workbook, a MATPOWER case (.m or .mat), a PSS/E \
                     file (.raw), a CIM model (.zip or .xml) or a development statement's folder";
        Err(Fault::new(&file, None, cause).into())
    }

    /// Doubts go among the notes, unless they are wanted apart.
    fn finish(
        &mut self,
        mut draft: Draft,
        whole: &str,
        overlays: Overlays<'_>,
        apart: Option<&mut Vec<Fault>>,
    ) -> Result<Inventory, Error> {
        if let Some(assets) = overlays.assets {
            self.overlay_assets(&mut draft, assets)?;
        }
        if let Some(unit_costs) = overlays.unit_costs {
            self.overlay_unit_costs(&mut draft, unit_costs)?;
        }
        self.needed.extend(draft.needed_side.then_some("transformer_side"));
        // A cell that could not be read has been reported, and its stand-in need not be.
        let column = |fault: &Fault| (fault.file.clone(), fault.line, fault.cause.split(':').next().map(String::from));
        let reported: HashSet<_> = draft.faults.iter().map(column).collect();
        let locate = |problem| Some(draft.locate(whole, problem)).filter(|fault| !reported.contains(&column(fault)));
        let doubts = suspicions::of(&draft.network).into_iter().filter_map(locate);
        match apart {
            Some(apart) => apart.extend(doubts),
            None => self.note_doubts(doubts),
        }
        let group = |branch: &Branch| draft.outage_groups.get(&branch.id).cloned().unwrap_or_default();
        let of_groups = draft.network.outage_group_problems(&Vec::from_iter(draft.network.branches.iter().map(group)));
        let problems: Vec<_> = draft.network.problems().into_iter().chain(of_groups).filter_map(locate).collect();
        draft.faults.extend(problems);
        draft.faults.iter_mut().for_each(|fault| fault.cause += draft.caveat);
        Error::unless_empty(draft.faults)?;
        let Draft { network, cables, outage_groups, .. } = draft;
        Ok(Inventory { network: Network { notes: self.take_notes(), ..network }, cables, outage_groups })
    }
}
