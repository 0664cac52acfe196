//! The names of tables and columns, in words for people.

use headroom_pricing::{Column, ColumnKind};

/// Each table's sheet, and what it holds. No sheet's name is a table's own, whatever the case of its letters.
const TABLES: &[(&str, &str, &str)] = &[
    (
        "agreement",
        "Agreement",
        "How well the run's prices and the published ones agree. A rank correlation of 1 is the same order.",
    ),
    ("unmatched", "Unmatched", "Sites or buses that only the run has, or only the published prices."),
    ("comparison", "Before and after", "Each figure before and after, with the largest changes first."),
    (
        "causes",
        "Why each moved",
        "Each movement split into its causes, as the mean over every order in which they could be changed.",
    ),
    ("charge_changes", "Changes of charges", "Each published charge that has changed."),
    ("charge_causes", "Why each charge moved", "The same split for each separate charge, in the unit of its row."),
    ("input_groups", "What differs", "The inputs that differ, in groups, with those that matter most first."),
    ("inputs", "Every difference", "Each input that differs, in the order of the groups."),
    ("site_tariff", "Tariff", "The site's published charges."),
    (
        "tariffs",
        "Tariffs and bills",
        "Each bus's tariff and its bill for the year. Size is the load or the output that it pays on.",
    ),
    ("rates", "Price sheet", "The tariffs as rounded rates. Any GB rates are Charge 1 alone, and leave out the adder."),
    (
        "reconciliation",
        "Reconciliation",
        "The revenue target, what each kind of charge collects, and what floors and rounding leave over.",
    ),
    ("bill_parts", "Bills by cost", "What each cost adds to each bill, and the charge that carries it."),
    ("site_workings", "Site workings", "Each site's category, network use factors, Charge 1 and assets."),
    ("site_nodes", "Nodes of sites", "Each node of a site, with the kVA on which the site pays or earns its Charge 1."),
    ("sweep", "Sweep of charges", "The charges at each value that was tried."),
    ("sites", "Places to connect", "The buses for a new load or generator, with the cheapest first."),
    ("mean_charges", "Mean charges", "The mean of the run's charges and those of earlier years."),
    (
        "charges",
        "Charges by bus",
        "What a little more demand or generation costs at each bus. Size is what the bus has at peak.",
    ),
    ("shares", "Shares of cost", "Each user's share of the network's yearly cost."),
    (
        "terms",
        "Branches behind the charge",
        "Each branch's part, largest first. A row with no branch is all the others.",
    ),
    ("summary", "Key figures", "The totals and rates that the results rest on."),
    ("buses", "Bus results", "The state of each bus."),
    ("branches", "Branch results", "The flows of each branch, and how it is priced."),
    ("outages", "Outage results", "What each outage does."),
    ("audit", "Audit of flows", "The cases that were solved again by plain Newton, and how far their flows were out."),
    ("durations", "Load duration curves", "The share of the time for which each branch carries at least a flow."),
    ("taps", "Tap positions", "Where each tap changer settled."),
    ("generators", "Reactive outputs", "Where each generator that holds a voltage settled."),
];

/// Whole names that read badly word by word.
const COLUMNS: &[(&str, &str)] = &[
    ("charge_1_local", "Local Charge 1"),
    ("charge_1_remote", "Remote Charge 1"),
    ("charge_p", "Real power charge"),
    ("charge_q", "Reactive power charge"),
    ("change_percent", "Change"),
    ("clcf", "Contribution to peak"),
    ("import_gbp", "Import bill"),
    ("export_gbp", "Export bill"),
    ("kv", "Voltage"),
    ("kva_per_kw", "Apparent over real power"),
    ("net_kw", "Net real power"),
    ("net_kvar", "Net reactive power"),
    ("p_from_mw", "Real power into the from end"),
    ("p_to_mw", "Real power into the to end"),
    ("q_from_mvar", "Reactive power into the from end"),
    ("q_to_mvar", "Reactive power into the to end"),
    ("p_mw", "Real power"),
    ("q_mvar", "Reactive power"),
    ("p_per_kwh", "Unit charge"),
    ("peak_kvar", "Reactive peak"),
    ("super_red_kw_per_kva", "Super-red use"),
    ("vm_pu", "Voltage"),
    ("va_deg", "Angle"),
    ("local_kva", "Pays the local part on"),
    ("remote_kva", "Pays the remote part on"),
    ("credited_kva", "Earns both parts on"),
    ("weighted_kwh", "Weighted consumption"),
    ("years_before", "Time to reinforcement"),
    ("years_after", "The same after the step"),
    ("years_to_reinforcement", "Time to reinforcement"),
    ("size", "Size at peak"),
    ("row_count", "Rows"),
    ("run_count", "Runs"),
    ("site_count", "Sites"),
    ("life_years", "Life in years"),
    ("changes", "Change"),
    ("classes", "Class"),
];

