//! Finding a layout's tables, their columns, and the rows of one licence area.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::{Fields, Layout, Picks, TableLayout};
use super::names::squeezed;
use super::some_of;
use crate::error::quoted;
use crate::table::{Entry, Named, Opened, Row, Schema, Shelf, normalise};
use crate::text::MAX_FILE_BYTES;
use crate::{Error, Fault, Reader};

const MAX_ROWS: usize = 50_000;
/// In place of a heading, it means a column that is headed by a year.
const YEAR: &str = "YEAR";
const TEXT_FIELDS: [&str; 8] = ["area", "from", "to", "supply_point", "group", "board", "name", "nodes"];
/// Another file with one of these in its name may be a table of the same statement.
const STATEMENT_WORDS: [&str; 3] = ["ltds", "appendix", "table"];

fn has_words(name: &str, words: &str) -> bool {
    format!("_{}_", normalise(name).replace('.', "_")).contains(&format!("_{}_", normalise(words)))
}

/// The files or sheets that are named as this table.
pub(super) fn files_of<'a>(shelf: &'a Shelf, table: &TableLayout) -> Vec<&'a String> {
    shelf.names().iter().filter(|name| table.files.iter().any(|words| has_words(name, words))).collect()
}

pub(super) fn unread_files<'a>(shelf: &'a Shelf, layout: &Layout) -> Vec<&'a String> {
    let read: Vec<_> = layout.tables().flat_map(|(_, table)| files_of(shelf, table)).collect();
    let is_alike = |name: &String| STATEMENT_WORDS.iter().any(|word| has_words(name, word));
    shelf.names().iter().filter(|name| is_alike(name) && !read.contains(name)).collect()
}

fn is_year(heading: &str) -> bool {
    let start = heading.get(..4).and_then(|start| start.parse::<u16>().ok());
    // As in `2024/25`.
    let is_figures = heading.bytes().all(|byte| byte.is_ascii_digit() || b"/-".contains(&byte));
    is_figures && matches!(heading.len(), 4 | 7 | 9) && start.is_some_and(|year| (1990..2100).contains(&year))
}

/// A heading without its case, spaces and brackets. A sign such as `%` still counts.
fn plain(heading: &str) -> String {
    normalise(heading).replace('_', "")
}

/// The name of the column under which a row's cell is held against some picks.
fn pick_name(heading: &str) -> String {
    format!("pick {heading}")
}

/// For each heading of these picks, whether the row has one of its words.
pub(super) fn picked(row: &mut Row<'_>, picks: &Picks) -> Vec<bool> {
    let has = |(heading, words): (&String, &Vec<String>)| {
        let text = row.text(&pick_name(heading));
        words.iter().any(|word| word.eq_ignore_ascii_case(text))
    };
    picks.iter().map(has).collect()
}

fn columns(
    (fields, table): (Fields, &TableLayout),
    headings: &[String],
    year: Option<&str>,
) -> Result<Vec<Named>, Vec<String>> {
    let plain_headings = Vec::from_iter(headings.iter().map(|heading| plain(heading)));
    let find = |wanted: &String| match (wanted == YEAR, year) {
        (true, None) => (0..headings.len()).filter(|&at| is_year(&headings[at])).min_by_key(|&at| &headings[at]),
        (true, Some(year)) => headings.iter().position(|heading| heading == year && is_year(heading)),
        (false, _) => {
            let wanted = plain(wanted);
            plain_headings.iter().position(|heading| *heading == wanted)
        }
    };
    let shown = |wanted: &String| if wanted == YEAR { year.map_or("of a year".into(), quoted) } else { quoted(wanted) };
    let picks: BTreeSet<_> =
        [&table.skip, &table.only, &table.breakers, &table.open].into_iter().flat_map(Picks::keys).collect();
    let own = table.columns.iter().map(|(field, wanted)| (field.clone(), &wanted[..]));
    let (mut found, mut faults) = (Vec::new(), Vec::new());
    for (name, wanted) in own.chain(picks.into_iter().map(|pick| (pick_name(pick), std::slice::from_ref(pick)))) {
        let is_text = TEXT_FIELDS.contains(&name.as_str()) || !table.columns.contains_key(&name);
        let is_required = fields.1.split(' ').any(|field| field == name);
        match wanted.iter().find_map(find) {
            Some(index) => found.push(Named { name, index, is_text, is_required }),
            // The tables of one area need not name it.
            None if name == "area" => {}
            None => faults.push(format!(
                "the column {} is missing. If the tables are laid out in another way, describe them with --layout",
                wanted.iter().map(shown).collect::<Vec<_>>().join(" or ")
            )),
        }
    }
    if faults.is_empty() { Ok(found) } else { Err(faults) }
}

/// The licence areas that a statement has, and the one that is read.
pub(super) struct Areas<'a> {
    layout: &'a Layout,
    /// By key.
    names: BTreeMap<String, String>,
    chosen: Option<String>,
}

impl Areas<'_> {
    fn key(&self, text: &str) -> String {
        let key = squeezed(text);
        let known = self.layout.areas.iter().find(|(_, others)| others.iter().any(|other| squeezed(other) == key));
        known.map_or(key, |(name, _)| squeezed(name))
    }

    pub(super) fn name(&self) -> Option<&str> {
        self.names.get(self.chosen.as_ref()?).map(String::as_str)
    }

    pub(super) fn are_several(&self) -> bool {
        self.names.len() > 1
    }

    pub(super) fn is_chosen(&self, text: &str) -> bool {
        self.chosen.as_ref().is_none_or(|chosen| *chosen == self.key(text))
    }

    pub(super) fn is_another(&self, text: &str) -> bool {
        !self.is_chosen(text) && self.names.contains_key(&self.key(text))
    }
}

