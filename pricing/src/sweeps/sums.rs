//! Rows' charges as sums over branches, and the terms of those sums when they are asked for.

use std::collections::BTreeMap;

use headroom_grid::{LANES, Lanes, StraightLimb};
use serde::{Deserialize, Serialize};

use super::effects::StepBatch;
use super::{ByRow, Effect, Request, Work};
use crate::operating::{Inputs, Row};
use crate::results::{Detail, Notice, Order};

/// A method's equations: what one branch adds to each of a row's `C` charges, from steps at `N` operating points.
///
/// All but [`Self::detail`] and [`Self::takes`] must be `#[inline(always)]`, to be compiled for the processor in use.
pub(crate) trait Terms<const N: usize, const C: usize>: Sync {
    /// `None` for a branch that is not priced.
    fn term(&self, effect: &Effect<'_, N>) -> Option<[ByRow; C]>;

    /// How the branch stands for one of the rows. It is asked only about the terms that an explanation lists.
    fn detail(&self, _: &Effect<'_, N>, _: OneRow) -> Detail {
        Detail::default()
    }

    /// A figure to warn of, if the term has one. Each branch's largest above 0 ends in [`Remarks::marks`].
    #[inline(always)]
    fn mark(&self, _: &Effect<'_, N>, _term: &[ByRow; C]) -> Option<ByRow> {
        None
    }

    /// By operating point, 1 in the rows that are to be counted, if any are. They end in [`Remarks::count`].
    #[inline(always)]
    fn counted(&self, _: &Effect<'_, N>) -> Option<[ByRow; N]> {
        None
    }

    /// Whether it would sooner have a limb whole than each of its branches, none of which is then marked or counted.
    fn takes(&self, _: &StraightLimb<'_, N>) -> bool {
        false
    }

    /// Shows `visit` each priced branch of a limb that it took, with its ΔF and its term.
    fn each_in_limb(
        &self,
        _: &StraightLimb<'_, N>,
        _: &StepBatch<'_, N>,
        _visit: impl FnMut(usize, [ByRow; N], [ByRow; C]),
    ) {
        unreachable!("it takes no limb")
    }
}

/// One of the rows of a [`ByRow`].
#[derive(Clone, Copy)]
pub(crate) struct OneRow(usize);

impl OneRow {
    pub(crate) fn of(self, numbers: ByRow) -> f64 {
        numbers.0[self.0]
    }
}

/// Leaves each branch once, in order, with its largest figure.
fn keep_largest(figures: &mut Vec<(usize, f64)>) {
    figures.order_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    figures.dedup_by_key(|&mut (branch, _)| branch);
}

/// What a sweep of steps noticed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Remarks {
    /// The places of the rows whose step has no solution, in order.
    pub(super) unsolved: Vec<usize>,
    /// Branches, in order, each with its largest [`Terms::mark`].
    pub(crate) marks: Vec<(usize, f64)>,
    /// The branches whose terms may turn on which of their tied outages is the first.
    pub(super) tied: Vec<usize>,
    /// [`Terms::counted`], by branch and by the place of the operating point.
    counts: BTreeMap<(usize, usize), f64>,
}

impl Remarks {
    pub(super) fn of_unsolved(unsolved: Vec<usize>) -> Self {
        Self { unsolved, ..Self::default() }
    }

    pub(crate) fn merge(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.unsolved.extend(part.unsolved);
            all.marks.extend(part.marks);
            all.tied.extend(part.tied);
            all.add_counts(part.counts);
        }
        all.unsolved.order();
        all.unsolved.dedup();
        all.tied.order();
        keep_largest(&mut all.marks);
        all
    }

    fn add_counts(&mut self, counts: impl IntoIterator<Item = ((usize, usize), f64)>) {
        counts.into_iter().for_each(|(key, count)| *self.counts.entry(key).or_default() += count);
    }

    pub(crate) fn count(&self, branch: usize, point: usize) -> f64 {
        self.counts.get(&(branch, point)).copied().unwrap_or(0.0)
    }

    pub(crate) fn mark(&self, branch: usize) -> Option<f64> {
        self.marks.binary_search_by_key(&branch, |&(other, _)| other).ok().map(|found| self.marks[found].1)
    }

    /// Warns of the rows whose step has no solution, and of ties.
    pub(crate) fn notices(&self, inputs: Inputs<'_>, rows: &[Row]) -> impl Iterator<Item = Notice> + use<> {
        let unsolved = "rows with no charge, because their step has no solution (try a smaller one)";
        let tied = "branches that are priced in the first of several outages that tie, so that some charges may follow the \
                    order of the rows (--worst-of-ties prevents that)";
        let notices = [
            Notice::listing(
                "unsolved_steps",
                unsolved,
                self.unsolved.iter().map(|&place| inputs.row_name(rows[place])),
            ),
            Notice::listing("tied_outages", tied, self.tied.iter().map(|&branch| &inputs.branches()[branch].id)),
        ];
        notices.into_iter().flatten()
    }
}

