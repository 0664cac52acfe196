//! Groups and closings by both solvers, against the network that a user would write down for each.

use std::collections::BTreeSet;
use std::sync::Arc;

use headroom_grid::*;
use headroom_synthetic::{Shape, Strain, shaped, strained};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::support::*;

/// With open points of every kind: between any two buses of one voltage, as lines and as switches.
fn with_open_points(mut network: Network, rng: &mut ChaCha8Rng) -> Network {
    for number in 0..network.buses.len() / 3 {
        let from = network.buses.choose(rng).unwrap();
        let alike: Vec<_> = network.buses.iter().filter(|bus| bus.kv == from.kv && bus.id != from.id).collect();
        let Some(to) = alike.choose(rng) else { continue };
        let x_pu = if rng.random_bool(0.3) { 0.0 } else { rng.random_range(0.02..0.3) };
        let (id, from_bus, to_bus) = (format!("open {number}"), from.id.clone(), to.id.clone());
        let line = Branch { id, from_bus, to_bus, r_pu: x_pu / 2.0, x_pu, b_pu: x_pu / 100.0, ..Branch::default() };
        network.branches.push(Branch { out_of_service: true, ..line });
    }
    network
}

/// Groups that are joined, as protection takes them, or scattered. Most then close something, and usually to feed what
/// they cut off.
fn outages(circuit: &Circuit, rng: &mut ChaCha8Rng) -> Vec<Vec<usize>> {
    let (branches, closed) = (&circuit.network().branches, in_service(circuit));
    let touching = |buses: &[usize], is_open: bool| -> Vec<usize> {
        let touches = |branch: usize| circuit.ends(branch).iter().any(|bus| buses.contains(bus));
        (0..branches.len()).filter(|&branch| branches[branch].out_of_service == is_open && touches(branch)).collect()
    };
    let mut outage = || {
        let mut opened = vec![*closed.choose(rng).unwrap()];
        for _ in 0..*[0, 0, 1, 2, 2, 5].choose(rng).unwrap() {
            let near = touching(&circuit.ends(*opened.choose(rng).unwrap()), false);
            opened.extend((if rng.random_bool(0.85) { &near } else { &closed }).choose(rng));
        }
        let mut moves = opened.clone();
        for island in circuit.cut_off(&opened) {
            moves.extend(touching(&island, true).choose(rng).map(|&branch| circuit.closing(branch)));
        }
        if rng.random_bool(0.2) {
            let lines = touching(&circuit.ends(opened[0]), true).into_iter().filter(|&at| !branches[at].is_ideal());
            moves.extend(lines.map(|branch| circuit.closing(branch)));
        }
        moves
    };
    (0..48).map(|_| outage()).collect()
}

/// Each flow, and the buses that are dead, by a solve that knows nothing of outages.
fn written_down(base: &State, moves: &[usize]) -> (Option<Vec<f64>>, BTreeSet<usize>) {
    let (mut network, count) = (base.circuit().network().clone(), base.flow_mva().len());
    moves.iter().for_each(|&code| network.branches[code % count].out_of_service = code < count);
    let circuit = Arc::new(Circuit::new(network).unwrap());
    let count_of_buses = circuit.network().buses.len();
    let dead = (0..count_of_buses).filter(|&bus| base.circuit().is_live(bus) && !circuit.is_live(bus)).collect();
    let size_pu = |state: &State, bus: usize| state.voltage_pu_deg(bus).map_or(1.0, |(vm_pu, _)| vm_pu);
    let resonates =
        |state: &State| (0..count_of_buses).any(|bus| size_pu(state, bus) > (1.3 * size_pu(base, bus)).max(1.5));
    let state = State::solve(circuit, base.scenario(), base.model()).ok().filter(|state| !resonates(state));
    (state.map(|state| state.flow_mva().to_vec()), dead)
}

