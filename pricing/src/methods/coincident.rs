//! `coincident`: LRIC with each branch priced in its own peak period (Sharma ch. 3, 4 and 6).
//!
//! A row's price is `Σ (V(n |F + effect|) - V(n F)) / step`, where `F` is a branch's peak flow and the
//! effect is the step's in that period. Where classes grow at their own rates, a bus's price is the
//! mean of the prices at each, weighted by the classes' shares of its peak. A class then pays
//! `price × CLCF × its own peak`. LACF is reported, and not multiplied in: the period's state holds it.

use headroom_grid::{LANES, Lanes, Progress, Scenario, State};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Method;
use crate::costs::security::{Allowance, Rule};
use crate::costs::value::Horizon;
use crate::operating::model::Solved;
use crate::operating::timeline::Timeline;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::branch_table;
use crate::sweeps::own_state::{self, TERMS};
use crate::sweeps::periods::{self, PERIODS, Peaks};
use crate::sweeps::steps::{Kind, Row, Rows};
use crate::sweeps::sums::{Detail, Ledger, Tally};
use crate::{Parameters, Result, Stage, Table};

pub(super) const PEAKS: &str = "peaks";
pub(super) const CHARGES: &str = "charges";
/// A bus's contribution factor is listed for the branches that carry at least this much of its step.
const LISTED_SHARE: f64 = 0.2;
const BLOCK_BRANCHES: usize = 64;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Level {
    /// Each branch in its own peak period.
    Branch,
    /// Every bus at its own peak at once.
    Bus,
}

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Coincident {
    pub(super) security: Allowance,
    pub(super) level: Level,
}

impl Default for Coincident {
    fn default() -> Self {
        Self { security: Allowance::Rule(Rule::None), level: Level::Branch }
    }
}

/// When things peak.
#[derive(Serialize, Deserialize)]
pub(super) struct Found {
    /// By branch: the flow that it is priced at, and its period.
    pub(super) branches: Vec<(f64, usize)>,
    /// By row: its own peak period, and its MW and MVAr then.
    rows: Vec<(usize, [f64; 2])>,
    /// By group of loads: its own peak, and its load in its bus's peak period.
    groups_mw: Vec<[f64; 2]>,
}

/// The loads or the generators of each row.
fn members(job: Job<'_>, rows: &[Row]) -> Vec<Vec<usize>> {
    let mut by_bus = vec![[Vec::new(), Vec::new()]; job.network().buses.len()];
    job.circuit().load_buses().iter().enumerate().for_each(|(at, &bus)| by_bus[bus][0].push(at));
    let units = job.circuit().generator_buses().iter().enumerate();
    units
        .filter(|&(at, _)| job.network().generators[at].control != headroom_grid::Control::Slack)
        .for_each(|(at, &bus)| by_bus[bus][1].push(at));
    rows.iter().map(|row| std::mem::take(&mut by_bus[row.bus][usize::from(row.kind == Kind::Generation)])).collect()
}

fn row_power(timeline: &Timeline<'_>, row: Row, members: &[usize], period: usize) -> [f64; 2] {
    let power = |&at: &usize| {
        if row.kind == Kind::Demand {
            timeline.load_mw_mvar(at, period)
        } else {
            timeline.generation_mw_mvar(at, period)
        }
    };
    members.iter().map(power).fold([0.0; 2], |sum, power| [sum[0] + power[0], sum[1] + power[1]])
}

impl Method for Coincident {
    fn check(&self, _: &Parameters) -> Result<()> {
        self.security.check(&[])
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        self.stages(job, 1)
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let timeline = shard.job.timeline()?;
        match shard.id.stage {
            PERIODS => shard.keep(&Peaks::survey(shard, &timeline, false)?),
            PEAKS => {
                let peaks = Peaks::gather(shard, ("profiles", &timeline), shard.each(PERIODS)?)?;
                shard.keep(&self.find(shard.job, &timeline, peaks)?)
            }
            TERMS => self.price(shard, &timeline),
            _ => {
                let (job, solver) = (shard.job, shard.job.solver(Scenario::Peak)?);
                let own_peak = |at: usize| {
                    timeline.load_mw_mvar(at, timeline.peak(|period| timeline.load_mw_mvar(at, period)[0]).0)
                };
                let undiversified =
                    solver.state().with_powers(job.with_loads(solver.state(), own_peak), solver.kind())?;
                self.report(shard, &timeline, undiversified.flow_mva())
            }
        }
    }
}

