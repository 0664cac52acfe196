//! Studies of a network, and the methods that price its use.
//!
//! - [`Model`] is a network with its solved scenarios, kept between shards.
//! - [`Study`] is a method with its [`options`] and [`Parameters`]. [`Study::plan`] cuts it into
//!   [`Stage`]s of shards, and [`Study::run_shard`] computes one, anywhere and in any order.
//! - [`Study::run`] does all of that in one call.
//! - [`TariffTables`] make GB site tariffs, alone or as a study's question.
//! - Results are [`Table`]s and [`Notice`]s.
//!
//! ```
//! use headroom_pricing::options::{LricOptions, SecurityModel};
//! use headroom_pricing::{Model, Parameters, Study};
//!
//! let model = Model::new(headroom_synthetic::region(1, 40)).expect("the network is sound");
//! let (mut options, mut parameters) = (LricOptions::default(), Parameters::default());
//! options.security = SecurityModel::Multiplier(2.0);
//! parameters.growth = 0.016;
//!
//! let output = Study::of(&options, &parameters)?.run(&model)?;
//! let charges = output.table("charges").expect("lric gives charges");
//! assert!((0..charges.rows.len()).any(|row| charges.number_at(row, "charge") > Some(0.0)));
//! # Ok::<(), headroom_pricing::Error>(())
//! ```

// The layers, from the bottom up. Each uses only those before it.
mod results;

mod operating;

mod costs;

mod stages;

mod sweeps;

mod methods;

mod tariffs;

mod questions;

mod study;

pub use methods::{About, METHODS, Yield, options};
pub use operating::{Cause, Model, Parameters};
pub use questions::{
    Movement, PublishedPrice, SiteBill, compare_charges, compare_published, compare_site_charges, question_defaults,
};
pub use results::{Cell, Column, ColumnKind, Error, Notice, Table};
pub use stages::{Output, SOURCES, ShardId, Stage};
pub use study::Study;
pub use tariffs::gb::TariffTables;

/// Results are the same bytes wherever this is the same.
pub const ENGINE_VERSION: &str = env!("CARGO_PKG_VERSION");
