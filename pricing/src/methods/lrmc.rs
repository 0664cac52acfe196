//! `lrmc`: `lric` as the step tends to zero (Gu ch. 3).
//!
//! `charge = Σ V'(W) SF dF`, with `V'(W) = k V(W) / W`. That is the sensitivity of one weighted sum of
//! flows, so one transposed solve gives it at every bus, for P and for Q.

use headroom_grid::{LANES, Lanes, Scenario};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::costs::security::{Allowance, Rule, Secured, Thresholds};
use crate::costs::value::Horizon;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, OUTAGES, SECURITY};
use crate::sweeps::steps::{Row, Rows};
use crate::sweeps::sums::{Detail, Ledger, Tally};
use crate::{Error, Notice, Parameters, Result, Stage};

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Lrmc {
    security: Allowance,
}

impl Default for Lrmc {
    fn default() -> Self {
        Self { security: Allowance::Rule(Rule::Factor) }
    }
}

impl Method for Lrmc {
    /// The limit under `contingency` depends on the step's sign, so there is no one marginal charge.
    fn check(&self, _: &Parameters) -> Result<()> {
        self.security.check(&[Rule::Factor])
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        self.security.stages(job, 1, [Stage::single("charges")])
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, solver) = (shard.job, shard.job.solver(Scenario::Peak)?);
        if [OUTAGES, SECURITY].contains(&shard.id.stage) {
            return outages::run(shard, &[&solver]);
        }
        let (state, horizon, rows) = (solver.state(), Horizon::new(job.parameters), Rows::all(job.rows()));
        let (security, sensitivity, names) =
            (self.security.security(shard, state, 0)?, state.sensitivity(), job.outages());
        let branches = Secured::all(job, &horizon, state, &security, Thresholds::OFF);
        let weight = |(at, branch): (usize, &Option<Secured>)| {
            let Secured { valuation, factor } = branch.filter(|branch| branch.valuation.flow_mva > 0.0)?;
            Some((at, horizon.exponent * valuation.value / valuation.flow_mva * factor))
        };
        let weights: Vec<_> = branches.iter().enumerate().filter_map(weight).collect();
        shard.evidence().rank_terms(weights.iter().copied());
        let singular = || Error::Unfit("the peak scenario is at the very limit of voltage collapse".into());
        // Per kVA of the row's step, per kW and per kVAr.
        let charges = |[by_mw, by_mvar]: [f64; 2], row: Row| {
            let step = row.withdrawal(job.parameters, row.sign());
            [
                (by_mw * step.p_mw + by_mvar * step.q_mvar) / row.step_mva(job.parameters),
                -row.sign() * by_mw,
                -row.sign() * by_mvar,
            ]
            .map(|per_mva| per_mva / 1e3)
        };
        let slopes = sensitivity.of(weights.iter().copied()).ok_or_else(singular)?;
        let mut ledgers = vec![Ledger::of(rows.rows.iter().map(|&row| charges(slopes[row.bus], row).into()))];

        // An explanation needs each branch's own part, which is a solve for each.
        let explained: Vec<_> =
            rows.rows.iter().copied().enumerate().filter(|(_, row)| job.terms_wanted(row.bus) > 0).collect();
        let lanes: Vec<[_; LANES]> =
            explained.chunks(LANES).map(|rows| std::array::from_fn(|lane| rows.get(lane).copied())).collect();
        for weights in weights.chunks(256).filter(|_| !lanes.is_empty()) {
            let slopes = weights
                .iter()
                .map(|&weight| sensitivity.of([weight]).ok_or_else(singular))
                .collect::<Result<Vec<_>>>()?;
            let mut ledger = Ledger::default();
            for lanes in &lanes {
                let term = |slopes: &[[f64; 2]], lane: usize| {
                    lanes[lane].map_or([0.0; 3], |(_, row)| charges(slopes[row.bus], row))
                };
                let mut tally = Tally::new(job, lanes);
                for (&(at, _), slopes) in weights.iter().zip(&slopes) {
                    tally
                        .add(at, [0, 1, 2].map(|column| Lanes(std::array::from_fn(|lane| term(slopes, lane)[column]))));
                }
                tally.close(lanes, &mut ledger, |at, lane| {
                    let (place, step_kva) = (
                        weights.partition_point(|&(other, _)| other < at),
                        lanes[lane].map_or(0.0, |(_, row)| 1e3 * row.step_mva(job.parameters)),
                    );
                    Detail::secured(
                        state,
                        &security,
                        &names,
                        at,
                        term(&slopes[place], lane)[0] * step_kva * security.factor(state, at) / weights[place].1,
                    )
                });
            }
            ledgers = vec![Ledger::merge(job, &rows.rows, ledgers.into_iter().chain([ledger.terms_only()]))];
            headroom_grid::Progress::advance(shard, 0)?;
        }
        rows.emit(shard, &["charge", "charge_p", "charge_q"], ledgers, &[state])?;

        shard.report_priced_base(&[&solver])?;
        shard.notify(job.overload_notice(Scenario::Peak, |at| Some(branches[at]?.valuation.flow_mva)));
        let is_idle = |&&(at, weight): &&(usize, f64)| {
            Thresholds::default().reason(state.flow_mva()[at], security.factor(state, at)).is_some() && weight > 1e3
        };
        let idle = weights.iter().filter(is_idle).filter(|_| security.uniform_factor.is_none()).map(|&(at, weight)| {
            (weight, format!("{} (factor {:.1})", job.network().branches[at].id, security.factor(state, at)))
        });
        shard.notify(Notice::worst_first(
            "distorting_branch",
            "nearly idle branches, whose large security factor distorts charges",
            idle,
        ));
        shard.emit(
            outages::branch_table(job)
                .security("", job, state, &security)
                .horizon("", job, state, &security)
                .costs(job),
        )
    }
}
