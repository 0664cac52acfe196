//! A network's buses and bays as CIM objects. Where CIM has several ways to say one thing, a seed chooses.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use headroom_grid::{Branch, BranchKind, Bus, Network};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::documents::Profile::{Eq, Gl, Ssh, Tp};
use super::documents::{Documents, Property};
use super::{CimModel, CimStyle};

/// A connectivity node, and the topological node that it is in.
type Node = [String; 2];

#[derive(Clone)]
pub(super) struct Site {
    pub(super) kv: f64,
    base: String,
    level: String,
    node: Node,
    /// Whether its branches meet with no breakers.
    is_tee: bool,
}

pub(super) struct Writer<'a> {
    pub(super) out: Documents,
    pub(super) style: CimStyle,
    pub(super) sites: HashMap<&'a str, Site>,
    /// The voltages and regions that have been written, by name.
    shared: HashMap<String, String>,
    /// The types of limit: permanent, and temporary.
    pub(super) limit_types: [String; 2],
}

fn is_leg(branch: &Branch) -> bool {
    branch.id.starts_with(&format!("{}-W", branch.to_bus))
}

/// Writes a network such as [`cim_region`](crate::cim_region) makes.
pub fn cim(network: &Network, style: CimStyle, seed: u64) -> CimModel {
    let mut out = Documents::new(ChaCha8Rng::seed_from_u64(seed), style.is_version_3);
    let key = if style.is_version_3 { "OperationalLimitType.kind" } else { "OperationalLimitType.limitType" };
    let limit_types = ["patl", "tatl"].map(|kind| {
        out.add(Eq, "OperationalLimitType", "Limit", &[(key, &format!("http://entsoe.eu/ns#LimitKind.{kind}"))])
    });
    let mut stars = BTreeMap::<_, Vec<_>>::new();
    network.branches.iter().filter(|leg| is_leg(leg)).for_each(|leg| stars.entry(&*leg.to_bus).or_default().push(leg));
    let tees = if style.has_breakers { tees(network, &mut out.rng) } else { BTreeMap::new() };
    let mut writer = Writer { out, style, sites: HashMap::new(), shared: HashMap::new(), limit_types };
    for bus in network.buses.iter().filter(|bus| !stars.contains_key(&*bus.id)) {
        writer.bus(bus, tees.contains_key(&*bus.id));
    }
    for branch in network.branches.iter().filter(|branch| !is_leg(branch)) {
        match branch.kind {
            BranchKind::Line => writer.line(branch),
            BranchKind::Transformer => writer.two_windings(branch),
            BranchKind::Switch => writer.open_point(branch),
        }
    }
    stars.iter().for_each(|(id, legs)| writer.three_windings(id, legs));
    for load in &network.loads {
        let (object, _) = writer.plant("ConformLoad", &load.id, &load.bus, &[]);
        writer.out.extend(
            Ssh,
            "EnergyConsumer",
            &object,
            &[("EnergyConsumer.p", &load.p_mw), ("EnergyConsumer.q", &load.q_mvar)],
        );
    }
    network.generators.iter().for_each(|unit| writer.generator(unit));
    let ids = |branches: Vec<&Branch>| branches.iter().map(|branch| branch.id.clone()).collect::<BTreeSet<_>>();
    let outage_groups = stars.into_values().chain(tees.into_values()).map(ids).collect();
    CimModel { files: writer.out.finish(style.has_tp), outage_groups }
}

/// Some of the buses that have only branches, with those branches. No two are neighbours.
fn tees<'a>(network: &'a Network, rng: &mut ChaCha8Rng) -> BTreeMap<&'a str, Vec<&'a Branch>> {
    let plant = network.loads.iter().map(|load| &*load.bus).chain(network.generators.iter().map(|unit| &*unit.bus));
    let mut barred: HashSet<_> =
        plant.chain(network.buses.iter().filter(|bus| bus.shunt_mvar != 0.0).map(|bus| &*bus.id)).collect();
    let mut by_bus = BTreeMap::<_, Vec<_>>::new();
    for branch in &network.branches {
        [&*branch.from_bus, &branch.to_bus].into_iter().for_each(|bus| by_bus.entry(bus).or_default().push(branch));
    }
    by_bus.retain(|bus, branches| {
        let is_plain = branches.iter().all(|branch| !branch.out_of_service && !is_leg(branch));
        let is_tee = is_plain && (2..=4).contains(&branches.len()) && !barred.contains(bus) && rng.random_bool(0.7);
        barred.extend(branches.iter().filter(|_| is_tee).flat_map(|branch| [&*branch.from_bus, &branch.to_bus]));
        is_tee
    });
    by_bus
}

