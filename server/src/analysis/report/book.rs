//! A workbook for people: an overview, and then sheets with titles, headings in words, units and totals.
//!
//! Programs read the workbooks of release 0.1.0 by their sheets' and columns' ids, with the header in the first row. So
//! those sheets stay as they were, and are hidden.

use headroom_formats::{Layout, Sheet, Value, write_laid_out};
use headroom_pricing::{Cell, Column, ColumnKind, Table};
use headroom_proto::v1 as pb;
use tonic::Status;

use super::{sheet, words};
use crate::protocol::names::short_name;

/// The tables that release 0.1.0 did not have. Hidden among its own, they would move those from their places.
pub(super) const UNRELEASED: [&str; 8] =
    ["audit", "mean_charges", "reconciliation", "input_groups", "causes", "charge_causes", "agreement", "unmatched"];
/// A longer table is in the workbook only once, under its ids.
const MOST_REPEATED_ROWS: usize = 100_000;
/// A smaller number is what rounding leaves of 0.
const NOISE: f64 = 1e-9;
/// A rate with more decimals than this has not been rounded for publishing.
const MOST_EXACT_DECIMALS: u32 = 6;
/// The tables whose amounts do not all add up to something.
const UNTOTALLED: [&str; 3] = ["sweep", "sites", "residual_bands"];

pub(super) fn text(text: impl Into<String>) -> Value {
    Some(text.into()).filter(|text| !text.is_empty()).map_or(Value::Blank, Value::Text)
}

/// How many decimals a column of numbers shows, unless they are exact amounts that show their own.
fn decimals(table: &Table, place: usize) -> Option<usize> {
    let (Column { name, kind, unit }, mut cells) = (&table.columns[place], table.rows.iter().map(|row| &row[place]));
    Some(match unit.as_str() {
        _ if *kind == ColumnKind::Text => return None,
        _ if *kind == ColumnKind::Decimal => {
            return cells
                .any(|cell| matches!(cell, Cell::Decimal(amount) if amount.scale() > MOST_EXACT_DECIMALS))
                .then_some(4);
        }
        _ if name == "flow_error_mva" => 9,
        "" | "kV" if name != "value" && cells.all(|cell| cell.number().is_none_or(|number| number.fract() == 0.0)) => 0,
        "money" | "kWh" => 0,
        "kW" | "kVA" | "kVAr" | "kV" | "years" => 1,
        "money/year" | "money/kVA" | "%" | "km" => 2,
        "MVA" | "MW" | "MVAr" | "degrees" => 3,
        _ => 4,
    })
}

/// An input's value without what binary fractions add to it, or a name without its workspace.
fn tidied(setting: &str) -> String {
    let number = setting
        .parse::<f64>()
        .ok()
        .filter(|_| setting.contains('.'))
        .and_then(|number| format!("{number:.12e}").parse::<f64>().ok());
    match number {
        Some(number) => number.to_string(),
        None if setting.starts_with("workspaces/") => short_name(setting),
        None => setting.into(),
    }
}

/// The headings and cells of a table, in words.
pub(super) fn presented(table: &Table) -> (Sheet, Layout) {
    let (mut shown, mut layout, units) = (sheet(table), Layout::default(), table.column("unit"));
    shown.headings = table.columns.iter().map(|column| words::heading(column, units.is_some())).collect();
    layout.decimals = (0..table.columns.len()).map(|place| decimals(table, place)).collect();
    layout.key_columns = 1;
    for (row, values) in shown.rows.iter_mut().enumerate() {
        for (column, value) in table.columns.iter().zip(values) {
            match value {
                Value::Number(number) if number.abs() < NOISE => *number = 0.0,
                Value::Text(setting)
                    if table.name == "inputs" && ["before", "after"].contains(&column.name.as_str()) =>
                {
                    *setting = tidied(setting)
                }
                Value::Text(unit) if column.name == "unit" => *unit = words::of_unit(unit),
                Value::Text(word) if word == "total" && ["item", "component"].contains(&column.name.as_str()) => {
                    layout.total_rows.push(row);
                    *word = "Total".into();
                }
                Value::Text(word) if words::OWN_WORDS.contains(&column.name.as_str()) => *word = words::of_name(word).0,
                _ => {}
            }
        }
    }
    if table.name == "summary" {
        // Each figure has a unit of its own.
        layout.decimals.clear();
        for (row, cells) in shown.rows.iter_mut().zip(&table.rows) {
            let is_money = units.is_some_and(|place| ["money", "money/year"].contains(&cells[place].text()));
            cells[1]
                .number()
                .into_iter()
                .for_each(|number| row[1] = Value::Decimal(format!("{number:.*}", if is_money { 2 } else { 6 })));
        }
    } else if layout.total_rows.is_empty() && !UNTOTALLED.contains(&table.name.as_str()) {
        add_totals(table, &mut shown, &mut layout, |column| column.unit == "money/year");
    }
    (shown, layout)
}

/// Adds a last row with the sums of some columns, if there are any such.
pub(super) fn add_totals(table: &Table, shown: &mut Sheet, layout: &mut Layout, is_summed: impl Fn(&Column) -> bool) {
    let sum = |(place, column): (usize, &Column)| {
        let sum = table.rows.iter().filter_map(|row| row[place].number()).fold(0.0, |sum, number| sum + number);
        match column.kind {
            _ if !is_summed(column) => text(if place == 0 { "Total" } else { "" }),
            ColumnKind::Decimal => Value::Decimal(format!("{:.2}", (100.0 * sum).round() / 100.0 + 0.0)),
            _ => Value::Number(sum),
        }
    };
    if table.columns.iter().any(&is_summed) && !table.rows.is_empty() {
        layout.total_rows.push(shown.rows.len());
        shown.rows.push(table.columns.iter().enumerate().map(sum).collect());
    }
}

