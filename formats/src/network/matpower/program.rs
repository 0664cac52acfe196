//! Runs the statements of a case file. What it does not understand stops it, so nothing is skipped.

use std::collections::{BTreeMap, HashMap};

use super::Stop;
use super::expression::Matrix;
use super::lexer::{Lexer, Token};
use crate::error::quoted;

const MAX_STATEMENTS: usize = 100_000;
/// A string takes about as much memory as this many numbers.
const NUMBERS_PER_TEXT: usize = 8;

/// What MATPOWER's `idx_*` functions return, in order: each name with its value.
const INDEX_FUNCTIONS: [(&str, &str); 3] = [
    (
        "idx_bus",
        "PQ 1 PV 2 REF 3 NONE 4 BUS_I 1 BUS_TYPE 2 PD 3 QD 4 GS 5 BS 6 BUS_AREA 7 VM 8 VA 9 BASE_KV 10 ZONE 11 \
         VMAX 12 VMIN 13 LAM_P 14 LAM_Q 15 MU_VMAX 16 MU_VMIN 17",
    ),
    (
        "idx_brch",
        "F_BUS 1 T_BUS 2 BR_R 3 BR_X 4 BR_B 5 RATE_A 6 RATE_B 7 RATE_C 8 TAP 9 SHIFT 10 BR_STATUS 11 PF 14 QF 15 \
         PT 16 QT 17 MU_SF 18 MU_ST 19 ANGMIN 12 ANGMAX 13 MU_ANGMIN 20 MU_ANGMAX 21",
    ),
    (
        "idx_gen",
        "GEN_BUS 1 PG 2 QG 3 QMAX 4 QMIN 5 VG 6 MBASE 7 GEN_STATUS 8 PMAX 9 PMIN 10 MU_PMAX 22 MU_PMIN 23 \
         MU_QMAX 24 MU_QMIN 25 PC1 11 PC2 12 QC1MIN 13 QC1MAX 14 QC2MIN 15 QC2MAX 16 RAMP_AGC 17 RAMP_10 18 \
         RAMP_30 19 RAMP_Q 20 APF 21",
    ),
];

fn constants(list: &str) -> Vec<(&str, f64)> {
    let words: Vec<_> = list.split_whitespace().collect();
    words.chunks_exact(2).filter_map(|pair| Some((pair[0], pair[1].parse().ok()?))).collect()
}

pub(super) enum Field {
    Numbers(Matrix),
    /// A string, or a cell array of them.
    Text(Vec<String>),
    /// Anything else, which no power flow uses.
    Other,
}

/// The fields of `mpc`.
pub(super) type Case = BTreeMap<String, Field>;

pub(super) struct Program<'a> {
    pub(super) lexer: Lexer<'a>,
    pub(super) case_name: &'a str,
    pub(super) case: Case,
    pub(super) variables: HashMap<&'a str, Matrix>,
    pub(super) depth: usize,
    pub(super) numbers: usize,
    open_ifs: usize,
}

pub(super) fn run(text: &str) -> Result<Case, Stop> {
    let mut program = Program {
        lexer: Lexer::new(text),
        case_name: "mpc",
        case: Case::new(),
        variables: HashMap::new(),
        depth: 0,
        numbers: 0,
        open_ifs: 0,
    };
    let mut has_ended = false;
    for statement in 0..MAX_STATEMENTS {
        while matches!(program.lexer.token, Token::LineEnd | Token::Sign(";" | ",")) {
            program.lexer.advance()?;
        }
        match program.lexer.token {
            Token::End if program.open_ifs == 0 => return Ok(program.case),
            Token::Name("end" | "endfunction" | "return") if program.open_ifs == 0 => {
                has_ended = true;
                program.lexer.advance()?;
            }
            _ if has_ended => return program.lexer.unexpected(),
            Token::Name("function") if statement == 0 => program.signature()?,
            _ => program.statement()?,
        }
        if !matches!(program.lexer.token, Token::LineEnd | Token::End | Token::Sign(";" | ",")) {
            return program.lexer.unexpected();
        }
    }
    program.lexer.stop(format!("the case is past the limit of {MAX_STATEMENTS} statements"))
}

impl<'a> Program<'a> {
    fn signature(&mut self) -> Result<(), Stop> {
        self.lexer.advance()?;
        let is_bracketed = self.lexer.eat("[")?;
        self.case_name = self.lexer.name()?;
        if is_bracketed && !self.lexer.eat("]")? {
            return self.lexer.stop("only version 2 of the case format can be read: save it again with `savecase`");
        }
        self.lexer.expect("=")?;
        self.lexer.name()?;
        if self.lexer.eat("(")? { self.lexer.expect(")") } else { Ok(()) }
    }

    fn statement(&mut self) -> Result<(), Stop> {
        if self.lexer.eat("[")? {
            return self.index_names();
        }
        let start = self.lexer;
        match self.lexer.name()? {
            "if" => self.condition(),
            "end" | "endif" if self.open_ifs > 0 => {
                self.open_ifs -= 1;
                Ok(())
            }
            "define_constants" => {
                let all = INDEX_FUNCTIONS.iter().flat_map(|(_, list)| constants(list));
                self.variables.extend(all.map(|(name, value)| (name, value.into())));
                self.spend(1_000)
            }
            name if name == self.case_name => self.field(),
            name if self.lexer.eat("=")? => {
                let value = self.sum(false)?;
                self.variables.insert(name, value);
                Ok(())
            }
            _ => start.unexpected(),
        }
    }

