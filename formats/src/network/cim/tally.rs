//! Counts of what was approximated, skipped or assumed.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::object::Object;
use crate::error::quoted;

const MOST_EXAMPLES: usize = 3;

/// For each kind of thing, how many there were and the names of the first few.
#[derive(Default)]
pub(super) struct Tally(RefCell<BTreeMap<&'static str, (usize, Vec<String>)>>);

impl Tally {
    pub(super) fn count(&self, what: &'static str, object: Object<'_>) {
        self.count_named(what, || object.name());
    }

    pub(super) fn count_named(&self, what: &'static str, name: impl FnOnce() -> String) {
        let mut counts = self.0.borrow_mut();
        let (count, examples) = counts.entry(what).or_default();
        *count += 1;
        if examples.len() < MOST_EXAMPLES {
            examples.extend(Some(quoted(&name())).filter(|name| !examples.contains(name)));
        }
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        self.0.take().into_iter().map(|(what, (count, examples))| {
            let some = if count > examples.len() { "such as " } else { "" };
            format!("{what}: {count} ({some}{})", examples.join(", "))
        })
    }
}
