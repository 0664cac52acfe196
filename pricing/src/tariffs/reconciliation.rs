//! The table `reconciliation`: a revenue target, what the charges collect, and what is left over.

use rust_decimal::Decimal;

use crate::results::{Table, sum_of};

/// The item of the line that ends a section.
const TOTAL: &str = "total";

struct Line {
    section: &'static str,
    item: String,
    description: String,
    amount: Decimal,
}

/// Sections of amounts, each of which ends with its total.
#[derive(Default)]
pub(super) struct Reconciliation(Vec<Line>);

impl Reconciliation {
    pub(super) fn add(
        &mut self,
        section: &'static str,
        item: impl Into<String>,
        description: impl Into<String>,
        amount: Decimal,
    ) {
        self.0.push(Line { section, item: item.into(), description: description.into(), amount: sum_of([amount]) });
    }

    /// Ends a section, and gives its total.
    pub(super) fn close(&mut self, section: &'static str, description: &str) -> Decimal {
        let total = sum_of(self.0.iter().filter(|line| line.section == section).map(|line| line.amount));
        self.add(section, TOTAL, description, total);
        total
    }

    pub(super) fn table(&self) -> Table {
        Table::new("reconciliation", self.0.len())
            .text("section", |row| self.0[row].section)
            .text("item", |row| &self.0[row].item)
            .text("description", |row| &self.0[row].description)
            .money("amount", |row| self.0[row].amount)
    }
}
