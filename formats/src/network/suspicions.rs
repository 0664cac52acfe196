//! Values that are allowed, but are more likely a mistake.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use headroom_grid::{BASE_MVA, Branch, BranchKind, Network, Problem, Table};

use super::{kv_by_bus, ties};
use crate::error::quoted;
use crate::{Fault, Reader};

/// More than any one connection or circuit carries.
const MOST_KILOAMPS: f64 = 10.0;
/// A branch at its rating drops far less of the voltage than this.
const MOST_DROP_PU: f64 = 1.0;
/// On its own rating. IEC 60076-5 asks for 4% of the smallest, and for 8% or more above 6.3 MVA.
const TRANSFORMER_X_PU: RangeInclusive<f64> = 0.05..=0.4;
const SMALL_TRANSFORMER_X_PU: RangeInclusive<f64> = 0.015..=0.4;
const SMALL_TRANSFORMER_MVA: f64 = 6.3;
const COST: RangeInclusive<f64> = 1e3..=1e10;
/// A note names this many more lines, and counts the rest.
const MOST_NAMED: usize = 8;

// Each doubt ends in one of these.
const IN_KW: &str = "is it in kW? A table takes those under `p_kw`";
const IN_AMPS: &str = "is it in amps? A table takes those under `rating_a`";
const IN_OHMS: &str = "is it in ohms or per cent? A table takes those under `x_ohm` or `x_pct`";
const ON_RATING: &str =
    "is it on that rating, and not on 100 MVA? A table takes that under `x_pu_on_rating` or `x_pct_on_rating`";
const WRONG_BASE: &str = "check its rating, and that it is on 100 MVA";
const WRONG_KIND: &str = "is it a transformer?";
const WRONG_TAP: &str = "it is the off-nominal ratio, not a position or a voltage";
const IN_THOUSANDS: &str = "is it in thousands or millions?";
const SCALED_TWICE: &str = "does its heading put it in thousands or millions by mistake?";
const CLOSED_TIE: &str = "if they do not run in parallel, set `in_service` to no at the open point";
const ADVICE: [&str; 10] =
    [IN_KW, IN_AMPS, IN_OHMS, ON_RATING, WRONG_BASE, WRONG_KIND, WRONG_TAP, IN_THOUSANDS, SCALED_TWICE, CLOSED_TIE];

pub(super) fn is_doubt(note: &str) -> bool {
    ADVICE.iter().any(|advice| note.contains(advice))
}

fn is_too_large(power: f64, kv: f64) -> bool {
    kv > 0.0 && power.abs() > MOST_KILOAMPS * 3f64.sqrt() * kv
}

pub(super) fn of(network: &Network) -> Vec<Problem> {
    let (kv, mut found) = (kv_by_bus(&network.buses), Vec::new());
    let mut doubt = |table, row, (field, cause)| found.push(Problem { table, cell: Some((row, field)), cause });
    let kv = |bus: &String| kv.get(bus).copied().unwrap_or(0.0);
    let loads = network.loads.iter().enumerate().map(|(row, load)| (Table::Loads, row, load.p_mw, &load.bus));
    // A generator's own terminals carry more current than any circuit.
    let generators = network
        .generators
        .iter()
        .enumerate()
        .map(|(row, unit)| (Table::Generators, row, unit.p_mw.unwrap_or(0.0) / 4.0, &unit.bus));
    for (table, row, _, bus) in loads.chain(generators).filter(|&(.., p_mw, bus)| is_too_large(p_mw, kv(bus))) {
        doubt(table, row, ("p_mw", format!("is very large for {} kV: {IN_KW}", kv(bus))));
    }
    for (row, branch) in network.branches.iter().enumerate() {
        let ends_kv = [&branch.from_bus, &branch.to_bus].map(kv);
        of_branch(branch, ends_kv).for_each(|found| doubt(Table::Branches, row, found));
    }
    for (row, ends) in ties::closed(network) {
        let ([one, other], id) = (ends.map(quoted), quoted(&network.branches[row].id));
        let cause = format!("{id} closes a tie between the supply points at {one} and {other}: {CLOSED_TIE}");
        doubt(Table::Branches, row, ("in_service", cause));
    }
    found
}

