//! What is taken from a batch's solution, piece by piece. [`super::iteration`] has the notation.

use super::ac::{AcFactors, FramedLink};
use super::equivalent::{Equivalent, Slope};
use crate::BASE_MVA;
use crate::algebra::lanes::{Lanes, Pair, Simd};
use crate::algebra::voltage::Voltage;
use crate::cases::batch::Batch;
use crate::circuit::Circuit;

/// Is shown an iterate that may be the solution. If it is not, the reader is restarted and shown a later one.
pub(crate) trait Reader {
    fn restart(&mut self);

    /// `u` is by slot.
    fn awake(&mut self, piece: usize, u: &[Pair]);

    /// `stem` is the `u` there.
    fn asleep(&mut self, piece: usize, limb: &Equivalent, stem: Pair, eta: Lanes);

    /// The flow in a branch that a lane's case closes, once the iterate has proved to be the solution.
    fn closed(&mut self, lane: usize, branch: usize, flow_pu: f64);
}

/// A base state, and how to compute on it.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) base: &'a AcFactors,
    pub(crate) circuit: &'a Circuit,
    /// `V`, by bus.
    pub(crate) voltages: &'a [Voltage],
    pub(crate) simd: Simd,
}

impl<'a> Setting<'a> {
    /// Those of a limb, by link.
    pub(crate) fn slopes(&self, piece: usize) -> &'a [Slope] {
        self.base.shares[piece].equivalent.as_ref().map_or(&[], |limb| &limb.slopes)
    }

    /// A limb's `Σ |α|`.
    pub(crate) fn total_rise_pu(&self, piece: usize) -> f64 {
        self.base.shares[piece].equivalent.as_ref().map_or(0.0, |limb| limb.total_rise_pu)
    }

    /// A piece's own.
    #[inline(always)]
    pub(super) fn links(&self, piece: usize) -> &[FramedLink] {
        &self.base.links[self.base.shares[piece].links.clone()]
    }
}

#[inline(always)]
pub(super) fn ends(link: &FramedLink, u: &[Pair]) -> [Pair; 2] {
    [u[link.slots[0] as usize], u[link.slots[1] as usize]]
}

/// A limb that moved in its sleep.
#[derive(Clone, Copy)]
pub(crate) struct Sleeper {
    pub(crate) piece: usize,
    /// The `u` there.
    stem: Pair,
    pub(crate) eta: Lanes,
    /// `Σ |α|`.
    pub(crate) total_rise_mva: f64,
    /// Whether every flow is within the tolerance of `α η`.
    pub(crate) is_straight: bool,
    /// Whether every flow is within the tolerance of where it was.
    pub(crate) is_still: bool,
}

/// Writes the changes of flow where the pieces are awake, and lists the rest for [`Self::write_sleepers`]. The branches
/// that an outage idles are the caller's to set.
pub(crate) struct Flows<'a> {
    pub(crate) setting: Setting<'a>,
    pub(crate) batch: &'a mut Batch,
    /// How far out a sleeping flow may be.
    pub(crate) tolerance_pu: f64,
}

#[inline(always)]
fn write(link: &FramedLink, u: &[Pair; 2], batch: &mut Batch) {
    let (change_mva, end_changes) = batch.entry(link.branch as usize);
    *change_mva = (link.flow_squared(u).sqrt() - link.flow_pu) * BASE_MVA;
    if let Some(changes) = end_changes {
        for (end, change) in changes.iter_mut().enumerate() {
            // conj(ΔS) = Δg + conj(u) g
            let moved = link.current_changes(end, u);
            let power = u[end].conj().times_plus(moved + link.current_pu[end].into(), moved);
            *change = [power.re * BASE_MVA, power.im * -BASE_MVA];
        }
    }
}

