//! `interruptible`: charges for load that may be cut in an outage, and for load that may not (Gu ch. 5).
//!
//! `U` is a branch's worst flow with every load's interruptible share removed, and its base flow is
//! `max(F, U)`. An interruptible step adds the intact `ΔF` to that. A firm step makes it the larger of
//! `F + ΔF` and `U` plus the step's effect in `U`'s own state.

use std::sync::Arc;

use headroom_grid::{Lanes, Scenario, Security};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::costs::value::Horizon;
use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, OUTAGES, SECURITY};
use crate::sweeps::own_state::{self, TERMS};
use crate::sweeps::steps::{Kind, Rows};
use crate::sweeps::sums::{Detail, Ledger};
use crate::{Error, Result, Stage};

/// The peak, with every load's interruptible share removed.
const FIRM: &str = "firm";

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Interruptible {}

fn demand_rows(job: Job<'_>) -> Rows {
    Rows::all(job.rows().into_iter().filter(|row| row.kind == Kind::Demand).collect())
}

impl Method for Interruptible {
    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        job.require_assets()?;
        if job.network().loads.iter().all(|load| load.interruptible_share.is_none()) {
            return Err(Error::Unfit("interruptible needs the column `interruptible_share` of loads".into()));
        }
        let own = [own_state::stage(job, demand_rows(job).rows.len()), Stage::single("charges").needing(&[TERMS])];
        Ok(outages::stages(job, 1)?.into_iter().chain(own.map(|stage| stage.needing(&[SECURITY]))).collect())
    }

    fn solver(&self, job: Job<'_>, scenario: &str) -> Result<Arc<Solved>> {
        let (whole, loads) = (job.solver(Scenario::Peak)?, &job.network().loads);
        if scenario != FIRM {
            return Ok(whole);
        }
        let firm_part = |at: usize| {
            Scenario::Peak
                .load_mw_mvar(&loads[at])
                .map(|part| part * (1.0 - loads[at].interruptible_share.unwrap_or(0.0)))
        };
        let state = whole.state().with_powers(job.with_loads(whole.state(), firm_part), whole.kind())?;
        Ok(Arc::new(whole.derived(FIRM, state)))
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, whole) = (shard.job, shard.job.solver(Scenario::Peak)?);
        let (state, firm) = (whole.state(), self.solver(job, FIRM)?);
        if [OUTAGES, SECURITY].contains(&shard.id.stage) {
            return outages::run(shard, &[&firm]);
        }
        let firmly = shard.read::<Vec<Security>>(SECURITY)?.remove(0);
        let worst_flow_mva = firmly
            .worst_flow_mva
            .iter()
            .zip(state.flow_mva())
            .map(|(firm_mva, &flow_mva)| firm_mva.max(flow_mva))
            .collect();
        let (base, rows) = (Security { worst_flow_mva, ..firmly.clone() }, demand_rows(job));
        if shard.id.stage != TERMS {
            let (ledgers, unsolved): (Vec<Ledger>, Vec<Vec<usize>>) = shard.gather(TERMS)?.into_iter().unzip();
            rows.emit(shard, &["charge_interruptible", "charge_firm"], ledgers, &[state])?;
            shard.report_priced_base(&[&whole])?;
            shard.notify(job.overload_notice(Scenario::Peak, |at| {
                job.why_not_priced(at).is_none().then(|| base.worst_flow_mva[at])
            }));
            shard.notify(job.unsolved_notice(&rows.rows, unsolved.concat()));
            let table = outages::branch_table(job).security("", job, state, &base).horizon("", job, state, &base);
            return shard.emit(table.number("firm_worst_flow_mva", "MVA", |at| firmly.worst_flow_mva[at]).costs(job));
        }

        let (horizon, assets, names) = (Horizon::new(job.parameters), job.assets(Scenario::Peak), job.outages());
        let values: Vec<_> = assets
            .iter()
            .zip(&base.worst_flow_mva)
            .map(|(asset, &base_mva)| Some(horizon.at((*asset)?, base_mva)))
            .collect();
        let firm_rise_mva = |at: usize, change_mva: Lanes, effect_mva: Lanes| {
            (change_mva + (state.flow_mva()[at] - base.worst_flow_mva[at]))
                .max(effect_mva + (firmly.worst_flow_mva[at] - base.worst_flow_mva[at]))
        };
        let (ledger, _, unsolved) = own_state::sweep(
            shard,
            &rows,
            [&whole, &firm],
            &firmly.worst_outage,
            |ledger, (): &mut (), stepped, block| {
                let (mut tally, per_kva) =
                    (stepped.tally(job), stepped.lanes(|row| 1e-3 / row.step_mva(job.parameters)));
                for (at, effect_mva) in block.each(stepped) {
                    let (Some(value), change_mva) = (&values[at], stepped.batches[0].change_mva(at)) else { continue };
                    tally.add(
                        at,
                        [change_mva, firm_rise_mva(at, change_mva, effect_mva)]
                            .map(|rise_mva| horizon.change(value, rise_mva) * per_kva),
                    );
                }
                tally.close(&stepped.rows, ledger, |at, lane| {
                    let rise_mva = firm_rise_mva(
                        at,
                        stepped.batches[0].change_mva(at),
                        Lanes::splat(block.effect_mva(at, stepped.rows[lane])),
                    );
                    Detail::secured(state, &base, &names, at, rise_mva.0[lane])
                });
            },
        )?;
        shard.keep(&(ledger, unsolved))
    }
}
