//! A network as tables, in a folder or a workbook, and the table of assets that can go over it.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use headroom_grid::{Network, Table};

use super::rows::{Rows, is_connected};
use super::schemas::{ASSETS, TABLES, schema};
use super::{Draft, Overlays, Place};
use crate::error::{MAX_FAULTS, quoted};
use crate::table::{Entry, Schema, Shelf, Source};
use crate::text::MAX_FILE_BYTES;
use crate::{Error, Reader};

/// The tables that a network is stored with.
pub(super) const BESIDE: [&str; 5] = ["classes", "contingencies", "transactions", "levels", "profiles"];

impl Reader {
    pub(super) fn read_tables(
        &mut self,
        mut shelf: Shelf,
        path: &Path,
        overlays: Overlays<'_>,
    ) -> Result<Draft, Error> {
        let (mut draft, mut seen, mut is_whole) = (Draft::default(), Vec::new(), true);
        let mut rows = Rows::new(&mut draft, self.options.transformer_side);
        for table in TABLES {
            let entries = shelf.entries(self, table.name())?;
            if entries.is_empty() {
                rows.draft.faults.push(shelf.missing(table.name()));
                is_whole = false;
            }
            rows.start_table();
            for (place, entry) in entries.iter().enumerate() {
                // Sheets beside one of our own name may be what it was made from.
                let is_optional = entries[0].is_certain && !entry.is_certain;

                seen.push(entry.name.clone());
                if let Some(why) = is_optional.then(|| self.objection(&mut shelf, entry, &rows)).flatten() {
                    let note = format!(
                        "{} was not read as more branches: {why}; --columns can have it read",
                        shelf.describe(&entry.name)
                    );
                    self.note(&shelf.label(), note);
                    continue;
                }
                let before = rows.draft.origins.get(&table).map_or(0, Vec::len);
                let read = self.read_entry(&mut shelf, entry, table, place > 0, &mut rows);
                let count = rows.draft.origins.get(&table).map_or(0, Vec::len) - before;
                match read {
                    Err(Error(faults)) => {
                        is_whole &= count > 0 && faults.len() < MAX_FAULTS;
                        rows.draft.faults.extend(faults);
                    }
                    Ok(()) if entries.len() > 1 && count > 0 && (place > 0 || entry.kind.is_some()) => {
                        let note = format!("{} was read as {}: {count}", shelf.describe(&entry.name), table.name());
                        self.note(&shelf.label(), note);
                    }
                    Ok(()) => {}
                }
            }
        }

        self.note_unread(&mut shelf, seen, path, overlays);
        // With a table missing, every reference to it would be one more fault.
        if !is_whole {
            return Err(Error(draft.faults));
        }
        TABLES.iter().for_each(|table| self.note_idle_rules(table.name()));
        self.unify_spellings(&mut draft);
        Ok(draft)
    }

    fn read_entry(
        &mut self,
        shelf: &mut Shelf,
        entry: &Entry,
        table: Table,
        may_be_empty: bool,
        rows: &mut Rows<'_>,
    ) -> Result<(), Error> {
        let source = shelf.read(self, entry, table.name(), MAX_FILE_BYTES)?;
        if may_be_empty && !source.has_columns() {
            return Ok(());
        }
        let kind = source.kind;
        let opened = self.find_header_of_part(source, &schema(table, kind))?;
        let place = Place::of(&opened);
        rows.draft.files.entry(table).or_insert(place.file.clone());
        self.read_rows(&opened, |row| {
            match table {
                Table::Buses => rows.add_bus(row),
                Table::Branches => rows.add_branch(row, kind),
                _ if !is_connected(row) => return,
                Table::Loads => rows.add_load(row),
                _ => rows.add_generator(row),
            }
            rows.draft.origins.entry(table).or_default().push((place.clone(), row.line()));
        })
    }

