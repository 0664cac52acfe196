//! Which row of a source is its header, and the column that each heading makes.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use super::cell::Merged;
use super::delimited::DELIMITERS;
use super::header::MAX_HEADER_DEPTH;
use super::mapping::{Mapped, key};
use super::schema::{Meaning, Schema};
use super::units::{Dimension, Unit, is_unit, power_unit};
use super::vocabulary::{squeezed, usual_name};
use super::{Column, Record, Source};
use crate::error::quoted;

/// A row is known for the header by this many of its cells.
const MOST_SCORED: usize = 100;

/// Stands between the two parts of a heading in two rows. It is a space that nobody types.
pub(super) const STACKED: char = '\u{2002}';

/// A schema, with what `--columns` adds to it for one source.
pub(super) struct Glossary<'a> {
    pub(super) schema: Schema<'a>,
    pub(super) mapped: HashMap<String, Mapped<'a>>,
}

impl<'a> Glossary<'a> {
    fn meaning(&self, heading: &str) -> Option<Mapped<'a>> {
        let whole = self.mapped.get(&key(heading)).cloned().or_else(|| self.schema.meaning(heading).map(Mapped::Field));
        whole.or_else(|| {
            let (name, unit) = heading.split_once(STACKED)?;
            let Mapped::Field(meaning) = self.meaning(name)? else {
                return self.meaning(name).filter(|_| is_unit(&squeezed(unit)));
            };
            // The unit below a name may repeat its own, or give a mapped one what it lacks.
            let unit = Dimension::of(meaning.field).1.unit(&squeezed(unit))?;
            (unit == meaning.unit || meaning.rank == 0 && meaning.unit == Unit::default())
                .then_some(Mapped::Field(Meaning { unit, ..meaning }))
        })
    }

    /// How many different things some headings mean, and how many of the required ones they lack.
    fn score(&self, headings: &[String]) -> (usize, usize) {
        let meanings = headings.iter().take(MOST_SCORED).filter_map(|heading| match self.meaning(heading)? {
            Mapped::Field(meaning) => Some(meaning.field),
            _ => Some(heading),
        });
        let meanings: HashSet<_> = meanings.collect();
        (meanings.len(), self.schema.lacking(|field| meanings.contains(field)).len())
    }

    /// The headings of a header in two rows, such as names above units, if that is what these are.
    /// Only if the upper row has known headings of its own is an unknown pair enough to show it.
    fn stacked(&self, upper: &Record, is_known: bool, lower: &Record) -> Option<Vec<String>> {
        let (mut headings, mut group, mut is_stacked) = (Vec::new(), "", false);
        for at in 0..upper.cells.len().max(lower.cells.len()) {
            let (own, below) = (upper.text(at), lower.text(at));
            // A heading over several units is saved as CSV above the first of them alone.
            let above = if own.is_empty() { group } else { own };
            if [own, below].iter().any(|text| text.parse::<f64>().is_ok()) {
                return None;
            }
            let [down, up] = [[above, below], [below, above]].map(|parts| parts.join(&STACKED.to_string()));
            let is_pair = !above.is_empty() && !below.is_empty() && lower.cell(at).merged != Merged::Below;
            let [is_down, is_up] = [&down, &up].map(|both| is_pair && self.meaning(both).is_some());
            let has_unit = is_pair && !own.is_empty() && is_known && is_unit(&squeezed(below));
            (group, is_stacked) = (if is_down { above } else { "" }, is_stacked || is_down || is_up || has_unit);
            headings.push(match below {
                _ if is_up && !is_down => up,
                _ if is_down || has_unit => down,
                "" => own.into(),
                _ => below.into(),
            });
        }
        is_stacked.then_some(headings)
    }

    /// The header is the row, under whichever delimiter, with the most headings that are known.
    pub(super) fn search(&self, source: &mut Source) -> Option<(usize, Vec<String>)> {
        let enough = self.schema.lacking(|_| false).len().max(2);
        let (mut most, mut best) = (0, None);
        let own = |record: &Record| {
            let text = |at| if record.cell(at).merged == Merged::Beside { "" } else { record.text(at) }.to_owned();
            (0..record.cells.len()).map(text).collect::<Vec<_>>()
        };
        for delimiter in DELIMITERS.into_iter().take(if source.is_sheet() { 1 } else { DELIMITERS.len() }) {
            source.split_at(delimiter);
            let (mut depth, mut above, mut is_found) = (0, None::<Record>, false);
            // Quotes that fail under one delimiter say nothing of the others.
            let _ = source.visit(|record| {
                let headings = own(record);
                let upper = above.replace(record.clone());
                // Under the wrong delimiter a row is one cell, which is slow to look up and too few to win.
                let cells = headings.len().max(upper.as_ref().map_or(0, |upper| upper.cells.len()));
                if most > 2 * cells + 1 && cells < enough && !is_found {
                    depth += 1;
                    return if depth > MAX_HEADER_DEPTH { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
                }
                let (score, lacking) = self.score(&headings);
                let stacked = upper.and_then(|upper| {
                    let (upper_score, _) = self.score(&own(&upper));
                    let headings = self.stacked(&upper, upper_score > 0, record)?;
                    let (both, still_lacking) = self.score(&headings);
                    (both >= upper_score.max(score).max(1) && still_lacking <= lacking).then_some((both, headings))
                });
                // Two rows win over either alone.
                let (rank, headings) =
                    stacked.map_or((2 * score, headings), |(both, headings)| (2 * both + 1, headings));
                if rank > most && (!is_found || rank % 2 == 1) {
                    (most, best) = (rank, Some((delimiter, record.line, headings)));
                }
                depth += 1;
                if std::mem::replace(&mut is_found, rank / 2 >= enough) || depth > MAX_HEADER_DEPTH {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
        }
        let (delimiter, line, headings) = best?;
        source.split_at(delimiter);
        Some((line, headings))
    }

    /// The columns, and each heading that is not read, with why.
    pub(super) fn columns<'h>(&self, headings: &'h [String]) -> (Vec<Column>, Vec<(&'h str, String)>) {
        let meanings: Vec<_> = headings.iter().map(|heading| self.meaning(heading)).collect();
        let fields = || {
            headings.iter().zip(&meanings).filter_map(|(heading, mapped)| match mapped {
                Some(Mapped::Field(meaning)) => Some((heading, meaning)),
                _ => None,
            })
        };
        let mut best = HashMap::new();
        for (heading, meaning) in fields() {
            let entry = best.entry(meaning.field).or_insert((meaning.rank, heading));
            *entry = if meaning.rank < entry.0 { (meaning.rank, heading) } else { *entry };
        }
        let (mut columns, mut unread) = (Vec::new(), Vec::new());
        for (index, heading) in headings.iter().enumerate().filter(|(_, heading)| !heading.is_empty()) {
            let (name, meaning) = match &meanings[index] {
                Some(Mapped::Ignored) => continue,
                Some(Mapped::Field(meaning)) if meaning.rank > best[meaning.field].0 => {
                    let (field, other) =
                        (usual_name(meaning.field), quoted(&best[meaning.field].1.replace(STACKED, " ")));
                    unread.push((heading.as_str(), format!("was not read, since {other} gives `{field}`")));
                    continue;
                }
                Some(Mapped::Field(meaning)) => (meaning.field, Some(*meaning)),
                Some(Mapped::Name(name)) => (name.as_str(), None),
                None if self.schema.is_open => (heading.split(STACKED).next().unwrap_or(heading), None),
                None => {
                    let advice = self.schema.corrected(heading).map(|right| format!(": is it `{right}`?"));
                    let advice = advice.unwrap_or("; --columns can say what it means".into());
                    unread.push((heading, format!("is not known and was not read{advice}")));
                    continue;
                }
            };
            columns.push(Column {
                name: name.into(),
                heading: heading.replace(STACKED, " "),
                index,
                unit: meaning.map(|meaning| meaning.unit).or(power_unit(heading)).unwrap_or_default(),
                dimension: meaning.map_or(Dimension::Shape, |_| Dimension::of(name).1),
                is_known: meaning.is_some(),
                is_required: self.schema.is_open || self.schema.required.contains(&name),
                is_text: meaning.is_some() && self.schema.text.contains(&name),
                is_guess: meaning.is_some_and(|meaning| meaning.is_guess()),
                words: 0,
                numbers: 0,
            });
        }
        (columns, unread)
    }
}
