//! The lines of a RAW file, as fields.

use crate::error::quoted;

const MAX_FIELDS: usize = 100;

/// Where reading stopped, and why.
pub(super) type Stop = (usize, String);

pub(super) struct Record<'a> {
    pub(super) line: usize,
    /// Each with whether it was in quotes.
    fields: Vec<(&'a str, bool)>,
    pub(super) comment: &'a str,
}

impl<'a> Record<'a> {
    /// Fields are parted by a comma or by spaces, may be quoted, and end at a `/`.
    fn new(line: usize, mut text: &'a str) -> Result<Self, Stop> {
        let mut fields = Vec::new();
        loop {
            text = text.trim_start();
            let (field, rest) = match text.chars().next() {
                None | Some('/') => return Ok(Self { line, fields, comment: text }),
                _ if fields.len() == MAX_FIELDS => return Err((line, format!("has more than {MAX_FIELDS} fields"))),
                Some(quote @ ('\'' | '"')) => {
                    split_quoted(&text[1..], quote).ok_or((line, "a quote is not closed".into()))?
                }
                _ => text.split_at(
                    text.find(|letter: char| letter.is_whitespace() || ",/".contains(letter)).unwrap_or(text.len()),
                ),
            };
            fields.push((field.trim(), text.starts_with(['\'', '"'])));
            text = rest.trim_start().strip_prefix(',').unwrap_or(rest);
        }
    }

    pub(super) fn text(&self, at: usize) -> &'a str {
        self.fields.get(at).map_or("", |(text, _)| text)
    }

    pub(super) fn is_quoted(&self, at: usize) -> bool {
        self.fields.get(at).is_some_and(|&(_, is_quoted)| is_quoted)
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

/// A text ends at its quote, unless that is doubled or is an apostrophe inside a word.
fn split_quoted(text: &str, quote: char) -> Option<(&str, &str)> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find(quote)?;
        match text[at + 1..].chars().next() {
            Some(next) if next == quote || next.is_alphabetic() => from = at + 1 + next.len_utf8(),
            _ => return Some((&text[..at], &text[at + 1..])),
        }
    }
}

#[derive(Clone)]
pub(super) struct Lines<'a> {
    lines: std::iter::Enumerate<std::str::Lines<'a>>,
    last: usize,
    /// Whether the `Q` that ends the data has been read.
    pub(super) has_ended: bool,
    /// On the line that ended the last section.
    pub(super) opening_comment: &'a str,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { lines: text.lines().enumerate(), last: 1, has_ended: false, opening_comment: "" }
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

    /// The comment on the line that ends the coming section.
    pub(super) fn closing_comment(&self) -> &'a str {
        let mut lines = self.lines.clone().map(|(_, text)| text.split_once('/').unwrap_or((text, "")));
        lines.find(|(data, _)| data.trim() == "0").filter(|_| !self.has_ended).map_or("", |(_, comment)| comment)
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
        self.opening_comment = record.comment;
        self.has_ended = !is_quoted && record.text(0).eq_ignore_ascii_case("q");
        Ok((!self.has_ended && (is_quoted || record.text(0) != "0")).then_some(record))
    }
}

/// A slash starts a comment.
fn holds_data(line: &str) -> bool {
    line.trim_start().chars().next().is_some_and(|first| first != '/')
}
