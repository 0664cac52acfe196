//! What connects a bus of one network to another network that lacks it.

use std::collections::{HashMap, HashSet, VecDeque};

use headroom_grid::{Branch, Bus, Control, Network};

/// The shortest ways to a slack in `other`, as far as the buses that `base` has too.
pub(super) struct Spurs<'a> {
    base: &'a Network,
    other: &'a Network,
    shared: HashSet<&'a String>,
    /// Each bus that only `other` has and that a shared one feeds, with the bus before it.
    feeders: HashMap<&'a String, &'a String>,
}

impl<'a> Spurs<'a> {
    pub(super) fn new(base: &'a Network, other: &'a Network) -> Self {
        let shared: HashSet<_> = base.buses.iter().map(|bus| &bus.id).collect();
        let (mut neighbours, mut feeders) = (HashMap::<_, Vec<_>>::new(), HashMap::new());
        for Branch { from_bus, to_bus, .. } in other.branches.iter().filter(|branch| !branch.out_of_service) {
            neighbours.entry(from_bus).or_default().push(to_bus);
            neighbours.entry(to_bus).or_default().push(from_bus);
        }
        let slacks = other.generators.iter().filter(|unit| unit.control == Control::Slack);
        let mut waiting: VecDeque<_> = slacks.map(|unit| &unit.bus).collect();
        let mut seen: HashSet<_> = waiting.iter().copied().collect();
        while let Some(bus) = waiting.pop_front() {
            for &next in neighbours.get(bus).into_iter().flatten().filter(|&&next| seen.insert(next)) {
                if !shared.contains(next) && (shared.contains(bus) || feeders.contains_key(bus)) {
                    feeders.insert(next, bus);
                }
                waiting.push_back(next);
            }
        }
        Self { base, other, shared, feeders }
    }

    /// Where something at `bus` can stand. `home` is where `base` has it.
    pub(super) fn place(&self, bus: &String, home: Option<&String>) -> Option<String> {
        let on_a_spur = self.feeders.contains_key(bus).then_some(bus);
        self.shared.contains(bus).then_some(bus).or(home).or(on_a_spur).cloned()
    }

    /// The buses and branches that `base` needs to reach some buses. Circuits in parallel all come.
    pub(super) fn reaching<'b>(&self, buses: impl Iterator<Item = &'b String>) -> (Vec<Bus>, Vec<Branch>) {
        let mut wanted = HashMap::new();
        for bus in buses {
            let mut step = self.feeders.get_key_value(bus);
            while let Some((_, &feeder)) = step.filter(|&(&bus, &feeder)| wanted.insert(bus, feeder).is_none()) {
                step = self.feeders.get_key_value(feeder);
            }
        }
        let feeds = |from: &String, to: &String| wanted.get(to) == Some(&from);
        let is_on_the_way =
            |branch: &&Branch| feeds(&branch.from_bus, &branch.to_bus) || feeds(&branch.to_bus, &branch.from_bus);
        let mut ids: HashSet<_> = self.base.branches.iter().map(|branch| branch.id.clone()).collect();
        let mut branches: Vec<_> = self.other.branches.iter().filter(is_on_the_way).cloned().collect();
        for branch in &mut branches {
            while !ids.insert(branch.id.clone()) {
                branch.id.push('+');
            }
        }
        (self.other.buses.iter().filter(|bus| wanted.contains_key(&bus.id)).cloned().collect(), branches)
    }
}
