//! From a table of charges to tariffs that meet a revenue. No power flow is solved here.

use std::collections::HashMap;

use headroom_grid::{Powers, Scenario};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::revenue::{self, Payer, Reconcile};
use super::{joined, rates};
use crate::results::error::out_of_range;
use crate::stages::shard::{Job, Shard};
use crate::{Cell, ColumnKind, Error, Notice, Result, Table};

pub(super) const STAGE: &str = "tariffs";
const MAX_PENNIES: i64 = 100_000_000_000_000;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Tariffs {
    revenue: Option<String>,
    reconcile: Reconcile,
    generation_revenue: Option<String>,
    floor: bool,
    generation_elasticity: Option<f64>,
    pub(super) days: f64,
    pub(super) super_red_hours: Option<f64>,
    pub(super) export_share: f64,
    #[serde(skip)]
    pub(super) has_sources: bool,
}

impl Default for Tariffs {
    fn default() -> Self {
        let (revenue, generation_revenue, generation_elasticity, super_red_hours) = Default::default();
        Self {
            revenue,
            reconcile: Reconcile::Adder,
            generation_revenue,
            floor: false,
            generation_elasticity,
            days: 365.0,
            super_red_hours,
            export_share: 1.0,
            has_sources: false,
        }
    }
}

/// One row of charges, on its way to a tariff.
pub(super) struct Line {
    bus: usize,
    pub(super) is_demand: bool,
    size: f64,
    charge: Option<f64>,
    pub(super) tariff: Option<f64>,
    pennies: i64,
    /// The annual cost of its sole-use assets.
    pub(super) sole_use: f64,
    pub(super) kva_per_kw: f64,
}

fn in_pennies(field: &str, text: &Option<String>) -> Result<Option<i64>> {
    let parse = |text: &String| {
        let pennies = Decimal::from_str_exact(text.trim())
            .ok()
            .and_then(|amount| amount.checked_mul(Decimal::ONE_HUNDRED))
            .filter(Decimal::is_integer);
        let pennies =
            pennies.and_then(|pennies| i64::try_from(pennies).ok()).filter(|pennies| pennies.abs() <= MAX_PENNIES);
        pennies.ok_or_else(|| {
            Error::question(
                field,
                format!("{text:?} must be an amount to the penny, such as 12500000.00, of up to a million million"),
            )
        })
    };
    text.as_ref().map(parse).transpose()
}

impl Tariffs {
    pub(super) fn check(&mut self, has_sources: bool) -> Result<()> {
        self.has_sources = has_sources;
        let (revenue, generation) =
            (in_pennies("revenue", &self.revenue)?, in_pennies("generation_revenue", &self.generation_revenue)?);
        if revenue.is_none() && (generation.is_some() || self.reconcile != Reconcile::Adder) {
            return Err(Error::question("revenue", "is needed, to have something to meet"));
        }
        let ranges = [
            ("generation_elasticity", self.generation_elasticity, -100.0..=-1e-6),
            ("days", Some(self.days), 1.0..=366.0),
            ("super_red_hours", self.super_red_hours, 1.0..=8_784.0),
            ("export_share", Some(self.export_share), 0.0..=1.0),
        ];
        ranges
            .into_iter()
            .find_map(|(field, value, range)| Some(Error::question(field, out_of_range(value?, range)?)))
            .map_or(Ok(()), Err)
    }

    pub(super) fn check_model(&self, job: Job<'_>) -> Result<&Self> {
        self.weights(job).map(|_| self)
    }

