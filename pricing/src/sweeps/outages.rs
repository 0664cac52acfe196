//! The two stages that find each branch's worst flow, for any method that needs it.

use headroom_grid::{Batch, LANES, Powers, Progress, Security, Survey, Sweep};
use rayon::prelude::*;

use super::Work;
use super::audit::Surveyed;
use super::outage_report::{self, Outcomes};
use crate::costs::{Assets, SecurityModel, WorstFlows};
use crate::operating::{Contingency, Inputs, OperatingPoint, Scenarios, When};
use crate::results::Result;
use crate::stages::{Kept, Stage, Staged, Uncounted};

pub(crate) const OUTAGES: &str = "outages";
/// Keeps a [`Security`] for each operating point.
pub(crate) const SECURITY: &str = "security";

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
            let outages = &outages[places[0]..][..places.len()];
            let batch = sweep.outages(&moves_of(outages), &**work)?;
            // Both sets of flows must be of one network.
            let cuts = Vec::from_iter((0..places.len()).map(|lane| outages[lane].moves_without(batch.left_open(lane))));
            let before: Vec<_> = (0..places.len()).map(|lane| flows_mva(batch, lane)).collect();
            let own = (0..places.len())
                .filter(|&lane| before[lane].is_some())
                .filter_map(|lane| Some((lane, powers(places[lane])?)));
            let (lanes, powers): (Vec<_>, Vec<_>) = own.unzip();
            let batch = sweep.try_redispatches(&lanes.iter().map(|&lane| &cuts[lane][..]).collect::<Vec<_>>(), &powers);
            let mut after = before.clone();
            for (at, (lane, powers)) in lanes.into_iter().zip(powers).enumerate() {
                let in_full = || Some(point.outage_with_powers(&cuts[lane], powers)?.flow_mva().into());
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

/// Puts one point's surveys together, and warns of what was doubtful in them `when`.
pub(crate) fn put_together(
    work: &mut Work<'_>,
    point: &OperatingPoint,
    surveys: Vec<Survey>,
    when: &str,
) -> Result<Outcomes> {
    let outcomes = Outcomes::new(point, surveys);
    work.evidence().add_survey(&point.name, Surveyed::new(&outcomes.security, &outcomes.outages));
    work.count_fallbacks(outcomes.outages.iter().filter(|outcome| outcome.fell_back).count());
    let doubts = outcomes.doubts(work, point, when)?;
    work.notify(doubts);
    Ok(outcomes)
}

/// Puts the surveys together, and reports each outage.
pub(crate) fn gather(
    work: &mut Work<'_>,
    points: &[&OperatingPoint],
    surveys: &Kept<'_, Vec<Survey>>,
) -> Result<Vec<Security>> {
    let mut scenarios = Vec::new();
    for (point, surveys) in points.iter().zip(by_point(surveys)?) {
        let name = point.when().name();
        scenarios.push((name, put_together(work, point, surveys, &format!("in the {name} scenario"))?));
    }
    if !work.is_trial() {
        outage_report::emit(work, &scenarios)?;
    }
    Ok(scenarios.into_iter().map(|(_, outcomes)| outcomes.security).collect())
}
