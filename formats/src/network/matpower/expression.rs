//! Arithmetic on numbers and matrices, as MATLAB does it.

use std::borrow::Cow;

use super::Stop;
use super::lexer::Token;
use super::program::{Field, Program};
use crate::error::quoted;

const MAX_DEPTH: usize = 32;
/// Numbers made in all, which bounds both time and memory. The largest published case makes 2.9 million.
const MAX_NUMBERS: usize = 10_000_000;

/// By rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Matrix {
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) numbers: Vec<f64>,
    /// Where each row was written, if it was.
    pub(super) lines: Vec<usize>,
}

impl Matrix {
    fn new(rows: usize, columns: usize, numbers: Vec<f64>) -> Self {
        Self { rows, columns, numbers, lines: Vec::new() }
    }

    pub(super) fn scalar(&self) -> Option<f64> {
        (self.numbers.len() == 1).then(|| self.numbers[0])
    }

    pub(super) fn each_row(&self) -> impl Iterator<Item = (usize, &[f64])> {
        let lines = self.lines.iter().copied().chain(std::iter::repeat(1));
        lines.zip(self.numbers.chunks(self.columns.max(1)))
    }
}

impl From<f64> for Matrix {
    fn from(number: f64) -> Self {
        Self::new(1, 1, vec![number])
    }
}

fn function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => libm::sqrt,
        "abs" => f64::abs,
        "sin" => libm::sin,
        "cos" => libm::cos,
        "tan" => libm::tan,
        "asin" => libm::asin,
        "acos" => libm::acos,
        "atan" => libm::atan,
        _ => return None,
    })
}

