//! The one pass that checks a network, whatever format it came from.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::RangeInclusive;

use crate::network::model::{Branch, BranchKind, Bus, Control, Generator, Load, Network};

/// The most buses in a network.
pub const MAX_BUSES: usize = 200_000;
/// The most branches, loads or generators in a network.
pub const MAX_ROWS: usize = 400_000;
const MAX_TEXT_CHARS: usize = 200;
/// Every cell of the largest network may be wrong, and a list of them all would outweigh it.
const MAX_PROBLEMS: usize = 100_000;
const MAX_NOTES: usize = 200;
const MAX_NOTE_CHARS: usize = 2_000;

// Wide enough for any real network, and narrow enough that no product of them overflows.
const POWER: RangeInclusive<f64> = -1e7..=1e7;
const PER_UNIT: RangeInclusive<f64> = -1e9..=1e9;
const VOLTAGE_PU: RangeInclusive<f64> = 0.1..=3.0;
const AMOUNT: RangeInclusive<f64> = 0.0..=1e15;
const MIN_RATING_MVA: f64 = 1e-6;

/// One of a network's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Table {
    /// [`Network::buses`].
    Buses,
    /// [`Network::branches`].
    Branches,
    /// [`Network::loads`].
    Loads,
    /// [`Network::generators`].
    Generators,
    /// [`Network::notes`].
    Notes,
}

impl Table {
    /// Its name, in files and in the API.
    pub fn name(self) -> &'static str {
        match self {
            Self::Buses => "buses",
            Self::Branches => "branches",
            Self::Loads => "loads",
            Self::Generators => "generators",
            Self::Notes => "notes",
        }
    }
}

/// Something that makes a network unusable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Where it is.
    pub table: Table,
    /// The row's index and the field, unless the table as a whole is at fault.
    pub cell: Option<(usize, &'static str)>,
    /// What is wrong.
    pub cause: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cell {
            Some((row, field)) => write!(f, "{}[{row}].{field}: {}", self.table.name(), self.cause),
            None => write!(f, "{}: {}", self.table.name(), self.cause),
        }
    }
}

impl Network {
    /// Everything that stops this network from being solved, in table order.
    pub fn problems(&self) -> Vec<Problem> {
        let oversized = self.oversized();
        if !oversized.is_empty() {
            return oversized;
        }
        let mut check = Check { table: Table::Buses, row: 0, buses: HashMap::new(), found: Vec::new() };
        check.buses = check.rows(Table::Buses, &self.buses, |bus| &bus.id, Check::bus);
        // Few networks hold a bus beyond a branch, and each round of the controls is checked again.
        let legs = LazyCell::new(|| {
            let legs = self.branches.iter().filter(|branch| branch.kind == BranchKind::Transformer);
            HashSet::<_>::from_iter(legs.flat_map(|leg| [[&leg.from_bus, &leg.to_bus], [&leg.to_bus, &leg.from_bus]]))
        });
        check.rows(
            Table::Branches,
            &self.branches,
            |branch| &branch.id,
            |check, branch| {
                check.branch(branch);
                let Branch { from_bus, to_bus, tap_bus, .. } = branch;
                if !["", from_bus, to_bus].contains(&tap_bus.as_str()) && !legs.contains(&[to_bus, tap_bus]) {
                    let cause =
                        "must be one of the branch's own two buses, or one that a transformer joins to its `to` bus";
                    check.fail("tap_bus", cause.into());
                }
            },
        );
        check.rows(Table::Loads, &self.loads, |load| &load.id, Check::load);
        let mut held_pu = HashMap::new();
        check.rows(
            Table::Generators,
            &self.generators,
            |unit| &unit.id,
            |check, unit| {
                check.generator(unit, &mut held_pu);
            },
        );
        let mut whole = |table, cause: String| check.found.push(Problem { table, cell: None, cause });
        if self.buses.is_empty() {
            whole(Table::Buses, "the network has no buses".into());
        }
        if !self.generators.iter().any(|unit| unit.control == Control::Slack) {
            let cause = "there is no slack: give the grid infeed's generator the control `slack`";
            whole(Table::Generators, cause.into());
        }
        if self.notes.iter().any(|note| note.chars().count() > MAX_NOTE_CHARS) {
            whole(Table::Notes, format!("a note is longer than {MAX_NOTE_CHARS} characters"));
        }
        check.found
    }

