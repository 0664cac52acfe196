//! Which nodes are one bus, and what each bus is called.

use std::collections::{BTreeMap, BTreeSet};

use super::ledger::{Kind, yes_or_no};
use super::names::{Ids, Name, Part, shortened, squeezed, with_kv};
use super::rows::{Circuit, Listed, Transformer};
use super::{Build, volts};
use crate::error::quoted;
use crate::network::sets::Sets;

const MOST_NAME_CHARS: usize = 200;

/// What keeps some of a site's nodes at one voltage apart from the rest.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Apart {
    No,
    Section(String),
    /// The terminals of a supply point's transformers.
    Supply(String),
    /// A switchboard below the circuits' voltages.
    Board(String),
}

/// Nodes that are one bus by their names alone.
pub(super) struct Spot {
    pub(super) name: Name,
    pub(super) apart: Apart,
    pub(super) kv: f64,
    pub(super) bus: usize,
    has_transformer: bool,
}

pub(super) struct Buses {
    pub(super) spots: Vec<Spot>,
    /// By a site's key or a code, its spots.
    pub(super) sites: BTreeMap<String, Vec<usize>>,
    /// By the squeezed name of a board, its spots.
    pub(super) boards: BTreeMap<String, BTreeSet<usize>>,
    pub(super) buses: Vec<headroom_grid::Bus>,
    /// By id, in lower case.
    ids: BTreeMap<String, usize>,
    /// The spots at the ends of each circuit, and of each transformer.
    pub(super) circuit_ends: Vec<[usize; 2]>,
    pub(super) transformer_ends: Vec<[usize; 2]>,
}

impl Buses {
    pub(super) fn with_id(&self, id: &str) -> Option<usize> {
        self.ids.get(&id.trim().to_lowercase()).copied()
    }

    pub(super) fn at(&self, name: &Name) -> impl Iterator<Item = &Spot> + Clone + use<'_> {
        self.sites.get(&name.key).into_iter().flatten().map(|&spot| &self.spots[spot])
    }

    pub(super) fn of(&self, spots: [usize; 2]) -> [usize; 2] {
        spots.map(|spot| self.spots[spot].bus)
    }
}

#[derive(Default)]
struct Spots {
    list: Vec<Spot>,
    places: BTreeMap<(String, u64, Apart), usize>,
    /// Where nodes are codes, each one's voltage.
    code_kv: BTreeMap<String, f64>,
}

impl Spots {
    fn add(&mut self, name: Name, kv: f64, apart: Apart) -> usize {
        let spot = *self.places.entry((name.key.clone(), volts(kv), apart.clone())).or_insert(self.list.len());
        match self.list.get_mut(spot) {
            // Of two spellings, this takes the one with more spaces.
            Some(old) if name.site < old.name.site => old.name = name,
            Some(_) => {}
            None => self.list.push(Spot { name, apart, kv, bus: 0, has_transformer: false }),
        }
        spot
    }
}

impl Spot {
    fn label(&self, is_code: bool) -> String {
        let site = shortened(&self.name.site);
        match &self.apart {
            Apart::No if is_code => site,
            Apart::No => with_kv(&site, self.kv),
            Apart::Section(word) | Apart::Supply(word) => with_kv(&format!("{site} {}", shortened(word)), self.kv),
            Apart::Board(board) => with_kv(&shortened(board), self.kv),
        }
    }
}

