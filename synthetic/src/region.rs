//! Seeded, invented distribution networks of any size, shaped like those of Great Britain.
//!
//! A region is a lattice of 275 kV substations, one in five of them an infeed. Each feeds an area of
//! about 110 buses: 132 kV rings, bulk supply points down to 33 kV, primary substations down to 11 kV
//! on double or single circuits, and wind and solar farms on spurs. Ratings leave a random margin over
//! what each branch carries with its partner out.

use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus, Control, Generator, Load, Network};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const AREA_BUSES: usize = 110;
const CLASSES: [&str; 3] = ["domestic", "commercial", "industrial"];

struct Builder {
    rng: ChaCha8Rng,
    network: Network,
    zone: String,
}

/// A region of exactly this many buses, which must be 10 or more.
pub fn region(seed: u64, buses: usize) -> Network {
    built(seed, buses, false)
}

/// The same, but each area after the first also has a supply point under a neighbouring substation, and all its rings run from one supply
/// point to the other. So no area hangs on one bus.
pub fn region_fed_twice(seed: u64, buses: usize) -> Network {
    built(seed, buses, true)
}

fn built(seed: u64, buses: usize, is_fed_twice: bool) -> Network {
    assert!(buses >= 10, "a region has at least 10 buses");
    let mut builder =
        Builder { rng: ChaCha8Rng::seed_from_u64(seed), network: Network::default(), zone: String::new() };
    let areas = (buses / AREA_BUSES).max(1);
    let width = areas.isqrt();
    let mut hubs = Vec::new();
    for area in 0..areas {
        builder.zone = format!("Z{}", area + 1);
        hubs.push(builder.bus(275.0));
        let (row, column) = (area / width, area % width);
        // A knight's move apart, which puts an infeed beside every substation.
        if (column + 2 * row) % 5 == 0 {
            let (id, bus) = (format!("GRID{}", area + 1), builder.id(hubs[area]));
            builder.network.generators.push(Generator {
                id,
                bus,
                control: Control::Slack,
                p_mw: Some(300.0),
                v_pu: Some(1.03),
                ..Generator::default()
            });
        }
        for neighbour in [(column > 0).then(|| area - 1), area.checked_sub(width)].into_iter().flatten() {
            // The transmission network carries flow, and is not the distributor's to price.
            builder.line(hubs[neighbour], hubs[area], 15.0..30.0, 1_000.0).cost = None;
        }
        let other = if column > 0 { area.checked_sub(1) } else { area.checked_sub(width) };
        builder.area(hubs[area], other.filter(|_| is_fed_twice).map(|other| hubs[other]), buses * (area + 1) / areas);
    }
    builder.network
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

impl Builder {
    fn id(&self, bus: usize) -> String {
        self.network.buses[bus].id.clone()
    }

    fn room(&self, end: usize) -> usize {
        end - self.network.buses.len()
    }

    fn bus(&mut self, kv: f64) -> usize {
        let id = format!("B{}", self.network.buses.len() + 1);
        self.network.buses.push(Bus { id, kv, zone: self.zone.clone(), ..Bus::default() });
        self.network.buses.len() - 1
    }

    fn branch(&mut self, from: usize, to: usize, duty_mw: f64, branch: Branch) -> &mut Branch {
        let letter = if branch.kind == BranchKind::Line { 'L' } else { 'T' };
        self.network.branches.push(Branch {
            id: format!("{letter}{}", self.network.branches.len() + 1),
            from_bus: self.id(from),
            to_bus: self.id(to),
            rating_mva: Some((duty_mw * self.rng.random_range(1.12..2.0)).ceil()),
            ..branch
        });
        self.network.branches.last_mut().expect("one was just added")
    }

    fn line(&mut self, from: usize, to: usize, lengths_km: std::ops::Range<f64>, duty_mw: f64) -> &mut Branch {
        let (kv, length_km) = (self.network.buses[from].kv, rounded(self.rng.random_range(lengths_km), 1));
        let (ohms_per_km, cost_per_km, expansion_factor) = match kv {
            275.0 => (0.035, 0.0, 1.0),
            132.0 => (0.07, 350e3, 2.6),
            _ => (0.15, 160e3, 6.0),
        };
        let to_pu = length_km * BASE_MVA / (kv * kv);
        let line = Branch {
            r_pu: rounded(ohms_per_km * to_pu, 6),
            x_pu: rounded(0.33 * to_pu, 6),
            b_pu: rounded(3e-6 * length_km * kv * kv / BASE_MVA, 6),
            cost: Some(rounded(cost_per_km * length_km, 0)),
            length_km: Some(length_km),
            expansion_factor: Some(expansion_factor),
            failures_per_year: Some(rounded(0.1 + 0.03 * length_km, 2)),
            repair_hours: Some(8.0),
            ..Branch::default()
        };
        self.branch(from, to, duty_mw, line)
    }

    fn transformer(&mut self, from: usize, to: usize, duty_mw: f64) {
        let x_pu = 0.11 * BASE_MVA / (1.5 * duty_mw);
        let transformer = Branch {
            kind: BranchKind::Transformer,
            r_pu: rounded(x_pu / 30.0, 6),
            x_pu: rounded(x_pu, 6),
            tap: Some(0.985),
            cost: Some(rounded(450e3 + 14e3 * duty_mw, -3)),
            length_km: Some(0.0),
            failures_per_year: Some(0.05),
            repair_hours: Some(48.0),
            ..Branch::default()
        };
        self.branch(from, to, duty_mw, transformer);
    }

    /// Fills an area until the network has `end` buses.
    fn area(&mut self, hub: usize, other_hub: Option<usize>, end: usize) {
        let supply = self.bus(132.0);
        let other_supply = if other_hub.is_some() { self.bus(132.0) } else { supply };
        let (mut area_mw, mut bars) = (0.0, Vec::new());
        while self.room(end) >= 5 {
            let (mut ring, mut ring_mw) = (Vec::new(), 0.0);
            while ring.len() < 3 && self.room(end) >= 5 {
                let (tee, bar) = (self.bus(132.0), self.bus(33.0));
                let bar_mw = self.primaries(bar, end);
                (0..2).for_each(|_| self.transformer(tee, bar, bar_mw));
                if self.room(end) > 0 && (bars.len() < 2 || self.rng.random_bool(0.4)) {
                    self.farm(bar);
                }
                ring.push(tee);
                bars.push(bar);
                ring_mw += bar_mw;
            }
            let stops: Vec<_> = [supply].into_iter().chain(ring).chain([other_supply]).collect();
            stops.windows(2).for_each(|pair| _ = self.line(pair[0], pair[1], 4.0..16.0, ring_mw));
            area_mw += ring_mw;
        }
        self.transformer(hub, supply, area_mw);
        self.transformer(other_hub.unwrap_or(hub), other_supply, area_mw);
        (0..self.room(end)).for_each(|spare| self.farm(bars[spare % bars.len()]));
    }

    /// The primary substations of one bulk supply point. Returns their load.
    fn primaries(&mut self, bar: usize, end: usize) -> f64 {
        let (mut total_mw, mut last_feeder) = (0.0, None);
        for _ in 0..self.rng.random_range(3..=5) {
            if self.room(end) < 3 {
                break;
            }
            let is_double = self.rng.random_bool(0.8);
            let (board, p_mw) = (self.bus(11.0), self.rng.random_range(if is_double { 6.0..16.0 } else { 2.0..6.0 }));
            for circuit in 0..1 + usize::from(is_double) {
                let feeder = self.bus(33.0);
                self.line(bar, feeder, 1.0..9.0, p_mw + 4.0);
                self.transformer(feeder, board, p_mw);
                if let Some(neighbour) =
                    last_feeder.replace(feeder).filter(|_| circuit == 0 && self.rng.random_bool(0.3))
                {
                    self.line(neighbour, feeder, 2.0..8.0, 14.0);
                }
            }
            self.loads(board, p_mw);
            total_mw += p_mw;
        }
        total_mw
    }

    fn loads(&mut self, bus: usize, p_mw: f64) {
        let weights =
            [self.rng.random_range(1.0..4.0), self.rng.random_range(0.3..2.0), self.rng.random_range(0.1..2.0)];
        for (class, weight) in CLASSES.into_iter().zip(weights) {
            let p_mw = p_mw * weight / weights.iter().sum::<f64>();
            self.network.loads.push(Load {
                id: format!("{}-{class}", self.id(bus)),
                bus: self.id(bus),
                p_mw: rounded(p_mw, 2),
                q_mvar: rounded(p_mw * self.rng.random_range(0.15..0.35), 2),
                customer_class: class.into(),
                profile: class.into(),
                interruptible_share: Some(if class == "industrial" { 0.4 } else { 0.0 }),
                tolerable_eens_mwh: Some(rounded(0.3 * p_mw, 2)),
                ..Load::default()
            });
        }
    }

    fn farm(&mut self, bar: usize) {
        let (bus, p_mw) = (self.bus(33.0), rounded(self.rng.random_range(5.0..24.0), 1));
        self.line(bar, bus, 1.0..7.0, p_mw);
        let farms = self.network.generators.iter().filter(|unit| unit.control == Control::Fixed).count();
        let profile = ["wind", "solar"][farms % 2];
        self.network.generators.push(Generator {
            id: format!("{}-{profile}", self.id(bus)),
            bus: self.id(bus),
            p_mw: Some(p_mw),
            q_mvar: Some(0.0),
            profile: profile.into(),
            ..Generator::default()
        });
    }
}
