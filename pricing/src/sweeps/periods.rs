//! A power flow for every period: each branch's peak, and how long it spends at each flow.

use std::collections::BTreeMap;

use headroom_grid::{Progress, State, TIE_MVA};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Work, audit};
use crate::operating::{Inputs, OperatingPoint, Peak, Timeline, voltage_notice};
use crate::results::{Error, Notice, Result, Table};
use crate::stages::{FEW_SHARDS, Stage};

pub(crate) const PERIODS: &str = "periods";
/// Periods × buses in a shard.
const SHARD_WORK: usize = 1 << 18;
/// Each period starts from the one before, in runs of this many whatever the number of threads.
const RUN_PERIODS: usize = 48;
/// A bin of flows is those that share an exponent and 7 bits of mantissa, so its middle is within 0.4%.
const BIN_SHIFT: u32 = 45;
const SMALLEST_MVA: f64 = 1e-6;
const TIME_SHARES: [f64; 15] = [0.0, 0.001, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0];

pub(crate) fn stage(inputs: Inputs<'_>, timeline: &Timeline<'_>, sweeps: usize) -> Stage {
    let cases = timeline.periods.len() * sweeps;
    let shards = (cases * inputs.buses().len()).div_ceil(SHARD_WORK).min(timeline.periods.len().div_ceil(RUN_PERIODS));
    // Each leaves a histogram for every branch, which is large on any network.
    Stage { shards: shards.clamp(1, FEW_SHARDS), cases, ..Stage::single(PERIODS) }
}

/// The periods of a timeline, with the controls held where they settled at a base point.
#[derive(Clone, Copy)]
pub(crate) struct Periods<'a> {
    /// What results call them.
    pub(crate) name: &'a str,
    pub(crate) base: &'a OperatingPoint,
    pub(crate) timeline: &'a Timeline<'a>,
}

/// What some periods showed.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Peaks {
    /// By branch: its largest flow in MVA.
    pub(crate) highest: Vec<Peak>,
    lowest_mva: Vec<f64>,
    /// By branch, how many periods fell in each bin. Empty unless they were asked for.
    bins: Vec<BTreeMap<u32, u32>>,
    /// By bus, the voltage that was furthest from 1 pu.
    furthest_pu: Vec<f64>,
    solved: usize,
    unsolved: Vec<usize>,
}

impl Peaks {
    /// Solves this shard's share of the periods.
    pub(crate) fn survey(
        work: &Work<'_>,
        Periods { base, timeline, .. }: Periods<'_>,
        wants_bins: bool,
    ) -> Result<Self> {
        let run = |periods: &[usize]| {
            let (mut peaks, mut last) = (Self::default(), None);
            for &period in periods {
                match last.as_ref().unwrap_or(base).redispatched(timeline.dispatch(period)) {
                    Ok(point) => {
                        peaks.record(last.insert(point).state(), work.inputs.buses().len(), period, wants_bins)
                    }
                    Err(_) => peaks.unsolved.push(period),
                }
                work.advance(1)?;
            }
            Ok(peaks)
        };
        let mut all = Self::default();
        for periods in timeline.periods[work.share(timeline.periods.len())].chunks(16 * RUN_PERIODS) {
            periods
                .par_chunks(RUN_PERIODS)
                .map(run)
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .for_each(|later| all.add(later));
        }
        Ok(all)
    }

    fn grow(&mut self, branches: usize, bins: usize) {
        self.highest.resize(branches.max(self.highest.len()), Peak { value: f64::MIN, period: 0 });
        self.lowest_mva.resize(self.highest.len(), f64::MAX);
        self.bins.resize(bins.max(self.bins.len()), BTreeMap::new());
    }

    fn extremes(&mut self, branch: usize, highest: Peak, lowest_mva: f64) {
        if highest.value > self.highest[branch].value + TIE_MVA {
            self.highest[branch] = highest;
        }
        self.lowest_mva[branch] = self.lowest_mva[branch].min(lowest_mva);
    }

