//! The tables of GB site tariffs: as the engine's, and as a blend of two years'.

use std::collections::HashMap;

use headroom_pricing::{Cause, Output, TariffTables};
use headroom_proto::v1 as pb;
use prost_reflect::ReflectMessage;
use tonic::Status;

use crate::options::to_value;
use crate::{invalid, invalid_fields};

/// The engine's form of some tables, not yet checked.
pub fn tables_in(tables: &pb::TariffTables) -> Result<TariffTables, Status> {
    serde_json::from_value(to_value(tables, "tables")?).map_err(|error| invalid("tables", error.to_string()))
}

/// Refuses what is wrong with some tables whatever network they meet.
pub fn check(tables: &pb::TariffTables) -> Result<(), Status> {
    let problems = tables_in(tables)?.problems().into_iter().map(|(field, cause)| (format!("tables.{field}"), cause));
    let problems: Vec<_> = problems.collect();
    if problems.is_empty() { Ok(()) } else { Err(invalid_fields(problems)) }
}

/// The tariffs of a spec that has no network. It must ask for nothing that needs one.
pub fn tariffs_alone(spec: &pb::RunSpec, tables: &TariffTables) -> Result<Output, Status> {
    let rest = pb::RunSpec { question: None, table_notes: Vec::new(), ..spec.clone() };
    if let Some(field) = to_value(&rest, "spec")?.as_object().and_then(|fields| fields.keys().next()) {
        return Err(invalid("spec.network", format!("is needed, since the spec has `{field}`")));
    }
    tables.tariffs().map_err(|error| crate::spec::status("", "gb_tariffs", error))
}

/// Refuses a run that site tariffs cannot take their Charge 1 from.
pub fn check_source(run: &pb::Run) -> Result<(), Status> {
    let unit = |table: &str, column: &str| {
        let columns = &run.tables.iter().find(|other| other.id == table)?.columns;
        columns.iter().find(|other| other.id == column).map(|column| column.unit.as_str())
    };
    let why = match (unit("charges", "charge_1_local"), unit("branches", "worst_flow_mva")) {
        _ if run.state() != pb::RunState::Succeeded => "has not succeeded",
        (None, _) => "is not a run of edcm on a network",
        (_, None) => "takes its charges from other runs: give those instead",
        (Some(unit), _) if !unit.contains("kVA") => "is in DC, and so has no Charge 1 for each kVA",
        _ => return Ok(()),
    };
    let number = run.name.rsplit('/').next().unwrap_or_default();
    Err(Status::failed_precondition(format!("site tariffs need the Charge 1 of edcm, and run {number} {why}")))
}

/// Whether a site mainly imports, or mainly exports.
pub fn cause_of_site(site: &pb::GbSite) -> Cause {
    let export_kva =
        site.export_exempt_kva + site.export_pre_2005_kva + site.export_2005_2010_kva + site.export_post_2010_kva;
    if export_kva > site.import_kva { Cause::Generation } else { Cause::Demand }
}

/// The cause that a field of any of the four tables belongs to. `None` for one that goes with its site, whichever side
/// that is on, or that moves no charge.
pub fn cause_of(field: &str) -> Option<Cause> {
    Some(match field {
        "import_kva"
        | "super_red_kw_per_kva"
        | "dsm_kva"
        | "band"
        | "annual_kwh"
        | "cdcm_peak_kw"
        | "peak_kw"
        | "peak_kvar" => Cause::Demand,
        "credit_share" | "gsp_credit_kw" | "super_red_export_kwh" => Cause::Generation,
        _ if field.contains("export_") && field.ends_with("_kva") => Cause::Generation,
        "residual_rule" | "days" | "super_red_hours" | "diversity" | "nuf_collar" | "nuf_cap" => Cause::Parameters,
        "node" | "linked_node" | "category" | "indirect_share" | "loss_factor" => Cause::Network,
        _ if field.starts_with("nuf_") || field.starts_with("charge_1_") => Cause::Network,
        _ if field.contains("_gbp") || field == "om_prepaid_share" => Cause::Costs,
        _ => return None,
    })
}

