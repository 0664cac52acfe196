//! Load and generation profiles: long, with a row for each profile and time, or wide, with a column
//! for each profile.

pub(crate) mod time;
pub(crate) mod timeline;

use std::collections::HashMap;
use std::path::Path;

use headroom_grid::{MAX_PERIODS, MAX_PROFILE_VALUES, Profiles, Series};

use crate::error::{MAX_FAULTS, quoted};
use crate::profiles::timeline::{Instants, Stamp};
use crate::table::{Column, Row, Schema, Source, Unit, normalise};
use crate::{Error, Fault, Reader, Sheet, Value};

const NAME: &str = "profiles";
const MAX_BYTES: u64 = 2 << 30;
const MAX_SERIES: usize = 20_000;
const TIMES: [&str; 6] = ["timestamp", "date", "time", "settlement_date", "period", "settlement_period"];
const SCHEMA: Schema<'_> = Schema {
    required: &[],
    optional: &[
        "timestamp",
        "date",
        "time",
        "settlement_date",
        "period",
        "settlement_period",
        "profile",
        "value",
        "p_mw",
    ],
    text: &["timestamp", "date", "time", "settlement_date", "period", "settlement_period", "profile"],
    is_open: true,
    max_rows: MAX_PROFILE_VALUES,
};

/// Which columns hold what.
enum Layout<'a> {
    Long { profile: &'a Column, value: &'a Column },
    Wide(Vec<&'a Column>),
}

/// One profile's values, each with the index of its row.
#[derive(Default)]
struct Points {
    id: String,
    is_mw: bool,
    rows: Vec<u32>,
    values: Vec<f64>,
}

#[derive(Default)]
struct Gathered {
    stamps: Vec<Stamp>,
    stamp_places: HashMap<(String, Option<i64>), u32>,
    /// Each row's line, and its stamp.
    rows: Vec<(u32, u32)>,
    series: Vec<Points>,
    series_places: HashMap<String, usize>,
    /// Places in the file's columns: the profile's if it is long, then the values'.
    layout: Option<(Option<usize>, Vec<usize>)>,
    value_count: usize,
    note: Option<String>,
}

/// How many of a heading's unit make a MW, if it is a unit of power.
fn per_mw(column: &Column) -> Option<f64> {
    match (column.name.as_str(), column.unit, normalise(&column.heading).rsplit('_').next()) {
        ("p_mw", Unit::Per(per), _) => Some(per),
        (_, _, Some("mw")) => Some(1.0),
        (_, _, Some("kw")) => Some(1e3),
        _ => None,
    }
}

/// Operators' files have headings of their own, so a long file also shows by its column of names.
fn layout<'a>(row: &Row<'a>, value_heading: Option<&str>) -> Result<Layout<'a>, String> {
    let has = |name: &str| row.columns().iter().any(|column| column.name == name);
    if !["timestamp", "date", "settlement_date", "time"].into_iter().any(has) {
        return Err("the column `timestamp` is missing".into());
    }
    let others = row.columns().iter().filter(|column| !(column.is_known && TIMES.contains(&column.name.as_str())));
    let is_name = |column: &&Column| if has("profile") { column.name == "profile" } else { row.holds_words(column) };
    let (names, numbers): (Vec<_>, Vec<_>) = others.partition(is_name);
    let chosen =
        |keep: &dyn Fn(&Column) -> bool| match numbers.iter().filter(|column| keep(column)).collect::<Vec<_>>()[..] {
            [&only] => Some(only),
            _ => None,
        };
    let value = match value_heading {
        Some(heading) => chosen(&|column| normalise(&column.heading) == normalise(heading)),
        None => chosen(&|column| column.is_known).or(chosen(&|column| per_mw(column).is_some())).or(chosen(&|_| true)),
    };
    match (&names[..], value) {
        ([], _) if !numbers.is_empty() => Ok(Layout::Wide(numbers)),
        ([profile], Some(value)) => Ok(Layout::Long { profile, value }),
        ([name], None) => Err(format!("{} holds text, so it names the profiles, but it is not clear which column holds the values: call that `value` or `p_mw`, or name it with --value-column. In a wide file, remove the text", quoted(&name.heading))),
_ => Err("it needs the columns `timestamp`, `profile` and `value`, or `timestamp` and one column of numbers for each profile".into()),
    }
}

