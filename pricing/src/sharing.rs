//! Sharing the existing cost among users (Wang ch. 3): who the users are, and their own flows.
//!
//! A user's own flow on a branch is its power times the branch's sensitivity. A method turns that into
//! a few *claims*, and from each branch's total claims sets a rate for each. A user's amount is the sum
//! of its claims at those rates. So the users are swept twice, and no flows are kept.

use std::collections::HashMap;

use headroom_grid::{Control, FlowModel, Lanes, Scenario, State, Step};
use serde::{Deserialize, Serialize};

use crate::operating::model::Solved;
use crate::results::error::check_option;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::branch_table;
use crate::sweeps::steps::{Kind, Row, Rows, Stepped};
use crate::{Error, Notice, Result, Stage, Table};

const USAGE: &str = "usage";
const RATES: &str = "rates";
const AMOUNTS: &str = "amounts";
/// A sensitivity below this is rounding, and must not win a user the whole cost of an idle branch.
const LEAST_SENSITIVITY: f64 = 1e-6;
/// Claims that come to no more than this are none.
pub(crate) const IDLE_MVA: f64 = 1e-6;
pub(crate) const CLAIMS: usize = 4;

/// Power wheeled from one bus to another.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Transaction {
    id: String,
    from_bus: String,
    to_bus: String,
    p_mw: f64,
    q_mvar: Option<f64>,
    pub(crate) path: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Party {
    Demand,
    Generation,
    /// It gives its power at the user's bus, and takes it at this one.
    Transaction(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct User<'a> {
    pub(crate) id: &'a str,
    pub(crate) bus: usize,
    pub(crate) party: Party,
    /// What a load takes, or what the others give.
    pub(crate) power: [f64; 2],
}

impl<'a> Job<'a> {
    /// A × cost, over the priced branches.
    pub(crate) fn annual_cost(self) -> f64 {
        self.assets(Scenario::Peak).into_iter().flatten().map(|asset| asset.annual_cost).sum()
    }

    /// The live load at peak.
    pub(crate) fn system_peak_mw(self) -> f64 {
        self.users_at_buses(None).iter().filter(|user| user.party == Party::Demand).map(|user| user.power[0]).sum()
    }

    /// The transactions, or with none each load and each generator that is not a slack.
    pub(crate) fn users(self, transactions: &'a [Transaction]) -> Result<Vec<User<'a>>> {
        if transactions.is_empty() {
            return Ok(self.users_at_buses(None));
        }
        let (places, mut seen): (HashMap<_, _>, _) =
            (self.network().buses.iter().map(|bus| &bus.id).zip(0..).collect(), std::collections::HashSet::new());
        let user = |(row, transaction): (usize, &'a Transaction)| {
            let field = |name: &str| format!("transactions[{row}].{name}");
            let bus = |name: &str, id: &String| {
                let live = places.get(id).copied().filter(|&bus| self.circuit().is_live(bus));
                live.ok_or_else(|| Error::option(field(name), format!("{id:?} is not a live bus")))
            };
            if transaction.id.is_empty() || !seen.insert(&transaction.id) {
                return Err(Error::option(field("id"), format!("{:?} is blank or repeated", transaction.id)));
            }
            let power = [transaction.p_mw, transaction.q_mvar.unwrap_or(0.0)];
            check_option(&field("p_mw"), power[0], 0.0..=1e7)?;
            check_option(&field("q_mvar"), power[1], -1e7..=1e7)?;
            Ok(User {
                id: &transaction.id,
                bus: bus("from_bus", &transaction.from_bus)?,
                party: Party::Transaction(bus("to_bus", &transaction.to_bus)?),
                power,
            })
        };
        transactions.iter().enumerate().map(user).collect()
    }

    /// Each live load and generator. Slacks count only if there is a state to take their output from.
    pub(crate) fn users_at_buses(self, with_slacks: Option<&State>) -> Vec<User<'a>> {
        let (circuit, network) = (self.circuit(), self.network());
        let loads = network.loads.iter().zip(circuit.load_buses());
        let loads =
            loads.map(|(load, &bus)| User { id: &load.id, bus, party: Party::Demand, power: [load.p_mw, load.q_mvar] });
        let (balancing, mut slacks_at) = (with_slacks.map(State::balancing_mw_mvar), vec![0.0; network.buses.len()]);
        let units = || network.generators.iter().zip(circuit.generator_buses());
        units().filter(|(unit, _)| unit.control == Control::Slack).for_each(|(_, &bus)| slacks_at[bus] += 1.0);
        let generators = units().filter_map(|(unit, &bus)| {
            let power = if unit.control == Control::Slack {
                balancing.as_ref()?[bus].map(|part| part / slacks_at[bus])
            } else {
                Scenario::Peak.generation_mw_mvar(unit)
            };
            Some(User { id: &unit.id, bus, party: Party::Generation, power })
        });
        loads.chain(generators).filter(|user| circuit.is_live(user.bus)).collect()
    }
}

impl User<'_> {
    fn row(&self) -> Row {
        Row { bus: self.bus, kind: if self.party == Party::Demand { Kind::Demand } else { Kind::Generation } }
    }
}

