//! `mw-mile`, `mva-mile` and `mw-mvar-mile`: each branch's cost, shared by the users' own flows on it.

use headroom_grid::FlowModel;
use serde::{Deserialize, Serialize};

use super::by_flows::{ByFlows, Claimed, Rates, methods_by_flows};
use super::{IDLE_MVA, Transaction, Users, rate};
use crate::costs::{Asset, Assets};
use crate::operating::{Inputs, When};
use crate::results::{Error, Result};
use crate::sweeps::{ByRow, Claims, OwnFlow, Work};

/// What a flow against the net flow pays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Counterflow {
    /// It is credited.
    Net,
    /// As much as any other.
    #[default]
    Absolute,
    /// Nothing.
    Zero,
    /// `F / R` of the cost goes by `Zero`, and the rest by `Absolute`.
    Dominant,
}

/// Something of the flows from a branch's `from` end to its `to` end, and of those the other way.
#[derive(Clone, Copy)]
struct Ways<T = f64> {
    forwards: T,
    backwards: T,
}

impl Ways<ByRow> {
    fn of(own: ByRow) -> Self {
        Self { forwards: own.max(ByRow::ZERO), backwards: (-own).max(ByRow::ZERO) }
    }
}

impl Ways {
    fn times(self, factor: f64) -> Self {
        Self { forwards: self.forwards * factor, backwards: self.backwards * factor }
    }
}

/// The users' MW or MVAr on one branch.
#[derive(Clone, Copy)]
struct Traffic {
    totals: Ways,
    /// The flow that a counterflow is against, signed forwards.
    net: f64,
}

impl Traffic {
    /// `net` is the branch's own flow, or with none that of these users together.
    fn new(forwards: f64, backwards: f64, net: Option<f64>) -> Self {
        Self { totals: Ways { forwards, backwards }, net: net.unwrap_or(forwards - backwards) }
    }

    /// What a unit of flow each way counts for.
    fn weights(self, rule: Counterflow) -> Ways {
        let along = if self.net.abs() > IDLE_MVA { self.net.signum() } else { 0.0 };
        match rule {
            Counterflow::Net => Ways { forwards: along, backwards: -along },
            Counterflow::Zero => Ways { forwards: along.max(0.0), backwards: (-along).max(0.0) },
            Counterflow::Absolute | Counterflow::Dominant => Ways { forwards: 1.0, backwards: 1.0 },
        }
    }

    /// The claims as a rule counts them.
    fn counted(self, rule: Counterflow) -> f64 {
        let weights = self.weights(rule);
        weights.forwards * self.totals.forwards + weights.backwards * self.totals.backwards
    }

    /// The rates that share a cost.
    fn rates(self, rule: Counterflow, cost: f64) -> Ways {
        self.weights(rule).times(rate(cost, self.counted(rule)))
    }
}

methods_by_flows!(MwMileOptions, MvaMileOptions, MwMvarMileOptions);

/// Options of `mw-mile`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MwMileOptions {
    /// The users, in place of loads and generators.
    pub transactions: Vec<Transaction>,
    /// What a flow against the net flow pays.
    pub counterflow: Counterflow,
    /// Share the whole cost by `Σ u × own MW` (Wang's equation 3.10), rather than branch by branch.
    pub pooled: bool,
}

impl ByFlows for MwMileOptions {
    fn check_options(&self) -> Result<()> {
        if self.pooled && self.counterflow == Counterflow::Dominant {
            return Err(Error::option("pooled", "cannot go with `dominant`, which splits each branch's own cost"));
        }
        Ok(())
    }

