//! `tariffs`, `explain`, `compare` and `report`: questions about finished runs.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::ArgMatches;

use headroom_bridge::options::{from_value, to_value};
use headroom_bridge::wire;
use headroom_pricing::Table;
use headroom_proto::v1 as pb;
use headroom_proto::v1::analysis_service_client::AnalysisServiceClient;
use headroom_proto::v1::create_run_request::Source;
use headroom_proto::v1::run_service_client::RunServiceClient;

use super::study::{check_out, deliver, write_workbook};
use crate::files::Reading;
use crate::flags::Given;
use crate::output::{self, remark, say};
use crate::saving::{self, Staged, is_file_of};
use crate::session::{Connection, Session, Work};
use crate::{export, follow, layout};

#[derive(clap::Args)]
struct Common {
    /// Write the tables to this folder as CSV, or to this .xlsx file, in place of printing them
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
pub(crate) struct TariffArgs {
    /// The run's number. Several, oldest first, give a rolling mean of their charges
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<String>,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub(crate) struct ExplainArgs {
    /// The run's number
    run: String,
    /// The bus's id
    bus: String,
    /// How many branches to list for each charge
    #[arg(long, value_name = "N", default_value_t = 20)]
    branches: u32,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub(crate) struct CompareArgs {
    /// The earlier run's number
    before: String,
    /// The later run's number
    after: String,
    /// How many of the biggest movers to print. --out and --json give all
    #[arg(long, value_name = "N", default_value_t = 20)]
    movers: usize,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub(crate) struct ReportArgs {
    /// The run's number
    run: String,
    /// An .html or an .xlsx file
    #[arg(long, value_name = "FILE", default_value = "report.html")]
    out: PathBuf,
    /// Show what has changed since this run, in an HTML report
    #[arg(long, value_name = "RUN")]
    baseline: Option<String>,
    #[command(flatten)]
    connection: Connection,
}

pub(crate) async fn tariffs(args: TariffArgs, matches: &ArgMatches) -> Result<()> {
    let out = args.common.out.as_deref();
    out.map(check_out).transpose()?;
    let body = async |session: &Session| {
        let source_runs: Vec<_> = args.runs.iter().map(|run| session.name("runs", run)).collect();
        let name = source_runs.last().cloned().unwrap_or_default();
        let last = RunServiceClient::new(session.wire())
            .get_run(pb::GetRunRequest { name })
            .await?
            .into_inner()
            .spec
            .unwrap_or_default();
        let mut reader = args.reading.reader()?;
        let mut given = Given {
            matches,
            reader: &mut reader,
            origins: Vec::new(),
            stored: serde_json::json!({}),
            notes: Vec::new(),
        };
        let mut parameters = to_value(&last.parameters.unwrap_or_default(), "spec.parameters")?;
        given.parameters(&mut parameters)?;
        let spec = pb::RunSpec {
            parameters: Some(from_value(&parameters)?),
            question: given.question("tariffs", true, None)?,
            source_runs,
            table_notes: given.notes,
            ..Default::default()
        };
        crate::files::warn_of_idle(matches, reader.idle_options());
        let interrupted = follow::interruption()?;
        let run = follow::create(session, Source::Spec(spec)).await?;
        deliver(session, follow::own(session, &run.name, true, &interrupted).await?, out).await
    };
    args.common.connection.with(Work::Solves, body).await
}

/// Says what is now known against the runs that an answer is about.
async fn advise<'a>(session: &Session, runs: impl IntoIterator<Item = &'a String>) -> Result<Vec<pb::Run>> {
    let mut found = Vec::new();
    for run in runs {
        let request = pb::GetRunRequest { name: session.name("runs", run) };
        let run = RunServiceClient::new(session.wire()).get_run(request).await?.into_inner();
        output::notices(&run.advisories);
        found.push(run);
    }
    Ok(found)
}

/// Writes tables, or prints the first rows of each.
fn give(session: &Session, blocks: Vec<Option<pb::RowBlock>>, out: Option<&Path>, most: usize) -> Result<()> {
    let blocks: Vec<_> = blocks.into_iter().flatten().collect();
    let tables: Vec<_> =
        blocks.chunk_by(|a, b| a.table == b.table).filter_map(|blocks| wire::table_in(blocks.to_vec())).collect();
    if let Some(out) = out {
        check_out(out)?;
        let sheets: Vec<_> = tables.iter().map(headroom_server::sheet).collect();
        if is_file_of(out, "xlsx") {
            return export::workbook(out, &sheets)?.put_results();
        }
        return saving::put_results(
            out,
            sheets.iter().map(|sheet| Staged::in_folder(out, sheet)).collect::<Result<_>>()?,
            &[],
        );
    } else if session.json {
        return say(format!("{:#}", output::tables_json(&tables)));
    }
    let first_rows = |mut table: Table| {
        let more = table.rows.split_off(most.min(table.rows.len())).len();
        layout::readable(&table) + &if more > 0 { format!("\nand {more} more") } else { String::new() }
    };
    say(tables.into_iter().map(first_rows).collect::<Vec<_>>().join("\n\n"))
}

pub(crate) async fn explain(args: ExplainArgs) -> Result<()> {
    let body = async |session: &Session| {
        let mut specs = advise(session, [&args.run]).await?.into_iter().filter_map(|run| run.spec);
        if specs.any(|spec| spec.mean.is_some_and(|mean| !mean.years.is_empty())) {
            remark(
                "note: these are the terms of the run's own charges. Its tariffs are from their mean with earlier years",
            );
        }
        let request = pb::ExplainChargeRequest {
            name: session.name("runs", &args.run),
            bus: args.bus.clone(),
            branch_count: args.branches,
            send_progress: true,
        };
        let stream = AnalysisServiceClient::new(session.wire()).explain_charge(request).await?;
        let blocks = follow::answers(stream, |message| message.progress).await?.into_iter().map(|message| message.rows);
        give(session, blocks.collect(), args.common.out.as_deref(), usize::MAX)
    };
    args.common.connection.with(Work::Solves, body).await
}

pub(crate) async fn compare(args: CompareArgs) -> Result<()> {
    let body = async |session: &Session| {
        advise(session, [&args.before, &args.after]).await?;
        let request = pb::CompareRunsRequest {
            name: session.name("runs", &args.before),
            other: session.name("runs", &args.after),
            send_progress: true,
        };
        let stream = AnalysisServiceClient::new(session.wire()).compare_runs(request).await?;
        let messages = follow::answers(stream, |message| message.progress).await?;
        messages.iter().for_each(|message| output::notices(&message.notices));
        give(
            session,
            messages.into_iter().map(|message| message.rows).collect(),
            args.common.out.as_deref(),
            args.movers,
        )
    };
    args.common.connection.with(Work::Reads, body).await
}

pub(crate) async fn report(args: ReportArgs) -> Result<()> {
    let body = async |session: &Session| {
        advise(session, args.baseline.iter().chain([&args.run])).await?;
        let (name, out) = (session.name("runs", &args.run), &args.out);
        if is_file_of(out, "xlsx") && args.baseline.is_none() {
            write_workbook(session, name, out).await?;
        } else if is_file_of(out, "html") || is_file_of(out, "htm") {
            let baseline = args.baseline.as_ref().map(|run| session.name("runs", run)).unwrap_or_default();
            let stream = AnalysisServiceClient::new(session.wire())
                .render_report(pb::RenderReportRequest { name, baseline, send_progress: true })
                .await?;
            let parts = follow::answers(stream, |message| message.progress).await?;
            Staged::new(out, |out| parts.iter().try_for_each(|part| out.write_all(&part.content)))?.put_results()?;
        } else {
            bail!("--out must be a file that ends in .html, or with no --baseline in .xlsx");
        }
        remark(format!("wrote {}", args.out.display()));
        Ok(())
    };
    args.connection.with(Work::Solves, body).await
}
