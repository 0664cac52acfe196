//! What stands in and around a table and is no part of it: totals, notes, and cells under no heading.

use super::cell::{Held, Merged};
use super::header::Header;
use super::row::is_placeholder;
use super::schema::Schema;
use super::units::Dimension;
use super::vocabulary::normalise;
use super::{Column, Row};

const TOTALS: [&str; 5] = ["total", "totals", "subtotal", "subtotals", "sum"];
/// These could as well name a class or a level, so they are only trusted in a row that is not complete.
const STATISTICS: [&str; 9] = ["average", "mean", "max", "maximum", "min", "minimum", "count", "peak", "all"];
/// A total is often the sum of figures that were rounded after it.
const SUM_TOLERANCE: f64 = 0.005;
/// A bus may well have the voltage of the one above it, or of two together.
const FEWEST_SUMMED_KV: usize = 3;

/// What a cell says of its row.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    Statistic,
    /// Such as `Total demand`, or `Total Oil Refinery`.
    TotalOf,
    Total,
}

fn label(text: &str) -> Option<Label> {
    // Nearly every cell stops here, which keeps a long table quick.
    let mut runs = text.split(|letter: char| !letter.is_ascii_alphabetic());
    if !runs.any(|run| TOTALS.iter().chain(&STATISTICS).any(|word| word.eq_ignore_ascii_case(run))) {
        return None;
    }
    let name = normalise(text);
    let words: Vec<_> = name.split('_').filter(|word| !["grand", "sub"].contains(word)).collect();
    match words.iter().any(|word| TOTALS.contains(word)) {
        true => Some(if words.len() == 1 { Label::Total } else { Label::TotalOf }),
        false => words.first().filter(|word| STATISTICS.contains(word)).map(|_| Label::Statistic),
    }
}

/// Whether a cell says no more than a blank would in a row of totals.
fn is_void(text: &str) -> bool {
    text.is_empty() || is_placeholder(text) || text.eq_ignore_ascii_case("all")
}

/// Whether some text is a sentence, and not an id or a row with the wrong separator.
fn is_prose(text: &str) -> bool {
    let parts = text.split([' ', ',', ';', '\t', '|']).filter(|part| !part.is_empty());
    let (words, figures): (Vec<_>, Vec<_>) = parts.partition(|part| part.starts_with(char::is_alphabetic));
    let separators = text.matches([';', '\t', '|']).count();
    text.contains(' ') && separators < 2 && words.len() >= figures.len() && !words.is_empty()
}

