//! Where to connect: each bus's charge with a new load or generator there, and the MW that it can take.
//!
//! The charge is from a whole run of the method with the newcomer connected. The capacity is the most MW
//! with which, at peak and off-peak, every outage still solves and no branch's worst flow passes its
//! rating. A branch that is already past its rating may rise by 1% of it. Each trial size has operating
//! points of its own, where the controls settle afresh, and a full contingency study, and the next comes from where the worst flows, taken as straight lines, meet
//! their limits.

use headroom_grid::OutageStatus;
use serde::{Deserialize, Serialize};

use crate::methods::{Method, rerun};
use crate::operating::{Contingency, Inputs, Power, ProfileUse, Row, When, exceeds};
use crate::results::{Charge, Error, Notice, Result, Side, Table, out_of_range};
use crate::stages::{Stage, Staged, cases_in_shard};
use crate::sweeps::audit::{self, Surveyed};
use crate::sweeps::{Aside, Work, outages};

const LOADING: &str = "loading";
const TRIALS: &str = "trials";
pub(super) const STAGE: &str = "sites";
/// How far a branch that is past its rating may rise, as a share of that.
const OVERLOADED_MARGIN: f64 = 0.01;
/// The search ends when the capacity is known to this share of itself, or to `RESOLUTION_MW`.
const RESOLUTION: f64 = 0.001;
const RESOLUTION_MW: f64 = 0.01;
const MAX_MW: f64 = 10_000.0;
const MAX_TRIALS: usize = 32;
/// A search for a capacity takes about as long as this many runs of the method.
const SEARCH_RUNS: usize = 4;
const NO_SOLUTION: &str = "no solution";

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Newcomer {
    #[default]
    Load,
    Generator,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SiteOptions {
    connect: Newcomer,
    size_mw: Option<f64>,
    kv: Option<f64>,
    buses: Vec<String>,
}

/// What one bus showed.
#[derive(Serialize, Deserialize)]
struct Trial {
    bus: usize,
    /// The newcomer's, unless the network has no solution with it.
    charge: Option<Charge>,
    capacity_mw: f64,
    limited_by: String,
}

/// How loaded the network is, with a newcomer of some size.
#[derive(Default, Serialize, Deserialize)]
struct Loading {
    /// W by branch at peak, and then off-peak.
    worst_mva: Vec<f64>,
    /// The outages that have no solution.
    unsolved: Vec<String>,
}

impl SiteOptions {
    pub(super) fn check(&self) -> Result<()> {
        let cause = self.size_mw.map_or(Some("is needed".into()), |size_mw| out_of_range(size_mw, 1e-3..=MAX_MW));
        cause.map_or(Ok(()), |cause| Err(Error::question("size_mw", cause)))
    }

    fn candidates(&self, inputs: Inputs<'_>) -> Result<Vec<usize>> {
        super::check_live(inputs, &self.buses)?;
        let is_chosen = |&bus: &usize| {
            let found = &inputs.buses()[bus];
            let is_named =
                if self.buses.is_empty() { !inputs.circuit().is_slack(bus) } else { self.buses.contains(&found.id) };
            is_named && self.kv.is_none_or(|kv| kv == found.kv)
        };
        let chosen: Vec<_> = inputs.live_buses().filter(is_chosen).collect();
        if chosen.is_empty() {
            Err(Error::question("kv", "no bus that could be tried has this voltage"))
        } else {
            Ok(chosen)
        }
    }

    pub(super) fn stages(&self, inputs: Inputs<'_>, cases_each: usize) -> Result<[Stage; 2]> {
        let (outages, count) = (inputs.outages()?.len(), self.candidates(inputs)?.len());
        let work_each = cases_each + SEARCH_RUNS * cases_each.max(2 * outages);
        let shards = (count * work_each).div_ceil(cases_in_shard(inputs)).clamp(1, count);
        let trials = Stage { shards, cases: count * cases_each, ..Stage::single(TRIALS) };
        Ok([Stage::single(LOADING), trials.needing(&[LOADING])])
    }

    fn search<'a>(&self, work: &'a Work<'a>, method: &'a dyn Method) -> Result<Search<'a>> {
        let side = if self.connect == Newcomer::Load { Side::Demand } else { Side::Generation };
        Ok(Search { work, method, side, outages: work.inputs.outages()? })
    }

    pub(super) fn run(&self, method: &dyn Method, work: &mut Work<'_>) -> Staged {
        let base = work.stage(LOADING, |work| {
            let base = self.search(work, method)?.loading(work.inputs, None)?;
            let what = "outages with no solution even without the newcomer, so that a bus has a capacity only if it \
                        solves them (--contingencies with --no-single-outages can leave them out)";
            work.notify(Notice::listing("unsolved_site_outages", what, base.unsolved.iter()));
            let message = "capacities are for the periods of most demand, and of least demand net of generation";
            let has_periods = method.profile_use() == ProfileUse::Periods;
            work.notify(has_periods.then(|| Notice::note("scenarios", message.into())));
            Ok(base)
        })?;
        let trials = work.stage(TRIALS, |work| {
            let (candidates, size_mw) = (self.candidates(work.inputs)?, self.size_mw.unwrap_or(0.0));
            let (search, base) = (self.search(work, method)?, base.only()?);
            let trial = |&bus: &usize| {
                let (capacity_mw, limited_by) = search.capacity(bus, size_mw, &base)?;
                Ok(Trial { bus, charge: search.charge(bus, size_mw)?, capacity_mw, limited_by })
            };
            candidates[work.share(candidates.len())].iter().map(trial).collect::<Result<Vec<_>>>()
        })?;
        work.last_stage(STAGE, |work| self.report(work, trials.all()?.into_iter().flatten().collect()))
    }

    /// The buses where it fits come first, the cheapest first.
    fn report(&self, work: &mut Work<'_>, mut trials: Vec<Trial>) -> Result<()> {
        let (buses, charges) = (work.inputs.buses(), Aside::gather(work)?.into_charges()?);
        let fits = |trial: &Trial| Some(trial.capacity_mw) >= self.size_mw;
        let cost =
            |trial: &Trial| trial.charge.as_ref().and_then(|charge| charges.headline(charge)).unwrap_or(f64::INFINITY);
        trials.sort_by(|a, b| fits(b).cmp(&fits(a)).then(cost(a).total_cmp(&cost(b))));
        let unpriced = trials.iter().filter(|trial| trial.charge.is_none()).map(|trial| &buses[trial.bus].id);
        let what = "buses with no charge for the newcomer, since the network has no solution with it or the method has no row for it";
        work.notify(Notice::listing("unsolved_sites", what, unpriced));
        let table = Table::new(STAGE, trials.len())
            .text("bus", |row| &buses[trials[row].bus].id)
            .number("kv", "kV", |row| buses[trials[row].bus].kv)
            .text("fits", |row| if fits(&trials[row]) { "yes" } else { "no" })
            .number("capacity_mw", "MW", |row| trials[row].capacity_mw)
            .text("limited_by", |row| &trials[row].limited_by);
        work.emit(charges.add_rates(table, |row| trials[row].charge.as_ref()))
    }
}

