//! A row of a table as a bus, a branch, a load or a generator.

use std::collections::HashMap;

use headroom_grid::{Branch, BranchKind, Bus, Control, Generator, Load};

use super::conversions::{Bases, CONVERTED, PowerFactor};
use super::schemas::{CONTROLS, KINDS, USUAL_CONTROLS, USUAL_KINDS};
use super::{Draft, kv_by_bus};
use crate::Side;
use crate::table::Row;
use crate::table::row::one_of;

/// Reads rows into a network whose buses come first.
pub(super) struct Rows<'a> {
    pub(super) draft: &'a mut Draft,
    side: Option<Side>,
    kv: HashMap<String, f64>,
    /// Each bus whose id a workbook stores as a number, by that number's bits.
    numbered: HashMap<u64, String>,
    /// How often each made-up id has been given.
    made_up: HashMap<String, usize>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(draft: &'a mut Draft, side: Option<Side>) -> Self {
        Self { kv: kv_by_bus(&draft.network.buses), draft, side, numbered: HashMap::new(), made_up: HashMap::new() }
    }

    pub(super) fn start_table(&mut self) {
        self.made_up.clear();
    }

    /// A bus that is formatted as 001 on its own sheet is still the one that another sheet has as 1.
    pub(super) fn bus_in(&self, row: &mut Row<'_>, name: &str) -> String {
        let id = row.text(name);
        let stored = row.filled(name).and_then(|column| row.stored(column)).filter(|_| !self.kv.contains_key(id));
        stored.and_then(|number| self.numbered.get(&number.to_bits())).map_or(id, String::as_str).into()
    }

    /// In a table with no ids, a row is named after its buses.
    fn id(&mut self, row: &mut Row<'_>, buses: &[&str]) -> String {
        if row.has("id") {
            return row.text("id").into();
        }
        let name = buses.join("-");
        let count = self.made_up.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name}#{count}") }
    }

    pub(super) fn add_bus(&mut self, row: &mut Row<'_>) {
        let bus = Bus {
            id: row.text("id").into(),
            kv: row.required_number("kv"),
            name: row.text("name").split_whitespace().collect::<Vec<_>>().join(" "),
            zone: row.text("zone").into(),
            shunt_mw: row.number("shunt_mw").unwrap_or(0.0),
            shunt_mvar: row.number("shunt_mvar").unwrap_or(0.0),
            start_vm_pu: row.number("start_vm_pu"),
            start_va_deg: row.number("start_va_deg"),
            x: row.number("x"),
            y: row.number("y"),
        };
        self.kv.insert(bus.id.clone(), bus.kv);
        let stored = row.filled("id").and_then(|column| row.stored(column));
        self.numbered.extend(stored.map(|number| (number.to_bits(), bus.id.clone())));
        self.draft.network.buses.push(bus);
    }

    /// `usual` is the kind of one that names none.
    pub(super) fn add_branch(&mut self, row: &mut Row<'_>, usual: Option<&str>) {
        let [from_bus, to_bus] = ["from_bus", "to_bus"].map(|name| self.bus_in(row, name));
        let (kind, is_cable) = usual.and_then(|word| one_of(word, &KINDS, 0).ok()).unwrap_or_default();
        let id = self.id(row, &[&from_bus, &to_bus]);
        self.draft.cables.extend(is_cable.then(|| id.clone()));
        self.draft.network.branches.push(Branch { id, from_bus, to_bus, kind, ..Branch::default() });
        let place = self.draft.network.branches.len() - 1;
        self.fill_branch(row, place, usual.is_some());
        if usual.is_none() && !row.is_filled("kind") {
            row.fail("kind", "is blank");
        }
        for name in
            ["r_pu", "x_pu"].into_iter().filter(|_| self.draft.network.branches[place].kind != BranchKind::Switch)
        {
            if !row.is_filled(name) || row.is_placeholder(name) {
                row.fail(name, "is blank");
            }
        }
    }

    /// Sets the fields whose cells are filled. `has_kind` is whether it has one without them.
    pub(super) fn fill_branch(&mut self, row: &mut Row<'_>, place: usize, has_kind: bool) {
        let tap_bus = row.is_filled("tap_bus").then(|| self.bus_in(row, "tap_bus"));
        let Draft { network, cables, outage_groups, needed_side, .. } = &mut *self.draft;
        let branch = &mut network.branches[place];
        let read = if has_kind { Row::optional_word } else { Row::word };
        if let Some((kind, is_cable)) = read(row, "kind", &KINDS, USUAL_KINDS) {
            branch.kind = kind;
            cables.remove(&branch.id);
            cables.extend(is_cable.then(|| branch.id.clone()));
        }
        // A dash or `n/a` must not put all the branches that have one in a group.
        if row.is_filled("outage_group") && !row.is_placeholder("outage_group") {
            outage_groups.insert(branch.id.clone(), row.text("outage_group").into());
        }
        // As in MATPOWER, a tap of 0 is no tap.
        branch.tap = row.number("tap").or(branch.tap).filter(|&tap| tap != 0.0);
        branch.shift_deg = row.number("shift_deg").unwrap_or(branch.shift_deg);
        for (name, field) in [
            ("cost", &mut branch.cost),
            ("length_km", &mut branch.length_km),
            ("expansion_factor", &mut branch.expansion_factor),
            ("failures_per_year", &mut branch.failures_per_year),
            ("repair_hours", &mut branch.repair_hours),
            ("tap_v_pu", &mut branch.tap_v_pu),
            ("tap_band_pu", &mut branch.tap_band_pu),
            ("tap_min", &mut branch.tap_min),
            ("tap_max", &mut branch.tap_max),
            ("tap_step", &mut branch.tap_step),
        ] {
            *field = row.number(name).or(*field);
        }
        branch.out_of_service = row.flag("in_service").map_or(branch.out_of_service, |in_service| !in_service);
        branch.sole_use = row.flag("sole_use").unwrap_or(branch.sole_use);
        branch.tap_bus = tap_bus.unwrap_or_else(|| branch.tap_bus.clone());

        let ends_kv = [&branch.from_bus, &branch.to_bus].map(|bus| self.kv.get(bus).copied().unwrap_or(1.0));
        let (rating_mva, length_km) = (branch.rating_mva, branch.length_km);
        let mut bases = Bases { ends_kv, side: self.side, rating_mva, length_km, needed_side: false };
        let [rating_mva, offpeak_rating_mva, r_pu, x_pu, b_pu] = CONVERTED.map(|name| {
            Some(bases.convert(name, row.quantity(name)?).map_err(|cause| row.fail(name, cause)).unwrap_or(1.0))
        });
        *needed_side |= bases.needed_side;
        branch.r_pu = r_pu.unwrap_or(branch.r_pu);
        branch.x_pu = x_pu.unwrap_or(branch.x_pu);
        branch.b_pu = b_pu.unwrap_or(branch.b_pu);
        branch.rating_mva = rating_mva.or(branch.rating_mva);
        branch.offpeak_rating_mva = offpeak_rating_mva.or(branch.offpeak_rating_mva);
    }

    pub(super) fn add_load(&mut self, row: &mut Row<'_>) {
        let (bus, [p_mw, q_mvar, offpeak_p_mw, offpeak_q_mvar]) = (self.bus_in(row, "bus"), powers(row, true));
        let load = Load {
            id: self.id(row, &[&bus]),
            bus,
            p_mw: row.require("p_mw", p_mw),
            q_mvar: row.require(if row.has("q_mvar") { "q_mvar" } else { "power_factor" }, q_mvar),
            offpeak_p_mw,
            offpeak_q_mvar,
            customer_class: row.text("customer_class").into(),
            profile: row.text("profile").into(),
            interruptible_share: row.number("interruptible_share"),
            tolerable_eens_mwh: row.number("tolerable_eens_mwh"),
        };
        self.draft.network.loads.push(load);
    }

    pub(super) fn add_generator(&mut self, row: &mut Row<'_>) {
        let (bus, control) = (self.bus_in(row, "bus"), row.word("control", &CONTROLS, USUAL_CONTROLS));
        let [p_mw, q_mvar, offpeak_p_mw, offpeak_q_mvar] = powers(row, control == Some(Control::Fixed));
        let unit = Generator {
            id: self.id(row, &[&bus]),
            bus,
            control: row.require("control", control),
            p_mw,
            q_mvar,
            v_pu: row.number("v_pu"),
            offpeak_p_mw,
            offpeak_q_mvar,
            q_min_mvar: row.number("q_min_mvar"),
            q_max_mvar: row.number("q_max_mvar"),
            profile: row.text("profile").into(),
        };
        self.draft.network.generators.push(unit);
    }
}

