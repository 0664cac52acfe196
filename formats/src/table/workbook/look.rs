//! What a cell shows, from what it stores and its number format.

use std::rc::Rc;

use calamine::Data;
use chrono::{NaiveDate, SubsecRound, TimeDelta};

use ssfmt::NumberFormat;
use ssfmt::ast::FormatPart;

use crate::table::cell::Held;

const DAY_S: f64 = 86_400.0;
/// A time column that was filled down for a year counts this many days. No date is so early.
const MOST_BARE_DAYS: f64 = 400.0;
/// The longest that Excel allows.
const MAX_CODE_BYTES: usize = 255;

#[derive(Clone)]
pub(super) enum Look {
    /// An ECMA-376 number format.
    Format(Rc<NumberFormat>),
    /// The text that an ods file stores beside the value, and whether it calls that a percentage.
    Text(String, bool),
    Uncalculated,
}

impl Look {
    /// `None` for a format that only rounds a number or groups its digits.
    pub(super) fn of_code(code: &str) -> Option<Self> {
        let is_plain = code.chars().all(|letter| "0#.,".contains(letter))
            && !code.ends_with(',')
            && !code.split('.').next().is_some_and(|whole| whole.contains("00"));
        if is_plain || code.len() > MAX_CODE_BYTES || ["general", "@"].contains(&&*code.to_lowercase()) {
            return None;
        }
        NumberFormat::parse(code).ok().map(|format| Self::Format(Rc::new(format)))
    }
}

/// A cell's text, which is empty if the cell is, and what it holds.
pub(super) fn read(data: &Data, look: Option<&Look>) -> (String, Held) {
    let is_time = matches!(data, Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_));
    let is_utc = is_time
        && match look {
            Some(Look::Format(format)) => {
                format.sections().first().is_some_and(|section| ends_in_utc(&tail(&section.parts)))
            }
            Some(Look::Text(shown, _)) => ends_in_utc(shown),
            _ => false,
        };
    match content(data, look) {
        // A date alone is at midnight.
        (text, held) if is_utc && held != Held::Uncalculated => {
            (format!("{text}{} UTC", if text.contains(':') { "" } else { " 00:00:00" }), held)
        }
        other => other,
    }
}

fn content(data: &Data, look: Option<&Look>) -> (String, Held) {
    match (data, look) {
        (_, Some(Look::Uncalculated)) => ("=".into(), Held::Uncalculated),
        (Data::Error(error), _) => (error.to_string(), Held::Error),
        (&Data::Float(value), _) if value.is_finite() => number(value, look),
        (&Data::Int(value), _) => number(value as f64, look),
        (Data::DateTime(time), _) if time.as_f64() < MOST_BARE_DAYS => clock(time.as_f64(), time.is_duration()),
        // Spreadsheets keep times as fractions of a day, a hair off the second.
        (Data::DateTime(time), _) => {
            (time.as_datetime().map_or(time.to_string(), |time| time.round_subsecs(0).to_string()), Held::Text)
        }
        (Data::DateTimeIso(text) | Data::DurationIso(text), _) => {
            let is_elapsed = matches!(look, Some(Look::Text(shown, _)) if shown.starts_with("24:"));
            iso_days(text).map_or((text.replace('T', " "), Held::Text), |days| clock(days, is_elapsed))
        }
        (other, _) => (other.to_string(), Held::Text),
    }
}

fn number(value: f64, look: Option<&Look>) -> (String, Held) {
    let plain = || (value.to_string(), Held::Number(value));
    let (shown, exponent) = match look {
        Some(Look::Format(format)) => (format.format(value, &Default::default()), format_exponent(value, format)),
        Some(Look::Text(shown, true)) if shown.contains('%') => (shown.clone(), 2),
        Some(Look::Text(shown, _)) => (shown.clone(), shown_exponent(value, shown)),
        _ => return plain(),
    };
    match (exponent, shown) {
        (0, shown) if !says_more(&shown) => plain(),
        (_, shown) if shown.trim().is_empty() => ("0".into(), Held::Shown { value, exponent }),
        (_, shown) => (shown, Held::Shown { value, exponent }),
    }
}

