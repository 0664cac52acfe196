//! The runs that lie between two others, from which [`Movement`] finds why their figures differ.
//!
//! Each is a transient run whose inputs are a blend: the later run's for some causes, and the earlier one's for the rest.
//! Tariffs may rest on the mean of several years, so the two runs' years are paired, and each
//! pair is blended in the same way. The tariffs are then made from those blended years.

use std::collections::{BTreeSet, HashMap};

use headroom_bridge::{prepare, tariff_tables, wire};
use headroom_pricing::{Cause, ENGINE_VERSION, Movement, Table};
use headroom_proto::v1 as pb;
use headroom_proto::v1::question::Kind;
use headroom_store::Scope;
use tonic::{Code, Status};

use super::years::Pair;
use super::{Answer, Finished};
use crate::Core;
use crate::protocol::status::{blocking, note, warning};
use crate::protocol::streaming::Gauge;
use crate::runs::submit::Later;
use crate::runs::transient::Transient;

/// The earlier of two things, or the later if this cause is taken from it.
fn pick<T>(pair: [T; 2], cause: Cause, taken: &[Cause]) -> T {
    let [earlier, later] = pair;
    if taken.contains(&cause) { later } else { earlier }
}

/// The earlier spec's network with a blend of both specs' settings, and what to blend that network with.
fn blended(specs: [&pb::RunSpec; 2], taken: &[Cause]) -> (pb::RunSpec, Later) {
    let model = |spec: &pb::RunSpec| pb::RunSpec {
        network: spec.network.clone(),
        profiles: spec.profiles.clone(),
        changes: spec.changes.clone(),
        ..Default::default()
    };
    let (settings, network) = (pick(specs, Cause::Parameters, taken), pick(specs, Cause::Network, taken));
    let (mut spec, mut later) = (model(specs[0]), model(specs[1]));
    if specs.iter().any(|spec| spec.network.is_empty()) {
        // A network and a table of nodes cannot be blended, so the choice between them goes with the network.
        spec = pb::RunSpec { parameters: network.parameters.clone(), study: network.study.clone(), ..model(network) };
        later = pb::RunSpec::default();
    } else {
        let pb::Parameters { contingencies, single_outages, restore, .. } =
            network.parameters.clone().unwrap_or_default();
        spec.parameters = Some(pb::Parameters {
            contingencies,
            single_outages,
            restore,
            ..settings.parameters.clone().unwrap_or_default()
        });
        spec.study.clone_from(&settings.study);
    }
    (spec, Later { spec: later, taken: taken.into() })
}

/// The same, with the question that makes a table from the charges of some years.
fn blended_with_question(specs: [&pb::RunSpec; 2], table: &str, taken: &[Cause]) -> (pb::RunSpec, Later) {
    let (mut spec, mut later) = blended(specs, taken);
    let options = |cause| match pick(specs, cause, taken).question.clone().and_then(|question| question.kind) {
        Some(Kind::Tariffs(options)) if table == "tariffs" => options,
        _ => pb::TariffOptions::default(),
    };
    if let ("site_tariffs", [Some(before), Some(after)]) = (table, specs.map(pb::RunSpec::tariff_tables)) {
        spec.set_tariff_tables(before.into());
        later.spec.set_tariff_tables(after.into());
    } else {
        let pb::TariffOptions { revenue, generation_revenue, .. } = options(Cause::Costs);
        let options = pb::TariffOptions { revenue, generation_revenue, ..options(Cause::Parameters) };
        spec.question = Some(pb::Question { kind: Some(Kind::Tariffs(options)) });
    }
    (spec, later)
}

/// The causes that change a blend's own spec.
fn differing_settings(blend: impl Fn(&[Cause]) -> pb::RunSpec) -> Vec<Cause> {
    let comparable = |taken: &[Cause]| {
        let mut spec = blend(taken);
        // An earlier release's spec lacks the later options. One that is refused is compared as it is.
        let mut filled = spec.clone();
        spec = prepare(&mut filled).map_or(spec, |_| filled);
        spec.parameters.iter_mut().for_each(|parameters| parameters.audit = 0);
        spec
    };
    let unmoved = comparable(&[]);
    Cause::ALL.iter().copied().filter(|&cause| comparable(&[cause]) != unmoved).collect()
}