    fn users(&self) -> Users<'_> {
        Users::Traders(&self.transactions)
    }

    fn claims(&self, own: OwnFlow) -> Claims<ByRow> {
        let Ways { forwards, backwards } = Ways::of(own.p_mw);
        [forwards, backwards, ByRow::ZERO, ByRow::ZERO]
    }

    fn rates(&self, work: &mut Work<'_>, Claimed { point, totals, .. }: &Claimed<'_>) -> Rates {
        let (rule, assets) = (self.counterflow, Assets::new(work.inputs, When::Peak));
        // A share that is signed goes by the users' net flow, since it divides by that.
        let flow_mw =
            |branch: usize| (rule != Counterflow::Net || self.pooled).then(|| point.state().flows()[branch].p_from_mw);
        let traffic = |branch: usize| Traffic::new(totals[branch][0], totals[branch][1], flow_mw(branch));
        let unit_cost = |asset: Asset| asset.annual_cost / asset.rating_mva;
        let pooled = assets.priced().map(|(branch, asset)| unit_cost(asset) * traffic(branch).counted(rule));
        let pool_rate = rate(assets.annual_cost(), pooled.sum());
        Rates::of_assets(work.inputs, |branch, asset| {
            let traffic = traffic(branch);
            let Ways { forwards, backwards } = if self.pooled {
                traffic.weights(rule).times(unit_cost(asset)).times(pool_rate)
            } else if rule == Counterflow::Dominant {
                let used = (traffic.net.abs() / asset.rating_mva).min(1.0) * asset.annual_cost;
                let (along, all) = (
                    traffic.rates(Counterflow::Zero, used),
                    traffic.rates(Counterflow::Absolute, asset.annual_cost - used),
                );
                Ways { forwards: along.forwards + all.forwards, backwards: along.backwards + all.backwards }
            } else {
                traffic.rates(rule, asset.annual_cost)
            };
            [forwards, backwards, 0.0, 0.0]
        })
    }
}

/// Options of `mva-mile`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MvaMileOptions {
    /// The users, in place of loads and generators.
    pub transactions: Vec<Transaction>,
}

impl ByFlows for MvaMileOptions {
    fn flow(&self, inputs: Inputs<'_>) -> FlowModel {
        inputs.flow()
    }

    fn users(&self) -> Users<'_> {
        Users::Traders(&self.transactions)
    }

    fn claims(&self, OwnFlow { p_mw, q_mvar, .. }: OwnFlow) -> Claims<ByRow> {
        [(p_mw * p_mw + q_mvar * q_mvar).sqrt(), ByRow::ZERO, ByRow::ZERO, ByRow::ZERO]
    }

    fn rates(&self, work: &mut Work<'_>, Claimed { totals, .. }: &Claimed<'_>) -> Rates {
        Rates::of_assets(work.inputs, |branch, asset| [rate(asset.annual_cost, totals[branch][0]), 0.0, 0.0, 0.0])
    }
}

/// Options of `mw-mvar-mile`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MwMvarMileOptions {
    /// The users, in place of loads and generators.
    pub transactions: Vec<Transaction>,
}

impl ByFlows for MwMvarMileOptions {
    fn flow(&self, inputs: Inputs<'_>) -> FlowModel {
        inputs.flow()
    }

    fn users(&self) -> Users<'_> {
        Users::Traders(&self.transactions)
    }

    fn claims(&self, own: OwnFlow) -> Claims<ByRow> {
        let (real, reactive) = (Ways::of(own.p_mw), Ways::of(own.q_mvar));
        [real.forwards, real.backwards, reactive.forwards, reactive.backwards]
    }

    /// `cos²θ` of the cost goes by MW and `sin²θ` by MVAr, with θ from the users' net flow. Transactions are only
    /// some of what flows, so with those θ is from the branch's own flow.
    fn rates(&self, work: &mut Work<'_>, Claimed { point, totals, .. }: &Claimed<'_>) -> Rates {
        Rates::of_assets(work.inputs, |branch, Asset { annual_cost, .. }| {
            let [p_forwards, p_backwards, q_forwards, q_backwards] = totals[branch];
            let flow = Some(point.state().flows()[branch]).filter(|_| !self.transactions.is_empty());
            let real = Traffic::new(p_forwards, p_backwards, flow.map(|flow| (flow.p_from_mw - flow.p_to_mw) / 2.0));
            let reactive =
                Traffic::new(q_forwards, q_backwards, flow.map(|flow| (flow.q_from_mvar - flow.q_to_mvar) / 2.0));
            let (p_squared, s_squared) = (real.net * real.net, real.net * real.net + reactive.net * reactive.net);
            let real_cost =
                if s_squared > IDLE_MVA * IDLE_MVA { annual_cost * p_squared / s_squared } else { annual_cost };
            let (real, reactive) =
                (real.rates(Counterflow::Zero, real_cost), reactive.rates(Counterflow::Zero, annual_cost - real_cost));
            [real.forwards, real.backwards, reactive.forwards, reactive.backwards]
        })
    }
}
