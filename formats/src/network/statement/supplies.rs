//! Which buses the grid supplies.

use std::collections::BTreeSet;

use super::Build;
use super::buses::{Apart, Buses};
use super::ledger::Kind;
use super::rows::{Circuit, Listed};

impl Build<'_> {
    pub(super) fn slacks(&mut self, buses: &Buses, circuits: &[Listed<Circuit>]) -> BTreeSet<usize> {
        let mut slacks = BTreeSet::new();
        let mut guess = |bus: usize, reason: &str| {
            if slacks.insert(bus) {
                self.ledger.guess(Kind::Supply, &buses.buses[bus].id, "yes", reason);
            }
        };
        for spot in buses.spots.iter().filter(|spot| matches!(spot.apart, Apart::Supply(_))) {
            guess(spot.bus, "is named as a supply point's transformer");
        }
        let mut unknown = BTreeSet::new();
        for point in circuits.iter().map(|circuit| &circuit.supply_point).collect::<BTreeSet<_>>() {
            let spots = buses.at(&self.names.parse(point));
            match spots.clone().min_by(|one, other| other.kv.total_cmp(&one.kv)) {
                _ if point.is_empty() || spots.clone().any(|spot| matches!(spot.apart, Apart::Supply(_))) => {}
                Some(spot) => guess(spot.bus, "is the highest bus of a site that is named as a supply point"),
                None => drop(unknown.insert(point.clone())),
            }
        }
        self.count("supply points with no site of their name, which gave no slack", unknown);

        let mut refused = BTreeSet::new();
        for given in self.ledger.all(Kind::Supply) {
            let (kv, by_id) = (given.value.parse::<f64>().ok(), buses.with_id(&given.name));
            let at_site = buses.at(&self.names.parse(&given.name)).map(|spot| spot.bus).filter(|_| by_id.is_none());
            let named: BTreeSet<_> = by_id.into_iter().chain(at_site).collect();
            let chosen = Vec::from_iter(named.iter().filter(|&&bus| kv.is_none_or(|kv| buses.buses[bus].kv == kv)));
            match chosen[..] {
                // A site of the same name may be in another area.
                [] => continue,
                _ if given.value == "no" => refused.extend(chosen),
                [_, _, ..] if kv.is_none() => {
                    self.ledger.faults.push(given.fault("the site has several buses, so give the supply's kV"));
                }
                _ => slacks.extend(chosen),
            }
            self.ledger.given(Kind::Supply, &given.name);
        }
        &slacks - &refused
    }
}
