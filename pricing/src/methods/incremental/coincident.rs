//! `coincident`: LRIC with each branch priced in its own peak period (Sharma ch. 3, 4 and 6).
//!
//! A row's price is `Σ (V(n |F + effect|) - V(n F)) / step`, where `F` is a branch's peak flow and the
//! effect is the step's in that period. Where classes grow at their own rates, a bus's price is the
//! mean of the prices at each, weighted by the classes' shares of its peak. A class then pays
//! `price × CLCF × its own peak`. LACF is reported, and not multiplied in: the period's state holds it.

use std::collections::BTreeMap;

use headroom_grid::Progress;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::own_peaks::{Growth, OwnPeaks, unlisted_classes};
use crate::costs::{Assets, BranchTable, Horizon, SecurityModel, Valuation, overload_notice};
use crate::methods::{CHARGES, Method};
use crate::operating::{Inputs, OperatingPoint, Peak, ProfileUse, Row, When};
use crate::results::{Component, Detail, Order, Result, Side, Sizes, Table};
use crate::stages::{Stage, Staged};
use crate::sweeps::periods::{self, PERIODS, Peaks, Periods};
use crate::sweeps::{Block, ByRow, Effect, Increment, OneRow, Sheet, TERMS, TermSums, Terms, Work, own_state_stage};

const PEAKS: &str = "peaks";
/// A bus's contribution factor is listed for the branches that carry at least this much of its step.
const LISTED_SHARE: f64 = 0.2;
const BLOCK_BRANCHES: usize = 64;

/// Whose peaks `coincident` goes by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CoincidenceLevel {
    /// Each branch in its own peak period.
    #[default]
    Branch,
    /// Every bus at its own peak at once.
    Bus,
}

/// Options of `coincident`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CoincidentOptions {
    /// How flows allow for outages.
    pub security: SecurityModel,
    /// Whose peaks it goes by.
    pub level: CoincidenceLevel,
}

impl Method for CoincidentOptions {
    fn check(&self) -> Result<()> {
        self.security.check(&[])
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        self.stages(inputs, 1)
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let timeline = work.inputs.timeline()?;
        let base = work.inputs.solve(timeline.own_peaks(), work.inputs.flow())?;
        let periods = Periods { name: "profiles", base: &base, timeline: &timeline };
        let surveys = work.stage(PERIODS, |work| Peaks::survey(work, periods, false))?;
        let peaks = |work: &mut Work<'_>| Peaks::gather(work, periods, surveys.each()?);
        let undiversified_mva = |_: &mut Work<'_>| {
            let own_peak =
                |load: usize, _| timeline.power(Side::Demand, load, timeline.peak(Side::Demand, &[load]).period);
            Ok(base.with_loads(own_peak)?.state().flow_mva().into())
        };
        self.price(work, periods, peaks, undiversified_mva)
    }

    fn lasting_stages(&self) -> &'static [&'static str] {
        &[PEAKS]
    }

    fn profile_use(&self) -> ProfileUse {
        ProfileUse::Periods
    }
}

/// When things peak.
#[derive(Serialize, Deserialize)]
struct Found {
    /// By branch: the flow that it is priced at, and its period.
    branches: Vec<Peak>,
    own: OwnPeaks,
}

impl CoincidentOptions {
    /// `sweeps` is how often each period is solved.
    pub(super) fn stages(&self, inputs: Inputs<'_>, sweeps: usize) -> Result<Vec<Stage>> {
        let cases = Assets::required(inputs)?.priced().count();
        Ok(vec![
            periods::stage(inputs, &inputs.timeline()?, sweeps),
            Stage::single(PEAKS).needing(&[PERIODS]),
            Stage { cases, ..own_state_stage(inputs, inputs.rows().len()) }.needing(&[PEAKS]),
            Stage::single(CHARGES).needing(&[PEAKS, TERMS]),
        ])
    }

