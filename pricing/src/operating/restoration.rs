//! The open points that bring load back after an outage.
//!
//! An outage leaves *islands* with no slack. Each that has load is fed again by the way that closes the fewest open
//! points, and then by that of least impedance to a slack. The ways form a tree, so nothing is put in parallel. They may
//! pass through other islands, and through buses that are always dead and have no customer.
//!
//! The choice rests on the network's shape alone. So it is the same in every scenario, and no charge jumps as load grows.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

use headroom_grid::{Branch, Load};

use super::{Model, grouped};

/// In whole units of 1e-9 pu, so that equal ways tie however they are summed. A tie goes to the first id.
fn impedance(branch: &Branch) -> u128 {
    (libm::hypot(branch.r_pu, branch.x_pu) * 1e9).round() as u128
}

fn takes_power(load: &Load) -> bool {
    load.p_mw > 0.0 || load.offpeak_p_mw.is_some_and(|p_mw| p_mw > 0.0) || !load.profile.is_empty()
}

pub(super) struct Restorer<'a> {
    model: &'a Model,
    /// By bus, the least impedance to a slack in the intact network.
    reach: Vec<u128>,
    has_load: Vec<bool>,
    /// By bus, the branches that could be closed. All those of a set of dead buses are at its first.
    open_points: Vec<Vec<usize>>,
    /// By bus: itself if it is live, and otherwise the first of the dead buses that it is joined to.
    firsts: Vec<usize>,
}

impl<'a> Restorer<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let (circuit, network) = (&*model.circuit, model.network());
        let (count, branches) = (network.buses.len(), 0..network.branches.len());
        let (open, closed): (Vec<_>, Vec<_>) = branches.partition(|&branch| network.branches[branch].out_of_service);
        let dead = closed.iter().map(|&branch| circuit.ends(branch)).filter(|&[from, _]| !circuit.is_live(from));
        let (firsts, mut has_load, mut is_barred) = (grouped(count, dead), vec![false; count], vec![false; count]);
        network.loads.iter().zip(circuit.load_buses()).for_each(|(load, &bus)| has_load[bus] |= takes_power(load));
        for &bus in circuit.load_buses().iter().chain(circuit.generator_buses()) {
            is_barred[firsts[bus]] = !circuit.is_live(bus);
        }
        let mut open_points = vec![Vec::new(); count];
        for branch in open {
            let ends = circuit.ends(branch).map(|bus| firsts[bus]);
            if ends.iter().all(|&bus| !is_barred[bus]) {
                ends.into_iter().for_each(|bus| open_points[bus].push(branch));
            }
        }
        Self { model, reach: reach(model, &closed), has_load, open_points, firsts }
    }

    /// In rising order.
    pub(super) fn closings(&self, opened: &[usize]) -> Vec<usize> {
        let (circuit, branches) = (&*self.model.circuit, &self.model.network().branches);
        let mut islands = circuit.cut_off(opened);
        let loaded: Vec<_> =
            (0..islands.len()).filter(|&at| islands[at].iter().any(|&bus| self.has_load[bus])).collect();
        // An open point of the faulted circuit itself would close on to the fault.
        let groups: BTreeSet<_> = opened.iter().filter_map(|&branch| self.model.outage_group(branch)).collect();
        let is_free = |&branch: &usize| {
            !opened.contains(&branch) && self.model.outage_group(branch).is_none_or(|group| !groups.contains(group))
        };
        // So would one at a bus that has nothing but opened branches, such as a tee.
        let is_faulted = |buses: &[usize]| matches!(*buses, [only] if !self.has_load[only]);
        let members = islands.iter().zip(0..).flat_map(|(buses, island)| buses.iter().map(move |&bus| (bus, island)));
        let mut island_of: HashMap<usize, usize> = members.collect();
        // By island, each open point with the island beyond it. Those from a live bus start the search.
        let (mut ways, mut front) = (Vec::<Vec<(usize, usize)>>::new(), BinaryHeap::new());
        while let Some(buses) = islands.get(ways.len()).cloned() {
            let (island, mut own) = (ways.len(), Vec::new());
            let is_barred = circuit.is_live(buses[0]) && is_faulted(&buses);
            for (bus, &branch) in buses.iter().flat_map(|&bus| self.open_points[bus].iter().map(move |at| (bus, at))) {
                let beyond = circuit.ends(branch).map(|end| self.firsts[end]).iter().sum::<usize>() - bus;
                if is_barred || !is_free(&branch) {
                    continue;
                } else if circuit.is_live(beyond) && !island_of.contains_key(&beyond) {
                    let total = self.reach[beyond] + impedance(&branches[branch]);
                    front.push(Reverse((1, total, &branches[branch].id, branch, island, None)));
                    continue;
                }
                let other = *island_of.entry(beyond).or_insert_with(|| {
                    islands.push(vec![beyond]);
                    islands.len() - 1
                });
                own.push((branch, other));
            }
            ways.push(own);
        }
        // By island, the open point that feeds it and the island before.
        let mut feeds = vec![None; ways.len()];
        while let Some(Reverse((count, total, _, branch, island, before))) = front.pop() {
            if feeds[island].is_none() {
                feeds[island] = Some((branch, before));
                front.extend(ways[island].iter().map(|&(next, other)| {
                    Reverse((
                        count + 1,
                        total + impedance(&branches[next]),
                        &branches[next].id,
                        next,
                        other,
                        Some(island),
                    ))
                }));
            }
        }
        let way = |island: usize| std::iter::successors(feeds[island], |&(_, before)| feeds[before?]);
        Vec::from_iter(loaded.into_iter().flat_map(way).map(|(branch, _)| branch).collect::<BTreeSet<_>>())
    }
}

/// Dijkstra's search from all the slacks, over the branches in service.
fn reach(model: &Model, in_service: &[usize]) -> Vec<u128> {
    let (circuit, count) = (&*model.circuit, model.network().buses.len());
    let (mut neighbours, mut reach) = (vec![Vec::new(); count], vec![u128::MAX; count]);
    for &branch in in_service {
        let ([from, to], impedance) = (circuit.ends(branch), impedance(&model.network().branches[branch]));
        neighbours[from].push((to, impedance));
        neighbours[to].push((from, impedance));
    }
    let mut front: BinaryHeap<_> =
        (0..count).filter(|&bus| circuit.is_slack(bus)).map(|bus| Reverse((0, bus))).collect();
    while let Some(Reverse((total, bus))) = front.pop() {
        if total < reach[bus] {
            reach[bus] = total;
            front.extend(neighbours[bus].iter().map(|&(other, impedance)| Reverse((total + impedance, other))));
        }
    }
    reach
}
