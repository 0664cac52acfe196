//! The annual cost of a branch's future reinforcement, as a function of its flow.
//!
//! A flow `F` that grows by `g` a year reaches the rating `R` in `years = ln(R/F) / ln(1+g)`.
//! Discounting the reinforcement over those years and annuitising it gives
//!
//! ```text
//! V(F) = A cost / (1+d)^years = A cost (F/R)^k,    k = ln(1+d) / ln(1+g)
//! ```
//!
//! A step changes the flow by a small share `e`, so `ΔV = V ((1+e)^k - 1)`. The binomial series gives
//! that without a power, and without the cancellation of subtracting two values of `V`.

use headroom_grid::{Lanes, TIE_MVA};

use super::Asset;
use crate::operating::Inputs;

const TERMS: usize = 6;
/// Up to this `|e| (k+1)`, the first term left out is below 1e-10 of the sum.
const SERIES_REACH: f64 = 0.02;
/// Up to this one, all that follows the second term is below 2e-8 of the sum.
const PARABOLA_REACH: f64 = 2e-4;

/// What every branch's `V` shares.
#[derive(Clone, Copy)]
pub(crate) struct Horizon {
    log_growth: f64,
    /// k.
    pub(crate) exponent: f64,
    coefficients: [f64; TERMS],
}

impl Horizon {
    pub(crate) fn new(inputs: Inputs<'_>) -> Self {
        Self::with_rates(inputs.growth(), inputs.discount())
    }

    pub(crate) fn with_rates(growth: f64, discount: f64) -> Self {
        let log_growth = libm::log1p(growth);
        let exponent = libm::log1p(discount) / log_growth;
        let mut coefficient = 1.0;
        let coefficients = std::array::from_fn(|term| {
            coefficient *= (exponent - term as f64) / (term + 1) as f64;
            coefficient
        });
        Self { log_growth, exponent, coefficients }
    }

    /// Years until the flow reaches the rating: negative past it, and none for no flow.
    pub(crate) fn years(&self, flow_mva: f64, rating_mva: f64) -> Option<f64> {
        (flow_mva > TIE_MVA).then(|| libm::log(rating_mva / flow_mva) / self.log_growth)
    }

    /// V. An idle branch has none, since with `k` under 1 even its rounding would be worth much of its cost.
    pub(crate) fn value(&self, asset: Asset, flow_mva: f64) -> f64 {
        if flow_mva > TIE_MVA { asset.annual_cost * libm::pow(flow_mva / asset.rating_mva, self.exponent) } else { 0.0 }
    }

    /// V about one flow.
    pub(crate) fn about(&self, asset: Asset, flow_mva: f64) -> Valuation {
        Valuation { asset, flow_mva, per_mva: 1.0 / flow_mva.max(1e-100), value: self.value(asset, flow_mva) }
    }

    /// `V(flow + change) - V(flow)`.
    #[inline(always)]
    pub(crate) fn change(&self, base: &Valuation, change_mva: Lanes) -> Lanes {
        let share = change_mva * base.per_mva;
        let mut sum = Lanes::splat(self.coefficients[TERMS - 1]);
        for &coefficient in self.coefficients[..TERMS - 1].iter().rev() {
            sum = sum.mul_add(share, coefficient);
        }
        let series = sum * share * base.value;
        if (share.abs() * (self.exponent + 1.0)).any_above(SERIES_REACH) {
            self.beyond_series(base, change_mva, series)
        } else {
            series
        }
    }

    /// The same for a change of `rise_mva × x`, as the coefficients of `x` and `x²`, with the largest `|x|` that they are for.
    pub(crate) fn parabola(&self, base: &Valuation, rise_mva: f64) -> ([f64; 2], f64) {
        let share = rise_mva * base.per_mva;
        let coefficients =
            [self.coefficients[0] * share * base.value, self.coefficients[1] * share * share * base.value];
        (coefficients, PARABOLA_REACH / (share.abs() * (self.exponent + 1.0)))
    }

    #[cold]
    fn beyond_series(&self, base: &Valuation, change_mva: Lanes, series: Lanes) -> Lanes {
        change_mva.zip(series, |change_mva, series| {
            if (change_mva * base.per_mva).abs() * (self.exponent + 1.0) > SERIES_REACH {
                self.value(base.asset, base.flow_mva + change_mva) - base.value
            } else {
                series
            }
        })
    }
}

/// One branch's V at the flow that is held against its rating.
#[derive(Clone, Copy)]
pub(crate) struct Valuation {
    pub(crate) asset: Asset,
    pub(crate) flow_mva: f64,
    per_mva: f64,
    pub(crate) value: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_and_the_power_agree_at_every_size_of_change() {
        let asset = Asset { annual_cost: 1e5, rating_mva: 45.0 };
        for growth in [0.001, 0.01, 0.069, 0.4] {
            let horizon = Horizon::with_rates(growth, 0.069);
            let base = horizon.about(asset, 30.0);
            for change_mva in (0..60).map(|size| 1e-7 * (-1.37f64).powi(size)).filter(|change| *change > -30.0) {
                let exact = base.value * (horizon.exponent * (change_mva / 30.0).ln_1p()).exp_m1();
                let ours = horizon.change(&base, Lanes::splat(change_mva)).0[0];
                assert!((ours - exact).abs() <= 1e-10 * exact.abs(), "{growth}, {change_mva}: {ours} and {exact}");
            }
        }
    }

    #[test]
    fn the_parabola_holds_to_the_end_of_its_reach() {
        for (growth, rise_mva) in [(0.001, 3.0), (0.01, -900.0), (0.069, 1e-3), (0.4, 20.0), (1e9, 20.0)] {
            let horizon = Horizon::with_rates(growth, 0.069);
            let base = horizon.about(Asset { annual_cost: 1e5, rating_mva: 45.0 }, 30.0);
            let ([first, second], reach) = horizon.parabola(&base, rise_mva);
            for x in [reach, -reach, reach / 1e3] {
                let exact = base.value * (horizon.exponent * (rise_mva * x / 30.0).ln_1p()).exp_m1();
                assert!((x * (first + second * x) / exact - 1.0).abs() < 2e-8, "{growth}, {x}");
            }
        }
    }

    #[test]
    fn the_rounding_on_an_idle_branch_is_worth_nothing_when_growth_outruns_the_discount() {
        let horizon = Horizon::with_rates(0.5, 0.001);
        let idle = horizon.about(Asset { annual_cost: 1e5, rating_mva: 45.0 }, 4e-23);
        assert_eq!(horizon.change(&idle, Lanes([-4e-23, 1e-25, 1e-14, 5e-9, 0.0, 0.0, 0.0, 0.0])), Lanes::ZERO);
    }

    #[test]
    fn a_flow_of_zero_or_less_is_worth_nothing() {
        let horizon = Horizon::with_rates(0.01, 0.069);
        let asset = Asset { annual_cost: 1e5, rating_mva: 45.0 };
        let idle = horizon.about(asset, 0.0);
        assert_eq!(horizon.change(&idle, Lanes([0.0, -1.0, 45.0, 0.0, 0.0, 0.0, 0.0, 0.0])).0[..3], [0.0, 0.0, 1e5]);
        assert_eq!(horizon.change(&horizon.about(asset, 45.0), Lanes::splat(-50.0)).0[0], -1e5);
    }
}
