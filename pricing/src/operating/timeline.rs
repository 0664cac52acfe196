//! Each load's and generator's power in each period of the profiles.

use std::borrow::Cow;

use std::sync::Arc;

use headroom_grid::{Profiles, Series};

use super::followers::{Follower, Matcher};
use super::{Connection, Dispatch, Inputs, Power, Row, Scenarios, When, exceeds};
use crate::results::{Error, Notice, Result, Side, Sides};

/// What a method does with profiles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ProfileUse {
    None,
    /// If there are any, its two scenarios are their periods of most demand, and of least net of generation.
    Extremes,
    /// It solves every period.
    Periods,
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

    /// The mean of some periods.
    pub(crate) fn mean(&self, periods: &[usize]) -> Dispatch {
        let mean = |side: Side, place: usize| {
            let sum = periods.iter().fold(Power::default(), |sum, &period| sum + self.power(side, place, period));
            sum * (1.0 / periods.len() as f64)
        };
        let of = |side: Side| (0..self.followers[side].len()).map(|place| mean(side, place)).collect();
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
