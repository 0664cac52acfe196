//! A sheet of an xlsx workbook.

use std::collections::HashSet;
use std::io::{Read, Seek};

use calamine::{DataRef, Xlsx};

use super::collector::Collector;
use super::look::{self, Look};
use super::{Position, unreadable};
use crate::table::cell::reference;

/// A cell at a time, since a range would hold every empty cell between two far ones.
pub(super) fn read<R: Read + Seek>(
    xlsx: &mut Xlsx<R>,
    name: &str,
    rows: u32,
    is_stale: bool,
    sheet: &mut Collector,
) -> Result<(), String> {
    let uncalculated = uncalculated(xlsx, name, rows, is_stale, sheet)?;
    let mut cells = xlsx.worksheet_cells_reader(name).map_err(unreadable)?;
    let looks: Vec<_> =
        cells.styles().iter().map(|style| Look::of_code(&style.number_format.as_ref()?.format_code)).collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(unreadable)? {
        let at = cell.get_position();
        if at.0 >= rows {
            return Ok(());
        }
        let own = looks.get(style).and_then(Option::as_ref);
        let look = if uncalculated.contains(&at) { Some(&Look::Uncalculated) } else { own };
        sheet.push(at, look::read(&cell.get_value().clone().into(), look))?;
    }
    drop(cells);
    sheet.merge(&xlsx.merge_cells_by_sheet_name(name).map_err(unreadable)?)
}

/// The formulas with no stored result. Some libraries store 0 in its place, and mark the workbook as stale.
fn uncalculated<R: Read + Seek>(
    xlsx: &mut Xlsx<R>,
    name: &str,
    rows: u32,
    is_stale: bool,
    sheet: &mut Collector,
) -> Result<HashSet<Position>, String> {
    let mut cells = xlsx.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut empty, mut zeros, mut has_results) = (HashSet::new(), Vec::new(), false);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(unreadable)?.filter(|cell| cell.pos.0 < rows)
    {
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => drop(empty.insert(cell.pos)),
            DataRef::Float(0.0) if is_stale => zeros.push(cell.pos),
            DataRef::DateTime(time) if is_stale && time.as_f64() == 0.0 => zeros.push(cell.pos),
            _ => has_results = true,
        }
    }
    match zeros.first() {
        Some(&(row, column)) if has_results => sheet.notes.push(format!(
            "formulas whose stored result of 0 may never have been calculated: {}, first in {}. Recalculate the \
             workbook and save it",
            zeros.len(),
            reference(column as usize, row as usize + 1)
        )),
        _ => empty.extend(zeros),
    }
    Ok(empty)
}
