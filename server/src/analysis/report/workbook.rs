//! A run, or an answer about runs, as an xlsx workbook.

use headroom_formats::{Sheet, Value};
use headroom_pricing::{Cell, Table};
use headroom_proto::v1 as pb;
use headroom_store::Scope;
use tonic::Status;

use super::book::{Book, presented};
use super::{assumptions, contents, schedule};
use crate::Core;
use crate::analysis::{Answer, Finished, cell_count};
use crate::protocol::names::short_name;
use crate::protocol::status::{blocking, warning};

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

/// As GB operators publish it: one row for each node's demand. It is added for people, and kept as it was released.
fn add_nodal_prices(book: &mut Book, charges: &Table) {
    let Some(local) = charges.column("charge_1_local") else { return };
    let demand = Table {
        rows: charges.rows.iter().filter(|row| row[1].text() == "demand").cloned().collect(),
        columns: charges.columns.clone(),
        name: charges.name.clone(),
        first_row: 0,
    };
    let prices = schedule::columns_of(&demand, &["bus", "charge_1_local", "charge_1_remote"]);
    let unit = if charges.columns[local].unit.contains("kVA") { "£/kVA" } else { "£/kW" };
    let headings = vec!["Node".into(), format!("Local charge 1 {unit}"), format!("Remote charge 1 {unit}")];
    let shown = presented(&prices);
    book.keep(Sheet { name: "Nodal prices".into(), headings, ..sheet(&prices) }, shown.1.decimals.clone());
    book.add(
        "Nodal charges",
        "Charge 1 of demand at each bus: for branches at its own voltage, and for all others.",
        shown,
    );
}

fn title(spec: &pb::RunSpec, tables: &[Table]) -> String {
    let has = |name: &str| tables.iter().any(|table| table.name == name);
    let kinds = [
        ("tariffs", "Tariffs"),
        ("sweep", "A sweep of charges"),
        ("sites", "Places to connect"),
        ("charges", "Use of network charges"),
        ("shares", "Shares of the network's cost"),
        ("outages", "Worst flows in outages"),
    ];
    let kind = kinds.into_iter().find(|(table, _)| has(table)).map_or("Power flows", |(_, kind)| kind);
    format!("{kind} for {}", short_name(&spec.network).split('@').next().unwrap_or_default())
}

/// A workbook of an explanation or a comparison. Each of its runs comes with what to call it, such as `Before`,
/// and with any charging year that its inputs are for.
pub fn answer_workbook(
    title: &str,
    runs: &[(&str, String, pb::Run)],
    tables: &[Table],
    notices: &[pb::Notice],
) -> Result<Vec<u8>, Status> {
    let origins: Vec<_> = runs.iter().map(|(_, year, run)| assumptions::origin(run, year)).collect();
    let facts = runs.iter().flat_map(|(role, year, run)| {
        let named = move |name: String| if role.is_empty() { name } else { format!("{role}: {}", name.to_lowercase()) };
        assumptions::facts(run, year).into_iter().map(move |(name, value)| (named(name), value))
    });
    let mut book = Book::new(title.into(), origins.join(" "), facts.collect());
    let is_new = |table: &Table| table.column("site").is_some() || table.name == "agreement";
    book.add_tables(tables, !tables.iter().any(is_new));
    book.add_warnings(runs.iter().flat_map(|(.., run)| &run.advisories).chain(notices));
    book.into_bytes()
}

impl Core {
    pub(crate) async fn workbook(
        &self,
        scope: &Scope,
        run: &Finished,
        baseline: Option<&Finished>,
    ) -> Result<Vec<u8>, Status> {
        let (contents, inputs) = (contents(run, MAX_SHEET_ROWS)?, self.tariff_tables(scope, &run.spec).await?);
        let is_wanted = |table: &&pb::Table| inputs.is_none() || schedule::TABLES.contains(&table.id.as_str());
        let stored: Vec<_> = contents.stored.into_iter().filter(is_wanted).collect();
        let cells: usize = stored.iter().copied().map(cell_count).sum();
        if cells > MAX_CELLS {
            return Err(Status::resource_exhausted(format!(
                "the run has {cells} cells, and the limit for a workbook is {MAX_CELLS}: write it to a folder as CSV, with \
                 `headroom run results {}`",
                run.number()
            )));
        }
        let mut tables = Vec::new();
        for table in stored {
            tables.push(self.known_table(run.id, &table.id).await?);
        }
        let mut compared = Answer::default();
        if let Some(baseline) = baseline {
            compared = self.compare(scope, [baseline, run], None).await?;
            compared.notices.extend(baseline.run.advisories.iter().cloned());
        }
        let too_long = run.run.tables.iter().filter(|table| table.row_count > MAX_SHEET_ROWS);
        compared.notices.extend(too_long.map(|table| warning("table_left_out", super::left_out(table))));
        let baseline = baseline.map(|baseline| ("Compared with".into(), assumptions::origin(&baseline.run, "")));
        let (Finished { run, spec, .. }, about) = (run.clone(), contents.about);

        blocking(move || {
            let own_year = inputs.as_ref().and_then(|inputs| inputs.operator.as_ref()).map_or("", |operator| operator.charging_year());
            let year = if run.charging_year.is_empty() { own_year } else { &run.charging_year };
            let title = match &inputs {
                Some(_) => format!("Schedule of charges for designated EHV sites {year}").trim_end().into(),
                None => title(&spec, &tables),
            };
            let mut book = Book::new(title, assumptions::origin(&run, year), assumptions::facts(&run, year));
            let find = |name: &str| tables.iter().find(|table| table.name == name);
            book.facts.extend(baseline.into_iter().chain(find("reconciliation").into_iter().flat_map(schedule::headlines)));
            if let Some(inputs) = &inputs {
                schedule::add_charges(&mut book, &tables, inputs, year)?;
            } else {
                find("mean_charges").or(find("charges")).into_iter().for_each(|charges| add_nodal_prices(&mut book, charges));
                book.add_tables(&tables, true);
                about.iter().for_each(|table| book.keep(sheet(table), Vec::new()));
            }
            book.add_tables(&compared.tables, false);
            book.add_warnings(run.advisories.iter().chain(&run.notices).chain(&compared.notices));
            match &inputs {
                Some(inputs) => schedule::add_workings(&mut book, &tables, inputs, &spec)?,
                None => {
                    let holds = "The method and every setting, with the defaults filled in. Money is in the currency of the network's costs, and is shown as £.";
                    book.add_text("Assumptions in words", holds, assumptions::HEADINGS, assumptions::of_spec(&spec)?);
                }
            }
            book.into_bytes()
        })
        .await
    }
}