impl Build<'_> {
    fn spot<T>(&mut self, spots: &mut Spots, row: &Listed<T>, text: &str, kv: f64) -> usize {
        let name = self.names.parse(text);
        if self.names.sites.is_none() {
            let known_kv = *spots.code_kv.entry(name.key.clone()).or_insert(kv);
            if known_kv != kv {
                let cause =
                    format!("the node {} is at {kv} kV here, and at {known_kv} kV in another row", quoted(text));
                self.ledger.faults.push(row.fault(cause));
            }
            return spots.add(name, known_kv, Apart::No);
        }
        let section = self.ledger.given(Kind::Section, &with_kv(&format!("{}{}", name.site, name.ending()), kv));
        let apart = match (section, name.units.iter().find(|(part, _)| *part == Part::Supply)) {
            (Some(section), _) => Apart::Section(section.value.to_uppercase()),
            (None, Some((_, word))) => Apart::Supply(word.chars().take_while(|letter| !letter.is_numeric()).collect()),
            (None, None) => Apart::No,
        };
        spots.add(name, kv, apart)
    }

    /// The board that each transformer feeds, where that is below the circuits' voltages.
    fn boards(&mut self, transformers: &[Listed<Transformer>]) -> Vec<Option<String>> {
        let own = |unit: &Listed<Transformer>| {
            let (kv, name) = (self.layout.bus_kv(unit.kv[1]), self.names.parse(&unit.ends[0]));
            let board = if unit.board.is_empty() { name.site } else { unit.board.to_uppercase() };
            (self.names.sites.is_some() && kv < self.layout.lowest_circuit_kv).then_some(((name.key, volts(kv)), board))
        };
        let (owns, mut sites) = (Vec::from_iter(transformers.iter().map(own)), BTreeMap::<_, BTreeMap<_, _>>::new());
        for (site, board) in owns.iter().flatten() {
            sites.entry(site).or_default().entry(squeezed(board)).or_insert((0, board)).0 += 1;
        }
        let mut joined = BTreeMap::new();
        for (site, boards) in &sites {
            let Some(largest) = boards.values().min_by_key(|(count, _)| -count).map(|(_, board)| *board) else {
                continue;
            };
            let mut targets = BTreeMap::new();
            for (key, &(count, board)) in boards {
                // One transformer is no firm supply, so its board is taken to be coupled to a neighbour.
                let mut chosen = if count == 1 { largest } else { board };
                if chosen != board {
                    self.ledger.guess(
                        Kind::Board,
                        board,
                        chosen,
                        "has one transformer, so it joins its site's largest",
                    );
                }
                // A board of the same name at another voltage is not meant.
                if let Some(given) = (boards.len() > 1).then(|| self.ledger.given(Kind::Board, board)).flatten() {
                    match boards.get(&squeezed(&given.value)) {
                        Some((_, other)) => chosen = other,
                        None => self.ledger.faults.push(given.fault("is no board of the same site and voltage")),
                    }
                }
                targets.insert(key.clone(), chosen);
            }
            for (key, &(_, board)) in boards {
                // A board may join one that joins another. Those that join each other in a ring take the first name.
                let chain = std::iter::successors(Some(board), |board| targets.get(&squeezed(board)).copied());
                joined.insert((*site, key.clone()), chain.skip(boards.len()).take(boards.len()).min().unwrap_or(board));
            }
        }
        let chosen = |(site, board): &(_, String)| joined.get(&(site, squeezed(board))).map(|board| (*board).clone());
        owns.iter().map(|own| own.as_ref().and_then(chosen)).collect()
    }

    fn transformer_ends(&mut self, spots: &mut Spots, transformers: &[Listed<Transformer>]) -> Vec<[usize; 2]> {
        let supplies = spots.places.iter().filter(|((.., apart), _)| matches!(apart, Apart::Supply(_)));
        let lone =
            supplies.filter(|((site, volts, _), _)| !spots.places.contains_key(&(site.clone(), *volts, Apart::No)));
        let lone: BTreeMap<_, _> = lone.map(|((site, volts, _), &spot)| ((site.clone(), *volts), spot)).collect();
        let mut ends = Vec::new();
        for (unit, board) in transformers.iter().zip(self.boards(transformers)) {
            let ([from, to], kv) = (&unit.ends, unit.kv.map(|kv| self.layout.bus_kv(kv)));
            let name = self.names.parse(from);
            // Where a site's only bus at this voltage is its supply, a transformer can hang on nothing else.
            let supply = lone.get(&(name.key.clone(), volts(kv[0]))).copied();
            let high = supply.unwrap_or_else(|| self.spot(spots, unit, from, kv[0]));
            let low = match board {
                Some(board) => spots.add(name, kv[1], Apart::Board(board)),
                None => self.spot(spots, unit, if to.is_empty() { from } else { to }, kv[1]),
            };
            [high, low].into_iter().for_each(|spot| spots.list[spot].has_transformer = true);
            ends.push([high, low]);
        }
        ends
    }

    /// It also settles which links are open.
    pub(super) fn buses(&mut self, circuits: &mut [Listed<Circuit>], transformers: &[Listed<Transformer>]) -> Buses {
        let mut spots = Spots::default();
        let ends = |circuit: &Listed<Circuit>| {
            circuit.ends.each_ref().map(|end| self.spot(&mut spots, circuit, end, circuit.kv))
        };
        let circuit_ends: Vec<_> = circuits.iter().map(ends).collect();
        let transformer_ends = self.transformer_ends(&mut spots, transformers);
        let (mut spots, is_code) = (spots.list, self.names.sites.is_none());
        let (mut sets, mut links) = (Sets::new(spots.len()), Vec::new());
        for (link, &ends) in circuits.iter_mut().zip(&circuit_ends).filter(|(_, [from, to])| from != to) {
            if link.plant.is_none() {
                links.extend((!link.is_open).then(|| (link.id.clone(), ends[0])));
                link.row.is_open = self.ledger.flag(Kind::Open, &link.id).unwrap_or(link.is_open);
                let _ = link.is_open || sets.join(ends[0], ends[1]);
            }
        }
        let mut members = BTreeMap::<_, Vec<_>>::new();
        for (at, spot) in spots.iter().enumerate() {
            let is_minor = if is_code { !self.layout.is_busbar_code(&spot.name.site) } else { !spot.has_transformer };
            members.entry(sets.root(at)).or_default().push((spot.name.is_tee, is_minor, spot.label(is_code), at));
        }
        let mut members: Vec<_> = members.into_values().collect();
        members.iter_mut().for_each(|members| members.sort());
        members.sort_by(|one, other| one[0].2.cmp(&other[0].2));

        let (mut buses, mut unique, mut sites) = (Vec::new(), Ids::default(), BTreeMap::<_, Vec<_>>::new());
        for members in members {
            let (first, others) = (&spots[members[0].3], members[1..].iter().map(|member| member.2.as_str()));
            let name = if is_code { others.collect::<Vec<_>>().join(", ") } else { first.name.site.clone() };
            let (id, name) = (unique.unique(&members[0].2), name.chars().take(MOST_NAME_CHARS).collect::<String>());
            buses.push(headroom_grid::Bus { id, kv: first.kv, name: name.trim_end().into(), ..Default::default() });
            for (.., spot) in members {
                spots[spot].bus = buses.len() - 1;
                sites.entry(spots[spot].name.key.clone()).or_default().push(spot);
            }
        }
        for (id, spot) in links {
            let reason = format!("is taken to be closed, so its ends are both the bus {}", buses[spots[spot].bus].id);
            self.ledger.guess(Kind::Open, &id, yes_or_no(false), &reason);
        }
        let mut boards = BTreeMap::<_, BTreeSet<_>>::new();
        for (unit, [_, low]) in transformers.iter().zip(&transformer_ends).filter(|(unit, _)| !unit.board.is_empty()) {
            if is_code || matches!(spots[*low].apart, Apart::Board(_)) {
                boards.entry(squeezed(&unit.board)).or_default().insert(*low);
            }
        }
        let ids = buses.iter().map(|bus| bus.id.to_lowercase()).zip(0..).collect();
        Buses { spots, sites, boards, buses, ids, circuit_ends, transformer_ends }
    }
}
