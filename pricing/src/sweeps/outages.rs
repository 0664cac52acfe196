//! The two stages that find each branch's worst flow, for any method that needs it.

use std::collections::HashMap;

use headroom_grid::{LANES, Outage, OutageStatus, Security, Solver, State, Survey};

use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard, Uncounted};
use crate::sweeps::audit::Surveyed;
use crate::{Error, Notice, Result, Stage, Table};

pub(crate) const OUTAGES: &str = "outages";
/// Keeps a [`Security`] for each scenario.
pub(crate) const SECURITY: &str = "security";

/// Protection would not let a network run this far from 1 pu, even in an outage.
const EXTREME_VOLTAGE_PU: f64 = 0.25;

/// Branches that go out together.
pub(crate) struct Contingency {
    pub(crate) id: String,
    pub(crate) branches: Vec<usize>,
}

impl Job<'_> {
    /// Each branch in service, unless single outages are off, and then the contingency list.
    pub(crate) fn outages(self) -> Vec<Contingency> {
        self.checked_outages().unwrap_or_default()
    }

    pub(crate) fn checked_outages(self) -> Result<Vec<Contingency>> {
        let (branches, listed) = (&self.network().branches, &self.parameters.contingencies);
        let singles = (0..branches.len()).filter(|&at| self.parameters.single_outages && !branches[at].out_of_service);
        let mut outages: Vec<_> =
            singles.map(|at| Contingency { id: branches[at].id.clone(), branches: vec![at] }).collect();
        if listed.is_empty() {
            return Ok(outages);
        }
        let places: HashMap<_, _> = branches.iter().map(|branch| &branch.id).zip(0..).collect();
        let mut groups = HashMap::new();
        for (row, member) in listed.iter().enumerate() {
            let refuse = |field: &str, cause: String| Error::parameter(format!("contingencies[{row}].{field}"), cause);
            let &branch = places
                .get(&member.branch)
                .ok_or_else(|| refuse("branch", format!("unknown branch {:?}", member.branch)))?;
            if member.id.is_empty() || (self.parameters.single_outages && places.contains_key(&member.id)) {
                return Err(refuse("id", format!("{:?} must be a name that no branch has", member.id)));
            }
            let at = *groups.entry(&member.id).or_insert(outages.len());
            outages
                .resize_with(outages.len().max(at + 1), || Contingency { id: member.id.clone(), branches: Vec::new() });
            if outages[at].branches.contains(&branch) {
                return Err(refuse("branch", format!("{:?} is repeated in {:?}", member.branch, member.id)));
            }
            outages[at].branches.push(branch);
        }
        Ok(outages)
    }
}

pub(crate) fn stages(job: Job<'_>, scenarios: usize) -> Result<Vec<Stage>> {
    Ok(vec![
        job.sweep_stage(OUTAGES, job.checked_outages()?.len(), scenarios),
        Stage::single(SECURITY).needing(&[OUTAGES]),
    ])
}

/// Runs a shard of either stage.
pub(crate) fn run(shard: &mut Shard<'_>, solvers: &[&Solved]) -> Result<()> {
    if shard.id.stage != OUTAGES {
        return gather(shard, solvers).map(drop);
    }
    let surveys = solvers.iter().map(|solver| survey(shard, solver)).collect::<Result<Vec<_>>>()?;
    shard.keep(&surveys)
}

/// This shard's share of the outages.
pub(crate) fn survey(shard: &Shard<'_>, solver: &Solver) -> Result<Survey> {
    let outages = shard.job.outages();
    let list: Vec<_> = outages.iter().map(|outage| &outage.branches[..]).collect();
    Ok(Survey::run(solver, &list, shard.share(list.len()), shard)?)
}

/// Puts one state's surveys together, and warns of the outages that had no solution `when`.
pub(crate) fn secure(
    shard: &mut Shard<'_>,
    solver: &Solved,
    surveys: impl IntoIterator<Item = Survey>,
    when: &str,
) -> Result<(Security, Vec<Outage>)> {
    let ((security, outages), names) = (Security::from_surveys(solver.state(), surveys), shard.job.outages());
    shard.evidence().add_survey(&solver.name, Surveyed::new(&security, &outages));
    let unsolved =
        outages.iter().filter(|outage| outage.status == OutageStatus::Unsolved).map(|outage| &names[outage.index].id);
    shard.notify(Notice::listing(
        "unsolved_outages",
        &format!("outages with no solution {when}, left out of the worst flows"),
        unsolved,
    ));
    shard.count_fallbacks(outages.iter().filter(|outage| outage.fell_back).count());
    let extreme = extreme_voltages(shard, solver, &security, &outages)?;
    let what = format!("outages that give worst flows {when}, and solve only with a voltage more than 25% from 1 pu");
    shard.notify(Notice::worst_first("extreme_outages", &what, extreme.into_iter()));
    Ok((security, outages))
}

