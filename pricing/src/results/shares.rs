//! Users' shares of the existing cost.

use super::{Side, Table};

/// What one user pays.
pub(crate) struct Share<'a> {
    pub(crate) user: &'a str,
    pub(crate) bus: &'a str,
    /// `None` for a transaction, which is on both sides.
    pub(crate) side: Option<Side>,
    pub(crate) annual_amount: f64,
    pub(crate) p_mw: f64,
}

pub(crate) fn shares_table(shares: &[Share<'_>]) -> Table {
    Table::new("shares", shares.len())
        .text("user", |row| shares[row].user)
        .text("bus", |row| shares[row].bus)
        .text("kind", |row| shares[row].side.map_or("transaction", Side::name))
        .number("annual_amount", "money/year", |row| shares[row].annual_amount)
        .number("p_mw", "MW", |row| shares[row].p_mw)
}
