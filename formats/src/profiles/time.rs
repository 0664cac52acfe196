//! Dates and times as people write them.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};

/// Which comes first in a date such as `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// 1 February.
    DayFirst,
    /// 2 January.
    MonthFirst,
}

/// A time as it was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Written {
    pub(crate) clock: NaiveDateTime,
    /// Ahead of UTC, if the text says.
    pub(crate) offset_s: Option<i64>,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

fn place_in(names: &[&str], word: &str) -> Option<u32> {
    (1..).zip(names).find(|(_, name)| word.len() >= 3 && name.starts_with(word)).map(|(place, _)| place)
}

pub(crate) fn parse(text: &str, order: DateOrder) -> Option<Written> {
    let text = text.trim().to_ascii_lowercase();
    if let Some(clock) = text.replace(',', ".").parse().ok().and_then(serial) {
        return Some(Written { clock, offset_s: None });
    }
    let text = spaced(&text).unwrap_or(text);
    let Some(colon) = text.find(':') else {
        return Some(Written { clock: date(&text, order)?.into(), offset_s: None });
    };
    let hour_at = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit()).len();
    let (day, rest) = text.split_at(hour_at);
    let day = day.strip_suffix('t').unwrap_or(day);
    let (time, suffix) = rest
        .split_at(rest.find(|letter: char| !letter.is_ascii_digit() && !":.".contains(letter)).unwrap_or(rest.len()));
    let suffix = suffix.trim();
    let (half, zone) =
        ["am", "pm"].into_iter().find_map(|half| Some((half, suffix.strip_prefix(half)?))).unwrap_or(("", suffix));
    let mut parts = time.split(':');
    let (hour, minute) = (parts.next()?.parse::<u8>().ok()?, parts.next()?.parse::<u8>().ok()?);
    let second = parts.next().map_or(Some(0.0), |second| second.parse::<f64>().ok())?.round();
    let hour = match (half, hour) {
        ("", 0..=23) => hour,
        ("", 24) if minute == 0 && second == 0.0 => hour,
        ("am", 1..=12) => hour % 12,
        ("pm", 1..=12) => hour % 12 + 12,
        _ => return None,
    };
    if minute > 59 || second > 60.0 || parts.next().is_some() {
        return None;
    }
    let since_midnight = TimeDelta::seconds(3_600 * i64::from(hour) + 60 * i64::from(minute) + second as i64);
    Some(Written { clock: NaiveDateTime::from(date(day, order)?) + since_midnight, offset_s: offset_s(zone.trim())? })
}

/// A spreadsheet's count of days, left unformatted: from 1954 to 2119.
pub(super) fn serial(days: f64) -> Option<NaiveDateTime> {
    let days = Some(days).filter(|days| (20_000.0..80_000.0).contains(days))?;
    Some(
        NaiveDateTime::from(NaiveDate::from_ymd_opt(1899, 12, 30)?)
            + TimeDelta::minutes((days * 1_440.0).round() as i64),
    )
}

/// `20240131t0030` with its separators put in.
fn spaced(text: &str) -> Option<String> {
    let day = text.get(..8).filter(|day| day.bytes().all(|byte| byte.is_ascii_digit()))?;
    let rest = text[8..].trim_start_matches(['t', ' ']);
    let time = match rest.bytes().take_while(u8::is_ascii_digit).count() {
        4 => format!("{}:{}", &rest[..2], &rest[2..]),
        6 => format!("{}:{}:{}", &rest[..2], &rest[2..4], &rest[4..]),
        _ => rest.into(),
    };
    Some(format!("{}-{}-{} {time}", &day[..4], &day[4..6], &day[6..]))
}

fn date(text: &str, order: DateOrder) -> Option<NaiveDate> {
    let words = text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let words: Vec<_> = words.filter(|word| place_in(&WEEKDAYS, word).is_none()).collect();
    let [first, second, third] = words[..] else { return None };
    let (year, month, day) = match (first.len(), place_in(&MONTHS, first), place_in(&MONTHS, second), order) {
        (_, Some(_), ..) => (third, first, second),
        (4, ..) if first.parse::<u32>().is_ok() => (first, second, third),
        (_, _, Some(_), _) | (.., DateOrder::DayFirst) => (third, second, first),
        (.., DateOrder::MonthFirst) => (third, first, second),
    };
    let day = ["st", "nd", "rd", "th"].iter().find_map(|ending| day.strip_suffix(ending)).unwrap_or(day);
    let year = match (year.len(), year.parse::<i32>().ok()?) {
        (4, year) => year,
        (2, year) => year + if year < 70 { 2_000 } else { 1_900 },
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year, place_in(&MONTHS, month).or(month.parse().ok())?, day.parse().ok()?)
}

/// `Some(None)` where no zone is written.
fn offset_s(zone: &str) -> Option<Option<i64>> {
    let digits = zone.trim_start_matches("utc").trim_start_matches("gmt").replace(':', "");
    match (zone, digits.split_at_checked(1)) {
        ("", _) => Some(None),
        ("z" | "utc" | "gmt", _) => Some(Some(0)),
        ("bst", _) => Some(Some(3_600)),
        (_, Some((sign @ ("+" | "-"), digits))) => {
            let number = digits.parse::<u16>().ok().map(i64::from)?;
            let (hours, minutes) = if digits.len() > 2 { (number / 100, number % 100) } else { (number, 0) };
            (hours <= 14 && minutes < 60)
                .then(|| Some((hours * 3_600 + minutes * 60) * if sign == "-" { -1 } else { 1 }))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utc(text: &str) -> Option<String> {
        parse(text, DateOrder::DayFirst)
            .map(|time| (time.clock - TimeDelta::seconds(time.offset_s.unwrap_or(0))).to_string())
    }

    #[test]
    fn common_spellings_are_one_instant() {
        for text in [
            "2024-02-01T13:30:00Z",
            "2024-02-01 14:30:00+01:00",
            "2024-02-01T08:30-0500",
            "2024/02/01 13:30",
            "01/02/2024 13:30",
            "1.2.2024 13:30:00.000",
            "01-Feb-24 13:30",
            "1 February 2024 1:30 PM",
            "Feb 1, 2024 1:30:00 pm",
            "Thu, 1st Feb 2024 13:30 GMT",
            "20240201T1330",
            "20240201133000",
            "45323.5625",
        ] {
            assert_eq!(utc(text).as_deref(), Some("2024-02-01 13:30:00"), "{text}");
        }
        assert_eq!(utc("31/01/2024 24:00").as_deref(), Some("2024-02-01 00:00:00"));
    }

    #[test]
    fn what_is_no_time_is_refused() {
        for text in [
            "",
            "13:30",
            "2024-02-30 00:00",
            "2024-02-01 25:00",
            "2024-02-01 13:61",
            "2024-02-01 13:30 EST",
            "12",
            "é:é",
        ] {
            assert_eq!(utc(text), None, "{text}");
        }
    }
}
