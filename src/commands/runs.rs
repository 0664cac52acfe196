//! `run`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use headroom_proto::v1 as pb;
use headroom_proto::v1::create_run_request::Source;
use headroom_proto::v1::run_service_client::RunServiceClient;

use super::study::{check_out, deliver};
use crate::follow;
use crate::layout::{aligned, readable};
use crate::output::{self, remark, say};
use crate::session::{Connection, Session, Work};

const FIELDS: &[&str] =
    &["name", "state", "spec.study", "spec.network", "scenario", "charging_year", "creator", "create_time", "standing"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
struct Which {
    /// The run's number
    run: String,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Start a run of a scenario. With --server it returns at once
    Create {
        /// The scenario's id
        scenario: String,
    },
    /// List runs, newest first
    List {
        /// Only published runs
        #[arg(long)]
        published: bool,
        /// Only runs published for this charging year
        #[arg(long)]
        year: Option<String>,
        /// The most to list
        #[arg(long, value_name = "N", default_value_t = 50)]
        limit: usize,
    },
    /// Show how one stands
    Get(Which),
    /// Follow one to its end
    Watch(Which),
    /// Print or write one's results, once it has them
    Results {
        #[command(flatten)]
        which: Which,
        /// Write each table to this folder as CSV, or to this .xlsx file
        #[arg(long, value_name = "PATH")]
        out: Option<PathBuf>,
        /// Print this table in place of the main one
        #[arg(long, value_name = "NAME", conflicts_with = "out")]
        table: Option<String>,
    },
    /// Stop one
    Cancel(Which),
    /// Make one a year's tariffs. It and its inputs can then never be deleted
    Publish {
        #[command(flatten)]
        which: Which,
        /// The charging year, such as 2027/28
        #[arg(long)]
        year: String,
        /// Publish it though another run stands for that year. Both are kept, and this one stands
        #[arg(long)]
        supersede: bool,
    },
    /// Compute one again from its pinned inputs, and fail if it differs
    Verify(Which),
    /// Delete one that is not published
    Delete(Which),
}

pub(crate) async fn run(args: Args) -> Result<()> {
    let solves = matches!(
        args.command,
        Command::Create { .. } | Command::Watch(_) | Command::Results { .. } | Command::Verify(_)
    );
    let body = async |session: &Session| {
        let (mut client, name) =
            (RunServiceClient::new(session.wire()), |which: &Which| session.name("runs", &which.run));
        let run = match &args.command {
            Command::Create { scenario } => {
                started(session, follow::create(session, Source::Scenario(session.name("scenarios", scenario)))).await?
            }
            Command::List { published, year, limit } => {
                return list(session, *published, year.clone().unwrap_or_default(), *limit).await;
            }
            Command::Get(which) => client.get_run(pb::GetRunRequest { name: name(which) }).await?.into_inner(),
            Command::Watch(which) => follow::watch(session, &name(which), false).await?.run,
            Command::Results { which, out, table } => {
                out.as_deref().map(check_out).transpose()?;
                let ended = follow::watch(session, &name(which), true).await?;
                return match table {
                    Some(table) => print_table(session, &ended, table),
                    None => deliver(session, ended, out.as_deref()).await,
                };
            }
            Command::Cancel(which) => client.cancel_run(pb::CancelRunRequest { name: name(which) }).await?.into_inner(),
            Command::Publish { which, year, supersede } => {
                let request =
                    pb::PublishRunRequest { name: name(which), charging_year: year.clone(), supersede: *supersede };
                client.publish_run(request).await?.into_inner()
            }
            Command::Verify(which) => return report_verified(session, &verify(session, name(which)).await?),
            Command::Delete(which) => {
                return Ok(client.delete_run(pb::DeleteRunRequest { name: name(which) }).await.map(drop)?);
            }
        };
        show(session, run)
    };
    args.connection.with(if solves { Work::Solves } else { Work::Reads }, body).await
}

/// A run that a call makes. With no server it is computed too, since nothing else would.
pub(super) async fn started(
    session: &Session,
    making: impl Future<Output = Result<pb::Run, tonic::Status>>,
) -> Result<pb::Run> {
    let interrupted = follow::interruption()?;
    let run = making.await?;
    Ok(if session.is_local() { follow::own(session, &run.name, false, &interrupted).await?.run } else { run })
}

pub(super) fn show(session: &Session, run: pb::Run) -> Result<()> {
    session.show(&run, FIELDS)?;
    output::notices(&run.notices);
    output::notices(&run.advisories);
    let causes = run
        .error
        .map(|error| error.message)
        .into_iter()
        .chain(Some(run.waiting_reason).filter(|reason| !reason.is_empty()));
    causes.for_each(|cause| remark(format!("note: {}", output::plain(&cause))));
    Ok(())
}

async fn list(session: &Session, published: bool, charging_year: String, limit: usize) -> Result<()> {
    let mut request =
        pb::ListRunsRequest { parent: session.parent.clone(), published, charging_year, ..Default::default() };
    let mut runs = Vec::new();
    while runs.len() < limit {
        request.page_size = (limit - runs.len()).min(1_000) as i32;
        let page = RunServiceClient::new(session.wire()).list_runs(request.clone()).await?.into_inner();
        runs.extend(page.runs);
        request.page_token = page.next_page_token;
        if request.page_token.is_empty() {
            break;
        }
    }
    if !request.page_token.is_empty() {
        remark("note: there are more; --limit says how many to list");
    }
    session.list(&runs, FIELDS)?;
    runs.iter().for_each(|run| output::notices(&run.advisories));
    if let Some(run) = runs.iter().find(|run| !run.waiting_reason.is_empty()) {
        remark(format!(
            "note: run {} is waiting, because {}",
            session.shorten("name", &run.name),
            output::plain(&run.waiting_reason)
        ));
    }
    Ok(())
}

fn print_table(session: &Session, ended: &follow::Ended, name: &str) -> Result<()> {
    output::notices(&ended.run.advisories);
    match ended.tables.iter().find(|table| table.name == name) {
        Some(table) if session.json => say(format!("{:#}", output::tables_json([table])[name])),
        Some(table) => say(readable(table)),
        None => bail!(
            "the run has no table {name:?}, only {}",
            ended.tables.iter().map(|table| &*table.name).collect::<Vec<_>>().join(", ")
        ),
    }
}

async fn verify(session: &Session, name: String) -> Result<pb::VerifyRunResponse> {
    use pb::verify_run_with_progress_response::News;
    let mut client = RunServiceClient::new(session.wire());
    let stream = match client.verify_run_with_progress(pb::VerifyRunWithProgressRequest { name: name.clone() }).await {
        // An older server.
        Err(status) if status.code() == tonic::Code::Unimplemented => {
            return Ok(client.verify_run(pb::VerifyRunRequest { name }).await?.into_inner());
        }
        stream => stream?,
    };
    let messages =
        follow::answers(
            stream,
            |message| if let Some(News::Progress(so_far)) = message.news { Some(so_far) } else { None },
        );
    match messages.await?.pop().and_then(|last| last.news) {
        Some(News::Report(report)) => Ok(report),
        _ => bail!("the server ended the call with no report"),
    }
}

fn report_verified(session: &Session, report: &pb::VerifyRunResponse) -> Result<()> {
    let text = |value: &Option<pb::Value>| match value.clone().and_then(|value| value.kind) {
        Some(pb::value::Kind::Number(number)) => headroom_formats::format_number(number),
        Some(pb::value::Kind::Text(text) | pb::value::Kind::Decimal(text)) => text,
        None => String::new(),
    };
    if session.json {
        session.show(report, &[])?;
    } else if report.difference_count == 0 && report.tolerated_count > 0 {
        say(format!(
            "engine {} gives the same {} values, {} of them within the tolerances between engines",
            report.engine_version, report.cell_count, report.tolerated_count
        ))?;
    } else if report.difference_count == 0 {
        say(format!("engine {} gives the same {} values", report.engine_version, report.cell_count))?;
    } else {
        let rows = report.differences.iter().map(|one| {
            vec![one.table.clone(), one.key.clone(), one.column.clone(), text(&one.stored), text(&one.computed)]
        });
        say(aligned(
            &Vec::from_iter(
                std::iter::once(["table", "row", "column", "stored", "computed"].map(String::from).into()).chain(rows),
            ),
            1,
            |at| at > 2,
        ))?;
    }
    output::notices(&report.notices);
    if report.difference_count > 0 {
        bail!(
            "engine {} differs in {} of {} values",
            report.engine_version,
            report.difference_count,
            report.cell_count
        );
    }
    Ok(())
}
