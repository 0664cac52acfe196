//! Lines, transformers and generators as CIM objects.

use headroom_grid::{BASE_MVA, Branch, Control, Generator};
use rand::Rng;

use super::documents::Profile::{Eq, Ssh};
use super::documents::Property;
use super::writer::Writer;

impl Writer<'_> {
    fn limits(&mut self, terminal: &str, bus: &str, rating_mva: Option<f64>) {
        let Some(mva) = rating_mva else { return };
        let set = self.out.add(Eq, "OperationalLimitSet", "Limits", &[("OperationalLimitSet.Terminal", &terminal)]);
        let amps = 1e3 * mva / 3f64.sqrt() / self.sites[bus].kv;
        let (class, value) = if self.out.rng.random() { ("CurrentLimit", amps) } else { ("ApparentPowerLimit", mva) };
        let key = format!("{class}.{}", if self.style.is_version_3 { "normalValue" } else { "value" });
        for (kind, value) in self.limit_types.iter().zip([value, 1.2 * value]) {
            let own: [Property<'_>; 3] = [
                ("OperationalLimit.OperationalLimitSet", &set),
                ("OperationalLimit.OperationalLimitType", kind),
                (&key, &value),
            ];
            self.out.add(Eq, class, "Limit", &own);
        }
    }

    pub(super) fn line(&mut self, branch: &Branch) {
        let base_ohm = self.sites[&*branch.from_bus].kv.powi(2) / BASE_MVA;
        let own: [Property<'_>; 4] = [
            ("ACLineSegment.r", &(branch.r_pu * base_ohm)),
            ("ACLineSegment.x", &(branch.x_pu * base_ohm)),
            ("ACLineSegment.bch", &(branch.b_pu / base_ohm)),
            ("Conductor.length", &branch.length_km.unwrap_or(0.0)),
        ];
        let line = self.out.add(Eq, "ACLineSegment", &branch.id, &own);
        for (number, bus) in [(1, &branch.from_bus), (2, &branch.to_bus)] {
            let terminal = self.connect(&line, number, bus, branch.out_of_service);
            self.limits(&terminal, bus, branch.rating_mva.map(|mva| mva * number as f64));
        }
    }

    /// A winding at `bus` that is rated at `ratio` times its voltage. Returns it and its terminal.
    fn winding(
        &mut self,
        transformer: &str,
        number: usize,
        bus: &str,
        ratio: f64,
        [r_pu, x_pu]: [f64; 2],
    ) -> [String; 2] {
        let (terminal, rated_kv) = (self.connect(transformer, number, bus, false), ratio * self.sites[bus].kv);
        let own: [Property<'_>; 6] = [
            ("PowerTransformerEnd.PowerTransformer", &transformer),
            ("TransformerEnd.Terminal", &terminal),
            ("TransformerEnd.endNumber", &number),
            ("PowerTransformerEnd.ratedU", &rated_kv),
            ("PowerTransformerEnd.r", &(r_pu * rated_kv * rated_kv / BASE_MVA)),
            ("PowerTransformerEnd.x", &(x_pu * rated_kv * rated_kv / BASE_MVA)),
        ];
        [self.out.add(Eq, "PowerTransformerEnd", "End", &own), terminal]
    }

    pub(super) fn two_windings(&mut self, branch: &Branch) {
        let transformer = self.out.add(Eq, "PowerTransformer", &branch.id, &[]);
        let (to_ratio, share): (f64, f64) = (self.out.rng.random_range(0.95..1.05), self.out.rng.random());
        let impedance_pu = |share: f64| [branch.r_pu, branch.x_pu].map(|pu| share * pu / (to_ratio * to_ratio));
        // The reader puts the winding with the tap changer first, whatever its number.
        let is_reversed = branch.tap_step.is_some() && self.out.rng.random();
        let numbers = if is_reversed { [2, 1] } else { [1, 2] };
        let neutral = branch.tap_min.or(branch.tap).unwrap_or(1.0);
        let [from, terminal] =
            self.winding(&transformer, numbers[0], &branch.from_bus, neutral * to_ratio, impedance_pu(share));
        let [to, held] = self.winding(&transformer, numbers[1], &branch.to_bus, to_ratio, impedance_pu(1.0 - share));
        self.limits(&terminal, &branch.from_bus, branch.rating_mva);
        if let (Some(tap), Some(most), Some(step), Some(v_pu)) =
            (branch.tap, branch.tap_max, branch.tap_step, branch.tap_v_pu)
        {
            let control = self.control("TapChangerControl", &held, &branch.to_bus, v_pu, branch.tap_band_pu);
            let own: [Property<'_>; 3] = [
                ("RatioTapChanger.TransformerEnd", &from),
                ("RatioTapChanger.stepVoltageIncrement", &(100.0 * step / neutral)),
                ("TapChanger.TapChangerControl", &control),
            ];
            self.changer("RatioTapChanger", [tap, most].map(|ratio| ((ratio - neutral) / step).round()), &own);
        } else if branch.shift_deg != 0.0 {
            let (end, step_deg) =
                if share < 0.5 { (from, branch.shift_deg / 2.0) } else { (to, -branch.shift_deg / 2.0) };
            let own: [Property<'_>; 2] = [
                ("PhaseTapChanger.TransformerEnd", &end),
                ("PhaseTapChangerLinear.stepPhaseShiftIncrement", &step_deg),
            ];
            self.changer("PhaseTapChangerLinear", [2.0, 5.0], &own);
        }
    }

    /// It is neutral at its lowest step, and these count from there.
    fn changer(&mut self, class: &str, [step, highest]: [f64; 2], own: &[Property<'_>]) {
        let steps: [Property<'_>; 4] = [
            ("TapChanger.lowStep", &1),
            ("TapChanger.neutralStep", &1),
            ("TapChanger.normalStep", &1),
            ("TapChanger.highStep", &(highest + 1.0)),
        ];
        let changer = self.out.add(Eq, class, "Taps", &[&steps, own].concat());
        self.out.extend(
            Ssh,
            class,
            &changer,
            &[("TapChanger.step", &(step + 1.0)), ("TapChanger.controlEnabled", &true)],
        );
    }

    pub(super) fn three_windings(&mut self, id: &str, legs: &[&Branch]) {
        let transformer = self.out.add(Eq, "PowerTransformer", id, &[]);
        for (leg, number) in legs.iter().zip(1..) {
            let [_, terminal] =
                self.winding(&transformer, number, &leg.from_bus, leg.tap.unwrap_or(1.0), [leg.r_pu, leg.x_pu]);
            self.limits(&terminal, &leg.from_bus, leg.rating_mva);
        }
    }

    fn control(&mut self, class: &str, terminal: &str, bus: &str, v_pu: f64, band_pu: Option<f64>) -> String {
        let (mode, kv) = (format!("{}RegulatingControlModeKind.voltage", self.out.namespace), self.sites[bus].kv);
        let control = self.out.add(
            Eq,
            class,
            "Control",
            &[("RegulatingControl.Terminal", &terminal), ("RegulatingControl.mode", &mode)],
        );
        let own: [Property<'_>; 3] = [
            ("RegulatingControl.enabled", &true),
            ("RegulatingControl.targetValue", &(v_pu * kv)),
            ("RegulatingControl.targetDeadband", &(2.0 * band_pu.unwrap_or(0.0) * kv)),
        ];
        self.out.extend(Ssh, class, &control, &own);
        control
    }

    /// Something with one terminal. Returns it and that terminal.
    pub(super) fn plant(&mut self, class: &str, name: &str, bus: &str, own: &[Property<'_>]) -> (String, String) {
        let object = self.out.add(Eq, class, name, own);
        let terminal = self.connect(&object, 1, bus, false);
        (object, terminal)
    }

    pub(super) fn generator(&mut self, unit: &Generator) {
        let (class, owner) = match unit.control {
            Control::Slack => ("ExternalNetworkInjection", "ExternalNetworkInjection"),
            _ if self.out.rng.random() => ("PowerElectronicsConnection", "PowerElectronicsConnection"),
            _ => ("SynchronousMachine", "RotatingMachine"),
        };
        let (object, terminal) = self.plant(class, &unit.id, &unit.bus, &[]);
        for (key, value) in [("p", unit.p_mw), ("q", unit.q_mvar)] {
            self.out.extend(Ssh, class, &object, &[(&format!("{owner}.{key}"), &-value.unwrap_or(0.0))]);
        }
        for (key, mvar) in [("minQ", unit.q_min_mvar), ("maxQ", unit.q_max_mvar)] {
            mvar.into_iter()
                .for_each(|mvar| self.out.extend(Eq, class, &object, &[(&format!("{class}.{key}"), &mvar)]));
        }
        if let Some(v_pu) = unit.v_pu {
            let control = self.control("RegulatingControl", &terminal, &unit.bus, v_pu, None);
            self.out.extend(Eq, class, &object, &[("RegulatingCondEq.RegulatingControl", &control)]);
        }
    }
}
