//! Which buses a slack feeds, and which of them each outage cuts off.
//!
//! One depth-first search from all the slacks, taken as a single vertex, finds both. A tree edge is
//! a bridge when nothing below it reaches above it (Tarjan), and the buses below it are then one
//! run of the search order.
//!
//! With several branches out, a bus is still fed if none of them is a tree edge above it. A search from each of their
//! ends therefore stops at the first such bus, and costs little more than the buses that it finds dead.

use std::collections::HashMap;
use std::ops::Range;

const UNSEEN: usize = usize::MAX;

pub(crate) struct Topology {
    /// Live buses that are not slacks, in search order.
    order: Vec<usize>,
    /// Each bus's depth-first number: 0 for a slack, `UNSEEN` for a dead bus.
    number: Vec<usize>,
    /// For each branch, the run of `order` that its outage cuts off.
    cut: Vec<Range<usize>>,
    /// For each branch that is a tree edge, the run of `order` below it.
    below: Vec<Range<usize>>,
    /// The in-service branches at each bus.
    incident: Vec<Vec<usize>>,
}

impl Topology {
    /// `ends` has `None` for a branch that is out of service.
    pub(crate) fn new(is_slack: &[bool], ends: &[Option<[usize; 2]>]) -> Self {
        let mut incident = vec![Vec::new(); is_slack.len()];
        for (branch, ends) in ends.iter().enumerate() {
            ends.iter().flatten().for_each(|&bus| incident[bus].push(branch));
        }
        let mut number: Vec<_> = is_slack.iter().map(|&slack| if slack { 0 } else { UNSEEN }).collect();
        let mut highest_reached = number.clone();
        let mut order = Vec::new();
        let (mut cut, mut below) = (vec![0..0; ends.len()], vec![0..0; ends.len()]);
        for slack in (0..is_slack.len()).filter(|&bus| is_slack[bus]) {
            // An explicit stack, because a radial feeder can be deeper than the call stack.
            let mut stack = vec![(slack, UNSEEN, incident[slack].iter())];
            while let Some((bus, entered_by, branches)) = stack.last_mut() {
                let (bus, entered_by) = (*bus, *entered_by);
                if let Some(&branch) = branches.next() {
                    let Some([from, to]) = ends[branch].filter(|_| branch != entered_by) else { continue };
                    let other = from + to - bus;
                    if number[other] == UNSEEN {
                        order.push(other);
                        number[other] = order.len();
                        highest_reached[other] = order.len();
                        stack.push((other, branch, incident[other].iter()));
                    } else {
                        highest_reached[bus] = highest_reached[bus].min(number[other]);
                    }
                    continue;
                }
                stack.pop();
                if let Some(&(parent, ..)) = stack.last() {
                    highest_reached[parent] = highest_reached[parent].min(highest_reached[bus]);
                    below[entered_by] = number[bus] - 1..order.len();
                    if highest_reached[bus] == number[bus] {
                        cut[entered_by] = below[entered_by].clone();
                    }
                }
            }
        }
        Self { order, number, cut, below, incident }
    }

    pub(crate) fn is_live(&self, bus: usize) -> bool {
        self.number[bus] != UNSEEN
    }

    /// The in-service branches at a bus.
    pub(crate) fn incident(&self, bus: usize) -> &[usize] {
        &self.incident[bus]
    }

    /// The buses that go dead with this branch out.
    pub(crate) fn cut_off(&self, outage: usize) -> &[usize] {
        &self.order[self.cut[outage].clone()]
    }

    pub(crate) fn cuts_off(&self, outage: usize, bus: usize) -> bool {
        self.cut[outage].contains(&self.number[bus].wrapping_sub(1))
    }

    /// The connected sets that hold one of `starts`, and that no slack feeds with some branches out.
    pub(crate) fn unfed(
        &self,
        ends: &[[usize; 2]],
        out: &[usize],
        starts: impl Iterator<Item = usize>,
    ) -> Vec<Vec<usize>> {
        let (mut out, mut runs) = (out.to_vec(), Vec::from_iter(out.iter().map(|&branch| &self.below[branch])));
        out.sort_unstable();
        // Runs nest, so only the outermost are kept.
        runs.retain(|run| !run.is_empty());
        runs.sort_unstable_by_key(|run| run.start);
        runs.dedup_by(|inner, outer| inner.start < outer.end);
        let is_surely_fed = |bus: usize| {
            let place = self.number[bus].wrapping_sub(1);
            let run = runs.get(runs.partition_point(|run| run.end <= place));
            self.is_live(bus) && run.is_none_or(|run| !run.contains(&place))
        };
        let (mut sets, mut searches) = (Vec::new(), HashMap::new());
        'searches: for (search, start) in starts.enumerate() {
            if is_surely_fed(start) || searches.insert(start, search).is_some() {
                continue;
            }
            let (mut found, mut next) = (vec![start], 0);
            while let Some(&bus) = found.get(next) {
                for &branch in self.incident[bus].iter().filter(|branch| out.binary_search(branch).is_err()) {
                    let other = ends[branch][0] + ends[branch][1] - bus;
                    match searches.insert(other, search) {
                        // An earlier search that found no feed would have taken in this bus too.
                        Some(earlier) if earlier != search => continue 'searches,
                        Some(_) => {}
                        None if is_surely_fed(other) => continue 'searches,
                        None => found.push(other),
                    }
                }
                next += 1;
            }
            sets.push(found);
        }
        sets
    }

    /// The branches that carry nothing with this one out, itself included. Some come twice.
    pub(crate) fn idled(&self, outage: usize) -> impl Iterator<Item = usize> {
        let beyond = self.cut_off(outage).iter().flat_map(|&bus| &self.incident[bus]);
        std::iter::once(outage).chain(beyond.copied())
    }
}
