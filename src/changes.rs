//! What-ifs as the command line spells them.
//!
//! `add load N1 bus=4 p_mw=10`, `edit branch L3 cost=`, `remove generator G2`, `scale class=ev load=2`.
//! Fields are named as in the files, and a blank value clears one.

use anyhow::{Context, Result, bail};
use headroom_bridge::options::from_value;
use headroom_proto::{descriptor_of, v1 as pb};
use prost_reflect::MessageDescriptor;
use serde_json::{Value, json};

use crate::flags;

const SHAPE: &str = "write `add|edit|remove branch|load|generator ID FIELD=VALUE…`, `add bus ID kv=…` or `scale [zone=…] [class=…] load=… generation=…`";

pub(crate) fn parse(text: &str) -> Result<pb::Change> {
    let words = shlex::split(text).context("a quote is not closed")?;
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let row = |thing: &str| {
        let field = descriptor_of::<pb::Change>().get_field_by_name(&format!("add_{thing}"));
        field.and_then(|field| field.kind().as_message().cloned()).context(SHAPE)
    };
    let change = match words[..] {
        ["scale", ref settings @ ..] => json!({ "scale": fields(&descriptor_of::<pb::Scaling>(), settings)? }),
        ["remove", thing @ ("branch" | "load" | "generator"), id] => json!({ format!("remove_{thing}"): id }),
        ["add", thing, id, ref settings @ ..] => {
            let mut values = fields(&row(thing)?, settings)?;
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
            let mut values = fields(&row(thing)?, settings)?;
            let paths: Vec<_> = values.as_object().into_iter().flatten().map(|(name, _)| name.clone()).collect();
            values["id"] = id.into();
            json!({ format!("edit_{thing}"): { thing: values, "update_mask": { "paths": paths } } })
        }
        _ => bail!(SHAPE),
    };
    Ok(from_value(&change)?)
}

fn fields(message: &MessageDescriptor, settings: &[&str]) -> Result<Value> {
    let mut values = json!({});
    for setting in settings {
        let (name, text) = setting.split_once('=').with_context(|| format!("{setting:?} is not FIELD=VALUE"))?;
        let (name, text) = match (name, text) {
            ("from", _) => ("from_bus", text),
            ("to", _) => ("to_bus", text),
            ("class", _) => ("customer_class", text),
            ("in_service", _) => ("out_of_service", if flags::yes_or_no(text)? { "no" } else { "yes" }),
            other => other,
        };
        let known = || {
            message
                .fields()
                .map(|field| field.name().to_owned())
                .filter(|name| name != "id")
                .collect::<Vec<_>>()
                .join(", ")
        };
        let field = message
            .get_field_by_name(name)
            .filter(|_| name != "id")
            .with_context(|| format!("{name:?} is not one of {}", known()))?;
        values[name] = if text.is_empty() { Value::Null } else { flags::parse(&field, text)? };
    }
    Ok(values)
}
