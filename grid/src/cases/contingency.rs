//! N-1: each branch's worst flow over the intact network and every outage.
//!
//! Flows within [`TIE_MVA`] tie, and a tie goes to the intact network and then to the first outage. W is still the
//! largest of the outages that tie, since a nearly idle branch's W / F would otherwise follow the order of the rows.
//! So that the answer cannot depend on how the outages were shared out, a branch keeps every outage
//! that could still win: one within a tie of the largest flow so far, with no earlier outage at
//! least as large. That set is the same in whatever order it is built.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::algebra::lanes::{LANES, Lanes};
use crate::cases::batch::Batch;
use crate::cases::case::Case;
use crate::cases::solver::{Cancelled, Progress, Reading, Solver};
use crate::fast::{PutOff, Tally};
use crate::flow::state::State;

/// Flows this close tie, and the earlier state wins.
pub const TIE_MVA: f64 = 1e-6;
/// At or below this a branch is idle, and its security factor is 1.
const IDLE_MVA: f64 = 1e-6;
/// How many outages count as near each other, when batches are made up.
const NEIGHBOURHOOD: usize = 16 * LANES;
/// Where a case solves this many buses, being near saves little, and a closer guess at its iterations is worth making.
const WIDE_CASE_BUSES: usize = 500;

/// How an outage ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OutageStatus {
    /// Every bus stayed live.
    Solved,
    /// Some buses were cut off, and the rest solved.
    Islanded,
    /// There is no solution, so it counts for no branch's worst flow.
    Unsolved,
}

impl OutageStatus {
    /// The name that results use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Islanded => "islanded",
            Self::Unsolved => "unsolved",
        }
    }
}

/// What one outage did.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outage {
    /// Its place in the list of outages.
    pub index: usize,
    /// How it ended.
    pub status: OutageStatus,
    /// How many buses it cut off.
    pub dead_buses: usize,
    /// Their load.
    pub lost_load_mw: f64,
    /// Whether the fast solver handed it to Newton.
    pub fell_back: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Contender {
    outage: u32,
    rise_mva: f64,
}

/// What some of a state's outages showed. [`Security::from_surveys`] puts them together.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Survey {
    outages: Vec<Outage>,
    contenders: Vec<(u32, Contender)>,
    left_open: Vec<(usize, usize)>,
}

impl Survey {
    /// Each outage's place with each branch that it had to [leave open](Batch::left_open).
    pub fn left_open(&self) -> &[(usize, usize)] {
        &self.left_open
    }

    /// Solves a run of a list of outages, on the current rayon pool. Each is as [`crate::Sweep::outages`] takes it.
    pub fn run(
        solver: &Solver,
        list: &[&[usize]],
        run: std::ops::Range<usize>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let state = solver.state();
        let outages = in_batch_order(solver, list, run);
        let batches: Vec<_> = outages.chunks(LANES).collect();
        // Each thread takes every n-th batch, which shares the hard neighbourhoods out evenly.
        let threads = rayon::current_num_threads().min(batches.len());
        let survey = |thread: usize| {
            let (mut sweep, mut found, mut put_off) = (solver.sweep(), Contenders::new(state), PutOff::default());
            let mut own = batches.iter().skip(thread).step_by(threads).peekable();
            while let Some(places) = own.next() {
                let cases = sweep.cases(&places.iter().map(|&outage| list[outage]).collect::<Vec<_>>());
                let batch = sweep.solve(&cases, Reading::AboveBars(&found.bar_mva, &mut put_off), progress)?;
                found.record(state, &cases, places, batch);
                put_off.close_batch(places);
                if let Some(setting) = solver.setting().filter(|_| put_off.is_full() || own.peek().is_none()) {
                    put_off.settle(setting, &mut found);
                }
            }
            Ok(found.into_survey())
        };
        let mut surveys = (0..threads).into_par_iter().map(survey).collect::<Result<Vec<_>, _>>()?;
        Ok(if surveys.len() == 1 { surveys.remove(0) } else { Contenders::merge(state, surveys).into_survey() })
    }
}

/// A batch takes as long as its slowest case, so outages that are alike go together. The hardest go first, and raise the
/// bars for the rest.
fn in_batch_order(solver: &Solver, list: &[&[usize]], run: std::ops::Range<usize>) -> Vec<usize> {
    let (state, is_wide) = (solver.state(), solver.state().circuit().buses_in_case() >= WIDE_CASE_BUSES);
    let opened = |outage: usize| list[outage].iter().copied().filter(|&branch| branch < state.flow_mva().len());
    let flow_mva = |outage: usize| opened(outage).map(|branch| state.flow_mva()[branch]).sum::<f64>();
    let mut ranked: Vec<_> = run.map(|outage| (outage, flow_mva(outage))).collect();
    ranked.sort_by_key(|&(outage, _)| opened(outage).next().map(|branch| state.circuit().branch_links[branch]));
    if is_wide {
        let mut sweep = solver.sweep();
        for near in ranked.chunks_mut(LANES) {
            let hardness = sweep.hardness(&near.iter().map(|&(outage, _)| list[outage]).collect::<Vec<_>>());
            near.iter_mut().zip(hardness).for_each(|((_, rank), hardness)| *rank = hardness);
        }
    }
    let neighbourhoods = ranked.chunks_mut(if is_wide { 4 * NEIGHBOURHOOD } else { NEIGHBOURHOOD });
    neighbourhoods.for_each(|near| near.sort_by(|a, b| b.1.total_cmp(&a.1)));
    ranked.into_iter().map(|(outage, _)| outage).collect()
}

