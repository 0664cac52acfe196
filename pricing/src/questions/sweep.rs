//! Charges against growth, the discount rate or the level of load, as in Levi's figures 3 and 4.
//!
//! Rates do not move the flows, so a method that can prices them all from one set. Otherwise each value
//! is a run of its own.

use serde::{Deserialize, Serialize};

use crate::methods::{Method, Rerun, rerun};
use crate::operating::{Inputs, Parameters, RATES, diagnose, unlikely_rate};
use crate::results::{Charges, Error, Notice, Order, Result, Table, out_of_range};
use crate::stages::{Stage, Staged};
use crate::sweeps::{Aside, Request, Work};

const RERUNS: &str = "reruns";
pub(super) const STAGE: &str = "sweep";
const MAX_VALUES: usize = 32;
/// A fall smaller than this is rounding.
const LEAST_FALL: f64 = 1e-6;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Axis {
    #[default]
    Growth,
    Discount,
    Load,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SweepOptions {
    over: Axis,
    values: Vec<f64>,
}

impl SweepOptions {
    pub(super) fn fill_and_check(&mut self) -> Result<()> {
        let (usual, range): (&[f64], _) = match self.over {
            Axis::Growth => (&[0.005, 0.01, 0.02, 0.03], RATES),
            Axis::Discount => (&[0.03, 0.05, 0.069, 0.09], RATES),
            Axis::Load => (&[0.8, 1.0, 1.2], 0.0..=10.0),
        };
        if self.values.is_empty() {
            self.values = usual.into();
        }
        self.values.order_by(f64::total_cmp);
        self.values.dedup();
        let too_many =
            (self.values.len() > MAX_VALUES).then(|| format!("there are more than the limit of {MAX_VALUES}"));
        too_many
            .or(self.values.iter().find_map(|&value| out_of_range(value, range.clone())))
            .map_or(Ok(()), |cause| Err(Error::question("values", cause)))
    }

    pub(super) fn name(&self) -> &'static str {
        ["growth", "discount", "load"][self.over as usize]
    }

    fn shares_flows(&self, method: &dyn Method) -> bool {
        self.over != Axis::Load && method.shares_flows()
    }

    fn parameters(&self, inputs: Inputs<'_>, value: f64) -> Parameters {
        inputs.edited_parameters(|parameters| match self.over {
            Axis::Growth => parameters.growth = value,
            Axis::Discount => parameters.discount = value,
            Axis::Load => {}
        })
    }

    /// Those that the method prices beside its own.
    pub(super) fn other_rates(&self, method: &dyn Method, inputs: Inputs<'_>) -> Vec<Parameters> {
        self.values.iter().filter(|_| self.shares_flows(method)).map(|&value| self.parameters(inputs, value)).collect()
    }

    pub(super) fn reruns(&self, method: &dyn Method, cases_each: usize) -> Option<Stage> {
        let count = self.values.len();
        (!self.shares_flows(method)).then(|| Stage {
            shards: count,
            cases: cases_each * count,
            ..Stage::single(RERUNS)
        })
    }

    pub(super) fn run(&self, method: &dyn Method, work: &mut Work<'_>) -> Staged {
        work.last_stage(RERUNS, |work| self.rerun(method, work))?;
        work.last_stage(STAGE, |work| {
            let mut pieces = vec![Vec::new(); self.values.len()];
            Aside::gather(work)?.other_charges.into_iter().for_each(|(value, piece)| pieces[value].push(piece));
            let charges: Option<Vec<_>> = pieces.into_iter().map(Charges::joined).collect();
            self.report(work, &charges.ok_or_else(|| Error::Shard("it lacks the charges of some value".into()))?)
        })
    }

    /// Each shard runs the method for one value.
    fn rerun(&self, method: &dyn Method, work: &mut Work<'_>) -> Result<()> {
        let (place, inputs) = (work.id.index, work.inputs);
        let &value = self.values.get(place).ok_or_else(|| Error::Shard(format!("there is no value {place}")))?;
        let (parameters, when) = (self.parameters(inputs, value), format!("at {} {value}", self.name()));
        let scaled = (self.over == Axis::Load).then(|| inputs.with_load_scaled(value)).transpose()?;
        let inputs = scaled.as_ref().map_or(inputs, |model| inputs.with_model(model)).with_parameters(&parameters);
        let Rerun { output, charges, findings } =
            rerun(method, inputs, Request::default(), &**work).map_err(|error| match error {
                Error::Flow(_) | Error::Unfit(_) => {
                    Error::Unfit(format!("{when}, {}", diagnose(inputs, method.profile_use(), error)))
                }
                _ => error,
            })?;
        work.evidence().add_findings(findings, &format!(" {when}"));
        work.count_fallbacks(output.fallbacks);
        let is_doubt = |notice: &Notice| {
            notice.code.starts_with("unsolved")
                || (self.over == Axis::Load && ["far_voltages", "overloaded_back_feeds"].contains(&notice.code))
        };
        let doubts = output.notices.into_iter().filter(is_doubt);
        work.notify(doubts.map(|notice| Notice { message: format!("{when}: {}", notice.message), ..notice }));
        work.aside.other_charges.push((place, charges));
        Ok(())
    }

    /// `charges` has those of each value.
    fn report(&self, work: &mut Work<'_>, charges: &[Charges]) -> Result<()> {
        work.notify(
            self.values.last().filter(|_| self.over != Axis::Load).and_then(|&rate| unlikely_rate(self.name(), rate)),
        );
        let (rows, count) = (&charges[0].rows, charges.len());
        let headline = |row: usize, value: usize| charges[value].headline(charges[value].rows.get(row)?);
        // Levi's perverse incentive: a charge that falls as the network fills faster.
        let fall = |row: usize, value: usize| {
            let (before, now) = (headline(row, value.checked_sub(1)?)?, headline(row, value)?);
            (self.over == Axis::Growth && before > 0.0 && now < before - LEAST_FALL).then_some(before - now)
        };
        let perverse = rows.iter().enumerate().filter_map(|(row, charge)| {
            let fall = (0..count).filter_map(|value| fall(row, value)).reduce(f64::max)?;
            Some((fall, format!("{} (by {fall:.4})", charge.name())))
        });
        work.notify(Notice::worst_first("perverse_incentive", "rows whose charge falls as growth rises", perverse));
        let table = Table::new(STAGE, rows.len() * count)
            .text("bus", |line| &rows[line / count].bus)
            .text("kind", |line| rows[line / count].side.name())
            .number(self.name(), "", |line| self.values[line % count]);
        let table = charges[0].add_rates(table, |line| charges[line % count].rows.get(line / count));
        work.emit(table.text("perverse", |line| fall(line / count, line % count).map(|_| "yes")))
    }
}
