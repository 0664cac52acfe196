//! Where demand and generation connect.

use std::collections::{BTreeMap, BTreeSet};

use super::Build;
use super::buses::{Apart, Buses};
use super::ledger::{Kind, NONE};
use super::names::{Ids, leading, shortened, squeezed};
use super::rows::{Customer, Listed};
use crate::error::quoted;

/// A customer's share at one bus.
pub(super) struct Share {
    pub(super) bus: usize,
    pub(super) mw_mvar: [f64; 2],
}

/// Some buses, and why it is those, unless that is plain.
type Found = (BTreeSet<usize>, Option<&'static str>);

impl Build<'_> {
    /// It is plain that a row is at its nodes, or at the one board that has its name.
    fn find(&self, buses: &Buses, customer: &Customer) -> Found {
        let is_at_kv = |kv: f64, stated: Option<f64>| stated.is_none_or(|stated| self.layout.bus_kv(stated) == kv);
        let nodes = Vec::from_iter(customer.nodes.split([',', ';']).filter(|node| !node.trim().is_empty()));
        if !nodes.is_empty() {
            let bus_of = |node: &&str| {
                let name = self.names.parse(node);
                let stated = customer.kv.or(name.stated_kv).filter(|_| self.names.sites.is_some());
                let spots = buses.at(&name).filter(|spot| is_at_kv(spot.kv, stated));
                spots.min_by(|one, other| one.kv.total_cmp(&other.kv)).map(|spot| spot.bus)
            };
            let found: Vec<_> = nodes.iter().filter_map(bus_of).collect();
            let reason = match found.len() {
                0 => Some("no circuit or transformer has its node"),
                count if count < nodes.len() => Some("some of its nodes are not known, so it is all at the rest"),
                _ => found.iter().any(|&bus| bus != found[0]).then_some("is split equally between its nodes"),
            };
            return (found.into_iter().collect(), reason);
        }
        let name = self.names.parse(customer.title());
        let stated = customer.kv.or(name.stated_kv);
        let alias = self.names.sites.is_none().then_some(name.site.as_str());
        let named = buses.boards.get(&squeezed(alias.unwrap_or(customer.title()))).into_iter().flatten();
        let named = named.map(|&spot| &buses.spots[spot]).filter(|spot| is_at_kv(spot.kv, customer.kv));
        let boards = buses.at(&name).filter(|spot| matches!(spot.apart, Apart::Board(_)) && is_at_kv(spot.kv, stated));
        let lowest = buses.at(&name).min_by(|one, other| one.kv.total_cmp(&other.kv));
        let [named, boards]: [BTreeSet<_>; 2] =
            [named.map(|spot| spot.bus).collect(), boards.map(|spot| spot.bus).collect()];
        match (named.len(), boards.len(), lowest) {
            (1, ..) => (named, None),
            (2.., ..) => (named, Some("is split equally between the boards of its name")),
            (_, 1, _) => (boards, Some("no board has its name, and this is its site's")),
            (_, 2.., _) => (boards, Some("no board has its name, so it is split equally between its site's")),
            (.., Some(spot)) => ([spot.bus].into(), Some("no transformer feeds it, so it is at its site's lowest bus")),
            _ => (BTreeSet::new(), Some("no site has its name")),
        }
    }

    /// Leaves out rows with no power. A site's demand is given once, so a row that comes again is left out too.
    pub(super) fn list(&mut self, kind: Kind, rows: &mut Vec<Listed<Customer>>) {
        let blank = rows.extract_if(.., |row| row.mw_mvar.is_none()).map(|row| row.title().into());
        self.count(&format!("{}s with no figure, which were left out", kind.word()), blank.collect());
        let (mut ids, mut seen, mut repeated) = (Ids::default(), BTreeMap::new(), BTreeSet::new());
        rows.retain(|row| {
            let key = ([&row.name, &row.group, &row.nodes].map(|text| text.to_uppercase()), row.kv.map(f64::to_bits));
            match seen.insert(key, (row.mw_mvar, row.origin.1)).filter(|_| kind == Kind::Load) {
                None => return true,
                Some((power, _)) if power == row.mw_mvar => drop(repeated.insert(row.title().to_owned())),
                Some((_, line)) => self.ledger.faults.push(row.fault(format!(
                    "{} has another demand on line {line}: keep one season and one scenario",
                    quoted(row.title())
                ))),
            }
            false
        });
        self.count("loads that are repeated, and were counted once", repeated);
        rows.iter_mut().for_each(|row| row.id = ids.unique(&shortened(row.title())));
    }

    pub(super) fn loads(&mut self, buses: &Buses, demand: &[Listed<Customer>]) -> Vec<Listed<Share>> {
        let site = |group: &str| squeezed(group.split('(').next().unwrap_or(group));
        let with_parts: BTreeSet<_> =
            demand.iter().filter(|row| !row.name.is_empty()).map(|row| site(&row.group)).collect();
        let (sums, own): (Vec<_>, Vec<_>) =
            demand.iter().partition(|row| row.name.is_empty() && with_parts.contains(&site(&row.group)));
        let sums = sums.into_iter().map(|row| (row, (BTreeSet::new(), Some("is the sum of its group's other rows"))));
        let own = own.into_iter().map(|row| (row, self.find(buses, row))).collect();
        let mut shares = self.share(buses, Kind::Load, own, "loads that have no bus");
        shares.extend(self.share(buses, Kind::Load, sums.collect(), "rows of demand that are sums of others"));
        shares
    }

    /// A row with no node is where the demand of the same leading name and voltage is.
    pub(super) fn exports(
        &mut self,
        buses: &Buses,
        demand: &[Listed<Customer>],
        generation: &[Listed<Customer>],
    ) -> Vec<Listed<Share>> {
        let key = |row: &Customer| (leading(row.title()), row.kv.map(f64::to_bits));
        let mut hosts = BTreeMap::<_, BTreeSet<_>>::new();
        for row in demand.iter().filter(|_| !generation.is_empty()) {
            hosts.entry(key(row)).or_default().extend(self.find(buses, row).0);
        }
        let find = |row: &Customer| match hosts.get(&key(row)).filter(|hosts| row.nodes.is_empty() && !hosts.is_empty())
        {
            Some(hosts) => (hosts.clone(), Some("is where the demand of the same leading name and voltage is")),
            None => self.find(buses, row),
        };
        let found = generation.iter().map(|row| (row, find(row))).collect();
        self.share(buses, Kind::Generator, found, "generators that have no bus")
    }

    fn share(
        &mut self,
        buses: &Buses,
        kind: Kind,
        found: Vec<(&Listed<Customer>, Found)>,
        unplaced_are: &str,
    ) -> Vec<Listed<Share>> {
        let (mut shares, mut unplaced, mut unplaced_mw) = (Vec::new(), BTreeSet::new(), 0.0);
        for (customer, (mut hosts, reason)) in found {
            let (id, mw_mvar) = (&customer.id, customer.mw_mvar.unwrap_or_default());
            if let Some(reason) = reason {
                let ids = Vec::from_iter(hosts.iter().map(|&bus| buses.buses[bus].id.as_str())).join("; ");
                self.ledger.guess(kind, id, if ids.is_empty() { NONE } else { &ids }, reason);
            }
            if let Some(given) = self.ledger.given(kind, id) {
                hosts = self.buses_given(buses, &given.value).unwrap_or_else(|unknown| {
                    self.ledger.faults.push(given.fault(&format!("there is no bus {}", quoted(unknown.trim()))));
                    BTreeSet::new()
                });
            }
            if hosts.is_empty() {
                unplaced.insert(id.clone());
                unplaced_mw += mw_mvar[0];
            }
            for &bus in &hosts {
                let id =
                    if hosts.len() > 1 { format!("{id} at {}", shortened(&buses.buses[bus].id)) } else { id.clone() };
                let row = Share { bus, mw_mvar: mw_mvar.map(|power| power / hosts.len() as f64) };
                shares.push(Listed { id, row, origin: customer.origin.clone() });
            }
        }
        self.count(&format!("{unplaced_are}, and were left out with their {unplaced_mw:.1} MW"), unplaced);
        shares
    }

    /// Ids of buses, or codes of nodes, with semicolons between. The error is the first that is neither.
    fn buses_given<'a>(&self, buses: &Buses, value: &'a str) -> Result<BTreeSet<usize>, &'a str> {
        let by_code = |id| buses.at(&self.names.parse(id)).find(|_| self.names.sites.is_none()).map(|spot| spot.bus);
        match buses.with_id(value) {
            _ if value.eq_ignore_ascii_case(NONE) => Ok(BTreeSet::new()),
            Some(bus) => Ok([bus].into()),
            None => value.split(';').map(|id| buses.with_id(id).or_else(|| by_code(id)).ok_or(id)).collect(),
        }
    }
}
