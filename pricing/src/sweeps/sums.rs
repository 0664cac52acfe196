//! Rows' charges as sums over branches, and the terms of those sums when they are asked for.

use headroom_grid::{LANES, Lanes};
use serde::{Deserialize, Serialize};

use crate::Table;
use crate::costs::value::Horizon;
use crate::stages::shard::Job;
use crate::sweeps::steps::{Row, Stepped};

/// How a branch stands in one row's charge.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Detail {
    /// The scenario or the period that it is judged in.
    pub(crate) state: String,
    pub(crate) outage: String,
    pub(crate) flow_mva: f64,
    /// The flow that is held against the rating, before the step and after it.
    pub(crate) judged_mva: [f64; 2],
    pub(crate) rating_mva: f64,
    pub(crate) filter: String,
    pub(crate) recovery_factor: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Term {
    row: usize,
    branch: usize,
    amounts: Vec<f64>,
    detail: Detail,
}

fn size(amounts: &[f64]) -> f64 {
    amounts.iter().map(|amount| amount.abs()).sum()
}

/// Some rows' charges, from some branches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Ledger {
    /// A row's index, and its charges or part of them. A row that is not here has no solution.
    sums: Vec<(usize, Vec<f64>)>,
    terms: Vec<Term>,
    /// The branches that give some row its largest term, with the term's size.
    largest: Vec<(usize, f64)>,
}

/// The terms of up to [`LANES`] rows, being added up.
pub(crate) struct Tally<const C: usize> {
    sums: [Lanes; C],
    /// The size of each lane's largest term, and its branch.
    largest: (Lanes, Lanes),
    /// How many terms to keep in each lane.
    wanted: [usize; LANES],
    noted: Option<Vec<(usize, [Lanes; C])>>,
}

impl<const C: usize> Tally<C> {
    #[inline(always)]
    pub(crate) fn new(job: Job<'_>, rows: &[Option<(usize, Row)>; LANES]) -> Self {
        let wanted = rows.map(|row| row.map_or(0, |(_, row)| job.terms_wanted(row.bus)));
        Self {
            sums: [Lanes::ZERO; C],
            largest: Default::default(),
            wanted,
            noted: wanted.iter().any(|&count| count > 0).then(Vec::new),
        }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, branch: usize, terms: [Lanes; C]) {
        let (mut size, (largest, whose)) = (Lanes::ZERO, self.largest);
        for (sum, term) in self.sums.iter_mut().zip(terms) {
            *sum += term;
            size += term.abs();
        }
        self.largest = (size.max(largest), size.select_above(largest, Lanes::splat(branch as f64), whose));
        if let Some(noted) = &mut self.noted {
            noted.push((branch, terms));
        }
    }

    /// `detail` is asked about a branch and a lane, for the largest terms alone.
    pub(crate) fn close(
        self,
        rows: &[Option<(usize, Row)>; LANES],
        ledger: &mut Ledger,
        detail: impl Fn(usize, usize) -> Detail,
    ) {
        for (lane, row) in rows.iter().enumerate() {
            let &Some((row, _)) = row else { continue };
            ledger.sums.push((row, self.sums.iter().map(|sum| sum.0[lane]).collect()));
            ledger.largest.push((self.largest.1.0[lane] as usize, self.largest.0.0[lane]));
            let noted = self.noted.iter().flatten().filter(|_| self.wanted[lane] > 0);
            let mut terms: Vec<_> = noted
                .map(|(branch, terms)| (*branch, terms.map(|term| term.0[lane])))
                .filter(|(_, amounts)| size(amounts) > 0.0)
                .collect();
            terms.sort_by(|a, b| size(&b.1).total_cmp(&size(&a.1)).then(a.0.cmp(&b.0)));
            let term = |(branch, amounts): (usize, [f64; C])| Term {
                row,
                branch,
                amounts: amounts.into(),
                detail: detail(branch, lane),
            };
            ledger.terms.extend(terms.into_iter().take(self.wanted[lane]).map(term));
        }
    }
}

impl<const N: usize> Stepped<'_, N> {
    #[inline(always)]
    pub(crate) fn tally<const C: usize>(&self, job: Job<'_>) -> Tally<C> {
        Tally::new(job, &self.rows)
    }
}

