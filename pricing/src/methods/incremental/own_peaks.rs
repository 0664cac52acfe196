//! When each bus and each class of its loads peaks, and Sharma's factors that follow from that.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::operating::{ClassFigure, Inputs, LoadGroup, Peak, Power, Row, Timeline};
use crate::results::{Charges, Notice, Order, Side, Table, Unit};

/// A row's own peak.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct RowPeak {
    pub(super) period: usize,
    pub(super) power: Power,
}

/// The loads of one class at one bus.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct GroupPeak {
    own_mw: f64,
    /// In its bus's peak period.
    coincident_mw: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct OwnPeaks {
    pub(super) rows: Vec<RowPeak>,
    groups: Vec<GroupPeak>,
}

/// One rate of growth, with its weight in each row's price.
pub(super) struct Growth {
    pub(super) rate: f64,
    pub(super) weights: Vec<f64>,
}

/// The places of the loads or the generators of each row.
fn members(inputs: Inputs<'_>, rows: &[Row]) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); rows.len()];
    for customer in Side::BOTH.into_iter().flat_map(|side| inputs.customers(side)) {
        members[rows.partition_point(|&row| row < customer.row)].push(customer.place);
    }
    members
}

/// The place of a group's row.
fn row_of(rows: &[Row], group: &LoadGroup<'_>) -> usize {
    rows.partition_point(|row| row.bus < group.bus)
}

impl OwnPeaks {
    pub(super) fn find(inputs: Inputs<'_>, timeline: &Timeline<'_>, rows: &[Row]) -> Self {
        let of_row = |(row, members): (&Row, Vec<usize>)| {
            let period = timeline.peak(row.side, &members).period;
            RowPeak { period, power: timeline.total(row.side, &members, period) }
        };
        let row_peaks: Vec<_> = rows.par_iter().zip(members(inputs, rows)).map(of_row).collect();
        let of_group = |group: &LoadGroup<'_>| GroupPeak {
            own_mw: timeline.peak(Side::Demand, &group.loads).value,
            coincident_mw: timeline.total(Side::Demand, &group.loads, row_peaks[row_of(rows, group)].period).p_mw,
        };
        Self { groups: inputs.load_groups().par_iter().map(of_group).collect(), rows: row_peaks }
    }

    /// Each rate in use, the common one first. A class weighs by its share of its bus's peak.
    pub(super) fn growths(&self, inputs: Inputs<'_>, rows: &[Row]) -> Vec<Growth> {
        let mut growths = vec![Growth { rate: inputs.growth(), weights: vec![1.0; rows.len()] }];
        let groups: Vec<_> =
            inputs.load_groups().into_iter().zip(self.groups.iter().map(|peak| peak.coincident_mw.max(0.0))).collect();
        for groups in groups.chunk_by(|a, b| a.0.bus == b.0.bus) {
            let (row, total_mw) = (row_of(rows, &groups[0].0), groups.iter().map(|(_, p_mw)| p_mw).sum::<f64>());
            for (group, p_mw) in groups.iter().filter(|_| total_mw > 0.0) {
                let rate = inputs.class_figure(group.class, ClassFigure::Growth).unwrap_or(growths[0].rate);
                let place = growths.iter().position(|other| other.rate == rate).unwrap_or_else(|| {
                    growths.push(Growth { rate, weights: vec![0.0; rows.len()] });
                    growths.len() - 1
                });
                if place > 0 {
                    growths[place].weights[row] += p_mw / total_mw;
                    growths[0].weights[row] -= p_mw / total_mw;
                }
            }
        }
        growths
    }

    /// Each class at each bus: its CLCF, and what it pays.
    pub(super) fn classes_table(&self, inputs: Inputs<'_>, rows: &[Row], charges: &Charges) -> Table {
        let (groups, peaks) = (inputs.load_groups(), &self.groups);
        let price = |group: usize| charges.rows[row_of(rows, &groups[group])].rate(0);
        // Prices are per kVA, so a class's MW count at its bus's power factor.
        let kva_per_mw = |group: usize| match self.rows[row_of(rows, &groups[group])].power {
            power if power.p_mw > 0.0 && charges.unit == Unit::Kva => 1e3 * power.mva() / power.p_mw,
            _ => 1e3,
        };
        Table::new("classes", groups.len())
            .text("bus", |group| &inputs.buses()[groups[group].bus].id)
            .text("class", |group| groups[group].class)
            .number("peak_mw", "MW", |group| peaks[group].own_mw)
            .number("clcf", "", |group| {
                (peaks[group].own_mw > 0.0).then(|| peaks[group].coincident_mw / peaks[group].own_mw)
            })
            .number("price", &charges.unit.yearly(), price)
            .number("annual_amount", "money/year", |group| {
                Some(price(group)? * peaks[group].coincident_mw * kva_per_mw(group))
            })
    }

    /// LACF for demand, and GACF for generation, for each of some pairs of a row's place and a branch.
    pub(super) fn contributions_table(
        &self,
        (inputs, timeline, rows): (Inputs<'_>, &Timeline<'_>, &[Row]),
        branch_peaks: &[Peak],
        mut pairs: Vec<(usize, usize)>,
    ) -> Table {
        pairs.order();
        let members = members(inputs, rows);
        let factor = |(row, branch): (usize, usize)| {
            timeline.total(rows[row].side, &members[row], branch_peaks[branch].period).p_mw / self.rows[row].power.p_mw
        };
        Table::new("contributions", pairs.len())
            .text("bus", |pair| &inputs.buses()[rows[pairs[pair].0].bus].id)
            .text("kind", |pair| rows[pairs[pair].0].side.name())
            .text("branch", |pair| &inputs.branches()[pairs[pair].1].id)
            .number("contribution_factor", "", |pair| factor(pairs[pair]))
    }
}

/// A misspelt class would otherwise grow at the common rate in silence.
pub(super) fn unlisted_classes(inputs: Inputs<'_>) -> Option<Notice> {
    inputs.classes().next()?;
    let is_unlisted = |class: &&str| !class.is_empty() && inputs.listed_class(class).is_none();
    let unlisted: std::collections::BTreeSet<_> =
        inputs.customers(Side::Demand).map(|load| load.class).filter(is_unlisted).collect();
    Notice::listing("unlisted_classes", "classes that the table lacks, which grow at --growth", unlisted.into_iter())
}
