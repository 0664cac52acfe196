//! Sharing the existing cost among users (Wang ch. 3): who the users are, and what is reported of them.

mod by_flows;
pub(super) mod distribution_factors;
pub(super) mod miles;
pub(super) mod rolled_in;
pub(super) mod tracing;

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::costs::{Assets, BranchTable};
use crate::operating::{Connection, Inputs, OperatingPoint, Power, Row, When};
use crate::results::{Error, Notice, Result, Share, Side, Table, check_option, named_if, shares_table};
use crate::sweeps::{User, Work};

const SHARES: &str = "shares";
/// Flows and claims that come to no more than this are none.
const IDLE_MVA: f64 = 1e-6;

/// Power wheeled from one bus to another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Transaction {
    /// Unique among transactions.
    pub id: String,
    /// Where it is given.
    pub from_bus: String,
    /// Where it is taken.
    pub to_bus: String,
    /// Its real power.
    pub p_mw: f64,
    /// Its reactive power.
    pub q_mvar: Option<f64>,
    /// For `contract-path`: branch ids in order, with `>` or spaces between.
    pub path: Option<String>,
}

/// Whose shares a method works out.
#[derive(Clone, Copy)]
enum Users<'a> {
    /// These transactions, or with none each load and each generator, trading with the slack.
    Traders(&'a [Transaction]),
    /// Each load and each generator, slacks included.
    Everyone,
}

impl<'a> Users<'a> {
    /// How many there are besides slacks. It checks the transactions, and solves nothing.
    fn count(self, inputs: Inputs<'a>) -> Result<usize> {
        match self {
            Self::Traders(transactions @ [_, ..]) => wheeling(inputs, transactions).map(|users| users.len()),
            _ => Ok(inputs.connections().filter(|one| !one.is_slack).count()),
        }
    }

    /// Each with its power at an operating point.
    fn list(self, inputs: Inputs<'a>, point: &OperatingPoint) -> Result<Vec<User<'a>>> {
        let outputs = point.outputs(inputs);
        let user = |one: Connection<'a>| User {
            id: one.id,
            row: one.row,
            power: outputs[one.row.side][one.place],
            far_bus: None,
        };
        let mut users = match self {
            Self::Traders([]) => inputs.connections().filter(|one| !one.is_slack).map(user).collect(),
            Self::Traders(transactions) => wheeling(inputs, transactions)?,
            Self::Everyone => inputs.connections().map(user).collect(),
        };
        users.iter_mut().filter(|_| point.is_dc()).for_each(|user: &mut User<'_>| user.power.q_mvar = 0.0);
        Ok(users)
    }
}

/// Transactions as users, if they are sound.
fn wheeling<'a>(inputs: Inputs<'a>, transactions: &'a [Transaction]) -> Result<Vec<User<'a>>> {
    let (places, mut seen): (HashMap<_, _>, _) =
        (inputs.live_buses().map(|bus| (&inputs.buses()[bus].id, bus)).collect(), HashSet::new());
    let user = |(row, transaction): (usize, &'a Transaction)| {
        let field = |name: &str| format!("transactions[{row}].{name}");
        let bus = |name: &str, id: &String| {
            places.get(id).copied().ok_or_else(|| Error::option(field(name), format!("{id:?} is not a live bus")))
        };
        if transaction.id.is_empty() || !seen.insert(&transaction.id) {
            return Err(Error::option(field("id"), format!("{:?} is blank or repeated", transaction.id)));
        }
        let power = Power { p_mw: transaction.p_mw, q_mvar: transaction.q_mvar.unwrap_or(0.0) };
        check_option(&field("p_mw"), power.p_mw, 0.0..=1e7)?;
        check_option(&field("q_mvar"), power.q_mvar, -1e7..=1e7)?;
        let row = Row { bus: bus("from_bus", &transaction.from_bus)?, side: Side::Generation };
        Ok(User { id: &transaction.id, row, power, far_bus: Some(bus("to_bus", &transaction.to_bus)?) })
    };
    transactions.iter().enumerate().map(user).collect()
}

/// The optional columns that some transaction fills, and that a method has no use for.
fn idle_columns(transactions: &[Transaction], uses_mvar: bool, uses_paths: bool) -> Vec<String> {
    named_if([
        ("transactions.q_mvar", !uses_mvar && transactions.iter().any(|transaction| transaction.q_mvar.is_some())),
        ("transactions.path", !uses_paths && transactions.iter().any(|transaction| transaction.path.is_some())),
    ])
}

/// What divides a cost among claims, or nothing if there are none.
fn rate(cost: f64, claims: f64) -> f64 {
    if claims.abs() > IDLE_MVA { cost / claims } else { 0.0 }
}

/// Emits the shares, and says what is left over.
fn report(work: &mut Work<'_>, point: &OperatingPoint, users: &[User<'_>], amounts: &[f64]) -> Result<()> {
    let (inputs, shared) = (work.inputs, amounts.iter().sum::<f64>());
    let annual_cost = Assets::new(inputs, When::Peak).annual_cost();
    let left_over = annual_cost - shared;
    work.report_priced_base(&[point])?;
    let message = format!(
        "{left_over:.2} of the annual cost of {annual_cost:.2} falls on no user, as that of a branch that none of them uses does"
    );
    work.notify((left_over.abs() > 0.005).then(|| Notice::warning("left_over", message)));
    let shares = users.iter().zip(amounts).map(|(user, &annual_amount)| Share {
        user: user.id,
        bus: &inputs.buses()[user.row.bus].id,
        side: user.far_bus.is_none().then_some(user.row.side),
        annual_amount,
        p_mw: user.power.p_mw,
    });
    work.emit(shares_table(&shares.collect::<Vec<_>>()))?;
    work.emit(BranchTable::new(inputs).number("flow_mva", "MVA", |branch| point.flow_mva(branch)).costs())?;
    work.emit(Table::summary(&[
        ("annual_cost", annual_cost, "money/year"),
        ("shared", shared, "money/year"),
        ("left_over", left_over, "money/year"),
    ]))
}
