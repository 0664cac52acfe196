//! The network as the layers above see it: its shape and its optional columns, but none of its powers.

use std::collections::BTreeMap;

use headroom_grid::{Branch, BranchKind, Bus, Circuit, Control, Load};
use serde::{Deserialize, Serialize};

use super::{Inputs, When, grouped};
use crate::results::{Order, Side};

/// Demand or generation at one bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Row {
    pub(crate) bus: usize,
    pub(crate) side: Side,
}

/// A live load or generator. Its power is in a [`Dispatch`], at its place.
#[derive(Clone, Copy)]
pub(crate) struct Connection<'a> {
    pub(crate) id: &'a str,
    pub(crate) row: Row,
    /// Among the network's loads, or its generators.
    pub(crate) place: usize,
    /// Empty for a generator.
    pub(crate) class: &'a str,
    pub(crate) is_slack: bool,
}

/// The live loads of one class at one bus.
pub(crate) struct LoadGroup<'a> {
    pub(crate) bus: usize,
    pub(crate) class: &'a str,
    pub(crate) loads: Vec<usize>,
}

/// The network's shape.
impl<'a> Inputs<'a> {
    pub(crate) fn circuit(self) -> &'a Circuit {
        &self.model.circuit
    }

    pub(crate) fn buses(self) -> &'a [Bus] {
        &self.model.network().buses
    }

    /// For their ids, kinds and impedances. Each optional column has a function of its own.
    pub(crate) fn branches(self) -> &'a [Branch] {
        &self.model.network().branches
    }

    pub(crate) fn live_buses(self) -> impl Iterator<Item = usize> {
        (0..self.buses().len()).filter(move |&bus| self.circuit().is_live(bus))
    }

    /// Whether a branch is in service and fed by a slack.
    pub(crate) fn is_energised(self, branch: usize) -> bool {
        !self.branches()[branch].out_of_service && self.circuit().is_live(self.circuit().ends(branch)[0])
    }

    /// Whether a branch only joins two parts of one busbar, when it is in service.
    pub(crate) fn is_switch(self, branch: usize) -> bool {
        let branch = &self.branches()[branch];
        branch.kind == BranchKind::Switch || (branch.kind == BranchKind::Line && branch.is_ideal())
    }

    /// By bus, the first bus of its group, where the energised branches that pass a test join buses into groups.
    pub(crate) fn groups(self, joins: impl Fn(usize) -> bool) -> Vec<usize> {
        let joining = (0..self.branches().len()).filter(|&branch| self.is_energised(branch) && joins(branch));
        grouped(self.buses().len(), joining.map(|branch| self.circuit().ends(branch)))
    }

    /// The same for closed switches. Whether a busbar is written as one bus or several must move no charge.
    pub(crate) fn busbars(self) -> Vec<usize> {
        self.groups(|branch| self.is_switch(branch))
    }

    /// The live loads, and then the live generators.
    pub(crate) fn connections(self) -> impl Iterator<Item = Connection<'a>> {
        let (circuit, network) = (self.circuit(), self.model.network());
        let loads = network.loads.iter().zip(circuit.load_buses()).enumerate().map(|(place, (load, &bus))| {
            let row = Row { bus, side: Side::Demand };
            Connection { id: &load.id, row, place, class: &load.customer_class, is_slack: false }
        });
        let units =
            network.generators.iter().zip(circuit.generator_buses()).enumerate().map(|(place, (unit, &bus))| {
                let row = Row { bus, side: Side::Generation };
                Connection { id: &unit.id, row, place, class: "", is_slack: unit.control == Control::Slack }
            });
        loads.chain(units).filter(|connection| circuit.is_live(connection.row.bus))
    }

    /// The live ones on one side, slacks aside.
    pub(crate) fn customers(self, side: Side) -> impl Iterator<Item = Connection<'a>> {
        self.connections().filter(move |connection| connection.row.side == side && !connection.is_slack)
    }

    /// Demand at every live bus.
    pub(crate) fn demand_rows(self) -> Vec<Row> {
        self.live_buses().map(|bus| Row { bus, side: Side::Demand }).collect()
    }

    /// The same, each followed by generation if it has any but a slack.
    pub(crate) fn rows(self) -> Vec<Row> {
        let mut rows = self.demand_rows();
        rows.extend(self.customers(Side::Generation).map(|unit| unit.row));
        rows.order();
        rows.dedup();
        rows
    }

    /// Such as `TOWN demand`.
    pub(crate) fn row_name(self, row: Row) -> String {
        format!("{} {}", self.buses()[row.bus].id, row.side.name())
    }

    /// In the order of the buses.
    pub(crate) fn load_groups(self) -> Vec<LoadGroup<'a>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.customers(Side::Demand)
            .for_each(|load| groups.entry((load.row.bus, load.class)).or_default().push(load.place));
        groups.into_iter().map(|((bus, class), loads)| LoadGroup { bus, class, loads }).collect()
    }
}

/// The network's optional columns, by branch or by load.
impl<'a> Inputs<'a> {
    fn by_branch<T>(self, columns: &[&str], cell: impl Fn(&Branch) -> T) -> Vec<T> {
        self.note(columns);
        self.branches().iter().map(cell).collect()
    }

    fn by_load<T>(self, column: &str, cell: impl Fn(&Load) -> T) -> Vec<T> {
        self.note(&[column]);
        self.model.network().loads.iter().map(cell).collect()
    }

    /// R.
    pub(crate) fn ratings_mva(self, when: When) -> Vec<Option<f64>> {
        let columns = ["branches.rating_mva", "branches.offpeak_rating_mva"];
        self.by_branch(if when == When::Peak { &columns[..1] } else { &columns }, |branch| {
            self.scenario(when).rating_mva(branch)
        })
    }

    pub(crate) fn costs(self) -> Vec<Option<f64>> {
        self.by_branch(&["branches.cost"], |branch| branch.cost)
    }

    /// A cost that stands in for the network's, scaled as those have been.
    pub(crate) fn indexed(self, cost: f64) -> f64 {
        cost * self.model.cost_index
    }

    pub(crate) fn sole_use(self) -> Vec<bool> {
        self.by_branch(&["branches.sole_use"], |branch| branch.sole_use)
    }

    /// Each length times its expansion factor.
    pub(crate) fn weighted_lengths_km(self) -> Vec<Option<f64>> {
        self.by_branch(&["branches.length_km", "branches.expansion_factor"], |branch| {
            Some(branch.length_km? * branch.expansion_factor.unwrap_or(1.0))
        })
    }

    /// Failures a year times the hours of a repair.
    pub(crate) fn hours_out(self) -> Vec<Option<f64>> {
        self.by_branch(&["branches.failures_per_year", "branches.repair_hours"], |branch| {
            Some(branch.repair_hours? * branch.failures_per_year?)
        })
    }

    pub(crate) fn interruptible_shares(self) -> Vec<Option<f64>> {
        self.by_load("loads.interruptible_share", |load| load.interruptible_share)
    }

    pub(crate) fn tolerable_eens_mwh(self) -> Vec<Option<f64>> {
        self.by_load("loads.tolerable_eens_mwh", |load| load.tolerable_eens_mwh)
    }

    /// The id of a slack that has no `p_mw`, and so 0 in a [`Dispatch`].
    pub(crate) fn unscheduled_slack(self) -> Option<&'a str> {
        let mut units = self.model.network().generators.iter();
        units.find(|unit| unit.control == Control::Slack && unit.p_mw.is_none()).map(|unit| unit.id.as_str())
    }
}
