//! The quantities that rows are billed on, where those are more than one size.

use crate::operating::{Dispatch, Inputs, Power, Row};
use crate::results::{Side, Sizes, Unit};

/// For a row that is billed on its kW with their sign, and perhaps on its kVAr.
pub(crate) fn net_sizes(power: Power, has_reactive: bool) -> Sizes {
    Sizes { net_kvar: has_reactive.then_some(1e3 * power.q_mvar), ..Sizes::net(power.p_mw) }
}

/// A demand row's size, and how much less it is once each load's interruptible share is removed.
pub(crate) fn interruptible_sizes(inputs: Inputs<'_>, peak: &Dispatch, unit: Unit) -> impl Fn(Row) -> Sizes + use<> {
    let shares = inputs.interruptible_shares();
    let firm = peak.clone().changed(Side::Demand, |load, power| power * (1.0 - shares[load].unwrap_or(0.0)));
    let [whole, firm] = [peak, &firm].map(|dispatch| dispatch.by_bus(inputs.circuit()).demand);
    move |Row { bus, side }| {
        let size = whole[bus].size(side, unit);
        // Beside a load that exports, cutting the others can leave no demand at all.
        let firm_size = if firm[bus].p_mw * whole[bus].p_mw < 0.0 { 0.0 } else { firm[bus].size(side, unit) };
        Sizes { interruptible: Some((size - firm_size).max(0.0)), ..Sizes::of(size) }
    }
}
