//! What-if changes to a network.

use std::collections::{HashMap, HashSet};

use headroom_proto::v1::change::Kind;
use headroom_proto::v1::{self as pb, NetworkModel};
use prost_reflect::ReflectMessage;
use prost_types::FieldMask;
use tonic::Status;

use crate::invalid;

const MAX_CHANGES: usize = 10_000;

/// One table, with its rows found by id. A removed row leaves a hole until the end.
struct Rows<T> {
    rows: Vec<Option<T>>,
    /// How much each has been scaled by.
    scalings: Vec<f64>,
    places: HashMap<String, usize>,
    id: fn(&T) -> &String,
}

impl<T: prost::Name + Default> Rows<T> {
    fn new(rows: Vec<T>, id: fn(&T) -> &String) -> Self {
        let places = rows.iter().map(|row| id(row).clone()).zip(0..).collect();
        Self { scalings: vec![1.0; rows.len()], rows: rows.into_iter().map(Some).collect(), places, id }
    }

    fn place(&self, id: &str) -> Result<usize, String> {
        self.places.get(id).copied().ok_or_else(|| format!("unknown {} {id:?}", T::NAME.to_lowercase()))
    }

    fn add(&mut self, row: T) -> Result<(), String> {
        let id = (self.id)(&row);
        if self.places.insert(id.clone(), self.rows.len()).is_some() {
            return Err(format!("there is already a {} {id:?}", T::NAME.to_lowercase()));
        }
        self.rows.push(Some(row));
        self.scalings.push(1.0);
        Ok(())
    }

    fn remove(&mut self, id: &str) -> Result<(), String> {
        let place = self.place(id)?;
        self.places.remove(id);
        self.rows[place] = None;
        Ok(())
    }

    fn edit(&mut self, new: Option<T>, mask: Option<FieldMask>) -> Result<(), String> {
        let (new, paths) = (new.unwrap_or_default(), mask.unwrap_or_default().paths);
        let place = self.place((self.id)(&new))?;
        if paths.is_empty() {
            return Err("its update_mask names no field".into());
        }
        let (new, mut row) =
            (headroom_proto::reflect(&new), headroom_proto::reflect(&self.rows[place].take().unwrap_or_default()));
        for path in paths {
            let field = row
                .descriptor()
                .get_field_by_name(&path)
                .ok_or_else(|| format!("a {} has no field {path:?}", T::NAME.to_lowercase()))?;
            if new.has_field(&field) {
                row.set_field(&field, new.get_field(&field).into_owned())
            } else {
                row.clear_field(&field)
            }
        }
        self.rows[place] = Some(row.transcode_to().map_err(|error| error.to_string())?);
        Ok(())
    }

    /// Each row that is left, with its scaling.
    fn live(&mut self) -> impl Iterator<Item = (&mut T, &mut f64)> {
        self.rows.iter_mut().zip(&mut self.scalings).filter_map(|(row, scaling)| Some((row.as_mut()?, scaling)))
    }

    fn live_scalings(&mut self) -> Vec<f64> {
        self.live().map(|(_, scaling)| *scaling).collect()
    }

    fn into_rows(self) -> Vec<T> {
        self.rows.into_iter().flatten().collect()
    }
}

/// A network after its changes, not yet checked.
pub(crate) struct Changed {
    pub(crate) model: NetworkModel,
    /// How much each load has been scaled by, for its profile.
    pub(crate) load_scalings: Vec<f64>,
    pub(crate) generator_scalings: Vec<f64>,
    /// How much every cost has been scaled by.
    pub(crate) cost_index: f64,
}

struct Tables {
    buses: Rows<pb::Bus>,
    branches: Rows<pb::Branch>,
    loads: Rows<pb::Load>,
    generators: Rows<pb::Generator>,
    cost_index: f64,
}

pub(crate) fn apply(model: NetworkModel, changes: &[pb::Change]) -> Result<Changed, Status> {
    if changes.is_empty() {
        return Ok(Changed { model, load_scalings: Vec::new(), generator_scalings: Vec::new(), cost_index: 1.0 });
    } else if changes.len() > MAX_CHANGES {
        return Err(invalid("spec.changes", format!("there are more than the limit of {MAX_CHANGES}")));
    }
    let mut tables = Tables {
        buses: Rows::new(model.buses, |bus| &bus.id),
        branches: Rows::new(model.branches, |branch| &branch.id),
        loads: Rows::new(model.loads, |load| &load.id),
        generators: Rows::new(model.generators, |unit| &unit.id),
        cost_index: 1.0,
    };
    for (at, change) in changes.iter().enumerate() {
        match change.kind.clone() {
            None => Err("choose a kind of change".into()),
            Some(Kind::AddBus(bus)) => tables.buses.add(bus),
            Some(Kind::AddBranch(branch)) => tables.branches.add(branch),
            Some(Kind::AddLoad(load)) => tables.loads.add(load),
            Some(Kind::AddGenerator(unit)) => tables.generators.add(unit),
            Some(Kind::RemoveBranch(id)) => tables.branches.remove(&id),
            Some(Kind::RemoveLoad(id)) => tables.loads.remove(&id),
            Some(Kind::RemoveGenerator(id)) => tables.generators.remove(&id),
            Some(Kind::EditBranch(edit)) => tables.branches.edit(edit.branch, edit.update_mask),
            Some(Kind::EditLoad(edit)) => tables.loads.edit(edit.load, edit.update_mask),
            Some(Kind::EditGenerator(edit)) => tables.generators.edit(edit.generator, edit.update_mask),
            Some(Kind::Scale(scaling)) => tables.scale(&scaling),
        }
        .map_err(|cause| invalid(format!("spec.changes[{at}]"), cause))?;
    }
    let Tables { buses, branches, mut loads, mut generators, cost_index } = tables;
    let (load_scalings, generator_scalings) = (loads.live_scalings(), generators.live_scalings());
    let model = NetworkModel {
        buses: buses.into_rows(),
        branches: branches.into_rows(),
        loads: loads.into_rows(),
        generators: generators.into_rows(),
        ..model
    };
    Ok(Changed { model, load_scalings, generator_scalings, cost_index })
}

