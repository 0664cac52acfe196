//! `umist`: DC marginal costs in two scenarios (Sharma 2.3.2).
//!
//! Each branch belongs to the scenario with its larger flow, peak on a tie. A bus's charge in a scenario
//! is `Σ u Δ|P|` over that scenario's branches. A row's size is the larger of its two.

use std::sync::Arc;

use headroom_grid::{FlowModel, Lanes, Step};
use serde::{Deserialize, Serialize};

use super::{Method, marginal};
use crate::costs::security::{Allowance, Rule};
use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, OUTAGES, SECURITY};
use crate::sweeps::steps::Rows;
use crate::sweeps::sums::{Detail, Ledger};
use crate::{Parameters, Result, Stage};

const CHARGES: &str = "charges";
const COLUMNS: [&str; 2] = ["charge_peak", "charge_offpeak"];
const TIE_MW: f64 = 1e-6;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Umist {
    security: Allowance,
}

impl Method for Umist {
    fn check(&self, _: &Parameters) -> Result<()> {
        self.security.check(&[Rule::Factor, Rule::Lookup])
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        self.security.stages(job, 2, [job.sweep_stage(CHARGES, job.rows().len(), 2), Stage::single("summary")])
    }

    fn solver(&self, job: Job<'_>, scenario: &str) -> Result<Arc<Solved>> {
        job.solver_for(job.scenario(scenario), None, FlowModel::Dc)
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, step_mw) = (shard.job, shard.job.parameters.step_mw);
        let solvers = [self.solver(job, "peak")?, self.solver(job, "offpeak")?];
        if [OUTAGES, SECURITY].contains(&shard.id.stage) {
            return outages::run(shard, &[&solvers[0], &solvers[1]]);
        }
        let states = [solvers[0].state(), solvers[1].state()];
        let securities = [self.security.security(shard, states[0], 0)?, self.security.security(shard, states[1], 1)?];
        let assets = states.map(|state| job.assets(state.scenario()));
        // Each branch's scenario, its security and its unit cost.
        let own = |at: usize| {
            let scenario = usize::from(states[1].flow_mva()[at] > states[0].flow_mva()[at] + TIE_MW);
            let asset = assets[scenario][at]?;
            let factor = marginal::factor(self.security, states[scenario], &securities[scenario], at, asset);
            Some((scenario, factor, asset.annual_cost * factor / asset.rating_mva))
        };
        let branches: Vec<_> = (0..assets[0].len()).map(own).collect();
        if shard.id.stage != CHARGES {
            shard.report_priced_base(&[&solvers[0], &solvers[1]])?;
            return shard.emit(
                outages::branch_table(job)
                    .number("flow_mva", "MVA", |at| states[0].flow_mva()[at])
                    .number("offpeak_flow_mva", "MVA", |at| states[1].flow_mva()[at])
                    .text("scenario", |at| branches[at].map(|(scenario, ..)| states[scenario].scenario().name()))
                    .number("unit_cost", "money/MVA/year", |at| branches[at].map(|(.., unit_cost)| unit_cost))
                    .costs(job),
            );
        }
        let (rows, names) = (Rows::of(shard), job.outages());
        let (ledgers, _) = rows.sweep(
            shard,
            [&solvers[0], &solvers[1]],
            |_, _, row| Step { bus: row.bus, p_mw: -step_mw, q_mvar: 0.0 },
            Ledger::default,
            #[inline(always)]
            |ledger, stepped| {
                let (mut tally, per_kw) = (stepped.tally(job), stepped.lanes(|row| row.sign() * 1e-3 / step_mw));
                for (at, &(scenario, _, unit_cost)) in
                    branches.iter().enumerate().filter_map(|(at, branch)| Some((at, branch.as_ref()?)))
                {
                    let term = stepped.batches[scenario].change_mva(at) * per_kw * unit_cost;
                    tally.add(at, if scenario == 0 { [term, Lanes::ZERO] } else { [Lanes::ZERO, term] });
                }
                tally.close(&stepped.rows, ledger, |at, lane| {
                    let (scenario, factor, _) = branches[at].unwrap_or_default();
                    let judged_mva = [0.0, stepped.batches[scenario].change_mva(at).0[lane]]
                        .map(|change| factor * (states[scenario].flow_mva()[at] + change));
                    Detail { judged_mva, ..Detail::secured(states[scenario], &securities[scenario], &names, at, 0.0) }
                });
            },
        )?;
        let ledger = Ledger::merge(job, &rows.rows, ledgers);
        rows.rank(shard, &COLUMNS, &ledger);
        shard.charges.extend(job.explains().then(|| ledger.terms_table(job, &rows.rows, &COLUMNS)));
        shard.emit(
            rows.table(job, &COLUMNS, &ledger)
                .number("size", "kW", |at| rows.rows[at].size_kva(states[0]).max(rows.rows[at].size_kva(states[1]))),
        )
    }
}
