//! CIM models, as CGMES 2.4.15 and 3.0 write them. `docs/cim.md` says what becomes of each class.
//!
//! | Step | Files |
//! | --- | --- |
//! | Documents into one graph of objects | `files`, `xml`, `graph`, `object`, `classes` |
//! | Nodes into buses | `equipment`, `topology`, `buses`, `places`, `names` |
//! | Equipment into rows | `lines`, `transformers`, `taps`, `limits`, `injections`, `control` |
//! | The user's tables, and what needs the whole network | `overlay`, `slack`, `stubs`, `zones` |

mod buses;
mod classes;
mod control;
mod equipment;
mod files;
mod graph;
mod injections;
mod limits;
mod lines;
mod names;
mod object;
mod overlay;
mod places;
mod slack;
mod stubs;
mod tally;
mod taps;
mod topology;
mod transformers;
mod xml;
mod zones;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use classes::Role;
use equipment::{End, Equipment};
pub(crate) use files::is_cim_file;
use graph::{Builder, Graph};
use headroom_grid::{Branch, Network, Table};
use injections::Candidate;
use names::{Aliases, Names, natural_order};
use tally::Tally;
use topology::Topology;

use super::Draft;
use crate::table::Shelf;
use crate::text::label;
use crate::{Error, Fault, Ids, Reader};

type Complex = num_complex::Complex<f64>;

const NO_POWERS: &str = "has no SSH, so every load and generator is at 0 MW: give their powers with --loads and \
                         --generators. `headroom convert` writes both tables, with the model's ids";

/// A model on its way to being a network.
struct Import<'a> {
    graph: &'a Graph,
    ids: Ids,
    tally: Tally,
    equipment: Vec<Equipment<'a>>,
    topology: Topology<'a>,
    /// Its first buses are the topology's, in order, until the stubs are removed.
    network: Network,
    /// The id of each of the topology's buses.
    bus_ids: Vec<String>,
    bus_names: Names,
    branch_names: Names,
    /// By place among the equipment, the id of a line, a transformer or an open switch.
    piece_ids: HashMap<usize, String>,
    /// By branch id, its place among the equipment.
    owners: HashMap<String, usize>,
    bus_aliases: Aliases,
    load_aliases: Aliases,
    generator_aliases: Aliases,
    candidates: Vec<Candidate>,
    /// The ids of those that nothing has given a power.
    unset_loads: BTreeSet<String>,
    unset_generators: BTreeSet<String>,
}

impl Reader {
    /// `None` if the folder or the file holds no CIM model.
    pub(super) fn read_cim(&mut self, path: &Path) -> Result<Option<Draft>, Error> {
        let Some(graph) = self.read_graph(path)? else { return Ok(None) };
        let whole = label(path);
        equipment::check_profiles(&graph).map_err(|cause| Fault::new(&whole, None, cause))?;
        self.needed.extend(["ids", "slack"]);
        let mut import = Import::new(&graph, self.model.ids.unwrap_or(Ids::Names));
        import.add_buses();
        import.add_branches();
        import.count_limited_switches();
        import.add_injections();
        let mut faults = graph.faults.take();
        faults.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        Error::unless_empty(faults)?;
        let draft = self.complete(&mut import, path);
        for note in equipment::unknown_classes(&graph).into_iter().chain(import.tally.notes()) {
            self.note(&whole, note);
        }
        draft.map(Some)
    }

    fn read_graph(&mut self, path: &Path) -> Result<Option<Graph>, Fault> {
        // A pipe can be read only once, and another format may need it.
        if !path.is_file() && (!path.is_dir() || self.is_folder_of_tables(path)) {
            return Ok(None);
        }
        let names = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
        let has_tables = names.into_iter().any(|name| files::is_table(&name.to_string_lossy()));
        let mut builder = Builder::default();
        let mut parse = |file: &str, bytes| self.parse_cim(&mut builder, file, bytes);
        let mut search = files::Search::new(&mut parse);
        let searched = if path.is_dir() { search.folder(path, 0, has_tables) } else { search.file(path) };
        let files::Search { has_found, has_workbook, others, .. } = search;
        if !has_found {
            let is_zip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
            if is_zip && path.is_file() && !has_workbook {
                return searched.and(Err(Fault::new(
                    &label(path),
                    None,
                    "holds no CIM files: unpack any other network",
                )));
            }
            // What could not be read is left to the reader of whatever else this may be.
            return if path.is_dir() && !has_tables { searched.map(|()| None) } else { Ok(None) };
        }
        searched?;
        let tally = Tally::default();
        for file in others {
            tally.count_named("files that are not CIM, or are tables inside a zip, which were not read", || {
                file_name(&file).into()
            });
        }
        tally.notes().for_each(|note| self.note(&label(path), note));
        Ok(Some(builder.finish()))
    }

    /// Whether a folder is a network of our own tables or a development statement, whatever else lies in it.
    fn is_folder_of_tables(&self, folder: &Path) -> bool {
        let has = |shelf: &Shelf, table| !shelf.entries(self, table).is_ok_and(|entries| entries.is_empty());
        let shelf = Shelf::open(folder).ok().flatten();
        self.model.area.is_some() || self.model.layout.is_some() || shelf.is_some_and(|shelf| has(&shelf, "buses"))
    }

