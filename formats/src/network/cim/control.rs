//! The voltage that a machine or a tap changer is set to hold.

use std::ops::RangeInclusive;

use super::Import;
use super::equipment::node_of;
use super::object::Object;

/// A target outside this is a placeholder, such as 0, or is in some other unit.
pub(super) const PLAUSIBLE_PU: RangeInclusive<f64> = 0.5..=1.5;

#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) bus: usize,
    pub(super) v_pu: f64,
    /// Either side of the target.
    pub(super) band_pu: Option<f64>,
}

pub(super) fn is_of_voltage(control: Object<'_>) -> bool {
    control.word("RegulatingControl.mode").is_none_or(|mode| mode == "voltage")
}

/// The control of a machine, a shunt or a tap changer, if neither it nor its control is switched off.
pub(super) fn enabled_control(object: Object<'_>) -> Option<Object<'_>> {
    let control = control_of(object)?;
    let switches = [
        object.flag("RegulatingCondEq.controlEnabled"),
        object.flag("TapChanger.controlEnabled"),
        object.flag("TapChanger.ltcFlag"),
        control.flag("RegulatingControl.enabled"),
    ];
    (!switches.contains(&Some(false))).then_some(control)
}

pub(super) fn control_of(object: Object<'_>) -> Option<Object<'_>> {
    object.link("RegulatingCondEq.RegulatingControl").or_else(|| object.link("TapChanger.TapChangerControl"))
}

impl Import<'_> {
    /// `own_bus` is where a control with no terminal acts.
    pub(super) fn target(&self, control: Object<'_>, own_bus: usize) -> Option<Target> {
        let bus = match control.link("RegulatingControl.Terminal") {
            Some(terminal) => self.topology.bus_at(node_of(terminal)?)?,
            None => own_bus,
        };
        let value = control.bound("RegulatingControl.targetValue").filter(|_| is_of_voltage(control))?;
        // Programs disagree on what the multiplier multiplies. Only one of kV and volts can be plausible.
        let base =
            [self.kv(bus), 1e3 * self.kv(bus)].into_iter().find(|base| PLAUSIBLE_PU.contains(&(value / base)))?;
        // CIM gives the whole width of the band.
        let band_pu = control.bound("RegulatingControl.targetDeadband").map(|width| width / 2.0 / base);
        Some(Target { bus, v_pu: value / base, band_pu: band_pu.filter(|&band| band > 0.0 && band <= 1.0) })
    }
}
