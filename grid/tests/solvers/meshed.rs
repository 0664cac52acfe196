//! Random transmission networks.

use std::sync::Arc;

use headroom_grid::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

/// Meshed, with taps, shifts, shunts, parallel branches, switches, radial spurs, voltage control,
/// several slacks, open branches and, by chance, islands.
fn random_network(seed: u64, buses: usize) -> Network {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut network = Network::default();
    let meshed = buses * 2 / 3;
    let mut pairs = Vec::new();
    for bus in 0..buses {
        let id = format!("B{bus}");
        let shunt_mvar = if rng.random_bool(0.1) { rng.random_range(-1.0..2.0) } else { 0.0 };
        network.buses.push(Bus {
            id: id.clone(),
            kv: 132.0,
            shunt_mvar,
            shunt_mw: shunt_mvar.abs() / 9.0,
            ..Bus::default()
        });
        if rng.random_bool(0.6) {
            let (p_mw, q_mvar) = (rng.random_range(0.0..9.0), rng.random_range(-1.0..3.0));
            network.loads.push(Load { id: id.clone(), bus: id.clone(), p_mw, q_mvar, ..Load::default() });
        }
        let control = match rng.random_range(0..40) {
            _ if bus % 45 == 0 && bus < meshed => Some(Control::Slack),
            0..3 if !seed.is_multiple_of(3) => Some(Control::Voltage),
            3..7 => Some(Control::Fixed),
            _ => None,
        };
        network.generators.extend(control.map(|control| Generator {
            id: id.clone(),
            bus: id,
            control,
            p_mw: Some(rng.random_range(0.0..15.0)),
            q_mvar: Some(rng.random_range(-2.0..4.0)),
            v_pu: Some(rng.random_range(1.0..1.02)),
            ..Generator::default()
        }));
        if bus > 0 {
            let near = |rng: &mut ChaCha8Rng| rng.random_range(bus.saturating_sub(8)..bus);
            let parent =
                if bus < meshed || rng.random_bool(0.5) { near(&mut rng) } else { rng.random_range(0..meshed) };
            pairs.push((parent, bus));
            if rng.random_bool(0.15) {
                pairs.push((bus, parent));
            }
            if bus < meshed && rng.random_bool(0.5) {
                pairs.push((bus, near(&mut rng)));
            }
        }
    }
    for (at, (from, to)) in pairs.into_iter().enumerate() {
        let x_pu = rng.random_range(0.01..0.12);
        let mut branch = Branch {
            id: format!("L{at}"),
            from_bus: format!("B{from}"),
            to_bus: format!("B{to}"),
            r_pu: x_pu * rng.random_range(0.0..0.6),
            x_pu,
            b_pu: rng.random_range(0.0..0.01),
            out_of_service: rng.random_bool(0.02),
            ..Branch::default()
        };
        match rng.random_range(0..20) {
            0..3 => branch.tap = Some(rng.random_range(0.97..1.03)),
            3 => (branch.tap, branch.shift_deg) = (Some(1.01), rng.random_range(-3.0..3.0)),
            4 => (branch.r_pu, branch.x_pu) = (0.0, 1e-4),
            5 if at % 4 == 0 => (branch.r_pu, branch.x_pu, branch.b_pu) = (0.0, 1e-5, 0.0),
            _ => {}
        }
        network.branches.push(branch);
    }
    network
}

fn assert_agree(model: FlowModel) {
    let (mut cases, mut fell_back) = (0, 0);
    let sizes = (0..40).map(|seed| 2 + 2 * seed).chain([150, 220, 300, 420]);
    for (seed, buses) in (0..).zip(sizes) {
        let circuit = Arc::new(Circuit::new(random_network(seed, buses)).unwrap());
        let batches = batches(&circuit, -0.1);
        let [fast, newton] = [SolverKind::Fast, SolverKind::Newton]
            .map(|kind| answers(&solver(&circuit, model, kind, Simd::detect()), &batches));
        for ((batch, fast), newton) in batches.iter().zip(fast).zip(newton) {
            for (fast, newton) in fast.iter().zip(newton) {
                assert_eq!(fast.0.solved, newton.0.solved, "seed {seed}, {batch:?}");
                for (branch, (a, b)) in fast.1.iter().zip(&newton.1).enumerate() {
                    assert!((a - b).abs() < batch.limit_mva(), "seed {seed}, {batch:?}, branch {branch}: {a} and {b}");
                }
                cases += 1;
                fell_back += usize::from(fast.0.fell_back);
            }
        }
    }
    // Otherwise this would compare Newton with itself.
    assert!(fell_back * 100 < cases, "{fell_back} of {cases} fell back");
}

