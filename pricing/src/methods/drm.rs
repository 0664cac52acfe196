//! `drm`: the distribution reinforcement model, or 500 MW model (Wang 4.4).
//!
//! A level's yardstick is `A × cost / system peak / diversity × (1 + losses)`. Demand at a bus pays the
//! sum of its level's and those above. A class pays `100 × yardstick × coincidence factor / (kWh per kW)`
//! pence a kWh: Wang's figure 4.2 divides, where his equation 4.6 is misprinted as a product.

use headroom_grid::{Scenario, State};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::results::error::check_option;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::steps::{Kind, Rows};
use crate::sweeps::sums::Ledger;
use crate::{Error, Parameters, Result, Stage, Table};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Level {
    id: String,
    kv: f64,
    cost: f64,
    diversity: Option<f64>,
    losses: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Drm {
    levels: Vec<Level>,
    diversity: f64,
    exit_charge: f64,
    system_peak_mw: Option<f64>,
}

impl Default for Drm {
    fn default() -> Self {
        Self { levels: Vec::new(), diversity: 1.06, exit_charge: 0.0, system_peak_mw: None }
    }
}

/// The circuits at each voltage, and the transformers between each pair, from the top down.
fn network_levels(job: Job<'_>, state: &State, peak_mw: f64) -> Vec<Level> {
    let mut levels: Vec<([f64; 2], Level)> = Vec::new();
    for at in crate::sweeps::own_state::priced_branches(job) {
        let [from, to] = job.circuit().ends(at).map(|bus| job.network().buses[bus].kv);
        let key @ [kv, upper] = [from.min(to), from.max(to)];
        let id = if kv == upper { format!("{kv} kV circuits") } else { format!("{upper}/{kv} kV transformers") };
        let place = levels.iter().position(|(other, _)| *other == key).unwrap_or(levels.len());
        levels.resize(levels.len().max(place + 1), (key, Level { id, kv, ..Level::default() }));
        levels[place].1.cost += job.network().branches[at].cost.unwrap_or(0.0);
        *levels[place].1.losses.get_or_insert(0.0) +=
            (state.flows()[at].p_from_mw + state.flows()[at].p_to_mw) / peak_mw;
    }
    levels.sort_by(|a, b| b.0[0].total_cmp(&a.0[0]).then(b.0[1].total_cmp(&a.0[1])));
    levels.into_iter().map(|(_, level)| level).collect()
}

impl Drm {
    fn peak_mw(&self, job: Job<'_>) -> Result<f64> {
        let peak_mw = self.system_peak_mw.unwrap_or_else(|| job.system_peak_mw());
        if peak_mw > 0.0 { Ok(peak_mw) } else { Err(Error::Unfit("drm needs some load, or --system-peak-mw".into())) }
    }
}

impl Method for Drm {
    fn check(&self, _: &Parameters) -> Result<()> {
        check_option("diversity", self.diversity, 1.0..=100.0)?;
        check_option("exit_charge", self.exit_charge, 0.0..=1e9)?;
        check_option("system_peak_mw", self.system_peak_mw.unwrap_or(1.0), 1e-3..=1e7)?;
        self.levels.iter().enumerate().try_for_each(|(row, level)| {
            let check = |field: &str, value: f64, range| check_option(&format!("levels[{row}].{field}"), value, range);
            check("kv", level.kv, 0.0..=2_000.0)?;
            check("cost", level.cost, 0.0..=1e15)?;
            check("diversity", level.diversity.unwrap_or(1.0), 1.0..=100.0)?;
            check("losses", level.losses.unwrap_or(0.0), 0.0..=0.5)
        })
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        self.levels.is_empty().then(|| job.require_assets()).transpose()?;
        self.peak_mw(job).map(|_| vec![Stage::single("charges")])
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, solver, peak_mw) = (shard.job, shard.job.solver(Scenario::Peak)?, self.peak_mw(shard.job)?);
        let mut levels =
            if self.levels.is_empty() { network_levels(job, solver.state(), peak_mw) } else { self.levels.clone() };
        levels.sort_by(|a, b| b.kv.total_cmp(&a.kv));
        let yardstick = |(at, level): (usize, &Level)| {
            let per_kw = job.parameters.annuity_factor() * level.cost / (1e3 * peak_mw)
                + if at == 0 { self.exit_charge } else { 0.0 };
            per_kw / level.diversity.unwrap_or(self.diversity) * (1.0 + level.losses.unwrap_or(0.0))
        };
        let own: Vec<_> = levels.iter().enumerate().map(yardstick).collect();
        let (down_to, unit) =
            (|count: usize| own[..count].iter().fold(0.0, |sum, own| sum + own), job.charge_unit("charge_p"));
        shard.report_base(&[&solver])?;
        shard.notify(job.unpriced_notice().filter(|_| self.levels.is_empty()));
        shard.emit(
            Table::new("levels", levels.len())
                .text("level", |at| &levels[at].id)
                .number("kv", "kV", |at| levels[at].kv)
                .number("cost", "money", |at| levels[at].cost)
                .number("losses", "", |at| levels[at].losses)
                .number("own_yardstick", unit, |at| own[at])
                .number("yardstick", unit, |at| down_to(at + 1)),
        )?;
        let classes: Vec<_> = job
            .parameters
            .classes
            .iter()
            .filter_map(|class| Some((&class.customer_class, class.coincidence_factor? / class.kwh_per_kw?)))
            .collect();
        if !classes.is_empty() {
            shard.emit(
                Table::new("classes", classes.len() * levels.len())
                    .text("class", |at| classes[at / levels.len()].0)
                    .text("level", |at| &levels[at % levels.len()].id)
                    .number("p_per_kwh", "p/kWh", |at| {
                        100.0 * down_to(at % levels.len() + 1) * classes[at / levels.len()].1
                    }),
            )?;
        }
        let (rows, powers) = (Rows::all(job.rows()), solver.state().powers());
        let is_demand = |at: usize| rows.rows[at].kind == Kind::Demand;
        let charge = |at: usize| {
            if is_demand(at) {
                down_to(levels.partition_point(|level| level.kv >= job.network().buses[rows.rows[at].bus].kv))
            } else {
                0.0
            }
        };
        let size_kw =
            |at: usize| 1e3 * if is_demand(at) { &powers.load } else { &powers.generation }[rows.rows[at].bus][0].abs();
        shard
            .emit(rows.table(job, &[], &Ledger::default()).number("charge", unit, charge).number("size", "kW", size_kw))
    }
}