pub(super) struct Book {
    title: String,
    /// What every sheet says that it is from.
    origin: String,
    /// The overview's first rows.
    pub(super) facts: Vec<(String, String)>,
    hidden: Vec<(Sheet, Layout)>,
    /// Each with what it holds.
    shown: Vec<(Sheet, Layout, String)>,
}

impl Book {
    pub(super) fn new(title: String, origin: String, facts: Vec<(String, String)>) -> Self {
        Self { title, origin, facts, hidden: Vec::new(), shown: Vec::new() }
    }

    pub(super) fn add(&mut self, name: &str, holds: &str, (sheet, mut layout): (Sheet, Layout)) {
        layout.title = name.into();
        layout.captions = [&self.origin, holds].into_iter().filter(|line| !line.is_empty()).map(String::from).collect();
        layout.footer.clone_from(&self.origin);
        self.shown.push((Sheet { name: name.into(), ..sheet }, layout, holds.into()));
    }

    /// A sheet whose columns are all text.
    pub(super) fn add_text<const N: usize>(
        &mut self,
        name: &str,
        holds: &str,
        headings: [&str; N],
        rows: Vec<[String; N]>,
    ) {
        let rows = rows.into_iter().map(|row| row.map(text).into()).collect();
        self.add(
            name,
            holds,
            (Sheet { headings: headings.map(String::from).into(), rows, ..Sheet::default() }, Layout::default()),
        );
    }

    pub(super) fn add_table(&mut self, table: &Table) {
        let (_, name, holds) = words::of_table(&table.name);
        let (mut sheet, mut layout) = presented(table);
        // A reconciliation's descriptions say in words what its items do.
        if let Some(place) = table.column("item") {
            sheet.headings.remove(place);
            sheet.rows.iter_mut().for_each(|row| drop(row.remove(place)));
            layout.decimals.remove(place);
        }
        self.add(&name, holds, (sheet, layout));
    }

    /// A sheet as release 0.1.0 wrote it.
    pub(super) fn keep(&mut self, sheet: Sheet, decimals: Vec<Option<usize>>) {
        let mut layout = Layout::default();
        (layout.is_hidden, layout.decimals) = (sheet.rows.len() <= MOST_REPEATED_ROWS, decimals);
        layout.footer.clone_from(&self.origin);
        if layout.is_hidden {
            self.hidden.push((sheet, layout))
        } else {
            self.shown.push((sheet, layout, "A long table, under its own ids.".into()))
        }
    }

    /// Each table for people, with the most telling first. `are_released` keeps each as it was, too.
    pub(super) fn add_tables(&mut self, tables: &[Table], are_released: bool) {
        let is_kept = |table: &&Table| are_released && !UNRELEASED.contains(&table.name.as_str());
        let mut ordered: Vec<_> =
            tables.iter().filter(|table| !is_kept(table) || table.rows.len() <= MOST_REPEATED_ROWS).collect();
        ordered.sort_by_key(|table| words::of_table(&table.name).0);
        ordered.into_iter().for_each(|table| self.add_table(table));
        for table in tables.iter().filter(is_kept) {
            self.keep(sheet(table), (0..table.columns.len()).map(|place| decimals(table, place)).collect());
        }
    }

    pub(super) fn add_warnings<'a>(&mut self, notices: impl IntoIterator<Item = &'a pb::Notice>) {
        let mut notices: Vec<_> = notices.into_iter().collect();
        notices.sort_by_key(|notice| !notice.warning);
        let row = |notice: &&pb::Notice| {
            [
                if notice.warning { "Warning" } else { "Note" }.into(),
                words::capitalised(&notice.message.replace('`', "")),
            ]
        };
        let mut rows: Vec<_> = notices.iter().map(row).collect();
        rows.extend(rows.is_empty().then(|| ["None".into(), "Nothing was skipped or assumed.".into()]));
        self.facts.push(("Warnings".into(), notices.iter().filter(|notice| notice.warning).count().to_string()));
        self.add_text(
            "Warnings",
            "What was skipped, assumed or could not be solved. A warning may make a result misleading.",
            ["Level", "Message"],
            rows,
        );
    }

    pub(super) fn into_bytes(mut self) -> Result<Vec<u8>, Status> {
        let contents = self.shown.iter().map(|(sheet, _, holds)| [sheet.name.clone(), holds.clone()]);
        let mut rows: Vec<_> = std::mem::take(&mut self.facts).into_iter().map(<[_; 2]>::from).collect();
        let heading = rows.len();
        rows.extend([["Sheet".into(), "What it holds".into()]].into_iter().chain(contents));
        let hidden = "The same tables under their own ids, for programs that read this file.";
        rows.extend((!self.hidden.is_empty()).then(|| ["Hidden sheets".into(), hidden.into()]));
        self.add_text("Overview", "", ["Item", "Detail"], rows);
        self.shown.rotate_right(1);
        (self.shown[0].1.title, self.shown[0].1.total_rows) = (self.title, vec![heading]);
        let sheets: Vec<_> =
            self.hidden.into_iter().chain(self.shown.into_iter().map(|(sheet, layout, _)| (sheet, layout))).collect();
        write_laid_out(&sheets).map_err(|error| Status::internal(error.to_string()))
    }
}
