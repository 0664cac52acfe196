//! Networks of many shapes, to strain the solvers in ways that a tidy region does not.
//!
//! A network is one or more infeeds, each with a busbar, and some areas that hang on the bars or on each
//! other. The areas' loads differ by up to four orders of magnitude, so that a case which shakes one
//! barely moves another.

use std::ops::Range;

use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus, Control, Generator, Load, Network};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// What a network is sure to have. It may have the traits of the other shapes too, by chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Feeders under a stiff infeed, with spurs, switches and ties.
    Feeders,
    /// Loads behind breakers on one busbar: 60 or more, where the network has room.
    Boards,
    /// An infeed whose outage moves every voltage by several per cent.
    WeakInfeed,
    /// Off-nominal taps, some on almost no impedance, and vector groups.
    Taps,
    /// Two to four slacks, tied together.
    Slacks,
    /// Generators that hold voltages, on busbars and along feeders.
    HeldVoltages,
    /// Areas that are fed at two buses.
    TwoStems,
    /// Lattices.
    Meshes,
    /// Rows in no order, and lines drawn either way round.
    Shuffled,
}

impl Shape {
    /// Every shape.
    pub const ALL: [Self; 9] = [
        Self::Feeders,
        Self::Boards,
        Self::WeakInfeed,
        Self::Taps,
        Self::Slacks,
        Self::HeldVoltages,
        Self::TwoStems,
        Self::Meshes,
        Self::Shuffled,
    ];
}

const STRAY_TRAIT_CHANCE: f64 = 0.2;
const SLACK_V_PU: f64 = 1.02;

/// A network of exactly this many buses, which must be 10 or more.
pub fn shaped(shape: Shape, seed: u64, buses: usize) -> Network {
    assert!(buses >= 10, "a shaped network has at least 10 buses");
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let traits = Shape::ALL.into_iter().filter(|&other| rng.random_bool(STRAY_TRAIT_CHANCE) || other == shape);
    let traits = traits.filter(|&other| (shape, other) != (Shape::Feeders, Shape::WeakInfeed)).collect();
    let mut builder = Builder { rng, traits, network: Network::default(), areas: Vec::new() };
    builder.build(buses);
    builder.network
}

/// Some buses with about this much load, and the impedance of a typical branch among them.
#[derive(Clone)]
struct Area {
    buses: Range<usize>,
    load_mw: f64,
    section_pu: f64,
}

struct Builder {
    rng: ChaCha8Rng,
    traits: Vec<Shape>,
    network: Network,
    areas: Vec<Area>,
}

impl Builder {
    fn has(&self, shape: Shape) -> bool {
        self.traits.contains(&shape)
    }

    /// By chance, and only in a network with this trait.
    fn sometimes(&mut self, shape: Shape, chance: f64) -> bool {
        self.has(shape) && self.rng.random_bool(chance)
    }

    /// Each order of magnitude is as likely as another.
    fn spread(&mut self, least: f64, most: f64) -> f64 {
        libm::exp(self.rng.random_range(libm::log(least)..libm::log(most)))
    }

    fn build(&mut self, buses: usize) {
        let infeeds = if self.has(Shape::Slacks) { self.rng.random_range(2..=4).min(buses / 5) } else { 1 };
        let sizes = self.area_sizes(buses - 2 * infeeds);
        let loads_mw: Vec<_> = (0..sizes.len())
            .map(|area| if area == 0 { self.spread(3.0, 40.0) } else { self.spread(0.003, 30.0) })
            .collect();
        let total_mw = loads_mw.iter().sum();
        let bars: Vec<_> = (0..infeeds).map(|_| self.bus(11.0)).collect();
        let shift_deg = if self.sometimes(Shape::Taps, 0.4) { 30.0 } else { 0.0 };
        bars.iter().for_each(|&bar| self.infeed(bar, total_mw, shift_deg));
        for pair in bars.windows(2) {
            let z_pu = self.spread(0.02, 0.2) * BASE_MVA / total_mw;
            self.line(pair[0], pair[1], z_pu, total_mw);
        }
        for (place, (size, load_mw)) in sizes.into_iter().zip(loads_mw).enumerate() {
            let stem = self.stem(&bars, load_mw);
            let area = if self.has(Shape::Boards) && (place == 0 || self.rng.random_bool(0.2)) {
                self.board(stem, size, load_mw)
            } else if self.has(Shape::Meshes) && (place == 1 || self.rng.random_bool(0.4)) {
                self.mesh(stem, size, load_mw)
            } else {
                self.feeder(stem, size, load_mw)
            };
            if self.has(Shape::TwoStems) && (place < 2 || self.rng.random_bool(0.6)) {
                let other = self.stem(&bars, load_mw);
                self.line(other, area.buses.end - 1, 3.0 * area.section_pu, load_mw);
            }
            self.customers(&area, place > 0);
            self.areas.push(area);
        }
        (0..self.rng.random_range(0..=self.areas.len() / 2)).for_each(|_| self.tie());
        if self.sometimes(Shape::HeldVoltages, 0.4) {
            self.generator(bars[0], Control::Voltage, 0.2 * total_mw);
        }
        if self.has(Shape::Shuffled) {
            self.shuffle();
        }
    }

