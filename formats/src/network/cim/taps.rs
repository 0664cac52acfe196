//! What a tap changer does to its winding at its present step.
//!
//! With n steps from neutral and u the voltage of a step, a changer multiplies the winding's voltage by:
//!
//! | Kind | Factor | Share of the way from x to xMax |
//! | --- | --- | --- |
//! | Ratio | 1 + n u | |
//! | Linear | 1 at the angle α = n × the step's angle | (sin(α/2) / sin(α_max/2))² |
//! | Symmetrical | 1 at α = 2 atan(n u / 2) | the same |
//! | Asymmetrical | 1 + n u e^(jθ), where θ is the connection's angle | (n / n_max)² |
//!
//! The last share is usually written in tangents of α, which reduce to this. A table takes the place of any formula.

use super::object::Object;
use super::tally::Tally;

#[derive(Clone, Copy)]
pub(super) struct Effect {
    pub(super) ratio: f64,
    pub(super) angle_deg: f64,
    /// What multiplies the transformer's r, x, g and b.
    pub(super) scales: [f64; 4],
}

impl Effect {
    pub(super) const NONE: Self = Self { ratio: 1.0, angle_deg: 0.0, scales: [1.0; 4] };

    pub(super) fn and(self, other: Self) -> Self {
        let scales = [0, 1, 2, 3].map(|part| self.scales[part] * other.scales[part]);
        Self { ratio: self.ratio * other.ratio, angle_deg: self.angle_deg + other.angle_deg, scales }
    }

    fn towards(self, other: Self, share: f64) -> Self {
        let mix = |own: f64, other: f64| own + share * (other - own);
        let scales = [0, 1, 2, 3].map(|part| mix(self.scales[part], other.scales[part]));
        Self { ratio: mix(self.ratio, other.ratio), angle_deg: mix(self.angle_deg, other.angle_deg), scales }
    }
}

pub(super) struct Changer<'a> {
    pub(super) object: Object<'a>,
    pub(super) low: f64,
    pub(super) high: f64,
    neutral: f64,
    pub(super) step: f64,
    /// By step.
    table: Vec<(f64, Effect)>,
}

fn table(changer: Object<'_>) -> Vec<(f64, Effect)> {
    let points = |link, key| changer.link(link).into_iter().flat_map(move |table: Object<'_>| table.referrers(key));
    let ratios = points("RatioTapChanger.RatioTapChangerTable", "RatioTapChangerTablePoint.RatioTapChangerTable");
    let phases =
        points("PhaseTapChangerTabular.PhaseTapChangerTable", "PhaseTapChangerTablePoint.PhaseTapChangerTable");
    let row = |point: Object<'_>| {
        let per_cent = |part| point.number(&format!("TapChangerTablePoint.{part}")).unwrap_or(0.0);
        let effect = Effect {
            ratio: point.number("TapChangerTablePoint.ratio").unwrap_or(1.0),
            angle_deg: point.number("PhaseTapChangerTablePoint.angle").unwrap_or(0.0),
            scales: ["r", "x", "g", "b"].map(|part| 1.0 + per_cent(part) / 100.0),
        };
        (point.needed("TapChangerTablePoint.step"), effect)
    };
    let mut rows: Vec<_> = ratios.chain(phases).map(row).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows
}

impl<'a> Changer<'a> {
    pub(super) fn new(object: Object<'a>, tally: &Tally) -> Self {
        let [one, other, neutral] =
            ["TapChanger.lowStep", "TapChanger.highStep", "TapChanger.neutralStep"].map(|key| object.needed(key));
        let (low, high) = (one.min(other), one.max(other));
        let given = object.number("TapChanger.step").or_else(|| object.number("TapChanger.normalStep"));
        let step = given.unwrap_or(neutral).clamp(low, high);
        if given != Some(step) {
            tally.count("tap changers with no step, put at neutral, or with one out of range, put at its end", object);
        }
        let mut table = table(object);
        let covers = table.first().zip(table.last()).is_some_and(|(first, last)| (first.0..=last.0).contains(&step));
        if !covers && object.class() == "PhaseTapChangerTabular" {
            object.fail(format!("its table does not reach its step of {step}"));
        } else if !covers && object.has("RatioTapChanger.RatioTapChangerTable") {
            tally.count("tap changers whose table does not reach their step, taken by stepVoltageIncrement", object);
            table.clear();
        }
        let (low, high) = table.first().zip(table.last()).map_or((low, high), |(a, b)| (low.max(a.0), high.min(b.0)));
        Self { object, low, high, neutral, step, table }
    }