/// A [`Pair`], with the causes in which its runs may differ.
struct Year {
    runs: [Option<Finished>; 2],
    weight: usize,
    causes: Vec<Cause>,
}

/// The charges of one year, blended.
enum Priced {
    Stored(i64),
    Computed(Transient),
}

impl Priced {
    fn id(&self) -> i64 {
        match self {
            Self::Stored(id) => *id,
            Self::Computed(transient) => transient.id,
        }
    }
}

struct Search<'a> {
    core: &'a Core,
    scope: &'a Scope,
    gauge: &'a Gauge,
    runs: [&'a Finished; 2],
    table: &'a str,
    /// Oldest first.
    years: Vec<Year>,
    /// By year, and by those of its own causes that are taken.
    priced: HashMap<(usize, Vec<Cause>), Result<Priced, Status>>,
}

impl Search<'_> {
    async fn compute(&self, (spec, later): (pb::RunSpec, Later), sources: Vec<i64>) -> Result<Transient, Status> {
        let planned = self.core.plan_as_it_is(self.scope, spec, sources, Some(later)).await?;
        self.core.compute_planned(self.scope, planned, self.gauge).await
    }

    async fn price(&self, year: &Year, taken: &[Cause]) -> Result<Priced, Status> {
        let stored = |run: &Finished| (run.run.engine_version == ENGINE_VERSION).then_some(Priced::Stored(run.id));
        match &year.runs {
            [Some(before), Some(after)] => {
                let ends = [(before, taken.is_empty()), (after, taken == year.causes)];
                match ends.into_iter().find_map(|(run, is_it)| stored(run).filter(|_| is_it)) {
                    Some(stored) => Ok(stored),
                    None => self
                        .compute(blended([&before.spec, &after.spec], taken), Vec::new())
                        .await
                        .map(Priced::Computed),
                }
            }
            [only, other] => Ok(Priced::Stored(only.as_ref().or(other.as_ref()).map_or(0, |run| run.id))),
        }
    }

    /// The table of one blend.
    async fn table(&mut self, taken: &[Cause]) -> Result<Table, Status> {
        let (side, mut sources) = (pick([0, 1], Cause::Network, taken), Vec::new());
        for (place, year) in self.years.iter().enumerate().filter(|(_, year)| year.runs[side].is_some()) {
            let key = (place, Vec::from_iter(year.causes.iter().copied().filter(|cause| taken.contains(cause))));
            if !self.priced.contains_key(&key) {
                let priced = self.price(year, &key.1).await;
                self.priced.insert(key.clone(), priced);
            }
            sources.extend(vec![self.priced[&key].as_ref().map_err(Status::clone)?.id(); year.weight]);
        }
        if let (&[only], "charges" | "shares") = (&sources[..], self.table) {
            return self.core.known_table(only, self.table).await;
        }
        let (mut spec, later) = blended_with_question(self.runs.map(|run| &run.spec), self.table, taken);
        // Only the ids are read. The names say that the study itself is not to run.
        spec.source_runs = vec![self.runs[0].run.name.clone(); sources.len()];
        let tariffs = self.compute((spec, later), sources).await?;
        self.core.known_table(tariffs.id, self.table).await
    }

    /// Every cause in which the runs may differ.
    async fn causes(&self) -> Result<Vec<Cause>, Status> {
        let specs = self.runs.map(|run| &run.spec);
        let mut causes =
            BTreeSet::from_iter(differing_settings(|taken| blended_with_question(specs, self.table, taken).0));
        causes.extend(self.years.iter().flat_map(|year| &year.causes));
        causes.extend(self.years.iter().any(|year| year.runs.iter().any(Option::is_none)).then_some(Cause::Network));
        if self.table == "site_tariffs" {
            let before = self.core.tariff_tables(self.scope, specs[0]).await?.unwrap_or_default();
            let after = self.core.tariff_tables(self.scope, specs[1]).await?.unwrap_or_default();
            causes.extend(blocking(move || tariff_tables::differences([&before, &after])).await?);
        }
        Ok(Vec::from_iter(causes))
    }
}

