//! One iteration: a visit to each piece that is awake, from the top down and back up. [`super::iteration`] has the
//! notation.
//!
//! On the way down a piece has its backward sweep, which gives its `u`. On the way up it has its `N(u)` and the next
//! forward sweep. So its factors come from memory once, and `u` is never stored beyond the [stack](super::ac).

use super::ac::AcFactors;
use super::equivalent::Equivalent;
use super::factors::Entry;
use super::feeds::Feeds;
use super::readers::Reader;
use super::scratch::Lease;
use crate::Complex;
use crate::algebra::lanes::{Lanes, Pair};
use crate::circuit::Circuit;

/// What a visit found of an iterate.
#[derive(Clone, Copy, Default)]
pub(super) struct Findings {
    power_sum_pu: Lanes,
    voltage_max_pu: Lanes,
    /// These two are found only by a reading.
    pub(super) rounding_pu: Lanes,
    pub(super) largest_rise_squared: Lanes,
}

impl Findings {
    pub(super) fn mismatch_pu(&self) -> Lanes {
        self.power_sum_pu + self.voltage_max_pu
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Asleep,
    /// Awake, but its `swept` and `terms` are not written yet, and count as 0.
    Fresh,
    Kept,
}

/// What a batch keeps from one visit to the next.
pub(super) struct Visitor<'a> {
    base: &'a AcFactors,
    circuit: &'a Circuit,
    tolerance_pu: f64,
    /// By piece.
    phases: Vec<Phase>,
    /// `D⁻¹ L⁻¹ N`, by node.
    pub(super) swept: &'a mut [Pair],
    /// `N`, at the buses of fixed power and then at those of held voltage.
    terms: &'a mut [Pair],
    /// `Δs` at the same buses. Empty unless the cases change the power at many.
    pub(super) changes: &'a mut [Pair],
    /// By piece, what a sleeping limb added to its stem's `N`.
    limb_terms: &'a mut [Pair],
    /// By slot: `u`, the next right-hand side, and the `M u` of a held bus's links.
    u: &'a mut [Pair],
    right: &'a mut [Pair],
    drawn: &'a mut [Pair],
    /// The pieces that have been entered and not left.
    entered: Vec<usize>,
}

/// Zeroing each piece as it woke would be one more pass over all of a meshed network's memory in every batch.
#[inline(always)]
fn kept(value: &Pair, is_fresh: bool) -> Pair {
    *if is_fresh { &Pair::ZERO } else { value }
}

impl<'a> Visitor<'a> {
    /// How much memory it leases at most.
    pub(super) fn room(base: &AcFactors) -> usize {
        base.slots.len() + 2 * (base.pq.len() + base.pv.len()) + base.shares.len() + 3 * base.slot_count
    }

    pub(super) fn new(
        (base, circuit): (&'a AcFactors, &'a Circuit),
        memory: &mut Lease<'a>,
        tolerance_pu: f64,
        has_changes: bool,
    ) -> Self {
        let injections = base.pq.len() + base.pv.len();
        let mut visitor = Self {
            base,
            circuit,
            tolerance_pu,
            phases: vec![Phase::Asleep; base.shares.len()],
            swept: memory.stale(base.slots.len()),
            terms: memory.stale(injections),
            limb_terms: memory.stale(base.shares.len()),
            u: memory.stale(base.slot_count),
            right: memory.stale(base.slot_count),
            drawn: memory.stale(base.slot_count),
            changes: memory.zeroed(if has_changes { injections } else { 0 }),
            entered: Vec::new(),
        };
        (visitor.u[0], visitor.swept[circuit.fixed_node()], visitor.limb_terms[0]) = Default::default();
        visitor.wake(0);
        visitor
    }

    /// Wakes a piece and those above it, with their `swept` at 0.
    pub(super) fn wake(&mut self, place: usize) {
        if std::mem::replace(&mut self.phases[place], Phase::Kept) == Phase::Asleep {
            self.wake(self.circuit.pieces[place].above);
            self.each_kept(place, |values| values.fill(Pair::ZERO));
        }
    }

    /// Changes all that is kept of an awake piece.
    fn each_kept(&mut self, place: usize, change: impl Fn(&mut [Pair])) {
        let (piece, shares) = (&self.circuit.pieces[place], &self.base.shares[place]);
        change(&mut self.swept[piece.nodes.clone()]);
        change(&mut self.terms[shares.pq.clone()]);
        change(&mut self.terms[self.base.pq.len()..][shares.pv.clone()]);
        self.circuit.pieces_on(place).for_each(|below| change(&mut self.limb_terms[below..=below]));
    }

