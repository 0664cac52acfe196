//! Which inputs a run read, and so which it was given for nothing.
//!
//! [`Inputs`] notes each parameter, table and optional column as it is read, and shards hand the notes on. An input is
//! unused until it is read, so a method has nothing to declare.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use headroom_grid::Network;
use serde_json::json;

use super::{ClassFigure, Inputs, Parameters};
use crate::results::Notice;

/// These say how a run is solved or checked, or have warnings of their own.
const UNTRACKED: [&str; 6] = ["flow", "solver", "audit", "reactive_limits", "tap_control", "classes"];
/// Above these, a yearly rate is more likely a percentage that lost its sign.
const LIKELY_GROWTH: f64 = 0.1;
const LIKELY_DISCOUNT: f64 = 0.2;

/// The network's optional columns, each with whether any row fills it. Names, zones, classes and coordinates are
/// labels, and are not here.
#[allow(clippy::type_complexity)]
const COLUMNS: [(&str, fn(&Network) -> bool); 19] = [
    ("branches.rating_mva", |network| network.branches.iter().any(|branch| branch.rating_mva.is_some())),
    ("branches.offpeak_rating_mva", |network| {
        network.branches.iter().any(|branch| branch.offpeak_rating_mva.is_some())
    }),
    ("branches.cost", |network| network.branches.iter().any(|branch| branch.cost.is_some())),
    ("branches.sole_use", |network| network.branches.iter().any(|branch| branch.sole_use)),
    ("branches.length_km", |network| network.branches.iter().any(|branch| branch.length_km.is_some())),
    ("branches.expansion_factor", |network| network.branches.iter().any(|branch| branch.expansion_factor.is_some())),
    ("branches.failures_per_year", |network| network.branches.iter().any(|branch| branch.failures_per_year.is_some())),
    ("branches.repair_hours", |network| network.branches.iter().any(|branch| branch.repair_hours.is_some())),
    ("branches.tap_v_pu", |network| network.branches.iter().any(|branch| branch.tap_v_pu.is_some())),
    ("loads.offpeak_p_mw", |network| network.loads.iter().any(|load| load.offpeak_p_mw.is_some())),
    ("loads.offpeak_q_mvar", |network| network.loads.iter().any(|load| load.offpeak_q_mvar.is_some())),
    ("loads.profile", |network| network.loads.iter().any(|load| !load.profile.is_empty())),
    ("loads.interruptible_share", |network| network.loads.iter().any(|load| load.interruptible_share.is_some())),
    ("loads.tolerable_eens_mwh", |network| network.loads.iter().any(|load| load.tolerable_eens_mwh.is_some())),
    ("generators.offpeak_p_mw", |network| network.generators.iter().any(|unit| unit.offpeak_p_mw.is_some())),
    ("generators.offpeak_q_mvar", |network| network.generators.iter().any(|unit| unit.offpeak_q_mvar.is_some())),
    ("generators.q_min_mvar", |network| network.generators.iter().any(|unit| unit.q_min_mvar.is_some())),
    ("generators.q_max_mvar", |network| network.generators.iter().any(|unit| unit.q_max_mvar.is_some())),
    ("generators.profile", |network| network.generators.iter().any(|unit| !unit.profile.is_empty())),
];

/// The names of the inputs that have been read.
#[derive(Default)]
pub(crate) struct Usage(Mutex<BTreeSet<String>>);

