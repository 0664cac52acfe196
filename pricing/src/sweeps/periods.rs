//! A power flow for every period: each branch's peak, and how long it spends at each flow.

use std::ops::Range;

use headroom_grid::{LANES, Lanes, Progress, Sweep, TIE_MVA};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::histogram::Histogram;
use super::{Work, audit};
use crate::operating::{Inputs, OperatingPoint, Peak, Timeline, voltage_notice};
use crate::results::{Error, Notice, Result, Table};
use crate::stages::{FEW_SHARDS, Stage};

pub(crate) const PERIODS: &str = "periods";
/// A shard's periods are solved in runs of at least this many, and in at most this many runs, whatever the threads.
const RUN_PERIODS: usize = 48;
const MAX_RUNS: usize = 16;
/// About how many periods the mean is taken of.
const MEAN_PERIODS: usize = 100;
const TIME_SHARES: [f64; 15] = [0.0, 0.001, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0];

pub(crate) fn stage(inputs: Inputs<'_>, timeline: &Timeline<'_>, sweeps: usize) -> Stage {
    let stage = Stage::redispatching(PERIODS, inputs, timeline.periods.len(), sweeps);
    // Each leaves a histogram for every branch, which is large on any network.
    Stage { shards: stage.shards.min(timeline.periods.len().div_ceil(RUN_PERIODS)).clamp(1, FEW_SHARDS), ..stage }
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
    /// By branch. Empty unless they were asked for.
    bins: Vec<Histogram>,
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
        let share = &timeline.periods[work.share(timeline.periods.len())];
        // The nearer the factors are to a period, the sooner it settles. An odd stride keeps off one time of day.
        let sample: Vec<_> = share.iter().copied().step_by((share.len() / MEAN_PERIODS) | 1).collect();
        let mean = base.redispatched(timeline.mean(&sample));
        let (solver, circuit) = (mean.as_ref().unwrap_or(base).solver(), base.state().circuit());
        let (branches, buses) = (work.inputs.branches().len(), work.inputs.buses().len());
        let run = |sweep: &mut Sweep<'_>, periods: &[usize]| {
            let (mut peaks, mut last) = (Self::default(), None);
            peaks.grow([branches, if wants_bins { branches } else { 0 }, buses]);
            for periods in periods.chunks(LANES) {
                let powers: Vec<_> = periods.iter().map(|&period| base.powers_of(timeline.dispatch(period))).collect();
                let batch = sweep.try_redispatches(&[&[][..]; LANES][..periods.len()], &powers);
                // The lanes that were solved come in runs, with a full solve for each of the others between them.
                let lanes: Vec<_> = (0..periods.len()).collect();
                for lanes in lanes.chunk_by(|&a, &b| batch.outcome(a).solved && batch.outcome(b).solved) {
                    let (periods, lanes) = (&periods[lanes[0]..][..lanes.len()], lanes[0]..lanes[0] + lanes.len());
                    if batch.outcome(lanes.start).solved {
                        let flow_mva = |branch: usize| {
                            (batch.change_mva(branch) + solver.state().flow_mva()[branch]).max(Lanes::ZERO)
                        };
                        let vm_pu = |bus: usize| circuit.is_live(bus).then(|| batch.voltages_pu()[bus]);
                        peaks.record((periods, lanes), flow_mva, vm_pu);
                    } else if let Ok(point) = last.as_ref().unwrap_or(base).redispatched(timeline.dispatch(periods[0]))
                    {
                        let point: &OperatingPoint = last.insert(point);
                        let vm_pu = |bus: usize| Some(point.state().voltage_pu_deg(bus)?.0.into());
                        peaks.record((periods, lanes), |branch| point.flow_mva(branch).into(), vm_pu);
                    } else {
                        peaks.unsolved.push(periods[0]);
                    }
                    work.advance(periods.len())?;
                }
            }
            Ok(peaks)
        };
        let runs = share.par_chunks(share.len().div_ceil(MAX_RUNS * RUN_PERIODS).max(1) * RUN_PERIODS);
        let mut all = Self::default();
        runs.map_init(|| solver.sweep(), run).collect::<Result<Vec<_>>>()?.into_iter().for_each(|later| all.add(later));
        Ok(all)
    }

    fn grow(&mut self, [branches, bins, buses]: [usize; 3]) {
        self.highest.resize(branches.max(self.highest.len()), Peak { value: f64::MIN, period: 0 });
        self.lowest_mva.resize(self.highest.len(), f64::MAX);
        self.bins.resize(bins.max(self.bins.len()), Histogram::default());
        self.furthest_pu.resize(buses.max(self.furthest_pu.len()), 1.0);
    }

    #[inline(always)]
    fn extremes(&mut self, branch: usize, highest: Peak, lowest_mva: f64) {
        if highest.value > self.highest[branch].value + TIE_MVA {
            self.highest[branch] = highest;
        }
        if lowest_mva < self.lowest_mva[branch] {
            self.lowest_mva[branch] = lowest_mva;
        }
    }

    #[inline(always)]
    fn voltage(&mut self, bus: usize, vm_pu: f64) {
        if (vm_pu - 1.0).abs() > (self.furthest_pu[bus] - 1.0).abs() {
            self.furthest_pu[bus] = vm_pu;
        }
    }

    /// Some periods, whose figures are in these lanes. A dead bus has no voltage.
    fn record(
        &mut self,
        (periods, lanes): (&[usize], Range<usize>),
        flow_mva: impl Fn(usize) -> Lanes,
        vm_pu: impl Fn(usize) -> Option<Lanes>,
    ) {
        for bus in 0..self.furthest_pu.len() {
            vm_pu(bus).iter().flat_map(|vm_pu| &vm_pu.0[lanes.clone()]).for_each(|&vm_pu| self.voltage(bus, vm_pu));
        }
        for branch in 0..self.highest.len() {
            let flows_mva = &flow_mva(branch).0[lanes.clone()];
            flows_mva
                .iter()
                .zip(periods)
                .for_each(|(&value, &period)| self.extremes(branch, Peak { value, period }, value));
            if let Some(bins) = self.bins.get_mut(branch) {
                flows_mva.iter().for_each(|&flow_mva| bins.count(flow_mva));
            }
        }
        self.solved += periods.len();
    }

    fn add(&mut self, later: Self) {
        self.grow([later.highest.len(), later.bins.len(), later.furthest_pu.len()]);
        (0..later.highest.len())
            .for_each(|branch| self.extremes(branch, later.highest[branch], later.lowest_mva[branch]));
        self.bins.iter_mut().zip(&later.bins).for_each(|(bins, later)| bins.add(later));
        later.furthest_pu.into_iter().enumerate().for_each(|(bus, vm_pu)| self.voltage(bus, vm_pu));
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
            let middle = self.bins[branch].reached_mva((time_share * self.solved as f64).ceil() as u32).unwrap_or(0.0);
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