    /// Leaves a lane at 0 from now on.
    pub(super) fn empty(&mut self, lane: usize) {
        let empty = |values: &mut [Pair]| values.iter_mut().for_each(|value| value.set_lane(lane, Complex::ZERO));
        for place in 0..self.phases.len() {
            if self.phases[place] == Phase::Kept {
                self.each_kept(place, empty);
            }
        }
        empty(self.changes);
    }

    /// Finds `u` and its mismatch. With `ADVANCES` it then sweeps `N(u)` forward for the next visit. Without, it gives
    /// `u` to the reader and changes nothing, so that the same iterate can be visited again.
    #[inline(always)]
    pub(super) fn visit<const ADVANCES: bool>(
        &mut self,
        lanes: &mut [Feeds],
        mut reader: Option<&mut dyn Reader>,
    ) -> Findings {
        let (pieces, mut found, mut place) = (&self.circuit.pieces, Findings::default(), 0);
        loop {
            if let Some(&last) = self.entered.last().filter(|&&last| pieces[last].end <= place) {
                self.entered.pop();
                self.leave::<ADVANCES>(last, lanes, &mut found);
                if self.entered.is_empty() {
                    return found;
                }
                continue;
            }
            if let Some(limb) = &self.base.shares[place].equivalent
                && let Some(eta) = self.stand_in::<ADVANCES>(place, limb, &mut found)
            {
                if let Some(reader) = &mut reader {
                    found.rounding_pu = found.rounding_pu.max(limb.rounding_pu(self.u[limb.slot], eta));
                    reader.asleep(place, limb, self.u[limb.slot], eta);
                }
                place = pieces[place].end;
                continue;
            }
            self.enter::<ADVANCES>(place, &mut found);
            if let Some(reader) = &mut reader {
                reader.awake(place, self.u);
            }
            self.entered.push(place);
            place += 1;
        }
    }

    /// Puts a limb's equivalent in its place and returns its `η`, unless the limb is awake or must wake.
    #[inline(always)]
    fn stand_in<const ADVANCES: bool>(
        &mut self,
        place: usize,
        limb: &Equivalent,
        found: &mut Findings,
    ) -> Option<Lanes> {
        let (mut term, mut sleeping) = (Pair::ZERO, None);
        if self.phases[place] == Phase::Asleep {
            let (u, eta) = (self.u[limb.slot], limb.eta(self.u[limb.slot]));
            if let Some(mismatch_pu) = limb.mismatch_pu(eta, self.tolerance_pu) {
                found.power_sum_pu += mismatch_pu;
                (term, sleeping) = (limb.term(u, eta), Some(eta));
            }
        }
        found.power_sum_pu += (term - self.limb_terms[place]).size();
        if ADVANCES {
            self.limb_terms[place] = term;
            self.right[limb.slot] += term;
        }
        sleeping
    }

    /// The backward sweep.
    #[inline(always)]
    fn enter<const ADVANCES: bool>(&mut self, place: usize, found: &mut Findings) {
        if self.phases[place] == Phase::Asleep {
            self.phases[place] = Phase::Fresh;
            self.circuit.pieces_on(place).for_each(|below| self.limb_terms[below] = Pair::ZERO);
        }
        let is_fresh = self.phases[place] == Phase::Fresh;
        let (base, nodes, u) = (self.base, self.circuit.pieces[place].nodes.clone(), &mut *self.u);
        let (shares, factors) = (&base.shares[place], &base.factors);
        let slots = shares.slot..shares.slot + nodes.len();
        let rows = factors.reach.starts[nodes.start..=nodes.end].windows(2).zip(&self.swept[nodes.clone()]);
        for ((row, swept), slot) in rows.zip(slots.clone()).rev() {
            let mut value = kept(swept, is_fresh);
            // The parent comes last, since it was the last to be written.
            for (&column, block) in base.reach_slots[row[0]..row[1]].iter().zip(&factors.upper[row[0]..row[1]]).rev() {
                value = value.less(block, u[column as usize]);
            }
            u[slot] = value;
        }
        for bus in &base.pv[shares.pv.clone()] {
            self.drawn[bus.slot as usize] = u[bus.slot as usize].times(bus.power_pu);
        }
        if ADVANCES {
            self.right[slots].fill(Pair::ZERO);
        } else {
            let mut largest = found.largest_rise_squared;
            u[slots].iter().for_each(|u| largest = largest.max(u.plus_one().norm_sqr()));
            found.largest_rise_squared = largest;
            found.rounding_pu = found.rounding_pu.max(base.stiffness.rounding_pu(nodes, &u[shares.slot..]));
        }
    }

