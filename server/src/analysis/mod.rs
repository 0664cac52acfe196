//! Questions about runs that have succeeded: explaining, comparing, verifying and reporting them.

pub(crate) mod compare;
pub(crate) mod differences;
mod explain;
mod inputs;
pub(crate) mod report;
pub(crate) mod verify;
mod why;
mod years;

use headroom_pricing::{Cell, Column, ColumnKind, Table};
use headroom_proto::v1 as pb;
use headroom_store::Scope;
use tokio::sync::OwnedSemaphorePermit;
use tonic::Status;

use crate::Core;
use crate::protocol::names::Name;
use crate::runs::sources::read_by;

/// About what a question holds for each cell of its runs' results, with their networks.
const CELL_BYTES: usize = 100;
/// This also limits how many hidden runs a workspace has at once.
const LEAST_BYTES: usize = 8 << 20;

pub(crate) fn cell_count(table: &pb::Table) -> usize {
    table.row_count as usize * table.columns.len()
}

/// A run that succeeded.
#[derive(Clone)]
pub(crate) struct Finished {
    pub(crate) run: pb::Run,
    pub(crate) id: i64,
    pub(crate) spec: pb::RunSpec,
}

/// Tables, and what to bear in mind of them.
#[derive(Default)]
pub(crate) struct Answer {
    pub(crate) tables: Vec<Table>,
    pub(crate) notices: Vec<pb::Notice>,
}

impl Finished {
    pub(crate) fn has(&self, table: &str) -> bool {
        self.run.tables.iter().any(|other| other.id == table)
    }

    pub(crate) fn number(&self) -> &str {
        crate::runs::advisories::number(&self.run.name)
    }
}

impl Core {
    pub(crate) async fn finished(&self, scope: &Scope, number: i64) -> Result<Finished, Status> {
        let (run, id) = self.succeeded(scope, number).await?;
        Ok(Finished { spec: run.spec.clone().unwrap_or_default(), run, id })
    }

    /// Waits until there is memory for a question about a run and perhaps another, and holds that.
    pub(crate) async fn room_for(
        &self,
        scope: &Scope,
        run: &Finished,
        other: Option<&Finished>,
    ) -> Result<OwnedSemaphorePermit, Status> {
        let cells: usize = other.into_iter().chain([run]).flat_map(|run| &run.run.tables).map(cell_count).sum();
        self.analyses.take(scope, LEAST_BYTES + CELL_BYTES * cells).await
    }

    /// The runs whose own charges a run's tariffs are the mean of, oldest first. It may be one of them.
    async fn priced_years(&self, scope: &Scope, run: &Finished) -> Result<Vec<Finished>, Status> {
        let mut years = Vec::new();
        for name in read_by(&run.spec) {
            years.push(self.finished(scope, Name::parse("name", name)?.run()?).await?);
        }
        years.extend((run.spec.source_runs.is_empty() && !run.spec.network.is_empty()).then(|| run.clone()));
        Ok(years)
    }

    /// A table that a run is known to have.
    async fn known_table(&self, run: i64, table: &str) -> Result<Table, Status> {
        self.table(run, table).await?.ok_or_else(|| Status::aborted(format!("the table {table} was deleted meanwhile")))
    }
}

pub(crate) fn text_table(name: &str, headings: &[&str], rows: Vec<Vec<Cell>>) -> Table {
    let columns = headings
        .iter()
        .map(|&name| Column { name: name.into(), kind: ColumnKind::Text, unit: String::new() })
        .collect();
    Table { name: name.into(), columns, first_row: 0, rows }
}