    /// What is wrong with the names of the groups that its branches go out with. They are by branch, and empty for none.
    pub fn outage_group_problems(&self, groups: &[String]) -> Vec<Problem> {
        let mut check = Check { table: Table::Branches, row: 0, buses: HashMap::new(), found: Vec::new() };
        if groups.iter().all(String::is_empty) {
            return check.found;
        }
        let ungrouped = self.branches.iter().zip(0..).filter(|&(_, row)| groups.get(row).is_none_or(String::is_empty));
        let alone: HashSet<_> = ungrouped.map(|(branch, _)| &branch.id).collect();
        for (row, group) in groups.iter().enumerate().take(self.branches.len()).filter(|(_, group)| !group.is_empty()) {
            check.row = row;
            if group.trim().is_empty() {
                check.fail("outage_group", "is only spaces".into());
            } else if check.text("outage_group", group) && alone.contains(group) {
                let remedy = "put that branch in this group too, or give the group another name";
                check.fail("outage_group", format!("{group:?} is the id of a branch that goes out alone: {remedy}"));
            }
        }
        check.found
    }

    fn oversized(&self) -> Vec<Problem> {
        [
            (Table::Buses, self.buses.len(), MAX_BUSES),
            (Table::Branches, self.branches.len(), MAX_ROWS),
            (Table::Loads, self.loads.len(), MAX_ROWS),
            (Table::Generators, self.generators.len(), MAX_ROWS),
            (Table::Notes, self.notes.len(), MAX_NOTES),
        ]
        .into_iter()
        .filter(|&(_, rows, limit)| rows > limit)
        .map(|(table, rows, limit)| Problem {
            table,
            cell: None,
            cause: format!("{rows} rows is past the limit of {limit}"),
        })
        .collect()
    }
}

struct Check<'a> {
    table: Table,
    row: usize,
    buses: HashMap<&'a str, usize>,
    found: Vec<Problem>,
}

