//! The one interface to both solvers: batches of cases in, changes of flow out.

use crate::algebra::lanes::{LANES, Lanes, Pair, Simd};
use crate::cases::batch::{Batch, Outcome};
use crate::cases::case::Case;
use crate::cases::outage_slopes::OutageSlopes;
use crate::cases::plain;
use crate::circuit::cut::Cut;
use crate::fast::{
    AcFactors, DcFactors, Flows, Iteration, Jacobians, PutOff, Scratch, Screen, Setting, Voltages, batch_tolerance_pu,
};
use crate::flow::newton::Effort;
use crate::flow::state::{FlowModel, Powers, State};
use crate::{BASE_MVA, Complex};

/// How cases are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SolverKind {
    /// One factorisation a scenario, and a full solve only for a case that stalls.
    Fast,
    /// One full solve a case.
    Newton,
}

/// Power added at a bus. A withdrawal is negative.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// Where.
    pub bus: usize,
    /// Real power injected.
    pub p_mw: f64,
    /// Reactive power injected.
    pub q_mvar: f64,
}

impl Step {
    pub(crate) fn power_pu(self) -> Complex {
        Complex::new(self.p_mw, self.q_mvar) / BASE_MVA
    }
}

/// The work was stopped from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// Hears of work as it is done, and can stop it.
pub trait Progress: Sync {
    /// Called from any thread, each time that more cases are finished.
    fn advance(&self, cases: usize) -> Result<(), Cancelled>;
}

/// Ignores progress.
impl Progress for () {
    fn advance(&self, _: usize) -> Result<(), Cancelled> {
        Ok(())
    }
}

enum Method {
    Plain(Effort),
    Ac(Box<AcFactors>),
    Dc(DcFactors),
    /// The fast method was asked for, but the factors failed their check.
    Unfactorised,
}

/// Solves cases that differ from one state by a step or an outage.
pub struct Solver {
    state: State,
    method: Method,
    simd: Simd,
}

impl Solver {
    /// Prepares to solve cases about `state`, which is of the intact network.
    pub fn new(state: State, kind: SolverKind, simd: Simd) -> Self {
        assert!(state.cut.is_intact(), "cases start from the intact network");
        let circuit = state.circuit();
        let method = match (kind, state.model()) {
            (SolverKind::Newton, _) => Some(Method::Plain(Effort::PLAIN)),
            (SolverKind::Fast, FlowModel::Ac) => {
                AcFactors::new(circuit, &state.voltages, &state.powers().injection_pu())
                    .map(|factors| Method::Ac(Box::new(factors)))
            }
            (SolverKind::Fast, FlowModel::Dc) => DcFactors::new(circuit, &state.voltages).map(Method::Dc),
        };
        Self { state, method: method.unwrap_or(Method::Unfactorised), simd }
    }

    /// One to hold this against. It gives each case a full solve to 1e-10 MVA, on the quickest factors that serve.
    pub fn reference(&self) -> Self {
        Self { state: self.state.clone(), method: Method::Plain(Effort::CHECK), simd: self.simd }
    }

    /// The state that cases differ from.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// How it solves.
    pub fn kind(&self) -> SolverKind {
        if matches!(self.method, Method::Plain(_)) { SolverKind::Newton } else { SolverKind::Fast }
    }

    /// The instruction set in use.
    pub fn simd(&self) -> Simd {
        self.simd
    }

    /// Working memory for one thread. A batch's results do not depend on earlier batches.
    pub fn sweep(&self) -> Sweep<'_> {
        let batch = Batch::new(self.state.flow_mva().len());
        Sweep { solver: self, scratch: Scratch::default(), batch, u: Vec::new(), jacobians: Jacobians::default() }
    }

    /// `None` unless it iterates AC cases in lanes.
    pub(crate) fn setting(&self) -> Option<Setting<'_>> {
        let Method::Ac(base) = &self.method else { return None };
        Some(Setting { base, circuit: self.state.circuit(), voltages: &self.state.voltages, simd: self.simd })
    }
}

