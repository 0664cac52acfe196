//! From figures that were worked out in binary to exact decimal amounts.

use rust_decimal::{Decimal, RoundingStrategy};

use super::{Error, Order, Result};

/// The pennies of a larger amount are not known.
const MAX_AMOUNT: f64 = 1e12;

/// Rounds halves away from zero. Only 15 figures count, as in a spreadsheet, so that no last bit decides a half.
pub(crate) fn published(figure: f64, decimals: u32) -> Result<Decimal> {
    let too_large = || {
        Error::Unfit(format!(
            "a charge or an amount comes to {figure:.3e}, which is past the limit of a million million: check the units of the inputs"
        ))
    };
    if figure.is_nan() || figure.abs() > MAX_AMOUNT {
        return Err(too_large());
    }
    let digits = if figure.abs() < 1e-9 { "0e0".into() } else { format!("{figure:.14e}") };
    let amount = Decimal::from_scientific(&digits).map_err(|_| too_large())?;
    let mut amount = amount.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero);
    amount.rescale(decimals);
    Ok(unsigned_zero(amount))
}

/// An amount to the penny.
pub(crate) fn money(amount: f64) -> Result<Decimal> {
    published(amount, 2)
}

/// No money, to the penny.
pub(crate) const NO_MONEY: Decimal = Decimal::from_parts(0, 0, 0, false, 2);

/// The sum of some amounts, to the penny.
pub(crate) fn sum_of(amounts: impl IntoIterator<Item = Decimal>) -> Decimal {
    let mut sum = amounts.into_iter().fold(NO_MONEY, |sum, amount| sum + amount);
    sum.rescale(2);
    unsigned_zero(sum)
}

fn unsigned_zero(mut amount: Decimal) -> Decimal {
    amount.set_sign_negative(amount.is_sign_negative() && !amount.is_zero());
    amount
}

/// Each amount to the penny, so that they add up to a total which they nearly do already. The odd pennies go to those
/// that rounding moved furthest the other way, and none to an amount of 0 while there is another.
pub(crate) fn apportioned(amounts: &[f64], total: Decimal) -> Result<Vec<Decimal>> {
    let mut rounded = amounts.iter().map(|&amount| money(amount)).collect::<Result<Vec<_>>>()?;
    let left = sum_of([total, -sum_of(rounded.iter().copied())]).mantissa();
    let shortfall = |place: usize| left.signum() as f64 * (100.0 * amounts[place] - rounded[place].mantissa() as f64);
    let mut places: Vec<_> = (0..amounts.len()).filter(|&place| amounts[place] != 0.0).collect();
    places.order_by(|&a, &b| shortfall(b).total_cmp(&shortfall(a)));
    places.extend((places.is_empty() && !amounts.is_empty()).then_some(0));
    for (rank, &place) in (0..).zip(&places) {
        let count = places.len() as i128;
        let pennies = left / count + if rank < (left % count).abs() { left.signum() } else { 0 };
        rounded[place] = sum_of([rounded[place], Decimal::from_i128_with_scale(pennies, 2)]);
    }
    Ok(rounded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_half_goes_away_from_zero_whatever_its_last_bit() {
        let half = 100.0 / 365.0 * 0.20075;
        for (figure, expected) in
            [(half, "0.06"), (-half, "-0.06"), (1.005, "1.01"), (0.054_999_999, "0.05"), (-1e-4, "0.00")]
        {
            assert_eq!(money(figure).unwrap().to_string(), expected, "{figure}");
        }
        assert!(money(f64::NAN).is_err() && money(2e12).is_err());
    }

    #[test]
    fn odd_pennies_go_to_the_nearest_amounts() {
        let parts = |amounts: &[f64], total| apportioned(amounts, money(total).unwrap()).unwrap();
        assert_eq!(parts(&[0.333, 0.0, 0.334, 0.333], 1.0), [33, 0, 34, 33].map(|pennies| Decimal::new(pennies, 2)));
        assert_eq!(parts(&[-0.336, -0.337, 0.005], -0.67), [-34, -34, 1].map(|pennies| Decimal::new(pennies, 2)));
        assert_eq!(parts(&[0.006, 0.007], 0.01), [0, 1].map(|pennies| Decimal::new(pennies, 2)));
    }
}
