//! `price`, `flow`, `contingency`, `sweep` and `site`: store the inputs, run, and give the results.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ArgMatches;
use headroom_proto::v1 as pb;
use headroom_proto::v1::create_run_request::Source;
use serde_json::json;

use super::scenarios;
use crate::follow::{self, Ended};
use crate::output::{self, message_json, remark, say};
use crate::session::{Connection, Session, Work};
use crate::spec::{Inputs, Task};

/// What goes to standard output: the first of these groups that the run has any of.
const SHOWN: [&[&str]; 6] =
    [&["tariffs"], &["sweep", "sites"], &["charges"], &["shares"], &["buses", "branches"], &["summary"]];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write each table of results to this folder as CSV, in place of printing the main one
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Start from this stored scenario. Other flags are laid over it
    #[arg(long, value_name = "ID")]
    scenario: Option<String>,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    connection: Connection,
}

pub(crate) async fn run(args: Args, matches: &ArgMatches, task: Task) -> Result<()> {
    args.out.as_deref().map(check_folder).transpose()?;
    args.connection
        .with(Work::Solves, async |session| {
            let scenario = match &args.scenario {
                Some(id) => scenarios::get(session, id).await?,
                None => pb::Scenario::default(),
            };
            let mut draft =
                args.inputs.draft(session, scenario.spec.clone().unwrap_or_default(), matches, task).await?;
            let source = if scenario.spec.as_ref() == Some(&draft.spec) && !draft.has_files() {
                Source::Scenario(scenario.name)
            } else {
                Source::Spec(draft.store(session).await?)
            };
            let interrupted = follow::interruption()?;
            let run = follow::create(session, source).await.map_err(|status| draft.locate(status))?;
            deliver(session, follow::own(session, &run.name, true, &interrupted).await?, args.out.as_deref())
        })
        .await
}

/// Refuses a folder that results cannot go to, before any work is done for them.
pub(crate) fn check_folder(folder: &Path) -> Result<()> {
    let holds = |name: &str| {
        folder.read_dir().into_iter().flatten().flatten().any(|entry| entry.file_name().eq_ignore_ascii_case(name))
    };
    if holds("generators.csv") && holds("loads.csv") {
        bail!("--out {} holds a network, whose buses.csv and branches.csv the results could replace", folder.display());
    }
    let nearest = folder.ancestors().find(|path| path.exists());
    nearest
        .is_none_or(Path::is_dir)
        .then_some(())
        .with_context(|| format!("--out {} is not a folder", folder.display()))
}

/// Writes or prints a run's results, and says what it skipped or assumed.
pub(crate) fn deliver(session: &Session, Ended { run, tables }: Ended, folder: Option<&Path>) -> Result<()> {
    let printed = if let Some(folder) = folder {
        warn_of_leftovers(folder, &run);
        output::write_sheets(folder, tables.iter().map(headroom_server::sheet))?;
        let record = message_json(&run)?;
        output::write_file(&folder.join("run.json"), |out| writeln!(out, "{record:#}"))?;
        if session.json { say(format!("{record:#}")) } else { Ok(()) }
    } else if session.json {
        say(format!("{:#}", json!({ "run": message_json(&run)?, "tables": output::tables_json(&tables) })))
    } else {
        let group = |names: &[&str]| {
            names.iter().filter_map(|name| tables.iter().find(|table| table.name == *name)).collect::<Vec<_>>()
        };
        let shown = SHOWN.into_iter().map(group).find(|found| !found.is_empty()).unwrap_or_default();
        say(shown.into_iter().map(output::readable).collect::<Vec<_>>().join("\n\n"))
    };
    output::notices(&run.notices);
    output::notices(&run.advisories);
    // The audit's own note counts its cases.
    let cases: i64 =
        run.stages.iter().filter(|stage| !stage.id.starts_with("audit")).map(|stage| stage.case_count).sum();
    let solved = if cases > 0 {
        format!(": {cases} power flows, of which {} fell back to Newton", run.fallback_count)
    } else {
        String::new()
    };
    let place = folder.map_or(String::new(), |folder| format!("; results are in {}", folder.display()));
    remark(format!("run {}{solved}{place}", session.shorten("name", &run.name)));
    printed
}

/// A table of an earlier run could be taken for one of this.
fn warn_of_leftovers(folder: &Path, run: &pb::Run) {
    let earlier = std::fs::read(folder.join("run.json"))
        .ok()
        .and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
    for id in earlier
        .iter()
        .filter_map(|earlier| earlier["tables"].as_array())
        .flatten()
        .filter_map(|table| table["id"].as_str())
    {
        let file = folder.join(format!("{}.csv", headroom_server::id_from(id)));
        if run.tables.iter().all(|table| table.id != id) && file.exists() {
            remark(format!("warning: {} is left from an earlier run", file.display()));
        }
    }
}
