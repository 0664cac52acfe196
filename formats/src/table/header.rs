//! Finding a table's header, and what each heading means.

use std::ops::ControlFlow;

use super::delimited::DELIMITERS;
use super::{Content, Record, Source, row};
use crate::error::quoted;
use crate::{Error, Fault, Reader};

/// How far down a header may stand, below titles and notes.
const MAX_HEADER_DEPTH: usize = 50;

/// What a table may hold.
pub(crate) struct Schema<'a> {
    pub(crate) required: &'a [&'a str],
    pub(crate) optional: &'a [&'a str],
    /// Which of them hold no numbers.
    pub(crate) text: &'a [&'a str],
    /// Whether other headings are data, rather than mistakes.
    pub(crate) is_open: bool,
    pub(crate) max_rows: usize,
}

/// The unit that a heading gives, where it is not the column's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    /// Divide by this.
    Per(f64),
    Ohms,
    /// Siemens, divided by this.
    Siemens(f64),
    /// Kiloamps, divided by this.
    Kiloamps(f64),
}

/// Other names for a column.
const ALIASES: [(&str, &str); 12] = [
    ("from", "from_bus"),
    ("to", "to_bus"),
    ("class", "customer_class"),
    ("branch_id", "branch"),
    ("bus_id", "bus"),
    ("id", "branch"),
    ("base_kv", "kv"),
    ("voltage_kv", "kv"),
    ("timestamp_utc", "timestamp"),
    ("datetime", "timestamp"),
    ("date_time", "timestamp"),
    ("date_and_time", "timestamp"),
];

/// A column's own suffix, another that it may have, and that one's unit.
const UNITS: [(&str, &str, Unit); 17] = [
    ("_mw", "_kw", Unit::Per(1e3)),
    ("_mvar", "_kvar", Unit::Per(1e3)),
    ("_mwh", "_kwh", Unit::Per(1e3)),
    ("_mva", "_kva", Unit::Per(1e3)),
    ("_km", "_m", Unit::Per(1e3)),
    ("_pu", "_pct", Unit::Per(100.0)),
    ("_pu", "_percent", Unit::Per(100.0)),
    ("_pu", "_pct_on_100_mva", Unit::Per(100.0)),
    ("r_pu", "r_ohm", Unit::Ohms),
    ("r_pu", "r_ohms", Unit::Ohms),
    ("x_pu", "x_ohm", Unit::Ohms),
    ("x_pu", "x_ohms", Unit::Ohms),
    ("b_pu", "b_us", Unit::Siemens(1e6)),
    ("b_pu", "b_s", Unit::Siemens(1.0)),
    ("rating_mva", "rating_a", Unit::Kiloamps(1e3)),
    ("rating_mva", "rating_amps", Unit::Kiloamps(1e3)),
    ("rating_mva", "rating_ka", Unit::Kiloamps(1.0)),
];

/// One column of a file.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// The schema's name for it, or its heading in an open table.
    pub(crate) name: String,
    pub(crate) heading: String,
    pub(crate) index: usize,
    pub(crate) unit: Unit,
    /// Whether the schema names it.
    pub(crate) is_known: bool,
}

pub(super) struct Header {
    pub(super) line: usize,
    /// Up to the last heading that is not blank.
    pub(super) width: usize,
    pub(super) columns: Vec<Column>,
}

/// `R (Ω)` becomes `r_ohm`, and `Cost (£)` becomes `cost`.
pub(crate) fn normalise(heading: &str) -> String {
    let spelt = heading
        .to_lowercase()
        .replace('%', " pct ")
        .replace('ω', " ohm ")
        .replace(['µ', 'μ'], "u")
        .replace("p.u.", "pu");
    let words = spelt.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").replace("off_peak", "offpeak")
}

