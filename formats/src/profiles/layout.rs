//! Which columns of a file of profiles hold what.

use std::collections::HashSet;

use super::clock::{Clock, TIMES};
use crate::error::quoted;
use crate::table::{Column, Opened, normalise, power_unit};

/// Headings of text that is about a reading, and is not the name of a profile.
const REMARKS: [&str; 14] = [
    "note", "notes", "comment", "comments", "remark", "remarks", "quality", "flag", "status", "unit", "units", "day",
    "weekday", "season",
];

/// Places in the table's columns.
pub(super) struct Layout {
    /// In a long file.
    pub(super) names: Option<usize>,
    pub(super) values: Vec<usize>,
    pub(super) note: Option<String>,
    /// What to add to a fault of two values for one time.
    pub(super) advice: String,
}

pub(super) fn is_power(column: &Column) -> bool {
    column.name == "p_mw" || power_unit(&column.heading).is_some()
}

fn is_remark(column: &Column) -> bool {
    normalise(&column.heading).split('_').any(|word| REMARKS.contains(&word))
}

/// Whether most times stand in more than one row, and which of some columns hold more than one text.
fn variety(table: &Opened<'_>, places: &[usize]) -> (bool, Vec<usize>) {
    let (mut clock, mut times, mut rows) = (Clock::default(), HashSet::new(), 0);
    let (mut firsts, mut varies) = (Vec::new(), vec![false; places.len()]);
    table.peek(|row| {
        rows += 1;
        times.extend((times.len() <= 2 * headroom_grid::MAX_PERIODS).then(|| clock.read(row)));
        let texts = places.iter().map(|&place| row.cell(&row.columns()[place]));
        if firsts.is_empty() {
            firsts = texts.clone().map(String::from).collect();
        }
        texts.zip(&firsts).zip(&mut varies).for_each(|((text, first), varies)| *varies |= text != first);
    });
    (
        4 * times.len() <= 3 * rows,
        places.iter().zip(varies).filter(|&(_, varies)| varies).map(|(&place, _)| place).collect(),
    )
}

/// Operators' files have headings of their own, so a long file also shows by its column of names.
pub(super) fn of(table: &Opened<'_>, value_heading: Option<&str>) -> Result<Layout, String> {
    let columns = table.columns();
    let known = |name: &str| columns.iter().position(|column| column.is_known && column.name == name);
    if !["timestamp", "date", "settlement_date", "time"].into_iter().any(|name| known(name).is_some()) {
        return Err("the column `timestamp` is missing".into());
    }
    let others = (0..columns.len()).filter(|&at| !(columns[at].is_known && TIMES.contains(&&*columns[at].name)));
    let is_text = |&at: &usize| {
        let column @ Column { words, numbers, .. } = &columns[at];
        Some(at) == known("profile")
            || !column.is_known && (words > numbers || (*words > 0 || *numbers == 0) && is_remark(column))
    };
    let (texts, numbers): (Vec<_>, Vec<_>) = others.partition(is_text);
    let chosen =
        |keep: &dyn Fn(&Column) -> bool| match numbers.iter().filter(|&&at| keep(&columns[at])).collect::<Vec<_>>()[..]
        {
            [&only] => Some(only),
            _ => None,
        };
    let value = match value_heading {
        Some(heading) => chosen(&|column| normalise(&column.heading) == normalise(heading)),
        None => chosen(&|column| column.is_known).or(chosen(&is_power)).or(chosen(&|_| true)),
    };
    let names = known("profile").or_else(|| {
        let candidates: Vec<_> = texts.iter().copied().filter(|&at| !is_remark(&columns[at])).collect();
        let (repeats, varying) = (!candidates.is_empty()).then(|| variety(table, &candidates))?;
        match (&candidates[..], &varying[..]) {
            (_, &[only]) if repeats || value_heading.is_some() => Some(only),
            // One site's readings.
            (&[only], []) if value.is_some() => Some(only),
            _ => None,
        }
    });
    let heading = |at: usize| quoted(&columns[at].heading);
    match (names, value) {
        (Some(names), Some(value)) => {
            let kind = if is_power(&columns[value]) { "powers" } else { "shapes" };
            let (by, from) = (heading(names), heading(value));
            let note = format!("profiles are named by {by} and read as {kind} from {from}; no other column was read");
            let note = columns.iter().any(|column| !column.is_known).then_some(note);
            Ok(Layout { names: Some(names), values: vec![value], note, advice: String::new() })
        }
        (Some(names), None) => Err(format!(
            "{} names the profiles, but it is not clear which column holds the values: call that `value` or `p_mw`, or \
             name it with --value-column",
            heading(names)
        )),
        (None, _) if numbers.is_empty() => {
            Err("it needs the columns `timestamp`, `profile` and `value`, or `timestamp` and one \
             column of numbers for each profile"
                .into())
        }
        (None, _) => {
            let left_out = texts.iter().take(20).map(|&at| heading(at)).collect::<Vec<_>>().join(", ");
            let note = (!texts.is_empty())
                .then(|| format!("columns that hold text and not a profile, and were left out: {left_out}"));
            let advice = note
                .as_ref()
                .map_or(String::new(), |_| format!(". If one of {left_out} names the profiles, call it `profile`"));
            Ok(Layout { names: None, values: numbers, note, advice })
        }
    }
}
