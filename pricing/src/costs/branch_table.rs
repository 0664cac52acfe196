//! The table `branches`, with the columns that several methods have.

use super::{Assets, Horizon, WorstFlows};
use crate::operating::{Inputs, When};
use crate::results::{Cell, Table};

/// The table of branches, being filled a column at a time.
pub(crate) struct BranchTable<'a> {
    inputs: Inputs<'a>,
    /// It starts the name of each column that is added.
    prefix: &'static str,
    table: Table,
}

impl<'a> BranchTable<'a> {
    /// With only their ids so far.
    pub(crate) fn new(inputs: Inputs<'a>) -> Self {
        let branches = inputs.branches();
        Self {
            inputs,
            prefix: "",
            table: Table::new("branches", branches.len()).text("branch", |branch| &branches[branch].id),
        }
    }

    /// Adds some columns under the names of a scenario.
    pub(crate) fn in_scenario(self, when: When, add: impl FnOnce(Self) -> Self) -> Self {
        Self { prefix: "", ..add(Self { prefix: when.prefix(), ..self }) }
    }

    pub(crate) fn text<T: Into<Cell>>(self, name: &str, cell: impl Fn(usize) -> T) -> Self {
        Self { table: self.table.text(&format!("{}{name}", self.prefix), cell), ..self }
    }

    pub(crate) fn number<T: Into<Cell>>(self, name: &str, unit: &str, cell: impl Fn(usize) -> T) -> Self {
        Self { table: self.table.number(&format!("{}{name}", self.prefix), unit, cell), ..self }
    }

    /// Adds F, W, the worst outage, SF and R.
    pub(crate) fn security(self, worst: &WorstFlows<'_>) -> Self {
        self.number("flow_mva", "MVA", |branch| worst.point.flow_mva(branch))
            .number("worst_flow_mva", "MVA", |branch| worst.worst_mva(branch))
            .text("worst_outage", |branch| worst.outage(branch).map(|outage| &outage.id))
            .number("security_factor", "", |branch| worst.factor(branch))
            .number("rating_mva", "MVA", |branch| worst.rating_mva(branch))
    }

    /// Adds those, and the years until W reaches R.
    pub(crate) fn security_and_horizon(self, worst: &WorstFlows<'_>) -> Self {
        let horizon = Horizon::new(self.inputs);
        let years = |branch: usize| horizon.years(worst.worst_mva(branch), worst.rating_mva(branch)?);
        self.security(worst).number("years_to_reinforcement", "years", years)
    }

    /// Adds A × cost, and why a branch is not priced.
    pub(crate) fn costs(self) -> Self {
        let assets = Assets::new(self.inputs, When::Peak);
        self.number("annual_cost", "money/year", |branch| assets.get(branch).map(|asset| asset.annual_cost))
            .text("not_priced", |branch| assets.why_not_priced(branch))
    }
}

impl From<BranchTable<'_>> for Table {
    fn from(branches: BranchTable<'_>) -> Self {
        branches.table
    }
}
