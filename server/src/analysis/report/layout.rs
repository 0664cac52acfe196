//! Where to draw each bus.
//!
//! Pivot stress: each bus is drawn at its distance in branches from its neighbours and from a few dozen
//! buses spread over the network, by stochastic gradient descent (Zheng, Pawar and Goodman). Buses that
//! still overlap are then nudged apart. It is the same every time.

use std::collections::{HashMap, VecDeque};

use headroom_grid::Network;

const PIVOTS: usize = 40;
const ROUNDS: usize = 60;
/// In lengths of a branch.
const CLEARANCE: f64 = 0.7;

/// Each bus's place, and each branch's two buses. The network's own places are used if every bus has one.
pub(super) fn of(network: &Network) -> (Vec<[f64; 2]>, Vec<[usize; 2]>) {
    let index: HashMap<_, _> = network.buses.iter().map(|bus| &bus.id).zip(0..).collect();
    let ends: Vec<_> = network.branches.iter().map(|branch| [index[&branch.from_bus], index[&branch.to_bus]]).collect();
    let given: Option<Vec<_>> = network.buses.iter().map(|bus| Some([bus.x?, bus.y?])).collect();
    (given.unwrap_or_else(|| arrange(network.buses.len(), &ends)), ends)
}

/// Branches from a bus to each other. Another island counts as a little beyond the farthest.
fn hops(neighbours: &[Vec<usize>], from: usize) -> Vec<f64> {
    let (mut hops, mut queue, mut farthest) = (vec![None; neighbours.len()], VecDeque::from([(from, 0.0)]), 0.0);
    while let Some((bus, count)) = queue.pop_front() {
        if hops[bus].is_none() {
            (hops[bus], farthest) = (Some(count), count);
            queue.extend(neighbours[bus].iter().map(|&next| (next, count + 1.0)));
        }
    }
    hops.into_iter().map(|hops| hops.unwrap_or(farthest + 2.0)).collect()
}

/// How far `a` must move to be `wanted` from `b`.
fn correction(a: [f64; 2], b: [f64; 2], wanted: f64) -> [f64; 2] {
    let apart = [a[0] - b[0], a[1] - b[1]];
    let length = apart[0].hypot(apart[1]).max(1e-9);
    apart.map(|part| part * (wanted - length) / length)
}

fn arrange(count: usize, ends: &[[usize; 2]]) -> Vec<[f64; 2]> {
    let mut neighbours = vec![Vec::new(); count];
    ends.iter().flat_map(|&[from, to]| [(from, to), (to, from)]).for_each(|(bus, other)| neighbours[bus].push(other));
    let (mut pivots, mut nearest) = (Vec::new(), vec![f64::MAX; count]);
    while let Some(bus) =
        (0..count).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).filter(|_| pivots.len() < PIVOTS.min(count))
    {
        let hops = hops(&neighbours, bus);
        nearest.iter_mut().zip(&hops).for_each(|(nearest, &hops)| *nearest = nearest.min(hops));
        pivots.push((bus, hops));
    }
    // A sunflower spiral, so that no two start in one place.
    let mut places: Vec<_> = (0..count)
        .map(|bus| bus as f64)
        .map(|bus| [(2.4 * bus).cos(), (2.4 * bus).sin()].map(|part| part * (bus + 1.0).sqrt()))
        .collect();
    let nudge =
        |place: &mut [f64; 2], by: [f64; 2], share: f64| *place = [place[0] + share * by[0], place[1] + share * by[1]];
    let widest = pivots.iter().flat_map(|(_, hops)| hops).fold(1.0, |widest: f64, &hops| widest.max(hops));
    for round in 0..ROUNDS {
        let rate = widest * widest * (0.05 / (widest * widest)).powf(round as f64 / (ROUNDS - 1) as f64);
        for bus in 0..count {
            for (pivot, hops) in pivots
                .iter()
                .cycle()
                .skip((7 * bus + 3 * round) % pivots.len())
                .take(pivots.len())
                .filter(|(pivot, _)| *pivot != bus)
            {
                let by = correction(places[bus], places[*pivot], hops[bus]);
                nudge(&mut places[bus], by, (rate / (hops[bus] * hops[bus])).min(0.5));
            }
        }
        for &[from, to] in ends {
            let by = correction(places[from], places[to], 1.0);
            [(from, 0.5), (to, -0.5)]
                .into_iter()
                .for_each(|(bus, share)| nudge(&mut places[bus], by, share * rate.min(1.0)));
        }
    }
    for _ in 0..ROUNDS {
        let (cell, mut cells) =
            (|place: [f64; 2]| place.map(|part| (part / CLEARANCE).floor() as i64), HashMap::<_, Vec<usize>>::new());
        places.iter().enumerate().for_each(|(bus, &place)| cells.entry(cell(place)).or_default().push(bus));
        for bus in 0..count {
            let [column, row] = cell(places[bus]);
            for &other in (0..9)
                .filter_map(|near| cells.get(&[column + near % 3 - 1, row + near / 3 - 1]))
                .flat_map(|buses| buses.iter().take(16))
            {
                if other != bus
                    && (places[bus][0] - places[other][0]).hypot(places[bus][1] - places[other][1]) < CLEARANCE
                {
                    let by = correction(places[bus], places[other], CLEARANCE);
                    [(bus, 0.3), (other, -0.3)].into_iter().for_each(|(bus, share)| nudge(&mut places[bus], by, share));
                }
            }
        }
    }
    places
}
