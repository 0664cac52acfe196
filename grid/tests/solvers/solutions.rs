//! Finding the working solution, on networks where it is known in closed form.

use std::sync::Arc;

use headroom_grid::*;
use headroom_synthetic::{Shape, shaped};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

const KINDS: [SolverKind; 2] = [SolverKind::Fast, SolverKind::Newton];

/// Buses from `0`, which is a slack at 1 pu, reactances `(from, to, x_pu)` and loads `(bus, p_mw, q_mvar)`.
fn network(lines: &[(usize, usize, f64)], loads: &[(usize, f64, f64)]) -> Network {
    let line = |(id, &(from, to, x_pu)): (usize, &(usize, usize, f64))| {
        let [id, from_bus, to_bus] = [id, from, to].map(|number| number.to_string());
        Branch { id, from_bus, to_bus, x_pu, ..Branch::default() }
    };
    let load = |&(bus, p_mw, q_mvar): &(usize, f64, f64)| Load {
        id: bus.to_string(),
        bus: bus.to_string(),
        p_mw,
        q_mvar,
        ..Load::default()
    };
    let last = lines.iter().map(|line| line.0.max(line.1)).max().unwrap();
    Network {
        buses: (0..=last).map(|bus| Bus { id: bus.to_string(), kv: 33.0, ..Bus::default() }).collect(),
        branches: lines.iter().enumerate().map(line).collect(),
        loads: loads.iter().map(load).collect(),
        generators: vec![slack(0)],
        notes: Vec::new(),
    }
}

fn slack(bus: usize) -> Generator {
    Generator {
        id: bus.to_string(),
        bus: bus.to_string(),
        control: Control::Slack,
        v_pu: Some(1.0),
        ..Generator::default()
    }
}

fn solve(network: &Network, model: FlowModel) -> Result<State, FlowError> {
    State::solve(Arc::new(Circuit::new(network.clone()).unwrap()), Scenario::Peak, model)
}

fn with_taps_acting(network: Network) -> Settings {
    let (circuit, controls) =
        (Arc::new(Circuit::new(network).unwrap()), Controls { tap_changers: true, reactive_limits: false });
    let still = |circuit| State::solve(circuit, Scenario::Peak, FlowModel::Ac);
    State::solve_controlled(circuit, controls, still).unwrap().1
}

fn vm_pu(state: &State, bus: usize) -> f64 {
    state.voltage_pu_deg(bus).unwrap().0
}

/// The working voltage and the collapsed one of a real load behind a reactance: `V⁴ - E² V² + x² P² = 0`.
fn roots_pu(source_pu: f64, x_pu: f64, p_mw: f64) -> [f64; 2] {
    let spread = (source_pu.powi(4) - (2.0 * x_pu * p_mw / BASE_MVA).powi(2)).sqrt();
    [spread, -spread].map(|spread| ((source_pu * source_pu + spread) / 2.0).sqrt())
}

#[test]
fn the_working_solution_is_found_behind_any_taps_and_up_to_the_nose() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for trial in 0..400 {
        let taps = [0; 3].map(|_| rng.random_range(0.7..1.3));
        let legs_pu = [0; 3].map(|_| 10f64.powf(rng.random_range(-7.0..-0.5)));
        let (source_pu, x_pu) = (0..3).fold((1.0, 0.0), |(source_pu, x_pu), leg| {
            (source_pu / taps[leg], x_pu / (taps[leg] * taps[leg]) + legs_pu[leg])
        });
        let (x_pu, share) = (x_pu + 0.5, [0.1, 0.9, 0.999, 0.99999, 1.001][trial % 5]);
        let p_mw = share * BASE_MVA * source_pu * source_pu / (2.0 * x_pu);
        let mut network =
            network(&[(0, 1, legs_pu[0]), (1, 2, legs_pu[1]), (2, 3, legs_pu[2]), (3, 4, 0.5)], &[(4, p_mw, 0.0)]);
        network.branches.iter_mut().zip(taps).for_each(|(branch, tap)| branch.tap = Some(tap));
        match solve(&network, FlowModel::Ac) {
            Ok(state) => assert!((vm_pu(&state, 4) - roots_pu(source_pu, x_pu, p_mw)[0]).abs() < 1e-9, "trial {trial}"),
            Err(error) => assert!(share > 1.0, "trial {trial}: {error}"),
        }
    }
}

