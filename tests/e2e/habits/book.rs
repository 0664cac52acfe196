//! Workbooks with the formats, merged cells and notes that people give them.

use headroom_formats::{Value, network_sheets};
use headroom_grid::Network;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet, XlsxError, utility};

#[derive(Clone, PartialEq)]
pub(super) enum Cell {
    Blank,
    Text(String),
    /// With its number format.
    Number(f64, &'static str),
    /// With its stored result.
    Formula(Option<f64>),
    Error,
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Blank } else { Self::Text(text.into()) }
    }
}

impl Cell {
    pub(super) fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }

    pub(super) fn number(&self) -> Option<f64> {
        if let Self::Number(number, _) = *self { Some(number) } else { None }
    }

    fn write(&self, sheet: &mut Worksheet, row: u32, column: u16) -> Result<(), XlsxError> {
        let formula = |result: String| Formula::new("=SUM(Y1:Y2)").set_result(result);
        match self {
            Self::Blank => return Ok(()),
            Self::Text(text) => sheet.write(row, column, text),
            Self::Number(number, format) => {
                sheet.write_with_format(row, column, *number, &Format::new().set_num_format(*format))
            }
            Self::Formula(result) => {
                sheet.write(row, column, formula(result.map_or(String::new(), |result| result.to_string())))
            }
            Self::Error => sheet.write(row, column, formula("#REF!".into())),
        }
        .map(drop)
    }
}

#[derive(Clone, Default)]
pub(super) struct Tab {
    pub(super) name: String,
    pub(super) headings: Vec<String>,
    pub(super) rows: Vec<Vec<Cell>>,
    /// Where the header starts. A title stands above one that is lower than the first row.
    pub(super) top: u32,
    pub(super) left: u16,
    /// Whether the units in brackets go in a row of their own.
    pub(super) has_units_row: bool,
    /// Whether a text that is the same as the one above it is merged with that.
    pub(super) merges_repeats: bool,
    pub(super) has_side_note: bool,
    pub(super) has_footnote: bool,
}

impl Tab {
    /// From CSV text with no quotes.
    pub(super) fn of(name: &str, text: &str) -> Self {
        let mut lines = text.lines().map(|line| line.split(','));
        let headings = lines.next().unwrap().map(String::from).collect();
        let cell = |text: &str| text.parse().map_or(text.into(), |number| Cell::Number(number, ""));
        Self {
            name: name.into(),
            headings,
            rows: lines.map(|line| line.map(cell).collect()).collect(),
            ..Self::default()
        }
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading == name)
    }

    pub(super) fn edit(&mut self, name: &str, mut edit: impl FnMut(&Cell) -> Cell) {
        let Some(at) = self.column(name) else { return };
        self.rows.iter_mut().for_each(|row| row[at] = edit(&row[at]));
    }

    pub(super) fn rename(&mut self, name: &str, heading: &str) {
        self.column(name).into_iter().for_each(|at| self.headings[at] = heading.into());
    }

    pub(super) fn numbers(&self, name: &str) -> Vec<f64> {
        self.rows.iter().map(|row| row[self.column(name).unwrap()].number().unwrap()).collect()
    }

    fn first_row(&self) -> u32 {
        self.top + 1 + u32::from(self.has_units_row)
    }

    pub(super) fn reference(&self, row: usize, column: usize) -> String {
        utility::row_col_to_cell(self.first_row() + row as u32, self.left + column as u16)
    }

    fn write(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let (plain, first, right) = (Format::new(), self.first_row(), self.left + self.headings.len() as u16);
        sheet.set_name(&self.name)?;
        if self.top > 0 {
            sheet.merge_range(0, self.left, 0, right, "Charging model, winter 2027", &plain)?;
        }
        for ((at, heading), column) in self.headings.iter().enumerate().zip(self.left..) {
            match heading.split_once(" (").filter(|_| self.has_units_row) {
                Some((name, unit)) => {
                    sheet.write(self.top, column, name)?.write(self.top + 1, column, unit.trim_end_matches(')'))?
                }
                None => sheet.write(self.top, column, heading)?,
            };
            let mut row = first;
            for run in self.rows.chunk_by(|a, b| self.merges_repeats && !a[at].text().is_empty() && a[at] == b[at]) {
                if run.len() > 1 {
                    sheet.merge_range(row, column, row + run.len() as u32 - 1, column, "", &plain)?;
                }
                run[0][at].write(sheet, row, column)?;
                row += run.len() as u32;
            }
        }
        let below = first + self.rows.len() as u32;
        if self.has_side_note {
            sheet.write(first, right + 1, "check with planning")?.write(below + 3, right + 2, 42)?;
        }
        if self.has_footnote {
            sheet.write(below + 1, self.left, "Source: development statement, table 3")?;
        }
        Ok(())
    }
}

pub(super) struct Book {
    pub(super) tabs: Vec<Tab>,
}

impl Book {
    pub(super) fn of(network: &Network) -> Self {
        let cell = |value: Value| match value {
            Value::Number(number) => Cell::Number(number, ""),
            Value::Text(text) => Cell::Text(text),
            _ => Cell::Blank,
        };
        let tabs = network_sheets(network).into_iter().map(|sheet| {
            let rows = sheet.rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect();
            Tab { name: sheet.name, headings: sheet.headings, rows, ..Tab::default() }
        });
        Self { tabs: tabs.collect() }
    }

    pub(super) fn xlsx(&self) -> Vec<u8> {
        let mut workbook = Workbook::new();
        workbook.add_worksheet().set_name("Read me").unwrap().write(0, 0, "Kept by the pricing team").unwrap();
        self.tabs.iter().for_each(|tab| tab.write(workbook.add_worksheet()).unwrap());
        workbook.save_to_buffer().unwrap()
    }
}
