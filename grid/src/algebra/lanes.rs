//! Arithmetic on several cases at once.
//!
//! The lane count is fixed, and a product is fused with a sum only where the code says so. That is rounded once on
//! every processor, so every instruction set gives the same bits.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use crate::Complex;

/// How many cases are solved together.
pub const LANES: usize = 8;

/// The instruction set that lane arithmetic is compiled for.
#[derive(Clone, Copy, Debug)]
pub struct Simd(pulp::Arch);

impl Simd {
    /// What every processor of this architecture has.
    pub const PORTABLE: Self = Self(pulp::Arch::Scalar);

    /// The best that this processor has.
    pub fn detect() -> Self {
        Self(pulp::Arch::new())
    }

    /// All that this processor has, so that they can be held against each other.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let narrower = pulp::x86::V4::try_new().map(|widest| Self(pulp::Arch::V3(*widest)));
        #[cfg(not(target_arch = "x86_64"))]
        let narrower = None;
        [Self::PORTABLE].into_iter().chain(narrower).chain([Self::detect()]).collect()
    }

    /// Runs `kernel`, which must be `#[inline(always)]` like all that it calls, to be compiled for it.
    #[inline(always)]
    pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.0.dispatch(kernel)
    }
}

/// One number for each case of a batch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    /// 0 in every lane.
    pub const ZERO: Self = Self([0.0; LANES]);

    /// The same number in every lane.
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// Combines two values lane by lane.
    #[inline(always)]
    pub fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self(from_fn(|lane| combine(self.0[lane], other.0[lane])))
    }

    /// The magnitudes.
    #[inline(always)]
    pub fn abs(self) -> Self {
        self.zip(self, |value, _| value.abs())
    }

    /// `above` in the lanes where `self > limit`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn select_above(self, limit: Self, above: Self, otherwise: Self) -> Self {
        Self(from_fn(|lane| if self.0[lane] > limit.0[lane] { above.0[lane] } else { otherwise.0[lane] }))
    }

    /// Whether any lane is above the limit.
    #[inline(always)]
    pub fn any_above(self, limit: f64) -> bool {
        self.0.iter().fold(false, |any, &value| any | (value > limit))
    }

    /// The sum of the lanes, in a fixed order.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    /// The larger in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.select_above(other, self, other)
    }

    /// `self × factor + term`, rounded once.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Into<Self>, term: impl Into<Self>) -> Self {
        let (factor, term) = (factor.into(), term.into());
        Self(from_fn(|lane| self.0[lane].mul_add(factor.0[lane], term.0[lane])))
    }

    /// The largest lane. Those that are not numbers are passed over.
    #[inline(always)]
    pub(crate) fn largest(self) -> f64 {
        self.0.into_iter().fold(f64::MIN, |most, value| if value > most { value } else { most })
    }

    /// The square roots.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.zip(self, |value, _| value.sqrt())
    }
}

impl From<f64> for Lanes {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::splat(value)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $name::$method)
            }
        }

        impl $name<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.zip(Self::splat(other), $name::$method)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.zip(self, |value, _| -value)
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// One complex number for each case of a batch.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pair {
    pub(crate) re: Lanes,
    pub(crate) im: Lanes,
}

impl Pair {
    pub(crate) const ZERO: Self = Self { re: Lanes::ZERO, im: Lanes::ZERO };

    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Complex {
        Complex::new(self.re.0[lane], self.im.0[lane])
    }

    #[inline(always)]
    pub(crate) fn set_lane(&mut self, lane: usize, value: Complex) {
        (self.re.0[lane], self.im.0[lane]) = (value.re, value.im);
    }

    #[inline(always)]
    pub(crate) fn add_to_lane(&mut self, lane: usize, value: Complex) {
        self.set_lane(lane, self.lane(lane) + value);
    }

    #[inline(always)]
    pub(crate) fn splat(value: Complex) -> Self {
        Self { re: Lanes::splat(value.re), im: Lanes::splat(value.im) }
    }

    #[inline(always)]
    pub(crate) fn times(self, m: impl Into<Self>) -> Self {
        let m = m.into();
        Self { re: self.re.mul_add(m.re, -self.im * m.im), im: self.re.mul_add(m.im, self.im * m.re) }
    }

    /// `self × m + term`.
    #[inline(always)]
    pub(crate) fn times_plus(self, m: impl Into<Self>, term: impl Into<Self>) -> Self {
        let (m, term) = (m.into(), term.into());
        Self {
            re: self.re.mul_add(m.re, (-self.im).mul_add(m.im, term.re)),
            im: self.re.mul_add(m.im, self.im.mul_add(m.re, term.im)),
        }
    }

    #[inline(always)]
    pub(crate) fn scaled(self, factor: Lanes) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub(crate) fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// `Re(conj(self) × other)`.
    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> Lanes {
        self.re.mul_add(other.re, self.im * other.im)
    }

    #[inline(always)]
    pub(crate) fn plus_one(self) -> Self {
        Self { re: self.re + 1.0, im: self.im }
    }

    #[inline(always)]
    pub(crate) fn norm_sqr(self) -> Lanes {
        self.dot(self)
    }

    /// `|re| + |im|`.
    #[inline(always)]
    pub(crate) fn size(self) -> Lanes {
        self.re.abs() + self.im.abs()
    }
}

impl From<Complex> for Pair {
    #[inline(always)]
    fn from(value: Complex) -> Self {
        Self::splat(value)
    }
}

impl Add for Pair {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Pair {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl AddAssign for Pair {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
