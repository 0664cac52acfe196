//! Other ways to write a case, none of which may change its results.

use std::collections::HashSet;

use headroom_grid::{Branch, BranchKind, Bus, Control, Generator, Load};
use headroom_pricing::Output;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::case::{Case, METERED, SCALED_CLASS, add_dead_island};

/// The id that one had before it was renamed, or that of the load or the bus which it is a part of.
pub(crate) fn original(id: &str) -> String {
    id.strip_prefix('~').map_or_else(|| id.trim_end_matches('\'').into(), |renamed| renamed.chars().rev().collect())
}

pub(crate) fn reorder(case: &mut Case, rng: &mut ChaCha8Rng) {
    case.network.buses.shuffle(rng);
    case.network.branches.shuffle(rng);
    case.network.loads.shuffle(rng);
    case.network.generators.shuffle(rng);
    case.profiles.iter_mut().for_each(|profiles| profiles.series.shuffle(rng));
    case.parameters["classes"].as_array_mut().unwrap().shuffle(rng);
    case.options.get_mut("transactions").and_then(Value::as_array_mut).into_iter().for_each(|rows| rows.shuffle(rng));
}

/// Each id is written backwards, so that they sort in another order.
pub(crate) fn rename(case: &mut Case, _: &mut ChaCha8Rng) {
    let renamed = |id: &str| std::iter::once('~').chain(id.chars().rev()).collect::<String>();
    let network = &mut case.network;
    let ids = (network.buses.iter_mut().map(|bus| &mut bus.id))
        .chain(
            network.branches.iter_mut().flat_map(|branch| [&mut branch.id, &mut branch.from_bus, &mut branch.to_bus]),
        )
        .chain(network.loads.iter_mut().flat_map(|load| [&mut load.id, &mut load.bus]))
        .chain(network.generators.iter_mut().flat_map(|unit| [&mut unit.id, &mut unit.bus]));
    ids.for_each(|id| *id = renamed(id));
    let tables = case.options.get_mut("transactions").into_iter().chain(case.parameters.get_mut("contingencies"));
    for row in tables.filter_map(Value::as_array_mut).flatten().filter_map(Value::as_object_mut) {
        row.values_mut()
            .filter(|cell| cell.is_string())
            .for_each(|cell| *cell = renamed(cell.as_str().unwrap()).into());
    }
}

pub(crate) fn turn_lines_round(case: &mut Case, _: &mut ChaCha8Rng) {
    for line in case.network.branches.iter_mut().filter(|branch| branch.kind != BranchKind::Transformer) {
        std::mem::swap(&mut line.from_bus, &mut line.to_bus);
    }
}

pub(crate) fn split_loads(case: &mut Case, rng: &mut ChaCha8Rng) {
    let part = |load: &Load, share: f64, mark: &str| Load {
        id: format!("{}{mark}", load.id),
        p_mw: share * load.p_mw,
        q_mvar: share * load.q_mvar,
        tolerable_eens_mwh: load.tolerable_eens_mwh.map(|mwh| share * mwh),
        ..load.clone()
    };
    let split = |load: &Load| match rng.random_range(0.1..0.9) {
        _ if load.profile == METERED => vec![load.clone()],
        share => vec![part(load, share, ""), part(load, 1.0 - share, "'")],
    };
    case.network.loads = case.network.loads.iter().flat_map(split).collect();
}

/// Some of a bus's lines go to the far side of a closed switch, and so do its loads or its generators.
pub(crate) fn split_bus(case: &mut Case, rng: &mut ChaCha8Rng) {
    // The switch is no outage of its own, since that would be a contingency which the first network lacks.
    case.list_outages();
    let rows = case.options["transactions"].as_array().into_iter().flatten();
    let on_paths: HashSet<_> = rows.map(|row| row["path"].as_str().unwrap()).collect();
    let network = &mut case.network;
    let has_slack =
        |bus: &Bus| network.generators.iter().any(|unit| unit.bus == bus.id && unit.control == Control::Slack);
    let buses: Vec<_> = network.buses.iter().filter(|bus| !has_slack(bus)).cloned().collect();
    for bus in buses.choose_multiple(rng, 4) {
        let (id, moves_loads) = (format!("{}'", bus.id), rng.random_bool(0.5));
        let lines = network
            .branches
            .iter_mut()
            .filter(|branch| branch.kind == BranchKind::Line && !on_paths.contains(&*branch.id));
        let ends = (lines.flat_map(|line| [&mut line.from_bus, &mut line.to_bus]).filter(|_| rng.random_bool(0.5)))
            .chain(network.loads.iter_mut().map(|load| &mut load.bus).filter(|_| moves_loads))
            .chain(network.generators.iter_mut().map(|unit| &mut unit.bus).filter(|_| !moves_loads));
        ends.filter(|end| **end == bus.id).for_each(|end| end.clone_from(&id));
        // The 1e-6 pu that stand for no impedance would show beside these networks' own smallest.
        let switch = Branch {
            from_bus: bus.id.clone(),
            to_bus: id.clone(),
            kind: BranchKind::Switch,
            x_pu: 1e-9,
            ..Branch::default()
        };
        network.branches.push(Branch { id: format!("switch at {}", bus.id), ..switch });
        network.buses.push(Bus { id, shunt_mvar: 0.0, ..bus.clone() });
    }
}

