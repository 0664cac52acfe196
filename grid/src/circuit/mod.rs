//! A checked network, indexed and ordered for solving. Nothing here depends on the scenario.

pub(crate) mod angles;
pub(crate) mod cut;
mod limbs;
pub(crate) mod lists;
pub(crate) mod ordering;
pub(crate) mod switching;
pub(crate) mod topology;

use std::collections::HashMap;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::algebra::lanes::Simd;
use crate::algebra::voltage::{Across, Framed, Section, Voltage, narrow_sin_versine};
use crate::circuit::angles::Angles;
use crate::circuit::cut::Cut;
use crate::circuit::lists::Lists;
use crate::circuit::ordering::{Ordering, Piece};
use crate::circuit::topology::Topology;
use crate::network::model::{Bus, Control, Network};
use crate::{BASE_MVA, Complex, Problem};

/// What is known at a bus.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// Real and reactive power.
    Pq,
    /// Real power and this voltage.
    Pv(f64),
    /// This voltage and the angle.
    Slack(f64),
}

impl Role {
    pub(crate) fn held_pu(self) -> Option<f64> {
        match self {
            Self::Pq => None,
            Self::Pv(v_pu) | Self::Slack(v_pu) => Some(v_pu),
        }
    }
}

/// A branch that is in service and fed by a slack.
pub(crate) struct Link {
    pub(crate) branch: usize,
    /// From and to.
    pub(crate) buses: [usize; 2],
    /// The ends' nodes: [`Circuit::fixed_node`] at a slack.
    pub(crate) nodes: [usize; 2],
    pub(crate) section: Section,
    /// Where its entries stand in a matrix, by end and by end. A slack has none.
    pub(crate) slots: [[Option<u32>; 2]; 2],
}

/// A network that passed its checks, ready to solve.
pub struct Circuit {
    network: Network,
    pub(crate) roles: Vec<Role>,
    pub(crate) topology: Topology,
    ends: Vec<[usize; 2]>,
    pub(crate) load_buses: Vec<usize>,
    pub(crate) generator_buses: Vec<usize>,
    /// The bus of each node. Nodes are the live buses that are not slacks, in elimination order.
    pub(crate) node_buses: Vec<usize>,
    /// By node. A full solve reads these at every iteration, and the buses lie in another order.
    is_held: Vec<bool>,
    pub(crate) node_shunts_pu: Vec<Complex>,
    /// The node of each bus.
    pub(crate) bus_nodes: Vec<usize>,
    /// See [`crate::circuit::ordering`].
    pub(crate) pieces: Vec<Piece>,
    /// Sorted by their earlier node, so that each piece's links are a run.
    pub(crate) links: Vec<Link>,
    /// The link of each branch.
    pub(crate) branch_links: Vec<Option<usize>>,
    /// Each node and its neighbours.
    pub(crate) pattern: Lists,
    /// Where each node stands in its own list of the pattern.
    pub(crate) diagonal_slots: Vec<u32>,
    /// The later nodes that each node reaches, once the nodes before it are eliminated.
    pub(crate) fill: Arc<Lists>,
    /// Where each item of the pattern, or its mirror image, stands in the fill. One on the diagonal has its node.
    pub(crate) fill_slots: Vec<u32>,
    angles: OnceLock<Angles>,
}

impl Circuit {
    /// Checks the network and prepares it.
    pub fn new(network: Network) -> Result<Self, Vec<Problem>> {
        let problems = network.problems();
        if problems.is_empty() { Ok(Self::of_checked(network)) } else { Err(problems) }
    }