impl Reader {
    /// `None` if no file has its name. Where its power is by year, that of `year` is read, or else the earliest.
    pub(super) fn open_part(
        &mut self,
        shelf: &mut Shelf,
        part @ (fields, table): (Fields, &TableLayout),
        year: Option<&str>,
    ) -> Result<Option<Opened<'static>>, Error> {
        let name = match files_of(shelf, table)[..] {
            [] => return Ok(None),
            [name] => name.clone(),
            [first, second, ..] => {
                let cause = format!("has {} in both {} and {}: remove one", fields.0, quoted(first), quoted(second));
                return Err(Fault::new(&shelf.label(), None, cause).into());
            }
        };
        let source = shelf.read(self, &Entry { name, kind: None, is_certain: true }, fields.0, MAX_FILE_BYTES)?;
        let schema = Schema { name: "statement", max_rows: MAX_ROWS, ..Schema::EMPTY };
        let known: BTreeSet<_> = table.columns.values().flatten().map(|heading| squeezed(heading)).collect();
        let is_known = |heading: &str| known.contains(&squeezed(heading));
        self.find_named(source, &schema, is_known, |headings| columns(part, headings, year)).map(Some)
    }

    pub(super) fn choose_area<'a>(&mut self, layout: &'a Layout, circuits: &Opened<'_>) -> Result<Areas<'a>, Fault> {
        let (mut areas, mut texts) = (Areas { layout, names: BTreeMap::new(), chosen: None }, BTreeSet::new());
        circuits.peek(|row| _ = texts.insert(row.text("area").to_owned()));
        for text in texts.into_iter().filter(|text| !squeezed(text).is_empty()) {
            let key = areas.key(&text);
            let name = layout.areas.keys().find(|name| squeezed(name) == key).cloned().unwrap_or(text);
            areas.names.entry(key).or_insert(name);
        }
        self.needed.insert("area");
        let fault = |cause: String| Err(Fault::new(&circuits.source().file, None, cause));
        let listed: Vec<_> = areas.names.values().take(20).map(|name| quoted(name)).collect();
        areas.chosen = match &self.model.area {
            Some(area) if areas.names.contains_key(&areas.key(area)) => Some(areas.key(area)),
            Some(area) if listed.is_empty() => {
                return fault(format!("names no licence areas, so leave out --area {}", quoted(area)));
            }
            Some(area) => return fault(format!("has no area {}, only {}", quoted(area), listed.join(", "))),
            None if areas.are_several() => {
                return fault(format!("has several licence areas, so choose one with --area: {}", listed.join(", ")));
            }
            None => areas.names.keys().next().cloned(),
        };
        Ok(areas)
    }

    /// Gives `visit` the rows that the layout keeps in the chosen area, and puts the names in other areas in `elsewhere`.
    /// `others` gets those areas themselves.
    pub(super) fn read_part(
        &mut self,
        (opened, table): (&Opened<'_>, &TableLayout),
        areas: &Areas<'_>,
        (elsewhere, others): (&mut BTreeSet<String>, &mut BTreeMap<String, String>),
        mut visit: impl FnMut(&mut Row<'_>),
    ) -> Result<(), Error> {
        let (mut skipped, mut strays, mut stray_areas) = (0, 0, BTreeSet::new());
        self.read_rows(opened, |row| {
            let area = row.text("area");
            if area.is_empty() && row.has("area") && areas.are_several() {
                row.fail("area", "is blank, and the statement has several areas");
            } else if areas.is_another(area) {
                others.entry(areas.key(area)).or_insert_with(|| area.into());
                elsewhere.extend(["from", "to", "board", "name", "supply_point"].map(|field| row.text(field).into()));
            } else if !area.is_empty() && !areas.is_chosen(area) {
                strays += 1;
                stray_areas.insert(area.to_owned());
            } else if picked(row, &table.skip).contains(&true) || picked(row, &table.only).contains(&false) {
                skipped += 1;
            } else {
                visit(row);
            }
        })?;
        let file = &opened.source().file;
        if areas.are_several() && !opened.columns().iter().any(|column| column.name == "area") {
            let cause = "has no column of licence areas, and the statement has several: add one";
            return Err(Fault::new(file, opened.header_line(), cause).into());
        }
        if skipped > 0 {
            let headings: Vec<_> = table.skip.keys().chain(table.only.keys()).map(|heading| quoted(heading)).collect();
            self.note(file, format!("rows that were left out for their {}: {skipped}", headings.join(" or ")));
        }
        if strays > 0 {
            let areas = some_of(&stray_areas);
            self.note(file, format!("{strays} rows were left out, since no circuit is in their licence areas {areas}"));
        }
        Ok(())
    }
}

/// The heading of the year that was read, if the table's power is by year.
pub(super) fn year_of<'a>(opened: &'a Opened<'_>) -> Option<&'a str> {
    let power = opened.columns().iter().find(|column| column.name == "power")?;
    Some(power.heading.as_str()).filter(|heading| is_year(heading))
}
