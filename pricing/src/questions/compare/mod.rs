//! Comparing a run with another, or with published prices. It needs only their tables.

mod causes;
mod charges;
mod published;
mod sites;

pub use self::causes::Movement;
pub use self::published::{PublishedPrice, compare_published};
pub(super) use self::sites::charge_columns;
pub use self::sites::compare_site_charges;
use crate::results::Table;

/// A bus, a user or a site, and its kind.
type Key = (String, String);

/// Each row of two tables of site tariffs, tariffs, charges or shares, with its figure in both, the biggest movers
/// first. A site's figure is its bill, and a charge's is the one that its tariff would start from.
pub fn compare_charges(before: &Table, after: &Table) -> Table {
    if sites::has_sites(after) { sites::compare(before, after) } else { charges::compare(before, after) }
}

/// A change as a share of the size of what it started from, unless that was nothing.
fn percent(change: Option<f64>, before: Option<f64>) -> Option<f64> {
    Some(100.0 * change? / before.filter(|before| before.abs() > 1e-9)?.abs())
}
