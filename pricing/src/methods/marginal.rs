//! `icrp`, `lrmc-ac` and `lrmc-util`: marginal costs of real and reactive power (Wang ch. 5 and 6).
//!
//! A branch's unit cost is `u = A cost security / R`. Here `|P|` and `|Q|` are each the mean of the two
//! ends' magnitudes, and `|S| = √(|P|² + |Q|²)`. The step is `n` MW for `icrp`, and `n` MW with `n` MVAr
//! for the others. Each charge is a sum over the branches divided by `n`: see [`Cost`] for the terms.
//! A generation row is minus the demand row.

use headroom_grid::{Lanes, Scenario, Security, State, Step};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::costs::assets::Asset;
use crate::costs::security::{Allowance, Rule};
use crate::costs::value::{Horizon, Valuation};
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::{self, OUTAGES, SECURITY};
use crate::sweeps::steps::{Kind, Rows};
use crate::sweeps::sums::{Detail, Ledger};
use crate::{Parameters, Result, Stage, Table};

const CHARGES: &str = "charges";
/// Wang's table 6.1: the security of a branch whose `|S| / R` is above each figure.
const LOOKUP: [(f64, f64); 8] = [
    (0.84, 1.0),
    (0.823, 8.0 / 7.0),
    (0.8, 7.0 / 6.0),
    (0.768, 6.0 / 5.0),
    (0.72, 5.0 / 4.0),
    (0.64, 4.0 / 3.0),
    (0.48, 1.5),
    (f64::MIN, 2.0),
];

