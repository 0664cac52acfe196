//! Reactive limits and on-load tap changers, as an outer loop round the power flow.
//!
//! Each round solves a network in which the controls stand still, and then moves them. The last of
//! those networks is the state's, so outages and steps see the taps and limits as they settled.
//!
//! A round with no solution says nothing of which way to move. The taps then go one position at a time, and
//! if that has none either, they all move to raise their voltages until there is one, or else to lower them.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::Circuit;
use crate::model::{Branch, Control, Network, Scenario};
use crate::state::{FlowError, FlowModel, State};

const MAX_ROUNDS: usize = 100;
/// A control that has turned back this often is hunting, and is left where it is.
const MAX_REVERSALS: usize = 3;
/// A parallel or a cascaded tap changer moves too, so one does not go far in a round.
const MAX_TAP_MOVE: f64 = 3.0;
/// After this many rounds with no solution, the controls are taken to be heading for a collapse.
const MAX_RESCUES: usize = 4;
/// How far towards the ends of their ranges the taps move in a rescue. Positive raises the voltages.
const RESCUE_SHARES: [f64; 7] = [0.125, 0.25, 0.5, 0.75, 1.0, -0.5, -1.0];
const SLACK_MVAR: f64 = 1e-6;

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

/// One control's history: the way that it last moved, and how often it has turned.
#[derive(Clone, Copy, Default)]
struct Motion {
    direction: f64,
    reversals: usize,
}

impl Motion {
    fn allows(&mut self, direction: f64) -> bool {
        let is_reversal = direction * self.direction < 0.0;
        if is_reversal && self.reversals == MAX_REVERSALS {
            return false;
        }
        *self = Self { direction, reversals: self.reversals + usize::from(is_reversal) };
        true
    }
}

struct Round<'a> {
    original: &'a Circuit,
    state: &'a State,
    next: Network,
    settings: Settings,
    has_moved: bool,
    max_tap_move: f64,
}

impl State {
    /// Solves a scenario in AC with its controls acting. `solve` solves a circuit in which they stand still.
    pub fn solve_controlled(
        circuit: Arc<Circuit>,
        controls: Controls,
        solve: impl Fn(Arc<Circuit>) -> Result<Self, FlowError>,
    ) -> Result<(Self, Settings), FlowError> {
        let network = circuit.network();
        let (mut taps, mut buses) =
            (vec![Motion::default(); network.branches.len()], vec![Motion::default(); network.buses.len()]);
        let rescue = |stuck: &Network, error: FlowError| match error {
            FlowError::Diverged { .. } if controls.tap_changers => rescued(stuck, &solve).ok_or(error),
            _ => Err(error),
        };
        let mut state = solve(circuit.clone()).or_else(|error| rescue(network, error))?;
        let (mut max_tap_move, mut rescues) = (MAX_TAP_MOVE, 0);
        for _ in 0..MAX_ROUNDS {
            if controls == Controls::default() || state.model() == FlowModel::Dc {
                return Ok((state, Settings::default()));
            }
            let mut round = Round {
                original: &circuit,
                state: &state,
                next: state.circuit().network().clone(),
                settings: Settings::default(),
                has_moved: false,
                max_tap_move,
            };
            let motions = (taps.clone(), buses.clone());
            if controls.reactive_limits {
                round.limit_generators(&mut buses);
            }
            if controls.tap_changers {
                (0..taps.len()).for_each(|branch| round.move_tap(branch, &mut taps[branch]));
            }
            let Round { mut next, settings, has_moved, .. } = round;
            if !has_moved {
                return Ok((state, settings));
            }
            for (at, bus) in next.buses.iter_mut().enumerate() {
                let start = state.voltage_pu_deg(at);
                (bus.start_vm_pu, bus.start_va_deg) =
                    (start.map(|(vm_pu, _)| vm_pu.clamp(0.1, 3.0)), start.map(|(_, va_deg)| va_deg));
            }
            let next = Arc::new(Circuit::new(next).map_err(|_| FlowError::Unsettled(state.scenario().name()))?);
            match solve(next.clone()) {
                Ok(solved) => state = solved,
                Err(_) if controls.tap_changers && max_tap_move > 1.0 => (max_tap_move, (taps, buses)) = (1.0, motions),
                Err(error) if rescues < MAX_RESCUES => (state, rescues) = (rescue(next.network(), error)?, rescues + 1),
                Err(error) => return Err(error),
            }
        }
        Err(FlowError::Unsettled(Scenario::name(state.scenario())))
    }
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

/// A solution of a network that has none on its own taps.
fn rescued(stuck: &Network, solve: impl Fn(Arc<Circuit>) -> Result<State, FlowError>) -> Option<State> {
    let moved = |share: f64| {
        let mut network = stuck.clone();
        for branch in &mut network.branches {
            let (Some(positions), tap) = (Positions::of(branch), branch.tap.unwrap_or(1.0)) else { continue };
            let end =
                if (branch.tap_bus == branch.from_bus) == (share > 0.0) { positions.most } else { positions.least };
            branch.tap = Some(positions.moved(tap + share.abs() * (end - tap), 0.0));
        }
        Some(network).filter(|network| network != stuck)
    };
    RESCUE_SHARES.into_iter().find_map(|share| solve(Arc::new(Circuit::new(moved(share)?).ok()?)).ok())
}

impl Round<'_> {
    fn vm_pu(&self, bus: usize) -> f64 {
        self.state.voltage_pu_deg(bus).map_or(0.0, |(vm_pu, _)| vm_pu)
    }

