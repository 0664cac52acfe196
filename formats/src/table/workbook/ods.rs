//! What the cells of an ods workbook show, and which are merged.
//!
//! An ods file can repeat a row or a cell a million times in a few bytes, and calamine makes them all. So this pass
//! comes first, and refuses one that is past the limits.

use std::io::{BufReader, Read};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::look::{Look, ends_in_utc, says_more, shown_exponent};
use super::{Dress, MAX_CELLS, MAX_TEXT_BYTES, too_many_cells, unreadable};

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.value.into())
}

fn count(tag: &BytesStart<'_>, name: &str) -> usize {
    attribute(tag, name).and_then(|count| count.parse::<u32>().ok()).map_or(1, |count| count as usize)
}

/// A cell whose text is being gathered.
struct Open {
    column: usize,
    repeats: usize,
    kind: Option<String>,
    value: Option<f64>,
    has_formula: bool,
    has_paragraph: bool,
    shown: String,
}

impl Open {
    fn look(self) -> Option<Look> {
        let Self { kind, value, has_formula, has_paragraph, shown, .. } = self;
        let is_percent = kind.as_deref() == Some("percentage");
        match (kind.as_deref(), value) {
            (_, Some(value)) if !says_more(&shown) && shown_exponent(value, &shown) == 0 => None,
            (Some("date"), _) if ends_in_utc(&shown) => Some(Look::Text(shown, false)),
            (_, Some(_)) | (Some("time"), _) => Some(Look::Text(shown, is_percent)),
            // A result that is empty text has no type either, but it has a paragraph.
            (None, _) if has_formula && !has_paragraph => Some(Look::Uncalculated),
            (Some("float" | "percentage" | "currency"), None) if has_formula => Some(Look::Uncalculated),
            _ => None,
        }
    }
}

#[derive(Default)]
struct Scan {
    dresses: Vec<Dress>,
    /// The cells in the sheets before this one, and in this one.
    earlier: usize,
    area: usize,
    width: usize,
    /// Just past the row and the cell that are being read.
    row: usize,
    column: usize,
    row_repeats: usize,
    /// Of the last cell that holds anything.
    copies: usize,
    text_bytes: usize,
    open: Option<Open>,
    is_in_comment: bool,
}

pub(super) fn dresses(content: impl Read) -> Result<Vec<Dress>, String> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let mut scan = Scan::default();
    loop {
        match reader.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Eof => return Ok(scan.dresses),
            Event::Text(text) => scan.text(&text, 1),
            Event::Start(tag) => scan.start(&tag),
            Event::End(tag) => match tag.name().as_ref() {
                "table:table-cell" | "table:covered-table-cell" => scan.close(),
                "office:annotation" => scan.is_in_comment = false,
                _ => {}
            },
            _ => {}
        }
        if scan.area.saturating_add(scan.earlier) > MAX_CELLS || scan.text_bytes > MAX_TEXT_BYTES {
            return Err(too_many_cells());
        }
        buffer.clear();
    }
}

impl Scan {
    fn text(&mut self, text: &str, times: usize) {
        self.text_bytes = self.text_bytes.saturating_add(text.len().saturating_mul(times).saturating_mul(self.copies));
        self.open.iter_mut().filter(|_| !self.is_in_comment).for_each(|open| open.shown += text);
    }

    fn start(&mut self, tag: &BytesStart<'_>) {
        match tag.name().as_ref() {
            "text:s" => self.text(" ", count(tag, "text:c")),
            "text:p" => self.open.iter_mut().for_each(|open| open.has_paragraph = true),
            "office:annotation" => self.is_in_comment = true,
            "table:table" => {
                (self.earlier, self.area, self.width, self.row) = (self.earlier + self.area, 0, 0, 0);
                (self.row_repeats, self.open) = (0, None);
                self.dresses.push(Dress::default());
            }
            "table:table-row" => {
                (self.row_repeats, self.open) = (count(tag, "table:number-rows-repeated"), None);
                (self.row, self.column) = (self.row + self.row_repeats, 0);
            }
            "table:table-cell" | "table:covered-table-cell" => self.start_cell(tag),
            _ => {}
        }
    }

    fn start_cell(&mut self, tag: &BytesStart<'_>) {
        let (column, repeats) = (self.column, count(tag, "table:number-columns-repeated"));
        self.column += repeats;
        let has_formula = attribute(tag, "table:formula").is_some();
        if !has_formula && !tag.attributes().flatten().any(|attribute| attribute.key.as_ref().starts_with("office:")) {
            return;
        }
        (self.copies, self.width) = (repeats.saturating_mul(self.row_repeats), self.width.max(self.column));
        self.area = self.width.saturating_mul(self.row);
        let value = attribute(tag, "office:value").and_then(|value| value.parse().ok());
        let kind = attribute(tag, "office:value-type");
        self.open =
            Some(Open { column, repeats, kind, value, has_formula, has_paragraph: false, shown: String::new() });
        let [rows, columns] =
            ["table:number-rows-spanned", "table:number-columns-spanned"].map(|name| count(tag, name));
        if let Some(dress) = self.dresses.last_mut().filter(|_| rows > 1 || columns > 1) {
            let start = ((self.row - self.row_repeats) as u32, column as u32);
            let last = |first: u32, span: usize| first.saturating_add(span.max(1) as u32 - 1);
            dress.merges.push(Dimensions::new(start, (last(start.0, rows), last(start.1, columns))));
        }
    }

    fn close(&mut self) {
        let (Some(open), Some(dress)) = (self.open.take(), self.dresses.last_mut()) else { return };
        let columns = open.column..open.column + open.repeats;
        let Some(look) = open.look().filter(|_| !columns.is_empty()) else { return };
        for row in self.row - self.row_repeats..self.row {
            dress.looks.extend(columns.clone().map(|column| ((row as u32, column as u32), look.clone())));
        }
    }
}
