//! From sums of terms to typed charges, and to the table that explains them.

use std::ops::Range;

use super::sums::Term;
use super::{TermSums, Work};
use crate::costs::Horizon;
use crate::operating::{Inputs, OperatingPoint, Row};
use crate::results::{Charge, Charges, Component, Detail, Result, Sizes, Table, Unit};

/// A method's charges, with all but their rates filled in.
pub(crate) struct Sheet<'a> {
    rows: &'a [Row],
    components: &'static [Component],
    unit: Unit,
    sizes: Vec<Sizes>,
}

impl<'a> Sheet<'a> {
    /// `sizes` is given a row's place, and the row.
    pub(crate) fn new(
        rows: &'a [Row],
        components: &'static [Component],
        unit: Unit,
        sizes: impl Fn(usize, Row) -> Sizes,
    ) -> Self {
        Self { rows, components, unit, sizes: rows.iter().enumerate().map(|(place, &row)| sizes(place, row)).collect() }
    }

    /// For rows that are billed on their sizes at one operating point.
    pub(crate) fn sized_at(point: &OperatingPoint, rows: &'a [Row], components: &'static [Component]) -> Self {
        Self::new(rows, components, point.unit(), |_, row| Sizes::of(point.size(row)))
    }

    /// Some rows, with the rates of each by its place.
    pub(crate) fn charges(
        &self,
        inputs: Inputs<'_>,
        places: Range<usize>,
        rates: impl Fn(usize) -> Option<Vec<f64>>,
    ) -> Charges {
        let charge = |place: usize| {
            let Row { bus, side } = self.rows[place];
            Charge { bus: inputs.buses()[bus].id.clone(), side, rates: rates(place), sizes: self.sizes[place] }
        };
        Charges {
            components: self.components.into(),
            unit: self.unit,
            first_row: places.start,
            rows: places.map(charge).collect(),
        }
    }

    /// Tells the audit of the largest charges and terms.
    pub(crate) fn rank(&self, work: &Work<'_>, sums: &TermSums) {
        let mut evidence = work.evidence();
        for (place, component) in self.components.iter().enumerate() {
            evidence.rank_charges(
                component.is_offpeak(),
                sums.all_charges().map(|(row, rates)| (self.rows[row], rates[place])),
            );
        }
        evidence.rank_terms(sums.largest.iter().copied());
    }

    /// Emits some rows' charges, and sets their terms aside if they are to be explained.
    pub(crate) fn emit(
        &self,
        work: &mut Work<'_>,
        places: Range<usize>,
        sums: &TermSums,
        own_columns: impl FnOnce(Table) -> Table,
    ) -> Result<Charges> {
        let charges = self.charges(work.inputs, places.clone(), |place| sums.charges(place).map(Vec::from));
        work.emit_charges(&charges, own_columns)?;
        if work.is_explained() {
            let terms = self.terms_table(work, places, sums);
            work.aside.terms.push(terms);
        }
        Ok(charges)
    }

    /// Adds up the sums of all the rows, and ranks and emits them.
    pub(crate) fn emit_all(&self, work: &mut Work<'_>, parts: impl IntoIterator<Item = TermSums>) -> Result<TermSums> {
        let sums = TermSums::merge(work, self.rows, parts);
        self.rank(work, &sums);
        self.emit(work, 0..self.rows.len(), &sums, |table| table).map(|_| sums)
    }

    /// The rows that were asked about: each one's largest terms, and then what the rest come to.
    fn terms_table(&self, work: &Work<'_>, places: Range<usize>, sums: &TermSums) -> Table {
        let mut lines: Vec<(Row, Option<&Term>, Vec<f64>)> = Vec::new();
        for place in places.filter(|&place| work.request.terms_wanted(self.rows[place].bus) > 0) {
            let Some((listed, rest)) = sums.explanation(place) else { continue };
            lines.extend(listed.iter().map(|term| (self.rows[place], Some(term), term.amounts.clone())));
            lines.push((self.rows[place], None, rest));
        }
        let (inputs, horizon) = (work.inputs, Horizon::new(work.inputs));
        let detail = |line: usize| lines[line].1.map(|term| &term.detail);
        let years = |line: usize, flow_mva: fn(&Detail) -> f64| {
            horizon.years(flow_mva(detail(line)?), detail(line)?.rating_mva)
        };
        let mut table = Table::new("terms", lines.len())
            .text("bus", |line| &inputs.buses()[lines[line].0.bus].id)
            .text("kind", |line| lines[line].0.side.name())
            .text("branch", |line| lines[line].1.map(|term| &inputs.branches()[term.branch].id));
        for (place, component) in self.components.iter().enumerate() {
            table = table.number(component.column(), &component.unit(self.unit).yearly(), |line| lines[line].2[place]);
        }
        table
            .text("state", |line| detail(line).map_or("all other branches", |detail| &detail.state))
            .number("flow_mva", "MVA", |line| detail(line).map(|detail| detail.flow_mva))
            .text("worst_outage", |line| detail(line).map(|detail| &detail.outage))
            .number("worst_flow_mva", "MVA", |line| detail(line).map(|detail| detail.before_mva))
            .number("rating_mva", "MVA", |line| detail(line).map(|detail| detail.rating_mva))
            .number("years_before", "years", |line| years(line, |detail| detail.before_mva))
            .number("years_after", "years", |line| years(line, |detail| detail.after_mva))
            .text("filter", |line| detail(line).map(|detail| &detail.filter))
            .number("recovery_factor", "", |line| detail(line)?.recovery_factor)
    }
}