impl<'a> Check<'a> {
    fn rows<T>(
        &mut self,
        table: Table,
        rows: &'a [T],
        id: impl Fn(&'a T) -> &'a String,
        mut check: impl FnMut(&mut Self, &'a T),
    ) -> HashMap<&'a str, usize> {
        let mut ids = HashMap::with_capacity(rows.len());
        self.table = table;
        for (index, row) in rows.iter().enumerate() {
            self.row = index;
            let id = id(row).as_str();
            if id.trim().is_empty() {
                self.fail("id", "is blank".into());
            } else if self.text("id", id) && ids.insert(id, index).is_some() {
                self.fail("id", format!("{id:?} is repeated"));
            }
            check(self, row);
        }
        ids
    }

    fn fail(&mut self, field: &'static str, cause: String) {
        if self.found.len() < MAX_PROBLEMS {
            self.found.push(Problem { table: self.table, cell: Some((self.row, field)), cause });
        }
    }

    fn text(&mut self, field: &'static str, text: &str) -> bool {
        if text.chars().count() > MAX_TEXT_CHARS {
            self.fail(field, format!("is longer than {MAX_TEXT_CHARS} characters"));
        } else if text.chars().any(char::is_control) {
            self.fail(field, format!("{text:?} holds a control character"));
        } else {
            return true;
        }
        false
    }

    fn number(&mut self, field: &'static str, value: impl Into<Option<f64>>, range: RangeInclusive<f64>) {
        match value.into() {
            Some(value) if !value.is_finite() => self.fail(field, "is not a finite number".into()),
            Some(value) if !range.contains(&value) => {
                let (least, most) = range.into_inner();
                self.fail(field, format!("{value:?} is out of range: it must be from {least} to {most}"));
            }
            _ => {}
        }
    }

    fn bus_id(&mut self, field: &'static str, id: &str) {
        if self.text(field, id) && !self.buses.contains_key(id) {
            self.fail(field, format!("unknown bus {id:?}"));
        }
    }

    fn bus(&mut self, bus: &Bus) {
        self.number("kv", bus.kv, 0.0..=3_000.0);
        self.text("name", &bus.name);
        self.text("zone", &bus.zone);
        self.number("shunt_mw", bus.shunt_mw, POWER);
        self.number("shunt_mvar", bus.shunt_mvar, POWER);
        self.number("start_vm_pu", bus.start_vm_pu, VOLTAGE_PU);
        self.number("start_va_deg", bus.start_va_deg, -3_600.0..=3_600.0);
        self.number("x", bus.x, -1e12..=1e12);
        self.number("y", bus.y, -1e12..=1e12);
    }

    fn branch(&mut self, branch: &Branch) {
        self.bus_id("from_bus", &branch.from_bus);
        self.bus_id("to_bus", &branch.to_bus);
        if branch.from_bus == branch.to_bus && self.buses.contains_key(branch.to_bus.as_str()) {
            self.fail("to_bus", format!("both ends are at bus {:?}", branch.to_bus));
        }
        self.number("r_pu", branch.r_pu, PER_UNIT);
        self.number("x_pu", branch.x_pu, PER_UNIT);
        self.number("b_pu", branch.b_pu, PER_UNIT);
        self.tap_changer(branch);
        self.number("tap", branch.tap, 0.01..=100.0);
        self.number("shift_deg", branch.shift_deg, -360.0..=360.0);
        for (field, rating) in [("rating_mva", branch.rating_mva), ("offpeak_rating_mva", branch.offpeak_rating_mva)] {
            self.number(field, rating.filter(|&mva| mva != 0.0), MIN_RATING_MVA..=1e12);
        }
        self.number("cost", branch.cost, AMOUNT);
        self.number("length_km", branch.length_km, AMOUNT);
        self.number("expansion_factor", branch.expansion_factor, AMOUNT);
        self.number("failures_per_year", branch.failures_per_year, AMOUNT);
        self.number("repair_hours", branch.repair_hours, AMOUNT);
    }

    fn tap_changer(&mut self, branch: &Branch) {
        self.number("tap_v_pu", branch.tap_v_pu, VOLTAGE_PU);
        self.number("tap_band_pu", branch.tap_band_pu, 0.0..=1.0);
        let ratios = [
            ("tap_min", branch.tap_min, 0.01),
            ("tap_max", branch.tap_max, branch.tap_min.unwrap_or(0.01)),
            ("tap_step", branch.tap_step, 1e-4),
        ];
        for (field, ratio, least) in ratios {
            self.number(field, ratio, least..=100.0);
            if ratio.is_none() && branch.tap_v_pu.is_some() {
                self.fail(field, "is blank, and a tap changer with a `tap_v_pu` needs it".into());
            }
        }
    }

    fn load(&mut self, load: &Load) {
        self.bus_id("bus", &load.bus);
        self.number("p_mw", load.p_mw, POWER);
        self.number("q_mvar", load.q_mvar, POWER);
        self.number("offpeak_p_mw", load.offpeak_p_mw, POWER);
        self.number("offpeak_q_mvar", load.offpeak_q_mvar, POWER);
        self.text("customer_class", &load.customer_class);
        self.text("profile", &load.profile);
        self.number("interruptible_share", load.interruptible_share, 0.0..=1.0);
        self.number("tolerable_eens_mwh", load.tolerable_eens_mwh, AMOUNT);
    }

    fn generator(&mut self, unit: &'a Generator, held_pu: &mut HashMap<&'a str, f64>) {
        self.bus_id("bus", &unit.bus);
        let needed: &[_] = match unit.control {
            Control::Slack => &[("v_pu", unit.v_pu)],
            Control::Voltage => &[("p_mw", unit.p_mw), ("v_pu", unit.v_pu)],
            Control::Fixed => &[("p_mw", unit.p_mw), ("q_mvar", unit.q_mvar)],
        };
        for &(field, _) in needed.iter().filter(|(_, value)| value.is_none()) {
            let control = format!("{:?}", unit.control).to_lowercase();
            self.fail(field, format!("is blank, and a `{control}` generator needs it"));
        }
        self.number("p_mw", unit.p_mw, POWER);
        self.number("q_mvar", unit.q_mvar, POWER);
        self.number("offpeak_p_mw", unit.offpeak_p_mw, POWER);
        self.number("offpeak_q_mvar", unit.offpeak_q_mvar, POWER);
        self.number("q_min_mvar", unit.q_min_mvar, -1e15..=1e15);
        self.number("q_max_mvar", unit.q_max_mvar, -1e15..=1e15);
        if unit.q_min_mvar.zip(unit.q_max_mvar).is_some_and(|(least, most)| least > most) {
            self.fail("q_min_mvar", "is above q_max_mvar".into());
        }
        self.text("profile", &unit.profile);
        let holds_voltage = unit.control != Control::Fixed;
        self.number("v_pu", unit.v_pu, if holds_voltage { VOLTAGE_PU } else { PER_UNIT });
        if let Some(v_pu) = unit.v_pu.filter(|v_pu| holds_voltage && v_pu.is_finite()) {
            let other = *held_pu.entry(&unit.bus).or_insert(v_pu);
            if other != v_pu {
                self.fail("v_pu", format!("is {v_pu}, but another generator holds the same bus at {other}"));
            }
        }
    }
}