#[test]
fn a_file_that_starts_at_a_collapsed_solution_still_gets_the_working_one() {
    // With two feeders collapsed, the Jacobian's determinant has its usual sign.
    for (collapsed, p_mw) in [(1, 20.0), (2, 20.0), (1, 49.9), (2, 49.9)] {
        let mut network = network(&[(0, 1, 1.0), (0, 2, 1.0)], &[(1, p_mw, 0.0), (2, p_mw, 0.0)]);
        let [working_pu, low_pu] = roots_pu(1.0, 1.0, p_mw);
        for bus in &mut network.buses[1..=collapsed] {
            (bus.start_vm_pu, bus.start_va_deg) = (Some(low_pu), Some(-low_pu.acos().to_degrees()));
        }
        let state = solve(&network, FlowModel::Ac).unwrap();
        assert!([1, 2].iter().all(|&bus| (vm_pu(&state, bus) - working_pu).abs() < 1e-9));
    }
}

/// A capacitor raises the nose above the base voltage, and Newton's method from there finds the collapsed root.
#[test]
fn an_outage_gets_the_working_solution_if_it_has_one() {
    for shunt_mvar in [0.0, 30.0, 45.0, 52.0, 60.0] {
        for share in [0.5, 0.9, 0.99, 0.9999, 1.001, 1.5] {
            let gain = 1.0 / (1.0 - shunt_mvar / BASE_MVA);
            let p_mw = share * BASE_MVA * gain / 2.0;
            let mut network = network(&[(0, 1, 1.0), (0, 1, 0.05)], &[(1, p_mw, 0.0)]);
            network.buses[1].shunt_mvar = shunt_mvar;
            for kind in KINDS {
                let solver = Solver::new(solve(&network, FlowModel::Ac).unwrap(), kind, Simd::detect());
                let found = solver.sweep().outage_states(&[&[1]], &()).unwrap().remove(0).map(|state| vm_pu(&state, 1));
                // Above 1.5 pu it is resonant, and counts as none. Past the limit it is not a number.
                let working_pu = Some(roots_pu(gain, gain, p_mw)[0]).filter(|&vm_pu| vm_pu <= 1.5);
                let is_right = found.zip(working_pu).map_or(found == working_pu, |(a, b)| (a - b).abs() < 1e-7);
                assert!(is_right, "{shunt_mvar} MVAr, {share} of the limit, {kind:?}: {found:?}");
            }
        }
    }
}

#[test]
fn a_series_capacitor_beside_a_held_voltage_is_no_collapse() {
    let mut network = network(&[(0, 1, 0.4), (1, 2, -0.1), (0, 2, 0.6)], &[(1, 20.0, 5.0)]);
    network.generators.push(Generator { control: Control::Voltage, p_mw: Some(50.0), ..slack(2) });
    network.generators.push(Generator { control: Control::Voltage, p_mw: Some(10.0), ..slack(1) });
    for kind in KINDS {
        let solver = Solver::new(solve(&network, FlowModel::Ac).unwrap(), kind, Simd::detect());
        let (_, outages) = security(&solver, 1, false);
        assert!(outages.iter().all(|outage| outage.status == OutageStatus::Solved));
    }
}

#[test]
fn newton_is_exact_beside_any_small_impedance_and_the_fast_solver_is_near() {
    for (x_pu, model) in [0.0, 1e-8, 2e-10].into_iter().flat_map(|x_pu| [(x_pu, FlowModel::Ac), (x_pu, FlowModel::Dc)])
    {
        let lines: Vec<_> = [(0, 1, 1.0), (0, 1, 1.0)].into_iter().chain((2..200).map(|bus| (1, bus, x_pu))).collect();
        let loads: Vec<_> = (2..200).map(|bus| (bus, 0.1, 0.0)).collect();
        let state = solve(&network(&lines, &loads), model).unwrap();
        assert!(state.flow_mva()[2..].iter().all(|flow_mva| (flow_mva - 0.1).abs() < 1e-14));
        for (kind, limits_mva) in KINDS.into_iter().zip([[OUTAGE_LIMIT_MVA, STEP_LIMIT_MVA], [1e-12; 2]]) {
            let cases = [Cases::Outages(vec![0]), Cases::Steps(vec![Step { bus: 2, p_mw: -0.1, q_mvar: 0.0 }])];
            let found = answers(&Solver::new(state.clone(), kind, Simd::detect()), &cases);
            // Each breaker carries its own load, whatever the voltage.
            for ((answers, first_mva), limit_mva) in found.iter().zip([0.0, 0.1]).zip(limits_mva) {
                let changes_mva = &answers[0].1[2..];
                let is_right = (changes_mva[0] - first_mva).abs() < limit_mva
                    && changes_mva[1..].iter().all(|mva| mva.abs() < limit_mva);
                assert!(is_right, "{x_pu} pu, {model:?}, {kind:?}: {:?}", &changes_mva[..3]);
            }
        }
    }
}

