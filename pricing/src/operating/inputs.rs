//! A study's inputs, as the layers above see them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use headroom_grid::{
    Branch, BranchKind, Bus, Circuit, Control, Controls, FlowModel, Generator, Load, Network, Scenario, SolverKind,
};
use serde::{Deserialize, Serialize};

use super::grouped;
use super::point::Recipe;
use super::{AuditCoverage, CustomerClass, Dispatch, Model, OperatingPoint, Parameters, Power, Usage, When};
use crate::results::{Error, Result, Side, Sides, Unit};

/// Demand or generation at one bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Row {
    pub(crate) bus: usize,
    pub(crate) side: Side,
}

/// A live load or generator. Its power is in a [`Dispatch`], at its place.
#[derive(Clone, Copy)]
pub(crate) struct Connection<'a> {
    pub(crate) id: &'a str,
    pub(crate) row: Row,
    /// Among the network's loads, or its generators.
    pub(crate) place: usize,
    /// Empty for a generator.
    pub(crate) class: &'a str,
    pub(crate) is_slack: bool,
}

/// The live loads of one class at one bus.
pub(crate) struct LoadGroup<'a> {
    pub(crate) bus: usize,
    pub(crate) class: &'a str,
    pub(crate) loads: Vec<usize>,
}

/// Branches that go out together.
pub(crate) struct Contingency {
    pub(crate) id: String,
    pub(crate) branches: Vec<usize>,
}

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

    pub(crate) fn class_figure(self, class: &str, figure: ClassFigure) -> Option<f64> {
        let class = self.parameters.classes.iter().find(|other| other.customer_class == class)?;
        self.noting(figure.name(), figure.of(class))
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

    /// Each branch in service, unless single outages are off, and then the contingency list.
    pub(crate) fn outages(self) -> Result<Vec<Contingency>> {
        self.note(&["single_outages", "contingencies"]);
        let (branches, listed, has_singles) =
            (self.branches(), &self.parameters.contingencies, self.parameters.single_outages);
        let singles = (0..branches.len()).filter(|&branch| has_singles && !branches[branch].out_of_service);
        let mut outages: Vec<_> =
            singles.map(|branch| Contingency { id: branches[branch].id.clone(), branches: vec![branch] }).collect();
        if listed.is_empty() {
            return Ok(outages);
        }
        let places: HashMap<_, _> = branches.iter().map(|branch| &branch.id).zip(0..).collect();
        let mut groups = HashMap::new();
        for (row, member) in listed.iter().enumerate() {
            let refuse = |field: &str, cause: String| Error::parameter(format!("contingencies[{row}].{field}"), cause);
            let &branch = places
                .get(&member.branch)
                .ok_or_else(|| refuse("branch", format!("unknown branch {:?}", member.branch)))?;
            if member.id.is_empty() || (has_singles && places.contains_key(&member.id)) {
                return Err(refuse("id", format!("{:?} must be a name that no branch has", member.id)));
            }
            let outage = *groups.entry(&member.id).or_insert_with(|| {
                outages.push(Contingency { id: member.id.clone(), branches: Vec::new() });
                outages.len() - 1
            });
            if outages[outage].branches.contains(&branch) {
                return Err(refuse("branch", format!("{:?} is repeated in {:?}", member.branch, member.id)));
            }
            outages[outage].branches.push(branch);
        }
        Ok(outages)
    }
}

