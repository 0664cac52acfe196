//! What every study says of its operating points.

use std::collections::{BTreeMap, BTreeSet};

use headroom_grid::{Branch, FlowModel, Setting};

use super::{AuditCoverage, Inputs, OperatingPoint, Row};
use crate::results::{Notice, Side, Table};

/// Wider than operators plan for, so a voltage outside it is more likely a fault in the data.
const USUAL_VOLTAGES_PU: std::ops::RangeInclusive<f64> = 0.9..=1.1;

/// Warns of the buses whose voltage is far from 1 pu `when`.
pub(crate) fn voltage_notice(
    inputs: Inputs<'_>,
    when: &str,
    voltages: impl Iterator<Item = (usize, f64)>,
) -> Option<Notice> {
    // A bus that is held at the very edge is inside, whatever its last digit.
    let far = voltages.filter(|(_, vm_pu)| !USUAL_VOLTAGES_PU.contains(&((vm_pu * 1e6).round() / 1e6)));
    let far = far.map(|(bus, vm_pu)| ((vm_pu - 1.0).abs(), format!("{} ({vm_pu:.3} pu)", inputs.buses()[bus].id)));
    let what = format!("buses whose voltage is more than 10% from 1 pu in {when}");
    let notice = Notice::worst_first("far_voltages", &what, far)?;
    Some(Notice { message: notice.message + tap_control_hint(inputs), ..notice })
}

/// A sentence to add, where there are tap changers that do not act.
pub(super) fn tap_control_hint(inputs: Inputs<'_>) -> &'static str {
    let has_taps = inputs.branches().iter().any(|branch| branch.tap_v_pu.is_some() && !branch.out_of_service);
    if has_taps && !inputs.parameters.tap_control { ". --tap-control lets the network's tap changers act" } else { "" }
}

/// What the reader assumed, the dead buses, and where the controls of each point settled.
pub(crate) fn base_report(inputs: Inputs<'_>, points: &[&OperatingPoint]) -> (Vec<Notice>, Vec<Table>) {
    let (network, parameters) = (inputs.model.network(), inputs.parameters);
    let (mut notices, mut tables) = (network_notices(inputs, points[0]), Vec::new());
    if points[0].is_dc() {
        notices.extend(dc_notices(inputs));
        return (notices, tables);
    }
    for point in points {
        let voltages = (0..network.buses.len()).filter_map(|bus| Some((bus, point.state().voltage_pu_deg(bus)?.0)));
        notices.extend(voltage_notice(inputs, &format!("the {} scenario", point.when().name()), voltages));
    }
    let taps = ControlReport {
        table: "taps",
        thing: "branch",
        value: "tap",
        unit: "",
        settings: |point| &point.settings.taps,
        target: &|branch| (&network.branches[branch].id, network.branches[branch].tap_v_pu),
    };
    let generators = ControlReport {
        table: "generators",
        thing: "generator",
        value: "q_mvar",
        unit: "MVAr",
        settings: |point| &point.settings.generators,
        target: &|unit| (&network.generators[unit].id, network.generators[unit].v_pu),
    };
    for (report, is_on) in [(taps, parameters.tap_control), (generators, parameters.reactive_limits)] {
        tables.extend(is_on.then(|| report.table(points, &mut notices)));
    }
    (notices, tables)
}

fn network_notices(inputs: Inputs<'_>, point: &OperatingPoint) -> Vec<Notice> {
    let (circuit, network) = (inputs.circuit(), inputs.model.network());
    let mut notices: Vec<_> = network.notes.iter().map(|note| Notice::warning("network_note", note.clone())).collect();
    let message = "the audit is off, so no case was solved again by plain Newton";
    notices.extend((inputs.audit() == AuditCoverage::None).then(|| Notice::note("no_audit", message.into())));

    notices.extend(spelling_notices(inputs));

    let dead = || (0..network.buses.len()).filter(|&bus| !circuit.is_live(bus));
    let load_mw = |bus: usize| point.power(Row { bus, side: Side::Demand }).p_mw;
    let lost_mw = dead().fold(0.0, |sum, bus| sum + load_mw(bus));
    let what = format!("buses with no path to a slack, left out with their {lost_mw:.3} MW of load");
    let lost = |bus: usize| match (load_mw(bus), &network.buses[bus].id) {
        (0.0, id) => (0.0, id.clone()),
        (load_mw, id) => (load_mw.abs(), format!("{id} ({load_mw:.3} MW)")),
    };
    notices.extend(Notice::worst_first("dead_buses", &what, dead().map(lost)));

    let assumed = circuit.slacks_at_assumed_angles().iter().map(|&bus| {
        let va_deg = point.state().voltage_pu_deg(bus).map_or(0.0, |(_, va_deg)| va_deg) + 0.0;
        format!("{} ({va_deg:.0} degrees)", network.buses[bus].id)
    });
    let what = "slack buses with a blank `start_va_deg`, held at 0 degrees but for any vector groups, though an \
                angle between two slacks drives power from one to the other";
    notices.extend(Notice::listing("assumed_slack_angles", what, assumed));

    let ideal = network.branches.iter().filter(|branch| branch.is_ideal() && !branch.out_of_service).count();
    let message =
        format!("branches with no impedance, solved with a reactance of {:e} pu: {ideal}", Branch::CLOSED_X_PU);
    notices.extend((ideal > 0).then(|| Notice::note("ideal_branches", message)));
    notices
}

/// Names that differ only in letter case. The reader of files leaves none in a network, but the API and changes can.
fn spelling_notices(inputs: Inputs<'_>) -> impl Iterator<Item = Notice> {
    let network = inputs.model.network();
    let zones: BTreeSet<_> = network.buses.iter().map(|bus| &bus.zone).collect();
    let classes: BTreeSet<_> = network.loads.iter().map(|load| &load.customer_class).collect();
    let listed = classes.iter().filter_map(|&class| {
        let listed = &inputs.listed_class(class)?.customer_class;
        (listed != class).then(|| format!("{class:?} as {listed:?}"))
    });
    let matched =
        Notice::listing("spellings", "classes that the table of classes spells in another case, taken", listed);
    let apart = [("zones", zones), ("classes", classes)].map(|(what, names)| {
        let mut alike = BTreeMap::<_, Vec<_>>::new();
        names.into_iter().for_each(|name| alike.entry(name.to_lowercase()).or_default().push(format!("{name:?}")));
        let groups = alike.into_values().filter(|group| group.len() > 1).map(|group| group.join(" and "));
        Notice::listing("spellings", &format!("{what} that differ only in letter case, and are kept apart"), groups)
    });
    apart.into_iter().flatten().chain(matched)
}

fn dc_notices(inputs: Inputs<'_>) -> impl Iterator<Item = Notice> {
    let is_resistive = |branch: &&Branch| branch.lacks_reactance() && !branch.is_ideal() && !branch.out_of_service;
    let figure = |branch: &Branch| (branch.r_pu.abs(), format!("{} (r_pu {})", branch.id, branch.r_pu));
    let what = "branches with resistance and no reactance, which a DC flow takes as closed switches";
    let forced = "this method uses a DC flow, whatever --flow says";
    let idle = "a DC flow has no voltages, so reactive limits and tap changers do not act";
    let has_controls = inputs.parameters.reactive_limits || inputs.parameters.tap_control;
    let notices = [
        Notice::worst_first("no_reactance", what, inputs.branches().iter().filter(is_resistive).map(figure)),
        (inputs.flow() != FlowModel::Dc).then(|| Notice::note("dc_flow", forced.into())),
        has_controls.then(|| Notice::warning("idle_controls", idle.into())),
    ];
    notices.into_iter().flatten()
}

/// How to report one kind of control.
struct ControlReport<'a> {
    table: &'static str,
    thing: &'static str,
    value: &'static str,
    unit: &'static str,
    settings: fn(&OperatingPoint) -> &Vec<Setting>,
    /// A control's id, and the voltage that it aims for.
    target: &'a dyn Fn(usize) -> (&'a String, Option<f64>),
}