/// What users pay.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Rates {
    /// By branch, for a unit of each claim.
    pub(crate) by_branch: Vec<[f64; CLAIMS]>,
    /// For each MW of a load, and of a generator.
    pub(crate) flat_per_mw: [f64; 2],
}

/// A method that shares by users' own flows.
pub(crate) trait Sharing: Sync {
    fn flow(&self, job: Job<'_>) -> FlowModel;

    fn users<'a>(&'a self, job: Job<'a>, state: Option<&State>) -> Result<Vec<User<'a>>>;

    /// From own MW and MVAr, signed from `from` to `to`. `is_generation` is 1 or 0.
    fn claims(&self, own: [Lanes; 2], is_generation: Lanes) -> [Lanes; CLAIMS];

    /// From each branch's total claims.
    fn rates(&self, shard: &mut Shard<'_>, state: &State, users: &[User<'_>], totals: &[[f64; CLAIMS]]) -> Rates;
}

/// The part of a signed flow that goes forwards, and the part that goes backwards.
#[inline(always)]
pub(crate) fn both_ways(own: Lanes) -> [Lanes; 2] {
    [own.max(Lanes::ZERO), (-own).max(Lanes::ZERO)]
}

/// What divides a cost among claims, or nothing if there are none.
pub(crate) fn rate(cost: f64, claims: f64) -> f64 {
    if claims.abs() > IDLE_MVA { cost / claims } else { 0.0 }
}

pub(crate) fn plan(method: &impl Sharing, job: Job<'_>) -> Result<Vec<Stage>> {
    job.require_assets()?;
    let users = method.users(job, None)?.len();
    let sweep = |name| job.sweep_stage(name, users, 1);
    Ok(vec![
        sweep(USAGE),
        Stage::single(RATES).needing(&[USAGE]),
        sweep(AMOUNTS).needing(&[RATES]),
        Stage::single("shares").needing(&[AMOUNTS]),
    ])
}

