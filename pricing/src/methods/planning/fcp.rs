//! `fcp`: forward cost pricing, in outline (Gu 2.4.1, Sharma 2.3.6).
//!
//! Demand grows year by year, and a branch is reinforced in the first year that its `W` passes `R`. A
//! zone's demand charge is the present value of its reinforcements over that of its demand. A branch
//! is in the zone that it feeds.
//!
//! At each generating busbar a test generator is tried off-peak. A branch that `W` plus its sensitivity
//! takes past `R` counts its annual cost. A zone's generation charge is the mean of that cost over its
//! busbars, spread over its generation and one test generator, less the credit for security.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use headroom_grid::{Bus, TIE_MVA};
use serde::{Deserialize, Serialize};

use crate::costs::{Assets, BranchTable, WorstFlows};
use crate::methods::{CHARGES, Method};
use crate::operating::{Inputs, OperatingPoint, Power, Row, TIE_SHARE, When, exceeds};
use crate::results::{Component, Error, Notice, Order, Result, Side, Sides, Table, check_option};
use crate::stages::{Stage, Staged};
use crate::sweeps::outages::{self, OUTAGES};
use crate::sweeps::{ByRow, Effect, Sheet, Steps, TermSums, Terms, Work};

const TEST_PERCENTILE: f64 = 0.85;

/// Options of `fcp`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FcpOptions {
    /// How far demand is grown.
    pub horizon_years: u32,
    /// The fraction of a zone's demand charge that its generation is credited.
    pub security_contribution: f64,
}

impl Default for FcpOptions {
    fn default() -> Self {
        Self { horizon_years: 10, security_contribution: 0.3 }
    }
}

impl Method for FcpOptions {
    fn check(&self) -> Result<()> {
        check_option("horizon_years", self.horizon_years.into(), 1.0..=50.0)?;
        check_option("security_contribution", self.security_contribution, 0.0..=1.0)
    }

    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        Assets::required(inputs)?;
        let points = self.horizon_years as usize + 2;
        Ok(vec![
            Stage::sweeping(OUTAGES, inputs, inputs.outages()?.len(), points),
            Stage::single(CHARGES).needing(&[OUTAGES]),
        ])
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, years) = (work.inputs, 0..=self.horizon_years);
        let (peak, offpeak) = (inputs.point(When::Peak)?, inputs.point(When::Offpeak)?);
        let surveys = work.stage(OUTAGES, |work| {
            let of_years = years.clone().map(|year| outages::survey(work, &in_year(inputs, &peak, year)?));
            of_years.chain([outages::survey(work, &offpeak)]).collect::<Result<Vec<_>>>()
        })?;
        work.last_stage(CHARGES, |work| {
            work.report_priced_base(&[&peak, &offpeak])?;
            let (assets, mut surveys) = (Assets::new(inputs, When::Peak), outages::by_point(&surveys)?);
            let mut due = vec![None; inputs.branches().len()];
            for (year, surveys) in years.zip(&mut surveys) {
                let security =
                    outages::put_together(work, &in_year(inputs, &peak, year)?, surveys, &format!("in year {year}"))?
                        .security;
                for (branch, _) in assets
                    .priced()
                    .filter(|(branch, asset)| exceeds(security.worst_flow_mva[*branch], asset.rating_mva))
                {
                    due[branch].get_or_insert(year);
                }
            }
            let security =
                outages::put_together(work, &offpeak, surveys.next().unwrap_or_default(), "off-peak")?.security;
            self.charge(work, &peak, &due, &WorstFlows::surveyed(inputs, &offpeak, security)?)
        })
    }

    fn point(&self, inputs: Inputs<'_>, name: &str) -> Result<Arc<OperatingPoint>> {
        match name.strip_prefix("year ").and_then(|year| year.parse().ok()) {
            Some(year) => in_year(inputs, &*inputs.point(When::Peak)?, year).map(Arc::new),
            None => inputs.point(When::named(name)),
        }
    }
}

fn compounded(rate: f64, years: u32) -> f64 {
    libm::pow(1.0 + rate, years.into())
}

