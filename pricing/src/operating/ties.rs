//! Comparing figures that may be equal but for rounding.
//!
//! Round inputs meet round thresholds: twin circuits carry exactly 0.5 MW, or a profile is at exactly 80%. The last bit
//! of such a figure follows the order of the rows, and must not decide a charge.

/// Figures that are within this share of each other tie.
pub(crate) const TIE_SHARE: f64 = 1e-9;

/// Whether one figure is above another by more than a tie.
pub(crate) fn exceeds(figure: f64, other: f64) -> bool {
    figure - other > TIE_SHARE * other.abs()
}
