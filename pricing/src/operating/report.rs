//! What every study says of its base states.

use headroom_grid::{Branch, FlowModel, Setting};

use crate::operating::model::Solved;
use crate::stages::shard::{Job, Shard};
use crate::{Notice, Result, Table};

/// Wider than operators plan for, so a voltage outside it is more likely a fault in the data.
const USUAL_VOLTAGES_PU: std::ops::RangeInclusive<f64> = 0.9..=1.1;

impl Job<'_> {
    /// Warns of the buses whose voltage is far from 1 pu `when`.
    pub(crate) fn voltage_notice(self, when: &str, voltages: impl Iterator<Item = (usize, f64)>) -> Option<Notice> {
        // A bus that is held at the very edge is inside, whatever its last digit.
        let far = voltages.filter(|(_, vm_pu)| !USUAL_VOLTAGES_PU.contains(&((vm_pu * 1e6).round() / 1e6)));
        let far =
            far.map(|(bus, vm_pu)| ((vm_pu - 1.0).abs(), format!("{} ({vm_pu:.3} pu)", self.network().buses[bus].id)));
        let what = format!("buses whose voltage is more than 10% from 1 pu in {when}");
        let notice = Notice::worst_first("far_voltages", &what, far)?;
        Some(Notice { message: notice.message + self.tap_control_hint(), ..notice })
    }

    /// A sentence to add, where there are tap changers that do not act.
    pub(crate) fn tap_control_hint(self) -> &'static str {
        let has_taps = self.network().branches.iter().any(|branch| branch.tap_v_pu.is_some() && !branch.out_of_service);
        if has_taps && !self.parameters.tap_control {
            ". --tap-control lets the network's tap changers act"
        } else {
            ""
        }
    }
}

impl Shard<'_> {
    /// Reports what the reader assumed, the dead buses, and where the controls of each scenario settled.
    pub(crate) fn report_base(&mut self, scenarios: &[&Solved]) -> Result<()> {
        let (job, state) = (self.job, scenarios[0].state());
        let (circuit, network, parameters) = (job.circuit(), job.network(), job.parameters);
        self.notify(network.notes.iter().map(|note| Notice::warning("network_note", note.clone())));
        self.notify(crate::sweeps::audit::skipped_notice(job));
        let dead: Vec<_> = (0..network.buses.len()).filter(|&bus| !circuit.is_live(bus)).collect();
        let lost_mw = dead.iter().fold(0.0, |sum, &bus| sum + state.powers().load[bus][0]);
        let what = format!("buses with no path to a slack, left out with their {lost_mw:.3} MW of load");
        let lost = |&bus: &usize| match (state.powers().load[bus][0], &network.buses[bus].id) {
            (0.0, id) => (0.0, id.clone()),
            (load_mw, id) => (load_mw.abs(), format!("{id} ({load_mw:.3} MW)")),
        };
        self.notify(Notice::worst_first("dead_buses", &what, dead.iter().map(lost)));
        let assumed = circuit.slacks_at_assumed_angles().iter().map(|&bus| {
            let va_deg = state.voltage_pu_deg(bus).map_or(0.0, |(_, va_deg)| va_deg) + 0.0;
            format!("{} ({va_deg:.0} degrees)", network.buses[bus].id)
        });
        let what = "slack buses with a blank `start_va_deg`, held at 0 degrees but for any vector groups, though an \
                    angle between two slacks drives power from one to the other";
        self.notify(Notice::listing("assumed_slack_angles", what, assumed));
        let ideal = network.branches.iter().filter(|branch| branch.is_ideal() && !branch.out_of_service).count();
        let message =
            format!("branches with no impedance, solved with a reactance of {:e} pu: {ideal}", Branch::CLOSED_X_PU);
        self.notify((ideal > 0).then(|| Notice::note("ideal_branches", message)));
        if state.model() == FlowModel::Dc {
            let resistive = network.branches.iter().filter(|branch| branch.lacks_reactance() && !branch.is_ideal());
            let what = "branches with resistance and no reactance, which a DC flow takes as closed switches";
            let resistive = resistive.filter(|branch| !branch.out_of_service);
            let figure = |branch: &Branch| (branch.r_pu.abs(), format!("{} (r_pu {})", branch.id, branch.r_pu));
            self.notify(Notice::worst_first("no_reactance", what, resistive.map(figure)));
            let message = "this method uses a DC flow, whatever --flow says".into();
            self.notify((!parameters.is_dc()).then(|| Notice::note("dc_flow", message)));
            let message = "a DC flow has no voltages, so reactive limits and tap changers do not act".into();
            self.notify(
                (parameters.reactive_limits || parameters.tap_control)
                    .then(|| Notice::warning("idle_controls", message)),
            );
            return Ok(());
        }
        for state in scenarios.iter().map(|solved| solved.state()) {
            let voltages = (0..network.buses.len()).filter_map(|bus| Some((bus, state.voltage_pu_deg(bus)?.0)));
            self.notify(job.voltage_notice(&format!("the {} scenario", state.scenario().name()), voltages));
        }
        if parameters.tap_control {
            self.report_controls(
                scenarios,
                ["taps", "branch", "tap", ""],
                |solved| &solved.settings.taps,
                |at| &network.branches[at].id,
                |at| network.branches[at].tap_v_pu,
            )?;
        }
        if parameters.reactive_limits {
            let names = ["generators", "generator", "q_mvar", "MVAr"];
            self.report_controls(
                scenarios,
                names,
                |solved| &solved.settings.generators,
                |at| &network.generators[at].id,
                |at| network.generators[at].v_pu,
            )?;
        }
        Ok(())
    }

    fn report_controls<'a>(
        &mut self,
        scenarios: &[&Solved],
        [table, thing, value, unit]: [&str; 4],
        settings: fn(&Solved) -> &Vec<Setting>,
        id: impl Fn(usize) -> &'a String,
        target_pu: impl Fn(usize) -> Option<f64>,
    ) -> Result<()> {
        let all: Vec<_> = scenarios
            .iter()
            .flat_map(|solved| settings(solved).iter().map(|setting| (solved.state().scenario().name(), setting)))
            .collect();
        let stuck = all.iter().filter(|(_, setting)| setting.status != "regulating");
        let stuck = stuck.map(|(scenario, Setting { index, vm_pu, status, .. })| {
            (
                (vm_pu - target_pu(*index).unwrap_or(1.0)).abs(),
                format!("{} ({status}, {scenario}, {vm_pu:.3} pu)", id(*index)),
            )
        });
        self.notify(Notice::worst_first(
            "controls_at_limits",
            &format!("{table} that do not hold their voltage"),
            stuck,
        ));
        self.notify(
            all.is_empty()
                .then(|| Notice::warning("idle_controls", format!("no {thing} of the network has a voltage to hold"))),
        );
        self.emit(
            Table::new(table, all.len())
                .text(thing, |at| id(all[at].1.index))
                .text("scenario", |at| all[at].0)
                .number(value, unit, |at| all[at].1.value)
                .number("vm_pu", "pu", |at| all[at].1.vm_pu)
                .text("status", |at| all[at].1.status),
        )
    }

    /// The same for a method that prices branches, and says how many it does not.
    pub(crate) fn report_priced_base(&mut self, scenarios: &[&Solved]) -> Result<()> {
        self.report_base(scenarios)?;
        self.notify(self.job.unpriced_notice());
        Ok(())
    }
}
