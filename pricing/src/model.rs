//! A network with the scenarios that have been solved on it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use headroom_grid::{
    Circuit, FlowError, FlowModel, Network, Problem, Profiles, Scenario, Simd, Solver, SolverKind, State,
};

use crate::{Parameters, Result};

/// Enough for two runs of two scenarios at once.
const KEPT_SCENARIOS: usize = 4;

type Key = (Scenario, FlowModel, SolverKind);
type Solved = Arc<OnceLock<std::result::Result<Arc<Solver>, FlowError>>>;

/// A checked network. It keeps its last few solved scenarios, so that shards share them.
pub struct Model {
    circuit: Arc<Circuit>,
    pub(crate) profiles: Option<Profiles>,
    solved: Mutex<Vec<(Key, Solved)>>,
}

impl Model {
    /// Checks the network and prepares it.
    pub fn new(network: Network) -> std::result::Result<Self, Vec<Problem>> {
        Ok(Self { circuit: Arc::new(Circuit::new(network)?), profiles: None, solved: Mutex::default() })
    }

    /// Gives it profiles, in which [`Profiles::problem`] found nothing.
    pub fn with_profiles(self, profiles: Option<Profiles>) -> Self {
        Self { profiles, ..self }
    }

    /// The network that it was made from.
    pub fn network(&self) -> &Network {
        self.circuit.network()
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    pub(crate) fn solver(&self, scenario: Scenario, parameters: &Parameters) -> Result<Arc<Solver>> {
        let key = (scenario, parameters.flow, parameters.solver);
        let entry = {
            let mut solved = self.solved.lock().unwrap_or_else(PoisonError::into_inner);
            let known = solved.iter().position(|(other, _)| *other == key);
            let entry = known.map_or_else(Solved::default, |at| solved.remove(at).1);
            solved.insert(0, (key, entry.clone()));
            solved.truncate(KEPT_SCENARIOS);
            entry
        };
        let solve = || {
            let state = State::solve(self.circuit.clone(), scenario, parameters.flow)?;
            Ok(Arc::new(Solver::new(state, parameters.solver, Simd::detect())))
        };
        Ok(entry.get_or_init(solve).clone()?)
    }
}
