//! Each thing that the fast solver does besides outages and steps, against the plain way to the same answer.

use std::sync::Arc;

use headroom_grid::*;
use headroom_synthetic::{Shape, Strain, region, region_fed_twice, shaped, strained};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

/// One of each shape and strain, and a region of each kind.
fn solvers() -> impl Iterator<Item = (String, Solver)> {
    let shapes = Shape::ALL.into_iter().zip(0..).map(|(shape, seed)| (format!("{shape:?}"), shaped(shape, seed, 130)));
    let strains =
        Strain::ALL.into_iter().zip(0..).map(|(strain, seed)| (format!("{strain:?}"), strained(strain, seed, 90)));
    let regions = [("region".into(), region(1, 330)), ("fed twice".into(), region_fed_twice(1, 330))];
    shapes.chain(strains).chain(regions).map(|(name, network)| {
        (name, solver(&Arc::new(Circuit::new(network).unwrap()), FlowModel::Ac, SolverKind::Fast, Simd::detect()))
    })
}

fn some_outages(solver: &Solver, rng: &mut ChaCha8Rng) -> Vec<[usize; 1]> {
    let branches = in_service(solver.state().circuit());
    (0..LANES).map(|_| [branches[rng.random_range(0..branches.len())]]).collect()
}

#[test]
fn a_survey_finds_the_worst_outage_that_reading_every_flow_finds() {
    // A survey of this one batches its outages by their first mismatch.
    let wide = Arc::new(Circuit::new(region_fed_twice(2, 3_300)).unwrap());
    assert!(wide.buses_in_case() >= 500);
    let wide = ("wide".into(), solver(&wide, FlowModel::Ac, SolverKind::Fast, Simd::detect()));
    for (name, solver) in solvers().chain([wide]) {
        let (state, branches) = (solver.state(), in_service(solver.state().circuit()));
        let batches: Vec<_> = branches.chunks(LANES).map(|outages| Cases::Outages(outages.into())).collect();
        let rises: Vec<_> = answers(&solver, &batches).into_iter().flatten().map(|(_, rises_mva)| rises_mva).collect();
        let (found, _) = security(&solver, 2, false);
        for (branch, flow_mva) in state.flow_mva().iter().enumerate() {
            let most_mva = rises.iter().fold(0.0, |most: f64, rises_mva| most.max(rises_mva[branch]));
            let rise_mva = found.worst_outage[branch].map_or(0.0, |outage| rises[outage][branch]);
            // Each way is within a fifth of a tie of the truth.
            assert!(most_mva - rise_mva < 1.4 * TIE_MVA, "{name}, branch {branch}: {rise_mva} for {most_mva}");
            let error_mva = found.worst_flow_mva[branch] - flow_mva - most_mva;
            let limit_mva = if found.worst_outage[branch].is_some() { 0.4 } else { 1.4 } * TIE_MVA;
            assert!(error_mva.abs() < limit_mva, "{name}, branch {branch}: {error_mva:e}");
        }
    }
}

#[test]
fn the_power_at_each_end_is_newtons_in_a_sleeping_limb_too() {
    for (name, fast) in solvers() {
        let (newton, circuit) = (fast.reference(), fast.state().circuit());
        let [mut fast, mut newton] = [&fast, &newton].map(|solver| solver.sweep().with_ends());
        for batch in batches(circuit, -0.1).into_iter().rev().take(9).step_by(4) {
            let Cases::Steps(steps) = batch else { panic!("the steps come last") };
            let [ours, exact] = [&mut fast, &mut newton].map(|sweep| sweep.steps(steps.clone(), &()).unwrap());
            for branch in 0..circuit.network().branches.len() {
                let [ours, exact] = [ours, exact].map(|batch| batch.end_changes(branch).as_flattened());
                let is_near = |(&ours, &exact): (&Lanes, &Lanes)| !(ours - exact).abs().any_above(STEP_LIMIT_MVA);
                assert!(ours.iter().zip(exact).all(is_near), "{name}, branch {branch}: {ours:?} and {exact:?}");
            }
        }
    }
}

