//! Which buses a slack feeds, and which of them each outage cuts off.
//!
//! One depth-first search from all the slacks, taken as a single vertex, finds both. A tree edge is
//! a bridge when nothing below it reaches above it (Tarjan), and the buses below it are then one
//! run of the search order.

use std::ops::Range;

const UNSEEN: usize = usize::MAX;

pub(crate) struct Topology {
    /// Live buses that are not slacks, in search order.
    order: Vec<usize>,
    /// Each bus's depth-first number: 0 for a slack, `UNSEEN` for a dead bus.
    number: Vec<usize>,
    /// For each branch, the run of `order` that its outage cuts off.
    cut: Vec<Range<usize>>,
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
        let mut cut = vec![0..0; ends.len()];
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
                    if highest_reached[bus] == number[bus] {
                        cut[entered_by] = number[bus] - 1..order.len();
                    }
                }
            }
        }
        Self { order, number, cut, incident }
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

    /// The branches that carry nothing with this one out, itself included. Some come twice.
    pub(crate) fn idled(&self, outage: usize) -> impl Iterator<Item = usize> {
        let beyond = self.cut_off(outage).iter().flat_map(|&bus| &self.incident[bus]);
        std::iter::once(outage).chain(beyond.copied())
    }
}
