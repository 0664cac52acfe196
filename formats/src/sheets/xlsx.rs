//! Sheets as an xlsx workbook.

use std::collections::HashMap;

use rust_xlsxwriter::{
    Color, DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use super::layout::lines_of;
use crate::table::undefused;
use crate::{Layout, Sheet, Value};

/// A workbook is stamped as saved on the first day of this year, until some other program saves it.
pub(crate) const STAMP_YEAR: u16 = 2000;
const INK: Color = Color::RGB(0x1C_2F4A);
const GREY: Color = Color::RGB(0x56_6173);
const RULE: Color = Color::RGB(0xD3_D8E0);
const A4: u8 = 9;
const LINE_POINTS: f64 = 15.0;
/// The tallest that a spreadsheet allows.
const MOST_ROW_POINTS: f64 = 409.0;
/// A sheet of up to this many characters across is printed upright.
const UPRIGHT_WIDTH: usize = 100;
/// More than this on one page would be too small to read.
const PAGE_WIDTH: usize = 260;
/// Captions have at least this much room, however narrow their table is.
const CAPTION_WIDTH: usize = 90;
/// That of a column which has not been given one.
const DEFAULT_WIDTH: usize = 9;
/// Frozen columns that were wider would leave no room to scroll.
const MOST_FROZEN_WIDTH: usize = 60;
/// Up to this many rows are shrunk a little, rather than run on to a second page.
const ONE_PAGE_ROWS: usize = 32;
const MOST_FOOTER_CHARS: usize = 100;

/// Numbers are stored as numbers, and text as text whatever it looks like. The same sheets give the same bytes.
pub fn write_xlsx(sheets: &[Sheet]) -> std::io::Result<Vec<u8>> {
    let bare = Layout::default();
    workbook(sheets.iter().map(|sheet| (sheet, &bare))).map_err(std::io::Error::other)
}

/// The same, with a layout for each sheet. It opens at the first that is not hidden.
pub fn write_laid_out(sheets: &[(Sheet, Layout)]) -> std::io::Result<Vec<u8>> {
    workbook(sheets.iter().map(|(sheet, layout)| (sheet, layout))).map_err(std::io::Error::other)
}

fn workbook<'a>(sheets: impl Iterator<Item = (&'a Sheet, &'a Layout)>) -> Result<Vec<u8>, XlsxError> {
    let (mut workbook, mut first) = (Workbook::new(), None);
    for (sheet, layout) in sheets {
        let tab = workbook.add_worksheet().set_name(&sheet.name)?.set_hidden(layout.is_hidden);
        if !layout.is_hidden && first.is_none() {
            first = Some(&layout.title);
            tab.set_active(true).set_first_tab(true);
        }
        let widths = layout.widths(sheet);
        let header = write_title(tab, layout, &widths)?;
        write_header(tab, sheet, &widths, header)?;
        write_rows(tab, sheet, layout, &widths, header + 1)?;
        set_up_pages(tab, layout, &widths, header, sheet.rows.len())?;
    }
    let properties = DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(STAMP_YEAR, 1, 1)?);
    workbook.set_properties(&properties.set_title(first.cloned().unwrap_or_default())).save_to_buffer()
}

/// Returns the row for the header.
fn write_title(tab: &mut Worksheet, layout: &Layout, widths: &[usize]) -> Result<u32, XlsxError> {
    if layout.title.is_empty() {
        return Ok(0);
    }
    tab.set_screen_gridlines(false).set_row_height(0, 24)?;
    tab.write_string_with_format(0, 0, &layout.title, &Format::new().set_bold().set_font_size(15).set_font_color(INK))?;
    let own: usize = widths.iter().sum();
    let added = CAPTION_WIDTH.saturating_sub(own).div_ceil(DEFAULT_WIDTH);
    // On a wide sheet they stay within what a screen shows.
    let (mut columns, mut width) = (0, 0);
    for next in widths.iter().copied().chain(std::iter::repeat_n(DEFAULT_WIDTH, added)) {
        if columns < 2 || width < CAPTION_WIDTH * 3 / 2 {
            (columns, width) = (columns + 1, width + next);
        }
    }
    let format = Format::new().set_font_color(GREY).set_text_wrap().set_align(FormatAlign::Top);
    for (row, caption) in (1..).zip(&layout.captions) {
        tab.merge_range(row, 0, row, columns.max(2) - 1, caption, &format)?;
        tab.set_row_height(row, LINE_POINTS * lines_of(caption, width) as f64)?;
    }
    let gap = layout.captions.len() as u32 + 1;
    tab.set_row_height(gap, LINE_POINTS / 2.0).map(|_| gap + 1)
}

fn write_header(tab: &mut Worksheet, sheet: &Sheet, widths: &[usize], row: u32) -> Result<(), XlsxError> {
    let format = Format::new().set_bold().set_font_color(Color::White).set_background_color(INK).set_text_wrap();
    let mut lines = 1;
    for ((column, heading), &width) in (0..).zip(&sheet.headings).zip(widths) {
        let first = sheet.rows.iter().filter_map(|row| row.get(column as usize)).find(|value| **value != Value::Blank);
        let is_text = !matches!(first, Some(Value::Number(_) | Value::Decimal(_)));
        tab.write_string_with_format(row, column, heading, &aligned(format.clone(), is_text))?;
        tab.set_column_width(column, width as f64 + 1.0)?;
        lines = lines.max(lines_of(heading, width));
    }
    tab.set_row_height(row, LINE_POINTS * lines as f64 + 3.0).map(drop)
}

