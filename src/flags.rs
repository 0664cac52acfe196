//! Flags for parameters and methods' options, made from the API's messages.
//!
//! A field's name is its flag, its comment is its help, and the engine gives its default. So a new
//! option needs no code here.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};
use headroom_bridge::options::{comment, from_value, to_value, words};
use headroom_formats::{Reader, Records};
use headroom_pricing::{METHODS, Parameters};
use headroom_proto::{descriptor_of, v1 as pb};
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use serde_json::{Value, json};

use crate::bundle::{MOST_NOTES, Origin, column};

/// Fields whose flag is shorter than their name.
const RENAMED: [(&str, &str); 1] = [("life_years", "life")];
/// The parameters that matter when nothing is priced.
const OF_FLOWS: [&str; 11] = [
    "flow",
    "solver",
    "offpeak_load",
    "offpeak_generation",
    "reactive_limits",
    "tap_control",
    "single_outages",
    "contingencies",
    "restore",
    "fill_gaps",
    "audit",
];

/// Whose options a command takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Only(&'static str),
    Pricing,
    Any,
}

/// A field that has a flag, and the path to it from its top message.
#[derive(Clone)]
struct Leaf {
    path: Vec<String>,
    field: FieldDescriptor,
}

fn flag_name(field: &str) -> String {
    RENAMED.iter().find(|(name, _)| *name == field).map_or(field, |(_, flag)| flag).replace('_', "-")
}

/// A message that is one choice among plain values, such as a rule or a number, is one flag.
fn is_choice(message: &MessageDescriptor) -> bool {
    message.fields().all(|field| field.containing_oneof().is_some_and(|oneof| !oneof.is_synthetic()))
}

fn leaves(message: &MessageDescriptor) -> Vec<Leaf> {
    let within = |field: FieldDescriptor| match field.kind() {
        Kind::Message(inner) if !field.is_list() && !is_choice(&inner) => leaves(&inner)
            .into_iter()
            .map(|leaf| Leaf { path: [vec![field.name().into()], leaf.path].concat(), ..leaf })
            .collect(),
        _ => vec![Leaf { path: vec![field.name().into()], field }],
    };
    message.fields().flat_map(within).collect()
}

fn method_field(method: &str) -> Option<FieldDescriptor> {
    descriptor_of::<pb::Study>().get_field_by_name(&method.replace('-', "_"))
}

fn method_leaves(method: &str) -> Vec<Leaf> {
    method_field(method).and_then(|field| field.kind().as_message().map(leaves)).unwrap_or_default()
}

/// What a method is for.
pub(crate) fn purpose(method: &str) -> String {
    method_field(method).map(|field| comment(&field)).unwrap_or_default()
}

/// The flags of a method's own options.
pub(crate) fn of_method(method: &str) -> Vec<String> {
    method_leaves(method).iter().map(Leaf::flag).collect()
}

/// The flag behind a field that the server refused, or else the field.
pub(crate) fn for_field(field: &str) -> String {
    if let Some(in_tables) = crate::tariff_tables::for_field(field) {
        return in_tables;
    }
    let is_flag = ["spec.parameters.", "spec.study.", "spec.question.", "spec.mean.before_year"]
        .iter()
        .any(|start| field.starts_with(start));
    let last = field.split('[').next().and_then(|path| path.rsplit('.').next()).unwrap_or(field);
    match field.strip_prefix("spec.changes[").and_then(|rest| rest.trim_end_matches(']').parse::<usize>().ok()) {
        Some(index) => format!("change {}", index + 1),
        None if field == "spec.mean.earlier_year_count" => "--earlier-years".into(),
        None if is_flag && !field.contains('[') => format!("--{}", flag_name(last)),
        None => field.trim_start_matches("spec.").into(),
    }
}

impl Leaf {
    fn flag(&self) -> String {
        flag_name(self.field.name())
    }

    fn is_table(&self) -> bool {
        self.field.is_list() && self.field.kind().as_message().is_some()
    }

