//! `tariffs`, `explain`, `compare` and `report`: questions about finished runs.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::ArgMatches;

use headroom_bridge::options::{from_value, to_value};
use headroom_bridge::wire;
use headroom_pricing::Table;
use headroom_proto::v1 as pb;
use headroom_proto::v1::analysis_service_client::AnalysisServiceClient;
use headroom_proto::v1::create_run_request::Source;
use headroom_proto::v1::run_service_client::RunServiceClient;

use super::study::{check_out, deliver, write_workbook};
use crate::files::{Reading, warn_of_idle};
use crate::flags::Given;
use crate::output::{self, remark, say};
use crate::published::Published;
use crate::saving::{self, Staged, is_file_of};
use crate::session::{Connection, Session, Work};
use crate::{follow, layout};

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
    /// A bus's id, or in a run of site tariffs a site's name
    #[arg(value_name = "BUS|SITE")]
    subject: String,
    /// How many branches to list for each charge
    #[arg(long, value_name = "N", default_value_t = 20)]
    branches: u32,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub(crate) struct CompareArgs {
    /// The earlier run's number, or a file of published prices
    before: String,
    /// The later run's number, or a file of published prices
    after: String,
    /// Split each movement into its causes: demand, generation, network, costs and parameters
    #[arg(long)]
    why: bool,
    /// How many of the biggest movers to print. --out and --json give all
    #[arg(long, value_name = "N", default_value_t = 20)]
    movers: usize,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub(crate) struct ReportArgs {
    /// The run's number
    run: String,
    /// An .html or an .xlsx file
    #[arg(long, value_name = "FILE", default_value = "report.html")]
    out: PathBuf,
    /// Show what has changed since this run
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
        warn_of_idle(matches, reader.idle_options());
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

/// The charging year that a run's tariff tables are for, or nothing.
async fn tables_year(session: &Session, run: &pb::Run) -> Result<String> {
    let Some(name) = run.spec.as_ref().and_then(pb::RunSpec::tariff_tables) else { return Ok(String::new()) };
    let mut client = pb::tariff_table_service_client::TariffTableServiceClient::new(session.wire());
    Ok(client
        .get_tariff_table_set(pb::GetTariffTableSetRequest { name: name.into() })
        .await?
        .into_inner()
        .charging_year)
}

/// The tables of an explanation or a comparison.
struct Answer<'a> {
    title: String,
    /// Each with what to call it.
    runs: Vec<(&'a str, pb::Run)>,
    tables: Vec<Table>,
    notices: Vec<pb::Notice>,
}

impl<'a> Answer<'a> {
    fn new(
        title: String,
        runs: Vec<(&'a str, pb::Run)>,
        messages: impl Iterator<Item = (Option<pb::RowBlock>, Vec<pb::Notice>)>,
    ) -> Self {
        let (blocks, notices): (Vec<_>, Vec<_>) = messages.unzip();
        let blocks: Vec<_> = blocks.into_iter().flatten().collect();
        let tables =
            blocks.chunk_by(|a, b| a.table == b.table).filter_map(|blocks| wire::table_in(blocks.to_vec())).collect();
        Self { title, runs, tables, notices: notices.concat() }
    }

    /// Writes all its tables, or prints the first rows of those that `is_printed` passes.
    async fn give(
        self,
        session: &Session,
        out: Option<&Path>,
        most: usize,
        is_printed: impl Fn(&Table) -> bool,
    ) -> Result<()> {
        output::notices(&self.notices);
        if let Some(out) = out.filter(|out| is_file_of(out, "xlsx")) {
            let mut runs = Vec::new();
            for (role, run) in self.runs {
                runs.push((role, tables_year(session, &run).await?, run));
            }
            let bytes = headroom_server::answer_workbook(&self.title, &runs, &self.tables, &self.notices)?;
            return Staged::new(out, |out| out.write_all(&bytes))?.put_results();
        } else if let Some(out) = out {
            let files = self.tables.iter().map(|table| Staged::in_folder(out, &headroom_server::sheet(table)));
            return saving::put_results(out, files.collect::<Result<_>>()?, &[]);
        } else if session.json {
            return say(format!("{:#}", output::tables_json(&self.tables)));
        }
        let first_rows = |mut table: Table| {
            let more = table.rows.split_off(most.min(table.rows.len())).len();
            layout::readable(&table) + &if more > 0 { format!("\nand {more} more") } else { String::new() }
        };
        say(self.tables.into_iter().filter(is_printed).map(first_rows).collect::<Vec<_>>().join("\n\n"))
    }
}

pub(crate) async fn explain(args: ExplainArgs) -> Result<()> {
    let out = args.common.out.as_deref();
    out.map(check_out).transpose()?;
    let body = async |session: &Session| {
        let run = advise(session, [&args.run]).await?.remove(0);
        let ask = async |bus: &str, site: &str| {
            let (name, bus, site) = (run.name.clone(), bus.into(), site.into());
            let request =
                pb::ExplainChargeRequest { name, bus, site, branch_count: args.branches, send_progress: true };
            follow::answers(AnalysisServiceClient::new(session.wire()).explain_charge(request).await?, |message| {
                message.progress
            })
            .await
        };
        let has = |table: &str| run.tables.iter().any(|other| other.id == table);
        let mut answer = if has("site_tariffs") { Some(ask("", &args.subject).await) } else { None };
        let is_no_site = |answer: &mut Result<_, tonic::Status>| {
            answer.as_ref().is_err_and(|status| status.code() == tonic::Code::InvalidArgument)
        };
        let no_site = answer.take_if(|answer| has("charges") && is_no_site(answer));
        let (what, messages) = match answer {
            Some(answer) => ("bill of", answer?),
            None => {
                let mut answer = ask(&args.subject, "").await;
                if no_site.is_some() && is_no_site(&mut answer) {
                    bail!("the run has no site or bus {:?}", args.subject);
                } else if run.spec.iter().flat_map(|spec| &spec.mean).any(|mean| !mean.years.is_empty()) {
                    remark(
                        "note: these are the terms of the run's own charges. Its tariffs are from their mean with earlier years",
                    );
                }
                ("charges at", answer?)
            }
        };
        let messages = messages.into_iter().map(|message| (message.rows, message.notices));
        let answer = Answer::new(format!("The {what} {}", args.subject), vec![("", run.clone())], messages);
        answer
            .give(session, out, usize::MAX, |table| !["site_workings", "site_nodes"].contains(&table.name.as_str()))
            .await
    };
    args.common.connection.with(Work::Solves, body).await
}

/// Anything else is a file.
fn is_run(word: &str) -> bool {
    let number = word.rsplit_once("runs/").map_or(word, |(_, number)| number);
    number.parse::<i64>().is_ok()
}

pub(crate) async fn compare(args: CompareArgs, matches: &ArgMatches) -> Result<()> {
    let (out, sides) = (args.common.out.as_deref(), [("Before", &args.before), ("After", &args.after)]);
    out.map(check_out).transpose()?;
    let (runs, files): (Vec<_>, Vec<_>) = sides.into_iter().partition(|(_, word)| is_run(word));
    ensure!(!runs.is_empty(), "one of the two must be a run's number");
    ensure!(files.is_empty() || !args.why, "--why needs two runs, since published prices come with no inputs");
    let mut reader = args.reading.reader()?;
    let published =
        files.first().map(|(_, path)| Published::read(&mut reader, Path::new(path))).transpose()?.unwrap_or_default();
    let is_read = |out: &Path| files.iter().any(|(_, path)| saving::is_same_place(Path::new(path), out));
    ensure!(!out.is_some_and(is_read), "--out is the published prices themselves");
    warn_of_idle(
        matches,
        ["columns", "encoding", "decimal"].into_iter().filter(|_| files.is_empty()).chain(reader.idle_options()),
    );
    let notes: Vec<_> = reader
        .take_notes()
        .into_iter()
        .map(|message| pb::Notice { code: "table_note".into(), warning: true, message })
        .collect();
    let body = async |session: &Session| {
        let found = advise(session, runs.iter().map(|&(_, run)| run)).await?;
        let [name, other] =
            sides.map(|(_, word)| if is_run(word) { session.name("runs", word) } else { String::new() });
        let request = pb::CompareRunsRequest {
            name,
            other,
            send_progress: true,
            why: args.why,
            published: published.prices.clone(),
        };
        let asked = async {
            follow::answers(AnalysisServiceClient::new(session.wire()).compare_runs(request).await?, |message| {
                message.progress
            })
            .await
        };
        let messages =
            asked.await.inspect_err(|_| output::notices(&notes)).map_err(|status| published.locate(status))?;
        let [before, after] = sides.map(|(_, word)| match is_run(word) {
            true => format!("run {}", session.shorten("name", &session.name("runs", word))),
            false => Path::new(word).file_name().unwrap_or_default().to_string_lossy().into(),
        });
        let messages = [(None, notes.clone())]
            .into_iter()
            .chain(messages.into_iter().map(|message| (message.rows, message.notices)));
        let mut answer = Answer::new(
            format!("Changes from {before} to {after}"),
            runs.iter().map(|&(role, _)| role).zip(found).collect(),
            messages,
        );
        let has = |name: &str| answer.tables.iter().any(|table| table.name == name);
        ensure!(!args.why || has("causes"), "the server is older than --why");
        // A person is shown the groups of inputs in their place.
        let inputs = if has("input_groups") { "input_groups" } else { "inputs" };
        if out.is_none() {
            answer.tables.sort_by_key(|table| table.name != inputs);
        }
        let is_printed = |table: &Table| match table.name.as_str() {
            "comparison" => true,
            name => [inputs, "causes", "agreement", "unmatched"].contains(&name) && !table.rows.is_empty(),
        };
        answer.give(session, out, args.movers, is_printed).await
    };
    args.common.connection.with(if args.why { Work::Solves } else { Work::Reads }, body).await
}

pub(crate) async fn report(args: ReportArgs) -> Result<()> {
    let body = async |session: &Session| {
        advise(session, args.baseline.iter().chain([&args.run])).await?;
        let (name, out) = (session.name("runs", &args.run), &args.out);
        let baseline = args.baseline.as_ref().map(|run| session.name("runs", run)).unwrap_or_default();
        if is_file_of(out, "xlsx") {
            write_workbook(session, name, baseline, out).await?;
        } else if is_file_of(out, "html") || is_file_of(out, "htm") {
            let stream = AnalysisServiceClient::new(session.wire())
                .render_report(pb::RenderReportRequest { name, baseline, send_progress: true })
                .await?;
            let parts = follow::answers(stream, |message| message.progress).await?;
            Staged::new(out, |out| parts.iter().try_for_each(|part| out.write_all(&part.content)))?.put_results()?;
        } else {
            bail!("--out must be a file that ends in .html or .xlsx");
        }
        remark(format!("wrote {}", args.out.display()));
        Ok(())
    };
    args.connection.with(Work::Solves, body).await
}
