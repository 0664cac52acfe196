//! A row's time, from whichever columns give it.

use crate::profiles::time::serial;
use crate::table::{Basis, Row};

pub(super) const TIMES: [&str; 6] = ["timestamp", "date", "time", "settlement_date", "period", "settlement_period"];
const DAYS_FROM_1900_TO_1904: f64 = 1_462.0;

/// A time as its row gives it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Reading {
    pub(crate) text: String,
    /// Counts half-hours from the midnight that `text` gives, from 1.
    pub(crate) settlement_period: Option<i64>,
    /// Whether its heading says so.
    pub(crate) is_utc: bool,
}

#[derive(Default)]
pub(super) struct Clock {
    /// That of the last row that was not at midnight.
    last_date: String,
}

/// The two halves of `2024-01-31 17:30:00`, which is how a workbook gives any date or time that has both.
fn halves(text: &str) -> Option<(&str, &str)> {
    text.split_once(' ').filter(|(date, time)| date.len() == 10 && date.as_bytes()[4] == b'-' && time.len() >= 8)
}

/// A cell's text, or the date or the time of a count of days that a workbook left unformatted.
fn text(row: &mut Row<'_>, name: &str) -> String {
    let Some(column) = row.filled(name) else { return String::new() };
    let time = row.stored(column).and_then(|days| match days {
        0.0..=1.0 if name == "time" => {
            let minutes = (days * 1_440.0).round() as u32;
            Some(format!("{:02}:{:02}", minutes / 60, minutes % 60))
        }
        _ => serial(days + if row.is_1904() { DAYS_FROM_1900_TO_1904 } else { 0.0 }).map(|time| time.to_string()),
    });
    time.unwrap_or_else(|| row.text(name).into())
}

impl Clock {
    pub(super) fn read(&mut self, row: &mut Row<'_>) -> Reading {
        let [timestamp, date, settlement_date, time] =
            ["timestamp", "date", "settlement_date", "time"].map(|name| text(row, name));
        let used: &[_] = if timestamp.is_empty() { &["date", "settlement_date", "time"] } else { &["timestamp"] };
        let is_utc = used.iter().any(|name| row.filled(name).is_some_and(|column| column.unit.basis == Basis::Utc));
        let date = if date.is_empty() { settlement_date } else { date };
        let (text, period) = if !timestamp.is_empty() {
            (timestamp, None)
        } else if time.is_empty() {
            (date, row.number("settlement_period").or_else(|| row.number("period")))
        } else if date.is_empty() {
            (time, None)
        } else {
            let (date, time) =
                (halves(&date).map_or(&*date, |(date, _)| date), halves(&time).map_or(&*time, |(_, time)| time));
            // One whole day shows as 00:00. It ends the date that the times before it had, and starts any other.
            let is_midnight = row.filled("time").is_some_and(|column| row.is_midnight(column));
            if !is_midnight {
                date.clone_into(&mut self.last_date);
            }
            (format!("{date} {}", if is_midnight && date == self.last_date { "24:00" } else { time }), None)
        };
        let settlement_period = period.map(|period| if period.fract() == 0.0 { period as i64 } else { 0 });
        Reading { text, settlement_period, is_utc }
    }
}
