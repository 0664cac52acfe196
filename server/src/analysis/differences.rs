//! How a stored table differs from the same table computed again.
//!
//! One engine gives the same bytes. Another rounds differently, so there a flow may be 1e-4 MVA out, and a
//! charge 1e-4 and 1e-4 of itself. A figure that follows from those may be out by what they would make it.

use std::collections::HashMap;

use headroom_proto::v1::value::Kind;
use headroom_proto::v1::{self as pb, Difference};

const FLOW_MVA: f64 = 1e-4;
const CHARGE: f64 = 1e-4;
const CHARGE_SHARE: f64 = 1e-4;
const PENNY: f64 = 0.01;
/// Columns that name where a flow is largest, and that flow's own. Either side of a tie may be named.
const TIED: [(&str, &str); 3] = [
    ("worst_outage", "worst_flow_mva"),
    ("offpeak_worst_outage", "offpeak_worst_flow_mva"),
    ("peak_time", "peak_flow_mva"),
];

/// A table, whole.
#[derive(Default)]
pub(crate) struct Rows {
    columns: Vec<pb::Column>,
    pub(crate) rows: Vec<pb::Row>,
}

impl Rows {
    pub(crate) fn of(blocks: Vec<pb::RowBlock>) -> Self {
        let columns = blocks.first().map(|block| block.columns.clone()).unwrap_or_default();
        Self { columns, rows: blocks.into_iter().flat_map(|block| block.rows).collect() }
    }

    fn cell<'a>(&self, row: &'a pb::Row, column: &str) -> Option<&'a pb::Value> {
        row.values.get(self.columns.iter().position(|other| other.id == column)?)
    }

    /// Each row's first cell, and how many rows before it have the same.
    fn keys(&self) -> impl Iterator<Item = (&str, usize)> {
        let mut counts = HashMap::new();
        self.rows.iter().map(key).map(move |key| (key, *counts.entry(key).and_modify(|count| *count += 1).or_insert(0)))
    }
}

pub(crate) fn key(row: &pb::Row) -> &str {
    if let Some(Kind::Text(key)) = row.values.first().and_then(|first| first.kind.as_ref()) { key } else { "" }
}

fn number(value: Option<&pb::Value>) -> Option<f64> {
    match value?.kind.as_ref()? {
        Kind::Number(number) => Some(*number),
        Kind::Decimal(amount) => amount.parse().ok(),
        Kind::Text(_) => None,
    }
}

/// What one run's tables are compared by.
pub(crate) struct Tolerances {
    pub(crate) is_same_engine: bool,
    /// All that the run's charges are paid on.
    total_kva: f64,
    log_growth: f64,
}

/// What a comparison found.
#[derive(Default)]
pub(crate) struct Found {
    /// Each with how many times its tolerance it is.
    pub(crate) differences: Vec<(f64, Difference)>,
    pub(crate) tolerated: usize,
}

impl Tolerances {
    pub(crate) fn new(run: &pb::Run, charges: &Rows) -> Self {
        let growth = run.spec.as_ref().and_then(|spec| spec.parameters.as_ref()?.growth);
        Self {
            is_same_engine: run.engine_version == headroom_pricing::ENGINE_VERSION,
            total_kva: charges.rows.iter().filter_map(|row| number(charges.cell(row, "size"))).map(f64::abs).sum(),
            log_growth: growth.unwrap_or(0.01).ln_1p(),
        }
    }

