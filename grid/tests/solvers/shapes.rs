//! `fast` against `newton`, and against itself, on networks of every shape.

use std::sync::Arc;

use headroom_grid::*;
use headroom_synthetic::{Shape, Strain, shaped, strained};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::support::*;

const OFFPEAK: Scenario = Scenario::OffPeak { load_scale: 0.4, generation_scale: 1.0 };

#[derive(Debug, Default)]
struct Comparison {
    cases: usize,
    unsolved: usize,
    fell_back: usize,
    /// In an outage, and in a step.
    largest_gaps_mva: [f64; 2],
    differences: Vec<String>,
}

impl Comparison {
    fn merge(mut self, other: Self) -> Self {
        self.cases += other.cases;
        self.unsolved += other.unsolved;
        self.fell_back += other.fell_back;
        self.largest_gaps_mva = [0, 1].map(|kind| self.largest_gaps_mva[kind].max(other.largest_gaps_mva[kind]));
        self.differences.extend(other.differences);
        self
    }

    fn assert_none(mut self) {
        let differences = std::mem::take(&mut self.differences);
        println!("{} differences in {self:?}", differences.len());
        assert!(differences.is_empty(), "{}", differences[..differences.len().min(30)].join("\n"));
        // Otherwise this would compare Newton with itself.
        assert!(self.fell_back * 100 < self.cases);
    }

    /// Every flow in every case. Returns each branch's worst flow by Newton.
    fn of_cases(&mut self, state: &State, batches: &[Cases], [fast, newton]: [&[Vec<Answer>]; 2]) -> Vec<f64> {
        let mut worst_mva = state.flow_mva().to_vec();
        for ((batch, fast), newton) in batches.iter().zip(fast).zip(newton) {
            let is_step = matches!(batch, Cases::Steps(_));
            for (lane, (fast, newton)) in fast.iter().zip(newton).enumerate() {
                let gap_mva = largest_gap(&fast.1, &newton.1);
                if fast.0.solved != newton.0.solved || gap_mva >= batch.limit_mva() {
                    let (case, outcomes) = (batch.describe(lane), [fast.0, newton.0]);
                    self.differences.push(format!("{case} is {gap_mva:e} MVA out, with {outcomes:?}"));
                }
                self.cases += 1;
                self.unsolved += usize::from(!newton.0.solved);
                self.fell_back += usize::from(fast.0.fell_back);
                let largest_mva = &mut self.largest_gaps_mva[usize::from(is_step)];
                *largest_mva = largest_mva.max(gap_mva);
                for (branch, change_mva) in newton.1.iter().enumerate().filter(|_| !is_step) {
                    worst_mva[branch] = worst_mva[branch].max(state.flow_mva()[branch] + change_mva);
                }
            }
        }
        worst_mva
    }

    fn of_state(state: State, step_mw: f64, seed: u64) -> Self {
        let (mut found, batches) = (Self::default(), batches(state.circuit(), step_mw));
        let [fast, newton] =
            [SolverKind::Fast, SolverKind::Newton].map(|kind| Solver::new(state.clone(), kind, Simd::detect()));
        let in_order = answers(&fast, &batches);
        let worst_mva = found.of_cases(&state, &batches, [&in_order, &answers(&newton, &batches)]);

        let mut order: Vec<_> = (0..batches.len()).collect();
        order.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        let shuffled = answers(&fast, order.iter().map(|&place| &batches[place]));
        if order.iter().zip(shuffled).any(|(&place, answers)| bits(&answers) != bits(&in_order[place])) {
            found.differences.push("the order of batches changes a result".into());
        }

        // A thread of the caller's pool would take on other networks while it waited for these.
        let surveys = || [1, 2, 5].map(|threads| security(&fast, threads, threads == 2));
        let [one, two, five] = std::thread::scope(|scope| scope.spawn(surveys).join().unwrap());
        if one != two || one != five {
            found.differences.push("the number of threads changes a worst flow".into());
        }
        let gap_mva = largest_gap(&one.0.worst_flow_mva, &worst_mva);
        if gap_mva >= OUTAGE_LIMIT_MVA + TIE_MVA {
            found.differences.push(format!("a worst flow is {gap_mva:e} MVA out"));
        }
        found
    }

