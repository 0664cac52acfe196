//! The inputs in which two runs differ, grouped by their cause.

use std::collections::{BTreeMap, BTreeSet};

use headroom_bridge::options::to_value;
use headroom_bridge::tariff_tables::{cause_of, cause_of_site};
use headroom_grid::{Profiles, Series};
use headroom_pricing::{Cause, Cell, ColumnKind, Table};
use headroom_proto::v1 as pb;
use serde_json::Value;
use tonic::Status;

use super::text_table;
use crate::protocol::names::short_name;

/// How many of a group's rows are named.
const MOST_NAMED: usize = 3;
/// The order of causes whose effects are not known: those that reach most charges first.
const USUAL_ORDER: [Cause; 5] = [Cause::Parameters, Cause::Costs, Cause::Demand, Cause::Generation, Cause::Network];
/// Fields that move no charge.
const LABELS: [&str; 13] = [
    "name",
    "x",
    "y",
    "start_vm_pu",
    "start_va_deg",
    "charging_year",
    "import_id",
    "import_llfc",
    "import_mpans",
    "export_id",
    "export_llfc",
    "export_mpans",
    "cable",
];

/// A row's fields as text, by name.
type Fields = BTreeMap<String, String>;

/// Every setting of a spec by its path, such as `parameters.growth`. Its changes show in its network.
pub(crate) fn settings(spec: &pb::RunSpec) -> Result<Fields, Status> {
    let mut flat = Fields::new();
    let mut whole = to_value(&pb::RunSpec { changes: Vec::new(), ..spec.clone() }, "spec")?;
    if let Some((method, options)) = whole["study"].take().as_object().and_then(|study| study.iter().next()) {
        (whole["method"], whole["options"]) = (method.replace('_', "-").into(), options.clone());
    }
    flatten(String::new(), &whole, &mut flat);
    Ok(flat)
}

fn flatten(path: String, value: &Value, flat: &mut Fields) {
    let within = |name: &str| if path.is_empty() { name.into() } else { format!("{path}.{name}") };
    match value {
        Value::Null => {}
        Value::Object(fields) => fields.iter().for_each(|(name, value)| flatten(within(name), value, flat)),
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(at, item)| flatten(format!("{path}[{at}]"), item, flat))
        }
        Value::String(text) => drop(flat.insert(path, text.clone())),
        other => drop(flat.insert(path, other.to_string())),
    }
}

fn cause_of_setting(path: &str) -> Option<Cause> {
    let starts = |starts: &[&str]| starts.iter().any(|start| path.starts_with(start));
    match path {
        "parameters.audit" | "question.gb_tariffs.tables" => None,
        _ if starts(&["parameters.contingencies", "parameters.single_outages", "parameters.restore"]) => {
            Some(Cause::Network)
        }
        _ if path.ends_with("revenue") => Some(Cause::Costs),
        _ => starts(&["parameters", "options", "method", "question"]).then_some(Cause::Parameters),
    }
}

/// One field of one row, or a row that only one run has.
struct Difference {
    cause: Option<Cause>,
    table: &'static str,
    /// Which runs it is between, if they are earlier years of two means.
    years: String,
    id: String,
    /// Empty for a whole row.
    field: String,
    values: [Option<String>; 2],
}

impl Difference {
    /// A number that is left out is 0 in a table's row.
    fn numbers(&self) -> Option<[f64; 2]> {
        let is_text = ["bus", "node", "category", "zone", "version"].iter().any(|end| self.field.ends_with(end));
        let [before, after] = self.values.each_ref().map(|value| value.as_deref().unwrap_or("0").parse::<f64>().ok());
        Some([before?, after?])
            .filter(|numbers| !is_text && self.cause.is_some() && numbers.iter().all(|number| number.is_finite()))
    }

    fn size(&self) -> f64 {
        self.numbers().map_or(f64::INFINITY, |[before, after]| (after - before).abs())
    }

    /// From 0 to 1, where 1 is a row or a word that has changed outright.
    fn share(&self) -> f64 {
        self.numbers().map_or(1.0, |[before, after]| (self.size() / before.abs().max(after.abs())).min(1.0))
    }

    fn in_brief(&self) -> String {
        let [before, after] = self.values.each_ref().map(|value| match value {
            Some(text) if self.numbers().is_some() => text
                .parse::<f64>()
                .ok()
                .and_then(|number| format!("{number:.5e}").parse::<f64>().ok())
                .unwrap_or(0.0)
                .to_string(),
            text => text.as_deref().map_or("blank".into(), |text| {
                if text.starts_with("workspaces/") { short_name(text) } else { text.into() }
            }),
        });
        match (self.field.is_empty(), self.id.is_empty()) {
            (true, _) => format!("{} ({})", self.id, if after == "present" { "new" } else { "gone" }),
            (_, true) => format!("{before} to {after}"),
            _ => format!("{} ({before} to {after})", self.id),
        }
    }
}

