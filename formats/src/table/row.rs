//! One row of a table, read by column name. A cell that cannot be read is noted, and reading goes on.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::cell::{Held, Merged, is_error_text, reference};
use super::number::{self, Marks};
use super::quantity::{quantity, shown_unit};
use super::units::{Unit, shifted};
use super::vocabulary::{normalise, usual_name};
use super::{Column, Content, Record, Source};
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
    if [cell.bytes().next(), cell.bytes().last()].iter().flatten().all(u8::is_ascii_graphic) {
        return cell;
    }
    let is_space = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
    let trimmed = cell.trim_matches(is_space);
    let unquoted = trimmed.strip_prefix('"').and_then(|inner| inner.strip_suffix('"'));
    unquoted.filter(|_| cell.starts_with(is_space)).map_or(trimmed, |inner| inner.trim_matches(is_space))
}

/// What people and programs write for "no value" in a column of numbers.
pub(crate) fn is_placeholder(text: &str) -> bool {
    ["-", "n/a", "na", "null", "none", "–"].iter().any(|blank| blank.eq_ignore_ascii_case(text))
}

/// An apostrophe in front is how a spreadsheet is told that text is no formula.
pub(crate) fn undefused(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| rest.trim_start_matches(['\'', ' ']).starts_with(FORMULA_STARTS))
        .unwrap_or(text)
}

/// A warning names this many cells, and counts the rest.
const MOST_NAMED: usize = 5;
const RECALCULATE: &str = "recalculate the workbook in a spreadsheet and save it";

/// What a table's rows have had to say.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) faults: Vec<Fault>,
    /// How many cells each warning is about, and the first few.
    warnings: BTreeMap<String, (usize, Vec<String>)>,
}

impl Findings {
    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|(what, (count, cells))| {
            let more = if *count > cells.len() { format!(" and {} more", count - cells.len()) } else { String::new() };
            format!("{what} ({count}): {}{more}", cells.join(", "))
        })
    }
}

pub(crate) struct Row<'a> {
    pub(super) source: &'a Source,
    pub(super) record: &'a Record,
    pub(super) columns: &'a [Column],
    pub(super) decimal: Marks,
    pub(super) findings: &'a mut Findings,
    /// The columns at fault so far. One fault is enough for a cell.
    pub(super) failed: Vec<usize>,
}

/// Faults and warnings.
impl<'a> Row<'a> {
    pub(crate) fn line(&self) -> usize {
        self.record.line
    }

