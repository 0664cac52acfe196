//! The operating point: the only source of loads' and generators' power.
//!
//! One scenario or period of a run is resolved here, in one order:
//!
//! 1. Changes, which are in the [`Model`] already.
//! 2. The scenario's own powers, or a period's from the profiles, times any scaling. That is a [`Dispatch`].
//! 3. Dead buses, whose loads and generators take no part.
//! 4. Taps and reactive limits, which settle as it is solved. That is an [`OperatingPoint`].
//!
//! The layers above see a study's inputs only through [`Inputs`], which gives them no power of the network's,
//! and notes all that they read.

mod blend;
mod contingencies;
mod diagnosis;
mod dispatch;
mod followers;
mod groups;
mod inputs;
mod model;
mod network;
mod parameters;
mod point;
mod report;
mod restoration;
mod scenarios;
mod spurs;
mod switching_notices;
mod ties;
mod timeline;
mod usage;
mod what_if;

pub use blend::Cause;
pub(crate) use contingencies::Contingency;
pub(crate) use diagnosis::diagnose;
pub(crate) use dispatch::{Dispatch, Power, Scenarios, When};
pub(crate) use groups::grouped;
pub(crate) use inputs::{ClassFigure, Inputs};
pub use model::Model;
pub(crate) use network::{Connection, LoadGroup, Row};
pub(crate) use parameters::RATES;
pub use parameters::{AuditCoverage, ContingencyMember, CustomerClass, Parameters};
pub(crate) use point::OperatingPoint;
pub(crate) use report::{base_report, voltage_notice};
pub(crate) use ties::{TIE_SHARE, exceeds};
pub(crate) use timeline::{Peak, ProfileUse, Timeline};
pub(crate) use usage::{Usage, unlikely_rate, unused_flags};
