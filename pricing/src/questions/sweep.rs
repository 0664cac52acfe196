//! Charges against growth, the discount rate or the level of load, as in Levi's figures 3 and 4.
//!
//! Rates do not move the flows, so a method that can prices them all from one set. Otherwise each value
//! is a run of its own.

use serde::{Deserialize, Serialize};

use super::joined;
use crate::operating::parameters::RATES;
use crate::results::error::out_of_range;
use crate::stages::shard::Shard;
use crate::sweeps::audit::Finding;
use crate::{Error, Notice, Parameters, Result, Stage, Study, Table};

pub(super) const RERUNS: &str = "reruns";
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
pub(crate) struct Sweep {
    over: Axis,
    values: Vec<f64>,
    #[serde(skip)]
    shares_flows: bool,
}

impl Sweep {
    pub(super) fn check(&mut self, study: &Study) -> Result<()> {
        let (usual, range): (&[f64], _) = match self.over {
            Axis::Growth => (&[0.005, 0.01, 0.02, 0.03], RATES),
            Axis::Discount => (&[0.03, 0.05, 0.069, 0.09], RATES),
            Axis::Load => (&[0.8, 1.0, 1.2], 0.0..=10.0),
        };
        if self.values.is_empty() {
            self.values = usual.into();
        }
        self.values.sort_by(f64::total_cmp);
        self.values.dedup();
        self.shares_flows = self.over != Axis::Load && study.method.shares_flows();
        let too_many =
            (self.values.len() > MAX_VALUES).then(|| format!("there are more than the limit of {MAX_VALUES}"));
        too_many
            .or(self.values.iter().find_map(|&value| out_of_range(value, range.clone())))
            .map_or(Ok(()), |cause| Err(Error::question("values", cause)))
    }

    fn at(&self, parameters: &Parameters, value: f64) -> Parameters {
        match self.over {
            Axis::Growth => Parameters { growth: value, ..parameters.clone() },
            Axis::Discount => Parameters { discount: value, ..parameters.clone() },
            Axis::Load => parameters.clone(),
        }
    }

    pub(super) fn shared_variants(&self, parameters: &Parameters) -> Vec<Parameters> {
        self.values.iter().filter(|_| self.shares_flows).map(|&value| self.at(parameters, value)).collect()
    }

    pub(super) fn reruns(&self, cases_each: usize) -> Option<Stage> {
        (!self.shares_flows).then(|| Stage {
            shards: self.values.len(),
            cases: cases_each * self.values.len(),
            ..Stage::single(RERUNS)
        })
    }

    fn name(&self) -> &'static str {
        ["growth", "discount", "load"][self.over as usize]
    }

    fn rerun(&self, study: &Study, shard: &mut Shard<'_>) -> Result<()> {
        let (job, value) = (shard.job, *self.values.get(shard.id.index).ok_or_else(|| shard.unknown_stage())?);
        let scale = |network: &mut headroom_grid::Network| {
            for load in &mut network.loads {
                let powers = [
                    Some(&mut load.p_mw),
                    Some(&mut load.q_mvar),
                    load.offpeak_p_mw.as_mut(),
                    load.offpeak_q_mvar.as_mut(),
                ];
                powers.into_iter().flatten().for_each(|power| *power *= value);
            }
        };
        let scaled = (self.over == Axis::Load).then(|| job.model.edited(scale)).transpose()?;
        let (model, study) =
            (scaled.as_ref().unwrap_or(job.model), study.with_parameters(&self.at(job.parameters, value))?);
        let output = match study.run_with(model, Vec::new(), shard) {
            Err(error @ (Error::Flow(_) | Error::Unfit(_))) => {
                return Err(Error::Unfit(format!("at {} {value}, {}", self.name(), study.diagnose(model, error))));
            }
            output => output?,
        };
        shard.evidence().add_findings(Finding::of_inner_run(&output), &format!(" at {} {value}", self.name()));
        shard.count_fallbacks(output.fallbacks);
        let doubts = output.notices.into_iter().filter(|notice| {
            notice.code.starts_with("unsolved") || (self.over == Axis::Load && notice.code == "far_voltages")
        });
        shard.notify(
            doubts
                .map(|notice| Notice { message: format!("at {} {value}: {}", self.name(), notice.message), ..notice }),
        );
        shard.charges.push(Table { name: shard.id.index.to_string(), ..joined(output.tables, "charges")? });
        Ok(())
    }

    pub(super) fn run(&self, study: &Study, shard: &mut Shard<'_>) -> Result<()> {
        if shard.id.stage == RERUNS {
            return self.rerun(study, shard);
        }
        let (pieces, count) = (shard.set_aside()?.concat(), self.values.len());
        let tables = (0..count)
            .map(|at| joined(pieces.iter().filter(|piece| piece.name == at.to_string()).cloned(), &at.to_string()))
            .collect::<Result<Vec<_>>>()?;
        // Levi's perverse incentive: a charge that falls as the network fills faster.
        let falls = |row: usize, at: usize| {
            let [before, now] = [at.saturating_sub(1), at].map(|at| tables[at].headline(row));
            self.over == Axis::Growth
                && before.zip(now).is_some_and(|(before, now)| before > 0.0 && now < before - LEAST_FALL)
        };
        let rows = &tables[0].rows;
        let mut table = Table::new(STAGE, rows.len() * count)
            .text("bus", |at| rows[at / count][0].text())
            .text("kind", |at| rows[at / count][1].text())
            .number(self.name(), "", |at| self.values[at % count]);
        for column in tables[0].charge_columns() {
            table =
                table.number(&column.name, &column.unit, |at| tables[at % count].number_at(at / count, &column.name));
        }
        let perverse = (0..rows.len()).filter_map(|row| {
            let fall = |at: usize| Some(tables[at - 1].headline(row)? - tables[at].headline(row)?);
            let fall = (1..count).filter(|&at| falls(row, at)).filter_map(fall).reduce(f64::max)?;
            Some((fall, format!("{} {} (by {fall:.4})", rows[row][0].text(), rows[row][1].text())))
        });
        shard.notify(Notice::worst_first("perverse_incentive", "rows whose charge falls as growth rises", perverse));
        shard.emit(table.text("perverse", |at| falls(at / count, at % count).then_some("yes")))
    }
}
