//! MATPOWER cases: version 2 as text, and either version in MATLAB's binary format.

mod binary;
mod expression;
mod lexer;
mod program;
mod write;

use std::collections::{HashMap, HashSet};

use expression::Matrix;
use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus, Control, Generator, Load, MAX_BUSES, MAX_ROWS, Table};
use program::{Case, Field};
pub use write::{Matpower, write_matpower};

use crate::network::Draft;
use crate::table::workbook::guarded;
use crate::{Error, Fault, Reader, format_number};

/// Fields that have no bearing on a power flow.
const UNUSED: [&str; 5] = ["internal", "gencost", "areas", "gentype", "genfuel"];
const READ: [&str; 6] = ["version", "baseMVA", "bus", "gen", "branch", "bus_name"];
const PV: f64 = 2.0;
const REFERENCE: f64 = 3.0;
const ISOLATED: f64 = 4.0;

/// Where reading stopped, and why.
type Stop = (usize, String);

struct Conversion<'a> {
    reader: &'a mut Reader,
    file: &'a str,
    is_binary: bool,
    draft: Draft,
    /// Each bus's type and kV, by id.
    buses: HashMap<String, (f64, f64)>,
}

impl Reader {
    pub(super) fn read_matpower(&mut self, file: &str, text: &str) -> Result<Draft, Error> {
        let case = program::run(text).map_err(|(line, cause)| Fault::new(file, line, cause))?;
        if !matches!(case.get("version"), Some(Field::Text(version)) if version[..] == ["2"]) {
            let cause = "needs `mpc.version = '2'`: only version 2 of the case format can be read";
            return Err(Fault::new(file, None, cause).into());
        }
        self.convert_case(file, &case, false)
    }

    /// The two versions have the same first columns, which are all that a power flow uses.
    pub(super) fn read_mat(&mut self, file: &str, bytes: &[u8]) -> Result<Draft, Error> {
        self.convert_case(file, &guarded(file, || binary::case(bytes))?, true)
    }

    fn convert_case(&mut self, file: &str, case: &Case, is_binary: bool) -> Result<Draft, Error> {
        let base_mva = match case.get("baseMVA") {
            Some(Field::Numbers(base)) => base.scalar().filter(|mva| (1e-6..=1e6).contains(mva)),
            _ => None,
        };
        let base_mva = base_mva.ok_or_else(|| Fault::new(file, None, "needs `mpc.baseMVA`, a positive number"))?;
        for name in case.keys().filter(|name| !READ.contains(&name.as_str()) && !UNUSED.contains(&name.as_str())) {
            let why = if name == "dcline" { ": its DC lines carry nothing, as in MATPOWER's own `runpf`" } else { "" };
            self.note(file, format!("mpc.{name} is not modelled{why}"));
        }
        let (draft, buses) = Default::default();
        let mut conversion = Conversion { reader: self, file, is_binary, draft, buses };
        let (buses, generators) = (table(file, case, "bus", 10, MAX_BUSES)?, table(file, case, "gen", 8, MAX_ROWS)?);
        conversion.buses(buses, case.get("bus_name"));
        conversion.choose_reference(generators)?;
        conversion.generators(generators);
        conversion.branches(table(file, case, "branch", 11, MAX_ROWS)?, BASE_MVA / base_mva);
        Ok(conversion.draft)
    }
}

fn table<'a>(file: &str, case: &'a Case, name: &str, columns: usize, max_rows: usize) -> Result<&'a Matrix, Fault> {
    let Some(Field::Numbers(matrix)) = case.get(name) else {
        return Err(Fault::new(file, None, format!("has no table mpc.{name}")));
    };
    let first_line = matrix.lines.first().copied();
    if matrix.rows > max_rows {
        return Err(Fault::new(file, first_line, format!("mpc.{name} has more than the limit of {max_rows} rows")));
    }
    if matrix.rows > 0 && matrix.columns < columns {
        return Err(Fault::new(
            file,
            first_line,
            format!("mpc.{name} has {} columns, and needs {columns}", matrix.columns),
        ));
    }
    Ok(matrix)
}

