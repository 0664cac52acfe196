//! `price`, `flow`, `contingency`, `sweep` and `site`: store the inputs, run, and give the results.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::ArgMatches;

use headroom_proto::v1 as pb;
use headroom_proto::v1::analysis_service_client::AnalysisServiceClient;
use headroom_proto::v1::create_run_request::Source;
use headroom_proto::v1::run_service_client::RunServiceClient;
use serde_json::json;

use super::scenarios;
use crate::follow::{self, Ended};
use crate::layout;
use crate::output::{self, message_json, remark, say};
use crate::saving::{self, Staged, is_file_of, is_same_place, table_file};
use crate::session::{Connection, Session, Work};
use crate::spec::{Inputs, Task};

const RECORD: &str = "run.json";

/// What goes to standard output: the first of these groups that the run has any of.
const SHOWN: [&[&str]; 7] = [
    &["site_tariffs"],
    &["tariffs"],
    &["sweep", "sites"],
    &["charges"],
    &["shares"],
    &["buses", "branches"],
    &["summary"],
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write each table of results to this folder as CSV, or to this .xlsx file, in place of printing the main one
    #[arg(long, value_name = "PATH")]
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
    args.out.as_deref().map(check_out).transpose()?;
    let is_network =
        args.inputs.path().zip(args.out.as_deref()).is_some_and(|(network, out)| is_same_place(network, out));
    ensure!(!is_network, "--out is the network itself");
    args.connection
        .with(Work::Solves, async |session| {
            let scenario = match &args.scenario {
                Some(id) => scenarios::get(session, id).await?,
                None => pb::Scenario::default(),
            };
            let mut draft =
                args.inputs.draft(session, scenario.spec.clone().unwrap_or_default(), matches, task).await?;
            let ran = async {
                let source = if scenario.spec.as_ref() == Some(&draft.spec) && !draft.has_files() {
                    Source::Scenario(scenario.name)
                } else {
                    Source::Spec(draft.store(session).await?)
                };
                let interrupted = follow::interruption()?;
                let run = follow::create(session, source).await.map_err(|status| draft.locate(status))?;
                if crate::mean::is_dropped(&draft.spec, run.spec.as_ref()) {
                    RunServiceClient::new(session.wire()).cancel_run(pb::CancelRunRequest { name: run.name }).await?;
                    bail!("the server is older than --earlier-years, and would take no mean");
                }
                follow::own(session, &run.name, true, &interrupted).await
            };
            match ran.await {
                Ok(ended) => deliver(session, ended, args.out.as_deref()).await,
                Err(error) => Err(draft.failed(session, error).await),
            }
        })
        .await
}

/// Refuses a path that results cannot go to, before any work is done for them.
pub(crate) fn check_out(out: &Path) -> Result<()> {
    let is_network = out.is_dir() && headroom_formats::holds_network(out);
    ensure!(
        !is_network,
        "--out {} holds a network, whose buses.csv and branches.csv the results could replace",
        out.display()
    );
    ensure!(
        !headroom_formats::holds_tariff_tables(out),
        "--out {} holds tariff tables, which results do not belong among",
        out.display()
    );
    let nearest = out.ancestors().skip(is_file_of(out, "xlsx").into()).find(|path| path.exists());
    ensure!(nearest.is_none_or(Path::is_dir), "--out {} is not a folder", out.display());
    Ok(())
}

/// Writes a run as the workbook that the server makes of it, compared with a `baseline` unless that is empty.
pub(crate) async fn write_workbook(session: &Session, name: String, baseline: String, path: &Path) -> Result<()> {
    let request = pb::ExportWorkbookRequest { name, baseline, send_progress: true };
    let stream = AnalysisServiceClient::new(session.wire()).export_workbook(request).await?;
    let parts = follow::answers(stream, |message| message.progress).await?;
    Staged::new(path, |out| parts.iter().try_for_each(|part| out.write_all(&part.content)))?.put_results()
}

async fn write(session: &Session, Ended { run, tables }: &Ended, out: &Path) -> Result<()> {
    let record = message_json(run)?;
    if is_file_of(out, "xlsx") {
        write_workbook(session, run.name.clone(), String::new(), out).await?;
    } else {
        let earlier = earlier_files(out);
        let is_left = |file: &&PathBuf| {
            file.exists()
                && !file.ends_with(RECORD)
                && tables.iter().all(|table| **file != table_file(out, &table.name))
        };
        // A table of an earlier run could be taken for one of this.
        let left = earlier.iter().map(|(file, _)| file).filter(is_left);
        output::warn(left.map(|file| format!("{} is left from an earlier run", file.display())));
        // Writing them in turn would be a tenth of a short run.
        let files = std::thread::scope(|scope| {
            let stage = |table| scope.spawn(move || Staged::in_folder(out, &headroom_server::sheet(table)));
            let writers: Vec<_> = tables.iter().map(stage).collect();
            writers
                .into_iter()
                .map(|writer| writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect::<Vec<_>>()
        });
        let files = files.into_iter().chain([Staged::new(&out.join(RECORD), |out| writeln!(out, "{record:#}"))]);
        saving::put_results(out, files.collect::<Result<_>>()?, &earlier)?;
    }
    if session.json { say(format!("{record:#}")) } else { Ok(()) }
}

/// Writes or prints a run's results, and says what it skipped or assumed.
pub(crate) async fn deliver(session: &Session, ended: Ended, out: Option<&Path>) -> Result<()> {
    let Ended { run, tables } = &ended;
    let printed = if let Some(out) = out {
        write(session, &ended, out).await
    } else if session.json {
        say(format!("{:#}", json!({ "run": message_json(run)?, "tables": output::tables_json(tables) })))
    } else {
        let group = |names: &[&str]| {
            names.iter().filter_map(|name| tables.iter().find(|table| table.name == *name)).collect::<Vec<_>>()
        };
        let shown = SHOWN.into_iter().map(group).find(|found| !found.is_empty()).unwrap_or_default();
        say(shown.into_iter().map(layout::readable).collect::<Vec<_>>().join("\n\n"))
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
    let place =
        out.filter(|_| printed.is_ok()).map_or(String::new(), |out| format!("; results are in {}", out.display()));
    remark(format!("run {}{solved}{place}", session.shorten("name", &run.name)));
    printed
}

/// Those of the run that was last written to a folder, each with its first line.
fn earlier_files(folder: &Path) -> Vec<(PathBuf, String)> {
    let record = std::fs::read(folder.join(RECORD)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let record: serde_json::Value = record.unwrap_or_default();
    let file = |table: &serde_json::Value| {
        let columns: Vec<_> = table["columns"].as_array()?.iter().filter_map(|column| column["id"].as_str()).collect();
        Some((table_file(folder, table["id"].as_str()?), columns.join(",")))
    };
    let own = record["engine_version"].is_string().then(|| (folder.join(RECORD), "{".into()));
    record["tables"].as_array().into_iter().flatten().filter_map(file).chain(own).collect()
}
