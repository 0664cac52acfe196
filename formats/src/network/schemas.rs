//! The columns of a network's tables, and the words that they take.

use headroom_grid::{BranchKind, Control, MAX_BUSES, MAX_ROWS, Table};

use crate::table::Schema;

const TEXT: &[&str] = &[
    "id",
    "branch",
    "tap_bus",
    "name",
    "zone",
    "from_bus",
    "to_bus",
    "bus",
    "kind",
    "control",
    "customer_class",
    "profile",
    "in_service",
    "sole_use",
    "outage_group",
];
const TABLE: Schema<'_> = Schema { text: TEXT, max_rows: MAX_ROWS, ..Schema::EMPTY };
const BUSES: Schema<'_> = Schema {
    name: "buses",
    required: &["id", "kv"],
    optional: &["name", "zone", "shunt_mw", "shunt_mvar", "start_vm_pu", "start_va_deg", "x", "y"],
    max_rows: MAX_BUSES,
    ..TABLE
};
const BRANCHES: Schema<'_> = Schema {
    name: "branches",
    required: &["id", "from_bus", "to_bus", "kind", "r_pu", "x_pu", "b_pu"],
    optional: ASSETS.optional.split_at(4).1,
    stand_ins: &[("id", None), ("b_pu", None)],
    ..TABLE
};
pub(super) const ASSETS: Schema<'_> = Schema {
    name: "assets",
    required: &["branch"],
    optional: &[
        "kind",
        "r_pu",
        "x_pu",
        "b_pu",
        "tap",
        "shift_deg",
        "rating_mva",
        "offpeak_rating_mva",
        "cost",
        "length_km",
        "expansion_factor",
        "failures_per_year",
        "repair_hours",
        "in_service",
        "sole_use",
        "tap_v_pu",
        "tap_bus",
        "tap_band_pu",
        "tap_min",
        "tap_max",
        "tap_step",
        "outage_group",
    ],
    ..TABLE
};
const LOADS: Schema<'_> = Schema {
    name: "loads",
    required: &["id", "bus", "p_mw", "q_mvar"],
    optional: &[
        "offpeak_p_mw",
        "offpeak_q_mvar",
        "customer_class",
        "profile",
        "interruptible_share",
        "tolerable_eens_mwh",
        "s_mva",
        "power_factor",
        "offpeak_power_factor",
        "in_service",
    ],
    stand_ins: &[("id", None), ("p_mw", Some("s_mva")), ("q_mvar", Some("power_factor"))],
    ..TABLE
};
const GENERATORS: Schema<'_> = Schema {
    name: "generators",
    required: &["id", "bus", "control", "p_mw", "q_mvar", "v_pu"],
    optional: &[
        "offpeak_p_mw",
        "offpeak_q_mvar",
        "q_min_mvar",
        "q_max_mvar",
        "profile",
        "power_factor",
        "offpeak_power_factor",
        "in_service",
    ],
    // Each row says which of its cells it needs.
    stand_ins: &[("id", None), ("p_mw", None), ("q_mvar", None), ("v_pu", None)],
    ..TABLE
};
pub(super) const TABLES: [Table; 4] = [Table::Buses, Table::Branches, Table::Loads, Table::Generators];

/// `kind` is that of a branch that names none, on a sheet that has one.
pub(super) fn schema(table: Table, kind: Option<&str>) -> Schema<'static> {
    match (table, kind) {
        (Table::Buses, _) => BUSES,
        (Table::Branches, None) => BRANCHES,
        (Table::Branches, Some("switch")) => Schema {
            stand_ins: &[("id", None), ("kind", None), ("r_pu", None), ("x_pu", None), ("b_pu", None)],
            ..BRANCHES
        },
        (Table::Branches, _) => Schema { stand_ins: &[("id", None), ("kind", None), ("b_pu", None)], ..BRANCHES },
        (Table::Loads, _) => LOADS,
        _ => GENERATORS,
    }
}

/// What a branch is, and whether it is a cable.
pub(super) type Kind = (BranchKind, bool);

const LINE: Kind = (BranchKind::Line, false);
const CABLE: Kind = (BranchKind::Line, true);
const TRANSFORMER: Kind = (BranchKind::Transformer, false);
const SWITCH: Kind = (BranchKind::Switch, false);
/// The first few are our own.
pub(super) const USUAL_KINDS: usize = 4;
pub(super) const KINDS: [(&str, Kind); 19] = [
    ("line", LINE),
    ("cable", CABLE),
    ("transformer", TRANSFORMER),
    ("switch", SWITCH),
    ("overhead", LINE),
    ("overhead_line", LINE),
    ("ohl", LINE),
    ("oh", LINE),
    ("underground", CABLE),
    ("underground_cable", CABLE),
    ("ugc", CABLE),
    ("ug", CABLE),
    ("tx", TRANSFORMER),
    ("trafo", TRANSFORMER),
    ("xfmr", TRANSFORMER),
    ("breaker", SWITCH),
    ("circuit_breaker", SWITCH),
    ("bus_coupler", SWITCH),
    ("bus_section", SWITCH),
];
pub(super) const USUAL_CONTROLS: usize = 3;
pub(super) const CONTROLS: [(&str, Control); 7] = [
    ("slack", Control::Slack),
    ("voltage", Control::Voltage),
    ("fixed", Control::Fixed),
    ("pv", Control::Voltage),
    ("pq", Control::Fixed),
    ("swing", Control::Slack),
    ("reference", Control::Slack),
];

/// Our own word for a kind or a control.
pub(super) fn word<T: PartialEq>(words: &[(&'static str, T)], value: T) -> &'static str {
    words.iter().find(|(_, other)| *other == value).map_or("", |(word, _)| word)
}
