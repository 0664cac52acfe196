//! Records from delimited text.

use std::ops::ControlFlow;

use super::Record;
use crate::Fault;

pub(super) const DELIMITERS: [u8; 4] = *b",;\t|";
const MAX_LINE_BYTES: usize = 1 << 20;

pub(super) fn check_lines(file: &str, text: &str) -> Result<(), Fault> {
    match text.split('\n').position(|line| line.len() > MAX_LINE_BYTES) {
        Some(at) => Err(Fault::new(file, at + 1, "is longer than the limit of 1 MB")),
        None => Ok(()),
    }
}

pub(super) fn visit(
    file: &str,
    text: &str,
    delimiter: u8,
    mut visit: impl FnMut(&Record) -> ControlFlow<()>,
) -> Result<(), Fault> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let mut record = Record::default();
    while reader.read_record(&mut record.cells).map_err(|error| Fault::new(file, None, error))? {
        let (start, line) = record.cells.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        // The position is from before any empty lines that were passed over.
        let raw = &text.as_bytes()[start..reader.position().byte() as usize];
        record.line = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
        // A quote that never closes swallows the rows after it.
        if record.cells.as_slice().contains('\n')
            && (raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 || raw.len() > MAX_LINE_BYTES)
        {
            return Err(Fault::new(file, record.line, "has a quote that is not closed"));
        }
        if visit(&record).is_break() {
            break;
        }
    }
    Ok(())
}
