//! `reliability`: LRIC where loads can go without some energy in an outage (Gu ch. 6).
//!
//! Under an outage a load may shed `tolerable_eens_mwh / (repair_hours × failures_per_year)` MW. If
//! that makes a branch's flow smaller by `T`, the outage's horizon is `ln((R + T) / flow) / ln(1+g)`, as if the
//! rating were `R + T`. A branch takes its shortest horizon, which is its largest `flow / (R + T)`.
//! With the step, it takes the shorter of the intact horizon and the one under that same outage.

use headroom_grid::{Security, TIE_MVA};
use serde::{Deserialize, Serialize};

use crate::costs::{Asset, Assets, BranchTable, Horizon, Valuation, WorstFlows, overload_notice};
use crate::methods::{CHARGES, Method};
use crate::operating::{Contingency, Inputs, OperatingPoint, Power, When};
use crate::results::{Component, Detail, Error, Notice, Result};
use crate::stages::{Stage, Staged};
use crate::sweeps::outages::Redispatch;
use crate::sweeps::{ByRow, Effect, OneRow, Sheet, Steps, TERMS, Terms, Work, outages, own_state_stage};

const SHEDDING: &str = "shedding";
const HORIZONS: &str = "horizons";

/// Options of `reliability`, which has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReliabilityOptions {}

impl Method for ReliabilityOptions {
    fn plan(&self, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        Assets::required(inputs)?;
        let (mut stages, outages) = (outages::stages(inputs, 1)?, inputs.outages()?);
        if inputs.tolerable_eens_mwh().iter().all(Option::is_none) {
            return Err(Error::Unfit("reliability needs the column `tolerable_eens_mwh` of loads".into()));
        } else if hours_out(inputs, &outages).iter().all(Option::is_none) {
            let needs = "reliability needs the columns `failures_per_year` and `repair_hours` of branches";
            return Err(Error::Unfit(needs.into()));
        }
        stages.push(Stage { cases: outages.len(), ..Stage::redispatching(SHEDDING, inputs, outages.len(), 2) });
        stages.push(Stage::single(HORIZONS).needing(&[SHEDDING]));
        stages.push(own_state_stage(inputs, inputs.rows().len()).needing(&[HORIZONS]));
        stages.push(Stage::single(CHARGES).needing(&[HORIZONS, TERMS]));
        Ok(stages)
    }

    fn lasting_stages(&self) -> &'static [&'static str] {
        &[HORIZONS]
    }

    fn run(&self, work: &mut Work<'_>) -> Staged {
        let (inputs, rows, peak) = (work.inputs, work.inputs.rows(), work.inputs.point(When::Peak)?);
        outages::run(work, &[&peak])?;
        let parts = work.stage(SHEDDING, |work| shed(work, &peak))?;
        let limits = work.stage(HORIZONS, |_| Ok(Limits::intact(inputs, &peak).tightened(parts.all()?)))?.only()?;
        let worst = WorstFlows::surveyed(inputs, &peak, limits.security())?.with_ties(limits.ties());

        let terms = ReliabilityTerms::new(inputs, &worst, &limits.by_branch);
        let steps = Steps::of_each_side(inputs, &peak, &rows);
        let sums = work.stage(TERMS, |work| steps.sum_in_worst_outages(work, &terms, &worst))?;
        work.last_stage(CHARGES, |work| {
            let remarks = Sheet::sized_at(&peak, &rows, &[Component::Whole]).emit_all(work, sums.all()?)?.remarks;
            terms.report(work)?;
            work.notify(remarks.notices(inputs, &rows));
            let outages = inputs.outages()?;
            let unknown = outages.iter().zip(hours_out(inputs, &outages)).filter(|(_, hours)| hours.is_none());
            let what = "outages with no failure rate or repair time, under which nothing is shed";
            work.notify(Notice::listing("no_shedding", what, unknown.map(|(outage, _)| &outage.id)));
            let what = "outages with no solution once their loads are shed, under which nothing is shed";
            work.notify(Notice::listing(
                "unsolved_shedding",
                what,
                limits.unsolved.iter().map(|&outage| &outages[outage].id),
            ));
            Ok(())
        })
    }
}

