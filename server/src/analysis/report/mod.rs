//! A run as files that people open: one HTML page, or a workbook.

mod layout;

use std::sync::Arc;

use headroom_formats::{Sheet, Value, write_xlsx};
use headroom_pricing::{Cell, ColumnKind, Table};
use headroom_proto::v1 as pb;
use headroom_store::Scope;
use serde_json::json;
use tonic::{Code, Status};

use crate::Core;
use crate::analysis::{Finished, settings, text_table};
use crate::protocol::status::blocking;

const EXPLAINED_BRANCHES: u32 = 10;
/// A larger table would make the page slow, or not fit a sheet.
const MAX_PAGE_ROWS: i64 = 200_000;
const MAX_SHEET_ROWS: i64 = 1_000_000;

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

fn table_json(table: &Table) -> serde_json::Value {
    let cell = |cell: &Cell| match cell {
        Cell::Blank => json!(null),
        Cell::Text(text) => json!(text),
        // Seven figures are more than the page shows, and half the size.
        Cell::Number(number) => json!(format!("{number:.6e}").parse::<f64>().ok()),
        Cell::Decimal(amount) => json!(amount.to_string()),
    };
    let columns = table
        .columns
        .iter()
        .map(|column| json!({ "name": column.name, "unit": column.unit, "isText": column.kind == ColumnKind::Text }));
    let rows = table.rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>());
    json!({ "name": table.name, "columns": columns.collect::<Vec<_>>(), "rows": rows.collect::<Vec<_>>() })
}

impl Core {
    /// The run's tables, and then its notices and its settings as two more.
    async fn all_tables(&self, finished: &Finished, max_rows: i64) -> Result<Vec<Table>, Status> {
        let (run, mut tables) = (&finished.run, Vec::new());
        let mut notices: Vec<_> = run
            .advisories
            .iter()
            .chain(&run.notices)
            .map(|notice| vec![if notice.warning { "warning" } else { "note" }.into(), (&notice.message).into()])
            .collect();
        for table in &run.tables {
            if table.row_count <= max_rows {
                tables.extend(self.table(finished.id, &table.id).await?);
            } else {
                notices.push(vec![
                    "warning".into(),
                    format!("the table {} has {} rows, and is left out of this file", table.id, table.row_count).into(),
                ]);
            }
        }
        let about = [
            ("run", &run.name),
            ("engine_version", &run.engine_version),
            ("charging_year", &run.charging_year),
            ("scenario", &run.scenario),
        ];
        let about = about
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
            .map(|(name, value)| (name.to_owned(), value.clone()));
        let changes = finished.spec.changes.iter().enumerate().map(|(at, change)| {
            Ok((format!("change {}", at + 1), headroom_bridge::options::to_value(change, "change")?.to_string()))
        });
        let assumptions = about
            .chain(settings(&finished.spec)?)
            .map(Ok)
            .chain(changes)
            .map(|pair| pair.map(|(name, value)| vec![name.into(), value.into()]));
        tables.push(text_table("notices", &["level", "message"], notices));
        tables.push(text_table("assumptions", &["setting", "value"], assumptions.collect::<Result<_, Status>>()?));
        Ok(tables)
    }

    pub(crate) async fn workbook(&self, run: &Finished) -> Result<Vec<u8>, Status> {
        let tables = self.all_tables(run, MAX_SHEET_ROWS).await?;
        blocking(move || {
            let prices = tables.iter().find(|table| table.name == "charges").and_then(nodal_prices);
            write_xlsx(&prices.into_iter().chain(tables.iter().map(sheet)).collect::<Vec<_>>())
                .map_err(|error| Status::internal(error.to_string()))
        })
        .await
    }

    pub(crate) async fn page(
        self: &Arc<Self>,
        scope: &Scope,
        run: Finished,
        baseline: Option<Finished>,
    ) -> Result<String, Status> {
        let (mut tables, (model, _)) =
            (self.all_tables(&run, MAX_PAGE_ROWS).await?, self.model(scope, &mut run.spec.clone()).await?);
        let mut doubts = Vec::new();
        if let Some(baseline) = &baseline {
            let compared;
            (compared, doubts) = self.compare(scope, [baseline, &run]).await?;
            tables.extend(compared);
        }
        let terms = match self
            .explain(scope, &run, pb::ExplainOptions { buses: Vec::new(), branch_count: Some(EXPLAINED_BRANCHES) })
            .await
        {
            Err(refusal) if refusal.code() == Code::FailedPrecondition => json!({ "absent": refusal.message() }),
            terms => table_json(&terms?),
        };
        blocking(move || {
            let network = model.network();
            let (places, ends) = layout::of(network);
            let buses = network
                .buses
                .iter()
                .zip(places)
                .map(|(bus, [x, y])| json!([bus.id, bus.kv, bus.name, x as f32, y as f32]));
            let branches = network
                .branches
                .iter()
                .zip(ends)
                .map(|(branch, [from, to])| json!([branch.id, from, to, branch.rating_mva, branch.out_of_service]));
            let data = json!({
                "run": run.run.name,
                "advisories": std::iter::once(&run).chain(&baseline).flat_map(|run| &run.run.advisories).chain(&doubts).map(|notice| &notice.message).collect::<Vec<_>>(),
                "baseline": baseline.map(|baseline| baseline.run.name),
                "buses": buses.collect::<Vec<_>>(),
                "branches": branches.collect::<Vec<_>>(),
                "tables": tables.iter().map(table_json).collect::<Vec<_>>(),
                "terms": terms,
            });
            // With no `<` in it, no text of a user's can end the script that holds it.
            let page = include_str!("page.html")
                .replace("/* style */", include_str!("page.css"))
                .replace("/* script */", include_str!("page.js"));
            Ok(page.replacen("/* data */", &data.to_string().replace('<', "\\u003c"), 1))
        })
        .await
    }
}
