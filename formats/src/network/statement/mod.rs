//! The tables of a Long Term Development Statement.
//!
//! A [`Layout`] says where an operator's figures are. The tables leave much unsaid, so `build.rs` applies rules, and
//! each guess that those make goes in a [`Ledger`] beside the user's corrections.

mod branches;
mod build;
mod buses;
mod customers;
mod groups;
mod layout;
mod ledger;
mod names;
mod open_points;
mod repairs;
mod rows;
mod supplies;
mod tables;

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use build::Rows;
use headroom_grid::Control;
use layout::{CIRCUITS, DEMAND, Fields, GENERATION, Layout, MAX_LAYOUT_BYTES, TRANSFORMERS, TableLayout};
use ledger::{Kind, Ledger};
use names::Names;
use rows::{Cells, Listed};
use tables::{Areas, files_of, unread_files, year_of};

use super::{Draft, Place};
use crate::error::{MAX_FAULTS, quoted};
use crate::table::{Opened, Row, Shelf};
use crate::text::{MAX_FILE_BYTES, label, read_bytes};
use crate::{Error, Fault, Reader, Sheet};

/// A note names this many things, and counts the rest.
const MOST_NAMED: usize = 4;
const MOST_LINES_NAMED: usize = 12;

/// What is kept of the last statement that was read.
pub(crate) struct Statement {
    area: Option<String>,
    guesses: Sheet,
}

/// What the rules share.
struct Build<'a> {
    layout: &'a Layout,
    names: Names<'a>,
    ledger: Ledger,
    notes: Vec<String>,
}

impl Build<'_> {
    fn count(&mut self, what: &str, names: BTreeSet<String>) {
        self.notes.extend((!names.is_empty()).then(|| format!("{what} {}", some_of(&names))));
        self.ledger.remarks.extend(names.into_iter().map(|name| [name, what.into()]));
    }
}

fn some_of(names: &BTreeSet<String>) -> String {
    let first: Vec<_> = names.iter().take(MOST_NAMED).map(|name| quoted(name)).collect();
    format!("({}): {}{}", names.len(), first.join(", "), more(names.len(), first.len()))
}

fn more(all: usize, named: usize) -> String {
    if all > named { format!(" and {} more", all - named) } else { String::new() }
}

/// A voltage as a key.
fn volts(kv: f64) -> u64 {
    (kv * 1e3).round() as u64
}

/// Reads the rows of one area from table after table, and gathers their faults.
struct Gathering<'a> {
    layout: &'a Layout,
    areas: &'a Areas<'a>,
    /// The names in other areas.
    elsewhere: BTreeSet<String>,
    /// The other areas of the last table, by key, each as it is spelt there.
    others: BTreeMap<String, String>,
    faults: Vec<Fault>,
}

impl Gathering<'_> {
    fn rows<T: PartialOrd>(
        &mut self,
        reader: &mut Reader,
        part @ (opened, table): (&Opened<'_>, &TableLayout),
        read: impl Fn(&Cells<'_>, &mut Row<'_>) -> T,
    ) -> Vec<Listed<T>> {
        let (cells, place, mut rows) = (Cells { layout: self.layout, table }, Place::of(opened), Vec::new());
        self.others.clear();
        let outcome = reader.read_part(part, self.areas, (&mut self.elsewhere, &mut self.others), |row| {
            rows.push(Listed { id: String::new(), row: read(&cells, row), origin: (place.clone(), row.line()) });
        });
        match outcome {
            Err(error) => self.faults.extend(error.0),
            Ok(()) if rows.is_empty() => reader.note(&place.file, "has no rows to read"),
            Ok(()) => rows.sort_by(|one, other| one.row.partial_cmp(&other.row).unwrap_or(Ordering::Equal)),
        }
        rows
    }
}

impl Reader {
    /// What was guessed about the last development statement that was read, and the corrections that it took, as a
    /// table of corrections.
    pub fn guesses(&self) -> Option<&Sheet> {
        self.statement.as_ref().map(|statement| &statement.guesses)
    }

    /// The licence area that was taken from it, if it had several.
    pub fn area(&self) -> Option<&str> {
        self.statement.as_ref()?.area.as_deref()
    }

