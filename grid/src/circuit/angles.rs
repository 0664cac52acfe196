//! The angles that vector groups give the buses, and those at which the slacks are held.
//!
//! None of it depends on the order of the network's rows.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::circuit::Circuit;
use crate::network::model::Branch;

/// Vector groups shift by multiples of this.
const CLOCK_HOUR_DEG: f64 = 30.0;
/// A smaller shift is a phase shifter's, unless it is this near to a whole hour.
const MAX_PHASE_SHIFTER_DEG: f64 = 45.0;
const NEAR_HOUR_DEG: f64 = 5.0;

pub(crate) struct Angles {
    /// By bus: a slack's own angle, and for others that of their island shifted by the vector groups.
    nominal_deg: Vec<f64>,
    /// By branch: its shift in whichever turn suits those, since round a loop 330° is the same as -30°.
    pub(crate) shifts_rad: Vec<f64>,
    /// The slacks that have no angle of their own, where 0° for all those of their island is not plainly right.
    pub(crate) assumed: Vec<usize>,
}

impl Angles {
    pub(crate) fn new(circuit: &Circuit) -> Self {
        let (buses, branches) = (&circuit.network().buses, &circuit.network().branches);
        let mut slacks: Vec<_> = (0..buses.len()).filter(|&bus| circuit.is_slack(bus)).collect();
        slacks.sort_by(|&a, &b| buses[b].kv.total_cmp(&buses[a].kv).then(buses[a].id.cmp(&buses[b].id)));
        let (mut hours, mut islands) = (vec![None; buses.len()], Vec::new());
        for &slack in &slacks {
            islands.extend(hours[slack].is_none().then(|| spread(circuit, slack, &mut hours)));
        }
        let group_deg = |bus: usize| hours[bus].map_or(0.0, |hours| CLOCK_HOUR_DEG * hours as f64);
        let (mut nominal_deg, mut assumed) = (vec![0.0; buses.len()], Vec::new());
        for island in islands {
            let mut slacks: Vec<_> = island.iter().copied().filter(|&bus| circuit.is_slack(bus)).collect();
            slacks.sort_by_key(|&bus| (bus != island[0], &buses[bus].id));
            let given: Vec<_> =
                slacks.iter().filter_map(|&bus| Some(buses[bus].start_va_deg? - group_deg(bus))).collect();
            // Some slack's side of the vector groups counts as 0°: the one that best suits the angles given.
            let sides: BTreeMap<_, _> =
                slacks.iter().enumerate().rev().map(|(rank, &bus)| (hours[bus], rank)).collect();
            let misfit = |rank: usize| {
                given.iter().map(|deg| within_turn(deg + group_deg(slacks[rank]), 0.0).abs()).sum::<f64>()
            };
            let zero = sides.into_values().min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)).then(a.cmp(&b)));
            let zero_deg = -group_deg(slacks[zero.unwrap_or(0)]);
            let island_deg = given.first().copied().filter(|_| given.len() == slacks.len()).unwrap_or(zero_deg);
            for &bus in &island {
                let own_deg = buses[bus].start_va_deg.filter(|_| circuit.is_slack(bus));
                let deg = island_deg + group_deg(bus);
                nominal_deg[bus] = own_deg.map_or(deg, |own_deg| within_turn(own_deg, deg));
            }
            // A large shift that is no whole hour may be a vector group after all.
            let is_doubtful = |&branch: &usize| {
                group_hours(&branches[branch]) == 0
                    && within_turn(branches[branch].shift_deg, 0.0).abs() >= CLOCK_HOUR_DEG / 2.0
            };
            let has_doubt = || island.iter().flat_map(|&bus| circuit.topology.incident(bus)).any(is_doubtful);
            if slacks.len() > 1 && (slacks.iter().any(|&bus| nominal_deg[bus] != 0.0) || has_doubt()) {
                assumed.extend(slacks.iter().filter(|&&bus| buses[bus].start_va_deg.is_none()));
            }
        }
        let unwound = |(place, branch): (usize, &Branch)| {
            let [from, to] = circuit.ends(place).map(group_deg);
            within_turn(branch.shift_deg, from - to).to_radians()
        };
        Self { nominal_deg, shifts_rad: branches.iter().enumerate().map(unwound).collect(), assumed }
    }

    /// Whether a branch's own vector group suits the nominal angles at its ends.
    pub(crate) fn is_in_phase(&self, circuit: &Circuit, branch: usize) -> bool {
        let [from_deg, to_deg] = circuit.ends(branch).map(|bus| self.nominal_deg[bus]);
        let own_deg = CLOCK_HOUR_DEG * group_hours(&circuit.network().branches[branch]) as f64;
        let turns_deg = self.shifts_rad[branch].to_degrees() - circuit.network().branches[branch].shift_deg;
        (from_deg - to_deg - own_deg - turns_deg).abs() < CLOCK_HOUR_DEG / 2.0
    }

    pub(crate) fn nominal_rad(&self, bus: usize) -> f64 {
        self.nominal_deg[bus].to_radians()
    }
}

/// The same angle, in the turn that is nearest to another.
pub(crate) fn within_turn(angle_deg: f64, near_deg: f64) -> f64 {
    angle_deg + 360.0 * ((near_deg - angle_deg) / 360.0).round()
}

fn group_hours(branch: &Branch) -> i64 {
    let hours = (branch.shift_deg / CLOCK_HOUR_DEG).round();
    let is_near = (branch.shift_deg - hours * CLOCK_HOUR_DEG).abs() <= NEAR_HOUR_DEG;
    if is_near || within_turn(branch.shift_deg, 0.0).abs() > MAX_PHASE_SHIFTER_DEG { hours as i64 } else { 0 }
}

/// Gives each bus of a slack's island its clock hours, by the path through the fewest vector groups.
/// Returns the island, with that slack first.
fn spread(circuit: &Circuit, slack: usize, hours: &mut [Option<i64>]) -> Vec<usize> {
    let (mut island, mut front) = (Vec::new(), BinaryHeap::from([Reverse((0, 0, slack))]));
    while let Some(Reverse((groups, own_hours, bus))) = front.pop() {
        if hours[bus].is_some() {
            continue;
        }
        hours[bus] = Some(own_hours);
        island.push(bus);
        front.extend(circuit.topology.incident(bus).iter().map(|&branch| {
            let ([from, to], shift) = (circuit.ends(branch), group_hours(&circuit.network().branches[branch]));
            let (other, other_hours) = if bus == from { (to, own_hours - shift) } else { (from, own_hours + shift) };
            Reverse((groups + usize::from(shift != 0), other_hours, other))
        }));
    }
    island
}
