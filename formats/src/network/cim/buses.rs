//! Each bus's id, voltage, zone and position.

use std::collections::VecDeque;

use headroom_grid::Bus;

use super::Import;
use super::classes::Role;
use super::control::PLAUSIBLE_PU;
use super::equipment::End;
use super::object::Object;
use super::places::{nominal_kv, position, region, route, substation};
use super::topology::topological_node;
use crate::Ids;

impl<'a> Import<'a> {
    pub(super) fn add_buses(&mut self) {
        let count = self.topology.ends_by_bus.len();
        let candidates: Vec<_> = (0..count).map(|bus| self.namesakes(bus)).collect();
        let namesakes: Vec<_> = candidates.iter().map(|objects| objects[0]).collect();
        let ids = self.bus_names.give(&namesakes, self.ids, &self.tally);
        for (bus, (id, kv)) in ids.into_iter().zip(self.voltages_kv(&namesakes)).enumerate() {
            candidates[bus].iter().for_each(|&object| self.bus_aliases.add(object, &id));
            let site = candidates[bus].iter().find_map(|&object| substation(object)).filter(|_| self.ids == Ids::Names);
            let zone = candidates[bus].iter().find_map(|&object| region(object)).map(Object::name).unwrap_or_default();
            let [x, y] = self.position(bus, &candidates[bus]).map_or([None; 2], |point| point.map(Some));
            let name = site.unwrap_or(namesakes[bus]).name();
            self.network.buses.push(Bus { id, kv, name, zone, x, y, ..Bus::default() });
            if !namesakes[bus].is_declared() {
                let what = "nodes that are in no file, as when the boundary set is missing, each made a bus";
                self.tally.count(what, namesakes[bus]);
            }
        }
    }

    /// What a bus could be named after, the best first.
    fn namesakes(&self, bus: usize) -> Vec<Object<'a>> {
        let mut found = Vec::new();
        for &(at, end) in &self.topology.ends_by_bus[bus] {
            let busbar = Some(&self.equipment[at]).filter(|piece| piece.role == Role::Busbar).map(|piece| piece.object);
            let marker = end.terminal.link("ACDCTerminal.BusNameMarker");
            let kinds = [topological_node(end), marker, busbar, Some(end.node)].into_iter().enumerate();
            found.extend(kinds.filter_map(|(kind, object)| Some((kind, busbar.is_none(), object?))));
        }
        found.sort_by_key(|&(_, is_bay, object)| (object.place(), is_bay));
        found.dedup_by_key(|&mut (.., object)| object.place());
        found.sort_by_cached_key(|&(kind, is_bay, object)| (!object.is_declared(), kind, is_bay, object.name()));
        found.into_iter().map(|(.., object)| object).collect()
    }

    /// A node on a line has no voltage level, and takes the voltage of its equipment or of the nearest bus along the line.
    fn voltages_kv(&self, namesakes: &[Object<'_>]) -> Vec<f64> {
        let own: Vec<_> = (0..namesakes.len()).map(|bus| self.own_kv(bus, namesakes[bus])).collect();
        let mut nearest = own.clone();
        let mut known: VecDeque<_> = (0..own.len()).filter(|&bus| own[bus].is_some()).collect();
        while let Some(bus) = known.pop_front() {
            let pieces = self.topology.ends_by_bus[bus].iter().map(|&(at, _)| &self.equipment[at]);
            for far in
                pieces.filter(|piece| piece.role == Role::Line).flat_map(|line| &line.ends).map(|&end| self.bus(end))
            {
                if nearest[far].is_none() {
                    nearest[far] = nearest[bus];
                    known.push_back(far);
                }
            }
        }
        let settle = |bus: usize| {
            let ends = &self.topology.ends_by_bus[bus];
            let rated = || ends.iter().find_map(|&(_, end)| winding(end)?.number("PowerTransformerEnd.ratedU"));
            let guess = own[bus].is_none().then(|| nearest[bus].or_else(rated)).flatten();
            if guess.is_some() {
                self.tally
                    .count("buses with no BaseVoltage, given that of a line or a winding at them", namesakes[bus]);
            }
            own[bus].or(guess).filter(|&kv| kv > 0.0).unwrap_or_else(|| {
                let cause = "its node has no BaseVoltage, which may be in a boundary or common file that is missing";
                self.equipment[ends[0].0].object.fail(cause);
                1.0
            })
        };
        (0..own.len()).map(settle).collect()
    }

    fn own_kv(&self, bus: usize, namesake: Object<'_>) -> Option<f64> {
        let ends = &self.topology.ends_by_bus[bus];
        let of_nodes =
            ends.iter().filter_map(|&(_, end)| nominal_kv(end.node).or_else(|| nominal_kv(topological_node(end)?)));
        let range = of_nodes
            .fold(None, |range, kv| Some(range.map_or([kv; 2], |[low, high]: [f64; 2]| [low.min(kv), high.max(kv)])));
        if range.is_some_and(|[low, high]| high > 1.1 * low) {
            self.tally.count("buses where closed switches join different voltages, given the highest", namesake);
        }
        let of_equipment = |&(at, end): &(usize, End<'_>)| match self.equipment[at].role {
            Role::Transformer => nominal_kv(winding(end)?),
            _ => nominal_kv(self.equipment[at].object),
        };
        range.map(|[_, high]| high).or_else(|| ends.iter().find_map(of_equipment))
    }

    /// That of its substation or its equipment, or else the end of a line's route.
    fn position(&self, bus: usize, namesakes: &[Object<'_>]) -> Option<[f64; 2]> {
        self.graph.key("PositionPoint.xPosition")?;
        let ends = || self.topology.ends_by_bus[bus].iter().map(|&(at, end)| (&self.equipment[at], end));
        let others = ends().filter(|(piece, _)| piece.role != Role::Line).map(|(piece, _)| piece.object);
        namesakes.iter().copied().chain(others).find_map(position).or_else(|| {
            ends().find_map(|(line, end)| {
                let route = route(line.object);
                if line.ends[0].terminal == end.terminal { route.first() } else { route.last() }.copied()
            })
        })
    }

    /// The voltage and the angle in degrees that SV holds for the bus of this end.
    pub(super) fn stored_pu_deg(&self, end: End<'_>) -> Option<[f64; 2]> {
        let mut states = topological_node(end)?.referrers("SvVoltage.TopologicalNode");
        let state = states.next().filter(|_| states.next().is_none())?;
        let v_pu = state.loose_number("SvVoltage.v")? / self.kv(self.bus(end));
        PLAUSIBLE_PU.contains(&v_pu).then_some([v_pu, state.loose_number("SvVoltage.angle")?])
    }
}

fn winding(end: End<'_>) -> Option<Object<'_>> {
    end.terminal.referrers("TransformerEnd.Terminal").next()
}
