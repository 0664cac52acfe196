//! How one operator lays out its tables, and which rules make a network of them.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::Fault;
use crate::error::quoted;

pub(super) const MAX_LAYOUT_BYTES: u64 = 1 << 20;
const BUILT_IN: [&str; 2] = [include_str!("layouts/northern-powergrid.toml"), include_str!("layouts/nged.toml")];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Layout {
    pub(super) name: String,
    /// Words that stand for no number.
    #[serde(default)]
    pub(super) blanks: Vec<String>,
    /// Each licence area's other names.
    #[serde(default)]
    pub(super) areas: BTreeMap<String, Vec<String>>,
    /// Present where nodes are named after their sites. Otherwise they are codes.
    pub(super) sites: Option<Sites>,
    codes: Option<Codes>,
    #[serde(default)]
    pub(super) lowest_circuit_kv: f64,
    #[serde(default)]
    windings: Vec<Winding>,
    pub(super) most_reactance_percent: Option<f64>,
    pub(super) open_below_kv: Option<f64>,
    #[serde(default = "usual_tap_steps")]
    pub(super) tap_steps: u16,
    pub(super) groups: Grouping,
    pub(super) circuits: TableLayout,
    pub(super) transformers: TableLayout,
    pub(super) demand: TableLayout,
    pub(super) generation: Option<TableLayout>,
}

fn usual_tap_steps() -> u16 {
    16
}

/// In these words `#` stands for a number, which may end in a letter.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Sites {
    pub(super) transformer_words: Vec<String>,
    pub(super) grid_transformer_words: Vec<String>,
    pub(super) supply_words: Vec<String>,
    pub(super) section_words: Vec<String>,
    pub(super) tee_words: Vec<String>,
    pub(super) spellings: BTreeMap<String, String>,
    pub(super) first_word_spellings: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Codes {
    busbar_words: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Winding {
    kv: f64,
    bus_kv: f64,
}

/// What shows where the circuit breakers are.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub(super) enum Grouping {
    Breakers,
    Names,
    Junctions,
    None,
}

