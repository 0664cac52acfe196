//! A user's own sheets, headings and units, mapped to ours by a table of their own.

use std::path::Path;

use super::Source;
use super::schema::{Meaning, Schema};
use super::units::{Dimension, Unit, is_unit, power_unit};
use super::vocabulary::{SHEETS, normalise, squeezed, usual_name};
use crate::error::quoted;
use crate::{Error, Fault, Reader};

/// In place of a table or a column.
const IGNORE: &str = "ignore";
const SCHEMA: Schema<'_> = Schema {
    name: "columns",
    required: &["table"],
    optional: &["sheet", "heading", "column", "unit"],
    text: &["table", "sheet", "heading", "column", "unit"],
    max_rows: 25_000,
    ..Schema::EMPTY
};

/// One row: a sheet that holds a table, a heading that means a column, or both.
#[derive(Clone)]
struct Rule {
    line: usize,
    table: &'static str,
    kind: Option<&'static str>,
    sheet: String,
    heading: String,
    column: String,
    unit: String,
    /// Whether it has met its sheet and its heading.
    is_used: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Mapping {
    file: String,
    rules: Vec<Rule>,
}

/// What the mapping makes of a heading.
#[derive(Clone)]
pub(super) enum Mapped<'a> {
    Field(Meaning<'a>),
    /// In a table whose headings are data.
    Name(String),
    Ignored,
}

/// Names are matched whatever their letter case and spacing.
pub(super) fn key(name: &str) -> String {
    name.to_lowercase().split_whitespace().collect()
}

impl Reader {
    /// Reads a table of `table`, `sheet`, `heading`, `column` and `unit`, which says what the names in the files that
    /// are read after it mean.
    pub fn map_columns(&mut self, path: &Path) -> Result<(), Error> {
        let (source, mut rules) = (self.open_table(path, SCHEMA.name)?, Vec::new());
        let (file, mut seen) = (source.file.clone(), std::collections::HashSet::new());
        self.read_table(source, &SCHEMA, |row| {
            let name = normalise(row.text("table"));
            let mut known = SHEETS.iter().chain([&(IGNORE, None, IGNORE)]);
            let Some(&(table, kind, _)) = known.find(|(.., names)| names.split(' ').any(|known| known == name)) else {
                let names: Vec<_> = SHEETS.iter().filter_map(|(.., names)| names.split(' ').next()).collect();
                return row.fail("table", format!("{} is not one of {}, {IGNORE}", quoted(&name), names.join(", ")));
            };
            let [sheet, heading, column, unit] =
                ["sheet", "heading", "column", "unit"].map(|name| row.text(name).to_owned());
            match (sheet.is_empty(), heading.is_empty(), column.is_empty()) {
                (true, true, _) => row.fail("heading", "give a `sheet`, a `heading` or both"),
                (_, true, false) => row.fail("heading", "is blank"),
                (_, false, true) => row.fail("column", "is blank"),
                _ if !seen.insert((table, kind, key(&sheet), key(&heading))) => row.fail("heading", "is repeated"),
                _ => {
                    let rule = Rule { line: row.line(), table, kind, sheet, heading, column, unit, is_used: false };
                    rules.extend(if name == "nodes" { rule.for_either_nodes() } else { vec![rule] });
                }
            }
        })?;
        self.mapping = Mapping { file, rules };
        Ok(())
    }

    /// A slip in a row would otherwise leave its heading in the wrong unit.
    pub(crate) fn note_idle_rules(&mut self, table: &str) {
        let is_idle = |rule: &&Rule| rule.table == table && !rule.is_used && normalise(&rule.column) != IGNORE;
        let lines: Vec<_> =
            self.mapping.rules.iter().filter(is_idle).take(20).map(|rule| rule.line.to_string()).collect();
        if !lines.is_empty() {
            self.note(
                &self.mapping.file.clone(),
                format!("lines whose sheet or heading of {table} was not found: {}", lines.join(", ")),
            );
        }
    }
}

impl Mapping {
    /// Each table that a sheet or a file is mapped to, with the kind of its branches. One that is ignored has `ignore`.
    pub(super) fn tables_of(&self, names: [&str; 2]) -> impl Iterator<Item = (&'static str, Option<&'static str>)> {
        let names = names.map(key);
        let own = self.rules.iter().filter(move |rule| !rule.sheet.is_empty() && names.contains(&key(&rule.sheet)));
        own.map(|rule| (rule.table, rule.kind))
    }