struct Contenders {
    outages: Vec<Outage>,
    left_open: Vec<(usize, usize)>,
    contenders: Vec<Vec<Contender>>,
    /// By branch, the rise that an outage must pass to contend.
    bar_mva: Vec<f64>,
}

impl Contenders {
    fn new(state: &State) -> Self {
        let branches = state.flow_mva().len();
        let (outages, left_open) = Default::default();
        Self { outages, left_open, contenders: vec![Vec::new(); branches], bar_mva: vec![TIE_MVA; branches] }
    }

    fn merge(state: &State, surveys: impl IntoIterator<Item = Survey>) -> Self {
        let mut found = Self::new(state);
        for survey in surveys {
            found.outages.extend(survey.outages);
            found.left_open.extend(survey.left_open);
            survey.contenders.into_iter().for_each(|(branch, contender)| found.offer(branch as usize, contender));
        }
        found
    }

    fn record(&mut self, state: &State, cases: &[Case], outages: &[usize], batch: &Batch) {
        batch.moved().for_each(|branch| self.offer_lanes(branch, outages, batch.change_mva(branch)));
        for (lane, &index) in outages.iter().enumerate() {
            let (outcome, mut dead) = (batch.outcome(lane), cases[lane].dead_buses(state.circuit()).to_vec());
            if let Case::Switched(switching) = &cases[lane]
                && let left_open @ [_, ..] = batch.left_open(lane)
            {
                let made = switching.closed.iter().copied().filter(|branch| !left_open.contains(branch));
                dead = switching.closing_only(state.circuit(), made).dead_buses;
                self.left_open.extend(left_open.iter().map(|&branch| (index, branch)));
            }
            dead.sort_unstable();
            self.outages.push(Outage {
                index,
                status: match (outcome.solved, dead.is_empty()) {
                    (false, _) => OutageStatus::Unsolved,
                    (true, false) => OutageStatus::Islanded,
                    (true, true) => OutageStatus::Solved,
                },
                dead_buses: dead.len(),
                lost_load_mw: dead.iter().fold(0.0, |sum, &bus| sum + state.powers().load[bus][0]),
                fell_back: outcome.fell_back,
            });
        }
    }

    fn offer(&mut self, branch: usize, new: Contender) {
        let beats = |a: &Contender, b: &Contender| a.outage <= b.outage && a.rise_mva >= b.rise_mva;
        let (bar_mva, kept) = (&mut self.bar_mva[branch], &mut self.contenders[branch]);
        if new.rise_mva > *bar_mva && !kept.iter().any(|old| beats(old, &new)) {
            *bar_mva = bar_mva.max(new.rise_mva - TIE_MVA);
            kept.retain(|old| old.rise_mva > *bar_mva && !beats(&new, old));
            kept.push(new);
        }
    }

    fn into_survey(mut self) -> Survey {
        self.outages.sort_by_key(|outage| outage.index);
        self.left_open.sort_unstable();
        let mut contenders = Vec::new();
        for (branch, mut kept) in (0..).zip(self.contenders) {
            kept.sort_by_key(|contender| contender.outage);
            contenders.extend(kept.into_iter().map(|contender| (branch, contender)));
        }
        Survey { outages: self.outages, contenders, left_open: self.left_open }
    }
}

impl Tally for Contenders {
    #[inline(always)]
    fn bar_mva(&self, branch: usize) -> f64 {
        self.bar_mva[branch]
    }

    #[inline(always)]
    fn offer_lanes(&mut self, branch: usize, outages: &[usize], rise_mva: Lanes) {
        if rise_mva.any_above(self.bar_mva[branch]) {
            // Only those within a tie of the batch's own largest can stay.
            let least_mva = rise_mva.largest() - TIE_MVA;
            for (&outage, rise_mva) in outages.iter().zip(rise_mva.0).filter(|&(_, rise)| rise > least_mva) {
                self.offer(branch, Contender { outage: outage as u32, rise_mva });
            }
        }
    }
}

/// Each branch's worst flow in a scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Security {
    /// W, by branch.
    pub worst_flow_mva: Vec<f64>,
    /// The place in the list of the outage that gives it, or `None` for the intact network.
    pub worst_outage: Vec<Option<usize>>,
    /// The security factor of every branch, where that is assumed rather than found from outages.
    pub uniform_factor: Option<f64>,
}

impl Security {
    /// Puts surveys of `state` together, and lists their outages in order.
    pub fn from_surveys(state: &State, surveys: impl IntoIterator<Item = Survey>) -> (Self, Vec<Outage>) {
        let all = Contenders::merge(state, surveys).into_survey();
        let mut worst_flow_mva = state.flow_mva().to_vec();
        let mut worst_outage = vec![None; worst_flow_mva.len()];
        for (branch, contender) in all.contenders {
            let branch = branch as usize;
            worst_outage[branch].get_or_insert(contender.outage as usize);
            worst_flow_mva[branch] = worst_flow_mva[branch].max(state.flow_mva()[branch] + contender.rise_mva);
        }
        (Self { worst_flow_mva, worst_outage, uniform_factor: None }, all.outages)
    }

    /// A branch's security factor, SF = W / F.
    pub fn factor(&self, state: &State, branch: usize) -> f64 {
        let flow_mva = state.flow_mva()[branch];
        self.uniform_factor.unwrap_or(if flow_mva <= IDLE_MVA { 1.0 } else { self.worst_flow_mva[branch] / flow_mva })
    }
}