    fn default_in(&self, defaults: &Value) -> Option<String> {
        let mut value = self.path.iter().fold(defaults, |value, name| &value[name]);
        if let Some(choice) = value.as_object() {
            value = choice.values().next()?;
        }
        let show = |value: &Value| match value {
            Value::String(word) => Some(word.replace('_', "-")),
            Value::Bool(is_on) => Some(if *is_on { "on" } else { "off" }.into()),
            _ => value.as_f64().map(|number| number.to_string()),
        };
        match value.as_array() {
            Some(items) => items
                .iter()
                .map(show)
                .collect::<Option<Vec<_>>>()
                .filter(|items| !items.is_empty())
                .map(|items| items.join(",")),
            None => show(value),
        }
    }

    fn default_note(&self, defaults: &Value) -> String {
        self.default_in(defaults).map_or(String::new(), |default| format!(" [default: {default}]"))
    }

    fn args(&self, note: &str, heading: &'static str) -> Vec<Arg> {
        let flag = self.flag();
        let arg = Arg::new(flag.clone()).long(flag.clone()).help_heading(heading);
        let help = format!("{}{note}", comment(&self.field));
        if self.field.kind() == Kind::Bool {
            let off = Arg::new(format!("no-{flag}")).long(format!("no-{flag}")).action(ArgAction::SetTrue).hide(true);
            // Holding text rather than a switch lets a settings file say `false`.
            let on = arg
                .action(ArgAction::Set)
                .num_args(0)
                .default_missing_value("true")
                .help(format!("{help} (--no-{flag} turns it off)"));
            return vec![on, off.conflicts_with(flag)];
        }
        // A contingency list changes every result, so the network's own is used only when it is asked for.
        if self.field.name() == "contingencies" {
            let help = format!("{help}. With no value, the network's own");
            return vec![arg.value_name("FILE").num_args(0..=1).default_missing_value("").help(help)];
        }
        let name = if self.is_table() {
            "FILE".into()
        } else {
            value_name(&self.field) + if self.field.is_list() { ",…" } else { "" }
        };
        vec![
            arg.value_name(name)
                .allow_hyphen_values(self.field.kind() == Kind::Double || self.field.kind() == Kind::String)
                .help(help),
        ]
    }

    /// What the flag was given, and whether on the command line itself.
    fn given(&self, matches: &ArgMatches) -> Option<(String, bool)> {
        let flag = self.flag();
        let is_typed = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
        let text = matches
            .try_get_many::<String>(&flag)
            .ok()
            .flatten()
            .map(|values| values.cloned().collect::<Vec<_>>().join(","));
        let off = format!("no-{flag}");
        if matches!(matches.try_get_one::<bool>(&off), Ok(Some(true))) && !is_typed(&flag) {
            return Some(("false".into(), is_typed(&off)));
        }
        Some((text?, is_typed(&flag)))
    }
}

fn value_name(field: &FieldDescriptor) -> String {
    match field.kind() {
        Kind::Enum(values) => {
            words(&values).into_iter().map(|(word, _)| word.replace('_', "-")).collect::<Vec<_>>().join("|")
        }
        Kind::Message(choice) => choice.fields().map(|field| value_name(&field)).collect::<Vec<_>>().join("|"),
        Kind::String => "TEXT".into(),
        _ => "NUMBER".into(),
    }
}

/// A plain value of a field's type, from text.
pub(crate) fn parse(field: &FieldDescriptor, text: &str) -> Result<Value> {
    let text = text.trim();
    let parsed = match field.kind() {
        Kind::String => Some(text.into()),
        Kind::Bool => return yes_or_no(text).map(Value::from),
        Kind::Double => {
            // Moving the point in the text keeps 6.9% exactly equal to 0.069.
            let number =
                text.strip_suffix('%').map_or(text.parse(), |percent| format!("{}e-2", percent.trim()).parse());
            number.ok().filter(|number: &f64| number.is_finite()).map(Value::from)
        }
        Kind::Enum(values) => words(&values)
            .into_iter()
            .find(|(word, _)| *word == text.to_lowercase().replace('-', "_"))
            .map(|(word, _)| word.into()),
        Kind::Message(choice) => {
            choice.fields().find_map(|field| Some(json!({ field.name(): parse(&field, text).ok()? })))
        }
        _ => text.parse::<i64>().ok().map(Value::from),
    };
    parsed.ok_or_else(|| {
        anyhow!("{text:?} is not {}", value_name(field).replace("NUMBER", "a number").replace('|', " or "))
    })
}

