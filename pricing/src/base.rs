//! What every study says of its base states.

use headroom_grid::{Branch, FlowModel, Setting};

use crate::model::Solved;
use crate::shard::Shard;
use crate::{Notice, Result, Table};

impl Shard<'_> {
    /// Reports what the reader assumed, the dead buses, and where the controls of each scenario settled.
    pub(crate) fn report_base(&mut self, scenarios: &[&Solved]) -> Result<()> {
        let (job, state) = (self.job, scenarios[0].state());
        let (circuit, network, parameters) = (job.circuit(), job.network(), job.parameters);
        self.notify(network.notes.iter().map(|note| Notice::warning("network_note", note.clone())));
        let dead: Vec<_> = (0..network.buses.len()).filter(|&bus| !circuit.is_live(bus)).collect();
        let lost_mw = dead.iter().fold(0.0, |sum, &bus| sum + state.powers().load[bus][0]);
        let what = format!("buses with no path to a slack, left out with their {lost_mw:.3} MW of load");
        self.notify(Notice::listing("dead_buses", &what, dead.iter().map(|&bus| &network.buses[bus].id)));
        let ideal = network.branches.iter().filter(|branch| branch.is_ideal() && !branch.out_of_service).count();
        let message =
            format!("branches with no impedance, solved with a reactance of {:e} pu: {ideal}", Branch::CLOSED_X_PU);
        self.notify((ideal > 0).then(|| Notice::note("ideal_branches", message)));
        if state.model() == FlowModel::Dc {
            let message = "this method uses a DC flow, whatever --flow says".into();
            self.notify((!parameters.is_dc()).then(|| Notice::note("dc_flow", message)));
            let message = "a DC flow has no voltages, so reactive limits and tap changers do not act".into();
            self.notify(
                (parameters.reactive_limits || parameters.tap_control)
                    .then(|| Notice::warning("idle_controls", message)),
            );
            return Ok(());
        }
        if parameters.tap_control {
            self.report_controls(
                scenarios,
                ["taps", "branch", "tap", ""],
                |solved| &solved.settings.taps,
                |at| &network.branches[at].id,
            )?;
        }
        if parameters.reactive_limits {
            let names = ["generators", "generator", "q_mvar", "MVAr"];
            self.report_controls(
                scenarios,
                names,
                |solved| &solved.settings.generators,
                |at| &network.generators[at].id,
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
    ) -> Result<()> {
        let all: Vec<_> = scenarios
            .iter()
            .flat_map(|solved| settings(solved).iter().map(|setting| (solved.state().scenario().name(), setting)))
            .collect();
        let stuck = all.iter().filter(|(_, setting)| setting.status != "regulating");
        let stuck = stuck.map(|(scenario, setting)| format!("{} ({}, {scenario})", id(setting.index), setting.status));
        self.notify(Notice::listing("controls_at_limits", &format!("{table} that do not hold their voltage"), stuck));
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
