//! Files as bytes, and bytes as text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::quoted;
use crate::{Fault, Reader};

const MEGABYTE: u64 = 1 << 20;
/// The largest file, profiles aside.
pub(crate) const MAX_FILE_BYTES: u64 = 64 * MEGABYTE;

pub(crate) fn label(path: &Path) -> String {
    path.display().to_string().escape_debug().to_string().replace("\\\\", "\\").replace("\\'", "'")
}

pub(crate) fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, Fault> {
    let fault = |cause: String| Fault::new(&label(path), None, cause);
    let too_large = || fault(format!("is larger than the limit of {} MB", max_bytes / MEGABYTE));
    let unreadable = |error: std::io::Error| fault(format!("cannot be read: {error}"));
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > max_bytes {
        return Err(too_large());
    }
    // A pipe reports no size.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(max_bytes + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > max_bytes { Err(too_large()) } else { Ok(bytes) }
}

/// A small text file, in whatever encoding it was saved.
pub fn read_text(path: &Path, max_bytes: u64) -> Result<String, crate::Error> {
    Ok(Reader::default().decode(&label(path), read_bytes(path, max_bytes)?)?)
}

impl Reader {
    /// Decodes a file, and ends each line with `\n` alone.
    pub(crate) fn decode(&mut self, file: &str, bytes: Vec<u8>) -> Result<String, Fault> {
        let strictly = |encoding: &'static Encoding, bytes: &[u8]| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
            text.map(String::from).ok_or_else(|| {
                Fault::new(file, None, format!("is not valid {}: name its encoding with --encoding", encoding.name()))
            })
        };
        let marked = Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes).map(|encoding| (encoding, 0)));
        let mut text = match (marked, &self.options.encoding) {
            (Some((encoding, mark)), _) => strictly(encoding, &bytes[mark..])?,
            (None, name) => match (String::from_utf8(bytes), name) {
                (Ok(text), _) => text,
                (Err(error), Some(name)) => {
                    let unknown = || {
                        Fault::new(file, None, format!("--encoding {} is not known: try windows-1252", quoted(name)))
                    };
                    strictly(Encoding::for_label(name.as_bytes()).ok_or_else(unknown)?, error.as_bytes())?
                }
                (Err(error), None) => {
                    self.note(file, "is not UTF-8, and was read as windows-1252; --encoding names another");
                    strictly(WINDOWS_1252, error.as_bytes())?
                }
            },
        };
        if text.contains('\0') {
            return Err(Fault::new(file, None, "is not a text file in an encoding that can be read: save it as UTF-8"));
        }
        if text.contains('\r') {
            let mut after_return = false;
            let mut bytes = text.into_bytes();
            bytes.retain_mut(|byte| {
                let is_second_half = std::mem::replace(&mut after_return, *byte == b'\r') && *byte == b'\n';
                *byte = if after_return { b'\n' } else { *byte };
                !is_second_half
            });
            text = String::from_utf8(bytes).map_err(|error| Fault::new(file, None, error))?;
        }
        // DOS programs end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\u{1a}').len());
        Ok(text)
    }
}

/// Without a byte-order mark, UTF-16 shows as a zero in every other byte of plain letters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(200)];
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > start.len() / 4 && even < odd / 4 + 1 => Some(UTF_16LE),
        (even, odd) if even > start.len() / 4 && odd < even / 4 + 1 => Some(UTF_16BE),
        _ => None,
    }
}

/// With one space between its words, and no control character.
pub(crate) fn on_one_line(text: &str) -> String {
    let words = text.split(|letter: char| letter.is_whitespace() || letter.is_control());
    Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
}
