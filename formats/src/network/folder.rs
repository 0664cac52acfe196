//! A network as four tables, in a folder or a workbook, and the table of assets that can go over it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus, Control, Generator, Load, MAX_BUSES, MAX_ROWS, Table};

use crate::error::quoted;
use crate::network::Draft;
use crate::table::{Row, Schema, Source, Unit, Workbook};
use crate::text::{MAX_FILE_BYTES, label};
use crate::{Error, Fault, Reader, Side};

const TEXT: &[&str] = &[
    "id",
    "branch",
    "tap_bus",
    "name",
    "zone",
    "from_bus",
    "to_bus",
    "bus",
    "kind",
    "control",
    "customer_class",
    "profile",
    "in_service",
    "sole_use",
];
const TABLE: Schema<'_> = Schema { required: &[], optional: &[], text: TEXT, is_open: false, max_rows: MAX_ROWS };
pub(crate) const BUSES: Schema<'_> = Schema {
    required: &["id", "kv"],
    optional: &["name", "zone", "shunt_mw", "shunt_mvar", "start_vm_pu", "start_va_deg", "x", "y"],
    max_rows: MAX_BUSES,
    ..TABLE
};
pub(crate) const BRANCHES: Schema<'_> = Schema {
    required: &["id", "from_bus", "to_bus", "kind", "r_pu", "x_pu", "b_pu"],
    optional: ASSETS.optional.split_at(4).1,
    ..TABLE
};
const ASSETS: Schema<'_> = Schema {
    required: &["branch"],
    optional: &[
        "kind",
        "r_pu",
        "x_pu",
        "b_pu",
        "tap",
        "shift_deg",
        "rating_mva",
        "offpeak_rating_mva",
        "cost",
        "length_km",
        "expansion_factor",
        "failures_per_year",
        "repair_hours",
        "in_service",
        "sole_use",
        "tap_v_pu",
        "tap_bus",
        "tap_band_pu",
        "tap_min",
        "tap_max",
        "tap_step",
    ],
    ..TABLE
};
pub(crate) const LOADS: Schema<'_> = Schema {
    required: &["id", "bus", "p_mw", "q_mvar"],
    optional: &[
        "offpeak_p_mw",
        "offpeak_q_mvar",
        "customer_class",
        "profile",
        "interruptible_share",
        "tolerable_eens_mwh",
    ],
    ..TABLE
};
pub(crate) const GENERATORS: Schema<'_> = Schema {
    required: &["id", "bus", "control", "p_mw", "q_mvar", "v_pu"],
    optional: &["offpeak_p_mw", "offpeak_q_mvar", "q_min_mvar", "q_max_mvar", "profile"],
    ..TABLE
};
pub(crate) const KINDS: [(&str, BranchKind); 4] = [
    ("line", BranchKind::Line),
    ("transformer", BranchKind::Transformer),
    ("switch", BranchKind::Switch),
    ("cable", BranchKind::Line),
];
pub(crate) const CONTROLS: [(&str, Control); 5] = [
    ("slack", Control::Slack),
    ("voltage", Control::Voltage),
    ("fixed", Control::Fixed),
    ("pv", Control::Voltage),
    ("pq", Control::Fixed),
];
const EXTENSIONS: [&str; 6] = ["csv", "tsv", "txt", "xlsx", "xls", "ods"];

/// Named tables that belong together.
pub(crate) enum Tables<'a> {
    Folder(&'a Path),
    Workbook(Box<Workbook>),
}

impl Tables<'_> {
    pub(crate) fn workbook(file: String, bytes: Vec<u8>) -> Result<Self, Fault> {
        Ok(Self::Workbook(Box::new(Workbook::open(file, bytes)?)))
    }

    pub(crate) fn find(&mut self, reader: &mut Reader, name: &str, max_bytes: u64) -> Result<Option<Source>, Fault> {
        match self {
            Self::Workbook(workbook) => workbook.sheet(name),
            Self::Folder(folder) => {
                find_in(folder, name)?.map(|path| reader.open_table_up_to(&path, name, max_bytes)).transpose()
            }
        }
    }

    fn open(&mut self, reader: &mut Reader, name: &str) -> Result<Source, Fault> {
        self.find(reader, name, MAX_FILE_BYTES)?.ok_or_else(|| match self {
            Self::Workbook(workbook) => workbook.missing(name),
            Self::Folder(folder) => Fault::new(&label(folder), None, format!("has no {name}.csv")),
        })
    }
}