pub(crate) fn run(method: &impl Sharing, shard: &mut Shard<'_>) -> Result<()> {
    let (job, branches) = (shard.job, shard.job.network().branches.len());
    let solver = job.solver_for(Scenario::Peak, None, method.flow(job))?;
    let mut users = method.users(job, Some(solver.state()))?;
    if solver.state().model() == FlowModel::Dc {
        users.iter_mut().for_each(|user| user.power[1] = 0.0);
    }
    let add_up = |parts: Vec<Vec<[f64; CLAIMS]>>| {
        let mut totals = vec![[0.0; CLAIMS]; branches];
        parts.iter().for_each(|part| {
            totals.as_flattened_mut().iter_mut().zip(part.as_flattened()).for_each(|(total, part)| *total += part)
        });
        totals
    };
    match shard.id.stage {
        USAGE => {
            let add = |totals: &mut Vec<[f64; CLAIMS]>, _: &[Option<usize>], at: usize, claims: [Lanes; CLAIMS]| {
                totals[at].iter_mut().zip(claims).for_each(|(total, claim)| *total += claim.sum());
            };
            shard.keep(&add_up(sweep(method, shard, &solver, &users, || vec![[0.0; CLAIMS]; branches], add)?))
        }
        RATES => {
            let rates = method.rates(shard, solver.state(), &users, &add_up(shard.gather(USAGE)?));
            shard.keep(&rates)
        }
        AMOUNTS => {
            let rates: Rates = shard.read(RATES)?;
            // A batch's users, and what they owe so far.
            let add = |owed: &mut Vec<(Vec<Option<usize>>, Lanes)>,
                       places: &[Option<usize>],
                       at: usize,
                       claims: [Lanes; CLAIMS]| {
                if owed.last().is_none_or(|(last, _)| last.first() != places.first()) {
                    owed.push((places.into(), Lanes::ZERO));
                }
                let amount = claims
                    .into_iter()
                    .zip(rates.by_branch[at])
                    .fold(Lanes::ZERO, |sum, (claim, rate)| sum + claim * rate);
                owed.last_mut().into_iter().for_each(|(_, sum)| *sum += amount);
            };
            let owed = sweep(method, shard, &solver, &users, Vec::new, add)?.concat();
            let by_claims = owed.iter().flat_map(|(places, amounts)| {
                places.iter().zip(amounts.0).filter_map(|(place, amount)| Some(((*place)?, amount)))
            });
            let flat = shard
                .share(users.len())
                .map(|at| (at, users[at].power[0] * rates.flat_per_mw[usize::from(users[at].party != Party::Demand)]));
            shard.keep(&by_claims.chain(flat).collect::<Vec<_>>())
        }
        _ => {
            let mut amounts = vec![0.0; users.len()];
            shard
                .gather::<Vec<(usize, f64)>>(AMOUNTS)?
                .concat()
                .into_iter()
                .for_each(|(at, amount)| amounts[at] += amount);
            shard.evidence().rank_charges(false, users.iter().map(User::row).zip(amounts.iter().copied()));
            report(shard, &solver, &users, &amounts)
        }
    }
}

/// Gives `visit` each branch's claims by each batch of this shard's users, with the users' places.
fn sweep<T: Send>(
    method: &impl Sharing,
    shard: &Shard<'_>,
    solver: &Solved,
    users: &[User<'_>],
    start: impl Fn() -> T + Sync,
    visit: impl Fn(&mut T, &[Option<usize>], usize, [Lanes; CLAIMS]) + Sync,
) -> Result<Vec<T>> {
    let step_mva = shard.job.parameters.step_mw;
    let rows = Rows { wants_ends: true, ..Rows::share(shard, &users.iter().map(User::row).collect::<Vec<_>>()) };
    let own = &users[rows.first..];
    let size_mva = |at: usize| (own[at].power[0] * own[at].power[0] + own[at].power[1] * own[at].power[1]).sqrt();
    // A small step in the direction of the user's power, at its bus and at a transaction's far end.
    let step = |end: usize, at: usize, row: Row| {
        let [p_mw, q_mvar] = own[at]
            .power
            .map(|part| if size_mva(at) > 0.0 { -row.sign() * part * step_mva / size_mva(at) } else { 0.0 });
        match own[at].party {
            Party::Transaction(bus) if end == 1 => Step { bus, p_mw: -p_mw, q_mvar: -q_mvar },
            _ => Step { bus: row.bus, p_mw, q_mvar },
        }
    };
    let claim = |fold: &mut T, lanes: &[Option<(usize, Row)>], batches: &[&headroom_grid::Batch]| {
        let places: Vec<_> = lanes.iter().map(|row| row.map(|(at, _)| rows.first + at)).collect();
        let each = |number: &dyn Fn(usize, Row) -> f64| {
            Lanes(std::array::from_fn(|lane| lanes[lane].map_or(0.0, |(at, row)| number(at, row))))
        };
        let (size_mva, is_generation) =
            (each(&|at, _| size_mva(at)), each(&|_, row| f64::from(row.kind == Kind::Generation)));
        for at in batches[0].moved_with(batches[batches.len() - 1]) {
            let own = [0, 1].map(|part| {
                let through = batches.iter().fold(Lanes::ZERO, |sum, batch| {
                    sum + batch.end_changes(at)[0][part] - batch.end_changes(at)[1][part]
                }) * (0.5 / step_mva);
                through.abs().select_above(Lanes::splat(LEAST_SENSITIVITY), through * size_mva, Lanes::ZERO)
            });
            visit(fold, &places, at, method.claims(own, is_generation));
        }
    };
    let (folds, unsolved) = if users.iter().any(|user| matches!(user.party, Party::Transaction(_))) {
        rows.sweep(shard, [solver; 2], step, start, |fold, stepped: &Stepped<'_, 2>| {
            claim(fold, &stepped.rows, &stepped.batches)
        })?
    } else {
        rows.sweep(shard, [solver], step, start, |fold, stepped: &Stepped<'_, 1>| {
            claim(fold, &stepped.rows, &stepped.batches)
        })?
    };
    // Leaving a user out would move its share on to the others.
    unsolved.first().map_or(Ok(folds), |&at| {
        Err(Error::Unfit(format!("the step of the user {:?} has no solution: use a smaller one", users[at].id)))
    })
}