    /// The generators at a bus act as one. At a limit they give it, until the voltage crosses their target.
    fn limit_generators(&mut self, motions: &mut [Motion]) {
        let (units, mut by_bus) = (&self.original.network().generators, BTreeMap::<_, Vec<_>>::new());
        for (at, &bus) in self.original.generator_buses.iter().enumerate() {
            if units[at].control == Control::Voltage && self.original.is_live(bus) && !self.original.is_slack(bus) {
                by_bus.entry(bus).or_default().push(at);
            }
        }
        let balancing = self.state.balancing_mw_mvar();
        for (bus, group) in by_bus {
            let limits = |at: usize| {
                [units[at].q_min_mvar.unwrap_or(f64::NEG_INFINITY), units[at].q_max_mvar.unwrap_or(f64::INFINITY)]
            };
            let [least, most] = [0, 1].map(|side| group.iter().map(|&at| limits(at)[side]).sum::<f64>());
            let (vm_pu, target_pu) = (self.vm_pu(bus), units[group[0]].v_pu.unwrap_or(1.0));
            let was_limited = self.next.generators[group[0]].control == Control::Fixed;
            let given_mvar = |at: usize| self.state.scenario().generation_mw_mvar(&self.next.generators[at])[1];
            let q_mvar = balancing[bus][1] + group.iter().map(|&at| given_mvar(at)).sum::<f64>();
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
            for &at in &group {
                let shared = if (most - least).is_normal() {
                    limits(at)[0] + (limits(at)[1] - limits(at)[0]) * (q_mvar - least) / (most - least)
                } else {
                    q_mvar / group.len() as f64
                };
                let (value, status) =
                    side.map_or((shared, "regulating"), |side| (limits(at)[side], ["at minimum", "at maximum"][side]));
                let unit = &mut self.next.generators[at];
                (unit.control, unit.q_mvar, unit.offpeak_q_mvar) =
                    (side.map_or(Control::Voltage, |_| Control::Fixed), Some(value), Some(value));
                self.settings.generators.push(Setting { index: at, value, vm_pu, status });
            }
        }
    }

    /// A higher tap lowers the `to` end's voltage, and raises the `from` end's.
    fn move_tap(&mut self, index: usize, motion: &mut Motion) {
        let branch = &self.next.branches[index];
        let Some((target_pu, positions)) = branch.tap_v_pu.zip(Positions::of(branch)) else { return };
        if self.original.branch_links[index].is_none() {
            return;
        }
        let at_from = branch.tap_bus == branch.from_bus;
        let (tap, bus) = (branch.tap.unwrap_or(1.0), self.original.ends(index)[usize::from(!at_from)]);
        let vm_pu = self.vm_pu(bus);
        let error_pu = if at_from { target_pu - vm_pu } else { vm_pu - target_pu };
        let mut status = "regulating";
        if error_pu.abs() > branch.tap_band_pu.unwrap_or(0.75 * positions.step) {
            let moves = error_pu.signum() * (error_pu.abs() / positions.step).floor().clamp(1.0, self.max_tap_move);
            let moved = positions.moved(tap, moves);
            if (moved - tap) * moves < 1e-9 {
                status = if moves > 0.0 { "at maximum" } else { "at minimum" };
            } else if motion.allows(moves) {
                (self.next.branches[index].tap, self.has_moved) = (Some(moved), true);
            } else {
                status = "hunting";
            }
        }
        self.settings.taps.push(Setting { index, value: tap, vm_pu, status });
    }
}
