//! The one interface to both solvers: batches of cases in, changes of flow out.

use crate::algebra::lanes::{LANES, Simd};
use crate::cases::batch::{Batch, Outcome};
use crate::cases::plain;
use crate::circuit::cut::Cut;
use crate::fast::{AcFactors, DcFactors, Iteration, Scratch};
use crate::flow::state::{FlowModel, State};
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

/// A change to a solved state.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Case<'a> {
    Step(Step),
    Outage(usize),
    /// Several branches out at once, which always takes a full solve.
    Group(&'a [usize]),
}

impl<'a> Case<'a> {
    fn outage(branches: &'a [usize]) -> Self {
        if let [only] = *branches { Self::Outage(only) } else { Self::Group(branches) }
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
    Plain,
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
            (SolverKind::Newton, _) => Some(Method::Plain),
            (SolverKind::Fast, FlowModel::Ac) => {
                AcFactors::new(circuit, &state.voltages, &state.powers().injection_pu())
                    .map(|factors| Method::Ac(Box::new(factors)))
            }
            (SolverKind::Fast, FlowModel::Dc) => DcFactors::new(circuit, &state.voltages).map(Method::Dc),
        };
        Self { state, method: method.unwrap_or(Method::Unfactorised), simd }
    }

    /// The state that cases differ from.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// How it solves.
    pub fn kind(&self) -> SolverKind {
        if matches!(self.method, Method::Plain) { SolverKind::Newton } else { SolverKind::Fast }
    }

    /// The instruction set in use.
    pub fn simd(&self) -> Simd {
        self.simd
    }

    /// Working memory for one thread. A batch's results do not depend on earlier batches.
    pub fn sweep(&self) -> Sweep<'_> {
        Sweep { solver: self, scratch: Scratch::default(), batch: Batch::new(self.state.flow_mva().len()) }
    }
}

/// One thread's use of a [`Solver`].
pub struct Sweep<'a> {
    solver: &'a Solver,
    scratch: Scratch,
    batch: Batch,
}

impl Sweep<'_> {
    /// Solves each of up to [`LANES`] steps on its own.
    pub fn steps(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        progress: &dyn Progress,
    ) -> Result<&Batch, Cancelled> {
        self.solve(steps.into_iter().map(Case::Step).collect(), progress)
    }

    /// Makes batches of steps keep [`Batch::end_changes`].
    pub fn with_ends(mut self) -> Self {
        self.batch.keep_ends();
        self
    }

    /// Solves each of up to [`LANES`] outages on its own. An outage is the branches that go out together.
    pub fn outages(&mut self, outages: &[&[usize]], progress: &dyn Progress) -> Result<&Batch, Cancelled> {
        self.solve(outages.iter().copied().map(Case::outage).collect(), progress)
    }

    /// The same, as whole states.
    pub fn outage_states(
        &mut self,
        outages: &[&[usize]],
        progress: &dyn Progress,
    ) -> Result<Vec<Option<State>>, Cancelled> {
        assert!(outages.len() <= LANES, "a batch holds at most {LANES} cases");
        let (solver, base) = (self.solver, &self.solver.state);
        let cases: Vec<_> = outages.iter().copied().map(Case::outage).collect();
        let iteration = match &solver.method {
            Method::Ac(factors) => {
                Some(Iteration::run(factors, base.circuit(), solver.simd, &mut self.scratch, &cases))
            }
            _ => None,
        };
        let state = |(lane, outage): (usize, &&[usize])| {
            progress.advance(1)?;
            let solution = iteration.as_ref().and_then(|iteration| iteration.solution(&base.voltages, lane));
            Ok(match solution {
                Some(solution) => {
                    Some(base.with_solution(base.powers().clone(), Cut::new(base.circuit(), outage), solution))
                }
                None => base.changed(base.powers().clone(), outage, solver.kind()),
            })
        };
        outages.iter().enumerate().map(state).collect()
    }

    fn solve(&mut self, cases: Vec<Case<'_>>, progress: &dyn Progress) -> Result<&Batch, Cancelled> {
        assert!(cases.len() <= LANES, "a batch holds at most {LANES} cases");
        let (Solver { state, method, simd }, scratch, batch) = (self.solver, &mut self.scratch, &mut self.batch);
        batch.clear();
        // A fast method leaves at 0 the lanes that it does not solve.
        let is_solved = match method {
            Method::Ac(factors) => Iteration::run(factors, state.circuit(), *simd, scratch, &cases).write(batch),
            Method::Dc(factors) => factors.solve(state.circuit(), *simd, scratch, &cases, batch),
            Method::Plain | Method::Unfactorised => [false; LANES],
        };
        for (lane, &case) in cases.iter().enumerate() {
            let outcome = if is_solved[lane] {
                if let Case::Outage(outage) = case {
                    for branch in state.circuit().topology.idled(outage) {
                        batch.entry(branch).0.0[lane] = -state.flow_mva()[branch];
                    }
                }
                Outcome { solved: true, fell_back: false }
            } else {
                // A full solve of a large network is long enough to be worth stopping before.
                progress.advance(0)?;
                let kind = self.solver.kind();
                Outcome { solved: plain::solve(state, kind, case, lane, batch), fell_back: kind == SolverKind::Fast }
            };
            batch.set_outcome(lane, outcome);
        }
        progress.advance(cases.len())?;
        Ok(batch)
    }
}
