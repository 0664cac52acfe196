//! Other models that a question asks for: more load, or a newcomer.

use headroom_grid::{Generator, Load};

use super::{Inputs, Model, Power, Row};
use crate::results::{Result, Side};

impl Inputs<'_> {
    /// With every load multiplied, in each scenario.
    pub(crate) fn with_load_scaled(self, factor: f64) -> Result<Model> {
        self.model.edited(|network| {
            for load in &mut network.loads {
                let offpeak = load.offpeak_p_mw.iter_mut().chain(&mut load.offpeak_q_mvar);
                offpeak.chain([&mut load.p_mw, &mut load.q_mvar]).for_each(|power| *power *= factor);
            }
        })
    }

    /// With one more load or fixed generator, which follows no profile.
    pub(crate) fn with_newcomer(self, row: Row, Power { p_mw, q_mvar }: Power) -> Result<Model> {
        let network = self.model.network();
        let ids = || network.loads.iter().map(|load| &load.id).chain(network.generators.iter().map(|unit| &unit.id));
        let id = (1..).map(|number| format!("new {number}")).find(|id| ids().all(|other| other != id));
        let (id, bus) = (id.unwrap_or_default(), network.buses[row.bus].id.clone());
        // A newcomer is of the network's first class, where a method needs it to have one.
        let customer_class = network.loads.first().map(|load| load.customer_class.clone()).unwrap_or_default();
        self.model.edited(|network| match row.side {
            Side::Demand => network.loads.push(Load { id, bus, p_mw, q_mvar, customer_class, ..Load::default() }),
            Side::Generation => network.generators.push(Generator {
                id,
                bus,
                p_mw: Some(p_mw),
                q_mvar: Some(q_mvar),
                ..Generator::default()
            }),
        })
    }
}
