//! Which cases the audit solves again.
//!
//! A wrong flow is most often a large one, and a large one does most harm. So besides a seeded sample it
//! takes the cases behind the largest figures, from each ranking in turn.

use std::collections::BTreeSet;

use headroom_grid::State;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::checks::Case;
use super::{Evidence, Surveyed};
use crate::operating::OperatingPoint;
use crate::results::Order;

const MIN_CASES: usize = 6;
/// A plain solve costs as much as a few hundred fast ones, so this keeps the audit under a tenth of a large run.
const CASES_FOR_EACH_MORE: usize = 2_000;

pub(super) fn all<'a>(evidence: &'a Evidence, scenario: &str, outages: usize) -> Vec<Case<'a>> {
    let outages = evidence
        .survey(scenario)
        .into_iter()
        .flat_map(|surveyed| (0..outages).map(|outage| Case::Outage(surveyed, outage)));
    outages.chain(evidence.steps(scenario).into_iter().map(Case::Step)).collect()
}

/// For one of a run's `scenarios`. Without their number it takes just one case.
pub(super) fn sample<'a>(
    evidence: &'a Evidence,
    point: &OperatingPoint,
    outages: usize,
    scenarios: Option<usize>,
) -> Vec<Case<'a>> {
    let (state, cases) = (point.state(), all(evidence, &point.name, outages));
    // A ranking holds places in `cases`, where the outages come first.
    let first_step = cases.partition_point(|case| matches!(case, Case::Outage(..)));
    let row = |place: usize| if let Case::Step(taken) = cases[place] { Some(taken.record().row) } else { None };
    let moves = |&place: &usize| !matches!(cases[place], Case::Step(taken) if taken.record().total_mva == Some(0.0));
    let mut by_row: Vec<_> = (first_step..cases.len()).map(|place| (row(place), place)).collect();
    by_row.order();
    let is_offpeak = point.name == "offpeak" && !evidence.offpeak_charges.is_empty();
    let charges = if is_offpeak { &evidence.offpeak_charges } else { &evidence.charges };
    let of_charges = charges.iter().flat_map(|&(row, _)| {
        let from = by_row.partition_point(|&(other, _)| other < Some(row));
        by_row[from..].iter().take_while(move |&&(other, _)| other == Some(row)).map(|&(_, place)| place)
    });
    let mut rankings = vec![of_charges.collect(), shuffled(state, (first_step..cases.len()).filter(moves))];
    let mut extra = Vec::new();
    if let Some(surveyed @ Surveyed { security, .. }) = evidence.survey(&point.name) {
        rankings.push(behind_largest(surveyed, |branch| security.factor(state, branch)));
        rankings.push(evidence.terms.iter().filter_map(|&(branch, _)| security.worst_outage[branch]).collect());
        rankings.push(shuffled(state, 0..first_step));
        // An idle branch has a security factor of 1, whatever its worst flow.
        extra.push(behind_largest(surveyed, |branch| security.worst_flow_mva[branch] - state.flow_mva()[branch]));
    }
    rankings.retain(|ranking| !ranking.is_empty());
    let count = scenarios.map_or(1, |scenarios| quota(rankings.len().max(MIN_CASES.div_ceil(scenarios)), cases.len()));
    rankings.extend(extra.into_iter().chain([(0..cases.len()).collect()]));
    in_turn(&rankings, count).into_iter().map(|place| cases[place]).collect()
}

/// The periods behind these branches' peaks, and a sample.
pub(super) fn periods(state: &State, behind_peaks: Vec<usize>, all: &[usize]) -> Vec<usize> {
    in_turn(&[behind_peaks, shuffled(state, all.iter().copied())], quota(MIN_CASES, all.len())).into_iter().collect()
}

fn quota(least: usize, cases: usize) -> usize {
    least + cases / CASES_FOR_EACH_MORE
}

/// The outages that give branches their worst flows, from the branch with the largest figure down.
pub(super) fn behind_largest(surveyed: &Surveyed, figure: impl Fn(usize) -> f64) -> Vec<usize> {
    let outages = surveyed.security.worst_outage.iter().enumerate();
    let mut ranked: Vec<_> = outages.filter_map(|(branch, &outage)| Some((figure(branch), outage?))).collect();
    ranked.order_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, outage)| outage).collect()
}

/// The seed is the state's flows, so a run always takes the same sample, and next year's takes another.
fn shuffled(state: &State, places: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut rng = ChaCha8Rng::seed_from_u64(state.flow_mva().iter().sum::<f64>().to_bits());
    let mut drawn: Vec<_> = places.map(|place| (rng.next_u64(), place)).collect();
    drawn.order();
    drawn.into_iter().map(|(_, place)| place).collect()
}

/// Takes from each ranking in turn its first that is not yet taken, until there are enough or no more.
fn in_turn(rankings: &[Vec<usize>], count: usize) -> BTreeSet<usize> {
    let (mut taken, mut rankings) =
        (BTreeSet::new(), rankings.iter().map(|ranking| ranking.iter()).collect::<Vec<_>>());
    while taken.len() < count && !rankings.is_empty() {
        rankings.retain_mut(|ranking| taken.len() < count && ranking.any(|&place| taken.insert(place)));
    }
    taken
}
