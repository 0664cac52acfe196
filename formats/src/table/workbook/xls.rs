//! The number formats of an xls workbook, which calamine passes over. MS-XLS describes the records.

use std::collections::HashMap;
use std::io::{Cursor, Read, Seek};

use calamine::{Reader as _, Xls};

use super::look::Look;
use super::{Dress, MAX_CELLS, too_many_cells, unreadable};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const STYLE: u16 = 0x00e0;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;

fn word(bytes: &[u8], at: usize) -> u16 {
    bytes.get(at..at + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
}

/// Each record's type and content, up to the end of its part of the stream.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, (content, rest)) = (word(stream, 0), stream.get(4..)?.split_at_checked(word(stream, 2).into())?);
        stream = rest;
        (kind != END).then_some((kind, content))
    })
}

/// Excel 97 gave a format's code a length of two bytes and a flag for UTF-16.
fn code(content: &[u8], is_97: bool) -> Option<String> {
    let letters = content.get(if is_97 { 5 } else { 3 }..)?;
    let encoding = if is_97 && content[4] & 1 == 1 { encoding_rs::UTF_16LE } else { encoding_rs::WINDOWS_1252 };
    Some(encoding.decode_without_bom_handling(letters).0.into())
}

pub(super) fn dresses<R: Read + Seek>(xls: &mut Xls<R>, bytes: &[u8]) -> Result<Vec<Dress>, String> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes)).map_err(unreadable)?, Vec::new());
    let is_97 = file.exists("Workbook");
    let opened = file.open_stream(if is_97 { "Workbook" } else { "Book" }).map_err(unreadable)?;
    opened.take(bytes.len() as u64).read_to_end(&mut stream).map_err(unreadable)?;

    let (mut codes, mut looks, mut starts) = (HashMap::new(), Vec::new(), Vec::new());
    for (kind, content) in records(&stream) {
        match kind {
            FORMAT => drop(codes.insert(word(content, 0), code(content, is_97).unwrap_or_default())),
            STYLE => {
                let id = word(content, 2);
                let code = codes.get(&id).map(String::as_str).or(ssfmt::format_code_from_id(id.into()));
                looks.push(code.and_then(Look::of_code));
            }
            SHEET => starts.push(usize::from(word(content, 0)) | usize::from(word(content, 2)) << 16),
            _ => {}
        }
    }
    let (names, mut cells) = (xls.sheet_names(), 0);
    let dress = |(name, start): (String, usize)| {
        let mut dress = Dress { merges: xls.merge_cells_by_sheet_name(&name).unwrap_or_default(), ..Dress::default() };
        for (kind, content) in records(stream.get(start..).unwrap_or_default()) {
            let count = match kind {
                FORMULA | NUMBER | SHORT_NUMBER => 1,
                SHORT_NUMBERS => content.len().saturating_sub(6) / 6,
                _ => 0,
            };
            cells += count.max(1);
            for (place, column) in (0..count).zip(u32::from(word(content, 2))..) {
                let look = looks.get(usize::from(word(content, 4 + 6 * place))).cloned().flatten();
                dress.looks.extend(look.map(|look| ((word(content, 0).into(), column), look)));
            }
        }
        if cells > 2 * MAX_CELLS { Err(too_many_cells()) } else { Ok(dress) }
    };
    names.into_iter().zip(starts).map(dress).collect()
}
