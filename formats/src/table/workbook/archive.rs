//! The zip archive that an xlsx or ods workbook is.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::unreadable;

const MAX_INFLATED_BYTES: u64 = 128 << 20;
/// Of a part that describes the workbook.
const MAX_PART_BYTES: u64 = 16 << 20;

/// Inflates the archive to nowhere first, since the sizes that it declares may be false.
pub(super) fn open(bytes: &[u8]) -> Result<ZipArchive<Cursor<&[u8]>>, String> {
    let too_large = || format!("inflates past the limit of {} MB: save it as CSV", MAX_INFLATED_BYTES >> 20);
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_INFLATED_BYTES.into()) {
        return Err(too_large());
    }
    let mut left = MAX_INFLATED_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(unreadable)?;
        let size = io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(unreadable)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(archive)
}

/// Whether a part holds any of these texts.
pub(super) fn mentions(bytes: &[u8], part: &str, texts: &[&str]) -> bool {
    let content = || {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
        io::read_to_string(archive.by_name(part).ok()?.take(MAX_PART_BYTES)).ok()
    };
    content().is_some_and(|content| texts.iter().any(|text| content.contains(text)))
}
