//! What a table may hold, and which of that a heading means.

use super::cell::Held;
use super::number::{Decimal, Marks};
use super::units::{Dimension, Unit, shifted};
use super::vocabulary::{normalise, other_names, squeezed, usual_name};

#[derive(Clone, Copy)]
pub(crate) struct Schema<'a> {
    pub(crate) name: &'a str,
    pub(crate) required: &'a [&'a str],
    pub(crate) optional: &'a [&'a str],
    /// Which of them hold no numbers.
    pub(crate) text: &'a [&'a str],
    /// Required columns that a file may still lack: always, or if it has this other one.
    pub(crate) stand_ins: &'a [(&'a str, Option<&'a str>)],
    /// Whether other headings are data, rather than mistakes.
    pub(crate) is_open: bool,
    pub(crate) max_rows: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Meaning<'a> {
    pub(crate) field: &'a str,
    pub(crate) unit: Unit,
    /// Of two headings for one field, the one with the lower rank is read.
    pub(super) rank: usize,
}

/// A heading that `--columns` maps has rank 0.
const OWN_RANK: usize = 1;

impl Meaning<'_> {
    /// A number that was typed for this column. A point in it is a decimal point, whatever files have.
    pub(crate) fn quantity(self, text: &str, decimal: Option<Decimal>) -> Result<(f64, Unit), String> {
        let marks = Marks { decimal: decimal.filter(|_| text.contains(',')), point_is_usual: true };
        let (number, unit) =
            super::quantity::quantity(text, Held::Text, Dimension::of(self.field).1, self.unit, marks)?;
        Ok((shifted(number, unit.exponent), Unit { exponent: 0, ..unit }))
    }

    pub(super) fn is_guess(self) -> bool {
        self.rank > OWN_RANK
    }
}

/// The unit that is left of a squeezed heading once a stem is taken off its front.
fn unit_after(heading: &str, stem: &str, dimension: Dimension) -> Option<Unit> {
    let unit = stem.split('_').try_fold(heading, |rest, word| rest.strip_prefix(word))?;
    // `V` alone is more likely in kV or per unit than in volts, and `Bus` is not `B (µS)`.
    let is_misread = heading.len() < 2 && !unit.is_empty() || heading == "bus" && dimension == Dimension::Susceptance;
    dimension.unit(unit).filter(|_| !is_misread)
}

impl<'a> Schema<'a> {
    pub(crate) const EMPTY: Self =
        Self { name: "", required: &[], optional: &[], text: &[], stand_ins: &[], is_open: false, max_rows: 0 };

    pub(crate) fn fields(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.required.iter().chain(self.optional).copied()
    }

    pub(crate) fn meaning(&self, heading: &str) -> Option<Meaning<'a>> {
        let heading = Some(heading).filter(|heading| heading.len() < 100).map(squeezed)?;
        let meanings = self.fields().filter_map(|field| {
            let (own, dimension) = Dimension::of(field);
            let mut stems = (OWN_RANK..).zip([own].into_iter().chain(other_names(self.name, field)));
            stems.find_map(|(rank, stem)| {
                let rank = if stem == usual_name(field) { OWN_RANK } else { rank };
                let unit = unit_after(&heading, stem, dimension)?;
                // A time in UTC is never in doubt, as one on a local clock can be.
                let is_local = dimension == Dimension::Time && heading.contains("local");
                Some(Meaning { field, unit, rank: rank + usize::from(is_local) })
            })
        });
        meanings.min_by_key(|meaning| meaning.rank)
    }

    /// The required fields that a file with these lacks.
    pub(super) fn lacking(&self, has: impl Fn(&str) -> bool) -> Vec<&'a str> {
        let has_stand_in =
            |field: &str| self.stand_ins.iter().any(|&(name, other)| name == field && other.is_none_or(&has));
        self.required.iter().copied().filter(|field| !has(field) && !has_stand_in(field)).collect()
    }

    /// A heading with a slip of one letter put right, if that makes it known. Its unit is never changed, and nor is a
    /// short word, so the column cannot come to mean something else.
    pub(super) fn corrected(&self, heading: &str) -> Option<String> {
        let heading = Some(heading).filter(|heading| heading.len() < 100).map(normalise)?;
        let known = self.fields().flat_map(|field| Dimension::of(field).0.split('_')).filter(|word| word.len() > 4);
        let mut corrections = known.flat_map(|right| {
            let is_slip = move |word: &&str| strsim::osa_distance(word, right) == 1;
            heading.split('_').filter(is_slip).map(|word| heading.replacen(word, right, 1)).collect::<Vec<_>>()
        });
        corrections.find(|corrected| self.meaning(corrected).is_some())
    }
}