impl Schema<'_> {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.required.iter().chain(self.optional).copied()
    }

    fn meaning(&self, heading: &str) -> Option<(&str, Unit)> {
        let heading = normalise(heading);
        let squeezed = |text: &str| text.replace('_', "");
        let is = |name: &str| squeezed(name) == squeezed(&heading);
        let own = self.names().find(|&name| is(name));
        let aliased = || self.names().find(|&name| ALIASES.iter().any(|&(alias, of)| of == name && is(alias)));
        own.or_else(aliased).map(|name| (name, Unit::Per(1.0))).or_else(|| {
            let converted = |name: &str, (own, other, _): (&str, &str, Unit)| {
                name.strip_suffix(own).is_some_and(|stem| is(&format!("{stem}{other}")))
            };
            self.names().find_map(|name| Some((name, UNITS.into_iter().find(|&unit| converted(name, unit))?.2)))
        })
    }

    fn score(&self, record: &Record) -> usize {
        record.cells.iter().take(100).filter(|cell| cell.len() < 100 && self.meaning(cell).is_some()).count()
    }
}

/// The header is the row, under whichever delimiter, with the most headings that the schema knows.
pub(super) fn find(reader: &mut Reader, source: &mut Source, schema: &Schema<'_>) -> Result<Header, Error> {
    let mut best: Option<(usize, u8, Record)> = None;
    for candidate in DELIMITERS {
        if let Content::Text { delimiter, .. } = &mut source.content {
            *delimiter = candidate;
        }
        let mut depth = 0;
        // Quotes that fail under one delimiter say nothing of the others.
        let _ = source.visit(|record| {
            let score = schema.score(record);
            if best.as_ref().is_none_or(|(most, ..)| score > *most) {
                best = Some((score, candidate, record.clone()));
            }
            depth += 1;
            if depth < MAX_HEADER_DEPTH && score < schema.required.len().max(2) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
    }
    let needs = schema.required.iter().map(|name| usual_name(name)).collect::<Vec<_>>().join(", ");
    let Some((1.., chosen, record)) = best else {
        return Err(Fault::new(&source.file, None, format!("has no header: it needs the columns {needs}")).into());
    };
    if let Content::Text { delimiter, .. } = &mut source.content {
        *delimiter = chosen;
    }

    let (mut columns, mut faults, mut unknown, mut width) = (Vec::<Column>::new(), Vec::new(), Vec::new(), 0);
    let mut seen = std::collections::HashSet::new();
    for (index, heading) in record.cells.iter().map(row::tidy).enumerate().filter(|(_, heading)| !heading.is_empty()) {
        width = index + 1;
        let meaning = schema.meaning(heading);
        let Some((name, unit)) = meaning.or(schema.is_open.then_some((heading, Unit::Per(1.0)))) else {
            unknown.push(heading);
            continue;
        };
        if !seen.insert(format!("{name} {unit:?}")) {
            faults.push(Fault::new(&source.file, record.line, format!("the column {} is repeated", quoted(heading))));
        }
        columns.push(Column { name: name.into(), heading: heading.into(), index, unit, is_known: meaning.is_some() });
    }
    let likeness = |heading: &str, name: &str| strsim::jaro_winkler(&normalise(heading), name);
    for &name in schema.required.iter().filter(|&&name| columns.iter().all(|column| column.name != name)) {
        let name = usual_name(name);
        let nearest = unknown.iter().max_by(|a, b| likeness(a, name).total_cmp(&likeness(b, name)));
        let hint = nearest
            .filter(|heading| likeness(heading, name) > 0.7)
            .map(|heading| format!(" (is it {}?)", quoted(heading)));
        faults.push(Fault::new(
            &source.file,
            record.line,
            format!("the column `{name}` is missing{}", hint.unwrap_or_default()),
        ));
    }
    for heading in unknown.into_iter().take(50) {
        let nearest =
            schema.names().map(usual_name).max_by(|a, b| likeness(heading, a).total_cmp(&likeness(heading, b)));
        let note = format!(
            "the column {} is not known and was not read; the nearest is `{}`",
            quoted(heading),
            nearest.unwrap_or("")
        );
        reader.note(&source.file, note);
    }
    Error::unless_empty(faults).map(|()| Header { line: record.line, width, columns })
}

/// The name that the docs give a field in files.
pub(crate) fn usual_name(field: &str) -> &str {
    ALIASES[..3].iter().find(|(_, of)| *of == field).map_or(field, |(alias, _)| alias)
}