    /// `None` if the folder holds no statement.
    pub(super) fn read_statement(&mut self, path: &Path) -> Result<Option<Draft>, Error> {
        self.statement = None;
        let shelf = (path.is_dir() || self.model.layout.is_some()).then(|| Shelf::open(path)).transpose()?.flatten();
        let Some(mut shelf) = shelf.filter(|shelf| shelf.named_as(&["buses"]).is_empty()) else { return Ok(None) };
        self.layout_of(&shelf)?.map(|layout| self.read_laid_out(&mut shelf, &layout)).transpose()
    }

    fn layout_of(&mut self, shelf: &Shelf) -> Result<Option<Layout>, Fault> {
        if let Some(path) = self.model.layout.clone() {
            self.needed.insert("layout");
            let text = self.decode(&label(&path), read_bytes(&path, MAX_LAYOUT_BYTES)?)?;
            return Layout::parse(&label(&path), &text).map(Some);
        }
        // One file may have such a name by chance.
        let enough = if self.model.area.is_some() { 1 } else { 2 };
        let found = |layout: &Layout| layout.tables().filter(|(_, table)| !files_of(shelf, table).is_empty()).count();
        let mut fitting = Layout::built_in()?.into_iter().filter(|layout| found(layout) >= enough);
        match (fitting.next(), fitting.next()) {
            (Some(one), Some(other)) => {
                let cause = format!("has tables of both {} and {}: give each a folder", one.name, other.name);
                Err(Fault::new(&shelf.label(), None, cause))
            }
            (only, _) => Ok(only),
        }
    }