#[test]
fn a_slack_with_no_angle_follows_vector_groups_and_not_phase_shifters() {
    // The shift from bus 0 to bus 1, the angles given to the slacks at 0 and 2, and how far the first then leads.
    for (shift_deg, given_deg, lead_deg) in [
        (0.0, [None, Some(20.0)], -20.0),
        (20.0, [None, None], 0.0),
        (30.0, [None, None], 30.0),
        (330.0, [Some(2.0), None], -28.0),
        (30.0, [None, Some(0.0)], 30.0),
        (30.0, [None, Some(-32.0)], 32.0),
    ] {
        let mut network = network(&[(0, 1, 0.5), (1, 2, 0.5)], &[(1, 10.0, 0.0)]);
        network.generators.push(slack(2));
        (network.branches[0].shift_deg, network.buses[0].start_va_deg, network.buses[2].start_va_deg) =
            (shift_deg, given_deg[0], given_deg[1]);
        for sign in [1.0, -1.0] {
            let state = solve(&network, FlowModel::Ac).unwrap();
            let [first, last] = [0, 2].map(|bus| state.voltage_pu_deg(bus).unwrap().1);
            assert!((sign * (first - last) - lead_deg).abs() < 1e-9, "{shift_deg} {given_deg:?}: {first} and {last}");
            network.buses.reverse();
        }
    }
}

#[test]
fn flows_do_not_depend_on_the_order_of_rows() {
    for seed in 0..40 {
        let (mut network, mut rng) = (shaped(Shape::Slacks, seed, 40), ChaCha8Rng::seed_from_u64(seed));
        for bus in network.buses.iter_mut().filter(|bus| bus.kv > 100.0) {
            bus.start_va_deg = rng.random_bool(0.5).then(|| rng.random_range(-0.5..0.5));
        }
        for model in [FlowModel::Ac, FlowModel::Dc] {
            let [before, after] = [0; 2].map(|_| {
                network.buses.shuffle(&mut rng);
                network.branches.shuffle(&mut rng);
                network.generators.shuffle(&mut rng);
                let (state, ids) =
                    (solve(&network, model).unwrap(), network.branches.iter().map(|branch| branch.id.clone()));
                ids.zip(state.flow_mva().to_vec()).collect::<std::collections::BTreeMap<_, _>>()
            });
            assert!(before.iter().all(|(id, flow_mva)| (flow_mva - after[id]).abs() < 1e-9), "seed {seed}");
        }
    }
}

#[test]
fn tap_changers_reach_their_band_from_any_position() {
    for (position, is_at_from) in (0..=24).flat_map(|position| [(position, false), (position, true)]) {
        let mut network =
            network(&[(0, 1, 0.5), (1, 2, 0.2), (0, 3, 0.5), (3, 4, 0.2)], &[(2, 52.0, 20.0), (4, 30.0, 10.0)]);
        for branch in network.branches.iter_mut().step_by(2) {
            (branch.tap_v_pu, branch.tap_band_pu, branch.tap_step) = (Some(1.0), Some(0.015), Some(0.0125));
            (branch.tap, branch.tap_min, branch.tap_max) =
                (Some(0.8 + 0.0125 * f64::from(position)), Some(0.8), Some(1.4));
            if is_at_from {
                branch.tap_bus = branch.to_bus.clone();
                (branch.x_pu, branch.tap) = (0.3, branch.tap.map(|tap| tap - 0.1));
                std::mem::swap(&mut branch.from_bus, &mut branch.to_bus);
            }
        }
        let settings = with_taps_acting(network);
        assert!(
            settings.taps.iter().all(|tap| (tap.vm_pu - 1.0).abs() <= 0.015),
            "{position}, {is_at_from}: {settings:?}"
        );
    }
}

