//! PSS/E RAW files, revisions 30 to 35. What is not modelled is approximated with a note, or refused.

mod record;
mod transformer;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus, Control, Generator, Load, MAX_BUSES, MAX_ROWS, Table};
use record::{Lines, Record, Stop};

use crate::network::Draft;
use crate::{Error, Fault, Reader};

const ISOLATED: f64 = 4.0;
/// A line-commutated converter takes about this many MVAr for each MW.
const CONVERTER_MVAR_PER_MW: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Buses,
    Loads,
    FixedShunts,
    Generators,
    Lines,
    Switches,
    Transformers,
    DcLinks,
    SwitchedShunts,
    /// Names and groupings, which have no bearing on a power flow.
    Passed,
    Unsupported(&'static str),
}

fn sections(revision: u8) -> Vec<Section> {
    use Section::*;
    let when = |applies: bool, section: Section| applies.then_some(section);
    let first = [
        Some(Buses),
        Some(Loads),
        when(revision > 30, FixedShunts),
        Some(Generators),
        Some(Lines),
        when(revision >= 34, Switches),
        Some(Transformers),
    ];
    let links = [
        Some(Passed),
        Some(DcLinks),
        Some(Unsupported("VSC DC links")),
        when(revision == 30, SwitchedShunts),
        Some(Passed),
        Some(Unsupported("multi-terminal DC links")),
    ];
    let last = [
        Some(Unsupported("FACTS devices")),
        when(revision > 30, SwitchedShunts),
        when(revision > 31, Unsupported("GNE devices")),
        when(revision > 32, Unsupported("induction machines")),
    ];
    first.into_iter().chain(links).chain([Some(Passed); 4]).chain(last).flatten().collect()
}

struct Import<'a> {
    file: &'a str,
    lines: Lines<'a>,
    revision: u8,
    base_mva: f64,
    draft: Draft,
    /// Each bus's place and type, by id.
    buses: HashMap<String, (usize, f64)>,
    /// How often each approximation was made.
    counts: RefCell<BTreeMap<&'static str, usize>>,
}

impl Reader {
    pub(crate) fn read_psse(&mut self, file: &str, text: &str) -> Result<Draft, Error> {
        let (draft, buses, counts) = Default::default();
        let mut import =
            Import { file, lines: Lines::new(text), revision: 30, base_mva: BASE_MVA, draft, buses, counts };
        import.run().map_err(|(line, cause)| Fault::new(file, line, cause))?;
        import.counts.take().into_iter().for_each(|(what, count)| self.note(file, format!("{what}: {count}")));
        self.settle_voltages(file, &mut import.draft.network.generators);
        Ok(import.draft)
    }
}

