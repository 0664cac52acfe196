//! Costs by kind and voltage, for models that carry none.

use std::path::Path;

use headroom_grid::BranchKind;

use crate::network::Draft;
use crate::network::folder::{KINDS, kv_by_bus};
use crate::table::Schema;
use crate::{Error, Reader};

const SCHEMA: Schema<'_> = Schema {
    required: &["kind", "kv"],
    optional: &["lower_kv", "cost_per_km", "cost"],
    text: &["kind"],
    is_open: false,
    max_rows: 1_000,
};
/// Models round nominal voltages differently.
const KV_TOLERANCE: f64 = 0.01;

struct UnitCost {
    kind: BranchKind,
    kv: f64,
    lower_kv: Option<f64>,
    per_km: Option<f64>,
    each: f64,
}

impl Reader {
    /// A row with a `lower_kv` wins over one without.
    pub(crate) fn overlay_unit_costs(&mut self, draft: &mut Draft, path: &Path) -> Result<(), Error> {
        let (source, mut costs) = (self.open_table(path, "unit_costs")?, Vec::<UnitCost>::new());
        let file = source.file.clone();
        self.read_table(source, &SCHEMA, |row| {
            let (kind, per_km, each) = (row.word("kind", &KINDS, 3), row.number("cost_per_km"), row.number("cost"));
            let new = UnitCost {
                kind: row.require("kind", kind),
                kv: row.required_number("kv"),
                lower_kv: row.number("lower_kv"),
                per_km,
                each: each.unwrap_or(0.0),
            };
            if per_km.or(each).is_none() || per_km.into_iter().chain(each).any(|cost| cost < 0.0) {
                row.fail("cost", "give `cost_per_km`, `cost` or both, as 0 or more");
            } else if costs.iter().any(|old| (old.kind, old.kv, old.lower_kv) == (new.kind, new.kv, new.lower_kv)) {
                row.fail("kv", "this kind and voltage are repeated");
            }
            costs.push(new);
        })?;
        costs.sort_by_key(|cost| cost.lower_kv.is_none());
        let (kv, is_near) = (kv_by_bus(&draft.network.buses), |a: f64, b: f64| (a - b).abs() <= KV_TOLERANCE * a);
        if draft.network.branches.iter().all(|branch| branch.cost.is_some()) {
            self.note(&file, "is not used, since every branch has a cost already");
        }
        let (mut unmatched, mut unmeasured) = (std::collections::BTreeSet::new(), 0);
        for branch in draft.network.branches.iter_mut().filter(|branch| branch.cost.is_none()) {
            let [from, to] = [&branch.from_bus, &branch.to_bus].map(|bus| kv.get(bus).copied().unwrap_or(0.0));
            let fits = |cost: &&UnitCost| {
                cost.kind == branch.kind
                    && is_near(cost.kv, from.max(to))
                    && cost.lower_kv.is_none_or(|kv| is_near(kv, from.min(to)))
            };
            match costs.iter().find(fits).map(|cost| (cost.each, cost.per_km, branch.length_km)) {
                Some((_, Some(_), None)) => unmeasured += 1,
                Some((each, per_km, length_km)) => {
                    branch.cost = Some(each + per_km.unwrap_or(0.0) * length_km.unwrap_or(0.0))
                }
                None => drop(
                    unmatched
                        .insert(format!("{:?} at {} kV", branch.kind, from.max(to)).to_lowercase().replace("kv", "kV")),
                ),
            }
        }
        if !unmatched.is_empty() {
            self.note(&file, format!("has no cost for: {}", Vec::from_iter(unmatched).join(", ")));
        }
        if unmeasured > 0 {
            self.note(&file, format!("branches with a cost a km but no `length_km`, and so no cost: {unmeasured}"));
        }
        Ok(())
    }
}
