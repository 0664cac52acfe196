//! Trying a newcomer at one bus after another.
//!
//! A size is shown to fit only by a full contingency study, at operating points of its own where the controls settle
//! afresh. To need few of those, the sizes in between are first tried against the few outages that look like setting the
//! limit. That forecast chooses the next size. An overload that it finds is a fact, unless controls could have eased it.

use std::sync::Arc;

use headroom_grid::{FlowModel, LANES, OutageStatus, Security, Survey, TIE_MVA};
use serde::{Deserialize, Serialize};

use super::bracket::{Bracket, Obstacle};
use crate::methods::{Method, rerun};
use crate::operating::{Dispatch, Inputs, OperatingPoint, Power, Row, Scenarios, When, exceeds};
use crate::results::{Charge, Error, Order, Result, Side};
use crate::sweeps::audit::{self, Surveyed};
use crate::sweeps::{Request, Work, outages};

/// How far a branch that is past its rating may rise, as a share of that.
const OVERLOADED_MARGIN: f64 = 0.01;
/// A forecast watches the flows that look like meeting their limits within this many times the size of the first.
const WATCHED_RATIO: f64 = 1.5;
const NO_SOLUTION: &str = "no solution";

/// What one bus showed.
#[derive(Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) bus: usize,
    /// The newcomer's, unless the network has no solution with it.
    pub(super) charge: Option<Charge>,
    pub(super) capacity_mw: f64,
    pub(super) limited_by: String,
}

/// How loaded the network is, with a newcomer of some size.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Loading {
    /// W by branch at peak, and then off-peak.
    worst_mva: Vec<f64>,
    /// The outage behind each of those.
    worst_outages: Vec<Option<usize>>,
    /// The outages that have no solution.
    pub(super) unsolved: Vec<String>,
    /// The closings that leave an outage with none, each as its scenario, the outage's place and the branch.
    left_open: Vec<(usize, usize, usize)>,
}

impl Loading {
    /// A back-feed that collapses is left open, and its lighter flows must not pass for room.
    fn solves_as(&self, base: &Self) -> bool {
        self.unsolved.is_empty() && self.left_open.iter().all(|closing| base.left_open.contains(closing))
    }
}

/// Those of the peak, and of the off-peak scenario.
type Surveys = Vec<(Arc<OperatingPoint>, Survey)>;

/// The network with a newcomer, which is the last on its side.
struct Joined<'a> {
    inputs: Inputs<'a>,
    row: Row,
    size_mw: f64,
    dispatches: Scenarios<Dispatch>,
}

impl Joined<'_> {
    fn dispatch(&self, when: When, size_mw: f64) -> Dispatch {
        let mut dispatch = self.dispatches[when].clone();
        dispatch[self.row.side].last_mut().into_iter().for_each(|power| *power = *power * (size_mw / self.size_mw));
        dispatch
    }
}

pub(super) struct Search<'a> {
    pub(super) work: &'a Work<'a>,
    pub(super) method: &'a dyn Method,
    pub(super) side: Side,
}

