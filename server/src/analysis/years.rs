//! Pairing the years behind two runs, whose tariffs may each rest on a mean.
//!
//! Means may differ in length. A mean of n years is also a mean of n × m parts, m for each year, and the other's is likewise.
//! The parts are paired in order of time, so a year meets each year of the other run whose share of the mean overlaps its own.

use headroom_store::Scope;
use tonic::Status;

use super::Finished;
use crate::Core;

/// One year of each run. A run with no network has none.
pub(super) struct Pair {
    pub(super) runs: [Option<Finished>; 2],
    /// How many times it counts in the mean.
    pub(super) weight: usize,
}

/// Places in two lists of some lengths, each pair with its weight. An empty list has the place 0 throughout.
fn overlaps(lengths: [usize; 2]) -> Vec<([usize; 2], usize)> {
    let lengths = lengths.map(|length| length.max(1));
    let count = (1..).map(|times| times * lengths[0]).find(|count| count % lengths[1] == 0).unwrap_or(1);
    let parts: Vec<_> = (0..count).map(|part| lengths.map(|length| part * length / count)).collect();
    parts.chunk_by(PartialEq::eq).map(|same| (same[0], same.len())).collect()
}

impl Core {
    /// The runs that priced the networks behind one of a run's tables, oldest first.
    async fn years_behind(&self, scope: &Scope, run: &Finished, table: &str) -> Result<Vec<Finished>, Status> {
        // Its table of charges is its own, whatever mean its tariffs take.
        if run.spec.source_runs.is_empty() && !table.ends_with("tariffs") {
            return Ok(vec![run.clone()]);
        }
        let mut years = self.priced_years(scope, run).await?;
        for year in &mut years {
            while !year.spec.source_runs.is_empty() {
                let Ok([only]) = <[_; 1]>::try_from(self.priced_years(scope, year).await?) else {
                    return Err(Status::failed_precondition(format!(
                        "run {} takes run {}, which is itself a mean, so its movement cannot be split",
                        run.number(),
                        year.number()
                    )));
                };
                *year = only;
            }
        }
        Ok(years)
    }

    /// Oldest first.
    pub(super) async fn paired_years(
        &self,
        scope: &Scope,
        runs: [&Finished; 2],
        table: &str,
    ) -> Result<Vec<Pair>, Status> {
        let lists = [self.years_behind(scope, runs[0], table).await?, self.years_behind(scope, runs[1], table).await?];
        let pair = |(places, weight): ([usize; 2], _)| Pair {
            runs: [0, 1].map(|side| lists[side].get(places[side]).cloned()),
            weight,
        };
        let pairs = overlaps(lists.each_ref().map(Vec::len)).into_iter().map(pair);
        Ok(pairs.filter(|pair| pair.runs.iter().any(Option::is_some)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::overlaps;

    #[test]
    fn each_year_keeps_its_share_of_its_mean() {
        assert_eq!(overlaps([2, 2]), [([0, 0], 1), ([1, 1], 1)]);
        assert_eq!(overlaps([2, 3]), [([0, 0], 2), ([0, 1], 1), ([1, 1], 1), ([1, 2], 2)]);
        assert_eq!(overlaps([0, 2]), [([0, 0], 1), ([0, 1], 1)]);
    }
}
