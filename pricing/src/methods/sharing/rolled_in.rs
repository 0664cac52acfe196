//! `postage-stamp`, `contract-path` and `boundary-flow`: costs shared by MW, whatever the distance.
//!
//! Where users' MW come to more than the peak or the capacity that they are measured against, the shares
//! are scaled down to the cost, and the run says so.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::by_flows::{ByFlows, Claimed, Rates, methods_by_flows};
use super::{SHARES, Transaction, Users, idle_columns, rate, report, wheeling};
use crate::costs::Assets;
use crate::methods::Method;
use crate::operating::{Inputs, When};
use crate::results::{Error, Notice, Result};
use crate::stages::{Stage, Staged};
use crate::sweeps::{ByRow, Claims, OwnFlow, User, Work};

/// The annual cost for each MW of the system's peak, or of the users' MW if that is more.
fn per_mw(work: &mut Work<'_>, users_mw: f64) -> f64 {
    let peak_mw = work.inputs.system_peak_mw();
    let message = format!(
        "the users' {users_mw:.3} MW are more than the system's peak of {peak_mw:.3} MW, so the cost is shared over those"
    );
    work.notify((users_mw > peak_mw * (1.0 + 1e-9)).then(|| Notice::note("scaled_shares", message)));
    rate(Assets::new(work.inputs, When::Peak).annual_cost(), peak_mw.max(users_mw))
}

/// Options of `postage-stamp`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PostageStampOptions {
    /// The users, in place of loads and generators.
    pub transactions: Vec<Transaction>,
}

impl Method for PostageStampOptions {
    fn idle_options(&self, _: Inputs<'_>) -> Vec<String> {
        idle_columns(&self.transactions, false, false)
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        Assets::required(inputs)?;
        Users::Traders(&self.transactions).count(inputs).map(|_| vec![Stage::single(SHARES)])
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        work.last_stage(SHARES, |work| {
            let peak = work.inputs.point(When::Peak)?;
            let users = Users::Traders(&self.transactions).list(work.inputs, &peak)?;
            let sizes_mw = || users.iter().map(|user| user.power.p_mw.abs());
            let per_mw = per_mw(work, sizes_mw().sum());
            report(work, &peak, &users, &sizes_mw().map(|size_mw| per_mw * size_mw).collect::<Vec<_>>())
        })
    }
}

/// Options of `contract-path`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ContractPathOptions {
    /// The users, each with its path.
    pub transactions: Vec<Transaction>,
}

/// One transaction's path.
struct Contract {
    branches: Vec<usize>,
    /// Its MW over their least rating.
    share: f64,
}

impl ContractPathOptions {
    fn contracts(&self, inputs: Inputs<'_>, users: &[User<'_>]) -> Result<Vec<Contract>> {
        if self.transactions.is_empty() {
            let needs = "contract-path needs transactions.csv or --transactions, with a `path` for each";
            return Err(Error::Unfit(needs.into()));
        }
        let in_service = inputs.branches().iter().zip(0..).filter(|(branch, _)| !branch.out_of_service);
        let places: HashMap<_, usize> = in_service.map(|(branch, place)| (branch.id.as_str(), place)).collect();
        let ratings_mva = inputs.ratings_mva(When::Peak);
        let contract = |(row, (transaction, user)): (usize, (&Transaction, &User<'_>))| {
            let refuse = |cause: String| Error::option(format!("transactions[{row}].path"), cause);
            let (text, mut bus, mut branches) = (transaction.path.as_deref().unwrap_or(""), user.row.bus, Vec::new());
            let is_separator = |letter: char| if text.contains('>') { letter == '>' } else { letter.is_whitespace() };
            for id in text.split(is_separator).map(str::trim).filter(|id| !id.is_empty()) {
                let &branch = places.get(id).ok_or_else(|| refuse(format!("{id:?} is not a branch in service")))?;
                let [from, to] = inputs.circuit().ends(branch);
                if ![from, to].contains(&bus) || branches.contains(&branch) {
                    return Err(refuse(format!("{id:?} does not lead on from bus {:?}", inputs.buses()[bus].id)));
                }
                bus = from + to - bus;
                branches.push(branch);
            }
            if user.far_bus != Some(bus) || branches.is_empty() {
                let cause =
                    "must name the branches from the transaction's `from` to its `to`, with `>` or spaces between";
                return Err(refuse(cause.into()));
            }
            let least_mva = branches.iter().filter_map(|&branch| ratings_mva[branch]).fold(f64::INFINITY, f64::min);
            Ok(Contract { branches, share: user.power.p_mw / least_mva })
        };
        self.transactions.iter().zip(users).enumerate().map(contract).collect()
    }
}