impl Gathered {
    fn choose_layout(&mut self, row: &mut Row<'_>, value_heading: Option<&str>) {
        let place = |column: &Column| row.columns().partition_point(|other| other.index < column.index);
        self.layout = Some(match layout(row, value_heading) {
            Ok(Layout::Long { profile, value }) => {
                if row.columns().iter().any(|column| !column.is_known) {
                    let kind = if per_mw(value).is_some() { "powers" } else { "shapes" };
                    self.note = Some(format!(
                        "profiles are named by {} and read as {kind} from {}; no other column was read",
                        quoted(&profile.heading),
                        quoted(&value.heading)
                    ));
                }
                (Some(place(profile)), vec![place(value)])
            }
            Ok(Layout::Wide(columns)) => {
                self.series = columns
                    .iter()
                    .map(|column| Points { id: crate::table::undefused(&column.heading).into(), ..Points::default() })
                    .collect();
                (None, columns.into_iter().map(place).collect())
            }
            Err(cause) => {
                row.fail("", cause);
                (None, Vec::new())
            }
        });
    }

    fn add(&mut self, row: &mut Row<'_>) {
        let Some((profile, values)) = self.layout.as_ref().filter(|(_, values)| !values.is_empty()) else { return };
        let mut parts = ["timestamp", "date", "settlement_date", "time"].map(|name| row.text(name));
        // A workbook gives a date a time of midnight, and a time a date.
        if !parts[3].is_empty() && parts[1..3] != ["", ""] {
            parts[3] =
                parts[3].strip_prefix("1899-12-31 ").or(parts[3].strip_prefix("1899-12-30 ")).unwrap_or(parts[3]);
            (parts[1], parts[2]) = (parts[1].trim_end_matches(" 00:00:00"), parts[2].trim_end_matches(" 00:00:00"));
        }
        let is_dated = parts[0].is_empty() && parts[3].is_empty();
        let period = row.number("settlement_period").or_else(|| row.number("period")).filter(|_| is_dated);
        let text = if parts[0].is_empty() { parts.join(" ").trim().to_owned() } else { parts[0].into() };
        let key = (text, period.map(|period| if period.fract() == 0.0 { period as i64 } else { 0 }));
        let stamp = *self.stamp_places.entry(key).or_insert_with_key(|(text, settlement_period)| {
            self.stamps.push(Stamp { text: text.clone(), settlement_period: *settlement_period, line: row.line() });
            self.stamps.len() as u32 - 1
        });
        self.value_count += values.len();
        if self.stamps.len() > 2 * MAX_PERIODS
            || self.series.len() > MAX_SERIES
            || self.value_count > MAX_PROFILE_VALUES
        {
            return row.fail("", too_large());
        }
        for (mut place, column) in values.iter().map(|&at| &row.columns()[at]).enumerate().collect::<Vec<_>>() {
            let per_mw = profile.and_then(|_| per_mw(column));
            if let Some(profile) = profile {
                let id = crate::table::undefused(row.cell(&row.columns()[*profile]));
                if id.is_empty() {
                    return row.fail("profile", "is blank");
                }
                place = self.series_places.get(id).copied().unwrap_or(self.series.len());
                if place == self.series.len() {
                    self.series_places.insert(id.into(), place);
                    self.series.push(Points { id: id.into(), is_mw: per_mw.is_some(), ..Points::default() });
                }
            }
            // A blank still takes its turn in the hour that clocks repeat.
            self.series[place]
                .values
                .push(row.number_in(column).map_or(f64::NAN, |value| value / per_mw.unwrap_or(1.0)));
            self.series[place].rows.push(self.rows.len() as u32);
        }
        self.rows.push((row.line() as u32, stamp));
    }
}

fn too_large() -> String {
    format!("is past the limits of {MAX_PERIODS} periods, {MAX_SERIES} profiles and {MAX_PROFILE_VALUES} values")
}

impl Reader {
    /// Reads profiles from a CSV file, or from a workbook's sheet `profiles` or its only one.
    pub fn profiles(&mut self, path: &Path) -> Result<Profiles, Error> {
        let source = self.open_table_up_to(path, NAME, MAX_BYTES)?;
        self.read_profiles(source)
    }

    /// Reads the profiles in a network's folder or workbook, if it has any.
    pub fn profiles_beside(&mut self, network: &Path) -> Result<Option<Profiles>, Error> {
        self.open_beside(network, NAME, MAX_BYTES)?.map(|source| self.read_profiles(source)).transpose()
    }

