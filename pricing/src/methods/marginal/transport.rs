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

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use headroom_grid::{FlowModel, TIE_MVA};
use serde::{Deserialize, Serialize};

use crate::costs::BranchTable;
use crate::methods::{CHARGES, Method};
use crate::operating::{Dispatch, Inputs, OperatingPoint, Power, Row, When};
use crate::results::{Component, Error, Notice, Result, Side, Sides, Sizes, Table, Unit, check_option, list};
use crate::stages::{Stage, Staged};
use crate::sweeps::{ByRow, Effect, Sheet, Steps, TermSums, Terms, Work};

const KILOMETRES: &str = "kilometres";

/// Options of `transport`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TransportOptions {
    /// The share of the cost that generation pays.
    pub generation_share: f64,
    /// The annual cost of a MW for a km.
    pub expansion_constant: f64,
    /// Multiplies the locational charges.
    pub security_factor: f64,
    /// What a flat residual brings the annual revenue up to.
    pub allowed_revenue: Option<f64>,
}

impl Default for TransportOptions {
    fn default() -> Self {
        Self { generation_share: 0.27, expansion_constant: 9.8, security_factor: 1.8, allowed_revenue: None }
    }
}

impl Method for TransportOptions {
    fn check(&self) -> Result<()> {
        check_option("generation_share", self.generation_share, 0.0..=1.0)?;
        check_option("expansion_constant", self.expansion_constant, 0.0..=1e9)?;
        check_option("security_factor", self.security_factor, 1.0..=100.0)?;
        check_option("allowed_revenue", self.allowed_revenue.unwrap_or(0.0), 0.0..=1e15)
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        Lengths::new(inputs)?;
        Balance::new(inputs)?;
        Ok(vec![
            Stage::sweeping(KILOMETRES, inputs, inputs.live_buses().count(), 1),
            Stage::single(CHARGES).needing(&[KILOMETRES]),
        ])
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, buses) = (work.inputs, work.inputs.demand_rows());
        let (weights, balance) = (Lengths::new(inputs)?, Balance::new(inputs)?);
        let point = inputs.solve(balance.dispatch.clone(), FlowModel::Dc)?;
        let steps = Steps::injecting(Power { p_mw: 1.0, q_mvar: 0.0 }, [&point], &buses);
        let parts = work.stage(KILOMETRES, |work| steps.sum_by_row(work, &weights))?;
        work.last_stage(CHARGES, |work| {
            let (sums, mut nodal_km) = (TermSums::merge(work, &buses, parts.all()?), vec![0.0; inputs.buses().len()]);
            buses
                .iter()
                .enumerate()
                .for_each(|(place, row)| nodal_km[row.bus] = sums.charges(place).map_or(0.0, |km| km[0]));
            work.evidence().rank_charges(false, buses.iter().map(|&row| (row, nodal_km[row.bus])));
            let total_mwkm = weights.report(work, &point)?;
            self.charge(work, &balance, &nodal_km, total_mwkm)
        })
    }

    fn point(&self, inputs: Inputs<'_>, _: &str) -> Result<Arc<OperatingPoint>> {
        inputs.solve(Balance::new(inputs)?.dispatch, FlowModel::Dc)
    }
}

/// By branch, in km. A sole-use branch has none, since its customer pays for it outright.
struct Lengths(Vec<f64>);

impl Lengths {
    fn new(inputs: Inputs<'_>) -> Result<Self> {
        let (lengths_km, sole_use) = (inputs.weighted_lengths_km(), inputs.sole_use());
        let is_priced = |branch: usize| inputs.is_energised(branch) && !sole_use[branch];
        let is_unmeasured =
            |&branch: &usize| is_priced(branch) && lengths_km[branch].is_none() && !inputs.is_switch(branch);
        let unmeasured = (0..lengths_km.len()).filter(is_unmeasured);
        if let Some(list) = list(unmeasured.map(|branch| &inputs.branches()[branch].id)) {
            return Err(Error::Unfit(format!(
                "transport needs a `length_km`, which may be 0, for these branches {list}"
            )));
        }
        Ok(Self(
            lengths_km
                .iter()
                .zip(sole_use)
                .map(|(km, is_sole_use)| km.filter(|_| !is_sole_use).unwrap_or(0.0))
                .collect(),
        ))
    }

    /// Returns `Σ weight |MW|`.
    fn report(&self, work: &mut Work<'_>, point: &OperatingPoint) -> Result<f64> {
        let (inputs, flows) = (work.inputs, point.state().flows());
        work.report_base(&[point])?;
        let slacks = inputs.live_buses().filter(|&bus| inputs.circuit().is_slack(bus)).count();
        let message = format!(
            "all {slacks} slacks act as the reference bus, and give what the flows take rather than their scaled `p_mw`"
        );
        work.notify((slacks > 1).then(|| Notice::warning("several_slacks", message)));
        let table = BranchTable::new(inputs).number("p_from_mw", "MW", |branch| flows[branch].p_from_mw);
        work.emit(table.number("weight_km", "km", |branch| self.0[branch]))?;
        Ok(flows.iter().zip(&self.0).map(|(flow, km)| flow.p_from_mw.abs() * km).sum())
    }
}

impl Terms<1, 1> for Lengths {
    #[inline(always)]
    fn term(&self, effect: &Effect<'_, 1>) -> Option<[ByRow; 1]> {
        Some([effect.change_mva() * self.0[effect.branch]])
    }
}

