//! Numbers as people write them.

use std::borrow::Cow;

use crate::error::quoted;

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What is known of a table's numbers.
#[derive(Clone, Copy)]
pub(crate) struct Marks {
    pub(super) decimal: Option<Decimal>,
    /// Between commas, `1.234` is a decimal unless something shows otherwise.
    pub(super) point_is_usual: bool,
}

const SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Takes off currency signs, and spells a negative number with a leading `-`.
fn bare(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    if text.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte)) {
        return text.into();
    }
    let text = text.replace(['£', '$', '€'], "").replace(['−', '–'], "-");
    let text = text.trim();
    let bracketed = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    match bracketed.or(text.strip_suffix('-')).or(text.strip_prefix('-')) {
        Some(size) => format!("-{}", size.trim()).into(),
        None => text.to_owned().into(),
    }
}

/// The number, if the text is one under this decimal mark. Other marks must group the digits properly.
fn read(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let is_grouping = |letter: char| letter == other || SPACES.contains(&letter);
    let (whole, fraction) = text.split_once(mark).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
    if whole.contains(is_grouping) {
        let groups: Vec<_> = whole.trim_start_matches(['-', '+']).split(is_grouping).collect();
        let (first, last) = (groups[0], groups[groups.len() - 1]);
        // India groups in twos above the thousands.
        let middle_fits =
            [3, 2].iter().any(|&size| groups[1..groups.len() - 1].iter().all(|group| group.len() == size));
        let is_digits = groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
        if !(is_digits && middle_fits && last.len() == 3 && (1..=3).contains(&first.len()) && !first.starts_with('0')) {
            return None;
        }
    }
    let plain = whole.replace(is_grouping, "") + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A number, and the unit that follows it, as in `15%` or `£900k`.
pub(super) fn split_unit(text: &str) -> (&str, &str) {
    let end = text.trim_end_matches(|letter: char| !letter.is_ascii_digit()).len();
    let has_unit = end > 0 && text[end..].contains(|letter: char| letter.is_alphabetic() || "%°".contains(letter));
    if has_unit { text.split_at(end) } else { (text, "") }
}

/// The decimal mark, if this number can be read under only one.
pub(super) fn shown_decimal(text: &str) -> Option<Decimal> {
    if !text.contains(['.', ',']) {
        return None;
    }
    let text = bare(split_unit(text).0);
    match (read(&text, Decimal::Point), read(&text, Decimal::Comma)) {
        (Some(_), None) => Some(Decimal::Point),
        (None, Some(_)) => Some(Decimal::Comma),
        _ => None,
    }
}

pub(super) fn parse(text: &str, marks: Marks) -> Result<f64, String> {
    if marks.decimal == Some(Decimal::Point)
        && let Some(number) = text.parse().ok().filter(|number: &f64| number.is_finite())
    {
        return Ok(number);
    }
    let bare = bare(text);
    match (marks.decimal, read(&bare, Decimal::Point), read(&bare, Decimal::Comma)) {
        (Some(Decimal::Point), Some(number), _) | (Some(Decimal::Comma), _, Some(number)) => Ok(number),
        (_, None, None) => Err(format!("{} is not a number", quoted(text))),
        (Some(_), ..) => Err(format!(
            "{} has another decimal mark than the rest of the file: correct it, or set --decimal",
            quoted(text)
        )),
        (None, Some(point), Some(comma)) if point != comma && !(marks.point_is_usual && text.contains('.')) => Err(
            format!("{} could be {point} or {comma}: say which with --decimal point or --decimal comma", quoted(text)),
        ),
        (None, Some(number), _) | (None, _, Some(number)) => Ok(number),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn under(decimal: Option<Decimal>, text: &str) -> Result<f64, String> {
        parse(text, Marks { decimal, point_is_usual: false })
    }

    #[test]
    fn numbers_are_read_as_people_write_them() {
        for (text, number) in [
            ("£1,596,700", 1596700.0),
            ("-£1,234.5", -1234.5),
            ("(12.5)", -12.5),
            ("1 234.5", 1234.5),
            ("−3", -3.0),
            ("5E-05", 5e-5),
            ("12,34,567", 1234567.0),
        ] {
            assert_eq!(under(Some(Decimal::Point), text), Ok(number), "{text}");
        }
        for (text, number) in
            [("1.596.700", 1596700.0), ("0,005", 0.005), ("1\u{a0}234,5 €", 1234.5), ("5,1E-05", 5.1e-5)]
        {
            assert_eq!(under(Some(Decimal::Comma), text), Ok(number), "{text}");
        }
    }

    #[test]
    fn what_is_doubtful_is_refused() {
        for text in ["NaN", "inf", "1e999", "1,5", "1 2", "12 MW", "--1", "1.2.3", "0,123", "-"] {
            assert!(under(Some(Decimal::Point), text).is_err(), "{text}");
        }
        assert!(under(None, "1,234").unwrap_err().contains("--decimal"));
        assert!(under(None, "1.234").unwrap_err().contains("--decimal"));
    }
}
