//! The equipment that is in service, and the nodes that its terminals are at.

use std::collections::{BTreeMap, HashSet};

use super::classes::Role;
use super::graph::Graph;
use super::object::Object;
use super::tally::Tally;

const OWNER: &str = "Terminal.ConductingEquipment";
const MOST_CLASSES_NAMED: usize = 20;

#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    pub(super) terminal: Object<'a>,
    /// A connectivity node, or else a topological one. A winding that is at neither has its terminal here.
    pub(super) node: Object<'a>,
    pub(super) is_connected: bool,
}

pub(super) struct Equipment<'a> {
    pub(super) object: Object<'a>,
    pub(super) role: Role,
    /// In the order of their sequence numbers.
    pub(super) ends: Vec<End<'a>>,
}

impl Equipment<'_> {
    pub(super) fn is_closed_switch(&self) -> bool {
        let is_open = || self.object.flag("Switch.open").or_else(|| self.object.flag("Switch.normalOpen"));
        self.role.is_switch() && is_open() != Some(true) && self.ends.iter().all(|end| end.is_connected)
    }

    /// The place of the file that describes it.
    pub(super) fn file(&self) -> Option<usize> {
        self.ends[0].terminal.file_of(OWNER)
    }
}

pub(super) fn node_of(terminal: Object<'_>) -> Option<Object<'_>> {
    terminal.link("Terminal.ConnectivityNode").or_else(|| terminal.link("Terminal.TopologicalNode"))
}

/// Whether two models meet at this node. One that no file declares is in a boundary set that was not given.
pub(super) fn is_boundary(node: Object<'_>) -> bool {
    !node.is_declared()
        || node.referrers("BoundaryPoint.ConnectivityNode").next().is_some()
        || ["ConnectivityNode.boundaryPoint", "TopologicalNode.boundaryPoint"]
            .iter()
            .any(|key| node.flag(key) == Some(true))
}

/// An error says which profile is missing.
pub(super) fn check_profiles(graph: &Graph) -> Result<(), &'static str> {
    let (mut terminals, mut at_nodes) = (0, 0);
    for terminal in graph.of_class("Terminal").filter(|terminal| terminal.has(OWNER)) {
        (terminals, at_nodes) = (terminals + 1, at_nodes + usize::from(node_of(terminal).is_some()));
    }
    if terminals == 0 || !graph.objects().any(|object| object.role().is_branch() || object.role().is_injection()) {
        Err("has no equipment: give the zip or the folder that holds the model's EQ file")
    } else if 2 * at_nodes < terminals {
        Err("does not say what most of its terminals are joined to: a bus-branch model needs its TP file beside its EQ")
    } else {
        Ok(())
    }
}

/// A note that counts the objects of each class that is not known, if there are any.
pub(super) fn unknown_classes(graph: &Graph) -> Option<String> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for object in graph.objects().filter(|object| object.role() == Role::Unknown) {
        *counts.entry(object.class()).or_default() += 1;
    }
    let mut named: Vec<_> =
        counts.iter().take(MOST_CLASSES_NAMED).map(|(class, count)| format!("{count} {class:.40}")).collect();
    named.extend((counts.len() > named.len()).then(|| format!("{} more classes", counts.len() - named.len())));
    let total: usize = counts.values().sum();
    (total > 0).then(|| format!("objects of classes that are not read: {total} ({})", named.join(", ")))
}

pub(super) fn gather<'a>(graph: &'a Graph, tally: &Tally) -> Vec<Equipment<'a>> {
    let known = graph.objects().filter(|object| object.role() != Role::Other);
    let mut all: Vec<_> = known.filter_map(|object| piece(object, tally)).collect();
    // A plain switch to a node that has only an earth is an earthing switch, and is no way for power.
    let earths = graph.of_class("Ground").flat_map(|earth| earth.referrers(OWNER)).filter_map(node_of);
    let mut earthed: HashSet<_> = earths.map(Object::place).collect();
    let others = all.iter().filter(|piece| !piece.role.is_switch()).flat_map(|piece| &piece.ends);
    others.for_each(|end| _ = earthed.remove(&end.node.place()));
    all.retain(|piece| piece.ends.iter().all(|end| !earthed.contains(&end.node.place())));
    all
}

fn piece<'a>(object: Object<'a>, tally: &Tally) -> Option<Equipment<'a>> {
    let (role, mut terminals) = (object.role(), Vec::from_iter(object.referrers(OWNER)));
    let left_out = |what| {
        tally.count(what, object);
        None
    };
    let is_in_service = object.flag("Equipment.inService").or_else(|| object.flag("Equipment.normallyInService"));
    match (role, terminals.len()) {
        (Role::Unknown | Role::Busbar, 0) => return None,
        (_, 0) => return left_out("equipment with no terminals, as when SSH is for another EQ, which was left out"),
        _ if is_in_service == Some(false) => return left_out("equipment that is not in service, which was left out"),
        (Role::Unknown, _) => return left_out("connected equipment of a class that is not read, which was left out"),
        (Role::Breaker | Role::Switch, 1) => return left_out("switches with one terminal, which were left out"),
        (Role::Line | Role::Breaker | Role::Switch, 2) | (Role::Transformer, 2..) | (Role::Busbar, _) => {}
        (Role::Load | Role::Source | Role::Shunt, 1) => {}
        (_, count) => {
            let needed = if role.is_injection() { "one" } else { "two" };
            object.fail(format!("it needs {needed} of Terminal, and has {count}"));
            return None;
        }
    }
    let number = |terminal: &Object<'_>| terminal.number("ACDCTerminal.sequenceNumber").unwrap_or(f64::MAX);
    terminals.sort_by(|a, b| number(a).total_cmp(&number(b)));
    if terminals.iter().any(|&terminal| node_of(terminal).is_none()) {
        if role != Role::Transformer {
            return left_out("equipment with a terminal at no node, which was left out");
        }
        tally.count("transformers with a winding at no node, which was left open", object);
    }
    let end = |terminal: Object<'a>| End {
        terminal,
        node: node_of(terminal).unwrap_or(terminal),
        is_connected: terminal.flag("ACDCTerminal.connected") != Some(false),
    };
    Some(Equipment { object, role, ends: terminals.into_iter().map(end).collect() })
}
