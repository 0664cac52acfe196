//! What a workbook knows of a cell, beyond its text.

/// A cell of a CSV file has the default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cell {
    pub(super) held: Held,
    pub(super) merged: Merged,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Held {
    #[default]
    Text,
    /// Its text is in Rust's form.
    Number(f64),
    /// A number whose text is what its format shows: `value` times ten to this power, perhaps with a unit.
    Shown {
        value: f64,
        exponent: i8,
    },
    /// A time of exactly one day, which shows as 00:00.
    Midnight,
    Error,
    /// A formula with no stored result.
    Uncalculated,
}

impl Held {
    pub(super) fn number(self) -> Option<f64> {
        match self {
            Self::Number(value) | Self::Shown { value, .. } => Some(value),
            _ => None,
        }
    }
}

/// Where a cell stands in a merged range. Each has the content of the first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Merged {
    /// It is the first, or is not merged.
    #[default]
    Own,
    /// In the first column.
    Below,
    Beside,
}

/// Such as `AB12`, from a column that counts from 0.
pub(crate) fn reference(column: usize, line: usize) -> String {
    let places = std::iter::successors(Some(column), |&left| (left / 26).checked_sub(1));
    let letters: Vec<_> = places.map(|left| char::from(b'A' + (left % 26) as u8)).collect();
    format!("{}{line}", letters.iter().rev().collect::<String>())
}

/// A spreadsheet's error, as it is saved in a CSV file or pasted as text.
pub(super) fn is_error_text(text: &str) -> bool {
    const ERRORS: [&str; 12] = [
        "#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#FIELD!", "#ERROR!",
        "#BUSY!",
    ];
    text.starts_with('#') && (ERRORS.iter().any(|error| error.eq_ignore_ascii_case(text)) || text.starts_with("####"))
        || text.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok())
}
