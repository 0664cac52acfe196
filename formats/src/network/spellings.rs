//! Names that people type in more than one way.

use std::collections::{BTreeMap, HashMap};

/// Gives names that differ only in letter case or spacing the commonest spelling, or of those that tie the
/// one that sorts first. Returns each spelling that was changed, with what it became.
pub(super) fn unify(names: Vec<&mut String>) -> BTreeMap<String, String> {
    let mut alike = HashMap::<_, BTreeMap<String, usize>>::new();
    for name in &names {
        let key = name.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
        *alike.entry(key).or_default().entry(name.to_string()).or_default() += 1;
    }
    let mut changed = BTreeMap::new();
    for spellings in alike.into_values() {
        let Some((usual, _)) = spellings.iter().rev().max_by_key(|&(_, count)| count) else { continue };
        changed.extend(spellings.keys().filter(|&other| other != usual).map(|other| (other.clone(), usual.clone())));
    }
    for name in names {
        changed.get(name).into_iter().for_each(|usual| name.clone_from(usual));
    }
    changed
}