/// Which flows a batch must have written.
pub(super) enum Reading<'a> {
    All,
    /// Those that rise by more than their bars, by branch. Some may be put off.
    AboveBars(&'a [f64], &'a mut PutOff),
    /// Those of the pieces that are awake, unless a case fell back.
    Awake,
}

/// One thread's use of a [`Solver`].
pub struct Sweep<'a> {
    pub(super) solver: &'a Solver,
    scratch: Scratch,
    pub(super) batch: Batch,
    /// By node. Empty until voltages are wanted.
    u: Vec<Pair>,
    jacobians: Jacobians,
}

impl Sweep<'_> {
    /// Solves each of up to [`LANES`] steps on its own.
    pub fn steps(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        progress: &dyn Progress,
    ) -> Result<&Batch, Cancelled> {
        self.solve(&Vec::from_iter(steps.into_iter().map(Case::Step)), Reading::All, progress)
    }

    /// Makes batches of steps keep [`Batch::end_changes`].
    pub fn with_ends(mut self) -> Self {
        self.batch.keep_ends();
        self
    }

    /// Solves each of up to [`LANES`] outages on its own. An outage is the branches that go out together, and any that it
    /// [closes](crate::Circuit::closing).
    pub fn outages(&mut self, outages: &[&[usize]], progress: &dyn Progress) -> Result<&Batch, Cancelled> {
        self.solve(&self.cases(outages), Reading::All, progress)
    }

    pub(super) fn cases(&self, outages: &[&[usize]]) -> Vec<Case> {
        Case::outages(self.solver.state.circuit(), outages)
    }

    /// For each outage, a guess at how slow it is to settle, at a small share of the cost of solving it.
    pub(crate) fn hardness(&mut self, outages: &[&[usize]]) -> [f64; LANES] {
        let (cases, setting) = (self.cases(outages), self.solver.setting());
        setting.map_or([0.0; LANES], |setting| Iteration::new(setting, &mut self.scratch, &cases).first_mismatches_pu())
    }

    /// Outages as whole states.
    pub fn outage_states(
        &mut self,
        outages: &[&[usize]],
        progress: &dyn Progress,
    ) -> Result<Vec<Option<State>>, Cancelled> {
        let (solver, base, cases) = (self.solver, &self.solver.state, self.cases(outages));
        let is_solved = self.solve_voltages(&cases);
        let state = |(lane, outage): (usize, &&[usize])| {
            progress.advance(1)?;
            if !is_solved[lane] {
                return Ok(base.changed(base.powers().clone(), outage, solver.kind()));
            }
            let mut voltages = base.voltages.clone();
            base.circuit().node_buses.iter().zip(&self.u).for_each(|(&bus, u)| voltages[bus].scale(u.lane(lane)));
            let opened = if let Case::Switched(switching) = &cases[lane] { &switching.opened } else { *outage };
            Ok(Some(base.with_solution(base.powers().clone(), Cut::new(base.circuit(), opened), voltages)))
        };
        outages.iter().enumerate().map(state).collect()
    }

    /// Outages as sensitivities.
    pub fn outage_slopes(&mut self, outages: &[&[usize]]) -> OutageSlopes<'_> {
        let cases = self.cases(outages);
        let is_solved = self.solve_voltages(&cases);
        let setting = self.solver.setting().filter(|_| is_solved.contains(&true));
        if let Some(setting) = setting {
            let solved: Vec<_> =
                cases.iter().zip(is_solved).map(|(case, is_solved)| is_solved.then_some(case)).collect();
            self.jacobians.factorise(setting, &self.u, &solved);
        }
        OutageSlopes { setting, is_solved, u: &self.u, jacobians: &mut self.jacobians }
    }

    /// Solves up to [`LANES`] cases that have powers of their own, each with some branches out or with none. It has only
    /// the fast solver's lanes, so a case that it does not solve may yet have a solution, by [`State::changed`].
    pub fn try_redispatches(&mut self, outages: &[&[usize]], powers: &[Powers]) -> &Batch {
        assert_eq!(outages.len(), powers.len(), "each case has its outage and its powers");
        let (cases, state, batch) = (self.cases(outages), &self.solver.state, &mut self.batch);
        batch.clear();
        let Some(setting @ Setting { circuit, .. }) = self.solver.setting() else { return batch };
        self.u.resize(circuit.fixed_node() + 1, Pair::ZERO);
        let after_pu: Vec<_> = powers.iter().map(Powers::injection_pu).collect();
        let iteration =
            Iteration::redispatching(setting, &mut self.scratch, &cases, (&state.powers().injection_pu(), &after_pu));
        let flows = Flows { setting, batch, tolerance_pu: batch_tolerance_pu(&cases) };
        let is_solved = iteration.solve(&mut (flows, Voltages { setting, u: &mut self.u }));
        (0..cases.len()).filter(|&lane| is_solved[lane]).for_each(|lane| close(state, &cases[lane], lane, batch));
        setting.simd.run(
            #[inline(always)]
            || {
                for (voltage, &node) in state.voltages.iter().zip(&circuit.bus_nodes) {
                    let size: Lanes = self.u[node].plus_one().norm_sqr().sqrt();
                    batch.voltages_pu.push(size * voltage.magnitude_pu());
                }
            },
        );
        batch
    }

    /// Leaves `u` with the cases that the AC iteration solves, and says which those are. One that closes a branch is not
    /// among them, since its state and its Jacobian are those of another circuit.
    fn solve_voltages(&mut self, cases: &[Case]) -> [bool; LANES] {
        let Some(setting) = self.solver.setting() else { return [false; LANES] };
        self.u.resize(setting.circuit.fixed_node() + 1, Pair::ZERO);
        let mut iteration = Iteration::new(setting, &mut self.scratch, cases);
        (0..cases.len()).filter(|&lane| cases[lane].closes()).for_each(|lane| iteration.abandon(lane));
        iteration.solve(&mut Voltages { setting, u: &mut self.u })
    }

    pub(super) fn solve(
        &mut self,
        cases: &[Case],
        reading: Reading<'_>,
        progress: &dyn Progress,
    ) -> Result<&Batch, Cancelled> {
        assert!(cases.len() <= LANES, "a batch holds at most {LANES} cases");
        let (Solver { state, method, simd }, scratch, batch) = (self.solver, &mut self.scratch, &mut self.batch);
        batch.clear();
        // A fast method leaves at 0 the lanes that it does not solve.
        let is_solved = match (self.solver.setting(), reading, method) {
            (Some(setting), Reading::AboveBars(bars_mva, put_off), _) => {
                Iteration::new(setting, scratch, cases).solve(&mut Screen { setting, cases, bars_mva, batch, put_off })
            }
            (Some(setting), reading, _) => {
                let mut flows = Flows { setting, batch, tolerance_pu: batch_tolerance_pu(cases) };
                let is_solved = Iteration::new(setting, scratch, cases).solve(&mut flows);
                if matches!(reading, Reading::All) || is_solved[..cases.len()].contains(&false) {
                    flows.write_sleepers(|sleeper| !sleeper.is_still);
                }
                is_solved
            }
            (None, _, Method::Dc(factors)) => factors.solve(state, *simd, scratch, cases, batch),
            (None, ..) => [false; LANES],
        };
        for (lane, case) in cases.iter().enumerate() {
            if is_solved[lane] {
                close(state, case, lane, batch);
                continue;
            }
            // A full solve of a large network is long enough to be worth stopping before.
            progress.advance(0)?;
            let (effort, fell_back) =
                if let Method::Plain(effort) = *method { (effort, false) } else { (Effort::EXACT, true) };
            let solved = plain::solve(state, effort, case, lane, batch);
            batch.set_outcome(lane, Outcome { solved, fell_back });
        }
        progress.advance(cases.len())?;
        Ok(batch)
    }
}

/// Completes a lane that a fast method solved.
fn close(state: &State, case: &Case, lane: usize, batch: &mut Batch) {
    case.each_idled(state.circuit(), |branch| batch.entry(branch).0.0[lane] = -state.flow_mva()[branch]);
    batch.set_outcome(lane, Outcome { solved: true, fell_back: false });
}
