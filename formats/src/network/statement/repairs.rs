//! Gives the rows of plant their ids, and puts right those that are repeated, wrong or missing.

use std::collections::{BTreeMap, BTreeSet};

use super::ledger::Kind;
use super::names::{Ids, Part, shortened, with_kv};
use super::rows::{BLANK, Circuit, Listed, Plant, Transformer};
use super::{Build, volts};
use crate::format_number;
use crate::network::Place;

fn median(numbers: impl Iterator<Item = f64>) -> Option<f64> {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_by(f64::total_cmp);
    Some((numbers.get(numbers.len() / 2)? + numbers[(numbers.len() - 1) / 2]) / 2.0)
}

/// For each pair of voltages, a transformer with the median of each figure.
fn median_units(transformers: &[Listed<Transformer>]) -> BTreeMap<[u64; 2], Transformer> {
    let mut classes = BTreeMap::<_, Vec<&Transformer>>::new();
    transformers.iter().for_each(|unit| classes.entry(unit.kv.map(volts)).or_default().push(unit));
    let typical = |peers: Vec<&Transformer>| {
        let of = |figure: fn(&Transformer) -> Option<f64>| median(peers.iter().copied().filter_map(figure));
        let plant = Plant {
            r_percent: of(|unit| Some(unit.plant.r_percent)).unwrap_or_default(),
            x_percent: of(|unit| Some(unit.plant.x_percent)).unwrap_or_default(),
            rating_mva: of(|unit| unit.plant.rating_mva),
            offpeak_rating_mva: None,
        };
        let taps = of(|unit| Some(unit.taps?[0])).zip(of(|unit| Some(unit.taps?[1]))).map(<[f64; 2]>::from);
        Transformer { kv: peers[0].kv, plant, taps, ..Transformer::default() }
    };
    classes.into_iter().map(|(volts, peers)| (volts, typical(peers))).collect()
}

fn own_x_percent(plant: Plant) -> f64 {
    plant.x_percent * plant.rating_mva.unwrap_or(0.0) / headroom_grid::BASE_MVA
}

