//! Who pays for the sole-use branches.

use super::bills::Bill;
use crate::operating::Inputs;

/// Sole-use branches that touch each other are one site's. Its rows are those beyond the shared network,
/// or failing those any that it touches, and they split its annual cost by size.
pub(super) fn assign(inputs: Inputs<'_>, lines: &mut [Bill<'_>]) {
    let (branches, buses) = (inputs.branches(), inputs.buses().len());
    let (mut own, mut is_shared) =
        (vec![Vec::new(); buses], (0..buses).map(|bus| inputs.circuit().is_slack(bus)).collect::<Vec<_>>());
    for (place, branch) in branches.iter().enumerate().filter(|(_, branch)| !branch.out_of_service) {
        inputs
            .circuit()
            .ends(place)
            .into_iter()
            .for_each(|bus| if branch.sole_use { own[bus].push(place) } else { is_shared[bus] = true });
    }
    let mut is_seen = vec![false; branches.len()];
    for first in own.concat() {
        let (mut front, mut site, mut cost) = (vec![first], Vec::new(), 0.0);
        while let Some(place) = front.pop() {
            if !std::mem::replace(&mut is_seen[place], true) {
                cost += branches[place].cost.unwrap_or(0.0) * inputs.annuity_factor();
                site.extend(inputs.circuit().ends(place));
                front.extend(
                    inputs.circuit().ends(place).into_iter().filter(|&bus| !is_shared[bus]).flat_map(|bus| &own[bus]),
                );
            }
        }
        let sized = |beyond: bool| {
            (0..lines.len())
                .filter(|&place| {
                    lines[place].charge.magnitude() > 0.0
                        && site.contains(&lines[place].row.bus)
                        && !(beyond && is_shared[lines[place].row.bus])
                })
                .collect::<Vec<_>>()
        };
        let Some(payers) =
            [true, false].into_iter().filter(|_| cost > 0.0).map(sized).find(|payers| !payers.is_empty())
        else {
            continue;
        };
        let total: f64 = payers.iter().map(|&place| lines[place].charge.magnitude()).sum();
        payers.into_iter().for_each(|place| lines[place].sole_use += cost * lines[place].charge.magnitude() / total);
    }
}
