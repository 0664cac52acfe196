//! Electricity networks and their power flows.
//!
//! - [`Network`] is the model that every file format lands in.
//! - [`Circuit`] is a checked network, indexed and ordered for solving.
//! - [`State`] is one solved scenario of a circuit.
//! - [`Solver`] answers what-ifs about a state, [`LANES`] at a time: take a branch out, or add a
//!   [`Step`] of load.
//! - [`Security`] is each branch's worst flow over all outages.
//!
//! Per unit is on [`BASE_MVA`]. Buses and branches are named by their index in the network.

mod angles;
mod batch;
mod check;
mod circuit;
mod contingency;
mod controls;
mod cut;
mod dc;
mod fast;
mod jacobian;
mod lanes;
mod lu;
mod matrix;
mod model;
mod newton;
mod ordering;
mod plain;
mod precise;
mod profiles;
mod sensitivity;
mod solver;
mod start;
mod state;
mod topology;
mod voltage;

pub use batch::{Batch, Outcome};
pub use check::{MAX_BUSES, MAX_ROWS, Problem, Table};
pub use circuit::Circuit;
pub use contingency::{Outage, OutageStatus, Security, Survey, TIE_MVA};
pub use controls::{Controls, Setting, Settings};
pub use lanes::{LANES, Lanes, Simd};
pub use model::{Branch, BranchKind, Bus, Control, Generator, Load, Network, Scenario};
pub use profiles::{MAX_PERIODS, MAX_PROFILE_VALUES, Profiles, Series};
pub use sensitivity::Sensitivity;
pub use solver::{Cancelled, Progress, Solver, SolverKind, Step, Sweep};
pub use state::{BranchFlow, FlowError, FlowModel, Powers, State};

/// The power base of every per-unit quantity.
pub const BASE_MVA: f64 = 100.0;

type Complex = num_complex::Complex<f64>;

fn magnitude(value: Complex) -> f64 {
    value.norm_sqr().sqrt()
}
