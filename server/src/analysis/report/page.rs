//! A run as one HTML page, which is sent as it is written.

use std::sync::Arc;

use headroom_bridge::wire;
use headroom_pricing::{Cell, ColumnKind, Table};
use headroom_proto::v1 as pb;
use headroom_store::Scope;
use serde_json::{Value, json};
use tonic::{Code, Status};

use super::{PART_BYTES, contents, layout};
use crate::Core;
use crate::analysis::Finished;
use crate::protocol::status::blocking;
use crate::protocol::streaming::Outlet;
use crate::runs::transient::Transient;

const EXPLAINED_BRANCHES: i64 = 10;
/// A larger table would make the page slow.
const MAX_ROWS: i64 = 200_000;

fn row_json(row: &[Cell]) -> Value {
    let cell = |cell: &Cell| match cell {
        Cell::Blank => json!(null),
        Cell::Text(text) => json!(text),
        // Seven figures are more than the page shows, and half the size.
        Cell::Number(number) => json!(format!("{number:.6e}").parse::<f64>().ok()),
        Cell::Decimal(amount) => json!(amount.to_string()),
    };
    row.iter().map(cell).collect()
}

/// The page's text, in parts.
struct Writer<'a> {
    out: &'a Outlet<pb::RenderReportResponse>,
    text: String,
}

impl Writer<'_> {
    /// With no `<` in it, no text of a user's can end the script that holds it.
    fn json(&mut self, value: Value) {
        self.text += &value.to_string().replace('<', "\\u003c");
    }

    /// Ends a list, each of whose items was followed by a comma.
    fn close_list(&mut self) {
        self.text.truncate(self.text.trim_end_matches(',').len());
        self.text.push(']');
    }

    async fn items(&mut self, items: impl IntoIterator<Item = Value>) -> Result<(), Status> {
        for item in items {
            if self.text.len() >= PART_BYTES {
                self.flush().await?;
            }
            self.json(item);
            self.text.push(',');
        }
        Ok(())
    }

    async fn flush(&mut self) -> Result<(), Status> {
        for part in std::mem::take(&mut self.text).as_bytes().chunks(PART_BYTES) {
            self.out.send(pb::RenderReportResponse { content: part.to_vec().into(), progress: None }).await?;
        }
        Ok(())
    }

    /// A table from its first part, and the rest if they are stored with a run.
    async fn table(&mut self, first: Table, stored: Option<(&Core, i64)>) -> Result<(), Status> {
        let column = |column: &headroom_pricing::Column| json!({ "name": column.name, "unit": column.unit, "isText": column.kind == ColumnKind::Text });
        self.text += r#"{"name":"#;
        self.json(json!(first.name));
        self.text += r#","columns":"#;
        self.json(first.columns.iter().map(column).collect());
        self.text += r#","rows":["#;
        let (mut row, mut next) = (first.rows.len() as i64, Some(first));
        while let Some(part) = next.take() {
            self.items(part.rows.into_iter().map(|row| row_json(&row))).await?;
            if let Some((core, run)) = stored {
                next = wire::table_in(core.next_block(run, &part.name, &mut row).await?);
            }
        }
        self.close_list();
        self.text.push('}');
        Ok(())
    }

    async fn stored_table(&mut self, core: &Core, run: i64, id: &str) -> Result<(), Status> {
        let first = wire::table_in(core.next_block(run, id, &mut 0).await?);
        self.table(
            first.ok_or_else(|| Status::aborted(format!("the table {id} was deleted meanwhile")))?,
            Some((core, run)),
        )
        .await
    }
}

impl Core {
    /// A run with as many terms of every charge as a page can hold, or why there is none.
    async fn terms_for_page(
        self: &Arc<Self>,
        scope: &Scope,
        run: &Finished,
        out: &Outlet<pb::RenderReportResponse>,
    ) -> Result<Result<Transient, String>, Status> {
        let charges = run.run.tables.iter().find(|table| table.id == "charges").map_or(0, |table| table.row_count);
        // Each charge also has a row for all other branches.
        let branch_count = EXPLAINED_BRANCHES.min(MAX_ROWS / charges.max(1) - 1);
        if branch_count < 1 {
            return Ok(Err(
                "the run has too many charges for a page to hold them all, so use `headroom explain`".into()
            ));
        }
        let options = pb::ExplainOptions { branch_count: Some(branch_count as u32), ..Default::default() };
        match self.explain(scope, run, options, &out.gauge).await {
            Err(refusal) if refusal.code() == Code::FailedPrecondition => Ok(Err(refusal.message().into())),
            terms => terms.map(Ok),
        }
    }

    pub(crate) async fn page(
        self: &Arc<Self>,
        scope: &Scope,
        run: Finished,
        baseline: Option<Finished>,
        out: &Outlet<pb::RenderReportResponse>,
    ) -> Result<(), Status> {
        let _room = self.room_for(scope, &run, baseline.as_ref()).await?;
        let (contents, terms) = (contents(&run, MAX_ROWS)?, self.terms_for_page(scope, &run, out).await?);
        let (mut tables, mut doubts) = (Vec::from(contents.about), Vec::new());
        if let Some(baseline) = &baseline {
            let compared = self.compare(scope, [baseline, &run], None).await?;
            tables.extend(compared.tables);
            doubts = compared.notices;
        }
        let model =
            if run.spec.network.is_empty() { None } else { Some(self.model(scope, &mut run.spec.clone()).await?.0) };
        let (laid_out, none) = (model.clone(), Default::default());
        let (places, ends) =
            blocking(move || Ok(laid_out.map(|model| layout::of(model.network())).unwrap_or_default())).await?;
        let network = model.as_ref().map_or(&none, |model| model.network());

        let page = include_str!("page.html").replace("/* style */", include_str!("page.css"));
        let page = page.replace("/* script */", include_str!("page.js"));
        let (head, tail) =
            page.split_once("/* data */").ok_or_else(|| Status::internal("the page has no place for data"))?;
        let mut page = Writer { out, text: format!(r#"{head}{{"run":"#) };
        page.json(json!(run.run.name));
        page.text += r#","advisories":"#;
        let advisories = std::iter::once(&run).chain(&baseline).flat_map(|run| &run.run.advisories).chain(&doubts);
        page.json(advisories.map(|notice| notice.message.as_str()).collect());
        page.text += r#","baseline":"#;
        page.json(json!(baseline.as_ref().map(|baseline| &baseline.run.name)));
        page.text += r#","buses":["#;
        let bus = |at: usize| {
            let (bus, [x, y]) = (&network.buses[at], places[at]);
            json!([bus.id, bus.kv, bus.name, x as f32, y as f32])
        };
        page.items((0..places.len()).map(bus)).await?;
        page.close_list();
        page.text += r#","branches":["#;
        let branch = |at: usize| {
            let (branch, [from, to]) = (&network.branches[at], ends[at]);
            json!([branch.id, from, to, branch.rating_mva, branch.out_of_service])
        };
        page.items((0..ends.len()).map(branch)).await?;
        page.close_list();
        page.text += r#","tables":["#;
        for table in contents.stored {
            page.stored_table(self, run.id, &table.id).await?;
            page.text.push(',');
        }
        for table in tables {
            page.table(table, None).await?;
            page.text.push(',');
        }
        page.close_list();
        page.text += r#","terms":"#;
        match terms {
            Ok(terms) => page.stored_table(self, terms.id, "terms").await?,
            Err(absent) => page.json(json!({ "absent": absent })),
        }
        page.text.extend(["}", tail]);
        page.flush().await
    }
}
