//! The rolling mean of several years' charges.

use std::collections::HashMap;

use crate::results::{Charge, Charges, Error, Notice, Result};

/// The last year's rows, each with its rates averaged over the years that have it.
pub(crate) struct RollingMean {
    pub(crate) charges: Charges,
    /// By row, how many years have it.
    pub(crate) counts: Vec<usize>,
    years: usize,
}

impl RollingMean {
    /// `years` are oldest first.
    pub(crate) fn of(years: &[Charges]) -> Result<Self> {
        let last = years.last().ok_or_else(|| Error::Shard("it was given no charges".into()))?;
        if let Some(other) = years.iter().find(|year| (&year.components, year.unit) != (&last.components, last.unit)) {
            let [other, last] = [other, last].map(|year| {
                let columns: Vec<_> = year.components.iter().map(|component| component.column()).collect();
                format!("{} for each {}", columns.join(", "), year.unit.name())
            });
            return Err(Error::Unfit(format!(
                "the runs have different charges or units, so they cannot be averaged: one has {other}, and the last has {last}"
            )));
        }
        let mut histories = HashMap::<_, Vec<_>>::new();
        for charge in years.iter().flat_map(|year| &year.rows) {
            histories.entry((&charge.bus, charge.side)).or_default().push(charge);
        }
        let mean = |charge: &Charge| {
            let history = &histories[&(&charge.bus, charge.side)];
            let known: Vec<_> = history.iter().filter_map(|charge| charge.rates.as_ref()).collect();
            let mean = |place: usize| known.iter().map(|rates| rates[place]).sum::<f64>() / known.len() as f64;
            let rates = (!known.is_empty()).then(|| (0..last.components.len()).map(mean).collect());
            (Charge { rates, ..charge.clone() }, history.len())
        };
        let (rows, counts) = last.rows.iter().map(mean).unzip();
        Ok(Self { charges: Charges { rows, components: last.components.clone(), ..*last }, counts, years: years.len() })
    }

    pub(crate) fn notice(&self) -> Option<Notice> {
        let young = self.charges.rows.iter().zip(&self.counts).filter(|&(_, &count)| count < self.years);
        let what = "rows that not every run has, averaged over those that do";
        Notice::listing("fewer_years", what, young.map(|(charge, _)| charge.name()))
    }
}