    fn of_checked(network: Network) -> Self {
        let index: HashMap<&str, usize> = network.buses.iter().map(|bus| bus.id.as_str()).zip(0..).collect();
        let bus = |id: &String| index[id.as_str()];
        let ends: Vec<_> = network.branches.iter().map(|branch| [bus(&branch.from_bus), bus(&branch.to_bus)]).collect();
        let load_buses = network.loads.iter().map(|load| bus(&load.bus)).collect();
        let generator_buses: Vec<_> = network.generators.iter().map(|unit| bus(&unit.bus)).collect();
        let roles = roles(&network, &generator_buses);

        let is_slack: Vec<_> = roles.iter().map(|role| matches!(role, Role::Slack(_))).collect();
        let closed: Vec<_> = ends
            .iter()
            .zip(&network.branches)
            .map(|(&ends, branch)| (!branch.out_of_service).then_some(ends))
            .collect();
        let topology = Topology::new(&is_slack, &closed);

        let unknown: Vec<_> = (0..roles.len()).filter(|&bus| topology.is_live(bus) && !is_slack[bus]).collect();
        let number = |buses: &[usize]| {
            let mut nodes = vec![buses.len(); roles.len()];
            buses.iter().enumerate().for_each(|(node, &bus)| nodes[bus] = node);
            let edges = closed.iter().flatten().map(|ends| ends.map(|bus| nodes[bus]));
            let rooted = Lists::adjacency(buses.len() + 1, edges);
            (nodes, rooted)
        };
        let ordering = Ordering::new(&number(&unknown).1);
        let node_buses: Vec<_> = ordering.vertices.iter().map(|&vertex| unknown[vertex]).collect();
        let (bus_nodes, rooted) = number(&node_buses);
        let pattern = rooted.without_last();

        let slot =
            |row: usize, column: usize| (row.max(column) < pattern.len()).then(|| pattern.slot(row, column) as u32);
        let mut links: Vec<_> = (0..ends.len())
            .filter(|&branch| closed[branch].is_some_and(|[from, _]| topology.is_live(from)))
            .map(|branch| Link {
                branch,
                buses: ends[branch],
                nodes: ends[branch].map(|bus| bus_nodes[bus]),
                slots: ends[branch].map(|row| ends[branch].map(|column| slot(bus_nodes[row], bus_nodes[column]))),
                section: Section::of(&network.branches[branch]),
            })
            .collect();
        links.sort_by_key(Link::first_node);
        let mut branch_links = vec![None; ends.len()];
        links.iter().enumerate().for_each(|(place, link)| branch_links[link.branch] = Some(place));

        let fill = pattern.filled();
        let entries =
            (0..pattern.len()).flat_map(|row| pattern.get(row).iter().map(move |&column| (row, column as usize)));
        let in_fill = |(row, column): (usize, usize)| match row == column {
            true => row as u32,
            false => fill.slot(row.min(column), row.max(column)) as u32,
        };
        let fill_slots = entries.map(in_fill).collect();

        Self {
            is_held: node_buses.iter().map(|&bus| matches!(roles[bus], Role::Pv(_))).collect(),
            node_shunts_pu: node_buses.iter().map(|&bus| shunt_pu(&network.buses[bus])).collect(),
            diagonal_slots: (0..pattern.len()).map(|node| pattern.slot(node, node) as u32).collect(),
            network,
            roles,
            topology,
            ends,
            load_buses,
            generator_buses,
            node_buses,
            bus_nodes,
            pieces: ordering.pieces,
            links,
            branch_links,
            fill: Arc::new(fill),
            fill_slots,
            pattern,
            angles: OnceLock::new(),
        }
    }

    /// The network that it was made from.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Whether a slack feeds this bus in the intact network.
    pub fn is_live(&self, bus: usize) -> bool {
        self.topology.is_live(bus)
    }

    /// A branch's from and to buses.
    pub fn ends(&self, branch: usize) -> [usize; 2] {
        self.ends[branch]
    }

    /// Whether a bus has a slack generator.
    pub fn is_slack(&self, bus: usize) -> bool {
        matches!(self.roles[bus], Role::Slack(_))
    }

    /// The slack buses with no `start_va_deg`, where the angles between joined slacks rest on that.
    pub fn slacks_at_assumed_angles(&self) -> &[usize] {
        &self.angles().assumed
    }

    /// The bus of each of the network's loads.
    pub fn load_buses(&self) -> &[usize] {
        &self.load_buses
    }

    /// The bus of each of the network's generators.
    pub fn generator_buses(&self) -> &[usize] {
        &self.generator_buses
    }

    /// Sorting buses by this puts neighbours together, and a batch of neighbours solves fastest.
    pub fn locality(&self, bus: usize) -> usize {
        self.bus_nodes[bus]
    }

    /// The same for branches, each of which has a number of its own, under their count. `None` if it carries nothing.
    #[inline(always)]
    pub fn branch_locality(&self, branch: usize) -> Option<usize> {
        self.branch_links[branch]
    }

    /// Every [`StraightLimb::place`](crate::StraightLimb::place) is under this.
    pub fn limb_places(&self) -> usize {
        self.pieces.len()
    }

    /// Whether two have the same branches in the same pieces, as they do where only their controls differ.
    pub(crate) fn is_ordered_as(&self, other: &Self) -> bool {
        let is_alike = |(own, other): (&Link, &Link)| (own.branch, own.nodes) == (other.branch, other.nodes);
        std::ptr::eq(self, other)
            || (self.pieces == other.pieces
                && self.links.len() == other.links.len()
                && self.links.iter().zip(&other.links).all(is_alike))
    }

