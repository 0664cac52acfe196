//! Results, as tables that describe themselves.

use serde::{Deserialize, Serialize};

use super::{Error, Result};

/// Which kind of value a column's cells hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ColumnKind {
    /// [`Cell::Text`].
    Text,
    /// [`Cell::Number`].
    Number,
    /// [`Cell::Decimal`].
    Decimal,
}

/// One column of a table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Column {
    /// Its heading.
    pub name: String,
    /// What it holds.
    pub kind: ColumnKind,
    /// Empty for text and for pure numbers.
    pub unit: String,
}

/// One cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cell {
    /// No value applies.
    Blank,
    /// An id or a word.
    Text(String),
    /// Always finite.
    Number(f64),
    /// An exact amount.
    Decimal(#[serde(with = "exact")] rust_decimal::Decimal),
}

mod exact {
    use rust_decimal::Decimal;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(super) fn serialize<S: Serializer>(amount: &Decimal, serializer: S) -> Result<S::Ok, S::Error> {
        Decimal::serialize(amount).serialize(serializer)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Decimal, D::Error> {
        <[u8; 16]>::deserialize(deserializer).map(Decimal::deserialize)
    }
}

impl From<rust_decimal::Decimal> for Cell {
    fn from(amount: rust_decimal::Decimal) -> Self {
        Self::Decimal(amount)
    }
}

impl Cell {
    /// The text, or nothing for any other kind of cell.
    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }

    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Decimal(amount) => rust_decimal::prelude::ToPrimitive::to_f64(amount),
            Self::Blank | Self::Text(_) => None,
        }
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        // Adding 0 turns -0 into 0.
        Self::Number(number + 0.0)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Blank } else { Self::Text(text.into()) }
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, Into::into)
    }
}

/// A table, or consecutive rows of one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// Such as `charges`.
    pub name: String,
    /// In order.
    pub columns: Vec<Column>,
    /// Where `rows` start in the whole table.
    pub first_row: usize,
    /// Each has a cell for each column.
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table of this many rows, to be filled a column at a time.
    pub(crate) fn new(name: &str, rows: usize) -> Self {
        Self { name: name.into(), columns: Vec::new(), first_row: 0, rows: vec![Vec::new(); rows] }
    }

    pub(crate) fn text<T: Into<Cell>>(self, name: &str, cell: impl Fn(usize) -> T) -> Self {
        self.with(name, ColumnKind::Text, "", cell)
    }

    pub(crate) fn number<T: Into<Cell>>(self, name: &str, unit: &str, cell: impl Fn(usize) -> T) -> Self {
        self.with(name, ColumnKind::Number, unit, cell)
    }

    /// A column of exact amounts a year.
    pub(crate) fn money<T: Into<Cell>>(self, name: &str, cell: impl Fn(usize) -> T) -> Self {
        self.with(name, ColumnKind::Decimal, "money/year", cell)
    }

    /// A column that only some methods have, and so is left out where it would be blank throughout.
    pub(crate) fn number_if_any(self, name: &str, unit: &str, cell: impl Fn(usize) -> Option<f64>) -> Self {
        if (0..self.rows.len()).any(|row| cell(row).is_some()) { self.number(name, unit, cell) } else { self }
    }

    pub(crate) fn with<T: Into<Cell>>(
        mut self,
        name: &str,
        kind: ColumnKind,
        unit: &str,
        cell: impl Fn(usize) -> T,
    ) -> Self {
        self.columns.push(Column { name: name.into(), kind, unit: unit.into() });
        self.rows.iter_mut().enumerate().for_each(|(row, cells)| cells.push(cell(row).into()));
        self
    }

    pub(super) fn without(mut self, names: &[&str]) -> Self {
        while let Some(column) = names.iter().find_map(|name| self.column(name)) {
            self.columns.remove(column);
            self.rows.iter_mut().for_each(|cells| drop(cells.remove(column)));
        }
        self
    }

    /// A table of named figures, each with its unit.
    pub(crate) fn summary(figures: &[(&str, f64, &str)]) -> Self {
        Self::new("summary", figures.len())
            .text("figure", |row| figures[row].0)
            .number("value", "", |row| figures[row].1)
            .text("unit", |row| figures[row].2)
    }

    /// The number in a row and a named column, if there is one.
    pub fn number_at(&self, row: usize, column: &str) -> Option<f64> {
        self.rows[row][self.column(column)?].number()
    }

    /// The text in a row and a named column, or nothing.
    pub(crate) fn text_at(&self, row: usize, column: &str) -> &str {
        self.column(column).map_or("", |column| self.rows[row][column].text())
    }

    /// The exact amount there, if there is one.
    pub(crate) fn amount_at(&self, row: usize, column: &str) -> Option<rust_decimal::Decimal> {
        if let Cell::Decimal(amount) = self.rows[row][self.column(column)?] { Some(amount) } else { None }
    }

    /// The columns that hold charges.
    pub fn charge_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| column.name.starts_with("charge"))
    }

    /// Where a column stands.
    pub fn column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    /// The last line of defence against a number that is not one.
    pub(crate) fn check_finite(&self) -> Result<()> {
        for row in &self.rows {
            if let Some(column) = row.iter().position(|cell| cell.number().is_some_and(|number| !number.is_finite())) {
                return Err(Error::Unfit(format!(
                    "{} of {:?} in the table {} is too large to compute: look for a branch loaded far past its \
                     rating, or use a larger growth rate",
                    self.columns[column].name,
                    row[0].text(),
                    self.name,
                )));
            }
        }
        Ok(())
    }
}
