//! Lines, series compensators, equivalent branches and open switches.
//!
//! A line is in ohms and siemens, and may join buses of different nominal voltages, as at a border between 380 and
//! 400 kV. It goes on the base of its `to` bus, where a `from` voltage of v pu is v × kV_from / kV_to. So its tap is
//! kV_to / kV_from.

use headroom_grid::{BASE_MVA, Branch, BranchKind};

use super::{Complex, Import};

/// No conductor has less.
const LEAST_OHM_PER_KM: f64 = 0.005;

impl Import<'_> {
    /// A branch with no impedance yet.
    fn between(&self, id: String, kind: BranchKind, [from, to]: [usize; 2]) -> Branch {
        let [from_bus, to_bus] = [from, to].map(|bus| self.network.buses[bus].id.clone());
        let tap = Some(self.kv(to) / self.kv(from)).filter(|&tap| tap != 1.0);
        Branch { id, from_bus, to_bus, kind, tap, ..Branch::default() }
    }

    pub(super) fn add_open_point(&mut self, at: usize, buses: [usize; 2], id: String) {
        let switch = &self.equipment[at];
        let [rating_mva, offpeak_rating_mva] =
            self.ratings_mva(switch.object, &[0, 1].map(|side| (switch.ends[side], buses[side])));
        let branch = Branch {
            out_of_service: true,
            rating_mva,
            offpeak_rating_mva,
            ..self.between(id, BranchKind::Switch, buses)
        };
        self.add_branch(at, branch);
    }

    pub(super) fn add_line(&mut self, at: usize, id: String) {
        let (line, ends) = (self.equipment[at].object, [0, 1].map(|side| self.equipment[at].ends[side]));
        let [r_ohm, x_ohm] = ["r", "x"].map(|part| line.needed(&format!("{}.{part}", line.class())));
        let [g_s, b_s] = ["ACLineSegment.gch", "ACLineSegment.bch"].map(|key| line.number(key).unwrap_or(0.0));
        let (buses, half_s) = (ends.map(|end| self.bus(end)), Complex::new(g_s, b_s) / 2.0);
        let connected: Vec<_> = (0..2).filter(|&side| ends[side].is_connected).map(|side| buses[side]).collect();
        match connected[..] {
            [bus] if half_s != Complex::default() => {
                // The far half of the charging is fed through the line.
                self.add_shunt(bus, half_s + half_s / (Complex::new(r_ohm, x_ohm) * half_s + 1.0));
                self.tally.count("lines that are open at one end, whose charging is a shunt at the other", line);
            }
            [from, to] if from == to => self.add_shunt(from, half_s * 2.0),
            [from, to] if g_s != 0.0 => {
                [from, to].into_iter().for_each(|bus| self.add_shunt(bus, Complex::new(half_s.re, 0.0)));
                self.tally.count("lines whose conductance is a shunt at each bus, which stays in an outage", line);
            }
            _ => {}
        }
        if buses[0] == buses[1] {
            return self.tally.count(BYPASSED, line);
        }
        let differs = |key, ohm: f64| line.number(key).is_some_and(|back| back != 0.0 && back != ohm);
        if differs("EquivalentBranch.r21", r_ohm) || differs("EquivalentBranch.x21", x_ohm) {
            self.tally.count("equivalent branches with another impedance backwards, which was not used", line);
        }
        let [rating_mva, offpeak_rating_mva] = self.ratings_mva(line, &[0, 1].map(|side| (ends[side], buses[side])));
        if rating_mva.is_none() {
            self.tally.count("lines with no permanent limit, and so no rating", line);
        }
        let length_km = line.number("Conductor.length").filter(|&km| km > 0.0);
        if length_km.is_some_and(|km| km > 1.0 && r_ohm.abs() + x_ohm.abs() < LEAST_OHM_PER_KM * km) {
            self.tally.count("lines with very little impedance for their length, which may be in metres", line);
        }
        let base_ohm = self.kv(buses[1]) * self.kv(buses[1]) / BASE_MVA;
        let branch = Branch {
            r_pu: r_ohm / base_ohm,
            x_pu: x_ohm / base_ohm,
            b_pu: b_s * base_ohm,
            rating_mva,
            offpeak_rating_mva,
            length_km,
            out_of_service: connected.len() < 2,
            ..self.between(id, BranchKind::Line, buses)
        };
        self.add_branch(at, branch);
    }
}

pub(super) const BYPASSED: &str = "branches with both ends at one bus, which were left out";
