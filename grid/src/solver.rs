//! The one interface to both solvers: batches of cases in, changes of flow out.

use crate::fast::{self, AcFactors, DcFactors};
use crate::lanes::{LANES, Lanes, Simd};
use crate::state::{Solution, State};
use crate::{BASE_MVA, Complex, lu, plain};

/// How cases are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SolverKind {
    /// One factorisation a scenario, and a full solve only for a case that stalls.
    Fast,
    /// One full solve a case.
    Newton,
}

impl SolverKind {
    pub(crate) fn linear_solve(self) -> crate::newton::LinearSolve {
        if self == Self::Fast { fast::solve_once } else { lu::solve }
    }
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

/// What became of a case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// Whether it has a solution. If not, its changes of flow are 0.
    pub solved: bool,
    /// Whether the fast solver handed it to Newton.
    pub fell_back: bool,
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

/// The results of up to [`LANES`] cases, one in each lane.
pub struct Batch {
    outcomes: [Outcome; LANES],
    /// By branch. All 0 unless the branch is in `moved`.
    change_mva: Vec<Lanes>,
    /// The same, or empty if they are not wanted.
    end_changes: Vec<[[Lanes; 2]; 2]>,
    moved: Vec<u32>,
    is_moved: Vec<bool>,
}

impl Batch {
    fn new(branches: usize) -> Self {
        Self {
            outcomes: Default::default(),
            change_mva: vec![Lanes::ZERO; branches],
            end_changes: Vec::new(),
            moved: Vec::new(),
            is_moved: vec![false; branches],
        }
    }

    /// What became of the case in a lane.
    pub fn outcome(&self, lane: usize) -> Outcome {
        self.outcomes[lane]
    }

    /// The branches whose flow may have changed, each once.
    #[inline(always)]
    pub fn moved(&self) -> impl Iterator<Item = usize> {
        self.moved.iter().map(|&branch| branch as usize)
    }

    /// The branches that moved in either of two batches, each once.
    #[inline(always)]
    pub fn moved_with(&self, other: &Self) -> impl Iterator<Item = usize> {
        self.moved().chain(other.moved().filter(|&branch| !self.is_moved[branch]))
    }

    /// The change of a branch's flow, ΔF, in each case.
    #[inline(always)]
    pub fn change_mva(&self, branch: usize) -> Lanes {
        self.change_mva[branch]
    }

    /// The change of the MW and of the MVAr into a branch's `from` end, and into its `to` end. Only a
    /// sweep of steps that was made [`Sweep::with_ends`] has them.
    #[inline(always)]
    pub fn end_changes(&self, branch: usize) -> &[[Lanes; 2]; 2] {
        &self.end_changes[branch]
    }

    #[inline(always)]
    pub(crate) fn ends_mut(&mut self, branch: usize) -> Option<&mut [[Lanes; 2]; 2]> {
        self.end_changes.get_mut(branch)
    }

    #[inline(always)]
    pub(crate) fn change_mut(&mut self, branch: usize) -> &mut Lanes {
        if !std::mem::replace(&mut self.is_moved[branch], true) {
            self.moved.push(branch as u32);
        }
        &mut self.change_mva[branch]
    }