#[test]
fn fast_equals_newton_in_ac() {
    assert_agree(FlowModel::Ac);
}

#[test]
fn fast_equals_newton_in_dc() {
    assert_agree(FlowModel::Dc);
}

#[test]
fn the_portable_path_gives_the_same_bits() {
    let circuit = Arc::new(Circuit::new(random_network(7, 300)).unwrap());
    for model in [FlowModel::Ac, FlowModel::Dc] {
        let [best, portable] = [Simd::detect(), Simd::PORTABLE]
            .map(|simd| answers(&solver(&circuit, model, SolverKind::Fast, simd), &batches(&circuit, -0.1)));
        assert!(best == portable);
    }
}

#[test]
fn worst_flows_do_not_depend_on_threads_or_on_the_order_of_surveys() {
    let circuit = Arc::new(Circuit::new(random_network(11, 200)).unwrap());
    let solver = solver(&circuit, FlowModel::Ac, SolverKind::Fast, Simd::detect());
    assert_eq!(security(&solver, 1, false), security(&solver, 3, true));
}

#[test]
fn power_balances_at_every_bus_with_fixed_power() {
    for seed in 0..20 {
        let circuit = Arc::new(Circuit::new(random_network(3 * seed, 60)).unwrap());
        let state = State::solve(circuit.clone(), Scenario::Peak, FlowModel::Ac).unwrap();
        let mut sent_mw = vec![0.0; 60];
        for (branch, flow) in state.flows().iter().enumerate() {
            let [from, to] = circuit.ends(branch);
            sent_mw[from] += flow.p_from_mw;
            sent_mw[to] += flow.p_to_mw;
        }
        for (bus, sent_mw) in sent_mw.into_iter().enumerate().skip(1) {
            let Some((vm_pu, _)) = state.voltage_pu_deg(bus) else { continue };
            let shunt_mw = circuit.network().buses[bus].shunt_mw * vm_pu * vm_pu;
            let spare_mw = state.powers().generation[bus][0] - state.powers().load[bus][0] - shunt_mw;
            assert!((spare_mw - sent_mw).abs() < 1e-8, "seed {seed}, bus {bus}");
        }
    }
}

#[test]
fn sensitivities_are_the_slopes_of_flows_in_any_outage() {
    for (seed, model) in (0..12).zip([FlowModel::Ac, FlowModel::Dc].into_iter().cycle()) {
        let circuit = Arc::new(Circuit::new(random_network(seed, 150)).unwrap());
        let solver = solver(&circuit, model, SolverKind::Fast, Simd::detect());
        let outage = &in_service(&circuit)[17 * seed as usize..][..1 + seed as usize / 6];
        let state = solver.sweep().outage_states(&[outage], &()).unwrap().remove(0).unwrap();
        // Where nothing flows there is a corner, and no slope.
        let weights: Vec<_> = (0..40)
            .filter(|&branch| state.flow_mva()[branch] > 1.0)
            .map(|branch| (branch, 1.0 + branch as f64 / 40.0))
            .collect();
        let slopes = state.sensitivity().of(weights.clone()).unwrap();
        for (bus, part) in (0..150).step_by(7).zip([0, 1].into_iter().cycle()) {
            let [above, below] = [1e-3, -1e-3].map(|change| {
                let mut powers = state.powers().clone();
                powers.generation[bus][part] += change;
                let moved = solver.state().changed(powers, outage, SolverKind::Newton).unwrap();
                weights.iter().map(|&(branch, weight)| weight * moved.flow_mva()[branch]).sum::<f64>()
            });
            assert!((slopes[bus][part] - (above - below) / 2e-3).abs() < 1e-3, "seed {seed}, bus {bus}");
        }
    }
}
