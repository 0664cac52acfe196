//! The parameters that studies share.

use headroom_grid::{FlowModel, SolverKind};
use serde::{Deserialize, Serialize};

use crate::results::{Error, Result, out_of_range};

/// The parameters that studies share. They mirror the API's `Parameters` message.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Parameters {
    /// Which power-flow equations to solve.
    pub flow: FlowModel,
    /// How outages and steps are solved.
    pub solver: SolverKind,
    /// Yearly growth, as a fraction.
    pub growth: f64,
    /// Yearly discount rate, as a fraction.
    pub discount: f64,
    /// The length of the annuity.
    pub life_years: f64,
    /// The annuity factor, in place of the one from the discount rate and the life.
    pub annuity: Option<f64>,
    /// Power added at each bus.
    pub step_mw: f64,
    /// The lagging power factor of a demand step.
    pub power_factor: f64,
    /// Off-peak load as a fraction of peak, where the network gives none.
    pub offpeak_load: f64,
    /// The same for generation.
    pub offpeak_generation: f64,
    /// Stop generators that hold a voltage at their MVAr limits.
    pub reactive_limits: bool,
    /// Move the taps of transformers that have a target voltage.
    pub tap_control: bool,
    /// Take out each branch or outage group in turn, besides any contingencies.
    pub single_outages: bool,
    /// Branches with one id go out together.
    pub contingencies: Vec<ContingencyMember>,
    /// Fill gaps in profiles by a straight line, rather than leave those periods out.
    pub fill_gaps: bool,
    /// What is known of each class of customers.
    pub classes: Vec<CustomerClass>,
    /// Which cases are solved again by plain Newton.
    pub audit: AuditCoverage,
    /// Where outages tie for a branch's worst, take a step's largest effect in any, rather than that in the first.
    pub worst_of_ties: bool,
    /// After each outage, close the open points that bring its lost load back.
    pub restore: bool,
}

/// Which cases are solved again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AuditCoverage {
    /// A seeded sample, and the cases behind the largest figures.
    Sample,
    /// Every case.
    All,
    /// None.
    None,
}

/// One branch of a named contingency.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ContingencyMember {
    /// The contingency's name.
    pub id: String,
    /// The branch's id.
    pub branch: String,
    /// `open`, which is the default, or `close` for a branch that is out of service.
    pub action: Option<String>,
}

/// What is known of a class of customers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CustomerClass {
    /// What loads call it.
    pub customer_class: String,
    /// Yearly growth, as a fraction.
    pub growth: Option<f64>,
    /// Its price elasticity of demand: 0 or less.
    pub elasticity: Option<f64>,
    /// Its demand at the system's peak, over its own peak.
    pub coincidence_factor: Option<f64>,
    /// Its energy a year for each kW of its peak.
    pub kwh_per_kw: Option<f64>,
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
            audit: AuditCoverage::Sample,
            worst_of_ties: false,
            restore: false,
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
}
