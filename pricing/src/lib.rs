//! Studies of a network, and the methods that price its use.
//!
//! - [`Model`] is a network with its solved scenarios, kept between shards.
//! - [`Study`] is a method with its options and [`Parameters`]. [`Study::plan`] cuts it into
//!   [`Stage`]s of shards, and [`Study::run_shard`] computes one, anywhere and in any order.
//! - [`Study::run`] does all of that in one call.
//! - Results are [`Table`]s and [`Notice`]s.
//!
//! Each method is one module of `methods`, and one line of its table.

mod costs;
mod methods;
mod operating;
mod questions;
mod results;
mod sharing;
mod stages;
mod study;
mod sweeps;

pub use methods::{About, METHODS, Yield};
pub use operating::model::Model;
pub use operating::parameters::Parameters;
pub use questions::compare::compare_charges;
pub use questions::question_defaults;
pub use results::error::Error;
pub use results::notices::Notice;
pub use results::table::{Cell, Column, ColumnKind, Table};
pub use stages::shard::{Output, ShardId, Stage};
pub use study::{SOURCES, Study};

/// Results are the same bytes wherever this is the same.
pub const ENGINE_VERSION: &str = env!("CARGO_PKG_VERSION");

type Result<T> = std::result::Result<T, Error>;