/// The earlier row, with some causes' fields from the later.
fn blended_row<M: prost::Name + Default>(
    [earlier, later]: [&M; 2],
    takes: impl Fn(Option<Cause>) -> bool,
) -> Result<M, Status> {
    let (mut row, later) = (headroom_proto::reflect(earlier), headroom_proto::reflect(later));
    for field in later.descriptor().fields().filter(|field| takes(cause_of(field.name()))) {
        match later.has_field(&field) {
            true => row.set_field(&field, later.get_field(&field).into_owned()),
            false => row.clear_field(&field),
        }
    }
    row.transcode_to().map_err(|error| Status::internal(error.to_string()))
}

/// Rows with one key are blended. A row that only one table has comes or goes with its `owner`.
fn blended_rows<M: prost::Name + Default + Clone + PartialEq>(
    [earlier, later]: [&[M]; 2],
    key: fn(&M) -> String,
    owner: fn(&M) -> Cause,
    taken: &[Cause],
) -> Result<Vec<M>, Status> {
    let (mut unseen, mut rows): (HashMap<_, _>, _) = (later.iter().map(|row| (key(row), row)).collect(), Vec::new());
    for row in earlier {
        match unseen.remove(&key(row)) {
            Some(same) if same == row => rows.push(row.clone()),
            Some(other) => {
                rows.push(blended_row([row, other], |cause| taken.contains(&cause.unwrap_or(owner(other))))?)
            }
            None => rows.extend((!taken.contains(&owner(row))).then(|| row.clone())),
        }
    }
    rows.extend(later.iter().filter(|row| unseen.contains_key(&key(row)) && taken.contains(&owner(row))).cloned());
    Ok(rows)
}

/// The earlier tables, with the fields of some causes taken from the later.
pub fn blended([earlier, later]: [&pb::TariffTables; 2], taken: &[Cause]) -> Result<pb::TariffTables, Status> {
    let operators = [earlier, later].map(|tables| tables.operator.clone().unwrap_or_default());
    let sites = blended_rows([&earlier.sites, &later.sites], |row| row.site.clone(), cause_of_site, taken)?;
    let mut nodes = blended_rows([&earlier.nodes, &later.nodes], |row| row.node.clone(), |_| Cause::Network, taken)?;
    // A site that comes before its node, or stays after it, needs it all the same.
    let others: HashMap<_, _> = earlier.nodes.iter().chain(&later.nodes).map(|row| (&row.node, row)).collect();
    let mut present: std::collections::HashSet<_> = nodes.iter().map(|row| row.node.clone()).collect();
    let mut wanted: Vec<_> = sites.iter().map(|site| &site.node).collect();
    while let Some(id) = wanted.pop() {
        if let Some(&row) = others.get(id).filter(|_| present.insert(id.clone())) {
            wanted.push(&row.linked_node);
            nodes.push(row.clone());
        }
    }
    Ok(pb::TariffTables {
        operator: Some(blended_row([&operators[0], &operators[1]], |cause| {
            cause.is_some_and(|cause| taken.contains(&cause))
        })?),
        levels: blended_rows([&earlier.levels, &later.levels], |row| row.level.to_string(), |_| Cause::Network, taken)?,
        sites,
        nodes,
        notes: Vec::new(),
    })
}

/// The causes in which two sets of tables differ.
pub fn differences(tables: [&pb::TariffTables; 2]) -> Result<Vec<Cause>, Status> {
    let (unmoved, mut causes) = (blended(tables, &[])?, Vec::new());
    for &cause in Cause::ALL {
        causes.extend((blended(tables, &[cause])? != unmoved).then_some(cause));
    }
    Ok(causes)
}