    fn clear(&mut self) {
        for branch in self.moved.drain(..) {
            self.change_mva[branch as usize] = Lanes::ZERO;
            self.is_moved[branch as usize] = false;
            self.end_changes.get_mut(branch as usize).into_iter().for_each(|ends| *ends = Default::default());
        }
        self.outcomes = Default::default();
    }
}

/// A fast method's working memory, for one thread.
pub(crate) trait Kernel: Send {
    /// Writes the changes of flow, and says which lanes it solved. The others must be left at 0.
    /// The branches that an outage idles are the caller's to set.
    fn solve(&mut self, cases: &[Case<'_>], batch: &mut Batch) -> [bool; LANES];

    /// The unknowns of a lane that the last batch solved, if it keeps them.
    fn solution(&self, _base: &Solution, _lane: usize) -> Option<Solution> {
        None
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
        let method = match (kind, &state.solution) {
            (SolverKind::Newton, _) => Some(Method::Plain),
            (SolverKind::Fast, Solution::Ac { voltage_pu }) => {
                AcFactors::new(circuit, voltage_pu, &state.powers().injection_pu())
                    .map(|factors| Method::Ac(Box::new(factors)))
            }
            (SolverKind::Fast, Solution::Dc { angle_rad }) => DcFactors::new(circuit, angle_rad).map(Method::Dc),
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
        let circuit = self.state.circuit();
        let kernel = match &self.method {
            Method::Ac(factors) => Some(factors.kernel(circuit, self.simd)),
            Method::Dc(factors) => Some(factors.kernel(circuit, self.simd)),
            Method::Plain | Method::Unfactorised => None,
        };
        Sweep { solver: self, kernel, batch: Batch::new(circuit.network().branches.len()) }
    }
}

/// One thread's use of a [`Solver`].
pub struct Sweep<'a> {
    solver: &'a Solver,
    kernel: Option<Box<dyn Kernel + 'a>>,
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
        self.batch.end_changes.resize(self.batch.change_mva.len(), Default::default());
        self
    }

    /// Solves each of up to [`LANES`] outages on its own. An outage is the branches that go out together.
    pub fn outages(&mut self, outages: &[&[usize]], progress: &dyn Progress) -> Result<&Batch, Cancelled> {
        self.solve(
            outages
                .iter()
                .map(|&branches| if let [only] = *branches { Case::Outage(only) } else { Case::Group(branches) })
                .collect(),
            progress,
        )
    }

    /// The same, as whole states.
    pub fn outage_states(
        &mut self,
        outages: &[&[usize]],
        progress: &dyn Progress,
    ) -> Result<Vec<Option<State>>, Cancelled> {
        let (base, is_ac) = (&self.solver.state, matches!(self.solver.method, Method::Ac(_)));
        let outcomes = if is_ac {
            self.outages(outages, progress)?.outcomes
        } else {
            progress.advance(outages.len()).map(|()| Default::default())?
        };
        let state = |(lane, outage): (usize, &&[usize])| {
            let kernel = self.kernel.as_ref().filter(|_| outcomes[lane].solved && !outcomes[lane].fell_back);
            match kernel.and_then(|kernel| kernel.solution(&base.solution, lane)) {
                Some(solution) => Some(base.with_solution(
                    base.powers().clone(),
                    crate::cut::Cut::new(base.circuit(), outage),
                    solution,
                )),
                None => base.changed(base.powers().clone(), outage, self.solver.kind()),
            }
        };
        Ok(outages.iter().enumerate().map(state).collect())
    }

    fn solve(&mut self, cases: Vec<Case<'_>>, progress: &dyn Progress) -> Result<&Batch, Cancelled> {
        assert!(cases.len() <= LANES, "a batch holds at most {LANES} cases");
        let (state, batch) = (&self.solver.state, &mut self.batch);
        batch.clear();
        let done = self.kernel.as_mut().map_or([false; LANES], |kernel| kernel.solve(&cases, batch));
        for (lane, &case) in cases.iter().enumerate() {
            batch.outcomes[lane] = if done[lane] && !matches!(case, Case::Group(_)) {
                if let Case::Outage(outage) = case {
                    for branch in state.circuit().topology.idled(outage) {
                        batch.change_mut(branch).0[lane] = -state.flow_mva()[branch];
                    }
                }
                Outcome { solved: true, fell_back: false }
            } else {
                // A full solve of a large network is long enough to be worth stopping before.
                progress.advance(0)?;
                let kind = self.solver.kind();
                Outcome { solved: plain::solve(state, kind, case, lane, batch), fell_back: kind == SolverKind::Fast }
            };
        }
        progress.advance(cases.len())?;
        Ok(batch)
    }
}
