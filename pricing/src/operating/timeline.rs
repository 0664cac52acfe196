//! Each load's and generator's power in each period of the profiles.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use headroom_grid::{Profiles, Series};

use super::{Connection, Dispatch, Inputs, Power, Row, Scenarios, When, exceeds};
use crate::results::{Error, Notice, Result, Side, Sides, list};

/// A `p_mw` that is further than this from the peak of its profile is more than a rounded copy of it.
const NOTABLE_SHARE: f64 = 0.01;

/// What a method does with profiles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ProfileUse {
    None,
    /// If there are any, its two scenarios are their periods of most demand, and of least net of generation.
    Extremes,
    /// It solves every period.
    Periods,
}

/// A load or a generator takes `per_value` times the value of the profile that it follows, and `constant` besides.
#[derive(Clone, Copy)]
struct Follower {
    series: Option<usize>,
    per_value: Power,
    constant: Power,
    /// Its power when the profile is at its largest.
    own_peak: Power,
}

impl Follower {
    fn constant(power: Power) -> Self {
        Self { series: None, per_value: Power::default(), constant: power, own_peak: power }
    }
}

/// A quantity's greatest value, and the first period that has it.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Peak {
    pub(crate) value: f64,
    pub(crate) period: usize,
}

/// What multiplies a load, by its place, in a period.
type Response<'a> = Arc<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>;

#[derive(Clone)]
pub(crate) struct Timeline<'a> {
    profiles: &'a Profiles,
    values: Vec<Cow<'a, [f64]>>,
    followers: Sides<Vec<Follower>>,
    /// The periods that are solved.
    pub(crate) periods: Vec<usize>,
    response: Option<Response<'a>>,
    pub(crate) notices: Vec<Notice>,
}

/// Straight lines across the gaps, and the nearest value at either end.
fn filled(series: &Series) -> Vec<f64> {
    let mut values = series.values.clone();
    for run in series.gaps.chunk_by(|a, b| a + 1 == *b) {
        let (first, end) = (run[0] as usize, run[run.len() - 1] as usize + 1);
        let (before, after) = (first.checked_sub(1).map(|period| values[period]), values.get(end).copied());
        let [before, after] = [before.or(after), after.or(before)].map(Option::unwrap_or_default);
        for (done, value) in (1..).zip(&mut values[first..end]) {
            *value = before + (after - before) * f64::from(done) / (end + 1 - first) as f64;
        }
    }
    values
}

/// Finds the profile that each load and generator names.
struct Matcher<'a> {
    profiles: &'a Profiles,
    exactly: HashMap<&'a str, usize>,
    /// A heading may differ in letter case, unless two of them differ only in that.
    loosely: HashMap<String, Option<usize>>,
    /// The largest value of each profile that something follows.
    peaks: BTreeMap<usize, f64>,
    unknown: Vec<String>,
    /// Those whose `p_mw` is not the peak of their profile in MW, each with how far it is from that.
    overruled: Vec<(f64, String)>,
}

impl<'a> Matcher<'a> {
    fn new(profiles: &'a Profiles) -> Self {
        let mut loosely = HashMap::new();
        for (place, series) in profiles.series.iter().enumerate() {
            loosely.entry(series.id.to_lowercase()).and_modify(|other| *other = None).or_insert(Some(place));
        }
        let exactly = profiles.series.iter().map(|series| series.id.as_str()).zip(0..).collect();
        Self { profiles, exactly, loosely, peaks: BTreeMap::new(), unknown: Vec::new(), overruled: Vec::new() }
    }