    pub(crate) fn columns(&self) -> &'a [Column] {
        self.columns
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.name == name)
    }

    /// A fault in the column of this name, or with no name in the whole row.
    pub(crate) fn fail(&mut self, name: &str, cause: impl Display) {
        let mut named = self.columns.iter().filter(|column| column.name == name);
        match named.clone().find(|column| !self.record.text(column.index).is_empty()).or(named.next()) {
            Some(column) => self.fail_in(column, cause),
            None if name.is_empty() => self.findings.faults.push(Fault::new(&self.source.file, self.line(), cause)),
            None => self.fail("", format!("{}: {cause}", usual_name(name))),
        }
    }

    pub(crate) fn fail_in(&mut self, column: &Column, cause: impl Display) {
        if !self.failed.contains(&column.index) {
            self.failed.push(column.index);
            let cell = self.source.is_sheet().then(|| format!(" (cell {})", reference(column.index, self.line())));
            self.fail("", format!("{}: {cause}{}", column.heading.escape_debug(), cell.unwrap_or_default()));
        }
    }

    /// Adds a cell to a warning.
    pub(crate) fn warn(&mut self, index: usize, what: &str) {
        let (line, text) = (self.line(), self.record.text(index));
        let (count, cells) = self.findings.warnings.entry(what.into()).or_default();
        *count += 1;
        if cells.len() < MOST_NAMED {
            let place = if self.source.is_sheet() { reference(index, line) } else { format!("line {line}") };
            let is_uncalculated = self.record.cell(index).held == Held::Uncalculated;
            cells.push(if is_uncalculated { place } else { format!("{place} ({})", quoted(text)) });
        }
    }

    /// Says what is wrong with a cell whatever it is read as.
    pub(crate) fn vet(&mut self, column: &Column) {
        let (cell, text) = (self.record.cell(column.index), self.record.text(column.index));

        let is_shared = || {
            let first = (0..column.index).rfind(|&at| self.record.cell(at).merged != Merged::Beside).unwrap_or(0);
            self.columns.iter().any(|other| (first..column.index).contains(&other.index))
        };
        match (cell.held, cell.merged) {
            (Held::Uncalculated, _) if column.is_required => {
                self.fail_in(column, format!("is a formula with no stored result: {RECALCULATE}"));
            }
            (Held::Uncalculated, _) => {
                let heading = quoted(&column.heading);
                let what =
                    format!("{RECALCULATE}: formulas under {heading} have no stored result, and were read as blank");
                self.warn(column.index, &what);
            }
            (held, _) if held == Held::Error || is_error_text(text) => {
                self.fail_in(column, format!("holds the spreadsheet error {}", text.escape_debug()));
            }
            _ if text.is_empty() || is_placeholder(text) => {}
            (_, Merged::Beside) if is_shared() => self.fail_in(column, "is merged with the column to its left"),
            (Held::Shown { exponent: ..0, .. }, _)
                if column.unit.exponent == 0 && shown_unit(text, column.dimension).is_none() =>
            {
                let how = if column.dimension.is_money() { "in full" } else { "as they show" };
                self.warn(
                    column.index,
                    &format!("numbers that are formatted in thousands or millions, and were read {how}"),
                );
            }
            (_, Merged::Below) if column.dimension.is_amount() => {
                self.warn(column.index, "amounts that are merged over several rows, and were counted in full in each");
            }
            _ => {}
        }
    }

    /// Notes a fault if the value is missing.
    pub(crate) fn require<T: Default>(&mut self, name: &str, value: Option<T>) -> T {
        value.unwrap_or_else(|| {
            self.fail(name, "is blank");
            T::default()
        })
    }
}

/// Text.
impl<'a> Row<'a> {
    pub(crate) fn cell(&self, column: &Column) -> &'a str {
        if self.record.cell(column.index).held == Held::Uncalculated { "" } else { self.record.text(column.index) }
    }

    /// The column of this name whose cell is filled. There may be one for each unit.
    pub(crate) fn filled(&mut self, name: &str) -> Option<&'a Column> {
        let mut filled = self.columns.iter().filter(|column| column.name == name && !self.cell(column).is_empty());
        let (first, second) = (filled.next()?, filled.next());
        if let Some(second) = second {
            self.fail_in(first, format!("is given again as {}: leave one of them blank", quoted(&second.heading)));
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

    /// The number that a workbook stores in a cell, whatever that shows.
    pub(crate) fn stored(&self, column: &Column) -> Option<f64> {
        self.record.cell(column.index).held.number()
    }

    /// Whether a cell is a time of exactly one day.
    pub(crate) fn is_midnight(&self, column: &Column) -> bool {
        self.record.cell(column.index).held == Held::Midnight
    }

    /// Whether the workbook counts its days from 1904, and not from 1900.
    pub(crate) fn is_1904(&self) -> bool {
        matches!(self.source.content, Content::Sheet { is_1904: true, .. })
    }

    /// One of some words, in any letter case. The first `usual` of them are offered in a message.
    pub(crate) fn word<T: Copy>(&mut self, name: &str, words: &[(&str, T)], usual: usize) -> Option<T> {
        let text = self.filled(name).map(|column| self.cell(column))?;
        Some(one_of(text, words, usual).map_err(|cause| self.fail(name, cause)).unwrap_or(words[0].1))
    }

    /// The same where a blank will do. `Status` and `Type` may be about something else, so there other words are blank.
    pub(crate) fn optional_word<T: Copy>(&mut self, name: &str, words: &[(&str, T)], usual: usize) -> Option<T> {
        let column = self.filled(name)?;
        if column.is_guess && one_of(self.cell(column), words, usual).is_err() {
            let heading = quoted(&column.heading);
            self.warn(column.index, &format!("words under {heading} that give no `{name}`, which took its default"));
            return None;
        }
        self.word(name, words, usual)
    }

    pub(crate) fn flag(&mut self, name: &str) -> Option<bool> {
        self.is_filled(name).then(|| self.optional_word(name, &flag_words(name), 6))?
    }
}