/// Each such outage, with its furthest bus. Surveys keep no voltages, so this solves again the likely ones among those
/// that give a worst flow: a batch of those that add most to the worst flows, and any that were hard to solve.
fn extreme_voltages(
    shard: &Shard<'_>,
    solver: &Solved,
    security: &Security,
    outages: &[Outage],
) -> Result<Vec<(f64, String)>> {
    let (names, buses, mut rises_mva) = (shard.job.outages(), &shard.job.network().buses, vec![0.0; outages.len()]);
    for (branch, outage) in security.worst_outage.iter().enumerate() {
        outage
            .iter()
            .for_each(|&at| rises_mva[at] += security.worst_flow_mva[branch] - solver.state().flow_mva()[branch]);
    }
    let mut blamed: Vec<_> = (0..outages.len()).filter(|&at| rises_mva[at] > 0.0).collect();
    blamed.sort_by(|&a, &b| rises_mva[b].total_cmp(&rises_mva[a]));
    let likely = blamed.iter().enumerate().filter(|&(rank, &at)| rank < LANES || outages[at].fell_back);
    let (likely, mut found): (Vec<_>, _) = (likely.map(|(_, &at)| &names[at]).collect(), Vec::new());
    for batch in likely.chunks(LANES) {
        let cuts: Vec<_> = batch.iter().map(|outage| &outage.branches[..]).collect();
        for (outage, state) in batch.iter().zip(solver.sweep().outage_states(&cuts, &Uncounted(shard))?) {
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
pub(crate) fn gather(shard: &mut Shard<'_>, solvers: &[&Solved]) -> Result<Vec<Security>> {
    let names = shard.job.outages();
    let mut shards: Vec<_> = shard.gather::<Vec<Survey>>(OUTAGES)?.into_iter().map(Vec::into_iter).collect();
    let (mut securities, mut all) = (Vec::new(), Vec::<(&str, Outage)>::new());
    for solver in solvers {
        let scenario = solver.state().scenario().name();
        let (security, outages) = secure(
            shard,
            solver,
            shards.iter_mut().filter_map(Iterator::next),
            &format!("in the {scenario} scenario"),
        )?;
        all.extend(outages.into_iter().map(|outage| (scenario, outage)));
        securities.push(security);
    }
    let islanding = all.iter().take(names.len()).filter(|(_, outage)| outage.dead_buses > 0).count();
    let message = format!("outages that cut buses off: {islanding}. The table of outages has the load that each loses");
    shard.notify((islanding > 0).then(|| Notice::note("islanding_outages", message)));
    shard.emit(
        Table::new("outages", all.len())
            .text("outage", |at| &names[all[at].1.index].id)
            .text("status", |at| all[at].1.status.name())
            .number("lost_load_mw", "MW", |at| all[at].1.lost_load_mw)
            .number("dead_buses", "", |at| all[at].1.dead_buses)
            .text("scenario", |at| all[at].0),
    )?;
    shard.keep(&securities)?;
    Ok(securities)
}

/// The table of branches, with only their ids so far.
pub(crate) fn branch_table(job: Job<'_>) -> Table {
    let branches = &job.network().branches;
    Table::new("branches", branches.len()).text("branch", |at| &branches[at].id)
}

impl Table {
    /// Adds F, W, the worst outage and SF to the table of branches.
    pub(crate) fn security(self, prefix: &str, job: Job<'_>, state: &State, security: &Security) -> Self {
        let names = job.outages();
        self.number(&format!("{prefix}flow_mva"), "MVA", |at| state.flow_mva()[at])
            .number(&format!("{prefix}worst_flow_mva"), "MVA", |at| security.worst_flow_mva[at])
            .text(&format!("{prefix}worst_outage"), |at| security.worst_outage[at].map(|outage| &names[outage].id))
            .number(&format!("{prefix}security_factor"), "", |at| security.factor(state, at))
    }
}
