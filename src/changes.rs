//! What-ifs as the command line spells them.
//!
//! `add load N1 bus=4 p_mw=10`, `edit branch L3 cost=`, `remove generator G2`, `scale class=ev load=2`.
//! Fields are named as in the files, and a blank value clears one.

use anyhow::{Context, Result, anyhow, bail, ensure};
use headroom_bridge::options::from_value;
use headroom_formats::{Reader, Value as Cell};
use headroom_grid::{Network, Table};
use headroom_proto::{descriptor_of, v1 as pb};
use serde_json::{Value, json};

use crate::flags;

const SHAPE: &str = "write `add|edit|remove branch|load|generator ID FIELD=VALUE…`, `add bus ID kv=…` or `scale [zone=…] [class=…] load=… generation=… cost=…`";
const TABLES: [(&str, Table); 4] =
    [("bus", Table::Buses), ("branch", Table::Branches), ("load", Table::Loads), ("generator", Table::Generators)];

/// `None` if it has no network and needs one, to convert a unit.
pub(crate) fn parse(text: &str, reader: &mut Reader, network: Option<&Network>) -> Result<Option<pb::Change>> {
    let words = shlex::split(text).context("a quote is not closed")?;
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let change = match words[..] {
        ["scale", ref settings @ ..] => json!({ "scale": scaling(settings)? }),
        ["remove", thing @ ("branch" | "load" | "generator"), id] => json!({ format!("remove_{thing}"): id }),
        ["add", thing, id, ref settings @ ..] => {
            let Some(mut values) = fields(reader, thing, id, settings, network)? else { return Ok(None) };
            ensure!(thing == "branch" || !is_put_out(&mut values), "a {thing} that is not in service is not added");
            values["id"] = id.into();
            // These have no default in the API.
            for (_, field, usual) in [("branch", "kind", "line"), ("generator", "control", "fixed")]
                .into_iter()
                .filter(|usual| usual.0 == thing)
            {
                values[field] = values[field].as_str().unwrap_or(usual).into();
            }
            json!({ format!("add_{thing}"): values })
        }
        ["edit", thing @ ("branch" | "load" | "generator"), id, ref settings @ ..] => {
            let Some(mut values) = fields(reader, thing, id, settings, network)? else { return Ok(None) };
            // As in the files, a load or a generator that is out of service is left out.
            if thing != "branch" && is_put_out(&mut values) {
                return Ok(Some(from_value(&json!({ format!("remove_{thing}"): id }))?));
            }
            let paths: Vec<_> = values.as_object().into_iter().flatten().map(|(name, _)| name.clone()).collect();
            values["id"] = id.into();
            json!({ format!("edit_{thing}"): { thing: values, "update_mask": { "paths": paths } } })
        }
        _ => bail!(SHAPE),
    };
    Ok(Some(from_value(&change)?))
}

/// Takes out a field that only a branch's message has, and says whether it was true.
fn is_put_out(values: &mut Value) -> bool {
    values.as_object_mut().and_then(|values| values.remove("out_of_service")).is_some_and(|is_out| is_out == true)
}

/// The branch of a change that a unit cost would depend on, unless the change gives the cost too.
pub(crate) fn uncosted(change: &pb::Change, has_unit_costs: bool) -> Option<&str> {
    match change.kind.as_ref()? {
        pb::change::Kind::AddBranch(branch) => (has_unit_costs && branch.cost.is_none()).then_some(&branch.id),
        pb::change::Kind::EditBranch(pb::BranchEdit { branch: Some(branch), update_mask: Some(mask) }) => {
            let sets = |field: &str| mask.paths.iter().any(|path| path == field);
            let matters =
                branch.cable || has_unit_costs && ["kind", "length_km", "from_bus", "to_bus"].into_iter().any(sets);
            (matters && !sets("cost")).then_some(&branch.id)
        }
        _ => None,
    }
}

fn pairs<'a>(settings: &[&'a str]) -> Result<Vec<(&'a str, &'a str)>> {
    settings
        .iter()
        .map(|setting| setting.split_once('=').with_context(|| format!("{setting:?} is not FIELD=VALUE")))
        .collect()
}

fn scaling(settings: &[&str]) -> Result<Value> {
    let mut values = json!({});
    for (name, text) in pairs(settings)? {
        let field =
            descriptor_of::<pb::Scaling>().get_field_by_name(if name == "class" { "customer_class" } else { name });
        let field = field.with_context(|| format!("{name:?} is not one of zone, class, load, generation, cost"))?;
        values[field.name()] = if text.is_empty() { Value::Null } else { flags::parse(&field, text)? };
    }
    Ok(values)
}

/// The fields of a row's message.
fn fields(
    reader: &mut Reader,
    thing: &str,
    id: &str,
    settings: &[&str],
    network: Option<&Network>,
) -> Result<Option<Value>> {
    let &(_, table) = TABLES.iter().find(|(name, _)| *name == thing).context(SHAPE)?;
    let mut cells = pairs(settings)?;
    // The API's own name for it.
    for cell in cells.iter_mut().filter(|(name, _)| *name == "out_of_service") {
        *cell = ("in_service", if !cell.1.is_empty() && flags::yes_or_no(cell.1)? { "no" } else { "yes" });
    }
    let Some(settings) = reader.settings(table, id, &cells, network).map_err(|cause| anyhow!(cause))? else {
        return Ok(None);
    };
    let mut values = json!({});
    for (field, cell) in settings {
        let (field, value) = match (field, cell) {
            ("in_service", cell) => ("out_of_service", json!(cell == Cell::Text("false".into()))),
            ("sole_use", Cell::Text(word)) => (field, json!(word == "true")),
            ("kind", Cell::Text(word)) => {
                values["cable"] = json!(word == "cable");
                (field, json!(word.replace("cable", "line")))
            }
            (_, Cell::Text(text)) => (field, json!(text)),
            (_, Cell::Number(number)) if number.is_finite() => (field, json!(number)),
            (_, Cell::Number(_)) => bail!("{field} is too large"),
            _ => (field, Value::Null),
        };
        values[field] = value;
    }
    Ok(Some(values))
}
