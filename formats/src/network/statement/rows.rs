//! A statement's rows, in our units.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::layout::{Impedance, Layout, Power, Rating, TableLayout, Taps};
use super::tables::picked;
use crate::Fault;
use crate::network::Place;
use crate::table::Row;
use crate::text::on_one_line;

const KV: RangeInclusive<f64> = 0.1..=1_000.0;
pub(super) const AMOUNT: RangeInclusive<f64> = 0.0..=1e6;
pub(super) const SIGNED: RangeInclusive<f64> = -1e6..=1e6;
/// Beyond this, the layout has the wrong unit for taps.
const RATIO: RangeInclusive<f64> = 0.5..=1.5;

/// Stands for a blank impedance until a correction fills it. Unlike NaN, it sorts.
pub(super) const BLANK: f64 = f64::INFINITY;

/// A row, with its id and where it came from.
#[derive(Clone)]
pub(super) struct Listed<T> {
    pub(super) id: String,
    pub(super) row: T,
    pub(super) origin: (Rc<Place>, usize),
}

impl<T> Listed<T> {
    pub(super) fn fault(&self, cause: String) -> Fault {
        Fault::new(&self.origin.0.file, self.origin.1, cause)
    }
}

impl<T> std::ops::Deref for Listed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.row
    }
}

/// What lines and transformers both have. Impedances are on 100 MVA.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Plant {
    pub(super) r_percent: f64,
    pub(super) x_percent: f64,
    pub(super) rating_mva: Option<f64>,
    pub(super) offpeak_rating_mva: Option<f64>,
}

#[derive(Clone, PartialEq, PartialOrd)]
pub(super) struct Circuit {
    pub(super) ends: [String; 2],
    pub(super) kv: f64,
    /// Switchgear and busbars have none.
    pub(super) plant: Option<Plant>,
    pub(super) b_percent: Option<f64>,
    pub(super) length_km: Option<f64>,
    pub(super) is_breaker: bool,
    pub(super) is_open: bool,
    pub(super) supply_point: String,
}

#[derive(Clone, Default, PartialEq, PartialOrd)]
pub(super) struct Transformer {
    /// The second is empty where both are at one site.
    pub(super) ends: [String; 2],
    /// Of its windings.
    pub(super) kv: [f64; 2],
    pub(super) plant: Plant,
    /// The lowest and the highest ratio.
    pub(super) taps: Option<[f64; 2]>,
    pub(super) board: String,
    pub(super) group: String,
}

/// Demand or generation.
#[derive(Clone, PartialEq, PartialOrd)]
pub(super) struct Customer {
    /// Empty in the row of a whole group.
    pub(super) name: String,
    pub(super) group: String,
    pub(super) nodes: String,
    pub(super) kv: Option<f64>,
    pub(super) mw_mvar: Option<[f64; 2]>,
}

impl Customer {
    pub(super) fn title(&self) -> &str {
        if self.name.is_empty() { &self.group } else { &self.name }
    }
}

/// Reads the cells of one table.
pub(super) struct Cells<'a> {
    pub(super) layout: &'a Layout,
    pub(super) table: &'a TableLayout,
}

/// With single spaces, and empty where it says that it has no value.
fn text(row: &mut Row<'_>, field: &str) -> String {
    on_one_line(if row.is_placeholder(field) { "" } else { row.text(field) })
}

fn node(row: &mut Row<'_>, field: &str) -> String {
    let name = text(row, field);
    if !name.contains(char::is_alphanumeric) && row.has(field) {
        row.fail(field, "names no node");
    }
    name
}