/// Emits the shares, and says what is left over.
pub(crate) fn report(shard: &mut Shard<'_>, solver: &Solved, users: &[User<'_>], amounts: &[f64]) -> Result<()> {
    let (job, annual_cost, shared) = (shard.job, shard.job.annual_cost(), amounts.iter().sum::<f64>());
    let left_over = annual_cost - shared;
    shard.report_priced_base(&[solver])?;
    let message = format!(
        "{left_over:.2} of the annual cost of {annual_cost:.2} falls on no user, as that of a branch that none of them uses does"
    );
    shard.notify((left_over.abs() > 0.005).then(|| Notice::warning("left_over", message)));
    let kind = |user: User<'_>| match user.party {
        Party::Demand => "demand",
        Party::Generation => "generation",
        Party::Transaction(_) => "transaction",
    };
    shard.emit(
        Table::new("shares", users.len())
            .text("user", |at| users[at].id)
            .text("bus", |at| &job.network().buses[users[at].bus].id)
            .text("kind", |at| kind(users[at]))
            .number("annual_amount", "money/year", |at| amounts[at])
            .number("p_mw", "MW", |at| users[at].power[0]),
    )?;
    shard.emit(branch_table(job).number("flow_mva", "MVA", |at| solver.state().flow_mva()[at]).costs(job))?;
    shard.emit(Table::summary(&[
        ("annual_cost", annual_cost, "money/year"),
        ("shared", shared, "money/year"),
        ("left_over", left_over, "money/year"),
    ]))
}

/// Makes a [`Sharing`] a method, with a function that checks its options.
macro_rules! shares_by_flows {
    ($method:ty, $check:expr) => {
        impl crate::methods::Method for $method {
            fn check(&self, _: &crate::Parameters) -> crate::Result<()> {
                ($check)(self)
            }

            fn plan(&self, job: crate::stages::shard::Job<'_>) -> crate::Result<Vec<crate::Stage>> {
                crate::sharing::plan(self, job)
            }

            fn solver(
                &self,
                job: crate::stages::shard::Job<'_>,
                _: &str,
            ) -> crate::Result<std::sync::Arc<crate::operating::model::Solved>> {
                job.solver_for(headroom_grid::Scenario::Peak, None, crate::sharing::Sharing::flow(self, job))
            }

            fn run(&self, shard: &mut crate::stages::shard::Shard<'_>) -> crate::Result<()> {
                crate::sharing::run(self, shard)
            }
        }
    };
}
pub(crate) use shares_by_flows;
