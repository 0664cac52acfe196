//! Load and generation through time.

use std::collections::HashSet;

/// The most periods in a set of profiles: over five years of quarter-hours.
pub const MAX_PERIODS: usize = 200_000;
/// The most values in a set of profiles: a year of half-hours for 2,850 of them.
pub const MAX_PROFILE_VALUES: usize = 50_000_000;
const MAX_SERIES: usize = 20_000;
/// From 1900 to 2200.
const UNIX_S: std::ops::RangeInclusive<i64> = -2_208_988_800..=7_258_118_400;

/// Profiles on one regular timeline.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profiles {
    /// When the first period starts, in seconds since 1970 in UTC.
    pub start_unix_s: i64,
    /// How long each period is.
    pub period_s: i64,
    /// All of the same length.
    pub series: Vec<Series>,
    /// What the reader of the source file skipped or assumed. Every run repeats these.
    pub notes: Vec<String>,
}

/// One profile.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Series {
    /// What loads and generators call it.
    pub id: String,
    /// Whether the values are the MW of whatever follows it, rather than a shape.
    pub is_mw: bool,
    /// One for each period, and 0 in a gap.
    pub values: Vec<f64>,
    /// The periods that have no value, in rising order.
    pub gaps: Vec<u32>,
}

impl Profiles {
    /// How many periods there are.
    pub fn periods(&self) -> usize {
        self.series.first().map_or(0, |series| series.values.len())
    }

    /// When a period starts, as in `2024-01-31T17:30:00Z`.
    pub fn time_of(&self, period: usize) -> String {
        let time =
            chrono::DateTime::from_timestamp(self.start_unix_s + self.period_s * period as i64, 0).unwrap_or_default();
        time.to_rfc3339_opts(chrono::SecondsFormat::Secs, true)
    }

    /// The first thing that makes them unusable: the field, and the cause.
    pub fn problem(&self) -> Option<(String, String)> {
        let periods = self.periods();
        let whole = [
            ("start_time", !UNIX_S.contains(&self.start_unix_s), "must be from 1900 to 2200".into()),
            ("period_s", !(60..=86_400).contains(&self.period_s), "must be from a minute to a day".into()),
            ("series", periods == 0, "there are no values".into()),
            ("series", periods > MAX_PERIODS, format!("there are more than the limit of {MAX_PERIODS} periods")),
            (
                "series",
                self.series.len() > MAX_SERIES,
                format!("there are more than the limit of {MAX_SERIES} profiles"),
            ),
            (
                "notes",
                self.notes.len() > 200 || self.notes.iter().any(|note| note.len() > 8_000),
                "are too long".into(),
            ),
        ];
        if let Some((field, _, cause)) = whole.into_iter().find(|(_, is_wrong, _)| *is_wrong) {
            return Some((field.into(), cause));
        }
        let mut ids = HashSet::new();
        self.series.iter().enumerate().find_map(|(place, series)| {
            let id = &series.id;
            let (field, cause) = if id.trim().is_empty() || id.chars().count() > 200 || id.contains(char::is_control) {
                ("id", "must be plain text of 1 to 200 characters".into())
            } else if !ids.insert(id) {
                ("id", format!("{id:?} is repeated"))
            } else if series.values.len() != periods {
                ("values", format!("{id:?} has {} values, and the first profile has {periods}", series.values.len()))
            } else if let Some(period) = series.values.iter().position(|value| !(-1e12..=1e12).contains(value)) {
                ("values", format!("the value of {id:?} at index {period} is not a number from -1e12 to 1e12"))
            } else if !series.gaps.is_sorted_by(|a, b| a < b)
                || series.gaps.last().is_some_and(|&gap| gap as usize >= periods)
            {
                ("gaps", format!("the gaps of {id:?} must be indices of its values, in rising order"))
            } else {
                return None;
            };
            Some((format!("series[{place}].{field}"), cause))
        })
    }
}