    /// `[PQ, PV, …] = idx_bus`
    fn index_names(&mut self) -> Result<(), Stop> {
        let mut names = Vec::new();
        while !self.lexer.eat("]")? && names.len() < 100 {
            names.push(self.lexer.name()?);
            self.lexer.eat(",")?;
        }
        self.lexer.expect("=")?;
        let found = INDEX_FUNCTIONS.iter().find(|(name, _)| self.lexer.token == Token::Name(name));
        let Some(values) = found.map(|(_, list)| constants(list)).filter(|values| values.len() >= names.len()) else {
            return self.lexer.unexpected();
        };
        self.variables.extend(names.into_iter().zip(values).map(|(name, (_, value))| (name, value.into())));
        self.lexer.advance()
    }

    /// `if x`, for a plain number. MATLAB does not run the block of a false one, so neither is it run here.
    fn condition(&mut self) -> Result<(), Stop> {
        let value = self.sum(false)?.scalar().filter(|value| !value.is_nan());
        let (Some(value), Token::LineEnd | Token::Sign(";" | ",")) = (value, self.lexer.token) else {
            return self.lexer.unexpected();
        };
        if value != 0.0 {
            self.open_ifs += 1;
            return Ok(());
        }
        let mut brackets = 0;
        loop {
            self.lexer.advance()?;
            match self.lexer.token {
                Token::Sign("(" | "[" | "{") => brackets += 1,
                Token::Sign(")" | "]" | "}") => brackets -= 1,
                Token::Name("end" | "endif") if brackets == 0 => return self.lexer.advance(),
                Token::Name("if" | "else" | "elseif" | "for" | "while" | "switch" | "try") | Token::End => {
                    return self.lexer.unexpected();
                }
                _ => {}
            }
        }
    }

    /// `mpc.name = …` or `mpc.name(rows, columns) = …`
    fn field(&mut self) -> Result<(), Stop> {
        let mut path = Vec::new();
        while self.lexer.eat(".")? && path.len() < 8 {
            path.push(self.lexer.name()?);
        }
        let name = path.join(".");
        if path.is_empty() || (path.len() > 1 && self.case.contains_key(path[0])) {
            return self.lexer.unexpected();
        }
        if self.lexer.token == Token::Sign("(") {
            return self.assign_part(&name);
        }
        if self.lexer.token == Token::Sign("{") && !["bus", "gen", "branch", "baseMVA"].contains(&&*name) {
            return self.assign_cell(name);
        }
        self.lexer.expect("=")?;
        let value = self.value()?;
        self.case.insert(name, value);
        Ok(())
    }

    fn value(&mut self) -> Result<Field, Stop> {
        match self.lexer.token {
            Token::Text(text) => self.lexer.advance().map(|()| Field::Text(vec![text.replace("''", "'")])),
            // Turning a list round leaves its order.
            Token::Sign("{") => self.cell_array().and_then(|cells| self.lexer.eat("'").map(|_| cells)),
            _ => self.sum(false).map(Field::Numbers),
        }
    }

    fn assign_part(&mut self, name: &str) -> Result<(), Stop> {
        let Some(Field::Numbers(target)) = self.case.get(name) else {
            return self.lexer.stop(format!("{} is not a table that was given above", quoted(name)));
        };
        let [rows, columns] = self.indices(target.rows, target.columns)?;
        self.spend(rows.len().saturating_mul(columns.len()))?;
        self.lexer.expect("=")?;
        let value = self.sum(false)?;
        if value.scalar().is_none() && (value.rows, value.columns) != (rows.len(), columns.len()) {
            return self.lexer.stop("the two sides of this assignment have different shapes");
        }
        if let Some(Field::Numbers(target)) = self.case.get_mut(name) {
            let cells = rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)));
            for ((row, column), &number) in cells.zip(value.numbers.iter().cycle()) {
                target.numbers[row * target.columns + column] = number;
            }
        }
        Ok(())
    }

    /// `mpc.name{3} = …`
    fn assign_cell(&mut self, name: String) -> Result<(), Stop> {
        let place = self.cell_array()?;
        self.lexer.expect("=")?;
        let value = self.value()?;
        let place = if let Field::Text(place) = &place
            && let [place] = &place[..]
        {
            place.parse::<usize>().ok()
        } else {
            None
        };
        match (self.case.get_mut(&name), place, value) {
            (Some(Field::Text(texts)), Some(place), Field::Text(mut text))
                if (1..=texts.len()).contains(&place) && text.len() == 1 =>
            {
                texts[place - 1] = text.remove(0);
            }
            _ => drop(self.case.insert(name, Field::Other)),
        }
        Ok(())
    }

    /// Its texts and plain numbers, as texts, if that is all that it holds.
    fn cell_array(&mut self) -> Result<Field, Stop> {
        let (mut texts, mut is_flat, mut depth) = (Vec::new(), true, 1);
        while depth > 0 {
            self.lexer.advance()?;
            self.spend(NUMBERS_PER_TEXT)?;
            match self.lexer.token {
                Token::Text(text) => texts.push(text.replace("''", "'")),
                Token::Number(number) => texts.push(crate::format_number(number)),
                Token::Sign(";" | ",") | Token::LineEnd => {}
                Token::Sign("{") => (depth, is_flat) = (depth + 1, false),
                Token::Sign("}") => depth -= 1,
                Token::End | Token::Sign("=") => return self.lexer.unexpected(),
                _ => is_flat = false,
            }
        }
        self.lexer.advance().map(|()| if is_flat { Field::Text(texts) } else { Field::Other })
    }
}