fn in_year(inputs: Inputs<'_>, peak: &OperatingPoint, year: u32) -> Result<OperatingPoint> {
    let growth = compounded(inputs.growth(), year);
    let grown = peak.with_loads(|_, power| power * growth);
    Ok(grown.map_err(|error| Error::Unfit(format!("in year {year} of growth, {error}")))?.named(format!("year {year}")))
}

/// One zone's sums.
#[derive(Default)]
struct Zone {
    /// Their present value.
    reinforcements: f64,
    sizes: Sides<f64>,
    /// How many test generators were tried in it, their sizes, and the annual cost of what they overload.
    tests: f64,
    tests_kw: f64,
    overloaded_cost: f64,
}

impl FcpOptions {
    /// `due` is the year of each branch's reinforcement.
    fn charge(
        &self,
        work: &mut Work<'_>,
        peak: &OperatingPoint,
        due: &[Option<u32>],
        offpeak: &WorstFlows<'_>,
    ) -> Result<()> {
        let (inputs, rows, costs) = (work.inputs, work.inputs.rows(), work.inputs.costs());
        let (zone_of, mut zones) = (|bus: usize| inputs.buses()[bus].zone.as_str(), BTreeMap::<_, Zone>::new());
        let present_value = |branch: usize| Some(costs[branch]? / compounded(inputs.discount(), due[branch]?));
        for (branch, value) in (0..due.len()).filter_map(|branch| Some((branch, present_value(branch)?))) {
            let fed = fed_zones(inputs, peak, branch);
            fed.iter().for_each(|&zone| zones.entry(zone).or_default().reinforcements += value / fed.len() as f64);
        }
        for &row in &rows {
            zones.entry(zone_of(row.bus)).or_default().sizes[row.side] += peak.size(row);
        }
        let (busbars, mut seen) = (inputs.busbars(), BTreeSet::new());
        let is_first = |row: &Row| row.side == Side::Generation && seen.insert((busbars[row.bus], zone_of(row.bus)));
        let tested: Vec<_> = rows.iter().copied().filter(is_first).collect();
        let (tests, step) =
            (TestGenerators::new(inputs, offpeak, &tested), Power { p_mw: inputs.step_mw(), q_mvar: 0.0 });
        let overloads = Steps::injecting(step, [offpeak.point], &tested).sum_by_row(work, &tests)?;
        for (place, cost) in (0..tested.len()).filter_map(|place| Some((place, overloads.charges(place)?[0]))) {
            let zone = zones.entry(zone_of(tested[place].bus)).or_default();
            zone.tests += 1.0;
            zone.tests_kw += 1e3 * tests.sizes_mw[place];
            zone.overloaded_cost += cost;
        }

        let discounted = |year: u32| compounded(inputs.growth(), year) / compounded(inputs.discount(), year);
        let years: f64 = (1..=self.horizon_years).map(discounted).sum();
        let rates = |zone: &Zone| {
            let demand = if zone.sizes.demand > 0.0 { zone.reinforcements / (years * zone.sizes.demand) } else { 0.0 };
            let spread_kw = zone.tests * zone.sizes.generation + zone.tests_kw;
            let own = if zone.overloaded_cost > 0.0 { zone.overloaded_cost / spread_kw } else { 0.0 };
            Sides { demand, generation: own - self.security_contribution * demand }
        };
        let charges = rows.iter().map(|row| vec![rates(&zones[zone_of(row.bus)])[row.side]]);
        Sheet::sized_at(peak, &rows, &[Component::Whole])
            .emit_all(work, [TermSums::default().with_charges(charges)])?;

        work.notify(overloads.remarks.notices(inputs, &tested));
        report_zones(work, &zones, rates)?;
        work.emit(
            BranchTable::new(inputs)
                .number("flow_mva", "MVA", |branch| peak.flow_mva(branch))
                .text("zone", |branch| Vec::from_iter(fed_zones(inputs, peak, branch)).join(" and "))
                .number("reinforcement_year", "", |branch| due[branch].map(f64::from))
                .number("present_value", "money", present_value)
                .costs(),
        )
    }
}

