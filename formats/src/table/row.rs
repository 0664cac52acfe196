//! One row of a table, read by column name. A cell that cannot be read is noted, and reading goes on.

use std::fmt::Display;

use super::header::{normalise, usual_name};
use super::number::{self, Marks};
use super::{Column, Record, Unit};
use crate::Fault;
use crate::error::quoted;
use crate::sheets::sheet::FORMULA_STARTS;

/// The words for a field that is true or false, in lower case, with the usual ones first.
pub const YES_OR_NO: &[(&str, bool)] = &[
    ("true", true),
    ("false", false),
    ("yes", true),
    ("no", false),
    ("1", true),
    ("0", false),
    ("y", true),
    ("n", false),
    ("t", true),
    ("f", false),
];

/// Takes off stray spaces, and the quotes that a space after the separator leaves in place.
pub(super) fn tidy(cell: &str) -> &str {
    let is_space = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
    let trimmed = cell.trim_matches(is_space);
    let unquoted = trimmed.strip_prefix('"').and_then(|inner| inner.strip_suffix('"'));
    unquoted.filter(|_| cell.starts_with(is_space)).map_or(trimmed, |inner| inner.trim_matches(is_space))
}

/// What people and programs write for "no value" in a column of numbers.
fn is_placeholder(text: &str) -> bool {
    ["-", "n/a", "na", "null", "none", "–"].iter().any(|blank| blank.eq_ignore_ascii_case(text))
}

/// An apostrophe in front is how a spreadsheet is told that text is no formula.
pub(crate) fn undefused(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| rest.trim_start_matches(['\'', ' ']).starts_with(FORMULA_STARTS))
        .unwrap_or(text)
}

pub(crate) struct Row<'a> {
    pub(super) file: &'a str,
    pub(super) record: &'a Record,
    pub(super) columns: &'a [Column],
    pub(super) decimal: Marks,
    pub(super) faults: &'a mut Vec<Fault>,
}

impl<'a> Row<'a> {
    pub(crate) fn line(&self) -> usize {
        self.record.line
    }

    pub(crate) fn columns(&self) -> &'a [Column] {
        self.columns
    }

    pub(crate) fn fail(&mut self, column: &str, cause: impl Display) {
        let cause = if column.is_empty() {
            cause.to_string()
        } else {
            format!("{}: {cause}", usual_name(column).escape_debug())
        };
        self.faults.push(Fault::new(self.file, self.line(), cause));
    }

    pub(crate) fn cell(&self, column: &Column) -> &'a str {
        tidy(self.record.cells.get(column.index).unwrap_or(""))
    }

    /// The column of this name whose cell is filled. There may be one for each unit.
    fn filled(&mut self, name: &str) -> Option<&'a Column> {
        let mut filled = self.columns.iter().filter(|column| column.name == name && !self.cell(column).is_empty());
        let (first, second) = (filled.next()?, filled.next());
        if let Some(second) = second {
            self.fail(
                &first.heading,
                format!("is given again as {}: leave one of them blank", quoted(&second.heading)),
            );
        }
        Some(first)
    }

    pub(crate) fn is_filled(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.name == name && !self.cell(column).is_empty())
    }

    /// Whether the cell says "no value" in so many words.
    pub(crate) fn is_placeholder(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.name == name && is_placeholder(self.cell(column)))
    }

    /// Empty where the cell or the column is.
    pub(crate) fn text(&mut self, name: &str) -> &'a str {
        undefused(self.filled(name).map_or("", |column| self.cell(column)))
    }

    /// Whether a cell holds something that is neither a number nor a blank.
    pub(crate) fn holds_words(&self, column: &Column) -> bool {
        let text = self.cell(column);
        // `NaN` and `#DIV/0!` are bad numbers, and not names.
        let is_failed = text.starts_with('#') && text.ends_with(['!', '?']) || text.parse::<f64>().is_ok();
        !is_placeholder(text)
            && !is_failed
            && text.contains(char::is_alphabetic)
            && number::parse(text, self.decimal).is_err()
    }

    /// A cell's number, as written.
    pub(crate) fn number_in(&mut self, column: &Column) -> Option<f64> {
        let text = self.cell(column);
        if text.is_empty() || is_placeholder(text) {
            return None;
        }
        let is_typed = self.record.is_number.get(column.index) == Some(&true);
        let marks =
            if is_typed { Marks { decimal: Some(super::Decimal::Point), ..self.decimal } } else { self.decimal };
        let is_fraction = ["share", "growth", "losses"].iter().any(|word| column.name.ends_with(word));
        let (text, per) =
            text.strip_suffix('%').filter(|_| is_fraction).map_or((text, 1.0), |text| (text.trim_end(), 100.0));
        // A 1 in place of what cannot be read keeps one fault from causing more.
        Some(
            number::parse(text, marks)
                .map_err(|cause| self.fail(&column.heading, cause))
                .map_or(1.0, |number| number / per),
        )
    }

    /// A number in the column's own unit, or in one that only a voltage can convert.
    pub(crate) fn quantity(&mut self, name: &str) -> Option<(f64, Unit)> {
        let column = self.filled(name)?;
        let number = self.number_in(column)?;
        Some(if let Unit::Per(per) = column.unit { (number / per, Unit::Per(1.0)) } else { (number, column.unit) })
    }

    pub(crate) fn number(&mut self, name: &str) -> Option<f64> {
        self.quantity(name).map(|(number, _)| number)
    }

    /// Notes a fault if the value is missing.
    pub(crate) fn require<T: Default>(&mut self, name: &str, value: Option<T>) -> T {
        value.unwrap_or_else(|| {
            self.fail(name, "is blank");
            T::default()
        })
    }

    pub(crate) fn required_number(&mut self, name: &str) -> f64 {
        let number = self.number(name);
        self.require(name, number)
    }

    /// One of some words, in any letter case. The first `usual` of them are offered in a message.
    pub(crate) fn word<T: Copy>(&mut self, name: &str, words: &[(&str, T)], usual: usize) -> Option<T> {
        let text = self.filled(name).map(|column| self.cell(column))?;
        let word = normalise(text);
        let found = words.iter().find(|(known, _)| *known == word);
        if found.is_none() {
            let usual: Vec<_> = words[..usual].iter().map(|(word, _)| *word).collect();
            self.fail(name, format!("{} is not one of {}", quoted(text), usual.join(", ")));
        }
        Some(found.unwrap_or(&words[0]).1)
    }

    pub(crate) fn flag(&mut self, name: &str) -> Option<bool> {
        // A spreadsheet may write 1.0 and 0.0.
        self.word(name, &[YES_OR_NO, &[("1_0", true), ("0_0", false)]].concat(), 6)
    }
}
