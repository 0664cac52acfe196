//! A network as tables that read back to the same network.

use headroom_grid::{Network, Table};

use super::schemas::{CONTROLS, KINDS, word};
use crate::{Inventory, Matpower, Sheet, Value, write_matpower};

/// A heading, whether the column is always written, and its value in a row.
type Column<T> = (&'static str, bool, fn(&T) -> Value);

fn text(text: &str) -> Value {
    if text.is_empty() { Value::Blank } else { Value::Text(text.into()) }
}

fn number(number: impl Into<Option<f64>>) -> Value {
    number.into().map_or(Value::Blank, Value::Number)
}

fn unless_zero(value: f64) -> Value {
    number((value != 0.0).then_some(value))
}

fn sheet<T>(table: Table, rows: &[T], columns: &[Column<T>]) -> Sheet {
    let used: Vec<_> = columns
        .iter()
        .filter(|(_, always, value)| *always || rows.iter().any(|row| value(row) != Value::Blank))
        .collect();
    Sheet {
        name: table.name().into(),
        headings: used.iter().map(|(heading, ..)| (*heading).into()).collect(),
        rows: rows.iter().map(|row| used.iter().map(|(.., value)| value(row)).collect()).collect(),
    }
}

impl Inventory {
    /// As [`network_sheets`], with cables as such and with outage groups.
    pub fn sheets(&self) -> Vec<Sheet> {
        let mut sheets = network_sheets(&self.network);
        self.mark_cables(&mut sheets[1]);
        self.add_groups(&mut sheets[1], str::to_owned);
        sheets
    }

    /// As [`write_matpower`], with those in its assets.
    pub fn matpower(&self, name: &str) -> Matpower {
        let mut written = write_matpower(&self.network, name);
        self.mark_cables(&mut written.assets);
        // The case's branches are named by their rows, and a group must not take one's name.
        let is_number = |name: &str| name.bytes().all(|byte| byte.is_ascii_digit());
        let prefix = if self.outage_groups.values().any(|name| is_number(name)) { "group " } else { "" };
        self.add_groups(&mut written.assets, |name| format!("{prefix}{name}"));
        written
    }

    fn add_groups(&self, branches: &mut Sheet, spelt: impl Fn(&str) -> String) {
        if self.outage_groups.is_empty() {
            return;
        }
        branches.headings.push("outage_group".into());
        for (row, branch) in branches.rows.iter_mut().zip(&self.network.branches) {
            row.push(self.outage_groups.get(&branch.id).map_or(Value::Blank, |group| Value::Text(spelt(group))));
        }
    }

    fn mark_cables(&self, branches: &mut Sheet) {
        let Some(kind) = branches.headings.iter().position(|heading| heading == "kind") else { return };
        let rows = branches.rows.iter_mut().zip(&self.network.branches);
        rows.filter(|(_, branch)| self.cables.contains(&branch.id)).for_each(|(row, _)| row[kind] = text("cable"));
    }
}

/// The four tables of a network's folder or workbook. Optional columns that are all blank are left out.
pub fn network_sheets(network: &Network) -> Vec<Sheet> {
    vec![
        sheet(
            Table::Buses,
            &network.buses,
            &[
                ("id", true, |bus| text(&bus.id)),
                ("kv", true, |bus| number(bus.kv)),
                ("name", false, |bus| text(&bus.name)),
                ("zone", false, |bus| text(&bus.zone)),
                ("shunt_mw", false, |bus| unless_zero(bus.shunt_mw)),
                ("shunt_mvar", false, |bus| unless_zero(bus.shunt_mvar)),
                ("start_vm_pu", false, |bus| number(bus.start_vm_pu)),
                ("start_va_deg", false, |bus| number(bus.start_va_deg)),
                ("x", false, |bus| number(bus.x)),
                ("y", false, |bus| number(bus.y)),
            ],
        ),
        sheet(
            Table::Branches,
            &network.branches,
            &[
                ("id", true, |branch| text(&branch.id)),
                ("from", true, |branch| text(&branch.from_bus)),
                ("to", true, |branch| text(&branch.to_bus)),
                ("kind", true, |branch| text(word(&KINDS, (branch.kind, false)))),
                ("r_pu", true, |branch| number(branch.r_pu)),
                ("x_pu", true, |branch| number(branch.x_pu)),
                ("b_pu", true, |branch| number(branch.b_pu)),
                ("tap", false, |branch| number(branch.tap)),
                ("shift_deg", false, |branch| unless_zero(branch.shift_deg)),
                ("rating_mva", true, |branch| number(branch.rating_mva)),
                ("offpeak_rating_mva", false, |branch| number(branch.offpeak_rating_mva)),
                ("cost", true, |branch| number(branch.cost)),
                ("length_km", false, |branch| number(branch.length_km)),
                ("expansion_factor", false, |branch| number(branch.expansion_factor)),
                ("failures_per_year", false, |branch| number(branch.failures_per_year)),
                ("repair_hours", false, |branch| number(branch.repair_hours)),
                ("in_service", false, |branch| text(if branch.out_of_service { "no" } else { "" })),
                ("sole_use", false, |branch| text(if branch.sole_use { "yes" } else { "" })),
                ("tap_v_pu", false, |branch| number(branch.tap_v_pu)),
                ("tap_bus", false, |branch| text(&branch.tap_bus)),
                ("tap_band_pu", false, |branch| number(branch.tap_band_pu)),
                ("tap_min", false, |branch| number(branch.tap_min)),
                ("tap_max", false, |branch| number(branch.tap_max)),
                ("tap_step", false, |branch| number(branch.tap_step)),
            ],
        ),
        sheet(
            Table::Loads,
            &network.loads,
            &[
                ("id", true, |load| text(&load.id)),
                ("bus", true, |load| text(&load.bus)),
                ("p_mw", true, |load| number(load.p_mw)),
                ("q_mvar", true, |load| number(load.q_mvar)),
                ("offpeak_p_mw", false, |load| number(load.offpeak_p_mw)),
                ("offpeak_q_mvar", false, |load| number(load.offpeak_q_mvar)),
                ("class", false, |load| text(&load.customer_class)),
                ("profile", false, |load| text(&load.profile)),
                ("interruptible_share", false, |load| number(load.interruptible_share)),
                ("tolerable_eens_mwh", false, |load| number(load.tolerable_eens_mwh)),
            ],
        ),
        sheet(
            Table::Generators,
            &network.generators,
            &[
                ("id", true, |unit| text(&unit.id)),
                ("bus", true, |unit| text(&unit.bus)),
                ("control", true, |unit| text(word(&CONTROLS, unit.control))),
                ("p_mw", true, |unit| number(unit.p_mw)),
                ("q_mvar", true, |unit| number(unit.q_mvar)),
                ("v_pu", true, |unit| number(unit.v_pu)),
                ("offpeak_p_mw", false, |unit| number(unit.offpeak_p_mw)),
                ("offpeak_q_mvar", false, |unit| number(unit.offpeak_q_mvar)),
                ("q_min_mvar", false, |unit| number(unit.q_min_mvar)),
                ("q_max_mvar", false, |unit| number(unit.q_max_mvar)),
                ("profile", false, |unit| text(&unit.profile)),
            ],
        ),
    ]
}