/// What ends a name to give its unit, longest first.
const UNITS: [(&str, &str); 17] = [
    ("_p_per_kva_day", "p/kVA/day"),
    ("_gbp_per_kva", "£/kVA/year"),
    ("_gbp_per_kw", "£/kW"),
    ("_p_per_kwh", "p/kWh"),
    ("_p_per_day", "p/day"),
    ("_mvar", "MVAr"),
    ("_kvar", "kVAr"),
    ("_gbp", "£"),
    ("_mva", "MVA"),
    ("_kva", "kVA"),
    ("_kwh", "kWh"),
    ("_mwh", "MWh"),
    ("_deg", "degrees"),
    ("_mw", "MW"),
    ("_kw", "kW"),
    ("_km", "km"),
    ("_pu", "pu"),
];

const SPELLINGS: [(&str, &str); 17] = [
    ("offpeak", "off-peak"),
    ("super red", "super-red"),
    ("sole use", "sole-use"),
    ("pass through", "pass-through"),
    ("charge 1", "Charge 1"),
    ("charge 2", "Charge 2"),
    ("132kv ehv", "132 kV/EHV"),
    ("132kv hv", "132 kV/HV"),
    ("ehv hv", "EHV/HV"),
    ("hv lv", "HV and LV"),
    ("132kv", "132 kV"),
    ("2005 2010", "2005 to 2010"),
    ("ehv", "EHV"),
    ("cdcm", "CDCM"),
    ("gsp", "GSP"),
    ("gb", "GB"),
    ("om", "O&M"),
];

/// The columns whose text is Headroom's own, and never a user's.
pub(super) const OWN_WORDS: [&str; 9] =
    ["kind", "payer", "side", "section", "component", "charge", "figure", "cause", "only_in"];

/// The place of a table among the sheets, its sheet's name, and what it holds.
pub(super) fn of_table(id: &str) -> (usize, String, &'static str) {
    let known = TABLES.iter().position(|(table, ..)| *table == id);
    known.map_or((TABLES.len(), format!("Results by {}", id.replace('_', " ")), ""), |place| {
        (place, TABLES[place].1.into(), TABLES[place].2)
    })
}

/// A name in words with a capital, and any unit that ended it.
pub(super) fn of_name(name: &str) -> (String, &'static str) {
    if name == "kwh_per_kw" {
        return ("Yearly energy".into(), "kWh/kW");
    }
    let (stem, unit) =
        UNITS.iter().find_map(|&(end, unit)| Some((name.strip_suffix(end)?, unit))).unwrap_or((name, ""));
    if let Some((_, words)) = COLUMNS.iter().find(|(known, _)| *known == name) {
        return ((*words).into(), unit);
    }
    let spaced = format!(" {} ", stem.trim_end_matches("_count").replace('_', " ")).replace(" nuf ", " use factor ");
    let spelt = SPELLINGS
        .iter()
        .fold(spaced, |text, (plain, spelt)| text.replace(&format!(" {plain} "), &format!(" {spelt} ")));
    (capitalised(spelt.trim()), unit)
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Costs carry no currency of their own, and rates are in pence, so money is shown in pounds.
pub(super) fn of_unit(unit: &str) -> String {
    unit.replace("money", "£").replace("1/year", "share of assets a year")
}

/// A column's heading. `has_unit_column` says that each row gives the unit of the numbers that have none.
pub(super) fn heading(column: &Column, has_unit_column: bool) -> String {
    let (name, (words, _)) = (column.name.as_str(), of_name(&column.name));
    let unit = match column.unit.as_str() {
        _ if column.kind == ColumnKind::Text || ["band", "rank", "run"].contains(&name) => return words,
        "" if ["_count", "_rows", "_buses", "_sites"].iter().any(|end| name.ends_with(end)) => "number".into(),
        "" if name.ends_with("correlation") => "-1 to 1".into(),
        "" if name.ends_with("_year") => "years from now".into(),
        "" if has_unit_column => "in the row's unit".into(),
        "" => "ratio".into(),
        unit => of_unit(unit),
    };
    format!("{words} ({unit})")
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_sheet_has_the_name_of_a_table_that_is_hidden_beside_it() {
        for (id, sheet, _) in super::TABLES {
            assert!(
                sheet.len() <= 31 && (super::super::book::UNRELEASED.contains(id) || !sheet.eq_ignore_ascii_case(id)),
                "{id}"
            );
        }
    }
}
