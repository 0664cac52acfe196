//! Each load's and generator's power in one scenario or period, before anything is solved.

use std::ops::{Add, Index, IndexMut, Mul};

use headroom_grid::{Circuit, Powers};
use serde::{Deserialize, Serialize};

use crate::results::{Side, Sides, Unit};

/// What a load takes, or a generator gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Power {
    pub(crate) p_mw: f64,
    pub(crate) q_mvar: f64,
}

impl Power {
    pub(crate) fn mva(self) -> f64 {
        (self.p_mw * self.p_mw + self.q_mvar * self.q_mvar).sqrt()
    }

    /// What a side is charged on for this power. It is never negative, and generation's is its real power alone.
    pub(crate) fn size(self, side: Side, unit: Unit) -> f64 {
        1e3 * if side == Side::Demand && unit == Unit::Kva { self.mva() } else { self.p_mw.abs() }
    }

    /// 1 unless it has some real power.
    pub(crate) fn kva_per_kw(self) -> f64 {
        if self.p_mw > 0.0 { self.mva() / self.p_mw } else { 1.0 }
    }
}

impl From<[f64; 2]> for Power {
    fn from([p_mw, q_mvar]: [f64; 2]) -> Self {
        Self { p_mw, q_mvar }
    }
}

impl From<Power> for [f64; 2] {
    fn from(power: Power) -> Self {
        [power.p_mw, power.q_mvar]
    }
}

impl Add for Power {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { p_mw: self.p_mw + other.p_mw, q_mvar: self.q_mvar + other.q_mvar }
    }
}

impl Mul<f64> for Power {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { p_mw: self.p_mw * factor, q_mvar: self.q_mvar * factor }
    }
}

/// One of the two scenarios. It decides which ratings apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Peak,
    Offpeak,
}

impl When {
    pub(crate) const BOTH: [Self; 2] = [Self::Peak, Self::Offpeak];

    pub(crate) fn name(self) -> &'static str {
        if self == Self::Peak { "peak" } else { "offpeak" }
    }

    /// The inverse of [`Self::name`].
    pub(crate) fn named(name: &str) -> Self {
        if name == Self::Peak.name() { Self::Peak } else { Self::Offpeak }
    }

    /// What starts the names of its columns in a table that has both.
    pub(crate) fn prefix(self) -> &'static str {
        if self == Self::Peak { "" } else { "offpeak_" }
    }
}

/// Something at peak, and the same off-peak.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Scenarios<T> {
    pub(crate) peak: T,
    pub(crate) offpeak: T,
}

impl<T> Scenarios<T> {
    pub(crate) fn each(mut of: impl FnMut(When) -> T) -> Self {
        Self { peak: of(When::Peak), offpeak: of(When::Offpeak) }
    }

    pub(crate) fn try_each<E>(mut of: impl FnMut(When) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { peak: of(When::Peak)?, offpeak: of(When::Offpeak)? })
    }
}

impl<T> Index<When> for Scenarios<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, when: When) -> &T {
        if when == When::Peak { &self.peak } else { &self.offpeak }
    }
}

/// The power of each load and of each generator, by its place in the network. A slack's is only its schedule.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dispatch {
    pub(super) when: When,
    pub(super) powers: Sides<Vec<Power>>,
}

impl Dispatch {
    /// The same, with each power of one side changed by a function of its place and itself.
    pub(crate) fn changed(mut self, side: Side, change: impl Fn(usize, Power) -> Power) -> Self {
        self.powers[side].iter_mut().enumerate().for_each(|(place, power)| *power = change(place, *power));
        self
    }

    /// Each side's sum at each bus, slacks aside.
    pub(crate) fn by_bus(&self, circuit: &Circuit) -> Sides<Vec<Power>> {
        let Powers { load, generation } = self.summed(circuit);
        let named = |sums: Vec<[f64; 2]>| sums.into_iter().map(Power::from).collect();
        Sides { demand: named(load), generation: named(generation) }
    }

    pub(super) fn summed(&self, circuit: &Circuit) -> Powers {
        Powers::summing(circuit, |load| self.powers.demand[load].into(), |unit| self.powers.generation[unit].into())
    }
}

impl Index<Side> for Dispatch {
    type Output = [Power];

    fn index(&self, side: Side) -> &[Power] {
        &self.powers[side]
    }
}

impl IndexMut<Side> for Dispatch {
    fn index_mut(&mut self, side: Side) -> &mut [Power] {
        &mut self.powers[side]
    }
}
