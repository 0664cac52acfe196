//! Reactive limits and on-load tap changers, as an outer loop round the power flow.
//!
//! Each round solves a network in which the controls stand still, and then moves them. The last of
//! those networks is the state's, so outages and steps see the taps and limits as they settled.
//!
//! At first all the taps move at once, by several positions. In a cascade near collapse that overshoots, so if it ends
//! in hunting or in no solution the rounds go on *graded*, as real tap changers are timed: one position each, those
//! that raise a voltage before those that lower one, and those nearest the slack first.
//!
//! A network with no solution says nothing of which way to move. Its taps all move to raise their voltages until there
//! is one, or else to lower them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use crate::Circuit;
use crate::flow::state::{FlowError, FlowModel, State};
use crate::network::model::{Branch, Control, Network};

/// After this many graded rounds with no solution, the controls are taken to be heading for a collapse.
const MAX_RESCUES: usize = 8;
/// How far towards the ends of their ranges the taps move in a rescue. Positive raises the voltages.
const RESCUE_SHARES: [f64; 7] = [0.125, 0.25, 0.5, 0.75, 1.0, -0.5, -1.0];
const SLACK_MVAR: f64 = 1e-6;

/// How the controls move.
#[derive(Clone, Copy)]
struct Pace {
    max_rounds: usize,
    /// A control that has turned back this often is hunting, and is left where it is.
    max_reversals: usize,
    /// In positions. A parallel or a cascaded tap changer moves too, so one does not go far in a round.
    max_tap_move: f64,
    is_graded: bool,
}

const AT_ONCE: Pace = Pace { max_rounds: 100, max_reversals: 3, max_tap_move: 3.0, is_graded: false };
const GRADED: Pace = Pace { max_rounds: 400, max_reversals: 8, max_tap_move: 1.0, is_graded: true };

/// Which controls act.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Controls {
    /// Generators that hold a voltage stop at their MVAr limits.
    pub reactive_limits: bool,
    /// Transformers with a target voltage move their taps.
    pub tap_changers: bool,
}

/// Where one control ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    /// The branch or the generator.
    pub index: usize,
    /// The tap's ratio, or the generator's MVAr.
    pub value: f64,
    /// The voltage that it controls.
    pub vm_pu: f64,
    /// `regulating`, `at minimum`, `at maximum` or `hunting`.
    pub status: &'static str,
}

/// Where all the controls ended.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// Each tap changer.
    pub taps: Vec<Setting>,
    /// Each generator that was to hold a voltage, slacks aside.
    pub generators: Vec<Setting>,
}

/// One control's history: the way that it last moved, and how often it may yet turn.
#[derive(Clone, Copy)]
struct Motion {
    direction: f64,
    reversals_left: usize,
}

impl Motion {
    fn allows(&mut self, direction: f64) -> bool {
        let is_reversal = direction * self.direction < 0.0;
        if is_reversal && self.reversals_left == 0 {
            return false;
        }
        *self = Self { direction, reversals_left: self.reversals_left - usize::from(is_reversal) };
        true
    }
}

struct Round<'a> {
    original: &'a Circuit,
    state: &'a State,
    next: Network,
    settings: Settings,
    has_moved: bool,
}

/// A tap changer that is outside its band, and can move.
struct TapMove {
    branch: usize,
    tap: f64,
    motion: Motion,
    /// The least goes first: whether it lowers the voltage, and how many tap changers lie between its bus and a slack.
    rank: (bool, usize),
}

impl State {
    /// Solves a scenario in AC with its controls acting. `solve` solves a circuit in which they stand still.
    pub fn solve_controlled(
        circuit: Arc<Circuit>,
        controls: Controls,
        solve: impl Fn(Arc<Circuit>) -> Result<Self, FlowError>,
    ) -> Result<(Self, Settings), FlowError> {
        let mut state =
            solve(circuit.clone()).or_else(|error| rescued(circuit.network(), &[], controls, &solve, error))?;
        if controls == Controls::default() || state.model() == FlowModel::Dc {
            return Ok((state, Settings::default()));
        }
        let hunting = |settings: &Settings| settings.taps.iter().filter(|tap| tap.status == "hunting").count();
        let at_once = settle(&circuit, controls, &solve, AT_ONCE, &mut state);
        if controls.tap_changers && at_once.as_ref().map_or(true, |settings| hunting(settings) > 0) {
            let mut further = state.clone();
            if let Ok(graded) = settle(&circuit, controls, &solve, GRADED, &mut further)
                && at_once.as_ref().map_or(true, |settings| hunting(&graded) < hunting(settings))
            {
                return Ok((further, graded));
            }
        }
        at_once.map(|settings| (state, settings))
    }
}