impl Coincident {
    /// `sweeps` is how often each period is solved.
    pub(super) fn stages(&self, job: Job<'_>, sweeps: usize) -> Result<Vec<Stage>> {
        job.require_assets()?;
        let terms = Stage { cases: own_state::priced_branches(job).len(), ..own_state::stage(job, job.rows().len()) };
        let last = Stage::single(CHARGES).needing(&[PEAKS, TERMS]);
        Ok(vec![
            periods::stage(job, &job.timeline()?, sweeps),
            Stage::single(PEAKS).needing(&[PERIODS]),
            terms.needing(&[PEAKS]),
            last,
        ])
    }

    pub(super) fn find(&self, job: Job<'_>, timeline: &Timeline<'_>, peaks: Peaks) -> Result<Found> {
        let rows = job.rows();
        let own_peak = |(&row, members): (&Row, Vec<usize>)| {
            let period = if members.is_empty() {
                timeline.periods[0]
            } else {
                timeline.peak(|period| row_power(timeline, row, &members, period)[0]).0
            };
            (period, row_power(timeline, row, &members, period))
        };
        let row_peaks: Vec<_> = rows.par_iter().zip(members(job, &rows)).map(own_peak).collect();
        let group = |group: &crate::operating::timeline::Group<'_>| {
            let bus_period = row_peaks[rows.partition_point(|row| row.bus < group.bus)].0;
            [
                timeline.peak(|period| timeline.loads_mw(&group.loads, period)).1,
                timeline.loads_mw(&group.loads, bus_period),
            ]
        };
        let mut found = Found {
            branches: peaks.highest,
            groups_mw: job.load_groups().par_iter().map(group).collect(),
            rows: row_peaks,
        };
        if self.level == Level::Bus {
            found.branches = self
                .state(job, &*job.solver(Scenario::Peak)?, timeline, &found, 0)?
                .flow_mva()
                .iter()
                .map(|&flow_mva| (flow_mva, 0))
                .collect();
        }
        Ok(found)
    }

    /// The state that the branches with this peak period are priced in.
    fn state(
        &self,
        job: Job<'_>,
        solver: &Solved,
        timeline: &Timeline<'_>,
        found: &Found,
        period: usize,
    ) -> Result<State> {
        let powers = match self.level {
            Level::Branch => timeline.powers(period),
            Level::Bus => {
                let mut powers = solver.state().powers().clone();
                for (row, peak) in job.rows().iter().zip(&found.rows).filter(|(row, _)| row.kind == Kind::Demand) {
                    powers.load[row.bus] = peak.1;
                }
                powers
            }
        };
        Ok(solver.state().with_powers(powers, solver.kind())?)
    }

    fn time_of(&self, timeline: &Timeline<'_>, period: usize) -> String {
        if self.level == Level::Bus { "each bus's own peak".into() } else { timeline.profiles.time_of(period) }
    }

    /// Each rate of growth in use, with its weight in each row's price.
    fn growths(job: Job<'_>, rows: &[Row], found: &Found) -> Vec<(f64, Vec<f64>)> {
        let mut growths = vec![(job.parameters.growth, vec![1.0; rows.len()])];
        let groups: Vec<_> = job.load_groups().into_iter().zip(&found.groups_mw).collect();
        for groups in groups.chunk_by(|a, b| a.0.bus == b.0.bus) {
            let (row, total_mw) = (
                rows.partition_point(|row| row.bus < groups[0].0.bus),
                groups.iter().map(|(_, mw)| mw[1].max(0.0)).sum::<f64>(),
            );
            for (group, mw) in groups.iter().filter(|_| total_mw > 0.0) {
                let growth =
                    job.parameters.class(group.class).and_then(|class| class.growth).unwrap_or(job.parameters.growth);
                let at = growths.iter().position(|(other, _)| *other == growth).unwrap_or(growths.len());
                growths.resize(growths.len().max(at + 1), (growth, vec![0.0; rows.len()]));
                if at > 0 {
                    growths[at].1[row] += mw[1].max(0.0) / total_mw;
                    growths[0].1[row] -= mw[1].max(0.0) / total_mw;
                }
            }
        }
        growths
    }

    /// Keeps the ledger of this shard's branches, and the (row, branch) pairs that are worth listing.
    pub(super) fn price(&self, shard: &mut Shard<'_>, timeline: &Timeline<'_>) -> Result<()> {
        let (job, found, solver) = (shard.job, shard.read::<Found>(PEAKS)?, shard.job.solver(Scenario::Peak)?);
        let (rows, assets, multiplier) =
            (job.rows(), job.assets(Scenario::Peak), self.security.multiplier().unwrap_or(1.0));
        let growths: Vec<_> = Self::growths(job, &rows, &found)
            .into_iter()
            .map(|(growth, weights)| (Horizon::with_growth(job.parameters, growth), weights))
            .collect();
        let block = |branches: &[usize]| {
            let mut judged = Vec::new();
            for branches in branches.chunk_by(|&a, &b| found.branches[a].1 == found.branches[b].1) {
                let state = self.state(job, &solver, timeline, &found, found.branches[branches[0]].1)?;
                let sensitivity = state.sensitivity();
                for (&at, asset) in branches.iter().filter_map(|at| Some((at, assets[*at]?))) {
                    let values: Vec<_> = growths
                        .iter()
                        .map(|(horizon, _)| horizon.at(asset, multiplier * state.flow_mva()[at]))
                        .collect();
                    judged.push((
                        at,
                        state.flow_mva()[at],
                        values,
                        own_state::effects_mva(job, &sensitivity, at, &rows)?,
                    ));
                }
                shard.advance(branches.len())?;
            }
            let (mut ledger, mut listed) = (Ledger::default(), Vec::new());
            for first in (0..rows.len()).step_by(LANES) {
                let lanes = std::array::from_fn(|lane| Some((first + lane, *rows.get(first + lane)?)));
                let each = |number: &dyn Fn(usize) -> f64| {
                    Lanes(lanes.map(|row: Option<(usize, Row)>| row.map_or(0.0, |(at, _)| number(at))))
                };
                let per_kva: Vec<_> = growths
                    .iter()
                    .map(|(_, weights)| each(&|at| weights[at] * 1e-3 / rows[at].step_mva(job.parameters)))
                    .collect();
                let rise_mva = |flow_mva: f64, effects: &[f64]| {
                    each(&|at| multiplier * ((flow_mva + effects[at]).abs() - flow_mva))
                };
                let mut tally = Tally::new(job, &lanes);
                for (at, flow_mva, values, effects) in &judged {
                    let rise_mva = rise_mva(*flow_mva, effects);
                    let terms = growths
                        .iter()
                        .zip(values)
                        .zip(&per_kva)
                        .map(|(((horizon, _), value), &per_kva)| horizon.change(value, rise_mva) * per_kva);
                    tally.add(*at, [terms.fold(Lanes::ZERO, |sum, term| sum + term)]);
                    let matters = |&(row, _): &(usize, Row)| {
                        found.rows[row].1[0] > 0.0 && effects[row].abs() >= LISTED_SHARE * job.parameters.step_mw
                    };
                    listed.extend(lanes.into_iter().flatten().filter(matters).map(|(row, _)| (row, *at)));
                }
                tally.close(&lanes, &mut ledger, |at, lane| {
                    let Some((_, flow_mva, values, effects)) = judged.iter().find(|(other, ..)| *other == at) else {
                        return Detail::default();
                    };
                    let judged_mva = [values[0].flow_mva, values[0].flow_mva + rise_mva(*flow_mva, effects).0[lane]];
                    Detail {
                        state: self.time_of(timeline, found.branches[at].1),
                        flow_mva: *flow_mva,
                        judged_mva,
                        rating_mva: values[0].asset.rating_mva,
                        ..Detail::default()
                    }
                });
            }
            Ok((ledger, listed))
        };
        let mut branches = own_state::priced_branches(job);
        branches.sort_by_key(|&at| found.branches[at].1);
        let blocks =
            branches[shard.share(branches.len())].par_chunks(BLOCK_BRANCHES).map(block).collect::<Result<Vec<_>>>()?;
        let (ledgers, listed): (Vec<_>, Vec<_>) = blocks.into_iter().unzip();
        shard.keep(&(Ledger::merge(job, &rows, ledgers), listed.concat()))
    }

    /// `before_mva` is the flows that investment is deferred from.
    pub(super) fn report(&self, shard: &mut Shard<'_>, timeline: &Timeline<'_>, before_mva: &[f64]) -> Result<()> {
        let (job, found, solver) = (shard.job, shard.read::<Found>(PEAKS)?, shard.job.solver(Scenario::Peak)?);
        let (ledgers, listed): (Vec<Ledger>, Vec<Vec<(usize, usize)>>) = shard.gather(TERMS)?.into_iter().unzip();
        let (rows, network, is_dc) = (Rows::all(job.rows()), job.network(), job.parameters.is_dc());
        let ledger = Ledger::merge(job, &rows.rows, ledgers);
        let size = |[p_mw, q_mvar]: [f64; 2], row: Row| {
            1e3 * if is_dc || row.kind == Kind::Generation {
                p_mw.abs()
            } else {
                (p_mw * p_mw + q_mvar * q_mvar).sqrt()
            }
        };
        let charges = rows
            .table(job, &["charge"], &ledger)
            .number("size", if is_dc { "kW" } else { "kVA" }, |at| size(found.rows[at].1, rows.rows[at]));
        shard.emit(charges.text("peak_time", |at| {
            (found.rows[at].1[0] > 0.0).then(|| timeline.profiles.time_of(found.rows[at].0))
        }))?;
        shard.charges.extend(job.explains().then(|| ledger.terms_table(job, &rows.rows, &["charge"])));
        shard.emit(classes(job, &rows.rows, &found, &ledger))?;
        if self.level == Level::Branch {
            shard.emit(contributions(job, timeline, &rows.rows, &found, listed.concat()))?;
        }

        let (horizon, assets, multiplier) =
            (Horizon::new(job.parameters), job.assets(Scenario::Peak), self.security.multiplier().unwrap_or(1.0));
        let deferred = |at: usize| {
            assets[at].map(|asset| {
                horizon.value(asset, multiplier * before_mva[at])
                    - horizon.value(asset, multiplier * found.branches[at].0)
            })
        };
        let rating_mva = |at: usize| Scenario::Peak.rating_mva(&network.branches[at]);
        shard.emit(Table::summary(&[(
            "investment_deferred",
            (0..assets.len()).filter_map(deferred).sum(),
            "money/year",
        )]))?;
        shard.report_priced_base(&[&solver])?;
        shard.notify(timeline.notices.clone());
        shard.notify(unlisted_classes(shard.job));
        shard.notify(job.overload_notice(Scenario::Peak, |at| assets[at].map(|_| multiplier * found.branches[at].0)));
        shard.emit(
            branch_table(job)
                .number("peak_flow_mva", "MVA", |at| found.branches[at].0)
                .text("peak_time", |at| self.time_of(timeline, found.branches[at].1))
                .number("rating_mva", "MVA", rating_mva)
                .number("years_to_reinforcement", "years", |at| {
                    horizon.years(multiplier * found.branches[at].0, rating_mva(at)?)
                })
                .number("reference_flow_mva", "MVA", |at| before_mva[at])
                .number("investment_deferred", "money/year", deferred)
                .costs(job),
        )
    }
}