/// Cases, those of them that closed a branch, and those that had a solution and still fell back.
fn compare(network: Network, seed: u64) -> [usize; 3] {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let circuit = Arc::new(Circuit::new(with_open_points(network, rng)).unwrap());
    let model = if seed % 3 == 2 { FlowModel::Dc } else { FlowModel::Ac };
    let [fast, newton] =
        [SolverKind::Fast, SolverKind::Newton].map(|kind| solver(&circuit, model, kind, Simd::detect()));
    let (base, outages, mut counts) = (fast.state(), outages(&circuit, rng), [0; 3]);
    let (list, count): (Vec<_>, _) = (outages.iter().map(Vec::as_slice).collect(), base.flow_mva().len());
    let survey = Survey::run(&fast, &list, 0..list.len(), &()).unwrap();
    let (security, outcomes) = Security::from_surveys(base, [survey]);
    let (mut worst_mva, [mut fast, mut newton]) = (base.flow_mva().to_vec(), [&fast, &newton].map(Solver::sweep));
    for (batch, outcomes) in list.chunks(LANES).zip(outcomes.chunks(LANES)) {
        let (quick, exact) = (fast.outages(batch, &()).unwrap(), newton.outages(batch, &()).unwrap());
        for (lane, (&moves, outcome)) in batch.iter().zip(outcomes).enumerate() {
            let what = format!("seed {seed} in {model:?}, moves {moves:?}");
            let [ours, theirs] = [quick, exact].map(|batch| (batch.outcome(lane).solved, batch.left_open(lane)));
            assert_eq!(ours, theirs, "{what}");
            let made: Vec<_> =
                moves.iter().copied().filter(|&code| code < count || !ours.1.contains(&(code - count))).collect();
            let (written, dead) = written_down(base, &made);
            assert_eq!(outcome.dead_buses, dead.len(), "{what}");
            assert!(
                ours.1.is_empty() || written_down(base, moves).0.is_none(),
                "{what} was left open, and has a solution"
            );
            for (branch, worst_mva) in worst_mva.iter_mut().enumerate().filter(|_| ours.0) {
                let [quick, exact] =
                    [quick, exact].map(|batch| base.flow_mva()[branch] + batch.change_mva(branch).0[lane]);
                let written = written.as_ref().expect(&what)[branch];
                assert!((quick - exact).abs() < OUTAGE_LIMIT_MVA, "{what}, branch {branch}: {quick} and {exact}");
                assert!((written - exact).abs() < OUTAGE_LIMIT_MVA, "{what}, branch {branch}: {written} and {exact}");
                *worst_mva = worst_mva.max(exact);
            }
            counts[0] += 1;
            counts[1] += usize::from(ours.1.is_empty() && moves.iter().any(|&code| code >= count));
            counts[2] += usize::from(ours == (true, &[]) && quick.outcome(lane).fell_back);
        }
    }
    for (branch, (surveyed, exact)) in security.worst_flow_mva.iter().zip(worst_mva).enumerate() {
        assert!((surveyed - exact).abs() < OUTAGE_LIMIT_MVA + TIE_MVA, "seed {seed}, branch {branch}");
    }
    counts
}

fn network(seed: u64) -> Network {
    let (buses, kind) = (20 + (seed as usize * 37) % 200, seed as usize / 3);
    match seed % 4 {
        0 => strained(Strain::ALL[kind % Strain::ALL.len()], seed, buses + 30),
        _ => shaped(Shape::ALL[kind % Shape::ALL.len()], seed, buses),
    }
}

fn compare_all(seeds: std::ops::Range<u64>) {
    let each = seeds.into_par_iter().map(|seed| compare(network(seed), seed));
    let [cases, closing, fell_back] = each.reduce(|| [0; 3], |a, b| [0, 1, 2].map(|at| a[at] + b[at]));
    println!("{cases} cases, of which {closing} close a branch and {fell_back} fell back");
    // Otherwise this would compare Newton with itself.
    assert!(closing * 5 > cases && fell_back * 25 < cases);
}

#[test]
fn groups_and_closings_equal_the_network_written_down() {
    compare_all(0..90);
}

#[test]
#[ignore = "takes minutes: run it after any change to a solver"]
fn groups_and_closings_equal_it_on_two_thousand_networks() {
    compare_all(1_000..3_000);
}

#[test]
fn slopes_in_lanes_equal_those_of_each_groups_own_state() {
    let mut in_lanes = 0;
    for seed in 0..24 {
        let (circuit, rng) = (Arc::new(Circuit::new(network(seed)).unwrap()), &mut ChaCha8Rng::seed_from_u64(seed));
        let fast = solver(&circuit, FlowModel::Ac, SolverKind::Fast, Simd::detect());
        let (base, outages, mut sweep) = (fast.state(), outages(&circuit, rng), fast.sweep());
        let batch: Vec<_> = outages.iter().take(LANES).map(Vec::as_slice).collect();
        let states =
            Vec::from_iter(batch.iter().map(|moves| base.changed(base.powers().clone(), moves, SolverKind::Newton)));
        let busiest = |state: &State| {
            (0..state.flow_mva().len()).max_by(|&a, &b| state.flow_mva()[a].total_cmp(&state.flow_mva()[b]))
        };
        let branch_in = |lane: usize| busiest(states[lane].as_ref()?);
        for (lane, slopes) in sweep.outage_slopes(&batch).of(branch_in).into_iter().enumerate() {
            let (Some(slopes), Some(state)) = (slopes, &states[lane]) else { continue };
            let exact = state.sensitivity().of([(branch_in(lane).unwrap(), 1.0)]).unwrap();
            let gaps = slopes.as_flattened().iter().zip(exact.as_flattened()).map(|(ours, exact)| (ours - exact).abs());
            assert!(gaps.fold(0.0, f64::max) < 1e-6, "seed {seed}, moves {:?}", batch[lane]);
            in_lanes += usize::from(batch[lane].len() > 1);
        }
    }
    assert!(in_lanes > 60, "{in_lanes}");
}
