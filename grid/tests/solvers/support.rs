//! Every case of a network, by either solver.

use std::sync::Arc;

use headroom_grid::*;

/// How far apart the solvers may be in any flow.
pub(crate) const OUTAGE_LIMIT_MVA: f64 = 1e-6;
pub(crate) const STEP_LIMIT_MVA: f64 = 5e-8;

/// A case's outcome, and the change of each flow.
pub(crate) type Answer = (Outcome, Vec<f64>);

/// One batch of cases.
#[derive(Debug)]
pub(crate) enum Cases {
    Outages(Vec<usize>),
    Steps(Vec<Step>),
}

impl Cases {
    pub(crate) fn solve(&self, sweep: &mut Sweep<'_>, circuit: &Circuit) -> Vec<Answer> {
        let (batch, count) = match self {
            Self::Outages(outages) => (sweep.outages(&outages.chunks(1).collect::<Vec<_>>(), &()), outages.len()),
            Self::Steps(steps) => (sweep.steps(steps.iter().copied(), &()), steps.len()),
        };
        let (batch, branches) = (batch.unwrap(), circuit.network().branches.len());
        let changes = |lane: usize| (0..branches).map(|branch| batch.change_mva(branch).0[lane]).collect();
        (0..count).map(|lane| (batch.outcome(lane), changes(lane))).collect()
    }

    pub(crate) fn describe(&self, lane: usize) -> String {
        match self {
            Self::Outages(outages) => format!("the outage of branch {}", outages[lane]),
            Self::Steps(steps) => format!("the step at bus {}", steps[lane].bus),
        }
    }

    pub(crate) fn limit_mva(&self) -> f64 {
        if matches!(self, Self::Outages(_)) { OUTAGE_LIMIT_MVA } else { STEP_LIMIT_MVA }
    }
}

pub(crate) fn solver(circuit: &Arc<Circuit>, model: FlowModel, kind: SolverKind, simd: Simd) -> Solver {
    Solver::new(State::solve(circuit.clone(), Scenario::Peak, model).unwrap(), kind, simd)
}

pub(crate) fn in_service(circuit: &Circuit) -> Vec<usize> {
    (0..).zip(&circuit.network().branches).filter(|(_, branch)| !branch.out_of_service).map(|(at, _)| at).collect()
}

/// Every outage, and a step of this many MW at every live bus, with neighbours together as in a run.
pub(crate) fn batches(circuit: &Circuit, p_mw: f64) -> Vec<Cases> {
    let mut outages = in_service(circuit);
    outages.sort_by_key(|&branch| circuit.ends(branch).map(|bus| circuit.locality(bus)).into_iter().min());
    let mut live: Vec<_> = (0..circuit.network().buses.len()).filter(|&bus| circuit.is_live(bus)).collect();
    live.sort_by_key(|&bus| circuit.locality(bus));
    let steps =
        |buses: &[usize]| Cases::Steps(buses.iter().map(|&bus| Step { bus, p_mw, q_mvar: 0.33 * p_mw }).collect());
    outages.chunks(LANES).map(|outages| Cases::Outages(outages.into())).chain(live.chunks(LANES).map(steps)).collect()
}

/// By batch.
pub(crate) fn answers<'a>(solver: &Solver, batches: impl IntoIterator<Item = &'a Cases>) -> Vec<Vec<Answer>> {
    let mut sweep = solver.sweep();
    batches.into_iter().map(|cases| cases.solve(&mut sweep, solver.state().circuit())).collect()
}

/// The worst flows, from surveys of a few outages each, put together forwards or backwards.
pub(crate) fn security(solver: &Solver, threads: usize, is_reversed: bool) -> (Security, Vec<Outage>) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let branches = in_service(solver.state().circuit());
    let list: Vec<_> = branches.chunks(1).collect();
    let survey = |start: usize| pool.install(|| Survey::run(solver, &list, start..list.len().min(start + 170), &()));
    let mut surveys: Vec<_> = (0..list.len()).step_by(170).map(survey).map(Result::unwrap).collect();
    if is_reversed {
        surveys.reverse();
    }
    Security::from_surveys(solver.state(), surveys)
}
