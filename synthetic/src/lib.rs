//! Seeded, invented networks and profiles, for tests and benchmarks.
//!
//! - [`region`] is a distribution network of any size, laid out as those of Great Britain are.
//! - [`shaped`] is a network of one of many [`Shape`]s, each of which strains the solvers in its own way.
//! - [`profiles`] are the shapes that a region's loads and generators follow.
//!
//! ```
//! use headroom_synthetic::{Shape, shaped};
//!
//! let network = shaped(Shape::Meshes, 7, 50);
//! assert!(network.buses.len() == 50 && network.problems().is_empty());
//! assert_eq!(network, shaped(Shape::Meshes, 7, 50));
//! ```

mod profiles;
mod region;
mod shapes;

pub use profiles::profiles;
pub use region::region;
pub use shapes::{Shape, shaped};
