//! What was guessed, and what the user says instead. Both are rows of `kind,name,value`.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{Name, Names};
use super::rows::{AMOUNT, SIGNED};
use super::tables::Areas;
use crate::error::quoted;
use crate::table::row::{flag_words, one_of};
use crate::table::{Row, Schema, Source};
use crate::{Error, Fault, Reader, Sheet, Value, format_number};

const SCHEMA: Schema<'_> = Schema {
    name: "corrections",
    required: &["kind", "name", "value"],
    optional: &["reason", "area"],
    text: &["kind", "name", "reason", "area"],
    max_rows: 400_000,
    ..Schema::EMPTY
};
/// The value for no bus or no group.
pub(super) const NONE: &str = "none";
/// The kind of a row that only informs, and is passed over when it comes back.
const REMARK: &str = "warning";
/// A longer chain of aliases is taken for a loop.
const MOST_ALIASES: usize = 10;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    #[default]
    Alias,
    Section,
    Year,
    Supply,
    Open,
    Keep,
    Resistance,
    Reactance,
    Rating,
    Board,
    Load,
    Generator,
    Group,
}

/// In the order of [`Kind`].
const KINDS: [(&str, Kind); 13] = [
    ("alias", Kind::Alias),
    ("section", Kind::Section),
    ("year", Kind::Year),
    ("supply", Kind::Supply),
    ("open", Kind::Open),
    ("keep", Kind::Keep),
    ("r_percent", Kind::Resistance),
    ("x_percent", Kind::Reactance),
    ("rating_mva", Kind::Rating),
    ("board", Kind::Board),
    ("load", Kind::Load),
    ("generator", Kind::Generator),
    ("group", Kind::Group),
];

impl Kind {
    pub(super) fn word(self) -> &'static str {
        KINDS[self as usize].0
    }
}

pub(super) fn yes_or_no(is: bool) -> &'static str {
    if is { "yes" } else { "no" }
}

#[derive(Clone)]
pub(super) struct Correction {
    pub(super) name: String,
    /// A number is in Rust's form, and a flag is `yes` or `no`.
    pub(super) value: String,
    file: String,
    line: usize,
}

impl Correction {
    pub(super) fn fault(&self, cause: &str) -> Fault {
        Fault::new(&self.file, self.line, format!("value: {cause}"))
    }
}

type Key = (Kind, String);

fn key(kind: Kind, name: &str) -> Key {
    (kind, name.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" "))
}

#[derive(Default)]
pub(super) struct Ledger {
    /// Only a site's supplies may be several.
    corrections: BTreeMap<Key, Vec<Correction>>,
    used: BTreeSet<Key>,
    /// Each has a name, a value and a reason.
    guesses: BTreeMap<Key, [String; 3]>,
    /// Each name that a warning counts, with what it says.
    pub(super) remarks: Vec<[String; 2]>,
    pub(super) faults: Vec<Fault>,
}

fn value(row: &mut Row<'_>, kind: Kind) -> String {
    let text = row.text("value");
    let flag = one_of(text, &flag_words(""), 4).map(yes_or_no);
    let range = match kind {
        _ if text.is_empty() => return row.require("value", None),
        Kind::Open | Kind::Keep => return flag.map_err(|cause| row.fail("value", cause)).unwrap_or("").into(),
        Kind::Supply if flag.is_ok() && text.starts_with(char::is_alphabetic) => return flag.unwrap_or("").into(),
        Kind::Supply | Kind::Rating => AMOUNT,
        Kind::Resistance | Kind::Reactance => SIGNED,
        _ => return text.into(),
    };
    let number = row.required_number("value");
    if !range.contains(&number) {
        row.fail("value", format!("{number:?} is out of range: it must be from {} to {}", range.start(), range.end()));
    }
    format_number(number)
}

impl Ledger {
    /// Its rows take the place of any earlier file's for the same things.
    pub(super) fn read(&mut self, reader: &mut Reader, source: Source, areas: &Areas<'_>) -> Result<(), Error> {
        let (file, mut own) = (source.file.clone(), BTreeMap::<Key, Vec<Correction>>::new());
        reader.read_table(source, &SCHEMA, |row| {
            if row.text("kind").eq_ignore_ascii_case(REMARK) {
                return;
            }
            let (area, name, kind) = (row.text("area"), row.text("name"), row.word("kind", &KINDS, KINDS.len()));
            let kind = row.require("kind", kind);
            let new = Correction { name: name.into(), value: value(row, kind), file: file.clone(), line: row.line() };
            if areas.is_another(area) {
                return;
            } else if !area.is_empty() && !areas.is_chosen(area) {
                row.fail("area", format!("{} is not one of the statement's", quoted(area)));
            } else if name.is_empty() {
                row.fail("name", "is blank");
            }
            let alike = own.entry(key(kind, name)).or_default();
            match alike.first() {
                Some(old) if kind != Kind::Supply && old.value != new.value => {
                    row.fail("value", format!("line {} gives {} another", old.line, quoted(name)));
                }
                Some(_) if kind != Kind::Supply => {}
                _ => alike.push(new),
            }
        })?;
        self.corrections.extend(own);
        Ok(())
    }

