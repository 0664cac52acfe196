//! A case in MATLAB's binary format, level 5, which `save` writes up to `-v7`.
//!
//! matrw decodes the tables. It sets no limits, and gives up on a whole file for one field that it does not know. So
//! the case's fields are found here, and it is given only those that a power flow needs.

use std::borrow::Cow;
use std::io::Read;

use matrw::{MatVariable, MatlabType};

use super::READ;
use super::expression::Matrix;
use super::program::{Case, Field};
use crate::error::quoted;

const HEADER_BYTES: usize = 128;
const HEADER_START: &str = "MATLAB 5.0 MAT-file, ";
/// Level 5, with the low byte first.
const HEADER_END: &[u8] = b"\x00\x01IM";
const MAX_INFLATED_BYTES: usize = 256 << 20;
const MAX_FIELDS: usize = 1_000;
const DAMAGED: &str = "is a MATLAB file that is damaged or cut short";

// Types of element.
const INT8: usize = 1;
const INT32: usize = 5;
const UINT32: usize = 6;
const MATRIX: usize = 14;
const COMPRESSED: usize = 15;
/// Each type of number, with its size.
const NUMBER_BYTES: [(usize, usize); 10] =
    [(1, 1), (2, 1), (3, 2), (4, 2), (5, 4), (6, 4), (7, 4), (9, 8), (12, 8), (13, 8)];
const WIDE_TEXT: [usize; 2] = [4, 17];

// Classes of array.
const CELLS: u8 = 1;
const STRUCT: u8 = 2;
const TEXT: u8 = 4;
const DOUBLES: usize = 6;
const NUMBERS: std::ops::RangeInclusive<u8> = 6..=15;

fn word(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// Takes the next element off some bytes, and gives its type and its content.
fn take<'a>(bytes: &mut &'a [u8]) -> Option<(usize, &'a [u8])> {
    let (kind, start, size) = match word(bytes, 0)? {
        short if short >> 16 != 0 => (short & 0xffff, 4, short >> 16),
        kind => (kind, 8, word(bytes, 4)?),
    };
    let content = bytes.get(start..)?.get(..size)?;
    let end = if kind == COMPRESSED { start + size } else { (start + size).next_multiple_of(8) };
    *bytes = bytes.get(end..).unwrap_or_default();
    Some((kind, content))
}

#[derive(Clone, Default)]
struct Array<'a> {
    class: u8,
    rows: usize,
    columns: usize,
    name: Cow<'a, str>,
    /// The elements after its name.
    content: &'a [u8],
}

impl<'a> Array<'a> {
    /// One that is not a plain array, such as an object, has no class.
    fn of(mut content: &'a [u8]) -> Self {
        let mut head = || {
            let [flags, sizes, name] = [take(&mut content)?.1, take(&mut content)?.1, take(&mut content)?.1];
            let (rows, columns) = (word(sizes, 0)?, word(sizes, 4).filter(|_| sizes.len() == 8)?);
            Some(Self { class: *flags.first()?, rows, columns, name: String::from_utf8_lossy(name), content })
        };
        head().unwrap_or_default()
    }

    fn is_empty(&self) -> bool {
        self.class != 0 && self.rows * self.columns == 0
    }