/// Trying a newcomer at one bus after another.
struct Search<'a> {
    work: &'a Work<'a>,
    method: &'a dyn Method,
    side: Side,
    outages: Vec<Contingency>,
}

impl Search<'_> {
    fn power(&self, p_mw: f64) -> Power {
        let power_factor = self.work.inputs.power_factor(self.side);
        Power { p_mw, q_mvar: p_mw * ((1.0 - power_factor.powi(2)).sqrt() / power_factor) }
    }

    fn keep_findings(&self, bus: usize, findings: Vec<audit::Finding>) {
        let when = format!(" with the newcomer at {}", self.work.inputs.buses()[bus].id);
        self.work.evidence().add_worst_findings(findings, &when);
    }

    fn charge(&self, bus: usize, size_mw: f64) -> Result<Option<Charge>> {
        let (inputs, side) = (self.work.inputs, self.side);
        let model = inputs.with_newcomer(Row { bus, side }, self.power(size_mw))?;
        let run = match rerun(self.method, inputs.with_model(&model), &**self.work) {
            Err(Error::Flow(_)) => return Ok(None),
            run => run?,
        };
        self.keep_findings(bus, run.findings);
        Ok(run.charges.rows.into_iter().find(|charge| charge.bus == inputs.buses()[bus].id && charge.side == side))
    }

    /// `newcomer` is its bus, if the inputs have one.
    fn loading(&self, inputs: Inputs<'_>, newcomer: Option<usize>) -> Result<Loading> {
        let ((dispatches, _), mut loading) = (inputs.scenarios(self.method.profile_use())?, Loading::default());
        for when in When::BOTH {
            let point = inputs.solve(dispatches[when].clone(), inputs.flow())?;
            let (security, outcomes) = outages::survey_all(self.work, &point, &self.outages)?;

            if let Some(bus) = newcomer {
                let surveyed = Surveyed::new(&security, &outcomes);
                self.keep_findings(bus, audit::check_outages(self.work, (&point, &self.outages), &surveyed)?);
            }
            loading.worst_mva.extend(security.worst_flow_mva);
            let unsolved = outcomes.iter().filter(|outcome| outcome.status == OutageStatus::Unsolved);
            loading
                .unsolved
                .extend(unsolved.map(|outcome| format!("{} ({})", self.outages[outcome.index].id, when.name())));
        }
        Ok(loading)
    }

    /// The worst flows with the newcomer, unless the intact network or an outage has no solution.
    fn worst_flows_mva(&self, bus: usize, size_mw: f64) -> Result<Option<Vec<f64>>> {
        let model = self.work.inputs.with_newcomer(Row { bus, side: self.side }, self.power(size_mw))?;
        match self.loading(self.work.inputs.with_model(&model), Some(bus)) {
            Err(Error::Flow(_)) => Ok(None),
            loading => loading.map(|Loading { worst_mva, unsolved }| unsolved.is_empty().then_some(worst_mva)),
        }
    }

    /// The largest size that was shown to fit, and what stops a larger one.
    fn capacity(&self, bus: usize, mut size_mw: f64, base: &Loading) -> Result<(f64, String)> {
        let (inputs, branches) = (self.work.inputs, self.work.inputs.branches());
        let limit = |(rating_mva, &worst_mva): (Option<f64>, &f64)| {
            let rating_mva = rating_mva.unwrap_or(f64::INFINITY);
            if exceeds(worst_mva, rating_mva) { worst_mva + OVERLOADED_MARGIN * rating_mva } else { rating_mva }
        };
        let ratings_mva = When::BOTH.into_iter().flat_map(|when| inputs.ratings_mva(when));
        let limits_mva: Vec<_> = ratings_mva.zip(&base.worst_mva).map(limit).collect();
        let (mut fits_mw, mut fails_mw, mut limited_by) = (0.0, f64::INFINITY, String::new());
        let (mut last_mw, mut last_mva) = (0.0, base.worst_mva.clone());
        for _ in 0..MAX_TRIALS {
            let mut guess_mw = f64::NAN;
            match self.worst_flows_mva(bus, size_mw)? {
                None if fits_mw == 0.0 && !base.unsolved.is_empty() => return Ok((0.0, NO_SOLUTION.into())),
                None => (fails_mw, limited_by) = (size_mw, NO_SOLUTION.into()),
                Some(worst_mva) => {
                    let (flows, excess) = (0..worst_mva.len(), |flow: usize| worst_mva[flow] / limits_mva[flow]);
                    let over = flows.clone().filter(|&flow| exceeds(worst_mva[flow], limits_mva[flow]));
                    match over.max_by(|&a, &b| excess(a).total_cmp(&excess(b))) {
                        None => fits_mw = size_mw,
                        Some(flow) => (fails_mw, limited_by) = (size_mw, branches[flow % branches.len()].id.clone()),
                    }
                    let slope = |flow: usize| (worst_mva[flow] - last_mva[flow]) / (size_mw - last_mw);
                    let meets_mw = |flow: usize| size_mw + (limits_mva[flow] - worst_mva[flow]) / slope(flow);
                    guess_mw = flows.filter(|&flow| slope(flow) > 0.0).map(meets_mw).fold(MAX_MW, f64::min);
                    (last_mw, last_mva) = (size_mw, worst_mva);
                }
            }
            let near_mw = RESOLUTION_MW.max(RESOLUTION * fits_mw);
            if fails_mw - fits_mw <= near_mw || fits_mw >= MAX_MW {
                break;
            }
            // Keeping clear of both ends makes the next trial close the gap from one side or the other.
            size_mw = if guess_mw > fits_mw - near_mw && guess_mw < fails_mw + near_mw {
                guess_mw.min(fails_mw - 0.45 * near_mw).max(fits_mw + 0.9 * near_mw).min(MAX_MW)
            } else {
                (fits_mw + fails_mw.min(4.0 * size_mw)) / 2.0
            };
        }
        Ok((fits_mw, limited_by))
    }
}