    /// The stages after the periods'. `reference_mva` gives the flows that investment is deferred from.
    pub(super) fn price(
        &self,
        work: &mut Work<'_>,
        periods: Periods<'_>,
        peaks: impl FnOnce(&mut Work<'_>) -> Result<Peaks>,
        reference_mva: impl FnOnce(&mut Work<'_>) -> Result<Vec<f64>>,
    ) -> Staged {
        let (inputs, rows) = (work.inputs, work.inputs.rows());
        let pricing = Pricing {
            inputs,
            periods,
            rows: &rows,
            level: self.level,
            factor: self.security.multiplier().unwrap_or(1.0),
        };
        let found = work.stage(PEAKS, |work| {
            let peaks = peaks(work)?;
            work.notify([peaks.count_notice(periods.timeline)]);
            pricing.find(peaks)
        })?;
        let parts = work.stage(TERMS, |work| pricing.sum_terms(work, &found.only()?))?;
        work.last_stage(CHARGES, |work| {
            let (found, reference_mva, (sums, pairs)) =
                (found.only()?, reference_mva(work)?, parts.all()?.into_iter().unzip());
            pricing.report_rows(work, &found, sums, pairs)?;
            pricing.report_branches(work, &found.branches, &reference_mva)
        })
    }
}

/// A row's place, and a branch that carries enough of its step to be listed.
type Pairs = Vec<(usize, usize)>;

struct Pricing<'a> {
    inputs: Inputs<'a>,
    periods: Periods<'a>,
    rows: &'a [Row],
    level: CoincidenceLevel,
    /// n.
    factor: f64,
}

impl Pricing<'_> {
    fn find(&self, peaks: Peaks) -> Result<Found> {
        let own = OwnPeaks::find(self.inputs, self.periods.timeline, self.rows);
        let branches = match self.level {
            CoincidenceLevel::Branch => peaks.highest,
            CoincidenceLevel::Bus => {
                self.point(&own, 0)?.state().flow_mva().iter().map(|&value| Peak { value, period: 0 }).collect()
            }
        };
        Ok(Found { branches, own })
    }

    /// Where the branches with this peak period are priced.
    fn point(&self, own: &OwnPeaks, period: usize) -> Result<OperatingPoint> {
        let Periods { base, timeline, .. } = self.periods;
        let at_own_peak = |load: usize, power| {
            let row =
                self.rows.binary_search(&Row { bus: self.inputs.circuit().load_buses()[load], side: Side::Demand });
            row.map_or(power, |row| timeline.power(Side::Demand, load, own.rows[row].period))
        };
        Ok(match self.level {
            CoincidenceLevel::Branch => base.redispatched(timeline.dispatch(period))?,
            CoincidenceLevel::Bus => base.with_loads(at_own_peak)?,
        })
    }

    fn time_of(&self, period: usize) -> String {
        if self.level == CoincidenceLevel::Bus {
            "each bus's own peak".into()
        } else {
            self.periods.timeline.time_of(period)
        }
    }

    /// Every row's terms, summed over this shard's share of the priced branches.
    fn sum_terms(&self, work: &Work<'_>, found: &Found) -> Result<(TermSums, Pairs)> {
        let (inputs, rows, increment) = (self.inputs, self.rows, Increment::new(self.inputs));
        let weighted = |Growth { rate, weights }| {
            let per_kva = weights.iter().zip(rows).map(|(weight, row)| weight * 1e-3 / increment.mva(row.side));
            (Horizon::with_rates(rate, inputs.discount()), per_kva.collect())
        };
        let growths: Vec<_> = found.own.growths(inputs, rows).into_iter().map(weighted).collect();
        let (period_of, least_mva) = (|branch: usize| found.branches[branch].period, LISTED_SHARE * inputs.step_mw());
        let mut assets: Vec<_> = Assets::new(inputs, When::Peak).priced().collect();
        assets.order_by_key(|&(branch, _)| period_of(branch));
        let blocks = assets[work.share(assets.len())].par_chunks(BLOCK_BRANCHES).map(|assets| {
            let (mut block, mut pairs) = (Block::default(), Pairs::new());
            let mut terms = CoincidentTerms { pricing: self, growths: &growths, branches: BTreeMap::new() };
            for assets in assets.chunk_by(|a, b| period_of(a.0) == period_of(b.0)) {
                let point = self.point(&found.own, period_of(assets[0].0))?;
                let sensitivity = point.state().sensitivity();
                for &(branch, asset) in assets {
                    let (effects_mva, _) = block.add(inputs, (&sensitivity, branch), (increment, rows))?;
                    let matters =
                        |&row: &usize| found.own.rows[row].power.p_mw > 0.0 && effects_mva[row].abs() >= least_mva;
                    pairs.extend((0..rows.len()).filter(matters).map(|row| (row, branch)));
                    let peak = Peak { value: point.flow_mva(branch), period: period_of(branch) };
                    let values = growths.iter().map(|(horizon, _)| horizon.about(asset, self.factor * peak.value));
                    terms.branches.insert(branch, (peak, values.collect()));
                }
                work.advance(assets.len())?;
            }
            Ok((block.sum_by_row(work, (increment, rows), &terms), pairs))
        });
        let (sums, pairs): (Vec<_>, Vec<_>) = blocks.collect::<Result<_>>()?;
        Ok((TermSums::merge(work, rows, sums), pairs.concat()))
    }