    /// Those of a single struct.
    fn fields(&self) -> Option<Vec<Self>> {
        let mut rest = (self.class == STRUCT && self.rows * self.columns == 1).then_some(self.content)?;
        let length = word(take(&mut rest)?.1, 0).filter(|&length| length > 0)?;
        let (_, names) = take(&mut rest)?;
        let field = |name: &'a [u8]| {
            let name = String::from_utf8_lossy(name.split(|&byte| byte == 0).next()?);
            Some(Self { name, ..Self::of(take(&mut rest)?.1) })
        };
        names.chunks(length).take(MAX_FIELDS).map(field).collect()
    }

    fn text(&self) -> Option<String> {
        let (kind, letters) = take(&mut { self.content }).filter(|_| self.class == TEXT && self.rows <= 1)?;
        let encoding = if WIDE_TEXT.contains(&kind) { encoding_rs::UTF_16LE } else { encoding_rs::UTF_8 };
        Some(encoding.decode_without_bom_handling(letters).0.into())
    }

    fn texts(&self) -> Option<Vec<String>> {
        let mut rest = Some(self.content).filter(|_| self.rows * self.columns <= headroom_grid::MAX_BUSES)?;
        let text = |_| {
            let cell = Self::of(take(&mut rest)?.1);
            cell.text().or_else(|| Some(cell.matrix()?.scalar().map_or(String::new(), crate::format_number)))
        };
        (0..self.rows * self.columns).map(text).collect()
    }

    fn matrix(&self) -> Option<Matrix> {
        let Self { rows, columns, .. } = *self;
        if self.is_empty() {
            return Some(Matrix::default());
        }
        let (kind, data) = take(&mut { self.content }).filter(|_| NUMBERS.contains(&self.class))?;
        NUMBER_BYTES
            .iter()
            .find(|&&(known, size)| known == kind && Some(data.len()) == (rows * columns).checked_mul(size))?;
        // Whatever its own head says, it goes on as a nameless array of doubles, so that no damage there reaches matrw.
        let size = data.len().next_multiple_of(8);
        let head = [MATRIX, 48 + size, UINT32, 8, DOUBLES, 0, INT32, 8, rows, columns, INT8, 0, kind, data.len()];
        let mut file = format!("{HEADER_START:\0<HEADER_BYTES$}").into_bytes();
        file[HEADER_BYTES - HEADER_END.len()..].copy_from_slice(HEADER_END);
        file.extend(head.into_iter().flat_map(|word| (word as u32).to_le_bytes()));
        file.extend(data.iter().chain(&[0; 8]).take(size));
        let file = matrw::load_matfile_from_u8(&file).ok()?;
        let (_, MatVariable::NumericArray(array)) = file.iter().next()? else { return None };
        let MatlabType::F64(by_columns) = &array.value else { return None };
        let numbers = (0..rows * columns).map(|at| by_columns.get(at % columns * rows + at / columns).copied());
        Some(Matrix { rows, columns, numbers: numbers.collect::<Option<_>>()?, lines: (1..=rows).collect() })
    }

    fn field(&self) -> Option<Field> {
        match self.class {
            _ if !READ.contains(&&*self.name) => None,
            CELLS => self.texts().map(Field::Text),
            TEXT => self.text().map(|text| Field::Text(vec![text])),
            _ => self.matrix().map(Field::Numbers),
        }
    }
}

/// The content of each of the file's variables.
fn variables(bytes: &[u8]) -> Result<Vec<Vec<u8>>, String> {
    let (header, mut rest) = bytes.split_at_checked(HEADER_BYTES).unwrap_or_default();
    if !header.ends_with(HEADER_END) {
        let version = if header.ends_with(b"\x00\x02IM") { "version 7.3" } else { "a version" };
        return Err(format!(
            "is in {version} of MATLAB's format that cannot be read: save it with `save -v7`, or as a .m case"
        ));
    }
    let (mut variables, mut room) = (Vec::new(), MAX_INFLATED_BYTES);
    while !rest.is_empty() {
        let variable = match take(&mut rest).ok_or(DAMAGED)? {
            (COMPRESSED, content) => {
                let (mut plain, inflater) = (Vec::new(), flate2::read::ZlibDecoder::new(content));
                inflater.take(room as u64 + 1).read_to_end(&mut plain).map_err(|_| DAMAGED)?;
                room = room.saturating_sub(plain.len());
                // Less its type and its size.
                plain.split_off(8.min(plain.len()))
            }
            (_, content) => content.into(),
        };
        variables.push(variable);
        if room == 0 || variables.len() > MAX_FIELDS {
            return Err(format!(
                "is past the limits of {MAX_FIELDS} variables and {} MB inflated",
                MAX_INFLATED_BYTES >> 20
            ));
        }
    }
    Ok(variables)
}

/// The case is a struct with a table `bus`, or else the file's own variables.
pub(super) fn case(bytes: &[u8]) -> Result<Case, String> {
    let variables = variables(bytes)?;
    let arrays: Vec<_> = variables.iter().map(|variable| Array::of(variable)).collect();
    let is_case = |fields: &Vec<Array<'_>>| fields.iter().any(|field| field.name == "bus");
    let cases: Vec<_> =
        arrays.iter().filter_map(|array| Some((&array.name, array.fields().filter(is_case)?))).collect();
    let fields = match &cases[..] {
        [(_, fields)] => fields,
        [(first, _), (second, _), ..] => {
            return Err(format!("holds more than one case: {} and {}", quoted(first), quoted(second)));
        }
        [] if is_case(&arrays) => &arrays,
        [] => return Err("is a MATLAB file in which no MATPOWER case was found".into()),
    };
    // pandapower leaves empty tables for what a network does not have.
    let kept =
        fields.iter().filter(|field| !field.name.is_empty() && (!field.is_empty() || READ.contains(&&*field.name)));
    Ok(kept.map(|field| (field.name.to_string(), field.field().unwrap_or(Field::Other))).collect())
}
