//! A sheet's cells, gathered into records.

use std::collections::BTreeMap;

use calamine::Dimensions;

use super::{MAX_CELLS, MAX_TEXT_BYTES, Position, too_many_cells, unreadable};
use crate::table::Record;
use crate::table::cell::{Cell, Held, Merged};

/// A title may be merged across the whole sheet, and no table with merged cells is wider than this.
const MOST_MERGED_COLUMNS: usize = 200;

#[derive(Default)]
pub(super) struct Collector {
    pub(super) records: Vec<Record>,
    pub(super) notes: Vec<String>,
    cells: usize,
    text_bytes: usize,
}

impl Collector {
    fn spend(&mut self, cells: usize, text_bytes: usize) -> Result<(), String> {
        (self.cells, self.text_bytes) = (self.cells + cells, self.text_bytes + text_bytes);
        if self.cells > MAX_CELLS || self.text_bytes > MAX_TEXT_BYTES { Err(too_many_cells()) } else { Ok(()) }
    }

    pub(super) fn push(&mut self, (row, column): Position, (text, held): (String, Held)) -> Result<(), String> {
        if text.is_empty() {
            return Ok(());
        }
        let (line, column) = (row as usize + 1, column as usize);
        let mut record = match self.records.pop_if(|record| record.line >= line) {
            Some(record) if record.line == line && column >= record.cells.len() => record,
            Some(_) => return Err(unreadable("its cells are out of order")),
            // A row costs about as much memory as this many cells.
            None => self.spend(8, 0).map(|()| Record { line, ..Record::default() })?,
        };
        self.spend(column + 1 - record.cells.len(), text.len())?;
        record.put(column, &text, Cell { held, merged: Merged::Own });
        self.records.push(record);
        Ok(())
    }

    /// Gives each cell of a merged range the content of its first. A row that has nothing else stays empty.
    pub(super) fn merge(&mut self, ranges: &[Dimensions]) -> Result<(), String> {
        let mut covered = BTreeMap::<usize, BTreeMap<usize, (String, Cell)>>::new();
        for &Dimensions { start: (top, left), end: (bottom, right) } in ranges {
            let [first, end] = [top as usize, bottom as usize + 1]
                .map(|row| self.records.partition_point(|record| record.line <= row));
            let (anchor, left) =
                (self.records.get(first).filter(|record| record.line == top as usize + 1), left as usize);
            let has_anchor = anchor.is_some();
            let (text, held) =
                anchor.map_or_else(Default::default, |record| (record.text(left).to_owned(), record.cell(left).held));
            for place in first..end {
                for column in (left..=right as usize).take(MOST_MERGED_COLUMNS) {
                    self.spend(1, text.len())?;
                    let merged = match (column == left, has_anchor && place == first) {
                        (true, true) => Merged::Own,
                        (true, false) => Merged::Below,
                        (false, _) => Merged::Beside,
                    };
                    covered.entry(place).or_default().insert(column, (text.clone(), Cell { held, merged }));
                }
            }
        }
        for (place, mut cells) in covered {
            let old = std::mem::take(&mut self.records[place]);
            let width = cells.last_key_value().map_or(0, |(column, _)| column + 1).max(old.cells.len());
            self.spend(width - old.cells.len(), 0)?;
            self.records[place].line = old.line;
            for column in 0..width {
                let (text, cell) = cells.remove(&column).unwrap_or_else(|| (old.text(column).into(), old.cell(column)));
                self.records[place].put(column, &text, cell);
            }
        }
        Ok(())
    }
}