/// Each with its field.
fn of_branch(branch: &Branch, [from_kv, to_kv]: [f64; 2]) -> impl Iterator<Item = (&'static str, String)> {
    let (rating_mva, is_line) = (branch.rating_mva.unwrap_or(0.0), branch.kind == BranchKind::Line);
    let own_x_pu = branch.x_pu.abs() * rating_mva / BASE_MVA;
    let changes_voltage = from_kv > 0.0 && to_kv > 0.0 && (from_kv - to_kv).abs() > 0.1 * from_kv;
    // A winding's share of a three-winding transformer can be anything, and it is named after its star bus.
    let is_whole = branch.kind == BranchKind::Transformer && !branch.id.starts_with(&format!("{}-W", branch.to_bus));
    let usual = if rating_mva > SMALL_TRANSFORMER_MVA { TRANSFORMER_X_PU } else { SMALL_TRANSFORMER_X_PU };
    let impedance = if is_line && branch.x_pu.abs() > 1e-3 && is_too_large(rating_mva, from_kv) {
        Some(("rating_mva", format!("is very large for {from_kv} kV: {IN_AMPS}")))
    } else if own_x_pu > MOST_DROP_PU {
        Some(("x_pu", format!("is very large for its rating: {IN_OHMS}")))
    } else if is_whole && changes_voltage && branch.x_pu > 0.0 && rating_mva > 0.0 && !usual.contains(&own_x_pu) {
        let (size, advice) = if own_x_pu < *usual.start() { ("small", ON_RATING) } else { ("large", WRONG_BASE) };
        let figure = format!("{:.2}% on its own rating of {rating_mva:.1} MVA", 100.0 * own_x_pu);
        Some(("x_pu", format!("is a reactance of {figure}, which is very {size} for a transformer: {advice}")))
    } else {
        None
    };
    let kind = (is_line && changes_voltage)
        .then(|| ("kind", format!("a line joins {from_kv} kV to {to_kv} kV: {WRONG_KIND}")));
    let tap =
        branch.tap.filter(|tap| !(0.7..=1.3).contains(tap)).map(|_| ("tap", format!("is far from 1: {WRONG_TAP}")));
    let cost = branch.cost.filter(|cost| *cost > 0.0 && !COST.contains(cost)).map(|cost| match cost < *COST.start() {
        true => ("cost", format!("is very small: {IN_THOUSANDS}")),
        false => ("cost", format!("is very large: {SCALED_TWICE}")),
    });
    [impedance, kind, tap, cost].into_iter().flatten()
}

impl Reader {
    /// A mistake of units is in every row, so there is one note for each kind of doubt in each file.
    pub(super) fn note_doubts(&mut self, doubts: impl Iterator<Item = Fault>) {
        let mut kinds = BTreeMap::<_, Vec<Fault>>::new();
        for doubt in doubts {
            let kind = ADVICE.iter().position(|advice| doubt.cause.contains(advice));
            kinds.entry((kind, doubt.file.clone())).or_default().push(doubt);
        }
        for alike in kinds.into_values() {
            let [first, others @ ..] = &alike[..] else { continue };
            let lines: Vec<_> =
                others.iter().filter_map(|other| Some(other.line?.to_string())).take(MOST_NAMED).collect();
            let more = match (others.len(), lines.len()) {
                (0, _) => String::new(),
                (count, 0) => format!(" (and {count} more)"),
                (1, _) => format!(" (also line {})", lines[0]),
                (count, named) if count == named => format!(" (also lines {})", lines.join(", ")),
                (count, named) => format!(" (also lines {} and {} more)", lines.join(", "), count - named),
            };
            let place = first.line.map_or(first.file.clone(), |line| format!("{}, line {line}", first.file));
            self.note(&place, format!("{}{more}", first.cause));
        }
    }
}
