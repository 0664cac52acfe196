//! Load and generation profiles: long, with a row for each profile and time, or wide, with a column
//! for each profile.

mod clock;
pub(crate) mod export;
mod layout;
pub(crate) mod time;
pub(crate) mod timeline;

use std::collections::HashMap;
use std::path::Path;

use headroom_grid::{MAX_PERIODS, MAX_PROFILE_VALUES, Profiles, Series};

use crate::error::{MAX_FAULTS, quoted};
use crate::profiles::clock::{Clock, Reading};
use crate::profiles::layout::{Layout, is_power};
use crate::profiles::timeline::{Instants, Stamp};
use crate::table::{Row, Schema, Source, undefused};
use crate::{Error, Fault, Reader};

const NAME: &str = "profiles";
const MAX_BYTES: u64 = 2 << 30;
const MAX_SERIES: usize = 20_000;
const SCHEMA: Schema<'_> = Schema {
    name: NAME,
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
    ..Schema::EMPTY
};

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
    clock: Clock,
    stamps: Vec<Stamp>,
    stamp_places: HashMap<Reading, u32>,
    /// Each row's line, and its stamp.
    rows: Vec<(u32, u32)>,
    series: Vec<Points>,
    series_places: HashMap<String, usize>,
    value_count: usize,
}

impl Gathered {
    fn add(&mut self, row: &mut Row<'_>, layout: &Layout) {
        let stamp = *self.stamp_places.entry(self.clock.read(row)).or_insert_with_key(|reading| {
            self.stamps.push(Stamp { reading: reading.clone(), line: row.line() });
            self.stamps.len() as u32 - 1
        });
        self.value_count += layout.values.len();
        if self.stamps.len() > 2 * MAX_PERIODS
            || self.series.len() > MAX_SERIES
            || self.value_count > MAX_PROFILE_VALUES
        {
            return row.fail("", too_large());
        }
        let columns = row.columns();
        for (mut place, column) in layout.values.iter().map(|&at| &columns[at]).enumerate() {
            if let Some(names) = layout.names.map(|at| &columns[at]) {
                row.vet(names);
                let id = undefused(row.cell(names));
                if id.is_empty() {
                    return row.fail_in(names, "is blank");
                }
                place = self.series_places.get(id).copied().unwrap_or(self.series.len());
                if place == self.series.len() {
                    self.series_places.insert(id.into(), place);
                    self.series.push(Points { id: id.into(), is_mw: is_power(column), ..Points::default() });
                }
            }
            // `NA()` is how a spreadsheet marks a reading that is missing.
            let value = if row.cell(column) == "#N/A" {
                row.warn(column.index, "values that are not available, and were read as gaps");
                None
            } else {
                row.vet(column);
                // The heading of a wide file is its profile's name, and stays true of its values.
                row.number_in(column, layout.names.is_some())
            };
            // A blank still takes its turn in the hour that clocks repeat.
            self.series[place].values.push(value.unwrap_or(f64::NAN));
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
        self.open_beside(network, NAME, MAX_BYTES)?
            .map(|source| self.read_profiles(source))
            .transpose()
            // Those that cannot be read may have needed any option.
            .inspect_err(|_| self.needed.extend(["time_zone", "date_order", "value_column"]))
    }

    fn read_profiles(&mut self, source: Source) -> Result<Profiles, Error> {
        let (file, table) = (source.file.clone(), self.find_header(source, &SCHEMA)?);
        let layout = layout::of(&table, self.options.value_column.as_deref())
            .map_err(|cause| Fault::new(&file, table.header_line(), cause))?;
        layout.note.iter().for_each(|note| self.note(&file, note));
        self.needed.extend(layout.names.map(|_| "value_column"));
        let column = |&at: &usize| {
            let column = &table.columns()[at];
            Points {
                id: undefused(if column.is_known { &column.heading } else { &column.name }).into(),
                ..Points::default()
            }
        };
        let series = layout.values.iter().filter(|_| layout.names.is_none()).map(column).collect();
        let mut gathered = Gathered { series, ..Gathered::default() };
        self.read_rows(&table, |row| gathered.add(row, &layout))?;
        drop(table);
        let instants = self.instants(&file, &gathered.stamps)?;
        let (start_unix_s, period_s, periods) = timeline::span(&file, &gathered.stamps, &instants)?;
        if periods > MAX_PERIODS || periods * gathered.series.len() > MAX_PROFILE_VALUES {
            return Err(Fault::new(&file, None, format!("from its first time to its last {}", too_large())).into());
        }
        let mut placing = Placing {
            file: &file,
            advice: &layout.advice,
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
    advice: &'a str,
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
                    "{} has {value} here and {} above for the same time: if the clocks went back, set --time-zone{}",
                    quoted(&points.id),
                    values[period],
                    self.advice
                );
                self.faults.push(Fault::new(self.file, line as usize, cause));
            }
        }
        let gaps: Vec<_> = (0..periods as u32).filter(|&period| values[period as usize].is_nan()).collect();
        gaps.iter().for_each(|&period| values[period as usize] = 0.0);
        Series { id: points.id, is_mw: points.is_mw, values, gaps }
    }
}