    /// It does not count them as used.
    pub(super) fn all(&self, kind: Kind) -> Vec<Correction> {
        self.corrections.iter().filter(|((own, _), _)| *own == kind).flat_map(|(_, alike)| alike.clone()).collect()
    }

    pub(super) fn given(&mut self, kind: Kind, name: &str) -> Option<Correction> {
        let key = key(kind, name);
        let found = self.corrections.get(&key)?.first().cloned();
        self.used.insert(key);
        found
    }

    pub(super) fn flag(&mut self, kind: Kind, name: &str) -> Option<bool> {
        self.given(kind, name).map(|given| given.value == "yes")
    }

    pub(super) fn number(&mut self, kind: Kind, name: &str) -> Option<f64> {
        self.given(kind, name)?.value.parse().ok()
    }

    pub(super) fn guess(&mut self, kind: Kind, name: &str, value: &str, reason: &str) {
        self.guesses.insert(key(kind, name), [name, value, reason].map(String::from));
    }

    /// Follows each chain of aliases to its end. Those are used that change one of `texts`.
    pub(super) fn aliases(&mut self, names: &Names<'_>, texts: &[&str]) -> BTreeMap<String, Name> {
        let (mut links, mut ends) = (BTreeMap::<_, Vec<(Name, Correction)>>::new(), BTreeMap::new());
        for alias in self.all(Kind::Alias) {
            links.entry(names.as_written(&alias.name).key).or_default().push((names.as_written(&alias.value), alias));
        }
        let present: BTreeSet<_> = texts.iter().map(|text| names.as_written(text).key).collect();
        for start in links.keys() {
            let mut at = start;
            for step in 0.. {
                let Some(alike @ [(meant, alias), ..]) = links.get(at).map(Vec::as_slice) else { break };
                if present.contains(start) {
                    self.used.extend(alike.iter().map(|(_, alias)| key(Kind::Alias, &alias.name)));
                }
                if let Some((_, rival)) = alike.iter().find(|(other, _)| step == 0 && other.key != meant.key) {
                    self.faults.push(rival.fault(&format!("{} gives the same site another", quoted(&alias.name))));
                } else if step == MOST_ALIASES {
                    self.faults.push(alias.fault("the aliases go round in a loop"));
                }
                ends.insert(start.clone(), meant.clone());
                if step == MOST_ALIASES || std::mem::replace(&mut at, &meant.key) == &meant.key {
                    break;
                }
            }
        }
        ends
    }

    /// By file, the line and the name of each correction that met nothing.
    pub(super) fn idle(&self, is_elsewhere: impl Fn(&str) -> bool) -> BTreeMap<&str, BTreeSet<(usize, &str)>> {
        let mut idle = BTreeMap::<_, BTreeSet<_>>::new();
        let unused = self.corrections.iter().filter(|(key, _)| !self.used.contains(key)).flat_map(|(_, alike)| alike);
        for Correction { name, file, line, .. } in unused.filter(|correction| !is_elsewhere(&correction.name)) {
            idle.entry(file.as_str()).or_default().insert((*line, name.as_str()));
        }
        idle
    }

    /// The guesses that stand and the corrections that were used, and how many of each kind are guesses.
    pub(super) fn sheet(&self, area: &str) -> (Sheet, BTreeMap<Kind, usize>) {
        let (mut rows, mut counts) = (Vec::new(), BTreeMap::new());
        for key in self.guesses.keys().chain(&self.used).collect::<BTreeSet<_>>() {
            let given = self.corrections.get(key).filter(|_| self.used.contains(key)).map_or(&[][..], Vec::as_slice);
            let guess = self.guesses.get(key).filter(|[_, value, _]| given.iter().all(|one| one.value == *value));
            let corrected = given.iter().filter(|_| guess.is_none());
            let corrected =
                corrected.map(|one| [one.name.clone(), one.value.clone(), "was given as a correction".into()]);
            for [name, value, reason] in guess.cloned().into_iter().chain(corrected) {
                let is_number = matches!(key.0, Kind::Resistance | Kind::Reactance);
                let value = if is_number { Value::Decimal(value) } else { Value::Text(value) };
                let [kind, area] = [key.0.word(), area].map(|text| Value::Text(text.into()));
                rows.push(vec![kind, Value::Text(name), value, Value::Text(reason), area]);
            }
            guess.into_iter().for_each(|_| *counts.entry(key.0).or_default() += 1);
        }
        for [name, what] in &self.remarks {
            let [kind, name, what, area] = [REMARK, name, what, area].map(|text| Value::Text(text.into()));
            rows.push(vec![kind, name, Value::Blank, what, area]);
        }
        (Sheet { name: "guesses".into(), headings: SCHEMA.fields().map(String::from).collect(), rows }, counts)
    }
}
