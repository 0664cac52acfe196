//! Who pays for the sole-use branches: the customers beyond each, by size.
//!
//! Buses that other branches join are one *part*, and the parts with a slack are all one, the shared network. Sole-use
//! branches join the parts. A depth-first search from the shared network finds each part that it can reach only through
//! the part above it (Tarjan). That part heads a *spur*: itself and all below it, which is one run of the search order.
//! A branch serves the smallest spur that holds its deeper end, so twin circuits and rings are shared as one.

use crate::operating::{Inputs, Row};
use crate::results::Notice;

/// One row that has loads or generators.
pub(super) struct Customer {
    pub(super) row: Row,
    pub(super) size: f64,
}

/// The parts in search order, from the shared network at 0.
struct Spurs {
    /// By bus, the place of its part.
    places: Vec<usize>,
    /// By place, that of the part above.
    parents: Vec<usize>,
    /// By place, the head of the smallest spur that it is in.
    heads: Vec<usize>,
}

impl Spurs {
    fn find(inputs: Inputs<'_>, sole_use: &[bool]) -> Self {
        let (circuit, mut parts) = (inputs.circuit(), inputs.groups(|branch| !sole_use[branch]));
        let (shared, mut has_slack) = (parts.len(), vec![false; parts.len()]);
        (0..shared).filter(|&bus| circuit.is_slack(bus)).for_each(|bus| has_slack[parts[bus]] = true);
        parts.iter_mut().filter(|part| has_slack[**part]).for_each(|part| *part = shared);
        let mut neighbours = vec![Vec::new(); shared + 1];
        for branch in (0..sole_use.len()).filter(|&branch| sole_use[branch] && inputs.is_energised(branch)) {
            let [from, to] = circuit.ends(branch).map(|bus| parts[bus]);
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
        let (mut place_of, mut parents, mut highest, mut waiting) =
            (vec![None; shared + 1], Vec::new(), Vec::new(), vec![(shared, 0)]);
        while let Some((part, parent)) = waiting.pop() {
            if place_of[part].is_none() {
                let place = *place_of[part].insert(parents.len());
                parents.push(parent);
                highest.push(neighbours[part].iter().filter_map(|&other| place_of[other]).fold(place, usize::min));
                waiting.extend(neighbours[part].iter().map(|&other| (other, place)));
            }
        }
        (1..parents.len())
            .rev()
            .for_each(|place| highest[parents[place]] = highest[parents[place]].min(highest[place]));
        let mut heads: Vec<_> = (0..parents.len()).collect();
        (1..parents.len())
            .filter(|&place| highest[place] < parents[place])
            .for_each(|place| heads[place] = heads[parents[place]]);
        Self { places: parts.into_iter().map(|part| place_of[part].unwrap_or(0)).collect(), parents, heads }
    }

    /// By place, the sum of the customers' weights in it and below it.
    fn totals(&self, customers: &[Customer], weight: impl Fn(&Customer) -> f64) -> Vec<f64> {
        let mut totals = vec![0.0; self.parents.len()];
        customers.iter().for_each(|customer| totals[self.places[customer.row.bus]] += weight(customer));
        (1..totals.len()).rev().for_each(|place| totals[self.parents[place]] += totals[place]);
        totals
    }
}

/// A cost's rates for each unit of some customers' size, or for each of them if none has any.
#[derive(Clone, Copy, Default)]
struct Apportionment {
    per_size: f64,
    each: f64,
}

impl Apportionment {
    fn of(cost: f64, size: f64, count: f64) -> Self {
        if size > 0.0 { Self { per_size: cost / size, each: 0.0 } } else { Self { per_size: 0.0, each: cost / count } }
    }

    fn add(&mut self, other: Self) {
        *self = Self { per_size: self.per_size + other.per_size, each: self.each + other.each };
    }

    fn amount(self, customer: &Customer) -> f64 {
        self.per_size * customer.size + self.each
    }
}

/// What each customer pays in a year, and what to say of the branches that serve no spur or no one.
pub(super) fn amounts(inputs: Inputs<'_>, customers: &[Customer]) -> (Vec<f64>, Vec<Notice>) {
    let (sole_use, mut amounts) = (inputs.sole_use(), vec![0.0; customers.len()]);
    let branches: Vec<_> =
        (0..sole_use.len()).filter(|&branch| sole_use[branch] && inputs.is_energised(branch)).collect();
    if branches.is_empty() {
        return (amounts, Vec::new());
    }
    let (spurs, busbars, costs) = (Spurs::find(inputs, &sole_use), inputs.busbars(), inputs.costs());
    let (sizes, counts) = (spurs.totals(customers, |customer| customer.size), spurs.totals(customers, |_| 1.0));
    let (mut splits, mut meshed, mut unpaid) = (vec![Apportionment::default(); sizes.len()], Vec::new(), Vec::new());
    for branch in branches {
        let Some(cost) = costs[branch].filter(|&cost| cost > 0.0).map(|cost| cost * inputs.annuity_factor()) else {
            continue;
        };
        let ends = inputs.circuit().ends(branch);
        let (named, [from, to]) =
            ((cost, format!("{} ({cost:.2})", inputs.branches()[branch].id)), ends.map(|bus| spurs.places[bus]));
        let head = if from == to { from } else { spurs.heads[from.max(to)] };
        if head > 0 && counts[head] > 0.0 {
            splits[head].add(Apportionment::of(cost, sizes[head], counts[head]));
            continue;
        }
        // Nothing lies beyond a branch that the shared network is on both sides of.
        let is_payer =
            |customer: &Customer| head == 0 && ends.iter().any(|&bus| busbars[bus] == busbars[customer.row.bus]);
        let payers: Vec<_> = customers.iter().zip(&mut amounts).filter(|(customer, _)| is_payer(customer)).collect();
        let split =
            Apportionment::of(cost, payers.iter().map(|(customer, _)| customer.size).sum(), payers.len() as f64);
        if payers.is_empty() { &mut unpaid } else { &mut meshed }.push(named);
        payers.into_iter().for_each(|(customer, amount)| *amount += split.amount(customer));
    }
    for place in 1..splits.len() {
        let above = splits[spurs.parents[place]];
        splits[place].add(above);
    }
    for (customer, amount) in customers.iter().zip(&mut amounts) {
        *amount += splits[spurs.places[customer.row.bus]].amount(customer);
    }
    let in_mesh = "sole-use branches with the shared network on both sides, billed to the customers at their ends";
    let notices = [
        Notice::worst_first("meshed_sole_use", in_mesh, meshed.into_iter()),
        Notice::worst_first(
            "unbilled_sole_use",
            "sole-use branches with no customer, whose cost is on no bill",
            unpaid.into_iter(),
        ),
    ];
    (amounts, notices.into_iter().flatten().collect())
}