    /// A later engine may add columns, so it is the stored ones that must be found again.
    pub(crate) fn compare(&self, table: &str, stored: &Rows, computed: &Rows) -> Found {
        let mut found = Found::default();
        let whole = |key: &str| Difference { table: table.into(), key: key.into(), ..Default::default() };
        if stored.rows.len() != computed.rows.len() {
            let [stored, computed] =
                [stored, computed].map(|table| Some(pb::Value { kind: Some(Kind::Number(table.rows.len() as f64)) }));
            found.differences.push((f64::INFINITY, Difference { stored, computed, ..whole("the number of rows") }));
            return found;
        }
        // Rows that are ranked by a figure may change places where it ties.
        let by_key: HashMap<_, _> = computed.keys().zip(&computed.rows).filter(|_| !self.is_same_engine).collect();
        let pairs = stored.keys().zip(&stored.rows).zip(&computed.rows);
        let pairs: Vec<_> = pairs.map(|((key, old), new)| (old, by_key.get(&key).copied().unwrap_or(new))).collect();
        for (place, column) in stored.columns.iter().enumerate() {
            let Some(new_place) = computed.columns.iter().position(|other| other.id == column.id) else {
                let gone = Difference { column: column.id.clone(), ..whole("the column is gone") };
                found.differences.extend((!pairs.is_empty()).then_some((f64::INFINITY, gone)));
                continue;
            };
            for (row, &(old, new)) in (0..).zip(&pairs) {
                let values = [old.values.get(place), new.values.get(new_place)];
                if values[0] == values[1] {
                    continue;
                }
                let excess =
                    self.excess(column, values, |id| [stored.cell(old, id), computed.cell(new, id)].map(number));
                if excess <= 1.0 && !self.is_same_engine {
                    found.tolerated += 1;
                    continue;
                }
                let [stored, computed] = values.map(Option::<&_>::cloned);
                let difference =
                    Difference { row: Some(row), column: column.id.clone(), stored, computed, ..whole(key(old)) };
                found.differences.push((excess, difference));
            }
        }
        found
    }

    /// How many times its tolerance a difference is. `beside` gives another of the row's numbers, in both tables.
    fn excess(
        &self,
        column: &pb::Column,
        values: [Option<&pb::Value>; 2],
        beside: impl Fn(&str) -> [Option<f64>; 2],
    ) -> f64 {
        // With no size to go by, it ranks as the least of those that are listed.
        let barely = 1.0f64.next_up();
        if let Some((_, flow)) = TIED.iter().find(|(name, _)| *name == column.id) {
            let [old, new] = beside(flow);
            return if old.zip(new).is_some_and(|(old, new)| (old - new).abs() <= FLOW_MVA) { 0.0 } else { barely };
        }
        let scenario = if column.id.starts_with("offpeak_") { "offpeak_" } else { "" };
        let flow_mva = |name: &str| beside(&format!("{scenario}{name}"))[1];
        let [old, new] = values.map(number);
        let size = new.unwrap_or(0.0).abs();
        let carried = match (&column.id[scenario.len()..], column.unit.as_str()) {
            ("security_factor", _) => flow_mva("flow_mva").map(|flow_mva| FLOW_MVA * (1.0 + size) / flow_mva),
            ("years_to_reinforcement", _) => flow_mva("worst_flow_mva")
                .or(flow_mva("peak_flow_mva"))
                .map(|flow_mva| FLOW_MVA / flow_mva / self.log_growth),
            (_, "money" | "money/year") => Some(PENNY + CHARGE * beside("size")[1].unwrap_or(self.total_kva).abs()),
            _ => None,
        };
        let own =
            if ["MVA", "MW", "MVAr"].contains(&column.unit.as_str()) { FLOW_MVA } else { CHARGE + CHARGE_SHARE * size };
        // An amount that was rounded may have gone the other way.
        let last_digit = match values[1].and_then(|value| value.kind.as_ref()) {
            Some(Kind::Decimal(amount)) => {
                10f64.powi(-(amount.split_once('.').map_or(0, |(_, part)| part.len()) as i32))
            }
            _ => 0.0,
        };
        match (old, new) {
            (Some(old), Some(new)) => (old - new).abs() / (own + carried.unwrap_or(0.0) + last_digit),
            // Whether an idle branch has a horizon at all turns on a flow far below the tolerance.
            _ if column.unit == "years" && carried.is_some_and(|years| years * self.log_growth >= 1.0) => 0.0,
            _ => barely,
        }
    }
}
