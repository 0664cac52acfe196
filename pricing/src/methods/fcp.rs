//! `fcp`: forward cost pricing, in outline (Gu 2.4.1, Sharma 2.3.6).
//!
//! Demand grows year by year, and a branch is reinforced in the first year that its `W` passes `R`. A
//! zone's demand charge is the present value of its reinforcements over that of its demand. A branch
//! is in the zone of its lower-voltage end.
//!
//! At each generating bus a test generator is tried off-peak. A branch that `W` plus its sensitivity
//! takes past `R` counts its annual cost. A zone's generation charge is the mean of that cost over its
//! buses, spread over its generation and one test generator, less the credit for security.

use std::collections::BTreeMap;
use std::sync::Arc;

use headroom_grid::{Control, Scenario, Security, Step, Survey};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::operating::model::Solved;
use crate::results::error::check_option;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, OUTAGES};
use crate::sweeps::steps::{Kind, Row, Rows};
use crate::sweeps::sums::Ledger;
use crate::{Error, Notice, Parameters, Result, Stage, Table};

const TEST_PERCENTILE: f64 = 0.85;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Fcp {
    horizon_years: u32,
    security_contribution: f64,
}

impl Default for Fcp {
    fn default() -> Self {
        Self { horizon_years: 10, security_contribution: 0.3 }
    }
}

/// One zone's sums.
#[derive(Default)]
struct Zone {
    reinforcements: f64,
    demand_kva: f64,
    generation_kw: f64,
    /// Over its generating buses: how many, their test generators' size, and what those overload.
    tests: [f64; 3],
}

fn compounded(rate: f64, years: u32) -> f64 {
    libm::pow(1.0 + rate, years.into())
}

fn in_year(job: Job<'_>, peak: &Solved, year: u32) -> Result<Solved> {
    let mut powers = peak.state().powers().clone();
    powers.load.as_flattened_mut().iter_mut().for_each(|part| *part *= compounded(job.parameters.growth, year));
    let state = peak
        .state()
        .with_powers(powers, peak.kind())
        .map_err(|error| Error::Unfit(format!("in year {year} of growth, {error}")))?;
    Ok(peak.derived(format!("year {year}"), state))
}

/// The size at the 85th percentile of the generators at a bus's voltage.
fn test_sizes_mw(job: Job<'_>, rows: &[Row]) -> Vec<f64> {
    let (network, mut sizes) = (job.network(), BTreeMap::<_, Vec<_>>::new());
    for (unit, &bus) in network
        .generators
        .iter()
        .zip(job.circuit().generator_buses())
        .filter(|(unit, _)| unit.control != Control::Slack)
    {
        sizes.entry(network.buses[bus].kv.to_bits()).or_default().push(unit.p_mw.unwrap_or(0.0).abs());
    }
    sizes.values_mut().for_each(|sizes| sizes.sort_by(f64::total_cmp));
    let percentile = |sizes: &Vec<f64>| sizes[(TEST_PERCENTILE * sizes.len() as f64).ceil() as usize - 1];
    rows.iter().map(|row| sizes.get(&network.buses[row.bus].kv.to_bits()).map_or(0.0, percentile)).collect()
}

impl Method for Fcp {
    fn check(&self, _: &Parameters) -> Result<()> {
        check_option("horizon_years", self.horizon_years.into(), 1.0..=50.0)?;
        check_option("security_contribution", self.security_contribution, 0.0..=1.0)
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        job.require_assets()?;
        Ok(vec![
            job.sweep_stage(OUTAGES, job.checked_outages()?.len(), self.horizon_years as usize + 2),
            Stage::single("charges").needing(&[OUTAGES]),
        ])
    }

    fn solver(&self, job: Job<'_>, scenario: &str) -> Result<Arc<Solved>> {
        match scenario.strip_prefix("year ").and_then(|year| year.parse().ok()) {
            Some(year) => in_year(job, &*job.solver(Scenario::Peak)?, year).map(Arc::new),
            None => job.solver(job.scenario(scenario)),
        }
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let job = shard.job;
        let (peak, offpeak) = (job.solver(Scenario::Peak)?, job.solver(job.parameters.offpeak())?);
        if shard.id.stage == OUTAGES {
            let years = (0..=self.horizon_years).map(|year| outages::survey(shard, &*in_year(job, &peak, year)?));
            return shard.keep(&years.chain([outages::survey(shard, &offpeak)]).collect::<Result<Vec<_>>>()?);
        }
        shard.report_priced_base(&[&peak, &offpeak])?;
        let mut surveys: Vec<_> = shard.gather::<Vec<Survey>>(OUTAGES)?.into_iter().map(Vec::into_iter).collect();
        let (assets, mut due) = (job.assets(Scenario::Peak), vec![None; job.network().branches.len()]);
        for year in 0..=self.horizon_years {
            let (security, _) = outages::secure(
                shard,
                &in_year(job, &peak, year)?,
                surveys.iter_mut().filter_map(Iterator::next),
                &format!("in year {year}"),
            )?;
            for ((due, asset), worst_mva) in due.iter_mut().zip(&assets).zip(security.worst_flow_mva) {
                *due = due.or(asset.filter(|asset| worst_mva > asset.rating_mva).map(|_| year));
            }
        }
        let (security, _) =
            outages::secure(shard, &offpeak, surveys.iter_mut().filter_map(Iterator::next), "off-peak")?;
        self.charge(shard, [&peak, &offpeak], &due, &security)
    }
}

