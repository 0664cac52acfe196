//! `contingency`: each branch's worst flow over the intact network and every outage.

use serde::{Deserialize, Serialize};

use crate::costs::{BranchTable, WorstFlows, overload_notice};
use crate::methods::Method;
use crate::operating::{Inputs, When};
use crate::results::Result;
use crate::stages::{Stage, Staged};
use crate::sweeps::{Work, outages};

/// Options of `contingency`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ContingencyOptions {
    /// Solve the off-peak scenario instead of the peak.
    pub offpeak: bool,
}

impl Method for ContingencyOptions {
    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        outages::stages(inputs, 1)
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, when) = (work.inputs, if self.offpeak { When::Offpeak } else { When::Peak });
        let point = inputs.point(when)?;
        let surveys = outages::survey_each(work, &[&point])?;
        work.last_stage(outages::SECURITY, |work| {
            work.report_base(&[&point])?;
            let worst = WorstFlows::surveyed(inputs, &point, outages::gather(work, &[&point], &surveys)?.remove(0))?;
            work.notify(overload_notice(inputs, when, |branch| Some(worst.worst_mva(branch))));
            let loading = |branch: usize| Some(worst.worst_mva(branch) / worst.rating_mva(branch)?);
            work.emit(BranchTable::new(inputs).security(&worst).number("worst_loading", "", loading))
        })
    }
}
