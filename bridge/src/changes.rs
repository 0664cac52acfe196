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
#[derive(Default)]
pub(crate) struct Changed {
    pub(crate) model: NetworkModel,
    /// How much each load has been scaled by, for its profile.
    pub(crate) load_scalings: Vec<f64>,
    pub(crate) generator_scalings: Vec<f64>,
}

pub(crate) fn apply(model: NetworkModel, changes: &[pb::Change]) -> Result<Changed, Status> {
    if changes.is_empty() {
        return Ok(Changed { model, ..Changed::default() });
    } else if changes.len() > MAX_CHANGES {
        return Err(invalid("spec.changes", format!("there are more than the limit of {MAX_CHANGES}")));
    }
    let mut buses = Rows::new(model.buses, |bus| &bus.id);
    let mut branches = Rows::new(model.branches, |branch| &branch.id);
    let mut loads = Rows::new(model.loads, |load| &load.id);
    let mut generators = Rows::new(model.generators, |unit| &unit.id);
    for (at, change) in changes.iter().enumerate() {
        match change.kind.clone() {
            None => Err("choose a kind of change".into()),
            Some(Kind::AddBus(bus)) => buses.add(bus),
            Some(Kind::AddBranch(branch)) => branches.add(branch),
            Some(Kind::AddLoad(load)) => loads.add(load),
            Some(Kind::AddGenerator(unit)) => generators.add(unit),
            Some(Kind::RemoveBranch(id)) => branches.remove(&id),
            Some(Kind::RemoveLoad(id)) => loads.remove(&id),
            Some(Kind::RemoveGenerator(id)) => generators.remove(&id),
            Some(Kind::EditBranch(edit)) => branches.edit(edit.branch, edit.update_mask),
            Some(Kind::EditLoad(edit)) => loads.edit(edit.load, edit.update_mask),
            Some(Kind::EditGenerator(edit)) => generators.edit(edit.generator, edit.update_mask),
            Some(Kind::Scale(scaling)) => scale(&scaling, &mut buses, &mut loads, &mut generators),
        }
        .map_err(|cause| invalid(format!("spec.changes[{at}]"), cause))?;
    }
    let (load_scalings, generator_scalings) = (loads.live_scalings(), generators.live_scalings());
    let model = NetworkModel {
        buses: buses.into_rows(),
        branches: branches.into_rows(),
        loads: loads.into_rows(),
        generators: generators.into_rows(),
        ..model
    };
    Ok(Changed { model, load_scalings, generator_scalings })
}

fn scale(
    scaling: &pb::Scaling,
    buses: &mut Rows<pb::Bus>,
    loads: &mut Rows<pb::Load>,
    generators: &mut Rows<pb::Generator>,
) -> Result<(), String> {
    let factors: Vec<_> = scaling.load.into_iter().chain(scaling.generation).collect();
    if factors.is_empty() || factors.iter().any(|factor| !(0.0..=100.0).contains(factor)) {
        return Err("give `load`, `generation` or both, as factors from 0 to 100".into());
    } else if scaling.generation.is_some() && !scaling.customer_class.is_empty() {
        return Err("generators have no class".into());
    }
    let in_zone: HashSet<_> = buses
        .live()
        .map(|(bus, _)| &*bus)
        .filter(|bus| scaling.zone.is_empty() || bus.zone == scaling.zone)
        .map(|bus| &bus.id)
        .collect();
    let mut matched = 0;
    let mut multiply = |factor: f64, scaled: &mut f64, powers: [Option<&mut f64>; 4]| {
        *scaled *= factor;
        powers.into_iter().flatten().for_each(|power| *power *= factor);
        matched += 1;
    };
    for (load, scaled) in loads.live().filter(|(load, _)| in_zone.contains(&load.bus)) {
        if let Some(factor) =
            scaling.load.filter(|_| scaling.customer_class.is_empty() || load.customer_class == scaling.customer_class)
        {
            multiply(
                factor,
                scaled,
                [
                    Some(&mut load.p_mw),
                    Some(&mut load.q_mvar),
                    load.offpeak_p_mw.as_mut(),
                    load.offpeak_q_mvar.as_mut(),
                ],
            );
        }
    }
    for (unit, scaled) in
        generators.live().filter(|(unit, _)| in_zone.contains(&unit.bus) && unit.control() != pb::Control::Slack)
    {
        if let Some(factor) = scaling.generation {
            multiply(
                factor,
                scaled,
                [unit.p_mw.as_mut(), unit.q_mvar.as_mut(), unit.offpeak_p_mw.as_mut(), unit.offpeak_q_mvar.as_mut()],
            );
        }
    }
    if matched > 0 {
        Ok(())
    } else {
        Err(format!("nothing is in zone {:?} and class {:?}", scaling.zone, scaling.customer_class))
    }
}
