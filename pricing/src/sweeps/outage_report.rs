//! What a run says of its outages once they are solved.

use headroom_grid::{LANES, Outage, OutageStatus, Security, Survey};

use super::Work;
use crate::operating::{Contingency, OperatingPoint, exceeds};
use crate::results::{Notice, Order, Result, Table};
use crate::stages::Uncounted;

/// With ids at their limit, a list of branches still fits a spreadsheet's cell.
const MOST_NAMED: usize = 100;
/// Protection would not let a network run this far from 1 pu, even in an outage.
const EXTREME_VOLTAGE_PU: f64 = 0.25;
/// How many back-feeds have their voltages looked at.
const MOST_BACK_FEEDS: usize = 256;

/// What one operating point's outages did.
pub(crate) struct Outcomes {
    pub(crate) security: Security,
    pub(super) outages: Vec<Outage>,
    /// Each outage's place with each branch that it had to leave open, in order.
    left_open: Vec<(usize, usize)>,
}

impl Outcomes {
    pub(super) fn new(point: &OperatingPoint, surveys: Vec<Survey>) -> Self {
        let mut left_open: Vec<_> = surveys.iter().flat_map(Survey::left_open).copied().collect();
        left_open.order();
        let (security, outages) = Security::from_surveys(point.state(), surveys);
        Self { security, outages, left_open }
    }

    /// Its warnings, each of which says `when`.
    pub(super) fn doubts(&self, work: &Work<'_>, point: &OperatingPoint, when: &str) -> Result<Vec<Notice>> {
        let (outages, branches) = (work.inputs.outages()?, work.inputs.branches());
        let unsolved = self.outages.iter().filter(|outcome| outcome.status == OutageStatus::Unsolved);
        let what = format!("outages with no solution {when}, left out of the worst flows");
        let mut doubts = vec![Notice::listing("unsolved_outages", &what, unsolved.map(|own| &outages[own.index].id))];

        let closing =
            |&(place, branch): &(usize, usize)| format!("{} after {}", branches[branch].id, outages[place].id);
        let what = format!("open points that were left open {when}, since closing them gives no solution");
        doubts.push(Notice::listing("unsolved_switching", &what, self.left_open.iter().map(closing)));
        if outages.iter().any(|outage| !outage.closed.is_empty()) {
            let rated = work.inputs.ratings_mva(point.when()).into_iter().enumerate();
            let overloaded =
                rated.filter(|&(branch, _)| !work.inputs.is_energised(branch)).filter_map(|(branch, mva)| {
                    let loading = self.security.worst_flow_mva[branch] / mva?;
                    exceeds(loading, 1.0)
                        .then(|| (loading, format!("{} ({:.1}%)", branches[branch].id, 100.0 * loading)))
                });
            let what = format!("back-feeds past their rating {when}, which are not priced");
            doubts.push(Notice::worst_first("overloaded_back_feeds", &what, overloaded));
        }
        if !point.is_dc() && !work.is_trial() {
            let what =
                format!("outages that give worst flows {when}, and solve only with a voltage more than 25% from 1 pu");
            let extreme = extreme_voltages(work, point, &self.likely_extreme(point, &outages))?;
            doubts.push(Notice::worst_first("extreme_outages", &what, extreme.into_iter()));
        }
        Ok(doubts.into_iter().flatten().collect())
    }