/// One branch's part in one row's charges.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Term {
    /// The row's place.
    row: usize,
    pub(super) branch: usize,
    pub(super) amounts: Vec<f64>,
    pub(super) detail: Detail,
}

fn size(amounts: &[f64]) -> f64 {
    amounts.iter().map(|amount| amount.abs()).sum()
}

/// Amounts by the place of their row.
type RowAmounts = Vec<(usize, Vec<f64>)>;

/// Each row once, in order, with its amounts added in the order that they came.
fn add_by_row(mut amounts: RowAmounts) -> RowAmounts {
    amounts.order_by_key(|&(row, _)| row);
    amounts.dedup_by(|(row, later), (first, sums)| {
        let is_same = row == first;
        sums.iter_mut().zip(later).filter(|_| is_same).for_each(|(sum, amount)| *sum += *amount);
        is_same
    });
    amounts
}

fn amounts_of(all: &RowAmounts, row: usize) -> Option<&[f64]> {
    all.binary_search_by_key(&row, |(row, _)| *row).ok().map(|found| &all[found].1[..])
}

/// Some rows' charges, from some branches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TermSums {
    /// A row that is not here has no solution.
    sums: RowAmounts,
    /// The largest terms of the rows that are to be explained.
    listed: Vec<Term>,
    /// What their other terms come to. It is a sum of its own, so that an explanation can be held against its charge.
    unlisted: RowAmounts,
    /// The branches that give some row its largest term, with the term's size.
    pub(super) largest: Vec<(usize, f64)>,
    pub(crate) remarks: Remarks,
}

impl TermSums {
    /// Adds parts up, in order.
    pub(crate) fn merge(work: &Work<'_>, rows: &[Row], parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut all, mut remarks) = (Self::default(), Vec::new());
        for part in parts {
            all.sums.extend(part.sums);
            all.listed.extend(part.listed);
            all.unlisted.extend(part.unlisted);
            all.largest.extend(part.largest);
            remarks.push(part.remarks);
        }
        keep_largest(&mut all.largest);
        all.listed.order_by(|a, b| {
            a.row.cmp(&b.row).then(size(&b.amounts).total_cmp(&size(&a.amounts))).then(a.branch.cmp(&b.branch))
        });
        let mut listed = Vec::new();
        for terms in all.listed.chunk_by(|a, b| a.row == b.row) {
            let (largest, others) = terms.split_at(terms.len().min(work.request.terms_wanted(rows[terms[0].row].bus)));
            listed.extend_from_slice(largest);
            all.unlisted.extend(others.iter().map(|term| (term.row, term.amounts.clone())));
        }
        Self {
            sums: add_by_row(all.sums),
            listed,
            unlisted: add_by_row(all.unlisted),
            remarks: Remarks::merge(remarks),
            ..all
        }
    }

    /// The same terms, of charges that were found in another way.
    pub(crate) fn with_charges(self, charges: impl IntoIterator<Item = Vec<f64>>) -> Self {
        Self { sums: charges.into_iter().enumerate().collect(), ..self }
    }

    pub(super) fn with_remarks(self, more: Remarks) -> Self {
        Self { remarks: Remarks::merge([self.remarks, more]), ..self }
    }

    /// A row's charges, once parts have been merged.
    pub(crate) fn charges(&self, row: usize) -> Option<&[f64]> {
        amounts_of(&self.sums, row)
    }

    pub(super) fn all_charges(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.sums.iter().map(|(row, sums)| (*row, &sums[..]))
    }

    /// A row's largest terms, and what the rest come to.
    pub(super) fn explanation(&self, row: usize) -> Option<(&[Term], Vec<f64>)> {
        let listed = &self.listed[self.listed.partition_point(|term| term.row < row)..];
        let nothing = vec![0.0; self.charges(row)?.len()];
        Some((
            &listed[..listed.partition_point(|term| term.row == row)],
            amounts_of(&self.unlisted, row).map_or(nothing, Vec::from),
        ))
    }
}

/// A branch, its ΔF and its term.
type Noted<const N: usize, const C: usize> = (usize, [Lanes; N], [Lanes; C]);