    /// `headings` are the keys of those that a source has.
    pub(super) fn mark_used(
        &mut self,
        source: &Source,
        schema: &Schema<'_>,
        headings: &std::collections::HashSet<String>,
    ) {
        for rule in self.rules.iter_mut().filter(|rule| rule.is_about(source, schema)) {
            rule.is_used |= rule.heading.is_empty() || headings.contains(&key(&rule.heading));
        }
    }

    /// What each heading that it names in a source means, by its key.
    pub(super) fn headings<'a>(
        &self,
        source: &Source,
        schema: &Schema<'a>,
    ) -> Result<std::collections::HashMap<String, Mapped<'a>>, Fault> {
        let mut rules: Vec<_> =
            self.rules.iter().filter(|rule| rule.is_about(source, schema) && !rule.heading.is_empty()).collect();
        // A row for one sheet goes over a row for all.
        rules.sort_by_key(|rule| (!rule.sheet.is_empty(), rule.kind.is_some()));
        let mapped = |rule: &Rule| rule.mapped(schema).map_err(|cause| Fault::new(&self.file, rule.line, cause));
        rules.into_iter().map(|rule| Ok((key(&rule.heading), mapped(rule)?))).collect()
    }
}

impl Rule {
    /// A network's buses and the nodes of tariff tables are both called `nodes`. Its column says which it can be about.
    fn for_either_nodes(self) -> Vec<Self> {
        let column = normalise(&self.column);
        let is_of_tariffs =
            ["linked", "charge", "local", "remote", "peak"].iter().any(|start| column.starts_with(start));
        let is_of_both = ["", "node", "name", IGNORE].contains(&column.as_str());
        let of_tariffs = (is_of_tariffs || is_of_both).then(|| Self { table: "tariff_nodes", ..self.clone() });
        (!is_of_tariffs).then_some(self).into_iter().chain(of_tariffs).collect()
    }

    fn is_about(&self, source: &Source, schema: &Schema<'_>) -> bool {
        self.table == schema.name
            && match self.sheet.as_str() {
                "" => self.kind.is_none() || self.kind == source.kind,
                sheet => source.names().map(key).contains(&key(sheet)),
            }
    }

    fn mapped<'a>(&self, schema: &Schema<'a>) -> Result<Mapped<'a>, String> {
        if normalise(&self.column) == IGNORE {
            return Ok(Mapped::Ignored);
        }
        // A profile's values in a unit of power are the power itself.
        let is_power = schema.is_open
            && normalise(&self.column) == "value"
            && power_unit(&self.unit).or(power_unit(&self.heading)).is_some();
        let Some(meaning) = schema.meaning(if is_power { "p_mw" } else { &self.column }) else {
            if schema.is_open {
                return Ok(Mapped::Name(self.column.clone()));
            }
            let names: Vec<_> = schema.fields().map(usual_name).collect();
            return Err(format!("column: {} is not one of {}", quoted(&self.column), names.join(", ")));
        };
        let dimension = Dimension::of(meaning.field).1;
        let unit = if self.unit.is_empty() {
            if meaning.unit == Unit::default() { self.heading_unit(dimension)? } else { meaning.unit }
        } else {
            let unknown = || format!("unit: {} is not a unit of `{}`", quoted(&self.unit), usual_name(meaning.field));
            dimension.unit(&squeezed(&self.unit)).ok_or_else(unknown)?
        };
        Ok(Mapped::Field(Meaning { unit, rank: 0, ..meaning }))
    }

    /// A heading that ends in a unit is in that unit. One that may have a unit anywhere else is not guessed at.
    fn heading_unit(&self, dimension: Dimension) -> Result<Unit, String> {
        let (heading, has_brackets) = (normalise(&self.heading), self.heading.contains(['(', '[']));
        let mut endings =
            heading.match_indices('_').map(|(at, _)| heading[at..].replace('_', "")).chain([squeezed(&heading)]);
        // `Rating A` may be the first of several.
        let own = endings.find_map(|ending| {
            dimension
                .unit(&ending)
                .filter(|_| ending.len() > 1 || has_brackets || self.heading.contains(['£', '€', '$']))
        });
        let may_have_unit = has_brackets && !self.heading.trim_end_matches([')', ']']).ends_with(['£', '€', '$'])
            || heading.contains('_') && heading.split('_').any(is_unit);
        match own {
            None if may_have_unit && !matches!(dimension, Dimension::Plain | Dimension::YesOrNo | Dimension::Time) => {
                Err(format!(
                    "unit: is blank, and {} does not end in a unit of `{}`",
                    quoted(&self.heading),
                    self.column.escape_debug()
                ))
            }
            _ => Ok(own.unwrap_or_default()),
        }
    }
}
