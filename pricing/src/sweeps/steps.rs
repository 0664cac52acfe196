//! A little power added at each row in turn, with the effects summed by branch or by row.

use std::ops::Range;

use headroom_grid::{Batch, JointSweep, LANES, Step, StraightLimb};
use rayon::prelude::*;

use super::audit::StepRecord;
use super::effects::{NO_OWN_STATE, StepBatch};
use super::sums::BatchSums;
use super::{AtRates, ByRow, Effect, Increment, Remarks, Sheet, TermSums, Terms, Work};
use crate::operating::{Inputs, OperatingPoint, Power, Row, Scenarios};
use crate::results::{Charges, Order, Result};
use crate::stages::Kept;

/// A shard's rows are summed in at most this many groups, whatever the number of threads.
const MAX_GROUPS: usize = 32;
const MIN_GROUP_BATCHES: usize = 8;

/// An amount that is added up over the rows, for each branch.
pub(crate) trait BranchSum<const N: usize>: Sync {
    /// `None` for a branch that has none. It must be `#[inline(always)]`, to be compiled for the processor in use.
    fn amount(&self, effect: &Effect<'_, N>) -> Option<ByRow>;

    /// Whether it would sooner have a limb whole than each of its branches.
    fn takes(&self, limb: &StraightLimb<'_, N>) -> bool;

    /// Adds the amounts of a limb that it took, by branch.
    fn add_limb(&self, limb: &StraightLimb<'_, N>, step: &StepBatch<'_, N>, totals: &mut [f64]);
}

/// Those sums by branch, over some rows.
pub(crate) type BranchSums = AtRates<Vec<f64>>;

impl BranchSums {
    /// Those of all the rows.
    pub(crate) fn total(parts: &Kept<'_, Self>) -> Result<Self> {
        Ok(added(parts.all()?.into_iter().map(|part| part.0).collect()))
    }
}

/// From each part's values at each of the rates, to each of the rates' values in each part.
fn by_rates<T>(parts: Vec<Vec<T>>) -> Vec<Vec<T>> {
    let mut all = Vec::new();
    for part in parts {
        all.resize_with(part.len(), Vec::new);
        all.iter_mut().zip(part).for_each(|(values, value)| values.push(value));
    }
    all
}

/// Lists of numbers of one length, added in order.
pub(super) fn add_up(parts: Vec<Vec<f64>>) -> Vec<f64> {
    let mut total = vec![0.0; parts.first().map_or(0, Vec::len)];
    parts.iter().for_each(|part| total.iter_mut().zip(part).for_each(|(total, part)| *total += part));
    total
}

fn added(parts: Vec<Vec<Vec<f64>>>) -> AtRates<Vec<f64>> {
    AtRates(by_rates(parts).into_iter().map(add_up).collect())
}

/// Each row's step, from the place of the operating point, and of the row.
type StepOf<'a> = Box<dyn Fn(usize, usize, Row) -> Step + Sync + 'a>;

/// Which rows' steps a fold solves, and what it is given of them.
pub(super) struct Scope<'a, const N: usize> {
    pub(super) places: Range<usize>,
    /// A batch with no row that is wanted is left out. The others are not made up afresh, and so give the same bits.
    pub(super) is_wanted: &'a (dyn Fn(Row) -> bool + Sync),
    /// Whether a limb may be in [`StepBatch::limbs`], in place of its branches.
    pub(super) takes: &'a (dyn Fn(&StraightLimb<'_, N>) -> bool + Sync),
}

impl<const N: usize> Scope<'_, N> {
    /// Every branch of each of these rows.
    pub(super) fn of(places: Range<usize>) -> Self {
        Self { places, is_wanted: &|_| true, takes: &|_| false }
    }
}

/// A step for each of some rows, at each of `N` operating points.
pub(crate) struct Steps<'a, const N: usize> {
    pub(super) points: [&'a OperatingPoint; N],
    pub(super) rows: &'a [Row],
    pub(super) increment: Increment,
    step: StepOf<'a>,
    wants_ends: bool,
}

pub(super) fn step_at(bus: usize, Power { p_mw, q_mvar }: Power) -> Step {
    Step { bus, p_mw, q_mvar }
}

