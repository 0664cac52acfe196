//! What a shard leaves for the audit.

use std::collections::BTreeMap;
use std::sync::Arc;

use headroom_grid::{Batch, Outage, OutageStatus, Security, Simd, Step};
use serde::{Deserialize, Serialize};

use super::Finding;
use crate::operating::{Contingency, Inputs, Row};
use crate::results::{Order, Result};

/// More than any audit takes from one ranking.
const MOST_RANKED: usize = 256;

/// All that a run took from one scenario's outages.
#[derive(Serialize, Deserialize)]
pub(crate) struct Surveyed {
    pub(super) security: Security,
    /// Places in the list of outages, in rising order.
    pub(super) unsolved: Vec<usize>,
}

impl Surveyed {
    pub(crate) fn new(security: &Security, outages: &[Outage]) -> Self {
        let unsolved = outages.iter().filter(|outage| outage.status == OutageStatus::Unsolved);
        Self { security: security.clone(), unsolved: unsolved.map(|outage| outage.index).collect() }
    }
}

/// One step of a batch. Its changes of flow are too many to keep, so the audit solves the batch again, and
/// knows by their total whether it has what the run had.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct StepRecord {
    pub(super) row: Row,
    bus: usize,
    power: [f64; 2],
    /// `Σ |ΔF|`, unless it has no solution.
    pub(super) total_mva: Option<f64>,
}

impl StepRecord {
    /// One for each lane of a batch.
    pub(crate) fn of(steps: impl Iterator<Item = (Row, Step)>, batch: &Batch, simd: Simd) -> Vec<Self> {
        let total_mva = simd.run(
            #[inline(always)]
            || batch.total_change_mva(),
        );
        let record = |(lane, (row, step)): (usize, (Row, Step))| Self {
            row,
            bus: step.bus,
            power: [step.p_mw, step.q_mvar],
            total_mva: batch.outcome(lane).solved.then_some(total_mva.0[lane]),
        };
        steps.enumerate().map(record).collect()
    }

    pub(super) fn step(&self) -> Step {
        Step { bus: self.bus, p_mw: self.power[0], q_mvar: self.power[1] }
    }
}

/// Scenarios go by the names of their operating points.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Evidence {
    pub(super) surveys: Vec<(String, Surveyed)>,
    /// A scenario, and the batches of one sweep of its steps.
    sweeps: Vec<(String, Vec<Vec<StepRecord>>)>,
    /// The rows with the largest charges at peak, and off-peak, with their sizes.
    pub(super) charges: Vec<(Row, f64)>,
    pub(super) offpeak_charges: Vec<(Row, f64)>,
    /// The branches with the largest terms.
    pub(super) terms: Vec<(usize, f64)>,
    /// Cases that were checked where they were solved.
    pub(super) findings: Vec<Finding>,
}

impl Evidence {
    pub(crate) fn add_survey(&mut self, scenario: &str, surveyed: Surveyed) {
        self.surveys.push((scenario.into(), surveyed));
    }

    /// Some methods sweep the same steps again and again, which is no new evidence unless it differs.
    pub(crate) fn add_sweep(&mut self, scenario: &str, batches: Vec<Vec<StepRecord>>) {
        let sweep = (scenario.into(), batches);
        if !sweep.1.is_empty() && !self.sweeps.contains(&sweep) {
            self.sweeps.push(sweep);
        }
    }

    pub(crate) fn rank_charges(&mut self, is_offpeak: bool, charges: impl IntoIterator<Item = (Row, f64)>) {
        keep_largest(if is_offpeak { &mut self.offpeak_charges } else { &mut self.charges }, charges);
    }

    pub(crate) fn rank_terms(&mut self, terms: impl IntoIterator<Item = (usize, f64)>) {
        keep_largest(&mut self.terms, terms);
    }