pub(crate) fn one_of<T: Copy>(text: &str, words: &[(&str, T)], usual: usize) -> Result<T, String> {
    let word = if text.bytes().all(|byte| byte.is_ascii_lowercase()) { text.into() } else { normalise(text) };
    words.iter().find(|(known, _)| *known == word).map(|&(_, value)| value).ok_or_else(|| {
        let usual: Vec<_> = words[..usual].iter().map(|(word, _)| *word).collect();
        format!("{} is not one of {}", quoted(text), usual.join(", "))
    })
}

/// The words for yes and no in the column of this name.
pub(crate) fn flag_words(name: &str) -> Vec<(&'static str, bool)> {
    // A spreadsheet may write 1.0 and 0.0.
    let [yes, no] = match name {
        "in_service" => [
            "1.0 in in_service on closed normally_closed n_c nc live energised energized active existing connected",
            "0.0 out out_of_service not_in_service off open normally_open n_o nop inactive disconnected decommissioned",
        ],
        _ => ["1.0", "0.0"],
    };
    let more = yes.split(' ').map(|word| (word, true)).chain(no.split(' ').map(|word| (word, false)));
    YES_OR_NO.iter().copied().chain(more).collect()
}

/// Numbers.
impl Row<'_> {
    /// A cell's number, if it plainly has one.
    pub(super) fn glance(&self, column: &Column) -> Option<f64> {
        let text = Some(self.cell(column)).filter(|text| !text.is_empty())?;
        self.stored(column).or_else(|| number::parse(number::split_unit(text).0, self.decimal).ok())
    }

    /// A cell's number, and the unit that is left once its power of ten is applied, but for the part that is `kept`.
    fn quantity_in(&mut self, column: &Column, kept: i8) -> Option<(f64, Unit)> {
        let text = self.cell(column);
        if text.is_empty() || is_placeholder(text) {
            return None;
        }
        if column.dimension.is_money()
            && column.unit.exponent > 0
            && self.stored(column).is_none()
            && text.contains(['£', '€', '$'])
            && shown_unit(text, column.dimension).is_none()
        {
            self.warn(
                column.index,
                "amounts with a currency sign alone, which were read in the thousands or millions of their heading",
            );
        }
        let read = quantity(text, self.record.cell(column.index).held, column.dimension, column.unit, self.decimal);
        // A 1 in place of what cannot be read keeps one fault from causing more.
        let (number, unit) = read.map_err(|cause| self.fail_in(column, cause)).unwrap_or((1.0, Unit::default()));
        Some((shifted(number, unit.exponent - kept), Unit { exponent: 0, ..unit }))
    }

    /// In our unit, or as its heading has it.
    pub(crate) fn number_in(&mut self, column: &Column, is_converted: bool) -> Option<f64> {
        self.quantity_in(column, if is_converted { 0 } else { column.unit.exponent }).map(|(number, _)| number)
    }

    /// A number in the column's own unit, or in one that only the rest of its row can convert.
    pub(crate) fn quantity(&mut self, name: &str) -> Option<(f64, Unit)> {
        self.filled(name).and_then(|column| self.quantity_in(column, 0))
    }

    pub(crate) fn number(&mut self, name: &str) -> Option<f64> {
        self.quantity(name).map(|(number, _)| number)
    }

    pub(crate) fn required_number(&mut self, name: &str) -> f64 {
        let number = self.number(name);
        self.require(name, number)
    }
}
