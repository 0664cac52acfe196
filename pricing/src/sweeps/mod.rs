//! Many power flows about an operating point: outages, steps, periods, and each branch in a state of its own.
//!
//! This layer owns the solver's lanes and batches, the sharing of cases among shards, and the sums of terms. A method
//! gives it a [`Terms`], which says what one branch adds to a charge, and gets back the charges.

pub(crate) mod audit;
mod effects;
mod histogram;
mod outage_report;
pub(crate) mod outages;
mod own_flows;
mod own_state;
pub(crate) mod periods;
mod sheet;
mod steps;
mod sums;
mod work;

pub(crate) use effects::{Effect, Increment, StepBatch};
pub(crate) use own_flows::{Claims, OwnFlow, OwnFlows, User};
pub(crate) use own_state::{Block, TERMS, own_state_stage, with_ties, worst_outage_stages};
pub(crate) use sheet::Sheet;
pub(crate) use steps::{BranchSum, BranchSums, Steps};
pub(crate) use sums::{OneRow, Remarks, TermSums, Terms};
pub(crate) use work::{Aside, AtRates, Request, TermsWanted, Work};

/// A number for each of the rows whose steps are solved together. Arithmetic on it acts on them all at once.
pub(crate) type ByRow = headroom_grid::Lanes;
