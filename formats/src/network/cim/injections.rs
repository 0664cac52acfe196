//! Loads, shunts, machines, converters and equivalents. CIM gives every power as that which is taken from the network.

use std::collections::{BTreeSet, HashSet};

use headroom_grid::{Control, Generator, Load};

use super::classes::Role;
use super::control::{PLAUSIBLE_PU, control_of, enabled_control, is_of_voltage};
use super::equipment::{End, is_boundary};
use super::names::Names;
use super::object::Object;
use super::{Complex, Import};

/// What the choice of slacks needs to know of a generator.
pub(super) struct Candidate {
    pub(super) id: String,
    /// Its reference priority, where 1 is the first choice.
    pub(super) priority: Option<f64>,
    pub(super) is_external: bool,
    pub(super) has_power: bool,
    pub(super) size_mva: f64,
    /// The voltage that it would hold, though its control may be switched off.
    pub(super) v_pu: Option<f64>,
    pub(super) stored_deg: Option<f64>,
}

/// The properties that hold its MW and its MVAr.
fn power_keys(object: Object<'_>) -> [&'static str; 2] {
    match object.class() {
        "SynchronousMachine" | "AsynchronousMachine" => ["RotatingMachine.p", "RotatingMachine.q"],
        "ExternalNetworkInjection" => ["ExternalNetworkInjection.p", "ExternalNetworkInjection.q"],
        "EquivalentInjection" => ["EquivalentInjection.p", "EquivalentInjection.q"],
        "EnergySource" => ["EnergySource.activePower", "EnergySource.reactivePower"],
        "PowerElectronicsConnection" => ["PowerElectronicsConnection.p", "PowerElectronicsConnection.q"],
        "StaticVarCompensator" => ["", "StaticVarCompensator.q"],
        "VsConverter" | "CsConverter" => ["ACDCConverter.p", "ACDCConverter.q"],
        _ => ["EnergyConsumer.p", "EnergyConsumer.q"],
    }
}

pub(super) fn has_power(object: Object<'_>) -> bool {
    power_keys(object).iter().any(|key| object.has(key))
}

fn taken_mw_mvar(object: Object<'_>) -> [f64; 2] {
    let [p_key, q_key] = power_keys(object);
    if !p_key.is_empty() && has_power(object) {
        return [object.needed(p_key), object.needed(q_key)];
    }
    [0.0, object.number(q_key).unwrap_or(0.0)]
}

/// What may be either is a load while it takes real power and holds no voltage.
fn is_load(object: Object<'_>) -> bool {
    match object.class() {
        _ if object.role() == Role::Load => true,
        "EquivalentInjection" if object.flag("EquivalentInjection.regulationStatus") == Some(true) => false,
        "AsynchronousMachine" if !has_power(object) => !object.has("RotatingMachine.GeneratingUnit"),
        "AsynchronousMachine" | "EquivalentInjection" | "EnergySource" | "VsConverter" | "CsConverter" => {
            taken_mw_mvar(object)[0] > 0.0
        }
        _ => false,
    }
}

impl<'a> Import<'a> {
    pub(super) fn add_injections(&mut self) {
        let (inner, mut loads, mut generators) = (self.inner_boundaries(), Vec::new(), Vec::new());
        for at in (0..self.equipment.len()).filter(|&at| self.equipment[at].role.is_injection()).collect::<Vec<_>>() {
            let (object, end) = (self.equipment[at].object, self.equipment[at].ends[0]);
            if !end.is_connected {
                self.tally.count("loads, generators and shunts that are disconnected, which were left out", object);
            } else if object.role() == Role::Shunt {
                self.add_shunt(self.bus(end), self.shunt_s(object));
            } else if object.class() == "EquivalentInjection" && inner.contains(&self.bus(end)) && is_boundary(end.node)
            {
                self.tally.count("equivalents of a neighbour that is itself in the model, which were left out", object);
            } else {
                if object.class().ends_with("Converter") {
                    self.tally.count("DC converters, each held at its MW and MVAr", object);
                }
                if is_load(object) { &mut loads } else { &mut generators }.push((object, end));
            }
        }
        let [load_ids, generator_ids] = [&loads, &generators].map(|pieces| {
            let objects: Vec<_> = pieces.iter().map(|&(object, _)| object).collect();
            Names::default().give(&objects, self.ids, &self.tally)
        });
        loads.into_iter().zip(load_ids).for_each(|((object, end), id)| self.add_load(object, end, id));
        generators.into_iter().zip(generator_ids).for_each(|((object, end), id)| self.add_generator(object, end, id));
    }

