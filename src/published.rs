//! A table of published prices, to set beside a run's.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use headroom_formats::{Field, FieldKind, Reader, Records, Value};
use headroom_proto::v1 as pb;
use tonic::Status;

use crate::bundle::first_fault;

/// What ends the name of a bus's price in a file, and not in a run.
const PER_KVA: &str = "_gbp_per_kva";
const KEYS: [&str; 3] = ["site", "node", "kind"];
const PRICES: [&str; 21] = [
    "import_super_red_p_per_kwh",
    "import_fixed_p_per_day",
    "import_capacity_p_per_kva_day",
    "import_exceeded_p_per_kva_day",
    "export_super_red_p_per_kwh",
    "export_fixed_p_per_day",
    "export_capacity_p_per_kva_day",
    "export_exceeded_p_per_kva_day",
    "import_gbp",
    "export_gbp",
    "charge_gbp_per_kva",
    "charge_1_gbp_per_kva",
    "charge_1_local_gbp_per_kva",
    "charge_1_remote_gbp_per_kva",
    "charge_2_gbp_per_kva",
    "charge_p",
    "charge_q",
    "charge_interruptible",
    "charge_firm",
    "charge_peak",
    "charge_offpeak",
];
/// Columns of a schedule that are no prices, and need no warning.
const PASSED_OVER: [&str; 8] = [
    "band",
    "geographical_name",
    "import_id",
    "import_llfc",
    "import_mpans",
    "export_id",
    "export_llfc",
    "export_mpans",
];

/// Each price with its file and line.
#[derive(Default)]
pub(crate) struct Published {
    pub(crate) prices: Vec<pb::PublishedPrice>,
    places: Vec<String>,
}

impl Published {
    /// A file of one table, or a folder or a workbook with a schedule's sheets of site tariffs and of nodal prices.
    pub(crate) fn read(reader: &mut Reader, path: &Path) -> Result<Self> {
        let field = |kind| move |name| Field { name, kind, is_required: false };
        let texts = KEYS.map(field(FieldKind::Text)).into_iter();
        let fields: Vec<_> =
            texts.chain(PRICES.map(field(FieldKind::Number))).chain(PASSED_OVER.map(field(FieldKind::Text))).collect();
        let mut tables = Vec::new();
        for name in ["site_tariffs", "nodal_prices"] {
            tables.extend(reader.records_beside(path, name, &fields)?);
        }
        if tables.is_empty() {
            ensure!(
                !path.is_dir(),
                "{} has no site_tariffs.csv or nodal_prices.csv: name the file of prices",
                path.display()
            );
            tables.push(reader.records(path, "charges", &fields)?);
        }
        let mut published = Self::default();
        tables.iter().try_for_each(|table| published.add(table))?;
        if published.prices.is_empty() {
            bail!(
                "{} has no prices: it needs a column such as `local_charge_1`, `charge` or `import_fixed_p_per_day`",
                path.display()
            );
        }
        Ok(published)
    }

    fn add(&mut self, Records { file, lines, rows }: &Records) -> Result<()> {
        for (cells, line) in rows.iter().zip(lines) {
            let [site, node, kind] =
                [0, 1, 2].map(|place| if let Value::Text(text) = &cells[place] { text.as_str() } else { "" });
            for (name, cell) in PRICES.iter().zip(&cells[KEYS.len()..]) {
                let Value::Number(value) = *cell else { continue };
                let is_nodal = name.starts_with("charge");
                let key = if is_nodal { [node, site] } else { [site, node] }.into_iter().find(|key| !key.is_empty());
                let key = key.ok_or_else(|| anyhow!("{file}, line {line}: has a price, and no `site` or `node`"))?;
                // A column called Type may be about something else.
                let kind = Some(kind.to_lowercase())
                    .filter(|kind| is_nodal && ["demand", "generation"].contains(&kind.as_str()));
                let (column, value) = (name.trim_end_matches(PER_KVA).into(), value.to_string());
                self.prices.push(pb::PublishedPrice { key: key.into(), column, value, kind: kind.unwrap_or_default() });
                self.places.push(format!("{file}, line {line}"));
            }
        }
        Ok(())
    }

    /// A refusal in the terms of the file.
    pub(crate) fn locate(&self, status: Status) -> anyhow::Error {
        let located = first_fault(&status).and_then(|fault| {
            let place: usize = fault.field.strip_prefix("published[")?.strip_suffix(']')?.parse().ok()?;
            Some(anyhow!("{}: {}", self.places.get(place)?, fault.description))
        });
        located.unwrap_or_else(|| status.into())
    }
}
