//! Charges as typed rows. Each has a bus, a side, a rate for each component, and the sizes that those are billed on.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Side {
    Demand,
    Generation,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Demand, Self::Generation];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Demand => "demand",
            Self::Generation => "generation",
        }
    }

    /// σ: 1 for demand, -1 for generation.
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Demand { 1.0 } else { -1.0 }
    }
}

/// Something of demand's, and the same of generation's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sides<T> {
    pub(crate) demand: T,
    pub(crate) generation: T,
}

impl<T> Sides<T> {
    pub(crate) fn each(mut of: impl FnMut(Side) -> T) -> Self {
        Self { demand: of(Side::Demand), generation: of(Side::Generation) }
    }
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        if side == Side::Demand { &self.demand } else { &self.generation }
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        if side == Side::Demand { &mut self.demand } else { &mut self.generation }
    }
}

/// What a charge is for each of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Unit {
    Kva,
    Kw,
    Kvar,
}

impl Unit {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Kva => "kVA",
            Self::Kw => "kW",
            Self::Kvar => "kVAr",
        }
    }

    /// That of a charge.
    pub(crate) fn yearly(self) -> String {
        format!("money/{}/year", self.name())
    }

    /// That of a rate on a price sheet.
    pub(crate) fn daily(self) -> String {
        format!("p/{}/day", self.name())
    }
}

/// One column of charges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Component {
    /// A method's one charge.
    Whole,
    /// The parts of [`Self::Whole`] for each kW and each kVAr. They are shown, and not billed.
    RealPart,
    ReactivePart,
    /// Levi's Charge 1, from the peak, and its two parts.
    One,
    OneLocal,
    OneRemote,
    /// His Charge 2, from off-peak.
    Two,
    Real,
    Reactive,
    Interruptible,
    Firm,
    Peak,
    Offpeak,
}

impl Component {
    pub(super) const ALL: [Self; 13] = {
        use Component::*;
        [
            Whole,
            RealPart,
            ReactivePart,
            One,
            OneLocal,
            OneRemote,
            Two,
            Real,
            Reactive,
            Interruptible,
            Firm,
            Peak,
            Offpeak,
        ]
    };

    pub(crate) fn column(self) -> &'static str {
        match self {
            Self::Whole => "charge",
            Self::One => "charge_1",
            Self::OneLocal => "charge_1_local",
            Self::OneRemote => "charge_1_remote",
            Self::Two => "charge_2",
            Self::Real | Self::RealPart => "charge_p",
            Self::Reactive | Self::ReactivePart => "charge_q",
            Self::Interruptible => "charge_interruptible",
            Self::Firm => "charge_firm",
            Self::Peak => "charge_peak",
            Self::Offpeak => "charge_offpeak",
        }
    }

    /// Its unit, among charges whose sizes are in `of_sizes`.
    pub(crate) fn unit(self, of_sizes: Unit) -> Unit {
        match self {
            Self::RealPart => Unit::Kw,
            Self::Reactive | Self::ReactivePart => Unit::Kvar,
            _ => of_sizes,
        }
    }

    pub(crate) fn is_offpeak(self) -> bool {
        matches!(self, Self::Two | Self::Offpeak)
    }

    /// Whether it counts in what the next kVA would pay.
    pub(super) fn is_headline(self) -> bool {
        matches!(self, Self::Whole | Self::One | Self::Two | Self::Real | Self::Firm | Self::Peak | Self::Offpeak)
    }

    /// What a side pays it on, if anything. Levi's generator has Charge 1 as a credit on its energy instead.
    fn basis(self, side: Side) -> Option<Basis> {
        match (self, side) {
            (Self::One, Side::Generation) | (Self::Two, Side::Demand) => None,
            (Self::Reactive, _) => Some(Basis::Reactive),
            (Self::Interruptible, _) => Some(Basis::Interruptible),
            _ => self.is_headline().then_some(Basis::Capacity),
        }
    }
}

/// A quantity that a row is billed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// Its kVA or kW, but for any that are interruptible.
    Capacity,
    /// Its kVAr.
    Reactive,
    /// The kVA or kW that may be cut.
    Interruptible,
}

impl Basis {
    pub(crate) fn unit(self, of_sizes: Unit) -> Unit {
        if self == Self::Reactive { Unit::Kvar } else { of_sizes }
    }
}

