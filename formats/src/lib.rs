//! Files in and out.
//!
//! - [`Reader`] reads users' files, and gathers what it had to assume.
//! - [`Reader::network`] gives a checked network from any format.
//! - [`Error`] lists every [`Fault`] found, each with its file, row and cause.
//! - [`Sheet`] is a table to write.
//!
//! ```
//! use headroom_formats::{Overlays, Reader, network_sheets};
//!
//! let network = Reader::default().network("../examples/three-bus".as_ref(), Overlays::default())?;
//! assert_eq!(network.buses.len(), 3);
//!
//! let mut buses = Vec::new();
//! network_sheets(&network)[0].write_csv(&mut buses)?;
//! assert!(buses.starts_with(b"id,kv"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod network;
mod profiles;
mod sheets;
mod table;
mod text;
mod time_zones;

pub use error::{Error, Fault};
pub use network::choices::{Ids, ModelOptions};
pub use network::export::network_sheets;
pub use network::matpower::{Matpower, write_matpower};
pub use network::ratings::RatingSet;
pub use network::{Inventory, Overlays, holds_network, holds_tariff_tables, is_results_workbook, network_files};
pub use profiles::export::{profiles_sheet, write_profiles};
pub use profiles::time::DateOrder;
pub use sheets::layout::Layout;
pub use sheets::sheet::{Sheet, Value, format_number};
pub use sheets::xlsx::{write_laid_out, write_xlsx};
pub use table::Decimal;
pub use table::records::{Field, FieldKind, Records};
pub use table::row::YES_OR_NO;
pub use text::read_text;
pub use time_zones::time_zone;

/// Settles what a file leaves open.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The character set of text that is not Unicode, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The decimal mark, where the numbers do not show it.
    pub decimal: Option<Decimal>,
    /// The side of a transformer that ohms and amps refer to.
    pub transformer_side: Option<Side>,
    /// The IANA zone of clock times that have no offset, such as `Europe/London`.
    pub time_zone: Option<String>,
    /// Whether `01/02/2024` is in February or in January, where the dates do not show it.
    pub date_order: Option<DateOrder>,
    /// The heading of the values in a long file of profiles.
    pub value_column: Option<String>,
}

/// One end of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The `from` bus.
    From,
    /// The `to` bus.
    To,
}

/// Reads users' files.
#[derive(Default)]
pub struct Reader {
    options: ReadOptions,
    mapping: table::Mapping,
    ratings: network::ratings::Ratings,
    model: ModelOptions,
    statement: Option<network::statement::Statement>,
    notes: Vec<String>,
    /// The decimal mark of the last table that showed one, and its delimiter.
    seen_decimal: Option<(u8, Decimal)>,
    /// The options that something it read depends on.
    needed: std::collections::BTreeSet<&'static str>,
}

impl Reader {
    /// A reader with these options.
    pub fn new(options: ReadOptions) -> Self {
        Self { options, ..Self::default() }
    }

    /// The names of the options that are set, and that nothing read so far has needed. Any file can need an encoding
    /// or a decimal mark, so those are never among them.
    pub fn idle_options(&self) -> Vec<&'static str> {
        let ReadOptions { transformer_side, time_zone, date_order, value_column, .. } = &self.options;
        let set = [
            transformer_side.map(|_| "transformer_side"),
            time_zone.as_ref().map(|_| "time_zone"),
            date_order.map(|_| "date_order"),
            value_column.as_ref().map(|_| "value_column"),
            self.ratings.peak.map(|_| "rating_set"),
            self.ratings.offpeak.map(|_| "offpeak_rating_set"),
        ];
        set.into_iter().chain(self.model.set()).flatten().filter(|name| !self.needed.contains(name)).collect()
    }

    /// Takes what was skipped or assumed since the last call.
    pub fn take_notes(&mut self) -> Vec<String> {
        const MOST: usize = 100;
        let mut notes = std::mem::take(&mut self.notes);
        if notes.len() > MOST {
            let more = notes.split_off(MOST).len();
            notes.push(format!("and {more} more notes"));
        }
        notes
    }

    /// Notes name a file without its folder, so that they are the same wherever it is read from.
    fn note(&mut self, file: &str, note: impl std::fmt::Display) {
        // A sheet's name may have an escape in it, but no slash.
        let (path, sheet) = file.split_at(file.find(", sheet ").unwrap_or(file.len()));
        let name = format!("{}{sheet}", path.trim_end_matches(['/', '\\']).rsplit(['/', '\\']).next().unwrap_or(path));
        self.notes.push(format!("{name}: {note}").chars().filter(|letter| !letter.is_control()).take(1_000).collect());
    }
}
