//! The terms that make up some buses' charges. The sweeps list them, and this puts the lists together.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::operating::Inputs;
use crate::results::{Error, Result};
use crate::stages::Staged;
use crate::sweeps::{Aside, Request, TermsWanted, Work};

pub(super) const STAGE: &str = "explanation";
/// Buses × branches. The default count passes on the largest network.
const MAX_TERMS: usize = 4_000_000;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct ExplainOptions {
    buses: BTreeSet<String>,
    branch_count: u32,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    skip_other_buses: bool,
}

impl Default for ExplainOptions {
    fn default() -> Self {
        Self { buses: BTreeSet::new(), branch_count: 20, skip_other_buses: false }
    }
}

impl ExplainOptions {
    pub(super) fn check(&self) -> Result<()> {
        if self.branch_count == 0 { Err(Error::question("branch_count", "must be 1 or more")) } else { Ok(()) }
    }

    pub(super) fn check_inputs(&self, inputs: Inputs<'_>) -> Result<()> {
        let buses = if self.buses.is_empty() { inputs.buses().len() } else { self.buses.len() };
        let terms = buses * inputs.branches().len().min(self.branch_count as usize);
        if terms > MAX_TERMS {
            let cause = format!("that many for each bus make {terms} terms, and the limit is {MAX_TERMS}");
            return Err(Error::question("branch_count", cause));
        }
        super::check_live(inputs, &self.buses)
    }

    pub(super) fn request(&self, inputs: Inputs<'_>) -> Request {
        let is_wanted: Vec<_> =
            inputs.buses().iter().map(|bus| self.buses.is_empty() || self.buses.contains(&bus.id)).collect();
        let only_buses = self.skip_other_buses.then(|| is_wanted.clone());
        Request {
            terms: Some(TermsWanted { is_wanted, count: self.branch_count as usize }),
            only_buses,
            ..Request::default()
        }
    }
}

pub(super) fn run(work: &mut Work<'_>) -> Staged {
    work.last_stage(STAGE, |work| {
        let whole = Aside::gather(work)?.terms.into_iter().reduce(|mut whole, piece| {
            whole.rows.extend(piece.rows);
            whole
        });
        work.emit(whole.ok_or_else(|| Error::Shard("it was given no terms".into()))?)
    })
}