impl Build<'_> {
    pub(super) fn repair(&mut self, circuits: &mut Vec<Listed<Circuit>>, transformers: &mut Vec<Listed<Transformer>>) {
        let (mut ids, lowest_kv) = (Ids::default(), self.layout.lowest_circuit_kv);
        for Listed { id, row: Circuit { ends: [from, to], kv, .. }, .. } in circuits.iter_mut() {
            let ends = format!("{} - {}", shortened(from), shortened(to));
            *id = ids.unique(&if self.names.sites.is_some() { with_kv(&ends, *kv) } else { ends });
        }
        let low = circuits.extract_if(.., |circuit| circuit.kv < lowest_kv).map(|circuit| circuit.id);
        self.count(&format!("circuits below {lowest_kv} kV, which were left out"), low.collect());
        transformers.iter_mut().for_each(|unit| unit.id = ids.unique(&transformer_id(unit)));
        self.doubt_repeats(circuits, |circuit| circuit.plant.is_some());
        self.doubt_repeats(transformers, |_| true);
        circuits.retain(|circuit| self.ledger.flag(Kind::Keep, &circuit.id) != Some(false));
        for Listed { id, row, origin } in circuits.iter_mut() {
            row.plant.iter_mut().for_each(|plant| self.fill_blanks(id, plant, (&origin.0, origin.1)));
        }
        for Listed { id, row, origin } in transformers.iter_mut() {
            self.fill_blanks(id, &mut row.plant, (&origin.0, origin.1));
        }

        let medians = median_units(transformers);
        transformers.iter_mut().for_each(|unit| self.replace_impedance(unit, &medians));
        let stand_ins = self.stand_ins(circuits, transformers, &medians, &mut ids);
        transformers.extend(stand_ins);
        transformers.retain(|unit| self.ledger.flag(Kind::Keep, &unit.id) != Some(false));
        let lines = circuits.iter_mut().filter_map(|circuit| Some((&circuit.id, circuit.row.plant.as_mut()?)));
        for (id, plant) in lines.chain(transformers.iter_mut().map(|unit| (&unit.id, &mut unit.row.plant))) {
            plant.r_percent = self.ledger.number(Kind::Resistance, id).unwrap_or(plant.r_percent);
            plant.x_percent = self.ledger.number(Kind::Reactance, id).unwrap_or(plant.x_percent);
            plant.rating_mva = self.ledger.number(Kind::Rating, id).or(plant.rating_mva).filter(|&mva| mva > 0.0);
        }
    }

    fn fill_blanks(&mut self, id: &str, plant: &mut Plant, (place, line): (&Place, usize)) {
        let figures = [(Kind::Resistance, "r", &mut plant.r_percent), (Kind::Reactance, "x", &mut plant.x_percent)];
        for (kind, field, figure) in figures.into_iter().filter(|(.., figure)| **figure == BLANK) {
            *figure = self.ledger.number(kind, id).unwrap_or_else(|| {
                let cause =
                    format!("is blank or not known: fill it, or give a correction `{}` for {id:?}", kind.word());
                self.ledger.faults.push(place.fault(line, field, &cause));
                1.0
            });
        }
    }

    /// Twins can be alike in every cell, so both are kept.
    fn doubt_repeats<T: PartialEq>(&mut self, rows: &[Listed<T>], matters: fn(&T) -> bool) {
        let repeats = rows.windows(2).filter(|pair| pair[0].row == pair[1].row && matters(&pair[1].row));
        let ids: BTreeSet<_> = repeats.map(|pair| pair[1].id.clone()).collect();
        ids.iter()
            .for_each(|id| self.ledger.guess(Kind::Keep, id, "yes", "repeats another row, and was taken as its twin"));
        self.count("rows that repeat another, and were taken as its twin in parallel", ids);
    }

    fn guess_plant(&mut self, id: &str, plant: Plant, reason: &str) {
        let figures = [
            (Kind::Resistance, plant.r_percent),
            (Kind::Reactance, plant.x_percent),
            (Kind::Rating, plant.rating_mva.unwrap_or(0.0)),
        ];
        figures.into_iter().for_each(|(kind, figure)| self.ledger.guess(kind, id, &format_number(figure), reason));
    }

    /// A grid transformer with such a reactance has been given a primary's figures.
    fn replace_impedance(&mut self, unit: &mut Listed<Transformer>, medians: &BTreeMap<[u64; 2], Transformer>) {
        let is_wrong = |plant| self.layout.most_reactance_percent.is_some_and(|most| own_x_percent(plant) > most);
        let typical = medians.get(&unit.kv.map(volts)).map(|typical| typical.plant).filter(|&plant| !is_wrong(plant));
        if let Some(typical) = typical.filter(|_| unit.kv[1] >= self.layout.lowest_circuit_kv && is_wrong(unit.plant)) {
            let reason = format!(
                "its reactance is {:.0}% on its own rating, so it has the area's median impedance",
                own_x_percent(unit.plant)
            );
            unit.row.plant = Plant { r_percent: typical.r_percent, x_percent: typical.x_percent, ..unit.plant };
            self.guess_plant(&unit.id, unit.plant, &reason);
        }
    }

    /// Where circuits end at one grid transformer at two voltages, and the site lists none between those.
    fn stand_ins(
        &mut self,
        circuits: &[Listed<Circuit>],
        transformers: &[Listed<Transformer>],
        medians: &BTreeMap<[u64; 2], Transformer>,
        ids: &mut Ids,
    ) -> Vec<Listed<Transformer>> {
        let site_of = |unit: &Listed<Transformer>| self.names.parse(&unit.ends[0]).key;
        let listed: BTreeSet<_> =
            transformers.iter().map(|unit| (site_of(unit), unit.kv.map(|kv| volts(self.layout.bus_kv(kv))))).collect();
        let mut terminals = BTreeMap::<_, BTreeMap<u64, _>>::new();
        for (circuit, end) in circuits.iter().flat_map(|circuit| circuit.ends.iter().map(move |end| (circuit, end))) {
            let name = self.names.parse(end);
            for (_, word) in name.units.iter().filter(|(part, _)| *part == Part::GridTransformer) {
                let levels = terminals.entry((name.key.clone(), word.clone())).or_default();
                levels.entry(volts(circuit.kv)).or_insert((format!("{} {word}", name.site), circuit));
            }
        }
        let (mut stand_ins, mut unknown) = (Vec::new(), BTreeSet::new());
        for ((site, _), levels) in terminals {
            let mut levels = levels.into_iter();
            let Some(((low, _), (high, (name, circuit)))) = levels.next().zip(levels.next_back()) else { continue };
            match medians.get(&[high, low]) {
                _ if listed.contains(&(site, [high, low])) => {}
                None => drop(unknown.insert(name)),
                Some(typical) => {
                    let row = Transformer { ends: [name, String::new()], ..typical.clone() };
                    let id = ids.unique(&transformer_id(&row));
                    let reason =
                        "circuits end at both its voltages and it is not listed, so it is the area's median unit";
                    self.ledger.guess(Kind::Keep, &id, "yes", reason);
                    self.guess_plant(&id, row.plant, reason);
                    stand_ins.push(Listed { id, row, origin: circuit.origin.clone() });
                }
            }
        }
        self.count("transformers that seem to be missing, and have none like them to stand in", unknown);
        stand_ins
    }
}

fn transformer_id(Transformer { ends: [from, to], kv: [from_kv, to_kv], .. }: &Transformer) -> String {
    match to.is_empty() {
        true => format!("{} ({from_kv}/{to_kv}kV)", shortened(from)),
        false => format!("{} - {}", shortened(from), shortened(to)),
    }
}
