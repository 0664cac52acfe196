//! The tokens of the little MATLAB that case files use.

use super::Stop;
use crate::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    /// With any doubled quote still doubled.
    Text(&'a str),
    Sign(&'a str),
    LineEnd,
    End,
}

/// A cursor on one token. It is cheap to copy, for looking ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    rest: &'a str,
    rest_line: usize,
    pub(super) token: Token<'a>,
    pub(super) line: usize,
    /// In a matrix, `1 -2` is two numbers and `1 - 2` is one.
    pub(super) space_before: bool,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, rest_line: 1, token: Token::LineEnd, line: 1, space_before: false }
    }

    pub(super) fn space_after(&self) -> bool {
        self.rest.starts_with(char::is_whitespace)
    }

    pub(super) fn stop<T>(&self, cause: impl Into<String>) -> Result<T, Stop> {
        Err((self.line, cause.into()))
    }

    pub(super) fn unexpected<T>(&self) -> Result<T, Stop> {
        let found = match self.token {
            Token::Number(number) => number.to_string(),
            Token::Name(text) | Token::Text(text) | Token::Sign(text) => quoted(text),
            Token::LineEnd => "the end of the line".into(),
            Token::End => "the end of the file".into(),
        };
        self.stop(format!("this statement is not understood, at {found}"))
    }

    /// Moves past this sign, if it is next.
    pub(super) fn eat(&mut self, sign: &str) -> Result<bool, Stop> {
        let is_next = matches!(self.token, Token::Sign(next) if next == sign);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    pub(super) fn expect(&mut self, sign: &str) -> Result<(), Stop> {
        if self.eat(sign)? { Ok(()) } else { self.unexpected() }
    }

    pub(super) fn name(&mut self) -> Result<&'a str, Stop> {
        let Token::Name(name) = self.token else { return self.unexpected() };
        self.advance()?;
        Ok(name)
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    /// Up to the line's end, which is left.
    fn take_line(&mut self) -> &'a str {
        self.take(self.rest.find('\n').unwrap_or(self.rest.len()))
    }

    fn pass_line_end(&mut self) -> bool {
        let is_there = self.rest.starts_with('\n');
        self.take(usize::from(is_there));
        self.rest_line += usize::from(is_there);
        is_there
    }

    /// Passes spaces, comments and continuations.
    fn skip(&mut self) {
        let mut at_line_start = self.token == Token::LineEnd;
        loop {
            self.rest = self.rest.trim_start_matches(|letter: char| letter.is_whitespace() && letter != '\n');
            if self.rest.starts_with("...") {
                self.take_line();
                self.pass_line_end();
            } else if self.rest.starts_with(['%', '#']) {
                let mut depth = usize::from(self.take_line()[1..].trim() == "{" && at_line_start);
                while depth > 0 && self.pass_line_end() {
                    match self.take_line().trim() {
                        "%{" | "#{" => depth += 1,
                        "%}" | "#}" => depth -= 1,
                        _ => {}
                    }
                }
            } else {
                return;
            }
            at_line_start = false;
        }
    }

    pub(super) fn advance(&mut self) -> Result<(), Stop> {
        let before = self.rest.len();
        self.skip();
        (self.space_before, self.line) = (self.rest.len() < before, self.rest_line);
        let follows_value = !self.space_before
            && matches!(self.token, Token::Name(_) | Token::Number(_) | Token::Sign(")" | "]" | "}"));
        self.token = match self.rest.as_bytes() {
            [] => Token::End,
            [b'\n', ..] => {
                self.pass_line_end();
                Token::LineEnd
            }
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number()?,
            [first, ..] if first.is_ascii_alphabetic() => {
                let end = self.rest.find(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
                Token::Name(self.take(end.unwrap_or(self.rest.len())))
            }
            [quote @ (b'\'' | b'"'), ..] if !follows_value => self.text(*quote)?,
            [b'.', b'*' | b'/' | b'^', ..] | [b'=' | b'~' | b'<' | b'>', b'=', ..] => Token::Sign(self.take(2)),
            _ => Token::Sign(self.take(self.rest.chars().next().map_or(0, char::len_utf8))),
        };
        Ok(())
    }

    fn number(&mut self) -> Result<Token<'a>, Stop> {
        let bytes = self.rest.as_bytes();
        let mut end = 0;
        loop {
            match bytes[end..] {
                [b'.', b'*' | b'/' | b'^', ..] | [b'.', b'.', b'.', ..] => break,
                [b'e' | b'E', b'+' | b'-', ..] => end += 2,
                // Letters too, so that `3i` or `1O0` is refused whole.
                [byte, ..] if byte.is_ascii_alphanumeric() || byte == b'.' => end += 1,
                _ => break,
            }
        }
        let text = self.take(end);
        text.parse().map(Token::Number).or_else(|_| self.stop(format!("{} is not a number", quoted(text))))
    }

    fn text(&mut self, quote: u8) -> Result<Token<'a>, Stop> {
        let bytes = self.rest.as_bytes();
        let mut end = 1;
        loop {
            match bytes[end..] {
                [] | [b'\n', ..] => return self.stop("a quote is not closed"),
                [first, second, ..] if first == quote && second == quote => end += 2,
                [first, ..] if first == quote => return Ok(Token::Text(&self.take(end + 1)[1..end])),
                _ => end += 1,
            }
        }
    }
}
