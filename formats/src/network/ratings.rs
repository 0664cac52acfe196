//! The three ratings that a case file gives each branch.

use crate::Reader;

/// One of RATE A, B and C, which later revisions of PSS/E number from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RatingSet {
    /// The first.
    A,
    /// The second.
    B,
    /// The third.
    C,
}

/// Which sets a case is read with, and what that leaves out. No format says what each set is for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ratings {
    pub(crate) peak: Option<RatingSet>,
    pub(crate) offpeak: Option<RatingSet>,
    unrated: usize,
    differing: usize,
    unrated_offpeak: usize,
}

impl Ratings {
    /// At peak and off-peak.
    pub(super) fn choose(&mut self, all_mva: [f64; 3]) -> [Option<f64>; 2] {
        let all_mva = all_mva.map(|mva| Some(mva).filter(|&mva| mva != 0.0 && mva != f64::INFINITY && !mva.is_nan()));
        let peak_mva = all_mva[self.peak.unwrap_or(RatingSet::A) as usize];
        let has_other = all_mva.iter().any(|&other| other.is_some() && other != peak_mva);
        self.unrated += usize::from(has_other && peak_mva.is_none());
        self.differing += usize::from(has_other && peak_mva.is_some() && self.peak.or(self.offpeak).is_none());
        let offpeak_mva = self.offpeak.map(|set| all_mva[set as usize]);
        self.unrated_offpeak += usize::from(offpeak_mva == Some(None) && peak_mva.is_some());
        [peak_mva, offpeak_mva.flatten()]
    }
}

impl Reader {
    /// Chooses the ratings of case files. With neither, RATE A serves at peak and off-peak.
    pub fn choose_ratings(&mut self, peak: Option<RatingSet>, offpeak: Option<RatingSet>) {
        self.ratings = Ratings { peak, offpeak, ..Ratings::default() };
    }

    pub(super) fn note_ratings(
        &mut self,
        file: &str,
        Ratings { peak, offpeak, unrated, differing, unrated_offpeak }: Ratings,
    ) {
        self.needed.extend(["rating_set", "offpeak_rating_set"]);
        let set = peak.unwrap_or(RatingSet::A);
        if peak.or(offpeak).is_some() {
            self.note(file, format!("ratings are RATE {set:?} at peak and RATE {:?} off-peak", offpeak.unwrap_or(set)));
        }
        if unrated > 0 {
            let what =
                format!("branches with no RATE {set:?}, left unrated though they have another of RATE A, B and C");
            self.note(file, format!("{what}, which --rating-set can choose: {unrated}"));
        }
        if let Some(set) = offpeak.filter(|_| unrated_offpeak > 0) {
            self.note(
                file,
                format!("branches with no RATE {set:?}, which keep their peak rating off-peak: {unrated_offpeak}"),
            );
        }
        if differing > 0 {
            let what = "branches rated at RATE A whose RATE B or RATE C differs";
            self.note(file, format!("{what}, which --rating-set and --offpeak-rating-set can choose: {differing}"));
        }
    }
}