    /// How much of λ each bus's demand takes, and generation. For Ramsey that is one over the elasticity
    /// of its loads together, or of all loads at a bus with none.
    fn weights(&self, job: Job<'_>) -> Result<(Vec<f64>, f64)> {
        let network = job.network();
        if self.reconcile != Reconcile::Ramsey {
            return Ok((vec![1.0; network.buses.len()], 1.0));
        }
        let (mut by_bus, mut all) = (vec![[0.0; 2]; network.buses.len()], [0.0; 2]);
        for (load, &bus) in network.loads.iter().zip(job.circuit().load_buses()) {
            let elasticity = job.parameters.elasticity(&load.customer_class, "Ramsey pricing")?;
            if elasticity == 0.0 {
                return Err(Error::Unfit(format!(
                    "Ramsey pricing needs an elasticity below 0 for the class {:?}",
                    load.customer_class
                )));
            }
            [&mut by_bus[bus], &mut all]
                .into_iter()
                .for_each(|sums| *sums = [sums[0] + load.p_mw.abs(), sums[1] - elasticity * load.p_mw.abs()]);
        }
        let generates = job.rows().iter().any(|row| row.kind == crate::sweeps::steps::Kind::Generation);
        let generation = self
            .generation_elasticity
            .or((!generates).then_some(-1.0))
            .ok_or_else(|| Error::question("generation_elasticity", "is needed for Ramsey pricing"))?;
        let weight = |sums: [f64; 2]| {
            [sums, all, [1.0; 2]]
                .into_iter()
                .find(|sums| sums[1] > 0.0)
                .map_or(1.0, |[p_mw, elastic_mw]| p_mw / elastic_mw)
        };
        Ok((by_bus.into_iter().map(weight).collect(), -1.0 / generation))
    }

    pub(super) fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, pieces) = (shard.job, shard.set_aside()?.concat());
        let charges = if self.has_sources { rolling_mean(shard, pieces)? } else { joined(pieces, "charges")? };
        let mut lines = lines(job, &charges)?;
        let sole_use: Vec<_> = (0..lines.len())
            .map(|at| (at, (100.0 * lines[at].sole_use).round() as i64))
            .filter(|&(_, pennies)| pennies != 0)
            .collect();
        let mut figures = Vec::new();
        match (in_pennies("revenue", &self.revenue)?, in_pennies("generation_revenue", &self.generation_revenue)?) {
            (Some(total), None) => figures.push(("", self.reconcile(job, &mut lines, &sole_use, total, |_| true)?)),
            (Some(total), Some(generation)) => {
                figures.push((
                    "demand_",
                    self.reconcile(job, &mut lines, &sole_use, total - generation, |line| line.is_demand)?,
                ));
                figures.push((
                    "generation_",
                    self.reconcile(job, &mut lines, &sole_use, generation, |line| !line.is_demand)?,
                ));
            }
            (None, _) => {
                for line in &mut lines {
                    line.tariff = line.charge.map(|charge| if self.floor { charge.max(0.0) } else { charge });
                    line.pennies = (100.0 * line.tariff.unwrap_or(0.0) * line.size).round() as i64;
                }
            }
        }
        let rule = format!("{:?}", self.reconcile).to_lowercase();
        shard.notify(figures.iter().map(|(side, lambda)| {
            Notice::note(
                "reconciled",
                format!("the {}{rule} that meets the revenue is {lambda:.6}", side.replace('_', " ")),
            )
        }));
        shard.emit(rates::table(self, &charges, &lines))?;
        let (count, unit) = (lines.len(), charges.columns[2].unit.clone());
        let line = |at: usize| lines.get(at);
        shard.emit(
            Table::new(STAGE, count + sole_use.len())
                .text("bus", |at| charges.rows[if at < count { at } else { sole_use[at - count].0 }][0].text())
                .text("kind", |at| if at < count { charges.rows[at][1].text() } else { "sole_use" })
                .number("size", if unit.contains("/kW/") { "kW" } else { "kVA" }, |at| line(at).map(|line| line.size))
                .with("tariff", ColumnKind::Decimal, &unit, |at| rates::rounded(line(at)?.tariff?, 9))
                .with("annual_amount", ColumnKind::Decimal, "money/year", |at| {
                    Decimal::new(line(at).map_or_else(|| sole_use[at - count].1, |line| line.pennies), 2)
                })
                .number("charge", &unit, |at| line(at)?.charge),
        )
    }

    /// Sets the tariffs of some lines so that they and their sole-use assets raise `total`. Returns λ.
    fn reconcile(
        &self,
        job: Job<'_>,
        lines: &mut [Line],
        sole_use: &[(usize, i64)],
        total: i64,
        is_in: impl Fn(&Line) -> bool,
    ) -> Result<f64> {
        let left =
            total - sole_use.iter().filter(|(at, _)| is_in(&lines[*at])).map(|(_, pennies)| pennies).sum::<i64>();
        let cannot =
            |why: String| Error::Unfit(format!("the revenue of {} cannot be met: {why}", Decimal::new(left, 2)));
        if let Some(line) = lines.iter().find(|line| is_in(line) && line.charge.is_none() && line.size > 0.0) {
            return Err(cannot(format!(
                "bus {:?} has no charge, since its step had no solution",
                job.network().buses[line.bus].id
            )));
        }
        let (mut lines, (by_bus, generation)): (Vec<_>, _) =
            (lines.iter_mut().filter(|line| is_in(line) && line.charge.is_some()).collect(), self.weights(job)?);
        let payer = |line: &&mut Line| Payer {
            charge: line.charge.unwrap_or(0.0),
            size: line.size,
            weight: if line.is_demand { by_bus[line.bus] } else { generation },
        };
        let (lambda, tariffs) = revenue::meet(
            self.reconcile,
            self.floor,
            &lines.iter().map(payer).collect::<Vec<_>>(),
            left as f64 / 100.0,
        )
        .map_err(cannot)?;
        let amounts: Vec<_> = lines.iter().zip(&tariffs).map(|(line, tariff)| line.size * tariff).collect();
        let pennies = revenue::pennies(&amounts, left)
            .ok_or_else(|| cannot("the amounts are too large to settle to the penny".into()))?;
        lines
            .iter_mut()
            .zip(tariffs)
            .zip(pennies)
            .for_each(|((line, tariff), pennies)| (line.tariff, line.pennies) = (Some(tariff), pennies));
        Ok(lambda)
    }
}