impl Inputs<'_> {
    /// Notes that some inputs were read, here or by an earlier stage.
    pub(crate) fn note(self, names: &[&str]) {
        let mut used = self.usage.0.lock().unwrap_or_else(PoisonError::into_inner);
        used.extend(names.iter().map(|&name| name.into()));
    }

    pub(crate) fn used(self) -> BTreeSet<String> {
        self.usage.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Describes its outages and warns of what a run did not use, once all its stages are noted. `idle` is the flags and columns that the method
    /// and the question add, and `swept` is a parameter that the question varies.
    pub(crate) fn review(self, method: &str, mut idle: Vec<String>, swept: Option<&str>) -> Vec<Notice> {
        let (used, parameters) = (self.used(), self.parameters);
        let (given, defaults) = (json!(parameters), json!(Parameters::default()));
        let is_given = |name: &&String| {
            (given[name] != defaults[name] || swept == Some(name)) && !UNTRACKED.contains(&name.as_str())
        };
        let names = given.as_object().into_iter().flat_map(|given| given.keys()).filter(is_given).map(String::as_str);
        let unused = names.chain(self.has_profiles().then_some("profiles")).filter(|&name| !used.contains(name));
        idle.extend(unused.map(flag));

        let is_filled = |figure: &ClassFigure| parameters.classes.iter().any(|class| figure.of(class).is_some());
        let of_classes = ClassFigure::ALL.into_iter().filter(is_filled).map(ClassFigure::name);
        let of_network = COLUMNS.iter().filter(|(_, is_filled)| is_filled(self.model.network())).map(|&(name, _)| name);
        let (flags, mut columns): (Vec<_>, Vec<_>) = idle.into_iter().partition(|name| name.starts_with("--"));
        columns.extend(of_classes.chain(of_network).filter(|&name| !used.contains(name)).map(String::from));

        let read = |name: &str, rate: f64| used.contains(name).then_some(rate);
        let class_growths =
            parameters.classes.iter().filter_map(|class| read(ClassFigure::Growth.name(), class.growth?));
        let notices = [
            unused_flags(method, &flags),
            unused_columns(method, &columns),
            read("growth", parameters.growth).and_then(|rate| unlikely_rate("growth", rate)),
            read("discount", parameters.discount).and_then(|rate| unlikely_rate("discount", rate)),
            class_growths.reduce(f64::max).and_then(|rate| unlikely_rate("the growth of a class", rate)),
        ];
        let outages = used.contains("contingencies").then(|| self.outages().ok()).flatten();
        let of_switching = outages.map(|outages| self.switching_notices(&outages)).unwrap_or_default();
        self.scattered_groups()
            .into_iter()
            .chain(self.split_groups())
            .chain(of_switching)
            .chain(notices.into_iter().flatten())
            .collect()
    }
}

/// The flag that sets a parameter to other than its default.
fn flag(parameter: &str) -> String {
    match parameter {
        "life_years" => "--life".into(),
        "single_outages" => "--no-single-outages".into(),
        _ => format!("--{}", parameter.replace('_', "-")),
    }
}

pub(crate) fn unused_flags(user: &str, flags: &[String]) -> Option<Notice> {
    let message = format!("this run of {user} does not use {}", flags.join(", "));
    (!flags.is_empty()).then(|| Notice::warning("unused_inputs", message))
}

/// Each is named as `table.column`, with those of one table together.
fn unused_columns(method: &str, columns: &[String]) -> Option<Notice> {
    let split: Vec<_> = columns.iter().filter_map(|name| name.split_once('.')).collect();
    let tables = split.chunk_by(|a, b| a.0 == b.0).map(|same| {
        let columns: Vec<_> = same.iter().map(|&(_, column)| format!("`{column}`")).collect();
        format!("{} of {}", columns.join(", "), same[0].0)
    });
    let message = format!("this run of {method} does not use {}", tables.collect::<Vec<_>>().join("; "));
    (!columns.is_empty()).then(|| Notice::warning("unused_columns", message))
}

/// Warns of a rate of growth or of discount that looks like a percentage.
pub(crate) fn unlikely_rate(what: &str, rate: f64) -> Option<Notice> {
    let percent = (rate * 1e8).round() / 1e6;
    let message =
        format!("{what} is {percent}% a year. If {rate}% was meant, write {rate}%: a bare {rate} is a fraction");
    (rate > if what == "discount" { LIKELY_DISCOUNT } else { LIKELY_GROWTH })
        .then(|| Notice::warning("unlikely_rate", message))
}