/// Under loads that the intact network can only just carry, many outages have no solution and many are near one.
#[test]
fn an_outage_solves_at_once_wherever_its_load_can_be_raised_to_it_by_degrees() {
    let scaled = |state: &State, times: f64| {
        let mut powers = state.powers().clone();
        powers.load.as_flattened_mut().iter_mut().for_each(|part| *part *= times);
        powers
    };
    let (mut solved, mut unsolved) = (0, 0);
    for (seed, shape) in (0..27).zip(Shape::ALL.into_iter().cycle()) {
        let light = solve(&shaped(shape, seed, 30), FlowModel::Ac).unwrap();
        let heavier = (1..).map_while(|power| {
            Some((1.1f64.powi(power), light.changed(scaled(&light, 1.1f64.powi(power)), &[], SolverKind::Fast)?))
        });
        let (most, heavy) = heavier.last().unwrap();
        let afresh = State::solve_for(
            Arc::new(Circuit::new(shaped(shape, seed, 30)).unwrap()),
            Scenario::Peak,
            heavy.powers().clone(),
            FlowModel::Ac,
        );
        let is_same = |a: &State, b: &State| a.flow_mva().iter().zip(b.flow_mva()).all(|(a, b)| (a - b).abs() < 1e-5);
        assert!(is_same(&afresh.unwrap(), &heavy), "seed {seed}");
        let solvers = KINDS.map(|kind| Solver::new(heavy.clone(), kind, Simd::detect()));
        for branch in in_service(light.circuit()) {
            let raise = |state: State, stage: i32| {
                state.changed(scaled(&light, most * f64::from(stage) / 20.0), &[branch], SolverKind::Fast)
            };
            let by_degrees = (1..=20).try_fold(light.clone(), raise);
            for solver in &solvers {
                let at_once = solver.sweep().outage_states(&[&[branch]], &()).unwrap().remove(0);
                let is_right =
                    by_degrees.as_ref().is_none_or(|state| at_once.as_ref().is_some_and(|other| is_same(state, other)));
                assert!(is_right, "seed {seed}, branch {branch}, {:?}", solver.kind());
            }
            *(if by_degrees.is_some() { &mut solved } else { &mut unsolved }) += 1;
        }
    }
    assert!(solved > 100 && unsolved > 20, "{solved} and {unsolved}");
}

/// Each has positions that hold both voltages, or the first with the second at its end, found by trying every pair.
#[test]
fn cascaded_tap_changers_near_collapse_settle() {
    for (x_pu, first_tap, p_mw) in [
        ([0.08086, 0.06442, 0.16235, 0.38019], 1.0, 55.405),
        ([0.1552, 0.11874, 0.06634, 0.13852], 1.1, 80.79),
        ([0.06135, 0.29626, 0.15354, 0.39146], 1.1, 44.01),
    ] {
        let lines: Vec<_> = (0..4).map(|from| (from, from + 1, x_pu[from])).collect();
        let mut network = network(&lines, &[(4, p_mw, 0.3 * p_mw)]);
        network.branches.iter_mut().for_each(|branch| branch.r_pu = branch.x_pu / 3.0);
        for (branch, tap) in network.branches.iter_mut().step_by(2).zip([first_tap, 1.1]) {
            (branch.r_pu, branch.tap, branch.tap_v_pu) = (branch.x_pu / 20.0, Some(tap), Some(1.0));
            (branch.tap_min, branch.tap_max, branch.tap_step) = (Some(0.8), Some(1.2), Some(0.025));
        }
        let settings = with_taps_acting(network);
        assert!(
            settings.taps.iter().all(|tap| (tap.vm_pu - 1.0).abs() <= 0.02 && tap.status != "hunting"),
            "{settings:?}"
        );
    }
}

#[test]
fn dc_transfers_are_the_differences_of_whole_dc_flows() {
    for (seed, shape) in (0..).zip(headroom_synthetic::Shape::ALL) {
        let mut network = headroom_synthetic::shaped(shape, seed, 60);
        let solve = |network: &Network| {
            State::solve(Circuit::new(network.clone()).unwrap().into(), Scenario::Peak, FlowModel::Dc).unwrap()
        };
        let (before, added_mw) = (solve(&network), |bus: usize| (bus % 3) as f64 - 0.5);
        let load = |(place, bus): (usize, &Bus)| Load {
            id: format!("new {place}"),
            bus: bus.id.clone(),
            p_mw: added_mw(place),
            ..Load::default()
        };
        network.loads.extend(Vec::from_iter(network.buses.iter().enumerate().map(load)));
        let transfers = DcTransfers::new(before.circuit()).flows_mw(added_mw).unwrap();
        for ((old, new), ours) in before.flows().iter().zip(solve(&network).flows()).zip(transfers) {
            assert!((new.p_from_mw - old.p_from_mw - ours).abs() < 1e-6, "{shape:?}: {ours}");
        }
    }
}
