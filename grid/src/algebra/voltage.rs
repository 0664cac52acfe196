//! Bus voltages to 32 digits, and the power that they drive through a branch.
//!
//! A closed switch has an admittance of 1e6 pu, so the last of a double's 16 digits of voltage would be
//! 1e-8 MVA of flow, which a security factor then magnifies into a charge. Voltages are therefore held as
//! pairs of doubles, and a flow is worked out from their *differences*. With `a = |V[from]| / tap`,
//! `c = |V[to]|`, `δ = θ[from] - θ[to] - shift`, series admittance `y` and charging `b`, the conjugates of the
//! powers into the two ends are
//!
//! ```text
//! g[from] = j a² b/2 + y a ((a - c) + c (1 - cos δ) + j c sin δ)
//! g[to]   = j c² b/2 + y c ((c - a) + a (1 - cos δ) - j a sin δ)
//! ```
//!
//! Once `a - c` and `δ` are known, nothing there cancels. A flow is right to the last digits of its own size,
//! whatever the impedance.

use std::f64::consts::TAU;

use crate::Complex;
use crate::algebra::precise::Precise;
use crate::network::model::Branch;

/// Up to this angle, the first term that [`narrow_sin_versine`] leaves out is under 1e-17 of the sum.
const SERIES_REACH_RAD: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Voltage {
    magnitude_pu: Precise,
    angle_rad: Precise,
}

impl Voltage {
    pub(crate) fn new(magnitude_pu: f64, angle_rad: f64) -> Self {
        Self { magnitude_pu: Precise::new(magnitude_pu), angle_rad: Precise::new(angle_rad) }
    }

    pub(crate) fn magnitude_pu(self) -> f64 {
        self.magnitude_pu.rounded()
    }

    pub(crate) fn angle_rad(self) -> f64 {
        self.angle_rad.rounded()
    }

    /// `V ← V (1 + a) exp(jb)`.
    pub(crate) fn shift(&mut self, a: f64, b: f64) {
        self.magnitude_pu = self.magnitude_pu.plus(a * self.magnitude_pu());
        self.angle_rad = self.angle_rad.plus(b);
    }

    /// `V ← V (1 + u)`.
    pub(crate) fn scale(&mut self, u: Complex) {
        let size = crate::magnitude(1.0 + u);
        self.shift((2.0 * u.re + u.norm_sqr()) / (size + 1.0), libm::atan2(u.im, 1.0 + u.re));
    }

    /// How far its angle leads another's, less a shift.
    pub(crate) fn lead_rad(self, other: Self, shift_rad: f64) -> Precise {
        self.angle_rad.minus(other.angle_rad).plus(-shift_rad)
    }
}

/// `sin δ` and `1 - cos δ` by Taylor's series, for a narrow angle.
#[inline(always)]
pub(crate) fn narrow_sin_versine(angle_rad: f64) -> (f64, f64) {
    let square = angle_rad * angle_rad;
    // Each divisor is that of one term over the one before.
    let nested = |divisors: [f64; 5]| divisors.iter().rev().fold(1.0, |sum, by| 1.0 - square * (1.0 / by) * sum);
    (angle_rad * nested([6.0, 20.0, 42.0, 72.0, 110.0]), square / 2.0 * nested([12.0, 30.0, 56.0, 90.0, 132.0]))
}

#[cold]
fn wide_sin_versine(angle_rad: Precise) -> (f64, f64) {
    // Whole turns come off before the low digits are dropped.
    let within_turn = angle_rad.minus(Precise::new(TAU).times((angle_rad.rounded() / TAU).round()));
    let (half_sin, half_cos) = libm::sincos(within_turn.rounded() / 2.0);
    (2.0 * half_sin * half_cos, 2.0 * half_sin * half_sin)
}

/// A π section behind an ideal transformer.
pub(crate) struct Section {
    series_pu: Complex,
    half_charging_pu: f64,
    tap: f64,
    shift_rad: f64,
}

