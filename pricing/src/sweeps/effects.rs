//! The size of a step, and what a batch of steps does to a branch.

use headroom_grid::{Batch, LANES, Lanes, StraightLimb};

use super::ByRow;
use crate::operating::{Inputs, OperatingPoint, Power, Row, Scenarios};
use crate::results::{Side, Sides};

/// The size of a step on each side.
#[derive(Clone, Copy)]
pub(crate) struct Increment {
    p_mw: f64,
    power_factors: Sides<f64>,
}

impl Increment {
    /// That of the parameters.
    pub(crate) fn new(inputs: Inputs<'_>) -> Self {
        Self::sized(inputs, inputs.step_mw())
    }

    /// Another size, at the same power factors.
    pub(crate) fn sized(inputs: Inputs<'_>, p_mw: f64) -> Self {
        Self { p_mw, power_factors: Sides::each(|side| inputs.power_factor(side)) }
    }

    /// One that is measured by its real power.
    pub(crate) fn real(p_mw: f64) -> Self {
        Self { p_mw, power_factors: Sides::each(|_| 1.0) }
    }

    pub(crate) fn mva(self, side: Side) -> f64 {
        self.p_mw / self.power_factors[side]
    }

    pub(crate) fn power(self, side: Side) -> Power {
        let power_factor = self.power_factors[side];
        Power { p_mw: self.p_mw, q_mvar: self.mva(side) * (1.0 - power_factor * power_factor).sqrt() }
    }

    /// What more of a side injects: demand's is negative.
    pub(crate) fn injected(self, side: Side) -> Power {
        self.power(side) * -side.sign()
    }
}

/// Up to [`LANES`] rows, with their steps solved at each of `N` operating points. An empty lane has 0 throughout.
pub(crate) struct StepBatch<'a, const N: usize> {
    /// Each lane's row, with its place among all. `None` if the lane is empty or unsolved.
    pub(super) rows: [Option<(usize, Row)>; LANES],
    pub(super) batches: [&'a Batch; N],
    /// Those that are to be priced whole. Their branches are not in the batches.
    pub(super) limbs: &'a [StraightLimb<'a, N>],
    /// The size of the step.
    pub(crate) mva: ByRow,
    pub(crate) per_kva: ByRow,
    /// σ.
    pub(crate) sign: ByRow,
    /// σ over the step's kVA.
    pub(crate) signed_per_kva: ByRow,
    /// 1 on a generation row.
    pub(crate) is_generation: ByRow,
    /// That of the row's bus.
    pub(crate) kv: ByRow,
    sizes: [ByRow; N],
}

impl<'a, const N: usize> StepBatch<'a, N> {
    pub(super) fn new(
        inputs: Inputs<'_>,
        increment: Increment,
        rows: [Option<(usize, Row)>; LANES],
        (points, batches): ([&OperatingPoint; N], [&'a Batch; N]),
    ) -> Self {
        let each = |number: &dyn Fn(Row) -> f64| Lanes(rows.map(|row| row.map_or(0.0, |(_, row)| number(row))));
        Self {
            mva: each(&|row| increment.mva(row.side)),
            per_kva: each(&|row| 1e-3 / increment.mva(row.side)),
            sign: each(&|row| row.side.sign()),
            signed_per_kva: each(&|row| row.side.sign() / (1e3 * increment.mva(row.side))),
            is_generation: each(&|row| f64::from(row.side == Side::Generation)),
            kv: each(&|row| inputs.buses()[row.bus].kv),
            sizes: points.map(|point| each(&|row| point.size(row))),
            rows,
            batches,
            limbs: &[],
        }
    }

    pub(super) fn with_limbs(self, limbs: &'a [StraightLimb<'a, N>]) -> Self {
        Self { limbs, ..self }
    }

    /// A number for each row, from its place among all and itself.
    #[inline(always)]
    pub(crate) fn each(&self, number: impl Fn(usize, Row) -> f64) -> ByRow {
        Lanes(self.rows.map(|row| row.map_or(0.0, |(place, row)| number(place, row))))
    }

    /// The branches that moved at any of the points.
    #[inline(always)]
    pub(super) fn moved(&self) -> impl Iterator<Item = usize> {
        let (first, last) = (self.batches[0], self.batches[N - 1]);
        first.moved_with(last)
    }

    #[inline(always)]
    pub(super) fn on(&'a self, branch: usize, own_state_mva: ByRow) -> Effect<'a, N> {
        let mut changes_mva = [Lanes::ZERO; N];
        for (change_mva, batch) in changes_mva.iter_mut().zip(self.batches) {
            *change_mva = batch.change_mva(branch);
        }
        Effect { branch, step: self, changes_mva, own_state_mva }
    }
}

impl StepBatch<'_, 2> {
    /// What each row is charged on.
    #[inline(always)]
    pub(crate) fn sizes(&self) -> Scenarios<ByRow> {
        Scenarios { peak: self.sizes[0], offpeak: self.sizes[1] }
    }
}

/// What some rows' steps do to one branch.
pub(crate) struct Effect<'a, const N: usize> {
    pub(crate) branch: usize,
    pub(crate) step: &'a StepBatch<'a, N>,
    /// ΔF at each operating point.
    pub(super) changes_mva: [ByRow; N],
    /// The change of its flow in a state of its own. Where it has none, this is below any other number.
    pub(crate) own_state_mva: ByRow,
}

pub(super) const NO_OWN_STATE: ByRow = Lanes([f64::MIN; LANES]);

impl Effect<'_, 1> {
    /// ΔF.
    #[inline(always)]
    pub(crate) fn change_mva(&self) -> ByRow {
        self.changes_mva[0]
    }

    /// The change of MW and of MVAr into each end, from steps [`Steps::with_ends`].
    #[inline(always)]
    pub(crate) fn end_changes(&self) -> &[[ByRow; 2]; 2] {
        self.step.batches[0].end_changes(self.branch)
    }
}

impl Effect<'_, 2> {
    /// ΔF in each scenario.
    #[inline(always)]
    pub(crate) fn changes_mva(&self) -> Scenarios<ByRow> {
        Scenarios { peak: self.changes_mva[0], offpeak: self.changes_mva[1] }
    }
}
