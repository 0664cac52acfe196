//! Network files on their own, with no database.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::ArgMatches;
use headroom_formats::{Sheet, network_sheets, write_matpower, write_xlsx};
use headroom_grid::Network;

use headroom_pricing::{Model, Study};
use serde_json::json;

use crate::files::{Overlays, Reading, warn_of_idle};
use crate::output::{plain, remark, say, write_file, write_sheets};

const STARTER: [(&str, &str); 4] = [
    ("buses.csv", include_str!("../../examples/starter/buses.csv")),
    ("branches.csv", include_str!("../../examples/starter/branches.csv")),
    ("loads.csv", include_str!("../../examples/starter/loads.csv")),
    ("generators.csv", include_str!("../../examples/starter/generators.csv")),
];

#[derive(clap::Args)]
pub(crate) struct CheckArgs {
    /// A folder of CSV files, a workbook, a MATPOWER case or a PSS/E RAW file
    network: PathBuf,
    #[command(flatten)]
    overlays: Overlays,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub(crate) struct ConvertArgs {
    #[command(flatten)]
    input: CheckArgs,
    /// A folder, an .xlsx file or an .m file
    #[arg(long, value_name = "PATH", help_heading = None)]
    out: PathBuf,
}

#[derive(clap::Args)]
pub(crate) struct InitArgs {
    /// The folder to make
    #[arg(default_value = "starter")]
    folder: PathBuf,
}

pub(crate) fn check(args: &CheckArgs, matches: &ArgMatches) -> Result<()> {
    let mut reader = args.reading.reader();
    let (network, doubts) = reader.examine(&args.network, args.overlays.files());
    let mut warnings: Vec<_> = reader.take_notes().into_iter().chain(doubts.iter().map(ToString::to_string)).collect();
    let mut errors = Vec::new();
    match network.map(Model::new) {
        Err(error) => errors.extend(error.0.iter().map(ToString::to_string)),
        Ok(Err(problems)) => errors.extend(problems.iter().map(ToString::to_string)),
        Ok(Ok(model)) => {
            let network = model.network();
            say(format!(
                "{} buses, {} branches, {} loads, {} generators",
                network.buses.len(),
                network.branches.len(),
                network.loads.len(),
                network.generators.len()
            ))?;
            let flow = |offpeak: bool| {
                let study = Study::new("flow", json!({ "offpeak": offpeak }), json!({}))?;
                let solved = study.run(&model).map_err(|error| study.diagnose(&model, error))?;
                // A power flow is only how it checks, so what that leaves unused is no fault of the files.
                Ok::<_, headroom_pricing::Error>(
                    solved.notices.into_iter().filter(|notice| notice.warning && notice.code != "unused_columns"),
                )
            };
            match flow(false) {
                Ok(notices) => warnings.extend(notices.map(|notice| notice.message)),
                Err(error) => {
                    warnings.extend(network.notes.clone());
                    errors.push(error.to_string());
                }
            }
            // The off-peak scenario rests on defaults that a run can change, so it can only be a doubt.
            match Study::new("edcm", json!({}), json!({}))?.plan(&model).and_then(|_| flow(true)) {
                Ok(notices) => {
                    warnings.extend(notices.filter(|notice| notice.code == "far_voltages").map(|notice| notice.message))
                }
                Err(error) => warnings.push(error.to_string()),
            }
        }
    }
    if args.network.is_dir() {
        errors.extend(
            reader.profiles_beside(&args.network).err().iter().flat_map(|error| &error.0).map(ToString::to_string),
        );
    }
    if errors.is_empty() {
        warn_of_idle(matches, reader.idle_options());
    }
    errors.iter().try_for_each(|error| say(format!("error: {}", plain(error))))?;
    warnings.iter().try_for_each(|warning| say(format!("warning: {}", plain(warning))))?;
    let count = format!("errors: {}, warnings: {}", errors.len(), warnings.len());
    if errors.is_empty() { say(count) } else { bail!(count) }
}

pub(crate) fn convert(ConvertArgs { input, out }: &ConvertArgs, matches: &ArgMatches) -> Result<()> {
    if out.canonicalize().is_ok_and(|out| input.network.canonicalize().is_ok_and(|source| source == out)) {
        bail!("--out is the network itself, which would lose any column that is not known");
    }
    let mut reader = input.reading.reader();
    let network = reader.network(&input.network, input.overlays.files())?;
    warn_of_idle(matches, reader.idle_options());
    network.notes.iter().for_each(|note| remark(format!("warning: {note}")));
    if input.network.read_dir().is_ok_and(|entries| entries.count() > STARTER.len()) {
        remark("note: only the network's four tables are converted, not profiles or other files beside them");
    }
    write_network(&network, Vec::new(), out)
}

pub(crate) fn init(InitArgs { folder }: &InitArgs) -> Result<()> {
    if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        bail!("{} is not empty", folder.display());
    }
    write_sheets(folder, [])?;
    STARTER.iter().try_for_each(|(name, text)| write_file(&folder.join(name), |out| out.write_all(text.as_bytes())))?;
    say(format!("wrote a network of 6 buses. Try: headroom price {}", folder.display()))
}

/// Where a table goes that the file at a path has no place for. It says so.
pub(crate) fn file_beside(path: &Path, table: &str) -> PathBuf {
    let file = path.with_file_name(format!("{}_{table}.csv", path.file_stem().unwrap_or_default().to_string_lossy()));
    remark(format!("note: its {table} are in {}, for --{table}", file.display()));
    file
}

/// Writes a workbook, a MATPOWER case or a folder, by the path's ending, with the tables that lie beside the network.
pub(crate) fn write_network(network: &Network, beside: Vec<Sheet>, path: &Path) -> Result<()> {
    let all = |beside| network_sheets(network).into_iter().chain(beside).collect::<Vec<_>>();
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("xlsx") => write_file(path, |out| out.write_all(&write_xlsx(&all(beside))?)),
        Some("m") => {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let (written, assets) = (write_matpower(network, &stem), path.with_file_name(format!("{stem}_assets.csv")));
            write_file(path, |out| out.write_all(written.case.as_bytes()))?;
            write_file(&assets, |out| written.assets.write_csv(out))?;
            remark(format!("note: costs and other branch columns are in {}, for --assets", assets.display()));
            remark(format!("warning: a MATPOWER case has no place for {}", written.lost.join("; ")));
            if beside.iter().any(|sheet| ["transactions", "contingencies"].contains(&sheet.name.as_str())) {
                remark(
                    "warning: transactions and contingencies keep the network's own ids, where the case has numbers",
                );
            }
            beside.iter().try_for_each(|sheet| write_file(&file_beside(path, &sheet.name), |out| sheet.write_csv(out)))
        }
        Some("csv" | "xls" | "ods" | "raw") => {
            bail!("a network can be written as a folder, an .xlsx file or an .m file")
        }
        _ => write_sheets(path, all(beside)),
    }
}