    /// About how many buses a case has to solve, on the mean: those of the core and of the limbs that it is in, and
    /// one for each other limb that hangs on these.
    pub fn buses_in_case(&self) -> usize {
        // By limb, under its trunk.
        let (mut trunks, mut own, mut solved) = ([(); 3].map(|()| vec![0; self.pieces.len()])).into();
        for (place, piece) in self.pieces.iter().enumerate().skip(1) {
            trunks[place] = if piece.stem.is_some() { place } else { trunks[piece.above] };
            solved[trunks[piece.above]] += usize::from(piece.stem.is_some());
        }
        self.pieces.iter().zip(&trunks).for_each(|(piece, &trunk)| own[trunk] += piece.nodes.len());
        for (place, piece) in self.pieces.iter().enumerate().filter(|&(place, _)| trunks[place] == place) {
            solved[place] += own[place] + if place > 0 { solved[trunks[piece.above]] } else { 0 };
        }
        own.iter().zip(solved).map(|(own, solved)| own * solved).sum::<usize>() / self.fixed_node().max(1)
    }

    /// The piece that has a node. The fixed node counts with the first.
    pub(crate) fn piece_of(&self, node: usize) -> usize {
        self.pieces.partition_point(|piece| piece.nodes.start > node)
    }

    /// The pieces just below one.
    pub(crate) fn pieces_on(&self, place: usize) -> impl Iterator<Item = usize> {
        let within = move |below: usize| (below < self.pieces[place].end).then_some(below);
        std::iter::successors(within(place + 1), move |&below| within(self.pieces[below].end))
    }

    /// One past the last node. It stands for every bus whose voltage no case can move.
    pub(crate) fn fixed_node(&self) -> usize {
        self.node_buses.len()
    }

    pub(crate) fn holds_voltage(&self, node: usize) -> bool {
        self.is_held[node]
    }

    pub(crate) fn held_nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.fixed_node()).filter(|&node| self.is_held[node])
    }

    pub(crate) fn shunt_pu(&self, bus: usize) -> Complex {
        shunt_pu(&self.network.buses[bus])
    }

    /// The links whose earlier node is one of these.
    pub(crate) fn links_of(&self, nodes: Range<usize>) -> Range<usize> {
        let before = |node: usize| self.links.partition_point(|link| link.first_node() < node);
        before(nodes.start)..before(nodes.end)
    }

    /// Shows `visit` each link at some voltages. It is compiled for the processor in use if it is `#[inline(always)]`.
    ///
    /// One link's arithmetic is a long chain in which each step waits for the last, so several go through each part of it.
    #[inline(always)]
    pub(crate) fn each_link_at(&self, voltages: &[Voltage], mut visit: impl FnMut(&Link, Framed)) {
        const TOGETHER: usize = 32;
        Simd::detect().run(
            #[inline(always)]
            || {
                let (mut across, mut narrow) = ([Across::default(); TOGETHER], [(0.0, 0.0); TOGETHER]);
                for links in self.links.chunks(TOGETHER) {
                    for (link, across) in links.iter().zip(&mut across) {
                        *across = link.section.across(link.ends(voltages));
                    }
                    for (narrow, across) in narrow.iter_mut().zip(&across) {
                        *narrow = narrow_sin_versine(across.lead_rad.rounded());
                    }
                    for ((link, &across), &narrow) in links.iter().zip(&across).zip(&narrow) {
                        visit(link, link.section.with(across, narrow));
                    }
                }
            },
        );
    }

    /// The links that carry power with some branches out.
    pub(crate) fn links_without(&self, cut: &Cut) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| cut.spares(link))
    }

    pub(crate) fn angles(&self) -> &Angles {
        self.angles.get_or_init(|| Angles::new(self))
    }
}

impl Link {
    pub(crate) fn first_node(&self) -> usize {
        self.nodes[0].min(self.nodes[1])
    }

    #[inline(always)]
    pub(crate) fn ends(&self, voltages: &[Voltage]) -> [Voltage; 2] {
        [voltages[self.buses[0]], voltages[self.buses[1]]]
    }

    pub(crate) fn at(&self, voltages: &[Voltage]) -> Framed {
        self.section.at(self.ends(voltages))
    }
}

fn shunt_pu(bus: &Bus) -> Complex {
    Complex::new(bus.shunt_mw, bus.shunt_mvar) / BASE_MVA
}

fn roles(network: &Network, generator_buses: &[usize]) -> Vec<Role> {
    let mut roles = vec![Role::Pq; network.buses.len()];
    for (unit, &bus) in network.generators.iter().zip(generator_buses) {
        roles[bus] = match (unit.control, unit.v_pu, roles[bus]) {
            (Control::Slack, Some(v_pu), _) => Role::Slack(v_pu),
            (Control::Voltage, Some(v_pu), Role::Pq) => Role::Pv(v_pu),
            (.., role) => role,
        };
    }
    roles
}
