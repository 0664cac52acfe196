//! Numbers held as the sum of two doubles, with the few operations that voltages need.
//!
//! The crates for this implement arithmetic between `f64` and their own type, which breaks type inference in
//! programs that depend on this one.

/// `high + low`, where `low` is what rounding `high` left out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Precise {
    high: f64,
    low: f64,
}

impl Precise {
    pub(crate) fn new(value: f64) -> Self {
        Self { high: value, low: 0.0 }
    }

    /// Knuth's two-sum, which is exact.
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let b_part = high - a;
        Self { high, low: (a - (high - b_part)) + (b - b_part) }
    }

    pub(crate) fn rounded(self) -> f64 {
        self.high
    }

    pub(crate) fn plus(self, value: f64) -> Self {
        let sum = Self::sum(self.high, value);
        Self::sum(sum.high, sum.low + self.low)
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        let sum = Self::sum(self.high, -other.high);
        Self::sum(sum.high, sum.low + (self.low - other.low))
    }

    /// A fused multiply-add is exactly rounded, so it gives the same bits with or without the instruction.
    #[inline(always)]
    pub(crate) fn times(self, factor: f64) -> Self {
        let high = self.high * factor;
        Self::sum(high, self.high.mul_add(factor, -high) + self.low * factor)
    }
}

#[cfg(test)]
mod tests {
    use super::Precise;

    #[test]
    fn a_difference_far_below_the_last_digit_survives() {
        let (tiny, tap) = (3e-24, 0.9875);
        let (lower, higher) = (Precise::new(1.02).plus(1e-3), Precise::new(1.02).plus(1e-3).plus(tiny));
        assert!((higher.minus(lower).rounded() - tiny).abs() < 1e-31);
        assert!((higher.times(tap).minus(lower.times(tap)).rounded() - tiny * tap).abs() < 1e-31);
    }
}
