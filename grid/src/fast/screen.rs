//! The flows that could be a branch's worst, without working out the rest. [`super::iteration`] has the notation.
//!
//! Each branch has a *bar*, the rise that an outage must pass to matter. Where a piece is awake, squared flows are held
//! against that, and only those that pass are written.
//!
//! A sleeping limb only notes its `η`, and its flows are put off until many batches are done. No branch rises by more
//! than `α η + γ |η| + β η²` (see [`super::equivalent`]), which is convex and 0 at 0. So if that is under the bar at some
//! `η`, it is under it all the way in to 0. The batches are taken from the largest `η` inwards, and from the least, and
//! each branch is worked out in full until its bound is under its bar. Nothing that is passed over could have counted.

use super::equivalent::{Equivalent, Slope};
use super::readers::{Reader, Setting, ends};
use crate::algebra::lanes::{LANES, Lanes, Pair};
use crate::cases::batch::Batch;
use crate::cases::case::Case;
use crate::{BASE_MVA, TIE_MVA};

/// About 4 MB.
const MOST_PUT_OFF: usize = 1 << 15;
/// Takes the bar below any rounding of the squares.
const MARGIN: f64 = 1.0 - 1e-14;

/// The sleeping limbs whose flows are still to be looked at.
#[derive(Default)]
pub(crate) struct PutOff {
    etas: Vec<Lanes>,
    /// For each of `etas`, its limb's piece and its batch.
    owners: Vec<(usize, usize)>,
    /// How many of those are of batches that are done.
    kept: usize,
    /// By batch, what the caller calls the outage in each lane.
    outages: Vec<[usize; LANES]>,
}

/// Reads one batch of outages.
pub(crate) struct Screen<'a> {
    pub(crate) setting: Setting<'a>,
    pub(crate) cases: &'a [Case],
    /// By branch.
    pub(crate) bars_mva: &'a [f64],
    pub(crate) batch: &'a mut Batch,
    pub(crate) put_off: &'a mut PutOff,
}

impl Reader for Screen<'_> {
    fn restart(&mut self) {
        self.batch.clear();
        self.put_off.etas.truncate(self.put_off.kept);
        self.put_off.owners.truncate(self.put_off.kept);
    }

    fn awake(&mut self, piece: usize, u: &[Pair]) {
        let (links, bars_mva, batch) = (self.setting.links(piece), self.bars_mva, &mut *self.batch);
        self.setting.simd.run(
            #[inline(always)]
            || {
                for link in links {
                    let bar_pu = bars_mva[link.branch as usize].mul_add(1.0 / BASE_MVA, link.flow_pu);
                    let squared = link.flow_squared(&ends(link, u));
                    if squared.any_above(bar_pu * bar_pu * MARGIN) {
                        *batch.entry(link.branch as usize).0 = (squared.sqrt() - link.flow_pu) * BASE_MVA;
                    }
                }
            },
        );
    }

    fn asleep(&mut self, piece: usize, limb: &Equivalent, _: Pair, mut eta: Lanes) {
        if limb.steepest.error_pu(eta.abs().largest()) * BASE_MVA <= TIE_MVA {
            return;
        }
        let circuit = self.setting.circuit;
        for (eta, case) in eta.0.iter_mut().zip(self.cases) {
            // A limb that is cut off carries nothing, whatever its stem goes on doing.
            if circuit.node_buses.get(limb.stem).is_some_and(|&stem| case.cuts_off(circuit, stem)) {
                *eta = 0.0;
            }
        }
        self.put_off.etas.push(eta);
        self.put_off.owners.push((piece, self.put_off.outages.len()));
    }

    fn closed(&mut self, lane: usize, branch: usize, flow_pu: f64) {
        self.batch.entry(branch).0.0[lane] = flow_pu * BASE_MVA;
    }
}

/// Is told of rises that may pass a branch's bar.
pub(crate) trait Tally {
    fn bar_mva(&self, branch: usize) -> f64;

    /// Each lane is the outage in the same place.
    fn offer_lanes(&mut self, branch: usize, outages: &[usize], rise_mva: Lanes);
}

impl PutOff {
    /// Keeps what was noted of the last batch.
    pub(crate) fn close_batch(&mut self, outages: &[usize]) {
        self.outages.push(std::array::from_fn(|lane| outages.get(lane).copied().unwrap_or_default()));
        self.kept = self.etas.len();
    }

    pub(crate) fn is_full(&self) -> bool {
        self.kept >= MOST_PUT_OFF
    }

    /// Offers every rise that was put off and could pass its bar.
    pub(crate) fn settle(&mut self, setting: Setting<'_>, tally: &mut impl Tally) {
        let mut order: Vec<_> = (0..self.kept).collect();
        order.sort_by_key(|&note| self.owners[note].0);
        for notes in order.chunk_by(|&a, &b| self.owners[a].0 == self.owners[b].0) {
            let Some(limb) = &setting.base.shares[self.owners[notes[0]].0].equivalent else { continue };
            for sign in [1.0, -1.0] {
                let mut sizes: Vec<_> = notes.iter().map(|&note| ((self.etas[note] * sign).largest(), note)).collect();
                sizes.retain(|&(size, _)| size > 0.0);
                sizes.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                setting.simd.run(
                    #[inline(always)]
                    || self.go_inwards(setting, limb, (sign, &sizes), tally),
                );
            }
        }
        *self = Self::default();
    }

    /// `sizes` are the notes with an `η` of this sign, from the largest `|η|` down.
    #[inline(always)]
    fn go_inwards(
        &self,
        setting: Setting<'_>,
        limb: &Equivalent,
        (sign, sizes): (f64, &[(f64, usize)]),
        tally: &mut impl Tally,
    ) {
        for (slope @ &Slope { branch, rise_pu, .. }, link) in
            limb.slopes.iter().zip(&setting.base.links[limb.links.clone()])
        {
            for &(size, note) in sizes {
                if (sign * size * rise_pu + slope.error_pu(size)) * BASE_MVA <= tally.bar_mva(branch as usize) {
                    break;
                }
                // With the stem unmoved, `|S|² = |S(v)|² / (1 - 2η)²`.
                let eta = self.etas[note];
                let flow_pu = link.flow_squared(&limb.ends(link, Pair::ZERO, eta)).sqrt() / eta.mul_add(-2.0, 1.0);
                tally.offer_lanes(
                    branch as usize,
                    &self.outages[self.owners[note].1],
                    (flow_pu - link.flow_pu) * BASE_MVA,
                );
            }
        }
    }
}
