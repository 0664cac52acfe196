//! The two stages that find each branch's worst flow, for any method that needs it.

use std::collections::BTreeSet;

use headroom_grid::{Batch, LANES, Outage, OutageStatus, Powers, Progress, Security, Survey, Sweep};
use rayon::prelude::*;

use super::Work;
use super::audit::Surveyed;
use super::outage_table::{self, Studied};
use crate::costs::{Assets, SecurityModel, WorstFlows};
use crate::operating::{Contingency, Inputs, OperatingPoint, Scenarios, When};
use crate::results::{Notice, Order, Result};
use crate::stages::{Kept, Stage, Staged, Uncounted};

pub(crate) const OUTAGES: &str = "outages";
/// Keeps a [`Security`] for each operating point.
pub(crate) const SECURITY: &str = "security";

/// Protection would not let a network run this far from 1 pu, even in an outage.
const EXTREME_VOLTAGE_PU: f64 = 0.25;

/// A shard's outages are folded in at most this many runs, whatever the number of threads.
const MAX_FOLDS: usize = 16;

/// The two stages, for this many operating points.
pub(crate) fn stages(inputs: Inputs<'_>, points: usize) -> Result<Vec<Stage>> {
    Ok(vec![
        Stage::sweeping(OUTAGES, inputs, inputs.outages()?.len(), points),
        Stage::single(SECURITY).needing(&[OUTAGES]),
    ])
}

/// Those stages if a method's security needs them, and then the method's own.
pub(crate) fn stages_before(
    inputs: Inputs<'_>,
    (security, points): (SecurityModel, usize),
    own: impl IntoIterator<Item = Stage>,
) -> Result<Vec<Stage>> {
    Assets::required(inputs)?;
    if !security.needs_outages() {
        return Ok(own.into_iter().collect());
    }
    Ok(stages(inputs, points)?.into_iter().chain(own.into_iter().map(|stage| stage.needing(&[SECURITY]))).collect())
}

/// What a stage needs in order to hear from all of some others. The first stage's outputs are large, and the stage that
/// gathers them passes on what matters.
pub(crate) fn all_but_outages(stages: &[Stage]) -> Vec<&'static str> {
    stages.iter().map(|stage| stage.name).filter(|&name| name != OUTAGES).collect()
}

/// Goes through both stages.
pub(crate) fn run<'a>(work: &mut Work<'a>, points: &[&OperatingPoint]) -> Staged<Kept<'a, Vec<Security>>> {
    let surveys = survey_each(work, points)?;
    work.stage(SECURITY, |work| gather(work, points, &surveys))
}

/// The first stage alone.
pub(crate) fn survey_each<'a>(work: &mut Work<'a>, points: &[&OperatingPoint]) -> Staged<Kept<'a, Vec<Survey>>> {
    work.stage(OUTAGES, |work| points.iter().map(|point| survey(work, point)).collect())
}

/// Each branch's worst flow under a method's security.
pub(crate) fn worst_flows<'a>(
    work: &mut Work<'_>,
    point: &'a OperatingPoint,
    security: SecurityModel,
) -> Staged<WorstFlows<'a>> {
    if !security.needs_outages() {
        return Ok(WorstFlows::uniform(work.inputs, point, security.multiplier().unwrap_or(1.0)));
    }
    let found = run(work, &[point])?.only()?.swap_remove(0);
    Ok(WorstFlows::surveyed(work.inputs, point, found)?)
}

/// The same in both scenarios.
pub(crate) fn worst_flows_in_both<'a>(
    work: &mut Work<'_>,
    points: Scenarios<&'a OperatingPoint>,
    security: SecurityModel,
) -> Staged<Scenarios<WorstFlows<'a>>> {
    if !security.needs_outages() {
        return Scenarios::try_each(|when| worst_flows(work, points[when], security));
    }
    let mut found = run(work, &[points.peak, points.offpeak])?.only()?;
    Ok(Scenarios::try_each(|when: When| WorstFlows::surveyed(work.inputs, points[when], found.remove(0)))?)
}

fn moves_of(outages: &[Contingency]) -> Vec<&[usize]> {
    outages.iter().map(|outage| &outage.moves[..]).collect()
}

/// This shard's share of the outages.
pub(crate) fn survey(work: &Work<'_>, point: &OperatingPoint) -> Result<Survey> {
    let outages = work.inputs.outages()?;
    let share = work.share(outages.len());
    if let Some((_, whole)) = work.request.surveys.iter().find(|(other, _)| std::ptr::eq(&**other, point)) {
        work.advance(share.len())?;
        return Ok(if work.id.index == 0 { whole.clone() } else { Survey::default() });
    }
    Ok(Survey::run(point.solver(), &moves_of(&outages), share, &**work)?)
}

