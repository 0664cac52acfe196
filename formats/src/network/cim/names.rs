//! Ids for the rows of one table.
//!
//! Every object whose name repeats gets a qualifier of its own, and not a running number, so that no id passes to
//! another object when the next edition of a model adds one.

use std::collections::{HashMap, HashSet};

use super::object::Object;
use super::places::substation;
use super::tally::Tally;
use crate::Ids;

const SHORT_MRID_CHARS: usize = 8;

#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
}

impl Names {
    /// An id for each, in order.
    pub(super) fn give(&mut self, objects: &[Object<'_>], kind: Ids, tally: &Tally) -> Vec<String> {
        let plain = |object: &Object<'_>| if kind == Ids::Mrids { object.mrid() } else { object.name() };
        let mut ids: Vec<_> = objects.iter().map(plain).collect();
        let qualifiers: [fn(Object<'_>) -> Option<String>; 3] = [
            |object| Some(substation(object)?.name()),
            |object| Some(object.mrid().chars().take(SHORT_MRID_CHARS).collect()),
            |object| Some(object.mrid()),
        ];
        for (round, qualifier) in qualifiers.iter().enumerate() {
            let mut counts = HashMap::<&str, usize>::new();
            ids.iter().for_each(|id| *counts.entry(id).or_default() += 1);
            let repeated: Vec<_> = (0..ids.len()).filter(|&at| counts[&*ids[at]] > 1).collect();
            for at in repeated {
                if round == 0 {
                    tally.count("names that repeat, made unique by a substation or an mRID in brackets", objects[at]);
                }
                if let Some(qualifier) = qualifier(objects[at]) {
                    ids[at] = format!("{} ({qualifier})", plain(&objects[at]));
                }
            }
        }
        ids.into_iter().map(|id| self.claim(id)).collect()
    }

    /// This id, or the first like it that is free.
    pub(super) fn claim(&mut self, id: String) -> String {
        let mut free = id.clone();
        // Starting from the count so far keeps many repeats of one id from taking quadratic time.
        for number in self.taken.len().. {
            if !free.is_empty() && self.taken.insert(free.clone()) {
                break;
            }
            free = format!("{id}#{number}");
        }
        free
    }
}

/// Sorts `L2` before `L10`.
pub(super) fn natural_order(id: &str) -> (Vec<(usize, Vec<u8>)>, String) {
    let runs = id.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    (runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.into())).collect(), id.into())
}

/// What else a user may call the rows of a table. A name that fits two rows names neither.
#[derive(Default)]
pub(super) struct Aliases {
    ids: HashSet<String>,
    others: HashMap<String, Option<String>>,
}

impl Aliases {
    pub(super) fn add(&mut self, object: Object<'_>, id: &str) {
        self.ids.insert(id.into());
        for alias in [object.mrid(), object.name()].into_iter().filter(|alias| alias != id) {
            let known = self.others.entry(alias).or_insert_with(|| Some(id.into()));
            known.take_if(|known| known != id);
        }
    }

    pub(super) fn id(&self, name: &str) -> Option<&String> {
        let other = || self.others.get(name).or_else(|| self.others.get(name.strip_prefix('_')?))?.as_ref();
        self.ids.get(name).or_else(other)
    }

    /// Whether it is the name of several.
    pub(super) fn is_ambiguous(&self, name: &str) -> bool {
        !self.ids.contains(name) && self.others.get(name) == Some(&None)
    }
}
