//! Which branches protection takes out together: those that meet with no circuit breaker between.
//!
//! This works on the tables' own nodes and not on buses. A bus may hold the tees of both circuits of a twin supply.

use std::collections::{BTreeMap, BTreeSet};

use headroom_grid::BranchKind;

use super::branches::Span;
use super::buses::Buses;
use super::layout::Grouping;
use super::ledger::{Kind, NONE};
use super::names::{Ids, Name, shortened};
use super::rows::{Circuit, Listed, Transformer};
use super::{Build, volts};
use crate::error::quoted;
use crate::network::sets::Sets;

const MOST_NAME_CHARS: usize = 200;

/// A network as far as it has been built.
pub(super) struct Parts<'a> {
    pub(super) buses: &'a Buses,
    pub(super) circuits: &'a [Listed<Circuit>],
    pub(super) transformers: &'a [Listed<Transformer>],
    pub(super) slacks: &'a BTreeSet<usize>,
    pub(super) spans: &'a [Listed<Span>],
}

/// A kind of branch, and its place among the circuits or the transformers.
type Source = (bool, usize);

/// Nodes that closed links join, with no breaker between.
#[derive(Default)]
struct Junction {
    /// Each node's name, voltage and bus.
    nodes: Vec<(Name, f64, usize)>,
    sources: Vec<Source>,
}

impl Junction {
    fn count(&self, is_transformer: bool) -> usize {
        self.sources.iter().filter(|source| source.0 == is_transformer).count()
    }
}

