//! Tables of loads and generators, laid over a model.
//!
//! Their rows go first in the network, so that each keeps the place by which the draft knows its file and line.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use headroom_grid::Table;

use super::Import;
use super::names::Aliases;
use crate::error::quoted;
use crate::network::rows::{Rows, is_connected};
use crate::network::schemas::schema;
use crate::network::{Draft, Place};
use crate::table::{Row, Schema, Shelf, Source};
use crate::text::MAX_FILE_BYTES;
use crate::{Error, Fault, Reader};

/// What a row's id and bus are to the model.
struct Matcher<'a> {
    aliases: &'a Aliases,
    bus_aliases: &'a Aliases,
    /// The bus of each of the model's own rows.
    buses: HashMap<String, String>,
    /// The ids of those that a row has taken the place of.
    replaced: HashSet<String>,
}

impl Matcher<'_> {
    fn replace(&mut self, row: &mut Row<'_>, id: &str) -> Option<String> {
        if self.aliases.is_ambiguous(id) {
            row.fail(
                "id",
                format!("{} is the name of several in the model: give the whole id, or the mRID", quoted(id)),
            );
        }
        self.aliases.id(id).cloned().inspect(|id| _ = self.replaced.insert(id.clone()))
    }

    /// Puts both in the model's own terms.
    fn settle(&mut self, row: &mut Row<'_>, id: &mut String, bus: &mut String) {
        if let Some(own) = self.replace(row, id) {
            *id = own;
        }
        match self.bus_aliases.id(bus).or_else(|| self.buses.get(id).filter(|_| bus.is_empty())) {
            Some(own) => bus.clone_from(own),
            None if bus.is_empty() => row.fail("bus", format!("is blank, and {} is not in the model", quoted(id))),
            None => {}
        }
    }
}

impl Reader {
    /// The table that an option names, or else the one in the model's folder.
    fn open_overlay(&mut self, path: &Path, table: Table) -> Result<Option<Source>, Fault> {
        let given = if table == Table::Loads { &self.model.loads } else { &self.model.generators };
        if let Some(given) = given.clone() {
            self.needed.insert(table.name());
            return self.open_table(&given, table.name()).map(Some);
        }
        match path.is_dir().then(|| Shelf::open(path)).transpose()?.flatten() {
            Some(mut shelf) => shelf.find(self, table.name(), MAX_FILE_BYTES),
            None => Ok(None),
        }
    }

    /// Moves the rows of a table into the draft, and takes those that they replace out of the model.
    /// Returns whether there was one.
    pub(super) fn lay_over(
        &mut self,
        import: &mut Import<'_>,
        draft: &mut Draft,
        path: &Path,
        table: Table,
    ) -> Result<bool, Error> {
        let Some(source) = self.open_overlay(path, table)? else { return Ok(false) };
        let usual = schema(table, None);
        let stand_ins = [usual.stand_ins, &[("bus", Some("id"))]].concat();
        let opened = self.find_header(source, &Schema { stand_ins: &stand_ins, ..usual })?;
        let (place, model) = (Place::of(&opened), &mut import.network);
        let (aliases, buses) = match table {
            Table::Loads => {
                (&import.load_aliases, model.loads.iter().map(|own| (own.id.clone(), own.bus.clone())).collect())
            }
            _ => (
                &import.generator_aliases,
                model.generators.iter().map(|own| (own.id.clone(), own.bus.clone())).collect(),
            ),
        };
        let mut matcher = Matcher { aliases, bus_aliases: &import.bus_aliases, buses, replaced: HashSet::new() };
        let (mut rows, mut added) = (Rows::new(draft, None), 0);
        self.read_rows(&opened, |row| {
            if !is_connected(row) {
                let id = row.text(if row.has("id") { "id" } else { "bus" }).to_string();
                return drop(matcher.replace(row, &id));
            }
            if table == Table::Loads {
                rows.add_load(row)
            } else {
                rows.add_generator(row)
            }
            let network = &mut rows.draft.network;
            let own = match table {
                Table::Loads => network.loads.last_mut().map(|load| (&mut load.id, &mut load.bus)),
                _ => network.generators.last_mut().map(|unit| (&mut unit.id, &mut unit.bus)),
            };
            if let Some((id, bus)) = own {
                matcher.settle(row, id, bus);
                added += usize::from(!matcher.replaced.contains(id));
            }
            rows.draft.origins.entry(table).or_default().push((place.clone(), row.line()));
        })?;
        let replaced = matcher.replaced;
        if table == Table::Loads {
            model.loads.retain(|load| !replaced.contains(&load.id));
            import.unset_loads.retain(|id| !replaced.contains(id));
        } else {
            // A machine's range is the plant's and not the scenario's, so a row that gives none keeps it.
            let old: HashMap<_, _> =
                model.generators.iter().map(|unit| (&unit.id, (unit.q_min_mvar, unit.q_max_mvar))).collect();
            for unit in draft.network.generators.iter_mut().filter(|unit| unit.q_min_mvar.or(unit.q_max_mvar).is_none())
            {
                (unit.q_min_mvar, unit.q_max_mvar) = old.get(&unit.id).copied().unwrap_or_default();
            }
            model.generators.retain(|unit| !replaced.contains(&unit.id));
            import.unset_generators.retain(|id| !replaced.contains(id));
            import.candidates.retain(|candidate| !replaced.contains(&candidate.id));
        }
        let note =
            format!("{} of the model that it replaced: {}, and that it added: {added}", table.name(), replaced.len());
        self.note(&place.file, note);
        Ok(true)
    }
}
