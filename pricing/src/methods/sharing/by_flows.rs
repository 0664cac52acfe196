//! The methods that share by users' own flows.
//!
//! A method turns an own flow into a few *claims*, and from each branch's total claims sets a rate for each. A user's
//! amount is the sum of its claims at those rates.

use std::sync::Arc;

use headroom_grid::FlowModel;
use serde::{Deserialize, Serialize};

use super::{SHARES, Users, idle_columns, report};
use crate::costs::{Asset, Assets};
use crate::operating::{Inputs, OperatingPoint, When};
use crate::results::{Result, Sides};
use crate::stages::{Stage, Staged};
use crate::sweeps::{ByRow, Claims, OwnFlow, OwnFlows, User, Work};

const USAGE: &str = "usage";
const RATES: &str = "rates";
const AMOUNTS: &str = "amounts";

/// What users pay.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Rates {
    /// By branch, for a unit of each claim.
    pub(super) by_branch: Vec<Claims>,
    /// For each MW of a user.
    pub(super) flat_per_mw: Sides<f64>,
}

impl Rates {
    /// Rates on the priced branches alone.
    pub(super) fn of_assets(inputs: Inputs<'_>, rates: impl Fn(usize, Asset) -> Claims) -> Self {
        let by_branch = Assets::new(inputs, When::Peak).map(rates).into_iter().map(Option::unwrap_or_default);
        Self { by_branch: by_branch.collect(), ..Self::default() }
    }
}

/// The users at peak, and their claims on each branch.
pub(super) struct Claimed<'a> {
    pub(super) point: &'a OperatingPoint,
    pub(super) users: &'a [User<'a>],
    pub(super) totals: Vec<Claims>,
}

pub(super) trait ByFlows: Sync {
    fn check_options(&self) -> Result<()> {
        Ok(())
    }

    fn check_inputs(&self, _: Inputs<'_>) -> Result<()> {
        Ok(())
    }

    fn flow(&self, _: Inputs<'_>) -> FlowModel {
        FlowModel::Dc
    }

    fn users(&self) -> Users<'_>;

    fn claims(&self, own: OwnFlow) -> Claims<ByRow>;

    fn rates(&self, work: &mut Work<'_>, usage: &Claimed<'_>) -> Rates;
}

pub(super) fn plan(method: &impl ByFlows, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
    Assets::required(inputs)?;
    method.check_inputs(inputs)?;
    let users = method.users().count(inputs)?;
    Ok(vec![
        Stage::sweeping(USAGE, inputs, users, 1),
        Stage::single(RATES).needing(&[USAGE]),
        Stage::sweeping(AMOUNTS, inputs, users, 1).needing(&[RATES]),
        Stage::single(SHARES).needing(&[AMOUNTS]),
    ])
}

pub(super) fn idle_options(method: &impl ByFlows, inputs: Inputs<'_>) -> Vec<String> {
    let Users::Traders(transactions) = method.users() else { return Vec::new() };
    idle_columns(transactions, method.flow(inputs) == FlowModel::Ac, false)
}

pub(super) fn point(method: &impl ByFlows, inputs: Inputs<'_>) -> Result<Arc<OperatingPoint>> {
    inputs.solve(inputs.dispatch(When::Peak), method.flow(inputs))
}

pub(super) fn run(method: &impl ByFlows, work: &mut Work<'_>) -> Staged {
    let point = &*point(method, work.inputs)?;
    let users = &method.users().list(work.inputs, point)?;
    let flows = OwnFlows { point, users, claims: |own| method.claims(own) };

    let claims = work.stage(USAGE, |work| flows.sum_by_branch(work))?;
    let rates =
        work.stage(RATES, |work| Ok(method.rates(work, &Claimed { point, users, totals: flows.total(&claims)? })))?;
    let owed = work.stage(AMOUNTS, |work| {
        let Rates { by_branch, flat_per_mw } = rates.only()?;
        let flat = |user: &User<'_>| user.power.p_mw * flat_per_mw[user.row.side];
        Ok(flows
            .sum_by_user(work, &by_branch)?
            .into_iter()
            .map(|(user, amount)| (user, amount + flat(&users[user])))
            .collect::<Vec<_>>())
    })?;
    work.last_stage(SHARES, |work| {
        let mut amounts = vec![0.0; users.len()];
        owed.all()?.concat().into_iter().for_each(|(user, amount)| amounts[user] = amount);
        work.evidence().rank_charges(false, users.iter().map(|user| user.row).zip(amounts.iter().copied()));
        report(work, point, users, &amounts)
    })
}

/// Makes each of some [`ByFlows`] a method.
macro_rules! methods_by_flows {
    ($($options:ty),*) => {$(
        impl crate::methods::Method for $options {
            fn check(&self) -> crate::results::Result<()> {
                self.check_options()
            }

            fn plan(&self, inputs: Inputs<'_>) -> crate::results::Result<Vec<crate::stages::Stage>> {
                super::by_flows::plan(self, inputs)
            }

            fn run(&self, work: &mut Work<'_>) -> crate::stages::Staged {
                super::by_flows::run(self, work)
            }

            fn idle_options(&self, inputs: Inputs<'_>) -> Vec<String> {
                super::by_flows::idle_options(self, inputs)
            }

            fn point(&self, inputs: Inputs<'_>, _: &str) -> crate::results::Result<std::sync::Arc<crate::operating::OperatingPoint>> {
                super::by_flows::point(self, inputs)
            }
        }
    )*};
}
pub(super) use methods_by_flows;