/// The last run's rows, each with its charges averaged over the runs that have it.
fn rolling_mean(shard: &mut Shard<'_>, mut years: Vec<Table>) -> Result<Table> {
    let mut mean = years.pop().ok_or_else(|| Error::Shard("it was given no charges".into()))?;
    let columns: Vec<_> = mean.charge_columns().cloned().collect();
    if years.iter().any(|year| !year.charge_columns().eq(&columns)) {
        return Err(Error::Unfit("the runs have different charges or units, so they cannot be averaged".into()));
    }
    let key = |row: &[Cell]| (row[0].text().to_owned(), row[1].text().to_owned());
    let places: Vec<HashMap<_, _>> =
        years.iter().map(|year| year.rows.iter().map(|row| key(row)).zip(0..).collect()).collect();
    let mut counts = Vec::new();
    for at in 0..mean.rows.len() {
        let earlier: Vec<_> = years
            .iter()
            .zip(&places)
            .filter_map(|(year, places)| Some((year, *places.get(&key(&mean.rows[at]))?)))
            .collect();
        for (place, column) in
            columns.iter().filter_map(|column| Some((mean.column(&column.name)?, column))).collect::<Vec<_>>()
        {
            let values: Vec<_> = earlier
                .iter()
                .filter_map(|(year, row)| year.number_at(*row, &column.name))
                .chain(mean.rows[at][place].number())
                .collect();
            mean.rows[at][place] =
                (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64).into();
        }
        counts.push(earlier.len() + 1);
    }
    let young = (0..counts.len())
        .filter(|&at| counts[at] <= years.len())
        .map(|at| format!("{} {}", mean.rows[at][0].text(), mean.rows[at][1].text()));
    shard.notify(Notice::listing("fewer_years", "rows that not every run has, averaged over those that do", young));
    let mean = mean.number("run_count", "", |at| counts[at]);
    shard.emit(mean.clone()).map(|()| mean)
}

