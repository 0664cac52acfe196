//! Transformers of two windings or more.
//!
//! Each winding k is an ideal transformer n_k : 1 at its bus, with n_k = ratedU × its tap changers' factor / the bus's kV.
//! Behind that it has its magnetising admittance to earth, and its impedance z_k, in pu of its ratedU, to a star point.
//! Three windings are three branches to a star bus. With two, moving n_to across the impedance leaves one tap of
//! n_from / n_to and an impedance of (z_from + z_to) |n_to|². That depends on n_to alone, so the winding with the
//! tap changer is made the `from` end, and the branch stays exact as the tap moves.

use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus};

use super::control::{enabled_control, is_of_voltage};
use super::equipment::End;
use super::lines::BYPASSED;
use super::object::Object;
use super::taps::{Changer, Effect};
use super::{Complex, Import};

/// Finer steps than this are no tap changer to the solver.
const LEAST_TAP_STEP: f64 = 1e-4;

struct Winding<'a> {
    object: Object<'a>,
    end: End<'a>,
    bus: usize,
    rated_kv: f64,
    /// At neutral, in pu of `rated_kv`.
    impedance_pu: Complex,
    admittance_pu: Complex,
    ratio_changer: Option<Changer<'a>>,
    phase_changer: Option<Changer<'a>>,
}

impl Winding<'_> {
    /// `x_pu` is the reactance that a phase changer's limits are held against.
    fn effect(&self, x_pu: f64) -> Effect {
        let x_ohm = x_pu * self.rated_kv * self.rated_kv / BASE_MVA;
        let changers = self.ratio_changer.iter().chain(&self.phase_changer);
        changers.fold(Effect::NONE, |effect, changer| effect.and(changer.effect(changer.step, x_ohm)))
    }

    /// The higher, the better its claim to be the `from` end.
    fn claim(&self) -> Option<bool> {
        self.ratio_changer.as_ref().map(|changer| enabled_control(changer.object).is_some())
    }
}

fn scaled(value: Complex, scales: &[f64]) -> Complex {
    Complex::new(value.re * scales[0], value.im * scales[1])
}

impl<'a> Import<'a> {
    pub(super) fn add_transformer(&mut self, at: usize, id: String) {
        let transformer = self.equipment[at].object;
        let Some(windings) = self.windings(at) else { return };
        if windings
            .iter()
            .any(|winding| winding.object.number("PowerTransformerEnd.phaseAngleClock").unwrap_or(0.0) != 0.0)
        {
            self.tally
                .count("transformers whose vector group (phaseAngleClock) was left out of the angles", transformer);
        }
        if windings.iter().any(|winding| winding.admittance_pu != Complex::default()) {
            self.tally
                .count("transformers whose magnetising branch is a bus shunt, which stays in an outage", transformer);
        }
        if windings.iter().all(|winding| winding.impedance_pu == Complex::default()) {
            if windings
                .iter()
                .any(|winding| winding.object.referrers("TransformerMeshImpedance.FromTransformerEnd").count() > 0)
            {
                return transformer.fail("its impedance is a TransformerMeshImpedance, and CGMES has it on the ends");
            }
            self.tally.count("transformers with no impedance", transformer);
        }
        match &windings[..] {
            [first, second] if second.claim() > first.claim() => self.add_pair(at, id, [second, first]),
            [first, second] => self.add_pair(at, id, [first, second]),
            _ => self.add_star(at, id, &windings),
        }
    }

