//! Network files on their own, with no database.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::ArgMatches;
use headroom_bridge::build_model;
use headroom_formats::Reader;

use crate::bundle::Bundle;
use crate::files::{Overlays, Reading, warn_of_idle};
use crate::output::{plain, remark, say, warn};
use crate::saving::{Staged, is_file_of, is_same_place};
use crate::{export, layout, review};

const STARTER: [(&str, &str); 4] = [
    ("buses.csv", include_str!("../../examples/starter/buses.csv")),
    ("branches.csv", include_str!("../../examples/starter/branches.csv")),
    ("loads.csv", include_str!("../../examples/starter/loads.csv")),
    ("generators.csv", include_str!("../../examples/starter/generators.csv")),
];

#[derive(clap::Args)]
pub(crate) struct CheckArgs {
    /// A folder of CSV files, a workbook, a MATPOWER or PSS/E file, a CIM model, or a development statement's folder
    network: PathBuf,
    /// Write what was guessed about a development statement to this CSV file, which --corrections takes back
    #[arg(long, value_name = "FILE")]
    guesses: Option<PathBuf>,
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
    /// The folder or the .xlsx workbook to make
    #[arg(default_value = "starter")]
    folder: PathBuf,
}

/// What `check` has to say, by how much it matters.
#[derive(Default)]
struct Findings {
    errors: Vec<String>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

/// A table that is there may have been worked in, so it goes to a backup.
fn write_guesses(args: &CheckArgs, reader: &Reader) -> Result<()> {
    let Some((path, guesses)) = args.guesses.as_ref().zip(reader.guesses()) else { return Ok(()) };
    ensure!(!is_file_of(path, "xlsx"), "--guesses writes a CSV file, and not a workbook");
    Staged::new(path, |out| guesses.write_csv(out))?.put_with_backup()?;
    remark(format!("wrote {} guesses, corrections and warnings to {}", guesses.rows.len(), path.display()));
    Ok(())
}

fn idle_options(reader: &Reader) -> impl Iterator<Item = &'static str> {
    reader.idle_options().into_iter().chain(reader.guesses().is_none().then_some("guesses"))
}

fn examine(args: &CheckArgs, reader: &mut Reader) -> Result<Findings> {
    let Bundle { mut model, profiles, faults, .. } = match Bundle::read(reader, &args.network, args.overlays.files()) {
        Ok(bundle) => bundle,
        Err(error) => {
            let errors = error.downcast::<headroom_formats::Error>()?.0.iter().map(ToString::to_string).collect();
            return Ok(Findings { errors, warnings: reader.take_notes(), ..Findings::default() });
        }
    };
    let counts = [model.buses.len(), model.branches.len(), model.loads.len(), model.generators.len()];
    say(format!("{} buses, {} branches, {} loads, {} generators", counts[0], counts[1], counts[2], counts[3]))?;
    model.notes.truncate(model.notes.len() - faults.len());
    let model = build_model(model, &[], None)?;
    let (warnings, error) = review::at_peak(&model);
    let beside = faults.iter().flat_map(|fault| fault.lines().map(String::from));
    Ok(Findings {
        errors: error.iter().map(ToString::to_string).chain(beside).collect(),
        warnings: [warnings, review::of_pricing(&model)].concat(),
        // Only the runs that take the profiles repeat these.
        notes: profiles.map(|profiles| profiles.notes).unwrap_or_default(),
    })
}

pub(crate) fn check(args: &CheckArgs, matches: &ArgMatches) -> Result<()> {
    let mut reader = args.reading.reader()?;
    let Findings { errors, warnings, notes } = examine(args, &mut reader)?;
    write_guesses(args, &reader)?;
    if errors.is_empty() {
        warn_of_idle(matches, idle_options(&reader));
    }
    for (level, findings) in [("error", &errors), ("warning", &warnings), ("note", &notes)] {
        let line =
            |finding: &String| layout::paragraph(&format!("{level}: {}", plain(finding)), layout::output_width(), 2);
        findings.iter().map(line).try_for_each(say)?;
    }
    let count = format!("errors: {}, warnings: {}", errors.len(), warnings.len());
    if errors.is_empty() { say(count) } else { bail!(count) }
}

pub(crate) fn convert(ConvertArgs { input, out }: &ConvertArgs, matches: &ArgMatches) -> Result<()> {
    if is_same_place(out, &input.network) {
        bail!("--out is the network itself, which would lose any column that is not known");
    }
    let mut reader = input.reading.reader()?;
    let bundle = Bundle::read(&mut reader, &input.network, input.overlays.files())?;
    warn_of_idle(matches, idle_options(&reader));
    warn(bundle.notes());
    export::network(bundle, out)?;
    write_guesses(input, &reader)
}

pub(crate) fn init(InitArgs { folder: path }: &InitArgs) -> Result<()> {
    let write = |folder: &std::path::Path| {
        STARTER
            .iter()
            .try_for_each(|(name, text)| Staged::new(&folder.join(name), |out| out.write_all(text.as_bytes()))?.put())
    };
    if is_file_of(path, "xlsx") {
        let scratch = tempfile::tempdir()?;
        write(scratch.path())?;
        export::network(Bundle::read(&mut Reader::default(), scratch.path(), Default::default())?, path)?;
    } else if path.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        bail!("{} is not empty", path.display());
    } else {
        write(path)?;
    }
    say(format!("wrote a network of 6 buses. Try: headroom price {}", path.display()))
}