    fn open_needed(
        &mut self,
        shelf: &mut Shelf,
        part: (Fields, &TableLayout),
        year: Option<&str>,
    ) -> Result<Opened<'static>, Error> {
        self.open_part(shelf, part, year)?.ok_or_else(|| Fault::new(&shelf.label(), None, missing(part)).into())
    }

    fn corrections(&mut self, shelf: &mut Shelf, areas: &Areas<'_>) -> Result<Ledger, Error> {
        let (mut ledger, own) = (Ledger::default(), shelf.find(self, "corrections", MAX_FILE_BYTES)?);
        let given = self.model.corrections.clone().map(|path| self.open_table(&path, "corrections")).transpose()?;
        self.needed.insert("corrections");
        own.into_iter().chain(given).try_for_each(|source| ledger.read(self, source, areas))?;
        Ok(ledger)
    }

    fn read_laid_out(&mut self, shelf: &mut Shelf, layout: &Layout) -> Result<Draft, Error> {
        let (whole, unread) = (shelf.label(), unread_files(shelf, layout).into_iter().cloned().collect());
        let circuits = self.open_needed(shelf, (CIRCUITS, &layout.circuits), None)?;
        let areas = self.choose_area(layout, &circuits)?;
        let (ledger, names) =
            (self.corrections(shelf, &areas)?, Names { sites: layout.sites.as_ref(), aliases: Default::default() });
        let mut build = Build { layout, names, ledger, notes: Vec::new() };
        build.count("files that the layout has no place for, which were not read", unread);

        let (elsewhere, others, faults) = Default::default();
        let mut gathering = Gathering { layout, areas: &areas, elsewhere, others, faults };
        let circuits = gathering.rows(self, (&circuits, &layout.circuits), |cells, row| cells.circuit(row));
        let mut lone = std::mem::take(&mut gathering.others);
        let transformers = self.open_needed(shelf, (TRANSFORMERS, &layout.transformers), None)?;
        let transformers =
            gathering.rows(self, (&transformers, &layout.transformers), |cells, row| cells.transformer(row));
        lone.retain(|key, _| !gathering.others.contains_key(key));
        let what = "licence areas whose circuits were left out, and which have no transformer and so may be misspelt";
        build.count(what, lone.into_values().collect());
        let mut customers = [Vec::new(), Vec::new()];
        for (rows, part @ (fields, table)) in customers.iter_mut().zip(layout.tables().skip(2)) {
            let year = build.ledger.all(Kind::Year).into_iter().find(|given| given.name.eq_ignore_ascii_case(fields.0));
            let year = year.as_ref().map(|given| given.value.as_str());
            if fields == GENERATION && files_of(shelf, table).is_empty() {
                build.notes.push(missing(part));
                continue;
            }
            let opened = self.open_needed(shelf, part, year)?;
            if let Some(read) = year_of(&opened) {
                build.ledger.guess(
                    Kind::Year,
                    fields.0,
                    read,
                    "is the table's earliest year, unless a correction chose it",
                );
                build.ledger.given(Kind::Year, fields.0);
                self.note(&opened.source().file, format!("the {} is that of {read}", fields.0));
            }
            if let Some(factor) = table.power_factor.filter(|_| fields == DEMAND) {
                self.note(&opened.source().file, format!("loads with no power factor were given {factor}"));
            }
            *rows = gathering.rows(self, (&opened, table), |cells, row| cells.customer(row));
        }
        Error::unless_empty(gathering.faults)?;
        let [demand, generation] = customers;
        let rows = Rows { circuits, transformers, demand, generation };
        build.names.aliases = build.ledger.aliases(&build.names, &rows.names());
        let draft = build.draft(rows);
        self.account(&whole, &build, &areas, &gathering.elsewhere);

        let mut faults = build.ledger.faults;
        faults.truncate(MAX_FAULTS);
        if !draft.network.generators.iter().any(|unit| unit.control == Control::Slack) {
            let cause = "shows no supply point: name each in corrections.csv or --corrections, by a row of `supply`, \
                         its site or node, and its kV, under the headings kind,name,value";
            faults.push(Fault::new(&whole, None, cause));
        }
        Error::unless_empty(faults).map(|()| draft)
    }

    /// Notes what was assumed, and keeps the guesses.
    fn account(&mut self, whole: &str, build: &Build<'_>, areas: &Areas<'_>, elsewhere: &BTreeSet<String>) {
        let (Build { layout, names, ledger, notes }, area) = (build, areas.name().unwrap_or_default());
        let (guesses, counts) = ledger.sheet(area);
        let each: Vec<_> = counts.iter().map(|(kind, count)| format!("{count} `{}`", kind.word())).collect();
        self.note(
            whole,
            format!(
                "the tables leave much unsaid, and the network rests on {} guesses ({}). `headroom check` lists them \
                 with --guesses FILE, with all that these warnings count, and --corrections FILE takes that table back",
                counts.values().sum::<usize>(),
                if each.is_empty() { "none".into() } else { each.join(", ") },
            ),
        );
        let coupled = if layout.sites.is_some() { ", a site's sections at one voltage are coupled" } else { "" };
        let generation = match layout.generation {
            Some(_) => "generators export only off-peak",
            None => "there is no generation",
        };
        self.note(
            whole,
            format!(
                "was read in the layout of {}. It takes it that slacks and tap changers hold 1 pu, taps have {} equal \
                 steps, vector groups do not matter{coupled}, and {generation}",
                layout.name, layout.tap_steps
            ),
        );
        notes.iter().for_each(|note| self.note(whole, note));
        let sites = elsewhere.iter().flat_map(|text| [names.as_written(text).key, names.parse(text).key]);
        let sites: BTreeSet<_> = sites.collect();
        for (file, idle) in ledger.idle(|name| sites.contains(&names.as_written(name).key)) {
            let shown = |(line, name): &(usize, &str)| format!("line {line} ({})", quoted(name));
            let lines: Vec<_> = idle.iter().take(MOST_LINES_NAMED).map(shown).collect();
            let (count, more) = (idle.len(), more(idle.len(), lines.len()));
            self.note(
                file,
                format!("corrections that match nothing, and were not used ({count}): {}{more}", lines.join(", ")),
            );
        }
        self.statement = Some(Statement { area: areas.are_several().then(|| area.into()), guesses });
    }
}

fn missing((fields, table): (Fields, &TableLayout)) -> String {
    let names: Vec<_> = table.files.iter().map(|words| quoted(words)).collect();
    format!("has no table of {}: no file has {} in its name", fields.0, names.join(" or "))
}
