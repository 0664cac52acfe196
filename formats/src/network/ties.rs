//! Closed ties between supply points.
//!
//! Each slack's area grows outwards, by the branches of least impedance first and by switches last. A branch that
//! would join two areas is where a feeder between them is most likely meant to be open.

use std::collections::{HashMap, HashSet};

use headroom_grid::{BranchKind, Control, Network};

/// For each pair of supply points that are joined, one branch on the way, with their buses.
pub(super) fn closed(network: &Network) -> Vec<(usize, [&str; 2])> {
    let slacks: HashSet<_> =
        network.generators.iter().filter(|unit| unit.control == Control::Slack).map(|unit| &unit.bus).collect();
    if slacks.len() < 2 {
        return Vec::new();
    }
    let places: HashMap<_, usize> = network.buses.iter().map(|bus| &bus.id).zip(0..).collect();
    let is_slack: Vec<_> = network.buses.iter().map(|bus| slacks.contains(&bus.id)).collect();
    let in_service = network.branches.iter().enumerate().filter(|(_, branch)| !branch.out_of_service);
    // Transformers belong to the supply point that they stand at.
    let turn =
        |kind| [BranchKind::Transformer, BranchKind::Line, BranchKind::Switch].iter().position(|&own| own == kind);
    let mut order: Vec<_> =
        in_service.map(|(row, branch)| (turn(branch.kind), branch.r_pu.abs() + branch.x_pu.abs(), row)).collect();
    order.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    // An area with a slack has that as its root.
    let (mut parents, mut pairs, mut ties) = (Vec::from_iter(0..network.buses.len()), HashSet::new(), Vec::new());
    for (.., row) in order {
        let branch = &network.branches[row];
        let [Some(one), Some(other)] =
            [&branch.from_bus, &branch.to_bus].map(|bus| Some(root(&mut parents, *places.get(bus)?)))
        else {
            continue;
        };
        match (is_slack[one], is_slack[other]) {
            (true, true) if one != other && pairs.insert((one.min(other), one.max(other))) => {
                ties.push((row, [one, other].map(|bus| network.buses[bus].id.as_str())));
            }
            (true, true) => {}
            (true, false) => parents[other] = one,
            (false, _) => parents[one] = other,
        }
    }
    ties.sort();
    ties
}

fn root(parents: &mut [usize], mut bus: usize) -> usize {
    while parents[bus] != bus {
        parents[bus] = parents[parents[bus]];
        bus = parents[bus];
    }
    bus
}
