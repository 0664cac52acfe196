//! Tables for people, within the width of their terminal.

use headroom_pricing::{Cell, ColumnKind, Table};
use textwrap::{Options, WordSeparator, WordSplitter};
use unicode_width::UnicodeWidthStr;

use crate::output::plain;

const GAP: usize = 2;
/// Such as a bus, a side and a branch.
const MOST_KEYS: usize = 3;
const MIN_TERMINAL_WIDTH: usize = 40;
/// Text is folded down to this width before a table is cut into panels. A time fits in it.
const MIN_TEXT_WIDTH: usize = 20;
/// The largest number in a column is shown to at least this many digits.
const FEWEST_DIGITS: i32 = 2;
/// A rate with more decimals than this has not been rounded for publishing.
const MOST_EXACT_DECIMALS: u32 = 6;
/// Smaller numbers than this are what rounding leaves of 0.
const NOISE: f64 = 1e-7;

/// That of the terminal, or `COLUMNS`. A pipe has none, so programs get each row on one line.
pub(crate) fn width(terminal: Option<(terminal_size::Width, terminal_size::Height)>) -> Option<usize> {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse::<usize>().ok());
    asked
        .or(terminal.map(|(width, _)| width.0.into()))
        .filter(|&width| width > 0)
        .map(|width| width.max(MIN_TERMINAL_WIDTH))
}

pub(crate) fn output_width() -> Option<usize> {
    width(terminal_size::terminal_size_of(std::io::stdout()))
}

/// Breaks a text only at its spaces, and indents the lines after the first.
pub(crate) fn paragraph(text: &str, width: Option<usize>, indent: usize) -> String {
    let indent = " ".repeat(indent);
    let options = |width| folding(width).break_words(false).subsequent_indent(&indent);
    width.map_or(text.into(), |width| textwrap::fill(text, options(width)))
}

fn folding<'a>(width: usize) -> Options<'a> {
    Options::new(width).word_separator(WordSeparator::AsciiSpace).word_splitter(WordSplitter::NoHyphenation)
}

struct Column {
    /// A name, and perhaps a unit.
    headings: Vec<String>,
    cells: Vec<String>,
    is_number: bool,
    width: usize,
}

fn widest<'a>(texts: impl IntoIterator<Item = &'a str>) -> usize {
    texts.into_iter().map(UnicodeWidthStr::width).max().unwrap_or(0)
}

/// A heading can be folded after any `_` or `/`, unless that would leave a digit to be taken for a number.
fn parts(heading: &str) -> impl Iterator<Item = &str> {
    let ends = heading.match_indices(['_', '/', ' ']).map(|(at, _)| at + 1);
    let ends =
        ends.filter(|&end| heading[end..].starts_with(|next: char| !next.is_ascii_digit())).chain([heading.len()]);
    ends.scan(0, |start, end| Some(&heading[std::mem::replace(start, end)..end]))
}

impl Column {
    fn heading_lines(&self, row: usize) -> Vec<String> {
        let mut lines = vec![String::new()];
        for part in parts(&self.headings[row]) {
            match lines.last_mut().filter(|line| line.is_empty() || line.width() + part.width() <= self.width) {
                Some(line) => *line += part,
                None => lines.push(part.into()),
            }
        }
        lines
    }

    fn cell_lines(&self, row: usize) -> Vec<String> {
        match &self.cells[row] {
            cell if cell.width() <= self.width => vec![cell.clone()],
            cell => textwrap::wrap(cell, folding(self.width)).into_iter().map(String::from).collect(),
        }
    }

    fn least_heading_width(&self) -> usize {
        widest(self.headings.iter().flat_map(|heading| parts(heading)))
    }
}