    /// Surveys keep no voltages, so the likely outages are solved again. Of those that give a worst flow, they are a batch
    /// of those that add most to the worst flows, any that were hard to solve, and the back-feeds that sag in the lanes.
    fn likely_extreme<'a>(&self, point: &OperatingPoint, outages: &'a [Contingency]) -> Vec<&'a Contingency> {
        let (security, mut rises_mva) = (&self.security, vec![0.0; outages.len()]);
        for (branch, outage) in security.worst_outage.iter().enumerate() {
            outage
                .iter()
                .for_each(|&outage| rises_mva[outage] += security.worst_flow_mva[branch] - point.flow_mva(branch));
        }
        let mut blamed: Vec<_> = (0..outages.len()).filter(|&outage| rises_mva[outage] > 0.0).collect();
        blamed.order_by(|&a, &b| rises_mva[b].total_cmp(&rises_mva[a]));
        let (likely, others): (Vec<_>, Vec<_>) =
            blamed.into_iter().enumerate().partition(|&(rank, outage)| rank < LANES || self.outages[outage].fell_back);
        let [mut likely, mut others] =
            [likely, others].map(|own| Vec::from_iter(own.iter().map(|&(_, at)| &outages[at])));
        others.retain(|outage| !outage.closed.is_empty());
        others.truncate(MOST_BACK_FEEDS);
        for outages in others.chunks(LANES) {
            let (moves, mut sweep): (Vec<_>, _) =
                (outages.iter().map(|own| &own.moves[..]).collect(), point.solver().sweep());
            let batch = sweep.try_redispatches(&moves, &vec![point.powers_with_loads(|_, power| power); moves.len()]);
            let is_far =
                |lane: usize| batch.voltages_pu().iter().any(|vm_pu| (vm_pu.0[lane] - 1.0).abs() > EXTREME_VOLTAGE_PU);
            let far = (0..moves.len()).filter(|&lane| !batch.outcome(lane).solved || is_far(lane));
            likely.extend(far.map(|lane| outages[lane]));
        }
        likely
    }
}

/// Each of some outages that has one, with its furthest bus.
fn extreme_voltages(work: &Work<'_>, point: &OperatingPoint, outages: &[&Contingency]) -> Result<Vec<(f64, String)>> {
    let (buses, mut found) = (work.inputs.buses(), Vec::new());
    for batch in outages.chunks(LANES) {
        let cuts: Vec<_> = batch.iter().map(|outage| &outage.moves[..]).collect();
        for (outage, state) in batch.iter().zip(point.solver().sweep().outage_states(&cuts, &Uncounted(&**work))?) {
            let voltages = (0..buses.len()).filter_map(|bus| Some((bus, state.as_ref()?.voltage_pu_deg(bus)?.0)));
            let furthest =
                voltages.map(|(bus, vm_pu)| ((vm_pu - 1.0).abs(), bus, vm_pu)).max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((off_pu, bus, vm_pu)) = furthest.filter(|&(off_pu, ..)| off_pu > EXTREME_VOLTAGE_PU) {
                found.push((off_pu, format!("{} ({vm_pu:.3} pu at {})", outage.id, buses[bus].id)));
            }
        }
    }
    Ok(found)
}

/// The table of outages, from each scenario's name and outcomes.
pub(super) fn emit(work: &mut Work<'_>, scenarios: &[(&str, Outcomes)]) -> Result<()> {
    let (outages, branches) = (work.inputs.outages()?, work.inputs.branches());
    let (scenario, place) = (|row: usize| &scenarios[row / outages.len()], |row: usize| row % outages.len());
    let outcome = |row: usize| scenario(row).1.outages[place(row)];
    let islanding = (0..outages.len()).filter(|&row| outcome(row).dead_buses > 0).count();
    let message = format!("outages that cut buses off: {islanding}. The table of outages has the load that each loses");
    work.notify((islanding > 0).then(|| Notice::note("islanding_outages", message)));
    let mut table = Table::new("outages", scenarios.len() * outages.len())
        .text("outage", |row| &outages[place(row)].id)
        .text("status", |row| outcome(row).status.name())
        .number("lost_load_mw", "MW", |row| outcome(row).lost_load_mw)
        .number("dead_buses", "", |row| outcome(row).dead_buses)
        .text("scenario", |row| scenario(row).0);
    if outages.iter().any(|outage| outage.moves.len() > 1 || !outage.closed.is_empty()) {
        let ids = |places: &[usize]| {
            let mut ids: Vec<_> = places.iter().take(MOST_NAMED).map(|&branch| branches[branch].id.clone()).collect();
            ids.extend((places.len() > MOST_NAMED).then(|| format!("and {} more", places.len() - MOST_NAMED)));
            ids.join("; ")
        };
        let closed = |row: usize| {
            let is_made = |&branch: &usize| scenario(row).1.left_open.binary_search(&(place(row), branch)).is_err();
            ids(&Vec::from_iter(outages[place(row)].closed.iter().copied().filter(is_made)))
        };
        table = table.text("opened", |row| ids(&outages[place(row)].opened)).text("closed", closed);
    }
    work.emit(table)
}
