//! The parameters that studies share.

use headroom_grid::{FlowModel, Scenario, SolverKind};
use serde::{Deserialize, Serialize};

use crate::results::error::out_of_range;
use crate::sweeps::audit::Coverage;
use crate::{Error, Result};

/// The parameters that studies share. They mirror the API's `Parameters` message, which describes them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Parameters {
    pub(crate) flow: FlowModel,
    pub(crate) solver: SolverKind,
    pub(crate) growth: f64,
    pub(crate) discount: f64,
    pub(crate) life_years: f64,
    pub(crate) annuity: Option<f64>,
    pub(crate) step_mw: f64,
    pub(crate) power_factor: f64,
    pub(crate) offpeak_load: f64,
    pub(crate) offpeak_generation: f64,
    pub(crate) reactive_limits: bool,
    pub(crate) tap_control: bool,
    pub(crate) single_outages: bool,
    pub(crate) contingencies: Vec<ContingencyMember>,
    pub(crate) fill_gaps: bool,
    pub(crate) classes: Vec<CustomerClass>,
    pub(crate) audit: Coverage,
}

/// One branch of a named contingency.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ContingencyMember {
    pub(crate) id: String,
    pub(crate) branch: String,
}

/// What is known of a class of customers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CustomerClass {
    pub(crate) customer_class: String,
    pub(crate) growth: Option<f64>,
    pub(crate) elasticity: Option<f64>,
    pub(crate) coincidence_factor: Option<f64>,
    pub(crate) kwh_per_kw: Option<f64>,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            flow: FlowModel::Ac,
            solver: SolverKind::Fast,
            growth: 0.01,
            discount: 0.069,
            life_years: 40.0,
            annuity: None,
            step_mw: 0.1,
            power_factor: 0.95,
            offpeak_load: 0.4,
            offpeak_generation: 1.0,
            reactive_limits: false,
            tap_control: false,
            single_outages: true,
            contingencies: Vec::new(),
            fill_gaps: false,
            classes: Vec::new(),
            audit: Coverage::Sample,
        }
    }
}

/// Growth of zero or less never reaches a rating. Above a half, a rate is surely a percentage.
pub(crate) const RATES: std::ops::RangeInclusive<f64> = 1e-6..=0.5;

impl Parameters {
    pub(crate) fn check(&self) -> Result<()> {
        const AS_FRACTION: &str = " (it is a fraction: 1% is 0.01)";
        [
            ("growth", self.growth, RATES, AS_FRACTION),
            ("discount", self.discount, RATES, AS_FRACTION),
            ("life_years", self.life_years, 1.0..=1_000.0, ""),
            ("annuity", self.annuity.unwrap_or(1.0), 1e-6..=2.0, AS_FRACTION),
            ("step_mw", self.step_mw, 1e-4..=1_000.0, ""),
            ("power_factor", self.power_factor, 0.1..=1.0, ""),
            ("offpeak_load", self.offpeak_load, 0.0..=10.0, AS_FRACTION),
            ("offpeak_generation", self.offpeak_generation, 0.0..=10.0, AS_FRACTION),
        ]
        .into_iter()
        .find_map(|(field, value, range, hint)| Some(Error::parameter(field, out_of_range(value, range)? + hint)))
        .map_or(Ok(()), Err)?;
        if !self.single_outages && self.contingencies.is_empty() {
            return Err(Error::parameter("single_outages", "cannot be off without a list of contingencies"));
        }
        let mut seen = std::collections::HashSet::new();
        for (row, class) in self.classes.iter().enumerate() {
            let refuse = |field: &str, cause: String| Error::parameter(format!("classes[{row}].{field}"), cause);
            if !seen.insert(&class.customer_class) {
                return Err(refuse("customer_class", format!("{:?} is repeated", class.customer_class)));
            }
            for (field, value, range) in [
                ("growth", class.growth, RATES),
                ("elasticity", class.elasticity, -100.0..=0.0),
                ("coincidence_factor", class.coincidence_factor, 0.0..=1.0),
                ("kwh_per_kw", class.kwh_per_kw, 1.0..=8_784.0),
            ] {
                value.and_then(|value| out_of_range(value, range)).map_or(Ok(()), |cause| Err(refuse(field, cause)))?;
            }
        }
        Ok(())
    }

    pub(crate) fn class(&self, name: &str) -> Option<&CustomerClass> {
        self.classes.iter().find(|class| class.customer_class == name)
    }

    /// A class's elasticity, or an error that says who needs it.
    pub(crate) fn elasticity(&self, class: &str, needed_by: &str) -> Result<f64> {
        let missing = || match class {
            "" => Error::Unfit(format!("{needed_by} needs a `class` for every load")),
            _ => Error::Unfit(format!(
                "{needed_by} needs an `elasticity` for the class {class:?}, in classes.csv or --classes"
            )),
        };
        self.class(class).and_then(|class| class.elasticity).ok_or_else(missing)
    }

    /// A.
    pub(crate) fn annuity_factor(&self) -> f64 {
        self.annuity.unwrap_or_else(|| self.discount / -libm::expm1(-self.life_years * libm::log1p(self.discount)))
    }

    pub(crate) fn offpeak(&self) -> Scenario {
        Scenario::OffPeak { load_scale: self.offpeak_load, generation_scale: self.offpeak_generation }
    }

    pub(crate) fn is_dc(&self) -> bool {
        self.flow == FlowModel::Dc
    }
}