impl<'a> Writer<'a> {
    fn once(&mut self, class: &str, name: &str, properties: &[Property<'_>]) -> String {
        self.shared.entry(name.into()).or_insert_with(|| self.out.add(Eq, class, name, properties)).clone()
    }

    fn has_connectivity(&self) -> bool {
        self.style.is_version_3 || self.style.has_breakers
    }

    fn bus(&mut self, bus: &'a Bus, is_tee: bool) {
        let base = self.once("BaseVoltage", &format!("{} kV", bus.kv), &[("BaseVoltage.nominalVoltage", &bus.kv)]);
        let country = self.once("GeographicalRegion", "Country", &[]);
        let region = self.once("SubGeographicalRegion", &bus.zone, &[("SubGeographicalRegion.Region", &country)]);
        let substation = self.out.add(Eq, "Substation", &bus.name, &[("Substation.Region", &region)]);
        if let Some((x, y)) = bus.x.zip(bus.y) {
            let location = self.out.add(Gl, "Location", &bus.name, &[("Location.PowerSystemResources", &substation)]);
            let point: [Property<'_>; 3] = [
                ("PositionPoint.Location", &location),
                ("PositionPoint.xPosition", &x),
                ("PositionPoint.yPosition", &y),
            ];
            self.out.add(Gl, "PositionPoint", "", &point);
        }
        let level = self.out.add(
            Eq,
            "VoltageLevel",
            &bus.id,
            &[("VoltageLevel.Substation", &substation), ("VoltageLevel.BaseVoltage", &base)],
        );
        let mut site = Site { kv: bus.kv, base, level, node: Node::default(), is_tee };
        site.node = self.node(&site, &bus.id, None);
        if self.style.has_breakers && !is_tee {
            let busbar = self.out.add(Eq, "BusbarSection", &bus.id, &[("Equipment.EquipmentContainer", &site.level)]);
            self.terminal(&busbar, 1, &site.node, true);
        }
        self.sites.insert(&bus.id, site);
        if bus.shunt_mvar != 0.0 {
            let b_s = bus.shunt_mvar / (bus.kv * bus.kv) / 3.0;
            let own: [Property<'_>; 2] =
                [("LinearShuntCompensator.bPerSection", &b_s), ("ShuntCompensator.normalSections", &1)];
            let (shunt, _) = self.plant("LinearShuntCompensator", &bus.id, &bus.id, &own);
            self.out.extend(Ssh, "LinearShuntCompensator", &shunt, &[("ShuntCompensator.sections", &3)]);
        }
    }

    /// It is in a topological node of its own, unless it is joined to another node.
    fn node(&mut self, site: &Site, name: &str, joined: Option<&Node>) -> Node {
        let own: [Property<'_>; 2] =
            [("TopologicalNode.BaseVoltage", &site.base), ("TopologicalNode.ConnectivityNodeContainer", &site.level)];
        let topological =
            joined.map_or_else(|| self.out.add(Tp, "TopologicalNode", name, &own), |node| node[1].clone());
        if !self.has_connectivity() {
            return [String::new(), topological];
        }
        let node =
            self.out.add(Eq, "ConnectivityNode", name, &[("ConnectivityNode.ConnectivityNodeContainer", &site.level)]);
        self.out.extend(Tp, "ConnectivityNode", &node, &[("ConnectivityNode.TopologicalNode", &topological)]);
        [node, topological]
    }

    fn terminal(&mut self, equipment: &str, number: usize, node: &Node, is_connected: bool) -> String {
        let own: [Property<'_>; 3] = [
            ("Terminal.ConductingEquipment", &equipment),
            ("ACDCTerminal.sequenceNumber", &number),
            ("Terminal.ConnectivityNode", &node[0]),
        ];
        let terminal = self.out.add(Eq, "Terminal", "T", &own[..2 + usize::from(self.has_connectivity())]);
        self.out.extend(Tp, "Terminal", &terminal, &[("Terminal.TopologicalNode", &node[1])]);
        self.out.extend(Ssh, "Terminal", &terminal, &[("ACDCTerminal.connected", &is_connected)]);
        terminal
    }

    fn switch(&mut self, class: &str, name: &str, nodes: [&Node; 2], is_open: bool) {
        // SSH overrules the normal state.
        let is_normally_open: bool = self.out.rng.random();
        let switch = self.out.add(Eq, class, name, &[("Switch.normalOpen", &is_normally_open)]);
        self.out.extend(Ssh, class, &switch, &[("Switch.open", &is_open)]);
        (1..).zip(nodes).for_each(|(number, node)| _ = self.terminal(&switch, number, node, true));
    }

    /// A row of switches from a bus. Returns the node at its far end.
    fn bay(&mut self, bus: &str, classes: &[&str], is_open: bool) -> Node {
        let site = self.sites[bus].clone();
        classes.iter().fold(site.node.clone(), |near, class| {
            let far = self.node(&site, "Node in a bay", Some(&near).filter(|_| !is_open));
            self.switch(class, class, [&near, &far], is_open);
            far
        })
    }

    /// Returns the terminal.
    pub(super) fn connect(&mut self, equipment: &str, number: usize, bus: &str, is_open: bool) -> String {
        let classes: &[_] = match (self.style.has_breakers, self.sites[bus].is_tee) {
            (false, _) => &[],
            (true, true) => &["Disconnector"],
            (true, false) => &["Disconnector", "Breaker", "Disconnector"],
        };
        let node = self.bay(bus, classes, is_open);
        self.terminal(equipment, number, &node, !is_open || self.style.has_breakers)
    }

    fn open_point(&mut self, branch: &Branch) {
        let classes: &[_] = if self.style.has_breakers { &["Disconnector"] } else { &[] };
        let [from, to] = [&branch.from_bus, &branch.to_bus].map(|bus| self.bay(bus, classes, true));
        self.switch(
            if self.style.has_breakers { "Breaker" } else { "LoadBreakSwitch" },
            &branch.id,
            [&from, &to],
            true,
        );
    }
}