/// Runs rounds until nothing moves. `state` is left at the last that had a solution.
fn settle(
    circuit: &Circuit,
    controls: Controls,
    solve: impl Fn(Arc<Circuit>) -> Result<State, FlowError>,
    pace: Pace,
    state: &mut State,
) -> Result<Settings, FlowError> {
    let (network, unsettled) = (circuit.network(), FlowError::Unsettled(state.scenario().name()));
    let still = Motion { direction: 0.0, reversals_left: pace.max_reversals };
    let (mut taps, mut buses) = (vec![still; network.branches.len()], vec![still; network.buses.len()]);
    let (grades, mut rescues) = (grades(circuit), 0);
    for _ in 0..pace.max_rounds {
        let next = state.circuit().network().clone();
        let mut round = Round { original: circuit, state, next, settings: Settings::default(), has_moved: false };
        if controls.reactive_limits {
            round.limit_generators(&mut buses);
        }
        let changers = (0..taps.len()).filter(|_| controls.tap_changers);
        let mut moves: Vec<_> =
            changers.filter_map(|branch| round.tap_move(branch, taps[branch], pace, &grades)).collect();
        let first = moves.iter().map(|one| one.rank).min();
        moves.retain(|one| !pace.is_graded || Some(one.rank) == first);
        let Round { mut next, settings, has_moved, .. } = round;
        if !has_moved && moves.is_empty() {
            return Ok(settings);
        }
        for one in &moves {
            (next.branches[one.branch].tap, taps[one.branch]) = (Some(one.tap), one.motion);
        }
        for (place, bus) in next.buses.iter_mut().enumerate() {
            let start = state.voltage_pu_deg(place);
            (bus.start_vm_pu, bus.start_va_deg) =
                (start.map(|(vm_pu, _)| vm_pu.clamp(0.1, 3.0)), start.map(|(_, va_deg)| va_deg));
        }
        let next = Arc::new(Circuit::new(next).map_err(|_| unsettled.clone())?);
        *state = match solve(next.clone()) {
            Err(error) if pace.is_graded && rescues < MAX_RESCUES => {
                rescues += 1;
                // The others make room for the move, if they can.
                let rescue = |kept, error| rescued(next.network(), kept, controls, &solve, error);
                rescue(&moves, error).or_else(|error| rescue(&[], error))?
            }
            solved => solved?,
        };
    }
    Err(unsettled)
}

/// By bus, the fewest tap changers between it and a slack.
fn grades(circuit: &Circuit) -> Vec<usize> {
    let mut grades = vec![usize::MAX; circuit.roles.len()];
    let mut front: VecDeque<_> = (0..grades.len()).filter(|&bus| circuit.is_slack(bus)).map(|bus| (bus, 0)).collect();
    while let Some((bus, grade)) = front.pop_front() {
        if grade < grades[bus] {
            grades[bus] = grade;
            for &branch in circuit.topology.incident(bus) {
                let other = circuit.ends(branch).into_iter().sum::<usize>() - bus;
                match circuit.network().branches[branch].tap_v_pu {
                    Some(_) => front.push_back((other, grade + 1)),
                    None => front.push_front((other, grade)),
                }
            }
        }
    }
    grades
}

/// A tap changer's positions.
struct Positions {
    least: f64,
    most: f64,
    step: f64,
}

impl Positions {
    fn of(branch: &Branch) -> Option<Self> {
        branch.tap_v_pu.and(Some(Self { least: branch.tap_min?, most: branch.tap_max?, step: branch.tap_step? }))
    }

    /// The ratio that is this many positions from the one nearest to a ratio.
    fn moved(&self, tap: f64, moves: f64) -> f64 {
        (self.least + self.step * (((tap - self.least) / self.step).round() + moves)).clamp(self.least, self.most)
    }
}

/// A solution of a network that has none on its own taps, or else its error. `kept` are not moved.
fn rescued(
    stuck: &Network,
    kept: &[TapMove],
    controls: Controls,
    solve: impl Fn(Arc<Circuit>) -> Result<State, FlowError>,
    error: FlowError,
) -> Result<State, FlowError> {
    if !controls.tap_changers || !matches!(error, FlowError::Diverged { .. }) {
        return Err(error);
    }
    let moved = |share: f64| {
        let mut network = stuck.clone();
        for branch in &mut network.branches {
            let (Some(positions), tap) = (Positions::of(branch), branch.tap.unwrap_or(1.0)) else { continue };
            let end =
                if (branch.tap_bus == branch.from_bus) == (share > 0.0) { positions.most } else { positions.least };
            branch.tap = Some(positions.moved(tap + share.abs() * (end - tap), 0.0));
        }
        kept.iter().for_each(|one| network.branches[one.branch].tap = Some(one.tap));
        Some(network).filter(|network| network != stuck)
    };
    RESCUE_SHARES.into_iter().find_map(|share| solve(Arc::new(Circuit::new(moved(share)?).ok()?)).ok()).ok_or(error)
}

