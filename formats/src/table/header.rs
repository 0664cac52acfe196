//! A table's header, and what is wrong with it.

use std::collections::{HashMap, HashSet};

use super::Source;
use super::glossary::{Glossary, STACKED};
use super::mapping::key;
use super::schema::Schema;
use super::units::{Dimension, Unit};
use super::vocabulary::{squeezed, usual_name};
use crate::error::quoted;
use crate::{Error, Fault, Reader};

/// How far down a header may stand, below titles and notes.
pub(super) const MAX_HEADER_DEPTH: usize = 50;

/// One column of a file.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// The schema's name for it, or its heading in an open table.
    pub(crate) name: String,
    pub(crate) heading: String,
    pub(crate) index: usize,
    pub(crate) unit: Unit,
    pub(super) dimension: Dimension,
    /// Whether the schema names it.
    pub(crate) is_known: bool,
    pub(super) is_required: bool,
    pub(super) is_text: bool,
    /// Whether its heading is not our own name for it.
    pub(crate) is_guess: bool,
    /// In an open table, how many of its cells hold words, and how many hold numbers.
    pub(crate) words: usize,
    pub(crate) numbers: usize,
}

pub(super) struct Header {
    /// Its last, if it has two.
    pub(super) line: usize,
    /// Some may be blank.
    pub(super) headings: Vec<String>,
    pub(super) columns: Vec<Column>,
}

/// Whether a source has all the columns that a table needs.
pub(super) fn fits(source: &mut Source, schema: &Schema<'_>) -> bool {
    let glossary = Glossary { schema: *schema, mapped: HashMap::new() };
    glossary.search(source).is_some_and(|(_, headings)| {
        let columns = glossary.columns(&headings).0;
        schema.lacking(|field| columns.iter().any(|column| column.name == field)).is_empty()
    })
}

/// A title above the header that speaks of thousands or millions.
pub(super) fn scaled_title(source: &Source, header_line: usize) -> Option<String> {
    let is_scale = |word: &str| {
        let is_money = word.contains(['£', '€', '$']) || word.len() > 3 && word.parse::<u32>().is_err();
        is_money && Dimension::Money.unit(&squeezed(word)).is_some_and(|unit| unit.exponent > 0)
    };
    let mut title = None;
    source.any(|record| {
        title = record.cells.iter().find(|text| record.line < header_line && text.split(' ').any(is_scale)).map(quoted);
        title.is_some() || record.line >= header_line
    });
    title
}

pub(super) fn find(reader: &mut Reader, source: &mut Source, schema: &Schema<'_>) -> Result<Header, Error> {
    let glossary = Glossary { schema: *schema, mapped: reader.mapping.headings(source, schema)? };
    let Some((line, headings)) = glossary.search(source) else {
        let needs: Vec<_> = if schema.is_open { vec!["timestamp"] } else { schema.lacking(|_| false) };
        let needs = needs.into_iter().map(usual_name).collect::<Vec<_>>().join(", ");
        let cause = match needs.is_empty() {
            true => "has no header that names any of its columns".into(),
            false => format!("has no header: it needs the columns {needs}, or --columns to map its own to those"),
        };
        return Err(Fault::new(&source.file, None, cause).into());
    };
    let (columns, unread) = glossary.columns(&headings);
    reader.mapping.mark_used(
        source,
        schema,
        &headings.iter().flat_map(|heading| heading.split(STACKED).chain([&**heading])).map(key).collect(),
    );
    if columns.iter().any(|column| column.dimension.is_money() && column.unit.exponent == 0) {
        let title = scaled_title(source, line);
        title.into_iter().for_each(|title| {
            reader.note(
                &source.file,
                format!("costs were read as they stand, though the title says {title}: put that unit in their heading"),
            )
        });
    }
    for (heading, why) in unread.iter().take(50) {
        reader.note(&source.file, format!("the column {} {why}", quoted(&heading.replace(STACKED, " "))));
    }
    let mut seen = HashSet::new();
    let repeated = columns.iter().filter(|column| !seen.insert(format!("{} {:?}", column.name, column.unit)));
    let repeated = repeated.map(|column| format!("the column {} is repeated", quoted(&column.heading)));
    let advice = if unread.is_empty() { "" } else { ". If it has another heading, rename it or map it with --columns" };
    let missing = schema.lacking(|field| columns.iter().any(|column| column.name == field));
    let missing = missing.into_iter().map(|field| format!("the column `{}` is missing{advice}", usual_name(field)));
    Error::unless_empty(repeated.chain(missing).map(|cause| Fault::new(&source.file, line, cause)).collect())?;
    Ok(Header { line, headings, columns })
}