/// Each class at each bus: its CLCF, and what it pays.
fn classes(job: Job<'_>, rows: &[Row], found: &Found, ledger: &Ledger) -> Table {
    let (groups, mw) = (job.load_groups(), &found.groups_mw);
    let row = |at: usize| rows.partition_point(|row| row.bus < groups[at].bus);
    let price = |at: usize| ledger.charges(row(at)).map(|charges| charges[0]);
    // Prices are per kVA, so a class's MW count at its bus's power factor.
    let kva_per_mw = |at: usize| match found.rows[row(at)].1 {
        [p_mw, q_mvar] if p_mw > 0.0 && !job.parameters.is_dc() => 1e3 * (p_mw * p_mw + q_mvar * q_mvar).sqrt() / p_mw,
        _ => 1e3,
    };
    Table::new("classes", groups.len())
        .text("bus", |at| &job.network().buses[groups[at].bus].id)
        .text("class", |at| groups[at].class)
        .number("peak_mw", "MW", |at| mw[at][0])
        .number("clcf", "", |at| (mw[at][0] > 0.0).then(|| mw[at][1] / mw[at][0]))
        .number("price", job.charge_unit("charge"), price)
        .number("annual_amount", "money/year", |at| Some(price(at)? * mw[at][1] * kva_per_mw(at)))
}

