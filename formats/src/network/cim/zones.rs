//! Outage groups: what protection takes out together.
//!
//! A *section* is the nodes that closed switches other than breakers join, and a *zone* is the lines and transformers
//! that sections join. Many models leave breakers out, wholly or in places, and a zone would then swallow half a
//! network. So a zone is believed only if it has a breaker, no slack and no ring, and is small. One that is not is cut
//! at its busbars and judged again, and failing that its branches go out singly. A transformer's legs, and two
//! branches that meet at a boundary point, are together in any case.

use std::collections::{BTreeMap, HashMap, HashSet};

use headroom_grid::{BranchKind, Control};

use super::Import;
use super::classes::Role;
use super::equipment::is_boundary;
use super::names::natural_order;
use crate::network::sets::Sets;
use crate::table::row::is_placeholder;

/// The most lines and transformers in a zone that is believed.
const MAX_ZONE_SIZE: usize = 50;

#[derive(Default)]
struct Section {
    /// The places among the equipment of its lines and transformers, once for each end.
    members: Vec<usize>,
    has_breaker: bool,
    has_busbar: bool,
    /// Whether it has a load, a generator or a shunt.
    has_plant: bool,
    has_slack: bool,
    has_boundary: bool,
    /// Whether any file has a node of it. If none has, only two models' meeting there shows it for a boundary.
    is_declared: bool,
    /// Whether it is a topological node, which hides its breakers.
    is_opaque: bool,
}