/// The names that a change means: the one that is spelt just so, or else those that differ from it only in case.
fn meant<'a>(wanted: &str, names: impl Iterator<Item = &'a String>) -> HashSet<String> {
    let lower = wanted.to_lowercase();
    let alike: HashSet<_> = names.filter(|name| wanted.is_empty() || name.to_lowercase() == lower).cloned().collect();
    if !wanted.is_empty() && alike.contains(wanted) { [wanted.into()].into() } else { alike }
}

impl Tables {
    fn scale(&mut self, scaling: &pb::Scaling) -> Result<(), String> {
        let (powers, pb::Scaling { zone, customer_class, cost, .. }) = ([scaling.load, scaling.generation], scaling);
        if powers == [None; 2] && cost.is_none() || powers.iter().flatten().any(|by| !(0.0..=100.0).contains(by)) {
            return Err("give `load`, `generation` or both, as factors from 0 to 100, or `cost`".into());
        } else if cost.is_some_and(|by| !(1e-6..=1e6).contains(&by)) {
            return Err("`cost` must be a factor from 0.000001 to 1,000,000".into());
        } else if scaling.generation.or(*cost).is_some() && !customer_class.is_empty() {
            return Err(format!("{} have no class", if cost.is_some() { "branches" } else { "generators" }));
        }
        let zones = meant(zone, self.buses.live().map(|(bus, _)| &bus.zone));
        let in_zone: HashSet<_> =
            self.buses.live().filter(|(bus, _)| zones.contains(&bus.zone)).map(|(bus, _)| bus.id.clone()).collect();
        let mut matched = self.scale_powers(scaling, &in_zone);
        if let Some(factor) = *cost {
            matched += self.scale_costs(factor, &in_zone);
            if zone.is_empty() {
                self.cost_index *= factor;
                return Ok(());
            }
        }
        let class = if customer_class.is_empty() { String::new() } else { format!(" and class {customer_class:?}") };
        if matched > 0 { Ok(()) } else { Err(format!("nothing is in zone {zone:?}{class}")) }
    }

    /// Returns how many rows it matched.
    fn scale_powers(&mut self, scaling: &pb::Scaling, in_zone: &HashSet<String>) -> usize {
        let mut matched = 0;
        let mut multiply = |factor: Option<f64>, scaled: &mut f64, powers: [Option<&mut f64>; 4]| {
            let Some(factor) = factor else { return };
            *scaled *= factor;
            powers.into_iter().flatten().for_each(|power| *power *= factor);
            matched += 1;
        };
        let classes = meant(&scaling.customer_class, self.loads.live().map(|(load, _)| &load.customer_class));
        for (load, scaled) in self.loads.live() {
            let factor = scaling.load.filter(|_| in_zone.contains(&load.bus) && classes.contains(&load.customer_class));
            let pb::Load { p_mw, q_mvar, offpeak_p_mw, offpeak_q_mvar, .. } = load;
            multiply(factor, scaled, [Some(p_mw), Some(q_mvar), offpeak_p_mw.as_mut(), offpeak_q_mvar.as_mut()]);
        }
        for (unit, scaled) in self.generators.live() {
            let factor =
                scaling.generation.filter(|_| in_zone.contains(&unit.bus) && unit.control() != pb::Control::Slack);
            let pb::Generator { p_mw, q_mvar, offpeak_p_mw, offpeak_q_mvar, .. } = unit;
            multiply(factor, scaled, [p_mw, q_mvar, offpeak_p_mw, offpeak_q_mvar].map(Option::as_mut));
        }
        matched
    }

    /// A branch is in just one zone, so that scaling each zone in turn scales it once.
    fn scale_costs(&mut self, factor: f64, in_zone: &HashSet<String>) -> usize {
        let kv: HashMap<_, _> = self.buses.live().map(|(bus, _)| (&bus.id, bus.kv)).collect();
        let is_inside = |branch: &pb::Branch| {
            let is_from_lower = kv.get(&branch.from_bus) < kv.get(&branch.to_bus);
            in_zone.contains(if is_from_lower { &branch.from_bus } else { &branch.to_bus })
        };
        let inside = self.branches.live().filter(|(branch, _)| is_inside(branch));
        inside.filter_map(|(branch, _)| branch.cost.as_mut()).fold(0, |count, cost| {
            *cost *= factor;
            count + 1
        })
    }
}
