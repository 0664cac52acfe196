//! Taking out the dead buses that open bays leave, so that a switched-out circuit or plant looks as it does in a
//! bus-branch model.

use std::collections::{HashMap, HashSet};

use headroom_grid::{BranchKind, Control, Network};

use super::Import;

/// By bus id, the rows of its branches.
fn rows_by_bus(network: &Network) -> HashMap<String, Vec<usize>> {
    let mut rows: HashMap<_, _> = network.buses.iter().map(|bus| (bus.id.clone(), Vec::new())).collect();
    for (row, branch) in network.branches.iter().enumerate() {
        for bus in [&branch.from_bus, &branch.to_bus] {
            rows.entry(bus.clone()).or_default().push(row);
        }
    }
    rows
}

impl Import<'_> {
    /// The first `given` loads and generators came from the user's tables, and keep their buses.
    pub(super) fn remove_stubs(&mut self, given: [usize; 2]) {
        let rows = rows_by_bus(&self.network);
        let Network { buses, branches, loads, generators, .. } = &mut self.network;
        let units =
            generators.iter().enumerate().filter(|(row, unit)| *row < given[1] || unit.control == Control::Slack);
        let demand = loads
            .iter()
            .enumerate()
            .filter(|(row, load)| *row < given[0] || load.p_mw != 0.0 || self.unset_loads.contains(&load.id));
        let kept: HashSet<_> =
            units.map(|(_, unit)| &unit.bus).chain(demand.map(|(_, load)| &load.bus)).cloned().collect();
        let occupied: HashSet<_> =
            generators.iter().map(|unit| &unit.bus).chain(loads.iter().map(|load| &load.bus)).collect();
        let (mut gone_buses, mut gone_rows) = (HashSet::new(), HashSet::new());

        // A branch with nothing but an open switch at each end is itself out of service, between the buses beyond.
        for row in 0..branches.len() {
            let beyond = |stub: &String| {
                let (&[one, other], false) = (&rows[stub][..], occupied.contains(stub)) else { return None };
                let at = if one == row { other } else { one };
                let switch = Some(&branches[at]).filter(|own| own.kind == BranchKind::Switch && own.tap.is_none())?;
                let far = if switch.from_bus == *stub { &switch.to_bus } else { &switch.from_bus };
                (!gone_rows.contains(&at)).then(|| (at, far.clone()))
            };
            let branch = &branches[row];
            if branch.kind != BranchKind::Switch
                && let (Some((one, from)), Some((other, to))) = (beyond(&branch.from_bus), beyond(&branch.to_bus))
                && from != to
                && one != other
            {
                let branch = &mut branches[row];
                if !branch.tap_bus.is_empty() {
                    branch.tap_bus = if branch.tap_bus == branch.from_bus { from.clone() } else { to.clone() };
                }
                gone_buses
                    .extend([std::mem::replace(&mut branch.from_bus, from), std::mem::replace(&mut branch.to_bus, to)]);
                gone_rows.extend([one, other]);
                branch.out_of_service = true;
                let what = "branches with an open switch at each end, put out of service in place of both";
                self.tally.count_named(what, || branch.id.clone());
            }
        }

        // A bus with one open switch or none has nothing that switching could bring back.
        for bus in buses.iter().filter(|bus| !kept.contains(&bus.id)) {
            match rows[&bus.id][..] {
                [] => {}
                [row] if branches[row].kind == BranchKind::Switch && !gone_rows.contains(&row) => {
                    _ = gone_rows.insert(row)
                }
                _ => continue,
            }
            gone_buses.insert(bus.id.clone());
            self.tally
                .count_named("dead buses with only a shunt, a generator or an idle load, which were left out", || {
                    bus.id.clone()
                });
        }
        let mut rows = 0..;
        branches.retain(|_| rows.next().is_some_and(|row| !gone_rows.contains(&row)));
        buses.retain(|bus| !gone_buses.contains(&bus.id));
        loads.retain(|load| !gone_buses.contains(&load.bus));
        generators.retain(|unit| !gone_buses.contains(&unit.bus));
    }
}
