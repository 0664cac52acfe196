//! A region that has all that CIM can say of a network, and nothing that it cannot.

use headroom_grid::{Branch, BranchKind, Bus, Control, Generator, Load, Network};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A [`region`](crate::region) with shunts, tap changers, three-winding transformers, open points and coordinates, and
/// with no costs or profiles. It has a few more buses than this.
pub fn cim_region(seed: u64, buses: usize) -> Network {
    let (mut network, mut rng) = (crate::region(seed, buses), ChaCha8Rng::seed_from_u64(seed));
    for bus in &mut network.buses {
        (bus.x, bus.y) = (Some(rng.random_range(-5.0..2.0)), Some(rng.random_range(50.0..58.0)));
        bus.name = format!("Site {} & yard", bus.id);
        bus.shunt_mvar = if rng.random_bool(0.1) { rng.random_range(-1.0..2.0) } else { 0.0 };
    }
    network.branches = network.branches.drain(..).map(|branch| equipped(branch, &mut rng)).collect();
    for load in &mut network.loads {
        *load = Load {
            id: load.id.clone(),
            bus: load.bus.clone(),
            p_mw: load.p_mw,
            q_mvar: load.q_mvar,
            ..Load::default()
        };
    }
    for unit in &mut network.generators {
        *unit = Generator { profile: String::new(), q_mvar: Some(rng.random_range(-1.0..1.0)), ..unit.clone() };
        if unit.control == Control::Fixed && rng.random() {
            (unit.control, unit.v_pu, unit.q_min_mvar, unit.q_max_mvar) =
                (Control::Voltage, Some(1.01), Some(-4.0), Some(6.0));
        }
    }
    let at_kv = |kv| network.buses.iter().filter(|bus| bus.kv == kv).cloned().collect::<Vec<_>>();
    let [high, middle, low] = [132.0, 33.0, 11.0].map(at_kv);
    for number in 1..=buses.div_ceil(50) {
        let place = rng.random_range(0.0..1.0);
        let near = |buses: &[Bus], offset: usize| {
            buses[((place * buses.len() as f64) as usize + offset) % buses.len()].clone()
        };
        add_star(&mut network, &format!("S{number}"), [near(&high, 0), near(&middle, 0), near(&low, 0)], &mut rng);
        let ends = |offset| Branch {
            from_bus: near(&middle, 0).id,
            to_bus: near(&middle, offset).id,
            out_of_service: true,
            ..Branch::default()
        };
        network.branches.push(Branch { id: format!("Spare{number}"), r_pu: 0.01, x_pu: 0.04, b_pu: 1e-4, ..ends(1) });
        // Two open bays between one pair of buses would be read as one.
        let (switch, is_same) =
            (Branch { id: format!("Open{number}"), kind: BranchKind::Switch, ..ends(2) }, |a: &Branch, b: &Branch| {
                a.from_bus == b.from_bus
            });
        if !network.branches.iter().any(|other| other.kind == BranchKind::Switch && is_same(other, &switch)) {
            network.branches.push(switch);
        }
    }
    network
}

fn equipped(branch: Branch, rng: &mut ChaCha8Rng) -> Branch {
    let length_km = branch.length_km.filter(|&km| km > 0.0);
    let mut branch =
        Branch { cost: None, expansion_factor: None, failures_per_year: None, repair_hours: None, length_km, ..branch };
    if branch.kind == BranchKind::Transformer && rng.random() {
        let (tap, step) = (rng.random_range(0.97..1.0), rng.random_range(0.005..0.015));
        let [below, above] = [0; 2].map(|_| f64::from(rng.random_range(1..10)));
        (branch.tap, branch.tap_step) = (Some(tap), Some(step));
        (branch.tap_min, branch.tap_max) = (Some(tap - below * step), Some(tap + above * step));
        (branch.tap_v_pu, branch.tap_band_pu, branch.tap_bus) = (Some(1.02), Some(step), branch.to_bus.clone());
    } else if branch.kind == BranchKind::Transformer && rng.random_bool(0.2) {
        branch.shift_deg = rng.random_range(-1.0..1.0);
    }
    branch
}

fn add_star(network: &mut Network, id: &str, buses: [Bus; 3], rng: &mut ChaCha8Rng) {
    network.buses.push(Bus { id: id.into(), shunt_mvar: 0.0, ..buses[0].clone() });
    for (bus, number) in buses.into_iter().zip(1..) {
        network.branches.push(Branch {
            id: format!("{id}-W{number}"),
            from_bus: bus.id,
            to_bus: id.into(),
            kind: BranchKind::Transformer,
            r_pu: 0.01,
            x_pu: rng.random_range(0.3..0.6),
            tap: Some(rng.random_range(0.98..1.02)),
            rating_mva: Some(30.0),
            ..Branch::default()
        });
    }
}
