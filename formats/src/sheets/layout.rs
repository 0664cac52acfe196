//! How a sheet of a workbook looks.

use crate::{Sheet, Value};

/// A column's width follows this many of its first rows, and its last.
const MEASURED_ROWS: usize = 5_000;
const LEAST_WIDTH: usize = 8;
/// Longer text is folded.
const MOST_WIDTH: usize = 48;
/// The same in the last column of a sheet with few.
const MOST_LAST_WIDTH: usize = 84;
const FEW_COLUMNS: usize = 6;
/// A heading is folded to about this many lines.
const HEADING_LINES: usize = 3;
/// What a spreadsheet shows of a number with no format.
const GENERAL_WIDTH: usize = 11;
const MARGIN: usize = 2;

/// What a sheet has besides its table. The default is a bare table, with its headings in the first row.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layout {
    /// It stands above the table, unless it is empty.
    pub title: String,
    /// Lines below the title.
    pub captions: Vec<String>,
    /// By column, how many decimals its numbers show. Otherwise an exact amount shows its own.
    pub decimals: Vec<Option<usize>>,
    /// The rows that are totals, in rising order.
    pub total_rows: Vec<usize>,
    /// How many columns stay in view, and are on every printed page.
    pub key_columns: usize,
    /// For each printed page.
    pub footer: String,
    /// Whether it is for programs alone.
    pub is_hidden: bool,
}

impl Layout {
    /// How many decimals a value shows in a column, unless it is text or has no format.
    pub(super) fn decimals_of(&self, column: usize, value: &Value) -> Option<usize> {
        let own = self.decimals.get(column).copied().flatten();
        match value {
            Value::Number(_) => own,
            Value::Decimal(digits) => own.or(Some(digits.split_once('.').map_or(0, |(_, fraction)| fraction.len()))),
            _ => None,
        }
    }

    fn shown_width(&self, column: usize, value: &Value) -> usize {
        let number = match value {
            Value::Blank => return 0,
            Value::Text(text) => return text.lines().map(|line| line.chars().count()).max().unwrap_or(0),
            Value::Number(number) => *number,
            Value::Decimal(digits) => digits.parse().unwrap_or(0.0),
        };
        let digits = number.abs().max(1.0).log10() as usize + 1;
        self.decimals_of(column, value).map_or(GENERAL_WIDTH, |decimals| 2 + digits + digits / 3 + decimals)
    }

    /// By column, in characters.
    pub(super) fn widths(&self, sheet: &Sheet) -> Vec<usize> {
        let width = |(column, heading): (usize, &String)| {
            let is_roomy = column + 1 == sheet.headings.len() && sheet.headings.len() <= FEW_COLUMNS;
            let most = if is_roomy { MOST_LAST_WIDTH } else { MOST_WIDTH };
            let rows = sheet.rows.iter().take(MEASURED_ROWS).chain(sheet.rows.last());
            let cells = rows.filter_map(|row| Some(self.shown_width(column, row.get(column)?)));
            let words = heading.split(' ').map(|word| word.chars().count() + 1);
            let folded = heading.chars().count().div_ceil(HEADING_LINES) + MARGIN;
            cells.chain(words).fold(folded, usize::max).clamp(LEAST_WIDTH, most) + MARGIN
        };
        sheet.headings.iter().enumerate().map(width).collect()
    }
}

/// How many lines a text takes when it is folded at its spaces.
pub(super) fn lines_of(text: &str, width: usize) -> usize {
    let fold = |line: &str| {
        let (mut lines, mut used) = (1, 0);
        for word in line.split(' ').map(|word| word.chars().count()) {
            (lines, used) = if used > 0 && used + word > width { (lines + 1, word) } else { (lines, used + word) };
            // A word that is too long is broken.
            let broken = used.saturating_sub(1) / width;
            (lines, used) = (lines + broken, used - broken * width + 1);
        }
        lines
    };
    text.lines().map(fold).sum::<usize>().max(1)
}
