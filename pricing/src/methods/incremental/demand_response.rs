//! `demand-response`: time-of-use offers, and the investment that customers' answer defers (Sharma ch. 5).
//!
//! A bus's `lric` price `P` is offered to each class as `P + γ z |P|`. `z` is 1 in periods above 80% of
//! the class's own peak, -1 at or below 20%, and 0 between. Its demand becomes `D (1 + elasticity γ z)`,
//! and `coincident` is run on that.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::coincident::CoincidentOptions;
use super::lric;
use crate::costs::SecurityModel;
use crate::methods::{CHARGES, Method};
use crate::operating::{Inputs, OperatingPoint, ProfileUse, Row, Timeline, exceeds};
use crate::results::{Error, Result, Side, Table, check_option};
use crate::stages::{Stage, Staged};
use crate::sweeps::Work;
use crate::sweeps::periods::{PERIODS, Peaks, Periods};

const OFFERS: &str = "offers";
const HIGH: f64 = 0.8;
const LOW: f64 = 0.2;

/// Options of `demand-response`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DemandResponseOptions {
    /// How flows allow for outages.
    pub security: SecurityModel,
    /// γ: how far offers move from the price, as a fraction of it.
    pub price_swing: f64,
}

impl Default for DemandResponseOptions {
    fn default() -> Self {
        Self { security: SecurityModel::default(), price_swing: 0.2 }
    }
}

/// Some periods' peaks, without customers' response and with it.
#[derive(Serialize, Deserialize)]
struct Surveys {
    before: Peaks,
    after: Peaks,
}

impl Method for DemandResponseOptions {
    fn check(&self) -> Result<()> {
        check_option("price_swing", self.price_swing, 0.0..=1.0)?;
        self.security.check(&[])
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        let mut stages = self.coincident().stages(inputs, 2)?;
        self.elasticities(inputs)?;
        stages.iter_mut().filter(|stage| stage.name == CHARGES).for_each(|stage| stage.needs.push(PERIODS));
        stages.push(Stage { cases: inputs.load_groups().len(), ..Stage::single(OFFERS) });
        Ok(stages)
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, groups, given) = (work.inputs, work.inputs.load_groups(), work.inputs.timeline()?);
        let peaks_mw: Vec<_> = groups.iter().map(|group| given.peak(Side::Demand, &group.loads).value).collect();
        let (elasticities, mut group_of) =
            (self.elasticities(inputs)?, vec![None; inputs.circuit().load_buses().len()]);
        for (place, group) in groups.iter().enumerate() {
            group.loads.iter().for_each(|&load| group_of[load] = Some(place));
        }
        let z = |group: usize, period: usize| {
            let load_mw = given.total(Side::Demand, &groups[group].loads, period).p_mw;
            f64::from(exceeds(load_mw, HIGH * peaks_mw[group])) - f64::from(!exceeds(load_mw, LOW * peaks_mw[group]))
        };
        let responses = given.responding(|load, period| {
            group_of[load].map_or(1.0, |group| 1.0 + elasticities[group] * self.price_swing * z(group, period))
        });

        let base = inputs.solve(given.own_peaks(), inputs.flow())?;
        // The offers need no other stage, so they are not kept waiting for what those left.
        work.last_stage(OFFERS, |work| {
            self.offer(work, &base, &peaks_mw)?;
            work.emit(responses_table(inputs, &given, &responses))
        })?;
        let before = Periods { name: "profiles", base: &base, timeline: &given };
        let after = Periods { name: "responses", timeline: &responses, ..before };
        let surveys = work.stage(PERIODS, |work| {
            Ok(Surveys { before: Peaks::survey(work, before, false)?, after: Peaks::survey(work, after, false)? })
        })?;
        let peaks = |work: &mut Work<'_>| Peaks::gather(work, after, surveys.each()?.map(|both| Ok(both?.after)));
        let before_mva = |work: &mut Work<'_>| {
            let peaks = Peaks::gather(work, before, surveys.each()?.map(|both| Ok(both?.before)))?;
            Ok(peaks.highest.iter().map(|peak| peak.value).collect())
        };
        self.coincident().price(work, after, peaks, before_mva)
    }

    fn profile_use(&self) -> ProfileUse {
        ProfileUse::Periods
    }
}

impl DemandResponseOptions {
    fn coincident(&self) -> CoincidentOptions {
        CoincidentOptions { security: self.security, ..CoincidentOptions::default() }
    }

    /// By group of loads.
    fn elasticities(&self, inputs: Inputs<'_>) -> Result<Vec<f64>> {
        let of = |class: &str| match inputs.elasticity(class, "demand-response")? {
            elasticity if elasticity * self.price_swing < -1.0 => {
                Err(Error::Unfit(format!("the class {class:?} is so elastic that its demand would be negative")))
            }
            elasticity => Ok(elasticity),
        };
        inputs.load_groups().iter().map(|group| of(group.class)).collect()
    }

    fn offer(&self, work: &mut Work<'_>, peak: &OperatingPoint, peaks_mw: &[f64]) -> Result<()> {
        let (inputs, groups, unit) = (work.inputs, work.inputs.load_groups(), peak.unit().yearly());
        let rows: Vec<_> = groups.iter().map(|group| Row { bus: group.bus, side: Side::Demand }).collect();
        let prices = lric::charges(work, peak, self.security.multiplier().unwrap_or(1.0), &rows)?;
        let offer =
            |group: usize, z: f64| prices.charges(group).map(|price| price[0] + self.price_swing * z * price[0].abs());
        work.emit(
            Table::new("offers", groups.len())
                .text("bus", |group| &inputs.buses()[groups[group].bus].id)
                .text("class", |group| groups[group].class)
                .number("price", &unit, |group| offer(group, 0.0))
                .number("high_price", &unit, |group| offer(group, 1.0))
                .number("low_price", &unit, |group| offer(group, -1.0))
                .number("high_above_mw", "MW", |group| HIGH * peaks_mw[group])
                .number("low_up_to_mw", "MW", |group| LOW * peaks_mw[group]),
        )
    }
}

/// Each class's total in each period, before and after.
fn responses_table(inputs: Inputs<'_>, before: &Timeline<'_>, after: &Timeline<'_>) -> Table {
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    inputs.load_groups().into_iter().for_each(|group| classes.entry(group.class).or_default().extend(group.loads));
    let classes: Vec<_> = classes.into_iter().collect();
    let (class, period) =
        (|row: usize| &classes[row % classes.len()], |row: usize| before.periods[row / classes.len()]);
    let load_mw = |timeline: &Timeline<'_>, row: usize| timeline.total(Side::Demand, &class(row).1, period(row)).p_mw;
    Table::new("responses", before.periods.len() * classes.len())
        .text("timestamp", |row| before.time_of(period(row)))
        .text("class", |row| class(row).0)
        .number("before_mw", "MW", |row| load_mw(before, row))
        .number("after_mw", "MW", |row| load_mw(after, row))
}
