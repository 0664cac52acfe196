//! Flags that say how to read users' files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use headroom_formats::{DateOrder, Decimal, Ids, ModelOptions, RatingSet, ReadOptions, Reader, Side};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum End {
    From,
    To,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rate {
    A,
    B,
    C,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Naming {
    Name,
    Mrid,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct Reading {
    /// A table of `table,sheet,heading,column,unit`, which maps your own sheets, headings and units to Headroom's
    #[arg(long, value_name = "FILE")]
    columns: Option<PathBuf>,
    /// The character set of files that are not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The decimal mark [default: what the numbers show]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
    /// The side of a transformer that ohms and amps refer to
    #[arg(long, value_name = "END")]
    transformer_side: Option<End>,
    /// The zone of profiles' times that have no offset, such as Europe/London [default: UTC]
    #[arg(long, value_name = "ZONE")]
    time_zone: Option<String>,
    /// How to read 01/02/2024 [default: what the dates show]
    #[arg(long, value_name = "ORDER")]
    date_order: Option<Order>,
    /// The column that holds a long profile file's values [default: `value`, `p_mw`, or the only one in MW]
    #[arg(long, value_name = "HEADING")]
    value_column: Option<String>,
    /// Which of a case file's RATE A, B and C is a branch's rating [default: a]
    #[arg(long, value_name = "RATE", ignore_case = true)]
    rating_set: Option<Rate>,
    /// Which of them is its rating off-peak [default: the same]
    #[arg(long, value_name = "RATE", ignore_case = true)]
    offpeak_rating_set: Option<Rate>,
    /// Take out the three legs of a RAW file's three-winding transformer together
    #[arg(long)]
    group_outages: bool,
    /// What names the parts of a CIM model [default: name]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    ids: Option<Naming>,
    /// A bus or a machine of a CIM model to make a slack. Repeat it for more [default: what the model shows]
    #[arg(long, value_name = "ID")]
    slack: Vec<String>,
    /// A table of loads to lay over a CIM model
    #[arg(long, value_name = "FILE")]
    loads: Option<PathBuf>,
    /// A table of generators to lay over a CIM model
    #[arg(long, value_name = "FILE")]
    generators: Option<PathBuf>,
    /// The licence area to take from a development statement that has several
    #[arg(long, value_name = "NAME")]
    area: Option<String>,
    /// A file that describes a development statement's tables [default: the built-in layout that fits]
    #[arg(long, value_name = "FILE")]
    layout: Option<PathBuf>,
    /// A table of `kind,name,value` that corrects a development statement, and what was guessed about it
    #[arg(long, value_name = "FILE")]
    corrections: Option<PathBuf>,
}

/// A reader that says whatever notes it still has when it is dropped, so that an error cannot hide them.
pub(crate) struct Aloud(Reader);

impl std::ops::Deref for Aloud {
    type Target = Reader;

    fn deref(&self) -> &Reader {
        &self.0
    }
}

impl std::ops::DerefMut for Aloud {
    fn deref_mut(&mut self) -> &mut Reader {
        &mut self.0
    }
}

impl Drop for Aloud {
    fn drop(&mut self) {
        crate::output::warn(self.0.take_notes());
    }
}

impl Reading {
    pub(crate) fn reader(&self) -> Result<Aloud> {
        let mut reader = Aloud(Reader::new(ReadOptions {
            encoding: self.encoding.clone(),
            decimal: self.decimal.map(|mark| if matches!(mark, Mark::Point) { Decimal::Point } else { Decimal::Comma }),
            transformer_side: self
                .transformer_side
                .map(|end| if matches!(end, End::From) { Side::From } else { Side::To }),
            time_zone: self.time_zone.clone(),
            date_order: self.date_order.map(|order| {
                if matches!(order, Order::DayFirst) { DateOrder::DayFirst } else { DateOrder::MonthFirst }
            }),
            value_column: self.value_column.clone(),
        }));
        let set = |rate: Option<Rate>| rate.map(|rate| [RatingSet::A, RatingSet::B, RatingSet::C][rate as usize]);
        reader.choose_ratings(set(self.rating_set), set(self.offpeak_rating_set));
        let mut model = ModelOptions::default();
        model.ids = self.ids.map(|ids| if matches!(ids, Naming::Name) { Ids::Names } else { Ids::Mrids });
        (model.slack, model.group_outages) = (self.slack.clone(), self.group_outages);
        (model.loads, model.generators) = (self.loads.clone(), self.generators.clone());
        (model.area, model.layout) = (self.area.clone(), self.layout.clone());
        model.corrections = self.corrections.clone();
        reader.choose_model(model);
        self.columns.as_deref().map(|path| reader.map_columns(path)).transpose()?;
        Ok(reader)
    }
}

/// Warns of those of these flags that were typed. A settings file may serve commands that read other files.
pub(crate) fn warn_of_idle(matches: &clap::ArgMatches, ids: impl IntoIterator<Item = &'static str>) {
    for id in ids.into_iter().filter(|id| matches.value_source(id) == Some(clap::parser::ValueSource::CommandLine)) {
        crate::output::remark(format!(
            "warning: --{} is not used, since no file that was read needs it",
            id.replace('_', "-")
        ));
    }
}

/// Tables to lay over a network.
#[derive(clap::Args)]
#[command(next_help_heading = None)]
pub(crate) struct Overlays {
    /// A table of `branch,rating_mva,cost` and other branch columns, to lay over the network
    #[arg(long, value_name = "FILE")]
    assets: Option<PathBuf>,
    /// A table of `kind,kv` with `cost_per_km` or `cost`, and optional `lower_kv`, for branches that have no cost
    #[arg(long, value_name = "FILE")]
    unit_costs: Option<PathBuf>,
}

impl Overlays {
    pub(crate) fn files(&self) -> headroom_formats::Overlays<'_> {
        headroom_formats::Overlays { assets: self.assets.as_deref(), unit_costs: self.unit_costs.as_deref() }
    }
}

/// Of an id that needs a mark.
const KEPT_CHARS: usize = 40;

/// The id to store a file's content under: its own name. An id has no other script than Latin, so a name that does
/// gets a mark of its own.
pub(crate) fn id_of(path: &Path) -> String {
    let full = path.canonicalize().unwrap_or_else(|_| path.into());
    let name = if full.is_dir() { full.file_name() } else { full.file_stem() }.unwrap_or_default();
    let (text, is_latin) = (
        name.to_string_lossy(),
        |letter| matches!(letter, ..'\u{370}' | '\u{1e00}'..'\u{1f00}' | '\u{2000}'..'\u{2150}'),
    );
    let id = headroom_server::id_from(&text);
    if text.chars().all(is_latin) {
        return id;
    }
    marked(&id, name.as_encoded_bytes())
}

/// The start of an id, and a mark that only this name gives.
fn marked(id: &str, name: &[u8]) -> String {
    format!("{id:.KEPT_CHARS$}-{:.8}", headroom_bridge::sha256_hex(name))
}

/// The same for a network that has just been read. Each licence area of a statement is a network of its own.
pub(crate) fn network_id_of(path: &Path, reader: &Reader) -> String {
    let Some(area) = reader.area() else { return id_of(path) };
    let whole = format!("{}-{area}", id_of(path));
    let id = headroom_server::id_from(&whole);
    // An id that is cut short, or that lost some letters, could be another area's.
    if area.is_ascii() && whole.len() <= KEPT_CHARS {
        return id;
    }
    marked(&id, whole.as_bytes())
}
