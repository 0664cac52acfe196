//! A run as an xlsx workbook.

use headroom_bridge::wire;
use headroom_formats::{Sheet, Value, write_xlsx};
use headroom_pricing::{Cell, Table};
use tonic::Status;

use super::contents;
use crate::Core;
use crate::analysis::{Finished, cell_count};
use crate::protocol::status::blocking;

/// A larger table would not fit a sheet.
const MAX_SHEET_ROWS: i64 = 1_000_000;
/// A workbook is made whole in memory.
const MAX_CELLS: usize = 4_000_000;

/// A table of results, to write.
pub fn sheet(table: &Table) -> Sheet {
    let value = |cell: &Cell| match cell {
        Cell::Blank => Value::Blank,
        Cell::Text(text) => Value::Text(text.clone()),
        Cell::Number(number) => Value::Number(*number),
        Cell::Decimal(amount) => Value::Decimal(amount.to_string()),
    };
    Sheet {
        name: table.name.clone(),
        headings: table.columns.iter().map(|column| column.name.clone()).collect(),
        rows: table.rows.iter().map(|row| row.iter().map(value).collect()).collect(),
    }
}

/// As GB operators publish it: one row for each node's demand.
fn nodal_prices(charges: &Table) -> Option<Sheet> {
    let (local, remote) = (charges.column("charge_1_local")?, charges.column("charge_1_remote")?);
    let unit = if charges.columns[local].unit.contains("kVA") { "£/kVA" } else { "£/kW" };
    let demand = sheet(charges).rows.into_iter().filter(|row| row[1] == Value::Text("demand".into()));
    Some(Sheet {
        name: "Nodal prices".into(),
        headings: vec!["Node".into(), format!("Local charge 1 {unit}"), format!("Remote charge 1 {unit}")],
        rows: demand.map(|row| [0, local, remote].map(|at| row[at].clone()).into()).collect(),
    })
}

impl Core {
    pub(crate) async fn workbook(&self, run: &Finished) -> Result<Vec<u8>, Status> {
        let contents = contents(run, MAX_SHEET_ROWS)?;
        let cells: usize = contents.stored.iter().copied().map(cell_count).sum();
        if cells > MAX_CELLS {
            return Err(Status::resource_exhausted(format!(
                "the run has {cells} cells, and the limit for a workbook is {MAX_CELLS}: write it to a folder as CSV, with \
                 `headroom run results {}`",
                crate::runs::advisories::number(&run.run.name)
            )));
        }
        let (mut prices, mut sheets) = (None, Vec::new());
        let priced =
            if contents.stored.iter().any(|table| table.id == "mean_charges") { "mean_charges" } else { "charges" };
        for table in contents.stored {
            let (mut whole, mut row) = (None, 0);
            while let Some(part) = wire::table_in(self.next_block(run.id, &table.id, &mut row).await?) {
                extend(&mut prices, (part.name == priced).then(|| nodal_prices(&part)).flatten());
                extend(&mut whole, Some(sheet(&part)));
            }
            sheets.extend(whole);
        }
        let sheets: Vec<_> = prices.into_iter().chain(sheets).chain(contents.about.iter().map(sheet)).collect();
        blocking(move || write_xlsx(&sheets).map_err(|error| Status::internal(error.to_string()))).await
    }
}

fn extend(whole: &mut Option<Sheet>, part: Option<Sheet>) {
    match (whole, part) {
        (Some(whole), Some(part)) => whole.rows.extend(part.rows),
        (whole @ None, part) => *whole = part,
        (Some(_), None) => {}
    }
}
