//! `transport`: National Grid's DC load flow model (Wang 3.6 and appendix A).
//!
//! Generation is scaled to match demand. A bus's marginal km is the change in `Σ weight |MW|` for 1 MW
//! injected there and taken at the slack. Zones average it. With `T` MW on each side, adding
//!
//! ```text
//! C = (share (Σ G km + Σ D km) - Σ G km) / T
//! ```
//!
//! to generation's km and taking it from demand's makes generation pay its share. The expansion constant
//! and the security factor turn km into money, and a flat residual on each side meets the revenue.

use std::collections::BTreeMap;
use std::sync::Arc;

use headroom_grid::{Control, FlowModel, Lanes, Powers, Scenario, Step};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::operating::model::Solved;
use crate::results::error::check_option;
use crate::stages::shard::{Job, Shard};
use crate::sweeps::outages::branch_table;
use crate::sweeps::steps::{Kind, Row, Rows};
use crate::sweeps::sums::Ledger;
use crate::{Error, Notice, Parameters, Result, Stage, Table};

const KILOMETRES: &str = "kilometres";

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Transport {
    generation_share: f64,
    expansion_constant: f64,
    security_factor: f64,
    allowed_revenue: Option<f64>,
}

impl Default for Transport {
    fn default() -> Self {
        Self { generation_share: 0.27, expansion_constant: 9.8, security_factor: 1.8, allowed_revenue: None }
    }
}

/// Demand and generation at each live bus, slacks included, once generation is scaled.
struct Balance {
    buses: Vec<Row>,
    /// By bus: generation, then demand.
    sides_mw: [Vec<f64>; 2],
    total_mw: f64,
    powers: Powers,
}

fn balance(job: Job<'_>) -> Result<Balance> {
    let (circuit, network) = (job.circuit(), job.network());
    let unmeasured = network.branches.iter().filter(|branch| !branch.out_of_service && branch.length_km.is_none());
    if let Some(list) = crate::results::notices::list(unmeasured.map(|branch| &branch.id)) {
        return Err(Error::Unfit(format!("transport needs a `length_km`, which may be 0, for these branches {list}")));
    } else if let Some(slack) =
        network.generators.iter().find(|unit| unit.control == Control::Slack && unit.p_mw.is_none())
    {
        return Err(Error::Unfit(format!("transport needs a `p_mw` for the slack {:?}", slack.id)));
    }
    let mut powers = Powers::of(circuit, Scenario::Peak);
    let live = |bus: usize, p_mw: f64| if circuit.is_live(bus) { p_mw } else { 0.0 };
    let demand_mw: Vec<_> = powers.load.iter().enumerate().map(|(bus, load)| live(bus, load[0])).collect();
    let mut generation_mw = vec![0.0; demand_mw.len()];
    network
        .generators
        .iter()
        .zip(circuit.generator_buses())
        .for_each(|(unit, &bus)| generation_mw[bus] += live(bus, unit.p_mw.unwrap_or(0.0)));
    let (total_mw, installed_mw) = (demand_mw.iter().sum::<f64>(), generation_mw.iter().sum::<f64>());
    if total_mw <= 0.0 || installed_mw <= 0.0 {
        return Err(Error::Unfit("transport needs some demand and some generation".into()));
    }
    generation_mw
        .iter_mut()
        .chain(powers.generation.iter_mut().map(|made| &mut made[0]))
        .for_each(|p_mw| *p_mw *= total_mw / installed_mw);
    let buses = job.rows().into_iter().filter(|row| row.kind == Kind::Demand).collect();
    Ok(Balance { buses, sides_mw: [generation_mw, demand_mw], total_mw, powers })
}

impl Method for Transport {
    fn check(&self, _: &Parameters) -> Result<()> {
        check_option("generation_share", self.generation_share, 0.0..=1.0)?;
        check_option("expansion_constant", self.expansion_constant, 0.0..=1e9)?;
        check_option("security_factor", self.security_factor, 1.0..=100.0)?;
        check_option("allowed_revenue", self.allowed_revenue.unwrap_or(0.0), 0.0..=1e15)
    }

    fn plan(&self, job: Job<'_>) -> Result<Vec<Stage>> {
        Ok(vec![
            job.sweep_stage(KILOMETRES, balance(job)?.buses.len(), 1),
            Stage::single("charges").needing(&[KILOMETRES]),
        ])
    }

    fn solver(&self, job: Job<'_>, _: &str) -> Result<Arc<Solved>> {
        job.solver_for(Scenario::Peak, Some(balance(job)?.powers), FlowModel::Dc)
    }

