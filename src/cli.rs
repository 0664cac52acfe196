//! The commands, and how their failures are shown.

use std::process::ExitCode;

use anyhow::Result;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use tonic::Status;
use tonic_types::StatusExt;

use crate::commands::{
    access, analysis, datasets, gb_tariffs, methods, models, runs, scenarios, schedules, serve, study,
};
use crate::flags::{self, Scope};
use crate::output::{plain, say};
use crate::spec::Task;
use crate::{config, follow, mean, tariff_tables};

/// Long-run incremental cost charges for electricity networks.
#[derive(Parser)]
#[command(name = "headroom", version, max_term_width = 120)]
#[command(after_help = "Try: headroom price examples/south-wales")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Take defaults for any flag from this TOML file, such as `growth = "1%"`
    #[arg(long, global = true, value_name = "FILE", env = config::VARIABLE, help_heading = "Settings")]
    config: Option<std::path::PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Work out the charges at every bus
    Price(study::Args),
    /// Solve a power flow
    Flow(study::Args),
    /// Take out each branch in turn, and find each branch's worst flow
    Contingency(study::Args),
    /// List the charging methods
    Methods,
    /// Make tariffs from the charges of finished runs, with no power flow
    Tariffs(analysis::TariffArgs),
    /// Make each GB site's eight charges and its bill, from an operator's tables
    GbTariffs(gb_tariffs::Args),
    /// Take a bus's charge or a site's bill apart, down to the branches behind it
    Explain(analysis::ExplainArgs),
    /// Set a run beside another, or beside published prices
    Compare(analysis::CompareArgs),
    /// Work out charges against growth, the discount rate or the level of load
    Sweep(study::Args),
    /// Rank the buses for a new load or generator, with the MW that each can take
    Site(study::Args),
    /// Write a run as one HTML page, or as an xlsx workbook
    Report(analysis::ReportArgs),
    /// List every problem in a network's files
    Check(models::CheckArgs),
    /// Write a network as a folder, a workbook or a MATPOWER case
    Convert(models::ConvertArgs),
    /// Write a small network to start from
    Init(models::InitArgs),
    /// Stored networks
    Network(datasets::NetworkArgs),
    /// Stored load and generation profiles
    Profile(datasets::ProfileArgs),
    /// Stored tables that site tariffs are made from
    TariffTables(datasets::TariffTableArgs),
    /// Named what-ifs that a team shares
    Scenario(scenarios::Args),
    /// Stored runs
    Run(runs::Args),
    /// Runs that start by the clock
    Schedule(schedules::Args),
    /// Workspaces, their members and their audit logs
    Workspace(access::WorkspaceArgs),
    /// API tokens
    Token(access::TokenArgs),
    /// Serve the gRPC API
    Serve(serve::ServeArgs),
    /// Compute shards for servers
    Worker(serve::WorkerArgs),
    /// Make a database's schema, or bring it up to date, so that servers need no right to
    Migrate(serve::Database),
    /// Print a script that completes these commands in a shell
    Completions {
        /// Which shell
        shell: clap_complete::Shell,
    },
}

/// The commands, with the flags that come from the API's own messages.
fn command() -> clap::Command {
    let with_tariffs =
        |command| mean::add_flags(flags::add_question(command, "tariffs", "Tariffs")).arg(tariff_tables::flag());
    Cli::command()
        .mut_subcommand("price", |price| with_tariffs(flags::add(price, Scope::Pricing)))
        .mut_subcommand("tariffs", |tariffs| flags::add_classes(flags::add_question(tariffs, "tariffs", "Tariffs")))
        .mut_subcommand("sweep", |sweep| flags::add(flags::add_question(sweep, "sweep", "Sweep"), Scope::Pricing))
        .mut_subcommand("site", |site| flags::add(flags::add_question(site, "site", "Site"), Scope::Pricing))
        .mut_subcommand("flow", |flow| flags::add(flow, Scope::Only("flow")))
        .mut_subcommand("contingency", |contingency| flags::add(contingency, Scope::Only("contingency")))
        .mut_subcommand("scenario", |scenario| {
            ["create", "update"].iter().fold(scenario, |scenario, name| {
                scenario.mut_subcommand(name, |edit| with_tariffs(flags::add(edit, Scope::Any)))
            })
        })
}

pub(crate) fn run() -> Result<()> {
    let matches = config::apply(command())?.get_matches();
    let cli = Cli::from_arg_matches(&matches)?;
    let leaf = std::iter::successors(Some(&matches), |outer| Some(outer.subcommand()?.1)).last().unwrap_or(&matches);
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
    let result = runtime.block_on(dispatch(cli.command, leaf));
    // Whatever must be stored has been, so nothing is waited for.
    runtime.shutdown_background();
    result
}

async fn dispatch(chosen: Command, matches: &ArgMatches) -> Result<()> {
    match chosen {
        Command::Price(args) => study::run(args, matches, Task::Price).await,
        Command::Flow(args) => study::run(args, matches, Task::Study("flow")).await,
        Command::Contingency(args) => study::run(args, matches, Task::Study("contingency")).await,
        Command::Sweep(args) => study::run(args, matches, Task::Ask("sweep")).await,
        Command::Site(args) => study::run(args, matches, Task::Ask("site")).await,
        Command::Tariffs(args) => analysis::tariffs(args, matches).await,
        Command::GbTariffs(args) => gb_tariffs::run(args, matches).await,
        Command::Explain(args) => analysis::explain(args).await,
        Command::Compare(args) => analysis::compare(args, matches).await,
        Command::Report(args) => analysis::report(args).await,
        Command::Check(args) => models::check(&args, matches),
        Command::Convert(args) => models::convert(&args, matches),
        Command::Init(args) => models::init(&args),
        Command::Methods => methods::run(),
        Command::Network(args) => datasets::network(args, matches).await,
        Command::Profile(args) => datasets::profile(args, matches).await,
        Command::TariffTables(args) => datasets::tariff_tables(args, matches).await,
        Command::Scenario(args) => scenarios::run(args, matches).await,
        Command::Run(args) => runs::run(args).await,
        Command::Schedule(args) => schedules::run(args).await,
        Command::Workspace(args) => access::workspace(args).await,
        Command::Token(args) => access::token(args).await,
        Command::Serve(args) => serve::serve(args).await,
        Command::Worker(args) => serve::worker(args).await,
        Command::Migrate(database) => serve::migrate(database).await,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(), "headroom", &mut script);
            say(String::from_utf8(script)?.trim_end())
        }
    }
}

/// Prints an error, and gives the exit code for it.
pub(crate) fn report(error: &anyhow::Error) -> ExitCode {
    // A reader such as `head` has all that it wants.
    if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let message = error.downcast_ref::<Status>().map_or_else(|| format!("{error:#}"), describe);
    for line in message.lines() {
        crate::output::remark(format!("error: {}", plain(line)));
    }
    ExitCode::from(if error.is::<follow::Interrupted>() { 130 } else { 1 })
}

/// A refusal in the command line's own terms: flags, rather than the request's fields.
fn describe(status: &Status) -> String {
    if status.code() == tonic::Code::Unimplemented && status.message().is_empty() {
        return "the server does not have this call: it is older than this command, or is not a Headroom front".into();
    }
    let violations = status.get_details_bad_request().map(|details| details.field_violations).unwrap_or_default();
    let lines: Vec<_> =
        violations.iter().map(|fault| format!("{}: {}", flags::for_field(&fault.field), fault.description)).collect();
    if lines.is_empty() { headroom_worker::transport::describe(status) } else { lines.join("\n") }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_commands_are_consistent() {
        super::command().debug_assert();
    }
}