/// By heading, the words that pick a row out.
pub(super) type Picks = BTreeMap<String, Vec<String>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TableLayout {
    pub(super) files: Vec<String>,
    /// By field, the headings that it may have.
    pub(super) columns: BTreeMap<String, Vec<String>>,
    pub(super) units: Units,
    #[serde(default)]
    pub(super) skip: Picks,
    #[serde(default)]
    pub(super) only: Picks,
    #[serde(default)]
    pub(super) breakers: Picks,
    #[serde(default)]
    pub(super) open: Picks,
    /// The ratings that mark a row as switchgear or a busbar.
    #[serde(default)]
    pub(super) links: Vec<String>,
    pub(super) power_factor: Option<f64>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Units {
    pub(super) impedance: Option<Impedance>,
    pub(super) rating: Option<Rating>,
    pub(super) taps: Option<Taps>,
    pub(super) tap_step_percent: Option<f64>,
    pub(super) power: Option<Power>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub(super) enum Impedance {
    Percent,
    Pu,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub(super) enum Rating {
    Mva,
    Amps,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub(super) enum Taps {
    Percent,
    PercentOfNominal,
    Steps,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub(super) enum Power {
    Mw,
    Mva,
    Kw,
}

/// A table's name, the fields that a layout must give it, and those that it may.
pub(super) type Fields = (&'static str, &'static str, &'static str);
pub(super) const CIRCUITS: Fields =
    ("circuits", "from to kv r x rating", "area supply_point b offpeak_rating length_km");
pub(super) const TRANSFORMERS: Fields =
    ("transformers", "from from_kv to_kv r x rating", "area to group board offpeak_rating tap_min tap_max");
pub(super) const DEMAND: Fields = ("demand", "name power", "area group nodes kv power_factor");
pub(super) const GENERATION: Fields = ("generation", "name power", "area group nodes kv");

impl Layout {
    pub(super) fn built_in() -> Result<Vec<Self>, Fault> {
        BUILT_IN.iter().map(|text| Self::parse("a built-in layout", text)).collect()
    }

    pub(super) fn parse(file: &str, text: &str) -> Result<Self, Fault> {
        let layout: Self = toml::from_str(text).map_err(|error| {
            let line = error.span().map(|span| text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1);
            Fault::new(file, line, error.message().chars().filter(|letter| !letter.is_control()).collect::<String>())
        })?;
        layout.fault().map_or(Ok(layout), |cause| Err(Fault::new(file, None, cause)))
    }

    pub(super) fn tables(&self) -> impl Iterator<Item = (Fields, &TableLayout)> {
        let usual = [(CIRCUITS, &self.circuits), (TRANSFORMERS, &self.transformers), (DEMAND, &self.demand)];
        usual.into_iter().chain(self.generation.iter().map(|table| (GENERATION, table)))
    }

    /// The nominal voltage of the bus that a winding feeds.
    pub(super) fn bus_kv(&self, kv: f64) -> f64 {
        self.windings.iter().find(|winding| winding.kv == kv).map_or(kv, |winding| winding.bus_kv)
    }

    pub(super) fn is_busbar_code(&self, code: &str) -> bool {
        let mut words = self.codes.iter().flat_map(|codes| &codes.busbar_words);
        words.any(|word| code.to_uppercase().contains(&word.to_uppercase()))
    }

    fn fault(&self) -> Option<String> {
        let is_kv = |kv: f64| (0.1..=1_000.0).contains(&kv);
        let has_to = self.transformers.columns.contains_key("to");
        let needs = [
            (self.sites.is_none() || self.codes.is_none(), "give `[sites]` or `[codes]`, and not both"),
            (self.sites.is_some() || has_to, "`[transformers.columns]` needs `to`, since nodes are codes"),
            (self.sites.is_none() || !has_to, "with `[sites]` a transformer is at one site, and takes no `to`"),
            (self.groups != Grouping::Names || self.sites.is_some(), "`groups = \"names\"` needs `[sites]`"),
            (self.groups != Grouping::Junctions || self.sites.is_none(), "`groups = \"junctions\"` is for codes"),
            (
                self.groups != Grouping::Breakers || self.sites.is_none() && !self.circuits.breakers.is_empty(),
                "`groups = \"breakers\"` needs codes, and `breakers` in `[circuits]`",
            ),
            ((0.0..=1_000.0).contains(&self.lowest_circuit_kv), "`lowest_circuit_kv` must be from 0 to 1000"),
            (self.open_below_kv.is_none_or(is_kv), "`open_below_kv` must be from 0.1 to 1000"),
            (self.most_reactance_percent.is_none_or(|most| most > 0.0), "`most_reactance_percent` must be above 0"),
            ((1..=100).contains(&self.tap_steps), "`tap_steps` must be from 1 to 100"),
            (
                self.windings.iter().all(|one| is_kv(one.kv) && (0.8..=1.25).contains(&(one.bus_kv / one.kv))),
                "each of `windings` needs a `bus_kv` within 20% of its `kv`",
            ),
        ];
        let general = needs.into_iter().find(|(is_met, _)| !is_met).map(|(_, cause)| cause.into());
        general.or_else(|| {
            self.tables().find_map(|(fields, table)| Some(format!("[{}]: {}", fields.0, table.fault(fields)?)))
        })
    }
}

impl TableLayout {
    fn fault(&self, fields @ (_, required, optional): Fields) -> Option<String> {
        let has = |field: &str| self.columns.get(field).is_some_and(|headings| !headings.is_empty());
        let known: Vec<_> = required.split(' ').chain(optional.split(' ')).collect();
        if let Some(field) = self.columns.keys().find(|field| !known.contains(&field.as_str())) {
            return Some(format!("the column {} is not one of {}", quoted(field), known.join(", ")));
        } else if let Some(field) = required.split(' ').find(|field| !has(field)) {
            return Some(format!("`columns` needs `{field}`"));
        }
        let Units { impedance, rating, taps, tap_step_percent, power } = self.units;
        let has_circuit_keys = !(self.breakers.is_empty() && self.open.is_empty() && self.links.is_empty());
        let is_factor = |factor: f64| (0.1..=1.0).contains(&factor);
        let needs = [
            (!self.files.is_empty(), "`files` needs a name"),
            (impedance.is_some() == has("x"), "`units` takes `impedance` if, and only if, there is a column `x`"),
            (rating.is_some() == has("rating"), "`units` takes `rating` if, and only if, there is such a column"),
            (power.is_some() == has("power"), "`units` takes `power` if, and only if, there is such a column"),
            (
                taps.is_some() == has("tap_min") && has("tap_min") == has("tap_max"),
                "`tap_min`, `tap_max` and the unit `taps` go together",
            ),
            (
                (taps == Some(Taps::Steps)) == tap_step_percent.is_some_and(|step| (0.01..=10.0).contains(&step)),
                "`taps = \"steps\"` goes with a `tap_step_percent` from 0.01 to 10",
            ),
            (fields == CIRCUITS || !has_circuit_keys, "only circuits take `breakers`, `open` and `links`"),
            (fields == DEMAND || self.power_factor.is_none(), "only demand takes `power_factor`"),
            (self.power_factor.is_none_or(is_factor), "`power_factor` must be from 0.1 to 1"),
            (
                fields != DEMAND || self.power_factor.is_some() || has("power_factor"),
                "give `power_factor` as a number, as a column, or as both",
            ),
        ];
        needs.into_iter().find(|(is_met, _)| !is_met).map(|(_, cause)| cause.into())
    }
}