impl Ledger {
    /// Adds ledgers up, in order.
    pub(crate) fn merge(job: Job<'_>, rows: &[Row], parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut sums, mut terms, mut largest) = (vec![None::<Vec<f64>>; rows.len()], Vec::new(), Vec::new());
        for part in parts {
            for (row, amounts) in part.sums {
                let sum = sums[row].get_or_insert_with(|| vec![0.0; amounts.len()]);
                sum.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
            }
            terms.extend(part.terms);
            largest.extend(part.largest);
        }
        largest.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        largest.dedup_by_key(|&mut (branch, _)| branch);
        terms.sort_by(|a, b| {
            a.row.cmp(&b.row).then(size(&b.amounts).total_cmp(&size(&a.amounts))).then(a.branch.cmp(&b.branch))
        });
        let wanted = terms
            .chunk_by(|a, b| a.row == b.row)
            .flat_map(|terms| terms.iter().take(job.terms_wanted(rows[terms[0].row].bus)));
        Self {
            largest,
            terms: wanted.cloned().collect(),
            sums: sums.into_iter().enumerate().filter_map(|(row, sum)| Some((row, sum?))).collect(),
        }
    }

    /// Charges that are not sums over branches.
    pub(crate) fn of(charges: impl IntoIterator<Item = Vec<f64>>) -> Self {
        Self { sums: charges.into_iter().enumerate().collect(), ..Self::default() }
    }

    /// Only its terms, for adding to a ledger that has the sums already.
    pub(crate) fn terms_only(self) -> Self {
        Self { sums: Vec::new(), ..self }
    }

    pub(crate) fn largest_terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.largest.iter().copied()
    }

    /// A row's charges, in a ledger that has been merged.
    pub(crate) fn charges(&self, row: usize) -> Option<&[f64]> {
        self.sums.binary_search_by_key(&row, |(row, _)| *row).ok().map(|at| &self.sums[at].1[..])
    }

    /// The rows that were asked about: each one's largest terms, and then what the rest come to.
    pub(crate) fn terms_table(&self, job: Job<'_>, rows: &[Row], columns: &[&str]) -> Table {
        let mut lines: Vec<(Row, Option<&Term>, Vec<f64>)> = Vec::new();
        for (at, &row) in rows.iter().enumerate().filter(|(_, row)| job.terms_wanted(row.bus) > 0) {
            let Some(mut rest) = self.charges(at).map(<[f64]>::to_vec) else { continue };
            for term in
                self.terms[self.terms.partition_point(|term| term.row < at)..].iter().take_while(|term| term.row == at)
            {
                rest.iter_mut().zip(&term.amounts).for_each(|(rest, amount)| *rest -= amount);
                lines.push((row, Some(term), term.amounts.clone()));
            }
            lines.push((row, None, rest));
        }
        let (network, horizon) = (job.network(), Horizon::new(job.parameters));
        let detail = |at: usize| lines[at].1.map(|term| &term.detail);
        let years = |at: usize, when: usize| horizon.years(detail(at)?.judged_mva[when], detail(at)?.rating_mva);
        let table = Table::new("terms", lines.len())
            .text("bus", |at| &network.buses[lines[at].0.bus].id)
            .text("kind", |at| lines[at].0.kind_name())
            .text("branch", |at| lines[at].1.map(|term| &network.branches[term.branch].id));
        let table = columns
            .iter()
            .enumerate()
            .fold(table, |table, (column, name)| table.number(name, job.charge_unit(name), |at| lines[at].2[column]));
        table
            .text("state", |at| detail(at).map_or("all other branches", |detail| &detail.state))
            .number("flow_mva", "MVA", |at| detail(at).map(|detail| detail.flow_mva))
            .text("worst_outage", |at| detail(at).map(|detail| &detail.outage))
            .number("worst_flow_mva", "MVA", |at| detail(at).map(|detail| detail.judged_mva[0]))
            .number("rating_mva", "MVA", |at| detail(at).map(|detail| detail.rating_mva))
            .number("years_before", "years", |at| years(at, 0))
            .number("years_after", "years", |at| years(at, 1))
            .text("filter", |at| detail(at).map(|detail| &detail.filter))
            .number("recovery_factor", "", |at| detail(at)?.recovery_factor)
    }
}
