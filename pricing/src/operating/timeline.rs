//! Each load's and generator's power in each period of the profiles.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use headroom_grid::{Control, Powers, Profiles, Series};

use crate::stages::shard::Job;
use crate::{Error, Notice, Result};

/// A load or a generator that follows a profile takes `per_value` times its value, and `constant` besides.
#[derive(Clone, Copy)]
struct Follower {
    series: Option<usize>,
    per_value: [f64; 2],
    constant: [f64; 2],
}

/// The loads of one class at one bus.
pub(crate) struct Group<'a> {
    pub(crate) bus: usize,
    pub(crate) class: &'a str,
    pub(crate) loads: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Timeline<'a> {
    job: Job<'a>,
    pub(crate) profiles: &'a Profiles,
    values: Vec<Cow<'a, [f64]>>,
    loads: Vec<Follower>,
    generators: Vec<Follower>,
    /// The periods that are solved.
    pub(crate) periods: Vec<usize>,
    /// By load: what multiplies it in each period, if it responds to prices.
    response: Option<std::sync::Arc<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>>,
    pub(crate) notices: Vec<Notice>,
}

/// Straight lines across the gaps, and the nearest value at either end.
fn filled(series: &Series) -> Vec<f64> {
    let mut values = series.values.clone();
    for run in series.gaps.chunk_by(|a, b| a + 1 == *b) {
        let (first, end) = (run[0] as usize, run[run.len() - 1] as usize + 1);
        let (before, after) = (first.checked_sub(1).map(|at| values[at]), values.get(end).copied());
        let [before, after] = [before.or(after), after.or(before)].map(Option::unwrap_or_default);
        (first..end)
            .for_each(|at| values[at] = before + (after - before) * (at + 1 - first) as f64 / (end + 1 - first) as f64);
    }
    values
}

impl<'a> Job<'a> {
    pub(crate) fn timeline(self) -> Result<Timeline<'a>> {
        let missing = || {
            Error::Unfit("this needs load profiles: put a profiles.csv beside the network, or give --profiles".into())
        };
        let (profiles, network) = (self.model.profiles.as_deref().ok_or_else(missing)?, self.network());
        let places: HashMap<_, _> = profiles.series.iter().map(|series| series.id.as_str()).zip(0..).collect();
        let (mut peaks, mut unknown) = (BTreeMap::new(), Vec::new());
        // A heading may differ in letter case, unless two of them differ only in that.
        let mut loosely = HashMap::new();
        for (at, series) in profiles.series.iter().enumerate() {
            loosely.entry(series.id.to_lowercase()).and_modify(|place| *place = None).or_insert(Some(at));
        }
        let mut follower = |id: &String, profile: &String, [p_mw, q_mvar]: [f64; 2]| {
            let Some(&at) = places.get(profile.as_str()).or_else(|| loosely.get(&profile.to_lowercase())?.as_ref())
            else {
                unknown.extend((!profile.is_empty()).then(|| format!("{profile:?} of {id}")));
                return Follower { series: None, per_value: [0.0; 2], constant: [p_mw, q_mvar] };
            };
            let series = &profiles.series[at];
            let known = || (0..).zip(&series.values).filter(|(period, _)| series.gaps.binary_search(period).is_err());
            let peak = *peaks.entry(at).or_insert_with(|| known().fold(f64::MIN, |peak, (_, &value)| peak.max(value)));
            let (per_value, constant) = match series.is_mw {
                false => ([p_mw / peak, q_mvar / peak], [0.0; 2]),
                true if p_mw == 0.0 => ([1.0, 0.0], [0.0, q_mvar]),
                true => ([1.0, q_mvar / p_mw], [0.0; 2]),
            };
            Follower { series: Some(at), per_value, constant }
        };
        let peak = headroom_grid::Scenario::Peak;
        let loads =
            network.loads.iter().map(|load| follower(&load.id, &load.profile, peak.load_mw_mvar(load))).collect();
        let none = String::new();
        let generators = network.generators.iter().map(|unit| {
            follower(
                &unit.id,
                if unit.control == Control::Slack { &none } else { &unit.profile },
                peak.generation_mw_mvar(unit),
            )
        });
        let generators = generators.collect();
        if let Some(list) = crate::results::notices::list(unknown.iter()) {
            return Err(Error::Unfit(format!("profiles that the network names and the profiles lack {list}")));
        } else if peaks.is_empty() {
            return Err(Error::Unfit(
                "no load or generator has a `profile` column that names one of the profiles".into(),
            ));
        } else if let Some((&at, _)) =
            peaks.iter().find(|&(&at, &peak)| peak == f64::MIN || (peak <= 0.0 && !profiles.series[at].is_mw))
        {
            return Err(Error::Unfit(format!(
                "the profile {:?} has no value above 0 to take its shape over",
                profiles.series[at].id
            )));
        }