/// What a section's flows need of the voltages at its ends.
#[derive(Clone, Copy, Default)]
pub(crate) struct Across {
    a: f64,
    c: f64,
    /// `a - c`.
    drop_pu: f64,
    /// `δ`.
    pub(crate) lead_rad: Precise,
}

/// A section at some voltages.
pub(crate) struct Framed {
    /// `m`: its admittances in the frame of the voltages, `conj(V[i]) Y[i][j] V[j]`.
    pub(crate) admittance_pu: [[Complex; 2]; 2],
    /// `g`, by end. It is the sum of that row of `m`, but without the rounding.
    pub(crate) current_pu: [Complex; 2],
}

impl Section {
    pub(crate) fn of(branch: &Branch) -> Self {
        Self {
            series_pu: branch.impedance_pu().inv(),
            half_charging_pu: branch.b_pu / 2.0,
            tap: branch.tap.unwrap_or(1.0),
            shift_rad: branch.shift_deg.to_radians(),
        }
    }

    pub(crate) fn at(&self, voltages: [Voltage; 2]) -> Framed {
        let across = self.across(voltages);
        self.with(across, narrow_sin_versine(across.lead_rad.rounded()))
    }

    #[inline(always)]
    pub(crate) fn across(&self, [from, to]: [Voltage; 2]) -> Across {
        Across {
            a: from.magnitude_pu() / self.tap,
            c: to.magnitude_pu(),
            drop_pu: from.magnitude_pu.minus(to.magnitude_pu.times(self.tap)).rounded() / self.tap,
            lead_rad: from.lead_rad(to, self.shift_rad),
        }
    }

    /// `narrow` is what [`narrow_sin_versine`] makes of the angle, however wide that is.
    #[inline(always)]
    pub(crate) fn with(&self, Across { a, c, drop_pu, lead_rad }: Across, narrow: (f64, f64)) -> Framed {
        let (sin, versine) =
            if lead_rad.rounded().abs() > SERIES_REACH_RAD { wide_sin_versine(lead_rad) } else { narrow };
        let (y, charging) = (self.series_pu, Complex::new(0.0, self.half_charging_pu));
        Framed {
            admittance_pu: self.framed(a, c, Complex::new(1.0 - versine, sin)),
            current_pu: [
                charging * (a * a) + y * a * Complex::new(c * versine + drop_pu, c * sin),
                charging * (c * c) + y * c * Complex::new(a * versine - drop_pu, -a * sin),
            ],
        }
    }

    /// With 1 pu on both sides of its impedance.
    pub(crate) fn unloaded(&self) -> Framed {
        Framed { admittance_pu: self.framed(1.0, 1.0, Complex::ONE), current_pu: Default::default() }
    }

    /// `turn` is `exp(jδ)`.
    #[inline(always)]
    fn framed(&self, a: f64, c: f64, turn: Complex) -> [[Complex; 2]; 2] {
        let (own, across) = (self.series_pu + Complex::new(0.0, self.half_charging_pu), self.series_pu * (-a * c));
        [[own * (a * a), across * turn.conj()], [across * turn, own * (c * c)]]
    }

    /// The size of the charging terms of `g`, which the series terms may cancel.
    pub(crate) fn charging_pu(&self) -> f64 {
        self.half_charging_pu.abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_has_every_digit_of_the_sine_and_the_versine() {
        for angle_rad in (0..400).map(|step| Precise::new(SERIES_REACH_RAD * (-0.93f64).powi(step))) {
            let (series, library) = (narrow_sin_versine(angle_rad.rounded()), wide_sin_versine(angle_rad));
            for (series, library) in [(series.0, library.0), (series.1, library.1)] {
                assert!((series / library - 1.0).abs() <= 2.0 * f64::EPSILON, "{angle_rad:?}: {series}, {library}");
            }
        }
    }
}