fn span<'a>(columns: impl IntoIterator<Item = &'a Column>) -> usize {
    columns.into_iter().map(|column| column.width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// Folds headings, and then text if that is enough to fit. Numbers stay whole.
fn narrow(columns: &mut [Column], width: usize) {
    let cells_width = |column: &Column| widest(column.cells.iter().map(String::as_str));
    let whole: Vec<_> = columns.iter().map(|column| cells_width(column).max(column.least_heading_width())).collect();
    // A word is broken only if it is too long for a panel.
    let longest_word =
        |column: &Column| widest(column.cells.iter().flat_map(|cell| cell.split(' '))).min(width / 2 - GAP);
    let least: Vec<_> = columns
        .iter()
        .map(|column| if column.is_number { width } else { longest_word(column).max(column.least_heading_width()) })
        .collect();
    let capped = |cap: usize| whole.iter().zip(&least).map(move |(&whole, &least)| whole.min(cap.max(least)));
    let span_at = |cap| capped(cap).map(|width| width + GAP).sum::<usize>();
    let cap = (MIN_TEXT_WIDTH..=width).rev().find(|&cap| span_at(cap) <= width + GAP).unwrap_or(width / 2 - GAP);
    columns.iter_mut().zip(capped(cap)).for_each(|(column, width)| column.width = width);
    // Any room that is left unfolds the headings that need least.
    let mut order: Vec<_> = (0..columns.len()).collect();
    let wanted = |column: &Column| widest(column.headings.iter().map(String::as_str)).saturating_sub(column.width);
    order.sort_by_key(|&at| wanted(&columns[at]));
    for at in order {
        if span(&*columns) + wanted(&columns[at]) <= width {
            columns[at].width += wanted(&columns[at]);
        }
    }
}

/// Groups of columns that each fit. Every one starts with those that say what a row is about.
fn panels(columns: &[Column], width: usize) -> Vec<Vec<&Column>> {
    let is_key = |&count: &usize| {
        columns[..count].iter().all(|column| !column.is_number) && span(&columns[..count]) <= width / 2 - GAP
    };
    let (keys, others) = columns.split_at((1..=columns.len().min(MOST_KEYS)).rfind(is_key).unwrap_or(0));
    let mut panels = vec![Vec::from_iter(keys)];
    for column in others {
        match panels.last_mut().filter(|panel| span(panel.iter().copied().chain([column])) <= width) {
            Some(panel) => panel.push(column),
            None => panels.push(keys.iter().chain([column]).collect()),
        }
    }
    panels
}

fn draw(panel: &[&Column]) -> String {
    let row = |cells: Vec<Vec<String>>| {
        (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(move |at| {
            let padded = cells.iter().zip(panel).map(|(lines, column)| {
                let text = lines.get(at).map_or("", String::as_str);
                let padding = " ".repeat(column.width.saturating_sub(text.width()));
                if column.is_number { padding + text } else { format!("{text}{padding}") }
            });
            padded.collect::<Vec<_>>().join(&" ".repeat(GAP)).trim_end().to_owned()
        })
    };
    let (headings, rows) = panel.first().map_or((0, 0), |first| (first.headings.len(), first.cells.len()));
    let headings = (0..headings).flat_map(|at| row(panel.iter().map(|column| column.heading_lines(at)).collect()));
    let rows = (0..rows).flat_map(|at| row(panel.iter().map(|column| column.cell_lines(at)).collect()));
    headings.chain(rows).collect::<Vec<_>>().join("\n")
}

/// Columns, with numbers to the right. The first rows are headings.
pub(crate) fn aligned(rows: &[Vec<String>], headings: usize, is_number: impl Fn(usize) -> bool) -> String {
    let column = |at: usize| {
        let mut texts: Vec<_> = rows.iter().map(|row| plain(&row[at])).collect();
        let width = widest(texts.iter().map(String::as_str));
        Column { cells: texts.split_off(headings), headings: texts, is_number: is_number(at), width }
    };
    let mut columns: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(column).collect();
    let Some(width) = output_width().filter(|&width| span(&columns) > width) else {
        return draw(&Vec::from_iter(&columns));
    };
    narrow(&mut columns, width);
    panels(&columns, width).iter().map(|panel| draw(panel)).collect::<Vec<_>>().join("\n\n")
}

/// Four, or two for money and for units of a kilo, and more where all are small. Counts and whole kV need none.
fn decimals(table: &Table, column: usize) -> usize {
    let (unit, sizes) =
        (&*table.columns[column].unit, || table.rows.iter().filter_map(|row| row[column].number()).map(f64::abs));
    if ["", "kV", "money"].contains(&unit) && sizes().all(|size| size.fract() == 0.0) {
        return 0;
    }
    let usual = if unit.starts_with('k') || ["money", "money/year"].contains(&unit) { 2 } else { 4 };
    let largest = sizes().filter(|&size| size >= NOISE).reduce(f64::max);
    largest.map_or(usual, |size| usual.max(FEWEST_DIGITS - 1 - size.log10().floor() as i32)) as usize
}

/// A table of results, with a row of units.
pub(crate) fn readable(table: &Table) -> String {
    let decimals: Vec<_> = (0..table.columns.len()).map(|column| decimals(table, column)).collect();
    let show = |(cell, &decimals): (&Cell, &usize)| match cell {
        Cell::Number(number) if number.abs() >= 1e15 => format!("{number:.4e}"),
        Cell::Number(number) if number.abs() < 0.5 / 10f64.powi(decimals as i32) => format!("{:.decimals$}", 0.0),
        Cell::Number(number) => format!("{number:.decimals$}"),
        Cell::Decimal(amount) if amount.scale() > MOST_EXACT_DECIMALS => format!("{:.4}", amount.round_dp(4)),
        Cell::Decimal(amount) => amount.to_string(),
        other => other.text().into(),
    };
    let mut rows = vec![table.columns.iter().map(|column| column.name.clone()).collect()];
    if table.columns.iter().any(|column| !column.unit.is_empty()) {
        rows.push(
            table.columns.iter().map(|column| column.unit.replace("money", "").replace("/year", "/yr")).collect(),
        );
    }
    let headings = rows.len();
    rows.extend(table.rows.iter().map(|row| row.iter().zip(&decimals).map(show).collect()));
    aligned(&rows, headings, |column| table.columns[column].kind != ColumnKind::Text)
}
