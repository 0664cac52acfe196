//! The studies and charging methods, by family.
//!
//! A method is its options, which mirror its message in the API. Its [`Method::run`] goes through its stages in order.

mod average;
mod execution;
mod flows;
mod incremental;
mod marginal;
pub mod options;
mod planning;
mod sharing;
mod table;

use std::sync::Arc;

pub(crate) use execution::{Rerun, rerun, run_stage};
pub use table::{About, METHODS, Yield};

use crate::operating::{Inputs, OperatingPoint, ProfileUse, When};
use crate::results::Result;
use crate::stages::{Stage, Staged};
use crate::sweeps::Work;
use crate::sweeps::outages::SECURITY;

/// The name of the stage that gives the charges, in most methods.
const CHARGES: &str = "charges";
/// That of the stage that reports on the branches, where it follows.
const SUMMARY: &str = "summary";

pub(crate) trait Method: Send + Sync {
    /// Checks the options, with no network at hand.
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// Checks that the inputs have what the method needs, and lists its stages.
    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>>;

    /// Goes through those stages.
    fn run(&self, work: &mut Work<'_>) -> Staged;

    /// One of the operating points whose outages or steps it solves, by name, for the audit.
    fn point(&self, inputs: Inputs<'_>, name: &str) -> Result<Arc<OperatingPoint>> {
        let dispatch = match When::named(name) {
            When::Peak => inputs.peak(self.profile_use())?,
            When::Offpeak => inputs.scenarios(self.profile_use())?.0.offpeak,
        };
        inputs.solve(dispatch, inputs.flow())
    }

    /// The options that are set and that its other options leave with nothing to do, each as `--flag` or as
    /// `table.column`. What it does not read of its [`Inputs`] is found without its help.
    fn idle_options(&self, _: Inputs<'_>) -> Vec<String> {
        Vec::new()
    }

    fn profile_use(&self) -> ProfileUse {
        ProfileUse::None
    }

    /// Stages of one shard that hold all that the stages after the last of them need of those before.
    fn lasting_stages(&self) -> &'static [&'static str] {
        &[SECURITY]
    }

    /// Whether it can price several rates of growth and discount from one set of flows.
    fn shares_flows(&self) -> bool {
        false
    }
}
