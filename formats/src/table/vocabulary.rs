//! What people call our tables and columns.

/// A table or `*` for any, one of its fields, and other names for that without their unit. The likelier come first.
const HEADINGS: &[(&str, &str, &str)] = &[
    ("buses", "id", "bus_id node_id bus_number node_number bus_no node_no node_code bus node busbar"),
    ("buses", "name", "bus_name node_name"),
    ("branches", "id", "branch_id circuit_id line_id cable_id transformer_id branch circuit name"),
    ("loads", "id", "load_id demand_id customer_id site_id name load_name customer site"),
    ("generators", "id", "generator_id gen_id generator name generator_name site"),
    ("levels", "id", "level_id level name"),
    ("contingencies", "id", "contingency_id contingency name"),
    ("transactions", "id", "transaction_id transaction name"),
    ("*", "branch", "branch_id id circuit_id circuit"),
    ("*", "bus", "bus_id node_id bus_number node_number node busbar"),
    ("*", "from_bus", "from from_node from_bus_id from_node_id bus_1 node_1 hv_bus hv_node"),
    ("*", "to_bus", "to to_node to_bus_id to_node_id bus_2 node_2 lv_bus lv_node"),
    ("*", "kv", "base voltage nominal nominal_voltage base_voltage voltage_level v"),
    ("*", "kind", "type branch_type circuit_type"),
    ("*", "control", "control_mode type"),
    ("*", "r_pu", "resistance"),
    ("*", "x_pu", "reactance"),
    ("*", "b_pu", "susceptance"),
    ("*", "tap", "tap_ratio"),
    ("*", "in_service", "status"),
    ("*", "customer_class", "class"),
    ("*", "growth", "growth_rate"),
    ("*", "diversity", "diversity_factor"),
    ("*", "power_factor", "pf cos_phi peak_power_factor peak_pf"),
    ("*", "offpeak_power_factor", "offpeak_pf"),
    ("*", "v_pu", "voltage setpoint voltage_setpoint"),
    ("loads", "p_mw", DEMAND),
    ("loads", "q_mvar", DEMAND),
    ("loads", "s_mva", DEMAND),
    ("generators", "p_mw", OUTPUT),
    ("generators", "q_mvar", OUTPUT),
    ("transactions", "p_mw", "power _"),
    ("transactions", "q_mvar", "power _"),
    ("*", "offpeak_p_mw", "offpeak offpeak_demand offpeak_load offpeak_output"),
    ("*", "offpeak_q_mvar", "offpeak offpeak_demand offpeak_load offpeak_output"),
    ("*", "timestamp", "datetime date_and_time"),
    ("*", "time", "start_time period_start"),
    ("*", "site", "site_name name customer"),
    ("*", "node", "node_id node_zone_id bus bus_id location"),
    ("*", "linked_node", "linked_location linked"),
    ("tariff_nodes", "name", "geographical_name"),
    ("operator", "name", "item figure setting"),
    ("*", "band", "residual_band residual_charging_band"),
    ("*", "import_kva", "import_capacity agreed_import_capacity maximum_import_capacity mic"),
    ("*", "annual_kwh", "annual_consumption consumption"),
    ("*", "sole_use_gbp", "sole_use_assets"),
    ("*", "import_id", "import_unique_identifier"),
    ("*", "export_id", "export_unique_identifier"),
    ("*", "import_llfc", "import_llfc_duos_tariff_id"),
    ("*", "export_llfc", "export_llfc_duos_tariff_id"),
    ("*", "import_mpans", "import_mpans_msids"),
    ("*", "export_mpans", "export_mpans_msids"),
    ("*", "charge_1_local_gbp_per_kva", "local_charge_1 local"),
    ("*", "charge_1_remote_gbp_per_kva", "remote_charge_1 remote"),
    ("*", "charge_gbp_per_kva", "price"),
    ("*", "import_super_red_p_per_kwh", "import_super_red_unit_charge"),
    ("*", "export_super_red_p_per_kwh", "export_super_red_unit_charge"),
    ("*", "import_fixed_p_per_day", "import_fixed_charge"),
    ("*", "export_fixed_p_per_day", "export_fixed_charge"),
    ("*", "import_capacity_p_per_kva_day", "import_capacity_charge"),
    ("*", "export_capacity_p_per_kva_day", "export_capacity_charge"),
    ("*", "import_exceeded_p_per_kva_day", "import_exceeded_capacity_charge"),
    ("*", "export_exceeded_p_per_kva_day", "export_exceeded_capacity_charge"),
];
/// `_` is a heading that is a unit alone.
const DEMAND: &str = "peak peak_demand peak_load maximum_demand max_demand demand load _";
const OUTPUT: &str = "peak peak_output output generation _";

