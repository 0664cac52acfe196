//! Firing schedules.
//!
//! A schedule stores its next firing. Any front that finds that time past makes the run and moves it
//! on in one transaction, which only the first can do. It moves on from now rather than from the
//! firing, so however many were missed, one run stands for them.

use std::sync::Arc;
use std::time::Duration;

use croner::Cron;
use croner::parser::{CronParser, FixedTimeRule, Seconds, Year};
use headroom_bridge::invalid;
use headroom_store::{Error, Firing, Scope, now_ms};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use tonic::{Code, Status};

use crate::Core;

const TICK: Duration = Duration::from_secs(1);

/// A cron expression on one clock.
pub(crate) struct Timetable(Cron, TimeZone);

impl Timetable {
    pub(crate) fn new(cron: &str, time_zone: &str) -> Result<Self, Status> {
        let parser = CronParser::builder()
            .seconds(Seconds::Disallowed)
            .year(Year::Disallowed)
            .fixed_time_rule(FixedTimeRule::NoWildcard)
            .build();
        let shape = "it needs five fields: minute, hour, day of the month, month, day of the week";
        let cron = parser
            .parse(crate::protocol::names::text("schedule.cron", cron, 200)?)
            .map_err(|error| invalid("schedule.cron", format!("{error} ({shape})")))?;
        Ok(Self(
            cron,
            headroom_formats::time_zone(time_zone)
                .ok_or_else(|| invalid("schedule.time_zone", "must be an IANA name, such as Europe/London"))?,
        ))
    }

    /// A set time that the clocks skip fires when they have gone forward, and one that they repeat fires
    /// the first time.
    pub(crate) fn next_ms(&self, after_ms: i64) -> Option<i64> {
        let after = Timestamp::from_second(after_ms.div_euclid(1000)).ok()?.to_zoned_datetime(self.1.clone());
        Some(self.0.find_next_occurrence(&after, false).ok()?.timestamp().as_millisecond())
            .filter(|&next_ms| next_ms > after_ms)
    }
}

pub(crate) async fn keep_time(core: Arc<Core>) {
    loop {
        if let Err(error) = fire_due(&core, now_ms()).await {
            tracing::warn!(%error, "schedules could not be read");
        }
        tokio::time::sleep(TICK).await;
    }
}

pub(crate) async fn fire_due(core: &Core, now_ms: i64) -> Result<usize, Error> {
    let mut runs = 0;
    for schedule in core.store.due_schedules(now_ms).await? {
        let Some(workspace) = core.store.workspace(&schedule.workspace).await? else { continue };
        let scope = Scope { workspace, actor: format!("schedule:{}", schedule.name) };
        let run = match core.plan_scenario(&scope, &schedule.scenario, false).await {
            Err(passing) if passing.code() == Code::Unavailable => continue,
            planned => planned.map(|planned| planned.run).map_err(|status| status.message().to_owned()),
        };
        let next_ms =
            Timetable::new(&schedule.cron, &schedule.time_zone).ok().and_then(|timetable| timetable.next_ms(now_ms));
        match core.store.fire(&scope, &schedule, Firing { run, next_ms }).await {
            Ok(Some(run)) => {
                tracing::info!(run = scope.name(run.path()), schedule = schedule.name, "schedule fired");
                runs += 1;
            }
            Ok(None) => {}
            // It stays due, and fires when there is room.
            Err(Error::Exhausted(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(runs)
}
