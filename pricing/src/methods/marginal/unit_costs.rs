//! `icrp`, `lrmc-ac` and `lrmc-util`: marginal costs of real and reactive power (Wang ch. 5 and 6).
//!
//! A branch's unit cost is `u = A cost security / R`. Here `|P|` and `|Q|` are each the mean of the two
//! ends' magnitudes, and `|S| = √(|P|² + |Q|²)`. The step is `n` MW for `icrp`, and `n` MW with `n` MVAr
//! for the others. Each charge is a sum over the branches divided by `n`: see [`Cost`] for the terms.
//! A generation row is minus the demand row.

use headroom_grid::{BranchFlow, TIE_MVA};
use serde::{Deserialize, Serialize};

use crate::costs::{
    Asset, Assets, BranchTable, Horizon, MeanFlow, SecurityModel, SecurityRule, Valuation, WorstFlows, net_sizes,
};
use crate::methods::{CHARGES, Method, SUMMARY};
use crate::operating::{Inputs, Power, When};
use crate::results::{Basis, Component, Detail, Notice, Result, Table, Unit};
use crate::stages::{Stage, Staged};
use crate::sweeps::{AtRates, ByRow, Effect, OneRow, Remarks, Sheet, Steps, Terms, Work, outages};

/// Options of `icrp`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct IcrpOptions {
    /// How flows allow for outages.
    pub security: SecurityModel,
}

/// How `lrmc-ac` divides a branch's cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Split {
    /// Reactive power pays for what it adds to the MVA.
    #[default]
    Arc,
    /// By the cosine and the sine of the flow's angle.
    Perpendicular,
}

/// Options of `lrmc-ac`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LrmcAcOptions {
    /// How flows allow for outages.
    pub security: SecurityModel,
    /// How a branch's cost divides between real and reactive power.
    pub split: Split,
}

/// Which flow `lrmc-util` takes as the utilisation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Utilisation {
    /// The MVA, as in Wang's tables.
    #[default]
    Apparent,
    /// The MW, as in his equations.
    Real,
}

/// Options of `lrmc-util`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LrmcUtilOptions {
    /// How flows allow for outages.
    pub security: SecurityModel,
    /// Which flow sets the utilisation that real power pays for.
    pub utilisation: Utilisation,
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
    fn choice(&self) -> (SecurityModel, Cost);
}

impl Marginal for IcrpOptions {
    fn choice(&self) -> (SecurityModel, Cost) {
        (self.security, Cost::Real)
    }
}

impl Marginal for LrmcAcOptions {
    fn choice(&self) -> (SecurityModel, Cost) {
        (self.security, if self.split == Split::Arc { Cost::Arc } else { Cost::Perpendicular })
    }
}

impl Marginal for LrmcUtilOptions {
    fn choice(&self) -> (SecurityModel, Cost) {
        (self.security, if self.utilisation == Utilisation::Apparent { Cost::ApparentUse } else { Cost::RealUse })
    }
}

/// Something of real power's, and the same of reactive power's.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Parts {
    real: f64,
    reactive: f64,
}

impl<M: Marginal> Method for M {
    fn check(&self) -> Result<()> {
        self.choice().0.check(&[SecurityRule::Factor, SecurityRule::Lookup])
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        let own =
            [Stage::sweeping(CHARGES, inputs, inputs.rows().len(), 1), Stage::single(SUMMARY).needing(&[CHARGES])];
        outages::stages_before(inputs, (self.choice().0, 1), own)
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let ((security, cost), inputs) = (self.choice(), work.inputs);
        let (rows, peak) = (inputs.rows(), inputs.point(When::Peak)?);
        let worst = outages::worst_flows(work, &peak, security)?;
        let terms = AtRates::new(work, |inputs| MarginalTerms::new(inputs, &worst, security, cost));

        let parts = work.stage(CHARGES, |work| {
            let (n, components): (_, &[_]) = match cost {
                Cost::Real => (Power { p_mw: inputs.step_mw(), q_mvar: 0.0 }, &[Component::Real]),
                _ => (
                    Power { p_mw: inputs.step_mw(), q_mvar: inputs.step_mw() },
                    &[Component::Real, Component::Reactive],
                ),
            };
            let powers = peak.outputs(inputs).by_bus(inputs.circuit());
            let sheet = Sheet::new(&rows, components, Unit::Kw, |_, row| {
                net_sizes(powers[row.side][row.bus], cost != Cost::Real)
            });
            let (charges, remarks) =
                Steps::injecting(n * -1.0, [&peak], &rows).with_ends().charge(work, &terms, &sheet)?;
            Ok((Parts { real: charges.revenue(Basis::Capacity), reactive: charges.revenue(Basis::Reactive) }, remarks))
        })?;
        work.last_stage(SUMMARY, |work| {
            let (recovered, remarks): (Vec<_>, Vec<_>) = parts.all()?.into_iter().unzip();
            work.report_priced_base(&[&peak])?;
            work.notify(Remarks::merge(remarks).notices(inputs, &rows));
            terms.own().report(work, &recovered)
        })
    }
}

/// What turns a branch's changes of flow into its two terms.
enum Price {
    /// Weights on `Δ|P|` and on `Δ(|S| - |P|)`.
    Arc(Parts),
    /// Weights on `Δ|P|` and on `Δ|Q|`.
    Perpendicular(Parts),
    /// V about `security |P|` and about `security |S|`.
    Values { horizon: Horizon, real: Valuation, apparent: Valuation },
}

struct MarginalBranch {
    flow: BranchFlow,
    mean: MeanFlow,
    factor: f64,
    /// u.
    unit_cost: f64,
    price: Price,
}

/// `Δ|P|`, `Δ|Q|` and `Δ|S|`.
struct MeanChange {
    p_mw: ByRow,
    q_mvar: ByRow,
    s_mva: ByRow,
}

