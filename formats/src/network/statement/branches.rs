//! The lines and transformers between buses.

use std::collections::BTreeSet;

use headroom_grid::{Branch, BranchKind};

use super::Build;
use super::buses::Buses;
use super::ledger::Kind;
use super::rows::{Circuit, Listed, Plant, Transformer};

pub(super) struct Span {
    pub(super) branch: Branch,
    /// Its buses.
    pub(super) ends: [usize; 2],
    /// Its place among the circuits or the transformers.
    pub(super) source: usize,
}

impl Build<'_> {
    pub(super) fn spans(
        &mut self,
        buses: &Buses,
        circuits: &[Listed<Circuit>],
        transformers: &[Listed<Transformer>],
    ) -> Vec<Listed<Span>> {
        let lines = circuits.iter().zip(&buses.circuit_ends).enumerate();
        let lines = lines.map(|(source, (circuit, ends))| (source, ends, &circuit.id, &circuit.origin, line(circuit)));
        let units = transformers.iter().zip(&buses.transformer_ends).enumerate();
        let units = units.map(|(source, (unit, ends))| (source, ends, &unit.id, &unit.origin, self.transformer(unit)));
        let (mut spans, mut inner, mut bridged) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        for (source, &ends, id, origin, branch) in lines.chain(units).collect::<Vec<_>>() {
            let ends = buses.of(ends);
            if ends[0] == ends[1] {
                inner.extend((branch.kind != BranchKind::Switch).then(|| id.clone()));
                bridged.extend((branch.kind == BranchKind::Switch && branch.out_of_service).then(|| id.clone()));
                continue;
            }
            let [from_bus, to_bus] = ends.map(|bus| buses.buses[bus].id.clone());
            let is_step_up = branch.tap_v_pu.is_some() && buses.buses[ends[0]].kv < buses.buses[ends[1]].kv;
            let tap_bus = if is_step_up { from_bus.clone() } else { String::new() };
            let out_of_service = self.ledger.flag(Kind::Open, id).unwrap_or(branch.out_of_service);
            let branch = Branch { id: id.clone(), from_bus, to_bus, tap_bus, out_of_service, ..branch };
            spans.push(Listed { id: id.clone(), row: Span { branch, ends, source }, origin: origin.clone() });
        }
        self.count("circuits and transformers within one bus, which were left out", inner);
        self.count("open links whose ends other links still join", bridged);
        let mut lacking = |what: &str, lacks: &dyn Fn(&Span) -> bool| {
            self.count(what, spans.iter().filter(|span| lacks(span)).map(|span| span.id.clone()).collect());
        };
        lacking("branches with no rating", &|span| {
            span.branch.kind != BranchKind::Switch && span.branch.rating_mva.is_none()
        });
        lacking("lines with no susceptance, which was taken as 0", &|span| {
            span.branch.kind == BranchKind::Line && circuits[span.source].b_percent.is_none()
        });
        lacking("transformers with no reactance", &|span| {
            span.branch.kind == BranchKind::Transformer && span.branch.lacks_reactance()
        });
        lacking("transformers with no range of taps, which stay fixed", &|span| {
            span.branch.kind == BranchKind::Transformer && span.branch.tap_v_pu.is_none()
        });
        spans
    }

    /// A winding whose voltage is not its bus's gives a ratio off nominal, and has its impedance on its own voltage.
    fn transformer(&self, unit: &Transformer) -> Branch {
        let [from_scale, to_scale] = unit.kv.map(|kv| self.layout.bus_kv(kv) / kv);
        let (plain, ratio) = (plain(BranchKind::Transformer, unit.plant), to_scale / from_scale);
        let taps = unit.taps.map(|taps| taps.map(|tap| tap * ratio));
        Branch {
            r_pu: plain.r_pu / (to_scale * to_scale),
            x_pu: plain.x_pu / (to_scale * to_scale),
            tap: Some(ratio),
            tap_v_pu: taps.map(|_| 1.0),
            tap_min: taps.map(|[least, _]| least),
            tap_max: taps.map(|[_, most]| most),
            tap_step: taps.map(|[least, most]| (most - least) / f64::from(self.layout.tap_steps)),
            ..plain
        }
    }
}

fn plain(kind: BranchKind, Plant { r_percent, x_percent, rating_mva, offpeak_rating_mva }: Plant) -> Branch {
    Branch {
        kind,
        r_pu: r_percent / 100.0,
        x_pu: x_percent / 100.0,
        rating_mva,
        offpeak_rating_mva,
        ..Branch::default()
    }
}

/// A link is left between two buses only if it is open.
fn line(circuit: &Circuit) -> Branch {
    let kind = circuit.plant.map_or(BranchKind::Switch, |_| BranchKind::Line);
    Branch {
        b_pu: circuit.b_percent.unwrap_or(0.0) / 100.0,
        length_km: circuit.length_km,
        out_of_service: circuit.is_open,
        ..plain(kind, circuit.plant.unwrap_or_default())
    }
}