/// A per-cent sign multiplies by 100, and each comma after the last digit divides by 1,000.
fn format_exponent(value: f64, format: &NumberFormat) -> i8 {
    let sections = format.sections();
    let section = if sections.iter().any(|section| section.condition.is_some()) {
        sections.iter().find(|section| section.condition.is_none_or(|condition| condition.evaluate(value)))
    } else {
        sections.get(usize::from(value < 0.0)).or(sections.first())
    };
    let parts = section.map_or(&[][..], |section| &section.parts);
    let after_digits =
        parts.iter().rev().take_while(|part| !matches!(part, FormatPart::Digit(_) | FormatPart::GeneralNumber));
    let commas = after_digits.filter(|part| **part == FormatPart::ThousandsSeparator).take(3).count() as i8;
    let has_zeros = tail(parts).trim().trim_start_matches([',', '.']) == "000";
    2 * i8::from(parts.contains(&FormatPart::Percent)) + 3 * (i8::from(has_zeros) - commas)
}

/// The fixed text that ends a format.
fn tail(parts: &[FormatPart]) -> String {
    let texts = parts.iter().rev().map_while(|part| match part {
        FormatPart::Literal(text) | FormatPart::EscapedLiteral(text) => Some(text.as_str()),
        _ => None,
    });
    texts.fold(String::new(), |tail, text| format!("{text}{tail}"))
}

/// Whether the end of what a time shows puts it in UTC.
pub(super) fn ends_in_utc(shown: &str) -> bool {
    ["UTC", "GMT", "Z", "+00:00"].iter().any(|zone| shown.trim_end_matches([' ', ')']).ends_with(zone))
}

/// Whether a number is shown with more than its size: zeros in front, a unit, or the letters and dashes of a code.
pub(super) fn says_more(shown: &str) -> bool {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let digits = shown.trim_matches(|letter| !is_digit(letter));
    let is_padded = digits.strip_prefix('0').is_some_and(|rest| rest.starts_with(is_digit));
    let is_scientific = digits.contains("E+") || digits.contains("E-");
    !is_scientific
        && (is_padded || digits.contains('-') || shown.contains(|letter: char| letter.is_alphabetic() || letter == '%'))
}

/// The power of ten that takes a value to the digits that an ods file says it shows, with either decimal mark.
pub(super) fn shown_exponent(value: f64, shown: &str) -> i8 {
    let shown = shown.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let Ok(digits) = shown.replace(|letter: char| !letter.is_ascii_digit(), "").parse::<f64>() else { return 0 };
    let fits = |exponent: i8, mark: char| {
        let decimals = shown.rsplit_once(mark).map_or(0, |(_, fraction)| fraction.len().min(99) as i32);
        (value.abs() * 10f64.powi(i32::from(exponent) + decimals) - digits).abs() <= 0.501 + 1e-12 * digits
    };
    let exponents: &[i8] = if shown.contains('E') { &[0] } else { &[0, -3, -6, -9] };
    exponents.iter().copied().find(|&exponent| fits(exponent, '.') || fits(exponent, ',')).unwrap_or(0)
}

/// A time of day, or of a count of days that is too large to be anything but a date.
fn clock(days: f64, is_elapsed: bool) -> (String, Held) {
    let seconds = (days * DAY_S).round().clamp(-1e12, 1e12) as i64;
    let start = NaiveDate::from_ymd_opt(1899, 12, 30).unwrap_or_default().and_time(Default::default());
    let Some(time) = start.checked_add_signed(TimeDelta::seconds(seconds)).filter(|_| seconds >= 0) else {
        return (format!("{days} days"), Held::Text);
    };
    match (seconds as f64 == DAY_S, is_elapsed) {
        (true, true) => ("24:00:00".into(), Held::Text),
        (true, false) => (time.time().to_string(), Held::Midnight),
        _ if days < MOST_BARE_DAYS => (time.time().to_string(), Held::Text),
        _ => (time.to_string(), Held::Text),
    }
}

/// The days in a duration such as `PT17H30M00S`. LibreOffice can write one with minutes of `0-1`.
fn iso_days(text: &str) -> Option<f64> {
    let parts = text.strip_prefix('P')?.split_inclusive(char::is_alphabetic).filter(|&part| part != "T");
    let days = |part: &str| {
        let units = [('D', 1.0), ('H', 24.0), ('M', 1_440.0), ('S', DAY_S)];
        let (count, per_day) =
            units.into_iter().find_map(|(letter, per_day)| Some((part.strip_suffix(letter)?, per_day)))?;
        Some(count.replace("0-", "-").parse::<f64>().ok()? / per_day)
    };
    parts.map(days).sum()
}