/// LACF for demand, and GACF for generation.
fn contributions(
    job: Job<'_>,
    timeline: &Timeline<'_>,
    rows: &[Row],
    found: &Found,
    mut listed: Vec<(usize, usize)>,
) -> Table {
    listed.sort_unstable();
    let members = members(job, rows);
    let factor = |(row, branch): (usize, usize)| {
        row_power(timeline, rows[row], &members[row], found.branches[branch].1)[0] / found.rows[row].1[0]
    };
    Table::new("contributions", listed.len())
        .text("bus", |at| &job.network().buses[rows[listed[at].0].bus].id)
        .text("kind", |at| rows[listed[at].0].kind_name())
        .text("branch", |at| &job.network().branches[listed[at].1].id)
        .number("contribution_factor", "", |at| factor(listed[at]))
}

/// A misspelt class would otherwise grow at the common rate in silence.
fn unlisted_classes(job: Job<'_>) -> Option<crate::Notice> {
    let named = job.network().loads.iter().map(|load| load.customer_class.as_str());
    let is_unlisted = |class: &&str| !class.is_empty() && job.parameters.class(class).is_none();
    let unlisted: std::collections::BTreeSet<_> = named.filter(is_unlisted).collect();
    crate::Notice::listing(
        "unlisted_classes",
        "classes that the table lacks, which grow at --growth",
        unlisted.into_iter(),
    )
    .filter(|_| !job.parameters.classes.is_empty())
}
