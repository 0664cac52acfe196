//! Costs by kind and voltage, for models that carry none.

use std::collections::BTreeSet;
use std::path::Path;

use headroom_grid::BranchKind;

use super::schemas::{KINDS, Kind, USUAL_KINDS, word};
use super::{Draft, kv_by_bus};
use crate::table::Schema;
use crate::{Error, Reader};

const SCHEMA: Schema<'_> = Schema {
    name: "unit_costs",
    required: &["kind", "kv"],
    optional: &["lower_kv", "cost_per_km", "cost"],
    text: &["kind"],
    max_rows: 1_000,
    ..Schema::EMPTY
};
/// Models round nominal voltages differently.
const KV_TOLERANCE: f64 = 0.01;

struct UnitCost {
    kind: Kind,
    kv: f64,
    lower_kv: Option<f64>,
    per_km: Option<f64>,
    each: f64,
}

impl Reader {
    /// Those with a `lower_kv` come first.
    fn unit_costs(&mut self, path: &Path) -> Result<(String, Vec<UnitCost>), Error> {
        let (source, mut costs) = (self.open_table(path, SCHEMA.name)?, Vec::<UnitCost>::new());
        let file = source.file.clone();
        self.read_table(source, &SCHEMA, |row| {
            let (kind, per_km, each) =
                (row.word("kind", &KINDS, USUAL_KINDS), row.number("cost_per_km"), row.number("cost"));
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
        Ok((file, costs))
    }

    /// A row with a `lower_kv` wins over one without. Where only lines or only cables have a row, it serves both.
    pub(super) fn overlay_unit_costs(&mut self, draft: &mut Draft, path: &Path) -> Result<(), Error> {
        let (file, costs) = self.unit_costs(path)?;
        let (kv, is_near) = (kv_by_bus(&draft.network.buses), |a: f64, b: f64| (a - b).abs() <= KV_TOLERANCE * a);
        if draft.network.branches.iter().all(|branch| branch.cost.is_some()) {
            self.note(&file, "is not used, since every branch has a cost already");
        }
        let (mut unmatched, mut borrowed, mut unmeasured) = (BTreeSet::new(), BTreeSet::new(), 0);
        let has_cables = !draft.cables.is_empty();
        for branch in draft.network.branches.iter_mut().filter(|branch| branch.cost.is_none()) {
            let [from, to] = [&branch.from_bus, &branch.to_bus].map(|bus| kv.get(bus).copied().unwrap_or(0.0));
            let kind = (branch.kind, draft.cables.contains(&branch.id));
            let fits = |cost: &&UnitCost| {
                cost.kind.0 == branch.kind
                    && is_near(cost.kv, from.max(to))
                    && cost.lower_kv.is_none_or(|kv| is_near(kv, from.min(to)))
            };
            let name = || format!("{} at {} kV", word(&KINDS, kind), from.max(to));
            let Some(cost) = costs.iter().filter(fits).min_by_key(|cost| cost.kind != kind) else {
                unmatched.insert(name());
                continue;
            };
            borrowed.extend((cost.kind != kind).then(name));
            match (cost.per_km, branch.length_km) {
                (Some(_), None) => unmeasured += 1,
                (per_km, length_km) => branch.cost = Some(cost.each + per_km.unwrap_or(0.0) * length_km.unwrap_or(0.0)),
            }
        }
        let lists =
            [("has no cost for", unmatched), ("gives the one cost that it has for lines and cables to", borrowed)];
        for (what, names) in lists.into_iter().filter(|(_, names)| !names.is_empty()) {
            self.note(&file, format!("{what}: {}", Vec::from_iter(names).join(", ")));
        }
        if !has_cables && [false, true].iter().all(|&is| costs.iter().any(|cost| cost.kind == (BranchKind::Line, is))) {
            self.note(&file, "has costs for cables, and no branch of the network has the `kind` cable");
        }
        if unmeasured > 0 {
            self.note(&file, format!("branches with a cost a km but no `length_km`, and so no cost: {unmeasured}"));
        }
        Ok(())
    }
}
