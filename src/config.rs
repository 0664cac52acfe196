//! Defaults for flags from a TOML file. The command line and the environment both win over it.

use std::collections::BTreeSet;
use std::ffi::OsString;

use anyhow::{Context, Result, anyhow, bail};
use clap::Command;

pub(crate) const VARIABLE: &str = "HEADROOM_CONFIG";
const MAX_BYTES: u64 = 1 << 20;

/// The file is needed before the flags can be parsed, so its own flag is found by hand.
fn chosen_file() -> Option<OsString> {
    let mut args = std::env::args_os().take_while(|arg| arg != "--");
    while let Some(arg) = args.next() {
        if arg == "--config" {
            return args.next();
        } else if let Some(path) = arg.to_str().and_then(|arg| arg.strip_prefix("--config=")) {
            return Some(path.into());
        }
    }
    std::env::var_os(VARIABLE).filter(|path| !path.is_empty())
}

pub(crate) fn apply(command: Command) -> Result<Command> {
    let Some(path) = chosen_file() else { return Ok(command) };
    let file = path.display().to_string();
    let text = headroom_formats::read_text(path.as_ref(), MAX_BYTES)?;
    // The parser's own report quotes the line, which may hold a password.
    let table: toml::Table = text.parse().map_err(|error: toml::de::Error| {
        let line =
            error.span().and_then(|span| text.get(..span.start)).map_or(1, |before| before.matches('\n').count() + 1);
        anyhow!("{file}, line {line}: {}", error.message())
    })?;
    let mut settings = Vec::new();
    for (key, value) in &table {
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        let texts = values.iter().map(text_of).collect::<Option<Vec<_>>>();
        settings.push((
            key.to_lowercase().replace('_', "-"),
            texts.with_context(|| format!("{file}: {key:?} must be a text, a number, true or false"))?,
        ));
    }
    let mut used = BTreeSet::new();
    let command = with_defaults(command, &settings, &mut used);
    match settings.iter().find(|(key, _)| !used.contains(key)) {
        Some((key, _)) => bail!("{file}: {key:?} is not a flag of any command"),
        None => Ok(command),
    }
}

fn text_of(value: &toml::Value) -> Option<String> {
    match value {
        toml::Value::String(text) => Some(text.clone()),
        toml::Value::Integer(_) | toml::Value::Float(_) | toml::Value::Boolean(_) => Some(value.to_string()),
        _ => None,
    }
}

fn with_defaults(command: Command, settings: &[(String, Vec<String>)], used: &mut BTreeSet<String>) -> Command {
    let command = command.mut_args(|arg| match settings.iter().find(|(key, _)| arg.get_long() == Some(key)) {
        Some((key, values)) => {
            used.insert(key.clone());
            // It may be a password.
            let is_shown =
                arg.get_action().takes_values() && arg.get_num_args().is_none_or(|count| count.takes_values());
            arg.required(false).default_values(values.clone()).hide_default_value(is_shown)
        }
        None => arg,
    });
    command.mut_subcommands(|inner| with_defaults(inner, settings, used))
}
