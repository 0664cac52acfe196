//! `postage-stamp`, `contract-path` and `boundary-flow`: costs shared by MW, whatever the distance.
//!
//! Where users' MW come to more than the peak or the capacity that they are measured against, the shares
//! are scaled down to the cost, and the run says so.

use std::collections::HashMap;

use headroom_grid::{FlowModel, Lanes, Scenario, State};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::sharing::{self, CLAIMS, Party, Rates, Sharing, Transaction, User, rate, shares_by_flows};
use crate::stages::shard::{Job, Shard};
use crate::{Error, Notice, Result, Stage};

/// The annual cost for each MW of the system's peak, or of the users' MW if that is more.
fn per_mw(shard: &mut Shard<'_>, users_mw: f64) -> f64 {
    let peak_mw = shard.job.system_peak_mw();
    let message = format!(
        "the users' {users_mw:.3} MW are more than the system's peak of {peak_mw:.3} MW, so the cost is shared over those"
    );
    shard.notify((users_mw > peak_mw * (1.0 + 1e-9)).then(|| Notice::note("scaled_shares", message)));
    rate(shard.job.annual_cost(), peak_mw.max(users_mw))
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct PostageStamp {
    transactions: Vec<Transaction>,
}

impl Method for PostageStamp {
    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        job.require_assets()?;
        job.users(&self.transactions).map(|_| vec![Stage::single("shares")])
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (users, solver) = (shard.job.users(&self.transactions)?, shard.job.solver(Scenario::Peak)?);
        let per_mw = per_mw(shard, users.iter().map(|user| user.power[0].abs()).sum());
        sharing::report(
            shard,
            &solver,
            &users,
            &users.iter().map(|user| per_mw * user.power[0].abs()).collect::<Vec<_>>(),
        )
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct ContractPath {
    transactions: Vec<Transaction>,
}

impl ContractPath {
    /// Each transaction's branches, and its MW over their least rating.
    fn paths(&self, job: Job<'_>, users: &[User<'_>]) -> Result<Vec<(Vec<usize>, f64)>> {
        if self.transactions.is_empty() {
            return Err(Error::Unfit(
                "contract-path needs transactions.csv or --transactions, with a `path` for each".into(),
            ));
        }
        let branches = &job.network().branches;
        let places: HashMap<_, _> = branches.iter().map(|branch| branch.id.as_str()).zip(0..).collect();
        let path = |(row, (transaction, user)): (usize, (&Transaction, &User<'_>))| {
            let refuse = |cause: String| Error::option(format!("transactions[{row}].path"), cause);
            let (text, mut bus, mut path) = (transaction.path.as_deref().unwrap_or(""), user.bus, Vec::new());
            for id in text
                .split(|letter: char| if text.contains('>') { letter == '>' } else { letter.is_whitespace() })
                .map(str::trim)
                .filter(|id| !id.is_empty())
            {
                let at: usize = places
                    .get(id)
                    .copied()
                    .filter(|&at: &usize| !branches[at].out_of_service)
                    .ok_or_else(|| refuse(format!("{id:?} is not a branch in service")))?;
                let [from, to] = job.circuit().ends(at);
                if ![from, to].contains(&bus) || path.contains(&at) {
                    return Err(refuse(format!("{id:?} does not lead on from bus {:?}", job.network().buses[bus].id)));
                }
                bus = from + to - bus;
                path.push(at);
            }
            if user.party != Party::Transaction(bus) || path.is_empty() {
                return Err(refuse(
                    "must name the branches from the transaction's `from` to its `to`, with `>` or spaces between"
                        .into(),
                ));
            }
            let least_mva =
                path.iter().filter_map(|&at| Scenario::Peak.rating_mva(&branches[at])).fold(f64::INFINITY, f64::min);
            Ok((path, user.power[0] / least_mva))
        };
        self.transactions.iter().zip(users).enumerate().map(path).collect()
    }
}

impl Method for ContractPath {
    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        job.require_assets()?;
        self.paths(job, &job.users(&self.transactions)?).map(|_| vec![Stage::single("shares")])
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, users) = (shard.job, shard.job.users(&self.transactions)?);
        let (paths, assets) = (self.paths(job, &users)?, job.assets(Scenario::Peak));
        let mut taken = vec![0.0; assets.len()];
        paths.iter().for_each(|(path, share)| path.iter().for_each(|&at| taken[at] += share));
        let overbooked = (0..taken.len()).filter(|&at| taken[at] > 1.0);
        let overbooked =
            overbooked.map(|at| (taken[at], format!("{} ({:.1}%)", job.network().branches[at].id, 100.0 * taken[at])));
        shard.notify(Notice::worst_first(
            "scaled_shares",
            "branches whose contracts come to more than all of them, and were scaled down",
            overbooked,
        ));
        let amount = |(path, share): &(Vec<usize>, f64)| {
            path.iter().filter_map(|&at| Some(assets[at]?.annual_cost * share / taken[at].max(1.0))).sum()
        };
        sharing::report(shard, &*job.solver(Scenario::Peak)?, &users, &paths.iter().map(amount).collect::<Vec<_>>())
    }
}

/// A user's MW are half the sum of its own flows on the branches between zones.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct BoundaryFlow {
    transactions: Vec<Transaction>,
}

shares_by_flows!(BoundaryFlow, |_| Ok(()));

fn is_boundary(job: Job<'_>, at: usize) -> bool {
    let [from, to] = job.circuit().ends(at).map(|bus| &job.network().buses[bus].zone);
    from != to
}

impl Sharing for BoundaryFlow {
    fn flow(&self, _: Job<'_>) -> FlowModel {
        FlowModel::Dc
    }

    fn users<'a>(&'a self, job: Job<'a>, _: Option<&State>) -> Result<Vec<User<'a>>> {
        if !(0..job.network().branches.len()).any(|at| is_boundary(job, at)) {
            return Err(Error::Unfit(
                "boundary-flow needs the column `zone` of buses, with a branch between two zones".into(),
            ));
        }
        job.users(&self.transactions)
    }

    fn claims(&self, [own_mw, _]: [Lanes; 2], _: Lanes) -> [Lanes; CLAIMS] {
        [own_mw.abs() * 0.5, Lanes::ZERO, Lanes::ZERO, Lanes::ZERO]
    }

    fn rates(&self, shard: &mut Shard<'_>, _: &State, _: &[User<'_>], totals: &[[f64; CLAIMS]]) -> Rates {
        let job = shard.job;
        let per_mw = per_mw(shard, (0..totals.len()).filter(|&at| is_boundary(job, at)).map(|at| totals[at][0]).sum());
        Rates {
            by_branch: (0..totals.len())
                .map(|at| [if is_boundary(job, at) { per_mw } else { 0.0 }, 0.0, 0.0, 0.0])
                .collect(),
            ..Rates::default()
        }
    }
}