impl Conversion<'_> {
    /// A binary file has no lines, so a fault there gives the row of a table.
    fn place(&self, table: &str) -> String {
        if self.is_binary { format!("{}, mpc.{table}", self.file) } else { self.file.into() }
    }

    fn buses(&mut self, table: &Matrix, names: Option<&Field>) {
        let file = self.place("bus");
        let names = match names {
            Some(Field::Text(names)) if names.len() == table.rows => &names[..],
            Some(_) => {
                self.reader.note(self.file, "mpc.bus_name was not read, since it is not one name for each bus");
                &[]
            }
            None => &[],
        };
        for (at, (line, row)) in table.each_row().enumerate() {
            let &[number, kind, p_mw, q_mvar, shunt_mw, shunt_mvar, area, vm_pu, va_deg, kv, ..] = row else {
                continue;
            };
            let id = format_number(number);
            if number.fract() != 0.0 || ![1.0, PV, REFERENCE, ISOLATED].contains(&kind) {
                self.draft.faults.push(Fault::new(&file, line, "a bus needs a whole number, and a type from 1 to 4"));
            }
            self.buses.insert(id.clone(), (kind, kv));
            if p_mw != 0.0 || q_mvar != 0.0 {
                self.draft.network.loads.push(Load {
                    id: id.clone(),
                    bus: id.clone(),
                    p_mw,
                    q_mvar,
                    ..Load::default()
                });
                self.draft.came_from(Table::Loads, &file, line);
            }
            self.draft.network.buses.push(Bus {
                id,
                kv,
                name: names.get(at).map_or("", |name| name.trim()).into(),
                zone: format_number(row.get(10).copied().unwrap_or(area)),
                shunt_mw,
                shunt_mvar,
                start_vm_pu: Some(vm_pu).filter(|vm_pu| (0.1..=3.0).contains(vm_pu)),
                start_va_deg: Some(va_deg),
                ..Bus::default()
            });
            self.draft.came_from(Table::Buses, &file, line);
        }
    }

    fn kind(&self, bus: &str) -> f64 {
        self.buses.get(bus).map_or(1.0, |&(kind, _)| kind)
    }

    /// As in MATPOWER's `bustypes`, a reference bus needs a generator that is on, and the first PV bus stands in if none has.
    fn choose_reference(&mut self, generators: &Matrix) -> Result<(), Fault> {
        let on: HashSet<_> =
            generators.each_row().filter(|(_, row)| row[7] > 0.0).map(|(_, row)| format_number(row[0])).collect();
        let buses = |kind: f64, is_on: bool| {
            let ids = self.draft.network.buses.iter().map(|bus| bus.id.clone());
            ids.filter(|id| self.kind(id) == kind && on.contains(id) == is_on).collect::<Vec<_>>()
        };
        let (off, has_reference, stand_in) =
            (buses(REFERENCE, false), !buses(REFERENCE, true).is_empty(), buses(PV, true).into_iter().next());
        let cause = match &off[..] {
            [] if has_reference => return Ok(()),
            [] => "no bus is of type 3, the reference".into(),
            [first, ..] => format!("the reference bus {first} has no generator in service"),
        };
        match stand_in {
            _ if has_reference => self.reader.note(self.file, format!("{cause}, so it is no slack")),
            Some(bus) => {
                self.reader
                    .note(self.file, format!("{cause}, so the first PV bus, {bus}, is the slack, as in MATPOWER"));
                self.buses.entry(bus).and_modify(|(kind, _)| *kind = REFERENCE);
            }
            None => {
                return Err(Fault::new(
                    self.file,
                    None,
                    format!("{cause}, and no PV bus has a generator in service to be the slack"),
                ));
            }
        }
        Ok(())
    }

    fn generators(&mut self, table: &Matrix) {
        let (file, mut off) = (self.place("gen"), 0);
        for (at, (line, row)) in table.each_row().enumerate() {
            let &[bus, p_mw, q_mvar, q_max_mvar, q_min_mvar, v_pu, _, status, ..] = row else { continue };
            let bus = format_number(bus);
            if status <= 0.0 || self.kind(&bus) == ISOLATED {
                off += 1;
                continue;
            }
            let control = match self.kind(&bus) {
                REFERENCE => Control::Slack,
                PV => Control::Voltage,
                _ => Control::Fixed,
            };
            self.draft.network.generators.push(Generator {
                id: (at + 1).to_string(),
                bus,
                control,
                p_mw: Some(p_mw),
                q_mvar: Some(q_mvar),
                v_pu: (control != Control::Fixed).then_some(v_pu),
                q_min_mvar: Some(q_min_mvar).filter(|limit| limit.is_finite()),
                q_max_mvar: Some(q_max_mvar).filter(|limit| limit.is_finite()),
                ..Generator::default()
            });
            self.draft.came_from(Table::Generators, &file, line);
        }
        if off > 0 {
            self.reader.note(self.file, format!("generators that are out of service were left out: {off}"));
        }
        self.reader.settle_voltages(self.file, &mut self.draft.network.generators);
    }

    /// `rebase` takes an impedance from the case's base to ours.
    fn branches(&mut self, table: &Matrix, rebase: f64) {
        let (file, mut ratings) = (self.place("branch"), self.reader.ratings);
        for (at, (line, row)) in table.each_row().enumerate() {
            let &[from, to, r, x, b, rate_a, rate_b, rate_c, tap, shift_deg, status, ..] = row else { continue };
            let [rating_mva, offpeak_rating_mva] = ratings.choose([rate_a, rate_b, rate_c]);
            let [from_bus, to_bus] = [from, to].map(format_number);
            let kv = |bus: &String| self.buses.get(bus).map(|&(_, kv)| kv);
            let is_transformer = tap != 0.0 || shift_deg != 0.0 || kv(&from_bus) != kv(&to_bus);
            self.draft.network.branches.push(Branch {
                id: (at + 1).to_string(),
                kind: if is_transformer { BranchKind::Transformer } else { BranchKind::Line },
                r_pu: r * rebase,
                x_pu: x * rebase,
                b_pu: b / rebase,
                tap: Some(tap).filter(|&tap| tap != 0.0),
                shift_deg,
                rating_mva,
                offpeak_rating_mva,
                out_of_service: status == 0.0 || [&from_bus, &to_bus].iter().any(|bus| self.kind(bus) == ISOLATED),
                from_bus,
                to_bus,
                ..Branch::default()
            });
            self.draft.came_from(Table::Branches, &file, line);
        }
        self.reader.note_ratings(self.file, ratings);
    }
}

impl Reader {
    /// Where generators at a bus ask for different voltages, the last wins, as in MATPOWER.
    pub(crate) fn settle_voltages(&mut self, file: &str, generators: &mut [Generator]) {
        let last: HashMap<_, _> = generators.iter().filter_map(|unit| Some((unit.bus.clone(), unit.v_pu?))).collect();
        let mut changed = 0;
        for unit in generators {
            if let Some(v_pu) = &mut unit.v_pu {
                changed += usize::from(std::mem::replace(v_pu, last[&unit.bus]) != last[&unit.bus]);
            }
        }
        if changed > 0 {
            self.note(file, format!("generators that were given the voltage of the last one at their bus: {changed}"));
        }
    }
}