impl Build<'_> {
    fn junctions(&self, Parts { buses, circuits, transformers, .. }: &Parts<'_>) -> Vec<Junction> {
        let (mut places, mut nodes) = (BTreeMap::new(), Vec::new());
        let mut node = |text: &str, spot: usize| {
            let (name, at) = (self.names.parse(text), &buses.spots[spot]);
            *places.entry((spot, name.ending())).or_insert_with(|| {
                nodes.push((name, at.kv, at.bus));
                nodes.len() - 1
            })
        };
        let mut ends = |texts: &[String; 2], spots: [usize; 2]| [0, 1].map(|end| node(&texts[end], spots[end]));
        let lines = Vec::from_iter(circuits.iter().zip(&buses.circuit_ends).map(|(row, at)| ends(&row.ends, *at)));
        let coded = transformers.iter().zip(&buses.transformer_ends).filter(|_| self.names.sites.is_none());
        let units = Vec::from_iter(coded.map(|(row, at)| ends(&row.ends, *at)));

        let (mut sets, mut junctions) = (Sets::new(nodes.len()), BTreeMap::<_, Junction>::new());
        for (circuit, &ends) in circuits.iter().zip(&lines) {
            let _ = circuit.plant.is_none() && !circuit.is_breaker && !circuit.is_open && sets.join(ends[0], ends[1]);
        }
        for (at, node) in nodes.into_iter().enumerate() {
            junctions.entry(sets.root(at)).or_default().nodes.push(node);
        }
        let lines = lines.iter().enumerate().filter(|(at, _)| circuits[*at].plant.is_some());
        let units = units.iter().enumerate().map(|(at, ends)| ((true, at), ends));
        for (source, ends) in lines.map(|(at, ends)| ((false, at), ends)).chain(units) {
            ends.iter().for_each(|&end| junctions.entry(sets.root(end)).or_default().sources.push(source));
        }
        junctions.into_values().collect()
    }

    /// A tee has no breakers. Nor has a transformer's terminal at which one circuit ends, unless its bus is an infeed.
    fn unswitched_by_name(&self, parts: &Parts<'_>, mut junctions: Vec<Junction>) -> Vec<Junction> {
        let fed: BTreeSet<_> = parts.buses.transformer_ends.iter().map(|&ends| parts.buses.of(ends)[1]).collect();
        let mut terminals = BTreeMap::<_, BTreeSet<_>>::new();
        for (at, junction) in junctions.iter().enumerate() {
            for (name, kv, _) in &junction.nodes {
                for number in name.numbers() {
                    terminals.entry((name.key.clone(), volts(*kv), number)).or_default().insert(at);
                }
            }
        }
        let mut windings = BTreeMap::<_, Junction>::new();
        for (at, unit) in parts.transformers.iter().enumerate() {
            let (name, volts) = (self.names.parse(&unit.ends[0]), volts(self.layout.bus_kv(unit.kv[0])));
            let named =
                name.numbers().into_iter().filter_map(|number| terminals.get(&(name.key.clone(), volts, number)));
            if let [&only] = Vec::from_iter(named.flatten().collect::<BTreeSet<_>>())[..] {
                junctions[only].sources.push((true, at));
            }
            // Rows with one number are the windings of one transformer, or are banked on one breaker.
            if name.is_terminal() {
                let parts = Vec::from_iter(name.units.iter().map(|(part, _)| *part));
                windings.entry((name.key.clone(), volts, parts, name.numbers())).or_default().sources.push((true, at));
            }
        }
        junctions.retain(|junction| {
            let is_bare = |(name, _, bus): &(Name, f64, usize)| {
                (name.is_tee || name.is_terminal()) && !parts.slacks.contains(bus)
            };
            let is_feeder = junction.count(false) == 1 && !junction.nodes.iter().any(|(.., bus)| fed.contains(bus));
            junction.nodes.iter().all(is_bare) && (is_feeder || junction.nodes.iter().any(|(name, ..)| name.is_tee))
        });
        junctions.into_iter().chain(windings.into_values()).collect()
    }

    /// The junctions that have no breakers, and the reason for thinking so.
    fn unswitched(&self, parts: &Parts<'_>) -> (Vec<Junction>, &'static str) {
        let mut junctions = self.junctions(parts);
        junctions.retain(|junction| {
            self.layout.groups == Grouping::Names || !junction.nodes.iter().any(|(.., bus)| parts.slacks.contains(bus))
        });
        match self.layout.groups {
            Grouping::None => (Vec::new(), ""),
            Grouping::Breakers => (junctions, "the tables show no breaker between it and the rest of its group"),
            Grouping::Names => (
                self.unswitched_by_name(parts, junctions),
                "a tee, or a transformer's terminal with one circuit, is taken to have no breakers",
            ),
            Grouping::Junctions => {
                let is_high_side = |junction: &Junction| {
                    let mut units = junction.sources.iter().filter(|source| source.0);
                    units.all(|&(_, at)| parts.transformers[at].kv.iter().any(|&kv| kv < 0.8 * junction.nodes[0].1))
                };
                junctions.retain(|junction| {
                    match (junction.nodes.len(), junction.count(false), junction.count(true)) {
                        (1, 2 | 3, 0) => true,
                        (1, 1, 1..) => is_high_side(junction),
                        _ => false,
                    }
                });
                (junctions, "a node with no more than a tee, or a feeder's transformers, is taken to have no breakers")
            }
        }
    }

    /// By branch id.
    pub(super) fn groups(&mut self, parts: &Parts<'_>) -> BTreeMap<String, String> {
        let (spans, (junctions, reason)) = (parts.spans, self.unswitched(parts));
        let is_transformer = |at: usize| spans[at].branch.kind == BranchKind::Transformer;
        let places: BTreeMap<Source, _> =
            (0..spans.len()).map(|at| ((is_transformer(at), spans[at].source), at)).collect();
        let spans_at = |junction: &Junction| {
            Vec::from_iter(junction.sources.iter().filter_map(|source| places.get(source).copied()))
        };
        let (mut sets, mut members, mut tees) = (Sets::new(spans.len()), BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
        let mut taken = BTreeSet::new();
        for mut met in junctions.iter().map(spans_at) {
            // An open circuit is live from one end only, so it does not join the groups at its two ends.
            met.retain(|&at| !spans[at].branch.out_of_service || taken.insert(at));
            met.windows(2).for_each(|pair| _ = sets.join(pair[0], pair[1]));
        }
        (0..spans.len()).for_each(|at| members.entry(sets.root(at)).or_default().push(at));
        for junction in &junctions {
            let closed = spans_at(junction).into_iter().find(|&at| !spans[at].branch.out_of_service);
            let Some(root) = closed.map(|at| sets.root(at)) else { continue };
            let names = junction.nodes.iter().filter(|(name, ..)| name.is_tee).map(|(name, ..)| shortened(&name.site));
            tees.entry(root).or_insert_with(BTreeSet::new).extend(names);
        }

        let (mut groups, mut names) = (BTreeMap::new(), Ids::default());
        spans.iter().for_each(|span| drop(names.unique(&span.id)));
        for (root, mut members) in members.into_iter().filter(|(_, members)| members.len() > 1) {
            let alone = "would be in a group with a loop, which may be both circuits of a twin supply";
            members.iter().for_each(|&at| self.ledger.guess(Kind::Group, &spans[at].id, NONE, alone));
            // Where breakers are shown, a loop is one circuit with two conductors.
            let is_twin = |members: &[usize]| self.layout.groups != Grouping::Breakers && has_loop(spans, members);
            if is_twin(&members) {
                members.retain(|&at| !is_transformer(at));
            }
            if members.len() > 1 && !is_twin(&members) {
                let first = tees.get(&root).and_then(BTreeSet::first).unwrap_or(&spans[members[0]].id);
                let name = names.unique(&format!("{first} circuit"));
                for id in members.into_iter().map(|at| &spans[at].id) {
                    self.ledger.guess(Kind::Group, id, &name, reason);
                    groups.insert(id.clone(), name.clone());
                }
            }
        }
        self.correct_groups(spans, &mut groups);
        groups
    }

    fn correct_groups(&mut self, spans: &[Listed<Span>], groups: &mut BTreeMap<String, String>) {
        let given =
            Vec::from_iter(spans.iter().filter_map(|span| Some((&span.id, self.ledger.given(Kind::Group, &span.id)?))));
        for (id, given) in &given {
            match given.value.eq_ignore_ascii_case(NONE) {
                true => groups.remove(*id),
                false => groups.insert((*id).clone(), given.value.clone()),
            };
        }
        let ids: BTreeSet<_> = spans.iter().map(|span| &span.id).collect();
        for (_, given @ super::ledger::Correction { value: name, .. }) in &given {
            if name.chars().count() > MOST_NAME_CHARS || name.contains(char::is_control) {
                self.ledger
                    .faults
                    .push(given.fault(&format!("must be one line of {MOST_NAME_CHARS} characters at most")));
            } else if ids.contains(name) && groups.get(name) != Some(name) {
                self.ledger.faults.push(given.fault(&format!("{} is a branch outside this group", quoted(name))));
            }
        }
    }
}

fn has_loop(spans: &[Listed<Span>], members: &[usize]) -> bool {
    let buses: BTreeSet<_> = members.iter().flat_map(|&at| spans[at].ends).collect();
    let places: BTreeMap<_, _> = buses.into_iter().zip(0..).collect();
    let mut sets = Sets::new(places.len());
    !members.iter().map(|&at| spans[at].ends).all(|[from, to]| sets.join(places[&from], places[&to]))
}