impl<'a> Steps<'a, 1> {
    /// Demand withdraws the step of the parameters, and generation injects it.
    pub(crate) fn of_each_side(inputs: Inputs<'_>, point: &'a OperatingPoint, rows: &'a [Row]) -> Self {
        let increment = Increment::new(inputs);
        Self::new([point], rows, increment, move |_, _, row| step_at(row.bus, increment.injected(row.side)))
    }
}

impl<'a> Steps<'a, 2> {
    /// Every row withdraws its step at peak, and injects it off-peak.
    pub(crate) fn withdrawn_and_injected(
        inputs: Inputs<'_>,
        points: Scenarios<&'a OperatingPoint>,
        rows: &'a [Row],
    ) -> Self {
        let increment = Increment::new(inputs);
        Self::new([points.peak, points.offpeak], rows, increment, move |point, _, row| {
            step_at(row.bus, increment.power(row.side) * if point == 0 { -1.0 } else { 1.0 })
        })
    }
}

impl<'a, const N: usize> Steps<'a, N> {
    pub(super) fn new(
        points: [&'a OperatingPoint; N],
        rows: &'a [Row],
        increment: Increment,
        step: impl Fn(usize, usize, Row) -> Step + Sync + 'a,
    ) -> Self {
        Self { points, rows, increment, step: Box::new(step), wants_ends: false }
    }

    /// Every row injects the same power, whatever its side. Charges are for each kW of it.
    pub(crate) fn injecting(power: Power, points: [&'a OperatingPoint; N], rows: &'a [Row]) -> Self {
        Self::new(points, rows, Increment::real(power.p_mw.abs()), move |_, _, row| step_at(row.bus, power))
    }

    /// Makes it keep [`Effect::end_changes`].
    pub(crate) fn with_ends(self) -> Self {
        Self { wants_ends: true, ..self }
    }

    /// Solves some rows' steps, and folds the batches with `visit`, which must be `#[inline(always)]`. Returns the
    /// folds in a fixed order, and the places of the rows whose step has no solution.
    pub(super) fn fold<T: Send>(
        &self,
        work: &Work<'_>,
        Scope { places, is_wanted, takes }: Scope<'_, N>,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, &StepBatch<'_, N>) + Sync,
    ) -> Result<(Vec<T>, Remarks)> {
        let (solvers, is_audited) = (self.points.map(OperatingPoint::solver), work.is_audited());
        let mut order: Vec<_> = places.map(|place| (place, self.rows[place])).collect();
        order.order_by_key(|(_, row)| work.inputs.circuit().locality(row.bus));
        let group_batches = order.len().div_ceil(LANES * MAX_GROUPS).max(MIN_GROUP_BATCHES);
        let fold = |sweep: &mut JointSweep<'_, N>, group: &[(usize, Row)]| {
            let (mut folded, mut unsolved, mut records) = (start(), Vec::new(), [const { Vec::new() }; N]);
            for rows in group.chunks(LANES).filter(|rows| rows.iter().any(|&(_, row)| is_wanted(row))) {
                let steps: [Vec<_>; N] = std::array::from_fn(|point| {
                    rows.iter().map(|&(place, row)| (self.step)(point, place, row)).collect()
                });
                let (batches, limbs) = sweep.steps(steps.each_ref().map(Vec::as_slice), takes, &**work)?;
                for point in (0..N).filter(|_| is_audited) {
                    let steps = rows.iter().map(|&(_, row)| row).zip(steps[point].iter().copied());
                    records[point].push(StepRecord::of(steps, batches[point], solvers[0].simd()));
                }
                let mut solved = [None; LANES];
                for (lane, &(place, row)) in rows.iter().enumerate() {
                    let outcomes = batches.map(|batch: &Batch| batch.outcome(lane));
                    work.count_fallbacks(outcomes.iter().filter(|outcome| outcome.fell_back).count());
                    if outcomes.iter().all(|outcome| outcome.solved) {
                        solved[lane] = Some((place, row));
                    } else {
                        unsolved.push(place);
                    }
                }
                let batch =
                    StepBatch::new(work.inputs, self.increment, solved, (self.points, batches)).with_limbs(limbs);
                solvers[0].simd().run(
                    #[inline(always)]
                    || visit(&mut folded, &batch),
                );
            }
            Ok((folded, unsolved, records))
        };
        let sweeps = || solvers.map(|solver| if self.wants_ends { solver.sweep().with_ends() } else { solver.sweep() });
        let groups = order.par_chunks(group_batches * LANES).map_init(|| JointSweep::new(sweeps()), fold);
        let (folds, unsolved, mut records): (Vec<_>, Vec<_>, Vec<_>) =
            groups.collect::<Result<Vec<_>>>()?.into_iter().collect();
        for (place, point) in self.points.iter().enumerate() {
            let batches = records.iter_mut().flat_map(|group| std::mem::take(&mut group[place]));
            work.evidence().add_sweep(&point.name, batches.collect());
        }
        Ok((folds, Remarks::of_unsolved(unsolved.concat())))
    }