/// A table, the kind of a branch there that names none, and the names of a sheet or a file that holds it.
pub(super) const SHEETS: &[(&str, Option<&str>, &str)] = &[
    ("buses", None, "buses nodes busbars bus node"),
    ("branches", None, "branches branch"),
    ("branches", Some("line"), "circuits circuit"),
    ("branches", Some("line"), "lines overhead_lines line"),
    ("branches", Some("cable"), "cables underground_cables cable"),
    ("branches", Some("transformer"), "transformers trafos transformer"),
    ("branches", Some("switch"), "switches breakers switch"),
    ("loads", None, "loads demands demand load"),
    ("generators", None, "generators generation gens generator"),
    ("assets", None, "assets"),
    ("unit_costs", None, "unit_costs"),
    ("classes", None, "classes"),
    ("contingencies", None, "contingencies"),
    ("transactions", None, "transactions"),
    ("levels", None, "levels"),
    ("profiles", None, "profiles"),
    ("operator", None, "operator"),
    ("sites", None, "sites"),
    ("tariff_nodes", None, "tariff_nodes nodes"),
    ("charges", None, "charges"),
    ("site_tariffs", None, "site_tariffs annex_2 annex_2_designated_ehv_charges annex_2_ehv_charges"),
    ("nodal_prices", None, "nodal_prices nodal_charges"),
];

pub(super) fn other_names<'a>(table: &'a str, field: &'a str) -> impl Iterator<Item = &'a str> {
    let own = HEADINGS.iter().filter(move |&&(of, name, _)| name == field && (of == "*" || of == table));
    own.flat_map(|(.., names)| names.split(' '))
}

/// The name that files and the docs give a field.
pub(crate) fn usual_name(field: &str) -> &str {
    match field {
        "from_bus" => "from",
        "to_bus" => "to",
        "customer_class" => "class",
        _ => field,
    }
}

/// `R (Ω)` becomes `r_ohm`, and `Cost (£/km)` becomes `cost_per_km`.
pub(crate) fn normalise(heading: &str) -> String {
    let spelt = heading
        .to_lowercase()
        .replace('%', " pct ")
        .replace('ω', " ohm ")
        .replace('φ', " phi ")
        .replace('°', " deg ")
        .replace(['µ', 'μ'], "u")
        .replace("p.u.", "pu");
    let is_part = |letter: char| letter.is_alphanumeric() || letter == '.';
    let mut words = Vec::new();
    for (place, part) in spelt.split('/').enumerate() {
        for (at, word) in part.split(|letter| !is_part(letter)).filter(|word| !word.is_empty()).enumerate() {
            let divides = place > 0 && at == 0 && ["km", "m", "kw", "year", "yr"].contains(&word);
            words.extend(divides.then_some("per"));
            // Only a number keeps its point.
            let is_number = word.starts_with(|first: char| first.is_ascii_digit());
            words.extend(
                word.trim_matches('.').split(|letter| letter == '.' && !is_number).filter(|word| !word.is_empty()),
            );
        }
    }
    words.join("_").replace("off_peak", "offpeak")
}

/// With nothing between its words either.
pub(crate) fn squeezed(heading: &str) -> String {
    normalise(heading).replace('_', "")
}
