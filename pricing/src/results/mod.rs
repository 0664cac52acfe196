//! What a study gives back: typed charges and shares, the tables that are made from them, notices and errors.

mod charges;
mod error;
mod money;
mod notices;
mod order;
mod shares;
mod stored;
mod table;
mod terms;

pub(crate) use charges::{Basis, Charge, Charges, Component, Side, Sides, Sizes, Unit};
pub use error::Error;
pub(crate) use error::{Result, check_option, out_of_range};
pub(crate) use money::{NO_MONEY, apportioned, money, published, sum_of};
pub use notices::Notice;
pub(crate) use notices::{MOST_NAMED, list, named_if};
pub(crate) use order::Order;
pub(crate) use shares::{Share, shares_table};
pub use table::{Cell, Column, ColumnKind, Table};
pub(crate) use terms::Detail;
