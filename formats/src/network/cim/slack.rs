//! Which generators are slacks, island by island.
//!
//! An island takes those that the user names, or else those of the first reference priority in it, or else its
//! external injections. Several external injections are all slacks, as supply points are. Of several machines, the
//! largest is. An external injection with no power is a slack whatever its priority, since it could otherwise supply nothing.

use std::collections::{BTreeMap, HashMap, HashSet};

use headroom_grid::{Control, Generator, Network};

use super::Import;
use super::injections::Candidate;
use crate::error::quoted;
use crate::network::sets::Sets;

/// By bus id, the island that it is in.
fn islands(network: &Network) -> HashMap<String, usize> {
    let places: HashMap<_, usize> = network.buses.iter().map(|bus| &bus.id).zip(0..).collect();
    let mut sets = Sets::new(network.buses.len());
    for branch in network.branches.iter().filter(|branch| !branch.out_of_service) {
        sets.join(places[&branch.from_bus], places[&branch.to_bus]);
    }
    places.into_iter().map(|(id, place)| (id.clone(), sets.root(place))).collect()
}

impl Import<'_> {
    /// The first `given` generators came from the user's table. An error is why there can be no slack.
    pub(super) fn choose_slacks(&mut self, named: &[String], given: usize) -> Result<(), String> {
        let candidates = std::mem::take(&mut self.candidates);
        let by_id: HashMap<_, _> = candidates.iter().map(|candidate| (&*candidate.id, candidate)).collect();
        for name in named {
            let row = self.named_generator(name, &by_id)?;
            self.make_slack(row, &by_id);
        }
        let islands = islands(&self.network);
        let mut rows_by_island = BTreeMap::<_, Vec<_>>::new();
        for (row, unit) in self.network.generators.iter().enumerate() {
            rows_by_island.entry(islands.get(&unit.bus)).or_default().push(row);
        }
        for rows in rows_by_island.values() {
            let generators = &self.network.generators;
            if rows.iter().all(|&row| generators[row].control != Control::Slack) {
                let own = rows.iter().filter_map(|&row| Some((row, *by_id.get(&*generators[row].id)?)));
                let chosen = self.chosen_by_model(own.collect());
                chosen.iter().for_each(|&(row, _)| self.make_slack(row, &by_id));
                self.set_angles(&chosen);
            }
        }
        for unit in self.network.generators.iter().filter(|unit| unit.control != Control::Slack) {
            if by_id.get(&*unit.id).is_some_and(|own| own.is_external) {
                let what = "external injections that are not slacks, which stay at their MW in an outage unless --slack names them";
                self.tally.count_named(what, || unit.id.clone());
            }
        }
        self.settle_voltages(given);
        if self.network.generators.iter().any(|unit| unit.control == Control::Slack) {
            return Ok(());
        }
        let largest = candidates.iter().rev().max_by(|a, b| a.size_mva.total_cmp(&b.size_mva));
        let hint = largest.map(|largest| format!(", such as its largest, {}", quoted(&largest.id))).unwrap_or_default();
        Err(format!(
            "there is no slack, since the model has no reference priority and no external injection: give --slack a bus or a \
             machine{hint}"
        ))
    }

    /// The row of the machine with this name, or of the best one at the bus with it, which gets one if it has none.
    fn named_generator(&mut self, name: &str, by_id: &HashMap<&str, &Candidate>) -> Result<usize, String> {
        let generators = &mut self.network.generators;
        let row_of = |id: &str| generators.iter().position(|unit| unit.id == id);
        let is_bus_id = self.bus_aliases.id(name).is_some_and(|id| id == name);
        let by_alias = || row_of(self.generator_aliases.id(name).filter(|_| !is_bus_id)?);
        if let Some(row) = row_of(name).or_else(by_alias) {
            return Ok(row);
        }
        let Some(bus) = self.bus_aliases.id(name) else {
            let is_ambiguous = self.bus_aliases.is_ambiguous(name) || self.generator_aliases.is_ambiguous(name);
            let why = if is_ambiguous {
                "names several: give the whole id, or the mRID"
            } else {
                "is no bus or machine that is in service"
            };
            return Err(format!("--slack {} {why}", quoted(name)));
        };
        let is_external = |unit: &Generator| by_id.get(&*unit.id).is_some_and(|own| own.is_external);
        let able = generators.iter().enumerate().filter(|(_, unit)| unit.bus == *bus);
        let able = able.filter(|(_, unit)| unit.control != Control::Fixed || is_external(unit));
        if let Some((row, _)) = able.min_by_key(|(_, unit)| (unit.control != Control::Slack, !is_external(unit))) {
            return Ok(row);
        }
        generators.push(Generator { id: format!("{bus} slack"), bus: bus.clone(), ..Generator::default() });
        Ok(generators.len() - 1)
    }

    fn chosen_by_model<'c>(&self, mut own: Vec<(usize, &'c Candidate)>) -> Vec<(usize, &'c Candidate)> {
        let first = own.iter().filter_map(|(_, candidate)| candidate.priority).reduce(f64::min);
        own.retain(|(_, candidate)| {
            (first.is_some() && candidate.priority == first)
                || (candidate.is_external && (first.is_none() || !candidate.has_power))
        });
        if own.iter().any(|(_, candidate)| candidate.is_external) {
            own.retain(|(_, candidate)| candidate.is_external);
            for (_, candidate) in own.iter().filter(|(_, candidate)| first.is_none() || candidate.priority != first) {
                self.tally
                    .count_named("external injections with no reference priority or no power, made slacks", || {
                        candidate.id.clone()
                    });
            }
        } else if own.len() > 1 {
            own.sort_by(|a, b| b.1.size_mva.total_cmp(&a.1.size_mva));
            own.truncate(1);
            let what = "machines made the slack as the largest of several with one reference priority";
            self.tally.count_named(what, || own[0].1.id.clone());
        }
        own
    }

    fn make_slack(&mut self, row: usize, by_id: &HashMap<&str, &Candidate>) {
        let unit = &mut self.network.generators[row];
        let own = unit.v_pu.filter(|_| unit.control != Control::Fixed);
        let v_pu = own.or_else(|| by_id.get(&*unit.id)?.v_pu);
        if own.is_none() {
            let what = match v_pu {
                Some(_) => "slacks that control no voltage, held at their idle target or at their voltage in SV",
                None => "slacks with no voltage in the model, held at 1 pu; --generators can give another",
            };
            self.tally.count_named(what, || unit.id.clone());
        }
        self.unset_generators.remove(&unit.id);
        (unit.control, unit.v_pu) = (Control::Slack, Some(v_pu.unwrap_or(1.0)));
    }

    /// The angles between the slacks of one island set the flows between them.
    fn set_angles(&mut self, slacks: &[(usize, &Candidate)]) {
        let Network { buses, generators, .. } = &mut self.network;
        let angles = slacks.iter().map(|&(row, own)| Some((&generators[row].bus, own.stored_deg?)));
        let Some(angles) = angles.collect::<Option<HashMap<_, _>>>().filter(|angles| angles.len() > 1) else { return };
        for bus in buses.iter_mut().filter(|bus| angles.contains_key(&bus.id)) {
            bus.start_va_deg = Some(angles[&bus.id]);
            self.tally.count_named("slack buses that share an island, held at their angles in SV", || bus.id.clone());
        }
    }

    /// A bus has one voltage: that of the user's table, or of its slack, or of its first generator.
    fn settle_voltages(&mut self, given: usize) {
        let generators = &mut self.network.generators;
        let mut rows: Vec<_> = (0..generators.len()).filter(|&row| generators[row].control != Control::Fixed).collect();
        rows.sort_by_key(|&row| (row >= given, generators[row].control != Control::Slack));
        let mut held = HashMap::new();
        for row in rows {
            let unit = &mut generators[row];
            let v_pu = *held.entry(unit.bus.clone()).or_insert(unit.v_pu);
            if row >= given && v_pu.is_some() && std::mem::replace(&mut unit.v_pu, v_pu) != v_pu {
                self.tally.count_named("generators given the voltage of another at their bus", || unit.id.clone());
            }
        }
    }

    /// Counts the loads and the generators that have power, and that no slack reaches.
    pub(super) fn count_unfed(&self) {
        let Network { loads, generators, .. } = &self.network;
        let islands = islands(&self.network);
        let slacks = generators.iter().filter(|unit| unit.control == Control::Slack);
        let fed: HashSet<_> = slacks.map(|unit| islands.get(&unit.bus)).collect();
        let units = generators.iter().map(|unit| (&unit.id, &unit.bus, unit.p_mw.unwrap_or(0.0)));
        for (id, bus, p_mw) in loads.iter().map(|load| (&load.id, &load.bus, load.p_mw)).chain(units) {
            if p_mw != 0.0 && islands.get(bus).is_some_and(|island| !fed.contains(&Some(island))) {
                let what = "loads and generators on an island with no slack, which are dead unless --slack names one";
                self.tally.count_named(what, || id.clone());
            }
        }
    }
}