/// The file in a folder that holds a table, whatever its letter case and format.
fn find_in(folder: &Path, name: &str) -> Result<Option<PathBuf>, Fault> {
    let fault = |cause: String| Fault::new(&label(folder), None, cause);
    let entries = folder.read_dir().map_err(|error| fault(format!("cannot be read: {error}")))?;
    let holds = |path: &PathBuf| {
        path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name))
            && path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
    };
    let mut found: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(holds).collect();
    found.sort();
    match &found[..] {
        [first, second, ..] => Err(fault(format!("has both {} and {}: remove one", label(first), label(second)))),
        _ => Ok(found.pop()),
    }
}

impl Reader {
    pub(crate) fn read_tables(&mut self, mut tables: Tables<'_>) -> Result<Draft, Error> {
        let mut draft = Draft::default();
        let mut kv = HashMap::new();
        let side = self.options.transformer_side;
        let mut is_whole = true;
        for (table, schema) in
            [(Table::Buses, BUSES), (Table::Branches, BRANCHES), (Table::Loads, LOADS), (Table::Generators, GENERATORS)]
        {
            let mut rows = 0;
            let read = tables.open(self, table.name()).map_err(Error::from).and_then(|source| {
                let file = source.file.clone();
                draft.origins.insert(table, (file.clone(), Vec::new()));
                self.read_table(source, &schema, |row| {
                    let network = &mut draft.network;
                    match table {
                        Table::Buses => network.buses.push(bus(row)),
                        Table::Branches => network.branches.push(branch(row, &kv, side, &mut draft.needed_side)),
                        Table::Loads => network.loads.push(load(row)),
                        _ => network.generators.push(generator(row)),
                    }
                    draft.came_from(table, &file, row.line());
                    rows += 1;
                })
            });
            if let Err(Error(faults)) = read {
                is_whole &= rows > 0 && faults.len() < crate::error::MAX_FAULTS;
                draft.faults.extend(faults);
            }
            if table == Table::Buses {
                kv = kv_by_bus(&draft.network.buses);
            }
        }
        // With a table missing, every reference to it would be one more fault.
        if is_whole { Ok(draft) } else { Err(Error(draft.faults)) }
    }

    pub(crate) fn overlay_assets(&mut self, draft: &mut Draft, path: &Path) -> Result<(), Error> {
        let source = self.open_table(path, "assets")?;
        let file: std::rc::Rc<str> = source.file.as_str().into();
        let (kv, side) = (kv_by_bus(&draft.network.buses), self.options.transformer_side);
        let index: HashMap<_, _> = draft.network.branches.iter().map(|branch| branch.id.clone()).zip(0..).collect();
        let mut first_lines = HashMap::new();
        let read = self.read_table(source, &ASSETS, |row| {
            let id = row.text("branch");
            let Some(&at) = index.get(id) else { return row.fail("branch", format!("unknown branch {}", quoted(id))) };
            if let Some(first) = first_lines.insert(at, row.line()) {
                row.fail("branch", format!("{} is repeated from line {first}", quoted(id)));
            }
            draft.needed_side |= fill_branch(row, &mut draft.network.branches[at], &kv, side);
            for &field in ASSETS.optional.iter().filter(|field| row.is_filled(field)) {
                draft.overlaid.insert((at, field), (file.clone(), row.line()));
            }
        });
        draft.faults.extend(read.err().into_iter().flat_map(|error| error.0));
        Ok(())
    }
}

pub(crate) fn kv_by_bus(buses: &[Bus]) -> HashMap<String, f64> {
    buses.iter().map(|bus| (bus.id.clone(), bus.kv)).collect()
}

fn bus(row: &mut Row<'_>) -> Bus {
    Bus {
        id: row.text("id").into(),
        kv: row.required_number("kv"),
        name: row.text("name").split_whitespace().collect::<Vec<_>>().join(" "),
        zone: row.text("zone").into(),
        shunt_mw: row.number("shunt_mw").unwrap_or(0.0),
        shunt_mvar: row.number("shunt_mvar").unwrap_or(0.0),
        start_vm_pu: row.number("start_vm_pu"),
        start_va_deg: row.number("start_va_deg"),
        x: row.number("x"),
        y: row.number("y"),
    }
}

fn branch(row: &mut Row<'_>, kv: &HashMap<String, f64>, side: Option<Side>, needed_side: &mut bool) -> Branch {
    let mut branch = Branch {
        id: row.text("id").into(),
        from_bus: row.text("from_bus").into(),
        to_bus: row.text("to_bus").into(),
        ..Branch::default()
    };
    *needed_side |= fill_branch(row, &mut branch, kv, side);
    let needed: &[_] = if branch.kind == BranchKind::Switch { &[] } else { &["kind", "r_pu", "x_pu"] };
    for name in needed {
        if !row.is_filled(name) || (*name != "kind" && row.is_placeholder(name)) {
            row.fail(name, "is blank");
        }
    }
    branch
}

