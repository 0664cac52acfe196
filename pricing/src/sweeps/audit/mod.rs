//! Every run checks itself, by solving some of its cases again with plain Newton.
//!
//! A fault may show only in the company that a case kept, so it is not enough to solve the case again by
//! itself. Each shard leaves [`Evidence`] of the numbers that it really used. The last stage chooses cases from
//! all of that, since only then are the largest charges known, and holds Newton's answers against it.

mod checks;
mod choice;
mod evidence;

use serde::{Deserialize, Serialize};

pub(crate) use self::checks::{check_outages, check_periods};
pub(crate) use self::evidence::{Evidence, StepRecord, Surveyed};
use crate::methods::Method;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::OUTAGES;
use crate::{Error, Notice, Output, Result, Stage, Table};

/// Shares the cases out, when all are checked.
const CASES: &str = "audit_cases";
/// The last stage, and its table.
const AUDIT: &str = "audit";
/// How far a flow may be from Newton's.
const LIMIT_MVA: f64 = 1e-4;

/// Which cases are solved again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Coverage {
    Sample,
    All,
    None,
}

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

    /// Those of a run inside this one.
    pub(crate) fn of_inner_run(output: &Output) -> Vec<Self> {
        let finding = |row: &Vec<crate::Cell>| Self {
            case: row[0].text().into(),
            scenario: row[1].text().into(),
            flow_error_mva: row[2].number().unwrap_or_default(),
            cases: 1,
        };
        output.table(AUDIT).iter().flat_map(|table| &table.rows).map(finding).collect()
    }
}

/// The stages that follow all of a run's others.
pub(crate) fn stages(job: Job<'_>, others: &[Stage]) -> Vec<Stage> {
    // What the outages showed is in the evidence of the stage that gathers them.
    let needs: Vec<_> = others.iter().map(|stage| stage.name).filter(|&name| name != OUTAGES).collect();
    match job.parameters.audit {
        Coverage::None => Vec::new(),
        Coverage::Sample => vec![Stage::single(AUDIT).needing(&needs)],
        Coverage::All => {
            let cases = job.newton_stage(CASES, others.iter().map(|stage| stage.cases).sum());
            vec![cases.needing(&needs), Stage::single(AUDIT).needing(&[CASES])]
        }
    }
}

pub(crate) fn owns(stage: &str) -> bool {
    [CASES, AUDIT].contains(&stage)
}

pub(crate) fn run(method: &dyn Method, shard: &mut Shard<'_>) -> Result<()> {
    let mut evidence = shard.earlier_evidence()?;
    let mut findings = std::mem::take(&mut evidence.findings);
    findings.retain(|_| shard.id.index == 0);
    let scenarios = evidence.scenarios();
    for &scenario in &scenarios {
        let solver = method.solver(shard.job, scenario)?;
        let cases = match shard.job.parameters.audit {
            Coverage::All => choice::all(&evidence, scenario, shard.job.outages().len()),
            _ => choice::sample(&evidence, &solver, shard.job.outages().len(), scenarios.len()),
        };
        findings.extend(checks::check(shard, &solver, &cases[shard.share(cases.len())])?);
    }
    if shard.id.stage == CASES {
        shard.evidence().findings = findings;
        return Ok(());
    }
    shard.notify([outcome(&findings)]);
    shard.emit(
        Table::new(AUDIT, findings.len())
            .text("case", |at| &findings[at].case)
            .text("scenario", |at| &findings[at].scenario)
            .number("flow_error_mva", "MVA", |at| findings[at].flow_error_mva),
    )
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

/// Says so, if the run is not audited.
pub(crate) fn skipped_notice(job: Job<'_>) -> Option<Notice> {
    let message = "the audit is off, so no case was solved again by plain Newton";
    (job.parameters.audit == Coverage::None).then(|| Notice::note("no_audit", message.into()))
}
