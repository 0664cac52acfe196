//! Seeded, invented networks and profiles, for tests and benchmarks.
//!
//! - [`region`] is a distribution network of any size, laid out as those of Great Britain are.
//! - [`region_fed_twice`] is the same with each area fed at two buses.
//! - [`strained`] is a network whose limbs are under one of several [`Strain`]s.
//! - [`shaped`] is a network of one of many [`Shape`]s, each of which strains the solvers in its own way.
//! - [`cim`] writes a [`cim_region`] as a CIM model.
//! - [`profiles`] are the shapes that a region's loads and generators follow.
//! - [`tariff_tables`] are an operator's figures and sites, for GB site tariffs.
//!
//! ```
//! use headroom_synthetic::{Shape, shaped};
//!
//! let network = shaped(Shape::Meshes, 7, 50);
//! assert!(network.buses.len() == 50 && network.problems().is_empty());
//! assert_eq!(network, shaped(Shape::Meshes, 7, 50));
//! ```

mod cim;
mod limbs;
mod profiles;
mod region;
mod shapes;
mod sites;

pub use cim::{CimModel, CimStyle, cim, cim_region};
pub use limbs::{Strain, strained};
pub use profiles::profiles;
pub use region::{region, region_fed_twice};
pub use shapes::{Shape, shaped};
pub use sites::tariff_tables;