/// The words that a table takes.
pub(crate) fn yes_or_no(text: &str) -> Result<bool> {
    let found = headroom_formats::YES_OR_NO.iter().find(|(word, _)| word.eq_ignore_ascii_case(text));
    found.map(|&(_, is_yes)| is_yes).ok_or_else(|| anyhow!("{text:?} is not yes or no"))
}

fn question_leaves(question: &str) -> Vec<Leaf> {
    let field = descriptor_of::<pb::Question>().get_field_by_name(question);
    field.and_then(|field| field.kind().as_message().map(leaves)).unwrap_or_default()
}

/// Adds the flags of `tariffs`, `sweep` or `site`.
pub(crate) fn add_question(command: Command, question: &str, heading: &'static str) -> Command {
    let defaults = headroom_pricing::question_defaults(question);
    command.args(question_leaves(question).iter().flat_map(|leaf| leaf.args(&leaf.default_note(&defaults), heading)))
}

/// Adds the flag of the table of classes alone.
pub(crate) fn add_classes(command: Command) -> Command {
    command.args(
        leaves(&descriptor_of::<pb::Parameters>())
            .iter()
            .filter(|leaf| leaf.flag() == "classes")
            .flat_map(|leaf| leaf.args("", "Tariffs")),
    )
}

/// Adds the flags of the parameters, and of the methods in scope.
pub(crate) fn add(mut command: Command, scope: Scope) -> Command {
    let defaults = json!(Parameters::default());
    for leaf in leaves(&descriptor_of::<pb::Parameters>()) {
        let note = leaf.default_note(&defaults);
        let is_idle = matches!(scope, Scope::Only("flow" | "contingency")) && !OF_FLOWS.contains(&leaf.field.name());
        command = command
            .args(leaf.args(&note, "Parameters").into_iter().map(|arg| if is_idle { arg.hide(true) } else { arg }));
    }
    let methods = METHODS.iter().filter(|about| match scope {
        Scope::Only(name) => about.name == name,
        Scope::Pricing => about.gives != headroom_pricing::Yield::Flows,
        Scope::Any => true,
    });
    // For each flag, the methods that have it, by their default.
    let mut options = Vec::<(Leaf, BTreeMap<Option<String>, Vec<&str>>)>::new();
    for about in methods.clone() {
        let defaults = about.defaults();
        for leaf in method_leaves(about.name) {
            let at = options.iter().position(|(other, _)| other.flag() == leaf.flag()).unwrap_or(options.len());
            options.resize(options.len().max(at + 1), (leaf.clone(), BTreeMap::new()));
            options[at].1.entry(leaf.default_in(&defaults)).or_default().push(about.name);
        }
    }
    for (leaf, users) in options {
        let note = |(default, methods): (Option<String>, Vec<&str>)| match (default, scope) {
            (None, Scope::Only(_)) => String::new(),
            (Some(default), Scope::Only(_)) => format!(" [default: {default}]"),
            (None, _) => format!(" [{}]", methods.join(", ")),
            (Some(default), _) => format!(" [{}: default {default}]", methods.join(", ")),
        };
        command = command.args(leaf.args(&users.into_iter().map(note).collect::<String>(), "Options of the methods"));
    }
    if matches!(scope, Scope::Only(_)) {
        return command;
    }
    let method = Arg::new("method")
        .long("method")
        .value_name("METHOD")
        .help("The charging method: `headroom methods` lists them [default: edcm]");
    command.arg(method.value_parser(methods.map(|about| about.name).collect::<Vec<_>>()).hide_possible_values(true))
}

/// Reads flags into option values, and remembers where tables' rows came from.
pub(crate) struct Given<'a> {
    pub(crate) matches: &'a ArgMatches,
    pub(crate) reader: &'a mut Reader,
    /// Of the tables that flags named.
    pub(crate) origins: Vec<Origin>,
    /// The spec's `stored_tables`.
    pub(crate) stored: Value,
    /// What was skipped or assumed in the tables that flags named.
    pub(crate) notes: Vec<pb::TableNote>,
}