/// Every outage at once, outside the two stages and their count of cases.
pub(crate) fn survey_all(work: &Work<'_>, point: &OperatingPoint, outages: &[Contingency]) -> Result<Survey> {
    Ok(Survey::run(point.solver(), &moves_of(outages), 0..outages.len(), &Uncounted(&**work))?)
}

/// Each branch's largest flow at other powers, over the intact network and a few outages, with the controls left where
/// they are. It is quick or nothing: `None` unless the fast solver has them all in its lanes.
pub(crate) fn largest_flows_mva(
    sweep: &mut Sweep<'_>,
    point: &OperatingPoint,
    outages: &[&[usize]],
    powers: Powers,
) -> Option<Vec<f64>> {
    let cuts = [&[&[][..]], outages].concat();
    let batch = sweep.try_redispatches(&cuts, &vec![powers; cuts.len()]);
    let rise_mva = |branch: usize| batch.change_mva(branch).0[..cuts.len()].iter().copied().fold(f64::MIN, f64::max);
    let each = point.state().flow_mva().iter().enumerate().map(|(branch, flow_mva)| flow_mva + rise_mva(branch));
    (0..cuts.len()).all(|lane| batch.outcome(lane).solved).then(|| each.collect())
}

/// One outage's flows by branch, and the same once its loads have changed.
pub(crate) struct Redispatch<'a> {
    pub(crate) outage: usize,
    pub(crate) before_mva: &'a [f64],
    /// `None` if it has no solution then.
    pub(crate) after_mva: Option<&'a [f64]>,
}

