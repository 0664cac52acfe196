//! Tables whose headings come from a layout, and not from our vocabulary.

use super::glossary::{Glossary, STACKED};
use super::header::Header;
use super::mapping::{Mapped, key};
use super::units::{Dimension, Unit};
use super::{Column, Opened, Schema, Source};
use crate::error::quoted;
use crate::{Error, Fault, Reader};

/// A column that its caller finds for itself.
pub(crate) struct Named {
    pub(crate) name: String,
    pub(crate) index: usize,
    pub(crate) is_text: bool,
    pub(crate) is_required: bool,
}

impl Reader {
    /// The header is the row that is best `known`. `choose` picks the columns from its headings, or says what is wrong.
    pub(crate) fn find_named<'a>(
        &mut self,
        mut source: Source,
        schema: &Schema<'a>,
        known: impl Fn(&str) -> bool,
        choose: impl FnOnce(&[String]) -> Result<Vec<Named>, Vec<String>>,
    ) -> Result<Opened<'a>, Error> {
        std::mem::take(&mut source.notes).iter().for_each(|note| self.note(&source.file, note));
        let (mut glossary, mut depth) = (Glossary { schema: *schema, mapped: Default::default() }, 0);
        // The glossary knows a heading by its key, so it is given those of this file, however they are split.
        source.any(|record| {
            let whole = record.cells.iter().collect::<Vec<_>>().join(",");
            let parts =
                whole.split([';', '\t', '|']).chain(record.cells.iter()).map(|part| part.trim().trim_matches('"'));
            let parts = parts.filter(|part| part.len() < 200 && known(part));
            glossary.mapped.extend(parts.map(|part| (key(part), Mapped::Ignored)));
            depth += 1;
            depth > super::header::MAX_HEADER_DEPTH
        });
        let found = glossary.search(&mut source);
        let (line, headings) = found.map_or((None, Vec::new()), |(line, headings)| (Some(line), headings));
        let headings: Vec<_> = headings.iter().map(|heading| heading.replace(STACKED, " ")).collect();
        let fault = |cause: String| Fault::new(&source.file, line, cause);
        let chosen = choose(&headings).map_err(|causes| Error(causes.into_iter().map(fault).collect()))?;
        let mut columns = Vec::new();
        for Named { name, index, is_text, is_required } in chosen {
            let heading = headings[index].clone();
            if headings.iter().filter(|other| key(other) == key(&heading)).count() > 1 {
                return Err(fault(format!("the column {} is repeated", quoted(&heading))).into());
            }
            columns.push(Column {
                dimension: if name.ends_with("kv") { Dimension::Voltage } else { Dimension::Plain },
                name,
                heading,
                index,
                unit: Unit::default(),
                is_known: true,
                is_required,
                is_text,
                is_guess: false,
                words: 0,
                numbers: 0,
            });
        }
        columns.sort_by_key(|column| column.index);
        let mut header = Header { line: line.unwrap_or(0), headings, columns };
        let marks = self.survey(&source, &mut header, schema)?;
        Ok(Opened { source, schema: *schema, header, marks })
    }
}
