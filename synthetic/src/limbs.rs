//! Networks that strain the equivalents with which the fast solver stands in for sleeping limbs.
//!
//! Each is a ring on a weak infeed, with limbs that hang on its buses. The ring's branches carry from a thousandth of a
//! limb's load to several times it, so that outages move the stems by every order of magnitude.

use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus, Control, Generator, Load, Network};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// What the limbs of a network are like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strain {
    /// Loaded until their far ends are a fifth down, where their series converge slowest.
    Heavy,
    /// With large capacitors, so that they raise their stem's moves and their flows follow its voltage.
    Capacitive,
    /// With voltages held inside them and at some stems, so that a small move of the stem is a large one of MVAr.
    Held,
    /// With generators that cancel their loads, so that flows pass through 0 and the larger end changes.
    Balanced,
    /// With switches, some of them in loops and next to the stem.
    Switched,
    /// Limbs within limbs, many deep.
    Nested,
    /// All alike and radial, so that their worst outages are far away, and tie.
    Twins,
}

impl Strain {
    /// Every strain.
    pub const ALL: [Self; 7] =
        [Self::Heavy, Self::Capacitive, Self::Held, Self::Balanced, Self::Switched, Self::Nested, Self::Twins];
}

const RING_BUSES: usize = 6;

struct Builder {
    rng: ChaCha8Rng,
    strain: Strain,
    network: Network,
}

/// A network of about this many buses.
pub fn strained(strain: Strain, seed: u64, buses: usize) -> Network {
    let mut builder = Builder { rng: ChaCha8Rng::seed_from_u64(seed), strain, network: Network::default() };
    let limbs = builder.rng.random_range(3..=6);
    let (limb_mw, size) = (builder.spread(0.05, 20.0), (buses / limbs).max(9));
    let ring_pu = builder.spread(1e-4, 0.02) * BASE_MVA / (limbs as f64 * limb_mw);
    (0..RING_BUSES).for_each(|_| _ = builder.bus());
    builder.generator(0, Control::Slack, 0.0, 0.0);
    for bus in 0..RING_BUSES {
        (0..2).for_each(|_| _ = builder.line(bus, (bus + 1) % RING_BUSES, ring_pu));
        let (spur, p_mw) = (builder.bus(), limb_mw * builder.spread(1e-3, 1.0));
        builder.line(bus, spur, ring_pu);
        builder.load(spur, p_mw, 0.4 * p_mw);
    }
    if strain == Strain::Held {
        builder.generator(3, Control::Voltage, limb_mw, 0.0);
    }
    for limb in 0..limbs {
        if strain == Strain::Twins {
            builder.rng = ChaCha8Rng::seed_from_u64(!seed);
        }
        builder.limb(1 + limb % (RING_BUSES - 1), size, limb_mw);
    }
    builder.network
}

impl Builder {
    fn spread(&mut self, least: f64, most: f64) -> f64 {
        libm::exp(self.rng.random_range(libm::log(least)..libm::log(most)))
    }

    fn limb(&mut self, stem: usize, size: usize, load_mw: f64) {
        let (first, each_mw) = (self.network.buses.len(), load_mw / size as f64);
        let drop_pu = if self.strain == Strain::Heavy { self.spread(0.08, 0.14) } else { self.spread(0.005, 0.05) };
        let mut depths = Vec::new();
        let parents: Vec<_> = (0..size)
            .map(|place| {
                let parent = match (place, self.strain) {
                    (0, _) => None,
                    (_, Strain::Nested) => Some((place - 1) / 2),
                    _ => Some(place - self.rng.random_range(1..=place.min(3))),
                };
                depths.push(parent.map_or(1.0, |parent| depths[parent] + 1.0));
                parent
            })
            .collect();
        let section_pu = 2.0 * drop_pu * BASE_MVA / load_mw / depths.into_iter().fold(2.0, f64::max);
        for (place, parent) in parents.into_iter().enumerate() {
            let (from, bus) = (parent.map_or(stem, |parent| first + parent), self.bus());
            let is_switch = self.strain == Strain::Switched && self.rng.random_bool(0.4);
            for _ in 0..1 + usize::from(self.strain != Strain::Twins && self.rng.random_bool(0.3)) {
                let line = self.line(from, bus, section_pu);
                if is_switch {
                    (line.kind, line.r_pu, line.x_pu, line.rating_mva, line.cost) =
                        (BranchKind::Switch, 0.0, 0.0, None, None);
                }
            }
            let p_mw = each_mw * self.rng.random_range(0.5..1.5);
            self.load(bus, p_mw, 0.3 * p_mw);
            match self.strain {
                Strain::Capacitive => self.network.buses[bus].shunt_mvar = p_mw * self.rng.random_range(0.0..3.0),
                Strain::Held if place % 7 == 6 => self.generator(bus, Control::Voltage, 5.0 * each_mw, 0.0),
                Strain::Balanced => {
                    let share = if self.rng.random_bool(0.5) { 1.0 } else { 1.0 + self.spread(1e-9, 1e-2) };
                    self.generator(bus, Control::Fixed, share * p_mw, 0.3 * p_mw);
                    self.network.buses[bus].shunt_mvar = each_mw * self.spread(1e-9, 1e-2);
                }
                _ => {}
            }
        }
    }

    fn id(&self, bus: usize) -> String {
        self.network.buses[bus].id.clone()
    }

    fn bus(&mut self) -> usize {
        self.network.buses.push(Bus { id: format!("B{}", self.network.buses.len() + 1), kv: 11.0, ..Bus::default() });
        self.network.buses.len() - 1
    }

    fn load(&mut self, bus: usize, p_mw: f64, q_mvar: f64) {
        self.network.loads.push(Load {
            id: format!("D{}", self.id(bus)),
            bus: self.id(bus),
            p_mw,
            q_mvar,
            ..Load::default()
        });
    }

    fn generator(&mut self, bus: usize, control: Control, p_mw: f64, q_mvar: f64) {
        self.network.generators.push(Generator {
            id: format!("G{}", self.id(bus)),
            bus: self.id(bus),
            control,
            p_mw: Some(p_mw),
            q_mvar: Some(q_mvar),
            v_pu: (control != Control::Fixed).then_some(1.02),
            ..Generator::default()
        });
    }

    fn line(&mut self, from: usize, to: usize, z_pu: f64) -> &mut Branch {
        self.network.branches.push(Branch {
            id: format!("L{}", self.network.branches.len() + 1),
            from_bus: self.id(from),
            to_bus: self.id(to),
            r_pu: z_pu * self.rng.random_range(0.2..0.8),
            x_pu: z_pu * self.rng.random_range(0.5..1.0),
            rating_mva: Some(0.05 * BASE_MVA / z_pu),
            cost: Some(self.rng.random_range(2e4..5e5f64).round()),
            ..Branch::default()
        });
        self.network.branches.last_mut().expect("one was just added")
    }
}