    /// The peak in AC, and by turns the off-peak scenario or the peak in DC.
    fn of_network(seed: u64, buses: usize) -> Self {
        let shape = Shape::ALL[seed as usize % Shape::ALL.len()];
        let circuit = Arc::new(Circuit::new(shaped(shape, seed, buses)).unwrap());
        let second =
            if seed.is_multiple_of(2) { (OFFPEAK, FlowModel::Ac, 0.1) } else { (Scenario::Peak, FlowModel::Dc, -0.1) };
        let states = [(Scenario::Peak, FlowModel::Ac, -0.1), second];
        let compare = |(scenario, model, step_mw): (Scenario, FlowModel, f64)| {
            let mut found = match State::solve(circuit.clone(), scenario, model) {
                Ok(state) => Self::of_state(state, step_mw, seed),
                Err(error) => Self { differences: vec![error.to_string()], ..Self::default() },
            };
            let place = format!("{shape:?}, seed {seed}, {buses} buses, {} in {model:?}: ", scenario.name());
            found.differences.iter_mut().for_each(|difference| difference.insert_str(0, &place));
            found
        };
        states.map(compare).into_iter().fold(Self::default(), Self::merge)
    }
}

/// Infinite where either is not a number.
fn largest_gap(ours: &[f64], theirs: &[f64]) -> f64 {
    let gaps = ours.iter().zip(theirs).map(|(a, b)| (a - b).abs());
    gaps.fold(0.0, |largest, gap| if gap.is_nan() { f64::INFINITY } else { gap.max(largest) })
}

fn bits(answers: &[Answer]) -> Vec<(Outcome, Vec<u64>)> {
    answers
        .iter()
        .map(|(outcome, changes)| (*outcome, changes.iter().map(|change| change.to_bits()).collect()))
        .collect()
}

/// `count` networks, with sizes in even ratios over a range and seeds from `first_seed` on.
fn networks(first_seed: u64, count: usize, [least, most]: [usize; 2]) -> impl Iterator<Item = (u64, usize)> {
    let ratio = most as f64 / least as f64;
    (first_seed..).zip(
        (0..count).map(move |place| (least as f64 * ratio.powf(place as f64 / (count - 1) as f64)).round() as usize),
    )
}

fn assert_no_differences(networks: impl Iterator<Item = (u64, usize)> + Send) {
    let each = networks.par_bridge().map(|(seed, buses)| Comparison::of_network(seed, buses));
    each.reduce(Comparison::default, Comparison::merge).assert_none();
}

#[test]
fn fast_equals_newton_on_every_shape_with_any_threads_and_order() {
    assert_no_differences(networks(0, 2, [500, 1_500]).chain(networks(2, 18, [10, 64])).chain(networks(
        20,
        72,
        [65, 300],
    )));
}

#[test]
#[ignore = "takes many minutes: run it after any change to a solver"]
fn fast_equals_newton_on_two_thousand_networks() {
    assert_no_differences(networks(1_000, 40, [301, 1_500]).chain(networks(2_000, 2_000, [65, 300])));
}

/// Each strain in turn, with steps of the usual size or a thousand times smaller.
fn assert_no_differences_under_strain(networks: impl Iterator<Item = (u64, usize)> + Send) {
    let compare = |(seed, buses): (u64, usize)| {
        let strain = Strain::ALL[seed as usize % Strain::ALL.len()];
        let circuit = Arc::new(Circuit::new(strained(strain, seed, buses)).unwrap());
        assert!(circuit.buses_in_case() < circuit.network().buses.len() * 2 / 3, "too few limbs to strain");
        let (scenario, step_mw) = [(Scenario::Peak, -0.1), (OFFPEAK, 0.1), (Scenario::Peak, -1e-4)][seed as usize % 3];
        let mut found = Comparison::of_state(State::solve(circuit, scenario, FlowModel::Ac).unwrap(), step_mw, seed);
        let place = format!("{strain:?}, seed {seed}, {buses} buses: ");
        found.differences.iter_mut().for_each(|difference| difference.insert_str(0, &place));
        found
    };
    networks.par_bridge().map(compare).reduce(Comparison::default, Comparison::merge).assert_none();
}

#[test]
fn fast_equals_newton_where_limbs_are_under_strain() {
    assert_no_differences_under_strain(networks(0, 42, [50, 200]).chain([(1_701, 176)]));
}

#[test]
#[ignore = "takes minutes: run it after any change to a solver"]
fn fast_equals_newton_on_a_thousand_networks_under_strain() {
    assert_no_differences_under_strain(networks(1_000, 1_000, [50, 300]));
}