/// The network's shape.
impl<'a> Inputs<'a> {
    pub(crate) fn circuit(self) -> &'a Circuit {
        &self.model.circuit
    }

    pub(crate) fn buses(self) -> &'a [Bus] {
        &self.model.network().buses
    }

    /// For their ids, kinds and impedances. Each optional column has a function of its own.
    pub(crate) fn branches(self) -> &'a [Branch] {
        &self.model.network().branches
    }

    pub(crate) fn live_buses(self) -> impl Iterator<Item = usize> {
        (0..self.buses().len()).filter(move |&bus| self.circuit().is_live(bus))
    }

    /// Whether a branch is in service and fed by a slack.
    pub(crate) fn is_energised(self, branch: usize) -> bool {
        !self.branches()[branch].out_of_service && self.circuit().is_live(self.circuit().ends(branch)[0])
    }

    /// Whether a branch only joins two parts of one busbar, when it is in service.
    pub(crate) fn is_switch(self, branch: usize) -> bool {
        let branch = &self.branches()[branch];
        branch.kind == BranchKind::Switch || (branch.kind == BranchKind::Line && branch.is_ideal())
    }

    /// By bus, the first bus of its group, where the energised branches that pass a test join buses into groups.
    pub(crate) fn groups(self, joins: impl Fn(usize) -> bool) -> Vec<usize> {
        let joining = (0..self.branches().len()).filter(|&branch| self.is_energised(branch) && joins(branch));
        grouped(self.buses().len(), joining.map(|branch| self.circuit().ends(branch)))
    }

    /// The same for closed switches. Whether a busbar is written as one bus or several must move no charge.
    pub(crate) fn busbars(self) -> Vec<usize> {
        self.groups(|branch| self.is_switch(branch))
    }

    /// The live loads, and then the live generators.
    pub(crate) fn connections(self) -> impl Iterator<Item = Connection<'a>> {
        let (circuit, network) = (self.circuit(), self.model.network());
        let loads = network.loads.iter().zip(circuit.load_buses()).enumerate().map(|(place, (load, &bus))| {
            let row = Row { bus, side: Side::Demand };
            Connection { id: &load.id, row, place, class: &load.customer_class, is_slack: false }
        });
        let units =
            network.generators.iter().zip(circuit.generator_buses()).enumerate().map(|(place, (unit, &bus))| {
                let row = Row { bus, side: Side::Generation };
                Connection { id: &unit.id, row, place, class: "", is_slack: unit.control == Control::Slack }
            });
        loads.chain(units).filter(|connection| circuit.is_live(connection.row.bus))
    }

    /// The live ones on one side, slacks aside.
    pub(crate) fn customers(self, side: Side) -> impl Iterator<Item = Connection<'a>> {
        self.connections().filter(move |connection| connection.row.side == side && !connection.is_slack)
    }

    /// Demand at every live bus.
    pub(crate) fn demand_rows(self) -> Vec<Row> {
        self.live_buses().map(|bus| Row { bus, side: Side::Demand }).collect()
    }

    /// The same, each followed by generation if it has any but a slack.
    pub(crate) fn rows(self) -> Vec<Row> {
        let mut rows = self.demand_rows();
        rows.extend(self.customers(Side::Generation).map(|unit| unit.row));
        rows.sort();
        rows.dedup();
        rows
    }

    /// Such as `TOWN demand`.
    pub(crate) fn row_name(self, row: Row) -> String {
        format!("{} {}", self.buses()[row.bus].id, row.side.name())
    }

    /// In the order of the buses.
    pub(crate) fn load_groups(self) -> Vec<LoadGroup<'a>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.customers(Side::Demand)
            .for_each(|load| groups.entry((load.row.bus, load.class)).or_default().push(load.place));
        groups.into_iter().map(|((bus, class), loads)| LoadGroup { bus, class, loads }).collect()
    }
}

/// The network's optional columns, by branch or by load.
impl<'a> Inputs<'a> {
    fn by_branch<T>(self, columns: &[&str], cell: impl Fn(&Branch) -> T) -> Vec<T> {
        self.note(columns);
        self.branches().iter().map(cell).collect()
    }

    fn by_load<T>(self, column: &str, cell: impl Fn(&Load) -> T) -> Vec<T> {
        self.note(&[column]);
        self.model.network().loads.iter().map(cell).collect()
    }

    /// R.
    pub(crate) fn ratings_mva(self, when: When) -> Vec<Option<f64>> {
        let columns = ["branches.rating_mva", "branches.offpeak_rating_mva"];
        self.by_branch(if when == When::Peak { &columns[..1] } else { &columns }, |branch| {
            self.scenario(when).rating_mva(branch)
        })
    }

    pub(crate) fn costs(self) -> Vec<Option<f64>> {
        self.by_branch(&["branches.cost"], |branch| branch.cost)
    }

    pub(crate) fn sole_use(self) -> Vec<bool> {
        self.by_branch(&["branches.sole_use"], |branch| branch.sole_use)
    }

    /// Each length times its expansion factor.
    pub(crate) fn weighted_lengths_km(self) -> Vec<Option<f64>> {
        self.by_branch(&["branches.length_km", "branches.expansion_factor"], |branch| {
            Some(branch.length_km? * branch.expansion_factor.unwrap_or(1.0))
        })
    }