/// The change of the mean of two ends' magnitudes.
#[inline(always)]
fn mean_change((from, from_change): (f64, ByRow), (to, to_change): (f64, ByRow)) -> ByRow {
    (((from_change + from).abs() - from.abs()) + ((to_change + to).abs() - to.abs())) * 0.5
}

impl MarginalBranch {
    #[inline(always)]
    fn change(&self, effect: &Effect<'_, 1>) -> MeanChange {
        let (flow, &[[p_from, q_from], [p_to, q_to]]) = (&self.flow, effect.end_changes());
        let p_mw = mean_change((flow.p_from_mw, p_from), (flow.p_to_mw, p_to));
        let q_mvar = mean_change((flow.q_from_mvar, q_from), (flow.q_to_mvar, q_to));
        let (new_mw, new_mvar) = (p_mw + self.mean.p_mw, q_mvar + self.mean.q_mvar);
        MeanChange { p_mw, q_mvar, s_mva: (new_mw * new_mw + new_mvar * new_mvar).sqrt() - self.mean.s_mva }
    }
}

struct MarginalTerms<'a> {
    worst: &'a WorstFlows<'a>,
    branches: Vec<Option<MarginalBranch>>,
}

impl<'a> MarginalTerms<'a> {
    fn new(inputs: Inputs<'_>, worst: &'a WorstFlows<'a>, security: SecurityModel, cost: Cost) -> Self {
        let horizon = [Cost::ApparentUse, Cost::RealUse].contains(&cost).then(|| Horizon::new(inputs));
        let priced = |branch: usize, asset: Asset| {
            let (flow, factor) = (worst.point.state().flows()[branch], security.factor(worst, branch, asset));
            let (mean, u) = (MeanFlow::of(&flow), asset.annual_cost * factor / asset.rating_mva);
            let both = |weight: f64| Parts { real: weight, reactive: weight };
            let price = match (cost, horizon) {
                (Cost::RealUse, Some(horizon)) => {
                    let [real, apparent] = [mean.p_mw, mean.s_mva].map(|size| horizon.about(asset, factor * size));
                    Price::Values { horizon, real, apparent }
                }
                (_, Some(horizon)) if mean.s_mva > 0.0 => {
                    Price::Arc(both(horizon.exponent * horizon.value(asset, factor * mean.s_mva) / mean.s_mva))
                }
                (_, Some(_)) => Price::Arc(both(0.0)),
                // An idle branch has no angle but that of its rounding.
                (Cost::Perpendicular, _) if mean.s_mva > TIE_MVA => Price::Perpendicular(Parts {
                    real: u * mean.p_mw / mean.s_mva,
                    reactive: u * mean.q_mvar / mean.s_mva,
                }),
                (Cost::Perpendicular, _) => Price::Perpendicular(both(u)),
                (Cost::Real, _) => Price::Arc(Parts { real: u, reactive: 0.0 }),
                _ => Price::Arc(both(u)),
            };
            MarginalBranch { flow, mean, factor, unit_cost: u, price }
        };
        Self { worst, branches: Assets::new(inputs, When::Peak).map(priced) }
    }

    fn report(&self, work: &mut Work<'_>, recovered: &[Parts]) -> Result<()> {
        let (inputs, annual_cost) = (work.inputs, Assets::new(work.inputs, When::Peak).annual_cost());
        let real: f64 = recovered.iter().map(|part| part.real).sum();
        let reactive: f64 = recovered.iter().map(|part| part.reactive).sum();
        let message =
            format!("these charges recover {:.1}% of the annual cost", 100.0 * (real + reactive) / annual_cost);
        work.notify([Notice::note("share_recovered", message)]);
        work.emit(Table::summary(&[
            ("annual_cost", annual_cost, "money/year"),
            ("recovered_real", real, "money/year"),
            ("recovered_reactive", reactive, "money/year"),
            ("share_recovered", (real + reactive) / annual_cost, ""),
        ]))?;
        work.emit(
            BranchTable::new(inputs)
                .number("flow_mva", "MVA", |branch| self.worst.point.flow_mva(branch))
                .number("security_factor", "", |branch| self.branches[branch].as_ref().map(|priced| priced.factor))
                .number("unit_cost", "money/MVA/year", |branch| {
                    self.branches[branch].as_ref().map(|priced| priced.unit_cost)
                })
                .costs(),
        )
    }
}

impl Terms<1, 2> for MarginalTerms<'_> {
    #[inline(always)]
    fn term(&self, effect: &Effect<'_, 1>) -> Option<[ByRow; 2]> {
        let priced = self.branches[effect.branch].as_ref()?;
        let (change, per_kw) = (priced.change(effect), effect.step.per_kva * effect.step.sign);
        let (real, reactive) = match &priced.price {
            Price::Arc(weights) => (change.p_mw * weights.real, (change.s_mva - change.p_mw) * weights.reactive),
            Price::Perpendicular(weights) => (change.p_mw * weights.real, change.q_mvar * weights.reactive),
            Price::Values { horizon, real, apparent } => {
                let real = horizon.change(real, change.p_mw * priced.factor);
                (real, horizon.change(apparent, change.s_mva * priced.factor) - real)
            }
        };
        Some([real * per_kw, reactive * per_kw])
    }

    fn detail(&self, effect: &Effect<'_, 1>, row: OneRow) -> Detail {
        let Some(priced @ MarginalBranch { factor, mean, .. }) = &self.branches[effect.branch] else {
            return Detail::default();
        };
        let after_mva = factor * (mean.s_mva + row.of(priced.change(effect).s_mva));
        Detail { before_mva: factor * mean.s_mva, after_mva, ..self.worst.detail(effect.branch, 0.0) }
    }
}
