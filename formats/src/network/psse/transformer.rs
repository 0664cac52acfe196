//! Two- and three-winding transformers, in every unit code.
//!
//! PSS/E puts the impedance between two ideal transformers, `t1 : 1` and `1 : t2`. Moving the second
//! across gives one tap of `t1 / t2` and the impedance times `t2²`. Three windings meet at a star bus.

use headroom_grid::{BASE_MVA, Branch, BranchKind, Bus};

use super::Import;
use super::record::{Record, Stop};

impl Import<'_> {
    pub(super) fn transformer(&mut self, head: &Record<'_>) -> Result<(), Stop> {
        let count = if head.number(2, 0.0)? == 0.0 { 2 } else { 3 };
        let buses = (0..count).map(|at| head.bus(at)).collect::<Result<Vec<_>, _>>()?;
        let (impedances, windings) =
            (self.lines.record()?, (0..count).map(|_| self.lines.record()).collect::<Result<Vec<_>, _>>()?);
        let code = |at: usize, name: &str, most: f64| match head.number(at, 1.0)? {
            code if code.fract() == 0.0 && (1.0..=most).contains(&code) => Ok(code as u8),
            code => Err((head.line, format!("{name} is {code}, and must be from 1 to {most}"))),
        };
        let (ratio_code, impedance_code, magnetising_code, status) =
            (code(4, "CW", 3.0)?, code(5, "CZ", 3.0)?, code(6, "CM", 2.0)?, head.number(11, 1.0)?);
        let id = format!("T{}-{}", buses.join("-"), head.id(3));
        let impedance = |pair: usize| self.impedance_pu(&impedances, pair, impedance_code);
        let mut arms = Vec::new();
        for (bus, winding) in buses.iter().zip(&windings) {
            arms.push(self.arm(winding, bus, ratio_code)?);
        }
        if count == 2 {
            let ([r_pu, x_pu], far) = (impedance(0)?, arms[1].tap.unwrap_or(1.0));
            let arm = arms.swap_remove(0);
            let [tap, tap_min, tap_max, tap_step] =
                [arm.tap, arm.tap_min, arm.tap_max, arm.tap_step].map(|ratio| Some(ratio? / far));
            let (r_pu, x_pu, to_bus) = (r_pu * far * far, x_pu * far * far, buses[1].clone());
            self.add_transformer(
                head,
                Branch {
                    id,
                    to_bus,
                    r_pu,
                    x_pu,
                    tap,
                    tap_min,
                    tap_max,
                    tap_step,
                    out_of_service: status == 0.0,
                    ..arm
                },
            );
        } else {
            let pairs = [impedance(0)?, impedance(1)?, impedance(2)?];
            let (start_vm_pu, start_va_deg) = (
                Some(impedances.number(9, 1.0)?).filter(|vm_pu| (0.1..=3.0).contains(vm_pu)),
                Some(impedances.number(10, 0.0)?),
            );
            let first = self.bus(head, &buses[0])?.clone();
            self.add_bus(
                head,
                Bus { id: id.clone(), kv: first.kv, zone: first.zone, start_vm_pu, start_va_deg, ..Bus::default() },
                1.0,
            );
            for (at, arm) in arms.into_iter().enumerate() {
                let [r_pu, x_pu] =
                    [0, 1].map(|part| (pairs[at][part] + pairs[(at + 2) % 3][part] - pairs[(at + 1) % 3][part]) / 2.0);
                let out_of_service = status == 0.0 || status == [4.0, 2.0, 3.0][at];
                let leg = format!("{id}-W{}", at + 1);
                self.draft.outage_groups.extend(self.groups_legs.then(|| (leg.clone(), id.clone())));
                self.add_transformer(head, Branch { id: leg, to_bus: id.clone(), r_pu, x_pu, out_of_service, ..arm });
            }
            self.count(if self.groups_legs {
                "three-winding transformers, each made a star bus and three branches that go out together"
            } else {
                "three-winding transformers, each made a star bus and three branches that N-1 takes out one at a time \
                 (--group-outages takes them out together)"
            });
        }
        if status == 0.0 || (count == 3 && status == 4.0) {
            return Ok(());
        }
        let ([first, second], kv, nominal_kv) =
            (head.numbers(7)?, self.bus(head, &buses[0])?.kv, windings[0].number(1, 0.0)?);
        let shunt = if magnetising_code == 1 {
            [first * self.base_mva, second * self.base_mva]
        } else {
            // No-load watts, and the exciting current on the winding's own base.
            let (p_mw, s_mva, scale) = (
                first / 1e6,
                second * impedances.number(2, self.base_mva)?,
                if nominal_kv > 0.0 && kv > 0.0 { (kv / nominal_kv).powi(2) } else { 1.0 },
            );
            [p_mw * scale, -(s_mva * s_mva - p_mw * p_mw).max(0.0).sqrt() * scale]
        };
        self.add_branch_shunt(head, &buses[0], shunt)
    }

    /// On our base.
    fn impedance_pu(&self, record: &Record<'_>, pair: usize, code: u8) -> Result<[f64; 2], Stop> {
        let ([r, x], own_mva) = (record.numbers(3 * pair)?, record.number(3 * pair + 2, self.base_mva)?);
        if code == 1 {
            return Ok([r, x].map(|part| part * BASE_MVA / self.base_mva));
        }
        // Code 3 gives the load loss in watts, and the impedance's magnitude.
        let r = if code == 3 { r / 1e6 / own_mva } else { r };
        if own_mva <= 0.0 || (code == 3 && r > x) {
            return Err((
                record.line,
                "the winding's MVA base must be above 0, and its load loss no more than its impedance allows".into(),
            ));
        }
        Ok([r, if code == 3 { (x * x - r * r).sqrt() } else { x }].map(|part| part * BASE_MVA / own_mva))
    }

    /// One winding, as a branch from its bus with its ratio, shift, rating and tap changer.
    fn arm(&self, winding: &Record<'_>, bus: &str, code: u8) -> Result<Branch, Stop> {
        let (kv, nominal_kv) = (self.draft.network.buses[self.place(winding, bus)?].kv, winding.number(1, 0.0)?);
        let per_unit = match code {
            1 => 1.0,
            3 if nominal_kv == 0.0 => 1.0,
            _ if kv == 0.0 => return Err((winding.line, format!("a ratio in kV needs the base voltage of bus {bus}"))),
            2 => 1.0 / kv,
            _ => nominal_kv / kv,
        };
        // A ratio in kV has its bus's voltage as its 1. MATPOWER writes a ratio of 0 for none.
        let one = if code == 2 { kv } else { 1.0 };
        let ratio = Some(winding.number(0, one)?).filter(|&ratio| ratio != 0.0).unwrap_or(one);
        let [rating_mva, offpeak_rating_mva] = self.ratings(winding, 3, true)?;
        let mut branch = Branch {
            from_bus: bus.into(),
            kind: BranchKind::Transformer,
            tap: Some(per_unit * ratio),
            shift_deg: winding.number(2, 0.0)?,
            rating_mva,
            offpeak_rating_mva,
            ..Branch::default()
        };
        self.read_tap_changer(winding, &mut branch, per_unit, one).map(|()| branch)
    }

    fn read_tap_changer(&self, winding: &Record<'_>, branch: &mut Branch, per_unit: f64, one: f64) -> Result<(), Stop> {
        let control = if self.revision >= 34 { 15 } else { 6 };
        let ([mode, controlled], at) = (winding.numbers(control)?, control + 2 + usize::from(self.revision >= 35));
        let (most, least) = (winding.number(at, 1.1 * one)?, winding.number(at + 1, 0.9 * one)?);
        let (high_pu, low_pu) = (winding.number(at + 2, 1.1)?, winding.number(at + 3, 0.9)?);
        let (positions, [table, drop_r_pu, drop_x_pu]) = (winding.number(at + 4, 33.0)?, winding.numbers(at + 5)?);
        if table != 0.0 {
            self.count("transformers whose impedance correction table was not applied");
        }
        if mode > 1.0 {
            self.count("transformers that control a flow, held at their ratio and angle");
        } else if mode == 1.0
            && controlled != 0.0
            && positions > 1.0
            && most > least
            && high_pu >= low_pu
            && low_pu > 0.1
        {
            (branch.tap_min, branch.tap_max) = (Some(least * per_unit), Some(most * per_unit));
            branch.tap_step = Some(((most - least) * per_unit / (positions - 1.0)).max(2e-4));
            (branch.tap_v_pu, branch.tap_band_pu) = (Some((high_pu + low_pu) / 2.0), Some((high_pu - low_pu) / 2.0));
            branch.tap_bus = controlled.abs().to_string();
            if [drop_r_pu, drop_x_pu] != [0.0; 2] {
                self.count("tap changers whose load-drop compensation (CR, CX) was left out");
            }
        } else if mode == 1.0 {
            self.count("tap changers with no bus to control or no range, held at their ratio");
        }
        Ok(())
    }

    fn add_transformer(&mut self, head: &Record<'_>, mut branch: Branch) {
        if !["", &branch.from_bus, &branch.to_bus].contains(&branch.tap_bus.as_str()) {
            self.count("tap changers that control a bus beyond their own branch, held at their ratio");
            (branch.tap_v_pu, branch.tap_bus) = (None, String::new());
        }
        self.add_branch(head, branch);
    }
}
