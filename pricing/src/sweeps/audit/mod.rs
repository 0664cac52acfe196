//! Every run checks itself, by solving some of its cases again with plain Newton.
//!
//! A fault may show only in the company that a case kept, so it is not enough to solve the case again by
//! itself. Each shard leaves [`Evidence`] of the numbers that it really used. The last stage chooses cases from
//! all of that, since only then are the largest charges known, and holds Newton's answers against it.

mod checks;
mod choice;
mod evidence;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use self::checks::{check_outages, check_periods};
pub(crate) use self::evidence::{Evidence, StepRecord, Surveyed};
use super::Work;
use super::outages::all_but_outages;
use crate::operating::{AuditCoverage, Inputs, OperatingPoint};
use crate::results::{Error, Notice, Result, Table};
use crate::stages::{Shard, Stage, Staged, decode};

/// Shares the cases out, when all are checked.
const CASES: &str = "audit_cases";
/// The last stage, and its table.
pub(crate) const AUDIT: &str = "audit";
/// How far a flow may be from Newton's.
const LIMIT_MVA: f64 = 1e-4;

/// A case that passed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Finding {
    case: String,
    scenario: String,
    flow_error_mva: f64,
    /// More than 1 where it stands for others with smaller errors.
    cases: usize,
}

impl Finding {
    /// `flow_error_mva` is `None` where only one of the solvers found a solution.
    fn new(case: String, scenario: &str, flow_error_mva: Option<f64>) -> Result<Self> {
        let cause = match flow_error_mva {
            Some(flow_error_mva) if flow_error_mva <= LIMIT_MVA => {
                return Ok(Self { case, scenario: scenario.into(), flow_error_mva, cases: 1 });
            }
            Some(error_mva) => format!("a flow is {error_mva:.3e} MVA from Newton's, past the limit of {LIMIT_MVA:e}"),
            None => "the run and Newton's method disagree on whether there is a solution".into(),
        };
        Err(Error::Unfit(format!(
            "the audit failed at the case {case:?} of the {scenario} scenario: {cause}. This is a fault in Headroom, \
             not in the network. Run it again with --solver newton, and please report it"
        )))
    }

    /// Those of a finished run, from a shard that is given all that the run kept.
    pub(crate) fn of_run(shard: &Shard<'_>, inputs: Inputs<'_>) -> Result<Vec<Self>> {
        if inputs.audit() == AuditCoverage::None { Ok(Vec::new()) } else { shard.kept(AUDIT).only() }
    }
}

/// The stages that follow all of a run's others.
pub(crate) fn stages(inputs: Inputs<'_>, others: &[Stage]) -> Vec<Stage> {
    let needs = all_but_outages(others);
    match inputs.audit() {
        AuditCoverage::None => Vec::new(),
        AuditCoverage::Sample => vec![Stage::single(AUDIT).needing(&needs)],
        AuditCoverage::All => {
            let cases = Stage::by_newton(CASES, inputs, others.iter().map(|stage| stage.cases).sum());
            vec![cases.needing(&needs), Stage::single(AUDIT).needing(&[CASES])]
        }
    }
}

pub(crate) fn owns(stage: &str) -> bool {
    [CASES, AUDIT].contains(&stage)
}

/// `point` gives the method's operating point of a name.
pub(crate) fn run(work: &mut Work<'_>, point: impl Fn(&str) -> Result<Arc<OperatingPoint>>) -> Staged {
    work.last_stage(CASES, |work| check(work, &point).map(|findings| work.evidence().findings = findings))?;
    let report = |work: &mut Work<'_>| {
        let findings = check(work, &point)?;
        work.notify([outcome(&findings)]);
        work.emit(
            Table::new(AUDIT, findings.len())
                .text("case", |row| &findings[row].case)
                .text("scenario", |row| &findings[row].scenario)
                .number("flow_error_mva", "MVA", |row| findings[row].flow_error_mva),
        )?;
        Ok(findings)
    };
    work.stage(AUDIT, report).map(drop)
}

/// Checks this shard's share of the cases that the evidence leads to.
fn check(work: &Work<'_>, point: impl Fn(&str) -> Result<Arc<OperatingPoint>>) -> Result<Vec<Finding>> {
    let mut evidence = Evidence::default();
    for envelope in work.envelopes() {
        evidence.merge(decode(envelope?.for_audit)?);
    }
    let mut findings = std::mem::take(&mut evidence.findings);
    findings.retain(|_| work.id.index == 0);
    let (scenarios, outages) = (evidence.scenarios(), evidence.outages(work.inputs)?);
    for &scenario in &scenarios {
        let point = point(scenario)?;
        let cases = match work.inputs.audit() {
            AuditCoverage::All => choice::all(&evidence, scenario, outages.len()),
            _ => choice::sample(&evidence, &point, outages.len(), (!work.is_trial()).then_some(scenarios.len())),
        };
        findings.extend(checks::check(work, (&point, &outages), &cases[work.share(cases.len())])?);
    }
    Ok(findings)
}

fn outcome(findings: &[Finding]) -> Notice {
    let cases: usize = findings.iter().map(|finding| finding.cases).sum();
    let message = match findings.iter().map(|finding| finding.flow_error_mva).reduce(f64::max) {
        Some(error_mva) => format!(
            "the audit passed. Cases solved again by plain Newton: {cases}. The largest error in a flow is \
             {error_mva:.1e} MVA, and the limit is {LIMIT_MVA:e}"
        ),
        None => "the audit had nothing to check: the run has no outages, steps or periods".into(),
    };
    Notice::note("audit", message)
}
