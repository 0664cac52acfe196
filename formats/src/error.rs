//! What is wrong with a file.

use std::fmt;

/// Past this many faults, reading a table stops.
pub(crate) const MAX_FAULTS: usize = 1_000;
const MOST_SHOWN: usize = 20;

/// One thing wrong with a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The file, and the sheet in a workbook.
    pub file: String,
    /// The line or row, from 1.
    pub line: Option<usize>,
    /// What is wrong, starting with the column if there is one.
    pub cause: String,
}

impl Fault {
    pub(crate) fn new(file: &str, line: impl Into<Option<usize>>, cause: impl fmt::Display) -> Self {
        Self { file: file.into(), line: line.into(), cause: cause.to_string() }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

/// Everything found wrong with some files. It displays the first few.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub Vec<Fault>);

impl Error {
    pub(crate) fn unless_empty(faults: Vec<Fault>) -> Result<(), Self> {
        if faults.is_empty() { Ok(()) } else { Err(Self(faults)) }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<_> = self.0.iter().take(MOST_SHOWN).map(Fault::to_string).collect();
        write!(f, "{}", shown.join("\n"))?;
        if self.0.len() > MOST_SHOWN {
            write!(f, "\nand {} more", self.0.len() - MOST_SHOWN)?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// A user's text, quoted and cut short for a message.
pub(crate) fn quoted(text: &str) -> String {
    let start: String = text.chars().take(60).collect();
    if start.len() < text.len() { format!("{start:?}…") } else { format!("{start:?}") }
}
