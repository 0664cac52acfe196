//! Other models that a question asks for: more load, or a newcomer.

use std::collections::BTreeMap;

use headroom_grid::{Generator, Load};

use super::{Inputs, Model, OperatingPoint, Power, Row, When};
use crate::results::{Result, Side};

impl Inputs<'_> {
    /// With every load multiplied, in each scenario and each period.
    pub(crate) fn with_load_scaled(self, factor: f64) -> Result<Model> {
        let mut model = self.model.edited(|network| {
            for load in &mut network.loads {
                let offpeak = load.offpeak_p_mw.iter_mut().chain(&mut load.offpeak_q_mvar);
                offpeak.chain([&mut load.p_mw, &mut load.q_mvar]).for_each(|power| *power *= factor);
            }
        })?;
        model.scalings.demand =
            (0..model.network().loads.len()).map(|load| factor * self.model.scaling(Side::Demand, load)).collect();
        Ok(model)
    }

    /// The class with the most live load.
    fn largest_class(&self) -> &str {
        let (dispatch, mut classes_mw) = (self.dispatch(When::Peak), BTreeMap::<_, f64>::new());
        for load in self.customers(Side::Demand) {
            *classes_mw.entry(load.class).or_default() += dispatch[Side::Demand][load.place].p_mw;
        }
        classes_mw.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or("", |(class, _)| class)
    }

    /// With one more load or fixed generator, which follows no profile. A load is of the largest class, for the
    /// methods that need it to have one. Its power flows start from the voltages of `near`, if there is one.
    pub(crate) fn with_newcomer(
        self,
        row: Row,
        Power { p_mw, q_mvar }: Power,
        near: Option<&OperatingPoint>,
    ) -> Result<Model> {
        let network = self.model.network();
        let ids = || network.loads.iter().map(|load| &load.id).chain(network.generators.iter().map(|unit| &unit.id));
        let id = (1..).map(|number| format!("new {number}")).find(|id| ids().all(|other| other != id));
        let (id, bus) = (id.unwrap_or_default(), network.buses[row.bus].id.clone());
        let customer_class = self.largest_class().to_owned();
        self.model.edited(|network| {
            match row.side {
                Side::Demand => network.loads.push(Load { id, bus, p_mw, q_mvar, customer_class, ..Load::default() }),
                Side::Generation => network.generators.push(Generator {
                    id,
                    bus,
                    p_mw: Some(p_mw),
                    q_mvar: Some(q_mvar),
                    ..Generator::default()
                }),
            }
            // A slack's angle is a setting, and not a guess.
            for (place, bus) in network.buses.iter_mut().enumerate().filter(|&(bus, _)| !self.circuit().is_slack(bus)) {
                if let Some((vm_pu, va_deg)) = near.and_then(|near| near.state().voltage_pu_deg(place)) {
                    (bus.start_vm_pu, bus.start_va_deg) = (Some(vm_pu.clamp(0.1, 3.0)), Some(va_deg));
                }
            }
        })
    }
}
