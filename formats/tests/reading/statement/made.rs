//! Seeded networks, and their tables in each layout.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    Sites,
    Breakers,
    Third,
}

pub(super) const STYLES: [Style; 3] = [Style::Sites, Style::Breakers, Style::Third];

/// Site 0 is the supply point.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Node {
    Busbar {
        site: usize,
        kv: f64,
    },
    /// That of a transformer which has no breaker on this side.
    Terminal {
        site: usize,
        kv: f64,
        unit: usize,
    },
    Tee {
        site: usize,
        kv: f64,
        unit: usize,
    },
}

fn site_name(site: usize) -> String {
    let stems = ["Ash", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Oak"];
    format!("{} {}", stems[site % 7], ["Road", "Street", "Lane", "Hill", "Moor", "Park", "Vale", "Way"][site / 7])
}

impl Node {
    pub(super) fn kv(self) -> f64 {
        let (Self::Busbar { kv, .. } | Self::Terminal { kv, .. } | Self::Tee { kv, .. }) = self;
        kv
    }

    pub(super) fn bus(self, style: Style) -> String {
        match (self, style) {
            (Self::Busbar { site: 0, kv }, Style::Sites) => format!("ASH ROAD SGT {kv}kV"),
            (Self::Tee { site, kv, unit }, Style::Sites) => {
                format!("{} TEE {unit} {kv}kV", site_name(site).to_uppercase())
            }
            (Self::Tee { site, kv, unit }, _) => format!("S{site}V{kv}_TEE{unit}"),
            (Self::Busbar { site, kv } | Self::Terminal { site, kv, .. }, _) => match style {
                Style::Sites => format!("{} {kv}kV", site_name(site).to_uppercase()),
                Style::Breakers => format!("S{site}V{kv}_MAIN1"),
                Style::Third => format!("S{site}V{kv}"),
            },
        }
    }

    /// In any of the ways that one node is spelt.
    fn spelt(self, rng: &mut ChaCha8Rng) -> String {
        let name = match self {
            Self::Busbar { site: 0, .. } => format!("Ash Road SGT{}", rng.random_range(1..4)),
            Self::Busbar { site, .. } => site_name(site) + ["", " Red", " Main 1", " (old)"][rng.random_range(0..4)],
            Self::Terminal { site, unit, .. } => format!("{} T{unit}", site_name(site)),
            Self::Tee { site, unit, .. } => format!("{}-tee {unit}", site_name(site)),
        };
        match rng.random_range(0..4) {
            0 => name.to_uppercase(),
            1 => format!("{name} {}kV", self.kv()),
            2 => name.replace("Road", "Rd").replace("Street", "St."),
            _ => name,
        }
    }
}

/// A line or a transformer.
pub(super) struct Item {
    pub(super) ends: [Node; 2],
    pub(super) rxb_pu: [f64; 3],
    pub(super) rating_mva: f64,
    pub(super) length_km: f64,
    /// In steps of 1.43%, for a transformer.
    pub(super) taps: Option<[f64; 2]>,
    /// The same for all that one breaker clears.
    pub(super) circuit: usize,
    pub(super) is_tie: bool,
}

pub(super) struct Made {
    pub(super) items: Vec<Item>,
    /// Each has a site, and its MW at 0.98.
    pub(super) loads: Vec<(usize, f64)>,
    sites: usize,
    rng: ChaCha8Rng,
}

/// By the name of its file, a table whose first row is its header.
pub(super) type Tables = BTreeMap<&'static str, Vec<Vec<String>>>;

macro_rules! row {
    ($($cell:expr),*) => { vec![$($cell.to_string()),*] };
}

fn header(headings: &str) -> Vec<Vec<String>> {
    vec![headings.split('|').map(String::from).collect()]
}

impl Made {
    pub(super) fn new(seed: u64) -> Self {
        let mut made = Self { items: Vec::new(), loads: Vec::new(), sites: 1, rng: ChaCha8Rng::seed_from_u64(seed) };
        let groups = made.rng.random_range(1..3);
        let bulk: Vec<_> = (0..groups).flat_map(|_| made.supply(0, [132.0, 33.0])).collect();
        for &site in &bulk {
            for _ in 0..made.rng.random_range(1..4) {
                for primary in made.supply(site, [33.0, 11.0]) {
                    made.loads.push((primary, made.rng.random_range(1.0..12.0)));
                }
            }
        }
        for pair in bulk.windows(2) {
            made.add([0, 1].map(|end| Node::Busbar { site: pair[end], kv: 33.0 }), 1_000 + pair[0]).is_tie = true;
        }
        made
    }

    fn add(&mut self, ends: [Node; 2], circuit: usize) -> &mut Item {
        let (rng, is_line) = (&mut self.rng, ends[0].kv() == ends[1].kv());
        let x_pu = if is_line { rng.random_range(0.005..0.05) } else { rng.random_range(0.2..0.5) };
        self.items.push(Item {
            ends,
            rxb_pu: [x_pu * rng.random_range(0.02..0.5), x_pu, if is_line { rng.random_range(0.0..0.01) } else { 0.0 }],
            rating_mva: rng.random_range(20.0..90.0),
            length_km: rng.random_range(0.5..15.0),
            taps: (!is_line).then(|| [-f64::from(rng.random_range(4..14)), f64::from(rng.random_range(0..7))]),
            circuit,
            is_tie: false,
        });
        self.items.last_mut().unwrap()
    }

    /// Twin transformer feeders to one new site, or teed to two.
    fn supply(&mut self, source: usize, [kv, low_kv]: [f64; 2]) -> Vec<usize> {
        let sites = Vec::from_iter(self.sites..self.sites + self.rng.random_range(1..3));
        self.sites += sites.len();
        for unit in 1..=2 {
            let (mut from, circuit) = (Node::Busbar { site: source, kv }, self.items.len());
            if sites.len() > 1 {
                let tee = Node::Tee { site: sites[0], kv, unit };
                self.add([std::mem::replace(&mut from, tee), tee], circuit);
            }
            for &site in &sites {
                self.add([from, Node::Terminal { site, kv, unit }], circuit);
                self.add([Node::Terminal { site, kv, unit }, Node::Busbar { site, kv: low_kv }], circuit);
            }
        }
        sites
    }

    pub(super) fn tables(&mut self, style: Style) -> Tables {
        match style {
            Style::Sites => self.by_sites(),
            Style::Breakers => self.with_breakers(),
            Style::Third => self.as_third(),
        }
    }

    fn by_sites(&mut self) -> Tables {
        let is_newer = self.rng.random_bool(0.5);
        let [area, rating, own_rating] = match is_newer {
            true => ["License", "Rating (MVA)", "Rating (MVA)"],
            false => ["Licence Area", "Rating Information (MVA)", "Transformer Rating (MVA)"],
        };
        let mut lines = header(&format!(
            "GSP|S/S or Busbar Name Node 1|S/S or Busbar Name Node 2|Operating Voltage (kV)|Positive Sequence Impedance R % on \
             (100 MVA Base)|Positive Sequence Impedance X (% on 100 MVA Base)|Susceptance B (% on 100 MVA Base)|{rating}|\
             Circuit Length (km)|{area}"
        ));
        let mut units = header(&format!(
            "S/S Group|S/S or Busbar Name Node|Primary Voltage (kV)|Secondary Voltage (kV)|Positive Sequence Impedance R (% \
             on 100 MVA Base)|Positive Sequence Impedance X (% on 100 MVA Base)|Minimum Tap %|Maximum Tap %|{own_rating}|\
             Transformer Substation|{area}"
        ));
        for Item { ends, rxb_pu, rating_mva, length_km, taps, .. } in &self.items {
            let ([from, to], [r, x, b]) = (ends.map(|end| end.spelt(&mut self.rng)), rxb_pu.map(|pu| 100.0 * pu));
            let [kv, low_kv] = ends.map(Node::kv);
            match (taps.map(|taps| taps.map(|steps| 1.43 * steps)), ends[1]) {
                (Some([least, most]), Node::Busbar { site, .. }) => {
                    units.push(row![
                        "ASH",
                        from,
                        kv,
                        low_kv,
                        r,
                        x,
                        least,
                        most,
                        rating_mva,
                        site_name(site),
                        "Yorkshire"
                    ]);
                }
                _ => lines.push(row!["Ash Road", from, to, kv, r, x, b, rating_mva, length_km, "Yorkshire"]),
            }
        }
        // Another area has a site of the same name.
        lines.push(row!["Far", "Far SGT1", "Birch Road T1", 132, 1, 2, 0, 100, 5, "Northeast"]);
        let mut demand =
            header(if is_newer { "Primary|2025|2024|Licence area" } else { "Primary|2023|2022|Licence area" });
        demand.extend(self.loads.iter().map(|&(site, mw)| row![site_name(site).to_uppercase(), 2.0 * mw, mw, "NPgY"]));
        demand.push(row!["BIRCH ROAD", 7, 7, "NPgN"]);
        [("ltds-appendix-3.csv", lines), ("ltds-appendix-4.csv", units), ("PeakDemand-BV.csv", demand)].into()
    }

    fn with_breakers(&mut self) -> Tables {
        let mut lines = header(
            "Licence|Node 1|Node 2|Circuit Status|Operating Voltage (kV)|R1|X1|B1|Winter|Summer|Circuit Length (km)|Equipment",
        );
        let mut units = header(
            "Licence|Node 1|Operating Voltage 1|Node 2|Operating Voltage 2|Status|R1|X1|Min Tap|Max Tap|Emergency Rating",
        );
        for (at, Item { ends, rxb_pu, rating_mva, length_km, taps, .. }) in self.items.iter().enumerate() {
            let [from, to] = ends.map(|end| {
                let (bus, kv) = (end.bus(Style::Breakers), end.kv());
                let (node, has_breaker) = match end {
                    Node::Tee { .. } => (bus.clone(), false),
                    Node::Busbar { site, .. } => (format!("S{site}V{kv}_{at}L5"), true),
                    Node::Terminal { site, unit, .. } => (format!("S{site}V{kv}_{unit}H3"), taps.is_some()),
                };
                let breaker = row!["EM", bus, node, "New", kv, "-", "-", "-", "-", "-", "-", "Circuit Breaker"];
                lines.extend(has_breaker.then_some(breaker));
                node
            });
            let ([kv, low_kv], [r, x, b]) = (ends.map(Node::kv), rxb_pu.map(|pu| 100.0 * pu));
            let amps = 1e3 * rating_mva / 3f64.sqrt() / kv;
            match taps {
                Some([least, most]) => {
                    units.push(row!["EM", from, kv, to, low_kv, "New", r, x, least, most, rating_mva])
                }
                None => lines.push(row!["EM", from, to, "New", kv, r, x, b, amps, 0.9 * amps, length_km, "Circuit"]),
            }
        }
        lines.push(row!["EM", "S0V132_MAIN1", "GONE", "Removed", 132, 1, 2, 0, 500, 400, 5, "Circuit"]);
        let mut demand = header(
            "Licence|BSP Group|Primary Substation|Node|Status|Operating Voltage|Current Year Max Demand|Current Year Power Factor",
        );
        let load = |&(site, mw): &(usize, f64)| {
            row!["EM", "Birch", site_name(site), format!("S{site}V11_MAIN1"), "New", 11, mw, 0.98]
        };
        demand.extend(self.loads.iter().map(load).chain([row![
            "EM",
            "Birch (GT1)",
            "-",
            "S1V33_MAIN1",
            "New",
            33,
            40,
            1
        ]]));
        let corrections = vec![row!["kind", "name", "value"], row!["supply", "S0V132_MAIN1", 132]];
        [
            ("ltds-table-1-circuit.csv", lines),
            ("ltds-table-2a-two-winding-transformer.csv", units),
            ("ltds-table-3-demand.csv", demand),
            ("corrections.csv", corrections),
        ]
        .into()
    }

    fn as_third(&mut self) -> Tables {
        let mut lines = header(
            "gridsupplypoint|fromnode|tonode|operating_voltage_kv|r_pu|x_pu|b_pu|rating_amps_winter|circuit_length_km",
        );
        let mut units = header(
            "hv_node|lv_node|lv_substation|voltage_hv|voltage_lv|r_pu|x_pu|tap_range_minimum|tap_range_maximum|rating_mva_winter",
        );
        for Item { ends, rxb_pu: [r, x, b], rating_mva, length_km, taps, .. } in &self.items {
            let ([from, to], [kv, low_kv]) = (ends.map(|end| end.bus(Style::Third)), ends.map(Node::kv));
            match (taps.map(|taps| taps.map(|steps| 100.0 + 1.43 * steps)), ends[1]) {
                (Some([least, most]), Node::Busbar { site, .. }) => {
                    units.push(row![from, to, site_name(site), kv, low_kv, r, x, least, most, rating_mva]);
                }
                _ => lines.push(row!["S0V132", from, to, kv, r, x, b, 1e3 * rating_mva / 3f64.sqrt() / kv, length_km]),
            }
        }
        let mut demand = header("substation|season|maximum_demand_kw|power_factor");
        for &(site, mw) in &self.loads {
            demand.extend([
                row![site_name(site), "Winter", 1e3 * mw, 0.98],
                row![site_name(site), "Summer", 600.0 * mw, 0.9],
            ]);
        }
        [("circuit-data.csv", lines), ("transformer-data.csv", units), ("load-data.csv", demand)].into()
    }
}

/// As some program might save it: with rows and columns in any order, one more column, and perhaps a title, a byte-order
/// mark, or semicolons and decimal commas.
pub(super) fn saved(table: &[Vec<String>], rng: &mut ChaCha8Rng) -> String {
    let (mut rows, mut order) = (table.to_vec(), Vec::from_iter(0..=table[0].len()));
    rows.iter_mut().enumerate().for_each(|(at, row)| row.push(if at == 0 { "Remarks" } else { "seen" }.into()));
    rows[1..].shuffle(rng);
    order.shuffle(rng);
    let (is_continental, ending) = (rng.random_bool(0.3), ["\n", "\r\n"][rng.random_range(0..2)]);
    let cell = |text: &String| match text.parse::<f64>() {
        Ok(_) if is_continental => text.replace('.', ","),
        _ => text.clone(),
    };
    let line = |row: &Vec<String>| {
        Vec::from_iter(order.iter().map(|&at| cell(&row[at]))).join(if is_continental { ";" } else { "," }) + ending
    };
    ["", "\u{feff}", "Published in November\n\n"][rng.random_range(0..3)].to_owned()
        + &String::from_iter(rows.iter().map(line))
}