impl Round<'_> {
    fn vm_pu(&self, bus: usize) -> f64 {
        self.state.voltage_pu_deg(bus).map_or(0.0, |(vm_pu, _)| vm_pu)
    }

    /// The generators at a bus act as one. At a limit they give it, until the voltage crosses their target.
    fn limit_generators(&mut self, motions: &mut [Motion]) {
        let (units, mut by_bus) = (&self.original.network().generators, BTreeMap::<_, Vec<_>>::new());
        for (index, &bus) in self.original.generator_buses.iter().enumerate() {
            if units[index].control == Control::Voltage && self.original.is_live(bus) && !self.original.is_slack(bus) {
                by_bus.entry(bus).or_default().push(index);
            }
        }
        let balancing = self.state.balancing_mw_mvar();
        for (bus, group) in by_bus {
            let limits = |index: usize| {
                [units[index].q_min_mvar.unwrap_or(f64::NEG_INFINITY), units[index].q_max_mvar.unwrap_or(f64::INFINITY)]
            };
            let [least, most] = [0, 1].map(|side| group.iter().map(|&index| limits(index)[side]).sum::<f64>());
            let (vm_pu, target_pu) = (self.vm_pu(bus), units[group[0]].v_pu.unwrap_or(1.0));
            let was_limited = self.next.generators[group[0]].control == Control::Fixed;
            let given_mvar = |index: usize| self.state.scenario().generation_mw_mvar(&self.next.generators[index])[1];
            let q_mvar = balancing[bus][1] + group.iter().map(|&index| given_mvar(index)).sum::<f64>();
            // 0 at the minimum, 1 at the maximum.
            let side = match was_limited {
                true if least == most => Some(1),
                true if q_mvar > most - (most - least).min(1.0) / 2.0 => {
                    Some(1).filter(|_| vm_pu <= target_pu || !motions[bus].allows(-1.0))
                }
                true => Some(0).filter(|_| vm_pu >= target_pu || !motions[bus].allows(-1.0)),
                false => (q_mvar > most + SLACK_MVAR).then_some(1).or((q_mvar < least - SLACK_MVAR).then_some(0)),
            };
            if side.is_some() && !was_limited {
                motions[bus].direction = 1.0;
            }
            self.has_moved |= side.is_some() != was_limited;
            for &index in &group {
                let shared = if (most - least).is_normal() {
                    limits(index)[0] + (limits(index)[1] - limits(index)[0]) * (q_mvar - least) / (most - least)
                } else {
                    q_mvar / group.len() as f64
                };
                let (value, status) = side
                    .map_or((shared, "regulating"), |side| (limits(index)[side], ["at minimum", "at maximum"][side]));
                let unit = &mut self.next.generators[index];
                (unit.control, unit.q_mvar, unit.offpeak_q_mvar) =
                    (side.map_or(Control::Voltage, |_| Control::Fixed), Some(value), Some(value));
                self.settings.generators.push(Setting { index, value, vm_pu, status });
            }
        }
    }

    /// A higher tap lowers the `to` end's voltage, and raises the `from` end's.
    fn tap_move(&mut self, index: usize, mut motion: Motion, pace: Pace, grades: &[usize]) -> Option<TapMove> {
        let branch = &self.next.branches[index];
        let (target_pu, positions) =
            self.original.branch_links[index].and(branch.tap_v_pu.zip(Positions::of(branch)))?;
        let at_from = branch.tap_bus == branch.from_bus;
        let (tap, end) = (branch.tap.unwrap_or(1.0), self.original.ends(index)[usize::from(!at_from)]);
        // It may be that of another winding, beyond a star point.
        let mut near = self.original.topology.incident(end).iter().flat_map(|&other| self.original.ends(other));
        let is_held = |&bus: &usize| self.next.buses[bus].id == branch.tap_bus;
        let bus = if branch.tap_bus.is_empty() { end } else { near.find(is_held)? };
        let vm_pu = self.vm_pu(bus);
        let error_pu = if at_from { target_pu - vm_pu } else { vm_pu - target_pu };
        let (mut status, mut wanted) = ("regulating", None);
        if error_pu.abs() > branch.tap_band_pu.unwrap_or(0.75 * positions.step) {
            let moves = error_pu.signum() * (error_pu.abs() / positions.step).floor().clamp(1.0, pace.max_tap_move);
            let moved = positions.moved(tap, moves);
            if (moved - tap) * moves < 1e-9 {
                status = if moves > 0.0 { "at maximum" } else { "at minimum" };
            } else if motion.allows(moves) {
                wanted = Some(TapMove { branch: index, tap: moved, motion, rank: (vm_pu > target_pu, grades[bus]) });
            } else {
                status = "hunting";
            }
        }
        self.settings.taps.push(Setting { index, value: tap, vm_pu, status });
        wanted
    }
}
