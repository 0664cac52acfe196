//! Moving charges so that they meet an allowed revenue, to the penny (Gu 3.3, Wang 3.1).

use serde::{Deserialize, Serialize};

use crate::operating::{Dispatch, Inputs, Row};
use crate::results::{self, Error, Order, Side};

/// Sizes that come to no more than this are none.
const LEAST_SIZE: f64 = 1e-9;

/// How charges are moved.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Reconcile {
    /// `charge + λ`.
    Adder,
    /// `charge × λ`.
    Multiplier,
    /// `charge + λ / |elasticity|`.
    Ramsey,
}

impl Reconcile {
    /// A payer's tariff with no floor.
    pub(super) fn moved(self, payer: &Payer, lambda: f64) -> f64 {
        if self == Self::Multiplier { payer.charge * lambda } else { payer.charge + lambda * payer.weight }
    }
}

/// How much of λ each row takes, under a rule that adds.
pub(super) struct Weights {
    /// By bus.
    demand: Vec<f64>,
    generation: f64,
}

/// Some loads' MW, and the same weighted by the magnitudes of their elasticities.
#[derive(Clone, Copy, Default)]
struct Elastic {
    p_mw: f64,
    elastic_mw: f64,
}

impl Weights {
    pub(super) fn equal(inputs: Inputs<'_>) -> Self {
        Self { demand: vec![1.0; inputs.buses().len()], generation: 1.0 }
    }

    /// Ramsey's: one over the elasticity of a bus's loads together, or of all loads at a bus with none.
    pub(super) fn by_elasticity(
        inputs: Inputs<'_>,
        peak: &Dispatch,
        of_generation: Option<f64>,
    ) -> results::Result<Self> {
        let (mut by_bus, mut all) = (vec![Elastic::default(); inputs.buses().len()], Elastic::default());
        for load in inputs.customers(Side::Demand) {
            let (elasticity, p_mw) =
                (inputs.elasticity(load.class, "Ramsey pricing")?, peak[Side::Demand][load.place].p_mw.abs());
            if elasticity == 0.0 {
                let class = load.class;
                return Err(Error::Unfit(format!(
                    "Ramsey pricing needs an elasticity below 0 for the class {class:?}"
                )));
            }
            for sums in [&mut by_bus[load.row.bus], &mut all] {
                sums.p_mw += p_mw;
                sums.elastic_mw -= elasticity * p_mw;
            }
        }
        let of_generation = of_generation.or(inputs.customers(Side::Generation).next().is_none().then_some(-1.0));
        let of_generation =
            of_generation.ok_or_else(|| Error::question("generation_elasticity", "is needed for Ramsey pricing"))?;
        let weight = |own: Elastic| {
            [own, all].into_iter().find(|sums| sums.elastic_mw > 0.0).map_or(1.0, |sums| sums.p_mw / sums.elastic_mw)
        };
        Ok(Self { demand: by_bus.into_iter().map(weight).collect(), generation: -1.0 / of_generation })
    }

    pub(super) fn of(&self, row: Row) -> f64 {
        if row.side == Side::Demand { self.demand[row.bus] } else { self.generation }
    }
}

/// One quantity that a row pays on.
#[derive(Clone, Copy)]
pub(super) struct Payer {
    pub(super) charge: f64,
    /// Negative where the row gives what the charge is for.
    pub(super) size: f64,
    /// How much of λ it takes under a rule that adds. It may be none.
    pub(super) weight: f64,
}

/// λ, and each payer's tariff; or why the rule cannot meet the revenue.
pub(super) fn meet(
    rule: Reconcile,
    has_floor: bool,
    payers: &[Payer],
    revenue: f64,
) -> Result<(f64, Vec<f64>), String> {
    let floored = |tariff: f64| if has_floor { tariff.max(0.0) } else { tariff };
    let mut paying: Vec<_> = payers.iter().filter(|payer| payer.size != 0.0).collect();
    if paying.is_empty() {
        return if revenue == 0.0 {
            Ok((0.0, payers.iter().map(|payer| floored(payer.charge)).collect()))
        } else {
            Err("the charges have no demand or generation with a size to raise it from".into())
        };
    } else if revenue < 0.0 && (has_floor || rule == Reconcile::Multiplier) {
        return Err("it is negative, which needs an adder with no floor".into());
    } else if rule == Reconcile::Multiplier {
        let raised: f64 = paying.iter().map(|payer| floored(payer.charge) * payer.size).sum();
        if raised <= 0.005 {
            return Err(format!(
                "the charges raise {raised:.2}, and no multiplier makes that positive: use an adder, or a floor"
            ));
        }
        return Ok((revenue / raised, payers.iter().map(|payer| floored(payer.charge) * revenue / raised).collect()));
    }
    let unmoved = paying.extract_if(.., |payer| payer.weight == 0.0).map(|payer| floored(payer.charge) * payer.size);
    let (mut raised, mut slope) = (unmoved.fold(0.0, |sum, amount| sum + amount), 0.0);
    if has_floor && raised > revenue {
        return Err(format!("the reactive charges alone raise {raised:.2}, which needs a multiplier or no floor"));
    }
    // As λ rises, payers come off the floor in this order, and between two of them the revenue is a straight line.
    let off_floor = |payer: &Payer| -payer.charge / payer.weight;
    paying.order_by(|a, b| off_floor(a).total_cmp(&off_floor(b)));
    for (place, payer) in paying.iter().enumerate() {
        (raised, slope) = (raised + payer.charge * payer.size, slope + payer.weight * payer.size);
        let lambda = (revenue - raised) / slope;
        // Where exports outweigh the rest the line falls, and may meet the revenue before its stretch begins.
        let is_reached = slope > 0.0 || !has_floor || lambda >= off_floor(payer);
        let is_within = paying.get(place + 1).is_none_or(|next| has_floor && lambda <= off_floor(next));
        if slope.abs() > LEAST_SIZE && is_reached && is_within {
            return Ok((lambda, payers.iter().map(|payer| floored(rule.moved(payer, lambda))).collect()));
        }
    }
    Err("no adder raises it, since what is added to demand is paid out again on exports".into())
}

/// Whole pennies that add up to `total`: each amount rounded down, and the pennies that are left given to
/// the largest remainders. `None` if the amounts are too large for their pennies to be known.
pub(super) fn pennies(amounts: &[f64], total: i64) -> Option<Vec<i64>> {
    let exact: Vec<_> = amounts.iter().map(|amount| amount * 100.0).collect();
    if !exact.iter().all(|exact| exact.abs() < 1e15) {
        return None;
    }
    let mut whole: Vec<_> = exact.iter().map(|exact| exact.floor() as i64).collect();
    let mut order: Vec<_> = (0..exact.len()).filter(|&place| exact[place] != 0.0).collect();
    order.order_by(|&a, &b| (exact[b] - exact[b].floor()).total_cmp(&(exact[a] - exact[a].floor())));
    let left = usize::try_from(i128::from(total) - whole.iter().map(|&whole| i128::from(whole)).sum::<i128>()).ok()?;
    order.get(..left)?.iter().for_each(|&place| whole[place] += 1);
    Some(whole)
}
