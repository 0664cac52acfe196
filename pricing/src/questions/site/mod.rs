//! Where to connect: each bus's charge with a new load or generator there, and the MW that it can take.
//!
//! The charge is from a whole run of the method with the newcomer connected. The capacity is the most MW
//! with which, at peak and off-peak, every outage still solves and no branch's worst flow passes its
//! rating. A branch that is already past its rating may rise by 1% of it.

mod bracket;
mod search;

use serde::{Deserialize, Serialize};

use self::bracket::MAX_MW;
use self::search::{Search, Trial};
use crate::methods::Method;
use crate::operating::{Inputs, ProfileUse};
use crate::results::{Error, Notice, Order, Result, Side, Table, out_of_range};
use crate::stages::{Stage, Staged, cases_in_shard};
use crate::sweeps::{Aside, Work};

const LOADING: &str = "loading";
const TRIALS: &str = "trials";
pub(super) const STAGE: &str = "sites";
/// A search for a capacity, with its base states and audits, takes about as long as this many runs' cases.
const SEARCH_RUNS: usize = 5;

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

    fn search<'a>(&self, work: &'a Work<'a>, method: &'a dyn Method) -> Search<'a> {
        let side = if self.connect == Newcomer::Load { Side::Demand } else { Side::Generation };
        Search { work, method, side }
    }

    pub(super) fn run(&self, method: &dyn Method, work: &mut Work<'_>) -> Staged {
        let base = work.stage(LOADING, |work| {
            let base = self.search(work, method).base_loading()?;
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
            let (search, base) = (self.search(work, method), base.only()?);
            candidates[work.share(candidates.len())]
                .iter()
                .map(|&bus| search.trial(bus, size_mw, &base))
                .collect::<Result<Vec<_>>>()
        })?;
        work.last_stage(STAGE, |work| self.report(work, trials.all()?.into_iter().flatten().collect()))
    }

    /// The buses where it fits come first, the cheapest first.
    fn report(&self, work: &mut Work<'_>, mut trials: Vec<Trial>) -> Result<()> {
        let (buses, charges) = (work.inputs.buses(), Aside::gather(work)?.into_charges()?);
        let fits = |trial: &Trial| Some(trial.capacity_mw) >= self.size_mw;
        let cost =
            |trial: &Trial| trial.charge.as_ref().and_then(|charge| charges.headline(charge)).unwrap_or(f64::INFINITY);
        trials.order_by(|a, b| fits(b).cmp(&fits(a)).then(cost(a).total_cmp(&cost(b))));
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