impl Method for ContractPathOptions {
    fn idle_options(&self, _: Inputs<'_>) -> Vec<String> {
        idle_columns(&self.transactions, false, true)
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        Assets::required(inputs)?;
        self.contracts(inputs, &wheeling(inputs, &self.transactions)?).map(|_| vec![Stage::single(SHARES)])
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        work.last_stage(SHARES, |work| {
            let (inputs, users) = (work.inputs, wheeling(work.inputs, &self.transactions)?);
            let (contracts, assets) = (self.contracts(inputs, &users)?, Assets::new(inputs, When::Peak));
            let mut taken = vec![0.0; inputs.branches().len()];
            for Contract { branches, share } in &contracts {
                branches.iter().for_each(|&branch| taken[branch] += share);
            }
            let overbooked = inputs.branches().iter().zip(&taken).filter(|&(_, &taken)| taken > 1.0);
            let overbooked =
                overbooked.map(|(branch, &taken)| (taken, format!("{} ({:.1}%)", branch.id, 100.0 * taken)));
            let what = "branches whose contracts come to more than all of them, and were scaled down";
            work.notify(Notice::worst_first("scaled_shares", what, overbooked));
            let amount = |Contract { branches, share }: &Contract| {
                branches
                    .iter()
                    .filter_map(|&branch| Some(assets.get(branch)?.annual_cost * share / taken[branch].max(1.0)))
                    .sum()
            };
            report(work, &*inputs.point(When::Peak)?, &users, &contracts.iter().map(amount).collect::<Vec<_>>())
        })
    }
}

/// Options of `boundary-flow`. A user's MW are half the sum of its own flows on the branches between zones.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BoundaryFlowOptions {
    /// The users, in place of loads and generators.
    pub transactions: Vec<Transaction>,
}

methods_by_flows!(BoundaryFlowOptions);

fn boundary(inputs: Inputs<'_>) -> impl Iterator<Item = usize> {
    (0..inputs.branches().len()).filter(move |&branch| {
        let [from, to] = inputs.circuit().ends(branch).map(|bus| &inputs.buses()[bus].zone);
        from != to && inputs.is_energised(branch)
    })
}

impl ByFlows for BoundaryFlowOptions {
    fn check_inputs(&self, inputs: Inputs<'_>) -> Result<()> {
        let needs = "boundary-flow needs the column `zone` of buses, with a branch between two zones";
        boundary(inputs).next().map(drop).ok_or_else(|| Error::Unfit(needs.into()))
    }

    fn users(&self) -> Users<'_> {
        Users::Traders(&self.transactions)
    }

    fn claims(&self, own: OwnFlow) -> Claims<ByRow> {
        [own.p_mw.abs() * 0.5, ByRow::ZERO, ByRow::ZERO, ByRow::ZERO]
    }

    fn rates(&self, work: &mut Work<'_>, Claimed { totals, .. }: &Claimed<'_>) -> Rates {
        let (inputs, mut by_branch) = (work.inputs, vec![Claims::default(); totals.len()]);
        let per_mw = per_mw(work, boundary(inputs).map(|branch| totals[branch][0]).sum());
        boundary(inputs).for_each(|branch| by_branch[branch][0] = per_mw);
        Rates { by_branch, ..Rates::default() }
    }
}