    /// The buses with a boundary point that equipment from two files reaches.
    fn inner_boundaries(&self) -> HashSet<usize> {
        let is_inner = |&bus: &usize| {
            let ends = self.topology.ends_by_bus[bus].iter().map(|&(at, end)| (&self.equipment[at], end));
            let ties =
                ends.filter(|(piece, end)| (piece.role.is_branch() || piece.role.is_switch()) && is_boundary(end.node));
            ties.map(|(piece, _)| piece.file()).collect::<BTreeSet<_>>().len() > 1
        };
        (0..self.topology.ends_by_bus.len()).filter(is_inner).collect()
    }

    fn shunt_s(&self, shunt: Object<'_>) -> Complex {
        let admittance =
            |object: Object<'_>, g_key, b_key| Complex::new(object.number(g_key).unwrap_or(0.0), object.needed(b_key));
        if shunt.class() == "EquivalentShunt" {
            return admittance(shunt, "EquivalentShunt.g", "EquivalentShunt.b");
        }
        let sections = shunt
            .number("ShuntCompensator.sections")
            .unwrap_or_else(|| shunt.needed("ShuntCompensator.normalSections"));
        if enabled_control(shunt).is_some() {
            self.tally.count("switched shunts, held at their present sections", shunt);
        }
        if shunt.class() == "LinearShuntCompensator" {
            return admittance(shunt, "LinearShuntCompensator.gPerSection", "LinearShuntCompensator.bPerSection")
                * sections;
        }
        // Each point is what its own section adds.
        let (mut sum, mut counted) = (Complex::default(), 0.0);
        for point in shunt.referrers("NonlinearShuntCompensatorPoint.NonlinearShuntCompensator") {
            let share = (sections + 1.0 - point.needed("NonlinearShuntCompensatorPoint.sectionNumber")).clamp(0.0, 1.0);
            sum += admittance(point, "NonlinearShuntCompensatorPoint.g", "NonlinearShuntCompensatorPoint.b") * share;
            counted += share;
        }
        if counted < sections - 1e-9 {
            shunt.fail(format!("it has {sections} sections in, and points for only {counted}"));
        }
        sum
    }

    fn add_load(&mut self, object: Object<'a>, end: End<'_>, id: String) {
        let [p_mw, q_mvar] = taken_mw_mvar(object);
        if object.link("EnergyConsumer.LoadResponse").is_some_and(varies_with_voltage) {
            self.tally.count("loads that vary with voltage, held at their power at nominal voltage", object);
        }
        self.load_aliases.add(object, &id);
        self.unset_loads.extend((!has_power(object)).then(|| id.clone()));
        let bus = self.network.buses[self.bus(end)].id.clone();
        self.network.loads.push(Load { id, bus, p_mw, q_mvar, ..Load::default() });
    }

    fn add_generator(&mut self, object: Object<'a>, end: End<'_>, id: String) {
        let (bus, [p_mw, q_mvar]) = (self.bus(end), taken_mw_mvar(object).map(|taken| 0.0 - taken));
        let (v_pu, stored) = (self.held_pu(object, end), self.stored_pu_deg(end));
        let [q_min_mvar, q_max_mvar] = self.reactive_range_mvar(object, p_mw, self.kv(bus));
        let is_external = object.class() == "ExternalNetworkInjection";
        let own_target = || self.target(control_of(object)?, bus).filter(|target| target.bus == bus);
        self.candidates.push(Candidate {
            id: id.clone(),
            priority: object
                .number(&format!("{}.referencePriority", object.class()))
                .filter(|&priority| priority > 0.0),
            is_external,
            has_power: has_power(object),
            size_mva: object.bound("RotatingMachine.ratedS").unwrap_or(p_mw),
            v_pu: v_pu.or_else(|| Some(own_target()?.v_pu)).or(stored.map(|[v_pu, _]| v_pu)),
            stored_deg: stored.map(|[_, deg]| deg),
        });
        self.generator_aliases.add(object, &id);
        self.unset_generators.extend((!has_power(object) && v_pu.is_none()).then(|| id.clone()));
        self.network.generators.push(Generator {
            id,
            bus: self.network.buses[bus].id.clone(),
            control: if v_pu.is_some() { Control::Voltage } else { Control::Fixed },
            p_mw: Some(p_mw),
            q_mvar: Some(q_mvar),
            v_pu,
            q_min_mvar,
            q_max_mvar,
            ..Generator::default()
        });
    }

