//! Models between two others, and the causes that they split a movement into.

use headroom_grid::{Branch, Bus, Control, Load, Network};
use headroom_pricing::{Cause, Model, Movement, Table};
use rand::{Rng, SeedableRng};
use serde_json::json;

use crate::support::*;

/// A network with some causes' inputs changed. A change of the network also adds a bus, which demand then gives a load.
fn changed(mut network: Network, causes: &[Cause], seed: u64) -> Network {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut scale = |cause: Cause, figure: Option<&mut f64>| {
        let factor = rng.random_range(0.9..1.05);
        figure.into_iter().filter(|_| causes.contains(&cause)).for_each(|figure| *figure *= factor);
    };
    network.loads.iter_mut().for_each(|load| scale(Cause::Demand, Some(&mut load.p_mw)));
    let units = network.generators.iter_mut().filter(|unit| unit.control != Control::Slack);
    units.for_each(|unit| scale(Cause::Generation, unit.p_mw.as_mut()));
    for branch in &mut network.branches {
        scale(Cause::Network, branch.rating_mva.as_mut());
        scale(Cause::Costs, branch.cost.as_mut());
    }
    if causes.contains(&Cause::Network) {
        let near = network.buses.last().unwrap().clone();
        let (rating_mva, cost) = (Some(5.0), Some(1e5));
        network.branches.push(Branch {
            id: "NEW".into(),
            from_bus: near.id,
            to_bus: "NEW".into(),
            x_pu: 0.01,
            rating_mva,
            cost,
            ..Branch::default()
        });
        network.buses.push(Bus { id: "NEW".into(), kv: near.kv, ..Bus::default() });
        network.loads.extend(causes.contains(&Cause::Demand).then(|| Load {
            id: "NEW".into(),
            bus: "NEW".into(),
            p_mw: 0.3,
            ..Load::default()
        }));
    }
    network
}

fn charges(model: &Model, is_grown: bool) -> Table {
    let parameters = json!({ "growth": if is_grown { 0.015 } else { 0.01 }, "audit": "none" });
    try_model(model, "edcm", json!({}), parameters).unwrap().0.table("charges").unwrap().clone()
}

/// The tables `causes` and `charge_causes`. `grown` says which model has the higher growth.
fn split(models: [&Model; 2], grown: [bool; 2]) -> [Table; 2] {
    let causes =
        [models[0].differences(models[1]), Vec::from_iter((grown[0] != grown[1]).then_some(Cause::Parameters))]
            .concat();
    let mut movement = Movement::new(&charges(models[0], grown[0]), &charges(models[1], grown[1]), &causes);
    // The ends are blended too, so `other` shows any input that a blend fails to carry.
    for taken in movement.blends() {
        let is_grown = grown[usize::from(taken.contains(&Cause::Parameters))];
        movement.add(&taken, &charges(&models[0].blended(models[1], &taken).unwrap(), is_grown));
    }
    let (tables, unsplit) = movement.tables().unwrap();
    assert_eq!(unsplit, None);
    tables
}

#[test]
fn the_parts_add_up_fall_on_the_causes_that_changed_and_turn_round_with_the_runs() {
    for set in [1, 2, 4, 8, 16, 3, 5, 10, 21, 31] {
        let causes: Vec<_> =
            (0..).zip(Cause::ALL).filter(|(bit, _)| set >> bit & 1 == 1).map(|(_, &cause)| cause).collect();
        let network = headroom_synthetic::region(set, 45);
        let profiles = |seed| (set % 3 == 0).then(|| headroom_synthetic::profiles(seed, 1, 7_200));
        let later =
            Model::new(changed(network.clone(), &causes, set)).unwrap().with_profiles(profiles(u64::from(set == 3)));
        let (earlier, is_grown) =
            (Model::new(network).unwrap().with_profiles(profiles(0)), causes.contains(&Cause::Parameters));
        let (forward, back) =
            (split([&earlier, &later], [false, is_grown]), split([&later, &earlier], [is_grown, false]));
        for table in &forward {
            assert!(!table.rows.is_empty(), "{causes:?}");
            for row in 0..table.rows.len() {
                let part = |name: &str| table.number_at(row, name).unwrap();
                assert_near(
                    Cause::ALL.iter().map(|cause| part(cause.name())).sum::<f64>() + part("other"),
                    part("change"),
                    1e-9,
                );
                assert_near(part("other"), 0.0, 1e-9);
                assert!(
                    Cause::ALL.iter().all(|cause| causes.contains(cause) || part(cause.name()) == 0.0),
                    "{causes:?}"
                );
            }
        }
        for row in &forward[0].rows {
            let turned = back[0].rows.iter().find(|other| other[..2] == row[..2]).unwrap();
            row.iter()
                .zip(turned)
                .skip(2)
                .for_each(|(one, other)| assert_near(one.number().unwrap(), -other.number().unwrap(), 1e-6));
        }
    }
}
