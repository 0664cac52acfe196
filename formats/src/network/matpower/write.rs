//! A network as a MATPOWER case.

use std::collections::HashMap;
use std::fmt::Write;

use headroom_grid::{BASE_MVA, Branch, Control, Network};

use super::{PV, REFERENCE};
use crate::{Sheet, format_number, network_sheets};

/// A network in MATPOWER's terms.
pub struct Matpower {
    /// The case file.
    pub case: String,
    /// The branch columns that the format has no place for, to give as `--assets`.
    pub assets: Sheet,
    /// What neither of those holds.
    pub lost: Vec<String>,
}

fn table(text: &mut String, name: &str, heading: &str, rows: impl Iterator<Item = Vec<f64>>) {
    let _ = write!(text, "\n% {heading}\nmpc.{name} = [\n");
    for row in rows {
        let cells: Vec<_> = row.into_iter().map(|number| format_number(number).replace("inf", "Inf")).collect();
        let _ = writeln!(text, "\t{};", cells.join("\t"));
    }
    text.push_str("];\n");
}

/// `name` is the file's, which MATLAB needs the function to share.
pub fn write_matpower(network: &Network, name: &str) -> Matpower {
    let as_number = |id: &str| id.parse::<u32>().ok().filter(|number| *number > 0 && number.to_string() == id);
    let keeps_ids = network.buses.iter().all(|bus| as_number(&bus.id).is_some());
    let ids = network
        .buses
        .iter()
        .zip(1..)
        .map(|(bus, row)| (bus.id.as_str(), f64::from(as_number(&bus.id).filter(|_| keeps_ids).unwrap_or(row))));
    let numbers: HashMap<_, _> = ids.collect();
    let (mut kinds, mut held_pu, mut loads) = (HashMap::new(), HashMap::new(), HashMap::<_, [f64; 2]>::new());
    for unit in network.generators.iter().filter(|unit| unit.control != Control::Fixed) {
        let kind = kinds.entry(&unit.bus).or_insert(PV);
        *kind = if unit.control == Control::Slack { REFERENCE } else { *kind };
        held_pu.insert(&unit.bus, unit.v_pu.unwrap_or(1.0));
    }
    for load in &network.loads {
        let sum = loads.entry(&load.bus).or_default();
        *sum = [sum[0] + load.p_mw, sum[1] + load.q_mvar];
    }

    let name: String = name.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' }).collect();
    let prefix = if name.starts_with(|first: char| first.is_ascii_alphabetic()) { "" } else { "case" };
    let mut case = format!("function mpc = {prefix}{name}\nmpc.version = '2';\nmpc.baseMVA = {BASE_MVA};\n");
    let buses = network.buses.iter().map(|bus| {
        let ([p_mw, q_mvar], kind) =
            (loads.get(&bus.id).copied().unwrap_or_default(), kinds.get(&bus.id).copied().unwrap_or(1.0));
        let (vm_pu, va_deg, zone) = (
            bus.start_vm_pu.unwrap_or(1.0),
            bus.start_va_deg.unwrap_or(0.0),
            as_number(&bus.zone).map_or(1.0, f64::from),
        );
        vec![
            numbers[bus.id.as_str()],
            kind,
            p_mw,
            q_mvar,
            bus.shunt_mw,
            bus.shunt_mvar,
            1.0,
            vm_pu,
            va_deg,
            bus.kv,
            zone,
            1.1,
            0.9,
        ]
    });
    table(&mut case, "bus", "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin", buses);
    let generators = network.generators.iter().map(|unit| {
        let (p_mw, v_pu) = (unit.p_mw.unwrap_or(0.0), held_pu.get(&unit.bus).copied().unwrap_or(1.0));
        let (q_max_mvar, q_min_mvar) =
            (unit.q_max_mvar.unwrap_or(f64::INFINITY), unit.q_min_mvar.unwrap_or(f64::NEG_INFINITY));
        vec![
            numbers[unit.bus.as_str()],
            p_mw,
            unit.q_mvar.unwrap_or(0.0),
            q_max_mvar,
            q_min_mvar,
            v_pu,
            BASE_MVA,
            1.0,
            p_mw.max(0.0),
            p_mw.min(0.0),
        ]
    });
    table(&mut case, "gen", "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin", generators);
    let branches = network.branches.iter().map(|branch| {
        let [from, to] = [&branch.from_bus, &branch.to_bus].map(|bus| numbers[bus.as_str()]);
        let (rating_mva, tap, status) =
            (branch.rating_mva.unwrap_or(0.0), branch.tap.unwrap_or(0.0), f64::from(!branch.out_of_service));
        vec![
            from,
            to,
            branch.r_pu,
            branch.x_pu,
            branch.b_pu,
            rating_mva,
            0.0,
            0.0,
            tap,
            branch.shift_deg,
            status,
            -360.0,
            360.0,
        ]
    });
    table(&mut case, "branch", "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax", branches);
    let names = network
        .buses
        .iter()
        .map(|bus| format!("\t'{}';\n", if keeps_ids { &bus.name } else { &bus.id }.replace('\'', "''")));
    let _ = write!(case, "\nmpc.bus_name = {{\n{}}};\n", names.collect::<String>());

    let numbered = network.branches.iter().zip(1..).map(|(branch, row): (_, u32)| Branch {
        id: row.to_string(),
        tap_bus: numbers.get(branch.tap_bus.as_str()).map_or(String::new(), f64::to_string),
        ..branch.clone()
    });
    let sheets = network_sheets(&Network { branches: numbered.collect(), ..network.clone() });
    Matpower { case, assets: assets(&sheets[1]), lost: lost(&sheets, keeps_ids) }
}

fn assets(branches: &Sheet) -> Sheet {
    let in_case = ["from", "to", "r_pu", "x_pu", "b_pu", "tap", "shift_deg", "in_service"];
    let kept: Vec<_> =
        (0..branches.headings.len()).filter(|&at| !in_case.contains(&branches.headings[at].as_str())).collect();
    Sheet {
        name: "assets".into(),
        headings: kept
            .iter()
            .map(|&at| if at == 0 { "branch".into() } else { branches.headings[at].clone() })
            .collect(),
        rows: branches.rows.iter().map(|row| kept.iter().map(|&at| row[at].clone()).collect()).collect(),
    }
}

fn lost(sheets: &[Sheet], keeps_ids: bool) -> Vec<String> {
    let held = [
        "id",
        "bus",
        "control",
        "p_mw",
        "q_mvar",
        "v_pu",
        "q_min_mvar",
        "q_max_mvar",
        "kv",
        "name",
        "zone",
        "shunt_mw",
        "shunt_mvar",
        "start_vm_pu",
        "start_va_deg",
    ];
    let columns = sheets.iter().filter(|sheet| sheet.name != "branches").flat_map(|sheet| {
        sheet
            .headings
            .iter()
            .filter(|heading| !held.contains(&heading.as_str()))
            .map(|heading| format!("the {} of {}", heading, sheet.name))
    });
    let ids = if keeps_ids {
        "ids other than buses', and zones that are not numbers"
    } else {
        "ids and zones that are not numbers (buses' ids are in mpc.bus_name)"
    };
    std::iter::once(ids.into()).chain(columns).collect()
}
