//! Where to connect: each bus's charge with a new load or generator there, and the MW that it can take.
//!
//! The charge is from a whole run of the method with the newcomer connected. The capacity is the most MW
//! with which, at peak and off-peak, every outage still solves and no branch's worst flow passes its
//! rating. A branch that is already past its rating may rise by 1% of it. Each trial size is a full
//! contingency study, and the next comes from where the worst flows, taken as straight lines, meet
//! their limits.

use headroom_grid::{Generator, Load, OutageStatus, Scenario, Security, Survey};
use serde::{Deserialize, Serialize};

use super::joined;
use crate::results::error::out_of_range;
use crate::stages::shard::{Job, MAX_SHARDS, Shard, Uncounted};
use crate::sweeps::audit::{self, Finding, Surveyed};
use crate::sweeps::steps::Kind;
use crate::{Cell, Error, Notice, Result, Stage, Study, Table};

pub(super) const TRIALS: &str = "trials";
pub(super) const STAGE: &str = "sites";
const OVERLOADED_ALLOWANCE: f64 = 0.01;
/// The search ends when the capacity is known to this share of itself, or to `RESOLUTION_MW`.
const RESOLUTION: f64 = 0.01;
const RESOLUTION_MW: f64 = 0.01;
const MAX_MW: f64 = 10_000.0;
const MAX_TRIALS: usize = 24;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Newcomer {
    #[default]
    Load,
    Generator,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Site {
    connect: Newcomer,
    size_mw: Option<f64>,
    kv: Option<f64>,
    buses: Vec<String>,
}

/// What one bus showed.
#[derive(Serialize, Deserialize)]
struct Trial {
    bus: usize,
    /// Its row of charges, unless the network has no solution with the newcomer.
    charges: Option<Vec<Cell>>,
    capacity_mw: f64,
    limit: String,
}

/// The worst flows of both scenarios end to end, and how many outages have no solution.
type Strain = (Vec<f64>, usize);

/// Names the audit's findings at one bus.
fn with_newcomer(bus: &str) -> String {
    format!(" with the newcomer at {bus}")
}

impl Site {
    pub(super) fn check(&self) -> Result<()> {
        let cause = self.size_mw.map_or(Some("is needed".into()), |size_mw| out_of_range(size_mw, 1e-3..=MAX_MW));
        cause.map_or(Ok(()), |cause| Err(Error::question("size_mw", cause)))
    }

    fn candidates(&self, job: Job<'_>) -> Result<Vec<usize>> {
        let buses = &job.network().buses;
        let live = || (0..buses.len()).filter(|&bus| job.circuit().is_live(bus));
        if let Some(id) = self.buses.iter().find(|&id| live().all(|bus| buses[bus].id != *id)) {
            return Err(Error::question("buses", format!("{id:?} is not a live bus")));
        }
        let is_named = |bus: usize| {
            if self.buses.is_empty() { !job.circuit().is_slack(bus) } else { self.buses.contains(&buses[bus].id) }
        };
        let chosen: Vec<_> =
            live().filter(|&bus| is_named(bus) && self.kv.is_none_or(|kv| kv == buses[bus].kv)).collect();
        if chosen.is_empty() {
            Err(Error::question("kv", "no bus that could be tried has this voltage"))
        } else {
            Ok(chosen)
        }
    }

    pub(super) fn trials(&self, job: Job<'_>, cases_each: usize) -> Result<Stage> {
        job.checked_outages()?;
        let count = self.candidates(job)?.len();
        Ok(Stage { shards: count.div_ceil(4).min(MAX_SHARDS), cases: count * cases_each, ..Stage::single(TRIALS) })
    }

    fn mvar_per_mw(job: Job<'_>) -> f64 {
        (1.0 - job.parameters.power_factor.powi(2)).sqrt() / job.parameters.power_factor
    }

    fn charges(&self, study: &Study, shard: &Shard<'_>, bus: usize) -> Result<Option<Vec<Cell>>> {
        let (job, p_mw, bus) = (shard.job, self.size_mw.unwrap_or(0.0), &shard.job.network().buses[bus].id);
        let taken = |id: &String| {
            job.network()
                .loads
                .iter()
                .map(|load| &load.id)
                .chain(job.network().generators.iter().map(|unit| &unit.id))
                .any(|other| other == id)
        };
        let id = (1..).map(|number| format!("new {number}")).find(|id| !taken(id)).unwrap_or_default();
        // A newcomer is of the network's first class, where a method needs it to have one.
        let customer_class = job.network().loads.first().map(|load| load.customer_class.clone()).unwrap_or_default();
        let model = job.model.edited(|network| match self.connect {
            Newcomer::Load => network.loads.push(Load {
                id,
                bus: bus.clone(),
                p_mw,
                q_mvar: p_mw * Self::mvar_per_mw(job),
                customer_class,
                ..Load::default()
            }),
            Newcomer::Generator => network.generators.push(Generator {
                id,
                bus: bus.clone(),
                p_mw: Some(p_mw),
                q_mvar: Some(0.0),
                ..Generator::default()
            }),
        })?;
        let kind = crate::sweeps::steps::Row {
            bus: 0,
            kind: if self.connect == Newcomer::Load { Kind::Demand } else { Kind::Generation },
        }
        .kind_name();
        let output = match study.with_parameters(job.parameters)?.run_with(&model, Vec::new(), shard) {
            Err(Error::Flow(_)) => return Ok(None),
            output => output?,
        };
        shard.evidence().add_worst_findings(Finding::of_inner_run(&output), &with_newcomer(bus));
        Ok(joined(output.tables, "charges")?.rows.into_iter().find(|row| row[0].text() == bus && row[1].text() == kind))
    }

    /// `None` if the intact network has no solution.
    fn strain(&self, shard: &Shard<'_>, bus: usize, size_mw: f64) -> Result<Option<Strain>> {
        let (job, outages, mut strain) = (shard.job, shard.job.outages(), Strain::default());
        let list: Vec<_> = outages.iter().map(|outage| &outage.branches[..]).collect();
        for (scenario, load_scale, generation_scale) in [
            (Scenario::Peak, 1.0, 1.0),
            (job.parameters.offpeak(), job.parameters.offpeak_load, job.parameters.offpeak_generation),
        ] {
            let base = job.solver(scenario)?;
            let mut powers = base.state().powers().clone();
            match self.connect {
                Newcomer::Load => powers.load[bus]
                    .iter_mut()
                    .zip([1.0, Self::mvar_per_mw(job)])
                    .for_each(|(part, per_mw)| *part += load_scale * size_mw * per_mw),
                Newcomer::Generator => powers.generation[bus][0] += generation_scale * size_mw,
            }
            let Some(state) = base.state().changed(powers, &[], base.kind()) else { return Ok(None) };
            let solver = base.derived(scenario.name(), state);
            let (security, outcomes) = Security::from_surveys(
                solver.state(),
                [Survey::run(&solver, &list, 0..list.len(), &Uncounted(shard))?],
            );
            // With no newcomer, every shard solves the same.
            if size_mw > 0.0 {
                let findings = audit::check_outages(shard, &solver, &Surveyed::new(&security, &outcomes))?;
                shard.evidence().add_worst_findings(findings, &with_newcomer(&job.network().buses[bus].id));
            }
            strain.0.extend(security.worst_flow_mva);
            strain.1 += outcomes.iter().filter(|outage| outage.status == OutageStatus::Unsolved).count();
        }
        Ok(Some(strain))
    }

    /// The largest size that was shown to fit, and what stops a larger one.
    fn capacity(&self, shard: &Shard<'_>, bus: usize, base: &Strain) -> Result<(f64, String)> {
        let (branches, scenarios) = (&shard.job.network().branches, [Scenario::Peak, shard.job.parameters.offpeak()]);
        let limit = |(at, &worst_mva): (usize, &f64)| {
            let rating_mva =
                scenarios[at / branches.len()].rating_mva(&branches[at % branches.len()]).unwrap_or(f64::INFINITY);
            if worst_mva > rating_mva { worst_mva + OVERLOADED_ALLOWANCE * rating_mva } else { rating_mva }
        };
        let limits_mva: Vec<_> = base.0.iter().enumerate().map(limit).collect();
        let (mut fits_mw, mut fails_mw, mut stopper) = (0.0, f64::INFINITY, String::new());
        let (mut last, mut size_mw) = ((0.0, base.0.clone()), self.size_mw.unwrap_or(1.0));
        for _ in 0..MAX_TRIALS {
            let (flows_mva, mut guess_mw) = (
                self.strain(shard, bus, size_mw)?.filter(|strain| strain.1 <= base.1).map(|strain| strain.0),
                f64::NAN,
            );
            let over = flows_mva.as_ref().map(|flows| {
                (0..flows.len())
                    .filter(|&at| flows[at] > limits_mva[at])
                    .max_by(|&a, &b| (flows[a] / limits_mva[a]).total_cmp(&(flows[b] / limits_mva[b])))
            });
            match over {
                Some(None) => fits_mw = size_mw,
                Some(Some(at)) => (fails_mw, stopper) = (size_mw, branches[at % branches.len()].id.clone()),
                None => (fails_mw, stopper) = (size_mw, "no solution".into()),
            }
            if let Some(flows_mva) = flows_mva {
                let slope = |at: usize| (flows_mva[at] - last.1[at]) / (size_mw - last.0);
                guess_mw = (0..flows_mva.len())
                    .filter(|&at| slope(at) > 0.0)
                    .map(|at| size_mw + (limits_mva[at] - flows_mva[at]) / slope(at))
                    .fold(MAX_MW, f64::min);
                last = (size_mw, flows_mva);
            }
            let near_mw = RESOLUTION_MW.max(RESOLUTION * fits_mw);
            if fails_mw - fits_mw <= near_mw || fits_mw >= MAX_MW {
                break;
            }
            // Keeping clear of both ends makes the next trial close the gap from one side or the other.
            let inside = guess_mw > fits_mw - near_mw && guess_mw < fails_mw + near_mw;
            size_mw = if inside {
                guess_mw.min(fails_mw - 0.45 * near_mw).max(fits_mw + 0.9 * near_mw).min(MAX_MW)
            } else {
                (fits_mw + fails_mw.min(4.0 * size_mw)) / 2.0
            };
        }
        Ok((fits_mw, stopper))
    }

    pub(super) fn run(&self, study: &Study, shard: &mut Shard<'_>) -> Result<()> {
        let job = shard.job;
        if shard.id.stage == TRIALS {
            let candidates = self.candidates(job)?;
            let base = self
                .strain(shard, candidates[0], 0.0)?
                .ok_or_else(|| Error::Unfit("the network does not solve".into()))?;
            let trial = |&bus: &usize| {
                let (capacity_mw, limit) = self.capacity(shard, bus, &base)?;
                Ok(Trial { bus, charges: self.charges(study, shard, bus)?, capacity_mw, limit })
            };
            return shard
                .keep(&candidates[shard.share(candidates.len())].iter().map(trial).collect::<Result<Vec<_>>>()?);
        }
        let mut charges = joined(shard.set_aside()?.concat(), "charges")?;
        let trials: Vec<Trial> = shard.gather::<Vec<Trial>>(TRIALS)?.into_iter().flatten().collect();
        charges.rows = trials
            .iter()
            .map(|trial| trial.charges.clone().unwrap_or_else(|| vec![Cell::Blank; charges.columns.len()]))
            .collect();
        let (fits, cost) = (
            |at: usize| Some(trials[at].capacity_mw) >= self.size_mw,
            |at: usize| charges.headline(at).unwrap_or(f64::INFINITY),
        );
        let mut order: Vec<_> = (0..trials.len()).collect();
        order.sort_by(|&a, &b| fits(b).cmp(&fits(a)).then(cost(a).total_cmp(&cost(b))));
        let bus = |at: usize| &job.network().buses[trials[order[at]].bus];
        let mut table = Table::new(STAGE, order.len())
            .text("bus", |at| &bus(at).id)
            .number("kv", "kV", |at| bus(at).kv)
            .text("fits", |at| if fits(order[at]) { "yes" } else { "no" })
            .number("capacity_mw", "MW", |at| trials[order[at]].capacity_mw)
            .text("limited_by", |at| &trials[order[at]].limit);
        for column in charges.charge_columns() {
            table = table.number(&column.name, &column.unit, |at| charges.number_at(order[at], &column.name));
        }
        let unpriced = (0..order.len()).filter(|&at| trials[order[at]].charges.is_none()).map(|at| &bus(at).id);
        shard.notify(Notice::listing("unsolved_sites", "buses with no charge for the newcomer, since the network has no solution with it or the method has no row for it", unpriced));
        shard.emit(table)
    }
}
