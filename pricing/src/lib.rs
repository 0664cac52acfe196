//! Studies of a network, and the methods that price its use.
//!
//! - [`Model`] is a network with its solved scenarios, kept between shards.
//! - [`Study`] is a method with its options and [`Parameters`]. [`Study::plan`] cuts it into
//!   [`Stage`]s of shards, and [`Study::run_shard`] computes one, anywhere and in any order.
//! - [`Study::run`] does all of that in one call.
//! - Results are [`Table`]s and [`Notice`]s.
//!
//! Each method is one module of `methods`, and one line of its table.

mod assets;
mod audit;
mod base;
mod compare;
mod diagnosis;
mod error;
mod judged;
mod ledger;
mod methods;
mod model;
mod notices;
mod outages;
mod parameters;
mod periods;
mod questions;
mod rows;
mod security;
mod shard;
mod sharing;
mod study;
mod table;
mod timeline;
mod value;

pub use compare::compare_charges;
pub use error::Error;
pub use methods::{About, METHODS, Yield};
pub use model::Model;
pub use notices::Notice;
pub use parameters::Parameters;
pub use questions::question_defaults;
pub use shard::{Output, ShardId, Stage};
pub use study::{SOURCES, Study};
pub use table::{Cell, Column, ColumnKind, Table};

/// Results are the same bytes wherever this is the same.
pub const ENGINE_VERSION: &str = env!("CARGO_PKG_VERSION");

type Result<T> = std::result::Result<T, Error>;
