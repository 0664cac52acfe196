//! Values that are typed for one row, under the headings and in the units that its table takes.

use headroom_grid::{Network, Table};

use super::conversions::{Bases, CONVERTED, PowerFactor};
use super::schemas::{CONTROLS, KINDS, USUAL_CONTROLS, USUAL_KINDS, schema, word};
use crate::error::quoted;
use crate::table::row::{flag_words, is_placeholder, one_of};
use crate::table::{Unit, usual_name};
use crate::{Reader, Value};

/// Each field, by its name in [`Network`]'s rows or as `in_service`, with its value.
type Settings = Vec<(&'static str, Value)>;

fn number(settings: &Settings, name: &str) -> Option<f64> {
    settings.iter().rev().find_map(|(field, value)| match value {
        Value::Number(number) if *field == name => Some(*number),
        _ => None,
    })
}

fn text<'a>(settings: &'a Settings, name: &str) -> Option<&'a str> {
    settings.iter().rev().find_map(|(field, value)| match value {
        Value::Text(text) if *field == name => Some(text.as_str()),
        _ => None,
    })
}

impl Reader {
    /// Reads headings and cells for the row of a table with this id. Numbers come back in our units, and words as our own.
    ///
    /// It gives `None` if it has no network and needs one, as it does for ohms, amps or a power factor.
    pub fn settings(
        &mut self,
        table: Table,
        id: &str,
        cells: &[(&str, &str)],
        network: Option<&Network>,
    ) -> Result<Option<Vec<(&'static str, Value)>>, String> {
        let (schema, mut settings, mut pending) = (schema(table, None), Settings::new(), Vec::new());
        let is_settable = |&field: &&str| field != "id";
        let mut headings = std::collections::HashMap::new();
        for &(heading, cell) in cells {
            let meaning = schema.meaning(heading).filter(|meaning| is_settable(&meaning.field)).ok_or_else(|| {
                let names: Vec<_> = schema.fields().filter(is_settable).map(usual_name).collect();
                format!("{} is not one of {}", quoted(heading), names.join(", "))
            })?;
            let (field, cell) = (meaning.field, cell.trim());
            if let Some(other) = headings.insert(field, heading).filter(|&other| other != heading) {
                return Err(format!("{} and {} are one field: give one of them", quoted(other), quoted(heading)));
            }
            let value = match field {
                _ if cell.is_empty() => Value::Blank,
                "outage_group" if is_placeholder(cell) => Value::Blank,
                "kind" => Value::Text(word(&KINDS, one_of(cell, &KINDS, USUAL_KINDS)?).into()),
                "control" => Value::Text(word(&CONTROLS, one_of(cell, &CONTROLS, USUAL_CONTROLS)?).into()),
                "in_service" | "sole_use" => Value::Text(one_of(cell, &flag_words(field), 6)?.to_string()),
                _ if schema.text.contains(&field) => Value::Text(cell.into()),
                _ => match meaning.quantity(cell, self.options.decimal)? {
                    (number, unit) if unit == Unit::default() && !field.ends_with("power_factor") => {
                        Value::Number(number)
                    }
                    quantity => {
                        pending.push((field, quantity));
                        continue;
                    }
                },
            };
            settings.push((field, value));
        }
        match network {
            _ if pending.is_empty() => {}
            None => return Ok(None),
            Some(network) if table == Table::Branches => self.convert(&mut settings, &pending, id, network)?,
            Some(network) => apply_factors(&mut settings, &pending, own_mw(network, table, id))?,
        }
        match settings.iter().find(|(field, _)| *field == "s_mva" || field.ends_with("power_factor")) {
            Some((field, _)) => Err(format!("`{field}` needs a power factor")),
            None => Ok(Some(settings)),
        }
    }

    fn convert(
        &mut self,
        settings: &mut Settings,
        pending: &[(&str, (f64, Unit))],
        id: &str,
        network: &Network,
    ) -> Result<(), String> {
        let branch = network.branches.iter().find(|branch| branch.id == id).cloned().unwrap_or_default();
        let kv = |name, own: &str| {
            let bus = text(settings, name).unwrap_or(own);
            network.buses.iter().find(|other| other.id == bus).map_or(1.0, |bus| bus.kv)
        };
        let mut bases = Bases {
            ends_kv: [kv("from_bus", &branch.from_bus), kv("to_bus", &branch.to_bus)],
            side: self.options.transformer_side,
            rating_mva: number(settings, "rating_mva").or(branch.rating_mva),
            length_km: number(settings, "length_km").or(branch.length_km),
            needed_side: false,
        };
        for name in CONVERTED {
            for &(_, quantity) in pending.iter().filter(|(field, _)| *field == name) {
                settings.push((name, Value::Number(bases.convert(name, quantity)?)));
            }
        }
        self.needed.extend(bases.needed_side.then_some("transformer_side"));
        Ok(())
    }
}

/// A load's or a generator's MW at peak and off-peak.
fn own_mw(network: &Network, table: Table, id: &str) -> [Option<f64>; 2] {
    let load = network.loads.iter().find(|load| load.id == id).map(|load| [Some(load.p_mw), load.offpeak_p_mw]);
    let unit = network.generators.iter().find(|unit| unit.id == id).map(|unit| [unit.p_mw, unit.offpeak_p_mw]);
    if table == Table::Loads { load } else { unit }.unwrap_or_default()
}

fn apply_factors(
    settings: &mut Settings,
    pending: &[(&str, (f64, Unit))],
    own_mw: [Option<f64>; 2],
) -> Result<(), String> {
    for &(field, quantity) in pending {
        let (factor, is_peak) = (PowerFactor::new(quantity)?, field == "power_factor");
        let (p, q, own_mw) =
            if is_peak { ("p_mw", "q_mvar", own_mw[0]) } else { ("offpeak_p_mw", "offpeak_q_mvar", own_mw[1]) };
        if number(settings, q).is_some() {
            return Err(format!("give `{q}` or `{field}`, and not both"));
        } else if let Some(s_mva) = number(settings, "s_mva").filter(|_| is_peak && number(settings, p).is_none()) {
            settings.retain(|(field, _)| *field != "s_mva");
            settings.push((p, Value::Number(factor.p_mw(s_mva))));
        }
        let p_mw = number(settings, p).or(own_mw).ok_or(format!("`{field}` needs `{p}`"))?;
        settings.push((q, Value::Number(factor.q_mvar(p_mw))));
    }
    Ok(())
}