impl Fcp {
    fn charge(
        &self,
        shard: &mut Shard<'_>,
        [peak, offpeak]: [&Solved; 2],
        due: &[Option<u32>],
        security: &Security,
    ) -> Result<()> {
        let (job, rows, parameters) = (shard.job, Rows::all(shard.job.rows()), shard.job.parameters);
        let (buses, mut zones) = (&job.network().buses, BTreeMap::<&str, Zone>::new());
        let zone_of = |at: usize| {
            let [from, to] = job.circuit().ends(at).map(|bus| &buses[bus]);
            if from.kv < to.kv { &from.zone } else { &to.zone }
        };
        let present_value =
            |at: usize| Some(job.network().branches[at].cost? / compounded(parameters.discount, due[at]?));
        (0..due.len()).for_each(|at| {
            present_value(at)
                .into_iter()
                .for_each(|value| zones.entry(zone_of(at)).or_default().reinforcements += value)
        });
        let years: f64 = (1..=self.horizon_years)
            .map(|year| compounded(parameters.growth, year) / compounded(parameters.discount, year))
            .sum();
        for row in &rows.rows {
            let zone = zones.entry(&buses[row.bus].zone).or_default();
            *(if row.kind == Kind::Demand { &mut zone.demand_kva } else { &mut zone.generation_kw }) +=
                row.size_kva(peak.state());
        }

        let generating = Rows::all(rows.rows.iter().copied().filter(|row| row.kind == Kind::Generation).collect());
        let (sizes_mw, assets) = (test_sizes_mw(job, &generating.rows), job.assets(parameters.offpeak()));
        let step = |_, _, row: Row| Step { bus: row.bus, p_mw: parameters.step_mw, q_mvar: 0.0 };
        let (costs, unsolved) = generating.sweep(shard, [offpeak], step, Vec::new, |costs, stepped| {
            for (lane, (at, _)) in stepped.rows.iter().enumerate().filter_map(|(lane, row)| Some((lane, (*row)?))) {
                let overloaded = stepped.batches[0].moved().filter_map(|branch| {
                    let (worst_mva, rise_mva) = (
                        security.worst_flow_mva[branch],
                        stepped.batches[0].change_mva(branch).0[lane] * sizes_mw[at] / parameters.step_mw,
                    );
                    assets[branch]
                        .filter(|asset| worst_mva <= asset.rating_mva && worst_mva + rise_mva > asset.rating_mva)
                });
                costs.push((at, overloaded.fold(0.0, |sum, asset| sum + asset.annual_cost)));
            }
        })?;
        for (at, cost) in costs.concat() {
            let tests = &mut zones.entry(&buses[generating.rows[at].bus].zone).or_default().tests;
            *tests = [tests[0] + 1.0, tests[1] + 1e3 * sizes_mw[at], tests[2] + cost];
        }

        let demand =
            |zone: &Zone| if zone.demand_kva > 0.0 { zone.reinforcements / (years * zone.demand_kva) } else { 0.0 };
        let generation = |zone @ &Zone { tests: [count, test_kw, cost], .. }: &Zone| {
            let own = if cost > 0.0 { cost / (count * zone.generation_kw + test_kw) } else { 0.0 };
            own - self.security_contribution * demand(zone)
        };
        let charge = |row: &Row| {
            vec![if row.kind == Kind::Demand {
                demand(&zones[&*buses[row.bus].zone])
            } else {
                generation(&zones[&*buses[row.bus].zone])
            }]
        };
        rows.emit(shard, &["charge"], [Ledger::of(rows.rows.iter().map(charge))], &[peak.state()])?;
        shard.notify(job.unsolved_notice(&generating.rows, unsolved));
        shard.notify(
            zones.contains_key("").then(|| Notice::note("no_zone", "buses with no `zone` are priced as one".into())),
        );
        let unpaid = zones
            .iter()
            .filter(|(_, zone)| zone.reinforcements > 0.0 && zone.demand_kva == 0.0)
            .map(|(name, zone)| (zone.reinforcements, format!("{name:?} ({:.2})", zone.reinforcements)));
        shard.notify(Notice::worst_first(
            "unpaid_zones",
            "zones with reinforcements and no demand to pay for them",
            unpaid,
        ));
        let zones: Vec<_> = zones.iter().collect();
        shard.emit(
            Table::new("zones", zones.len())
                .text("zone", |at| *zones[at].0)
                .number("reinforcements", "money", |at| zones[at].1.reinforcements)
                .number("demand_charge", job.charge_unit("charge"), |at| demand(zones[at].1))
                .number("generation_charge", job.charge_unit("charge"), |at| generation(zones[at].1)),
        )?;
        let table = outages::branch_table(job)
            .number("flow_mva", "MVA", |at| peak.state().flow_mva()[at])
            .text("zone", zone_of);
        shard.emit(
            table
                .number("reinforcement_year", "", |at| due[at].map(f64::from))
                .number("present_value", "money", present_value)
                .costs(job),
        )
    }
}