        let mut has_gap = vec![false; profiles.periods()];
        peaks.keys().flat_map(|&at| &profiles.series[at].gaps).for_each(|&period| has_gap[period as usize] = true);
        let fills = self.parameters.fill_gaps;
        let periods: Vec<_> = (0..has_gap.len()).filter(|&period| fills || !has_gap[period]).collect();
        if periods.is_empty() {
            return Err(Error::Unfit("every period has a gap in some profile: --fill-gaps fills them".into()));
        }
        let values = profiles.series.iter().enumerate().map(|(at, series)| {
            if fills && !series.gaps.is_empty() && peaks.contains_key(&at) {
                filled(series).into()
            } else {
                Cow::from(&series.values)
            }
        });
        let what = if fills {
            "periods with a gap, filled by a straight line"
        } else {
            "periods with a gap, left out (--fill-gaps fills them)"
        };
        let gaps = Notice::listing(
            "profile_gaps",
            what,
            (0..has_gap.len()).filter(|&period| has_gap[period]).map(|period| profiles.time_of(period)),
        );
        let unused = (0..profiles.series.len()).filter(|at| !peaks.contains_key(at)).map(|at| &profiles.series[at].id);
        let notes = profiles.notes.iter().map(|note| Notice::warning("profiles_note", note.clone()));
        let constant = network.loads.iter().filter(|load| load.profile.is_empty()).count();
        let constant = (constant > 0).then(|| {
            Notice::note("constant_loads", format!("loads with no profile, which stay at their peak: {constant}"))
        });
        let notices = notes
            .chain(gaps)
            .chain(Notice::listing("unused_profiles", "profiles that nothing follows", unused))
            .chain(constant)
            .collect();
        Ok(Timeline {
            job: self,
            profiles,
            values: values.collect(),
            loads,
            generators,
            periods,
            response: None,
            notices,
        })
    }

    /// Loads by bus and class, in the order of the buses.
    pub(crate) fn load_groups(self) -> Vec<Group<'a>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (at, (load, &bus)) in self.network().loads.iter().zip(self.circuit().load_buses()).enumerate() {
            groups.entry((bus, load.customer_class.as_str())).or_default().push(at);
        }
        groups
            .into_iter()
            .filter(|((bus, _), _)| self.circuit().is_live(*bus))
            .map(|((bus, class), loads)| Group { bus, class, loads })
            .collect()
    }
}

impl<'a> Timeline<'a> {
    fn power(&self, follower: Follower, period: usize) -> [f64; 2] {
        let value = follower.series.map_or(0.0, |at| self.values[at][period]);
        [0, 1].map(|part| follower.constant[part] + follower.per_value[part] * value)
    }

    pub(crate) fn load_mw_mvar(&self, load: usize, period: usize) -> [f64; 2] {
        let factor = self.response.as_ref().map_or(1.0, |response| response(load, period));
        self.power(self.loads[load], period).map(|part| part * factor)
    }

    pub(crate) fn generation_mw_mvar(&self, generator: usize, period: usize) -> [f64; 2] {
        self.power(self.generators[generator], period)
    }

    /// The MW of some loads together.
    pub(crate) fn loads_mw(&self, loads: &[usize], period: usize) -> f64 {
        loads.iter().fold(0.0, |sum, &load| sum + self.load_mw_mvar(load, period)[0])
    }

    pub(crate) fn powers(&self, period: usize) -> Powers {
        Powers::summing(
            self.job.circuit(),
            |load| self.load_mw_mvar(load, period),
            |unit| self.generation_mw_mvar(unit, period),
        )
    }

    /// The first period in which a quantity is greatest, and its value there.
    pub(crate) fn peak(&self, quantity: impl Fn(usize) -> f64) -> (usize, f64) {
        let values = self.periods.iter().map(|&period| (period, quantity(period)));
        values.fold((self.periods[0], f64::MIN), |peak, now| if now.1 > peak.1 { now } else { peak })
    }

    /// The periods of most demand, and of least demand net of generation.
    pub(crate) fn extreme_periods(&self) -> [usize; 2] {
        // Followers of one profile move together, so each profile is read once a period.
        let total = |signed: &[(&[Follower], f64)]| {
            let mut weights = vec![0.0; self.values.len()];
            for (followers, sign) in signed {
                followers.iter().for_each(|follower| {
                    follower.series.into_iter().for_each(|at| weights[at] += sign * follower.per_value[0])
                });
            }
            let mut totals = vec![0.0; self.profiles.periods()];
            for (values, weight) in self.values.iter().zip(weights) {
                totals.iter_mut().zip(&values[..]).for_each(|(total, value)| *total += weight * value);
            }
            self.peak(|period| totals[period]).0
        };
        [total(&[(&self.loads, 1.0)]), total(&[(&self.loads, -1.0), (&self.generators, 1.0)])]
    }

    /// The same, with each load multiplied by a function of it and of the period.
    pub(crate) fn responding(&self, response: impl Fn(usize, usize) -> f64 + Send + Sync + 'a) -> Self {
        Self { response: Some(std::sync::Arc::new(response)), ..self.clone() }
    }
}