/// Folds those of this shard's share of the outages that solve. `powers` gives an outage's own, if it has any. Returns
/// the folds in the order of the outages.
pub(crate) fn fold_redispatches<T: Send>(
    work: &Work<'_>,
    (point, outages): (&OperatingPoint, &[Contingency]),
    powers: impl Fn(usize) -> Option<Powers> + Sync,
    (start, visit): (impl Fn() -> T + Sync, impl Fn(&mut T, Redispatch<'_>) + Sync),
) -> Result<Vec<T>> {
    let (solver, base, places): (_, _, Vec<_>) = (point.solver(), point.state(), work.share(outages.len()).collect());
    let flows_mva = |batch: &Batch, lane: usize| {
        let each = base
            .flow_mva()
            .iter()
            .enumerate()
            .map(|(branch, flow_mva)| (flow_mva + batch.change_mva(branch).0[lane]).max(0.0));
        batch.outcome(lane).solved.then(|| each.collect::<Vec<_>>())
    };
    let fold = |sweep: &mut Sweep<'_>, places: &[usize]| {
        let mut folded = start();
        for places in places.chunks(LANES) {
            let mut cuts = moves_of(&outages[places[0]..][..places.len()]);
            let batch = sweep.outages(&cuts, &**work)?;
            // Both sets of flows must be of one network.
            for lane in (0..places.len()).filter(|&lane| batch.is_unswitched(lane)) {
                cuts[lane] = &outages[places[lane]].opened;
            }
            let before: Vec<_> = (0..places.len()).map(|lane| flows_mva(batch, lane)).collect();
            let own = (0..places.len())
                .filter(|&lane| before[lane].is_some())
                .filter_map(|lane| Some((lane, powers(places[lane])?)));
            let (lanes, powers): (Vec<_>, Vec<_>) = own.unzip();
            let batch = sweep.try_redispatches(&lanes.iter().map(|&lane| cuts[lane]).collect::<Vec<_>>(), &powers);
            let mut after = before.clone();
            for (at, (lane, powers)) in lanes.into_iter().zip(powers).enumerate() {
                let in_full = || Some(point.outage_with_powers(cuts[lane], powers)?.flow_mva().into());
                after[lane] = flows_mva(batch, at).or_else(in_full);
            }
            for ((&outage, before), after) in places.iter().zip(&before).zip(&after) {
                let Some(before_mva) = before else { continue };
                visit(&mut folded, Redispatch { outage, before_mva, after_mva: after.as_deref() });
            }
        }
        Ok(folded)
    };
    places
        .par_chunks(places.len().div_ceil(MAX_FOLDS * LANES).max(8) * LANES)
        .map_init(|| solver.sweep(), fold)
        .collect()
}

/// Each point's surveys from all the shards, in the order of the points.
pub(crate) fn by_point(surveys: &Kept<'_, Vec<Survey>>) -> Result<impl Iterator<Item = Vec<Survey>> + use<>> {
    let mut shards: Vec<_> = surveys.all()?.into_iter().map(Vec::into_iter).collect();
    Ok(std::iter::from_fn(move || shards.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>()))
}

fn unswitched(surveys: &[Survey]) -> BTreeSet<usize> {
    surveys.iter().flat_map(Survey::unswitched).copied().collect()
}

/// Puts one point's surveys together, and warns of the outages that had no solution `when`.
pub(crate) fn put_together(
    work: &mut Work<'_>,
    point: &OperatingPoint,
    surveys: Vec<Survey>,
    when: &str,
) -> Result<(Security, Vec<Outage>)> {
    let unswitched = unswitched(&surveys);
    let ((security, outcomes), outages) = (Security::from_surveys(point.state(), surveys), work.inputs.outages()?);
    work.evidence().add_survey(&point.name, Surveyed::new(&security, &outcomes));
    let unsolved = outcomes.iter().filter(|outcome| outcome.status == OutageStatus::Unsolved);
    let what = format!("outages with no solution {when}, left out of the worst flows");
    work.notify(Notice::listing("unsolved_outages", &what, unsolved.map(|outcome| &outages[outcome.index].id)));
    let what =
        format!("outages with no solution {when} once their open points are closed, and so studied with those open");
    work.notify(Notice::listing("unswitched_outages", &what, unswitched.iter().map(|&place| &outages[place].id)));
    work.count_fallbacks(outcomes.iter().filter(|outcome| outcome.fell_back).count());
    if !point.is_dc() && !work.is_trial() {
        let extreme = extreme_voltages(work, point, &security, (&outages, &outcomes))?;
        let what =
            format!("outages that give worst flows {when}, and solve only with a voltage more than 25% from 1 pu");
        work.notify(Notice::worst_first("extreme_outages", &what, extreme.into_iter()));
    }
    Ok((security, outcomes))
}

/// Each such outage, with its furthest bus. Surveys keep no voltages, so this solves again the likely ones among those
/// that give a worst flow: a batch of those that add most to the worst flows, and any that were hard to solve.
fn extreme_voltages(
    work: &Work<'_>,
    point: &OperatingPoint,
    security: &Security,
    (outages, outcomes): (&[Contingency], &[Outage]),
) -> Result<Vec<(f64, String)>> {
    let (buses, mut rises_mva) = (work.inputs.buses(), vec![0.0; outages.len()]);
    for (branch, outage) in security.worst_outage.iter().enumerate() {
        outage.iter().for_each(|&outage| rises_mva[outage] += security.worst_flow_mva[branch] - point.flow_mva(branch));
    }
    let mut blamed: Vec<_> = (0..outages.len()).filter(|&outage| rises_mva[outage] > 0.0).collect();
    blamed.order_by(|&a, &b| rises_mva[b].total_cmp(&rises_mva[a]));
    let likely = blamed.iter().enumerate().filter(|&(rank, &outage)| rank < LANES || outcomes[outage].fell_back);
    let (likely, mut found): (Vec<_>, _) = (likely.map(|(_, &outage)| &outages[outage]).collect(), Vec::new());
    for batch in likely.chunks(LANES) {
        let cuts: Vec<_> = batch.iter().map(|outage| &outage.moves[..]).collect();
        for (outage, state) in batch.iter().zip(point.solver().sweep().outage_states(&cuts, &Uncounted(&**work))?) {
            let voltages = (0..buses.len()).filter_map(|bus| Some((bus, state.as_ref()?.voltage_pu_deg(bus)?.0)));
            let furthest =
                voltages.map(|(bus, vm_pu)| ((vm_pu - 1.0).abs(), bus, vm_pu)).max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((off_pu, bus, vm_pu)) = furthest.filter(|&(off_pu, ..)| off_pu > EXTREME_VOLTAGE_PU) {
                found.push((off_pu, format!("{} ({vm_pu:.3} pu at {})", outage.id, buses[bus].id)));
            }
        }
    }
    Ok(found)
}

/// Puts the surveys together, and reports each outage.
pub(crate) fn gather(
    work: &mut Work<'_>,
    points: &[&OperatingPoint],
    surveys: &Kept<'_, Vec<Survey>>,
) -> Result<Vec<Security>> {
    let (outages, mut securities, mut all) = (work.inputs.outages()?, Vec::new(), Vec::new());
    for (point, surveys) in points.iter().zip(by_point(surveys)?) {
        let (scenario, unswitched) = (point.when().name(), unswitched(&surveys));
        let (security, outcomes) = put_together(work, point, surveys, &format!("in the {scenario} scenario"))?;
        all.extend(outcomes.into_iter().map(|outcome| Studied {
            scenario,
            outcome,
            is_unswitched: unswitched.contains(&outcome.index),
        }));
        securities.push(security);
    }
    if !work.is_trial() {
        outage_table::report(work, &outages, &all)?;
    }
    Ok(securities)
}
