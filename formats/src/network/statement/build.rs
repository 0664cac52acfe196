//! From a statement's rows to a network, one rule after another.

use std::collections::BTreeSet;

use headroom_grid::{BranchKind, Control, Generator, Load, Table};

use super::Build;
use super::customers::Share;
use super::groups::Parts;
use super::ledger::Kind;
use super::names::Ids;
use super::rows::{Circuit, Customer, Listed, Transformer};
use crate::network::Draft;
use crate::network::sets::Sets;

/// Each table is sorted, so that nothing depends on the order of a file's rows.
pub(super) struct Rows {
    pub(super) circuits: Vec<Listed<Circuit>>,
    pub(super) transformers: Vec<Listed<Transformer>>,
    pub(super) demand: Vec<Listed<Customer>>,
    pub(super) generation: Vec<Listed<Customer>>,
}

impl Rows {
    /// Every name that an alias could change.
    pub(super) fn names(&self) -> Vec<&str> {
        let circuits = self.circuits.iter().flat_map(|circuit| circuit.ends.iter().chain([&circuit.supply_point]));
        let plant = circuits.chain(self.transformers.iter().flat_map(|unit| &unit.ends)).map(String::as_str);
        let customers = self.demand.iter().chain(&self.generation);
        plant.chain(customers.flat_map(|row| row.nodes.split([',', ';']).chain([row.title()]))).collect()
    }
}

impl Build<'_> {
    /// The buses that have something at them. It notes those that a misspelt name could have left.
    fn survey(
        &mut self,
        Parts { buses, slacks, spans, .. }: &Parts<'_>,
        customers: BTreeSet<usize>,
    ) -> BTreeSet<usize> {
        let (buses, occupied) = (&buses.buses, &customers | slacks);
        let (mut islands, mut counts) = (Sets::new(buses.len()), vec![0; buses.len()]);
        spans
            .iter()
            .filter(|span| !span.branch.out_of_service)
            .for_each(|span| _ = islands.join(span.ends[0], span.ends[1]));
        spans.iter().flat_map(|span| span.ends).for_each(|bus| counts[bus] += 1);
        let live: BTreeSet<_> = slacks.iter().map(|&bus| islands.root(bus)).collect();
        let (used, bare): (BTreeSet<_>, _) =
            (0..buses.len()).partition(|bus| counts[*bus] > 0 || occupied.contains(bus));
        let lines = spans.iter().filter(|span| span.branch.kind == BranchKind::Line);
        let stubs = lines.flat_map(|span| span.ends).filter(|bus| counts[*bus] == 1 && !occupied.contains(bus));
        let dead = used.iter().copied().filter(|&bus| !live.contains(&islands.root(bus)));
        for (what, found) in [
            ("buses with nothing at them, which were left out", bare),
            (
                "buses with one circuit and nothing else, which may be customers that the tables lack, or misspelt",
                stubs.collect(),
            ),
            ("buses that no slack reaches, which may need an `alias` or a `supply`", dead.collect()),
        ] {
            self.count(what, found.into_iter().map(|bus| buses[bus].id.clone()).collect());
        }
        used
    }

    pub(super) fn draft(&mut self, Rows { mut circuits, mut transformers, mut demand, mut generation }: Rows) -> Draft {
        self.repair(&mut circuits, &mut transformers);
        self.list(Kind::Load, &mut demand);
        self.list(Kind::Generator, &mut generation);
        let buses = self.buses(&mut circuits, &transformers);
        let mut spans = self.spans(&buses, &circuits, &transformers);
        let slacks = self.slacks(&buses, &circuits);
        self.open_ties(&buses, &transformers, &slacks, &mut spans);
        let (loads, exports) = (self.loads(&buses, &demand), self.exports(&buses, &demand, &generation));
        let parts =
            Parts { buses: &buses, circuits: &circuits, transformers: &transformers, slacks: &slacks, spans: &spans };
        let mut draft = Draft { outage_groups: self.groups(&parts), ..Draft::default() };

        let used = self.survey(&parts, loads.iter().chain(&exports).map(|share| share.bus).collect());
        let id = |bus: usize| buses.buses[bus].id.clone();
        let (network, mut load_ids, mut unit_ids) = (&mut draft.network, Ids::default(), Ids::default());
        network.buses = used.iter().map(|&bus| buses.buses[bus].clone()).collect();
        network.branches = spans.iter().map(|span| span.branch.clone()).collect();
        for Listed { id: name, row: Share { bus, mw_mvar: [p_mw, q_mvar] }, .. } in &loads {
            let (p_mw, q_mvar) = (*p_mw, *q_mvar);
            network.loads.push(Load { id: load_ids.unique(name), bus: id(*bus), p_mw, q_mvar, ..Load::default() });
        }
        // Export capacity cannot be counted on at peak, and is all used off-peak.
        network.generators.extend(exports.iter().map(|share| Generator {
            id: unit_ids.unique(&share.id),
            bus: id(share.bus),
            p_mw: Some(0.0),
            q_mvar: Some(0.0),
            offpeak_p_mw: Some(share.mw_mvar[0]),
            offpeak_q_mvar: Some(0.0),
            ..Generator::default()
        }));
        network.generators.extend(slacks.iter().map(|&bus| Generator {
            id: unit_ids.unique(&format!("{} supply", id(bus))),
            bus: id(bus),
            control: Control::Slack,
            v_pu: Some(1.0),
            ..Generator::default()
        }));
        draft.origins.insert(Table::Branches, spans.into_iter().map(|span| span.origin).collect());
        for (table, shares) in [(Table::Loads, loads), (Table::Generators, exports)] {
            draft.origins.insert(table, shares.into_iter().map(|share| share.origin).collect());
        }
        draft
    }
}
