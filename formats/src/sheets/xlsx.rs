//! Sheets as an xlsx workbook.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use crate::table::undefused;
use crate::{Sheet, Value};

/// A workbook is stamped as saved on the first day of this year, until some other program saves it.
pub(crate) const STAMP_YEAR: u16 = 2000;

/// Numbers are stored as numbers, and text as text whatever it looks like. The same sheets give the same bytes.
pub fn write_xlsx(sheets: &[Sheet]) -> std::io::Result<Vec<u8>> {
    workbook(sheets).map_err(std::io::Error::other)
}

fn workbook(sheets: &[Sheet]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(STAMP_YEAR, 1, 1)?));
    // Text that is formatted as text stays text even when someone edits its cell.
    let (heading, as_text) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    for sheet in sheets {
        let tab = workbook.add_worksheet().set_name(&sheet.name)?.set_freeze_panes(1, 0)?;
        for (column, text) in (0..).zip(&sheet.headings) {
            tab.write_string_with_format(0, column, text, &heading)?
                .set_column_width(column, text.chars().count().clamp(11, 60) as f64 + 2.0)?;
        }
        for (row, values) in (1..).zip(&sheet.rows) {
            for (column, value) in (0..).zip(values) {
                match value {
                    Value::Blank => continue,
                    // The readers take off an apostrophe that guards a formula, so one that belongs to the text is doubled.
                    Value::Text(text) if undefused(text) != text => {
                        tab.write_string_with_format(row, column, format!("'{text}"), &as_text)?
                    }
                    Value::Text(text) => tab.write_string_with_format(row, column, text, &as_text)?,
                    Value::Number(number) => tab.write_number(row, column, *number)?,
                    Value::Decimal(digits) => {
                        let decimals = digits
                            .split_once('.')
                            .map_or(String::new(), |(_, fraction)| format!(".{}", "0".repeat(fraction.len())));
                        let number: f64 = digits
                            .parse()
                            .map_err(|_| XlsxError::ParameterError(format!("{digits:?} is not an amount")))?;
                        tab.write_number_with_format(
                            row,
                            column,
                            number,
                            &Format::new().set_num_format(format!("#,##0{decimals}")),
                        )?
                    }
                };
            }
        }
    }
    workbook.save_to_buffer()
}