pub(super) struct Layout<'a> {
    schema: &'a Schema<'a>,
    header: &'a Header,
    /// Up to the last heading that is not blank.
    width: usize,
    /// For each column, the sum of all the rows so far, and of those since the last total.
    sums: Vec<[f64; 2]>,
    /// Since the last total.
    rows: usize,
    /// The keys of the last row.
    above: Vec<String>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(schema: &'a Schema<'a>, header: &'a Header) -> Self {
        let width = header.headings.iter().rposition(|heading| !heading.is_empty()).map_or(0, |last| last + 1);
        Self { schema, header, width, sums: vec![[0.0; 2]; header.columns.len()], rows: 0, above: Vec::new() }
    }

    /// Whether a row is one of the table's own. Whatever is left out is noted.
    pub(super) fn admits(&mut self, row: &mut Row<'_>) -> bool {
        let (record, columns) = (row.record, &self.header.columns);
        if !row.source.is_sheet() && self.overflows(row) {
            row.fail("", "has more cells than the header: quote any text or number that holds the separator");
            return false;
        }
        let is_own = |at: usize| !record.text(at).is_empty() && record.cell(at).merged == Merged::Own;
        let has_data = columns.iter().any(|column| is_own(column.index));
        let aside = match has_data {
            true if self.is_total(row) => Some("rows that look like totals, and were left out"),
            true if self.is_note(row) => Some("rows that hold only a note, and were left out"),
            _ => None,
        };
        if let Some(what) = aside {
            row.warn((0..record.cells.len()).find(|&at| is_own(at)).unwrap_or(0), what);
            self.sums.iter_mut().for_each(|sums| sums[1] = 0.0);
            self.rows = 0;
            return false;
        }
        let is_stray = |&at: &usize| self.header.headings.get(at).is_none_or(String::is_empty) && is_own(at);
        (0..record.cells.len())
            .filter(is_stray)
            .for_each(|at| row.warn(at, "cells under no heading, which were left out"));
        if has_data && !self.schema.is_open {
            self.rows += 1;
            self.above = self.keys().map(|column| row.cell(column).into()).collect();
            for (column, sums) in columns.iter().zip(&mut self.sums).filter(|(column, _)| !column.is_text) {
                let number = row.glance(column).unwrap_or(0.0);
                sums.iter_mut().for_each(|sum| *sum += number);
            }
        }
        has_data
    }

    /// A spreadsheet that saves a note beside a table makes the header as long as the note's row.
    fn overflows(&self, row: &Row<'_>) -> bool {
        let record = row.record;
        let has_more = (self.width..record.cells.len()).any(|at| !record.text(at).is_empty());
        has_more && (record.cells.len() > self.header.headings.len() || record.text(self.width).parse::<f64>().is_ok())
    }

    /// The columns that say what a row is about.
    fn keys(&self) -> impl Iterator<Item = &'a Column> + use<'a> {
        let is_open = self.schema.is_open;
        let is_key =
            move |column: &&Column| column.is_text && column.is_required && (!is_open || column.name != "profile");
        self.header.columns.iter().filter(is_key)
    }

    fn lacks_a_cell(&self, row: &Row<'_>) -> bool {
        let is_lacking =
            |column: &Column| is_void(row.cell(column)) || row.record.cell(column.index).merged == Merged::Beside;
        self.header.columns.iter().filter(|column| column.is_required).any(is_lacking)
    }

    fn is_total(&self, row: &mut Row<'_>) -> bool {
        let record = row.record;
        // A cell that is merged down over a subtotal does not make it a row.
        let is_named =
            |column: &&Column| !is_void(record.text(column.index)) && record.cell(column.index).merged == Merged::Own;
        let named: Vec<_> = self.keys().filter(is_named).collect();
        let label = match named[..] {
            [] if self.keys().all(|column| !is_void(row.cell(column))) => return self.is_subtotal(row),
            // A reading with no time has no place.
            [] if self.schema.is_open => return true,
            [] => {
                let last = self.header.columns.last().map_or(0, |column| column.index);
                (0..=last).find_map(|at| label(record.text(at)))
            }
            _ if self.schema.is_open => return named.iter().any(|column| label(record.text(column.index)).is_some()),
            [only] => label(record.text(only.index)),
            _ => None,
        };
        match label {
            None if named.is_empty() => self.sums(row, |_| true).is_some_and(|sums| sums.into_iter().all(|is| is)),
            None => self.is_subtotal(row),
            Some(_) if self.lacks_a_cell(row) => true,
            // A bus with such a name may be a customer's.
            Some(Label::Total) if self.schema.name != "buses" => true,
            Some(Label::Statistic) => false,
            Some(_) => self.rows > 1 && self.sums(row, |_| true).is_some_and(|sums| sums.contains(&true)),
        }
    }

    /// A complete row is a total only if it says so, is at the place of the row above, and adds up, as in a pivot table.
    fn is_subtotal(&self, row: &mut Row<'_>) -> bool {
        let columns = self.header.columns.iter().filter(|column| column.is_text);
        let mut labels = columns
            .filter_map(|column| Some((column, label(row.cell(column)).filter(|&label| label != Label::Statistic)?)));
        let Some((column, label)) = labels.next() else { return false };
        let is_amount = |column: &Column| column.dimension.is_amount();
        let is_same_place =
            self.keys().zip(&self.above).all(|(key, above)| key.index == column.index || row.cell(key) == above);
        let adds_up = is_same_place && self.sums(row, is_amount).is_some_and(|sums| sums.into_iter().all(|is| is));
        if label == Label::Total && !adds_up {
            row.warn(column.index, "rows that say `total`, and were read, since they are complete and are no sums");
        }
        // A name that only starts with it, such as `Total GT2`, is more likely a customer's, unless the rest is its bus.
        let name = normalise(row.cell(column));
        let is_of_place = self.above.iter().any(|key| name.strip_prefix("total_") == Some(&normalise(key)));
        adds_up && (label == Label::Total || name.ends_with("total") || is_of_place)
    }

    /// For each number in a row, whether it is the sum of those above it. `None` if it has none.
    fn sums(&self, row: &Row<'_>, counts: impl Fn(&Column) -> bool) -> Option<Vec<bool>> {
        let is_sum = |(column, sums): (&Column, &[f64; 2])| match row.record.cell(column.index).held {
            Held::Uncalculated => Some(true),
            _ => {
                let number = row.glance(column).filter(|_| !column.is_text)?;
                let is_near = |sum: &f64| (number - sum).abs() <= SUM_TOLERANCE * sum.abs();
                Some(
                    sums.iter().any(is_near)
                        && (column.dimension != Dimension::Voltage || self.rows >= FEWEST_SUMMED_KV),
                )
            }
        };
        let found: Vec<_> = self
            .header
            .columns
            .iter()
            .zip(&self.sums)
            .filter(|(column, _)| counts(column))
            .filter_map(is_sum)
            .collect();
        (!found.is_empty()).then_some(found)
    }

    fn is_note(&self, row: &Row<'_>) -> bool {
        let record = row.record;
        let is_filled = |column: &&Column| {
            !record.text(column.index).is_empty() && record.cell(column.index).merged != Merged::Beside
        };
        let mut filled = self.header.columns.iter().filter(is_filled);
        let Some(mut first) = filled.next() else { return false };
        let mut second = filled.next();
        // A footnote may have its number in a cell of its own.
        if let Some(sentence) = second.filter(|second| {
            record.text(first.index).len() < 4
                && self.lacks_a_cell(row)
                && record.text(second.index).split(' ').count() > 3
        }) {
            (first, second) = (sentence, filled.next());
        }
        let (text, is_alone) = (record.text(first.index), second.is_none());
        if record.cell(first.index).held != Held::Text
            || text.starts_with(|first: char| first.is_ascii_digit()) && !is_prose(text)
        {
            return false;
        }
        let is_banner = record.cell(first.index + 1).merged == Merged::Beside;
        let is_caption =
            text.ends_with(':') || ["note", "notes", "source"].iter().any(|word| word.eq_ignore_ascii_case(text));
        match (is_alone, self.lacks_a_cell(row)) {
            (true, true) => is_banner || is_caption || is_prose(text),
            // Its name is all that a class needs.
            (true, false) => is_banner || is_caption || text.contains(": ") || text.split(' ').count() > 4,
            (false, is_incomplete) => is_incomplete && is_caption,
        }
    }
}