/// All that differs.
#[derive(Default)]
pub(super) struct Inputs(Vec<Difference>);

impl Inputs {
    fn fields(
        &mut self,
        (table, id): (&'static str, &str),
        [before, after]: [&Fields; 2],
        cause: impl Fn(&str) -> Option<Cause>,
    ) {
        for field in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
            let values = [before, after].map(|fields| fields.get(field).cloned());
            if values[0] != values[1] {
                let cause = cause(field).filter(|_| !LABELS.contains(&field.as_str()));
                self.0.push(Difference {
                    cause,
                    table,
                    years: String::new(),
                    id: id.into(),
                    field: field.clone(),
                    values,
                });
            }
        }
    }

    /// `cause` is given a row and one of its fields, or nothing for the whole row.
    fn rows<M: prost::Name + PartialEq>(
        &mut self,
        table: &'static str,
        rows: [&[M]; 2],
        id: fn(&M) -> String,
        cause: impl Fn(&M, &str) -> Option<Cause>,
    ) -> Result<(), Status> {
        let [before, after] = rows.map(|rows| rows.iter().map(|row| (id(row), row)).collect::<BTreeMap<_, _>>());
        let flat = |row: &M| {
            let mut flat = Fields::new();
            to_value(row, table).map(|value| flatten(String::new(), &value, &mut flat)).map(|()| flat)
        };
        for id in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
            match [before.get(id), after.get(id)] {
                [Some(old), Some(new)] if old == new => {}
                [Some(old), Some(new)] => {
                    self.fields((table, id), [&flat(old)?, &flat(new)?], |field| cause(new, field))
                }
                rows => self.0.push(Difference {
                    cause: rows[0].or(rows[1]).and_then(|row| cause(row, "")),
                    table,
                    years: String::new(),
                    id: id.clone(),
                    field: String::new(),
                    values: rows.map(|row| Some(if row.is_some() { "present" } else { "absent" }.into())),
                }),
            }
        }
        Ok(())
    }

    pub(super) fn add_settings(&mut self, runs: [&pb::Run; 2]) -> Result<(), Status> {
        let [before, after] = runs.map(|run| {
            let mut fields = settings(&run.spec.clone().unwrap_or_default())?;
            fields.insert("engine_version".into(), run.engine_version.clone());
            Ok::<_, Status>(fields)
        });
        self.fields(("run", ""), [&before?, &after?], cause_of_setting);
        Ok(())
    }

    pub(super) fn add_networks(&mut self, [before, after]: [&pb::NetworkModel; 2]) -> Result<(), Status> {
        let of_branch = |field: &str| if field == "cost" { Cause::Costs } else { Cause::Network };
        let of_unit = |unit: &pb::Generator| {
            if unit.control() == pb::Control::Slack { Cause::Network } else { Cause::Generation }
        };
        self.rows("bus", [&before.buses, &after.buses], |bus| bus.id.clone(), |_, _| Some(Cause::Network))?;
        self.rows(
            "branch",
            [&before.branches, &after.branches],
            |branch| branch.id.clone(),
            |_, field| Some(of_branch(field)),
        )?;
        self.rows("load", [&before.loads, &after.loads], |load| load.id.clone(), |_, _| Some(Cause::Demand))?;
        self.rows(
            "generator",
            [&before.generators, &after.generators],
            |unit| unit.id.clone(),
            |unit, _| Some(of_unit(unit)),
        )
    }

    /// Each profile that the later network follows and whose values differ, by its mean.
    pub(super) fn add_profiles(&mut self, sets: [Option<&Profiles>; 2], network: &pb::NetworkModel) {
        let [before, after] = sets
            .map(|set| BTreeMap::from_iter(set.iter().flat_map(|set| &set.series).map(|series| (&series.id, series))));
        let of_loads = network.loads.iter().map(|load| (&load.profile, Cause::Demand));
        let of_units = network.generators.iter().map(|unit| (&unit.profile, Cause::Generation));
        for (id, cause) in of_loads.chain(of_units).collect::<BTreeSet<_>>() {
            let mean =
                |series: &&Series| (series.values.iter().sum::<f64>() / series.values.len().max(1) as f64).to_string();
            let both = [before.get(id), after.get(id)];
            self.0.extend((both[0] != both[1]).then(|| Difference {
                cause: Some(cause),
                table: "profile",
                years: String::new(),
                id: id.clone(),
                field: "mean".into(),
                values: both.map(|series| series.map(mean)),
            }));
        }
    }

    /// Adds what moves the charges between two earlier years, which have these numbers.
    pub(super) fn add_earlier(&mut self, earlier: Self, [before, after]: [&str; 2]) {
        let years = format!(" (runs {before} and {after})");
        self.0.extend(
            earlier
                .0
                .into_iter()
                .filter(|one| one.cause.is_some())
                .map(|one| Difference { years: years.clone(), ..one }),
        );
    }

    pub(super) fn add_tariff_tables(&mut self, [before, after]: [&pb::TariffTables; 2]) -> Result<(), Status> {
        let level =
            |row: &pb::GbLevel| row.level().as_str_name().trim_start_matches("GB_NETWORK_LEVEL_").to_lowercase();
        let of_site = |site: &pb::GbSite, field: &str| cause_of(field).or(Some(cause_of_site(site)));
        self.rows(
            "operator",
            [before.operator.as_slice(), after.operator.as_slice()],
            |_| String::new(),
            |_, field| cause_of(field),
        )?;
        self.rows("level", [&before.levels, &after.levels], level, |_, field| cause_of(field))?;
        self.rows("site", [&before.sites, &after.sites], |site| site.site.clone(), of_site)?;
        self.rows(
            "node",
            [&before.nodes, &after.nodes],
            |node| node.node.clone(),
            |_, field| cause_of(field).or(Some(Cause::Network)),
        )
    }

    /// One field of one table in each group, with its largest changes first.
    fn groups(self, effect: impl Fn(Cause) -> f64) -> Vec<Vec<Difference>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for difference in self.0 {
            let field = difference.field.split('[').next().unwrap_or_default().to_owned();
            groups
                .entry((difference.cause, difference.table, difference.years.clone(), field))
                .or_default()
                .push(difference);
        }
        let rank = |mut group: Vec<Difference>| {
            group.sort_by(|a, b| b.size().total_cmp(&a.size()));
            let place =
                USUAL_ORDER.iter().position(|&cause| group[0].cause == Some(cause)).unwrap_or(USUAL_ORDER.len());
            ((-group[0].cause.map_or(0.0, &effect), place, -group.iter().map(Difference::share).sum::<f64>()), group)
        };
        let mut ranked: Vec<_> = groups.into_values().map(rank).collect();
        ranked.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        ranked.into_iter().map(|(_, group)| group).collect()
    }

    /// The tables `inputs` and `input_groups`. The causes with the largest `effect` come first.
    pub(super) fn tables(self, effect: impl Fn(Cause) -> f64) -> [Table; 2] {
        let groups = self.groups(effect);
        let cause = |difference: &Difference| Cell::from(difference.cause.map(Cause::name));
        let row = |one: &Difference| {
            let input = format!("{}{}{}{}", one.table, if one.id.is_empty() { "" } else { " " }, one.id, one.years);
            vec![
                input.into(),
                (&one.field).into(),
                one.values[0].as_ref().into(),
                one.values[1].as_ref().into(),
                cause(one),
            ]
        };
        let summary = |group: &Vec<Difference>| {
            let (first, named) = (&group[0], group.iter().take(MOST_NAMED).map(Difference::in_brief));
            let sums = group.iter().try_fold([0.0; 2], |sums, one| {
                one.numbers().map(|[before, after]| [sums[0] + before, sums[1] + after])
            });
            let percent = sums
                .map(|[before, after]| 100.0 * (after - before) / before.abs())
                .filter(|percent| percent.is_finite());
            let (field, largest) =
                (first.field.split('[').next().unwrap_or_default(), named.collect::<Vec<_>>().join(", "));
            vec![
                cause(first),
                format!("{}{}", first.table, first.years).into(),
                field.into(),
                group.len().into(),
                percent.into(),
                largest.into(),
            ]
        };
        let headings = ["cause", "input", "field", "row_count", "change_percent", "largest_changes"];
        let mut grouped = text_table("input_groups", &headings, groups.iter().map(summary).collect());
        grouped.columns[3..5].iter_mut().for_each(|column| column.kind = ColumnKind::Number);
        grouped.columns[4].unit = "%".into();
        [
            text_table(
                "inputs",
                &["input", "field", "before", "after", "cause"],
                groups.iter().flatten().map(row).collect(),
            ),
            grouped,
        ]
    }
}
