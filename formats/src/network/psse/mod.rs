//! PSS/E RAW files, revisions 29 to 35. What is not modelled is approximated with a note, or refused.

mod machines;
mod record;
mod sections;
mod transformer;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap};

use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus, Generator, Load, MAX_BUSES, MAX_ROWS, Table};
use record::{Lines, Record, Stop};
use sections::{Named, Section, named, revision_in, sections};

use crate::network::Draft;
use crate::network::ratings::Ratings;
use crate::{Error, Fault, Reader};

const ISOLATED: f64 = 4.0;
/// A line-commutated converter takes about this many MVAr for each MW.
const CONVERTER_MVAR_PER_MW: f64 = 0.5;

const ASSUMED_REVISION: &str = ". The file gives no revision, so revision 30 was assumed";

struct Import<'a> {
    file: &'a str,
    lines: Lines<'a>,
    revision: u8,
    base_mva: f64,
    /// Whether the ratings of transformers, and of other branches, are currents.
    rates_current: [bool; 2],
    ratings: Cell<Ratings>,
    groups_legs: bool,
    draft: Draft,
    /// Each bus's place and type, by id.
    buses: HashMap<String, (usize, f64)>,
    /// How often each approximation was made.
    counts: RefCell<BTreeMap<&'static str, usize>>,
}

impl Reader {
    pub(super) fn read_psse(&mut self, file: &str, text: &str) -> Result<Draft, Error> {
        let (rates_current, draft, buses, counts) = Default::default();
        let (lines, ratings, groups_legs) = (Lines::new(text), self.ratings.into(), self.model.group_outages);
        self.needed.insert("group_outages");
        let mut import = Import {
            file,
            lines,
            revision: 30,
            base_mva: BASE_MVA,
            rates_current,
            ratings,
            groups_legs,
            draft,
            buses,
            counts,
        };
        let read = import.run();
        let no_slack = import.check_swing().err().filter(|_| read.is_ok());
        import.draft.faults.extend(no_slack.map(|cause| Fault::new(file, None, format!("there is no slack: {cause}"))));
        import.counts.take().into_iter().for_each(|(what, count)| self.note(file, format!("{what}: {count}")));
        read.map_err(|(line, cause)| Fault::new(file, line, cause + import.draft.caveat))?;
        if !import.draft.caveat.is_empty() {
            self.note(file, "gives no revision, so revision 30 was assumed");
        }
        self.note_ratings(file, import.ratings.get());
        self.settle_voltages(file, &mut import.draft.network.generators);
        Ok(import.draft)
    }
}

