//! What a method or a question works with, while one shard is computed.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use headroom_grid::Survey;
use serde::{Deserialize, Serialize};

use super::audit::Evidence;
use crate::costs::Assets;
use crate::operating::{AuditCoverage, Inputs, OperatingPoint, Parameters, When, base_report};
use crate::results::{Charges, Error, Result, Table};
use crate::stages::{Envelope, Kept, Output, Shard, Staged, Stop, decode, encode};

/// What a question wants of a method's sweeps.
#[derive(Default)]
pub(crate) struct Request {
    /// Whether the charges are set aside for it.
    pub(crate) wants_charges: bool,
    /// Whether each branch's W at peak is.
    pub(crate) wants_worst_flows: bool,
    pub(crate) terms: Option<TermsWanted>,
    /// Parameters that differ in their rates alone, to be priced from the same flows.
    pub(crate) other_rates: Vec<Parameters>,
    /// By bus, whether its charges are wanted, if only some are. The others may be left blank.
    pub(crate) only_buses: Option<Vec<bool>>,
    /// Whether it is one of many runs inside another, of which only the charges are kept. It reports nothing else, and
    /// its audit takes one case in each scenario.
    pub(crate) is_trial: bool,
    /// Surveys of all the outages that have been made already.
    pub(crate) surveys: Vec<(Arc<OperatingPoint>, Survey)>,
}

/// Which charges are to be explained.
pub(crate) struct TermsWanted {
    /// By bus.
    pub(crate) is_wanted: Vec<bool>,
    /// How many of a row's largest terms to list.
    pub(crate) count: usize,
}

impl Request {
    pub(super) fn wants_bus(&self, bus: usize) -> bool {
        self.only_buses.as_ref().is_none_or(|is_wanted| is_wanted[bus])
    }

    pub(super) fn terms_wanted(&self, bus: usize) -> usize {
        self.terms.as_ref().filter(|terms| terms.is_wanted[bus]).map_or(0, |terms| terms.count)
    }
}

/// What shards set aside for a question's stage. Each list is of consecutive pieces.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Aside {
    charges: Vec<Charges>,
    /// Each with its place in [`Request::other_rates`].
    pub(crate) other_charges: Vec<(usize, Charges)>,
    pub(crate) terms: Vec<Table>,
    /// W at peak, by branch.
    pub(crate) worst_mva: Vec<f64>,
}

impl Aside {
    /// From the stages that a shard needs.
    pub(crate) fn gather(shard: &Shard<'_>) -> Result<Self> {
        let mut all = Self::default();
        for envelope in shard.envelopes() {
            let one: Self = decode(envelope?.for_question)?;
            all.charges.extend(one.charges);
            all.other_charges.extend(one.other_charges);
            all.terms.extend(one.terms);
            all.worst_mva.extend(one.worst_mva);
        }
        Ok(all)
    }

    pub(crate) fn into_charges(self) -> Result<Charges> {
        Charges::joined(self.charges).ok_or_else(|| Error::Shard("it was given no charges".into()))
    }
}

/// Something that depends on the rates of growth and discount, at the run's own and at any others that are asked for.
#[derive(Serialize, Deserialize)]
pub(crate) struct AtRates<T>(pub(super) Vec<T>);

impl<T> AtRates<T> {
    pub(crate) fn new(work: &Work<'_>, of: impl Fn(Inputs<'_>) -> T) -> Self {
        let others = work.request.other_rates.iter().map(|rates| work.inputs.with_parameters(rates));
        Self(std::iter::once(work.inputs).chain(others).map(of).collect())
    }

    /// At the run's own rates.
    pub(crate) fn own(&self) -> &T {
        &self.0[0]
    }

    pub(crate) fn with<'a, U, V>(&'a self, other: &'a AtRates<U>, of: impl Fn(&'a T, &'a U) -> V) -> AtRates<V> {
        AtRates(self.0.iter().zip(&other.0).map(|(one, other)| of(one, other)).collect())
    }
}

