//! Comparing a run with another, or with published prices.

use std::collections::HashMap;

use headroom_bridge::{invalid, wire};
use headroom_pricing::{
    Cause, Column, ColumnKind, Error, PublishedPrice, Table, compare_charges, compare_published, compare_site_charges,
};
use headroom_proto::v1 as pb;
use headroom_store::Scope;
use tonic::{Code, Status};

use super::inputs::Inputs;
use super::{Answer, Finished};
use crate::Core;
use crate::protocol::status::{blocking, warning};
use crate::protocol::streaming::Gauge;

/// What can be compared, best first.
const COMPARED: [&str; 4] = ["site_tariffs", "tariffs", "charges", "shares"];

/// The sum of the sizes of a cause's parts.
fn effect(causes: &Table, cause: Cause) -> f64 {
    (0..causes.rows.len()).filter_map(|row| causes.number_at(row, cause.name())).map(f64::abs).sum()
}

impl Finished {
    /// A year gives a mean only its charges, whatever tariffs it made from them.
    fn without_question(&self) -> Self {
        let spec = pb::RunSpec { question: None, ..self.spec.clone() };
        Self { run: pb::Run { spec: Some(spec.clone()), ..self.run.clone() }, spec, id: self.id }
    }
}

impl Core {
    async fn differing_inputs(&self, scope: &Scope, runs: [&Finished; 2]) -> Result<Inputs, Status> {
        let (mut inputs, mut models, mut tables) = (Inputs::default(), Vec::new(), Vec::new());
        inputs.add_settings(runs.map(|run| &run.run))?;
        for run in runs {
            if !run.spec.network.is_empty() {
                models.push(self.model(scope, &mut run.spec.clone()).await?.0);
            }
            tables.extend(self.tariff_tables(scope, &run.spec).await?);
        }
        blocking(move || {
            if let [before, after] = &models[..] {
                let networks = [before, after].map(|model| {
                    let mut network = wire::network_out(model.network().clone());
                    let groups = network.branches.iter_mut().zip(model.outage_groups());
                    groups.for_each(|(branch, group)| branch.outage_group.clone_from(group));
                    network
                });
                inputs.add_networks(networks.each_ref())?;
                inputs.add_profiles([before.profiles(), after.profiles()], &networks[1]);
            }
            if let [before, after] = &tables[..] {
                inputs.add_tariff_tables([before, after])?;
            }
            Ok(inputs)
        })
        .await
    }

    /// With those of the earlier years behind a table.
    async fn inputs_of_all_years(&self, scope: &Scope, runs: [&Finished; 2], table: &str) -> Result<Inputs, Status> {
        let mut inputs = self.differing_inputs(scope, runs).await?;
        let pairs = match self.paired_years(scope, runs, table).await {
            // A mean of means has no years to pair.
            Err(refusal) if refusal.code() == Code::FailedPrecondition => Vec::new(),
            pairs => pairs?,
        };
        for pair in pairs.iter().rev().skip(1) {
            if let [Some(before), Some(after)] =
                pair.runs.each_ref().map(|run| run.as_ref().map(Finished::without_question))
                && before.id != after.id
            {
                inputs.add_earlier(
                    self.differing_inputs(scope, [&before, &after]).await?,
                    [before.number(), after.number()],
                );
            }
        }
        Ok(inputs)
    }

    /// The tables `inputs`, `comparison` and those that go with them. `why` asks for the causes too, and takes their progress.
    pub(crate) async fn compare(
        &self,
        scope: &Scope,
        runs: [&Finished; 2],
        why: Option<&Gauge>,
    ) -> Result<Answer, Status> {
        let have = |name: &str| runs.iter().filter(|run| run.has(name)).count();
        let shared = COMPARED.into_iter().find(|name| have(name) == runs.len());
        let shared = shared.ok_or_else(|| {
            Status::failed_precondition("both runs must have charges, or both shares, or both site tariffs")
        })?;
        let results = [self.known_table(runs[0].id, shared).await?, self.known_table(runs[1].id, shared).await?];
        let comparison = compare_charges(&results[0], &results[1]);
        let unit = |name: &str| comparison.column(name).map_or("", |column| &comparison.columns[column].unit);
        let (before, after) = (unit("before"), unit("after"));
        let units = format!("the first run is in {before} and the second in {after}, so their figures are not alike");
        let is_lopsided = shared == "charges" && have("tariffs") + have("site_tariffs") > 0;
        let notices = [
            (before != after).then(|| warning("different_units", units)),
            is_lopsided.then(|| {
                warning(
                    "charges_compared",
                    "only one run has tariffs of its kind, so this compares their charges".into(),
                )
            }),
        ];
        let causes = match why {
            Some(gauge) => self.causes(scope, runs, &results, gauge).await?,
            None => Answer::default(),
        };
        let [inputs, groups] = self
            .inputs_of_all_years(scope, runs, shared)
            .await?
            .tables(|cause| causes.tables.first().map_or(0.0, |table| effect(table, cause)));
        let tables = [inputs, comparison].into_iter().chain(compare_site_charges(&results[0], &results[1]));
        Ok(Answer {
            tables: tables.chain(causes.tables).chain([groups]).collect(),
            notices: notices.into_iter().flatten().chain(causes.notices).collect(),
        })
    }

    /// `is_before` says whether the published prices stand in the place of the earlier run.
    pub(crate) async fn compare_published(
        &self,
        scope: &Scope,
        run: &Finished,
        published: Vec<pb::PublishedPrice>,
        is_before: bool,
    ) -> Result<Answer, Status> {
        let mut tables = Vec::new();
        for name in ["site_tariffs", "nodal_prices"] {
            tables.extend(self.table(run.id, name).await?);
        }
        if let Some(mut charges) =
            self.table(run.id, if run.has("mean_charges") { "mean_charges" } else { "charges" }).await?
        {
            let (model, _) = self.model(scope, &mut run.spec.clone()).await?;
            let names: HashMap<_, _> = model.network().buses.iter().map(|bus| (bus.id.as_str(), &bus.name)).collect();
            charges.columns.push(Column { name: "name".into(), kind: ColumnKind::Text, unit: String::new() });
            charges.rows.iter_mut().for_each(|row| row.push(names.get(row[0].text()).copied().into()));
            tables.push(charges);
        }
        let price = |pb::PublishedPrice { key, column, value, kind }| {
            let mut price = PublishedPrice::default();
            // What is no number is refused by its place, as one out of range is.
            (price.key, price.column, price.value, price.kind) = (key, column, value.parse().unwrap_or(f64::NAN), kind);
            price
        };
        let refusal = |error| match error {
            Error::Question { field, cause } => invalid(field, cause),
            other => Status::failed_precondition(other.to_string()),
        };
        let compared = move || {
            compare_published(&tables, &Vec::from_iter(published.into_iter().map(price)), is_before).map_err(refusal)
        };
        let (tables, notices) = blocking(compared).await?;
        Ok(Answer { tables: tables.into(), notices: notices.into_iter().map(wire::notice_out).collect() })
    }
}