/// Holds the flows of a joint sweep, written and listed, against Newton's. Returns how many limbs it listed.
fn assert_joint_steps_are_newtons(name: &str, solvers: [&Solver; 2], steps: [&[Step]; 2]) -> usize {
    let mut sweep = JointSweep::new(solvers.map(Solver::sweep));
    let (batches, limbs) = sweep.steps(steps, &|limb| limb.place % 5 != 0, &()).unwrap();
    for (state, (batch, solver)) in batches.into_iter().zip(solvers).enumerate() {
        let branches = 0..solver.state().flow_mva().len();
        let mut changes_mva: Vec<_> = branches.map(|branch| batch.change_mva(branch)).collect();
        for limb in limbs {
            assert!(limb.place % 5 != 0 && limb.place < solver.state().circuit().limb_places(), "{name}");
            for (branch, slopes_mva) in limb.slopes_mva() {
                assert!(batch.moved().all(|moved| moved != branch), "{name}: branch {branch} is given twice");
                changes_mva[branch] += limb.moves[state] * slopes_mva[state];
            }
        }
        let newton = solver.reference();
        let (mut newton, mut total_mva) = (newton.sweep(), Lanes::ZERO);
        let exact = newton.steps(steps[state].iter().copied(), &()).unwrap();
        for (branch, &change_mva) in changes_mva.iter().enumerate() {
            let error_mva = (change_mva - exact.change_mva(branch)).abs();
            assert!(!error_mva.any_above(STEP_LIMIT_MVA), "{name}, state {state}, branch {branch}: {error_mva:?}");
            total_mva += exact.change_mva(branch).abs();
        }
        assert!(!(batch.total_change_mva() - total_mva).abs().any_above(1e-6), "{name}, state {state}");
    }
    limbs.len()
}

fn offpeak(peak: &Solver, edit: impl FnOnce(&mut Network)) -> Solver {
    let mut network = peak.state().circuit().network().clone();
    edit(&mut network);
    let scenario = Scenario::OffPeak { load_scale: 0.4, generation_scale: 1.0 };
    let state = State::solve(Circuit::new(network).unwrap().into(), scenario, FlowModel::Ac).unwrap();
    Solver::new(state, SolverKind::Fast, Simd::detect())
}

#[test]
fn straight_limbs_give_newtons_flows_at_every_size_of_step() {
    let mut listed = 0;
    for (name, peak) in solvers() {
        let (same, reversed) = (offpeak(&peak, |_| ()), offpeak(&peak, |network| network.branches.reverse()));
        for (turn, p_mw) in [1e-4, 1e-3, 1e-2, 0.1].into_iter().enumerate() {
            for batch in batches(peak.state().circuit(), -p_mw).into_iter().rev().skip(turn).take(4).step_by(3) {
                let Cases::Steps(withdrawn) = batch else { panic!("the steps come last") };
                let injected: Vec<_> = withdrawn.iter().map(|&step| Step { p_mw, q_mvar: 0.0, ..step }).collect();
                listed += assert_joint_steps_are_newtons(&name, [&peak, &same], [&withdrawn, &injected]);
                assert_eq!(assert_joint_steps_are_newtons(&name, [&peak, &reversed], [&withdrawn, &injected]), 0);
            }
        }
    }
    assert!(listed > 100, "{listed}");
}

#[test]
fn a_step_that_falls_back_has_every_flow_written_in_both_states() {
    let circuit = Arc::new(Circuit::new(region(1, 8_800)).unwrap());
    let peak = solver(&circuit, FlowModel::Ac, SolverKind::Fast, Simd::detect());
    // It is in the second area, which has no infeed to keep its steps from the others.
    let (other, bus) = (offpeak(&peak, |_| ()), *circuit.load_buses().iter().find(|&&bus| bus > 130).unwrap());
    let step = |p_mw: f64| Step { bus, p_mw, q_mvar: 0.0 };
    let falls_back = |&p_mw: &f64| {
        peak.sweep().steps([step(p_mw)], &()).unwrap().outcome(0) == Outcome { solved: true, fell_back: true }
    };
    let large_mw = (0..2_000).map(|size| -1.003f64.powi(size)).find(falls_back).unwrap();
    let listed = |p_mw: f64| {
        assert_joint_steps_are_newtons(
            "region",
            [&peak, &other],
            [&[step(-1e-3), step(p_mw)], &[step(1e-3), step(0.1)]],
        )
    };
    assert!(listed(-0.1) > 0 && listed(large_mw) == 0);
}