    /// `N(u)`, and the forward sweep.
    #[inline(always)]
    fn leave<const ADVANCES: bool>(&mut self, place: usize, lanes: &mut [Feeds], found: &mut Findings) {
        self.update_fixed::<ADVANCES>(place, found);
        self.update_held::<ADVANCES>(place, found);
        for (lane, feeds) in lanes.iter_mut().enumerate() {
            for source in feeds.sources.iter_mut().filter(|source| source.pieces.contains(&place)) {
                let slots = source.nodes.map(|node| self.base.slots[node] as usize);
                let u = source.foreseen.unwrap_or_else(|| slots.map(|slot| self.u[slot].lane(lane)));
                for end in [0, 1] {
                    if source.pieces[end] == place && source.is_live(end) {
                        found.power_sum_pu.0[lane] += source.update(end, u, ADVANCES);
                        if ADVANCES {
                            self.right[slots[end]].add_to_lane(lane, source.term(end));
                        }
                    }
                }
            }
        }
        if !ADVANCES {
            return;
        }
        self.phases[place] = Phase::Kept;
        let (base, nodes, right) = (self.base, self.circuit.pieces[place].nodes.clone(), &mut *self.right);
        let factors = &base.factors;
        let columns =
            factors.reach.starts[nodes.start..=nodes.end].windows(2).zip(&factors.inverse_pivots[nodes.clone()]);
        for (((column, inverse), swept), slot) in columns.zip(&mut self.swept[nodes]).zip(base.shares[place].slot..) {
            let (value, column) = (right[slot], column[0]..column[1]);
            for (&row, block) in base.reach_slots[column.clone()].iter().zip(&factors.lower[column]) {
                right[row as usize] = right[row as usize].less(block, value);
            }
            *swept = value.through(inverse);
        }
    }

    #[inline(always)]
    fn update_fixed<const ADVANCES: bool>(&mut self, place: usize, found: &mut Findings) {
        let (own, mut power_sum_pu) = (self.base.shares[place].pq.clone(), found.power_sum_pu);
        let (changes, is_fresh) =
            (self.changes.get(own.clone()).unwrap_or_default(), self.phases[place] == Phase::Fresh);
        for (at, (bus, old)) in self.base.pq[own.clone()].iter().zip(&mut self.terms[own]).enumerate() {
            let u = self.u[bus.slot as usize];
            let mut power = u.conj().times(u.conj()).times(bus.power_pu);
            if let Some(&change) = changes.get(at) {
                power += change;
            }
            // 1 / (1 + conj(u)) = (1 + u) / |1 + u|²
            let new = power.times(u.plus_one()).scaled(Lanes::splat(1.0) / u.plus_one().norm_sqr());
            power_sum_pu += (new - kept(old, is_fresh)).size();
            if ADVANCES {
                *old = new;
                self.right[bus.slot as usize] += new;
            }
        }
        found.power_sum_pu = power_sum_pu;
    }

    #[inline(always)]
    fn update_held<const ADVANCES: bool>(&mut self, place: usize, found: &mut Findings) {
        let (base, shares, is_fresh) = (self.base, &self.base.shares[place], self.phases[place] == Phase::Fresh);
        // Across a link into a sleeping limb there is no difference to add, since `v` is 0 under a held stem.
        for end in &base.held_ends[shares.held_ends.clone()] {
            let [own, other] = end.slots.map(|slot| slot as usize);
            self.drawn[own] = (self.u[other] - self.u[own]).times_plus(end.across_pu, self.drawn[own]);
        }
        let Findings { mut power_sum_pu, mut voltage_max_pu, .. } = *found;
        for at in shares.pv.clone() {
            let (slot, term) = (base.pv[at].slot as usize, base.pq.len() + at);
            let (u, old) = (self.u[slot], kept(&self.terms[term], is_fresh));
            let mut new = Pair { re: -u.dot(self.drawn[slot]), im: u.norm_sqr() * (-0.5 * base.pv_scales_pu[at]) };
            if let Some(change) = self.changes.get(term) {
                new.re += change.re;
            }
            power_sum_pu += (new.re - old.re).abs();
            voltage_max_pu = voltage_max_pu.max((new.im - old.im).abs());
            if ADVANCES {
                self.terms[term] = new;
                self.right[slot] += new;
            }
        }
        (found.power_sum_pu, found.voltage_max_pu) = (power_sum_pu, voltage_max_pu);
    }
}