    /// In the order of their numbers, or else from the highest voltage down.
    fn windings(&self, at: usize) -> Option<Vec<Winding<'a>>> {
        let (transformer, ends) = (self.equipment[at].object, &self.equipment[at].ends);
        let objects: Vec<_> = transformer.referrers("PowerTransformerEnd.PowerTransformer").collect();
        let winding = |&end: &End<'a>| {
            let object = end.terminal.referrers("TransformerEnd.Terminal").next()?;
            (object.link("PowerTransformerEnd.PowerTransformer")? == transformer).then(|| self.winding(object, end))
        };
        let Some(mut windings) =
            ends.iter().map(winding).collect::<Option<Vec<_>>>().filter(|all| all.len() == objects.len())
        else {
            transformer.fail(format!("its {} terminals need one PowerTransformerEnd each, and no more", ends.len()));
            return None;
        };
        let number = |winding: &Winding<'_>| winding.object.number("TransformerEnd.endNumber").unwrap_or(f64::MAX);
        windings.sort_by(|a, b| number(a).total_cmp(&number(b)).then(b.rated_kv.total_cmp(&a.rated_kv)));
        Some(windings)
    }

    fn winding(&self, object: Object<'a>, end: End<'a>) -> Winding<'a> {
        let rated_kv = object.needed("PowerTransformerEnd.ratedU");
        if rated_kv <= 0.0 {
            object.fail(format!("PowerTransformerEnd.ratedU is {rated_kv}, and must be above 0"));
        }
        let [r, x, g, b] =
            ["r", "x", "g", "b"].map(|part| object.number(&format!("PowerTransformerEnd.{part}")).unwrap_or(0.0));
        let [ratio_changer, phase_changer] =
            ["RatioTapChanger.TransformerEnd", "PhaseTapChanger.TransformerEnd"].map(|key| {
                let mut changers = object.referrers(key);
                let changer = changers.next()?;
                changers.for_each(|other| other.fail("its winding already has a tap changer of that kind"));
                if changer
                    .number("TapChanger.neutralU")
                    .is_some_and(|kv| kv > 0.0 && (kv / rated_kv - 1.0).abs() > 1e-3)
                {
                    self.tally
                        .count("tap changers whose neutralU is not their winding's ratedU, which was used", changer);
                }
                Some(Changer::new(changer, &self.tally))
            });
        if let Some(changer) = phase_changer.as_ref().filter(|changer| enabled_control(changer.object).is_some()) {
            self.tally.count("phase tap changers that control a flow, held at their step", changer.object);
        }
        let base_ohm = rated_kv * rated_kv / BASE_MVA;
        let (impedance_pu, admittance_pu) = (Complex::new(r, x) / base_ohm, Complex::new(g, b) * base_ohm);
        Winding { object, end, bus: self.bus(end), rated_kv, impedance_pu, admittance_pu, ratio_changer, phase_changer }
    }

    fn add_pair(&mut self, at: usize, id: String, windings @ [from, to]: [&Winding<'_>; 2]) {
        let (transformer, impedance_pu) = (self.equipment[at].object, from.impedance_pu + to.impedance_pu);
        let effects = windings.map(|winding| winding.effect(impedance_pu.im));
        let scales = effects[0].and(effects[1]).scales;
        for (side, winding) in windings.iter().enumerate() {
            // A winding that is open is magnetised from the other.
            if let Some(fed) = [side, 1 - side].into_iter().find(|&side| windings[side].end.is_connected) {
                self.magnetise(windings[fed], effects[fed], scaled(winding.admittance_pu, &scales[2..]));
            }
        }
        if from.bus == to.bus {
            return self.tally.count(BYPASSED, transformer);
        }
        if to.claim() == Some(true) {
            self.tally.count("transformers with two tap changers in control, whose second was held", transformer);
        }
        let [from_ratio, to_ratio] = [0, 1].map(|side| self.ratio(windings[side], effects[side]));
        let impedance_pu = scaled(impedance_pu, &scales) * to_ratio * to_ratio;
        let [rating_mva, offpeak_rating_mva] = self.transformer_ratings_mva(transformer, &windings, true);
        let mut branch = Branch {
            id,
            to_bus: self.network.buses[to.bus].id.clone(),
            shift_deg: effects[0].angle_deg - effects[1].angle_deg,
            rating_mva,
            offpeak_rating_mva,
            out_of_service: !from.end.is_connected || !to.end.is_connected,
            ..self.arm(from, from_ratio / to_ratio, impedance_pu)
        };
        self.fill_tap_changer(&mut branch, from, &[to.bus, from.bus]);
        self.add_branch(at, branch);
    }

    fn add_star(&mut self, at: usize, id: String, windings: &[Winding<'_>]) {
        let (transformer, first) = (self.equipment[at].object, &self.network.buses[windings[0].bus]);
        let star = self.bus_names.claim(id);
        self.network.buses.push(Bus { id: star.clone(), shunt_mw: 0.0, shunt_mvar: 0.0, ..first.clone() });
        for (place, winding) in windings.iter().enumerate() {
            let effect = winding.effect(winding.impedance_pu.im);
            let admittance_pu = scaled(winding.admittance_pu, &effect.scales[2..]);
            if winding.end.is_connected {
                self.magnetise(winding, effect, admittance_pu);
            } else if let Some(fed) = windings.iter().find(|other| other.end.is_connected) {
                self.magnetise(fed, fed.effect(fed.impedance_pu.im), admittance_pu);
            }
            let [rating_mva, offpeak_rating_mva] = self.transformer_ratings_mva(transformer, &[winding], place == 0);
            let mut branch = Branch {
                id: self.branch_names.claim(format!("{star}-W{}", place + 1)),
                to_bus: star.clone(),
                shift_deg: effect.angle_deg,
                rating_mva,
                offpeak_rating_mva,
                out_of_service: !winding.end.is_connected,
                ..self.arm(winding, self.ratio(winding, effect), scaled(winding.impedance_pu, &effect.scales))
            };
            let buses = [winding].into_iter().chain(windings).map(|other| other.bus);
            self.fill_tap_changer(&mut branch, winding, &Vec::from_iter(buses));
            self.add_branch(at, branch);
        }
    }

    fn ratio(&self, winding: &Winding<'_>, effect: Effect) -> f64 {
        winding.rated_kv * effect.ratio / self.kv(winding.bus)
    }

    fn magnetise(&mut self, winding: &Winding<'_>, effect: Effect, admittance_pu: Complex) {
        let tapped_kv = winding.rated_kv * effect.ratio;
        self.add_shunt(winding.bus, admittance_pu * BASE_MVA / (tapped_kv * tapped_kv));
    }

    fn arm(&self, from: &Winding<'_>, tap: f64, impedance_pu: Complex) -> Branch {
        let (from_bus, kind) = (self.network.buses[from.bus].id.clone(), BranchKind::Transformer);
        Branch { from_bus, kind, r_pu: impedance_pu.re, x_pu: impedance_pu.im, tap: Some(tap), ..Branch::default() }
    }

    /// A limit on the whole transformer is its first winding's, which `has_first` says is among these.
    fn transformer_ratings_mva(
        &self,
        transformer: Object<'_>,
        windings: &[&Winding<'_>],
        has_first: bool,
    ) -> [Option<f64>; 2] {
        let mut windings = windings.to_vec();
        windings.sort_by(|a, b| b.rated_kv.total_cmp(&a.rated_kv));
        let ends: Vec<_> = windings.iter().map(|winding| (winding.end, winding.bus)).collect();
        let [peak_mva, offpeak_mva] = self.ratings_mva(if has_first { transformer } else { windings[0].object }, &ends);
        let peak_mva = peak_mva.or_else(|| {
            let rated = windings.iter().filter_map(|winding| winding.object.bound("PowerTransformerEnd.ratedS"));
            let least = rated.filter(|&mva| mva > 0.0).reduce(f64::min)?;
            self.tally.count("transformers or their legs with no permanent limit, rated at their ratedS", transformer);
            Some(least)
        });
        [peak_mva, offpeak_mva]
    }

    /// The range is filled in even with no target, so that a table of assets can give one. It can hold any of
    /// `buses`, and holds the first if its control does not say.
    fn fill_tap_changer(&self, branch: &mut Branch, from: &Winding<'_>, buses: &[usize]) {
        let Some(changer) = &from.ratio_changer else { return };
        let ratio = |step| changer.effect(step, 0.0).ratio;
        let [one, other] =
            [changer.low, changer.high].map(|step| branch.tap.unwrap_or(1.0) * ratio(step) / ratio(changer.step));
        let step = (one - other).abs() / (changer.high - changer.low);
        if !(step >= LEAST_TAP_STEP && one.min(other) >= 0.01) {
            return;
        }
        (branch.tap_min, branch.tap_max, branch.tap_step) = (Some(one.min(other)), Some(one.max(other)), Some(step));
        let Some(control) = enabled_control(changer.object) else { return };
        let what = match self.target(control, buses[0]) {
            _ if !is_of_voltage(control) => {
                "tap changers that control something other than a voltage, held at their step"
            }
            None => "tap changers with no usable target voltage, held at their step",
            Some(target) if !buses.contains(&target.bus) => {
                "tap changers that control a bus beyond their own transformer, held at their step"
            }
            Some(target) => {
                (branch.tap_v_pu, branch.tap_band_pu) = (Some(target.v_pu), target.band_pu);
                branch.tap_bus = self.network.buses[target.bus].id.clone();
                if control.flag("TapChangerControl.lineDropCompensation") == Some(true) {
                    self.tally.count("tap changers whose line-drop compensation was left out", changer.object);
                }
                if changer.is_even() {
                    return;
                }
                "tap changers with a table, which --tap-control moves in even steps at their present impedance"
            }
        };
        self.tally.count(what, changer.object);
    }
}
