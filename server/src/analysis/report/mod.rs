//! A run as files that people open: one HTML page, or a workbook.

mod assumptions;
mod book;
mod layout;
mod page;
mod schedule;
mod words;
mod workbook;

use headroom_pricing::Table;
use headroom_proto::v1 as pb;
use tonic::Status;
pub use workbook::{answer_workbook, sheet};

use crate::analysis::inputs::settings;
use crate::analysis::{Finished, text_table};

/// One message of a file.
pub(crate) const PART_BYTES: usize = 1 << 20;

/// What goes into a file of a run.
struct Contents<'a> {
    /// The run's tables that have rows, and not too many.
    stored: Vec<&'a pb::Table>,
    /// Its notices and its settings, for programs.
    about: [Table; 2],
}

fn left_out(table: &pb::Table) -> String {
    format!("the table {} has {} rows, and is left out of this file", table.id, table.row_count)
}

fn contents(finished: &Finished, max_rows: i64) -> Result<Contents<'_>, Status> {
    let run = &finished.run;
    let mut notices: Vec<_> = run
        .advisories
        .iter()
        .chain(&run.notices)
        .map(|notice| vec![if notice.warning { "warning" } else { "note" }.into(), (&notice.message).into()])
        .collect();
    let with_rows = run.tables.iter().filter(|table| table.row_count > 0);
    let (stored, too_long): (Vec<_>, Vec<_>) = with_rows.partition(|table| table.row_count <= max_rows);
    notices.extend(too_long.into_iter().map(|table| vec!["warning".into(), left_out(table).into()]));
    let about = [
        ("run", &run.name),
        ("engine_version", &run.engine_version),
        ("charging_year", &run.charging_year),
        ("scenario", &run.scenario),
    ];
    let about =
        about.into_iter().filter(|(_, value)| !value.is_empty()).map(|(name, value)| (name.to_owned(), value.clone()));
    let changes = finished.spec.changes.iter().enumerate().map(|(at, change)| {
        Ok((format!("change {}", at + 1), headroom_bridge::options::to_value(change, "change")?.to_string()))
    });
    let assumptions = about
        .chain(settings(&finished.spec)?)
        .map(Ok)
        .chain(changes)
        .map(|pair| pair.map(|(name, value)| vec![name.into(), value.into()]));
    let assumptions = text_table("assumptions", &["setting", "value"], assumptions.collect::<Result<_, Status>>()?);
    Ok(Contents { stored, about: [text_table("notices", &["level", "message"], notices), assumptions] })
}
