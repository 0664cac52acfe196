//! Seeded property tests of the solvers.

mod meshed;
mod shapes;
mod shortcuts;
mod solutions;
mod support;
mod switching;
