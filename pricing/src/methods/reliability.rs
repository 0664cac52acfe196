//! `reliability`: LRIC where loads can go without some energy in an outage (Gu ch. 6).
//!
//! Under an outage a load may shed `tolerable_eens_mwh / (repair_hours × failures_per_year)` MW. If
//! that takes `T` off a branch, the outage's horizon is `ln((R + T) / flow) / ln(1+g)`, as if the
//! rating were `R + T`. A branch takes its shortest horizon, which is its largest `flow / (R + T)`.
//! With the step, it takes the shorter of the intact horizon and the one under that same outage.

use headroom_grid::{BranchFlow, LANES, Lanes, Scenario, Security, Solver, State, TIE_MVA};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Method;
use crate::costs::assets::Asset;
use crate::costs::value::Horizon;
use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, Contingency, OUTAGES, SECURITY};
use crate::sweeps::own_state::{self, TERMS};
use crate::sweeps::steps::Rows;
use crate::sweeps::sums::{Detail, Ledger};
use crate::{Error, Notice, Result, Stage};

const SHEDDING: &str = "shedding";
const HORIZONS: &str = "horizons";

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Reliability {}

/// The state that gives a branch its shortest horizon.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Limit {
    flow_mva: f64,
    /// R + T.
    capacity_mva: f64,
    outage: Option<usize>,
}

/// By branch. A later state must be worse by more than a tie.
fn tighten(limits: &mut [Limit], later: impl IntoIterator<Item = Limit>) {
    for (limit, later) in limits.iter_mut().zip(later) {
        if later.flow_mva * limit.capacity_mva / later.capacity_mva > limit.flow_mva + TIE_MVA {
            *limit = later;
        }
    }
}

fn intact_limits(job: Job<'_>, state: &State) -> Vec<Limit> {
    let limit = |(branch, &flow_mva)| Limit {
        flow_mva,
        capacity_mva: Scenario::Peak.rating_mva(branch).unwrap_or(1.0),
        outage: None,
    };
    job.network().branches.iter().zip(state.flow_mva()).map(limit).collect()
}

/// Hours out a year. A group takes its worst branch's, which lets the least be shed.
fn hours_out(job: Job<'_>, outage: &Contingency) -> Option<f64> {
    let hours =
        |&at: &usize| Some(job.network().branches[at].repair_hours? * job.network().branches[at].failures_per_year?);
    outage
        .branches
        .iter()
        .map(hours)
        .try_fold(0.0, |most: f64, hours| Some(most.max(hours?)))
        .filter(|&hours| hours > 0.0)
}

/// T. Shedding that turns a flow round has taken all of it off.
fn relief_mva(before: &BranchFlow, after: &BranchFlow) -> f64 {
    let is_reversed = before.p_from_mw * after.p_from_mw + before.q_from_mvar * after.q_from_mvar < 0.0;
    if is_reversed { before.mva() } else { (before.mva() - after.mva()).max(0.0) }
}

/// The limits under this shard's share of the outages.
fn shed(shard: &Shard<'_>, solver: &Solver) -> Result<Vec<Limit>> {
    let (job, outages, intact) = (shard.job, shard.job.outages(), intact_limits(shard.job, solver.state()));
    let after_shedding = |state: &State, outage: &Contingency| {
        let hours = hours_out(job, outage)?;
        let kept = |at: usize| {
            let load = &job.network().loads[at];
            let share = if load.p_mw > 0.0 {
                (load.tolerable_eens_mwh.unwrap_or(0.0) / hours / load.p_mw).min(1.0)
            } else {
                0.0
            };
            [load.p_mw, load.q_mvar].map(|part| part * (1.0 - share))
        };
        state.changed(job.with_loads(state, kept), &outage.branches, solver.kind())
    };
    let group = |sweep: &mut headroom_grid::Sweep<'_>, places: &[usize]| {
        let mut limits = intact.clone();
        for places in places.chunks(LANES) {
            let cuts: Vec<_> = places.iter().map(|&at| &outages[at].branches[..]).collect();
            for (&at, state) in places.iter().zip(sweep.outage_states(&cuts, shard)?) {
                let Some(state) = state else { continue };
                let after = after_shedding(&state, &outages[at]);
                let flows = state.flows().iter().zip(after.as_ref().unwrap_or(&state).flows()).zip(&intact);
                let limit = |((before, after), intact): ((&BranchFlow, _), &Limit)| Limit {
                    flow_mva: before.mva(),
                    capacity_mva: intact.capacity_mva + relief_mva(before, after),
                    outage: Some(at),
                };
                tighten(&mut limits, flows.map(limit));
            }
        }
        Ok(limits)
    };
    let places: Vec<_> = shard.share(outages.len()).collect();
    let mut limits = intact.clone();
    places
        .par_chunks(8 * LANES)
        .map_init(|| solver.sweep(), group)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .for_each(|later| tighten(&mut limits, later));
    Ok(limits)
}