/// What a row is billed on, in the unit of its [`Charges`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sizes {
    /// Never negative.
    pub(crate) size: f64,
    /// The same off-peak, where the method has that scenario.
    pub(crate) offpeak: Option<f64>,
    /// What it takes or gives, with its sign, where the method's revenue is reckoned on that.
    pub(crate) net_kw: Option<f64>,
    pub(crate) net_kvar: Option<f64>,
    /// The part of `size` that may be cut.
    pub(crate) interruptible: Option<f64>,
}

impl Sizes {
    pub(crate) fn of(size: f64) -> Self {
        Self { size, ..Self::default() }
    }

    /// For a row that is billed on its MW with their sign.
    pub(crate) fn net(p_mw: f64) -> Self {
        Self { net_kw: Some(1e3 * p_mw), ..Self::of(1e3 * p_mw.abs()) }
    }
}

/// Demand's or generation's charge at one bus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Charge {
    pub(crate) bus: String,
    pub(crate) side: Side,
    /// One for each component, unless the row's step has no solution.
    pub(crate) rates: Option<Vec<f64>>,
    pub(crate) sizes: Sizes,
}

impl Charge {
    /// Such as `TOWN demand`.
    pub(crate) fn name(&self) -> String {
        format!("{} {}", self.bus, self.side.name())
    }

    pub(crate) fn rate(&self, place: usize) -> Option<f64> {
        self.rates.as_ref().map(|rates| rates[place])
    }

    /// How large a customer it is. A generator's is its larger output.
    pub(crate) fn magnitude(&self) -> f64 {
        self.sizes.size.max(self.sizes.offpeak.filter(|_| self.side == Side::Generation).unwrap_or(0.0))
    }

    pub(crate) fn quantity(&self, basis: Basis) -> f64 {
        let Sizes { net_kw, net_kvar, interruptible, .. } = self.sizes;
        match basis {
            Basis::Capacity => net_kw.unwrap_or(self.magnitude()) - interruptible.unwrap_or(0.0),
            Basis::Reactive => net_kvar.unwrap_or(0.0),
            Basis::Interruptible => interruptible.unwrap_or(0.0),
        }
    }
}

/// A method's charges, or consecutive rows of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Charges {
    pub(crate) components: Vec<Component>,
    /// That of the sizes.
    pub(crate) unit: Unit,
    /// Where `rows` start among all the rows.
    pub(crate) first_row: usize,
    pub(crate) rows: Vec<Charge>,
}

impl Charges {
    /// Consecutive pieces, end to end. `None` if there are none.
    pub(crate) fn joined(pieces: impl IntoIterator<Item = Self>) -> Option<Self> {
        pieces.into_iter().reduce(|mut whole, piece| {
            whole.rows.extend(piece.rows);
            whole
        })
    }

    pub(crate) fn has(&self, component: Component) -> bool {
        self.components.contains(&component)
    }

    /// A row's rate for one component, if it has it.
    pub(crate) fn rate(&self, charge: &Charge, component: Component) -> Option<f64> {
        charge.rate(self.components.iter().position(|&other| other == component)?)
    }

    fn sum(&self, charge: &Charge, counts: impl Fn(Component) -> bool) -> Option<f64> {
        let rates = self.components.iter().zip(charge.rates.as_ref()?);
        Some(rates.filter(|&(&component, _)| counts(component)).map(|(_, rate)| rate).sum())
    }

    /// All that a row's next kVA would pay.
    pub(crate) fn headline(&self, charge: &Charge) -> Option<f64> {
        self.sum(charge, Component::is_headline)
    }

    /// The quantities that its rows are billed on. Capacity is the first.
    pub(crate) fn bases(&self) -> Vec<Basis> {
        let others = self.components.iter().filter_map(|component| component.basis(Side::Demand));
        std::iter::once(Basis::Capacity).chain(others.filter(|&basis| basis != Basis::Capacity)).collect()
    }

    /// What a row pays for each unit of its [`Charge::quantity`].
    pub(crate) fn rate_on(&self, charge: &Charge, basis: Basis) -> Option<f64> {
        self.sum(charge, |component| component.basis(charge.side) == Some(basis))
    }

    /// What all the rows pay on one quantity.
    pub(crate) fn revenue(&self, basis: Basis) -> f64 {
        self.rows.iter().filter_map(|charge| Some(self.rate_on(charge, basis)? * charge.quantity(basis))).sum()
    }
}
