//! A study's inputs, and its parameters as the layers above read them.

use headroom_grid::{FlowModel, SolverKind};

use super::{AuditCoverage, CustomerClass, Model, Parameters, Usage};
use crate::results::{Error, Result, Side, Unit};

/// A column of the table of classes.
#[derive(Clone, Copy)]
pub(crate) enum ClassFigure {
    Growth,
    Elasticity,
    CoincidenceFactor,
    KwhPerKw,
}

impl ClassFigure {
    pub(super) const ALL: [Self; 4] = [Self::Growth, Self::Elasticity, Self::CoincidenceFactor, Self::KwhPerKw];

    pub(super) fn name(self) -> &'static str {
        ["classes.growth", "classes.elasticity", "classes.coincidence_factor", "classes.kwh_per_kw"][self as usize]
    }

    pub(super) fn of(self, class: &CustomerClass) -> Option<f64> {
        [class.growth, class.elasticity, class.coincidence_factor, class.kwh_per_kw][self as usize]
    }
}

/// A model and parameters.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub(super) model: &'a Model,
    pub(super) parameters: &'a Parameters,
    pub(super) usage: &'a Usage,
}

/// Other inputs.
impl<'a> Inputs<'a> {
    pub(crate) fn is_blend(&self) -> bool {
        self.model.is_blend
    }

    pub(crate) fn new(model: &'a Model, parameters: &'a Parameters, usage: &'a Usage) -> Self {
        Self { model, parameters, usage }
    }

    pub(crate) fn with_model(self, model: &'a Model) -> Self {
        Self { model, ..self }
    }

    pub(crate) fn with_parameters(self, parameters: &'a Parameters) -> Self {
        Self { parameters, ..self }
    }

    /// A copy of the parameters, edited, for [`Self::with_parameters`].
    pub(crate) fn edited_parameters(self, edit: impl FnOnce(&mut Parameters)) -> Parameters {
        let mut parameters = self.parameters.clone();
        edit(&mut parameters);
        parameters
    }
}

/// The parameters.
impl<'a> Inputs<'a> {
    fn noting<T>(self, name: &str, value: T) -> T {
        self.note(&[name]);
        value
    }

    pub(crate) fn flow(self) -> FlowModel {
        self.parameters.flow
    }

    /// That of a step under [`Self::flow`].
    pub(crate) fn unit(self) -> Unit {
        if self.flow() == FlowModel::Dc { Unit::Kw } else { Unit::Kva }
    }

    pub(crate) fn solver_kind(self) -> SolverKind {
        self.parameters.solver
    }

    pub(crate) fn audit(self) -> AuditCoverage {
        self.parameters.audit
    }

    /// g.
    pub(crate) fn growth(self) -> f64 {
        self.noting("growth", self.parameters.growth)
    }

    /// d.
    pub(crate) fn discount(self) -> f64 {
        self.noting("discount", self.parameters.discount)
    }

    /// A.
    pub(crate) fn annuity_factor(self) -> f64 {
        self.noting("annuity", self.parameters.annuity).unwrap_or_else(|| {
            let (discount, life_years) = (self.discount(), self.noting("life_years", self.parameters.life_years));
            discount / -libm::expm1(-life_years * libm::log1p(discount))
        })
    }

    pub(crate) fn step_mw(self) -> f64 {
        self.noting("step_mw", self.parameters.step_mw)
    }

    pub(crate) fn worst_of_ties(self) -> bool {
        self.noting("worst_of_ties", self.parameters.worst_of_ties)
    }

    /// That of new power on a side. Generation, and everything in DC, is real.
    pub(crate) fn power_factor(self, side: Side) -> f64 {
        if side == Side::Demand && self.flow() == FlowModel::Ac {
            self.noting("power_factor", self.parameters.power_factor)
        } else {
            1.0
        }
    }

    /// Those that the table of classes lists.
    pub(crate) fn classes(self) -> impl Iterator<Item = &'a str> {
        self.parameters.classes.iter().map(|class| class.customer_class.as_str())
    }

    /// A class's row in that table: the one that is spelt just so, or else the first that differs only in case.
    pub(crate) fn listed_class(self, class: &str) -> Option<&'a CustomerClass> {
        let mut listed = self.parameters.classes.iter();
        listed.clone().find(|other| other.customer_class == class).or_else(|| {
            let lower = class.to_lowercase();
            listed.find(|other| other.customer_class.to_lowercase() == lower)
        })
    }

    pub(crate) fn class_figure(self, class: &str, figure: ClassFigure) -> Option<f64> {
        self.noting(figure.name(), figure.of(self.listed_class(class)?))
    }

    /// A class's elasticity, or an error that says who needs it.
    pub(crate) fn elasticity(self, class: &str, needed_by: &str) -> Result<f64> {
        self.class_figure(class, ClassFigure::Elasticity).ok_or_else(|| match class {
            "" => Error::Unfit(format!("{needed_by} needs a `class` for every load")),
            _ => Error::Unfit(format!(
                "{needed_by} needs an `elasticity` for the class {class:?}, in classes.csv or --classes"
            )),
        })
    }
}
