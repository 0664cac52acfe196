//! What a run keeps of a scenario when another network or method is laid over it.

use anyhow::Result;
use headroom_bridge::beside;
use headroom_bridge::options::to_value;
use headroom_pricing::METHODS;
use headroom_proto::v1 as pb;
use serde_json::Value;

use crate::commands::datasets::download_network;
use crate::session::Session;
use crate::{flags, output};

/// The tables that a scenario has, each with whether it came with its network.
pub(crate) async fn held_tables(session: &Session, scenario: &pb::RunSpec) -> Result<Vec<(&'static str, bool)>> {
    let choices = to_value(&scenario.stored_tables.unwrap_or_default(), "spec.stored_tables")?;
    let held = beside::held(scenario, &download_network(session, &scenario.network).await?)?;
    Ok(held.into_iter().map(|(id, is_same)| (id, is_same && choices[id] != false)).collect())
}

/// Says what a change of method does to a scenario's tables, and lists those of its own that it leaves out.
pub(crate) fn dropped_tables(
    scenario: &pb::RunSpec,
    held: &[(&'static str, bool)],
    earlier: &str,
    method: &str,
) -> Vec<&'static str> {
    let needs_profiles = |name| METHODS.iter().any(|about| about.name == name && about.needs.contains("profiles"));
    if needs_profiles(earlier) && !needs_profiles(method) && !scenario.profiles.is_empty() {
        output::remark(format!("note: the scenario keeps the profiles that it had for {earlier}"));
    }
    let takes = |name, id: &str| flags::of_method(name).iter().any(|flag| flag == id);
    let own = held.iter().filter(|(_, is_networks)| !is_networks).map(|&(id, _)| id);
    let dropped: Vec<_> = own.filter(|id| takes(earlier, id) && !takes(method, id)).collect();
    for id in &dropped {
        output::remark(format!("warning: the scenario's own {id} are left out, since {method} takes none"));
    }
    dropped
}

/// A scenario's options for a method. If it had another method, only the tables that both take carry over.
pub(crate) fn carried_options(mut study: Value, field: &str) -> Value {
    if let Some(own) = study.get_mut(field) {
        return own.take();
    }
    let takes = flags::of_method(&field.replace('_', "-"));
    let options = study.as_object().into_iter().flat_map(|study| study.values()).filter_map(Value::as_object).flatten();
    Value::Object(
        options
            .filter(|(name, rows)| rows.is_array() && takes.contains(name))
            .map(|(name, rows)| (name.clone(), rows.clone()))
            .collect(),
    )
}

/// Which of a scenario's tables give way to those of a network that is laid over it, as files or by name.
///
/// Those that came with its earlier network do. Its own stay, except before classes, transactions and levels in files.
pub(crate) async fn replaced_tables(
    session: &Session,
    held: &[(&'static str, bool)],
    (files, name): (Option<&pb::NetworkModel>, &str),
    is_flagged: impl Fn(&str) -> bool,
) -> Result<Vec<&'static str>> {
    let network = match files {
        Some(model) => model,
        None => &download_network(session, name).await?,
    };
    let (mut ids, mut replaced) = (beside::check(network)?, Vec::new());
    ids.extend((!network.profiles.is_empty()).then(|| "profiles".into()));
    for &(id, is_networks) in held.iter().filter(|(id, _)| !is_flagged(id)) {
        match (is_networks, ids.iter().any(|other| other == id)) {
            (true, true) => replaced.push(id),
            (true, false) => {
                output::remark(format!("warning: this network has no {id}, so those of the scenario's last one stay"))
            }
            (false, true) if files.is_some() && !["profiles", "contingencies"].contains(&id) => {
                output::remark(format!("warning: the {id} beside the network take the place of the scenario's own"));
                replaced.push(id);
            }
            (false, _) => {}
        }
    }
    Ok(replaced)
}