/// One shard's inputs and outputs.
pub(crate) struct Work<'a> {
    pub(crate) inputs: Inputs<'a>,
    pub(super) request: &'a Request,
    pub(crate) aside: Aside,
    shard: Shard<'a>,
    evidence: Mutex<Evidence>,
}

impl<'a> Work<'a> {
    /// Takes a shard through a study's stages as far as its own.
    pub(crate) fn run(
        inputs: Inputs<'a>,
        request: &'a Request,
        shard: Shard<'a>,
        stages: impl FnOnce(&mut Self) -> Staged,
    ) -> Result<Output> {
        shard.envelopes().try_for_each(|envelope| envelope.map(|envelope| inputs.note(&envelope.used)))?;
        let mut work = Self { inputs, request, aside: Aside::default(), shard, evidence: Mutex::default() };
        match stages(&mut work) {
            Ok(()) => return Err(Error::Shard(format!("there is no stage {:?}", work.id.stage))),
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::Done) => {}
        }
        let for_audit = if work.is_audited() { encode(&*work.evidence())? } else { Vec::new() };
        let (for_question, used) = (encode(&work.aside)?, inputs.used());
        let used = used.iter().map(String::as_str).collect();
        work.shard.finish(Envelope { used, for_question: &for_question, for_audit: &for_audit, ..Envelope::default() })
    }

    /// In a shard of this stage, computes its part, keeps that and stops. In a later one, gives what was kept.
    pub(crate) fn stage<T: Serialize>(
        &mut self,
        name: &'static str,
        compute: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Staged<Kept<'a, T>> {
        if self.id.stage != name {
            return Ok(self.kept(name));
        }
        let part = compute(self)?;
        self.keep(&part)?;
        Err(Stop::Done)
    }

    /// A stage that keeps nothing.
    pub(crate) fn last_stage(&mut self, name: &'static str, compute: impl FnOnce(&mut Self) -> Result<()>) -> Staged {
        self.stage(name, compute).map(drop)
    }

    pub(crate) fn is_trial(&self) -> bool {
        self.request.is_trial
    }

    pub(crate) fn is_explained(&self) -> bool {
        self.request.terms.is_some()
    }

    pub(super) fn is_audited(&self) -> bool {
        self.inputs.audit() != AuditCoverage::None
    }

    /// What it leaves for the audit. Add to it in an order that does not depend on the threads.
    pub(crate) fn evidence(&self) -> MutexGuard<'_, Evidence> {
        self.evidence.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Emits rows of charges, to whose table `own_columns` adds the method's.
    pub(crate) fn emit_charges(&mut self, charges: &Charges, own_columns: impl FnOnce(Table) -> Table) -> Result<()> {
        self.aside.charges.extend(self.request.wants_charges.then(|| charges.clone()));
        self.emit(charges.table(own_columns))
    }

    /// Sets each branch's W at peak aside, if the question wants that.
    pub(crate) fn offer_worst_flows(&mut self, worst_mva: impl Fn(usize) -> f64) {
        if self.request.wants_worst_flows {
            self.aside.worst_mva = (0..self.inputs.branches().len()).map(worst_mva).collect();
        }
    }

    /// Says what was assumed of the network, and where the controls of each point settled.
    pub(crate) fn report_base(&mut self, points: &[&OperatingPoint]) -> Result<()> {
        let (notices, tables) = base_report(self.inputs, points);
        self.notify(notices);
        tables.into_iter().try_for_each(|table| self.emit(table))
    }

    /// The same for a method that prices branches, and says how many it does not.
    pub(crate) fn report_priced_base(&mut self, points: &[&OperatingPoint]) -> Result<()> {
        self.report_base(points)?;
        self.shard.notify(Assets::new(self.inputs, When::Peak).unpriced_notice());
        Ok(())
    }
}

impl<'a> Deref for Work<'a> {
    type Target = Shard<'a>;

    fn deref(&self) -> &Shard<'a> {
        &self.shard
    }
}

impl DerefMut for Work<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.shard
    }
}