pub(crate) fn add_dead(case: &mut Case, _: &mut ChaCha8Rng) {
    add_dead_island(&mut case.network, "DEAD", "unlisted");
}

/// The network with a run's changes, its profiles' powers and its settled controls written in by hand. It is `None` if
/// the run's two scenarios settled differently, which one network cannot hold.
pub(crate) fn plain(case: &Case, output: &Output) -> Option<Case> {
    let mut plain = Case { scaling: None, ..case.clone() };
    write_powers(&mut plain, case.scaling.unwrap_or((1.0, 1.0)));
    (plain.parameters["reactive_limits"], plain.parameters["tap_control"]) = (false.into(), false.into());
    let settled = |name: &str, id: &str| {
        let rows = output.table(name).into_iter().flat_map(|table| &table.rows).filter(|row| row[0].text() == id);
        let is_free = |status: &str| name == "generators" && status == "regulating";
        let mut values: Vec<_> = rows.map(|row| row[2].number().filter(|_| !is_free(row[4].text()))).collect();
        values.dedup();
        (values.len() < 2).then(|| values.pop().flatten())
    };
    for branch in &mut plain.network.branches {
        branch.tap = settled("taps", &branch.id)?.or(branch.tap);
    }
    let mut steady = Vec::new();
    for unit in plain.network.generators.iter_mut().filter(|unit| unit.control == Control::Voltage) {
        match settled("generators", &unit.id)? {
            // A fixed generator's MVAr would follow its profile, so one that follows none gives them.
            Some(q_mvar) if plain.profiles.is_some() => {
                (unit.control, unit.q_mvar) = (Control::Fixed, Some(0.0));
                let (id, profile) = (format!("{}'", unit.id), String::new());
                steady.push(Generator { id, profile, p_mw: Some(0.0), q_mvar: Some(q_mvar), ..unit.clone() });
            }
            Some(q_mvar) => {
                (unit.control, unit.q_mvar, unit.offpeak_q_mvar) = (Control::Fixed, Some(q_mvar), Some(q_mvar))
            }
            None => (unit.q_mvar, unit.offpeak_q_mvar) = (None, None),
        }
    }
    plain.network.generators.extend(steady);
    Some(plain)
}

fn write_powers(case: &mut Case, (load_factor, generation_factor): (f64, f64)) {
    let (network, method) = (&mut case.network, case.method.name);
    network.loads.retain(|load| !load.id.starts_with("OLD"));
    network.generators.retain(|unit| !unit.id.starts_with("OLD"));
    for load in network.loads.iter_mut().filter(|load| load.customer_class == SCALED_CLASS) {
        (load.p_mw, load.q_mvar) = (load.p_mw * load_factor, load.q_mvar * load_factor);
    }
    for unit in network.generators.iter_mut().filter(|unit| unit.control != Control::Slack) {
        [unit.p_mw, unit.q_mvar] = [unit.p_mw, unit.q_mvar].map(|part| part.map(|part| part * generation_factor));
    }
    let Some(mut profiles) =
        case.profiles.take().filter(|_| ["edcm", "flow", "coincident", "demand-response"].contains(&method))
    else {
        return;
    };
    let metered = profiles.series.last_mut().unwrap();
    metered.values.iter_mut().for_each(|p_mw| *p_mw *= load_factor);
    if method != "flow" {
        // The same powers, as a shape.
        let load = network.loads.iter_mut().find(|load| load.profile == METERED).unwrap();
        let peak_mw = metered.values.iter().copied().fold(f64::MIN, f64::max);
        (load.p_mw, load.q_mvar, metered.is_mw) = (peak_mw, load.q_mvar * peak_mw / load.p_mw, false);
    }
    if method != "edcm" {
        case.profiles = Some(profiles);
        return;
    }
    let share = |profile: &str, period: usize| {
        let values = &profiles.series.iter().find(|series| series.id == profile).unwrap().values;
        values[period] / values.iter().copied().fold(0.0, f64::max)
    };
    let mut units: Vec<_> = network.generators.iter_mut().filter(|unit| unit.control != Control::Slack).collect();
    let demand_mw = |period| network.loads.iter().map(|load| load.p_mw * share(&load.profile, period)).sum::<f64>();
    let net_mw = |period| {
        demand_mw(period) - units.iter().map(|unit| unit.p_mw.unwrap() * share(&unit.profile, period)).sum::<f64>()
    };
    let peak = (0..profiles.periods()).max_by(|&a, &b| demand_mw(a).total_cmp(&demand_mw(b))).unwrap();
    let offpeak = (0..profiles.periods()).min_by(|&a, &b| net_mw(a).total_cmp(&net_mw(b))).unwrap();
    for load in &mut network.loads {
        [load.offpeak_p_mw, load.offpeak_q_mvar] =
            [load.p_mw, load.q_mvar].map(|part| Some(part * share(&load.profile, offpeak)));
        [load.p_mw, load.q_mvar] = [load.p_mw, load.q_mvar].map(|part| part * share(&load.profile, peak));
    }
    for unit in &mut units {
        let within = |period| [unit.p_mw, unit.q_mvar].map(|part| Some(part? * share(&unit.profile, period)));
        ([unit.offpeak_p_mw, unit.offpeak_q_mvar], [unit.p_mw, unit.q_mvar]) = (within(offpeak), within(peak));
    }
}