    fn read_profiles(&mut self, source: Source) -> Result<Profiles, Error> {
        let (file, value_heading) = (source.file.clone(), self.options.value_column.clone());
        let mut gathered = Gathered::default();
        self.read_table(source, &SCHEMA, |row| {
            if gathered.layout.is_none() {
                gathered.choose_layout(row, value_heading.as_deref());
            }
            gathered.add(row);
        })?;
        gathered.note.iter().for_each(|note| self.note(&file, note));
        self.needed.extend(matches!(gathered.layout, Some((Some(_), _))).then_some("value_column"));
        let instants = self.instants(&file, &gathered.stamps)?;
        let (start_unix_s, period_s, periods) = timeline::span(&file, &gathered.stamps, &instants)?;
        if periods > MAX_PERIODS || periods * gathered.series.len() > MAX_PROFILE_VALUES {
            return Err(Fault::new(&file, None, format!("from its first time to its last {}", too_large())).into());
        }
        let mut placing = Placing {
            file: &file,
            gathered: &gathered.rows,
            instants: &instants,
            faults: Vec::new(),
            repeats: Vec::new(),
        };
        let period_of = |instant: i64| ((instant - start_unix_s) / period_s) as usize;
        let series = gathered.series.into_iter().map(|points| placing.series(points, periods, period_of)).collect();
        Error::unless_empty(placing.faults)?;
        if let Some(first) = placing.repeats.iter().min() {
            self.note(
                &file,
                format!(
                    "values that are repeated, and were counted once: {}, first on line {first}",
                    placing.repeats.len()
                ),
            );
        }
        let profiles = Profiles { start_unix_s, period_s, series, notes: self.take_notes() };
        profiles
            .problem()
            .map_or(Ok(profiles), |(field, cause)| Err(Fault::new(&file, None, format!("{field}: {cause}")).into()))
    }
}

struct Placing<'a> {
    file: &'a str,
    gathered: &'a [(u32, u32)],
    instants: &'a [Instants],
    faults: Vec<Fault>,
    repeats: Vec<u32>,
}

impl Placing<'_> {
    fn series(&mut self, points: Points, periods: usize, period_of: impl Fn(i64) -> usize) -> Series {
        let (mut values, mut is_taken) = (vec![f64::NAN; periods], vec![false; periods]);
        let mut last_certain = i64::MIN;
        for (&row, value) in points.rows.iter().zip(points.values) {
            let (line, stamp) = self.gathered[row as usize];
            let mut instants = self.instants[stamp as usize];
            // A repeated hour comes in the order that the file runs, forwards or backwards.
            if instants[0] == instants[1] {
                last_certain = instants[0];
            } else if last_certain > instants[1] {
                instants.reverse();
            }
            let period = period_of(instants[usize::from(is_taken[period_of(instants[0])])]);
            is_taken[period] = true;
            if values[period].is_nan() {
                values[period] = value;
            } else if values[period] == value || value.is_nan() {
                self.repeats.push(line);
            } else if self.faults.len() < MAX_FAULTS {
                let cause = format!(
                    "{} has {value} here and {} above for the same time: if the clocks went back, set --time-zone",
                    quoted(&points.id),
                    values[period]
                );
                self.faults.push(Fault::new(self.file, line as usize, cause));
            }
        }
        let gaps: Vec<_> = (0..periods as u32).filter(|&period| values[period as usize].is_nan()).collect();
        gaps.iter().for_each(|&period| values[period as usize] = 0.0);
        Series { id: points.id, is_mw: points.is_mw, values, gaps }
    }
}

/// Writes profiles as CSV in UTC: wide if they are shapes, and long if they are powers.
pub fn write_profiles(profiles: &Profiles, mut out: impl std::io::Write) -> std::io::Result<()> {
    let powers = profiles.series.iter().filter(|series| series.is_mw).count();
    if powers != 0 && powers != profiles.series.len() {
        return Err(std::io::Error::other("one file cannot hold both shapes and powers"));
    }
    let ids = profiles.series.iter().map(|series| series.id.clone());
    let headings = if powers == 0 {
        ["timestamp".into()].into_iter().chain(ids).collect()
    } else {
        ["timestamp", "profile", "p_mw"].map(String::from).into()
    };
    let rows = (0..profiles.periods()).flat_map(|period| {
        let time = Value::Text(profiles.time_of(period));
        let value = |series: &Series| {
            if series.gaps.binary_search(&(period as u32)).is_ok() {
                Value::Blank
            } else {
                Value::Number(series.values[period])
            }
        };
        if powers == 0 {
            vec![std::iter::once(time).chain(profiles.series.iter().map(value)).collect()]
        } else {
            profiles
                .series
                .iter()
                .map(|series| vec![time.clone(), Value::Text(series.id.clone()), value(series)])
                .collect()
        }
    });
    Sheet { headings, ..Sheet::default() }.write_csv_rows(rows, &mut out)
}