    /// Failures a year times the hours of a repair.
    pub(crate) fn hours_out(self) -> Vec<Option<f64>> {
        self.by_branch(&["branches.failures_per_year", "branches.repair_hours"], |branch| {
            Some(branch.repair_hours? * branch.failures_per_year?)
        })
    }

    pub(crate) fn interruptible_shares(self) -> Vec<Option<f64>> {
        self.by_load("loads.interruptible_share", |load| load.interruptible_share)
    }

    pub(crate) fn tolerable_eens_mwh(self) -> Vec<Option<f64>> {
        self.by_load("loads.tolerable_eens_mwh", |load| load.tolerable_eens_mwh)
    }

    /// The id of a slack that has no `p_mw`, and so 0 in a [`Dispatch`].
    pub(crate) fn unscheduled_slack(self) -> Option<&'a str> {
        let mut units = self.model.network().generators.iter();
        units.find(|unit| unit.control == Control::Slack && unit.p_mw.is_none()).map(|unit| unit.id.as_str())
    }
}

/// Operating points.
impl Inputs<'_> {
    pub(super) fn scenario(self, when: When) -> Scenario {
        let Parameters { offpeak_load: load_scale, offpeak_generation: generation_scale, .. } = *self.parameters;
        if when == When::Peak { Scenario::Peak } else { Scenario::OffPeak { load_scale, generation_scale } }
    }

    /// The network's own powers in a scenario.
    pub(crate) fn dispatch(self, when: When) -> Dispatch {
        let (network, scenario) = (self.model.network(), self.scenario(when));
        if when == When::Offpeak {
            self.note_offpeak();
        }
        let demand = network.loads.iter().map(|load| scenario.load_mw_mvar(load).into()).collect();
        // The MVAr that hold a voltage are found, and not given.
        let given = |unit: &Generator| match (unit.control, Power::from(scenario.generation_mw_mvar(unit))) {
            (Control::Voltage, power) => Power { q_mvar: 0.0, ..power },
            (_, power) => power,
        };
        let generation = network.generators.iter().map(given).collect();
        Dispatch { when, powers: Sides { demand, generation } }
    }

    /// The shares of the peak count only where a column is blank.
    fn note_offpeak(self) {
        self.note(&[
            "loads.offpeak_p_mw",
            "loads.offpeak_q_mvar",
            "generators.offpeak_p_mw",
            "generators.offpeak_q_mvar",
        ]);
        let Network { loads, generators, .. } = self.model.network();
        let load_is_scaled = |load: &Load| load.offpeak_p_mw.and(load.offpeak_q_mvar).is_none();
        let unit_is_scaled = |unit: &Generator| {
            unit.offpeak_p_mw.is_none()
                || (unit.offpeak_q_mvar.is_none() && unit.q_mvar.is_some_and(|q_mvar| q_mvar != 0.0))
        };
        if self.customers(Side::Demand).any(|load| load_is_scaled(&loads[load.place])) {
            self.note(&["offpeak_load"]);
        }
        if self.customers(Side::Generation).any(|unit| unit_is_scaled(&generators[unit.place])) {
            self.note(&["offpeak_generation"]);
        }
    }

    /// The live load at peak.
    pub(crate) fn system_peak_mw(self) -> f64 {
        let dispatch = self.dispatch(When::Peak);
        self.customers(Side::Demand).map(|load| dispatch[Side::Demand][load.place].p_mw).sum()
    }

    /// A scenario of the network's own powers.
    pub(crate) fn point(self, when: When) -> Result<Arc<OperatingPoint>> {
        self.solve(self.dispatch(when), self.flow())
    }

    /// Any dispatch, by any equations, with the controls that the parameters turn on.
    pub(crate) fn solve(self, dispatch: Dispatch, flow: FlowModel) -> Result<Arc<OperatingPoint>> {
        let Parameters { reactive_limits, tap_control: tap_changers, solver, .. } = *self.parameters;
        let (scenario, controls) = (self.scenario(dispatch.when), Controls { reactive_limits, tap_changers });
        for (is_on, columns) in [
            (reactive_limits, &["generators.q_min_mvar", "generators.q_max_mvar"][..]),
            (tap_changers, &["branches.tap_v_pu"]),
        ] {
            self.note(if is_on && flow == FlowModel::Ac { columns } else { &[] });
        }
        self.model.solved(Recipe { dispatch, scenario, flow, solver, controls })
    }
}
