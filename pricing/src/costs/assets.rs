//! Which branches are priced, and at what rating and cost.

use headroom_grid::Scenario;

use crate::stages::shard::Job;
use crate::{Error, Notice, Result};

/// A priced branch in one scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Asset {
    /// A × cost.
    pub(crate) annual_cost: f64,
    pub(crate) rating_mva: f64,
}

const REASONS: [&str; 5] = ["out of service", "dead", "sole use", "no rating", "no cost"];

impl Job<'_> {
    /// Why a branch is not priced, if it is not.
    pub(crate) fn why_not_priced(self, at: usize) -> Option<&'static str> {
        let branch = &self.network().branches[at];
        let applies = [
            branch.out_of_service,
            !self.circuit().is_live(self.circuit().ends(at)[0]),
            branch.sole_use,
            Scenario::Peak.rating_mva(branch).is_none(),
            branch.cost.is_none_or(|cost| cost == 0.0),
        ];
        REASONS.into_iter().zip(applies).find_map(|(reason, applies)| applies.then_some(reason))
    }

    /// By branch.
    pub(crate) fn assets(self, scenario: Scenario) -> Vec<Option<Asset>> {
        let annuity = self.parameters.annuity_factor();
        let asset = |(at, branch)| {
            let asset = Asset { rating_mva: scenario.rating_mva(branch)?, annual_cost: annuity * branch.cost? };
            self.why_not_priced(at).is_none().then_some(asset)
        };
        self.network().branches.iter().enumerate().map(asset).collect()
    }

    /// "3 no rating, 2 no cost", and their total.
    fn unpriced(self) -> (String, usize) {
        let reasons: Vec<_> = (0..self.network().branches.len()).filter_map(|at| self.why_not_priced(at)).collect();
        let counts = REASONS.map(|reason| (reasons.iter().filter(|&&other| other == reason).count(), reason));
        let counts: Vec<_> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, reason)| format!("{reason}: {count}")).collect();
        (counts.join(", "), reasons.len())
    }

    pub(crate) fn require_assets(self) -> Result<()> {
        let (reasons, count) = self.unpriced();
        if count < self.network().branches.len() {
            return Ok(());
        }
        let reasons = if count == 0 { "the network has none" } else { &reasons };
        Err(Error::Unfit(format!(
            "nothing to price: no branch has both a rating and a cost ({reasons}). Give branches a `rating_mva` and a \
             `cost`, in the network or in an assets file (--assets)"
        )))
    }

    pub(crate) fn unpriced_notice(self) -> Option<Notice> {
        let (reasons, count) = self.unpriced();
        let total = self.network().branches.len();
        (count > 0).then(|| {
            Notice::note("unpriced_branches", format!("{count} of {total} branches are not priced ({reasons})"))
        })
    }

    /// Warns of the branches that are judged by a flow above their rating.
    pub(crate) fn overload_notice(self, scenario: Scenario, flow_mva: impl Fn(usize) -> Option<f64>) -> Option<Notice> {
        let overloaded = self.network().branches.iter().enumerate().filter_map(|(at, branch)| {
            let loading = flow_mva(at)? / scenario.rating_mva(branch)?;
            (loading > 1.0).then(|| (loading, format!("{} ({:.1}%)", branch.id, 100.0 * loading)))
        });
        let what =
            format!("branches past their rating in the {} scenario, whose reinforcement is overdue", scenario.name());
        Notice::worst_first("overloaded_branches", &what, overloaded)
    }
}