/// The terms of one batch of rows, being added up.
pub(super) struct BatchSums<const N: usize, const C: usize> {
    rows: [Option<(usize, Row)>; LANES],
    sums: [Lanes; C],
    /// The size of each lane's largest term, and its branch.
    largest: (Lanes, Lanes),
    /// How many terms to list in each lane.
    wanted: [usize; LANES],
    /// Every term, if any lane wants some.
    noted: Option<Vec<Noted<N, C>>>,
    marks: Vec<(usize, f64)>,
    counts: Vec<((usize, usize), f64)>,
}

impl<const N: usize, const C: usize> BatchSums<N, C> {
    #[inline(always)]
    pub(super) fn new(request: &Request, batch: &StepBatch<'_, N>) -> Self {
        let wanted = batch.rows.map(|row| row.map_or(0, |(_, row)| request.terms_wanted(row.bus)));
        let noted = wanted.iter().any(|&count| count > 0).then(Vec::new);
        Self {
            rows: batch.rows,
            sums: [Lanes::ZERO; C],
            largest: Default::default(),
            wanted,
            noted,
            marks: Vec::new(),
            counts: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, terms: &impl Terms<N, C>, effect: &Effect<'_, N>) {
        let Some(term) = terms.term(effect) else { return };
        let (mut size, (largest, whose)) = (Lanes::ZERO, self.largest);
        for (sum, amount) in self.sums.iter_mut().zip(term) {
            *sum += amount;
            size += amount.abs();
        }
        self.largest = (size.max(largest), size.select_above(largest, Lanes::splat(effect.branch as f64), whose));
        if let Some(noted) = &mut self.noted {
            noted.push((effect.branch, effect.changes_mva, term));
        }
        if let Some(counted) = terms.counted(effect) {
            self.counts.extend((0..N).map(|point| ((effect.branch, point), counted[point].sum())));
        }
        if let Some(mark) = terms.mark(effect, &term).filter(|mark| mark.any_above(0.0)) {
            self.marks.push((effect.branch, mark.0.into_iter().fold(0.0, f64::max)));
        }
    }

    #[inline(always)]
    pub(super) fn add_limb(&mut self, terms: &impl Terms<N, C>, limb: &StraightLimb<'_, N>, batch: &StepBatch<'_, N>) {
        let mut sums = self.sums;
        terms.each_in_limb(
            limb,
            batch,
            #[inline(always)]
            |_, _, term| {
                for (sum, amount) in sums.iter_mut().zip(term) {
                    *sum += amount;
                }
            },
        );
        self.sums = sums;
        if let Some(noted) = &mut self.noted {
            terms.each_in_limb(limb, batch, |branch, changes_mva, term| noted.push((branch, changes_mva, term)));
        }
    }

    /// `detail` is asked about a branch, with its ΔF, and a row.
    pub(super) fn close(self, into: &mut TermSums, detail: impl Fn(usize, [ByRow; N], OneRow) -> Detail) {
        into.remarks.add_counts(self.counts);
        into.remarks.marks.extend(self.marks);
        keep_largest(&mut into.remarks.marks);
        for (lane, row) in self.rows.iter().enumerate() {
            let &Some((row, _)) = row else { continue };
            into.sums.push((row, self.sums.iter().map(|sum| sum.0[lane]).collect()));
            into.largest.push((self.largest.1.0[lane] as usize, self.largest.0.0[lane]));
            let Some(noted) = self.noted.as_ref().filter(|_| self.wanted[lane] > 0) else { continue };
            let terms = noted.iter().map(|noted @ (.., term)| (noted, term.map(|amount| amount.0[lane])));
            let mut terms: Vec<_> = terms.filter(|(_, amounts)| size(amounts) > 0.0).collect();
            // Those that are listed are put in order when the parts are merged.
            if self.wanted[lane] < terms.len() {
                terms.select_nth_unstable_by(self.wanted[lane], |a, b| {
                    size(&b.1).total_cmp(&size(&a.1)).then(a.0.0.cmp(&b.0.0))
                });
            }
            let others = terms.split_off(self.wanted[lane].min(terms.len()));
            into.unlisted.push((
                row,
                (0..C).map(|component| others.iter().map(|(_, amounts)| amounts[component]).sum()).collect(),
            ));
            let term = |(&(branch, changes_mva, _), amounts): (&Noted<N, C>, [f64; C])| Term {
                row,
                branch,
                amounts: amounts.into(),
                detail: detail(branch, changes_mva, OneRow(lane)),
            };
            into.listed.extend(terms.into_iter().map(term));
        }
    }
}