    fn report_rows(&self, work: &mut Work<'_>, found: &Found, sums: Vec<TermSums>, pairs: Vec<Pairs>) -> Result<()> {
        let (inputs, rows, timeline, peaks) = (self.inputs, self.rows, self.periods.timeline, &found.own.rows);
        let sizes = |place: usize, row: Row| Sizes::of(peaks[place].power.size(row.side, inputs.unit()));
        let peak_time = |row: usize| (peaks[row].power.p_mw > 0.0).then(|| timeline.time_of(peaks[row].period));
        let (sheet, sums) =
            (Sheet::new(rows, &[Component::Whole], inputs.unit(), sizes), TermSums::merge(work, rows, sums));
        let charges = sheet.emit(work, 0..rows.len(), &sums, |table| table.text("peak_time", peak_time))?;
        work.emit(found.own.classes_table(inputs, rows, &charges))?;
        if self.level == CoincidenceLevel::Branch {
            work.emit(found.own.contributions_table((inputs, timeline, rows), &found.branches, pairs.concat()))?;
        }
        Ok(())
    }

    fn report_branches(&self, work: &mut Work<'_>, peaks: &[Peak], reference_mva: &[f64]) -> Result<()> {
        let (inputs, horizon, secured_mva) =
            (self.inputs, Horizon::new(self.inputs), |branch: usize| self.factor * peaks[branch].value);
        let deferred = Assets::new(inputs, When::Peak).map(|branch, asset| {
            horizon.value(asset, self.factor * reference_mva[branch]) - horizon.value(asset, secured_mva(branch))
        });
        work.emit(Table::summary(&[("investment_deferred", deferred.iter().flatten().sum(), "money/year")]))?;
        work.report_priced_base(&[self.periods.base])?;
        work.notify(self.periods.timeline.notices.clone());
        work.notify(unlisted_classes(inputs));
        work.notify(overload_notice(inputs, When::Peak, |branch| deferred[branch].map(|_| secured_mva(branch))));
        let ratings_mva = inputs.ratings_mva(When::Peak);
        work.emit(
            BranchTable::new(inputs)
                .number("peak_flow_mva", "MVA", |branch| peaks[branch].value)
                .text("peak_time", |branch| self.time_of(peaks[branch].period))
                .number("rating_mva", "MVA", |branch| ratings_mva[branch])
                .number("years_to_reinforcement", "years", |branch| {
                    horizon.years(secured_mva(branch), ratings_mva[branch]?)
                })
                .number("reference_flow_mva", "MVA", |branch| reference_mva[branch])
                .number("investment_deferred", "money/year", |branch| deferred[branch])
                .costs(),
        )
    }
}

struct CoincidentTerms<'a> {
    pricing: &'a Pricing<'a>,
    /// Each rate of growth, with its weight in each row's price over that row's step.
    growths: &'a [(Horizon, Vec<f64>)],
    /// For each of some branches, its F, and V about n F at each rate of growth.
    branches: BTreeMap<usize, (Peak, Vec<Valuation>)>,
}

impl CoincidentTerms<'_> {
    fn rise_mva(&self, flow_mva: f64, effect: &Effect<'_, 0>) -> ByRow {
        ((effect.own_state_mva + flow_mva).abs() - flow_mva) * self.pricing.factor
    }
}

impl Terms<0, 1> for CoincidentTerms<'_> {
    fn term(&self, effect: &Effect<'_, 0>) -> Option<[ByRow; 1]> {
        let (peak, values) = self.branches.get(&effect.branch)?;
        let rise_mva = self.rise_mva(peak.value, effect);
        let terms = self.growths.iter().zip(values).map(|((horizon, per_kva), value)| {
            horizon.change(value, rise_mva) * effect.step.each(|row, _| per_kva[row])
        });
        Some([terms.fold(ByRow::ZERO, |sum, term| sum + term)])
    }

    fn detail(&self, effect: &Effect<'_, 0>, row: OneRow) -> Detail {
        let Some((peak, values)) = self.branches.get(&effect.branch) else { return Detail::default() };
        Detail {
            state: self.pricing.time_of(peak.period),
            flow_mva: peak.value,
            before_mva: values[0].flow_mva,
            after_mva: values[0].flow_mva + row.of(self.rise_mva(peak.value, effect)),
            rating_mva: values[0].asset.rating_mva,
            ..Detail::default()
        }
    }
}