impl Cells<'_> {
    fn number(&self, row: &mut Row<'_>, field: &str, range: RangeInclusive<f64>) -> Option<f64> {
        let text = row.text(field);
        if self.layout.blanks.iter().any(|blank| blank.eq_ignore_ascii_case(text)) {
            return None;
        }
        let number = row.number(field)?;
        if !range.contains(&number) {
            row.fail(
                field,
                format!("{number:?} is out of range: it must be from {} to {}", range.start(), range.end()),
            );
        }
        // Adding nothing turns -0 into 0, so that equal rows sort alike.
        Some(number + 0.0)
    }

    fn required(&self, row: &mut Row<'_>, field: &str, range: RangeInclusive<f64>) -> f64 {
        let number = self.number(row, field, range);
        row.require(field, number)
    }

    fn percent(&self, number: f64) -> f64 {
        if self.table.units.impedance == Some(Impedance::Pu) { 100.0 * number } else { number }
    }

    fn plant(&self, row: &mut Row<'_>, kv: f64) -> Plant {
        let to_mva = if self.table.units.rating == Some(Rating::Amps) { 3f64.sqrt() * kv / 1e3 } else { 1.0 };
        let [rating_mva, offpeak_rating_mva] = ["rating", "offpeak_rating"]
            .map(|field| self.number(row, field, AMOUNT).filter(|&rating| rating > 0.0).map(|rating| rating * to_mva));
        let [r_percent, x_percent] =
            ["r", "x"].map(|field| self.percent(self.number(row, field, SIGNED).unwrap_or(BLANK)));
        Plant { r_percent, x_percent, rating_mva, offpeak_rating_mva }
    }

    fn is_link(&self, row: &mut Row<'_>) -> bool {
        let rating = row.text("rating");
        // A spreadsheet may write 0 as 0.00.
        let is_zero = |text: &str| text.starts_with('0') && text.bytes().all(|byte| b"0.,".contains(&byte));
        self.table.links.iter().any(|word| word.eq_ignore_ascii_case(rating) || is_zero(word) && is_zero(rating))
    }

    pub(super) fn circuit(&self, row: &mut Row<'_>) -> Circuit {
        let (kv, is_breaker) = (self.required(row, "kv", KV), picked(row, &self.table.breakers).contains(&true));
        let plant = (!is_breaker && !self.is_link(row)).then(|| self.plant(row, kv));
        if plant.is_none() && row.text("x").replace(',', ".").parse().is_ok_and(|x: f64| self.percent(x) > 0.1) {
            let index = row.filled("x").map_or(0, |column| column.index);
            row.warn(index, "links whose ends were merged, though they have a reactance above 0.1%");
        }
        Circuit {
            ends: ["from", "to"].map(|field| node(row, field)),
            kv: self.layout.bus_kv(kv),
            plant,
            b_percent: plant.and_then(|_| self.number(row, "b", SIGNED)).map(|b| self.percent(b)),
            length_km: plant.and_then(|_| self.number(row, "length_km", AMOUNT)),
            is_breaker,
            is_open: picked(row, &self.table.open).contains(&true),
            supply_point: text(row, "supply_point"),
        }
    }

    fn taps(&self, row: &mut Row<'_>) -> Option<[f64; 2]> {
        let units = self.table.units;
        let ratios = ["tap_min", "tap_max"].map(|field| {
            let number = self.number(row, field, SIGNED)?;
            let ratio = match units.taps? {
                Taps::Percent => 1.0 + number / 100.0,
                Taps::PercentOfNominal => number / 100.0,
                Taps::Steps => 1.0 + number * units.tap_step_percent? / 100.0,
            };
            if !RATIO.contains(&ratio) {
                row.fail(field, format!("{number} is a ratio of {ratio:.3}: check the layout's unit for taps"));
            }
            Some(ratio)
        });
        let [least, most] = [ratios[0]?, ratios[1]?];
        if least > most {
            row.fail("tap_min", "is above the highest tap");
        }
        // A narrower range has steps that are too small to count.
        (most - least > 1e-4 * 1.25 * f64::from(self.layout.tap_steps)).then_some([least, most])
    }

    pub(super) fn transformer(&self, row: &mut Row<'_>) -> Transformer {
        let kv = ["from_kv", "to_kv"].map(|field| self.required(row, field, KV));
        if self.layout.sites.is_some() && self.layout.bus_kv(kv[1]) >= self.layout.bus_kv(kv[0]) && kv[0] > 1.0 {
            row.fail("to_kv", "must be below the transformer's other voltage");
        }
        Transformer {
            ends: ["from", "to"].map(|field| node(row, field)),
            kv,
            plant: self.plant(row, kv[0]),
            taps: self.taps(row),
            board: text(row, "board"),
            group: text(row, "group"),
        }
    }

    pub(super) fn customer(&self, row: &mut Row<'_>) -> Customer {
        let (name, group, power) = (text(row, "name"), text(row, "group"), self.number(row, "power", SIGNED));
        if name.is_empty() && group.is_empty() {
            row.fail("name", "is blank");
        }
        let factor = match power.filter(|&power| power != 0.0) {
            Some(_) if row.has("power_factor") => {
                let factor = self.number(row, "power_factor", 0.1..=1.0).or(self.table.power_factor);
                row.require("power_factor", factor)
            }
            _ => self.table.power_factor.unwrap_or(1.0),
        };
        let mw = power.map(|power| match self.table.units.power {
            Some(Power::Kw) => power / 1e3,
            Some(Power::Mva) => power * factor,
            _ => power,
        });
        Customer {
            name,
            group,
            nodes: text(row, "nodes"),
            kv: self.number(row, "kv", KV).map(|kv| self.layout.bus_kv(kv)),
            mw_mvar: mw.map(|mw| [mw, mw * (1.0 - factor * factor).sqrt() / factor]),
        }
    }
}