impl Import<'_> {
    /// By branch id.
    pub(super) fn outage_groups(&mut self) -> BTreeMap<String, String> {
        let live = self.network.branches.iter().filter(|branch| !branch.out_of_service);
        let live: Vec<_> = live.map(|branch| (self.owners[&branch.id], branch)).collect();
        let sections = self.sections(&live.iter().map(|&(at, _)| at).collect());
        let mut groups = Sets::new(self.equipment.len());
        for section in sections.iter().filter(|section| section.has_boundary && !section.has_busbar) {
            let file = |at: usize| self.equipment[at].file();
            if let [one, other] = section.members[..]
                && (section.is_declared || file(one) != file(other))
            {
                groups.join(one, other);
            }
        }
        if self.equipment.iter().any(|piece| piece.role == Role::Breaker) {
            self.join_zones(&sections, &mut groups);
        }
        let mut members = BTreeMap::<_, Vec<_>>::new();
        live.iter().for_each(|&(at, branch)| members.entry(groups.root(at)).or_default().push((at, branch)));
        let mut named = BTreeMap::new();
        for group in members.values().filter(|group| group.len() > 1) {
            let is_one_transformer = group.iter().all(|&(at, _)| at == group[0].0);
            let first = group.iter().map(|(at, branch)| (branch.kind != BranchKind::Line, &self.piece_ids[at]));
            let Some((_, id)) = first.min_by_key(|&(is_other, id)| (is_other, natural_order(id))) else { continue };
            // A table would take a name such as `n/a` for no group.
            let name = if is_one_transformer && !is_placeholder(id) {
                id.clone()
            } else {
                self.branch_names.claim(format!("{id} circuit"))
            };
            named.extend(group.iter().map(|(_, branch)| (branch.id.clone(), name.clone())));
        }
        named
    }

    /// Those that have any of these live lines and transformers.
    fn sections(&self, live: &HashSet<usize>) -> Vec<Section> {
        let mut nodes = self.topology.wired.clone();
        for switch in self.equipment.iter().filter(|piece| piece.role == Role::Switch && piece.is_closed_switch()) {
            nodes.join(switch.ends[0].node.place(), switch.ends[1].node.place());
        }
        let slacks = self.network.generators.iter().filter(|unit| unit.control == Control::Slack);
        let slack_ids: HashSet<_> = slacks.map(|unit| &unit.bus).collect();
        // A slack stands at its bus's busbars and sources, and not on a line's side of a breaker. With none, it is anywhere.
        let marks_supply = |role| matches!(role, Role::Busbar | Role::Source);
        let is_marked =
            |bus: usize| self.topology.ends_by_bus[bus].iter().any(|&(at, _)| marks_supply(self.equipment[at].role));
        let slack_buses = (0..self.bus_ids.len()).filter(|&bus| slack_ids.contains(&self.bus_ids[bus]));
        let slack_buses: HashMap<_, _> = slack_buses.map(|bus| (bus, is_marked(bus))).collect();
        let mut sections = BTreeMap::<_, Section>::new();
        for (at, piece) in self.equipment.iter().enumerate() {
            for end in piece.ends.iter().filter(|end| end.is_connected || piece.role == Role::Breaker) {
                let section = sections.entry(nodes.root(end.node.place())).or_default();
                section.members.extend(live.get(&at));
                section.has_breaker |= piece.role == Role::Breaker;
                section.has_busbar |= piece.role == Role::Busbar;
                section.has_plant |= piece.role.is_injection();
                section.has_boundary |= is_boundary(end.node);
                section.is_declared |= end.node.is_declared();
                section.is_opaque |= end.node.class() == "TopologicalNode";
                let slack_bus = self.topology.bus_at(end.node).and_then(|bus| slack_buses.get(&bus));
                section.has_slack |= slack_bus.is_some_and(|&is_marked| !is_marked || marks_supply(piece.role));
            }
        }
        sections.into_values().filter(|section| !section.members.is_empty()).collect()
    }

    fn join_zones(&self, sections: &[Section], groups: &mut Sets) {
        let name = |section: &Section| self.piece_ids[&section.members[0]].clone();
        let mut doubted = Vec::new();
        for zone in Self::zones(sections.iter().filter(|section| !section.is_opaque)) {
            if !is_believable(&zone) {
                doubted.push(zone);
                continue;
            }
            join(&zone, groups);
            if let Some(section) = zone.iter().find(|section| section.has_busbar && section.members.len() > 1) {
                let what = "outage groups that run through a busbar, since the model has no breaker there";
                self.tally.count_named(what, || name(section));
            }
        }
        for zone in doubted {
            if let Some(section) = zone.iter().find(|section| section.members.len() > 1) {
                let what =
                    "zones that seem to lack breakers, whose outages were cut at busbars or are of single branches";
                self.tally.count_named(what, || name(section));
            }
            let bare = zone.into_iter().filter(|section| !section.has_busbar && !section.has_plant);
            Self::zones(bare).iter().filter(|part| is_believable(part)).for_each(|part| join(part, groups));
        }
    }

    /// The sections of each zone that these make.
    fn zones<'s>(sections: impl Iterator<Item = &'s Section>) -> Vec<Vec<&'s Section>> {
        let sections: Vec<_> = sections.collect();
        let (mut sets, mut first_sections) = (Sets::new(sections.len()), HashMap::new());
        for (place, section) in sections.iter().enumerate() {
            section.members.iter().for_each(|at| _ = sets.join(*first_sections.entry(at).or_insert(place), place));
        }
        let mut zones = BTreeMap::<_, Vec<_>>::new();
        sections
            .iter()
            .enumerate()
            .for_each(|(place, &section)| zones.entry(sets.root(place)).or_default().push(section));
        zones.into_values().collect()
    }
}

fn join(zone: &[&Section], groups: &mut Sets) {
    zone.iter().flat_map(|section| &section.members).for_each(|&at| _ = groups.join(zone[0].members[0], at));
}

fn is_believable(zone: &[&Section]) -> bool {
    let mut places_by_member = BTreeMap::<_, Vec<_>>::new();
    for (place, section) in zone.iter().enumerate() {
        section.members.iter().for_each(|at| places_by_member.entry(at).or_default().push(place));
    }
    // Branches side by side, such as two cables to a phase, are no ring.
    let (mut sets, spans) = (Sets::new(zone.len()), HashSet::<_>::from_iter(places_by_member.values()));
    let has_ring = spans.iter().any(|span| span[1..].iter().any(|&place| !sets.join(span[0], place)));
    places_by_member.len() <= MAX_ZONE_SIZE
        && !has_ring
        && zone.iter().any(|section| section.has_breaker)
        && !zone.iter().any(|section| section.has_slack)
}
