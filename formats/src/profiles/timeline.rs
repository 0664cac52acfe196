//! From the times written in a file to instants on one regular timeline.

use std::collections::HashMap;

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset};

use crate::error::quoted;
use crate::profiles::clock::Reading;
use crate::profiles::time::{self, DateOrder, Written};
use crate::{Fault, Reader, time_zone};

const HALF_HOUR_S: i64 = 1_800;

/// One of the distinct times in a file.
pub(crate) struct Stamp {
    pub(crate) reading: Reading,
    /// Where it first stands.
    pub(crate) line: usize,
}

/// Seconds since 1970 in UTC: the earlier and the later, which differ in the hour that clocks repeat.
pub(crate) type Instants = [i64; 2];

impl Reader {
    pub(crate) fn instants(&mut self, file: &str, stamps: &[Stamp]) -> Result<Vec<Instants>, Fault> {
        let mut written = self.read_times(file, stamps)?;
        for (time, _) in written.iter_mut().zip(stamps).filter(|(_, stamp)| stamp.reading.is_utc) {
            time.offset_s.get_or_insert(0);
        }
        let is_settlement = stamps.iter().any(|stamp| stamp.reading.settlement_period.is_some());
        let zone = self.options.time_zone.clone().unwrap_or(if is_settlement { "Europe/London" } else { "UTC" }.into());
        let rules = time_zone(&zone).ok_or_else(|| {
            Fault::new(file, None, format!("--time-zone {} is not an IANA name, such as Europe/London", quoted(&zone)))
        })?;
        let needs_zone = written.iter().any(|time| time.offset_s.is_none());
        self.needed.extend(needs_zone.then_some("time_zone").into_iter().chain(["date_order"]));
        if needs_zone && self.options.time_zone.is_none() {
            self.note(file, format!("times with no offset were read as {zone}; --time-zone names another zone"));
        }
        let instants = |(stamp, time): (&Stamp, Written)| {
            let fault =
                |cause: String| Fault::new(file, stamp.line, format!("{} {cause}", quoted(&stamp.reading.text)));
            let on_clock = |clock: chrono::NaiveDateTime| {
                let as_utc_s = clock.and_utc().timestamp();
                if let Some(offset_s) = time.offset_s {
                    return Ok([as_utc_s - offset_s; 2]);
                }
                let as_utc = Timestamp::from_second(as_utc_s).map_err(|_| fault("is too far from today".into()))?;
                let offsets = match rules.to_ambiguous_timestamp(Offset::UTC.to_datetime(as_utc)).offset() {
                    AmbiguousOffset::Unambiguous { offset } => [offset; 2],
                    AmbiguousOffset::Fold { before, after } => [before, after],
                    AmbiguousOffset::Gap { .. } => {
                        return Err(fault(format!(
                            "is in the hour that the clocks of {zone} skip: is the file in UTC?"
                        )));
                    }
                };
                Ok(offsets.map(|offset| as_utc_s - i64::from(offset.seconds())))
            };
            let instants = on_clock(time.clock)?;
            let Some(period) = stamp.reading.settlement_period else { return Ok(instants) };
            let periods = (on_clock(time.clock + chrono::TimeDelta::days(1))?[0] - instants[0]) / HALF_HOUR_S;
            if (1..=periods).contains(&period) {
                Ok([instants[0] + (period - 1) * HALF_HOUR_S; 2])
            } else {
                Err(fault(format!("has periods 1 to {periods} in {zone}, and no period {period}")))
            }
        };
        stamps.iter().zip(written).map(instants).collect()
    }

    /// Reads every time with the day first and with the month first, and keeps the way that works.
    fn read_times(&self, file: &str, stamps: &[Stamp]) -> Result<Vec<Written>, Fault> {
        let read = |order| -> Result<Vec<_>, &Stamp> {
            stamps.iter().map(|stamp| time::parse(&stamp.reading.text, order).ok_or(stamp)).collect()
        };
        let unreadable = |stamp: &Stamp| {
            Fault::new(
                file,
                stamp.line,
                format!("{} is not a date and time, such as 2024-01-31 17:30", quoted(&stamp.reading.text)),
            )
        };
        if let Some(order) = self.options.date_order {
            return read(order).map_err(unreadable);
        }
        match (read(DateOrder::DayFirst), read(DateOrder::MonthFirst)) {
            (Ok(one), Ok(other)) => match one.iter().zip(&other).position(|(one, other)| one != other) {
                Some(at) => {
                    let cause = format!(
                        "{} could have the day or the month first: say which with --date-order",
                        quoted(&stamps[at].reading.text)
                    );
                    Err(Fault::new(file, stamps[at].line, cause))
                }
                None => Ok(one),
            },
            (Ok(only), Err(_)) | (Err(_), Ok(only)) => Ok(only),
            (Err(one), Err(other)) => Err(unreadable(if one.line > other.line { one } else { other })),
        }
    }
}

/// The first instant, the length of a period, and the number of periods. The length is the commonest
/// step between times, so that one stray time is a fault of its own.
pub(crate) fn span(file: &str, stamps: &[Stamp], instants: &[Instants]) -> Result<(i64, i64, usize), Fault> {
    let mut sorted: Vec<_> = instants.iter().flatten().copied().collect();
    sorted.sort_unstable();
    sorted.dedup();
    let (&first, &last) = sorted.first().zip(sorted.last()).ok_or_else(|| Fault::new(file, None, "has no rows"))?;
    let mut steps = HashMap::new();
    sorted.windows(2).for_each(|pair| *steps.entry(pair[1] - pair[0]).or_insert(0) += 1);
    let period_s = steps.into_iter().max_by_key(|&(step, count)| (count, -step)).map_or(HALF_HOUR_S, |(step, _)| step);
    let middle = sorted[sorted.len() / 2];
    if let Some(at) = instants.iter().position(|both| both.iter().any(|instant| (instant - middle) % period_s != 0)) {
        let cause = format!(
            "{} is off the file's steps of {} minutes",
            quoted(&stamps[at].reading.text),
            period_s as f64 / 60.0
        );
        return Err(Fault::new(file, stamps[at].line, cause));
    }
    Ok((first, period_s, ((last - first) / period_s) as usize + 1))
}