    /// Lays the user's tables over the model, and settles what needs the whole network.
    fn complete(&mut self, import: &mut Import<'_>, path: &Path) -> Result<Draft, Error> {
        let (mut draft, whole) = (Draft::default(), label(path));
        let has_loads = self.lay_over(import, &mut draft, path, Table::Loads)?;
        let has_generators = self.lay_over(import, &mut draft, path, Table::Generators)?;
        let given = [draft.network.loads.len(), draft.network.generators.len()];
        import.network.loads.splice(0..0, draft.network.loads.drain(..));
        import.network.generators.splice(0..0, draft.network.generators.drain(..));
        let has_ssh = import.equipment.iter().any(|piece| injections::has_power(piece.object));
        let has_powers = has_ssh || has_loads || has_generators;
        if !has_powers {
            self.note(&whole, NO_POWERS);
        }
        import.choose_slacks(&self.model.slack, given[1]).map_err(|cause| Fault::new(&whole, None, cause))?;
        for id in import.unset_loads.iter().chain(&import.unset_generators).filter(|_| has_powers) {
            import
                .tally
                .count_named("loads and generators with no power in SSH or in a table, put at 0 MW", || id.clone());
        }
        import.remove_stubs(given);
        import.count_unfed();
        draft.outage_groups = import.outage_groups();
        draft.network = std::mem::take(&mut import.network);
        draft.network.buses.sort_by_cached_key(|bus| natural_order(&bus.id));
        draft.network.branches.sort_by_cached_key(|branch| natural_order(&branch.id));
        draft.network.loads[given[0]..].sort_by_cached_key(|load| natural_order(&load.id));
        draft.network.generators[given[1]..].sort_by_cached_key(|unit| natural_order(&unit.id));
        Ok(draft)
    }
}

fn file_name(label: &str) -> &str {
    label.rsplit(['/', '\\']).next().unwrap_or(label)
}

impl<'a> Import<'a> {
    fn new(graph: &'a Graph, ids: Ids) -> Self {
        let tally = Tally::default();
        let equipment = equipment::gather(graph, &tally);
        let files: BTreeSet<_> =
            equipment.iter().filter(|piece| piece.role.is_branch()).filter_map(Equipment::file).collect();
        for &file in files.iter().filter(|_| files.len() > 1) {
            tally.count_named("EQ files that were joined into one network", || file_name(&graph.files[file]).into());
        }
        // A header names the models that this one needs or supersedes, which need not be here.
        for key in graph.loose_ends().filter(|key| !key.starts_with("Model.")) {
            tally.count_named("references to objects that are in no file", || key.into());
        }
        Self {
            graph,
            ids,
            topology: Topology::new(graph, &equipment, &tally),
            tally,
            equipment,
            network: Network::default(),
            bus_ids: Vec::new(),
            bus_names: Names::default(),
            branch_names: Names::default(),
            piece_ids: HashMap::new(),
            owners: HashMap::new(),
            bus_aliases: Aliases::default(),
            load_aliases: Aliases::default(),
            generator_aliases: Aliases::default(),
            candidates: Vec::new(),
            unset_loads: BTreeSet::new(),
            unset_generators: BTreeSet::new(),
        }
    }

    fn add_branches(&mut self) {
        self.bus_ids = self.network.buses.iter().map(|bus| bus.id.clone()).collect();
        let carriers = (0..self.equipment.len()).filter(|&at| self.equipment[at].role.is_branch()).map(|at| (at, None));
        let open = self.topology.open_points.iter().map(|&(at, buses)| (at, Some(buses)));
        // Switches are named apart and last, so that opening one renames no line.
        for pieces in [Vec::from_iter(carriers), Vec::from_iter(open)] {
            let objects: Vec<_> = pieces.iter().map(|&(at, _)| self.equipment[at].object).collect();
            for ((at, buses), id) in pieces.into_iter().zip(self.branch_names.give(&objects, self.ids, &self.tally)) {
                self.piece_ids.insert(at, id.clone());
                match buses {
                    Some(buses) => self.add_open_point(at, buses, id),
                    None if self.equipment[at].role == Role::Line => self.add_line(at, id),
                    None => self.add_transformer(at, id),
                }
            }
        }
    }

    /// That of an end of a line or a transformer, or of a connected injection. Each of those makes its node a bus.
    fn bus(&self, end: End<'_>) -> usize {
        self.topology.bus_at(end.node).expect("a node that carries power is in a bus")
    }

    fn kv(&self, bus: usize) -> f64 {
        self.network.buses[bus].kv
    }

    fn add_branch(&mut self, at: usize, branch: Branch) {
        self.owners.insert(branch.id.clone(), at);
        self.network.branches.push(branch);
    }

    /// Siemens times kV² are MVA at 1 pu.
    fn add_shunt(&mut self, bus: usize, admittance_s: Complex) {
        let bus = &mut self.network.buses[bus];
        bus.shunt_mw += admittance_s.re * bus.kv * bus.kv;
        bus.shunt_mvar += admittance_s.im * bus.kv * bus.kv;
    }
}
