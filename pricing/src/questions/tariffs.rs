//! Tariffs from the method's own charges, from those that earlier runs stored, or from the mean of both.

use crate::methods::Method;
use crate::operating::Dispatch;
use crate::results::{Charges, Result, Table};
use crate::stages::{Envelope, Staged, decode, encode};
use crate::sweeps::{Aside, Work};
use crate::tariffs::{RollingMean, TariffOptions, complete_sizes};

pub(super) const STAGE: &str = "tariffs";
/// The table of the mean, in a run whose `charges` are its own.
const MEAN: &str = "mean_charges";

/// An earlier run's table of charges, as if a stage had left it, with the worst flows of any table of its branches.
pub(crate) fn source(charges: &Table, branches: Option<&Table>) -> Result<Vec<u8>> {
    let worst_mva = |table: &Table| {
        (0..table.rows.len()).map(|row| table.number_at(row, "worst_flow_mva").unwrap_or(0.0)).collect()
    };
    let worst_mva: Vec<f64> = branches.map(worst_mva).unwrap_or_default();
    encode(&Envelope { for_question: &encode(charges)?, for_method: &encode(&worst_mva)?, ..Envelope::default() })
}

pub(super) fn run(options: &TariffOptions, has_sources: bool, method: &dyn Method, work: &mut Work<'_>) -> Staged {
    work.last_stage(STAGE, |work| {
        let peak = work.inputs.peak(method.profile_use())?;
        let charges = billed_charges(work, has_sources, &peak)?;
        let (tables, notices) = options.apply(work.inputs, &charges, &peak)?;
        work.notify(notices);
        tables.into_iter().try_for_each(|table| work.emit(table))
    })
}

/// The charges that tariffs start from.
pub(super) fn billed_charges(work: &mut Work<'_>, has_sources: bool, peak: &Dispatch) -> Result<Charges> {
    let mut years = work.sources().map(|envelope| decode(envelope?.for_question)).collect::<Result<Vec<Table>>>()?;
    match (!has_sources).then(|| Aside::gather(work)?.into_charges()).transpose()? {
        Some(own) if years.is_empty() => Ok(own),
        own => {
            years.extend(own.map(|own| Table { name: MEAN.into(), ..own.table(|table| table) }));
            mean_of(work, years, peak)
        }
    }
}

/// It is emitted too, as the last year's table with the mean written in.
fn mean_of(work: &mut Work<'_>, mut tables: Vec<Table>, peak: &Dispatch) -> Result<Charges> {
    let mut mean = RollingMean::of(&tables.iter().map(Charges::from_table).collect::<Result<Vec<_>>>()?)?;
    let assumed = complete_sizes(work.inputs, &mut mean.charges, peak)?;
    work.notify(mean.notice().into_iter().chain(assumed));
    if let Some(last) = tables.pop() {
        work.emit(mean.charges.written_over(last, &mean.counts))?;
    }
    Ok(mean.charges)
}
