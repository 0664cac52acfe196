//! A cell's number with its unit.

use super::cell::Held;
use super::number::{self, Marks};
use super::units::{Dimension, Unit, is_currency, is_unit};
use super::vocabulary::squeezed;
use crate::error::quoted;

/// Whatever a cell has around its number, squeezed, unless that is only the currency of some money.
pub(super) fn shown_unit(text: &str, dimension: Dimension) -> Option<String> {
    if text.bytes().all(|byte| byte.is_ascii_digit() || b".,-".contains(&byte)) {
        return None;
    }
    let (digits, suffix) = number::split_unit(text);
    let prefix = &digits[..digits.find(|letter: char| letter.is_ascii_digit()).unwrap_or(0)];
    // A `K` before a number is a currency, and means thousands only beside a currency's sign.
    let has_prefix = prefix.contains(|letter: char| letter.is_alphabetic() || letter == '%')
        && !(dimension.is_money() && ["K", "M"].contains(&prefix.trim()));
    let words =
        [if has_prefix { prefix } else { "" }, suffix].into_iter().filter(|part| !part.is_empty()).map(squeezed);
    Some(words.filter(|word| !(dimension.is_money() && is_currency(word))).collect::<String>())
        .filter(|unit| !unit.is_empty())
}

/// A cell means what it shows: its digits, in the unit that it shows or else in that of its heading.
pub(super) fn quantity(
    text: &str,
    held: Held,
    dimension: Dimension,
    heading: Unit,
    marks: Marks,
) -> Result<(f64, Unit), String> {
    let spelt = if matches!(held, Held::Number(_)) { None } else { shown_unit(text, dimension) };
    let own = spelt.as_ref().and_then(|spelt| dimension.unit_in_cell(spelt)).map(|own| own.under(heading));
    let (number, exponent) = match held {
        Held::Number(value) => (value, 0),
        // A title may say that costs show as thousands, and the heading not.
        Held::Shown { value, exponent: ..0 } if dimension.is_money() && own.is_none() && heading.exponent == 0 => {
            (value, 0)
        }
        Held::Shown { value, exponent } => (value, exponent),
        _ => {
            // Elsewhere a letter in front is more likely a code, such as `A1`, than a unit.
            let digits = number::split_unit(text)
                .0
                .trim_start_matches(|letter: char| dimension.is_money() && letter.is_alphabetic());
            let in_full = |cause| if digits == text { cause } else { format!("{} is not a number", quoted(text)) };
            (number::parse(digits, marks).map_err(in_full)?, 0)
        }
    };
    let is_passed_over = |spelt: &String| {
        held != Held::Text && (dimension == Dimension::Shape || dimension.is_pure() && !is_unit(spelt))
    };
    if spelt.as_ref().is_some_and(|spelt| own.is_none() && !is_passed_over(spelt)) {
        let what = if held == Held::Text { "a number" } else { "shown" };
        return Err(format!("{} is not {what} in a unit of this column", quoted(text)));
    }
    let unit = own.unwrap_or(heading);
    Ok((number, Unit { exponent: exponent + unit.exponent, ..unit }))
}
