//! A study's outages: each branch or protected group, then those that are listed, each with the branches that it closes.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, PoisonError};

use super::restoration::Restorer;
use super::{ContingencyMember, Inputs, Model, Parameters};
use crate::results::{Error, Order, Result};

/// Enough for two runs at once, each beside the plain list.
const KEPT_LISTS: usize = 4;

/// Branches that go out together, and those that are closed in their place.
#[derive(Clone, Default)]
pub(crate) struct Contingency {
    pub(crate) id: String,
    pub(crate) opened: Vec<usize>,
    pub(crate) closed: Vec<usize>,
    /// Both, as the solvers take them.
    pub(crate) moves: Vec<usize>,
    /// Whether a fault on any one of its branches takes them all out.
    pub(crate) is_protected: bool,
}

impl Contingency {
    /// Its moves, but for the closing of some branches.
    pub(crate) fn moves_without(&self, left_open: &[usize]) -> Vec<usize> {
        let closings = self.moves[self.opened.len()..].iter().zip(&self.closed);
        let made = closings.filter(|(_, branch)| !left_open.contains(branch)).map(|(code, _)| code);
        self.opened.iter().chain(made).copied().collect()
    }
}

/// All that the outages depend on, besides the model.
pub(super) struct Choice {
    listed: Vec<ContingencyMember>,
    has_singles: bool,
    restores: bool,
}

impl Inputs<'_> {
    /// Every shard asks for these, so the model keeps them.
    pub(crate) fn outages(self) -> Result<Arc<[Contingency]>> {
        self.note(&["single_outages", "contingencies", "restore"]);
        let Parameters { contingencies: listed, single_outages: has_singles, restore: restores, .. } = self.parameters;
        let mut kept = self.model.outages.lock().unwrap_or_else(PoisonError::into_inner);
        let is_same =
            |other: &Choice| (&other.listed, &other.has_singles, &other.restores) == (listed, has_singles, restores);
        if let Some((_, outages)) = kept.iter().find(|(other, _)| is_same(other)) {
            return Ok(outages.clone());
        }
        let choice = Choice { listed: listed.clone(), has_singles: *has_singles, restores: *restores };
        let outages: Arc<[_]> = self.model.outages_for(&choice)?.into();
        kept.insert(0, (choice, outages.clone()));
        kept.truncate(KEPT_LISTS);
        Ok(outages)
    }
}

impl Model {
    fn outages_for(&self, choice: &Choice) -> Result<Vec<Contingency>> {
        let singles = if choice.has_singles { self.single_outages() } else { Vec::new() };
        let mut outages = self.replacing(singles, self.listed_outages(&choice.listed)?, choice.has_singles)?;
        let restorer = choice.restores.then(|| Restorer::new(self));
        for outage in &mut outages {
            if let Some(restorer) = restorer.as_ref().filter(|_| outage.closed.is_empty()) {
                outage.closed = restorer.closings(&outage.opened);
            }
            let closings = outage.closed.iter().map(|&branch| self.circuit.closing(branch));
            outage.moves = outage.opened.iter().copied().chain(closings).collect();
        }
        Ok(outages)
    }

    /// Each branch in service, with the rest of its group. A group stands where its first branch does.
    pub(super) fn single_outages(&self) -> Vec<Contingency> {
        let (mut outages, mut places) = (Vec::<Contingency>::new(), HashMap::new());
        for (place, branch) in self.network().branches.iter().enumerate().filter(|(_, branch)| !branch.out_of_service) {
            let (group, next) = (self.outage_group(place), outages.len());
            let outage = group.map_or(next, |group| *places.entry(group).or_insert(next));
            if outage == next {
                let id = group.unwrap_or(&branch.id).into();
                outages.push(Contingency { id, is_protected: true, ..Contingency::default() });
            }
            outages[outage].opened.push(place);
        }
        outages
    }

    /// Each with its first row.
    fn listed_outages(&self, listed: &[ContingencyMember]) -> Result<Vec<(usize, Contingency)>> {
        let (branches, mut outages) = (&self.network().branches, Vec::<(usize, Contingency)>::new());
        if listed.is_empty() {
            return Ok(outages);
        }
        let places: HashMap<_, usize> = branches.iter().map(|branch| &branch.id).zip(0..).collect();
        let (mut by_id, mut seen) = (HashMap::new(), HashSet::new());
        for (row, ContingencyMember { id, branch: name, action }) in listed.iter().enumerate() {
            let &branch = places.get(name).ok_or_else(|| refusal(row, "branch", format!("unknown branch {name:?}")))?;
            let closes = match action.as_deref().unwrap_or_default().trim().to_lowercase().as_str() {
                "" | "open" => false,
                "close" => true,
                other => return Err(refusal(row, "action", format!("{other:?} is not open or close"))),
            };
            if id.is_empty() {
                return Err(refusal(row, "id", format!("{id:?} must be a name that no branch has")));
            } else if !seen.insert((id, branch)) {
                return Err(refusal(row, "branch", format!("{name:?} is repeated in {id:?}")));
            } else if closes && !branches[branch].out_of_service {
                return Err(refusal(row, "action", format!("{name:?} is in service, so it cannot be closed")));
            }
            let place = *by_id.entry(id).or_insert_with(|| {
                outages.push((row, Contingency { id: id.clone(), ..Contingency::default() }));
                outages.len() - 1
            });
            let Contingency { opened, closed, .. } = &mut outages[place].1;
            (if closes { closed } else { opened }).push(branch);
        }
        Ok(outages)
    }

    /// A listed outage that closes something takes the place of the single one that opens the same branches.
    fn replacing(
        &self,
        singles: Vec<Contingency>,
        mut listed: Vec<(usize, Contingency)>,
        has_singles: bool,
    ) -> Result<Vec<Contingency>> {
        if listed.is_empty() {
            return Ok(singles);
        }
        let branches = &self.network().branches;
        let by_branches: HashMap<_, usize> = singles.iter().map(|single| &single.opened).zip(0..).collect();
        let names = branches.iter().map(|branch| &branch.id).chain(singles.iter().map(|single| &single.id));
        let (names, mut is_replaced): (HashSet<_>, _) = (names.collect(), vec![false; singles.len()]);
        for (row, outage) in &mut listed {
            let mut opened: Vec<_> = outage.opened.iter().copied().filter(|&at| !branches[at].out_of_service).collect();
            opened.order();
            let replaced = by_branches.get(&opened).copied().filter(|_| !outage.closed.is_empty());
            if has_singles && names.contains(&outage.id) && replaced.is_none_or(|at| singles[at].id != outage.id) {
                let cause = format!("{:?} must be a name that no branch has, and no outage group", outage.id);
                return Err(refusal(*row, "id", cause));
            }
            if let Some(place) = replaced {
                (is_replaced[place], outage.is_protected, outage.opened) = (true, true, opened);
            }
        }
        let kept = singles.into_iter().zip(is_replaced).filter(|&(_, is_replaced)| !is_replaced);
        Ok(kept.map(|(single, _)| single).chain(listed.into_iter().map(|(_, outage)| outage)).collect())
    }
}

fn refusal(row: usize, field: &str, cause: String) -> Error {
    Error::parameter(format!("contingencies[{row}].{field}"), cause)
}