impl Reader for Flows<'_> {
    fn restart(&mut self) {
        self.batch.clear();
    }

    fn awake(&mut self, piece: usize, u: &[Pair]) {
        let (links, batch) = (self.setting.links(piece), &mut *self.batch);
        self.setting.simd.run(
            #[inline(always)]
            || {
                for link in links {
                    write(link, &ends(link, u), batch);
                }
            },
        );
    }

    fn asleep(&mut self, piece: usize, limb: &Equivalent, stem: Pair, eta: Lanes) {
        let size = eta.abs().largest();
        // The slopes say nothing of the power at each end.
        let is_within = |slope: &Slope| !self.batch.has_ends() && slope.error_pu(size) <= self.tolerance_pu;
        let (is_straight, is_still) = (is_within(&limb.most_curved), is_within(&limb.steepest));
        if size > 0.0 {
            let total_rise_mva = limb.total_rise_pu * BASE_MVA;
            self.batch.sleepers.push(Sleeper { piece, stem, eta, total_rise_mva, is_straight, is_still });
        }
    }

    fn closed(&mut self, lane: usize, branch: usize, flow_pu: f64) {
        self.batch.entry(branch).0.0[lane] = flow_pu * BASE_MVA;
    }
}

impl Flows<'_> {
    /// Writes the flows of some sleepers, and takes them off the list.
    pub(crate) fn write_sleepers(&mut self, is_chosen: impl Fn(&Sleeper) -> bool) {
        let mut sleepers = std::mem::take(&mut self.batch.sleepers);
        let written = sleepers.extract_if(.., |sleeper| is_chosen(sleeper));
        written.for_each(|sleeper| self.write_sleeper(&sleeper));
        self.batch.sleepers = sleepers;
    }

    fn write_sleeper(&mut self, &Sleeper { piece, stem, eta, .. }: &Sleeper) {
        let Some(limb) = &self.setting.base.shares[piece].equivalent else { return };
        let (size, tolerance_pu, batch) = (eta.abs().largest(), self.tolerance_pu, &mut *self.batch);
        let has_ends = batch.has_ends();
        let links = &self.setting.base.links[limb.links.clone()];
        self.setting.simd.run(
            #[inline(always)]
            || {
                let eta_mva = eta * BASE_MVA;
                for (slope, link) in limb.slopes.iter().zip(links) {
                    if !has_ends && slope.error_pu(size) <= tolerance_pu {
                        *batch.entry(slope.branch as usize).0 = eta_mva * slope.rise_pu;
                    } else {
                        write(link, &limb.ends(link, stem, eta), batch);
                    }
                }
            },
        );
    }
}

/// Keeps `u`, by node.
pub(crate) struct Voltages<'a> {
    pub(crate) setting: Setting<'a>,
    pub(crate) u: &'a mut [Pair],
}

impl Reader for Voltages<'_> {
    fn restart(&mut self) {}

    fn closed(&mut self, _: usize, _: usize, _: f64) {}

    fn awake(&mut self, piece: usize, u: &[Pair]) {
        let nodes = self.setting.circuit.pieces[piece].nodes.clone();
        self.u[nodes.clone()].copy_from_slice(&u[self.setting.base.shares[piece].slot..][..nodes.len()]);
    }

    fn asleep(&mut self, _: usize, limb: &Equivalent, stem: Pair, eta: Lanes) {
        let own = self.u[limb.nodes.clone()].iter_mut().zip(limb.nodes.start as u32..);
        self.setting.simd.run(
            #[inline(always)]
            || {
                for (u, node) in own {
                    *u = limb.voltage(node, stem, eta);
                }
            },
        );
    }
}

impl<A: Reader, B: Reader> Reader for (A, B) {
    fn restart(&mut self) {
        self.0.restart();
        self.1.restart();
    }

    fn awake(&mut self, piece: usize, u: &[Pair]) {
        self.0.awake(piece, u);
        self.1.awake(piece, u);
    }

    fn asleep(&mut self, piece: usize, limb: &Equivalent, stem: Pair, eta: Lanes) {
        self.0.asleep(piece, limb, stem, eta);
        self.1.asleep(piece, limb, stem, eta);
    }

    fn closed(&mut self, lane: usize, branch: usize, flow_pu: f64) {
        self.0.closed(lane, branch, flow_pu);
        self.1.closed(lane, branch, flow_pu);
    }
}
