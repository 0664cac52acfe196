//! The two stages that find each branch's worst flow, for any method that needs it.

use headroom_grid::{Outage, OutageStatus, Scenario, Security, State, Survey};

use crate::shard::{Job, Shard};
use crate::{Notice, Result, Stage, Table};

pub(crate) const OUTAGES: &str = "outages";
/// Keeps a [`Security`] for each scenario.
pub(crate) const SECURITY: &str = "security";

pub(crate) fn stages(job: Job<'_>, scenarios: usize) -> Vec<Stage> {
    vec![
        job.sweep_stage(OUTAGES, job.circuit().outages().len(), scenarios),
        Stage::single(SECURITY).needing(&[OUTAGES]),
    ]
}

/// Runs a shard of either stage.
pub(crate) fn run(shard: &mut Shard<'_>, scenarios: &[Scenario]) -> Result<()> {
    if shard.id.stage == OUTAGES { survey(shard, scenarios) } else { gather(shard, scenarios).map(drop) }
}

fn survey(shard: &mut Shard<'_>, scenarios: &[Scenario]) -> Result<()> {
    let outages = shard.job.circuit().outages();
    let outages = &outages[shard.share(outages.len())];
    let solvers = scenarios.iter().map(|&scenario| shard.job.solver(scenario)).collect::<Result<Vec<_>>>()?;
    let surveys = solvers.iter().map(|solver| Ok(Survey::run(solver, outages, shard)?)).collect::<Result<Vec<_>>>()?;
    shard.keep(&surveys)
}

/// Puts the surveys together, and reports each outage.
pub(crate) fn gather(shard: &mut Shard<'_>, scenarios: &[Scenario]) -> Result<Vec<Security>> {
    let branches = &shard.job.network().branches;
    let mut shards: Vec<_> = shard.gather::<Vec<Survey>>(OUTAGES)?.into_iter().map(Vec::into_iter).collect();
    let mut securities = Vec::new();
    let mut all: Vec<(Scenario, Outage)> = Vec::new();
    for &scenario in scenarios {
        let solver = shard.job.solver(scenario)?;
        let (security, outages) = Security::from_surveys(solver.state(), shards.iter_mut().filter_map(Iterator::next));
        let unsolved = outages.iter().filter(|outage| outage.status == OutageStatus::Unsolved);
        let what = format!("outages with no solution in the {} scenario, left out of the worst flows", scenario.name());
        shard.notify(Notice::listing("unsolved_outages", &what, unsolved.map(|outage| &branches[outage.branch].id)));
        shard.count_fallbacks(outages.iter().filter(|outage| outage.fell_back).count());
        all.extend(outages.into_iter().map(|outage| (scenario, outage)));
        securities.push(security);
    }
    let islanding = all.iter().filter(|(scenario, outage)| *scenario == scenarios[0] && outage.dead_buses > 0).count();
    if islanding > 0 {
        let message =
            format!("outages that cut buses off: {islanding}. The table of outages has the load that each loses");
        shard.notify([Notice::note("islanding_outages", message)]);
    }
    shard.emit(
        Table::new("outages", all.len())
            .text("outage", |at| &branches[all[at].1.branch].id)
            .text("status", |at| all[at].1.status.name())
            .number("lost_load_mw", "MW", |at| all[at].1.lost_load_mw)
            .number("dead_buses", "", |at| all[at].1.dead_buses)
            .text("scenario", |at| all[at].0.name()),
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
    pub(crate) fn security(self, prefix: &str, state: &State, security: &Security) -> Self {
        let branches = &state.circuit().network().branches;
        self.number(&format!("{prefix}flow_mva"), "MVA", |at| state.flow_mva()[at])
            .number(&format!("{prefix}worst_flow_mva"), "MVA", |at| security.worst_flow_mva[at])
            .text(&format!("{prefix}worst_outage"), |at| security.worst_outage[at].map(|outage| &branches[outage].id))
            .number(&format!("{prefix}security_factor"), "", |at| security.factor(state, at))
    }
}
