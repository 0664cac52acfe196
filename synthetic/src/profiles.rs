//! A year of invented load and generation shapes.

use std::f64::consts::TAU;

use headroom_grid::{Profiles, Series};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The start of 2025, a Wednesday.
const START_UNIX_S: i64 = 1_735_689_600;

fn hump(hour: f64, centre: f64, width: f64) -> f64 {
    libm::exp(-((hour - centre) / width).powi(2))
}

/// Shapes named `domestic`, `commercial`, `industrial`, `wind` and `solar`, to three decimals.
pub fn profiles(seed: u64, days: usize, period_s: i64) -> Profiles {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut series = ["domestic", "commercial", "industrial", "wind", "solar"]
        .map(|id| Series { id: id.into(), ..Series::default() });
    let hours_each = period_s as f64 / 3_600.0;
    // Weather is a random walk that is drawn back to its mean over a day or so.
    let (mut breeze, mut cloud, mut cold) = (0.0, 0.0, 0.0);
    for period in 0..days * (86_400 / period_s) as usize {
        let (day, hour) = (period as f64 * hours_each / 24.0, period as f64 * hours_each % 24.0);
        for (weather, memory_hours) in [(&mut breeze, 20.0), (&mut cloud, 8.0), (&mut cold, 70.0)] {
            let pull = hours_each / memory_hours;
            *weather += -pull * *weather + (6.0 * pull).sqrt() * rng.random_range(-1.0..1.0);
        }
        let winter = libm::cos(TAU * (day - 15.0) / 365.0);
        let working = if (day as usize + 2) % 7 < 5 { 1.0 } else { 0.35 };
        let daylight_hours = 12.0 - 4.3 * winter;
        let sun = libm::cos((TAU / 2.0 * (hour - 12.0) / daylight_hours).clamp(-TAU / 4.0, TAU / 4.0))
            * (0.62 - 0.36 * winter);
        let values = [
            (0.3 + 0.22 * hump(hour, 8.0, 1.7) + 0.15 * hump(hour, 13.0, 3.5) + 0.6 * hump(hour, 18.3, 2.6))
                * (0.8 + 0.2 * winter + 0.03 * cold),
            (0.33 + 0.62 * working * hump(hour, 12.5, 4.6)) * (0.92 + 0.06 * winter + 0.015 * cold),
            0.55 + 0.38 * working * hump(hour, 11.0, 6.0) + rng.random_range(-0.03..0.03),
            (0.62 + 0.08 * winter + 0.22 * breeze).clamp(0.0, 1.0).powi(3),
            sun * (0.7 + 0.2 * cloud).clamp(0.15, 1.0),
        ];
        series.iter_mut().zip(values).for_each(|(series, value)| series.values.push((value * 1e3).round() / 1e3));
    }
    Profiles { start_unix_s: START_UNIX_S, period_s, series: series.into(), notes: Vec::new() }
}
