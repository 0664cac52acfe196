//! `lrmc`: `lric` as the step tends to zero (Gu ch. 3).
//!
//! `charge = Σ V'(W) SF dF`, with `V'(W) = k V(W) / W`. That is the sensitivity of one weighted sum of
//! flows, so one transposed solve gives it at every bus, for P and for Q.

use std::collections::HashMap;

use headroom_grid::{Progress, Sensitivity};
use serde::{Deserialize, Serialize};

use crate::costs::{
    BranchTable, Horizon, SecurityModel, SecurityRule, Thresholds, ValuedBranch, WorstFlows, overload_notice,
};
use crate::methods::{CHARGES, Method};
use crate::operating::{Inputs, Row, When};
use crate::results::{Component, Detail, Error, Notice, Result};
use crate::stages::{Stage, Staged};
use crate::sweeps::{Block, ByRow, Effect, Increment, OneRow, Sheet, TermSums, Terms, Work, outages};

const COMPONENTS: &[Component] = &[Component::Whole, Component::RealPart, Component::ReactivePart];
/// How many branches' slopes an explanation holds at once.
const BLOCK_BRANCHES: usize = 256;

/// Options of `lrmc`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LrmcOptions {
    /// How flows allow for outages.
    pub security: SecurityModel,
}

impl Default for LrmcOptions {
    fn default() -> Self {
        Self { security: SecurityModel::Rule(SecurityRule::Factor) }
    }
}

impl Method for LrmcOptions {
    /// The limit under `contingency` depends on the step's sign, so there is no one marginal charge.
    fn check(&self) -> Result<()> {
        self.security.check(&[SecurityRule::Factor])
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        outages::stages_before(inputs, (self.security, 1), [Stage::single(CHARGES)])
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, rows, peak) = (work.inputs, work.inputs.rows(), work.inputs.point(When::Peak)?);
        let worst = outages::worst_flows(work, &peak, self.security)?;
        work.last_stage(CHARGES, |work| {
            let (horizon, increment, sensitivity) =
                (Horizon::new(inputs), Increment::sized(inputs, 1.0), peak.state().sensitivity());
            let branches = ValuedBranch::all(inputs, &horizon, &worst, Thresholds::OFF);
            let weight = |(branch, valued): (usize, &Option<ValuedBranch>)| {
                let ValuedBranch { valuation, factor } = valued.filter(|valued| valued.valuation.flow_mva > 0.0)?;
                Some((branch, horizon.exponent * valuation.value / valuation.flow_mva * factor))
            };
            let weights: Vec<_> = branches.iter().enumerate().filter_map(weight).collect();
            let singular = || Error::Unfit("the peak scenario is at the very limit of voltage collapse".into());
            let slopes = sensitivity.of(weights.iter().copied()).ok_or_else(singular)?;
            let rates = rows.iter().map(|&row| rates(increment, slopes[row.bus], row).into());

            work.evidence().rank_terms(weights.iter().copied());
            let terms = explanation(work, (&worst, &sensitivity), &rows, &weights)?;
            Sheet::sized_at(&peak, &rows, COMPONENTS).emit_all(work, [terms.with_charges(rates)])?;
            work.report_priced_base(&[&peak])?;
            work.notify(overload_notice(inputs, When::Peak, |branch| Some(branches[branch]?.valuation.flow_mva)));
            work.notify(distortion_notice(inputs, &worst, &weights));
            work.emit(BranchTable::new(inputs).security_and_horizon(&worst).costs())
        })
    }
}

/// For each kVA of a row's step, each kW and each kVAr, from the cost of a MW and of a MVAr injected at its bus.
fn rates(increment: Increment, [by_mw, by_mvar]: [f64; 2], Row { side, .. }: Row) -> [f64; 3] {
    let step = increment.injected(side);
    let whole = (by_mw * step.p_mw + by_mvar * step.q_mvar) / increment.mva(side);
    [whole, -side.sign() * by_mw, -side.sign() * by_mvar].map(|per_mva| per_mva / 1e3)
}

/// Each branch's own part of the charges, which is a solve for each, if any are to be explained.
fn explanation(
    work: &Work<'_>,
    (worst, sensitivity): (&WorstFlows<'_>, &Sensitivity<'_>),
    rows: &[Row],
    weights: &[(usize, f64)],
) -> Result<TermSums> {
    if !work.is_explained() {
        return Ok(TermSums::default());
    }
    let (increment, mut sums) = (Increment::new(work.inputs), TermSums::default());
    for weights in weights.chunks(BLOCK_BRANCHES) {
        let (mut block, mut terms) = (Block::default(), LrmcTerms { worst, increment, slopes: HashMap::new() });
        for &(branch, weight) in weights {
            let (_, slopes) = block.add(work.inputs, (sensitivity, branch), (increment, rows))?;
            terms.slopes.insert(branch, slopes.into_iter().map(|slope| slope.map(|part| part * weight)).collect());
        }
        sums = TermSums::merge(work, rows, [sums, block.sum_by_row(work, (increment, rows), &terms)]);
        work.advance(0)?;
    }
    Ok(sums)
}

struct LrmcTerms<'a> {
    worst: &'a WorstFlows<'a>,
    increment: Increment,
    /// For each of some branches, by bus: what a MW and a MVAr injected there cost on it.
    slopes: HashMap<usize, Vec<[f64; 2]>>,
}

impl Terms<0, 3> for LrmcTerms<'_> {
    fn term(&self, effect: &Effect<'_, 0>) -> Option<[ByRow; 3]> {
        let slopes = self.slopes.get(&effect.branch)?;
        Some(
            [0, 1, 2]
                .map(|component| effect.step.each(|_, row| rates(self.increment, slopes[row.bus], row)[component])),
        )
    }

    fn detail(&self, effect: &Effect<'_, 0>, row: OneRow) -> Detail {
        self.worst.detail(effect.branch, row.of(effect.own_state_mva) * self.worst.factor(effect.branch))
    }
}

fn distortion_notice(inputs: Inputs<'_>, worst: &WorstFlows<'_>, weights: &[(usize, f64)]) -> Option<Notice> {
    let is_idle = |&&(branch, weight): &&(usize, f64)| {
        !worst.is_uniform() && Thresholds::default().reason(worst, branch).is_some() && weight > 1e3
    };
    let named = |&(branch, weight): &(usize, f64)| {
        (weight, format!("{} (factor {:.1})", inputs.branches()[branch].id, worst.factor(branch)))
    };
    let what = "nearly idle branches, whose large security factor distorts charges";
    Notice::worst_first("distorting_branch", what, weights.iter().filter(is_idle).map(named))
}
