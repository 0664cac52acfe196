//! What a run is, and what it assumed, in words.

use headroom_bridge::options::{comment, to_value};
use headroom_proto::v1 as pb;
use prost_reflect::MessageDescriptor;
use serde_json::Value;
use tonic::Status;

use super::words::{capitalised, of_name};
use crate::protocol::names::short_name;
use crate::runs::advisories::source_numbers;

/// A setting, its value, and what it means.
pub(super) type Assumption = [String; 3];

pub(super) const HEADINGS: [&str; 3] = ["Assumption", "Value", "Meaning"];
/// Of a table among the settings. The rest are counted.
const MOST_ROWS: usize = 200;

fn time(timestamp: Option<prost_types::Timestamp>) -> Option<String> {
    Some(jiff::Timestamp::from_second(timestamp?.seconds).ok()?.strftime("%-d %B %Y, %H:%M UTC").to_string())
}

/// Such as `Run 3`, with its year and its engine. `year` is the one that its inputs are for, if they say.
pub(super) fn origin(run: &pb::Run, year: &str) -> String {
    let year = match (run.charging_year.as_str(), year) {
        ("", "") => "not published for a charging year".into(),
        ("", year) => format!("charging year {year}, not published"),
        (year, _) if run.standing => format!("charging year {year}"),
        (year, _) => format!("charging year {year}, superseded"),
    };
    format!("Run {}, {year}. Headroom engine {}.", short_name(&run.name), run.engine_version)
}

/// What an overview says of a run.
pub(super) fn facts(run: &pb::Run, year: &str) -> Vec<(String, String)> {
    let (spec, made) = (run.spec.clone().unwrap_or_default(), time(run.create_time).unwrap_or_default());
    let status = match time(run.publish_time) {
        Some(time) if run.standing => format!("Published on {time}"),
        Some(time) => format!("Published on {time}, and since superseded"),
        None => "Not published".into(),
    };
    let facts = [
        (
            "Charging year",
            [&run.charging_year, year, "Not set"].into_iter().find(|year| !year.is_empty()).unwrap_or_default().into(),
        ),
        ("Status", status),
        ("Run", run.name.clone()),
        ("Engine", format!("Headroom {}", run.engine_version)),
        ("Made", format!("{made}, by {}", run.creator)),
        ("Scenario", short_name(&run.scenario)),
        ("Tariff tables", short_name(spec.tariff_tables().unwrap_or(""))),
        ("Network", short_name(&spec.network)),
        ("Profiles", short_name(&spec.profiles)),
        (
            if spec.source_runs.is_empty() { "Runs of earlier years" } else { "Charges from runs" },
            source_numbers(run).unwrap_or_default(),
        ),
    ];
    facts.into_iter().filter(|(_, value)| !value.is_empty()).map(|(name, value)| (name.into(), value)).collect()
}

/// With commas between the thousands of a plain number.
pub(super) fn grouped(digits: &str) -> String {
    let start = usize::from(digits.starts_with('-'));
    let end = digits.find('.').unwrap_or(digits.len());
    let mut text = digits.to_owned();
    if digits.get(start..end).is_some_and(|whole| whole.bytes().all(|byte| byte.is_ascii_digit())) {
        (start + 1..end)
            .rev()
            .filter(|place| (end - place).is_multiple_of(3))
            .for_each(|place| text.insert(place, ','));
    }
    text
}

fn spelt(value: &Value) -> String {
    match value {
        Value::Bool(is_on) => if *is_on { "yes" } else { "no" }.into(),
        Value::String(text) => text.clone(),
        Value::Number(number) => grouped(&number.as_f64().unwrap_or(0.0).to_string()),
        Value::Array(items) => items.iter().take(MOST_ROWS).map(spelt).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => {
            let fields = fields.iter().filter(|(name, _)| *name != "update_mask");
            let field = |(name, value): (&String, &Value)| match (of_name(name), value.is_object()) {
                // The row of an edit is named by the edit itself.
                (_, true) if value["id"].is_string() && !name.contains('_') => spelt(value),
                ((words, _), true) => format!("{words}: {}", spelt(value)),
                ((words, unit), _) => format!("{} {} {unit}", words.to_lowercase(), spelt(value)).trim_end().into(),
            };
            fields.map(field).collect::<Vec<_>>().join(", ")
        }
        Value::Null => String::new(),
    }
}

/// Each field of a message that is set. Its comment in the API is its meaning.
fn add_fields(message: &MessageDescriptor, value: &Value, rows: &mut Vec<Assumption>) {
    for field in message.fields().filter(|field| !value[field.name()].is_null()) {
        let ((name, unit), value) = (of_name(field.name()), &value[field.name()]);
        let name = if unit.is_empty() { name } else { format!("{name} ({unit})") };
        let meaning = format!("{}.", comment(&field).replace('`', ""));
        match (field.kind().as_message(), value) {
            (Some(_), Value::Array(items)) => {
                // Such a comment lists a file's columns, and each row here names its own.
                let meanings = (!meaning.starts_with("A table of"))
                    .then_some(meaning)
                    .into_iter()
                    .chain(std::iter::repeat(String::new()));
                let listed = (1..).zip(items).zip(meanings).take(MOST_ROWS);
                rows.extend(
                    listed.map(|((number, item), meaning)| {
                        [format!("{name} {number}"), capitalised(&spelt(item)), meaning]
                    }),
                );
                rows.extend(
                    (items.len() > MOST_ROWS)
                        .then(|| [name, format!("And {} more", items.len() - MOST_ROWS), String::new()]),
                );
            }
            (Some(inner), _) => add_fields(inner, value, rows),
            (_, Value::String(digits)) if unit == "£" || field.name().ends_with("revenue") => {
                rows.push([name, grouped(digits), meaning])
            }
            _ => rows.push([name, spelt(value), meaning]),
        }
    }
}

pub(super) fn of_message<M: prost::Name>(message: &M) -> Result<Vec<Assumption>, Status> {
    let mut rows = Vec::new();
    add_fields(&headroom_proto::descriptor_of::<M>(), &to_value(message, "spec")?, &mut rows);
    Ok(rows)
}

/// A spec's method, question, parameters and changes.
pub(super) fn of_spec(spec: &pb::RunSpec) -> Result<Vec<Assumption>, Status> {
    let study = headroom_proto::reflect(&spec.study.clone().unwrap_or_default());
    let method = study.fields().map(|(field, _)| {
        ["Method".into(), field.name().replace('_', "-"), format!("{}.", comment(&field).replace('`', ""))]
    });
    let settings = pb::RunSpec {
        parameters: spec.parameters.clone(),
        study: spec.study.clone(),
        changes: spec.changes.clone(),
        question: spec.question.clone().filter(|_| spec.tariff_tables().is_none()),
        ..Default::default()
    };
    let years = spec.mean.iter().flat_map(|mean| &mean.years).map(|year| {
        [
            "Earlier year".into(),
            format!("{}, run {}", year.charging_year, short_name(&year.run)),
            "Its charges are in the mean.".into(),
        ]
    });
    Ok(method.chain(of_message(&settings)?).chain(years).collect())
}
