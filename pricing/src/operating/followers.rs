//! Which profile each load and generator follows, and how.

use std::collections::{BTreeMap, HashMap};

use headroom_grid::Profiles;

use super::Power;
use crate::results::{Error, Result, list};

/// A `p_mw` that is further than this from the peak of its profile is more than a rounded copy of it.
const NOTABLE_SHARE: f64 = 0.01;

/// A load or a generator takes `per_value` times the value of the profile that it follows, and `constant` besides.
#[derive(Clone, Copy)]
pub(super) struct Follower {
    pub(super) series: Option<usize>,
    pub(super) per_value: Power,
    pub(super) constant: Power,
    /// Its power when the profile is at its largest.
    pub(super) own_peak: Power,
}

impl Follower {
    pub(super) fn constant(power: Power) -> Self {
        Self { series: None, per_value: Power::default(), constant: power, own_peak: power }
    }
}

/// Finds the profile that each load and generator names.
pub(super) struct Matcher<'a> {
    profiles: &'a Profiles,
    exactly: HashMap<&'a str, usize>,
    /// A heading may differ in letter case, unless two of them differ only in that.
    loosely: HashMap<String, Option<usize>>,
    /// The largest value of each profile that something follows.
    peaks: BTreeMap<usize, f64>,
    unknown: Vec<String>,
    /// Those whose `p_mw` is not the peak of their profile in MW, each with how far it is from that.
    pub(super) overruled: Vec<(f64, String)>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(profiles: &'a Profiles) -> Self {
        let mut loosely = HashMap::new();
        for (place, series) in profiles.series.iter().enumerate() {
            loosely.entry(series.id.to_lowercase()).and_modify(|other| *other = None).or_insert(Some(place));
        }
        let exactly = profiles.series.iter().map(|series| series.id.as_str()).zip(0..).collect();
        Self { profiles, exactly, loosely, peaks: BTreeMap::new(), unknown: Vec::new(), overruled: Vec::new() }
    }

    /// `own` is its power in the network, which has been scaled already.
    pub(super) fn follower(&mut self, id: &str, profile: &str, own: Power, scaling: f64) -> Follower {
        let found = self.exactly.get(profile).or_else(|| self.loosely.get(&profile.to_lowercase())?.as_ref());
        let Some(&place) = found else {
            self.unknown.extend((!profile.is_empty()).then(|| format!("{profile:?} of {id}")));
            return Follower::constant(own);
        };
        let (series, Power { p_mw, q_mvar }) = (&self.profiles.series[place], own);
        let known = || (0..).zip(&series.values).filter(|(period, _)| series.gaps.binary_search(period).is_err());
        let peak =
            *self.peaks.entry(place).or_insert_with(|| known().fold(f64::MIN, |peak, (_, &value)| peak.max(value)));
        let (per_value, constant) = match series.is_mw {
            false => ([p_mw / peak, q_mvar / peak], [0.0; 2]),
            true if p_mw == 0.0 => ([scaling, 0.0], [0.0, q_mvar]),
            true => ([scaling, scaling * q_mvar / p_mw], [0.0; 2]),
        };
        let (per_value, constant) = (Power::from(per_value), Power::from(constant));
        let own_peak = match series.is_mw {
            false => own,
            // One that exports peaks when it exports most, as it would with a shape.
            true if p_mw < 0.0 => constant + per_value * known().fold(f64::MAX, |least, (_, &value)| least.min(value)),
            true => constant + per_value * peak,
        };
        if p_mw != 0.0 && (own_peak.p_mw - p_mw).abs() > NOTABLE_SHARE * p_mw.abs() {
            self.overruled.push((
                (own_peak.p_mw - p_mw).abs(),
                format!("{id} ({p_mw:.3} MW, and {:.3} in its profile)", own_peak.p_mw),
            ));
        }
        Follower { series: Some(place), per_value, constant, own_peak }
    }

    /// The profiles that something follows, if all is well.
    pub(super) fn followed(self) -> Result<Vec<usize>> {
        let is_flat =
            |&(&place, &peak): &(&usize, &f64)| peak == f64::MIN || (peak <= 0.0 && !self.profiles.series[place].is_mw);
        Err(Error::Unfit(if let Some(list) = list(self.unknown.iter()) {
            format!("profiles that the network names and the profiles lack {list}")
        } else if self.peaks.is_empty() {
            "no live load or generator has a `profile` column that names one of the profiles".into()
        } else if let Some((&place, _)) = self.peaks.iter().find(is_flat) {
            format!("the profile {:?} has no value above 0 to take its shape over", self.profiles.series[place].id)
        } else {
            return Ok(self.peaks.into_keys().collect());
        }))
    }
}