    /// The voltage that it holds at its own bus, if it holds one.
    fn held_pu(&self, object: Object<'_>, end: End<'_>) -> Option<f64> {
        let (bus, count) = (self.bus(end), |what| self.tally.count(what, object));
        let own_pu = |key| object.bound(key).map(|kv| kv / self.kv(bus)).filter(|v_pu| PLAUSIBLE_PU.contains(v_pu));
        let held = match enabled_control(object) {
            _ if object.flag("EquivalentInjection.regulationStatus") == Some(true) => {
                own_pu("EquivalentInjection.regulationTarget")
            }
            Some(control) if !is_of_voltage(control) => {
                count("generators that control something other than a voltage, held at their MVAr");
                return None;
            }
            Some(control) => match (self.target(control, bus), self.stored_pu_deg(end)) {
                (Some(target), _) if target.bus == bus => Some(target.v_pu),
                (Some(_), Some([v_pu, _])) => {
                    count("generators that control a remote bus, made to hold their own at its voltage in SV");
                    Some(v_pu)
                }
                (Some(target), None) => {
                    count("generators that control a remote bus, made to hold their own at the same pu");
                    Some(target.v_pu)
                }
                (None, _) => own_pu("StaticVarCompensator.voltageSetPoint"),
            },
            None if object.word("StaticVarCompensator.sVCControlMode") == Some("voltage")
                && control_of(object).is_none()
                && object.flag("RegulatingCondEq.controlEnabled") != Some(false) =>
            {
                own_pu("StaticVarCompensator.voltageSetPoint")
            }
            None => return None,
        };
        if held.is_none() && has_power(object) {
            count("generators with no usable target voltage, held at their MVAr");
        } else if held.is_some() && object.number("StaticVarCompensator.slope").is_some_and(|slope| slope != 0.0) {
            count("static VAr compensators whose slope was left out");
        }
        held
    }

    fn reactive_range_mvar(&self, object: Object<'_>, p_mw: f64, kv: f64) -> [Option<f64>; 2] {
        let curve = object.link("SynchronousMachine.InitialReactiveCapabilityCurve");
        let curve = curve.or_else(|| object.link("EquivalentInjection.ReactiveCapabilityCurve"));
        let range = if let Some(range) = curve.and_then(|curve| range_on_curve_mvar(curve, p_mw)) {
            self.tally.count("generators with a capability curve, given its MVAr limits at their present MW", object);
            range.map(Some)
        } else if object.class() == "StaticVarCompensator" {
            // Its ratings are reactances.
            [("StaticVarCompensator.inductiveRating", -1.0), ("StaticVarCompensator.capacitiveRating", 1.0)]
                .map(|(key, sign)| Some(sign * kv * kv / object.number(key).filter(|&ohm| ohm != 0.0)?.abs()))
        } else {
            ["minQ", "maxQ"].map(|name| object.bound(&format!("{}.{name}", object.class())))
        };
        if matches!(range, [Some(least), Some(most)] if least > most) {
            self.tally.count("generators whose least MVAr is above their most, given no limits", object);
            return [None; 2];
        }
        range
    }
}

fn varies_with_voltage(response: Object<'_>) -> bool {
    let parts: &[_] = match response.flag("LoadResponseCharacteristic.exponentModel") {
        Some(true) => &["pVoltageExponent", "qVoltageExponent"],
        _ => &["pConstantCurrent", "pConstantImpedance", "qConstantCurrent", "qConstantImpedance"],
    };
    parts.iter().any(|part| response.number(&format!("LoadResponseCharacteristic.{part}")).unwrap_or(0.0) != 0.0)
}

/// On straight lines between its points, and level beyond them.
fn range_on_curve_mvar(curve: Object<'_>, p_mw: f64) -> Option<[f64; 2]> {
    let point = |point: Object<'_>| {
        Some([point.number("CurveData.xvalue")?, point.bound("CurveData.y1value")?, point.bound("CurveData.y2value")?])
    };
    let mut points: Vec<_> = curve.referrers("CurveData.Curve").filter_map(point).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let next = points.partition_point(|point| point[0] < p_mw);
    let (below, above) = (points.get(next.saturating_sub(1))?, points.get(next).or(points.last())?);
    let share = if above[0] > below[0] { (p_mw - below[0]) / (above[0] - below[0]) } else { 0.0 };
    Some([1, 2].map(|limit| below[limit] + share * (above[limit] - below[limit])))
}
