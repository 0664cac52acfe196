//! Each user's own flow on each branch: its power times the branch's sensitivity to it.
//!
//! The sensitivity is from a small step in the direction of the user's power. A method turns an own flow into a few
//! *claims*, which are summed by branch, and then at each branch's rates by user. So no flows are kept.

use headroom_grid::Lanes;

use super::effects::StepBatch;
use super::steps::{Scope, add_up, step_at};
use super::{ByRow, Increment, Steps, Work};
use crate::operating::{OperatingPoint, Power, Row};
use crate::results::{Error, Result};
use crate::stages::Kept;

/// A sensitivity below this is rounding, and must not win a user the whole cost of an idle branch.
const LEAST_SENSITIVITY: f64 = 1e-6;
const CLAIMS: usize = 4;

pub(crate) type Claims<T = f64> = [T; CLAIMS];

/// One of those who share the cost.
#[derive(Clone, Copy)]
pub(crate) struct User<'a> {
    pub(crate) id: &'a str,
    pub(crate) row: Row,
    /// What a load takes, or what the others give.
    pub(crate) power: Power,
    /// Where a transaction takes it out again. The others trade with the slack.
    pub(crate) far_bus: Option<usize>,
}

/// Some users' own flows on one branch, signed from its `from` end to its `to` end.
pub(crate) struct OwnFlow {
    pub(crate) p_mw: ByRow,
    pub(crate) q_mvar: ByRow,
    /// 1 for a user that is not a load.
    pub(crate) is_generation: ByRow,
}

/// Users at an operating point, and what their own flows claim.
pub(crate) struct OwnFlows<'a, F> {
    pub(crate) point: &'a OperatingPoint,
    pub(crate) users: &'a [User<'a>],
    pub(crate) claims: F,
}

impl<F: Fn(OwnFlow) -> Claims<ByRow> + Sync> OwnFlows<'_, F> {
    /// The claims on each branch, end to end, from this shard's share of the users.
    pub(crate) fn sum_by_branch(&self, work: &Work<'_>) -> Result<Vec<f64>> {
        let start = || vec![0.0; CLAIMS * work.inputs.branches().len()];
        let add = |totals: &mut Vec<f64>,
                   _: &[Option<(usize, Row)>],
                   claims: &mut dyn Iterator<Item = (usize, Claims<ByRow>)>| {
            for (branch, claims) in claims {
                totals[CLAIMS * branch..].iter_mut().zip(claims).for_each(|(total, claim)| *total += claim.sum());
            }
        };
        Ok(add_up(std::iter::once(start()).chain(self.fold(work, start, add)?).collect()))
    }

    /// By branch, from every shard's [`Self::sum_by_branch`].
    pub(crate) fn total(&self, parts: &Kept<'_, Vec<f64>>) -> Result<Vec<Claims>> {
        Ok(add_up(parts.all()?).as_chunks().0.into())
    }

    /// This shard's share of the users, each by its place, with what its claims come to at each branch's rates.
    pub(crate) fn sum_by_user(&self, work: &Work<'_>, rates: &[Claims]) -> Result<Vec<(usize, f64)>> {
        let add = |owed: &mut Vec<_>,
                   users: &[Option<(usize, Row)>],
                   claims: &mut dyn Iterator<Item = (usize, Claims<ByRow>)>| {
            let amount = |(branch, claims): (usize, Claims<ByRow>)| {
                claims.into_iter().zip(rates[branch]).fold(Lanes::ZERO, |sum, (claim, rate)| sum + claim * rate)
            };
            let amounts = claims.map(amount).fold(Lanes::ZERO, |sum, amount| sum + amount);
            owed.extend(users.iter().zip(amounts.0).filter_map(|(user, amount)| Some((user.as_ref()?.0, amount))));
        };
        Ok(self.fold(work, Vec::new, add)?.concat())
    }

    /// Gives `visit` each batch of users, with its claims on each branch that it moves.
    fn fold<T: Send>(&self, work: &Work<'_>, start: impl Fn() -> T + Sync, visit: impl Visit<T>) -> Result<Vec<T>> {
        // A transaction takes a second step, at its far end.
        if self.users.iter().any(|user| user.far_bus.is_some()) {
            self.fold_steps::<2, T>(work, start, visit)
        } else {
            self.fold_steps::<1, T>(work, start, visit)
        }
    }

    fn fold_steps<const N: usize, T: Send>(
        &self,
        work: &Work<'_>,
        start: impl Fn() -> T + Sync,
        visit: impl Visit<T>,
    ) -> Result<Vec<T>> {
        let (step_mva, users) = (work.inputs.step_mw(), self.users);
        let step = |end: usize, place: usize, row: Row| {
            let User { power, far_bus, .. } = users[place];
            let part =
                |part: f64| if power.mva() > 0.0 { -row.side.sign() * part * step_mva / power.mva() } else { 0.0 };
            let step = Power { p_mw: part(power.p_mw), q_mvar: part(power.q_mvar) };
            far_bus.filter(|_| end == 1).map_or(step_at(row.bus, step), |bus| step_at(bus, step * -1.0))
        };
        let claim = |fold: &mut T, batch: &StepBatch<'_, N>| {
            let size_mva = batch.each(|place, _| users[place].power.mva());
            let claims = |branch: usize| {
                let [p_mw, q_mvar] = [0, 1].map(|part| {
                    let ends = batch.batches.iter().map(|batch| batch.end_changes(branch));
                    let through =
                        ends.fold(Lanes::ZERO, |sum, [from, to]| sum + from[part] - to[part]) * (0.5 / step_mva);
                    through.abs().select_above(Lanes::splat(LEAST_SENSITIVITY), through * size_mva, Lanes::ZERO)
                });
                (branch, (self.claims)(OwnFlow { p_mw, q_mvar, is_generation: batch.is_generation }))
            };
            visit(fold, &batch.rows, &mut batch.moved().map(claims));
        };
        let rows: Vec<_> = users.iter().map(|user| user.row).collect();
        let steps = Steps::new([self.point; N], &rows, Increment::real(step_mva), step).with_ends();
        let (folds, remarks) = steps.fold(work, Scope::of(work.share(rows.len())), start, claim)?;
        // Leaving a user out would move its share on to the others.
        remarks.unsolved.first().map_or(Ok(folds), |&user| {
            Err(Error::Unfit(format!("the step of the user {:?} has no solution: use a smaller one", users[user].id)))
        })
    }
}

trait Visit<T>: Fn(&mut T, &[Option<(usize, Row)>], &mut dyn Iterator<Item = (usize, Claims<ByRow>)>) + Sync {}

impl<T, F: Fn(&mut T, &[Option<(usize, Row)>], &mut dyn Iterator<Item = (usize, Claims<ByRow>)>) + Sync> Visit<T>
    for F
{
}
