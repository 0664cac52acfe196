//! `demand-response`: time-of-use offers, and the investment that customers' answer defers (Sharma ch. 5).
//!
//! A bus's `lric` price `P` is offered to each class as `P + γ z |P|`. `z` is 1 in periods above 80% of
//! the class's own peak, -1 at or below 20%, and 0 between. Its demand becomes `D (1 + elasticity γ z)`,
//! and `coincident` is run on that.

use serde::{Deserialize, Serialize};

use super::coincident::{CHARGES, Coincident, Level, PEAKS};
use super::{Method, lric};
use crate::costs::security::{Allowance, Rule};
use crate::operating::timeline::Timeline;
use crate::results::error::check_option;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::own_state::TERMS;
use crate::sweeps::periods::{PERIODS, Peaks};
use crate::sweeps::steps::{Kind, Rows};
use crate::{Error, Parameters, Result, Stage, Table};

const OFFERS: &str = "offers";
const HIGH: f64 = 0.8;
const LOW: f64 = 0.2;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct DemandResponse {
    security: Allowance,
    price_swing: f64,
}

impl Default for DemandResponse {
    fn default() -> Self {
        Self { security: Allowance::Rule(Rule::None), price_swing: 0.2 }
    }
}

impl Method for DemandResponse {
    fn check(&self, _: &Parameters) -> Result<()> {
        check_option("price_swing", self.price_swing, 0.0..=1.0)?;
        self.security.check(&[])
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        let mut stages = self.coincident().stages(job, 2)?;
        self.elasticities(job)?;
        stages.iter_mut().filter(|stage| stage.name == CHARGES).for_each(|stage| stage.needs.push(PERIODS));
        stages.push(Stage { cases: job.load_groups().len(), ..Stage::single(OFFERS) });
        Ok(stages)
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, coincident, before) = (shard.job, self.coincident(), shard.job.timeline()?);
        let groups = job.load_groups();
        let peaks_mw: Vec<_> =
            groups.iter().map(|group| before.peak(|period| before.loads_mw(&group.loads, period)).1).collect();
        let (elasticities, mut group_of) = (self.elasticities(job)?, vec![None; job.network().loads.len()]);
        groups
            .iter()
            .enumerate()
            .for_each(|(at, group)| group.loads.iter().for_each(|&load| group_of[load] = Some(at)));
        let signal = |group: usize, period: usize| {
            let load_mw = before.loads_mw(&groups[group].loads, period);
            f64::from(load_mw > HIGH * peaks_mw[group]) - f64::from(load_mw <= LOW * peaks_mw[group])
        };
        let after = before.responding(|load, period| {
            group_of[load].map_or(1.0, |at| 1.0 + elasticities[at] * self.price_swing * signal(at, period))
        });
        let surveys = |shard: &Shard<'_>, which: usize| {
            shard.gather::<[Peaks; 2]>(PERIODS).map(|all| all.into_iter().map(move |both| Ok(both[which].clone())))
        };
        match shard.id.stage {
            PERIODS => shard.keep(&[Peaks::survey(shard, &before, false)?, Peaks::survey(shard, &after, false)?]),
            PEAKS => {
                let peaks = Peaks::gather(shard, ("responses", &after), surveys(shard, 1)?)?;
                shard.keep(&coincident.find(job, &after, peaks)?)
            }
            TERMS => coincident.price(shard, &after),
            CHARGES => {
                let peaks = Peaks::gather(shard, ("profiles", &before), surveys(shard, 0)?)?;
                shard.output.notices.retain(|notice| notice.warning);
                coincident.report(shard, &after, &peaks.highest.iter().map(|peak| peak.0).collect::<Vec<_>>())
            }
            _ => {
                self.offer(shard, &peaks_mw)?;
                shard.emit(new_profiles(job, &before, &after))
            }
        }
    }
}

impl DemandResponse {
    fn coincident(&self) -> Coincident {
        Coincident { security: self.security, level: Level::Branch }
    }

    /// By group of loads.
    fn elasticities(&self, job: Job<'_>) -> Result<Vec<f64>> {
        let of = |class: &str| match job.parameters.elasticity(class, "demand-response")? {
            elasticity if elasticity * self.price_swing < -1.0 => {
                Err(Error::Unfit(format!("the class {class:?} is so elastic that its demand would be negative")))
            }
            elasticity => Ok(elasticity),
        };
        job.load_groups().iter().map(|group| of(group.class)).collect()
    }

    fn offer(&self, shard: &mut Shard<'_>, peaks_mw: &[f64]) -> Result<()> {
        let (job, groups) = (shard.job, shard.job.load_groups());
        let rows = Rows::all(
            groups.iter().map(|group| crate::sweeps::steps::Row { bus: group.bus, kind: Kind::Demand }).collect(),
        );
        let (ledger, unit) = (lric::charges(shard, self.security, &rows)?, job.charge_unit("charge"));
        let price =
            |at: usize, z: f64| ledger.charges(at).map(|charges| charges[0] + self.price_swing * z * charges[0].abs());
        shard.emit(
            Table::new("offers", groups.len())
                .text("bus", |at| &job.network().buses[groups[at].bus].id)
                .text("class", |at| groups[at].class)
                .number("price", unit, |at| price(at, 0.0))
                .number("high_price", unit, |at| price(at, 1.0))
                .number("low_price", unit, |at| price(at, -1.0))
                .number("high_above_mw", "MW", |at| HIGH * peaks_mw[at])
                .number("low_up_to_mw", "MW", |at| LOW * peaks_mw[at]),
        )
    }
}

/// Each class's total in each period, before and after.
fn new_profiles(job: Job<'_>, before: &Timeline<'_>, after: &Timeline<'_>) -> Table {
    let mut classes = std::collections::BTreeMap::<_, Vec<_>>::new();
    job.load_groups().into_iter().for_each(|group| classes.entry(group.class).or_default().extend(group.loads));
    let (classes, periods): (Vec<_>, _) = (classes.into_iter().collect(), &before.periods);
    let load_mw = |timeline: &Timeline<'_>, at: usize| {
        timeline.loads_mw(&classes[at % classes.len()].1, periods[at / classes.len()])
    };
    Table::new("responses", periods.len() * classes.len())
        .text("timestamp", |at| before.profiles.time_of(periods[at / classes.len()]))
        .text("class", |at| classes[at % classes.len()].0)
        .number("before_mw", "MW", |at| load_mw(before, at))
        .number("after_mw", "MW", |at| load_mw(after, at))
}