    /// `x_ohm` is its transformer's reactance, as seen from its own winding.
    pub(super) fn effect(&self, step: f64, x_ohm: f64) -> Effect {
        let above = self.table.partition_point(|row| row.0 < step);
        match (above.checked_sub(1).map(|below| self.table[below]), self.table.get(above)) {
            (Some(below), Some(above)) if above.0 > step => {
                below.1.towards(above.1, (step - below.0) / (above.0 - below.0))
            }
            (_, Some(&(_, effect))) | (Some((_, effect)), _) => effect,
            _ if self.object.class() == "RatioTapChanger" => {
                let per_cent = self.object.needed("RatioTapChanger.stepVoltageIncrement");
                Effect { ratio: 1.0 + (step - self.neutral) * per_cent / 100.0, ..Effect::NONE }
            }
            _ => self.phase_effect(step - self.neutral, x_ohm),
        }
    }

    /// Whether its steps are all alike, and leave the impedance as it is.
    pub(super) fn is_even(&self) -> bool {
        let [Some(first), Some(last)] = [self.table.first(), self.table.last()] else { return true };
        self.table.iter().all(|(step, effect)| {
            let even = first.1.towards(last.1, (step - first.0) / (last.0 - first.0));
            (effect.ratio - even.ratio).abs() < 1e-4 && effect.scales == first.1.scales
        })
    }

    fn phase_effect(&self, steps: f64, x_ohm: f64) -> Effect {
        let changer = self.object;
        let boost = |steps: f64| steps * changer.needed("PhaseTapChangerNonLinear.voltageStepIncrement") / 100.0;
        let most_steps = (self.high - self.neutral).max(self.neutral - self.low);
        let by_angle = |angle_rad: &dyn Fn(f64) -> f64| {
            (1.0, angle_rad(steps), libm::sin(angle_rad(steps) / 2.0) / libm::sin(angle_rad(most_steps) / 2.0))
        };
        let (ratio, angle_rad, reach) = match changer.class() {
            "PhaseTapChangerLinear" => {
                by_angle(&|steps| steps * changer.needed("PhaseTapChangerLinear.stepPhaseShiftIncrement").to_radians())
            }
            "PhaseTapChangerSymmetrical" => by_angle(&|steps| 2.0 * libm::atan(boost(steps) / 2.0)),
            "PhaseTapChangerAsymmetrical" => {
                let theta = changer.needed("PhaseTapChangerAsymmetrical.windingConnectionAngle").to_radians();
                let (along, across) = (1.0 + boost(steps) * libm::cos(theta), boost(steps) * libm::sin(theta));
                (libm::hypot(along, across), libm::atan2(across, along), steps / most_steps)
            }
            "PhaseTapChangerTabular" => return Effect::NONE,
            _ => {
                changer.fail("it is a kind of tap changer that cannot be read");
                return Effect::NONE;
            }
        };
        let limit = |name: &str| {
            let of = |class: &str| changer.number(&format!("PhaseTapChanger{class}.{name}"));
            of("Linear").or_else(|| of("NonLinear")).filter(|&ohm| ohm > 0.0)
        };
        // Where xMin and the winding's own x disagree, the standard takes the winding's.
        let most = limit("xMax").filter(|&most| x_ohm > 0.0 && most >= x_ohm && reach.is_finite());
        let x_scale = most.map_or(1.0, |most| 1.0 + (most / x_ohm - 1.0) * reach * reach);
        Effect { ratio, angle_deg: angle_rad.to_degrees(), scales: [1.0, x_scale, 1.0, 1.0] }
    }
}