    /// For each branch, its amount summed over those of this shard's share of the rows whose step has a solution.
    pub(crate) fn sum_by_branch(&self, work: &Work<'_>, of: &AtRates<impl BranchSum<N>>) -> Result<BranchSums> {
        let (groups, _) = self.fold(
            work,
            Scope { takes: &|limb| of.0.iter().all(|of| of.takes(limb)), ..Scope::of(work.share(self.rows.len())) },
            || vec![vec![0.0; work.inputs.branches().len()]; of.0.len()],
            #[inline(always)]
            |totals, batch| {
                for (totals, of) in totals.iter_mut().zip(&of.0) {
                    for branch in batch.moved() {
                        if let Some(amount) = of.amount(&batch.on(branch, NO_OWN_STATE)) {
                            totals[branch] += amount.sum();
                        }
                    }
                    for limb in batch.limbs {
                        of.add_limb(limb, batch, totals);
                    }
                }
            },
        )?;
        Ok(added(groups))
    }

    /// For each row in this shard's share, its terms summed over the branches.
    pub(crate) fn sum_by_row<const C: usize>(&self, work: &Work<'_>, terms: &impl Terms<N, C>) -> Result<TermSums> {
        Ok(self.sum_each_by_row(work, std::slice::from_ref(terms), &|_| true)?.swap_remove(0))
    }

    fn sum_each_by_row<const C: usize>(
        &self,
        work: &Work<'_>,
        terms: &[impl Terms<N, C>],
        is_wanted: &(dyn Fn(Row) -> bool + Sync),
    ) -> Result<Vec<TermSums>> {
        let takes = |limb: &StraightLimb<'_, N>| terms.iter().all(|terms| terms.takes(limb));
        let (groups, remarks) = self.fold(
            work,
            Scope { places: work.share(self.rows.len()), is_wanted, takes: &takes },
            || vec![TermSums::default(); terms.len()],
            #[inline(always)]
            |folds, batch| {
                for (sums, terms) in folds.iter_mut().zip(terms) {
                    let mut adding = BatchSums::new(work.request, batch);
                    for branch in batch.moved() {
                        adding.add(terms, &batch.on(branch, NO_OWN_STATE));
                    }
                    for limb in batch.limbs {
                        adding.add_limb(terms, limb, batch);
                    }
                    adding.close(sums, |branch, changes_mva, row| {
                        terms.detail(&Effect { changes_mva, ..batch.on(branch, NO_OWN_STATE) }, row)
                    });
                }
            },
        )?;
        let mut groups = by_rates(groups);
        groups.resize_with(terms.len(), Vec::new);
        Ok(groups
            .into_iter()
            .map(|parts| TermSums::merge(work, self.rows, parts).with_remarks(remarks.clone()))
            .collect())
    }

    /// Sums the terms of this shard's share of the rows, and emits those as their charges.
    pub(crate) fn charge<const C: usize>(
        &self,
        work: &mut Work<'_>,
        terms: &AtRates<impl Terms<N, C>>,
        sheet: &Sheet<'_>,
    ) -> Result<(Charges, Remarks)> {
        let (share, request) = (work.share(self.rows.len()), work.request);
        let mut sums = self.sum_each_by_row(work, &terms.0, &|row| request.wants_bus(row.bus))?;
        for (place, other) in sums.split_off(1).iter().enumerate() {
            let charges = sheet.charges(work.inputs, share.clone(), |place| other.charges(place).map(Vec::from));
            work.aside.other_charges.push((place, charges));
        }
        let own = sums.swap_remove(0);
        sheet.rank(work, &own);
        Ok((sheet.emit(work, share, &own, |table| table)?, own.remarks))
    }
}
