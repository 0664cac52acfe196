//! GB site tariffs on a network: from the method's own Charge 1, from that of earlier runs, or from the mean of both.

mod placements;
mod supply;
mod use_factors;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::placements::Placements;
use super::tariffs::billed_charges;
use crate::methods::Method;
use crate::operating::{Dispatch, Inputs, exceeds};
use crate::results::{Charges, Component, Error, Result, Side, Unit};
use crate::stages::{Staged, Uncounted, decode};
use crate::sweeps::{Aside, Work};
use crate::tariffs::gb::{Node, TariffTables};

pub(super) const STAGE: &str = "gb-tariffs";
/// The only method whose Charge 1 has a local and a remote part.
pub(super) const METHOD: &str = "edcm";

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct GbTariffOptions {
    /// What the caller calls them.
    tables: String,
    /// Only planning and the question's own stage need them.
    #[serde(skip)]
    pub(super) content: Option<Arc<TariffTables>>,
}

/// Each live bus, with the Charge 1 of its demand.
fn nodes(inputs: Inputs<'_>, peak: &Dispatch, charges: impl Fn(&str) -> Option<[f64; 2]>) -> Vec<Node> {
    let powers = peak.by_bus(inputs.circuit());
    let node = |bus: usize| {
        let (own, load, generation) = (&inputs.buses()[bus], powers.demand[bus], powers.generation[bus]);
        // Loads and generators that cancel leave no net load, whatever their last bits.
        let net = |load: f64, generation: f64| {
            let is_left = exceeds(load, generation) || exceeds(generation, load);
            if is_left { 1e3 * (load - generation) } else { 0.0 }
        };
        Node {
            id: own.id.clone(),
            name: own.name.clone(),
            charges: charges(&own.id),
            peak_kw: net(load.p_mw, generation.p_mw),
            peak_kvar: net(load.q_mvar, generation.q_mvar),
        }
    };
    inputs.live_buses().map(node).collect()
}

fn demand_charges(charges: &Charges) -> HashMap<&str, [f64; 2]> {
    let demand = charges.rows.iter().filter(|charge| charge.side == Side::Demand);
    let parts = demand.filter_map(|charge| {
        let [local, remote] = [Component::OneLocal, Component::OneRemote].map(|part| charges.rate(charge, part));
        Some((charge.bus.as_str(), [local?, remote?]))
    });
    parts.collect()
}

impl GbTariffOptions {
    /// In a blend of two years, a site may come before its bus or stay after it. It is then left out.
    fn tables_on(&self, inputs: Inputs<'_>) -> Option<Arc<TariffTables>> {
        let mut tables = self.content.clone()?;
        if inputs.is_blend() {
            let live: HashSet<_> = inputs.live_buses().map(|bus| &inputs.buses()[bus].id).collect();
            Arc::make_mut(&mut tables).sites.retain(|site| live.contains(&site.node));
        }
        Some(tables)
    }

    /// Refuses all that it can without the charges, by making the tariffs with none.
    pub(super) fn check_inputs(&self, method: &dyn Method, inputs: Inputs<'_>) -> Result<()> {
        if inputs.unit() != Unit::Kva {
            return Err(Error::parameter("flow", "must be ac for site tariffs, which need Charge 1 for each kVA"));
        }
        let Some(tables) = &self.tables_on(inputs) else { return Ok(()) };
        tables.check()?;
        let peak = inputs.peak(method.profile_use())?;
        let placements = Placements::new(inputs, tables, &peak)?.on_trial()?;
        tables.tariffs_on(nodes(inputs, &peak, |_| Some([0.0; 2])), &placements).map(drop)
    }

    pub(super) fn run(&self, has_sources: bool, method: &dyn Method, work: &mut Work<'_>) -> Staged {
        work.last_stage(STAGE, |work| {
            let tables =
                &self.tables_on(work.inputs).ok_or_else(|| Error::Shard("it was given no tariff tables".into()))?;
            tables.check()?;
            let (inputs, peak) = (work.inputs, work.inputs.peak(method.profile_use())?);
            let charges = billed_charges(work, has_sources, &peak)?;
            let worst_mva: Vec<f64> = match work.sources().last().filter(|_| has_sources) {
                Some(last) => decode(last?.for_method).unwrap_or_default(),
                None => Aside::gather(work)?.worst_mva,
            };
            if worst_mva.len() != inputs.branches().len() || charges.unit != Unit::Kva {
                return Err(Error::Unfit(format!(
                    "site tariffs need the charges and the worst flows of {METHOD} in AC"
                )));
            }
            let (placements, notices) =
                Placements::new(inputs, tables, &peak)?.completed(&worst_mva, &Uncounted(&**work))?;
            let by_bus = demand_charges(&charges);
            let output = tables.tariffs_on(nodes(inputs, &peak, |bus| by_bus.get(bus).copied()), &placements)?;
            work.notify(notices.into_iter().chain(output.notices));
            output.tables.into_iter().try_for_each(|table| work.emit(table))
        })
    }
}
