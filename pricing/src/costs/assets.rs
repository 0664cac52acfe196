//! Which branches are priced, and at what rating and cost.

use crate::operating::{Inputs, When, exceeds};
use crate::results::{Error, Notice, Result};

/// A priced branch in one scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Asset {
    /// A × cost.
    pub(crate) annual_cost: f64,
    pub(crate) rating_mva: f64,
}

const REASONS: [&str; 5] = ["out of service", "dead", "sole use", "no rating", "no cost"];

/// Each branch as an asset, or why it is not priced. The same ones are priced in every scenario.
pub(crate) struct Assets(Vec<std::result::Result<Asset, &'static str>>);

impl Assets {
    pub(crate) fn new(inputs: Inputs<'_>, when: When) -> Self {
        let (annuity, costs, sole_use) = (inputs.annuity_factor(), inputs.costs(), inputs.sole_use());
        let (peak_ratings_mva, ratings_mva) = (inputs.ratings_mva(When::Peak), inputs.ratings_mva(when));
        let asset = |branch: usize| {
            let (cost, rating_mva) = (costs[branch].unwrap_or(0.0), ratings_mva[branch].unwrap_or(0.0));
            let applies = [
                inputs.branches()[branch].out_of_service,
                !inputs.is_energised(branch),
                sole_use[branch],
                peak_ratings_mva[branch].is_none(),
                cost == 0.0,
            ];
            let reason = REASONS.into_iter().zip(applies).find_map(|(reason, applies)| applies.then_some(reason));
            reason.map_or(Ok(Asset { annual_cost: annuity * cost, rating_mva }), Err)
        };
        Self((0..costs.len()).map(asset).collect())
    }

    /// At peak, or an error if none is priced.
    pub(crate) fn required(inputs: Inputs<'_>) -> Result<Self> {
        let assets = Self::new(inputs, When::Peak);
        if assets.priced().next().is_some() {
            return Ok(assets);
        }
        let reasons = if assets.0.is_empty() { "the network has none".into() } else { assets.reasons() };
        Err(Error::Unfit(format!(
            "nothing to price: no branch has both a rating and a cost ({reasons}). Give branches a `rating_mva` and a \
             `cost`, in the network or in an assets file (--assets)"
        )))
    }

    pub(crate) fn get(&self, branch: usize) -> Option<Asset> {
        self.0[branch].ok()
    }

    pub(crate) fn why_not_priced(&self, branch: usize) -> Option<&'static str> {
        self.0[branch].err()
    }

    /// Each with its branch.
    pub(crate) fn priced(&self) -> impl Iterator<Item = (usize, Asset)> {
        (0..self.0.len()).filter_map(|branch| Some((branch, self.get(branch)?)))
    }

    /// By branch, something of each that is priced.
    pub(crate) fn map<T>(&self, of: impl Fn(usize, Asset) -> T) -> Vec<Option<T>> {
        (0..self.0.len()).map(|branch| Some(of(branch, self.get(branch)?))).collect()
    }

    /// Σ A × cost.
    pub(crate) fn annual_cost(&self) -> f64 {
        self.priced().map(|(_, asset)| asset.annual_cost).sum()
    }

    /// Such as "no rating: 3, no cost: 2".
    fn reasons(&self) -> String {
        let counts = REASONS.map(|reason| (reason, self.0.iter().filter(|asset| asset.err() == Some(reason)).count()));
        let counts = counts.iter().filter(|(_, count)| *count > 0).map(|(reason, count)| format!("{reason}: {count}"));
        counts.collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn unpriced_notice(&self) -> Option<Notice> {
        let (total, count) = (self.0.len(), self.0.len() - self.priced().count());
        let message = || format!("{count} of {total} branches are not priced ({})", self.reasons());
        (count > 0).then(|| Notice::note("unpriced_branches", message()))
    }
}

/// Warns of the branches that are held against their rating with a flow above it. Back-feeds have a warning of their own.
pub(crate) fn overload_notice(
    inputs: Inputs<'_>,
    when: When,
    flow_mva: impl Fn(usize) -> Option<f64>,
) -> Option<Notice> {
    let overloaded = inputs.ratings_mva(when).into_iter().enumerate().filter_map(|(branch, rating_mva)| {
        let loading = flow_mva(branch).filter(|_| inputs.is_energised(branch))? / rating_mva?;
        exceeds(loading, 1.0).then(|| (loading, format!("{} ({:.1}%)", inputs.branches()[branch].id, 100.0 * loading)))
    });
    let what = format!("branches past their rating in the {} scenario, whose reinforcement is overdue", when.name());
    Notice::worst_first("overloaded_branches", &what, overloaded)
}