    /// Three to eight areas, and more in a large network. The first is large enough for a whole board.
    fn area_sizes(&mut self, buses: usize) -> Vec<usize> {
        let count = (self.rng.random_range(3..=8) + buses / 150).min(buses / 2);
        let mut sizes = vec![1; count];
        if self.has(Shape::Boards) {
            sizes[0] += self.rng.random_range(60..100).min(buses - count);
        }
        let weights: Vec<_> = (0..count).map(|_| self.spread(1.0, 8.0)).collect();
        let each = (buses - sizes.iter().sum::<usize>()) as f64 / weights.iter().sum::<f64>();
        sizes.iter_mut().zip(weights).for_each(|(size, weight)| *size += (weight * each - 1e-9).max(0.0) as usize);
        sizes[0] += buses - sizes.iter().sum::<usize>();
        sizes
    }

    fn infeed(&mut self, bar: usize, load_mw: f64, shift_deg: f64) {
        let grid = self.bus(132.0);
        self.generator(grid, Control::Slack, load_mw);
        let drop_pu = if self.has(Shape::WeakInfeed) { self.spread(0.08, 0.35) } else { self.spread(1e-5, 0.01) };
        let (count, tap) = (self.rng.random_range(1..=3), self.tap());
        let x_pu = f64::from(count) * drop_pu * BASE_MVA / load_mw / if count == 1 { 2.0 } else { 1.5 };
        for _ in 0..count {
            let transformer = Branch { r_pu: x_pu / 25.0, x_pu, tap, shift_deg, ..Branch::default() };
            self.branch(grid, bar, load_mw, Branch { kind: BranchKind::Transformer, ..transformer });
        }
    }

    fn tap(&mut self) -> Option<f64> {
        self.has(Shape::Taps).then(|| 1.0 + 0.0125 * f64::from(self.rng.random_range(-6..=2)))
    }

    /// A busbar, or a bus of an area that will hardly notice this load.
    fn stem(&mut self, bars: &[usize], load_mw: f64) -> usize {
        match self.areas.iter().rfind(|area| area.load_mw > 3.0 * load_mw) {
            Some(area) if self.rng.random_bool(0.35) => self.rng.random_range(area.buses.clone()),
            _ => bars[self.rng.random_range(0..bars.len())],
        }
    }

    /// Ordinary cable, unless the load would drop more than a few per cent over this many sections.
    fn area(&mut self, size: usize, load_mw: f64, sections: usize) -> Area {
        let first = self.network.buses.len();
        (0..size).for_each(|_| _ = self.bus(11.0));
        let longest_pu = self.spread(0.01, 0.12) * BASE_MVA / load_mw / sections as f64;
        Area { buses: first..first + size, load_mw, section_pu: self.spread(0.005, 0.5).min(longest_pu) }
    }

    fn feeder(&mut self, stem: usize, size: usize, load_mw: f64) -> Area {
        let area = self.area(size, load_mw, size);
        let (spur_chance, switch_chance) = (self.rng.random_range(0.0..0.6), self.rng.random_range(0.0..0.3));
        let (mut main, mut has_regulator) = (stem, false);
        for bus in area.buses.clone() {
            let is_spur = bus > area.buses.start && self.rng.random_bool(spur_chance);
            let from = if is_spur { self.rng.random_range(area.buses.start..bus) } else { main };
            main = if is_spur { main } else { bus };
            let duty_mw = load_mw * if is_spur { 3 } else { area.buses.end - bus + 1 } as f64 / size as f64;
            if !has_regulator && self.sometimes(Shape::Taps, 0.1) {
                has_regulator = true;
                let (x_pu, tap) = (self.spread(1e-5, 0.02), self.tap());
                self.branch(
                    from,
                    bus,
                    duty_mw,
                    Branch { kind: BranchKind::Transformer, x_pu, tap, ..Branch::default() },
                );
            } else if self.rng.random_bool(switch_chance) {
                self.switch(from, bus);
            } else {
                self.line(from, bus, area.section_pu, duty_mw);
            }
        }
        area
    }

    fn board(&mut self, stem: usize, size: usize, load_mw: f64) -> Area {
        let area = self.area(size, load_mw, 2);
        (0..self.rng.random_range(1..=2)).for_each(|_| _ = self.line(stem, area.buses.start, area.section_pu, load_mw));
        area.buses.clone().skip(1).for_each(|bus| self.switch(area.buses.start, bus));
        area
    }

    fn mesh(&mut self, stem: usize, size: usize, load_mw: f64) -> Area {
        let width = size.isqrt();
        let area = self.area(size, load_mw, 2 + width);
        (0..2).for_each(|_| _ = self.line(stem, area.buses.start, area.section_pu, load_mw));
        for (place, bus) in area.buses.clone().enumerate().skip(1) {
            let neighbours = [(place % width > 0).then(|| bus - 1), (place >= width).then(|| bus - width)];
            for (count, from) in neighbours.into_iter().flatten().enumerate() {
                if count == 0 || self.rng.random_bool(0.6) {
                    self.line(from, bus, area.section_pu, load_mw);
                }
            }
        }
        area
    }