/// The state that gives a branch its shortest horizon.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Limit {
    flow_mva: f64,
    /// R + T.
    capacity_mva: f64,
    outage: Option<usize>,
}

/// Each branch's limit over the intact network and some outages.
#[derive(Clone, Serialize, Deserialize)]
struct Limits {
    by_branch: Vec<Limit>,
    /// By branch, the later outages that give the same limit.
    tied: Vec<Vec<usize>>,
    /// The outages that solve, but not once their loads are shed.
    unsolved: Vec<usize>,
}

impl Limits {
    fn intact(inputs: Inputs<'_>, peak: &OperatingPoint) -> Self {
        let limit = |(branch, rating_mva): (usize, Option<f64>)| Limit {
            flow_mva: peak.flow_mva(branch),
            capacity_mva: rating_mva.unwrap_or(1.0),
            outage: None,
        };
        Self {
            tied: vec![Vec::new(); inputs.branches().len()],
            by_branch: inputs.ratings_mva(When::Peak).into_iter().enumerate().map(limit).collect(),
            unsolved: Vec::new(),
        }
    }

    /// A later state must be worse by more than a tie. Of two with one flow, that which sheds less is worse, though on
    /// a nearly idle branch their shares of R + T hardly differ.
    fn tighten(&mut self, branch: usize, later: Limit, later_tied: &[usize]) {
        let (limit, tied) = (&mut self.by_branch[branch], &mut self.tied[branch]);
        let is_same_flow = (later.flow_mva - limit.flow_mva).abs() <= TIE_MVA;
        let is_same = is_same_flow && (later.capacity_mva - limit.capacity_mva).abs() <= TIE_MVA;
        let sheds_less = is_same_flow && later.capacity_mva < limit.capacity_mva - TIE_MVA;
        if sheds_less || later.flow_mva * limit.capacity_mva / later.capacity_mva > limit.flow_mva + TIE_MVA {
            (*limit, *tied) = (later, later_tied.into());
        } else if is_same && limit.outage.is_some() {
            tied.extend(later.outage.iter().chain(later_tied));
        }
    }

    fn tightened(mut self, parts: Vec<Self>) -> Self {
        for later in parts {
            later
                .by_branch
                .iter()
                .zip(&later.tied)
                .enumerate()
                .for_each(|(branch, (&limit, tied))| self.tighten(branch, limit, tied));
            self.unsolved.extend(later.unsolved);
        }
        self
    }

    /// Pairs of a branch and an outage.
    fn ties(&self) -> Vec<(usize, usize)> {
        self.tied
            .iter()
            .enumerate()
            .flat_map(|(branch, tied)| tied.iter().map(move |&outage| (branch, outage)))
            .collect()
    }

    fn security(&self) -> Security {
        let (worst_flow_mva, worst_outage) = self.by_branch.iter().map(|limit| (limit.flow_mva, limit.outage)).unzip();
        Security { worst_flow_mva, worst_outage, uniform_factor: None }
    }
}

/// Hours out a year, by outage. A fault on any branch of a protected group takes it out, so theirs add up. A listed
/// group takes its worst branch's, which lets the least be shed.
fn hours_out(inputs: Inputs<'_>, outages: &[Contingency]) -> Vec<Option<f64>> {
    let hours = inputs.hours_out();
    let total = |outage: &Contingency| {
        let join = |so_far: f64, own: f64| if outage.is_protected { so_far + own } else { so_far.max(own) };
        outage.opened.iter().try_fold(0.0, |so_far, &branch| Some(join(so_far, hours[branch]?)))
    };
    outages.iter().map(|outage| total(outage).filter(|&hours| hours > 0.0)).collect()
}

