//! A network with the operating points that have been solved on it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use headroom_grid::{Circuit, FlowError, Network, Problem, Profiles};

use super::contingencies::{Choice, Contingency};
use super::point::{OperatingPoint, Recipe};
use crate::results::{Error, Result, Side, Sides};

/// Enough for two runs of two scenarios at once.
const KEPT_POINTS: usize = 4;

type Entry = Arc<OnceLock<std::result::Result<Arc<OperatingPoint>, FlowError>>>;

/// A checked network. It keeps its last few solved scenarios, so that shards share them.
pub struct Model {
    pub(super) circuit: Arc<Circuit>,
    pub(super) profiles: Option<Arc<Profiles>>,
    /// By load and by generator. One that is not here has 1.
    pub(super) scalings: Sides<Vec<f64>>,
    pub(super) cost_index: f64,
    /// Whether it was made from two others.
    pub(super) is_blend: bool,
    /// By branch. Empty if none has one.
    pub(super) outage_groups: Vec<String>,
    /// The last few lists that were asked for.
    pub(super) outages: Mutex<Vec<(Choice, Arc<[Contingency]>)>>,
    solved: Mutex<Vec<(Recipe, Entry)>>,
}

impl Model {
    /// Checks the network and prepares it.
    pub fn new(network: Network) -> std::result::Result<Self, Vec<Problem>> {
        Ok(Self {
            circuit: Arc::new(Circuit::new(network)?),
            profiles: None,
            scalings: Sides::default(),
            cost_index: 1.0,
            is_blend: false,
            outage_groups: Vec::new(),
            outages: Mutex::default(),
            solved: Mutex::default(),
        })
    }

    /// Gives it profiles, in which [`Profiles::problem`] found nothing.
    pub fn with_profiles(self, profiles: Option<Profiles>) -> Self {
        Self { profiles: profiles.map(Arc::new), ..self }
    }

    /// Says how much each load and each generator, in the network's order, has been scaled by. A profile in MW is
    /// multiplied by that. One that is a shape follows the network's powers anyway.
    pub fn with_scalings(self, loads: Vec<f64>, generators: Vec<f64>) -> Self {
        Self { scalings: Sides { demand: loads, generation: generators }, ..self }
    }

    /// Says how much all the network's costs have been scaled by. Costs that stand in for them are multiplied by that.
    pub fn with_cost_index(self, cost_index: f64) -> Self {
        Self { cost_index, ..self }
    }

    /// Names the group that each branch goes out with, in the network's order. One with an empty name goes out alone.
    pub fn with_outage_groups(self, outage_groups: Vec<String>) -> std::result::Result<Self, Vec<Problem>> {
        let problems = self.network().outage_group_problems(&outage_groups);
        if problems.is_empty() { Ok(Self { outage_groups, outages: Mutex::default(), ..self }) } else { Err(problems) }
    }

    /// Those that it was given.
    pub fn outage_groups(&self) -> &[String] {
        &self.outage_groups
    }

    pub(super) fn outage_group(&self, branch: usize) -> Option<&str> {
        self.outage_groups.get(branch).map(String::as_str).filter(|group| !group.is_empty())
    }

    pub(super) fn scaling(&self, side: Side, place: usize) -> f64 {
        self.scalings[side].get(place).copied().unwrap_or(1.0)
    }

    /// Those that it was given.
    pub fn profiles(&self) -> Option<&Profiles> {
        self.profiles.as_deref()
    }

    /// The network that it was made from.
    pub fn network(&self) -> &Network {
        self.circuit.network()
    }

    /// As [`Self::new`], for a network that a study has made.
    pub(super) fn checked(network: Network) -> Result<Self> {
        Self::new(network).map_err(|problems| Error::Unfit(problems.iter().take(1).map(Problem::to_string).collect()))
    }

    /// A model of this network once it is edited, with the same profiles, scalings and groups.
    pub(super) fn edited(&self, edit: impl FnOnce(&mut Network)) -> Result<Self> {
        let mut network = self.network().clone();
        edit(&mut network);
        let model = Self::checked(network)?;
        Ok(Self {
            profiles: self.profiles.clone(),
            scalings: self.scalings.clone(),
            cost_index: self.cost_index,
            outage_groups: self.outage_groups.clone(),
            ..model
        })
    }

    pub(super) fn solved(&self, recipe: Recipe) -> Result<Arc<OperatingPoint>> {
        let entry = {
            let mut solved = self.solved.lock().unwrap_or_else(PoisonError::into_inner);
            let known = solved.iter().position(|(other, _)| *other == recipe);
            let entry = known.map_or_else(Entry::default, |place| solved.remove(place).1);
            solved.insert(0, (recipe.clone(), entry.clone()));
            solved.truncate(KEPT_POINTS);
            entry
        };
        Ok(entry.get_or_init(|| OperatingPoint::settle(&self.circuit, recipe).map(Arc::new)).clone()?)
    }
}