    /// Loads, and a few generators and capacitors. Now and then an area has none, and only its cables charge.
    fn customers(&mut self, area: &Area, may_be_idle: bool) {
        if may_be_idle && self.rng.random_bool(0.1) {
            return;
        }
        let loaded_chance = self.rng.random_range(0.5..1.0);
        let each_mw = area.load_mw / area.buses.len() as f64;
        for bus in area.buses.clone() {
            if self.rng.random_bool(loaded_chance) {
                let (id, p_mw) = (self.network.buses[bus].id.clone(), each_mw * self.rng.random_range(0.3..2.0));
                let q_mvar = p_mw * self.rng.random_range(-0.1..0.45);
                self.network.loads.push(Load { id: format!("D{id}"), bus: id, p_mw, q_mvar, ..Load::default() });
            }
            match self.rng.random_range(0..100) {
                0..3 => self.generator(bus, Control::Fixed, 5.0 * each_mw),
                3 => self.network.buses[bus].shunt_mvar = each_mw,
                _ => {}
            }
        }
        if self.sometimes(Shape::HeldVoltages, 0.6) {
            self.held_voltage(area);
        }
    }

    /// At a bus that only lines reach: two held voltages across a switch would fight.
    fn held_voltage(&mut self, area: &Area) {
        let is_on_lines = |bus: &usize| {
            let id = &self.network.buses[*bus].id;
            let mut own =
                self.network.branches.iter().filter(|branch| [&branch.from_bus, &branch.to_bus].contains(&id));
            own.all(|branch| branch.kind == BranchKind::Line)
        };
        if let Some(bus) = area.buses.clone().rev().find(is_on_lines) {
            self.generator(bus, Control::Voltage, 0.4 * area.load_mw);
        }
    }

    /// A line between two areas, which may be open.
    fn tie(&mut self) {
        let [from, to] = [0; 2].map(|_| self.areas[self.rng.random_range(0..self.areas.len())].clone());
        let ends = [&from, &to].map(|area| self.rng.random_range(area.buses.clone()));
        if ends[0] != ends[1] {
            let is_open = self.rng.random_bool(0.3);
            let z_pu = 3.0 * from.section_pu.max(to.section_pu);
            self.line(ends[0], ends[1], z_pu, from.load_mw.max(to.load_mw)).out_of_service = is_open;
        }
    }

    fn shuffle(&mut self) {
        for branch in self.network.branches.iter_mut().filter(|branch| branch.kind != BranchKind::Transformer) {
            if self.rng.random_bool(0.5) {
                std::mem::swap(&mut branch.from_bus, &mut branch.to_bus);
            }
        }
        self.network.buses.shuffle(&mut self.rng);
        self.network.branches.shuffle(&mut self.rng);
        self.network.loads.shuffle(&mut self.rng);
        self.network.generators.shuffle(&mut self.rng);
    }

    fn bus(&mut self, kv: f64) -> usize {
        let id = format!("B{}", self.network.buses.len() + 1);
        self.network.buses.push(Bus { id, kv, ..Bus::default() });
        self.network.buses.len() - 1
    }

    fn generator(&mut self, bus: usize, control: Control, p_mw: f64) {
        self.network.generators.push(Generator {
            id: format!("G{}", self.network.generators.len() + 1),
            bus: self.network.buses[bus].id.clone(),
            control,
            p_mw: Some(p_mw),
            q_mvar: Some(0.0),
            v_pu: (control != Control::Fixed).then_some(SLACK_V_PU),
            ..Generator::default()
        });
    }

    fn line(&mut self, from: usize, to: usize, z_pu: f64, duty_mw: f64) -> &mut Branch {
        let x_pu = z_pu * self.rng.random_range(0.3..1.2);
        let r_pu = x_pu * self.rng.random_range(0.1..1.2);
        let b_pu = if self.rng.random_bool(0.5) { self.spread(1e-7, 1e-4) } else { 0.0 };
        self.branch(from, to, duty_mw, Branch { r_pu, x_pu, b_pu, ..Branch::default() })
    }

    /// Most have no impedance, and a few the token one that some planning tools write.
    fn switch(&mut self, from: usize, to: usize) {
        let x_pu = if self.rng.random_bool(0.02) { self.spread(1e-8, 1e-4) } else { 0.0 };
        let switch = self.branch(from, to, 0.0, Branch { kind: BranchKind::Switch, x_pu, ..Branch::default() });
        (switch.rating_mva, switch.cost) = (None, None);
    }

    fn branch(&mut self, from: usize, to: usize, duty_mw: f64, branch: Branch) -> &mut Branch {
        self.network.branches.push(Branch {
            id: format!("L{}", self.network.branches.len() + 1),
            from_bus: self.network.buses[from].id.clone(),
            to_bus: self.network.buses[to].id.clone(),
            rating_mva: Some(0.3 + duty_mw * self.rng.random_range(1.3..3.0)),
            cost: Some(self.rng.random_range(2e4..5e5f64).round()),
            ..branch
        });
        self.network.branches.last_mut().expect("one was just added")
    }
}
