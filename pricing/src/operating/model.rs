//! A network with the scenarios that have been solved on it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use headroom_grid::{
    Circuit, Controls, FlowError, FlowModel, Network, Powers, Problem, Profiles, Scenario, Settings, Simd, Solver,
    SolverKind, State,
};

use crate::Result;

/// Enough for two runs of two scenarios at once.
const KEPT_SCENARIOS: usize = 4;

/// All that a solved scenario depends on.
#[derive(Clone, PartialEq)]
pub(crate) struct Key {
    pub(crate) scenario: Scenario,
    /// In place of the scenario's own.
    pub(crate) powers: Option<Powers>,
    pub(crate) flow: FlowModel,
    pub(crate) solver: SolverKind,
    pub(crate) controls: Controls,
}

/// A scenario's solver, and where its controls settled.
pub(crate) struct Solved {
    /// What results call the scenario.
    pub(crate) name: String,
    solver: Solver,
    pub(crate) settings: Settings,
}

impl Solved {
    /// Another state of the same circuit, with the controls where they are.
    pub(crate) fn derived(&self, name: impl Into<String>, state: State) -> Self {
        Self { name: name.into(), solver: Solver::new(state, self.kind(), self.simd()), settings: Settings::default() }
    }
}

impl std::ops::Deref for Solved {
    type Target = Solver;

    fn deref(&self) -> &Solver {
        &self.solver
    }
}

type Entry = Arc<OnceLock<std::result::Result<Arc<Solved>, FlowError>>>;

/// A checked network. It keeps its last few solved scenarios, so that shards share them.
pub struct Model {
    circuit: Arc<Circuit>,
    pub(crate) profiles: Option<Arc<Profiles>>,
    solved: Mutex<Vec<(Key, Entry)>>,
}

impl Model {
    /// Checks the network and prepares it.
    pub fn new(network: Network) -> std::result::Result<Self, Vec<Problem>> {
        Ok(Self { circuit: Arc::new(Circuit::new(network)?), profiles: None, solved: Mutex::default() })
    }

    /// Gives it profiles, in which [`Profiles::problem`] found nothing.
    pub fn with_profiles(self, profiles: Option<Profiles>) -> Self {
        Self { profiles: profiles.map(Arc::new), ..self }
    }

    /// The network that it was made from.
    pub fn network(&self) -> &Network {
        self.circuit.network()
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// A model of this network once it is edited, with the same profiles.
    pub(crate) fn edited(&self, edit: impl FnOnce(&mut Network)) -> Result<Self> {
        let mut network = self.network().clone();
        edit(&mut network);
        let model = Self::new(network)
            .map_err(|problems| crate::Error::Unfit(problems.iter().take(1).map(Problem::to_string).collect()))?;
        Ok(Self { profiles: self.profiles.clone(), ..model })
    }

    pub(crate) fn solved(&self, key: Key) -> Result<Arc<Solved>> {
        let entry = {
            let mut solved = self.solved.lock().unwrap_or_else(PoisonError::into_inner);
            let known = solved.iter().position(|(other, _)| *other == key);
            let entry = known.map_or_else(Entry::default, |at| solved.remove(at).1);
            solved.insert(0, (key.clone(), entry.clone()));
            solved.truncate(KEPT_SCENARIOS);
            entry
        };
        let solve_still = |circuit: Arc<Circuit>| {
            let mut powers = Powers::of(&circuit, key.scenario);
            if let Some(given) = &key.powers {
                // A generator at a limit gives that, whatever the other powers are.
                let original = Powers::of(&self.circuit, key.scenario);
                let generation = given.generation.iter().zip(powers.generation.iter().zip(original.generation));
                let generation =
                    generation.map(|(given, (now, original))| [given[0], given[1] + (now[1] - original[1])]).collect();
                powers = Powers { load: given.load.clone(), generation };
            }
            State::solve_for(circuit, key.scenario, powers, key.flow)
        };
        let solve = || {
            let (state, settings) = State::solve_controlled(self.circuit.clone(), key.controls, solve_still)?;
            Ok(Arc::new(Solved {
                name: key.scenario.name().into(),
                solver: Solver::new(state, key.solver, Simd::detect()),
                settings,
            }))
        };
        Ok(entry.get_or_init(solve).clone()?)
    }
}