/// The indent keeps text apart from a number to its left.
fn aligned(format: Format, is_text: bool) -> Format {
    let format = format.set_align(FormatAlign::Top);
    if is_text { format.set_align(FormatAlign::Left).set_indent(1) } else { format.set_align(FormatAlign::Right) }
}

/// What tells one cell's format from another's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Look {
    is_text: bool,
    is_folded: bool,
    decimals: Option<usize>,
    is_total: bool,
    is_ruled: bool,
}

impl Look {
    fn format(self) -> Format {
        let mut format = aligned(Format::new(), self.is_text);
        format = match self.decimals {
            // Text that is formatted as text stays text even when someone edits its cell. Excel cannot show a long one so.
            _ if self.is_folded => format.set_text_wrap(),
            _ if self.is_text => format.set_num_format("@"),
            Some(0) => format.set_num_format("#,##0"),
            Some(decimals) => format.set_num_format(format!("#,##0.{}", "0".repeat(decimals))),
            None => format,
        };
        match (self.is_total, self.is_ruled) {
            (true, _) => format.set_bold().set_border_top(FormatBorder::Thin).set_border_bottom(FormatBorder::Thin),
            (_, true) => format.set_border_bottom(FormatBorder::Thin).set_border_bottom_color(RULE),
            _ => format,
        }
    }
}

fn write_rows(
    tab: &mut Worksheet,
    sheet: &Sheet,
    layout: &Layout,
    widths: &[usize],
    first: u32,
) -> Result<(), XlsxError> {
    let (mut formats, is_ruled) = (HashMap::new(), !layout.title.is_empty());
    for (place, values) in sheet.rows.iter().enumerate() {
        let (row, is_total) = (first + place as u32, layout.total_rows.binary_search(&place).is_ok());
        // LibreOffice does not fit a row to its text when it opens a file.
        let lines = values
            .iter()
            .zip(widths)
            .map(|(value, &width)| if let Value::Text(text) = value { lines_of(text, width) } else { 1 });
        if let Some(lines @ 2..) = is_ruled.then(|| lines.max()).flatten() {
            tab.set_row_height(row, (LINE_POINTS * lines as f64).min(MOST_ROW_POINTS))?;
        }
        for (column, value) in values.iter().enumerate() {
            let text = if let Value::Text(text) = value { Some(text) } else { None };
            let is_long = |text: &String| {
                text.contains('\n') || widths.get(column).is_some_and(|&width| text.chars().count() > width)
            };
            let (is_text, is_folded, decimals) =
                (text.is_some(), is_ruled && text.is_some_and(is_long), layout.decimals_of(column, value));
            let look = Look { is_text, is_folded, decimals, is_total, is_ruled };
            let (format, column) = (&*formats.entry(look).or_insert_with(|| look.format()), column as u16);
            match value {
                Value::Blank if !is_ruled => continue,
                Value::Blank => tab.write_blank(row, column, format)?,
                // The readers take off an apostrophe that guards a formula, so one that belongs to the text is doubled.
                Value::Text(text) if undefused(text) != text => {
                    tab.write_string_with_format(row, column, format!("'{text}"), format)?
                }
                Value::Text(text) => tab.write_string_with_format(row, column, text, format)?,
                Value::Number(number) => tab.write_number_with_format(row, column, *number, format)?,
                Value::Decimal(digits) => {
                    let number: f64 = digits
                        .parse()
                        .map_err(|_| XlsxError::ParameterError(format!("{digits:?} is not an amount")))?;
                    tab.write_number_with_format(row, column, number, format)?
                }
            };
        }
    }
    Ok(())
}

fn set_up_pages(
    tab: &mut Worksheet,
    layout: &Layout,
    widths: &[usize],
    header: u32,
    row_count: usize,
) -> Result<(), XlsxError> {
    let (width, keys) = (widths.iter().sum::<usize>(), &widths[..layout.key_columns.min(widths.len())]);
    let frozen =
        if keys.iter().sum::<usize>() <= MOST_FROZEN_WIDTH && width > UPRIGHT_WIDTH { keys.len() as u16 } else { 0 };
    tab.set_freeze_panes(header + 1, frozen)?.set_repeat_rows(header, header)?;
    if frozen > 0 && width > PAGE_WIDTH {
        tab.set_repeat_columns(0, frozen - 1)?;
    }
    if width > UPRIGHT_WIDTH {
        tab.set_landscape();
    }
    // An ampersand starts a code there.
    let footer = layout.footer.chars().take(MOST_FOOTER_CHARS).collect::<String>().replace('&', "&&");
    tab.set_paper_size(A4)
        .set_margins(0.5, 0.5, 0.6, 0.7, 0.3, 0.3)
        .set_footer(format!("&L&8 {footer}&R&8&A, page &P of &N"));
    tab.set_print_fit_to_pages(width.div_ceil(PAGE_WIDTH).max(1) as u16, u16::from(row_count <= ONE_PAGE_ROWS));
    Ok(())
}
