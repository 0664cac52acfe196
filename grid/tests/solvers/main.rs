//! Seeded property tests of the solvers.

mod meshed;
mod shapes;
mod solutions;
mod support;
