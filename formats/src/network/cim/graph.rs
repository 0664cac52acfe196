//! Every object of every document, with the properties that any of them gives it.
//!
//! Objects are held in the order of their ids, so nothing that follows depends on the order of files or of elements.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use super::classes::{Role, precedence, role};
use crate::Fault;

const MAX_OBJECTS: usize = 4_000_000;
const MAX_PROPERTIES: usize = 20_000_000;
/// Of different classes and properties. All of CIM has a few thousand.
const MAX_SYMBOLS: usize = 50_000;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub(super) file: u32,
    pub(super) line: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    /// A range of [`Graph::texts`].
    Text(u32, u32),
    Link(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Property {
    object: u32,
    pub(super) key: u32,
    pub(super) value: Value,
    pub(super) origin: Origin,
}

#[derive(Clone, Default)]
pub(super) struct Entry {
    pub(super) id: Box<str>,
    /// `None` for an object that is only referred to.
    pub(super) class: Option<u32>,
    /// How good the declaration is that gave it its class and origin.
    standing: (u8, bool),
    pub(super) origin: Origin,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) files: Vec<String>,
    pub(super) entries: Vec<Entry>,
    /// Each class's or property's name, with the role and the precedence that it has as a class.
    pub(super) symbols: Vec<(Box<str>, Role, u8)>,
    keys: HashMap<Box<str>, u32>,
    pub(super) texts: String,
    /// By object.
    properties: Vec<Property>,
    /// Where each object's properties start, and where the last one's end.
    starts: Vec<u32>,
    /// Each link as its target, its key and its source, in that order.
    links: Vec<[u32; 3]>,
    /// What was wrong with the values that have been asked for.
    pub(super) faults: RefCell<Vec<Fault>>,
    /// The pairs of files that have been reported to disagree.
    pub(super) disputes: RefCell<BTreeSet<[u32; 2]>>,
}

impl Graph {
    pub(super) fn key(&self, name: &str) -> Option<u32> {
        self.keys.get(name).copied()
    }

    pub(super) fn properties(&self, object: u32) -> &[Property] {
        &self.properties[self.starts[object as usize] as usize..self.starts[object as usize + 1] as usize]
    }

    /// The objects whose property `key` names `target`.
    pub(super) fn sources(&self, target: u32, key: u32) -> impl Iterator<Item = u32> {
        let first = self.links.partition_point(|link| *link < [target, key, 0]);
        self.links[first..].iter().take_while(move |link| link[..2] == [target, key]).map(|link| link[2])
    }

    /// The key of each link to an object that no file declares.
    pub(super) fn loose_ends(&self) -> impl Iterator<Item = &str> {
        let loose = self.links.iter().filter(|link| self.entries[link[0] as usize].class.is_none());
        loose.map(|link| &*self.symbols[link[1] as usize].0)
    }
}

/// A graph that documents are still being added to. An error is the limit that was passed.
#[derive(Default)]
pub(super) struct Builder {
    graph: Graph,
    places: HashMap<Box<str>, u32>,
}

fn within(count: usize, limit: usize, what: &str) -> Result<u32, String> {
    if count < limit { Ok(count as u32) } else { Err(format!("the model is past the limit of {limit} {what}")) }
}

impl Builder {
    pub(super) fn add_file(&mut self, file: &str) -> u32 {
        self.graph.files.push(file.into());
        self.graph.files.len() as u32 - 1
    }

    pub(super) fn symbol(&mut self, name: &str) -> Result<u32, String> {
        if let Some(symbol) = self.graph.key(name) {
            return Ok(symbol);
        }
        let symbol = within(self.graph.symbols.len(), MAX_SYMBOLS, "kinds of class and property")?;
        self.graph.symbols.push((name.into(), role(name), precedence(name)));
        self.graph.keys.insert(name.into(), symbol);
        Ok(symbol)
    }

    pub(super) fn object(&mut self, id: &str) -> Result<u32, String> {
        if let Some(&place) = self.places.get(id) {
            return Ok(place);
        }
        let place = within(self.graph.entries.len(), MAX_OBJECTS, "objects")?;
        self.graph.entries.push(Entry::default());
        self.places.insert(id.into(), place);
        Ok(place)
    }

    /// Each profile may name the object's class, or one that it inherits from. `is_new` is whether it used `rdf:ID`.
    pub(super) fn declare(&mut self, object: u32, class: &str, is_new: bool, origin: Origin) -> Result<(), String> {
        let symbol = self.symbol(class)?;
        let Graph { entries, symbols, .. } = &mut self.graph;
        let (entry, standing) = (&mut entries[object as usize], (symbols[symbol as usize].2, is_new));
        if entry.class.is_none_or(|old| (standing, &*symbols[old as usize].0) > (entry.standing, class)) {
            (entry.class, entry.standing, entry.origin) = (Some(symbol), standing, origin);
        }
        Ok(())
    }

    /// A blank is no value.
    pub(super) fn add_text(&mut self, object: u32, key: u32, text: &str, origin: Origin) -> Result<(), String> {
        let (text, start) = (text.trim(), self.graph.texts.len());
        if text.is_empty() {
            return Ok(());
        }
        let end = within(start + text.len(), u32::MAX as usize, "bytes of text")?;
        self.graph.texts += text;
        self.add(Property { object, key, value: Value::Text(start as u32, end), origin })
    }

    pub(super) fn add_link(&mut self, object: u32, key: u32, id: &str, origin: Origin) -> Result<(), String> {
        let value = Value::Link(self.object(id)?);
        self.add(Property { object, key, value, origin })
    }

    fn add(&mut self, property: Property) -> Result<(), String> {
        within(self.graph.properties.len(), MAX_PROPERTIES, "properties")?;
        self.graph.properties.push(property);
        Ok(())
    }

    pub(super) fn finish(self) -> Graph {
        let Self { mut graph, places } = self;
        let mut ids: Vec<_> = places.into_iter().collect();
        ids.sort_unstable();
        let mut renumbered = vec![0; ids.len()];
        ids.iter().zip(0..).for_each(|((_, old), new)| renumbered[*old as usize] = new);
        graph.entries = ids.into_iter().map(|(id, old)| Entry { id, ..graph.entries[old as usize].clone() }).collect();
        graph.starts = vec![0; renumbered.len() + 1];
        for property in &mut graph.properties {
            property.object = renumbered[property.object as usize];
            graph.starts[property.object as usize + 1] += 1;
            if let Value::Link(target) = &mut property.value {
                *target = renumbered[*target as usize];
                graph.links.push([*target, property.key, property.object]);
            }
        }
        (1..graph.starts.len()).for_each(|place| graph.starts[place] += graph.starts[place - 1]);
        graph.properties.sort_unstable_by_key(|property| (property.object, property.key, property.origin));
        graph.links.sort_unstable();
        graph.links.dedup();
        graph
    }
}