/// That of a branch's lower-voltage end, or else of the end that its real power goes to. An idle one is in both.
fn fed_zones<'a>(inputs: Inputs<'a>, peak: &OperatingPoint, branch: usize) -> BTreeSet<&'a str> {
    let ([from, to], flow) =
        (inputs.circuit().ends(branch).map(|bus| &inputs.buses()[bus]), peak.state().flows()[branch]);
    let through_mw = (flow.p_from_mw - flow.p_to_mw) / 2.0;
    let is_fed =
        |end: &Bus, other: &Bus, towards_mw: f64| end.kv < other.kv || (end.kv == other.kv && towards_mw >= -TIE_MVA);
    let ends = [(from, is_fed(from, to, -through_mw)), (to, is_fed(to, from, through_mw))];
    ends.into_iter().filter(|&(_, is_fed)| is_fed).map(|(end, _)| end.zone.as_str()).collect()
}

fn report_zones(work: &mut Work<'_>, zones: &BTreeMap<&str, Zone>, rates: impl Fn(&Zone) -> Sides<f64>) -> Result<()> {
    work.notify(
        zones.contains_key("").then(|| Notice::note("no_zone", "buses with no `zone` are priced as one".into())),
    );
    let unpaid = zones.iter().filter(|(_, zone)| zone.reinforcements > 0.0 && zone.sizes.demand == 0.0);
    let unpaid = unpaid.map(|(name, zone)| (zone.reinforcements, format!("{name:?} ({:.2})", zone.reinforcements)));
    work.notify(Notice::worst_first("unpaid_zones", "zones with reinforcements and no demand to pay for them", unpaid));
    let (zones, unit): (Vec<_>, _) = (zones.iter().collect(), work.inputs.unit().yearly());
    work.emit(
        Table::new("zones", zones.len())
            .text("zone", |row| *zones[row].0)
            .number("reinforcements", "money", |row| zones[row].1.reinforcements)
            .number("demand_charge", &unit, |row| rates(zones[row].1).demand)
            .number("generation_charge", &unit, |row| rates(zones[row].1).generation),
    )
}

/// A test generator at each of some rows. A branch's term is its annual cost, if the generator overloads it.
struct TestGenerators<'a> {
    worst: &'a WorstFlows<'a>,
    assets: Assets,
    /// By row: the size at the 85th percentile of the generators at its bus's voltage.
    sizes_mw: Vec<f64>,
    step_mw: f64,
}

impl<'a> TestGenerators<'a> {
    fn new(inputs: Inputs<'_>, worst: &'a WorstFlows<'a>, rows: &[Row]) -> Self {
        let (dispatch, mut sizes) = (inputs.dispatch(When::Peak), BTreeMap::<_, Vec<_>>::new());
        let voltage = |row: Row| inputs.buses()[row.bus].kv.to_bits();
        for unit in inputs.customers(Side::Generation) {
            sizes.entry(voltage(unit.row)).or_default().push(dispatch[Side::Generation][unit.place].p_mw.abs());
        }
        sizes.values_mut().for_each(|sizes| sizes.order_by(f64::total_cmp));
        let percentile = |sizes: &Vec<f64>| sizes[(TEST_PERCENTILE * sizes.len() as f64).ceil() as usize - 1];
        let sizes_mw = rows.iter().map(|&row| sizes.get(&voltage(row)).map_or(0.0, percentile)).collect();
        Self { worst, assets: Assets::new(inputs, When::Offpeak), sizes_mw, step_mw: inputs.step_mw() }
    }
}

impl Terms<1, 1> for TestGenerators<'_> {
    #[inline(always)]
    fn term(&self, effect: &Effect<'_, 1>) -> Option<[ByRow; 1]> {
        let worst_mva = self.worst.worst_mva(effect.branch);
        let asset = self.assets.get(effect.branch).filter(|asset| !exceeds(worst_mva, asset.rating_mva))?;
        let rise_mva = effect.change_mva() * effect.step.each(|row, _| self.sizes_mw[row] / self.step_mw);
        Some([(rise_mva + worst_mva).select_above(
            ByRow::splat(asset.rating_mva * (1.0 + TIE_SHARE)),
            ByRow::splat(asset.annual_cost),
            ByRow::ZERO,
        )])
    }
}
