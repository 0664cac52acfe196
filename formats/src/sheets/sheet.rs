//! Tables to write.

use std::borrow::Cow;
use std::io;

/// What makes a spreadsheet take a cell for a formula.
pub(crate) const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// One cell to write.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// Nothing.
    #[default]
    Blank,
    /// Stays text, whatever it looks like.
    Text(String),
    /// A finite number.
    Number(f64),
    /// An exact amount, in digits.
    Decimal(String),
}

/// A table to write.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    /// What to call its file or its tab.
    pub name: String,
    /// Its header.
    pub headings: Vec<String>,
    /// Its rows.
    pub rows: Vec<Vec<Value>>,
}

/// The shortest text that reads back as exactly this number.
pub fn format_number(number: f64) -> String {
    shortest(number, &mut ryu::Buffer::new()).into()
}

fn shortest(number: f64, digits: &mut ryu::Buffer) -> &str {
    let text = digits.format(number);
    text.strip_suffix(".0").unwrap_or(text)
}

/// An apostrophe in front keeps a spreadsheet from running text as a formula. The readers take it off.
fn defused(text: &str) -> Cow<'_, str> {
    if text.trim_start_matches(['\'', ' ']).starts_with(FORMULA_STARTS) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

impl Sheet {
    /// Writes it as CSV, in UTF-8.
    pub fn write_csv(&self, out: impl io::Write) -> io::Result<()> {
        self.write_csv_rows(&self.rows, out)
    }

    /// Writes its header, and rows from elsewhere.
    pub(crate) fn write_csv_rows<R: AsRef<[Value]>>(
        &self,
        rows: impl IntoIterator<Item = R>,
        out: impl io::Write,
    ) -> io::Result<()> {
        let (mut writer, mut digits, mut record) =
            (csv::Writer::from_writer(out), ryu::Buffer::new(), csv::ByteRecord::new());
        writer.write_record(self.headings.iter().map(|heading| defused(heading).into_owned()))?;
        for row in rows {
            record.clear();
            for value in row.as_ref() {
                match value {
                    Value::Blank => record.push_field(b""),
                    Value::Text(text) => record.push_field(defused(text).as_bytes()),
                    Value::Number(number) => record.push_field(shortest(*number, &mut digits).as_bytes()),
                    Value::Decimal(digits) => record.push_field(digits.as_bytes()),
                }
            }
            writer.write_byte_record(&record)?;
        }
        writer.flush()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    #[test]
    fn a_number_has_an_exponent_only_outside_the_usual_sizes_and_reads_back_the_same() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let drawn = (0..20_000).map(|_| rng.random_range(-1.0..1.0) * 10f64.powi(rng.random_range(-20..12)));
        for number in drawn.chain([0.0, -0.0, 3.0, 1e-5, 9.9e-6, 9.9e15, 1e16, f64::MAX, 5e-324]) {
            let (ours, is_usual) =
                (super::format_number(number), number == 0.0 || (1e-5..1e16).contains(&number.abs()));
            let plain = if is_usual { format!("{number}") } else { format!("{number:e}") };
            assert!(
                ours.len() == plain.len() && ours.parse::<f64>().unwrap().to_bits() == number.to_bits(),
                "{ours} {plain}"
            );
        }
    }
}
