//! A user's own sheets, headings and units, mapped to ours by a table of their own.

use std::path::Path;

use super::Source;
use super::schema::{Meaning, Schema};
use super::units::Dimension;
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
                _ => rules.push(Rule { line: row.line(), table, kind, sheet, heading, column, unit }),
            }
        })?;
        self.mapping = Mapping { file, rules };
        Ok(())
    }
}

impl Mapping {
    /// Each table that a sheet or a file is mapped to, with the kind of its branches. One that is ignored has `ignore`.
    pub(super) fn tables_of(&self, names: [&str; 2]) -> impl Iterator<Item = (&'static str, Option<&'static str>)> {
        let names = names.map(key);
        let own = self.rules.iter().filter(move |rule| !rule.sheet.is_empty() && names.contains(&key(&rule.sheet)));
        own.map(|rule| (rule.table, rule.kind))
    }

    /// What each heading that it names in a source means, by its key.
    pub(super) fn headings<'a>(
        &self,
        source: &Source,
        schema: &Schema<'a>,
    ) -> Result<std::collections::HashMap<String, Mapped<'a>>, Fault> {
        let applies = |rule: &&Rule| {
            let is_here = match rule.sheet.as_str() {
                "" => rule.kind.is_none() || rule.kind == source.kind,
                sheet => source.names().map(key).contains(&key(sheet)),
            };
            rule.table == schema.name && !rule.heading.is_empty() && is_here
        };
        let mut rules: Vec<_> = self.rules.iter().filter(applies).collect();
        // A row for one sheet goes over a row for all.
        rules.sort_by_key(|rule| (!rule.sheet.is_empty(), rule.kind.is_some()));
        let mapped = |rule: &Rule| rule.mapped(schema).map_err(|cause| Fault::new(&self.file, rule.line, cause));
        rules.into_iter().map(|rule| Ok((key(&rule.heading), mapped(rule)?))).collect()
    }
}

impl Rule {
    fn mapped<'a>(&self, schema: &Schema<'a>) -> Result<Mapped<'a>, String> {
        if normalise(&self.column) == IGNORE {
            return Ok(Mapped::Ignored);
        }
        let Some(meaning) = schema.meaning(&self.column) else {
            if schema.is_open {
                return Ok(Mapped::Name(self.column.clone()));
            }
            let names: Vec<_> = schema.fields().map(usual_name).collect();
            return Err(format!("column: {} is not one of {}", quoted(&self.column), names.join(", ")));
        };
        let dimension = Dimension::of(meaning.field).1;
        let unit = if self.unit.is_empty() {
            self.heading_unit(dimension)?.unwrap_or(meaning.unit)
        } else {
            let unknown = || format!("unit: {} is not a unit of `{}`", quoted(&self.unit), usual_name(meaning.field));
            dimension.unit(&squeezed(&self.unit)).ok_or_else(unknown)?
        };
        Ok(Mapped::Field(Meaning { unit, rank: 0, ..meaning }))
    }

    /// A heading that ends in a unit is in that unit, and not in the column's own.
    fn heading_unit(&self, dimension: Dimension) -> Result<Option<super::Unit>, String> {
        let heading = normalise(&self.heading);
        let mut endings = heading.match_indices('_').map(|(at, _)| heading[at..].replace('_', ""));
        let is_words = matches!(dimension, Dimension::Plain | Dimension::YesOrNo | Dimension::Time);
        match endings.find(|ending| dimension.unit(ending).is_some() || super::units::is_unit(ending)) {
            Some(ending) if is_words => Ok(dimension.unit(&ending)),
            Some(ending) => dimension.unit(&ending).map(Some).ok_or_else(|| {
                format!(
                    "unit: is blank, and {} is not in a unit of `{}`",
                    quoted(&self.heading),
                    self.column.escape_debug()
                )
            }),
            None => Ok(None),
        }
    }
}
