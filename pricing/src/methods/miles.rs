//! `mw-mile`, `mva-mile` and `mw-mvar-mile`: each branch's cost, shared by the users' own flows on it.

use headroom_grid::{FlowModel, Lanes, Scenario, State};
use serde::{Deserialize, Serialize};

use crate::costs::assets::Asset;
use crate::sharing::{CLAIMS, IDLE_MVA, Rates, Sharing, Transaction, User, both_ways, rate, shares_by_flows};
use crate::stages::shard::{Job, Shard};
use crate::{Error, Result};

/// What a flow against the net flow pays.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Counterflow {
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

impl Counterflow {
    /// What a unit of forward flow and a unit of backward flow count for.
    fn weights(self, [forwards, backwards]: [f64; 2]) -> [f64; 2] {
        let along = if forwards >= backwards { 1.0 } else { -1.0 };
        match self {
            Self::Net => [along, -along],
            Self::Zero => [along, -along].map(|weight: f64| weight.max(0.0)),
            Self::Absolute | Self::Dominant => [1.0; 2],
        }
    }

    /// The claims as this rule counts them.
    fn counted(self, totals: [f64; 2]) -> f64 {
        self.weights(totals).iter().zip(totals).map(|(weight, total)| weight * total).sum()
    }

    /// The rates that share a cost.
    fn rates(self, cost: f64, totals: [f64; 2]) -> [f64; 2] {
        self.weights(totals).map(|weight| weight * rate(cost, self.counted(totals)))
    }
}

fn by_branch(
    job: Job<'_>,
    totals: &[[f64; CLAIMS]],
    rates: impl Fn(usize, Asset, [f64; CLAIMS]) -> [f64; CLAIMS],
) -> Rates {
    let assets = job.assets(Scenario::Peak).into_iter().enumerate();
    Rates {
        by_branch: assets
            .map(|(at, asset)| asset.map_or([0.0; CLAIMS], |asset| rates(at, asset, totals[at])))
            .collect(),
        ..Rates::default()
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct MwMile {
    transactions: Vec<Transaction>,
    counterflow: Counterflow,
    pooled: bool,
}

shares_by_flows!(MwMile, |options: &MwMile| {
    let is_clash = options.pooled && options.counterflow == Counterflow::Dominant;
    if is_clash {
        Err(Error::option("pooled", "cannot go with `dominant`, which splits each branch's own cost"))
    } else {
        Ok(())
    }
});

impl Sharing for MwMile {
    fn flow(&self, _: Job<'_>) -> FlowModel {
        FlowModel::Dc
    }

    fn users<'a>(&'a self, job: Job<'a>, _: Option<&State>) -> Result<Vec<User<'a>>> {
        job.users(&self.transactions)
    }

    fn claims(&self, [own_mw, _]: [Lanes; 2], _: Lanes) -> [Lanes; CLAIMS] {
        let [forwards, backwards] = both_ways(own_mw);
        [forwards, backwards, Lanes::ZERO, Lanes::ZERO]
    }

    fn rates(&self, shard: &mut Shard<'_>, _: &State, _: &[User<'_>], totals: &[[f64; CLAIMS]]) -> Rates {
        let (job, rule) = (shard.job, self.counterflow);
        // Pooled (Wang's equation 3.10), the whole cost goes by Σ u × own MW.
        let unit_cost = |asset: Asset| asset.annual_cost / asset.rating_mva;
        let assets = job.assets(Scenario::Peak).into_iter().zip(totals);
        let pool_rate = rate(
            job.annual_cost(),
            assets.filter_map(|(asset, totals)| Some(unit_cost(asset?) * rule.counted([totals[0], totals[1]]))).sum(),
        );
        by_branch(job, totals, |_, asset, [forwards, backwards, ..]| {
            let totals = [forwards, backwards];
            let [forwards, backwards] = if self.pooled {
                rule.weights(totals).map(|weight| weight * unit_cost(asset) * pool_rate)
            } else if rule == Counterflow::Dominant {
                let used = ((forwards - backwards).abs() / asset.rating_mva).min(1.0) * asset.annual_cost;
                let (along, all) = (
                    Counterflow::Zero.rates(used, totals),
                    Counterflow::Absolute.rates(asset.annual_cost - used, totals),
                );
                [along[0] + all[0], along[1] + all[1]]
            } else {
                rule.rates(asset.annual_cost, totals)
            };
            [forwards, backwards, 0.0, 0.0]
        })
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct MvaMile {
    transactions: Vec<Transaction>,
}

shares_by_flows!(MvaMile, |_| Ok(()));

impl Sharing for MvaMile {
    fn flow(&self, job: Job<'_>) -> FlowModel {
        job.parameters.flow
    }

    fn users<'a>(&'a self, job: Job<'a>, _: Option<&State>) -> Result<Vec<User<'a>>> {
        job.users(&self.transactions)
    }

    fn claims(&self, [own_mw, own_mvar]: [Lanes; 2], _: Lanes) -> [Lanes; CLAIMS] {
        [(own_mw * own_mw + own_mvar * own_mvar).sqrt(), Lanes::ZERO, Lanes::ZERO, Lanes::ZERO]
    }

    fn rates(&self, shard: &mut Shard<'_>, _: &State, _: &[User<'_>], totals: &[[f64; CLAIMS]]) -> Rates {
        by_branch(shard.job, totals, |_, asset, [total_mva, ..]| [rate(asset.annual_cost, total_mva), 0.0, 0.0, 0.0])
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct MwMvarMile {
    transactions: Vec<Transaction>,
}

shares_by_flows!(MwMvarMile, |_| Ok(()));

impl Sharing for MwMvarMile {
    fn flow(&self, job: Job<'_>) -> FlowModel {
        job.parameters.flow
    }

    fn users<'a>(&'a self, job: Job<'a>, _: Option<&State>) -> Result<Vec<User<'a>>> {
        job.users(&self.transactions)
    }

    fn claims(&self, own: [Lanes; 2], _: Lanes) -> [Lanes; CLAIMS] {
        let [[a, b], [c, d]] = own.map(both_ways);
        [a, b, c, d]
    }

    /// `cos²θ` of the cost goes by MW and `sin²θ` by MVAr, with θ from the users' net flow.
    fn rates(&self, shard: &mut Shard<'_>, _: &State, _: &[User<'_>], totals: &[[f64; CLAIMS]]) -> Rates {
        by_branch(shard.job, totals, |_, asset, [a, b, c, d]| {
            let [real, reactive] = [(a - b) * (a - b), (c - d) * (c - d)];
            let real_cost = if real + reactive > IDLE_MVA * IDLE_MVA {
                asset.annual_cost * real / (real + reactive)
            } else {
                asset.annual_cost
            };
            let [[a, b], [c, d]] = [
                Counterflow::Zero.rates(real_cost, [a, b]),
                Counterflow::Zero.rates(asset.annual_cost - real_cost, [c, d]),
            ];
            [a, b, c, d]
        })
    }
}