    /// `own` is its power in the network, which has been scaled already.
    fn follower(&mut self, id: &str, profile: &str, own: Power, scaling: f64) -> Follower {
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
    fn followed(self) -> Result<Vec<usize>> {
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

impl<'a> Inputs<'a> {
    pub(crate) fn has_profiles(self) -> bool {
        self.model.profiles.is_some()
    }

    pub(crate) fn timeline(self) -> Result<Timeline<'a>> {
        let missing = "this needs load profiles: put a profiles.csv beside the network, or give --profiles";
        let profiles = self.model.profiles.as_deref().ok_or_else(|| Error::Unfit(missing.into()))?;
        self.note(&["profiles", "fill_gaps", "loads.profile", "generators.profile"]);
        let (network, own, mut matcher) = (self.model.network(), self.dispatch(When::Peak), Matcher::new(profiles));
        let mut followers = Sides::each(|side| own[side].iter().copied().map(Follower::constant).collect::<Vec<_>>());
        for Connection { id, row: Row { side, .. }, place, .. } in self.connections().filter(|one| !one.is_slack) {
            let profile =
                if side == Side::Demand { &network.loads[place].profile } else { &network.generators[place].profile };
            followers[side][place] = matcher.follower(id, profile, own[side][place], self.model.scaling(side, place));
        }
        let what =
            "loads and generators whose profile is in MW, so that in its periods their `p_mw` sets only a power factor";
        let overruled = Notice::worst_first("mw_profiles", what, matcher.overruled.drain(..));
        let followed = matcher.followed()?;
        let is_followed = |place: usize| followed.binary_search(&place).is_ok();

        let mut has_gap = vec![false; profiles.periods()];
        followed
            .iter()
            .flat_map(|&place| &profiles.series[place].gaps)
            .for_each(|&period| has_gap[period as usize] = true);
        let fills = self.parameters.fill_gaps;
        let periods: Vec<_> = (0..has_gap.len()).filter(|&period| fills || !has_gap[period]).collect();
        if periods.is_empty() {
            return Err(Error::Unfit("every period has a gap in some profile: --fill-gaps fills them".into()));
        }
        let values = profiles.series.iter().enumerate().map(|(place, series)| {
            if fills && !series.gaps.is_empty() && is_followed(place) {
                filled(series).into()
            } else {
                Cow::from(&series.values)
            }
        });

        let mut notices: Vec<_> =
            profiles.notes.iter().map(|note| Notice::warning("profiles_note", note.clone())).collect();
        let what = if fills { "filled by a straight line" } else { "left out (--fill-gaps fills them)" };
        let gaps = (0..has_gap.len()).filter(|&period| has_gap[period]).map(|period| profiles.time_of(period));
        notices.extend(Notice::listing("profile_gaps", &format!("periods with a gap, {what}"), gaps));
        let unused =
            (0..profiles.series.len()).filter(|&place| !is_followed(place)).map(|place| &profiles.series[place].id);
        notices.extend(Notice::listing("unused_profiles", "profiles that nothing live follows", unused));
        notices.extend(overruled);
        let constant =
            self.customers(Side::Demand).filter(|load| followers.demand[load.place].series.is_none()).count();
        let message = format!("loads with no profile, which stay at their peak: {constant}");
        notices.extend((constant > 0).then(|| Notice::note("constant_loads", message)));
        Ok(Timeline { profiles, values: values.collect(), followers, periods, response: None, notices })
    }

    /// The powers that a method's customers are sized on.
    pub(crate) fn peak(self, profiles: ProfileUse) -> Result<Dispatch> {
        Ok(match profiles {
            ProfileUse::Periods if self.has_profiles() => self.timeline()?.own_peaks(),
            ProfileUse::Extremes if self.has_profiles() => self.scenarios(profiles)?.0.peak,
            _ => self.dispatch(When::Peak),
        })
    }

    /// Peak and off-peak, from the profiles if there are any and the method uses them, with what to say of that.
    pub(crate) fn scenarios(self, profiles: ProfileUse) -> Result<(Scenarios<Dispatch>, Vec<Notice>)> {
        if profiles == ProfileUse::None || !self.has_profiles() {
            return Ok((Scenarios::each(|when| self.dispatch(when)), Vec::new()));
        }
        let mut timeline = self.timeline()?;
        let periods = timeline.extreme_periods();
        let Scenarios { peak, offpeak } = Scenarios::each(|when| timeline.time_of(periods[when]));
        let message = format!("the profiles put the peak scenario at {peak}, and the off-peak one at {offpeak}");
        timeline.notices.push(Notice::note("scenarios", message));
        Ok((Scenarios::each(|when| Dispatch { when, ..timeline.dispatch(periods[when]) }), timeline.notices))
    }
}

impl<'a> Timeline<'a> {
    pub(crate) fn time_of(&self, period: usize) -> String {
        self.profiles.time_of(period)
    }

    /// How many periods there are, with those that are left out.
    pub(crate) fn length(&self) -> usize {
        self.profiles.periods()
    }

    /// That of one load or generator, by its place.
    pub(crate) fn power(&self, side: Side, place: usize, period: usize) -> Power {
        let follower = &self.followers[side][place];
        let power =
            follower.constant + follower.per_value * follower.series.map_or(0.0, |series| self.values[series][period]);
        self.response
            .as_ref()
            .filter(|_| side == Side::Demand)
            .map_or(power, |response| power * response(place, period))
    }

    /// That of several together.
    pub(crate) fn total(&self, side: Side, places: &[usize], period: usize) -> Power {
        places.iter().fold(Power::default(), |sum, &place| sum + self.power(side, place, period))
    }

    /// A period has the peak's ratings.
    pub(crate) fn dispatch(&self, period: usize) -> Dispatch {
        let of = |side: Side| (0..self.followers[side].len()).map(|place| self.power(side, place, period)).collect();
        Dispatch { when: When::Peak, powers: Sides::each(of) }
    }

    /// Everything at its own peak at once. With shapes, that is the network's own peak.
    pub(crate) fn own_peaks(&self) -> Dispatch {
        let powers = Sides::each(|side| self.followers[side].iter().map(|follower| follower.own_peak).collect());
        Dispatch { when: When::Peak, powers }
    }

    fn greatest(&self, quantity: impl Fn(usize) -> f64) -> Peak {
        let values = self.periods.iter().map(|&period| Peak { value: quantity(period), period });
        values.fold(Peak { value: f64::MIN, period: self.periods[0] }, |peak, now| {
            if exceeds(now.value, peak.value) { now } else { peak }
        })
    }

    /// The most MW of some loads or generators together.
    pub(crate) fn peak(&self, side: Side, places: &[usize]) -> Peak {
        if places.is_empty() {
            return Peak { value: 0.0, period: self.periods[0] };
        }
        self.greatest(|period| self.total(side, places, period).p_mw)
    }

    /// The periods of most demand, and of least demand net of generation.
    fn extreme_periods(&self) -> Scenarios<usize> {
        // Followers of one profile move together, so each profile is read once a period.
        let greatest = |signs: Sides<f64>| {
            let mut weights = vec![0.0; self.values.len()];
            for side in Side::BOTH {
                for follower in &self.followers[side] {
                    follower
                        .series
                        .into_iter()
                        .for_each(|series| weights[series] += signs[side] * follower.per_value.p_mw);
                }
            }
            let mut totals = vec![0.0; self.length()];
            for (values, weight) in self.values.iter().zip(weights) {
                totals.iter_mut().zip(&values[..]).for_each(|(total, value)| *total += weight * value);
            }
            self.greatest(|period| totals[period]).period
        };
        Scenarios {
            peak: greatest(Sides { demand: 1.0, generation: 0.0 }),
            offpeak: greatest(Sides { demand: -1.0, generation: 1.0 }),
        }
    }

    /// The same, with each load multiplied by a function of its place and of the period.
    pub(crate) fn responding(&self, response: impl Fn(usize, usize) -> f64 + Send + Sync + 'a) -> Self {
        Self { response: Some(Arc::new(response)), ..self.clone() }
    }
}
