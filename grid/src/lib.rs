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
//!
//! ```
//! use headroom_grid::{Branch, Bus, Circuit, Control, FlowModel, Generator, Load, Network, Scenario, State};
//!
//! let [grid, town] = ["GRID", "TOWN"].map(String::from);
//! let line = Branch { id: "L1".into(), from_bus: grid.clone(), to_bus: town.clone(), x_pu: 0.1, ..Branch::default() };
//! let infeed = Generator { id: "G".into(), bus: grid.clone(), v_pu: Some(1.0), ..Generator::default() };
//! let network = Network {
//!     branches: vec![line],
//!     loads: vec![Load { id: "D".into(), bus: town.clone(), p_mw: 30.0, ..Load::default() }],
//!     generators: vec![Generator { control: Control::Slack, ..infeed }],
//!     buses: [grid, town].map(|id| Bus { id, kv: 33.0, ..Bus::default() }).into(),
//!     notes: Vec::new(),
//! };
//! let circuit = Circuit::new(network).expect("the network is sound");
//! let state = State::solve(circuit.into(), Scenario::Peak, FlowModel::Ac)?;
//! assert!((state.flows()[0].p_from_mw - 30.0).abs() < 1e-6);
//! # Ok::<(), headroom_grid::FlowError>(())
//! ```

mod algebra;
mod cases;
mod circuit;
mod fast;
mod flow;
mod network;

pub use algebra::lanes::{LANES, Lanes, Simd};
pub use cases::batch::{Batch, Outcome};
pub use cases::contingency::{Outage, OutageStatus, Security, Survey, TIE_MVA};
pub use cases::joint::{JointSweep, StraightLimb};
pub use cases::outage_slopes::OutageSlopes;
pub use cases::solver::{Cancelled, Progress, Solver, SolverKind, Step, Sweep};
pub use circuit::Circuit;
pub use flow::controls::{Controls, Setting, Settings};
pub use flow::sensitivity::Sensitivity;
pub use flow::state::{BranchFlow, FlowError, FlowModel, Powers, State};
pub use flow::transfers::DcTransfers;
pub use network::check::{MAX_BUSES, MAX_ROWS, Problem, Table};
pub use network::model::{Branch, BranchKind, Bus, Control, Generator, Load, Network, Scenario};
pub use network::profiles::{MAX_PERIODS, MAX_PROFILE_VALUES, Profiles, Series};

/// The power base of every per-unit quantity.
pub const BASE_MVA: f64 = 100.0;

type Complex = num_complex::Complex<f64>;

fn magnitude(value: Complex) -> f64 {
    value.norm_sqr().sqrt()
}
