//! Profiles as a table that reads back to the same profiles.

use std::io;

use headroom_grid::{Profiles, Series};

use crate::table::workbook::MAX_CELLS;
use crate::{Sheet, Value};

const MAX_SHEET_COLUMNS: usize = 1 << 14;
/// The reader counts a row as this many more cells. Twice that keeps a sheet within its limit on bytes too.
const CELLS_PER_ROW: usize = 16;

/// The header, and the rows: in UTC, wide if they are shapes, and long if they are powers.
fn table(profiles: &Profiles) -> io::Result<(Sheet, impl Iterator<Item = Vec<Value>>)> {
    let powers = profiles.series.iter().filter(|series| series.is_mw).count();
    if powers != 0 && powers != profiles.series.len() {
        return Err(io::Error::other("one file cannot hold both shapes and powers"));
    }
    let ids = profiles.series.iter().map(|series| series.id.clone());
    let headings = if powers == 0 {
        ["timestamp".into()].into_iter().chain(ids).collect()
    } else {
        ["timestamp", "profile", "p_mw"].map(String::from).into()
    };
    let rows = (0..profiles.periods()).flat_map(move |period| {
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
    Ok((Sheet { name: super::NAME.into(), headings, rows: Vec::new() }, rows))
}

/// Writes profiles as CSV in UTC: wide if they are shapes, and long if they are powers.
pub fn write_profiles(profiles: &Profiles, out: impl io::Write) -> io::Result<()> {
    let (sheet, rows) = table(profiles)?;
    sheet.write_csv_rows(rows, out)
}

/// The same as a sheet, unless they are too many for a workbook that can be read back.
pub fn profiles_sheet(profiles: &Profiles) -> io::Result<Option<Sheet>> {
    let (sheet, rows) = table(profiles)?;
    // Half the limit on cells leaves room within the limit on bytes.
    let most_rows = MAX_CELLS / 2 / (sheet.headings.len() + CELLS_PER_ROW);
    let rows: Vec<_> = rows.take(most_rows + 1).collect();
    Ok((rows.len() <= most_rows && sheet.headings.len() <= MAX_SHEET_COLUMNS).then_some(Sheet { rows, ..sheet }))
}