    fn run(&self, shard: &mut Shard<'_>) -> Result<()> {
        let (job, balance) = (shard.job, balance(shard.job)?);
        let solver = self.solver(job, "peak")?;
        let weights_km: Vec<_> = job
            .network()
            .branches
            .iter()
            .map(|branch| branch.length_km.unwrap_or(0.0) * branch.expansion_factor.unwrap_or(1.0))
            .collect();
        if shard.id.stage == KILOMETRES {
            let (groups, _) = Rows::share(shard, &balance.buses).sweep(
                shard,
                [&solver],
                |_, _, row| Step { bus: row.bus, p_mw: 1.0, q_mvar: 0.0 },
                Vec::new,
                #[inline(always)]
                |found, stepped| {
                    let km = stepped.batches[0]
                        .moved()
                        .fold(Lanes::ZERO, |sum, at| sum + stepped.batches[0].change_mva(at) * weights_km[at]);
                    found.extend(stepped.rows.iter().zip(km.0).filter_map(|(row, km)| Some((row.as_ref()?.1.bus, km))));
                },
            )?;
            return shard.keep(&groups.concat());
        }
        let mut nodal_km = vec![0.0; job.network().buses.len()];
        shard.gather::<Vec<(usize, f64)>>(KILOMETRES)?.concat().into_iter().for_each(|(bus, km)| nodal_km[bus] = km);
        shard.evidence().rank_charges(false, balance.buses.iter().map(|&row| (row, nodal_km[row.bus])));
        shard.report_base(&[&solver])?;
        let slacks = (0..nodal_km.len()).filter(|&bus| job.circuit().is_slack(bus)).count();
        let message = format!(
            "all {slacks} slacks act as the reference bus, and give what the flows take rather than their scaled `p_mw`"
        );
        shard.notify((slacks > 1).then(|| Notice::warning("several_slacks", message)));
        let flows = solver.state().flows();
        shard.emit(branch_table(job).number("p_from_mw", "MW", |at| flows[at].p_from_mw).number(
            "weight_km",
            "km",
            |at| weights_km[at],
        ))?;
        self.charge(
            shard,
            &balance,
            &nodal_km,
            flows.iter().zip(&weights_km).map(|(flow, km)| flow.p_from_mw.abs() * km).sum(),
        )
    }
}

impl Transport {
    fn charge(&self, shard: &mut Shard<'_>, balance: &Balance, nodal_km: &[f64], total_mwkm: f64) -> Result<()> {
        let (job, buses, sides_mw) = (shard.job, &shard.job.network().buses, &balance.sides_mw);
        let mut zones = BTreeMap::<_, Vec<_>>::new();
        for row in &balance.buses {
            zones
                .entry((&buses[row.bus].zone, buses[row.bus].zone.is_empty().then_some(row.bus)))
                .or_default()
                .push(row.bus);
        }
        // By side and bus. A zone with nothing on a side takes the plain mean.
        let mut zonal_km = [nodal_km.to_vec(), nodal_km.to_vec()];
        for (members, side) in zones.values().flat_map(|members| [(members, 0), (members, 1)]) {
            let total_mw: f64 = members.iter().map(|&bus| sides_mw[side][bus]).sum();
            let weight =
                |bus: usize| if total_mw > 0.0 { sides_mw[side][bus] / total_mw } else { 1.0 / members.len() as f64 };
            let km = [1.0, -1.0][side] * members.iter().map(|&bus| weight(bus) * nodal_km[bus]).sum::<f64>();
            members.iter().for_each(|&bus| zonal_km[side][bus] = km);
        }
        let mwkm =
            [0, 1].map(|side| sides_mw[side].iter().zip(&zonal_km[side]).map(|(p_mw, km)| p_mw * km).sum::<f64>());
        let constant_km = (self.generation_share * (mwkm[0] + mwkm[1]) - mwkm[0]) / balance.total_mw;
        let per_kw_km = self.expansion_constant * self.security_factor / 1e3;
        let locational_revenue = 1e3 * per_kw_km * (mwkm[0] + mwkm[1]);
        let short = self.allowed_revenue.map_or(0.0, |revenue| revenue - locational_revenue);
        let residuals =
            [self.generation_share, 1.0 - self.generation_share].map(|share| share * short / (1e3 * balance.total_mw));
        let message = "there is no --allowed-revenue, so the charges have no residual".into();
        shard.notify(self.allowed_revenue.is_none().then(|| Notice::note("no_residual", message)));

        // Here the slack is a generator like any other.
        let generates = |bus: usize| job.circuit().is_slack(bus) || sides_mw[0][bus] != 0.0;
        let rows = balance
            .buses
            .iter()
            .flat_map(|&row| [Some(row), generates(row.bus).then_some(Row { kind: Kind::Generation, ..row })]);
        let rows = Rows::all(rows.flatten().collect());
        let place = |at: usize| (usize::from(rows.rows[at].kind == Kind::Demand), rows.rows[at].bus);
        let locational =
            |(side, bus): (usize, usize)| per_kw_km * (zonal_km[side][bus] + [constant_km, -constant_km][side]);
        let unit = job.charge_unit("charge_p");
        shard.emit(
            rows.table(job, &[], &Ledger::default())
                .number("charge", unit, |at| locational(place(at)) + residuals[place(at).0])
                .number("size", "kW", |at| 1e3 * sides_mw[place(at).0][place(at).1].abs())
                .number("locational", unit, |at| locational(place(at)))
                .number("residual", unit, |at| residuals[place(at).0])
                .number("marginal_km", "km", |at| nodal_km[place(at).1])
                .number("zonal_km", "km", |at| zonal_km[place(at).0][place(at).1]),
        )?;
        shard.emit(Table::summary(&[
            ("total_mwkm", total_mwkm, "MW km"),
            ("constant_km", constant_km, "km"),
            ("locational_revenue", locational_revenue, "money/year"),
        ]))
    }
}