/// Whether a load or a generator is in service. One that is not is noted.
pub(super) fn is_connected(row: &mut Row<'_>) -> bool {
    let is_out = row.flag("in_service") == Some(false);
    let mut names = row.columns().iter().filter(|column| ["id", "bus"].contains(&&*column.name));
    if let Some(column) = names.next().filter(|_| is_out) {
        row.warn(column.index, "rows that are out of service, and were left out");
    }
    !is_out
}

/// MW and MVAr at peak, and then off-peak. A power factor fills the MVAr that are blank, where those are fixed.
fn powers(row: &mut Row<'_>, has_fixed_mvar: bool) -> [Option<f64>; 4] {
    let [p_mw, q_mvar, offpeak_p_mw, offpeak_q_mvar] =
        ["p_mw", "q_mvar", "offpeak_p_mw", "offpeak_q_mvar"].map(|name| row.number(name));
    let factor = |row: &mut Row<'_>, name: &str| {
        let factor = PowerFactor::new(row.quantity(name).filter(|_| has_fixed_mvar)?);
        Some(factor.map_err(|cause| row.fail(name, cause)).unwrap_or(PowerFactor::UNITY))
    };
    let peak = p_mw.and(q_mvar).is_none().then(|| factor(row, "power_factor")).flatten();
    let p_mw = p_mw.or_else(|| Some(peak?.p_mw(row.number("s_mva")?)));
    let offpeak = offpeak_q_mvar.is_none().then(|| factor(row, "offpeak_power_factor")).flatten();
    if offpeak.is_some() && offpeak_p_mw.is_none() {
        row.fail("offpeak_power_factor", "needs an `offpeak_p_mw`");
    }
    let mvar = |factor: Option<PowerFactor>, p_mw: Option<f64>| Some(factor?.q_mvar(p_mw?));
    [p_mw, q_mvar.or(mvar(peak, p_mw)), offpeak_p_mw, offpeak_q_mvar.or(mvar(offpeak.or(peak), offpeak_p_mw))]
}
