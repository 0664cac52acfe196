//! Nodes into buses, across closed switches, and the open switches that lie between buses.
//!
//! The switches decide, and TP only where there are none: it is a result, which may be of another state than SSH's.

use std::collections::{BTreeMap, HashSet};

use super::classes::Role;
use super::equipment::{End, Equipment, node_of};
use super::graph::Graph;
use super::object::Object;
use super::tally::Tally;
use crate::network::sets::Sets;

pub(super) struct Topology<'a> {
    /// The nodes that are one without any switch.
    pub(super) wired: Sets,
    /// By object, the bus of a node that is in one.
    bus_by_node: Vec<Option<u32>>,
    /// Each bus's ends of equipment, switches too, with the equipment's place.
    pub(super) ends_by_bus: Vec<Vec<(usize, End<'a>)>>,
    /// The place among the equipment of each open switch that would join two buses, and those buses.
    pub(super) open_points: Vec<(usize, [usize; 2])>,
}

pub(super) fn topological_node(end: End<'_>) -> Option<Object<'_>> {
    end.node.link("ConnectivityNode.TopologicalNode").or_else(|| end.terminal.link("Terminal.TopologicalNode"))
}

impl<'a> Topology<'a> {
    pub(super) fn new(graph: &'a Graph, equipment: &[Equipment<'a>], tally: &Tally) -> Self {
        let wired = wired(graph, equipment);
        let mut joined = wired.clone();
        for switch in equipment.iter().filter(|piece| piece.is_closed_switch()) {
            joined.join(switch.ends[0].node.place(), switch.ends[1].node.place());
        }
        // Only nodes with something to feed or to carry make a bus.
        let (mut bus_by_root, mut buses) = (vec![None; graph.entries.len()], 0);
        let carriers = equipment.iter().filter(|piece| piece.role.is_branch() || piece.role.is_injection());
        for end in carriers.flat_map(|piece| piece.ends.iter().filter(|end| end.is_connected || piece.role.is_branch()))
        {
            bus_by_root[joined.root(end.node.place())].get_or_insert_with(|| {
                buses += 1;
                buses - 1
            });
        }
        let bus_by_node: Vec<_> = (0..graph.entries.len()).map(|node| bus_by_root[joined.root(node)]).collect();
        let mut ends_by_bus = vec![Vec::new(); buses as usize];
        for (at, end) in
            equipment.iter().enumerate().flat_map(|(at, piece)| piece.ends.iter().map(move |end| (at, *end)))
        {
            if let Some(bus) = bus_by_node[end.node.place()] {
                ends_by_bus[bus as usize].push((at, end));
            }
        }
        let open_points = open_points(equipment, joined, bus_by_root);
        let topology = Self { wired, bus_by_node, ends_by_bus, open_points };
        topology.compare_with_tp(tally);
        topology
    }

    pub(super) fn bus_at(&self, node: Object<'_>) -> Option<usize> {
        self.bus_by_node[node.place()].map(|bus| bus as usize)
    }

    fn compare_with_tp(&self, tally: &Tally) {
        let (mut first_buses, mut split) = (BTreeMap::new(), HashSet::new());
        for (bus, ends) in self.ends_by_bus.iter().enumerate() {
            for node in ends.iter().filter(|(_, end)| end.is_connected).filter_map(|&(_, end)| topological_node(end)) {
                if *first_buses.entry(node.place()).or_insert(bus) != bus && split.insert(node.place()) {
                    tally.count("nodes of TP that the switches' states split, where the switches were followed", node);
                }
            }
        }
    }
}

/// A connectivity node is one with its topological node if some terminal is at the latter alone, or if it has no switch.
fn wired(graph: &Graph, equipment: &[Equipment<'_>]) -> Sets {
    let mut switched = HashSet::new();
    // A switch that is out of service counts too, so that TP cannot close it.
    for switch in graph.objects().filter(|object| object.role().is_switch()) {
        for terminal in switch.referrers("Terminal.ConductingEquipment") {
            let end = node_of(terminal).map(|node| End { terminal, node, is_connected: true });
            switched.extend(end.and_then(topological_node).map(Object::place));
        }
    }
    let ends = || equipment.iter().flat_map(|piece| &piece.ends);
    ends().for_each(|end| _ = switched.remove(&end.node.place()));
    let mut sets = Sets::new(graph.entries.len());
    for busbar in equipment.iter().filter(|piece| piece.role == Role::Busbar) {
        let connected: Vec<_> = busbar.ends.iter().filter(|end| end.is_connected).collect();
        connected.windows(2).for_each(|pair| _ = sets.join(pair[0].node.place(), pair[1].node.place()));
    }
    for &end in ends() {
        if let Some(node) = topological_node(end).filter(|node| !switched.contains(&node.place())) {
            sets.join(end.node.place(), node.place());
        }
    }
    sets
}

/// An open bay is several open switches in a row, with nothing on the nodes between them. Those nodes are drawn into
/// the buses on either side, across disconnectors first, so that one switch stands for the bay: its breaker.
fn open_points(
    equipment: &[Equipment<'_>],
    mut joined: Sets,
    mut bus_by_root: Vec<Option<u32>>,
) -> Vec<(usize, [usize; 2])> {
    let is_open = |&at: &usize| equipment[at].role.is_switch() && !equipment[at].is_closed_switch();
    let mut open: Vec<_> = (0..equipment.len()).filter(is_open).collect();
    open.sort_by_key(|&at| equipment[at].role == Role::Breaker);
    let nodes = |at: usize| [0, 1].map(|side| equipment[at].ends[side].node.place());
    let is_direct: Vec<_> =
        open.iter().map(|&at| nodes(at).iter().all(|&node| bus_by_root[joined.root(node)].is_some())).collect();
    let (mut points, mut pairs) = (Vec::new(), HashSet::new());
    for (&at, is_direct) in open.iter().zip(is_direct) {
        let [one, other] = nodes(at).map(|node| joined.root(node));
        match [bus_by_root[one], bus_by_root[other]] {
            [Some(from), Some(to)] => {
                if from != to && (pairs.insert([from.min(to), from.max(to)]) || is_direct) {
                    points.push((at, [from as usize, to as usize]));
                }
            }
            [from, to] => {
                joined.join(one, other);
                bus_by_root[one.min(other)] = from.or(to);
            }
        }
    }
    points
}