impl Program<'_> {
    pub(super) fn spend(&mut self, numbers: usize) -> Result<(), Stop> {
        self.numbers = self.numbers.saturating_add(numbers);
        if self.numbers > MAX_NUMBERS {
            self.lexer.stop(format!("the case is past the limit of {MAX_NUMBERS} numbers"))
        } else {
            Ok(())
        }
    }

    /// `in_matrix` is whether a space can end it.
    pub(super) fn sum(&mut self, in_matrix: bool) -> Result<Matrix, Stop> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return self.lexer.stop(format!("brackets are nested past the limit of {MAX_DEPTH}"));
        }
        let mut value = self.product(in_matrix)?;
        while let Token::Sign(sign @ ("+" | "-")) = self.lexer.token {
            if in_matrix && self.lexer.space_before && !self.lexer.space_after() {
                break;
            }
            self.lexer.advance()?;
            let right = self.product(in_matrix)?;
            value = self.combine(value, sign, right)?;
        }
        self.depth -= 1;
        Ok(value)
    }

    fn product(&mut self, in_matrix: bool) -> Result<Matrix, Stop> {
        let mut value = self.signed(in_matrix, Self::power)?;
        while let Token::Sign(sign @ ("*" | "/" | ".*" | "./")) = self.lexer.token {
            self.lexer.advance()?;
            let right = self.signed(in_matrix, Self::power)?;
            value = self.combine(value, sign, right)?;
        }
        Ok(value)
    }

    fn signed(
        &mut self,
        in_matrix: bool,
        operand: fn(&mut Self, bool) -> Result<Matrix, Stop>,
    ) -> Result<Matrix, Stop> {
        let mut is_negative = false;
        while let Token::Sign(sign @ ("+" | "-")) = self.lexer.token {
            is_negative ^= sign == "-";
            self.lexer.advance()?;
        }
        let mut value = operand(self, in_matrix)?;
        value.numbers.iter_mut().filter(|_| is_negative).for_each(|number| *number = -*number);
        Ok(value)
    }

    fn power(&mut self, in_matrix: bool) -> Result<Matrix, Stop> {
        let mut value = self.operand(in_matrix)?;
        while let Token::Sign(sign @ ("^" | ".^")) = self.lexer.token {
            self.lexer.advance()?;
            let right = self.signed(in_matrix, Self::operand)?;
            value = self.combine(value, sign, right)?;
        }
        Ok(value)
    }

    fn combine(&mut self, left: Matrix, sign: &str, right: Matrix) -> Result<Matrix, Stop> {
        let (a, b) = (left.scalar(), right.scalar());
        let is_elementwise = match sign {
            "*" => a.is_some() || b.is_some(),
            "/" => b.is_some(),
            "^" => a.is_some() && b.is_some(),
            _ => a.is_some() || b.is_some() || (left.rows, left.columns) == (right.rows, right.columns),
        };
        if !is_elementwise {
            return self.lexer.stop(format!("`{sign}` between matrices of these shapes is not understood"));
        }
        let apply = |a: f64, b: f64| match sign.trim_start_matches('.') {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            _ => libm::pow(a, b),
        };
        let shape = if a.is_some() { &right } else { &left };
        self.spend(shape.numbers.len())?;
        let at = |at: usize| apply(a.unwrap_or_else(|| left.numbers[at]), b.unwrap_or_else(|| right.numbers[at]));
        Ok(Matrix { numbers: (0..shape.numbers.len()).map(at).collect(), lines: shape.lines.clone(), ..*shape })
    }

    fn operand(&mut self, in_matrix: bool) -> Result<Matrix, Stop> {
        self.spend(1)?;
        match self.lexer.token {
            Token::Number(number) => self.lexer.advance().map(|()| number.into()),
            Token::Sign("(") => self.bracketed(),
            Token::Sign("[") => self.matrix(),
            Token::Name(name) => self.named(name, in_matrix),
            _ => self.lexer.unexpected(),
        }
    }

    fn bracketed(&mut self) -> Result<Matrix, Stop> {
        self.lexer.expect("(")?;
        let value = self.sum(false)?;
        self.lexer.expect(")").map(|()| value)
    }

    fn named(&mut self, name: &str, in_matrix: bool) -> Result<Matrix, Stop> {
        let line = self.lexer.line;
        self.lexer.advance()?;
        let field =
            if name == self.case_name { Some(self.lexer.expect(".").and_then(|()| self.lexer.name())?) } else { None };
        let is_called = self.lexer.token == Token::Sign("(") && !(in_matrix && self.lexer.space_before);
        if let Some(function) = function(name).filter(|_| is_called && !self.variables.contains_key(name)) {
            let mut value = self.bracketed()?;
            value.numbers.iter_mut().for_each(|number| *number = function(*number));
            return Ok(value);
        }
        let unknown = || (line, format!("{} is not understood", quoted(field.unwrap_or(name))));
        let (rows, columns) = self.stored(name, field).map(|value| (value.rows, value.columns)).ok_or_else(unknown)?;
        let [rows, columns] =
            if is_called { self.indices(rows, columns)? } else { [(0..rows).collect(), (0..columns).collect()] };
        self.spend(rows.len().saturating_mul(columns.len()))?;
        let value = self.stored(name, field).ok_or_else(unknown)?;
        let numbers = rows.iter().flat_map(|row| {
            columns.iter().map(|column| value.numbers[*row * value.columns + column]).collect::<Vec<_>>()
        });
        let lines = rows.iter().filter_map(|&row| value.lines.get(row).copied()).collect();
        Ok(Matrix { lines, ..Matrix::new(rows.len(), columns.len(), numbers.collect()) })
    }

    fn stored(&self, name: &str, field: Option<&str>) -> Option<Cow<'_, Matrix>> {
        match (field.map(|field| self.case.get(field)), self.variables.get(name), name) {
            (Some(Some(Field::Numbers(value))), ..) | (None, Some(value), _) => Some(Cow::Borrowed(value)),
            (None, _, "pi") => Some(Cow::Owned(std::f64::consts::PI.into())),
            (None, _, "Inf" | "inf") => Some(Cow::Owned(f64::INFINITY.into())),
            (None, _, "NaN" | "nan") => Some(Cow::Owned(f64::NAN.into())),
            _ => None,
        }
    }

    /// `(rows, columns)` into a matrix of this size, from 0.
    pub(super) fn indices(&mut self, rows: usize, columns: usize) -> Result<[Vec<usize>; 2], Stop> {
        self.lexer.expect("(")?;
        let rows = self.index(rows)?;
        self.lexer.expect(",")?;
        let columns = self.index(columns)?;
        self.lexer.expect(")").map(|()| [rows, columns])
    }

    fn index(&mut self, size: usize) -> Result<Vec<usize>, Stop> {
        self.spend(size)?;
        if self.lexer.eat(":")? {
            return Ok((0..size).collect());
        }
        let positions = |program: &mut Self| -> Result<Vec<usize>, Stop> {
            let numbers = program.sum(false)?.numbers;
            match numbers.iter().find(|&&number| number.fract() != 0.0 || !(1.0..=size as f64).contains(&number)) {
                Some(number) => program.lexer.stop(format!("the index {number} is not from 1 to {size}")),
                None => Ok(numbers.into_iter().map(|number| number as usize - 1).collect()),
            }
        };
        let first = positions(self)?;
        if !self.lexer.eat(":")? {
            return Ok(first);
        }
        match (&first[..], &positions(self)?[..]) {
            (&[first], &[last]) => Ok((first..=last).collect()),
            _ => self.lexer.unexpected(),
        }
    }

    fn matrix(&mut self) -> Result<Matrix, Stop> {
        self.lexer.advance()?;
        let mut matrix = Matrix::default();
        let mut in_row = 0;
        loop {
            let (token, line) = (self.lexer.token, self.lexer.line);
            match token {
                Token::Sign(",") if in_row > 0 => {
                    self.lexer.advance()?;
                    if self.lexer.token == Token::Sign(",") {
                        return self.lexer.stop("a number is missing between two commas");
                    }
                }
                Token::Sign(";" | "]") | Token::LineEnd => {
                    if in_row > 0 && matrix.rows > 0 && in_row != matrix.columns {
                        return self
                            .lexer
                            .stop(format!("this row has {in_row} numbers, and those above have {}", matrix.columns));
                    } else if in_row > 0 {
                        (matrix.rows, matrix.columns) = (matrix.rows + 1, std::mem::take(&mut in_row));
                    }
                    self.lexer.advance()?;
                    if token == Token::Sign("]") {
                        return Ok(matrix);
                    }
                }
                _ => {
                    let element = self.sum(true)?.scalar();
                    matrix.numbers.push(element.ok_or((line, "a matrix inside a matrix is not understood".into()))?);
                    matrix.lines.extend((in_row == 0).then_some(line));
                    in_row += 1;
                }
            }
        }
    }
}