impl Core {
    async fn years_with_causes(&self, scope: &Scope, runs: [&Finished; 2], table: &str) -> Result<Vec<Year>, Status> {
        let mut years = Vec::new();
        for Pair { runs, weight } in self.paired_years(scope, runs, table).await? {
            let mut causes = BTreeSet::new();
            if let [Some(before), Some(after)] = &runs {
                let (earlier, _) = self.model(scope, &mut before.spec.clone()).await?;
                let (later, _) = self.model(scope, &mut after.spec.clone()).await?;
                causes.extend(blocking(move || Ok(earlier.differences(&later))).await?);
                causes.extend(differing_settings(|taken| blended([&before.spec, &after.spec], taken).0));
            }
            years.push(Year { runs, weight, causes: Vec::from_iter(causes) });
        }
        Ok(years)
    }

    /// The tables `causes` and `charge_causes`, of two runs' tables of one name.
    pub(super) async fn causes(
        &self,
        scope: &Scope,
        runs: [&Finished; 2],
        results: &[Table; 2],
        gauge: &Gauge,
    ) -> Result<Answer, Status> {
        let (table, priced) = (results[1].name.as_str(), HashMap::new());
        let years = self.years_with_causes(scope, runs, table).await?;
        let cases = |run: &Finished| run.run.stages.iter().map(|stage| stage.case_count as u64).sum::<u64>();
        let blended_cases = |year: &Year| {
            year.runs.iter().flatten().map(cases).max().unwrap_or(0) * (1u64 << year.causes.len()).saturating_sub(2)
        };
        self.check_power_flows(years.iter().map(blended_cases).sum())?;
        let involved: Vec<_> =
            runs.into_iter().chain(years.iter().flat_map(|year| year.runs.iter().flatten())).collect();
        let other_engine = involved.into_iter().find(|run| run.run.engine_version != ENGINE_VERSION).map(|run| {
            let (number, engine) = (run.number(), &run.run.engine_version);
            note("other_engine", format!("run {number} is from engine {engine}. What engine {ENGINE_VERSION} makes of it otherwise is under `other`"))
        });

        let mut search = Search { core: self, scope, gauge, runs, table, years, priced };
        let causes = search.causes().await?;
        let (mut movement, mut refusals) = (Movement::new(&results[0], &results[1], &causes), Vec::new());
        for taken in movement.blends() {
            if other_engine.is_none() && (taken.is_empty() || taken == causes) {
                continue;
            }
            match search.table(&taken).await {
                Ok(table) => movement.add(&taken, &table),
                Err(refusal) if matches!(refusal.code(), Code::InvalidArgument | Code::FailedPrecondition) => {
                    refusals.push((taken, refusal))
                }
                Err(error) => return Err(error),
            }
            // A year that has every cause is never asked for the same blend again.
            search.priced.retain(|&(place, _), _| search.years[place].causes != causes);
        }
        let skipped = refusals.first().map(|(taken, refusal)| {
            let taken: Vec<_> = taken.iter().map(|cause| cause.name()).collect();
            let message = format!(
                "blends of the two runs that cannot be priced: {}. The orders that pass through them are left out. With the later \
                 {} alone: {}",
                refusals.len(),
                taken.join(" and "),
                refusal.message().trim_start_matches("spec.question.gb_tariffs.tables.")
            );
            warning("unpriced_blends", message)
        });
        let (tables, unsplit) =
            blocking(move || movement.tables().map_err(|error| Status::failed_precondition(error.to_string()))).await?;
        Ok(Answer {
            tables: tables.into(),
            notices: [other_engine, skipped, unsplit.map(wire::notice_out)].into_iter().flatten().collect(),
        })
    }
}
