//! Values that are allowed, but are more likely a mistake of units.

use headroom_grid::{BASE_MVA, BranchKind, Network, Problem, Table};

use crate::network::folder::kv_by_bus;

/// More than any one connection or circuit carries.
const MOST_KILOAMPS: f64 = 10.0;
/// A branch at its rating drops far less of the voltage than this.
const MOST_DROP_PU: f64 = 1.0;

pub(crate) fn of(network: &Network) -> Vec<Problem> {
    let (kv, mut found) = (kv_by_bus(&network.buses), Vec::new());
    let mut doubt = |table, row, field, cause: String| found.push(Problem { table, cell: Some((row, field)), cause });
    let kv = |bus: &String| kv.get(bus).copied().filter(|&kv| kv > 0.0);
    let too_large = |power: f64, bus: &String| kv(bus).filter(|kv| power.abs() > MOST_KILOAMPS * 3f64.sqrt() * kv);
    let loads = network.loads.iter().enumerate().map(|(row, load)| (Table::Loads, row, load.p_mw, &load.bus));
    // A generator's own terminals carry more current than any circuit.
    let generators = network
        .generators
        .iter()
        .enumerate()
        .map(|(row, unit)| (Table::Generators, row, unit.p_mw.unwrap_or(0.0) / 4.0, &unit.bus));
    for (table, row, p_mw, bus) in loads.chain(generators) {
        if let Some(kv) = too_large(p_mw, bus) {
            doubt(table, row, "p_mw", format!("is very large for {kv} kV: if it is in kW, call the column `p_kw`"));
        }
    }
    for (row, branch) in network.branches.iter().enumerate() {
        let (rating_mva, is_line) = (branch.rating_mva.unwrap_or(0.0), branch.kind == BranchKind::Line);
        if let Some(kv) = too_large(rating_mva, &branch.from_bus).filter(|_| is_line && branch.x_pu.abs() > 1e-3) {
            doubt(
                Table::Branches,
                row,
                "rating_mva",
                format!("is very large for {kv} kV: if it is in amps, call the column `rating_a`"),
            );
        } else if branch.x_pu.abs() * rating_mva / BASE_MVA > MOST_DROP_PU {
            doubt(
                Table::Branches,
                row,
                "x_pu",
                "is very large for its rating: if it is in ohms or per cent, call the column `x_ohm` or `x_pct`".into(),
            );
        }
        if let Some((from, to)) =
            kv(&branch.from_bus).zip(kv(&branch.to_bus)).filter(|(from, to)| is_line && (from - to).abs() > 0.1 * from)
        {
            doubt(Table::Branches, row, "kind", format!("a line joins {from} kV to {to} kV"));
        }
        if branch.tap.is_some_and(|tap| !(0.7..=1.3).contains(&tap)) {
            doubt(
                Table::Branches,
                row,
                "tap",
                "is far from 1: it is the off-nominal ratio, not a position or a voltage".into(),
            );
        }
        if branch.cost.is_some_and(|cost| cost > 0.0 && cost < 1_000.0) {
            doubt(Table::Branches, row, "cost", "is very small: is it in thousands or millions?".into());
        }
    }
    found
}
