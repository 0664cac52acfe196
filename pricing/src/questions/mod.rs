//! What can be asked on top of a method: tariffs by bus or by site, an explanation, a sweep, or where to connect.
//!
//! A question adds stages after the method's own, or runs the method many times inside its shards. Comparing two runs
//! needs only their tables.

mod compare;
mod explain;
mod gb_tariffs;
mod site;
mod site_bill;
mod sweep;
mod tariffs;

pub use compare::{Movement, PublishedPrice, compare_charges, compare_published, compare_site_charges};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
pub use site_bill::SiteBill;
pub(crate) use tariffs::source;

use crate::methods::{About, Method, Yield};
use crate::operating::Inputs;
use crate::results::{Error, Result};
use crate::stages::{SOURCES, Stage, Staged};
use crate::sweeps::outages::all_but_outages;
use crate::sweeps::{Request, Work};
use crate::tariffs::TariffOptions;
use crate::tariffs::gb::TariffTables;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Options {
    Tariffs(TariffOptions),
    Explain(explain::ExplainOptions),
    Sweep(sweep::SweepOptions),
    Site(site::SiteOptions),
    GbTariffs(gb_tariffs::GbTariffOptions),
}

/// The default options of `tariffs`, `explain`, `sweep` or `site`.
pub fn question_defaults(name: &str) -> Value {
    serde_json::from_value::<Options>(json!({ name: {} })).map_or(Value::Null, |options| json!(options)[name].take())
}

/// A question with checked options.
pub(crate) struct Question {
    options: Options,
    /// Whether it takes its charges from other runs, so that the method does not run.
    pub(crate) has_sources: bool,
}

impl Question {
    pub(crate) fn new(options: Value, has_sources: bool, &About { name, gives, .. }: &About) -> Result<Self> {
        let mut options = serde_json::from_value(options).map_err(|error| Error::question("", error.to_string()))?;
        if matches!(options, Options::GbTariffs(_)) && name != gb_tariffs::METHOD {
            return Err(Error::Unfit(format!(
                "site tariffs need the Charge 1 of {}, and this is {name}",
                gb_tariffs::METHOD
            )));
        } else if !matches!(gives, Yield::Charges | Yield::Terms) {
            return Err(Error::Unfit(format!("{name} gives no table of charges to ask about")));
        }
        match &mut options {
            Options::Tariffs(tariffs) => tariffs.check()?,
            Options::GbTariffs(_) => {}
            _ if has_sources => return Err(Error::Unfit("only tariffs can be made from other runs".into())),
            Options::Explain(_) if gives != Yield::Terms => {
                return Err(Error::Unfit(format!(
                    "the charges of {name} are not sums over branches: its own tables show how they arise"
                )));
            }
            Options::Explain(explain) => explain.check()?,
            Options::Sweep(sweep) => sweep.fill_and_check()?,
            Options::Site(site) => site.check()?,
        }
        Ok(Self { options, has_sources })
    }

    /// With defaults filled in.
    pub(crate) fn options(&self) -> Value {
        json!(self.options)
    }

    /// Any other question than `gb_tariffs` has no use for them.
    pub(crate) fn give_tariff_tables(&mut self, tables: std::sync::Arc<TariffTables>) {
        if let Options::GbTariffs(options) = &mut self.options {
            options.content = Some(tables);
        }
    }

    /// All of the study's stages but the audit's.
    pub(crate) fn plan(&self, method: &dyn Method, inputs: Inputs<'_>) -> Result<Vec<Stage>> {
        let mut stages = method.plan(inputs)?;
        let cases = stages.iter().map(|stage| stage.cases).sum();
        let last = match &self.options {
            Options::Tariffs(options) => options.check_inputs(inputs).map(|()| tariffs::STAGE)?,
            Options::GbTariffs(options) => options.check_inputs(method, inputs).map(|()| gb_tariffs::STAGE)?,
            Options::Explain(explain) => explain.check_inputs(inputs).map(|()| explain::STAGE)?,
            Options::Sweep(sweep) => {
                stages.extend(sweep.reruns(method, cases));
                sweep::STAGE
            }
            Options::Site(site) => {
                stages.extend(site.stages(inputs, cases)?);
                site::STAGE
            }
        };
        if self.has_sources {
            return Ok(vec![Stage::single(last).needing(&[SOURCES])]);
        }
        let sources: &[_] =
            if matches!(self.options, Options::Tariffs(_) | Options::GbTariffs(_)) { &[SOURCES] } else { &[] };
        stages.push(Stage::single(last).needing(&all_but_outages(&stages)).needing(sources));
        Ok(stages)
    }

    /// What it wants of the method's stages.
    pub(crate) fn request(&self, method: &dyn Method, inputs: Inputs<'_>) -> Request {
        match &self.options {
            Options::Tariffs(_) | Options::Site(_) => Request { wants_charges: true, ..Request::default() },
            Options::GbTariffs(_) => Request { wants_charges: true, wants_worst_flows: true, ..Request::default() },
            Options::Explain(explain) => explain.request(inputs),
            Options::Sweep(sweep) => Request { other_rates: sweep.other_rates(method, inputs), ..Request::default() },
        }
    }

    /// The parameter that it varies.
    pub(crate) fn swept(&self) -> Option<&str> {
        if let Options::Sweep(sweep) = &self.options { Some(sweep.name()) } else { None }
    }

    /// Takes a shard to its stage, if that is one of the question's.
    pub(crate) fn run(&self, method: &dyn Method, work: &mut Work<'_>) -> Staged {
        match &self.options {
            Options::Tariffs(options) => tariffs::run(options, self.has_sources, method, work),
            Options::GbTariffs(options) => options.run(self.has_sources, method, work),
            Options::Explain(_) => explain::run(work),
            Options::Sweep(sweep) => sweep.run(method, work),
            Options::Site(site) => site.run(method, work),
        }
    }
}

/// Refuses an option `buses` that names one which is not live.
fn check_live<'a>(inputs: Inputs<'_>, ids: impl IntoIterator<Item = &'a String>) -> Result<()> {
    let live: std::collections::HashSet<_> = inputs.live_buses().map(|bus| &inputs.buses()[bus].id).collect();
    let unknown = ids.into_iter().find(|id| !live.contains(id));
    unknown.map_or(Ok(()), |id| Err(Error::question("buses", format!("{id:?} is not a live bus"))))
}