impl Import<'_> {
    fn read_head(&mut self) -> Result<(), Stop> {
        let head = self.lines.record()?;
        // Revision 30 is the last that gives its number only in a comment.
        let stated = if head.text(2).is_empty() { revision_in(head.comment) } else { Some(head.number(2, 0.0)?) };
        let (change, revision) = (head.number(0, 0.0)?, stated.unwrap_or(30.0));
        (self.base_mva, self.revision) = (head.number(1, BASE_MVA)?, revision as u8);
        self.rates_current = head.numbers(3)?.map(|unit| unit > 0.0);
        let cause = if change != 0.0 {
            format!(
                "IC, the first field, is {change}, which marks changes to another case: save the whole case, with IC 0"
            )
        } else if !(29..=35).contains(&self.revision) {
            format!("this is revision {revision}, and only revisions 29 to 35 can be read")
        } else if self.base_mva <= 0.0 {
            "SBASE, the second field, must be above 0".into()
        } else {
            self.draft.caveat = if stated.is_none() { ASSUMED_REVISION } else { "" };
            (0..2).for_each(|_| _ = self.lines.raw());
            return Ok(());
        };
        Err((head.line, cause))
    }

    fn run(&mut self) -> Result<(), Stop> {
        self.read_head()?;
        if self.revision >= 34 && !self.lines.peek().starts_with(|first: char| ('1'..='9').contains(&first)) {
            while self.lines.in_section()?.is_some() {}
        }
        let mut left = &sections(self.revision)[..];
        while !left.is_empty() {
            let is_left = |section| left.iter().any(|&(other, _)| other == section);
            // Some programs stop at a section's end, and write no `Q`.
            if !is_left(Section::Lines) && !self.lines.has_ended && self.lines.peek().is_empty() {
                if is_left(Section::SwitchedShunts) {
                    self.count(
                        "ends of data with no `Q` before the switched shunts, where the file may have been cut short",
                    );
                }
                return Ok(());
            }
            let missing = self.missing(left);
            (0..missing).for_each(|_| self.count("sections that the file leaves out, which were taken to be empty"));
            while let Some(record) = self.lines.in_section()? {
                self.read(left[missing].0, &record)?;
                let network = &self.draft.network;
                if network.buses.len() > MAX_BUSES
                    || network.branches.len().max(network.loads.len()).max(network.generators.len()) > MAX_ROWS
                {
                    let cause =
                        format!("the case is past the limits of {MAX_BUSES} buses and {MAX_ROWS} rows of a kind");
                    return Err((record.line, cause));
                }
            }
            left = &left[missing + 1..];
        }
        if !self.lines.has_ended && !self.lines.peek().is_empty() && self.lines.in_section()?.is_some() {
            self.count("sections of substations, whose nodes and breakers were not read");
        }
        Ok(())
    }

    /// How many of the sections that are left come before the next one in the file.
    fn missing(&self, left: &[Named]) -> usize {
        let by_comment =
            named(left, self.lines.closing_comment(), "END OF").or(named(left, self.lines.opening_comment, "BEGIN"));
        let by_shape = || {
            let record = self.lines.clone().record().ok().filter(|_| !self.lines.has_ended)?;
            match left[0].0 {
                // A switch has its circuit's id third, and a transformer fourth.
                Section::Switches => record.is_quoted(3).then_some(1),
                Section::Buses
                | Section::Loads
                | Section::FixedShunts
                | Section::Generators
                | Section::Lines
                | Section::Transformers => None,
                Section::DcLinks | Section::Unsupported(_) if self.revision <= 30 => None,
                // Of the records that are left, only a switched shunt starts with a number and has a text so far along.
                _ if (5..=10).any(|at| record.is_quoted(at)) && !record.is_quoted(0) => {
                    left.iter().position(|&(section, _)| section == Section::SwitchedShunts)
                }
                _ => None,
            }
        };
        by_comment.or_else(by_shape).unwrap_or(0)
    }

    /// At peak and off-peak, from RATE A in this field and the two after it.
    fn ratings(&self, record: &Record<'_>, at: usize, is_transformer: bool) -> Result<[Option<f64>; 2], Stop> {
        let mut ratings = self.ratings.get();
        let chosen = ratings.choose(record.numbers(at)?.map(|mva| mva.max(0.0)));
        self.ratings.set(ratings);
        if self.rates_current[usize::from(!is_transformer)] && chosen != [None; 2] {
            self.count(
                "ratings that are currents (XFRRAT, NXFRAT), taken as MVA at nominal voltage whatever the bus's own",
            );
        }
        Ok(chosen)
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
                    // Revision 29 has no RMPCT before the name, and may not say that it is 29.
                    ..32 if record.is_quoted(5) || (self.revision == 29 && !record.is_quoted(6)) => (1.0, 6),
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
            if self.revision <= 30 { (record.numbers(4)?, 7, 8) } else { ([0.0; 2], 5, 7) };
        let bus = Bus {
            id: record.bus(0)?,
            kv: record.number(2, 0.0)?,
            name: record.text(1).replace("''", "'").split_whitespace().collect::<Vec<_>>().join(" "),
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
        let [rating_mva, offpeak_rating_mva] = self.ratings(record, rating, false)?;
        let branch = Branch {
            id: format!("{}{from_bus}-{to_bus}-{}", if is_switch { 'S' } else { 'L' }, record.id(2)),
            kind: if is_switch { BranchKind::Switch } else { BranchKind::Line },
            r_pu: r * rebase,
            x_pu: x * rebase,
            b_pu: b / rebase,
            rating_mva,
            offpeak_rating_mva,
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
