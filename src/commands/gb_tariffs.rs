//! `gb-tariffs`: each site's tariffs, from tables and perhaps from finished runs.

use std::path::PathBuf;

use anyhow::Result;
use clap::ArgMatches;
use headroom_bridge::build_model;
use headroom_bridge::tariff_tables::check_source;
use headroom_pricing::Model;
use headroom_proto::v1 as pb;
use headroom_proto::v1::create_run_request::Source;
use headroom_proto::v1::run_service_client::RunServiceClient;

use super::datasets::{download_network, download_profiles};
use super::study::{check_out, deliver};
use crate::files::{Reading, warn_of_idle};
use crate::follow;
use crate::output::warn;
use crate::session::{Connection, Session, Work};
use crate::tariff_tables::Given;

/// The most runs that a mean may take.
const MAX_RUNS: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A folder or a workbook with operator, levels, sites and perhaps nodes, or a stored set's ID or ID@REVISION
    tables: PathBuf,
    /// Runs of edcm to take the nodal charges from, in place of the table of nodes. Several, oldest first, give a rolling mean
    #[arg(value_name = "RUN", num_args = 0..=MAX_RUNS)]
    runs: Vec<String>,
    /// Write each table of results to this folder as CSV, or the schedule of charges to this .xlsx file
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// The id to store the tables under [default: their name]
    #[arg(long, value_name = "ID")]
    store_as: Option<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    connection: Connection,
}

/// The spec of the last of some runs, once it is clear that each can give its charges.
async fn last_spec(session: &Session, names: &[String]) -> Result<Option<pb::RunSpec>> {
    let mut last = None;
    for (place, name) in names.iter().enumerate() {
        anyhow::ensure!(!names[..place].contains(name), "run {} is given twice", session.shorten("name", name));
        let run =
            RunServiceClient::new(session.wire()).get_run(pb::GetRunRequest { name: name.clone() }).await?.into_inner();
        check_source(&run)?;
        last = run.spec;
    }
    Ok(last)
}

async fn model(session: &Session, spec: &pb::RunSpec) -> Result<Model> {
    let profiles =
        if spec.profiles.is_empty() { None } else { Some(download_profiles(session, spec.profiles.clone()).await?) };
    Ok(build_model(download_network(session, &spec.network).await?, &spec.changes, profiles)?)
}

pub(crate) async fn run(args: Args, matches: &ArgMatches) -> Result<()> {
    let out = args.out.as_deref();
    out.map(check_out).transpose()?;
    let body = async |session: &Session| {
        let mut reader = args.reading.reader()?;
        let given = Given::new(session, &mut reader, &args.tables, args.store_as.as_deref())?;
        let flags = ["store_as", "columns", "encoding", "decimal"].into_iter().filter(|_| given.files().is_none());
        warn_of_idle(matches, flags.chain(reader.idle_options()));
        let mut spec = pb::RunSpec {
            source_runs: args.runs.iter().map(|run| session.name("runs", run)).collect(),
            ..Default::default()
        };
        spec.set_tariff_tables(String::new());
        let ran = async {
            match last_spec(session, &spec.source_runs).await?.filter(|_| given.files().is_some()) {
                Some(last) => {
                    let tried =
                        pb::RunSpec { question: spec.question.clone(), source_runs: spec.source_runs.clone(), ..last };
                    given.check(&tried, Some(&model(session, &tried).await?))?
                }
                None => given.check(&spec, None)?,
            }
            spec.set_tariff_tables(given.store(session).await?);
            let interrupted = follow::interruption()?;
            let run = follow::create(session, Source::Spec(spec)).await.map_err(|status| given.locate(status))?;
            follow::own(session, &run.name, true, &interrupted).await
        };
        // What the reader left out may be the cause.
        let ended = ran.await.inspect_err(|_| warn(given.files().into_iter().flat_map(|files| &files.tables.notes)))?;
        deliver(session, ended, out).await
    };
    args.connection.with(Work::Solves, body).await
}