impl Method for Reliability {
    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        job.require_assets()?;
        let (mut stages, outages) = (outages::stages(job, 1)?, job.outages());
        if job.network().loads.iter().all(|load| load.tolerable_eens_mwh.is_none()) {
            return Err(Error::Unfit("reliability needs the column `tolerable_eens_mwh` of loads".into()));
        } else if outages.iter().all(|outage| hours_out(job, outage).is_none()) {
            return Err(Error::Unfit(
                "reliability needs the columns `failures_per_year` and `repair_hours` of branches".into(),
            ));
        }
        stages.push(Stage { cases: outages.len(), ..job.sweep_stage(SHEDDING, outages.len(), 16) });
        stages.push(Stage::single(HORIZONS).needing(&[SHEDDING]));
        stages.push(own_state::stage(job, job.rows().len()).needing(&[HORIZONS]));
        stages.push(Stage::single("charges").needing(&[HORIZONS, TERMS]));
        Ok(stages)
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let solver = shard.job.solver(Scenario::Peak)?;
        match shard.id.stage {
            OUTAGES | SECURITY => outages::run(shard, &[&solver]),
            SHEDDING => shard.keep(&shed(shard, &solver)?),
            HORIZONS => {
                let mut limits = intact_limits(shard.job, solver.state());
                shard.gather::<Vec<Limit>>(SHEDDING)?.into_iter().for_each(|later| tighten(&mut limits, later));
                shard.keep(&limits)
            }
            TERMS => charge(shard, &solver),
            _ => report(shard, &solver),
        }
    }
}

fn security(limits: &[Limit]) -> Security {
    let (worst_flow_mva, worst_outage) = limits.iter().map(|limit| (limit.flow_mva, limit.outage)).unzip();
    Security { worst_flow_mva, worst_outage, uniform_factor: None }
}

fn charge(shard: &mut Shard<'_>, solver: &Solved) -> Result<()> {
    let (job, state, limits) = (shard.job, solver.state(), shard.read::<Vec<Limit>>(HORIZONS)?);
    let (horizon, assets, security, names) =
        (Horizon::new(job.parameters), job.assets(Scenario::Peak), security(&limits), job.outages());
    let value = |(asset, limit): (&Option<Asset>, &Limit)| {
        Some(horizon.at(Asset { rating_mva: limit.capacity_mva, ..(*asset)? }, limit.flow_mva))
    };
    let values: Vec<_> = assets.iter().zip(&limits).map(value).collect();
    // The intact flow is scaled to the same share of R + T as it is of R.
    let rise_mva = |at: usize, change_mva: Lanes, effect_mva: Lanes| {
        let scale = assets[at].map_or(1.0, |asset| limits[at].capacity_mva / asset.rating_mva);
        let intact_mva = change_mva * scale + (state.flow_mva()[at] * scale - limits[at].flow_mva);
        if limits[at].outage.is_some() { intact_mva.max(effect_mva) } else { intact_mva }
    };
    let (ledger, _, unsolved) = own_state::sweep(
        shard,
        &Rows::all(job.rows()),
        [solver; 2],
        &security.worst_outage,
        |ledger, (): &mut (), stepped, block| {
            let (mut tally, per_kva) = (stepped.tally(job), stepped.lanes(|row| 1e-3 / row.step_mva(job.parameters)));
            for (at, effect_mva) in block.each(stepped) {
                let Some(value) = &values[at] else { continue };
                tally.add(
                    at,
                    [horizon.change(value, rise_mva(at, stepped.batches[0].change_mva(at), effect_mva)) * per_kva],
                );
            }
            tally.close(&stepped.rows, ledger, |at, lane| {
                let rise_mva = rise_mva(
                    at,
                    stepped.batches[0].change_mva(at),
                    Lanes::splat(block.effect_mva(at, stepped.rows[lane])),
                );
                Detail {
                    rating_mva: limits[at].capacity_mva,
                    ..Detail::secured(state, &security, &names, at, rise_mva.0[lane])
                }
            });
        },
    )?;
    shard.keep(&(ledger, unsolved))
}

fn report(shard: &mut Shard<'_>, solver: &Solved) -> Result<()> {
    let (job, state, limits) = (shard.job, solver.state(), shard.read::<Vec<Limit>>(HORIZONS)?);
    let (ledgers, unsolved): (Vec<Ledger>, Vec<Vec<usize>>) = shard.gather(TERMS)?.into_iter().unzip();
    let (rows, horizon, outages) = (Rows::all(job.rows()), Horizon::new(job.parameters), job.outages());
    rows.emit(shard, &["charge"], ledgers, &[state])?;
    let rating_mva = |at: usize| Scenario::Peak.rating_mva(&job.network().branches[at]);
    shard.report_priced_base(&[solver])?;
    shard.notify(
        job.overload_notice(Scenario::Peak, |at| Some(limits[at].flow_mva * rating_mva(at)? / limits[at].capacity_mva)),
    );
    shard.notify(job.unsolved_notice(&rows.rows, unsolved.concat()));
    let unknown = outages.iter().filter(|outage| hours_out(job, outage).is_none()).map(|outage| &outage.id);
    shard.notify(Notice::listing(
        "no_shedding",
        "outages with no failure rate or repair time, under which nothing is shed",
        unknown,
    ));
    shard.emit(
        outages::branch_table(job)
            .security("", job, state, &security(&limits))
            .number("rating_mva", "MVA", rating_mva)
            .number("years_to_reinforcement", "years", |at| {
                rating_mva(at).and(horizon.years(limits[at].flow_mva, limits[at].capacity_mva))
            })
            .number("tolerable_mva", "MVA", |at| Some(limits[at].capacity_mva - rating_mva(at)?))
            .costs(job),
    )
}