/// The limits under this shard's share of the outages.
fn shed(work: &Work<'_>, peak: &OperatingPoint) -> Result<Limits> {
    let (inputs, outages, intact) = (work.inputs, work.inputs.outages()?, Limits::intact(work.inputs, peak));
    let (hours, tolerable_mwh) = (hours_out(inputs, &outages), inputs.tolerable_eens_mwh());
    let kept = |hours: f64, load: usize, power: Power| {
        let share =
            if power.p_mw > 0.0 { (tolerable_mwh[load].unwrap_or(0.0) / hours / power.p_mw).min(1.0) } else { 0.0 };
        power * (1.0 - share)
    };
    let powers =
        |outage: usize| hours[outage].map(|hours| peak.powers_with_loads(|load, power| kept(hours, load, power)));
    let visit = |limits: &mut Limits, Redispatch { outage, before_mva, after_mva }: Redispatch<'_>| {
        limits.unsolved.extend(after_mva.is_none().then_some(outage));
        let flows = before_mva.iter().zip(after_mva.unwrap_or(before_mva)).zip(&intact.by_branch);
        for (branch, ((&flow_mva, after_mva), intact)) in flows.enumerate() {
            let capacity_mva = intact.capacity_mva + (flow_mva - after_mva).max(0.0);
            limits.tighten(branch, Limit { flow_mva, capacity_mva, outage: Some(outage) }, &[]);
        }
    };
    let parts = outages::fold_redispatches(work, (peak, &outages), powers, (|| intact.clone(), visit))?;
    Ok(intact.tightened(parts))
}

struct ReliabilityTerms<'a> {
    worst: &'a WorstFlows<'a>,
    limits: &'a [Limit],
    horizon: Horizon,
    /// V about the limit's flow, with R + T for R.
    values: Vec<Option<Valuation>>,
}

impl<'a> ReliabilityTerms<'a> {
    fn new(inputs: Inputs<'_>, worst: &'a WorstFlows<'a>, limits: &'a [Limit]) -> Self {
        let horizon = Horizon::new(inputs);
        let value = |branch: usize, asset: Asset| {
            horizon.about(Asset { rating_mva: limits[branch].capacity_mva, ..asset }, limits[branch].flow_mva)
        };
        Self { worst, limits, horizon, values: Assets::new(inputs, When::Peak).map(value) }
    }

    /// The intact flow is scaled to the same share of R + T as it is of R.
    #[inline(always)]
    fn rise_mva(&self, effect: &Effect<'_, 1>) -> ByRow {
        let (branch, limit) = (effect.branch, &self.limits[effect.branch]);
        let scale = limit.capacity_mva / self.worst.rating_mva(branch).unwrap_or(1.0);
        let intact_mva = effect.change_mva() * scale + (self.worst.point.flow_mva(branch) * scale - limit.flow_mva);
        if limit.outage.is_some() { intact_mva.max(effect.own_state_mva) } else { intact_mva }
    }

    fn report(&self, work: &mut Work<'_>) -> Result<()> {
        let (inputs, limits, rating_mva) = (work.inputs, self.limits, |branch: usize| self.worst.rating_mva(branch));
        work.report_priced_base(&[self.worst.point])?;
        let scaled_mva =
            |branch: usize| Some(limits[branch].flow_mva * rating_mva(branch)? / limits[branch].capacity_mva);
        work.notify(overload_notice(inputs, When::Peak, scaled_mva));
        let years = |branch: usize| {
            rating_mva(branch).and(self.horizon.years(limits[branch].flow_mva, limits[branch].capacity_mva))
        };
        work.emit(
            BranchTable::new(inputs)
                .security(self.worst)
                .number("years_to_reinforcement", "years", years)
                .number("tolerable_mva", "MVA", |branch| Some(limits[branch].capacity_mva - rating_mva(branch)?))
                .costs(),
        )
    }
}

impl Terms<1, 1> for ReliabilityTerms<'_> {
    #[inline(always)]
    fn term(&self, effect: &Effect<'_, 1>) -> Option<[ByRow; 1]> {
        Some([self.horizon.change(self.values[effect.branch].as_ref()?, self.rise_mva(effect)) * effect.step.per_kva])
    }

    fn detail(&self, effect: &Effect<'_, 1>, row: OneRow) -> Detail {
        let rating_mva = self.limits[effect.branch].capacity_mva;
        Detail { rating_mva, ..self.worst.detail(effect.branch, row.of(self.rise_mva(effect))) }
    }
}