    /// Why a sheet is not more of the branches that have been read, if it is not.
    fn objection(&self, shelf: &mut Shelf, entry: &Entry, known: &Rows<'_>) -> Option<String> {
        let mut quiet = Reader { options: self.options.clone(), mapping: self.mapping.clone(), ..Reader::default() };
        let source = shelf.read(&mut quiet, entry, "branches", MAX_FILE_BYTES).ok().filter(Source::has_columns)?;
        let schema = schema(Table::Branches, source.kind);
        let opened = match quiet.find_header_of_part(source, &schema) {
            Ok(opened) => opened,
            Err(Error(faults)) => return faults.into_iter().next().map(|fault| fault.cause),
        };
        let Network { buses, branches, .. } = &known.draft.network;
        let ids: HashSet<_> = branches.iter().map(|branch| &*branch.id).collect();
        let buses: HashSet<_> = buses.iter().map(|bus| &*bus.id).collect();
        let joined: HashSet<_> =
            branches.iter().flat_map(|one| [[&*one.from_bus, &one.to_bus], [&one.to_bus, &one.from_bus]]).collect();
        let (mut repeated, mut rows, mut parallel, mut connected) = (None, 0, 0, 0);
        opened.peek(|row| {
            let [from, to] = ["from_bus", "to_bus"].map(|name| known.bus_in(row, name));
            let ends = [&*from, &to];
            let is_repeated = if row.has("id") { ids.contains(row.text("id")) } else { joined.contains(&ends) };
            repeated = repeated.or(is_repeated.then_some(row.line()));
            (rows, parallel) = (rows + 1, parallel + usize::from(joined.contains(&ends)));
            connected += usize::from(ends.iter().any(|end| buses.contains(end)));
        });
        match repeated {
            Some(line) => Some(format!("its line {line} has a branch that was read already")),
            None if rows > 1 && parallel == rows => {
                Some("each of its rows is beside a branch that was read already".into())
            }
            None => (rows > 0 && connected == 0).then(|| "it names none of the buses".into()),
        }
    }

    fn note_unread(&mut self, shelf: &mut Shelf, mut seen: Vec<String>, path: &Path, overlays: Overlays<'_>) {
        let found = |shelf: &Shelf, reader: &Reader, table| shelf.entries(reader, table).unwrap_or_default();
        seen.extend(BESIDE.iter().flat_map(|table| found(shelf, self, table)).map(|entry| entry.name));
        for (table, given) in [("assets", overlays.assets), ("unit_costs", overlays.unit_costs)] {
            let given = given.and_then(|given| given.canonicalize().ok());
            let is_given = |own: &Path| given.is_some() && own.canonicalize().ok() == given;
            for Entry { name, .. } in found(shelf, self, table) {
                if !is_given(path) && !is_given(&path.join(&name)) {
                    let (what, flag) = (shelf.describe(&name), table.replace('_', "-"));
                    self.note(&shelf.label(), format!("{what} was not read: give its file to --{flag} to use it"));
                }
                seen.push(name);
            }
            seen.extend(given.and_then(|given| Some(given.file_name()?.to_str()?.to_owned())));
        }
        let schemas = [Table::Branches, Table::Loads, Table::Generators].map(|table| schema(table, Some("line")));
        // Every other table has numbers, which are enough to show a sheet for one.
        let outages = Schema { name: "contingencies", required: &["id", "branch"], ..Schema::EMPTY };
        let schemas = Vec::from_iter(schemas.into_iter().chain((!path.is_dir()).then_some(outages)));
        shelf.note_other_tables(self, &seen, &schemas);
    }

    pub(super) fn overlay_assets(&mut self, draft: &mut Draft, path: &Path) -> Result<(), Error> {
        let source = self.open_table(path, ASSETS.name)?;
        let index: HashMap<_, _> = draft.network.branches.iter().map(|branch| branch.id.clone()).zip(0..).collect();
        let (mut rows, mut first_lines) = (Rows::new(draft, self.options.transformer_side), HashMap::new());
        let read = self.find_header(source, &ASSETS).and_then(|opened| {
            let place = Place::of(&opened);
            self.read_rows(&opened, |row| {
                let id = row.text("branch");
                let stored =
                    row.filled("branch").and_then(|column| row.stored(column)).map(|number| number.to_string());
                let Some(&at) = index.get(id).or_else(|| index.get(&stored?)) else {
                    return row.fail("branch", format!("unknown branch {}", quoted(id)));
                };
                if let Some(first) = first_lines.insert(at, row.line()) {
                    row.fail("branch", format!("{} is repeated from line {first}", quoted(id)));
                }
                rows.fill_branch(row, at, true);
                for &field in ASSETS.optional.iter().filter(|field| row.is_filled(field)) {
                    rows.draft.overlaid.insert((at, field), (place.clone(), row.line()));
                }
            })
        });
        draft.faults.extend(read.err().into_iter().flat_map(|error| error.0));
        Ok(())
    }

    /// Zones and classes that differ only in letter case or spacing are one, under their commonest spelling.
    fn unify_spellings(&mut self, draft: &mut Draft) {
        let Draft { network, files, .. } = draft;
        let zones: Vec<_> = network.buses.iter_mut().map(|bus| &mut bus.zone).collect();
        let classes = network.loads.iter_mut().map(|load| &mut load.customer_class).collect();
        for (table, what, names) in [(Table::Buses, "zone", zones), (Table::Loads, "class", classes)] {
            for (other, usual) in super::spellings::unify(names) {
                let note = format!("the {what} {} was read as {}, its other spelling", quoted(&other), quoted(&usual));
                self.note(files.get(&table).map_or("", String::as_str), note);
            }
        }
    }
}