impl Import<'_> {
    fn run(&mut self) -> Result<(), Stop> {
        let head = self.lines.record()?;
        // Revision 30 is the last that does not give its number.
        let (is_change, revision) = (head.number(0, 0.0)? != 0.0, head.number(2, 30.0)?);
        (self.base_mva, self.revision) = (head.number(1, BASE_MVA)?, revision as u8);
        if is_change || !(30.0..=35.0).contains(&revision) || self.base_mva <= 0.0 {
            return Err((
                head.line,
                format!(
                    "only a whole case of revision 30 to 35, with an MVA base, can be read (this says revision {revision})"
                ),
            ));
        }
        (0..2).for_each(|_| _ = self.lines.raw());
        if self.revision >= 34 && !self.lines.peek().starts_with(|first: char| ('1'..='9').contains(&first)) {
            while self.lines.in_section()?.is_some() {}
        }
        for (at, section) in sections(self.revision).into_iter().enumerate() {
            // Some programs stop at a section's end, and write no `Q`.
            if at > 6 && self.lines.peek().is_empty() {
                return Ok(());
            }
            while let Some(record) = self.lines.in_section()? {
                self.read(section, &record)?;
                let network = &self.draft.network;
                if network.buses.len() > MAX_BUSES
                    || network.branches.len().max(network.loads.len()).max(network.generators.len()) > MAX_ROWS
                {
                    return Err((
                        record.line,
                        format!("the case is past the limits of {MAX_BUSES} buses and {MAX_ROWS} rows of a kind"),
                    ));
                }
            }
        }
        if !self.lines.has_ended && !self.lines.peek().is_empty() && self.lines.in_section()?.is_some() {
            self.count("sections of substations, whose nodes and breakers were not read");
        }
        Ok(())
    }

    fn read(&mut self, section: Section, record: &Record<'_>) -> Result<(), Stop> {
        match section {
            Section::Buses => self.read_bus(record),
            Section::Loads => self.read_load(record),
            Section::FixedShunts if record.number(2, 1.0)? == 0.0 => Ok(()),
            Section::FixedShunts => self.add_shunt(record, &record.bus(0)?, record.numbers(3)?),
            Section::Generators => self.read_generator(record),
            Section::Lines | Section::Switches => self.read_line(record, section == Section::Switches),
            Section::Transformers => self.transformer(record),
            Section::DcLinks => self.read_dc_link(record),
            Section::SwitchedShunts => {
                let (status, initial) = match self.revision {
                    ..32 => (1.0, 7),
                    32..35 => (record.number(3, 1.0)?, 9),
                    _ => (record.number(4, 1.0)?, 11),
                };
                self.count("switched shunts, held as the file has them");
                self.add_shunt(
                    record,
                    &record.bus(0)?,
                    [0.0, if status == 0.0 { 0.0 } else { record.number(initial, 0.0)? }],
                )
            }
            Section::Passed => Ok(()),
            Section::Unsupported(what) => Err((
                record.line,
                format!("{what} are not supported: replace each with loads or generators at its buses"),
            )),
        }
    }

    fn count(&self, what: &'static str) {
        *self.counts.borrow_mut().entry(what).or_default() += 1;
    }

    fn place(&self, record: &Record<'_>, bus: &str) -> Result<usize, Stop> {
        self.buses.get(bus).map(|&(at, _)| at).ok_or_else(|| (record.line, format!("unknown bus {bus}")))
    }

    fn bus(&mut self, record: &Record<'_>, bus: &str) -> Result<&mut Bus, Stop> {
        self.place(record, bus).map(|at| &mut self.draft.network.buses[at])
    }

    fn kind(&self, bus: &str) -> f64 {
        self.buses.get(bus).map_or(1.0, |&(_, kind)| kind)
    }

    fn add_bus(&mut self, record: &Record<'_>, bus: Bus, kind: f64) {
        self.buses.insert(bus.id.clone(), (self.draft.network.buses.len(), kind));
        self.draft.network.buses.push(bus);
        self.draft.came_from(Table::Buses, self.file, record.line);
    }

    fn add_branch(&mut self, record: &Record<'_>, mut branch: Branch) {
        branch.out_of_service |= [&branch.from_bus, &branch.to_bus].iter().any(|bus| self.kind(bus) == ISOLATED);
        self.draft.network.branches.push(branch);
        self.draft.came_from(Table::Branches, self.file, record.line);
    }

    fn add_load(&mut self, record: &Record<'_>, id: String, bus: String, [p_mw, q_mvar]: [f64; 2]) {
        self.draft.network.loads.push(Load { id, bus, p_mw, q_mvar, ..Load::default() });
        self.draft.came_from(Table::Loads, self.file, record.line);
    }

    fn add_generator(&mut self, record: &Record<'_>, unit: Generator) {
        self.draft.network.generators.push(unit);
        self.draft.came_from(Table::Generators, self.file, record.line);
    }

    fn add_shunt(&mut self, record: &Record<'_>, bus: &str, [p_mw, q_mvar]: [f64; 2]) -> Result<(), Stop> {
        self.bus(record, bus).map(|bus| (bus.shunt_mw, bus.shunt_mvar) = (bus.shunt_mw + p_mw, bus.shunt_mvar + q_mvar))
    }

    fn add_branch_shunt(&mut self, record: &Record<'_>, bus: &str, shunt: [f64; 2]) -> Result<(), Stop> {
        if shunt != [0.0; 2] {
            self.count("line shunts and magnetising branches that were put at their bus, where they stay in an outage");
        }
        self.add_shunt(record, bus, shunt)
    }

    fn read_bus(&mut self, record: &Record<'_>) -> Result<(), Stop> {
        let ([shunt_mw, shunt_mvar], zone, voltage) =
            if self.revision == 30 { (record.numbers(4)?, 7, 8) } else { ([0.0; 2], 5, 7) };
        let bus = Bus {
            id: record.bus(0)?,
            kv: record.number(2, 0.0)?,
            name: record.text(1).split_whitespace().collect::<Vec<_>>().join(" "),
            zone: record.number(zone, 1.0)?.to_string(),
            shunt_mw,
            shunt_mvar,
            start_vm_pu: Some(record.number(voltage, 1.0)?).filter(|vm_pu| (0.1..=3.0).contains(vm_pu)),
            start_va_deg: Some(record.number(voltage + 1, 0.0)?),
            ..Bus::default()
        };
        record.number(3, 1.0).map(|kind| self.add_bus(record, bus, kind))
    }

    fn read_load(&mut self, record: &Record<'_>) -> Result<(), Stop> {
        let (bus, [p, q, current_p, current_q, admittance_p, admittance_q]) = (record.bus(0)?, record.numbers(5)?);
        if record.number(2, 1.0)? == 0.0 {
            self.count("loads that are out of service, and were left out");
            return Ok(());
        } else if [current_p, current_q, admittance_p, admittance_q] != [0.0; 4] {
            self.count(
                "loads with constant-current or constant-admittance parts, made constant-power at the file's voltage",
            );
        }
        let (id, vm_pu) = (format!("{bus}-{}", record.id(1)), self.bus(record, &bus)?.start_vm_pu.unwrap_or(1.0));
        // An admittance's MVAr are positive when it is capacitive, unlike the other parts'.
        self.add_load(
            record,
            id.clone(),
            bus.clone(),
            [p + vm_pu * (current_p + vm_pu * admittance_p), q + vm_pu * (current_q - vm_pu * admittance_q)],
        );
        if let [p_mw, q_mvar, 1.0] = if self.revision >= 34 { record.numbers(14)? } else { [0.0; 3] } {
            self.add_generator(
                record,
                Generator {
                    id: format!("{id}-DG"),
                    bus,
                    p_mw: Some(p_mw),
                    q_mvar: Some(q_mvar),
                    ..Generator::default()
                },
            );
        }
        Ok(())
    }

    fn read_generator(&mut self, record: &Record<'_>) -> Result<(), Stop> {
        let (bus, [p_mw, q_mvar], regulated) = (record.bus(0)?, record.numbers(2)?, record.number(7, 0.0)?);
        let (q_max_mvar, q_min_mvar, kind) = (record.number(4, 9_999.0)?, record.number(5, -9_999.0)?, self.kind(&bus));
        if record.number(14 + usize::from(self.revision >= 35), 1.0)? == 0.0 || kind == ISOLATED {
            self.count("generators that are out of service, and were left out");
            return Ok(());
        }
        // A machine with no range of MVAr cannot hold a voltage.
        let (control, q_mvar) = match kind {
            3.0 => (Control::Slack, q_mvar),
            2.0 if q_max_mvar > q_min_mvar => (Control::Voltage, q_mvar),
            2.0 => (Control::Fixed, q_max_mvar),
            _ => (Control::Fixed, q_mvar),
        };
        let mut v_pu = (control != Control::Fixed).then_some(record.number(6, 1.0)?);
        if v_pu.is_some() && regulated != 0.0 && regulated.to_string() != bus {
            self.count("generators that control a remote bus, made to hold their own at the file's voltage");
            v_pu = self.bus(record, &bus)?.start_vm_pu.or(v_pu);
        }
        let [p_mw, q_mvar, q_min_mvar, q_max_mvar] = [p_mw, q_mvar, q_min_mvar.min(q_max_mvar), q_max_mvar].map(Some);
        self.add_generator(
            record,
            Generator {
                id: format!("{bus}-{}", record.id(1)),
                bus,
                control,
                p_mw,
                q_mvar,
                v_pu,
                q_min_mvar,
                q_max_mvar,
                ..Generator::default()
            },
        );
        Ok(())
    }

    fn read_line(&mut self, record: &Record<'_>, is_switch: bool) -> Result<(), Stop> {
        let (from_bus, to_bus, rebase) = (record.bus(0)?, record.bus(1)?, BASE_MVA / self.base_mva);
        let ([r, x, b], rating, status) = match (is_switch, self.revision) {
            (true, _) => ([0.0, record.number(3, 0.0)?, 0.0], 4, 16),
            (_, 34..) => (record.numbers(3)?, 7, 23),
            _ => (record.numbers(3)?, 6, 13),
        };
        let out_of_service = record.number(status, 1.0)? == 0.0;
        for (bus, at) in
            [(&from_bus, status - 4), (&to_bus, status - 2)].into_iter().filter(|_| !is_switch && !out_of_service)
        {
            self.add_branch_shunt(record, bus, record.numbers(at)?.map(|part| part * self.base_mva))?;
        }
        let branch = Branch {
            id: format!("{}{from_bus}-{to_bus}-{}", if is_switch { 'S' } else { 'L' }, record.id(2)),
            kind: if is_switch { BranchKind::Switch } else { BranchKind::Line },
            r_pu: r * rebase,
            x_pu: x * rebase,
            b_pu: b / rebase,
            rating_mva: Some(record.number(rating, 0.0)?).filter(|&mva| mva > 0.0),
            // The file does not say which unit its lengths are in.
            length_km: Some(record.number(status + 1 + usize::from(self.revision > 30), 0.0)?)
                .filter(|&length| length > 0.0 && !is_switch),
            out_of_service,
            from_bus,
            to_bus,
            ..Branch::default()
        };
        branch.length_km.into_iter().for_each(|_| self.count("lines whose length was taken to be in km"));
        self.add_branch(record, branch);
        Ok(())
    }

    fn read_dc_link(&mut self, record: &Record<'_>) -> Result<(), Stop> {
        let ([mode, ohms, order, kv], ends) = (record.numbers(1)?, [self.lines.record()?, self.lines.record()?]);
        if mode == 0.0 {
            return Ok(());
        } else if kv <= 0.0 {
            return Err((record.line, "a DC link needs its scheduled voltage".into()));
        }
        self.count("two-terminal DC links, each made two fixed loads that take 0.5 MVAr a MW");
        // The order is in amps, or in MW: at the rectifier if it is positive, and else at the inverter.
        let p_mw = if mode == 2.0 { order * kv / 1e3 } else { order.abs() };
        let loss_mw = ohms * (p_mw / kv).powi(2);
        let taken_mw = if mode == 1.0 && order > 0.0 { [p_mw, loss_mw - p_mw] } else { [p_mw + loss_mw, -p_mw] };
        for ((end, name), p_mw) in ends.iter().zip(["rectifier", "inverter"]).zip(taken_mw) {
            self.add_load(
                end,
                format!("DC {} {name}", record.text(0)),
                end.bus(0)?,
                [p_mw, CONVERTER_MVAR_PER_MW * p_mw.abs()],
            );
        }
        Ok(())
    }
}
