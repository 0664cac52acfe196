//! Models that lie between two others, to find why their charges differ.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use headroom_grid::{Branch, Control, Generator, Load, Network, Profiles, Series};

use super::Model;
use super::spurs::Spurs;
use crate::results::{Result, Side, Sides};

/// A kind of input whose change moves charges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// Loads, and their profiles.
    Demand,
    /// Generators but for slacks, and their profiles.
    Generation,
    /// Buses, slacks, and branches but for their costs.
    Network,
    /// The costs of the branches that both have.
    Costs,
    /// The method, its options and its parameters. A model has none.
    Parameters,
}

impl Cause {
    /// All of them, in the order of a table's columns.
    pub const ALL: &[Self] = &[Self::Demand, Self::Generation, Self::Network, Self::Costs, Self::Parameters];

    /// Its word in tables.
    pub fn name(self) -> &'static str {
        ["demand", "generation", "network", "costs", "parameters"][self as usize]
    }
}

fn is_slack(unit: &Generator) -> bool {
    unit.control == Control::Slack
}

impl Model {
    /// Each with its scaling.
    fn loads(&self) -> impl Iterator<Item = (&Load, f64)> {
        self.network().loads.iter().enumerate().map(|(place, load)| (load, self.scaling(Side::Demand, place)))
    }

    /// The slacks, or all the others.
    fn units(&self, are_slacks: bool) -> impl Iterator<Item = (&Generator, f64)> {
        let all = self.network().generators.iter().enumerate().filter(move |(_, unit)| is_slack(unit) == are_slacks);
        all.map(|(place, unit)| (unit, self.scaling(Side::Generation, place)))
    }

    fn costs_by_id(&self) -> HashMap<&String, Option<f64>> {
        self.network().branches.iter().map(|branch| (&branch.id, branch.cost)).collect()
    }

    fn groups(&self) -> impl Iterator<Item = Option<&str>> {
        (0..self.network().branches.len()).map(|branch| self.outage_group(branch))
    }

    /// The causes in which another model may differ from this one.
    pub fn differences(&self, other: &Self) -> Vec<Cause> {
        let uncosted = |model: &Self| {
            model.network().branches.iter().map(|branch| Branch { cost: None, ..branch.clone() }).collect::<Vec<_>>()
        };
        let (costs, has_other_profiles) = (other.costs_by_id(), self.profiles != other.profiles);
        let is_repriced = |branch: &Branch| costs.get(&branch.id).is_some_and(|&cost| cost != branch.cost);
        let differs = [
            (Cause::Demand, has_other_profiles || self.loads().ne(other.loads())),
            (Cause::Generation, has_other_profiles || self.units(false).ne(other.units(false))),
            (
                Cause::Network,
                self.network().buses != other.network().buses
                    || uncosted(self) != uncosted(other)
                    || self.groups().ne(other.groups())
                    || self.units(true).ne(other.units(true)),
            ),
            (Cause::Costs, self.cost_index != other.cost_index || self.network().branches.iter().any(is_repriced)),
        ];
        differs.into_iter().filter_map(|(cause, differs)| differs.then_some(cause)).collect()
    }

    /// This model, with the inputs of some causes taken from a later one.
    ///
    /// A load or a generator whose bus is not there stays where the other model has it, or else brings the branches that
    /// connect it. A site whose bus is still not there is left out.
    pub fn blended(&self, later: &Self, taken: &[Cause]) -> Result<Self> {
        let of = |cause: Cause| if taken.contains(&cause) { later } else { self };
        let (base, costs) = (of(Cause::Network), of(Cause::Costs).costs_by_id());
        let spurs = Spurs::new(base.network(), if taken.contains(&Cause::Network) { self } else { later }.network());
        let homes = Sides {
            demand: base.loads().map(|(load, _)| (&load.id, &load.bus)).collect::<HashMap<_, _>>(),
            generation: base.units(false).map(|(unit, _)| (&unit.id, &unit.bus)).collect(),
        };
        let home = |side: Side, id: &String, bus: &String| spurs.place(bus, homes[side].get(id).copied());

        let loads = of(Cause::Demand).loads().filter_map(|(load, scaling)| {
            Some((Load { bus: home(Side::Demand, &load.id, &load.bus)?, ..load.clone() }, scaling))
        });
        let slacks: Vec<_> = base.units(true).map(|(unit, scaling)| (unit.clone(), scaling)).collect();
        let units =
            of(Cause::Generation).units(false).filter(|(unit, _)| slacks.iter().all(|(slack, _)| slack.id != unit.id));
        let units = units.filter_map(|(unit, scaling)| {
            Some((Generator { bus: home(Side::Generation, &unit.id, &unit.bus)?, ..unit.clone() }, scaling))
        });
        let (loads, load_scalings): (Vec<_>, _) = loads.unzip();
        let (mut generators, generator_scalings): (Vec<_>, _) = slacks.iter().cloned().chain(units).unzip();
        let costed = |branch: &Branch| Branch {
            cost: costs.get(&branch.id).map_or(branch.cost, |&cost| cost),
            ..branch.clone()
        };
        let profiles = mixed_profiles([of(Cause::Demand), of(Cause::Generation)], &mut generators);
        let (buses, branches) =
            spurs.reaching(loads.iter().map(|load| &load.bus).chain(generators.iter().map(|unit| &unit.bus)));
        let network = Network {
            buses: base.network().buses.iter().cloned().chain(buses).collect(),
            branches: base.network().branches.iter().map(costed).chain(branches).collect(),
            loads,
            generators,
            notes: Vec::new(),
        };
        let mut blended = Self::checked(network)?.with_scalings(load_scalings, generator_scalings);
        (blended.profiles, blended.cost_index, blended.is_blend) = (profiles, of(Cause::Costs).cost_index, true);
        // The branches of a spur come last, and go out alone.
        blended.outage_groups.clone_from(&base.outage_groups);
        Ok(blended)
    }
}

/// The loads' profiles, with those that the generators follow beside them under new names. Sets of different lengths
/// cannot be mixed, so then the loads' set serves both.
fn mixed_profiles([of_loads, of_units]: [&Model; 2], generators: &mut [Generator]) -> Option<Arc<Profiles>> {
    let (own, Some(other)) = (of_loads.profiles.as_ref()?, &of_units.profiles) else {
        return of_loads.profiles.clone();
    };
    if own == other || (own.period_s, own.periods()) != (other.period_s, other.periods()) {
        return Some(own.clone());
    }
    let mut mixed = Profiles::clone(own);
    let mut taken: HashSet<_> = own.series.iter().chain(&other.series).map(|series| series.id.clone()).collect();
    let mut names = (0..).map(|number| format!("generation {number}")).filter(|name| taken.insert(name.clone()));
    for series in &other.series {
        let followers: Vec<_> =
            generators.iter_mut().filter(|unit| unit.profile == series.id && !is_slack(unit)).collect();
        if !followers.is_empty() {
            let id = names.next()?;
            followers.into_iter().for_each(|unit| unit.profile.clone_from(&id));
            mixed.series.push(Series { id, ..series.clone() });
        }
    }
    Some(mixed.into())
}
