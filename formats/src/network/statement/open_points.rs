//! Where the network is most likely run open.
//!
//! Below some voltage, infeeds do not run in parallel. Each bus goes to the infeed that is nearest by impedance, and
//! the circuits between two infeeds' buses are opened. A path through fewer buses of another group than the infeed's
//! own wins over any that is shorter.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use headroom_grid::BranchKind;

use super::Build;
use super::branches::Span;
use super::buses::Buses;
use super::ledger::Kind;
use super::rows::{Listed, Transformer};

/// For each bus, its neighbours and the impedance to each.
type Neighbours = Vec<Vec<(usize, f64)>>;

/// For each bus, the source that reaches it first. `is_foreign` takes a source and a bus.
fn nearest(
    neighbours: &Neighbours,
    sources: &BTreeSet<usize>,
    is_foreign: impl Fn(usize, usize) -> bool,
) -> Vec<Option<usize>> {
    let mut owners = vec![None; neighbours.len()];
    // The bits of numbers that are not negative sort as the numbers do.
    let mut queue: BinaryHeap<_> = sources.iter().map(|&source| Reverse((0, 0f64.to_bits(), source, source))).collect();
    while let Some(Reverse((foreign, distance, bus, source))) = queue.pop() {
        if owners[bus].is_none() {
            owners[bus] = Some(source);
            for &(next, impedance_pu) in neighbours[bus].iter().filter(|(next, _)| !sources.contains(next)) {
                let (foreign, distance) = (foreign + usize::from(is_foreign(source, next)), f64::from_bits(distance));
                queue.push(Reverse((foreign, (distance + impedance_pu).to_bits(), next, source)));
            }
        }
    }
    owners
}

impl Build<'_> {
    pub(super) fn open_ties(
        &mut self,
        buses: &Buses,
        transformers: &[Listed<Transformer>],
        slacks: &BTreeSet<usize>,
        spans: &mut [Listed<Span>],
    ) {
        let Some(below_kv) = self.layout.open_below_kv else { return };
        let is_below = |bus: usize| buses.buses[bus].kv < below_kv;
        let is_line = |span: &Span| span.branch.kind == BranchKind::Line && is_below(span.ends[0]);
        let neighbours = |with_open: bool| {
            let mut neighbours = vec![Vec::new(); buses.buses.len()];
            for span in spans.iter().filter(|span| is_line(span) && (with_open || !span.branch.out_of_service)) {
                let ([from, to], impedance_pu) = (span.ends, libm::hypot(span.branch.r_pu, span.branch.x_pu));
                neighbours[from].push((to, impedance_pu));
                neighbours[to].push((from, impedance_pu));
            }
            neighbours
        };
        let mut infeeds: BTreeSet<_> = slacks.iter().copied().filter(|&bus| is_below(bus)).collect();
        let mut votes = BTreeMap::<usize, BTreeMap<String, usize>>::new();
        for span in spans.iter().filter(|span| span.branch.kind == BranchKind::Transformer) {
            let is_infeed = !span.branch.out_of_service && is_below(span.ends[0]) != is_below(span.ends[1]);
            infeeds.extend(span.ends.into_iter().filter(|&bus| is_infeed && is_below(bus)));
            let group = transformers[span.source].group.to_uppercase();
            for bus in span.ends.into_iter().filter(|_| !group.is_empty()) {
                *votes.entry(bus).or_default().entry(group.clone()).or_default() += 1;
            }
        }
        // That of most of its transformers. Of equals, the last in the alphabet.
        let own_group = |bus: usize| Some(votes.get(&bus)?.iter().max_by_key(|(_, count)| **count)?.0);
        // An infeed with no group of its own belongs to those of all the buses that its circuits reach.
        let all = neighbours(true);
        let groups_of = |infeed: usize| match own_group(infeed) {
            Some(own) => BTreeSet::from([own]),
            None => all[infeed].iter().filter_map(|&(bus, _)| own_group(bus)).collect(),
        };
        let groups: BTreeMap<_, _> = infeeds.iter().map(|&infeed| (infeed, groups_of(infeed))).collect();
        let is_foreign = |infeed: usize, bus: usize| {
            !groups[&infeed].is_empty() && own_group(bus).is_some_and(|own| !groups[&infeed].contains(own))
        };
        let owners = nearest(&neighbours(false), &infeeds, is_foreign);
        for span in spans.iter_mut().filter(|span| is_line(span)) {
            let [Some(from), Some(to)] = span.ends.map(|bus| owners[bus]) else { continue };
            let given = self.ledger.flag(Kind::Open, &span.id);
            // A circuit that the tables themselves show as open is no guess.
            if from != to && (given.is_some() || !span.branch.out_of_service) {
                let [from, to] = [from, to].map(|infeed| &buses.buses[infeed].id);
                self.ledger.guess(Kind::Open, &span.id, "yes", &format!("joins what {from} feeds to what {to} feeds"));
                span.row.branch.out_of_service = given.unwrap_or(true);
            }
        }
    }
}
