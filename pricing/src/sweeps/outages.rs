//! The two stages that find each branch's worst flow, for any method that needs it.

use headroom_grid::{LANES, Outage, OutageStatus, Progress, Security, State, Survey};
use rayon::prelude::*;

use super::Work;
use super::audit::Surveyed;
use crate::costs::{Assets, SecurityModel, WorstFlows};
use crate::operating::{Contingency, Inputs, OperatingPoint, Scenarios, When};
use crate::results::{Notice, Result, Table};
use crate::stages::{Kept, Stage, Staged, Uncounted};

pub(crate) const OUTAGES: &str = "outages";
/// Keeps a [`Security`] for each operating point.
pub(crate) const SECURITY: &str = "security";

/// Protection would not let a network run this far from 1 pu, even in an outage.
const EXTREME_VOLTAGE_PU: f64 = 0.25;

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

fn branches_of(outages: &[Contingency]) -> Vec<&[usize]> {
    outages.iter().map(|outage| &outage.branches[..]).collect()
}

/// This shard's share of the outages.
pub(crate) fn survey(work: &Work<'_>, point: &OperatingPoint) -> Result<Survey> {
    let outages = work.inputs.outages()?;
    Ok(Survey::run(point.solver(), &branches_of(&outages), work.share(outages.len()), &**work)?)
}

/// Every outage at once, outside the two stages and their count of cases.
pub(crate) fn survey_all(
    work: &Work<'_>,
    point: &OperatingPoint,
    outages: &[Contingency],
) -> Result<(Security, Vec<Outage>)> {
    let survey = Survey::run(point.solver(), &branches_of(outages), 0..outages.len(), &Uncounted(&**work))?;
    Ok(Security::from_surveys(point.state(), [survey]))
}

/// Folds the whole states of this shard's share of the outages. `visit` is given each that solves, with its place.
/// Returns the folds in the order of the outages.
pub(crate) fn fold_states<T: Send>(
    work: &Work<'_>,
    (point, outages): (&OperatingPoint, &[Contingency]),
    start: impl Fn() -> T + Sync,
    visit: impl Fn(&mut T, usize, &State) + Sync,
) -> Result<Vec<T>> {
    let (places, cuts, progress): (Vec<_>, _, &dyn Progress) =
        (work.share(outages.len()).collect(), branches_of(outages), &**work);
    let fold = |sweep: &mut headroom_grid::Sweep<'_>, places: &[usize]| {
        let mut folded = start();
        for batch in places.chunks(LANES) {
            let states = sweep.outage_states(&cuts[batch[0]..][..batch.len()], progress)?;
            let solved = batch.iter().zip(&states).filter_map(|(&place, state)| Some((place, state.as_ref()?)));
            solved.for_each(|(place, state)| visit(&mut folded, place, state));
        }
        Ok(folded)
    };
    let solver = point.solver();
    places.par_chunks(8 * LANES).map_init(|| solver.sweep(), fold).collect()
}

/// Each point's surveys from all the shards, in the order of the points.
pub(crate) fn by_point(surveys: &Kept<'_, Vec<Survey>>) -> Result<impl Iterator<Item = Vec<Survey>> + use<>> {
    let mut shards: Vec<_> = surveys.all()?.into_iter().map(Vec::into_iter).collect();
    Ok(std::iter::from_fn(move || shards.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>()))
}

/// Puts one point's surveys together, and warns of the outages that had no solution `when`.
pub(crate) fn put_together(
    work: &mut Work<'_>,
    point: &OperatingPoint,
    surveys: Vec<Survey>,
    when: &str,
) -> Result<(Security, Vec<Outage>)> {
    let ((security, outcomes), outages) = (Security::from_surveys(point.state(), surveys), work.inputs.outages()?);
    work.evidence().add_survey(&point.name, Surveyed::new(&security, &outcomes));
    let unsolved = outcomes.iter().filter(|outcome| outcome.status == OutageStatus::Unsolved);
    let what = format!("outages with no solution {when}, left out of the worst flows");
    work.notify(Notice::listing("unsolved_outages", &what, unsolved.map(|outcome| &outages[outcome.index].id)));
    work.count_fallbacks(outcomes.iter().filter(|outcome| outcome.fell_back).count());
    if !point.is_dc() {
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
    blamed.sort_by(|&a, &b| rises_mva[b].total_cmp(&rises_mva[a]));
    let likely = blamed.iter().enumerate().filter(|&(rank, &outage)| rank < LANES || outcomes[outage].fell_back);
    let (likely, mut found): (Vec<_>, _) = (likely.map(|(_, &outage)| &outages[outage]).collect(), Vec::new());
    for batch in likely.chunks(LANES) {
        let cuts: Vec<_> = batch.iter().map(|outage| &outage.branches[..]).collect();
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
    let (outages, mut securities, mut all) = (work.inputs.outages()?, Vec::new(), Vec::<(&str, Outage)>::new());
    for (point, surveys) in points.iter().zip(by_point(surveys)?) {
        let scenario = point.when().name();
        let (security, outcomes) = put_together(work, point, surveys, &format!("in the {scenario} scenario"))?;
        all.extend(outcomes.into_iter().map(|outcome| (scenario, outcome)));
        securities.push(security);
    }
    let islanding = all.iter().take(outages.len()).filter(|(_, outcome)| outcome.dead_buses > 0).count();
    let message = format!("outages that cut buses off: {islanding}. The table of outages has the load that each loses");
    work.notify((islanding > 0).then(|| Notice::note("islanding_outages", message)));
    work.emit(
        Table::new("outages", all.len())
            .text("outage", |row| &outages[all[row].1.index].id)
            .text("status", |row| all[row].1.status.name())
            .number("lost_load_mw", "MW", |row| all[row].1.lost_load_mw)
            .number("dead_buses", "", |row| all[row].1.dead_buses)
            .text("scenario", |row| all[row].0),
    )?;
    Ok(securities)
}