impl Given<'_> {
    /// Lays the parameters' flags over their value.
    pub(crate) fn parameters(&mut self, value: &mut Value) -> Result<()> {
        self.set(&leaves(&descriptor_of::<pb::Parameters>()), value)
    }

    /// Lays a question's flags over an earlier question. Unless it is `required`, no flags leave that as it is.
    pub(crate) fn question(
        &mut self,
        name: &str,
        required: bool,
        earlier: Option<pb::Question>,
    ) -> Result<Option<pb::Question>> {
        let mut options =
            to_value(&earlier.clone().unwrap_or_default(), "spec.question")?.get(name).cloned().unwrap_or(json!({}));
        self.set(&question_leaves(name), &mut options)?;
        for amount in options
            .as_object_mut()
            .into_iter()
            .flatten()
            .filter(|(field, _)| field.ends_with("revenue"))
            .map(|(_, amount)| amount)
        {
            *amount = amount.as_str().map(plain_amount).into();
        }
        Ok(if required || options != json!({}) { Some(from_value(&json!({ name: options }))?) } else { earlier })
    }

    /// Lays a method's flags over its options.
    pub(crate) fn options(&mut self, method: &str, value: &mut Value) -> Result<()> {
        let own = of_method(method);
        for leaf in
            METHODS.iter().flat_map(|about| method_leaves(about.name)).filter(|leaf| !own.contains(&leaf.flag()))
        {
            // A settings file may serve several methods.
            if let Some((_, true)) = leaf.given(self.matches) {
                bail!("--{} is not an option of {method}: `headroom methods` lists each method's options", leaf.flag());
            }
        }
        self.set(&method_leaves(method), value)
    }

    fn set(&mut self, leaves: &[Leaf], value: &mut Value) -> Result<()> {
        for leaf in leaves {
            let text = leaf.given(self.matches).map(|(text, _)| text);
            let parse = |text: &str| parse(&leaf.field, text).map_err(|error| anyhow!("--{}: {error}", leaf.flag()));
            let new = match (text, leaf.field.kind()) {
                (Some(path), Kind::Message(row)) if leaf.is_table() => {
                    self.table(leaf.field.name(), &row, Path::new(&path))?
                }
                (Some(text), _) if leaf.field.is_list() => Some(text.split(',').map(parse).collect::<Result<_>>()?),
                (text, _) => text.as_deref().map(parse).transpose()?,
            };
            if let Some(new) = new {
                *leaf.path.iter().fold(&mut *value, |value, name| &mut value[name]) = new;
            }
        }
        Ok(())
    }

    /// A table with a column for each field of a message. With no path, the network's own is asked for.
    fn table(&mut self, name: &str, row: &MessageDescriptor, path: &Path) -> Result<Option<Value>> {
        if path.as_os_str().is_empty() {
            self.stored[name] = true.into();
            return Ok(None);
        }
        let descriptors: Vec<_> = row.fields().collect();
        let Records { file, lines, rows } =
            self.reader.records(path, name, &descriptors.iter().map(column).collect::<Vec<_>>())?;
        self.notes.retain(|note| note.table != name);
        let notes = self.reader.take_notes().into_iter().take(MOST_NOTES);
        self.notes.extend(notes.map(|message| pb::TableNote { table: name.into(), message }));
        self.origins.push(Origin { table: name.into(), file, lines });
        // This marks it as the spec's own, though it may be empty or the same as the network's.
        self.stored[name] = false.into();
        let object = |cells: Vec<headroom_formats::Value>| {
            let entries = descriptors.iter().zip(cells).filter_map(|(field, cell)| match cell {
                headroom_formats::Value::Number(number) => Some((field.name(), json!(number))),
                headroom_formats::Value::Text(text) => Some((field.name(), json!(text))),
                _ => None,
            });
            entries.collect::<Value>()
        };
        Ok(Some(rows.into_iter().map(object).collect()))
    }
}

/// Takes a currency sign and thousands separators off an amount, and spells out one such as `1.2e7`.
fn plain_amount(text: &str) -> String {
    let text = text.replace(['£', '$', '€', '_'], "");
    let is_grouped = text.split('.').next().is_some_and(|whole| whole.split(',').skip(1).all(|group| group.len() == 3));
    match text.parse::<f64>() {
        Ok(number) if text.contains(['e', 'E']) => number.to_string(),
        _ if is_grouped => text.replace(',', ""),
        _ => text,
    }
}
