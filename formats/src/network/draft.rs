//! A network that has been read but not yet checked, and the tracing of its problems back to their cells.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use headroom_grid::{Network, Problem, Table};

use crate::Fault;
use crate::error::quoted;
use crate::table::{Opened, reference, usual_name};

/// A file or a sheet that rows came from.
pub(crate) struct Place {
    pub(super) file: String,
    /// Each field's heading and column.
    columns: Vec<(String, String, usize)>,
    is_sheet: bool,
}

impl Place {
    pub(super) fn of(table: &Opened<'_>) -> Rc<Self> {
        let columns = table.columns().iter().map(|column| (column.name.clone(), column.heading.clone(), column.index));
        Rc::new(Self {
            file: table.source().file.clone(),
            columns: columns.collect(),
            is_sheet: table.source().is_sheet(),
        })
    }

    /// In the form that a row gives its own faults.
    pub(super) fn fault(&self, line: usize, field: &str, cause: &str) -> Fault {
        let mut columns = self.columns.iter().filter(|(name, ..)| name == field);
        let cause = match (columns.next(), columns.next()) {
            (Some((_, heading, index)), None) if self.is_sheet => {
                format!("{}: {cause} (cell {})", heading.escape_debug(), reference(*index, line))
            }
            (Some((_, heading, _)), None) => format!("{}: {cause}", heading.escape_debug()),
            _ => format!("{}: {cause}", usual_name(field)),
        };
        Fault::new(&self.file, line, cause)
    }
}

#[derive(Default)]
pub(crate) struct Draft {
    pub(super) network: Network,
    pub(super) cables: BTreeSet<String>,
    /// By branch id.
    pub(super) outage_groups: BTreeMap<String, String>,
    /// Each table's first file.
    pub(super) files: HashMap<Table, String>,
    /// Each row's place and line.
    pub(super) origins: HashMap<Table, Vec<(Rc<Place>, usize)>>,
    /// Those of each branch field that another file replaced.
    pub(super) overlaid: HashMap<(usize, &'static str), (Rc<Place>, usize)>,
    pub(super) faults: Vec<Fault>,
    /// An assumption that could be behind any fault.
    pub(super) caveat: &'static str,
    /// Whether any value depended on the side of a transformer.
    pub(super) needed_side: bool,
}

impl Draft {
    /// Notes the line of the row that was just added to a table of a case file.
    pub(super) fn came_from(&mut self, table: Table, file: &str, line: usize) {
        let origins = self.origins.entry(table).or_default();
        let new = || Rc::new(Place { file: file.into(), columns: Vec::new(), is_sheet: false });
        origins.push((origins.last().map_or_else(new, |(place, _)| place.clone()), line));
    }

    /// `whole` is the network's own label.
    pub(super) fn locate(&self, whole: &str, Problem { table, cell, cause }: Problem) -> Fault {
        let Some((row, field)) = cell else {
            return Fault::new(self.files.get(&table).map_or(whole, String::as_str), None, cause);
        };
        let overlaid = self.overlaid.get(&(row, field)).filter(|_| table == Table::Branches);
        if let Some((place, line)) = overlaid.or_else(|| self.origins.get(&table)?.get(row)) {
            return place.fault(*line, field, &cause);
        }
        let id = match table {
            Table::Buses => &self.network.buses[row].id,
            Table::Branches => &self.network.branches[row].id,
            Table::Loads => &self.network.loads[row].id,
            Table::Generators | Table::Notes => &self.network.generators[row].id,
        };
        Fault::new(whole, None, format!("{} of {}: {cause}", usual_name(field), quoted(id)))
    }
}
