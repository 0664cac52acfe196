//! The lines of a RAW file, as fields.

use crate::error::quoted;

const MAX_FIELDS: usize = 100;

/// Where reading stopped, and why.
pub(super) type Stop = (usize, String);

pub(super) struct Record<'a> {
    pub(super) line: usize,
    fields: Vec<&'a str>,
}

impl<'a> Record<'a> {
    /// Fields are parted by a comma or by spaces, may be quoted, and end at a `/`.
    fn new(line: usize, mut text: &'a str) -> Result<Self, Stop> {
        let mut fields = Vec::new();
        loop {
            text = text.trim_start();
            let (field, rest) = match text.chars().next() {
                None | Some('/') => return Ok(Self { line, fields }),
                _ if fields.len() == MAX_FIELDS => return Err((line, format!("has more than {MAX_FIELDS} fields"))),
                Some(quote @ ('\'' | '"')) => {
                    text[1..].split_once(quote).ok_or((line, "a quote is not closed".into()))?
                }
                _ => text.split_at(
                    text.find(|letter: char| letter.is_whitespace() || ",/".contains(letter)).unwrap_or(text.len()),
                ),
            };
            fields.push(field.trim());
            text = rest.trim_start().strip_prefix(',').unwrap_or(rest);
        }
    }

    pub(super) fn text(&self, at: usize) -> &'a str {
        self.fields.get(at).copied().unwrap_or("")
    }

    /// A field that is left out has its default.
    pub(super) fn number(&self, at: usize, default: f64) -> Result<f64, Stop> {
        let text = self.text(at);
        let number = if text.is_empty() { Some(default) } else { text.replace(['d', 'D'], "e").parse().ok() };
        number
            .filter(|number| number.is_finite())
            .ok_or_else(|| (self.line, format!("field {} is {}, and must be a number", at + 1, quoted(text))))
    }

    /// Several in a row, each 0 by default.
    pub(super) fn numbers<const N: usize>(&self, from: usize) -> Result<[f64; N], Stop> {
        let mut numbers = [0.0; N];
        numbers
            .iter_mut()
            .enumerate()
            .try_for_each(|(at, number)| self.number(from + at, 0.0).map(|read| *number = read))?;
        Ok(numbers)
    }

    /// A bus's id. A minus sign only marks the metered end.
    pub(super) fn bus(&self, at: usize) -> Result<String, Stop> {
        Ok(self.number(at, f64::NAN)?.abs().to_string())
    }

    /// The id of a machine, a load or a circuit.
    pub(super) fn id(&self, at: usize) -> &'a str {
        Some(self.text(at)).filter(|id| !id.is_empty()).unwrap_or("1")
    }
}

pub(super) struct Lines<'a> {
    lines: std::iter::Enumerate<std::str::Lines<'a>>,
    last: usize,
    /// Whether the `Q` that ends the data has been read.
    pub(super) has_ended: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { lines: text.lines().enumerate(), last: 1, has_ended: false }
    }

    /// The next line that is no comment, as it is.
    pub(super) fn raw(&mut self) -> Option<&'a str> {
        let (at, text) = self.lines.find(|(_, text)| !text.trim_start().starts_with("@!"))?;
        self.last = at + 1;
        Some(text)
    }

    pub(super) fn peek(&self) -> &'a str {
        self.lines
            .clone()
            .map(|(_, text)| text.trim())
            .find(|text| holds_data(text) && !text.starts_with("@!"))
            .unwrap_or("")
    }

    /// A line that must be there.
    pub(super) fn record(&mut self) -> Result<Record<'a>, Stop> {
        loop {
            let text = self.raw().ok_or((self.last, "the file ends in the middle of its data".into()))?;
            if holds_data(text) {
                return Record::new(self.last, text);
            }
        }
    }

    /// The next record of a section, or `None` at its end.
    pub(super) fn in_section(&mut self) -> Result<Option<Record<'a>>, Stop> {
        if self.has_ended {
            return Ok(None);
        }
        let is_quoted = self.peek().starts_with(['\'', '"']);
        let record = self.record()?;
        self.has_ended = !is_quoted && record.text(0).eq_ignore_ascii_case("q");
        Ok((!self.has_ended && (is_quoted || record.text(0) != "0")).then_some(record))
    }
}

/// A slash starts a comment.
fn holds_data(line: &str) -> bool {
    line.trim_start().chars().next().is_some_and(|first| first != '/')
}