    fn voltages(&mut self, voltages_pu: impl ExactSizeIterator<Item = f64>) {
        self.furthest_pu.resize(voltages_pu.len().max(self.furthest_pu.len()), 1.0);
        for (furthest_pu, vm_pu) in self.furthest_pu.iter_mut().zip(voltages_pu) {
            if (vm_pu - 1.0).abs() > (*furthest_pu - 1.0).abs() {
                *furthest_pu = vm_pu;
            }
        }
    }

    fn record(&mut self, state: &State, buses: usize, period: usize, wants_bins: bool) {
        let flows_mva = state.flow_mva();
        self.voltages((0..buses).map(|bus| state.voltage_pu_deg(bus).map_or(1.0, |(vm_pu, _)| vm_pu)));
        self.grow(flows_mva.len(), if wants_bins { flows_mva.len() } else { 0 });
        flows_mva
            .iter()
            .enumerate()
            .for_each(|(branch, &flow_mva)| self.extremes(branch, Peak { value: flow_mva, period }, flow_mva));
        for (bins, flow_mva) in self.bins.iter_mut().zip(flows_mva) {
            *bins.entry((flow_mva.max(SMALLEST_MVA).to_bits() >> BIN_SHIFT) as u32).or_default() += 1;
        }
        self.solved += 1;
    }

    fn add(&mut self, later: Self) {
        self.grow(later.highest.len(), later.bins.len());
        (0..later.highest.len())
            .for_each(|branch| self.extremes(branch, later.highest[branch], later.lowest_mva[branch]));
        for (bins, later) in self.bins.iter_mut().zip(later.bins) {
            later.into_iter().for_each(|(bin, count)| *bins.entry(bin).or_default() += count);
        }
        self.voltages(later.furthest_pu.into_iter());
        self.solved += later.solved;
        self.unsolved.extend(later.unsolved);
    }

    /// Puts surveys together, in order, says which periods had no solution, and audits them.
    pub(crate) fn gather(
        work: &mut Work<'_>,
        periods @ Periods { name, timeline, .. }: Periods<'_>,
        surveys: impl IntoIterator<Item = Result<Self>>,
    ) -> Result<Self> {
        let mut all = Self::default();
        surveys.into_iter().try_for_each(|later| later.map(|later| all.add(later)))?;
        let unsolved = all.unsolved.iter().map(|&period| timeline.time_of(period));
        work.notify(Notice::listing("unsolved_periods", "periods with no solution, left out of the peaks", unsolved));
        if all.solved == 0 {
            return Err(Error::Unfit("no period of the profiles has a solution: check their units".into()));
        }
        let when = format!("some period of the {name}");
        let far = voltage_notice(work.inputs, &when, all.furthest_pu.iter().copied().enumerate());
        work.notify(far);
        let findings = audit::check_periods(work, periods, &all.highest, &all.unsolved)?;
        work.evidence().add_findings(findings, "");
        Ok(all)
    }

    pub(crate) fn count_notice(&self, timeline: &Timeline<'_>) -> Notice {
        Notice::note("periods", format!("{} of {} periods were solved", self.solved, timeline.length()))
    }

    /// Each branch's load duration curve: the flow that it reaches for at least each share of the time.
    pub(crate) fn durations(&self, inputs: Inputs<'_>) -> Table {
        let flow_mva = |branch: usize, time_share: f64| {
            let (wanted, mut seen) = ((time_share * self.solved as f64).ceil() as u32, 0);
            let bin = self.bins[branch].iter().rev().find(|(_, count)| {
                seen += **count;
                seen >= wanted
            });
            let middle = bin.map_or(0.0, |(&bin, _)| f64::from_bits((2 * u64::from(bin) + 1) << (BIN_SHIFT - 1)));
            match time_share {
                0.0 => self.highest[branch].value,
                1.0 => self.lowest_mva[branch],
                _ => middle.min(self.highest[branch].value).max(self.lowest_mva[branch]),
            }
        };
        let points = TIME_SHARES.len();
        Table::new("durations", self.bins.len() * points)
            .text("branch", |row| &inputs.branches()[row / points].id)
            .number("time_share", "", |row| TIME_SHARES[row % points])
            .number("flow_mva", "MVA", |row| flow_mva(row / points, TIME_SHARES[row % points]))
    }
}
