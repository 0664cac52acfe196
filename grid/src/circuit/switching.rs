//! Outages that open several branches, or close some that are out of service, and the buses that are then left dead.

use std::collections::HashMap;

use crate::circuit::Circuit;

/// What an outage does to a circuit, without the moves that do nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Switching {
    /// Branches that were in service.
    pub(crate) opened: Vec<usize>,
    /// Branches that were not, and that a slack then feeds.
    pub(crate) closed: Vec<usize>,
    /// Those that were live, in rising order.
    pub(crate) dead_buses: Vec<usize>,
    /// Whether each closed branch is the only way to what it feeds.
    pub(crate) is_radial: bool,
}

impl Circuit {
    /// An outage is a list of *moves*. A branch's index opens it, and this closes one that is out of service.
    ///
    /// Where an outage has no solution with all its closings, those that would leave it with none are not made.
    pub fn closing(&self, branch: usize) -> usize {
        self.ends.len() + branch
    }

    /// The connected sets of live buses that no slack feeds once some branches are open.
    pub fn cut_off(&self, opened: &[usize]) -> Vec<Vec<usize>> {
        match *opened {
            [only] => Vec::from_iter(Some(self.topology.cut_off(only).to_vec()).filter(|buses| !buses.is_empty())),
            _ => {
                let ends = opened.iter().flat_map(|&branch| self.ends[branch]);
                self.topology.unfed(&self.ends, opened, ends.filter(|&bus| self.is_live(bus)))
            }
        }
    }

    /// Whether an outage's moves close a loop between buses that vector groups put at different angles.
    pub fn closes_out_of_phase(&self, moves: &[usize]) -> bool {
        Switching::new(self, moves).is_out_of_phase(self)
    }

    /// The circuit that it would be if its network were given so.
    pub(crate) fn switched(&self, switching: &Switching) -> Self {
        let mut network = self.network.clone();
        switching.opened.iter().for_each(|&branch| network.branches[branch].out_of_service = true);
        switching.closed.iter().for_each(|&branch| network.branches[branch].out_of_service = false);
        Self::of_checked(network)
    }
}

impl Switching {
    pub(crate) fn new(circuit: &Circuit, moves: &[usize]) -> Self {
        let (branches, count) = (&circuit.network.branches, circuit.ends.len());
        let chosen = |is_closing: bool| {
            let own = moves.iter().filter(|&&code| (code >= count) == is_closing).map(|&code| code % count);
            let mut own: Vec<_> = own.filter(|&branch| branches[branch].out_of_service == is_closing).collect();
            own.sort_unstable();
            own.dedup();
            own
        };
        let (opened, mut waiting) = (chosen(false), chosen(true));
        let (mut closed, mut is_radial, mut island_of) = (Vec::new(), true, HashMap::new());
        let mut islands = if waiting.is_empty() {
            circuit.cut_off(&opened)
        } else {
            let ends = opened.iter().chain(&waiting).flat_map(|&branch| circuit.ends[branch]);
            let islands = circuit.topology.unfed(&circuit.ends, &opened, ends);
            island_of
                .extend(islands.iter().enumerate().flat_map(|(at, buses)| buses.iter().map(move |&bus| (bus, at))));
            islands
        };
        // An island is emptied once it is fed, and it may then feed another.
        while !waiting.is_empty() {
            let before = closed.len();
            waiting.retain(|&branch| {
                let unfed = |bus| island_of.get(&bus).copied().filter(|&island| !islands[island].is_empty());
                match circuit.ends[branch].map(unfed) {
                    [Some(_), Some(_)] => return true,
                    [Some(island), None] | [None, Some(island)] => islands[island].clear(),
                    [None, None] => is_radial = false,
                }
                closed.push(branch);
                false
            });
            if closed.len() == before {
                break;
            }
        }
        let mut dead_buses: Vec<_> = islands.into_iter().flatten().filter(|&bus| circuit.is_live(bus)).collect();
        dead_buses.sort_unstable();
        Self { opened, closed, dead_buses, is_radial }
    }

    /// The same branches opened, with only some closed.
    pub(crate) fn closing_only(&self, circuit: &Circuit, closed: impl Iterator<Item = usize>) -> Self {
        let closings = closed.map(|branch| circuit.closing(branch));
        Self::new(circuit, &Vec::from_iter(self.opened.iter().copied().chain(closings)))
    }

    fn is_out_of_phase(&self, circuit: &Circuit) -> bool {
        let is_live = |&branch: &usize| circuit.ends[branch].iter().all(|&bus| circuit.is_live(bus));
        let mut live = self.closed.iter().copied().filter(is_live);
        !self.is_radial && live.any(|branch| !circuit.angles().is_in_phase(circuit, branch))
    }

    pub(crate) fn is_dead(&self, bus: usize) -> bool {
        self.dead_buses.binary_search(&bus).is_ok()
    }

    /// The branches that carried power and no longer do. Some come twice.
    pub(crate) fn idled<'a>(&'a self, circuit: &'a Circuit) -> impl Iterator<Item = usize> + 'a {
        self.opened.iter().chain(self.dead_buses.iter().flat_map(|&bus| circuit.topology.incident(bus))).copied()
    }

    /// The places of the opened links that still have a live end.
    pub(crate) fn opened_links<'a>(&'a self, circuit: &'a Circuit) -> impl Iterator<Item = usize> + 'a {
        let links = self.opened.iter().filter_map(|&branch| circuit.branch_links[branch]);
        links.filter(|&link| circuit.links[link].buses.iter().any(|&bus| !self.is_dead(bus)))
    }

    /// Whether corrections to the base factors can stand for it. Those have no row for a bus that was dead. They also hold
    /// the slacks at their angles, which a loop through a vector group would change.
    pub(crate) fn suits_base_factors(&self, circuit: &Circuit) -> bool {
        /// The work of the corrections grows as the square of their number.
        const MOST_CORRECTIONS: usize = 32;
        self.closed.iter().flat_map(|&branch| circuit.ends[branch]).all(|bus| circuit.is_live(bus))
            && !self.is_out_of_phase(circuit)
            && self.closed.len() + self.opened_links(circuit).count() <= MOST_CORRECTIONS
    }
}