    /// `when` says where in a sweep they were found.
    pub(crate) fn add_findings(&mut self, findings: Vec<Finding>, when: &str) {
        let placed = |finding: Finding| Finding { scenario: format!("{}{when}", finding.scenario), ..finding };
        self.findings.extend(findings.into_iter().map(placed));
    }

    /// The same, keeping only the worst of each scenario, where all would be too many to list.
    pub(crate) fn add_worst_findings(&mut self, findings: Vec<Finding>, when: &str) {
        for new in findings {
            let scenario = format!("{}{when}", new.scenario);
            match self.findings.iter_mut().rfind(|old| old.scenario == scenario) {
                Some(old) if old.flow_error_mva >= new.flow_error_mva => old.cases += new.cases,
                Some(old) => *old = Finding { scenario, cases: old.cases + new.cases, ..new },
                None => self.findings.push(Finding { scenario, ..new }),
            }
        }
    }

    pub(crate) fn merge(&mut self, later: Self) {
        self.surveys.extend(later.surveys);
        later.sweeps.into_iter().for_each(|(scenario, batches)| self.add_sweep(&scenario, batches));
        self.rank_charges(false, later.charges);
        self.rank_charges(true, later.offpeak_charges);
        self.rank_terms(later.terms);
        self.findings.extend(later.findings);
    }

    /// Each that has outages or steps, once.
    pub(super) fn scenarios(&self) -> Vec<&str> {
        let mut scenarios = Vec::new();
        for name in self.surveys.iter().map(|(name, _)| name).chain(self.sweeps.iter().map(|(name, _)| name)) {
            scenarios.extend((!scenarios.contains(&name.as_str())).then_some(name.as_str()));
        }
        scenarios
    }

    /// The list that its surveys are of.
    pub(super) fn outages(&self, inputs: Inputs<'_>) -> Result<Arc<[Contingency]>> {
        if self.surveys.is_empty() { Ok(Arc::default()) } else { inputs.outages() }
    }

    pub(super) fn survey(&self, scenario: &str) -> Option<&Surveyed> {
        self.surveys.iter().find(|(name, _)| name == scenario).map(|(_, surveyed)| surveyed)
    }

    /// Each step of a scenario. One that two sweeps took comes once, so that a check of it checks both.
    pub(super) fn steps(&self, scenario: &str) -> Vec<Taken<'_>> {
        let batches = self.sweeps.iter().filter(|(name, _)| name == scenario).flat_map(|(_, batches)| batches);
        let (mut steps, mut single) = (Vec::<Taken<'_>>::new(), BTreeMap::<_, usize>::new());
        for (batch, lane) in batches.flat_map(|batch| (0..batch.len()).map(|lane| (&batch[..], lane))) {
            let key = (batch[lane].row, batch[lane].bus, batch[lane].power.map(f64::to_bits));
            match single.remove(&key) {
                Some(place) => steps[place].again = Some((batch, lane)),
                None => {
                    single.insert(key, steps.len());
                    steps.push(Taken { first: (batch, lane), again: None });
                }
            }
        }
        steps
    }
}

/// A step, as its batch and its lane each time that it was taken.
#[derive(Clone, Copy)]
pub(super) struct Taken<'a> {
    pub(super) first: (&'a [StepRecord], usize),
    pub(super) again: Option<(&'a [StepRecord], usize)>,
}

impl Taken<'_> {
    pub(super) fn record(&self) -> &StepRecord {
        &self.first.0[self.first.1]
    }
}

/// Leaves the largest first, by magnitude, and each thing once.
fn keep_largest<T: Ord + Copy>(ranked: &mut Vec<(T, f64)>, more: impl IntoIterator<Item = (T, f64)>) {
    ranked.extend(more.into_iter().map(|(thing, size)| (thing, size.abs())).filter(|&(_, size)| size > 0.0));
    ranked.order_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    let mut seen = std::collections::BTreeSet::new();
    ranked.retain(|&(thing, _)| seen.len() < MOST_RANKED && seen.insert(thing));
}