impl Search<'_> {
    /// With no newcomer.
    pub(super) fn base_loading(&self) -> Result<Loading> {
        let (dispatches, _) = self.work.inputs.scenarios(self.method.profile_use())?;
        Ok(self.loading(self.work.inputs, |when| dispatches[when].clone(), None)?.0)
    }

    pub(super) fn trial(&self, bus: usize, size_mw: f64, base: &Loading) -> Result<Trial> {
        let (row, power_factor) = (Row { bus, side: self.side }, self.work.inputs.power_factor(self.side));
        let power = Power { p_mw: size_mw, q_mvar: size_mw * ((1.0 - power_factor.powi(2)).sqrt() / power_factor) };
        let model = self.work.inputs.with_newcomer(row, power, self.near()?.as_deref())?;
        let inputs = self.work.inputs.with_model(&model);
        let joined = Joined { inputs, row, size_mw, dispatches: inputs.scenarios(self.method.profile_use())?.0 };
        let first = self.study(&joined, size_mw)?;
        let charge = self.charge(&joined, first.as_ref().map(|(_, surveys)| surveys.clone()).unwrap_or_default())?;
        let (capacity_mw, limited_by) = self.capacity(&joined, first, base)?;
        Ok(Trial { bus, charge, capacity_mw, limited_by })
    }

    /// The peak with no newcomer, if its voltages are a good start. Controls start from their own settings.
    fn near(&self) -> Result<Option<Arc<OperatingPoint>>> {
        let inputs = self.work.inputs;
        if inputs.has_controls() || inputs.flow() == FlowModel::Dc {
            return Ok(None);
        }
        inputs.solve(inputs.scenarios(self.method.profile_use())?.0.peak, inputs.flow()).map(Some)
    }

    fn keep_findings(&self, bus: usize, findings: Vec<audit::Finding>) {
        let when = format!(" with the newcomer at {}", self.work.inputs.buses()[bus].id);
        self.work.evidence().add_worst_findings(findings, &when);
    }

    fn charge(&self, &Joined { inputs, row, .. }: &Joined<'_>, surveys: Surveys) -> Result<Option<Charge>> {
        let only_buses = Some((0..inputs.buses().len()).map(|bus| bus == row.bus).collect());
        let request = Request { only_buses, is_trial: true, surveys, ..Request::default() };
        let run = match rerun(self.method, inputs, request, &**self.work) {
            Err(Error::Flow(_)) => return Ok(None),
            run => run?,
        };
        self.keep_findings(row.bus, run.findings);
        Ok(run
            .charges
            .rows
            .into_iter()
            .find(|charge| charge.bus == inputs.buses()[row.bus].id && charge.side == row.side))
    }

    /// `newcomer` is its bus, if the inputs have one.
    fn loading(
        &self,
        inputs: Inputs<'_>,
        dispatch: impl Fn(When) -> Dispatch,
        newcomer: Option<usize>,
    ) -> Result<(Loading, Surveys)> {
        // A newcomer may be the load that an open point is closed for.
        let (outages, mut loading, mut surveys) = (inputs.outages()?, Loading::default(), Surveys::new());
        for when in When::BOTH {
            let point = inputs.solve(dispatch(when), inputs.flow())?;
            let survey = outages::survey_all(self.work, &point, &outages)?;
            let (security, outcomes) = Security::from_surveys(point.state(), [survey.clone()]);
            if let Some(bus) = newcomer {
                let surveyed = Surveyed::new(&security, &outcomes);
                self.keep_findings(bus, audit::check_outages(self.work, (&point, &outages), &surveyed)?);
            }
            loading.worst_mva.extend(security.worst_flow_mva);
            loading.worst_outages.extend(security.worst_outage);
            let unsolved = outcomes.iter().filter(|outcome| outcome.status == OutageStatus::Unsolved);
            let name = |place: usize| format!("{} ({})", outages[place].id, when.name());
            loading.unsolved.extend(unsolved.map(|outcome| name(outcome.index)));
            loading.left_open.extend(survey.left_open().iter().map(|&(place, branch)| (when as usize, place, branch)));
            surveys.push((point, survey));
        }
        Ok((loading, surveys))
    }

    /// A full study of one size, unless the intact network has no solution with it.
    fn study(&self, joined: &Joined<'_>, size_mw: f64) -> Result<Option<(Loading, Surveys)>> {
        match self.loading(joined.inputs, |when| joined.dispatch(when, size_mw), Some(joined.row.bus)) {
            Err(Error::Flow(_)) => Ok(None),
            loading => loading.map(Some),
        }
    }

    /// The largest size that was shown to fit, and what stops a larger one. `found` is the study of the newcomer's own.
    fn capacity(
        &self,
        joined: &Joined<'_>,
        mut found: Option<(Loading, Surveys)>,
        base: &Loading,
    ) -> Result<(f64, String)> {
        let (inputs, branches) = (self.work.inputs, self.work.inputs.branches());
        let limit = |(rating_mva, &worst_mva): (Option<f64>, &f64)| {
            let rating_mva = rating_mva.unwrap_or(f64::INFINITY);
            if exceeds(worst_mva, rating_mva) { worst_mva + OVERLOADED_MARGIN * rating_mva } else { rating_mva }
        };
        let ratings_mva = When::BOTH.into_iter().flat_map(|when| inputs.ratings_mva(when));
        let limits_mva: Vec<_> = ratings_mva.zip(&base.worst_mva).map(limit).collect();
        let (mut bracket, mut size_mw) = (Bracket::new(&limits_mva, base.worst_mva.clone()), joined.size_mw);
        loop {
            match found.filter(|(loading, _)| loading.solves_as(base)) {
                None if bracket.fits_mw == 0.0 && !base.unsolved.is_empty() => return Ok((0.0, NO_SOLUTION.into())),
                None => bracket.note(size_mw, None),
                Some((Loading { worst_mva, worst_outages, .. }, surveys)) => {
                    bracket.note(size_mw, Some(worst_mva));
                    self.forecast(joined, &mut bracket, &worst_outages, &surveys)?;
                }
            }
            let Some(next_mw) = bracket.next_mw() else { break };
            (size_mw, found) = (next_mw, self.study(joined, next_mw)?);
        }
        let name = |(_, obstacle)| match obstacle {
            Obstacle::Flow(flow) => branches[flow % branches.len()].id.clone(),
            Obstacle::NoSolution => NO_SOLUTION.into(),
        };
        Ok((bracket.fits_mw, bracket.fails.map(name).unwrap_or_default()))
    }

    /// Goes on with the search on a few outages alone, from the study that the bracket noted last.
    fn forecast(
        &self,
        joined: &Joined<'_>,
        bracket: &mut Bracket<'_>,
        worst_outages: &[Option<usize>],
        surveys: &Surveys,
    ) -> Result<()> {
        let outages = joined.inputs.outages()?;
        let (meetings_mw, branches) = (&bracket.meetings_mw, joined.inputs.branches().len());
        let first_mw = meetings_mw.iter().copied().fold(f64::INFINITY, f64::min);
        let is_near =
            |&flow: &usize| meetings_mw[flow].is_finite() && meetings_mw[flow] <= WATCHED_RATIO * first_mw.abs();
        let mut near: Vec<_> = (0..meetings_mw.len()).filter(is_near).collect();
        near.order_by(|&a, &b| meetings_mw[a].total_cmp(&meetings_mw[b]));
        let (mut cuts, mut is_watched) = ([Vec::new(), Vec::new()], vec![false; meetings_mw.len()]);
        for flow in near {
            let (cuts, cut) =
                (&mut cuts[flow / branches], worst_outages[flow].map(|outage| &outages[outage].moves[..]));
            // One lane is for the intact network.
            cuts.extend(cut.filter(|cut| !cuts.contains(cut) && cuts.len() + 1 < LANES));
            is_watched[flow] = cut.is_none_or(|cut| cuts.contains(&cut));
        }
        if !first_mw.is_finite() {
            return Ok(());
        }
        let mut sweeps: Vec<_> = surveys.iter().map(|(point, _)| point.solver().sweep()).collect();
        let mut estimate_mva = |size_mw: f64| {
            let mut flows_mva = Vec::new();
            for (scenario, is_watched) in is_watched.chunks(branches).enumerate() {
                let (point, mut own_mva) = (&surveys[scenario].0, vec![0.0; branches]);
                if is_watched.contains(&true) {
                    let powers = point.powers_of(joined.dispatch(When::BOTH[scenario], size_mw));
                    own_mva = outages::largest_flows_mva(&mut sweeps[scenario], point, &cuts[scenario], powers)?;
                }
                // Less what they may be out by, so that a flow just at its limit is left to a full study.
                flows_mva.extend(
                    own_mva
                        .iter()
                        .zip(is_watched)
                        .map(|(flow_mva, &is_watched)| (flow_mva - TIE_MVA) * f64::from(is_watched)),
                );
            }
            Some(flows_mva)
        };
        let mut forecast = bracket.clone().watching(&is_watched);
        loop {
            let Some(size_mw) = forecast.next_mw() else {
                // It cannot see where solutions end.
                if !matches!(forecast.fails, Some((_, Obstacle::NoSolution))) {
                    bracket.suggest(forecast.fits_mw);
                }
                break;
            };
            let Some(flows_mva) = estimate_mva(size_mw) else { break };
            forecast.note(size_mw, Some(flows_mva));
        }
        if !joined.inputs.has_controls() {
            bracket.fails = forecast.fails;
        }
        Ok(())
    }
}
