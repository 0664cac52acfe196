//! A first pass over a table, for what no one row can show.

use std::ops::ControlFlow;

use super::cell::{Held, is_error_text};
use super::header::Header;
use super::number::{self, Marks};
use super::row::is_placeholder;
use super::{Column, Record, Schema, Source};

use crate::{Fault, Reader};

/// Counts a cell as words or as a number. `NaN` and `#DIV/0!` are bad numbers, and not words.
fn tally(column: &mut Column, record: &Record) {
    let text = record.text(column.index);
    let is_digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if is_digits || record.cell(column.index).held.number().is_some() || text.parse::<f64>().is_ok() {
        column.numbers += 1;
    } else if !(text.is_empty() || is_placeholder(text) || is_error_text(text) || text == "=") {
        let is_words =
            text.trim_end_matches('%').contains(|letter: char| letter.is_alphabetic() || ":/?*".contains(letter))
                && text.replace(',', ".").parse::<f64>().is_err();
        *if is_words { &mut column.words } else { &mut column.numbers } += 1;
    }
}

impl Reader {
    /// Counts the rows before any is stored, finds the decimal mark, and sees what the columns of an open table hold.
    pub(super) fn survey(&mut self, source: &Source, header: &mut Header, schema: &Schema<'_>) -> Result<Marks, Fault> {
        let (mut rows, mut shown) = (0, None);
        source.visit(|record| {
            if record.line > header.line {
                rows += 1;
                let is_typed = |column: &&Column| !column.is_text && record.cell(column.index).held == Held::Text;
                let mut typed = header.columns.iter().filter(is_typed);
                shown = shown.or_else(|| typed.find_map(|column| number::shown_decimal(record.text(column.index))));
                let open = header.columns.iter_mut().filter(|column| schema.is_open && !column.is_text);
                open.for_each(|column| tally(column, record));
            }
            if rows > schema.max_rows { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if rows > schema.max_rows {
            return Err(Fault::new(&source.file, None, format!("has more than the limit of {} rows", schema.max_rows)));
        }
        let delimiter = source.delimiter();
        // Files that were saved together were saved alike.
        let sibling = self.seen_decimal.filter(|&(other, _)| other == delimiter).map(|(_, decimal)| decimal);
        self.seen_decimal = shown.map(|decimal| (delimiter, decimal)).or(self.seen_decimal);
        Ok(Marks { decimal: self.options.decimal.or(shown).or(sibling), point_is_usual: delimiter == b',' })
    }
}