impl ControlReport<'_> {
    fn table(&self, points: &[&OperatingPoint], notices: &mut Vec<Notice>) -> Table {
        let named =
            points.iter().flat_map(|point| (self.settings)(point).iter().map(|setting| (point.when().name(), setting)));
        let (scenarios, settings): (Vec<_>, Vec<&Setting>) = named.unzip();
        let stuck = scenarios.iter().zip(&settings).filter(|(_, setting)| setting.status != "regulating");
        let stuck = stuck.map(|(scenario, Setting { index, vm_pu, status, .. })| {
            let (id, target_pu) = (self.target)(*index);
            ((vm_pu - target_pu.unwrap_or(1.0)).abs(), format!("{id} ({status}, {scenario}, {vm_pu:.3} pu)"))
        });
        let what = format!("{} that do not hold their voltage", self.table);
        notices.extend(Notice::worst_first("controls_at_limits", &what, stuck));
        let message = format!("no {} of the network has a voltage to hold", self.thing);
        notices.extend(settings.is_empty().then(|| Notice::warning("idle_controls", message)));
        Table::new(self.table, settings.len())
            .text(self.thing, |row| (self.target)(settings[row].index).0)
            .text("scenario", |row| scenarios[row])
            .number(self.value, self.unit, |row| settings[row].value)
            .number("vm_pu", "pu", |row| settings[row].vm_pu)
            .text("status", |row| settings[row].status)
    }
}
