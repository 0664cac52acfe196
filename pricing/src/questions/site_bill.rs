//! One site's bill taken apart, from its costs down to the branches behind its Charge 1.

use rust_decimal::Decimal;

use super::compare::charge_columns;
use crate::results::{Cell, ColumnKind, Order, Result, Table, apportioned, money, sum_of};

const SIDES: [&str; 2] = ["import", "export"];
const PARTS: [&str; 2] = ["charge_1_local", "charge_1_remote"];
/// What is shown of each branch, after its amounts.
const DETAILS: [&str; 9] = [
    PARTS[0],
    PARTS[1],
    "state",
    "worst_outage",
    "worst_flow_mva",
    "rating_mva",
    "years_before",
    "years_after",
    "recovery_factor",
];

/// One site's rows of a run of site tariffs, and the terms of its nodes' charges in each year of its mean.
pub struct SiteBill {
    tariffs: Table,
    parts: Table,
    workings: Table,
    nodes: Table,
    /// Each with what to call its run.
    terms: Vec<(String, Table)>,
}

/// One branch's term at one node in one year.
struct Line<'a> {
    run: &'a str,
    terms: &'a Table,
    row: usize,
    /// For each of [`SIDES`].
    gbp: [f64; 2],
}

impl SiteBill {
    /// The tables of a run that it is made from.
    pub const TABLES: [&str; 4] = ["site_tariffs", "bill_parts", "site_workings", "site_nodes"];

    /// From those tables, in that order. `None` if they have no such site.
    pub fn new(site: &str, mut tables: [Table; 4]) -> Option<Self> {
        tables.iter_mut().for_each(|table| table.rows.retain(|row| row.first().is_some_and(|key| key.text() == site)));
        let [tariffs, parts, workings, nodes] = tables;
        (!tariffs.rows.is_empty()).then_some(Self { tariffs, parts, workings, nodes, terms: Vec::new() })
    }

    /// The ids of its nodes.
    pub fn nodes(&self) -> Vec<String> {
        (0..self.nodes.rows.len()).map(|row| self.nodes.text_at(row, "node").into()).collect()
    }

    /// Gives it the table `terms` of one of the runs that its Charge 1 is the mean of.
    pub fn add_terms(&mut self, run: String, mut terms: Table) {
        let kind = terms.column("kind");
        terms.rows.retain(|row| kind.is_some_and(|kind| row[kind].text() == "demand"));
        self.terms.push((run, terms));
    }

    /// `site_tariff`, `bill_parts`, `site_workings`, `site_nodes`, and `terms` if it has any.
    pub fn tables(&self) -> Result<Vec<Table>> {
        let tables = [self.tariff(), self.parts_with_totals(), self.workings.clone(), self.nodes.clone()];
        Ok(tables.into_iter().chain(self.terms.first().map(|(_, first)| self.branches(first)).transpose()?).collect())
    }

    fn tariff(&self) -> Table {
        let charges: Vec<_> = charge_columns(&self.tariffs).collect();
        Table::new("site_tariff", charges.len())
            .text("site", |_| self.tariffs.text_at(0, "site"))
            .text("charge", |line| &charges[line].name)
            .with("rate", ColumnKind::Decimal, "", |line| self.tariffs.amount_at(0, &charges[line].name))
            .text("unit", |line| &charges[line].unit)
    }

    /// Each side's parts, and then its bill.
    fn parts_with_totals(&self) -> Table {
        let mut rows = Vec::new();
        for side in SIDES {
            let own = (0..self.parts.rows.len()).filter(|&row| self.parts.text_at(row, "side") == side);
            rows.extend(own.map(|row| self.parts.rows[row].clone()));
            let bill = self.tariffs.amount_at(0, &format!("{side}_gbp"));
            rows.push(vec![self.tariffs.rows[0][0].clone(), side.into(), "total".into(), Cell::Blank, bill.into()]);
        }
        Table { rows, ..self.parts.clone() }
    }

    fn lines(&self) -> Vec<Line<'_>> {
        let mut lines = Vec::new();
        for (place, node) in self.nodes().iter().enumerate() {
            let figure = |column: &str| self.nodes.number_at(place, column).unwrap_or(0.0);
            let rows = |terms: &Table| {
                (0..terms.rows.len()).filter(|&row| terms.text_at(row, "bus") == node).collect::<Vec<_>>()
            };
            let years = self.terms.iter().filter(|(_, terms)| !rows(terms).is_empty()).count() as f64;
            for (run, terms) in &self.terms {
                lines.extend(rows(terms).into_iter().map(|row| {
                    // A part whose mean is below 0 is not charged, and then none of its terms is.
                    let [local, remote] = PARTS
                        .map(|part| terms.number_at(row, part).filter(|_| figure(part) > 0.0).unwrap_or(0.0) / years);
                    let gbp = [
                        local * figure("local_kva") + remote * figure("remote_kva"),
                        -(local + remote) * figure("credited_kva"),
                    ];
                    Line { run, terms, row, gbp }
                }));
            }
        }
        let is_rest = |line: &Line<'_>| line.terms.text_at(line.row, "branch").is_empty();
        let size = |line: &Line<'_>| line.gbp[0].abs() + line.gbp[1].abs();
        lines.order_by(|a, b| is_rest(a).cmp(&is_rest(b)).then(size(b).total_cmp(&size(a))));
        lines
    }

    /// What the bill's own parts have for Charge 1.
    fn charge_1_gbp(&self, side: &str) -> Decimal {
        let own = (0..self.parts.rows.len()).filter(|&row| {
            self.parts.text_at(row, "side") == side && PARTS.contains(&self.parts.text_at(row, "component"))
        });
        sum_of(own.filter_map(|row| self.parts.amount_at(row, "amount")))
    }

    fn branches(&self, first: &Table) -> Result<Table> {
        let lines = self.lines();
        let cell = |line: usize, column: &str| {
            lines[line].terms.column(column).map(|column| lines[line].terms.rows[lines[line].row][column].clone())
        };
        let mut table = Table::new("terms", lines.len())
            .text("run", |line| lines[line].run)
            .text("bus", |line| cell(line, "bus"))
            .text("branch", |line| cell(line, "branch"));
        for (place, side) in SIDES.into_iter().enumerate() {
            let amounts: Vec<_> = lines.iter().map(|line| line.gbp[place]).collect();
            // The bill's two parts were rounded apart. More than that is another engine's difference, which is left to show.
            let (billed, own) = (self.charge_1_gbp(side), money(amounts.iter().sum())?);
            let amounts = apportioned(&amounts, if (billed - own).abs() <= Decimal::new(2, 2) { billed } else { own })?;
            table = table.money(&format!("{side}_amount"), |line| amounts[line]);
        }
        let details = DETAILS.iter().filter_map(|name| first.columns.iter().find(|column| column.name == *name));
        Ok(details.fold(table, |table, column| {
            table.with(&column.name, column.kind, &column.unit, |line| cell(line, &column.name))
        }))
    }
}