impl Default for Allowance {
    fn default() -> Self {
        Self::Rule(Rule::None)
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Icrp {
    security: Allowance,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Split {
    #[default]
    Arc,
    Perpendicular,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct LrmcAc {
    security: Allowance,
    split: Split,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Utilisation {
    #[default]
    Apparent,
    Real,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct LrmcUtil {
    security: Allowance,
    utilisation: Utilisation,
}

/// A branch's real and reactive terms.
#[derive(Clone, Copy, PartialEq)]
enum Cost {
    /// `u Δ|P|`, and none.
    Real,
    /// `u Δ|P|`, and `u Δ(|S| - |P|)`.
    Arc,
    /// `u cos θ Δ|P|`, and `u sin θ Δ|Q|`.
    Perpendicular,
    /// As `Arc`, with `u k (security |S| / R)^(k-1)` for `u`.
    ApparentUse,
    /// `ΔV(security |P|)`, and `ΔV(security |S|)` less that.
    RealUse,
}

/// The three methods differ only in this.
trait Marginal: Send + Sync {
    fn choice(&self) -> (Allowance, Cost);
}

impl Marginal for Icrp {
    fn choice(&self) -> (Allowance, Cost) {
        (self.security, Cost::Real)
    }
}

impl Marginal for LrmcAc {
    fn choice(&self) -> (Allowance, Cost) {
        (self.security, if matches!(self.split, Split::Arc) { Cost::Arc } else { Cost::Perpendicular })
    }
}

impl Marginal for LrmcUtil {
    fn choice(&self) -> (Allowance, Cost) {
        (
            self.security,
            if matches!(self.utilisation, Utilisation::Apparent) { Cost::ApparentUse } else { Cost::RealUse },
        )
    }
}

impl<M: Marginal> Method for M {
    fn check(&self, _: &Parameters) -> Result<()> {
        self.choice().0.check(&[Rule::Factor, Rule::Lookup])
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        self.choice().0.stages(
            job,
            1,
            [job.sweep_stage(CHARGES, job.rows().len(), 1), Stage::single("summary").needing(&[CHARGES])],
        )
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (allowance, cost) = self.choice();
        run(shard, allowance, cost)
    }
}

/// `|P|`, `|Q|` and `|S|`.
pub(super) fn sizes(ends: [[f64; 2]; 2]) -> [f64; 3] {
    let [p_mw, q_mvar] = [0, 1].map(|part| (ends[0][part].abs() + ends[1][part].abs()) / 2.0);
    [p_mw, q_mvar, (p_mw * p_mw + q_mvar * q_mvar).sqrt()]
}

/// The change of `|P|` (part 0) or `|Q|` (part 1).
#[inline(always)]
pub(super) fn size_change(ends: &[[f64; 2]; 2], changes: &[[Lanes; 2]; 2], part: usize) -> Lanes {
    let at = |end: usize| (changes[end][part] + ends[end][part]).abs() - ends[end][part].abs();
    (at(0) + at(1)) * 0.5
}

/// A branch's security, by its base `|S|`.
pub(super) fn factor(allowance: Allowance, state: &State, security: &Security, at: usize, asset: Asset) -> f64 {
    let used = sizes(state.flows()[at].ends())[2] / asset.rating_mva;
    let looked_up =
        LOOKUP.into_iter().find(|&(above, _)| used > above).filter(|_| allowance == Allowance::Rule(Rule::Lookup));
    looked_up.map_or_else(|| security.factor(state, at), |(_, factor)| factor)
}

struct Priced {
    ends: [[f64; 2]; 2],
    sizes: [f64; 3],
    factor: f64,
    /// u.
    unit_cost: f64,
    /// What multiplies the real term and the reactive term.
    weights: [f64; 2],
    /// V about `security |P|` and about `security |S|`.
    values: [Valuation; 2],
}

fn run(shard: &mut Shard<'_>, allowance: Allowance, cost: Cost) -> Result<()> {
    let (job, solver) = (shard.job, shard.job.solver(Scenario::Peak)?);
    if [OUTAGES, SECURITY].contains(&shard.id.stage) {
        return outages::run(shard, &[&solver]);
    }
    let (state, horizon, names) = (solver.state(), Horizon::new(job.parameters), job.outages());
    let security = allowance.security(shard, state, 0)?;
    let priced = |(at, asset): (usize, Option<Asset>)| {
        let (asset, ends) = (asset?, state.flows()[at].ends());
        let (sizes @ [p_mw, q_mvar, s_mva], factor) = (sizes(ends), factor(allowance, state, &security, at, asset));
        let (unit_cost, values) =
            (asset.annual_cost * factor / asset.rating_mva, [p_mw, s_mva].map(|size| horizon.at(asset, factor * size)));
        let weights = match cost {
            Cost::Perpendicular if s_mva > 0.0 => [p_mw, q_mvar].map(|size| unit_cost * size / s_mva),
            Cost::ApparentUse => [if s_mva > 0.0 { horizon.exponent * values[1].value / s_mva } else { 0.0 }; 2],
            _ => [unit_cost; 2],
        };
        Some(Priced { ends, sizes, factor, unit_cost, weights, values })
    };
    let branches: Vec<_> = job.assets(Scenario::Peak).into_iter().enumerate().map(priced).collect();
    if shard.id.stage != CHARGES {
        return summarise(shard, &solver, &branches);
    }

    let (rows, step_mw) = (Rows { wants_ends: true, ..Rows::of(shard) }, job.parameters.step_mw);
    let changes = |branch: &Priced, changes: &[[Lanes; 2]; 2]| {
        let ([p_mw, q_mvar, s_mva], real, reactive) =
            (branch.sizes, size_change(&branch.ends, changes, 0), size_change(&branch.ends, changes, 1));
        [real, reactive, ((real + p_mw) * (real + p_mw) + (reactive + q_mvar) * (reactive + q_mvar)).sqrt() - s_mva]
    };
    let (ledgers, unsolved) = rows.sweep(
        shard,
        [&solver],
        |_, _, row| Step { bus: row.bus, p_mw: -step_mw, q_mvar: if cost == Cost::Real { 0.0 } else { -step_mw } },
        Ledger::default,
        #[inline(always)]
        |ledger, stepped| {
            let (batch, mut tally, per_kw) =
                (stepped.batches[0], stepped.tally(job), stepped.lanes(|row| row.sign() * 1e-3 / step_mw));
            for at in batch.moved() {
                let Some(branch) = &branches[at] else { continue };
                let [real, reactive, apparent] = changes(branch, batch.end_changes(at));
                let [for_p, for_q] = match cost {
                    Cost::Real => [real * branch.weights[0], Lanes::ZERO],
                    Cost::Arc | Cost::ApparentUse => [real * branch.weights[0], (apparent - real) * branch.weights[1]],
                    Cost::Perpendicular => [real * branch.weights[0], reactive * branch.weights[1]],
                    Cost::RealUse => {
                        let for_p = horizon.change(&branch.values[0], real * branch.factor);
                        [for_p, horizon.change(&branch.values[1], apparent * branch.factor) - for_p]
                    }
                };
                tally.add(at, [for_p * per_kw, for_q * per_kw]);
            }
            tally.close(&stepped.rows, ledger, |at, lane| {
                let judged = |branch: &Priced| {
                    [0.0, changes(branch, batch.end_changes(at))[2].0[lane]]
                        .map(|change| branch.factor * (branch.sizes[2] + change))
                };
                Detail {
                    judged_mva: branches[at].as_ref().map(judged).unwrap_or_default(),
                    ..Detail::secured(state, &security, &names, at, 0.0)
                }
            });
        },
    )?;
    let ledger =
        rows.emit(shard, &["charge_p", "charge_q"][..if cost == Cost::Real { 1 } else { 2 }], ledgers, &[state])?;
    let (powers, mut recovered) = (state.powers(), [0.0; 2]);
    for (row, charges) in rows
        .rows
        .iter()
        .enumerate()
        .filter(|(_, row)| row.kind == Kind::Demand)
        .filter_map(|(at, row)| Some((row, ledger.charges(at)?)))
    {
        recovered = [0, 1].map(|part| {
            recovered[part] + 1e3 * charges[part] * (powers.load[row.bus][part] - powers.generation[row.bus][part])
        });
    }
    shard.keep(&(recovered, unsolved))
}

fn summarise(
    shard: &mut Shard<'_>,
    solver: &crate::operating::model::Solved,
    branches: &[Option<Priced>],
) -> Result<()> {
    let job = shard.job;
    let (recovered, unsolved): (Vec<[f64; 2]>, Vec<Vec<usize>>) =
        shard.gather::<([f64; 2], Vec<usize>)>(CHARGES)?.into_iter().unzip();
    let [real, reactive] = [0, 1].map(|part| recovered.iter().map(|shard: &[f64; 2]| shard[part]).sum::<f64>());
    let annual_cost = job.annual_cost();
    shard.report_priced_base(&[solver])?;
    shard.notify(job.unsolved_notice(&job.rows(), unsolved.concat()));
    let message = format!("these charges recover {:.1}% of the annual cost", 100.0 * (real + reactive) / annual_cost);
    shard.notify([crate::Notice::note("share_recovered", message)]);
    shard.emit(Table::summary(&[
        ("annual_cost", annual_cost, "money/year"),
        ("recovered_real", real, "money/year"),
        ("recovered_reactive", reactive, "money/year"),
        ("share_recovered", (real + reactive) / annual_cost, ""),
    ]))?;
    shard.emit(
        outages::branch_table(job)
            .number("flow_mva", "MVA", |at| solver.state().flow_mva()[at])
            .number("security_factor", "", |at| branches[at].as_ref().map(|branch| branch.factor))
            .number("unit_cost", "money/MVA/year", |at| branches[at].as_ref().map(|branch| branch.unit_cost))
            .costs(job),
    )
}
