//! Taking a bus's charges, or a site's bill, apart.

use std::sync::Arc;

use headroom_bridge::invalid;
use headroom_pricing::{ENGINE_VERSION, SiteBill};
use headroom_proto::v1 as pb;
use headroom_store::Scope;
use tonic::{Code, Status};

use super::differences::{Tolerances, key};
use super::{Answer, Finished};
use crate::Core;
use crate::protocol::status::{note, warning};
use crate::protocol::streaming::Gauge;
use crate::runs::transient::Transient;

impl Core {
    /// A run with the table `terms`, of some buses' charges, or with none of all.
    pub(crate) async fn explain(
        self: &Arc<Self>,
        scope: &Scope,
        run: &Finished,
        options: pb::ExplainOptions,
        gauge: &Gauge,
    ) -> Result<Transient, Status> {
        if run.spec.network.is_empty() {
            return Err(Status::failed_precondition("the run has no network: its nodal charges are from a table"));
        }
        let mut run = run;
        let source;
        // Tariffs from one run have that run's charges.
        if let [only] = &run.spec.source_runs[..] {
            source = self.finished(scope, crate::protocol::names::Name::parse("name", only)?.run()?).await?;
            run = &source;
        }
        if !run.spec.source_runs.is_empty() {
            return Err(Status::failed_precondition(format!(
                "its charges come from other runs, which can be explained: {}",
                run.spec.source_runs.join(", ")
            )));
        }
        let buses = options.buses.clone();
        let mut spec = pb::RunSpec {
            question: Some(pb::Question { kind: Some(pb::question::Kind::Explain(options)) }),
            mean: None,
            ..run.spec.clone()
        };
        // Its charges are held against the stored ones instead.
        spec.parameters.get_or_insert_default().set_audit(pb::AuditCoverage::None);
        let again = self.compute_transient(scope, (spec, Some(run.id)), gauge).await?;
        let (mut stored, mut computed) = (self.rows(run.id, "charges").await?, self.rows(again.id, "charges").await?);
        let tolerances = Tolerances::new(&run.run, &stored);
        for charges in [&mut stored, &mut computed] {
            charges.rows.retain(|row| buses.is_empty() || buses.iter().any(|bus| bus == key(row)));
        }
        if !tolerances.compare("charges", &stored, &computed).differences.is_empty() {
            let cause = format!(
                "engine {ENGINE_VERSION} does not give the charges that engine {} stored, so it cannot explain them: verify run {}",
                run.run.engine_version,
                run.number()
            );
            return Err(Status::failed_precondition(cause));
        }
        Ok(again)
    }

    /// A site's bill by its costs, and its Charge 1 by the branches of each year in its mean.
    pub(crate) async fn explain_site(
        self: &Arc<Self>,
        scope: &Scope,
        run: &Finished,
        (site, branch_count): (&str, Option<u32>),
        gauge: &Gauge,
    ) -> Result<Answer, Status> {
        if !run.has("site_tariffs") {
            return Err(Status::failed_precondition(format!("run {} has no site tariffs", run.number())));
        }
        let table = |place: usize| self.known_table(run.id, SiteBill::TABLES[place]);
        let tables = [table(0).await?, table(1).await?, table(2).await?, table(3).await?];
        let mut bill =
            SiteBill::new(site, tables).ok_or_else(|| invalid("site", format!("the run has no site {site:?}")))?;
        let (years, mut terms) = (self.priced_years(scope, run).await?, Vec::new());
        let mut notices = Vec::from_iter(years.is_empty().then(|| {
            note("no_branches", "the run's Charge 1 is from its table of nodes, so it has no branches to list".into())
        }));
        for year in &years {
            let (charges, mut buses) = (self.rows(year.id, "charges").await?, bill.nodes());
            buses.retain(|bus| charges.rows.iter().any(|row| key(row) == bus));
            if buses.is_empty() {
                continue;
            }
            match self
                .explain(scope, year, pb::ExplainOptions { buses, skip_other_buses: true, branch_count }, gauge)
                .await
            {
                Ok(again) => terms.push((year.number(), self.known_table(again.id, "terms").await?)),
                // The other years' terms would not add up to the mean.
                Err(refusal) if refusal.code() == Code::FailedPrecondition => {
                    notices.push(warning("no_branches", format!("the branches are not listed: {}", refusal.message())));
                    terms.clear();
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        terms.into_iter().for_each(|(number, terms)| bill.add_terms(number.into(), terms));
        Ok(Answer { tables: bill.tables().map_err(|error| Status::failed_precondition(error.to_string()))?, notices })
    }
}
