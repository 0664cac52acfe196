//! One object's properties, as numbers, flags and links.
//!
//! A value that is wrong reads as absent, and leaves a fault in the graph. So does one on which two files disagree.

use super::classes::Role;
use super::graph::{Graph, Origin, Property, Value};
use crate::Fault;
use crate::error::{MAX_FAULTS, quoted};
use crate::text::on_one_line;

/// A name leaves room in an id for what makes it unique.
const MAX_NAME_CHARS: usize = 80;

#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    graph: &'a Graph,
    place: u32,
}

impl PartialEq for Object<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.place == other.place
    }
}

impl Graph {
    /// In the order of their ids.
    pub(super) fn objects(&self) -> impl Iterator<Item = Object<'_>> {
        (0..self.entries.len() as u32).map(|place| Object { graph: self, place })
    }

    pub(super) fn of_class<'a>(&'a self, class: &'a str) -> impl Iterator<Item = Object<'a>> {
        let symbol = self.key(class);
        self.objects().filter(move |object| symbol.is_some() && self.entries[object.place()].class == symbol)
    }
}

/// On one line, and cut short.
fn tidy(text: &str) -> String {
    on_one_line(text).chars().take(MAX_NAME_CHARS).collect::<String>().trim_end().into()
}

impl<'a> Object<'a> {
    pub(super) fn place(self) -> usize {
        self.place as usize
    }

    /// Empty if no file declares it.
    pub(super) fn class(self) -> &'a str {
        self.graph.entries[self.place()].class.map_or("", |class| &self.graph.symbols[class as usize].0)
    }

    pub(super) fn role(self) -> Role {
        self.graph.entries[self.place()].class.map_or(Role::Other, |class| self.graph.symbols[class as usize].1)
    }

    pub(super) fn is_declared(self) -> bool {
        self.graph.entries[self.place()].class.is_some()
    }

    /// The place of the file that gives it this property.
    pub(super) fn file_of(self, key: &str) -> Option<usize> {
        Some(self.all(key).first()?.origin.file as usize)
    }

    pub(super) fn mrid(self) -> String {
        self.label("IdentifiedObject.mRID").unwrap_or_else(|| tidy(&self.graph.entries[self.place()].id))
    }

    /// Its mRID if it has no name.
    pub(super) fn name(self) -> String {
        self.label("IdentifiedObject.name").unwrap_or_else(|| self.mrid())
    }

    /// Profiles may spell a name differently, which is no fault. The one beside its declaration is taken.
    fn label(self, key: &str) -> Option<String> {
        let home = self.graph.entries[self.place()].origin.file;
        let texts = self.all(key).iter().map(|property| (property.origin.file != home, self.shown(property)));
        Some(tidy(texts.min()?.1)).filter(|text| !text.is_empty())
    }

    fn all(self, key: &str) -> &'a [Property] {
        let Some(key) = self.graph.key(key) else { return &[] };
        let all = self.graph.properties(self.place);
        &all[all.partition_point(|property| property.key < key)..all.partition_point(|property| property.key <= key)]
    }

    fn shown(self, property: &Property) -> &'a str {
        match property.value {
            Value::Text(start, end) => &self.graph.texts[start as usize..end as usize],
            Value::Link(target) => &self.graph.entries[target as usize].id,
        }
    }

    pub(super) fn has(self, key: &str) -> bool {
        !self.all(key).is_empty()
    }

    /// `kind` is what `parse` takes, for the message.
    fn read<T: PartialEq>(self, key: &str, kind: &str, parse: impl Fn(&'a Property) -> Option<T>) -> Option<T> {
        let (first, others) = self.all(key).split_first()?;
        let Some(value) = parse(first) else {
            self.fail_at(first.origin, format!("{key} is {}, which is not {kind}", quoted(self.shown(first))));
            return None;
        };
        // Two scenarios differ in thousands of values, and one is enough to show it.
        if let Some(other) = others.iter().find(|other| parse(other).as_ref() != Some(&value))
            && self.graph.disputes.borrow_mut().insert([first.origin.file, other.origin.file])
        {
            let [here, there] = [other, first].map(|property| quoted(self.shown(property)));
            let (file, line) = (&self.graph.files[first.origin.file as usize], first.origin.line);
            let advice = "give one version of each profile, for one time";
            self.fail_at(other.origin, format!("{key} is {here} here, and {there} in {file}, line {line}: {advice}"));
        }
        Some(value)
    }

    pub(super) fn number(self, key: &str) -> Option<f64> {
        self.read(key, "a number", |property| self.shown(property).parse().ok().filter(|value: &f64| value.is_finite()))
    }

    /// A number that it must have.
    pub(super) fn needed(self, key: &str) -> f64 {
        if !self.has(key) {
            self.fail(format!("it has no {key}"));
        }
        self.number(key).unwrap_or(1.0)
    }

    /// A limit. Programs write an infinite or a huge number for none.
    pub(super) fn bound(self, key: &str) -> Option<f64> {
        let parse = |property| Some(Some(self.shown(property).parse().ok()?).filter(|value: &f64| value.abs() < 1e9));
        self.read(key, "a number", parse)?
    }

    /// A number in a property that CIM types as text, so that anything else there is no fault.
    pub(super) fn loose_number(self, key: &str) -> Option<f64> {
        self.shown(self.all(key).first()?).parse().ok().filter(|value: &f64| value.abs() < 1e12)
    }

    pub(super) fn flag(self, key: &str) -> Option<bool> {
        self.read(key, "true or false", |property| match self.shown(property) {
            text if text == "1" || text.eq_ignore_ascii_case("true") => Some(true),
            text => (text == "0" || text.eq_ignore_ascii_case("false")).then_some(false),
        })
    }

    /// A member of an enumeration, without the enumeration's name.
    pub(super) fn word(self, key: &str) -> Option<&'a str> {
        self.read(key, "a word", |property| self.shown(property).rsplit('.').next())
    }

    pub(super) fn link(self, key: &str) -> Option<Self> {
        self.read(key, "an `rdf:resource`", |property| match property.value {
            Value::Link(place) => Some(Self { place, ..self }),
            Value::Text(..) => None,
        })
    }

    /// The objects whose property `key` names this one.
    pub(super) fn referrers(self, key: &str) -> impl Iterator<Item = Self> + use<'a> {
        let sources = self.graph.key(key).map(|key| self.graph.sources(self.place, key));
        sources.into_iter().flatten().map(move |place| Self { place, ..self })
    }

    pub(super) fn fail(self, cause: impl std::fmt::Display) {
        self.fail_at(self.graph.entries[self.place()].origin, cause);
    }

    fn fail_at(self, origin: Origin, cause: impl std::fmt::Display) {
        let mut faults = self.graph.faults.borrow_mut();
        if faults.len() < MAX_FAULTS {
            let cause = format!("{} {}: {cause}", tidy(self.class()), quoted(&self.name()));
            let fault = Fault::new(&self.graph.files[origin.file as usize], origin.line as usize, cause.trim_start());
            if !faults.contains(&fault) {
                faults.push(fault);
            }
        }
    }
}