/// Sets the fields whose cells are filled, and says whether any depended on `side`.
fn fill_branch(row: &mut Row<'_>, branch: &mut Branch, kv: &HashMap<String, f64>, side: Option<Side>) -> bool {
    branch.kind = row.word("kind", &KINDS, 3).unwrap_or(branch.kind);
    let ends_kv = [&branch.from_bus, &branch.to_bus].map(|bus| kv.get(bus).copied().unwrap_or(1.0));
    let mut needed_side = false;
    let base_kv = || match (ends_kv, side) {
        ([0.0, _] | [_, 0.0], _) => Err("needs the kV of both buses to be converted"),
        ([from, to], _) if from == to => Ok(from),
        ([kv, _], Some(Side::From)) | ([_, kv], Some(Side::To)) => Ok(kv),
        (_, None) => Err("depends on the side of the transformer: say which with --transformer-side from or to"),
    };
    let [r_pu, x_pu, b_pu, rating_mva, offpeak_rating_mva] =
        ["r_pu", "x_pu", "b_pu", "rating_mva", "offpeak_rating_mva"].map(|name| {
            let (number, unit) = row.quantity(name)?;
            let mut kv = || {
                needed_side |= ends_kv[0] != ends_kv[1];
                base_kv()
                    .map_err(|cause| row.fail(name, format!("a value in ohms, siemens or amps {cause}")))
                    .unwrap_or(1.0)
            };
            Some(match unit {
                Unit::Per(per) => number / per,
                Unit::Ohms => number * BASE_MVA / kv().powi(2),
                Unit::Siemens(per) => number / per * kv().powi(2) / BASE_MVA,
                Unit::Kiloamps(per) => number / per * kv() * 3f64.sqrt(),
            })
        });
    branch.r_pu = r_pu.unwrap_or(branch.r_pu);
    branch.x_pu = x_pu.unwrap_or(branch.x_pu);
    branch.b_pu = b_pu.unwrap_or(branch.b_pu);
    branch.rating_mva = rating_mva.or(branch.rating_mva);
    branch.offpeak_rating_mva = offpeak_rating_mva.or(branch.offpeak_rating_mva);
    // As in MATPOWER, a tap of 0 is no tap.
    branch.tap = row.number("tap").or(branch.tap).filter(|&tap| tap != 0.0);
    branch.shift_deg = row.number("shift_deg").unwrap_or(branch.shift_deg);
    for (name, field) in [
        ("cost", &mut branch.cost),
        ("length_km", &mut branch.length_km),
        ("expansion_factor", &mut branch.expansion_factor),
        ("failures_per_year", &mut branch.failures_per_year),
        ("repair_hours", &mut branch.repair_hours),
        ("tap_v_pu", &mut branch.tap_v_pu),
        ("tap_band_pu", &mut branch.tap_band_pu),
        ("tap_min", &mut branch.tap_min),
        ("tap_max", &mut branch.tap_max),
        ("tap_step", &mut branch.tap_step),
    ] {
        *field = row.number(name).or(*field);
    }
    branch.out_of_service = row.flag("in_service").map_or(branch.out_of_service, |in_service| !in_service);
    if row.is_filled("tap_bus") {
        branch.tap_bus = row.text("tap_bus").into();
    }
    branch.sole_use = row.flag("sole_use").unwrap_or(branch.sole_use);
    needed_side
}

fn load(row: &mut Row<'_>) -> Load {
    Load {
        id: row.text("id").into(),
        bus: row.text("bus").into(),
        p_mw: row.required_number("p_mw"),
        q_mvar: row.required_number("q_mvar"),
        offpeak_p_mw: row.number("offpeak_p_mw"),
        offpeak_q_mvar: row.number("offpeak_q_mvar"),
        customer_class: row.text("customer_class").into(),
        profile: row.text("profile").into(),
        interruptible_share: row.number("interruptible_share"),
        tolerable_eens_mwh: row.number("tolerable_eens_mwh"),
    }
}

fn generator(row: &mut Row<'_>) -> Generator {
    let control = row.word("control", &CONTROLS, 3);
    Generator {
        id: row.text("id").into(),
        bus: row.text("bus").into(),
        control: row.require("control", control),
        p_mw: row.number("p_mw"),
        q_mvar: row.number("q_mvar"),
        v_pu: row.number("v_pu"),
        offpeak_p_mw: row.number("offpeak_p_mw"),
        offpeak_q_mvar: row.number("offpeak_q_mvar"),
        q_min_mvar: row.number("q_min_mvar"),
        q_max_mvar: row.number("q_max_mvar"),
        profile: row.text("profile").into(),
    }
}
