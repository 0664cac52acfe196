//! Generators, which PSS/E calls machines.

use headroom_grid::{Control, Generator};

use super::record::{Record, Stop};
use super::{ISOLATED, Import};
use crate::network::conversions::PowerFactor;

const LOAD_BUS: f64 = 1.0;
const SWING: f64 = 3.0;

impl Import<'_> {
    pub(super) fn read_generator(&mut self, record: &Record<'_>) -> Result<(), Stop> {
        let (bus, [p_mw, q_mvar], regulated) = (record.bus(0)?, record.numbers(2)?, record.number(7, 0.0)?);
        let kind = self.place(record, &bus).map(|_| self.kind(&bus))?;
        if record.number(14 + usize::from(self.revision >= 35), 1.0)? == 0.0 || kind == ISOLATED {
            self.count("generators that are out of service, and were left out");
            return Ok(());
        } else if kind == LOAD_BUS {
            self.count("machines at load buses (type 1), which PSS/E does not run, and which were left out");
            return Ok(());
        }
        let [q_min_mvar, q_max_mvar] = self.reactive_range(record, p_mw, q_mvar)?;
        // A machine with no range of MVAr cannot hold a voltage.
        let (control, q_mvar) = match kind {
            SWING => (Control::Slack, q_mvar),
            _ if q_max_mvar > q_min_mvar => (Control::Voltage, q_mvar),
            _ => (Control::Fixed, q_max_mvar),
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

    /// The least and the most MVAr. WMOD says where a wind machine's come from.
    fn reactive_range(&self, record: &Record<'_>, p_mw: f64, q_mvar: f64) -> Result<[f64; 2], Stop> {
        let at = if self.revision >= 35 { 28 } else { 26 };
        let wind_mvar = || {
            let factor = PowerFactor::new((record.number(at + 1, 1.0)?, Default::default()));
            factor.map(|factor| factor.q_mvar(p_mw)).map_err(|cause| (record.line, format!("WPF: {cause}")))
        };
        match if self.revision > 30 { record.number(at, 0.0)? } else { 0.0 } {
            0.0 | 1.0 => Ok([record.number(5, -9_999.0)?, record.number(4, 9_999.0)?]),
            2.0 => wind_mvar().map(|mvar| [-mvar.abs(), mvar.abs()]),
            3.0 => wind_mvar().map(|mvar| [mvar; 2]),
            4.0 => {
                self.count("infeed machines (WMOD 4), held at the file's MVAr");
                Ok([q_mvar; 2])
            }
            mode => Err((record.line, format!("WMOD is {mode}, and must be from 0 to 4"))),
        }
    }

    /// Says why a case has no slack, in its own terms.
    pub(super) fn check_swing(&self) -> Result<(), String> {
        let network = &self.draft.network;
        let slacks: std::collections::HashSet<_> =
            network.generators.iter().filter(|unit| unit.control == Control::Slack).map(|unit| &unit.bus).collect();
        let idle: Vec<_> =
            network.buses.iter().filter(|bus| self.kind(&bus.id) == SWING && !slacks.contains(&bus.id)).collect();
        idle.iter().for_each(|_| self.count("swing buses with no machine in service, which are no slacks"));
        match idle.first() {
            _ if !slacks.is_empty() => Ok(()),
            Some(bus) => Err(format!("the swing bus {} has no machine in service", bus.id)),
            None => Err("no bus is of type 3, the swing bus".into()),
        }
    }
}
