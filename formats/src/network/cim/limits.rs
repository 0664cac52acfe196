//! A branch's ratings, from the permanent limits at its ends.

use super::Import;
use super::equipment::End;
use super::object::Object;

/// A limit whose own name or whose set's has one of these holds in that season alone.
const SEASONS: [&str; 4] = ["winter", "summer", "spring", "autumn"];

impl Import<'_> {
    /// The least limit at any of these ends, each with its bus, at peak and off-peak. One on `whole` is taken at the first.
    /// Demand peaks in winter, and generation matters most in summer, so an end with limits for both gives each its own.
    pub(super) fn ratings_mva(&self, whole: Object<'_>, ends: &[(End<'_>, usize)]) -> [Option<f64>; 2] {
        let mut ratings = [Vec::new(), Vec::new()];
        for (side, &(end, bus)) in ends.iter().enumerate() {
            let shared = whole.referrers("OperationalLimitSet.Equipment");
            let shared = shared.filter(|set| side == 0 && !set.has("OperationalLimitSet.Terminal"));
            let mut own = Vec::new();
            for set in end.terminal.referrers("OperationalLimitSet.Terminal").chain(shared) {
                for limit in set.referrers("OperationalLimit.OperationalLimitSet") {
                    let names = format!("{} {}", set.name(), limit.name()).to_lowercase();
                    let seasons = SEASONS.map(|season| names.contains(season));
                    own.extend(self.permanent_mva(limit, self.kv(bus), whole).map(|mva| (seasons, mva)));
                }
            }
            let is_seasonal = [0, 1].iter().all(|&at| own.iter().any(|(seasons, _)| seasons[at] && !seasons[1 - at]));
            if is_seasonal {
                self.tally.count("ends with seasonal limits, given winter's at peak and summer's off-peak", whole);
            } else if own.iter().any(|&(_, mva)| mva != own[0].1) {
                self.tally.count("ends with several permanent limits, given the least", whole);
            }
            for (season, ratings) in ratings.iter_mut().enumerate() {
                let holding =
                    own.iter().filter(|(seasons, _)| !is_seasonal || seasons[season] || !seasons.contains(&true));
                ratings.extend(holding.map(|&(_, mva)| mva));
            }
        }
        let [peak_mva, offpeak_mva] = ratings.map(|ratings| ratings.into_iter().reduce(f64::min));
        [peak_mva, offpeak_mva.filter(|_| offpeak_mva != peak_mva)]
    }

    /// A closed switch is part of a bus, which has no rating.
    pub(super) fn count_limited_switches(&self) {
        for switch in self.equipment.iter().filter(|piece| piece.is_closed_switch()) {
            let at_ends = switch.ends.iter().flat_map(|end| end.terminal.referrers("OperationalLimitSet.Terminal"));
            let mut sets = at_ends.chain(switch.object.referrers("OperationalLimitSet.Equipment"));
            if switch.object.has("Switch.ratedCurrent") || sets.next().is_some() {
                self.tally.count("closed switches with a limit of their own, which limits no branch", switch.object);
            }
        }
    }

    fn permanent_mva(&self, limit: Object<'_>, kv: f64, whole: Object<'_>) -> Option<f64> {
        let mva_each = match limit.class() {
            "CurrentLimit" => 3f64.sqrt() * kv / 1e3,
            "ApparentPowerLimit" | "ActivePowerLimit" => 1.0,
            _ => return None,
        };
        let Some(kind) = limit.link("OperationalLimit.OperationalLimitType").filter(|kind| kind.is_declared()) else {
            self.tally.count("limits whose type is in no file, which were not used", whole);
            return None;
        };
        let value = |name: &str| limit.bound(&format!("{}.{name}", limit.class()));
        let value = is_permanent(kind)
            .then(|| value("value").or_else(|| value("normalValue")))?
            .filter(|&value| value > 0.0)?;
        if limit.class() == "ActivePowerLimit" {
            self.tally.count("limits in MW, taken as MVA", whole);
        }
        Some(value * mva_each)
    }
}

/// Whether a type of limit is PATL, the loading that may last for ever.
fn is_permanent(kind: Object<'_>) -> bool {
    let named = kind.word("OperationalLimitType.kind").or_else(|| kind.word("OperationalLimitType.limitType"));
    let is_endless = || {
        let has_no_duration = || kind.bound("OperationalLimitType.acceptableDuration").is_none();
        kind.name().eq_ignore_ascii_case("patl")
            || kind.flag("OperationalLimitType.isInfiniteDuration").unwrap_or_else(has_no_duration)
    };
    kind.word("OperationalLimitType.direction") != Some("low") && named.map_or_else(is_endless, |named| named == "patl")
}