#[test]
fn redispatches_in_lanes_are_newtons_with_and_without_an_outage() {
    let (mut rng, mut solved, mut cases) = (ChaCha8Rng::seed_from_u64(1), 0, 0);
    for (name, solver) in solvers() {
        let (state, mut sweep, outages) = (solver.state(), solver.sweep(), some_outages(&solver, &mut rng));
        let cuts: Vec<_> = outages.iter().enumerate().map(|(lane, outage)| &outage[..lane % 2]).collect();
        let mut redispatch = || {
            let (mut powers, share) = (state.powers().clone(), rng.random_range(0.2..1.0));
            for power in powers.load.iter_mut().chain(&mut powers.generation) {
                *power = power.map(|part| part * share * rng.random_range(0.8..1.1));
            }
            powers
        };
        let powers: Vec<_> = cuts.iter().map(|_| redispatch()).collect();
        let batch = sweep.try_redispatches(&cuts, &powers);
        cases += LANES;
        for lane in (0..LANES).filter(|&lane| batch.outcome(lane).solved) {
            let exact = state.changed(powers[lane].clone(), cuts[lane], SolverKind::Newton).unwrap();
            for (branch, (before_mva, exact_mva)) in state.flow_mva().iter().zip(exact.flow_mva()).enumerate() {
                let error_mva = before_mva + batch.change_mva(branch).0[lane] - exact_mva;
                assert!(error_mva.abs() < OUTAGE_LIMIT_MVA, "{name}, lane {lane}, branch {branch}: {error_mva:e}");
            }
            for (bus, vm_pu) in batch.voltages_pu().iter().enumerate().filter(|_| cuts[lane].is_empty()) {
                let error_pu = exact.voltage_pu_deg(bus).map_or(0.0, |(exact_pu, _)| vm_pu.0[lane] - exact_pu);
                assert!(error_pu.abs() < 1e-6, "{name}, lane {lane}, bus {bus}: {error_pu:e}");
            }
            solved += 1;
        }
    }
    assert!(10 * solved > 9 * cases, "{solved} of {cases}");
}

#[test]
fn a_redispatch_at_a_bus_with_no_customer_is_left_unsolved() {
    let circuit = Arc::new(Circuit::new(region(1, 110)).unwrap());
    let solver = solver(&circuit, FlowModel::Ac, SolverKind::Fast, Simd::detect());
    let mut powers = vec![solver.state().powers().clone(); 2];
    (powers[0].load[1][0], powers[1].load[circuit.load_buses()[0]][0]) = (1.0, 1.0);
    let mut sweep = solver.sweep();
    let batch = sweep.try_redispatches(&[&[], &[]], &powers);
    assert_eq!([0, 1].map(|lane| batch.outcome(lane).solved), [false, true]);
}

#[test]
fn slopes_in_lanes_are_those_of_each_outages_own_state() {
    let (mut rng, mut found, mut asked) = (ChaCha8Rng::seed_from_u64(2), 0, 0);
    for (name, solver) in solvers() {
        let (state, mut sweep, outages) = (solver.state(), solver.sweep(), some_outages(&solver, &mut rng));
        let cuts: Vec<_> = outages.iter().map(|outage| &outage[..]).collect();
        let exact: Vec<_> =
            cuts.iter().map(|cut| state.changed(state.powers().clone(), cut, SolverKind::Newton)).collect();
        let mut in_lanes = sweep.outage_slopes(&cuts);
        for branches in [outages.clone(), some_outages(&solver, &mut rng), some_outages(&solver, &mut rng)] {
            asked += LANES;
            for (lane, ours) in in_lanes.of(|lane| Some(branches[lane][0])).into_iter().enumerate() {
                let (Some(ours), [branch]) = (ours, branches[lane]) else { continue };
                let exact = exact[lane].as_ref().unwrap();
                // The direction of a flow is known only as well as its size allows.
                let limit = 1e-7 + OUTAGE_LIMIT_MVA / exact.flow_mva()[branch].max(OUTAGE_LIMIT_MVA);
                let slopes = exact.sensitivity().of([(branch, 1.0)]).unwrap();
                let errors =
                    ours.as_flattened().iter().zip(slopes.as_flattened()).map(|(ours, exact)| (ours - exact).abs());
                let error = errors.fold(0.0, f64::max);
                assert!(error < if branch == cuts[lane][0] { 1e-12 } else { limit }, "{name}, lane {lane}: {error:e}");
                found += 1;
            }
        }
    }
    assert!(10 * found > 9 * asked, "{found} of {asked}");
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    for (name, best) in solvers().step_by(3) {
        let (state, outages) = (best.state(), some_outages(&best, &mut ChaCha8Rng::seed_from_u64(3)));
        let cuts: Vec<_> = outages.iter().map(|outage| &outage[..]).collect();
        let all = |simd: Simd| {
            let solver = Solver::new(state.clone(), SolverKind::Fast, simd);
            let slopes = solver.sweep().outage_slopes(&cuts).of(|lane| Some(cuts[LANES - 1 - lane][0]));
            (answers(&solver, &batches(state.circuit(), -0.1)), security(&solver, 1, false), slopes)
        };
        let portable = all(Simd::PORTABLE);
        assert!(Simd::available().into_iter().all(|simd| all(simd) == portable), "{name}");
    }
}

#[test]
fn a_case_in_a_region_solves_a_small_share_of_it() {
    let buses = |network| Circuit::new(network).unwrap().buses_in_case();
    assert!(buses(region(1, 2_200)) < 110 && buses(region(1, 22_000)) < 550);
    assert!(buses(region_fed_twice(1, 2_200)) < 550);
}
