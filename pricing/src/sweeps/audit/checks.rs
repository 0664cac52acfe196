//! Holding one case against plain Newton.

use headroom_grid::{Batch, Progress, Solver, SolverKind, State, TIE_MVA};
use rayon::prelude::*;

use super::evidence::Taken;
use super::{Finding, StepRecord, Surveyed, choice};
use crate::operating::{AuditCoverage, Contingency, OperatingPoint, Peak};
use crate::results::{Order, Result};
use crate::stages::Uncounted;
use crate::sweeps::Work;
use crate::sweeps::periods::Periods;

#[derive(Clone, Copy)]
pub(super) enum Case<'a> {
    /// By its place in the list of outages.
    Outage(&'a Surveyed, usize),
    Step(Taken<'a>),
}

/// The first case that fails is an error.
pub(super) fn check(
    work: &Work<'_>,
    (point, outages): (&OperatingPoint, &[Contingency]),
    cases: &[Case<'_>],
) -> Result<Vec<Finding>> {
    let (solver, progress) = (point.solver(), Uncounted(&**work));
    let newton = solver.reference();
    let one = |&case: &Case<'_>| {
        let (name, error_mva) = match case {
            Case::Outage(surveyed, place) => {
                let error_mva = outage_error_mva([solver, &newton], surveyed, (place, &outages[place]), &progress)?;
                (format!("outage {}", outages[place].id), error_mva)
            }
            Case::Step(taken) => {
                let (record, mut newton) = (taken.record(), newton.sweep().with_ends());
                let exact = newton.steps([record.step()], &progress)?;
                let mut error_mva = Some(0.0);
                for in_batch in [taken.first].into_iter().chain(taken.again) {
                    error_mva = error_mva
                        .zip(step_error_mva(solver, in_batch, exact, &progress)?)
                        .map(|(a, b): (f64, f64)| a.max(b));
                }
                (format!("step {} {}", work.inputs.buses()[record.step().bus].id, record.row.side.name()), error_mva)
            }
        };
        work.advance(usize::from(work.id.stage == super::CASES))?;
        Finding::new(name, &point.name, error_mva)
    };
    // Collected in two goes, so that the failure which is named does not depend on the threads.
    cases.par_iter().map(one).collect::<Vec<_>>().into_iter().collect()
}

/// Checks a survey that no later stage can see: all of it, or the outage behind its most loaded branch.
pub(crate) fn check_outages(
    work: &Work<'_>,
    (point, outages): (&OperatingPoint, &[Contingency]),
    surveyed: &Surveyed,
) -> Result<Vec<Finding>> {
    let ratings_mva = work.inputs.ratings_mva(point.when());
    let loading = |branch: usize| ratings_mva[branch].map_or(0.0, |mva| surveyed.security.worst_flow_mva[branch] / mva);
    let places: Vec<_> = match work.inputs.audit() {
        AuditCoverage::None => return Ok(Vec::new()),
        AuditCoverage::Sample => choice::behind_largest(surveyed, loading).into_iter().take(1).collect(),
        AuditCoverage::All => (0..outages.len()).collect(),
    };
    check(work, (point, outages), &places.into_iter().map(|place| Case::Outage(surveyed, place)).collect::<Vec<_>>())
}

/// Checks some periods against each branch's peak and its period, and those that had no solution.
pub(crate) fn check_periods(
    work: &Work<'_>,
    Periods { name, base, timeline }: Periods<'_>,
    peaks: &[Peak],
    unsolved: &[usize],
) -> Result<Vec<Finding>> {
    let mut largest = peaks.to_vec();
    largest.order_by(|a, b| b.value.total_cmp(&a.value));
    let periods = match work.inputs.audit() {
        AuditCoverage::None => Vec::new(),
        AuditCoverage::Sample => {
            choice::periods(base.state(), largest.iter().map(|peak| peak.period).collect(), &timeline.periods)
        }
        AuditCoverage::All => timeline.periods.clone(),
    };
    let one = |&period: &usize| {
        work.advance(0)?;
        let solve = |kind| base.redispatched_by(timeline.dispatch(period), kind).ok();
        let error_mva = match (solve(work.inputs.solver_kind()), solve(SolverKind::Newton), unsolved.contains(&period))
        {
            (Some(again), Some(exact), false) => {
                let (again, exact) = (again.state(), exact.state());
                let gaps_mva = again.flow_mva().iter().zip(exact.flow_mva()).map(|(again, exact)| again - exact);
                let beside_peaks = peaks.iter().zip(exact.flow_mva());
                let misses_mva =
                    beside_peaks.map(|(peak, &flow_mva)| miss_mva(flow_mva, peak.value, peak.period == period));
                Some(largest_magnitude(gaps_mva.chain(misses_mva)))
            }
            (_, None, true) => Some(0.0),
            _ => None,
        };
        Finding::new(format!("period {}", timeline.time_of(period)), name, error_mva)
    };
    periods.par_iter().map(one).collect::<Vec<_>>().into_iter().collect()
}

/// Newton's flows against the worst flows that the run kept, and against its solver's answer to the same case.
fn outage_error_mva(
    solvers: [&Solver; 2],
    Surveyed { security, unsolved }: &Surveyed,
    (place, outage): (usize, &Contingency),
    progress: &dyn Progress,
) -> Result<Option<f64>> {
    let (state, [mut own, mut newton]) = (solvers[0].state(), solvers.map(Solver::sweep));
    let (again, exact) = (own.outages(&[&outage.moves], progress)?, newton.outages(&[&outage.moves], progress)?);
    let was_solved = unsolved.binary_search(&place).is_err();
    let misses_mva = state.flow_mva().iter().enumerate().map(|(branch, flow_mva)| {
        let is_blamed = security.worst_outage[branch] == Some(place);
        miss_mva(flow_mva + exact.change_mva(branch).0[0], security.worst_flow_mva[branch], is_blamed)
    });
    let error_mva = largest_magnitude(misses_mva.chain(gaps_mva(state, (again, 0), exact)));
    let agrees = [again, exact].iter().all(|batch| batch.outcome(0).solved == was_solved);
    Ok((agrees && again.left_open(0) == exact.left_open(0)).then_some(error_mva))
}

/// Newton's changes of flow against those of the step's batch, solved again, and those against the run's total.
fn step_error_mva(
    solver: &Solver,
    (batch, lane): (&[StepRecord], usize),
    exact: &Batch,
    progress: &dyn Progress,
) -> Result<Option<f64>> {
    // Under Newton the lanes do not touch each other, and each is slow.
    let (batch, lane) = if solver.kind() == SolverKind::Newton { (&batch[lane..=lane], 0) } else { (batch, lane) };
    let (state, mut own) = (solver.state(), solver.sweep().with_ends());
    let again = own.steps(batch.iter().map(StepRecord::step), progress)?;

    let total_mva =
        StepRecord::of(batch.iter().map(|record| (record.row, record.step())), again, solver.simd())[lane].total_mva;
    let ends_mva = (0..state.flow_mva().len()).flat_map(|branch| {
        let [again, exact] = [again, exact].map(|batch| batch.end_changes(branch).as_flattened());
        again.iter().zip(exact).map(|(again, exact)| again.0[lane] - exact.0[0])
    });
    Ok(match (batch[lane].total_mva, total_mva, exact.outcome(0).solved) {
        (Some(used_mva), Some(total_mva), true) => {
            Some(largest_magnitude(gaps_mva(state, (again, lane), exact).chain(ends_mva).chain([used_mva - total_mva])))
        }
        (None, None, false) => Some(0.0),
        _ => None,
    })
}

fn gaps_mva(state: &State, (again, lane): (&Batch, usize), exact: &Batch) -> impl Iterator<Item = f64> {
    (0..state.flow_mva().len()).map(move |branch| again.change_mva(branch).0[lane] - exact.change_mva(branch).0[0])
}

/// The case that is blamed for a branch's worst flow must give it, and no other may pass it by more than a tie.
fn miss_mva(flow_mva: f64, worst_mva: f64, is_blamed: bool) -> f64 {
    if is_blamed { flow_mva - worst_mva } else { (flow_mva - worst_mva - TIE_MVA).max(0.0) }
}

/// Infinite if any is not a number.
fn largest_magnitude(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |largest, value| if value.is_nan() { f64::INFINITY } else { value.abs().max(largest) })
}
