//! Closing in on a capacity, between a size that fits and one that does not.
//!
//! Each next size comes from where the worst flows, taken as straight lines, meet their limits. Sizes are on a fixed
//! scale of rungs, so the answer is the highest rung that fits, by whatever way it was reached.

use crate::operating::exceeds;

pub(super) const MAX_MW: f64 = 10_000.0;
/// Straight lines can creep, so after this many sizes that neither halve the gap nor double what fits, the gap is halved.
const PATIENCE: usize = 4;
/// Rungs are 1, 2 or 5 times a power of ten apart: at most this share of the size, but never less than a hundredth of a MW.
const RESOLUTION: f64 = 0.001;

/// The highest rung at or below a size, and the next.
fn rungs_mw(size_mw: f64) -> [f64; 2] {
    let hundredths = (size_mw * 100.0 + 1e-6).floor();
    let steps = [1.0, 10.0, 100.0].into_iter().flat_map(|power| [power, 2.0 * power, 5.0 * power]);
    let step = steps.filter(|&step| step <= RESOLUTION * hundredths).fold(1.0, f64::max);
    [0.0, 1.0].map(|above| ((hundredths / step).floor() + above) * step / 100.0)
}

/// What stops a size.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle {
    /// By its place among the flows.
    Flow(usize),
    NoSolution,
}

#[derive(Clone)]
pub(super) struct Bracket<'a> {
    /// These and all other flows are by branch at peak, and then off-peak.
    limits_mva: &'a [f64],
    pub(super) fits_mw: f64,
    pub(super) fails: Option<(f64, Obstacle)>,
    /// The last size that solved, and its worst flows.
    last: (f64, Vec<f64>),
    /// By flow, where its line through the last two sizes meets its limit. Infinite if it does not rise.
    pub(super) meetings_mw: Vec<f64>,
    next_mw: f64,
    /// What fitted and the gap when it last made headway, and how many sizes it has tried since.
    headway: (f64, f64, usize),
}

impl<'a> Bracket<'a> {
    /// From the worst flows with no newcomer.
    pub(super) fn new(limits_mva: &'a [f64], worst_mva: Vec<f64>) -> Self {
        Self {
            limits_mva,
            fits_mw: 0.0,
            fails: None,
            last: (0.0, worst_mva),
            meetings_mw: Vec::new(),
            next_mw: 0.0,
            headway: (0.0, f64::INFINITY, 0),
        }
    }

    fn fails_mw(&self) -> f64 {
        self.fails.map_or(f64::INFINITY, |(size_mw, _)| size_mw)
    }

    /// Takes a size's worst flows, if it has a solution.
    pub(super) fn note(&mut self, size_mw: f64, worst_mva: Option<Vec<f64>>) {
        let (limits_mva, mut guess_mw) = (self.limits_mva, f64::NAN);
        match worst_mva {
            None => self.fails = Some((size_mw, Obstacle::NoSolution)),
            Some(worst_mva) => {
                let (flows, excess) = (0..worst_mva.len(), |flow: usize| worst_mva[flow] / limits_mva[flow]);
                let over = flows.clone().filter(|&flow| exceeds(worst_mva[flow], limits_mva[flow]));
                match over.reduce(|most, flow| if exceeds(excess(flow), excess(most)) { flow } else { most }) {
                    None => self.fits_mw = size_mw,
                    Some(flow) => self.fails = Some((size_mw, Obstacle::Flow(flow))),
                }
                let meeting_mw = |flow: usize| {
                    let slope = (worst_mva[flow] - self.last.1[flow]) / (size_mw - self.last.0);
                    if slope > 0.0 { size_mw + (limits_mva[flow] - worst_mva[flow]) / slope } else { f64::INFINITY }
                };
                self.meetings_mw = flows.map(meeting_mw).collect();
                guess_mw = self.meetings_mw.iter().copied().fold(MAX_MW, f64::min);
                self.last = (size_mw, worst_mva);
            }
        }
        let ([below_mw, above_mw], fails_mw) = (rungs_mw(self.fits_mw), self.fails_mw());
        let is_near = guess_mw > 2.0 * below_mw - above_mw && guess_mw < rungs_mw(fails_mw.min(MAX_MW))[1];
        let (gap_mw, (fitted_mw, last_gap_mw, tried)) = (fails_mw.min(MAX_MW) - self.fits_mw, self.headway);
        let has_gained = gap_mw <= last_gap_mw / 2.0 || self.fits_mw > 2.0 * fitted_mw;
        self.headway = if has_gained { (self.fits_mw, gap_mw, 0) } else { (fitted_mw, last_gap_mw, tried + 1) };
        let middle_mw = (self.fits_mw + fails_mw.min(4.0 * size_mw)) / 2.0;
        self.next_mw = if is_near && !self.is_creeping() { guess_mw } else { middle_mw };
    }

    fn is_creeping(&self) -> bool {
        self.headway.2 >= PATIENCE
    }

    /// Makes it see only some flows, and take the rest as 0.
    pub(super) fn watching(mut self, is_watched: &[bool]) -> Self {
        self.last.1.iter_mut().zip(is_watched).for_each(|(worst_mva, &is_watched)| *worst_mva *= f64::from(is_watched));
        self
    }

    /// Makes this the size to try next, if it is between the two and guesses are doing well.
    pub(super) fn suggest(&mut self, size_mw: f64) {
        if !self.is_creeping() {
            self.next_mw = size_mw;
        }
    }

    /// The rung to try next, unless there is none between the two. Each leaves fewer, so a search ends only when it is done.
    pub(super) fn next_mw(&self) -> Option<f64> {
        let (lowest_mw, highest_mw) =
            (rungs_mw(self.fits_mw)[1], rungs_mw(self.fails_mw().min(MAX_MW + 1.0) - 1e-7)[0]);
        (lowest_mw <= highest_mw).then(|| rungs_mw(self.next_mw.min(highest_mw))[0].max(lowest_mw))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flow_that_nears_its_limit_and_never_meets_it_does_not_hold_the_search_back() {
        let (mut bracket, mut next_mw, mut trials) = (Bracket::new(&[2.0, 12.0], vec![1.0, 0.0]), Some(0.1), 0);
        while let Some(size_mw) = next_mw {
            bracket.note(size_mw, Some(vec![2.0 - (-2.0 * size_mw).exp(), size_mw]));
            (next_mw, trials) = (bracket.next_mw(), trials + 1);
        }
        assert!(bracket.fits_mw == 12.0 && trials <= 20, "{} after {trials}", bracket.fits_mw);
    }

    #[test]
    fn it_ends_on_the_highest_rung_that_fits_from_any_start() {
        for (capacity_mw, rung_mw) in [(0.004, 0.0), (3.456, 3.45), (21.039, 21.02), (777.9, 777.5), (2e4, MAX_MW)] {
            for (start_mw, has_flows) in [0.01, 1.0, 90.0, MAX_MW].into_iter().flat_map(|mw| [(mw, true), (mw, false)])
            {
                let (mut bracket, mut next_mw, mut trials) = (Bracket::new(&[2.0], vec![1.0]), Some(start_mw), 0);
                while let Some(size_mw) = next_mw {
                    let flow_mva = 1.0 + (size_mw / capacity_mw).powf(1.3);
                    bracket.note(size_mw, (has_flows || size_mw < capacity_mw).then(|| vec![flow_mva]));
                    (next_mw, trials) = (bracket.next_mw(), trials + 1);
                }
                assert!(bracket.fits_mw == rung_mw && trials <= 40, "{capacity_mw} from {start_mw}: {trials}");
            }
        }
    }
}