fn lines(job: Job<'_>, charges: &Table) -> Result<Vec<Line>> {
    let (network, powers) = (job.network(), Powers::of(job.circuit(), Scenario::Peak));
    let places: HashMap<_, _> = network.buses.iter().map(|bus| bus.id.as_str()).zip(0..).collect();
    let line = |(at, row): (usize, &Vec<Cell>)| {
        let bus: usize = *places.get(row[0].text()).ok_or_else(|| {
            Error::Unfit(format!("the charges have a bus {:?} that the network lacks", row[0].text()))
        })?;
        let (is_demand, number, [p_mw, q_mvar]) =
            (row[1].text() == "demand", |column| charges.number_at(at, column), powers.load[bus]);
        // Levi's generator pays charge 2 on its capacity, and has charge 1 as a credit on its energy.
        let charge = if charges.column("charge_1").is_some() {
            number(if is_demand { "charge_1" } else { "charge_2" })
        } else {
            charges.headline(at)
        };
        let size = number("size").unwrap_or(0.0).max(number("offpeak_size").filter(|_| !is_demand).unwrap_or(0.0));
        let kva_per_kw = if p_mw > 0.0 { (p_mw * p_mw + q_mvar * q_mvar).sqrt() / p_mw } else { 1.0 };
        Ok(Line { bus, is_demand, size, charge, tariff: None, pennies: 0, sole_use: 0.0, kva_per_kw })
    };
    let mut lines = charges.rows.iter().enumerate().map(line).collect::<Result<Vec<_>>>()?;
    assign_sole_use(job, &mut lines);
    Ok(lines)
}

/// Sole-use branches that touch each other are one site's. Its rows are those beyond the shared network,
/// or failing those any that it touches, and they split its annual cost by size.
fn assign_sole_use(job: Job<'_>, lines: &mut [Line]) {
    let (branches, buses) = (&job.network().branches, job.network().buses.len());
    let (mut own, mut is_shared) =
        (vec![Vec::new(); buses], (0..buses).map(|bus| job.circuit().is_slack(bus)).collect::<Vec<_>>());
    for (at, branch) in branches.iter().enumerate().filter(|(_, branch)| !branch.out_of_service) {
        job.circuit()
            .ends(at)
            .into_iter()
            .for_each(|bus| if branch.sole_use { own[bus].push(at) } else { is_shared[bus] = true });
    }
    let mut is_seen = vec![false; branches.len()];
    for first in own.concat() {
        let (mut front, mut site, mut cost) = (vec![first], Vec::new(), 0.0);
        while let Some(at) = front.pop() {
            if !std::mem::replace(&mut is_seen[at], true) {
                cost += branches[at].cost.unwrap_or(0.0) * job.parameters.annuity_factor();
                site.extend(job.circuit().ends(at));
                front.extend(
                    job.circuit().ends(at).into_iter().filter(|&bus| !is_shared[bus]).flat_map(|bus| &own[bus]),
                );
            }
        }
        let sized = |beyond: bool| {
            (0..lines.len())
                .filter(|&at| {
                    lines[at].size > 0.0 && site.contains(&lines[at].bus) && !(beyond && is_shared[lines[at].bus])
                })
                .collect::<Vec<_>>()
        };
        let Some(payers) =
            [true, false].into_iter().filter(|_| cost > 0.0).map(sized).find(|payers| !payers.is_empty())
        else {
            continue;
        };
        let total: f64 = payers.iter().map(|&at| lines[at].size).sum();
        payers.into_iter().for_each(|at| lines[at].sole_use += cost * lines[at].size / total);
    }
}