/// The peak, once generation is scaled to meet demand. Here the slack is a generator like any other.
struct Balance {
    dispatch: Dispatch,
    /// By bus.
    sides_mw: Sides<Vec<f64>>,
    /// T.
    total_mw: f64,
}

impl Balance {
    fn new(inputs: Inputs<'_>) -> Result<Self> {
        if let Some(slack) = inputs.unscheduled_slack() {
            return Err(Error::Unfit(format!("transport needs a `p_mw` for the slack {slack:?}")));
        }
        let (dispatch, mut sides_mw) = (inputs.dispatch(When::Peak), Sides::each(|_| vec![0.0; inputs.buses().len()]));
        for one in inputs.connections() {
            sides_mw[one.row.side][one.row.bus] += dispatch[one.row.side][one.place].p_mw;
        }
        let Sides { demand: total_mw, generation: installed_mw } =
            Sides::each(|side| sides_mw[side].iter().sum::<f64>());
        if total_mw <= 0.0 || installed_mw <= 0.0 {
            return Err(Error::Unfit("transport needs some demand and some generation".into()));
        }
        let scale = total_mw / installed_mw;
        sides_mw.generation.iter_mut().for_each(|p_mw| *p_mw *= scale);
        let dispatch = dispatch.changed(Side::Generation, |_, power| Power { p_mw: power.p_mw * scale, ..power });
        Ok(Self { dispatch, sides_mw, total_mw })
    }

    /// By bus, its zone's mean km for one side. A zone with nothing on that side takes the plain mean of its busbars.
    fn zonal_km(&self, inputs: Inputs<'_>, nodal_km: &[f64], side: Side) -> Vec<f64> {
        let (mut zones, mut zonal_km, side_mw) =
            (BTreeMap::<_, Vec<_>>::new(), nodal_km.to_vec(), &self.sides_mw[side]);
        for bus in inputs.live_buses() {
            let zone = &inputs.buses()[bus].zone;
            zones.entry((zone, zone.is_empty().then_some(bus))).or_default().push(bus);
        }
        let busbars = inputs.busbars();
        for members in zones.values() {
            let total_mw: f64 = members.iter().map(|&bus| side_mw[bus]).sum();
            let distinct: BTreeSet<_> = members.iter().map(|&bus| busbars[bus]).collect();
            let mean_km = if total_mw.abs() > TIE_MVA {
                members.iter().map(|&bus| side_mw[bus] / total_mw * nodal_km[bus]).sum::<f64>()
            } else {
                distinct.iter().map(|&bus| nodal_km[bus]).sum::<f64>() / distinct.len() as f64
            };

            members.iter().for_each(|&bus| zonal_km[bus] = -side.sign() * mean_km);
        }
        zonal_km
    }
}

impl TransportOptions {
    fn charge(&self, work: &mut Work<'_>, balance: &Balance, nodal_km: &[f64], total_mwkm: f64) -> Result<()> {
        let (inputs, sides_mw) = (work.inputs, &balance.sides_mw);
        let zonal_km = Sides::each(|side| balance.zonal_km(inputs, nodal_km, side));
        let mwkm =
            Sides::each(|side| sides_mw[side].iter().zip(&zonal_km[side]).map(|(p_mw, km)| p_mw * km).sum::<f64>());
        let constant_km =
            (self.generation_share * (mwkm.generation + mwkm.demand) - mwkm.generation) / balance.total_mw;
        let per_kw_km = self.expansion_constant * self.security_factor / 1e3;
        let locational = |Row { bus, side }: Row| per_kw_km * (zonal_km[side][bus] - side.sign() * constant_km);

        let locational_revenue = 1e3 * per_kw_km * (mwkm.generation + mwkm.demand);
        let short = self.allowed_revenue.map_or(0.0, |revenue| revenue - locational_revenue);
        let shares = Sides { demand: 1.0 - self.generation_share, generation: self.generation_share };
        let residual = |row: Row| shares[row.side] * short / (1e3 * balance.total_mw);
        let message = "there is no --allowed-revenue, so the charges have no residual".into();
        work.notify(self.allowed_revenue.is_none().then(|| Notice::note("no_residual", message)));

        let has_row = |&Row { bus, side }: &Row| {
            side == Side::Demand || inputs.circuit().is_slack(bus) || sides_mw[side][bus] != 0.0
        };
        let rows: Vec<_> =
            inputs.live_buses().flat_map(|bus| Side::BOTH.map(|side| Row { bus, side })).filter(has_row).collect();
        let sizes = |_, Row { bus, side }: Row| Sizes::net(sides_mw[side][bus]);
        let rates = |place: usize| Some(vec![locational(rows[place]) + residual(rows[place])]);
        let charges = Sheet::new(&rows, &[Component::Whole], Unit::Kw, sizes).charges(inputs, 0..rows.len(), rates);
        work.emit_charges(&charges, |table| {
            table
                .number("locational", &Unit::Kw.yearly(), |place| locational(rows[place]))
                .number("residual", &Unit::Kw.yearly(), |place| residual(rows[place]))
                .number("marginal_km", "km", |place| nodal_km[rows[place].bus])
                .number("zonal_km", "km", |place| zonal_km[rows[place].side][rows[place].bus])
        })?;
        work.emit(Table::summary(&[
            ("total_mwkm", total_mwkm, "MW km"),
            ("constant_km", constant_km, "km"),
            ("locational_revenue", locational_revenue, "money/year"),
        ]))
    }
}
